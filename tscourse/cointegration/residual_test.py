"""The Engle-Granger test: regress one series on the others, and test the residuals."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tscourse._core.collinearity import rounding_error
from tscourse._core.frames import Frame, FrameLike, as_frame, first_collinear
from tscourse._core.input import FloatArray, as_option
from tscourse._core.least_squares import LeastSquares
from tscourse.cointegration.design import CASES, check_sizes
from tscourse.cointegration.null_laws import residual_tail
from tscourse.results.display import number
from tscourse.unit_roots.dickey_fuller import adf
from tscourse.unit_roots.null_laws import Tail
from tscourse.unit_roots.regression import Regression, Scaled
from tscourse.unit_roots.result import UnitRootTest

MAX_SERIES = 6
FEWEST_ROWS = 20


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EngleGrangerTest(UnitRootTest):
    """The outcome of `engle_granger`. It is a :class:`UnitRootTest`, with the regression.

    Attributes
    ----------
    coefficients : Series
        Of the regression of the first series on the deterministic terms and the others. They
        have no standard errors, since the usual ones are not valid.
    residuals : Series
        The residuals of that regression, which estimate the equilibrium error.

    Examples
    --------
    >>> import numpy as np, tscourse as ts
    >>> test = ts.engle_granger(np.log(ts.datasets.load_table("pepper")))
    >>> round(float(test.coefficients["white"]), 2), len(test.residuals)
    (0.91, 271)
    """

    coefficients: pd.Series
    residuals: pd.Series

    def _details(self) -> list[tuple[str, str]]:
        terms = ", ".join(f"{name} {number(value)}" for name, value in self.coefficients.items())
        return [("coefficients", terms), *super()._details()]


def engle_granger(
    frame: FrameLike,
    trend: str = "c",
    lags: int | None = None,
    *,
    criterion: str = "bic",
    max_lags: int | None = None,
) -> EngleGrangerTest:
    """Test that I(1) series are not cointegrated, from a regression of the first on the others.

    The statistic is that of `adf` on the residuals, with no deterministic terms. Least squares
    makes the residuals look stationary, so it has a law of its own for each number of series.

    Parameters
    ----------
    frame : DataFrame, dict or array_like
        From 2 to 6 series in levels, with at least 20 rows and no gaps. The first is the response.
    trend : {"c", "ct"}
        Whether the regression has a constant, or a constant and a trend in t = 1, 2, .... The law
        for "c" assumes no drift, and with one it rejects slightly too often.
    lags : int, optional
        As in :func:`adf`.
    criterion : {"bic", "aic"}
        As in :func:`adf`.
    max_lags : int, optional
        As in :func:`adf`.

    Returns
    -------
    EngleGrangerTest
        The statistic, its p-value and critical values, and the regression.

    See Also
    --------
    johansen : Treats the series alike, and counts their relations.

    Notes
    -----
    The p-value is MacKinnon's (1994) large-sample approximation, and the critical values are his
    (2010) for this sample size. The result cautions if the verdict changes when another series is
    the response, or if a series seems stationary by itself.

    References
    ----------
    Engle, R. F. and Granger, C. W. J. (1987). Co-integration and error correction: representation,
    estimation, and testing. *Econometrica* 55, 251-276.

    Examples
    --------
    >>> import numpy as np, tscourse as ts
    >>> test = ts.engle_granger(np.log(ts.datasets.load_table("pepper")), lags=1)
    >>> round(test.statistic, 2), round(test.critical_values[0.05], 2), test.rejects
    (-3.64, -3.36, True)
    """
    trend = as_option(trend, "For this test, trend", ("c", "ct"))
    data = as_frame(frame, min_rows=FEWEST_ROWS, max_columns=MAX_SERIES)
    check_sizes(data)
    (n, k), terms = data.values.shape, CASES[trend][0]
    columns = np.hstack([np.vander(np.arange(1.0, n + 1), len(terms), True), data.values])
    _refuse_line(data, columns, len(terms))

    def test(j: int, **choice: Any) -> tuple[FloatArray, FloatArray, Regression, Tail]:
        y, others = data.values[:, j], np.delete(columns, len(terms) + j, axis=1)
        coefficients = LeastSquares.fit([*others.T, y]).coefficients
        residuals = y - others @ coefficients
        fit = Regression.fit(Scaled.of(residuals, "n"), **choice)
        return coefficients, residuals, fit, residual_tail(fit.tau, trend, k, fit.rows)

    def rejects(fit: Regression, tail: Tail) -> bool:
        return fit.tau < tail.critical_values[0.05]

    coefficients, residuals, fit, tail = test(0, lags=lags, criterion=criterion, max_lags=max_lags)
    notes = [
        f"With {data.names[j]!r} as the response, the verdict at 5% is the opposite."
        for j in range(1, k)
        if rejects(*test(j, lags=fit.lags)[2:]) != rejects(fit, tail)
    ]
    if rejects(fit, tail):
        notes += _stationary_series(data, trend, fit.lags)
    return EngleGrangerTest(
        f"Engle-Granger test, with {data.names[0]} as the response",
        "the series are not cointegrated",
        "some combination of them is stationary" + " about a straight line" * (trend == "ct"),
        fit.tau, trend=trend, lags=fit.lags, nobs=fit.rows, **vars(tail), notes=tuple(notes),
        coefficients=pd.Series(coefficients, [*terms, *data.columns[1:]]),
        residuals=pd.Series(residuals, data.times, name="residuals"),
    )  # fmt: skip


def _refuse_line(data: Frame, columns: FloatArray, terms: int) -> None:
    errors = np.r_[[1e-12] * terms, rounding_error(data.values)]
    if found := first_collinear(LeastSquares.fit(columns.T), errors):
        raise ValueError(
            f"The series {data.names[found[0] - terms]!r} is an exact function of time and the "
            "other series, so it has no random part of its own; leave it out."
        )


def _stationary_series(data: Frame, trend: str, lags: int) -> list[str]:
    notes = []
    for name, x in zip(data.names, data.values.T, strict=True):
        try:
            if adf(x, trend, lags).rejects:
                notes.append(
                    f"By the ADF test, {name!r} may be stationary by itself. If so, a rejection "
                    "does not show that the series are related."
                )
        except ValueError:  # too many lags for that test, or a series with no noise
            continue
    return notes
