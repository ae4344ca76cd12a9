"""From the cells of a table to one or more columns of values on their times."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from tscourse._core.input import FloatArray
from tscourse.reading.across import along_rows, dated_columns, transposed, unrolled
from tscourse.reading.assembly import in_file_order, in_time_order, warn_of_blank_end
from tscourse.reading.block import Block
from tscourse.reading.cells import warn
from tscourse.reading.columns import (
    across_columns,
    only_column,
    row_time_columns,
    time_columns,
    value_columns,
)
from tscourse.reading.options import Options
from tscourse.reading.suspects import refuse_bare_total
from tscourse.reading.times import Dating, of_one_period, read_times, warn_if_newest_first
from tscourse.reading.values import read_values


def read_columns(
    block: Block,
    options: Options,
    columns: Sequence[str | int] | None,
    *,
    across: bool | Sequence[str | int] = False,
    several: bool = False,
    group: str = "",
) -> pd.DataFrame:
    """The columns asked for; or else the only one that holds values, or all if ``several``.

    ``group`` names these rows, if they are one of several groups that will be joined.
    """
    dates, dating, asked, marks = options.dates, options.dating, options.asked, options.marks
    extent_given = block.extent_given
    if columns is None and dated_columns(block.names) and (across is True or dates is None):
        block, dates = transposed(block, across is True), False if dates is False else 0
    elif across:
        block, dating = _read_across(block, across, dates, dating), replace(dating, form=None)
        dates = 0 if block.padded else False
    elif columns is None and dates is None:
        block = unrolled(block)
    if len(block.rows) < 2:
        raise ValueError(
            f"The file has only one row of data, line {block.rows[0].line}; a series needs two. If "
            "the values run along that row, pass across=True."
        )
    chosen = [block.find(column, "column") for column in columns or ()]
    time = time_columns(block, dates, chosen, dating.form)
    block = of_one_period(block, time, asked)
    candidates = value_columns(block, time)
    if not chosen and several and len(candidates) > 1:
        chosen = candidates
        _warn_of_empty_columns(block)
    chosen = chosen or [only_column(block, candidates)]
    values = np.column_stack([_values(block, k, options, several, group) for k in chosen])

    if time:
        times = read_times(block, time, dating)
        table = in_time_order(block, time, values, times, asked, options.duplicates)
    elif asked or options.timezone:
        name = "spacing" if asked else "timezone"
        raise ValueError(f"{name}= needs dates, and none were found; name them with dates=.")
    else:
        for column in () if extent_given else values.T:
            refuse_bare_total(block, column)
        if dates is False:
            warn_if_newest_first(block, chosen[0], dating)
        table = in_file_order(block, values, "" in (marks or ()))
    seen = table.notna().any(axis=1).to_numpy()
    first = int(seen.argmax()) if time and len(candidates) > 1 else 0
    table = table.iloc[first : len(seen) - int(seen[::-1].argmax()) * block.padded]
    if not group:
        warn_of_blank_end(block, np.fmax.reduce(values, axis=1), table.max(axis=1))
    return table.set_axis([str(block.names[k]) for k in chosen], axis=1)


def _values(block: Block, column: int, options: Options, several: bool, group: str) -> FloatArray:
    """Among several series, whatever is said of the values says whose they are."""
    label = f"column {block.label(column)}"
    which = f"For {group}: " if group else f"In {label}: " * several
    try:
        return read_values(block, column, options.decimal, options.marks, which)
    except ValueError as fault:
        if group or not several:
            raise
        raise ValueError(f"{which}{fault} To do without it, list the others in columns=.") from None


def _warn_of_empty_columns(block: Block) -> None:
    if empty := [k for k, name in enumerate(block.names) if name and not block.sample(k)]:
        warn(f"Left out {block.listing(empty)}, in which every value is missing.")


def _read_across(
    block: Block, across: bool | Sequence[str | int], dates: object, dating: Dating
) -> Block:
    """The values of the columns in ``across``, or of all that do not give the row's time."""
    listed = None if isinstance(across, bool) else [block.find(k, "across") for k in across]
    time = row_time_columns(block, dates, dating.form)
    times = read_times(block, time, replace(dating, zone=None)) if time else None
    if dates is False:
        warn_if_newest_first(block, -1, dating)
    columns = listed or [k for k in across_columns(block) if k not in time]
    return along_rows(block, columns, times)
