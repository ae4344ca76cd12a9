"""A fitted stochastic-volatility model: its estimates, its volatility and its forecasts."""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.polynomial.hermite_e import hermegauss
from numpy.typing import ArrayLike
from scipy.signal import lfilter

from tscourse._core.dates import dates_after, index_of, like
from tscourse._core.input import FloatArray, as_count
from tscourse.results.display import Summary
from tscourse.results.fit import estimate_rows
from tscourse.results.forecast import Forecast
from tscourse.volatility.distributions import Normal
from tscourse.volatility.fit import VolatilityFit
from tscourse.volatility.forecast import MAX_STEPS, VolatilityForecast, from_variances
from tscourse.volatility.mixture import mixture_quantiles
from tscourse.volatility.returns import as_returns, own_copy
from tscourse.volatility.sv.exact import GridEstimates, grid_filter
from tscourse.volatility.sv.kalman import StateEstimates, kalman_filter
from tscourse.volatility.sv.log_squares import NOISE_MEAN, log_squares
from tscourse.volatility.sv.model import SV


@dataclass(frozen=True, eq=False, repr=False)
class SVFit(VolatilityFit):
    """The :class:`Fit` that :func:`fit_sv` returns. Everything is in the units of the data.

    Attributes
    ----------
    model : SV
        The fitted model, whose parameters are also attributes of the fit.
    coefficients : pandas.Series
        The estimates, by name.
    robust_se : pandas.Series
        Their sandwich standard errors, which are NaN where ``notes`` says that a parameter is at a
        limit or is not determined.
    se : pandas.Series
        For the exact method, the standard errors from the Hessian. For the quasi-likelihood, whose
        Hessian alone is no guide, the same as ``robust_se``.
    method : {"quasi", "exact"}
        Which likelihood was maximised, and so which filter gives the volatility.
    quasi_loglik : float
        The Gaussian log-likelihood of ``log_squares``. It is not a likelihood of the returns, so
        unlike ``loglik`` it cannot be compared with that of a GARCH fit.
    threshold : float
        The size below which a shock counts as small.
    noise_variance : float
        The variance of the noise in ``log_squares``.
    converged : bool
        Whether the search ended at a local maximum.
    on_boundary : bool
        Whether a constraint binds there.
    notes : tuple of str
        Reasons for caution, which are displayed with the fit.

    Notes
    -----
    With the method ``"quasi"``, volatilities and forecasts treat the log variance as normal, with
    the mean and the mean squared error that the Kalman filter gives it. That approximation reacts
    too little to large returns; ``exact`` has the same quantities without it.

    Examples
    --------
    >>> import tscourse as ts
    >>> fit = ts.fit_sv(ts.SV(phi=0.95, sigma2=0.1).simulate(3000, rng=1))
    >>> bool(abs(fit.phi - 0.95) < 2 * fit.robust_se["phi"])
    True
    >>> fit.smoothed_volatility.shape, fit.forecast(2).variance.shape
    ((3000,), (2,))
    """

    model: SV
    coefficients: pd.Series
    robust_se: pd.Series
    quasi_loglik: float
    threshold: float
    noise_variance: float
    converged: bool
    on_boundary: bool
    notes: tuple[str, ...]
    _x: Any
    se: pd.Series
    method: str

    @property
    def phi(self) -> float:
        """The estimated persistence of the log variance."""
        return self.model.phi

    @property
    def sigma2(self) -> float:
        """The estimated variance of the noise that drives the log variance."""
        return self.model.sigma2

    @property
    def scale(self) -> float:
        """The estimated median volatility."""
        return self.model.scale

    @property
    def mean(self) -> float:
        """The sample mean."""
        return self.model.mean

    @property
    def log_squares(self) -> Any:
        """The log squared shocks that the filter saw, with the small ones replaced."""
        return like(self._x, log_squares(np.asarray(self.residuals), self.threshold))

    @cached_property
    def exact(self) -> GridEstimates:
        """The exact filter and smoother, at the fitted parameters; see :func:`grid_filter`."""
        return grid_filter(self._x, self.model)

    @property
    def loglik(self) -> float:
        """The exact log-likelihood of the returns. Only the method ``"exact"`` maximises it."""
        return self.exact.loglik

    @property
    def log_variance(self) -> StateEstimates | GridEstimates:
        """The filter's and smoother's estimates of each log conditional variance."""
        return self.exact if self.method == "exact" else self._linear

    @property
    def volatility(self) -> Any:
        """The standard deviation of each return, given the returns before it."""
        if self.method == "exact":
            return self.exact.volatility
        return np.exp(self._linear.predicted / 2 + self._linear.predicted_variance / 4)

    @property
    def smoothed_volatility(self) -> Any:
        """The root of the expected variance on each date, given all the returns, later ones too."""
        if self.method == "exact":
            return self.exact.smoothed_volatility
        return np.exp(self._linear.smoothed / 2 + self._linear.smoothed_variance / 4)

    @property
    def _parameter_count(self) -> int:
        return len(self.coefficients) + 1  # and the mean

    def one_step(self, x: ArrayLike | None = None) -> VolatilityForecast:
        """Forecast each return from those before it, at the fitted parameters.

        Parameters
        ----------
        x : array_like, optional
            By default the fitted series. To try the model on later data, pass the fitted series
            followed by those data.

        Returns
        -------
        VolatilityForecast
            A forecast for each date of ``x``.
        """
        if x is not None:
            return self.apply(x).one_step()
        if self.method == "exact":
            return replace(self.exact.one_step(), notes=self.notes)
        states = self._linear
        centre, spread = np.asarray(states.predicted), np.asarray(states.predicted_variance)
        return self._lognormal_forecast(index_of(self._x), centre, spread)

    def forecast(self, steps: int) -> VolatilityForecast:
        """Forecast the returns that follow the data.

        Parameters
        ----------
        steps : int
            How many to forecast, up to 10,000.

        Returns
        -------
        VolatilityForecast
            The forecasts, with the notes of this fit.
        """
        if self.method == "exact":
            return replace(self.exact.forecast(steps), notes=self.notes)
        steps = as_count(steps, "steps", 1, MAX_STEPS)
        states, level = self._linear, 2 * np.log(self.scale)
        last, error = np.asarray(states.filtered)[-1], np.asarray(states.filtered_variance)[-1]
        decay = self.phi ** np.arange(1, steps + 1)
        centre = level + decay * (last - level)
        spread = decay**2 * error + (1 - decay**2) * self.model._state_variance
        forecasts = self._lognormal_forecast(dates_after(self._x, steps), centre, spread)
        return replace(forecasts, _update=self._update)

    def apply(self, x: ArrayLike) -> Self:
        """Use the same parameters and method on other returns, with no refitting.

        Parameters
        ----------
        x : array_like
            Returns in the same units, such as the fitted ones with later values added.

        Returns
        -------
        SVFit
            A fit with these estimates, whose likelihoods, volatility and forecasts are those of
            ``x``.
        """
        fit = replace(self, _x=own_copy(x, as_returns(x, 1, allow_constant=True)))
        return replace(fit, quasi_loglik=fit._linear.loglik)

    @cached_property
    def _linear(self) -> StateEstimates:
        y, level = self.log_squares - NOISE_MEAN, 2 * np.log(self.scale)
        return kalman_filter(y, self.phi, self.sigma2, self.noise_variance, level)

    def _lognormal_forecast(
        self, dates: pd.Index | None, centre: FloatArray, spread: FloatArray
    ) -> VolatilityForecast:
        quantiles = partial(_lognormal_quantiles, centre, spread)
        forecasts = from_variances(dates, self.mean, np.exp(centre + spread / 2), quantiles)
        return replace(forecasts, notes=self.notes)

    def _update(self, new: FloatArray, steps: int) -> VolatilityForecast:
        later = as_returns(new, 1, "new", allow_constant=True)
        return self.apply(np.append(self._x, later)).forecast(steps)

    def _simulate(
        self, forecast: Forecast, shocks: FloatArray, rng: np.random.Generator
    ) -> FloatArray:
        """Residuals mix the model's two noises, so draw both afresh from their normal laws."""
        paths, level = len(shocks), 2 * np.log(self.scale)
        noise = np.sqrt(self.sigma2) * rng.standard_normal(shocks.shape)
        if self.method == "exact":
            last = rng.choice(self.exact.grid, paths, p=self.exact.probabilities[-1])
        else:
            spread = np.sqrt(np.asarray(self._linear.filtered_variance)[-1])
            last = rng.normal(np.asarray(self._linear.filtered)[-1], spread, paths)
        noise[:, 0] += self.phi * (last - level)
        states = lfilter([1.0], [1.0, -self.phi], noise)
        return self.mean + self.scale * np.exp(states / 2) * rng.standard_normal(shocks.shape)

    def _summary(self) -> Summary:
        title = f"Stochastic volatility, fitted to {self.nobs} returns"
        if self.method == "exact":
            totals = f"Exact log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}."
            rows = estimate_rows(self.coefficients, self.se, self.robust_se)
            header = ["", "estimate", "s.e.", "robust s.e."]
            return Summary(title, rows, header, [totals, *self.notes])
        total = f"Quasi-log-likelihood of the log squares {self.quasi_loglik:.2f}."
        rows = estimate_rows(self.coefficients, self.robust_se)
        return Summary(title, rows, ["", "estimate", "robust s.e."], [total, *self.notes])


def _lognormal_quantiles(centre: FloatArray, spread: FloatArray, probability: float) -> FloatArray:
    """Quantiles of exp(L / 2) Z for normal L of mean ``centre`` and variance ``spread``."""
    nodes, weights = hermegauss(80)
    distinct, position = np.unique(spread.round(9), return_inverse=True)
    volatility = np.exp(np.sqrt(distinct)[:, None] * nodes / 2)
    quantiles = mixture_quantiles(volatility, weights / weights.sum(), Normal(), probability)
    return np.exp(centre / 2) * quantiles[position]
