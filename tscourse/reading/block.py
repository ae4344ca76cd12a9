"""Find the table among a file's rows: below the titles and the header, above the footnotes.

A row at either end is left out only if it plainly is not an observation. A doubtful one stays
in, so that reading it fails with its line number.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from tscourse.reading.cells import Kind, Row, has_digit, kind, same_name, shown
from tscourse.reading.spelling import fold
from tscourse.reading.words import is_summary, role

LINES_REMEDY = "correct it, or give the first and last lines of the table with lines=(first, last)"


@dataclass(frozen=True)
class Block:
    """The observations, the column names ("" where there is none), and the empty lines skipped.

    ``separator`` is None unless the cells were split from text. ``padded`` says that the rows
    were cut from a calendar, whose cells run on past the last observation. ``extent_given`` says
    that the caller chose the last row, so that it is not suspected of being a total.
    """

    rows: list[Row]
    names: list[str]
    header: Row | None
    empty_lines: list[int]
    separator: str | None = None
    padded: bool = False
    extent_given: bool = False

    def cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]

    def sample(self, column: int) -> list[str]:
        """Up to a few hundred cells of a column, from top to bottom, none of them missing."""
        filled = [cell for cell in self.cells(column) if cell]
        return [cell for cell in filled[:: 1 + len(filled) // 300] if kind(cell) != "missing"]

    def label(self, column: int) -> str:
        """The column as an argument would name it."""
        name = self.names[column]
        return repr(str(name)) if name and self.names.count(name) == 1 else str(column)

    def listing(self, columns: list[int]) -> str:
        more = f" and {len(columns) - 20} more" if len(columns) > 20 else ""
        labels = [self.label(k) for k in columns[:20]]
        return (
            ", ".join(
                f"{label} (starting {shown(self.rows[0].cell(k))})" if label.isdigit() else label
                for k, label in zip(columns, labels, strict=False)
            )
            + more
        )

    def find(self, wanted: object, argument: str) -> int:
        """The position of the column that an argument names or numbers."""
        every = list(range(len(self.names)))
        if isinstance(wanted, str):
            found = [k for k in every if self.names[k] == wanted]
            found = found or [k for k in every if same_name(self.names[k], wanted)]
        else:
            found = [k for k in every if k == wanted and not isinstance(wanted, bool)]
        if len(found) == 1:
            return found[0]
        accents = "" if str(wanted).isascii() else " If the letters look wrong, pass encoding=."
        raise ValueError(
            f"The file has {'more than one' if found else 'no'} column {wanted!r}; {argument}= "
            f"takes a name, or a position counting from 0: {self.listing(every)}.{accents}"
        )


def find_block(rows: list[Row]) -> Block:
    filled = [row for row in rows if any(row.cells) and not _is_rule(row)]
    if not filled:
        raise ValueError("The file is empty; save or download it again.")
    body = [row for row in filled if not row.comment]
    kinds = _figure_columns(body)
    first = next((k for k, row in enumerate(body) if _is_plain(row, kinds)), None)
    if first is None:
        raise ValueError(
            f"The file has no rows of numbers; it begins {shown(' '.join(filled[0].cells))}. A "
            "number must stand alone in its cell. If the cells were not split, pass separator=; "
            "to drop a unit or a flag from each number, pass strip=."
        )
    last = next(k for k in reversed(range(len(body))) if _is_plain(body[k], kinds))
    while first > 0 and _may_be_data(body[first - 1], kinds, could_name=_is_top(body, first - 1)):
        first -= 1
    last = max(
        (k for k in range(last + 1, len(body)) if _may_be_data(body[k], kinds, could_name=False)),
        default=last,
    )
    while last > first and _is_total(body[last], body[first:last]):
        last -= 1
    if first == 0 and len(body) > 1 and body[0].cells == ["", "0"]:
        first = 1  # pandas heads an unnamed Series like this

    data = body[first : last + 1]
    header = _header([row for row in filled if row.line < data[0].line], data[0], kinds)
    names = header.cells if header else []
    # Files joined end to end repeat the heading, and so do the pages of a printed table.
    above = (cell for row in body[max(0, first - 5) : first] for cell in row.cells)
    words = {cell for cell in above if kind(cell) == "text"}
    data = [
        row for row in data if row.cells != names and not words >= set(filter(None, row.cells))
    ] or data
    width = max(len(names), *(len(row.cells) for row in data))
    inside = [row for row in rows if (header or data[0]).line < row.line < data[-1].line]
    if width == 1:  # a lone "" is how a program writes a missing value in a single column
        quoted = {row.line: row for row in rows if row.cells == [""] and not row.comment}
        data = sorted(data + [row for row in inside if row.line in quoted])
        while data[-1].line + 1 in quoted:
            data.append(quoted[data[-1].line + 1])
    used = {row.line for row in data}
    empty = [r.line for r in inside if not (any(r.cells) or r.comment or r.line in used)]
    return Block(data, names + [""] * (width - len(names)), header, empty)


def _figure_columns(rows: list[Row]) -> dict[int, Kind]:
    """The columns that mostly hold numbers or dates, with which of the two. Dates come first."""
    counts: defaultdict[int, Counter[Kind]] = defaultdict(Counter)
    for row in rows[:: 1 + sum(len(row.cells) for row in rows) // 5000]:
        found = [kind(cell) for cell in row.cells]
        if "number" in found or "date" in found:
            for column, cell_kind in enumerate(found):
                counts[column][cell_kind] += cell_kind != "missing"
    most = max((count.total() for count in counts.values()), default=0)
    usual = {k: c.most_common(1)[0][0] for k, c in counts.items() if c.total() > most / 10}
    return {k: usual[k] for want in ("date", "number") for k in sorted(usual) if usual[k] == want}


def _is_plain(row: Row, kinds: dict[int, Kind]) -> bool:
    """Whether each column of figures holds its kind of figure, or nothing."""
    found = [(kind(row.cell(k)), usual) for k, usual in kinds.items()]
    return any(a == b for a, b in found) and all(a in (b, "missing") for a, b in found)


def _may_be_data(row: Row, kinds: dict[int, Kind], could_name: bool) -> bool:
    """Whether a row that is not plain could still be an observation, with a slip in it."""
    key, *others = kinds
    cell = row.cell(key)
    words = [len(re.findall(r"[^\W\d]{2,}", row.cell(k))) for k in kinds]
    if kind(cell) == kinds[key]:
        return kinds[key] == "date" or len(cell) == 4 or sum(words) < 3  # not a numbered footnote
    if re.fullmatch(r"[-+]?(?:inf|infinity|∞)", cell.lower()):
        return True
    if is_summary(cell) or (kind(cell) == "text" and not has_digit(cell)):
        return False
    if any(kind(row.cell(k)) == kinds[k] for k in others):
        return words[0] < 3 or kind(re.split(r" ?[(\[*]| - ", cell)[0]) in ("date", "number")
    if kind(cell) == "missing":
        return bool(cell) and not others
    if sum(words) > 1 or re.match(r"[^\W\d]+:|\(?\d\)|\[\d\]", cell):
        return False
    if re.match(r"\W*\d", cell):
        return not words[0] or all(has_digit(row.cell(k)) for k in others[:1])
    # What is left is a word and a number: "Sensor 2" may be a name, but "about 2.5" is not.
    return not others and bool(re.search(r"\d[.,]\d" if could_name else r"\W\d", cell))


def _is_top(rows: list[Row], position: int) -> bool:
    return position == 0 or rows[position - 1].line < rows[position].line - 1


def _is_rule(row: Row) -> bool:
    """A line under the header: ------, Markdown's |---|---|, or the widths in an RDB file."""
    drawn = [cell for cell in row.cells if cell]
    if len(drawn) > 1 and all(re.fullmatch(r"\d+[sdn]", cell) for cell in drawn):
        return len({cell[-1] for cell in drawn}) > 1
    return len("".join(drawn)) > 3 and all(re.fullmatch(r":?[-=_+]{3,}:?", cell) for cell in drawn)


def _is_total(row: Row, above: list[Row]) -> bool:
    """Whether the row starts "Total", in a column where that is not just one of the labels."""
    column, cell = next((k, cell) for k, cell in enumerate(row.cells) if cell)
    return is_summary(cell) and all(other.cell(column) != cell for other in above)


def _header(above: list[Row], first: Row, kinds: dict[int, Kind]) -> Row | None:
    """Of the last few rows above the data, the one that names most columns."""

    def merit(row: Row) -> tuple[int, bool, int, int]:
        names = {fold(cell) for cell in row.cells[: len(first.cells)] if cell}
        units = sum(bool(re.fullmatch(r"\(.*\)|\[.*\]|units?|in .*|\W+", name)) for name in names)
        return len(names) - units, any(map(role, names)), -units, row.line

    near = above[-1:]
    for row in above[-2:-5:-1]:
        if row.line < near[-1].line - 1:
            break
        near.append(row)
    numeric = [k for k in kinds if kinds[k] == "number"]
    candidates = [
        row
        for row in near
        if (len(row.cells) == len(first.cells) or not row.comment)
        and sum(map(bool, row.cells)) >= max(1, len(kinds) // 2)
        and any(row.cells[min(numeric, default=0) :])
        and not row.cells[0].endswith(":")
        and not (len(row.cells) == 2 and _is_dated_note(row.cells[1], kinds.get(1)))
    ]
    return max(candidates, key=merit, default=None)


def _is_dated_note(cell: str, below: Kind | None) -> bool:
    """Whether this is the second half of a note such as "Next release, 14 August 2024"."""
    return below == "number" and kind(cell) == "date" and has_digit(cell)
