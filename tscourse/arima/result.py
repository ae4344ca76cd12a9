"""The result of a maximum-likelihood fit."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.dates import like
from tscourse._core.input import FloatArray, as_count
from tscourse._core.regressors import Regressors, RegressorsLike, same_columns
from tscourse.arima.likelihood import Profile, profile_likelihood
from tscourse.arima.regression import Regression
from tscourse.arima.sample import Sample, difference
from tscourse.arima.specification import Specification
from tscourse.arma.forecast import MAX_STEPS, Observed, make_forecast, observe
from tscourse.arma.model import ARMA
from tscourse.arma.predictor import Predictor
from tscourse.results.display import Summary, number
from tscourse.results.fit import LikelihoodFit
from tscourse.results.forecast import Forecast


@dataclass(frozen=True, eq=False, repr=False)
class ARIMAFit(LikelihoodFit):
    """A model fitted by :func:`fit_arima`.

    Attributes
    ----------
    order : tuple
        (p, d, q).
    seasonal : tuple
        (P, D, Q, s), or None.
    phi : ndarray
        The AR coefficients.
    theta : ndarray
        The MA coefficients, which have plus signs.
    seasonal_phi : ndarray
        The seasonal AR coefficients.
    seasonal_theta : ndarray
        The seasonal MA coefficients, which have plus signs too.
    mean : float
        The mean of the series after any differencing; 0 if it was differenced and has no drift.
        With regressors, it is the mean of what they leave: the intercept.
    drift : float
        The average change in the series per time step; 0 unless it was fitted.
    sigma2 : float
        The maximum-likelihood noise variance.
    loglik : float
        The maximised log-likelihood.
    nobs : int
        The number of terms in the likelihood: observed values, less those lost to differencing.
    model : ARMA
        The model for the differenced series, with its seasonal factors multiplied out. With
        regressors, it is the model for what they leave. To forecast other data use ``apply``,
        which undoes the differencing and adds the regressors' effect.
    residuals : Series or ndarray
        The one-step errors, each rescaled to have variance ``sigma2``, as in R. The start-up
        values that differencing uses are left out, and gaps are NaN. Near the start and after a
        gap they are therefore smaller than the data less ``fitted``.
    converged : bool
        Whether the optimiser reached a maximum.
    notes : tuple of str
        Cautions: no convergence, a root near the unit circle, roots that nearly cancel.

    See Also
    --------
    Fit : What every fit offers.

    Examples
    --------
    >>> import tscourse as ts
    >>> fit = ts.fit_arima(ts.datasets.load("presidents"), order=(1, 0, 0))
    >>> fit.coefficients.round(2).to_dict(), fit.se.round(2).to_dict()
    ({'phi1': 0.82, 'mean': 56.15}, {'phi1': 0.06, 'mean': 4.64})
    >>> fit.nobs, round(fit.loglik, 3), round(fit.aic, 2)
    (114, -416.892, 839.78)
    """

    order: tuple[int, int, int]
    seasonal: tuple[int, int, int, int] | None
    phi: FloatArray
    theta: FloatArray
    seasonal_phi: FloatArray
    seasonal_theta: FloatArray
    mean: float
    drift: float
    sigma2: float
    loglik: float
    nobs: int
    model: ARMA
    residuals: Any
    converged: bool
    notes: tuple[str, ...]
    _specification: Specification = field(kw_only=True)
    _beta: FloatArray = field(kw_only=True)  # a coefficient for each column of the design matrix
    _covariance: FloatArray = field(kw_only=True)
    _series: Observed = field(kw_only=True)
    _regression: Regression | None = field(default=None, kw_only=True)
    _applied: bool = field(default=False, kw_only=True)

    @property
    def coefficients(self) -> pd.Series:
        """Every estimate but ``sigma2``, by name (``phi1``, ``theta1``, ``mean`` and so on)."""
        parts = [self.phi, self.theta, self.seasonal_phi, self.seasonal_theta, self._beta]
        return pd.Series(np.concatenate(parts), self._specification.names, name="estimate")

    @property
    def se(self) -> pd.Series:
        """The standard errors of ``coefficients``, from the observed information; 0 if fixed."""
        return pd.Series(np.sqrt(self._covariance.diagonal()), self._specification.names, name="se")

    @property
    def covariance(self) -> pd.DataFrame:
        """The estimated covariance matrix of ``coefficients``."""
        names = self._specification.names
        return pd.DataFrame(self._covariance, index=names, columns=names, copy=True)

    @property
    def fitted(self) -> Any:
        """The forecast of each value from those before it, on the scale of the data.

        A missing value has one too. It is NaN for the start-up values that differencing uses.
        """
        errors = self._errors
        fitted = errors.label(self._predictor.one_step(errors.filled))
        return fitted + self._regression.effect if self._regression else fitted

    def forecast(self, steps: int, regressors: RegressorsLike | None = None) -> Forecast:
        """Forecast the values that follow the data, with any differencing undone.

        Parameters
        ----------
        steps : int
            How many values to forecast, at most 50,000.
        regressors : DataFrame, Series, dict or array_like, optional
            The future values of the fit's regressors: a table that includes the dates to be
            forecast. Without dates, give ``steps`` rows, alone or after one for each value of the
            series. The intervals take them as certain.

        Returns
        -------
        Forecast
            The forecasts, with the notes of this fit.
        """
        effect = None
        if future := same_columns(regressors, self._regressors):
            rows = future.after(self._series.data, as_count(steps, "steps", 1, MAX_STEPS))
            effect = rows @ self._beta[-len(future.names) :]
        return make_forecast(self._predictor, self._errors, steps, self.notes, effect)

    def apply(self, x: ArrayLike, regressors: RegressorsLike | None = None) -> Self:
        """Use the same coefficients and ``sigma2`` on other data, with no refitting.

        Parameters
        ----------
        x : array_like
            A series that is not yet differenced, with NaN for any missing values.
        regressors : DataFrame, Series, dict or array_like, optional
            The values of the fit's regressors at the times of ``x``.

        Returns
        -------
        ARIMAFit
            A fit with these estimates, standard errors and notes. Its residuals, fitted values,
            forecasts, ``nobs`` and ``loglik`` are those of ``x``.

        Examples
        --------
        >>> import tscourse as ts
        >>> nile = ts.datasets.load("nile")
        >>> fit = ts.fit_arima(nile.iloc[:80], (0, 1, 1))
        >>> fit.apply(nile).forecast(1).mean.round().tolist()
        [797.0]
        """
        wanted, model = self._specification, self.model
        series = observe(x, wanted.delta, min_length=len(wanted.delta))
        constant, beta = np.split(self._beta, [1 if wanted.constant else 0])
        given = same_columns(regressors, self._regressors)
        regression = Regression.of(series, given, beta) if given else None
        errors = (regression.errors if regression else series).filled
        sample = difference(errors, wanted.design(len(errors.values)), constant)
        # Measure in units of the noise, whatever the size of x.
        sigma = math.sqrt(self.sigma2)
        sample = replace(sample, w=sample.w * (sample.unit / sigma), unit=sigma)
        profile = profile_likelihood(sample, model.phi, model.theta, sigma2=1.0)
        return replace(
            self,
            loglik=float(profile.loglik - sample.n * math.log(sigma)),
            nobs=sample.n,
            residuals=label_residuals(series, sample, profile),
            _series=series,
            _regression=regression,
            _applied=True,
        )

    @property
    def _regressors(self) -> Regressors | None:
        """The regressors, with a row for each value of the series."""
        return self._regression.regressors if self._regression else None

    @property
    def _errors(self) -> Observed:
        """What follows the ARIMA model: the series, less the effect of any regressors."""
        return self._regression.errors if self._regression else self._series

    @property
    def _predictor(self) -> Predictor:
        m = self.model
        return Predictor(m.phi, m.theta, m.sigma2, m.mean, self._specification.delta)

    @property
    def _estimated(self) -> list[str]:
        """The names of the coefficients that are not fixed."""
        return [n for n in self._specification.names if n not in self._specification.fixed]

    @property
    def _parameter_count(self) -> int:
        return len(self._estimated) + 1

    def _name(self) -> str:
        (p, d, q), wanted = self.order, self._specification
        season = "({},{},{})[{}]".format(*self.seasonal) if self.seasonal else ""
        name = f"ARIMA({p},{d},{q}){season}" if d or season else f"ARMA({p},{q})"
        if wanted.columns:
            return f"Regression with {name} errors" + " and drift" * wanted.drift
        if len(wanted.delta) == 1 and not wanted.mean:
            return f"{name} with zero mean"
        return name + " with drift" * wanted.drift

    def _summary(self) -> Summary:
        rows = [
            (
                str(name),
                number(value, 6 if name == "mean" else 4),
                number(se, 3) if name in self._estimated else "fixed",
            )
            for (name, value), se in zip(self.coefficients.items(), self.se, strict=True)
        ]
        rows.append(("sigma2", number(self.sigma2), ""))
        scores = (
            f"Log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}, AICc {self.aicc:.2f}, "
            f"BIC {self.bic:.2f}."
        )
        data = f"{self.nobs} {'differences' if len(self._specification.delta) > 1 else 'values'}"
        how = f"fitted to {data} by maximum likelihood"
        if self._applied:
            how = f"fitted by maximum likelihood, applied to {data}"
        return Summary(f"{self._name()} {how}", rows, ("", "estimate", "se"), [scores, *self.notes])


def label_residuals(series: Observed, sample: Sample, profile: Profile) -> Any:
    """The residuals in the data's units and on its dates, with NaN in the rows that gaps use up."""
    residuals = profile.residuals * sample.unit
    residuals[sample.gaps.rows] = np.nan
    return like(series.data, residuals, start=series.start + len(sample.gaps.delta) - 1)
