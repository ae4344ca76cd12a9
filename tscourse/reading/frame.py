"""From a file to several series on the same dates."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from functools import reduce
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from tscourse.reading.across import dated_columns
from tscourse.reading.block import Block
from tscourse.reading.cells import Row, warn
from tscourse.reading.options import Options
from tscourse.reading.table import read_columns

MAX_GROUPS = 500
MAX_CELLS = 20_000_000

# Advice that was written for one series, and what to say of several.
_REWORDED = {
    r"If the file holds several series, choose one, as in where=\{(.+?): .*?\}\.": (
        r"If the file holds several series, one below another, pass by=\1."
    ),
    r"\bcolumn=('[^']*'|\d+)": r"columns=[\1]",
    r"\bcolumn=": "columns=",
    r"pass across=True": "use read_series with across=True",
}


def read_frame(
    path: str | PathLike[str] | pd.DataFrame,
    columns: Sequence[str | int] | Mapping[str, str | int] | str | int | None = None,
    *,
    by: str | int | None = None,
    **options: Any,
) -> pd.DataFrame:
    r"""Read several series from one file, as :func:`read_series` reads one.

    Parameters
    ----------
    path : str, path or DataFrame
        The file, of any kind and size that :func:`read_series` takes. It is parsed once.
    columns : list or dict, optional
        The columns of values, by name or by position counting from 0. A dict gives them new names,
        as in ``{"output": "GDPC1"}``. By default, every column of numbers that is not the time.
    by : str or int, optional
        The column that says which series a row belongs to, if the series lie one below another, or
        if each has a row under a header of dates. There may be 500.
    **options
        Any keyword of :func:`read_series` but ``across``. They hold for every column. An entry of
        ``where`` may be a list, as in ``{"country": ["Chile", "Peru"]}``.

    Returns
    -------
    pandas.DataFrame
        Floats, oldest first, on the index that :func:`read_series` would give, from the first time
        at which any series has a value. Where another has none it is NaN, so use ``.dropna()`` for
        the times that all cover. Columns without a name are x1, x2, ....

    Raises
    ------
    ValueError
        If the file is ambiguous, is too large, or has a cell that cannot be read; if two series
        have one name; or if stacked series differ in their spacing.

    See Also
    --------
    read_series : One series, and the meaning of each option and warning.

    Examples
    --------
    >>> import tscourse as ts
    >>> import pathlib, tempfile
    >>> text = "Month;Rain;River\nMar 2024;61,5;2,1\nFeb 2024;n/a;3,4\nJan 2024;98;2,9"
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "gauge.csv")
    ...     _ = file.write_text(text)
    ...     frame = ts.read_frame(file)
    >>> frame["Rain"].tolist(), frame["River"].tolist(), frame.index.freqstr
    ([98.0, nan, 61.5], [2.9, 3.4, 2.1], 'MS')
    """
    known = [field.name for field in fields(Options)]
    for name in (name for name in options if name not in known):
        raise ValueError(f"read_frame has no {name}=; it takes columns, by, {', '.join(known)}.")
    settings, wanted = Options(**options), _as_columns(columns)
    try:
        block = settings.open(path, across=False)
        if by is not None:
            table = _by_group(block, block.find(by, "by"), settings, wanted)
        else:
            _refuse_rows_of_series(block, settings, wanted)
            table = read_columns(block, settings, wanted, several=True)
    except ValueError as fault:
        message = str(fault)
        for pattern, replacement in _REWORDED.items():
            message = re.sub(pattern, replacement, message)
        raise ValueError(message) from None
    names = [name or f"x{j + 1}" for j, name in enumerate(table.columns)]
    names = list(columns) if isinstance(columns, Mapping) and by is None else names
    for name in pd.Index(names)[pd.Index(names).duplicated()]:
        raise ValueError(
            f"Two columns are called {name!r}. Choose them by position, counting from 0, and name "
            "each, as in columns={'a': 1, 'b': 2}."
        )
    return table.set_axis(names, axis=1)


def _as_columns(columns: Any) -> list[str | int] | None:
    if columns is None:
        return None
    listed = columns.values() if isinstance(columns, Mapping) else columns
    found = list(listed) if np.iterable(listed) and not isinstance(listed, str) else [listed]
    if not found or isinstance(columns, set):
        raise ValueError("columns must be a list of one or more columns; leave it out to read all.")
    return found


def _refuse_rows_of_series(block: Block, options: Options, wanted: object) -> None:
    """Under a header of dates each row is a series, and some column must name it."""
    dated = dated_columns(block.names)
    if not dated or wanted is not None or options.dates is not None or len(block.rows) == 1:
        return
    labels = [k for k in range(min(dated)) if len(set(block.cells(k))) == len(block.rows)]
    choice = f"pass by={block.label(labels[0])}" if labels else "name its label with by="
    raise ValueError(
        f"The dates run across the top. If each row is a series, {choice}, and choose among the "
        "rows with where=. If the rows are the months of one series, use read_series."
    )


def _by_group(
    block: Block, by: int, options: Options, wanted: list[str | int] | None
) -> pd.DataFrame:
    """A series for each entry of a column, or several under the entry and their own names."""
    groups: dict[str, list[Row]] = {}
    for row in block.rows:
        if not row.cell(by):
            raise ValueError(
                f"Line {row.line} has nothing in column {block.label(by)}, so its series is not "
                "known; fill it in, or leave it out with lines= or where=."
            )
        # With its label blanked, a numeric code is not taken for values or for a time.
        cells = [*row.cells[:by], "", *row.cells[by + 1 :]]
        groups.setdefault(str(row.cell(by)), []).append(row._replace(cells=cells))
    if len(groups) > MAX_GROUPS:
        raise ValueError(
            f"Column {block.label(by)} names {len(groups):,} series, and the limit is "
            f"{MAX_GROUPS}; choose some, as in where={{{block.label(by)}: [...]}}."
        )
    parts = {}
    for entry, rows in groups.items():
        own = replace(block, rows=rows, empty_lines=[])
        try:
            part = read_columns(own, options, wanted, several=wanted is not None, group=repr(entry))
        except ValueError as fault:
            others = [other for other in groups if other != entry][:2]
            advice = (
                f" To do without it, list those to keep: where={{{block.label(by)}: {others}}}."
            )
            scant = bool(others and re.search("no values|no column of values|only one", str(fault)))
            raise ValueError(f"For {entry!r}: {fault}{advice * scant}") from None
        names = [f"{entry} {name}" for name in part.columns] if part.shape[1] > 1 else [entry]
        parts[entry] = part.set_axis(names, axis=1)
    return _joined(parts, options)


def _joined(parts: dict[str, pd.DataFrame], options: Options) -> pd.DataFrame:
    """On every time that any has. Each must fill a stretch of those, unless told otherwise."""
    indexes = [part.index for part in parts.values()]
    if len({index.dtype for index in indexes}) > 1:
        raise ValueError("The series do not all give their times in one way; pass date_format=.")
    times = reduce(lambda a, b: a.union(b), indexes)
    if len(times) * sum(part.shape[1] for part in parts.values()) > MAX_CELLS:
        raise ValueError(
            f"The series would fill over {MAX_CELLS:,} cells; choose some with where=."
        )
    for entry, index in zip(parts, indexes, strict=True):
        stretch = times.get_indexer(index[[0, -1]])
        if options.asked is None and stretch[1] - stretch[0] >= len(index):
            raise ValueError(
                f"The dates of {entry!r} do not line up with those of the other series. Put all in "
                "the same periods, as with spacing='yearly' and duplicates='mean'; or pass "
                "spacing=False to keep every date."
            )
    table = pd.concat([part.reindex(times) for part in parts.values()], axis=1)
    seen = table.notna().any(axis=1).to_numpy()
    if blank := int(seen[::-1].argmax()):
        warn(f"No series has a value in the last {blank} row(s); drop those before forecasting.")
    return table.iloc[int(seen.argmax()) :]
