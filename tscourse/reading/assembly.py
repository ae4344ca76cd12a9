"""Put the values in time order, one to a period, with NaN for the periods that have no row."""

import numpy as np
import pandas as pd

from tscourse._core.dates import date_text
from tscourse._core.input import FloatArray
from tscourse.reading.block import Block
from tscourse.reading.cells import kind, warn
from tscourse.reading.grid import Asked, on_grid, uneven_remedy

DUPLICATES = ("first", "last", "mean", "sum")
ABSENT_SHARE = 0.2
"""With more periods than this absent, the spacing that was inferred is itself in doubt."""


def in_time_order(
    block: Block,
    columns: list[int],
    values: FloatArray,
    times: pd.Index,
    spacing: Asked,
    duplicates: str | None,
) -> pd.DataFrame:
    """The rows of values on their dates, which came from ``columns``, oldest first."""
    if duplicates is None and 1 < times.nunique() < len(times):
        raise _repeated(block, columns, times)  # before the spacing of stacked series is blamed
    labels, grid = on_grid(times, spacing)
    series = pd.DataFrame(values, index=labels)
    if not labels.is_unique:
        if duplicates is None:
            raise _repeated(block, columns, labels)
        groups = series.groupby(level=0)
        # A sum with a term missing is not known; a mean can do without it.
        complete = groups.count().eq(groups.size(), axis=0)
        series = groups.sum().where(complete) if duplicates == "sum" else groups.agg(duplicates)
    absent = grid.difference(labels)
    if len(absent) and spacing is None:
        _report_absent(block, labels, absent, len(grid))
    return pd.DataFrame(series.reindex(grid).to_numpy(), index=grid)


def _repeated(block: Block, columns: list[int], labels: pd.Index) -> ValueError:
    label = labels[labels.duplicated()][0]
    first, second = (block.rows[k] for k in np.flatnonzero(labels == label)[:2])
    groups = [
        k
        for k in range(len(block.names))
        if first.cell(k) != second.cell(k) and _may_name_series(block, k, labels)
    ]
    choice = f"{block.label(groups[0])}: {str(first.cell(groups[0]))!r}" if groups else ""
    stacked = f" If the file holds several series, choose one, as in where={{{choice}}}."
    stacked *= bool(groups)
    if isinstance(labels, pd.DatetimeIndex) and labels.tz is None and not groups:
        night = labels[labels.duplicated()]
        if night.hour.max() < 4 and labels.hour.max() > 0 and night.month.nunique() <= 3:
            stacked = " If the clocks went back, name the zone, as in timezone='America/Chicago'."
    return ValueError(
        f"Lines {first.line} and {second.line} are duplicates: both are for the date "
        f"{date_text(label)}.{_finer_column(block, columns)}{stacked} To keep one value a date, "
        "pass duplicates='first', 'last', 'mean' or 'sum'; if more columns give the time, list "
        "them all in dates=. To take the rows in the file's order, pass dates=False."
    )


def _finer_column(block: Block, columns: list[int]) -> str:
    """Advice on a column that may number the parts of each year or day."""
    yearly = all(len(cell) == 4 for cell in block.sample(columns[0]))
    cycles = {"quarter": range(1, 5), "month": range(1, 13)}
    cycles = cycles if yearly else {"hour": range(24), "hour's end": range(1, 25)}
    for k in range(len(block.names)) if len(columns) == 1 else ():
        numbers = {int(c) if c.isdecimal() and len(c) < 3 else -1 for c in block.cells(k)}
        for part in (part for part, cycle in cycles.items() if numbers == set(cycle)):
            both = f"dates=[{block.label(columns[0])}, {block.label(k)}]"
            return f" If column {block.label(k)} is the {part}, pass {both}."
    return ""


def _may_name_series(block: Block, column: int, labels: pd.Index) -> bool:
    """Whether a column holds text, or a few codes that each have a date at most once."""
    cells = block.cells(column)
    few = len(set(cells)) <= len(cells) / 3 and labels.duplicated().mean() > 0.3
    apart = len(set(zip(cells, labels, strict=True))) == len(cells)
    return kind(cells[0]) == "text" or (few and apart and kind(cells[0]) == "number")


def _report_absent(block: Block, labels: pd.Index, absent: pd.Index, periods: int) -> None:
    listed = ", ".join(map(date_text, absent[:3])) + (", ..." if len(absent) > 3 else "")
    gaps = f"The file has no row for {len(absent)} of its {periods} dates ({listed})"
    if not (labels.is_monotonic_increasing or labels.is_monotonic_decreasing):
        rising = np.asarray(labels[1:] >= labels[:-1])
        row = block.rows[1 + int(np.argmax(rising != (rising.mean() > 0.5)))]
        raise ValueError(
            f"{gaps}, and the order of the dates breaks at line {row.line}; look for a mistyped "
            f"date there. {uneven_remedy(labels)}"
        )
    if len(absent) > max(1, ABSENT_SHARE * periods):
        raise ValueError(f"{gaps}, so the dates are not evenly spaced. {uneven_remedy(labels)}")
    warn(f"{gaps}; they are marked as missing (NaN).")


def in_file_order(block: Block, values: FloatArray, empty_is_missing: bool) -> pd.DataFrame:
    """With no times to go by, an empty line may be a missing value or just a space."""
    lines = [row.line for row in block.rows]
    series = pd.DataFrame(values, index=lines)
    double_spaced = len(set(np.diff(lines))) == 1
    if empty_is_missing:
        series = series.reindex(sorted(lines + block.empty_lines))
    elif block.empty_lines and not double_spaced:
        warn(
            f"Skipped {len(block.empty_lines)} empty line(s) among the values, the first being "
            f"line {block.empty_lines[0]}. If they stand for missing values, pass missing=''.",
        )
    return series.set_axis(pd.RangeIndex(1, len(series) + 1))


def warn_of_blank_end(block: Block, values: FloatArray, series: pd.Series) -> None:
    """A forecast starts after the last row, and rows kept ready for the future would delay it."""
    blank = int(series.notna().to_numpy()[::-1].argmax())
    if blank == 0:
        return
    last = series.iloc[-blank - 1]
    remedy = "take x.loc[:x.last_valid_index()] of the result x"
    at_foot = len(values) > blank and np.isnan(values[-blank:]).all()
    if block.header and block.separator and at_foot and values[-blank - 1] == last:
        remedy += f", or pass lines=({block.header.line}, {block.rows[-blank - 1].line})"
    warn(
        f"The last value is at {date_text(series.index[-blank - 1])}, but {blank} missing one(s) "
        f"follow, so a forecast would start after {date_text(series.index[-1])}. To end at the "
        f"last value, {remedy}."
    )
