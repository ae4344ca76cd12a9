"""Critical values and p-values of the tests for cointegration.

``engle_granger.csv`` holds MacKinnon's surfaces, which `tscourse.unit_roots.null_laws` describes
and cites. ``johansen.csv`` is written by ``tools/simulate_johansen_tables.py``.
"""

import csv
from functools import cache
from pathlib import Path

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import ndtr, ndtri

from tscourse._core.input import FloatArray
from tscourse.unit_roots.null_laws import LEVELS, Tail


def residual_tail(tau: float, trend: str, series: int, rows: int) -> Tail:
    """The large-sample lower tail of the Engle-Granger statistic, and its critical values."""
    table, law = _table("engle_granger.csv")[1], (trend, str(series))
    lowest, join, highest = table[*law, "range"][:3]
    inside = float(np.clip(tau, lowest, highest))
    pvalue = float(ndtr(polyval(inside, table[*law, "below" if tau <= join else "above"])))
    critical = {level: float(polyval(1 / rows, table[*law, str(level)])) for level in LEVELS}
    return Tail(pvalue, ">" if tau > inside else "<" if tau < inside else "", critical)


def fewest_rows(trends: int) -> int:
    """The smallest sample for which Johansen's laws are tabulated."""
    return 2 * trends + 10


def inflation(statistic: str, trend: str, trends: int, rows: int, spent: float) -> float:
    """How many times its limit the statistic is, when ``spent`` of the rows go on other terms."""
    left = rows - spent
    factor = _table("johansen.csv")[1][statistic, trend, str(trends)][:3]
    return rows / left * float(polyval(1 / left, [1, *factor]))


def rank_tail(value: float, statistic: str, trend: str, trends: int, scale: float = 1.0) -> Tail:
    """The upper tail of ``scale`` times the limit of the "trace" or "max" statistic."""
    header, table = _table("johansen.csv")
    probabilities = [float(p) for p in header[3:]]
    quantiles = scale * table[statistic, trend, str(trends)][3:]
    critical = {level: float(quantiles[probabilities.index(level)]) for level in LEVELS}
    if value > quantiles[0]:
        return Tail(probabilities[0], "<", critical)
    if value < quantiles[-1]:
        return Tail(probabilities[-1], ">", critical)
    # As for chi-squared, the normal score of the p-value is nearly a line in the cube root.
    score = np.interp(-np.cbrt(value), -np.cbrt(quantiles), ndtri(probabilities))
    return Tail(float(ndtr(score)), "", critical)


@cache
def _table(name: str) -> tuple[list[str], dict[tuple[str, ...], FloatArray]]:
    """The headings of a file's numbers, and its rows under their first three fields."""
    header, *rows = csv.reader(Path(__file__).with_name(name).read_text("utf-8").splitlines())
    return header[3:], {tuple(row[:3]): np.array(row[3:], dtype=float) for row in rows}
