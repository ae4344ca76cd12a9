"""Read one sheet of an xlsx workbook as rows of cells."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import date, time
from typing import Any

from tscourse.reading.cells import Row, check_size, kind, same_name, tidy
from tscourse.reading.numbers import Stored

MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 5_000_000


class _Refused(ValueError):
    """Our own errors, as against the many that a damaged workbook raises inside openpyxl."""


def workbook_rows(data: bytes, sheet: str | int | None) -> list[Row]:
    """The rows of the chosen sheet, or of the only visible one that holds a table."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise _Refused(
                    "The file is a zip archive or an ods or Numbers spreadsheet, not an xlsx "
                    "workbook; unpack it, or save it as xlsx or CSV."
                )
            if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise _Refused(
                    f"The workbook unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB, which "
                    "is the limit; save the columns that you need as CSV."
                )
        with warnings.catch_warnings():
            # These are about styles and extensions, none of which is read here.
            warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
            return _chosen_rows(data, sheet)
    except _Refused as error:
        raise ValueError(str(error)) from None
    except Exception as error:
        raise ValueError(
            "The workbook is damaged or was cut short; download or save it again."
        ) from error


def _chosen_rows(data: bytes, sheet: str | int | None) -> list[Row]:
    from openpyxl import load_workbook  # slow to import, and most files are text

    with (
        closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as results,
        closing(load_workbook(io.BytesIO(data), read_only=True)) as formulas,
    ):
        names = [page.title for page in results.worksheets]
        if sheet is None:
            chosen = [page.title for page in results.worksheets if page.sheet_state == "visible"]
        else:
            chosen = [n for k, n in enumerate(names) if sheet == k or same_name(str(sheet), n)]
        if not chosen:
            raise _Refused(f"The workbook has no sheet {sheet!r}; sheet= can be any of {names}.")
        if len(chosen) > 1:
            chosen = [name for name in chosen if _has_table(formulas[name])] or chosen[:1]
        if len(chosen) > 1:
            raise _Refused(
                f"The workbook has figures on several sheets, {chosen}; choose one, as in "
                f"sheet={chosen[0]!r}."
            )
        written = list(_cells(formulas[chosen[0]]))
        if any(cell.data_type == "f" for row in written for cell in row):
            # A formula that was never calculated has no result, and must not pass for a gap.
            written = [
                [a if a.data_type == "f" and b.value is None and b.data_type == "n" else b
                 for a, b in zip(row, calculated, strict=True)]
                for row, calculated in zip(written, _cells(results[chosen[0]]), strict=True)
            ]  # fmt: skip
        return [Row(k, [_text(cell.value) for cell in row]) for k, row in enumerate(written, 1)]


def _cells(page: Any) -> Iterator[list[Any]]:
    page.reset_dimensions()  # the size that a sheet states is often wrong
    count = 0
    for line, row in enumerate(page.iter_rows(), 1):
        count += len(row)
        if count > MAX_CELLS:
            raise _Refused(
                f"The sheet has more than {MAX_CELLS:,} cells, which is the limit; save the "
                "columns that you need as CSV."
            )
        try:
            check_size(line, len(row))
        except ValueError as error:
            raise _Refused(str(error)) from None
        yield list(row)


def _has_table(page: Any) -> bool:
    """A sheet of notes may hold a date or a number or two, but hardly three rows of them."""
    rows = 0
    for row in _cells(page):
        rows += any(c.data_type == "f" or kind(_text(c.value)) == "number" for c in row)
        if rows == 3:
            return True
    return False


def _text(value: object) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    return "" if value is None else tidy(str(value))
