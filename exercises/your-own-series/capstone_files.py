"""Untidy files for students to read."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from _shared import Array

import tscourse as ts


def read_lines(lines: list[str], column: str, **options: Any) -> pd.Series:
    """Save the lines as a file, and read it."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "export.csv")
        file.write_text("\n".join(lines), encoding="utf-8")
        return ts.read_series(file, column, **options)


def continental(value: float, decimals: int) -> str:
    """A number as 1.234,5, with -999 for a missing one."""
    if np.isnan(value):
        return "-999"
    return f"{value:,.{decimals}f}".translate(str.maketrans(",.", ".,"))


def sales_export(sales: Array, last_year: int) -> list[str]:
    """Whole years of monthly sales, newest first, between a title and a footnote."""
    first = 12 * (last_year + 1) - len(sales)
    rows = [
        f"{month % 12 + 1:02}/{month // 12};{continental(value, 1)}"
        for month, value in enumerate(sales, start=first)
    ]
    return ["Monthly sales, tonnes", "", "Month;Sales", *rows[::-1], "", "-999: no return was made"]
