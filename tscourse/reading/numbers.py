"""Numbers as people write them: 1,234.5 or 1.234,5 or (£12), and the marks for a missing one."""

import math
import re
from collections.abc import Iterable

_MISSING = re.compile(
    r"|n[./]?[ad]\.?|<na>|-?nan|nat|null|none|missing|no data|not available|k\.a\.|\\n"
    r"|\.{1,3}|…|-{1,3}|\*+|[?:]|\[[xz]\]"
    r"|#(?:n/a|nv|n/d|div/0!|value!|wert!|ref!|num!|null!|name\?)",
    re.IGNORECASE,
)
_UNIT = re.compile(r"[$£€¥₹%]")
_PLAIN = re.compile(r"[-+]?\d+(?:\.\d+)?")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    # In India, the groups before the last have two digits.
    groups = rf"[1-9]\d{{0,2}}(?P<gap>[{thousands} '])(?:(?:\d\d(?P=gap))*|(?:\d{{3}}(?P=gap))*)"
    fraction = r"\.\d*" if decimal == "." else r",\d+"
    digits = rf"(?:{groups}\d{{3}}|\d+)(?:{fraction})?|[{decimal}]\d+"
    return re.compile(rf"(?P<sign>[-+]?) ?(?P<digits>{digits})(?P<exponent>[eE][-+]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class Stored(str):
    """A number that a workbook holds as a number, so that its point is a decimal point."""


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    return parse_number(cell, ".") is not None or parse_number(cell, ",") is not None


def parse_number(cell: str, decimal: str) -> float | None:
    """The finite number in a cell, or None. A currency or per cent sign is dropped."""
    if isinstance(cell, Stored) or (decimal == "." and _PLAIN.fullmatch(cell)):
        value = float(cell)
        return value if math.isfinite(value) else None
    if re.search(r"\d[$£€¥₹%]\d", cell):
        return None
    text = _UNIT.sub("", cell, count=1).strip()
    if text.startswith("(") and text.endswith(")"):  # a loss, in accounts
        text = "-" + text[1:-1].strip()
    elif text.endswith("-"):
        text = "-" + text[:-1]
    found = _PATTERNS[decimal].fullmatch(text)
    if found is None:
        return None
    digits = found["digits"].replace(found["gap"], "") if found["gap"] else found["digits"]
    value = float(found["sign"] + digits.replace(",", ".") + (found["exponent"] or ""))
    return value if math.isfinite(value) else None


def unit_of(cell: str) -> str:
    found = _UNIT.search(cell)
    return found[0] if found else ""


def decimal_shown_by(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in only one way, as 12,5 can."""
    for cell in cells:
        if "." in cell or "," in cell:
            fits = [mark for mark in _PATTERNS if parse_number(cell, mark) is not None]
            if len(fits) == 1:
                return fits[0]
    return None
