"""Read a column of cells as float64, with NaN where a value is missing."""

import re
from collections.abc import Sequence

import numpy as np

from tscourse._core.input import FloatArray
from tscourse.reading.advice import unread_number
from tscourse.reading.block import Block
from tscourse.reading.cells import shown
from tscourse.reading.numbers import decimal_shown_by, is_missing, parse_number, unit_of
from tscourse.reading.suspects import object_to_codes
from tscourse.reading.words import role


def read_values(
    block: Block,
    column: int,
    decimal: str | None,
    missing: Sequence[str | float] | None,
    which: str = "",
) -> FloatArray:
    """One value for each row, in the file's order. ``which`` names one series among several."""
    marks = {mark.strip().casefold() for mark in missing or () if isinstance(mark, str)}
    cells = ["" if is_missing(c) or c.casefold() in marks else c for c in block.cells(column)]
    decimal = decimal or decimal_shown_by(cells) or _decimal_from_context(block, cells)
    values = np.full(len(cells), np.nan)
    units = unit_of(next(filter(None, cells), ""))
    for k, cell in enumerate(cells):
        if not cell:
            continue
        value = parse_number(cell, decimal)
        if value is None:
            raise unread_number(block, cells, k, decimal)
        if unit_of(cell) != units and value != 0:
            raise ValueError(
                f"Line {block.rows[k].line} has {shown(cell)}, but the column starts with "
                f"{shown(next(filter(None, cells)))}; write every value in the same units, or pass "
                f"strip={(unit_of(cell) or units)!r} if they are."
            )
        values[k] = value
    codes = [parse_number(m, decimal) if isinstance(m, str) else m for m in missing or ()]
    values[np.isin(values, [code for code in codes if code is not None])] = np.nan
    if np.isnan(values).all():
        raise ValueError(f"Column {block.label(column)} has no values; choose another column=.")
    if missing is None or len(missing) > 0:
        usual = sum(map(is_missing, block.cells(column))) if missing else 0
        marked = bool(missing) and bool(which or np.isnan(values).sum() > usual)
        object_to_codes(block, values, marked, which)
    return values


def _decimal_from_context(block: Block, cells: list[str]) -> str:
    """The decimal mark of a column whose every cell fits both, as 1,234 does."""
    two_ways = (k for k, c in enumerate(cells) if parse_number(c, ".") != parse_number(c, ","))
    position = next(two_ways, None)
    if position is None:
        return "."
    cell = cells[position]
    samples = (block.sample(k) for k, name in enumerate(block.names) if role(name) != "time")
    others = {decimal_shown_by(sample) for sample in samples} - {None}
    if len(others) == 1 and block.separator is not None and not _has_dotted_months(block):
        return str(others.pop())
    hundreds = sum(bool(re.fullmatch(r"\D*\d{3}\D*", c)) for c in cells)
    gentle = [mark for mark in ".," if _moves_gently([parse_number(c, mark) for c in cells if c])]
    if len(gentle) == 1 and (hundreds > 2 or gentle[0] in cell):
        return gentle[0]  # 987, 996, 1.012, 978 is crossing a thousand, and not falling to 1
    dotted_dates = any(re.match(r"\d\d?\.\d\d?\.\d\d", c) for c in block.rows[0].cells)
    if block.separator == "," and "." in cell and not hundreds and not dotted_dates:
        return "."  # commas between cells, points within
    raise ValueError(
        f"Line {block.rows[position].line} has {shown(cell)}, and nothing in the file shows "
        f"whether that is {parse_number(cell, '.'):g} or {parse_number(cell, ','):g}. Pass "
        "decimal='.' for the first or decimal=',' for the second."
    )


def _moves_gently(numbers: list[float | None]) -> bool:
    """Whether no number is as much as three times its neighbour."""
    sizes = np.abs(np.array(numbers, dtype=float))
    return bool(np.all((sizes[1:] < 3 * sizes[:-1]) & (sizes[:-1] < 3 * sizes[1:])))


def _has_dotted_months(block: Block) -> bool:
    """The point in 01.2024 or 2024.01 says nothing about decimals."""
    return any(re.fullmatch(r"\d\d?\.\d{4}|\d{4}\.\d\d?", cell) for cell in block.rows[0].cells)
