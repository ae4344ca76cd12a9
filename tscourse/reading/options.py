"""The arguments that ``read_series`` and ``read_frame`` share, checked before a file is opened."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from os import PathLike
from typing import Any, Literal

import pandas as pd
from pandas.tseries.offsets import BaseOffset

from tscourse._core.input import as_count, as_option
from tscourse.reading.assembly import DUPLICATES
from tscourse.reading.block import Block
from tscourse.reading.clocks import check_zone
from tscourse.reading.flags import as_flags
from tscourse.reading.grid import Asked, as_spacing
from tscourse.reading.shape import keep_rows
from tscourse.reading.source import read_block
from tscourse.reading.spelling import ORDERS, check_format
from tscourse.reading.times import Dating


@dataclass(frozen=True)
class Options:
    """Each is described under ``read_series``."""

    dates: str | int | Sequence[str | int] | Literal[False] | None = None
    date_order: str | None = None
    century: int | None = None
    spacing: str | BaseOffset | Literal[False] | None = None
    duplicates: str | None = None
    where: Mapping[str | int, object] | None = None
    decimal: str | None = None
    missing: str | float | Sequence[str | float] | None = None
    lines: tuple[int, int] | None = None
    sheet: str | int | None = None
    separator: str | None = None
    encoding: str | None = None
    date_format: str | None = None
    timezone: str | None = None
    strip: str | Sequence[str] | Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        as_option(self.date_order, "date_order", (None, *ORDERS))
        check_format(self.date_format)
        check_zone(self.timezone)
        as_option(self.duplicates, "duplicates", (None, *DUPLICATES))
        as_option(self.decimal, "decimal", (None, ".", ","))
        as_option(self.century, "century", (None, *range(1500, 2200, 100)))
        separator = self.separator
        if separator is not None and not re.fullmatch(r'[^"\r\n\0]', str(separator)):
            raise ValueError(f"separator must be one character, such as ';', not {separator!r}.")
        if not isinstance(self.where, Mapping | None):
            raise ValueError("where must be a dict, such as {'country': 'Chile'}.")
        _as_marks(self.missing)
        as_spacing(self.spacing)

    @property
    def marks(self) -> list[str | float] | None:
        """The caller's own marks for a missing value."""
        return _as_marks(self.missing)

    @property
    def asked(self) -> Asked:
        """The spacing that was asked for."""
        return as_spacing(self.spacing)

    @property
    def dating(self) -> Dating:
        """How to read the times."""
        asked = self.asked
        clock = asked is False or isinstance(asked, BaseOffset) or asked == "hourly"
        return Dating(
            self.date_order, self.century, self.date_format, self.timezone, clock, asked is not None
        )

    def open(self, path: str | PathLike[str] | pd.DataFrame | pd.Series, across: bool) -> Block:
        """The rows that are wanted of the table in a file."""
        block = read_block(
            path,
            sheet=self.sheet,
            lines=_as_lines(self.lines),
            encoding=self.encoding,
            separator=self.separator,
            decimal=self.decimal,
            flags=as_flags(self.strip),
            across=across,
        )
        stated = self.lines is not None or isinstance(path, pd.DataFrame | pd.Series)
        return replace(keep_rows(block, self.where or {}), extent_given=stated)


def _as_marks(missing: object) -> list[str | float] | None:
    if missing is None:
        return None
    marks: list[Any] = list(missing) if isinstance(missing, list | tuple | set) else [missing]
    if not all(isinstance(mark, str | Real) for mark in marks):
        raise ValueError(f"missing must be a text, a number or a list of them, not {missing!r}.")
    return marks


def _as_lines(lines: object) -> tuple[int, int] | None:
    if lines is None:
        return None
    if not isinstance(lines, list | tuple) or len(lines) != 2:
        raise ValueError(f"lines must be a first and a last line, such as (3, 150), not {lines!r}.")
    first = as_count(lines[0], "The first of lines", 1)
    return first, as_count(lines[1], "The last of lines", first)
