"""Decide which columns give the time, and which one holds the series."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from tscourse.reading.block import Block
from tscourse.reading.cells import has_digit, kind, shown
from tscourse.reading.numbers import is_number, parse_number
from tscourse.reading.numeric_times import is_day_number, refuse_digit_dates
from tscourse.reading.spelling import DOTTED_CLOCK, is_clock, parse_date, parse_format, part_of_year
from tscourse.reading.words import role

_CALENDAR = ("year", "quarter", "month", "week", "day", "day of year", "date")
_NUMERIC_DATE = re.compile(r"(?:1\d|2[01])\d\d(?:[.,]\d+|\d\d|\d{4})?|\d\d?\.(?:1\d|20)\d\d")


def time_columns(block: Block, dates: object, values: Sequence[int], form: str | None) -> list[int]:
    """The columns that together give each row's time, largest unit first. May be none."""
    if dates is False:
        return []
    if dates is not None:
        listed = dates if isinstance(dates, Sequence) and not isinstance(dates, str) else [dates]
        found = [block.find(column, "dates") for column in listed]
        if set(values) & set(found):
            raise ValueError("dates= and column= name the same column; they must differ.")
        return found
    samples = {k: block.sample(k) for k in range(len(block.names)) if k not in values}
    samples = {k: cells for k, cells in samples.items() if cells}
    if form is not None:
        return _in_format(block, list(samples), form)
    found = _spelled_out(block, samples) or _in_parts(block, samples) or _numbered(block, samples)
    if not found and len(block.names) > 1:
        _refuse_unread_times(block, samples)
    return found


def possible_time_columns(block: Block, value: int, form: str | None) -> list[list[int]]:
    """The columns of the time; or, where that is in doubt, each column that might be one."""
    try:
        return [found] if (found := time_columns(block, None, [value], form)) else []
    except ValueError:
        return [[k] for k in range(min(len(block.names), 20)) if k != value]


def row_time_columns(block: Block, dates: object, form: str | None) -> list[int]:
    """The time of each row, where values run along the rows and so may look like a count."""
    try:
        found = time_columns(block, dates, [], form)
    except ValueError:
        if dates is not None or any(block.names) or not all(map(is_number, block.sample(0))):
            raise
        return []
    if dates is None and len(found) == 1 and not block.names[found[0]]:
        cells = block.sample(found[0])
        numbered = block.cells(found[0]) == [str(k + 1) for k in range(len(block.rows))]
        years = all(re.fullmatch(r"(?:1[5-9]|20)\d\d(?:\d\d){0,2}", cell) for cell in cells)
        if _most(cells, is_number) and not (numbered or years):
            return []
    return found


def across_columns(block: Block) -> list[int]:
    """The columns that are neither labels nor parts of a date, even those that are all missing."""
    return [
        k
        for k, name in enumerate(block.names)
        if role(name) not in _CALENDAR
        and (name or any(block.cells(k)))
        and not _most(block.sample(k), lambda cell: kind(cell) == "date" or not has_digit(cell))
    ]


def _in_format(block: Block, columns: list[int], form: str) -> list[int]:
    """The column, or the neighbouring columns, that a ``date_format`` reads."""
    rows = block.rows[:: 1 + len(block.rows) // 20]
    for width in range(1, len(form.split()) + 1):
        runs = [columns[k : k + width] for k in range(len(columns) - width + 1)]
        found = [
            run
            for run in runs
            if _most([" ".join(map(r.cell, run)) for r in rows], lambda c: parse_format(c, form))
        ]
        found = [run for run in found if role(block.names[run[0]])] or found
        if len(found) > 1:
            labels = ", ".join(map(block.label, found[0]))
            raise ValueError(f"Several columns fit date_format. Choose, as in dates=[{labels}].")
        if found:
            return found[0]
    raise ValueError(
        f"No column fits date_format={form!r}: line {rows[0].line} reads "
        f"{shown(' | '.join(rows[0].cells))}. Correct the format, or name the columns with dates=."
    )


def _refuse_unread_times(block: Block, samples: dict[int, list[str]]) -> None:
    """Ignoring times that were not understood could turn the series back to front."""
    for k, cells in samples.items():
        if len(set(cells)) == 1:
            continue
        refuse_digit_dates(block, k)
        if _ticks_steadily(block.cells(k)[:5000]):
            raise ValueError(
                f"Column {block.label(k)} moves in even steps, as a time would. If it is the time, "
                f"pass dates={block.label(k)}; to take the rows in the file's order, pass "
                "dates=False."
            )
        timed = role(block.names[k]) not in (None, "count")
        labels = _most(cells, lambda c: kind(c) == "date" or (has_digit(c) and not is_number(c)))
        years = _one_way(cells) and all(re.fullmatch(r"(?:19|20)\d\d", cell) for cell in cells)
        if timed or labels or years:
            spaced = block.separator == "," and " " in cells[0]
            raise ValueError(
                f"Column {block.label(k)} may hold the dates, but {shown(cells[0])} is not a "
                "complete date in a known spelling. Give the spelling with date_format=, name the "
                "columns with dates=, or pass dates=False to take the rows in the file's order."
                + " If spaces divide the cells, pass separator=' '."
                * spaced
            )


def _ticks_steadily(cells: list[str]) -> bool:
    """Whether whole numbers run one way, mostly by the same step, for too long to be chance."""
    if len(cells) < 8 or not all(re.fullmatch(r"\d{1,18}", cell) for cell in cells):
        return False
    steps = np.diff([int(cell) for cell in cells])
    one_way = (steps > 0).all() or (steps < 0).all()
    return bool(one_way and np.mean(steps == np.median(steps)) > 0.65)


def _most(cells: list[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(map(bool, map(test, cells))) > len(cells)


def _spelled_out(block: Block, samples: dict[int, list[str]]) -> list[int]:
    """A column of whole dates, with the time of day from another if the dates repeat."""
    found = [
        k for k, cells in samples.items() if _most(cells, lambda c: _is_whole_date(c) or _split(c))
    ]
    hours = [k for k in samples if _holds_hours(block.names[k], samples[k])]
    found = [k for k in found if k not in hours] or found
    # A date that never changes says when the file was made, unless the rows are one day's hours.
    found = [k for k in found if len(set(samples[k])) > 1] or (found if hours else [])
    if len(found) > 1:
        raise ValueError(
            f"Several columns hold dates: {block.listing(found)}. Choose one, as in "
            f"dates={block.label(found[0])}."
        )
    if found and len(set(block.cells(found[0]))) < len(block.rows):
        return found + hours[:1]
    return found


def _holds_hours(name: str, cells: list[str]) -> bool:
    dotted = role(name) == "time" and all(map(DOTTED_CLOCK.fullmatch, cells))
    return dotted or role(name) == "hour" or _most(cells, is_clock)


def _is_whole_date(cell: str) -> bool:
    return kind(cell) == "date" and not part_of_year(cell)


def _split(cell: str) -> bool:
    """A financial or academic year, such as 2023/24."""
    return re.fullmatch(r"\d{4}[-/](?:\d\d|\d{4})", cell) is not None


def _in_parts(block: Block, samples: dict[int, list[str]]) -> list[int]:
    """A year column, with columns for the month or quarter, the day and the hour."""
    named = {role(block.names[k]): k for k in reversed(samples)}
    years = [k for k in samples if all(re.fullmatch(r"[12]\d{3}", cell) for cell in samples[k])]
    year = named.get("year", next((k for k in years if _one_way(samples[k])), None))
    if year is None or len(set(block.cells(year))) == len(block.rows):
        return []
    within = [named[name] for name in ("month", "quarter", "week") if name in named]
    within += [k for k, cells in samples.items() if _most(cells, part_of_year)]

    def counts_to(k: int, top: int, short_name: str) -> bool:
        small = k in samples and all(c.isdecimal() and 1 <= int(c) <= top for c in samples[k])
        open_name = small and (
            block.names[k].lower() in ("", short_name) or role(block.names[k]) == "time"
        )
        return open_name and k < len(block.names) - 1

    within += [year + 1] if counts_to(year + 1, 12, "mm") else []
    if not within and "day" in named and all(map(str.isdecimal, samples[named["day"]])):
        within += [named["day"]] if max(map(int, samples[named["day"]])) > 31 else []
    within = within or [named[name] for name in ("day of year",) if name in named]
    if not within:
        return []
    found = [year, within[0]]
    after = within[0] + 1
    is_day = counts_to(after, 31, "dd") and (block.names[after] or not any(block.names))
    day = [named.get("day", after if is_day else None)]
    by_day = role(block.names[within[0]]) in ("day", "day of year")
    for finer in [*([] if by_day else day), named.get("hour"), named.get("minute")]:
        if finer is None or len(set(zip(*map(block.cells, found), strict=True))) == len(block.rows):
            break
        found.append(finer)
    return found


def _one_way(years: list[str]) -> bool:
    return years in (sorted(years), sorted(years, reverse=True))


def _numbered(block: Block, samples: dict[int, list[str]]) -> list[int]:
    """A column of years, of dates written as numbers, or of counts."""
    numeric = [k for k, cells in samples.items() if _most(cells, is_number)]
    if len(block.names) == 1:
        return [k for k in numeric if role(block.names[k]) and counts_time(block, k)]
    named = [k for name in ("date", "year") for k in numeric if role(block.names[k]) == name]
    steady = [k for k in numeric if counts_time(block, k)]
    dated = [k for k in steady if _most(samples[k], _NUMERIC_DATE.fullmatch)]
    timed = [k for k in steady if role(block.names[k]) not in (None, "count")]
    counted = [k for k in steady if role(block.names[k]) or k == min(samples)]
    for k in () if named or timed or dated else counted[:1]:
        first, last = (parse_number(samples[k][end], ".") or 0 for end in (0, -1))
        if first > last and block.names[k] and not role(block.names[k]):
            raise ValueError(
                f"Column {block.label(k)} counts down. If it is the time, pass "
                f"dates={block.label(k)}; to take the rows in the file's order, pass dates=False."
            )
    return (named or timed or dated or counted)[:1]


def counts_time(block: Block, column: int) -> bool:
    """Whether a column of numbers runs as time does. A name such as "price" raises the bar."""
    cells = [c for c in block.cells(column)[:5000] if re.fullmatch(r"-?\d{1,15}(?:[.,]\d+)?", c)]
    if len(set(cells)) < 2:
        return False
    dates = all(_NUMERIC_DATE.fullmatch(cell) for cell in cells)
    if dates and all(len(c) in (6, 8) and c.isdecimal() and parse_date(c, "ymd") for c in cells):
        return True
    if dates and all(re.fullmatch(r"(?:0?[1-9]|1[012])\.\d{4}", cell) for cell in cells):
        return _one_way([cell[-4:] + cell[:-5].zfill(2) for cell in cells])
    values = np.array([float(cell.replace(",", ".")) for cell in cells])
    steps = np.diff(values)
    if not ((steps >= 0).all() or (steps <= 0).all()):  # only years are recognised out of order
        return dates and len(cells) > 5 and bool((np.diff(np.sort(values)) == 1).mean() > 0.9)
    usual, name = abs(np.median(steps)), block.names[column]
    if name and not role(name) and not (usual == 1 or (dates and usual < 1)):
        return False
    rounded = role(name) is not None or (dates and usual < 1)
    even = np.isclose(abs(steps), usual, rtol=0.15 if rounded else 1e-6)
    return bool(usual > 0 and (even.mean() > 0.65 or is_day_number(values)))


def value_columns(block: Block, times: list[int]) -> list[int]:
    """The columns that could be the series, leaving out row numbers and spare parts of dates."""

    def measured(cells: list[str]) -> bool:
        spoilt = _most(cells, lambda c: re.match(r"\W*\d", c) and kind(c) == "text")
        return any(map(is_number, cells)) or (spoilt and not _most(cells, is_clock))

    def spare(k: int) -> bool:
        numbering = block.cells(k)[:3] in (["0", "1", "2"], ["1", "2", "3"])
        unnamed = role(block.names[k]) or (k == 0 and not block.names[k])
        return role(block.names[k]) in _CALENDAR or bool(numbering and unnamed)

    found = [k for k in range(len(block.names)) if k not in times and measured(block.sample(k))]
    return [k for k in found if not (times and spare(k))] or found


def only_column(block: Block, candidates: list[int]) -> int:
    """The only column that could be the series."""
    if not candidates:
        raise ValueError(
            f"The file has no column of values: line {block.rows[0].line} reads "
            f"{shown(' | '.join(block.rows[0].cells))}. If its cells are split wrongly, pass "
            "separator=; if the values were taken for dates, pass dates=False."
        )
    if len(candidates) > 1:
        halves = block.separator == "," and not any(block.names) and len(block.names) == 2
        likely = (k for k in candidates if len(set(block.sample(k))) > 1 and not _is_time(block, k))
        along = len(candidates) in (12, 24, 31, 48) or (
            not any(block.names) and len(candidates) >= len(block.names) - 1
        )
        raise ValueError(
            f"Several columns hold numbers: {block.listing(candidates)}. Choose one, as in "
            f"column={block.label(next(likely, candidates[0]))}."
            + " If each line is one number with a decimal comma, pass decimal=','." * halves
            + " If the values run along the rows, pass across=True." * along
        )
    return candidates[0]


def _is_time(block: Block, column: int) -> bool:
    """Whether a column is a second way of giving the time, such as a decimal year."""
    years = _most(block.sample(column), _NUMERIC_DATE.fullmatch) and counts_time(block, column)
    return years or role(block.names[column]) is not None
