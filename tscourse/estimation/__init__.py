"""Fitting AR, ARMA and ARIMA models, and choosing their orders (chapters 6 and 10)."""

from tscourse.estimation.arima import fit_arima
from tscourse.estimation.arima_fit import ARIMAFit
from tscourse.estimation.autoregression import ARFit, fit_ar
from tscourse.estimation.selection import OrderSelection, select_order

__all__ = ["ARFit", "ARIMAFit", "OrderSelection", "fit_ar", "fit_arima", "select_order"]
