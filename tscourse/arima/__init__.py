"""Fitting ARMA and ARIMA models by maximum likelihood, and choosing orders (chapters 6 and 10).

``fit`` checks a ``specification``, differences the series into a ``sample``, lets ``search`` find
the coefficients, and reports the ``likelihood`` there in a ``result``. The search moves in the
coordinates of ``transforms``, from ``starts``, and minimises ``objective``, which is quick because
of ``deviance`` and ``long_period``. Any regressors join the sample through ``regression``.
"""

from tscourse.arima.fit import fit_arima
from tscourse.arima.result import ARIMAFit
from tscourse.arima.selection import OrderSelection, select_order

__all__ = ["ARIMAFit", "OrderSelection", "fit_arima", "select_order"]
