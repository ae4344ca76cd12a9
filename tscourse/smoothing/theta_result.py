"""A fit by the Theta method, and its forecasts."""

import math
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.signal import lfilter

from tscourse._core.dates import dates_after, like
from tscourse._core.input import FloatArray, as_array, as_count
from tscourse.results.display import Summary, number
from tscourse.results.fit import Fit, estimate_rows
from tscourse.results.forecast import Forecast
from tscourse.smoothing.prediction import MAX_STEPS
from tscourse.smoothing.series import MISFIT, misfits, steps_later

_NAMES = ["alpha", "level0", "drift"]


@dataclass(frozen=True, eq=False, repr=False)
class ThetaFit(Fit):
    """The result of :func:`fit_theta`.

    Attributes
    ----------
    period : int
        The length of the cycle that was taken out; 1 if none was.
    kind : str
        Whether that cycle is "multiplicative" or "additive".
    pattern : ndarray
        The effect of each season, starting with that of the first value.
    sigma2 : float
        The variance of the errors of simple exponential smoothing on the adjusted series.
    notes : tuple of str
        Reasons for caution.

    See Also
    --------
    Fit : What every fit offers.

    Examples
    --------
    >>> import tscourse as ts
    >>> fit = ts.fit_theta(ts.datasets.load("airline"))
    >>> fit.period, fit.pattern[[0, 6]].round(2)
    (12, array([0.91, 1.23]))
    """

    period: int
    kind: str
    pattern: FloatArray
    sigma2: float
    notes: tuple[str, ...]
    _estimates: FloatArray = field(kw_only=True)
    _se: FloatArray = field(kw_only=True)
    _data: Any = field(kw_only=True)

    @property
    def coefficients(self) -> pd.Series:
        """The weight ``alpha``, the first forecast ``level0``, and the ``drift`` per step."""
        return pd.Series(self._estimates, _NAMES, name="estimate", copy=True)

    @property
    def se(self) -> pd.Series:
        """Their large-sample standard errors, with the pattern taken as known; NaN at a limit."""
        return pd.Series(self._se, _NAMES, name="se", copy=True)

    @property
    def nobs(self) -> int:
        """The number of values."""
        return len(self._data)

    @property
    def fitted(self) -> Any:
        """The forecast of each value from those before it, with the drift and the season."""
        factor, shift = self._season(0, self.nobs)
        return like(self._data, self._smooth()[1][:-1] * factor + shift)

    @property
    def residuals(self) -> Any:
        """The one-step errors of the seasonally adjusted series."""
        adjusted, forecasts = self._smooth()
        return like(self._data, adjusted - forecasts[:-1])

    def forecast(self, steps: int) -> Forecast:
        """Forecast the values that follow the data.

        Parameters
        ----------
        steps : int
            How many values to forecast, at most 10,000.

        Returns
        -------
        Forecast
            The forecasts, with the notes of this fit.
        """
        steps = as_count(steps, "steps", 1, MAX_STEPS)
        (alpha, _, drift), h = self._estimates, np.arange(steps)
        factor, shift = self._season(self.nobs, steps)
        mean = (self._smooth()[1][-1] + drift * h) * factor + shift
        se = math.sqrt(self.sigma2) * np.sqrt(1 + alpha**2 * h) * factor
        return Forecast(
            mean,
            se,
            _covariance=partial(self._covariance, factor),
            _update=self._update,
        )._labelled(dates_after(self._data, steps), getattr(self._data, "name", None), self.notes)

    def apply(self, x: ArrayLike) -> Self:
        """Use the same coefficients, pattern and ``sigma2`` on other data, with no refitting.

        Parameters
        ----------
        x : array_like
            A series of any length, with no gaps. It is taken to start when the fitted series did,
            unless its dates show that it starts later, up to one step after that series ends.

        Returns
        -------
        ThetaFit
            A fit whose residuals and forecasts are those of ``x``.
        """
        data = like(x, as_array(x, allow_constant=True).copy())
        later, (alpha, _, drift) = steps_later(self._data, data), self._estimates
        estimates = np.array([alpha, self._smooth()[1][later], drift])
        fit = replace(self, pattern=np.roll(self.pattern, -later), _estimates=estimates, _data=data)
        notes = [note for note in self.notes if note != MISFIT]
        notes += [MISFIT] * misfits(np.asarray(fit.residuals), self.sigma2)
        return replace(fit, notes=tuple(notes))

    def _season(self, start: int, length: int) -> tuple[FloatArray, FloatArray]:
        """What the season multiplies by, and what it adds, at each of some times."""
        effects = self.pattern[np.arange(start, start + length) % self.period]
        if self.kind == "additive":
            return np.ones(length), effects
        return effects, np.zeros(length)

    def _smooth(self) -> tuple[FloatArray, FloatArray]:
        """The adjusted series, and the forecasts of it and of its next value."""
        (alpha, level, drift), (factor, shift) = self._estimates, self._season(0, self.nobs)
        adjusted = (np.asarray(self._data) - shift) / factor
        return adjusted, lfilter([1], [1, alpha - 1], np.append(level, alpha * adjusted + drift))

    def _covariance(self, factor: FloatArray) -> FloatArray:
        alpha, h = self._estimates[0], np.arange(len(factor))
        shared = alpha**2 * np.minimum.outer(h, h) + alpha + (1 - alpha) * np.eye(len(h))
        return self.sigma2 * shared * np.outer(factor, factor)

    def _update(self, new: FloatArray, steps: int) -> Forecast:
        as_array(new, "new", allow_constant=True)
        return replace(self, _data=np.append(self._data, new)).forecast(steps)

    def _summary(self) -> Summary:
        rows = [*estimate_rows(self.coefficients, self.se), ["sigma2", number(self.sigma2), ""]]
        season = f", with a period of {self.period} ({self.kind})" * (self.period > 1)
        title = f"The Theta method on {self.nobs} values{season}"
        return Summary(title, rows, ("", "estimate", "se"), self.notes)
