"""Regression on time series: least squares, regressors made from dates, and breaks (chapter 15).

Regression with ARIMA errors is in ``tscourse.arima``.
"""

from tscourse.regression.breaks import BreakTest, break_test
from tscourse.regression.fit import fit_regression
from tscourse.regression.result import RegressionFit
from tscourse.regression.seasons import calendar_terms, fourier_terms
from tscourse.regression.terms import lagged_terms, pulse_term, step_term

__all__ = [
    "BreakTest",
    "RegressionFit",
    "break_test",
    "calendar_terms",
    "fit_regression",
    "fourier_terms",
    "lagged_terms",
    "pulse_term",
    "step_term",
]
