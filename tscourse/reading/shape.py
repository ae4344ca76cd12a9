"""Check that the header and the rows agree, so that every cell is under its own name."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from tscourse.reading.across import calendar_columns
from tscourse.reading.block import LINES_REMEDY, Block
from tscourse.reading.cells import Row, kind, same_name, shown
from tscourse.reading.columns import counts_time
from tscourse.reading.numbers import is_missing, is_number
from tscourse.reading.words import role


def splits_numbers(block: Block, separator: str, decimal: str | None) -> bool:
    """Whether the commas or spaces that made these columns belong inside one column of numbers."""
    whole = [separator.join(row.cells) for row in block.rows]
    if len(block.names) == 1 or not all(is_number(cell) or is_missing(cell) for cell in whole):
        return False
    if all(block.names[:2]) or any(row.quoted and len(row.cells) > 1 for row in block.rows):
        return False
    if decimal is not None and (separator == "," or any(block.names)):
        return True
    if not any(block.names) or counts_time(block, 0):
        return False
    hundreds = all(re.fullmatch(r"[1-9]\d\d", cell) for row in block.rows for cell in row.cells)
    if hundreds and len(block.names) > 2:
        raise ValueError(
            f"Line {block.rows[0].line} reads {shown(whole[0])}. If that is several values, pass "
            "across=True; if it is one large number, pass decimal='.'."
        )
    return True


def align(block: Block, across: bool) -> Block:
    """Refuse rows whose cells may have slid into another column."""
    separator = block.separator or ""
    usual = Counter(len(row.cells) for row in block.rows).most_common(1)[0][0]
    named = len(block.header.cells) if block.header else usual
    if named == usual - 1 and _has_row_names(block):
        block = replace(block, names=["", *block.names[:-1]])
    elif (separator == " " and (named != usual or _is_title(block))) or (
        named < usual and (across or _is_title(block) or (named == 1 and separator != ","))
    ):
        # Names with spaces in them cannot be told apart, and a title has no names at all.
        block = replace(block, names=[""] * len(block.names), header=None)
    elif separator == "," or named > usual or not role(block.names[0]):
        usual = named  # otherwise the time is under its name, and so are the cells that follow
    full = replace(block, rows=[row for row in block.rows if len(row.cells) == usual])
    if across and not any(block.names) and not counts_time(full, 0):
        return block  # a list of numbers, wrapped at any width
    unfinished = block.rows[-1] if across or calendar_columns(block.names) else None
    for row in block.rows:
        spilt = any(kind(cell) == "number" for cell in row.cells[usual:])
        if separator == " " and row is not unfinished:
            dated = len(row.cells) == 1 and kind(row.cells[0]) == "date"  # and so has no values
            spilt = spilt or (len(row.cells) < usual and not dated)
        if spilt:
            raise ValueError(
                f"Line {row.line} has {len(row.cells)} cells where {usual} are expected: "
                f"{shown(separator.join(row.cells))}. {_remedy(block, row.line, full.rows)}"
            )
    return block


def _remedy(block: Block, line: int, full: list[Row]) -> str:
    first, last = block.rows[0].line, block.rows[-1].line
    cut = "If a number is being cut in two, save the file with semicolons or pass separator=. "
    cut *= block.separator == ","
    if block.header and len({len(row.cells) for row in block.rows}) == 1:
        return (
            f"{cut}If the header lacks a name, pass lines=({first}, {last}) to leave it out, and "
            "choose the column by its position."
        )
    if all(kind(cell) == "number" for cell in block.rows[0].cells) and not all(block.names):
        cut += "If the values run along the rows, pass across=True. "
    if line == last:
        top = (block.header or block.rows[0]).line
        return f"{cut}To leave out that line, pass lines=({top}, {last - 1})."
    if line == first and full and not block.header:
        span = full[0].line, full[-1].line
        return f"{cut}To read from the first full row to the last, pass lines={span}."
    return f"{cut}Otherwise {LINES_REMEDY}." if cut else f"{LINES_REMEDY.capitalize()}."


def _is_title(block: Block) -> bool:
    apart = block.header is not None and block.header.line + 1 in block.empty_lines
    return apart and len(block.empty_lines) == 1 and not any(map(role, block.names))


def _has_row_names(block: Block) -> bool:
    """Whether it is the first column that has no name, as R writes row numbers and dates."""
    first, second = block.sample(0), block.sample(1)
    if block.separator == "," and not block.names[1] and block.rows[0].quoted:
        # One name over a label and a number: a decimal comma would have made three cells.
        return not role(block.names[0]) and all(row.quoted for row in block.rows)
    if role(block.names[0]) not in (None, "count") and second and kind(second[0]) == "date":
        return kind(first[0]) == "number" if first else False
    quoted = all(row.quoted for row in block.rows)
    if block.cells(0) == [str(k + 1) for k in range(len(block.rows))]:
        return True
    dated = counts_time(block, 0) or all(kind(cell) == "date" for cell in first)
    return quoted and dated and not any(map(role, block.names)) and block.separator != ","


def keep_rows(block: Block, where: Mapping[str | int, object]) -> Block:
    """The rows that have the given entry, or one of a list, in each of the given columns."""
    for name, asked in where.items():
        column = block.find(name, "where")
        entries = dict.fromkeys(block.cells(column))
        wanted: set[str] = set()
        for entry in asked if isinstance(asked, list | tuple | set) and asked else [asked]:
            if not (found := {cell for cell in entries if same_name(cell, str(entry))}):
                raise ValueError(
                    f"No row has {entry!r} in column {block.label(column)}, as where= asks; its "
                    f"entries include {', '.join(map(shown, list(entries)[:10]))}."
                )
            wanted |= found
        block = replace(block, rows=[row for row in block.rows if row.cell(column) in wanted])
    return block
