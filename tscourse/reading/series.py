"""From a file to a series."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Literal

import pandas as pd
from pandas.tseries.offsets import BaseOffset

from tscourse.reading.options import Options
from tscourse.reading.table import read_columns


def read_series(
    path: str | PathLike[str] | pd.DataFrame | pd.Series,
    column: str | int | None = None,
    *,
    dates: str | int | Sequence[str | int] | Literal[False] | None = None,
    date_order: str | None = None,
    century: int | None = None,
    spacing: str | BaseOffset | Literal[False] | None = None,
    duplicates: str | None = None,
    where: Mapping[str | int, object] | None = None,
    decimal: str | None = None,
    missing: str | float | Sequence[str | float] | None = None,
    lines: tuple[int, int] | None = None,
    sheet: str | int | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    date_format: str | None = None,
    timezone: str | None = None,
    across: bool | Sequence[str | int] = False,
    strip: str | Sequence[str] | Mapping[str, float] | None = None,
) -> pd.Series:
    r"""Read one series from a CSV, TSV, text or xlsx file as it was saved, or a DataFrame.

    Start with the path alone. Titles, footnotes, separators, encodings and the spelling of
    numbers and dates are worked out from the file. Where it can be read in two ways, the error
    names the argument that settles the matter.

    Parameters
    ----------
    path : str, path or DataFrame
        The file, which may be packed as gz, bz2 or zip: at most 20 MB unpacked, 500,000 rows and
        2,000 columns. A workbook may unpack to 100 MB and have 5,000,000 cells on a sheet. In a
        DataFrame or a Series, the index counts as a column unless it only numbers the rows.
    column : str or int, optional
        The column of values, by name or by position counting from 0.
    dates : str, int, list or False, optional
        The column of dates, or several with the largest unit first, as in ``["year", "month"]``.
        False ignores the dates and takes the rows in the file's order.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year in a date such as 01/02/2024.
    century : int, optional
        For years of two digits, the century of the earliest date, such as 1900.
    spacing : str or False, optional
        "yearly", "quarterly", "monthly", "weekly", "daily", "trading days", "hourly", or any
        pandas frequency, such as "15min". Each value goes in the period that holds its date.
        False keeps the dates as they are, however uneven, and adds none.
    duplicates : {"first", "last", "mean", "sum"}, optional
        What to make of several rows for one period. Missing values are passed over, except that
        a sum with a missing term is missing.
    where : dict, optional
        The rows to keep when the file holds several series, as in ``{"country": "Chile"}``.
    decimal : {".", ","}, optional
        The decimal mark, which decides what 1,234 means.
    missing : str, number or list, optional
        Marks for a missing value besides the usual ones (an empty cell, NA, #N/A, a dot, a dash
        and the like). An empty list says that a suspicious value such as -999 is real.
    lines : (int, int), optional
        The first and last lines of the table, header included, counting from 1 as editors do.
    sheet : str or int, optional
        The sheet of a workbook or the file in a zip, by name or by position counting from 0.
    separator : str, optional
        The character between cells; a space means any run of spaces and tabs.
    encoding : str, optional
        The code page of a file that is neither Unicode nor Western European, such as "cp1251".
    date_format : str, optional
        The spelling of the dates in the codes of ``datetime.strptime``, such as "%Y %j". Several
        columns are joined by spaces.
    timezone : str, optional
        The zone, such as "America/Chicago", whose clock the file's times follow, or to which
        those that state an offset are converted.
    across : bool or list, default False
        Whether the values run along each row and on to the next; or the columns in which they
        do. A row's year, month, week or day is shared equally among them.
    strip : str, list or dict, optional
        Flags or units to drop from either end of a number or a date, such as "*". A dict gives
        the power of ten that each stands for, as in ``{"K": 1e3, "M": 1e6}``.

    Returns
    -------
    pandas.Series
        Floats, oldest first, named after their column and indexed as :func:`datasets.load`
        indexes them. A month, quarter or year is labelled by its first day in the calendar.
        Trading days leave out weekends and holidays; any other date without a row gets NaN, and
        a warning. Undated values keep the file's count, or are numbered from 1. One column among
        several starts at its first value.

    Raises
    ------
    ValueError
        If the file is ambiguous, is too large, or has a cell that cannot be read.

    Warns
    -----
    UserWarning
        If dates are absent, if missing values end the series, if a value may be a code for a
        missing one, if decimal years are replaced by a count, or if ``dates=False`` leaves the
        newest value first.

    See Also
    --------
    read_frame : Reads several series at once.
    evenly_spaced : Fills the gaps in the dates of a Series.

    Notes
    -----
    Currency and per cent signs are dropped, so the text 5% is 5, though a workbook stores it as
    0.05. A number in brackets is negative. Times of day are kept only where a day has several
    values, and are converted to UTC if they state an offset. A table with a row for each year
    and a column for each month or quarter is read as one series, and so is a row below a header
    of dates.

    Examples
    --------
    >>> import tscourse as ts
    >>> import pathlib, tempfile
    >>> text = "Sales\n\nMonth;Units\nMar 2024;1.310,5\nFeb 2024;n/a\nJan 2024;987\nSource: tills"
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "sales.csv")
    ...     _ = file.write_text(text, encoding="utf-16")
    ...     sales = ts.read_series(file)
    >>> sales
    date
    2024-01-01     987.0
    2024-02-01       NaN
    2024-03-01    1310.5
    Freq: MS, Name: Units, dtype: float64
    """
    options = Options(
        dates, date_order, century, spacing, duplicates, where, decimal, missing, lines, sheet,
        separator, encoding, date_format, timezone, strip,
    )  # fmt: skip
    if not isinstance(across, bool | list | tuple | range):
        raise ValueError(f"across must be True, False or a list of columns, not {across!r}.")
    if across and column is not None:
        raise ValueError("across= reads several columns, and column= one; pass only one of them.")
    block = options.open(path, bool(across))
    table = read_columns(block, options, None if column is None else [column], across=across)
    return table.iloc[:, 0].rename(table.columns[0] or None)
