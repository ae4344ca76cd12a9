"""Measures of how close forecasts, their quantiles and their intervals came to the outcomes."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.dates import index_of
from tscourse._core.input import FloatArray, as_array, as_count, as_level, as_vector
from tscourse._core.labels import TIMES
from tscourse.evaluation.alignment import aligned, as_column, comparable, span
from tscourse.results.display import Result, Summary, number
from tscourse.results.forecast import Forecast

_POINT = {"mean error": "me", "RMSE": "rmse", "MAE": "mae", "MAPE": "mape", "sMAPE": "smape"}


@dataclass(frozen=True, eq=False, repr=False)
class Accuracy(Result):
    """The scores that :func:`accuracy` returns. Each is a mean over the known outcomes.

    A measure that is undefined for these data raises ValueError with the reason, and is never NaN.

    Attributes
    ----------
    errors : Series or ndarray
        Outcome minus forecast, labelled like the forecasts. NaN marks an unknown outcome.
    nobs : int
        The number of forecasts that were scored.
    period : int
        The lag of the naive forecast that scales ``mase`` and ``msis``.
    level : float
        The nominal coverage of the intervals that are scored.

    Examples
    --------
    >>> import tscourse as ts
    >>> scores = ts.accuracy([10, 10], [12, 6], past=[5, 7, 9])
    >>> scores.mae, scores.mase, round(scores.smape, 2)
    (3.0, 1.5, 34.09)
    """

    errors: Any
    nobs: int
    period: int
    level: float
    _outcomes: FloatArray = field(kw_only=True)  # these two leave out the unknown outcomes
    _points: FloatArray = field(kw_only=True)
    _forecast: Forecast | None = field(kw_only=True)
    _past: FloatArray | None = field(kw_only=True)

    @property
    def me(self) -> float:
        """The mean error, which is positive if the forecasts were too low."""
        return float(np.mean(self._errors))

    @property
    def rmse(self) -> float:
        """The root mean squared error."""
        return float(np.hypot.reduce(self._errors, initial=0.0) / np.sqrt(self.nobs))

    @property
    def mae(self) -> float:
        """The mean absolute error."""
        return float(np.mean(np.abs(self._errors)))

    @property
    def mape(self) -> float:
        """The mean absolute percentage error, of ``100 |error| / |outcome|``."""
        if not self._outcomes.all():
            raise ValueError("MAPE is undefined, since an outcome is zero; use mase or mae.")
        return float(100 * np.mean(np.abs(self._errors / self._outcomes)))

    @property
    def smape(self) -> float:
        """The symmetric MAPE, of ``200 |error| / (|outcome| + |forecast|)``, with 0/0 as 0."""
        sizes = np.abs(self._outcomes) + np.abs(self._points)
        return float(200 * np.mean(np.abs(self._errors) / np.where(sizes > 0, sizes, 1.0)))

    @property
    def mase(self) -> float:
        """The mean absolute scaled error, ``mae`` over the past's mean change across a period."""
        return self.mae / self._scale

    @property
    def coverage(self) -> float:
        """The share of the outcomes that fell inside their intervals, ends included."""
        lower, upper = self._limits
        return float(np.mean((lower <= self._outcomes) & (self._outcomes <= upper)))

    @property
    def interval_score(self) -> float:
        """The width of the interval, plus 2 / (1 - level) times the distance of any miss."""
        lower, upper = self._limits
        miss = np.abs(self._outcomes - self._outcomes.clip(lower, upper))
        return float(np.mean(upper - lower + 2 / (1 - self.level) * miss))

    @property
    def msis(self) -> float:
        """The mean scaled interval score, ``interval_score`` on the scale of ``mase``."""
        return self.interval_score / self._scale

    def pinball(self, probability: float) -> float:
        """The pinball (or quantile) loss of the forecasts' quantiles.

        Parameters
        ----------
        probability : float
            Which quantile to score. Plain numbers are taken to be forecasts of that quantile.

        Returns
        -------
        float
            The mean cost, at ``probability`` for each unit by which the quantile was too low and
            ``1 - probability`` for each unit too high. Some authors double it.
        """
        p, quantiles = as_level(probability, "probability"), self._points
        if self._forecast is not None:
            quantiles = self._scored(self._forecast.quantile(p))
        excess = self._outcomes - quantiles
        return float(np.mean(np.maximum(p * excess, (p - 1) * excess)))

    @property
    def _errors(self) -> FloatArray:
        return self._outcomes - self._points

    def _scored(self, values: ArrayLike) -> FloatArray:
        return np.asarray(values)[~np.isnan(np.asarray(self.errors))]

    @cached_property
    def _limits(self) -> tuple[FloatArray, FloatArray]:
        if self._forecast is None:
            raise ValueError("Plain numbers have no intervals to score; pass a ts.Forecast.")
        lower, upper = self._forecast.interval(self.level)
        return self._scored(lower), self._scored(upper)

    @property
    def _scale(self) -> float:
        if self._past is None:
            raise ValueError("Scaled measures need the data that were fitted; pass them as past.")
        changes = np.abs(self._past[self.period :] - self._past[: -self.period])
        if np.isnan(changes).all():
            raise ValueError(
                f"Scaled measures are undefined, since past has no two values {self.period} "
                "step(s) apart; use a shorter period, or mae."
            )
        if not np.nanmax(changes):
            raise ValueError(
                f"Scaled measures are undefined, since past never changes over {self.period} "
                "step(s); use mae."
            )
        return float(np.nanmean(changes))

    def _summary(self) -> Summary:
        shown, level = dict(_POINT), f"{100 * self.level:g}%"
        if self._past is not None:
            shown[f"MASE, period {self.period}"] = "mase"
        if self._forecast is not None:
            shown |= {f"{level} coverage": "coverage", f"{level} interval score": "interval_score"}
        rows, notes = [], []
        for label, name in shown.items():
            try:
                rows.append((label, number(getattr(self, name))))
            except ValueError as reason:
                rows.append((label, "undefined"))
                notes.append(str(reason))
        if unknown := len(self.errors) - self.nobs:
            notes.append(f"{unknown} more had no known outcome.")
        title = f"Accuracy of {self.nobs} forecast{'s' * (self.nobs > 1)}"
        return Summary(title, rows, notes=list(dict.fromkeys(notes)))


def accuracy(
    forecast: Forecast | ArrayLike,
    actual: ArrayLike,
    past: ArrayLike | None = None,
    *,
    period: int = 1,
    level: float = 0.95,
) -> Accuracy:
    """Score forecasts against what happened.

    Parameters
    ----------
    forecast : Forecast or array_like
        The forecasts of any method. Plain numbers have no intervals to score.
    actual : array_like
        The outcomes, with NaN for any that are unknown. If both have labels they are matched by
        label, so ``actual`` may be the whole series. Otherwise they are matched in order.
    past : array_like, optional
        The data that the forecasts were made from, which give MASE its scale. Gaps are allowed.
    period : int
        MASE divides by the mean absolute change of ``past`` over this many steps. For seasonal
        data it is usual to give the length of the cycle, as R does by default.
    level : float
        The nominal coverage of the intervals to score.

    Returns
    -------
    Accuracy
        With ``me``, ``rmse``, ``mae``, ``mape``, ``smape``, ``mase``, ``coverage``,
        ``interval_score``, ``msis`` and ``pinball(probability)``.

    See Also
    --------
    rolling_origin : Scores a method from many origins.
    diebold_mariano : Tests whether a difference in accuracy could be luck.

    References
    ----------
    Hyndman, R. J. and Koehler, A. B. (2006). Another look at measures of forecast accuracy.
    *International Journal of Forecasting* 22, 679-688.

    Examples
    --------
    >>> import tscourse as ts
    >>> x = ts.datasets.load("lake-huron")
    >>> past = x.iloc[:-8]
    >>> scores = ts.accuracy(ts.fit_ar(past, 2).forecast(8), x, past)
    >>> scores.nobs, round(scores.mase, 2), scores.coverage
    (8, 1.25, 1.0)
    """
    full = forecast if isinstance(forecast, Forecast) else None
    given: Any = forecast if full is None else full.mean
    points, dates = as_vector(as_column(given, "forecast"), "forecast"), index_of(given)
    outcomes = aligned(actual, "actual", dates, len(points))
    known = ~np.isnan(outcomes)
    if not known.any():
        raise ValueError("actual is missing at every time that was forecast; pass the outcomes.")
    history = None
    if past is not None:
        history = as_array(past, "past", allow_missing=True, allow_constant=True).copy()
        _check_precedes(index_of(past), dates)
    return Accuracy(
        outcomes - points if dates is None else pd.Series(outcomes - points, dates, name="error"),
        int(known.sum()),
        as_count(period, "period", 1),
        as_level(level),
        _outcomes=outcomes[known],
        _points=points[known],
        _forecast=full,
        _past=history,
    )


def _check_precedes(past: pd.Index | None, dates: pd.Index | None) -> None:
    """Catch the whole series given as the past, which would put the outcomes into the scale."""
    if past is None or dates is None:
        return
    before, after = comparable(past, dates)
    if isinstance(before, TIMES) and before[-1] in after:
        raise ValueError(
            f"past runs from {span(past)}, into the times that were forecast; pass only the data "
            "that were fitted, or `past.to_numpy()` to take the scale from all of these."
        )
