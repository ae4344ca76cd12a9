"""The result of a least-squares fit."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from tscourse._core.dates import dates_after, like
from tscourse._core.input import FloatArray, as_array, as_count, as_level
from tscourse._core.regressors import Regressors, RegressorsLike, same_columns
from tscourse.arma.forecast import MAX_STEPS
from tscourse.regression.design import Design
from tscourse.results.display import Summary, number
from tscourse.results.fit import Fit, estimate_rows
from tscourse.results.forecast import Forecast


@dataclass(frozen=True, eq=False, repr=False)
class RegressionFit(Fit):
    """A regression fitted by :func:`fit_regression`.

    Attributes
    ----------
    coefficients : Series
        The least-squares estimates, by name. ``mean`` is the intercept.
    covariance : DataFrame
        Their estimated covariance matrix, of the kind that was asked for.
    classical_se : Series
        The standard errors that would be right for white noise.
    sigma2 : float
        The residual sum of squares over its degrees of freedom.
    lags : int or None
        The last lag in the HAC estimate; None for classical errors.
    nobs : int
        The number of observed values.
    fitted : Series or ndarray
        The regression's value at each time.
    residuals : Series or ndarray
        The data less ``fitted``.
    notes : tuple of str
        Cautions: autocorrelated residuals, and standard errors that rest on little.

    See Also
    --------
    Fit : What every fit offers.

    Examples
    --------
    >>> import tscourse as ts
    >>> fit = ts.fit_regression([1, 3, 2, 5, 4], {"t": [1, 2, 3, 4, 5]}, errors="classical")
    >>> fit.interval().loc["t"].round(2).tolist()
    [-0.3, 1.9]
    >>> fit.forecast(1, regressors={"t": [6]}).mean.round(2)
    array([5.4])
    """

    coefficients: pd.Series
    covariance: pd.DataFrame
    classical_se: pd.Series
    sigma2: float
    lags: int | None
    nobs: int
    fitted: Any
    residuals: Any
    notes: tuple[str, ...]
    _regressors: Regressors | None = field(kw_only=True)
    _design: Design = field(kw_only=True)
    _standard: FloatArray = field(kw_only=True)  # the covariance matrix for the design's columns

    @property
    def se(self) -> pd.Series:
        """The standard errors of ``coefficients``, of the kind that was asked for."""
        return pd.Series(np.sqrt(np.diag(self.covariance)), self.coefficients.index, name="se")

    def interval(self, level: float = 0.95) -> pd.DataFrame:
        """Confidence limits for the coefficients, from Student's t with n - k degrees of freedom.

        Parameters
        ----------
        level : float
            The confidence level, between 0 and 1.

        Returns
        -------
        DataFrame
            The columns ``lower`` and ``upper``, with a row for each coefficient.
        """
        df = np.isfinite(self._design.values).sum() - len(self.coefficients)
        half = stdtrit(df, (1 + as_level(level)) / 2) * self.se
        return pd.DataFrame({"lower": self.coefficients - half, "upper": self.coefficients + half})

    def forecast(self, steps: int, regressors: RegressorsLike | None = None) -> Forecast:
        """The regression's value at the times that follow the data.

        Parameters
        ----------
        steps : int
            How many values to forecast.
        regressors : DataFrame, Series, dict or array_like
            The future values of the regressors, as for :meth:`ARIMAFit.forecast`.

        Returns
        -------
        Forecast
            Its variances are ``sigma2`` plus those of the estimated line. It makes no use of the
            latest residuals, as a forecast from :func:`fit_arima` does.
        """
        steps, design = as_count(steps, "steps", 1, MAX_STEPS), self._design
        future = same_columns(regressors, self._regressors)
        rows = self._with_mean(future.after(self.fitted, steps) if future else np.zeros((steps, 0)))
        standard = (rows - design.centre) / design.scale
        se = np.sqrt(self.sigma2 + ((standard @ self._standard) * standard).sum(axis=1))
        forecast = Forecast(rows @ self.coefficients.to_numpy(), se)
        name = getattr(self.fitted, "name", None)
        return forecast._labelled(dates_after(self.fitted, steps), name, self.notes)

    def apply(self, x: ArrayLike, regressors: RegressorsLike | None = None) -> Self:
        """Use the same coefficients on other data, with no refitting.

        Parameters
        ----------
        x : array_like
            A series, with NaN for any missing values.
        regressors : DataFrame, Series, dict or array_like
            The values of the regressors at the times of ``x``.

        Returns
        -------
        RegressionFit
            A fit with these estimates, whose residuals and forecasts are those of ``x``.
        """
        values = as_array(x, allow_missing=True, allow_constant=True)
        given, rows = same_columns(regressors, self._regressors), np.zeros((len(values), 0))
        if given:
            rows = given.beside(x, values)
            given = replace(given, values=rows, index=None)
        fitted = self._with_mean(rows) @ self.coefficients.to_numpy()
        return replace(
            self,
            nobs=int(np.isfinite(values).sum()),
            fitted=like(x, fitted),
            residuals=like(x, values - fitted),
            _regressors=given,
        )

    def _with_mean(self, rows: FloatArray) -> FloatArray:
        return np.hstack([np.ones((len(rows), len(self.coefficients) - rows.shape[1])), rows])

    def _summary(self) -> Summary:
        title, errors = f"Least squares on {self.nobs} values", {"classical se": self.classical_se}
        if self.lags is not None:
            title, errors = f"{title}, with HAC errors to lag {self.lags}", {"se": self.se} | errors
        rows = [
            *estimate_rows(self.coefficients, *errors.values()),
            ["sigma2", number(self.sigma2), ""],
        ]
        return Summary(title, rows, ("", "estimate", *errors), self.notes)
