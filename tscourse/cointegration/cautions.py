"""Warn when the data do not suit the deterministic terms, or are too few for the tables."""

from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from tscourse._core.input import FloatArray
from tscourse._core.least_squares import LeastSquares
from tscourse.cointegration.design import Design


def drift_pvalue(x: FloatArray, design: Design, term: str) -> float:
    """Test for a "constant" or a "trend" in a VAR of the differences, by its likelihood ratio."""
    k, j = x.shape[1], ("constant", "trend").index(term)
    columns = replace(design, trend=("c", "ct")[j]).columns(x)
    tested = columns.pop(j)
    fit = LeastSquares.fit([*columns[: -2 * k], tested, *columns[-k:]])
    # With the term last among the regressors, its row of the factor is what it alone explains.
    without = LeastSquares.fit(fit.r[-k - 1 :, -k:].T).r.diagonal()
    with np.errstate(divide="ignore"):  # an exact drift leaves nothing unexplained
        ratio = 2 * np.log(without / fit.r.diagonal()[-k:]).sum()
    return float(chdtrc(k, max(ratio, 0.0) * (fit.rows - len(fit.r) + 1.5 * k)))


def missing_drift(x: FloatArray, design: Design) -> list[str]:
    """A caution if the series drift and the model does not let them."""
    if design.trend in ("n", "rc") and drift_pvalue(x, design, "constant") < 0.05:
        return [
            f'The series seem to drift, and trend="{design.trend}" allows no drift, which can then '
            'pass for a relation. Compare trend="c".'
        ]
    return []


def assumed_drift(x: FloatArray, design: Design) -> list[str]:
    """A caution if the null law needs a drift, or a bend, that the series do not show."""
    needs = {"c": ("constant", "drift", "rc"), "ct": ("trend", "follow parabolas", "rt")}
    if design.trend in needs:
        term, move, other = needs[design.trend]
        if drift_pvalue(x, design, term) > 0.05:
            return [
                f'The p-values for trend="{design.trend}" assume that the series {move}, and these '
                f'do not clearly do so. If not, the tests reject too often: use trend="{other}".'
            ]
    return []


def short_record(x: FloatArray, design: Design) -> list[str]:
    """A caution if the rows are few, counting those with persistent differences for less."""
    change, k = np.diff(x, axis=0), x.shape[1]
    change = change - change.mean(axis=0)
    variances = np.maximum(np.sum(change**2, axis=0), np.finfo(float).tiny)
    persistence = np.max(np.sum(change[1:] * change[:-1], axis=0) / variances, initial=0.0)
    rows = len(change) - design.lags
    if rows * (1 - persistence) >= max(100, 10 * (design.spent(k) + k)):
        return []
    return [
        f"With {rows} rows the p-values are rough, and too small if the differences are "
        "persistent. Check a close verdict by simulation."
    ]
