"""What every fitted model offers."""

import math
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.input import FloatArray
from tscourse.results.display import Result, number
from tscourse.results.forecast import Forecast


class Fit(Result):
    """A model fitted to a series. Code that uses only these members works with any model.

    A fit that maximised a likelihood has ``loglik``, ``aic`` and ``bic`` as well.

    Attributes
    ----------
    coefficients : Series
        The estimates, by name.
    se : Series
        Their standard errors, by name.
    nobs : int
        The number of observations that the estimates rest on.
    fitted : Series or ndarray
        The forecast of each value from those before it, on the scale of the data and of the same
        length. It is NaN at the start, while the model has too little past to forecast from.
    residuals : Series or ndarray
        The one-step errors. Each model says how it scales them.
    notes : tuple of str
        Reasons for caution, which are displayed with the fit and with its forecasts.

    See Also
    --------
    fit_ar, fit_arima, fit_garch, fit_sv : The functions that return one.

    Examples
    --------
    >>> import tscourse as ts
    >>> fit = ts.fit_ar(ts.datasets.load("lake-huron"), 2)
    >>> fit.forecast(2).mean.round(2).tolist()
    [579.78, 579.56]
    """

    # A subclass supplies each of these as a field or as a property.
    if TYPE_CHECKING:

        @property
        def coefficients(self) -> pd.Series: ...
        @property
        def se(self) -> pd.Series: ...
        @property
        def nobs(self) -> int: ...
        @property
        def fitted(self) -> Any: ...
        @property
        def residuals(self) -> Any: ...
        @property
        def notes(self) -> tuple[str, ...]: ...

    def forecast(self, steps: int) -> Forecast:
        """Forecast the values that follow the data.

        Parameters
        ----------
        steps : int
            How many values to forecast.

        Returns
        -------
        Forecast
            The forecasts, with the notes of this fit.
        """
        raise NotImplementedError

    def apply(self, x: ArrayLike) -> Self:
        """Use the same parameters on other data, with no refitting.

        Parameters
        ----------
        x : array_like
            A series of the kind that was fitted, such as the same one with later values added.

        Returns
        -------
        Fit
            A fit with these estimates, whose residuals and forecasts are those of ``x``.
        """
        raise NotImplementedError

    @property
    def _shocks(self) -> Any:
        """Estimates of the iid noise that drives the model, on any scale."""
        return self.residuals

    def _simulate(
        self, forecast: Forecast, shocks: FloatArray, rng: np.random.Generator
    ) -> FloatArray:
        """Paths of what this fit's ``forecast`` is for. ``rng`` is for any hidden noise."""
        return forecast._simulate(shocks)


class LikelihoodFit(Fit):
    """A fit with a log-likelihood. A subclass supplies ``loglik`` and ``_parameter_count``."""

    if TYPE_CHECKING:

        @property
        def loglik(self) -> float: ...
        @property
        def _parameter_count(self) -> int: ...

    @property
    def aic(self) -> float:
        """Akaike's information criterion, -2 log L + 2k, for k estimated parameters."""
        return -2 * self.loglik + 2 * self._parameter_count

    @property
    def aicc(self) -> float:
        """AIC + 2k(k + 1) / (n - k - 1), the small-sample correction, with n = ``nobs``."""
        return corrected_aic(self.loglik, self._parameter_count, self.nobs)

    @property
    def bic(self) -> float:
        """The Bayesian information criterion, -2 log L + k log n."""
        return -2 * self.loglik + self._parameter_count * math.log(self.nobs)


def corrected_aic(loglik: float, k: int, n: int) -> float:
    """AICc for k parameters and n observations; infinite if n is too small for it."""
    spare = n - k - 1
    return -2 * loglik + 2 * k + 2 * k * (k + 1) / spare if spare > 0 else math.inf


def estimate_rows(coefficients: pd.Series, *errors: pd.Series) -> list[list[str]]:
    """A row of text for each parameter: its name, its estimate and its standard errors."""
    return [
        [name, number(coefficients[name])]
        + ["none" if np.isnan(se[name]) else number(se[name], 3) for se in errors]
        for name in coefficients.index
    ]
