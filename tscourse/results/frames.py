"""Forecasts of several series at once, from any model."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
import pandas as pd
from scipy.special import ndtri

from tscourse._core.dates import date_text
from tscourse._core.frames import position
from tscourse._core.input import FloatArray, as_floats, as_level, read_only
from tscourse.results.display import ROWS_SHOWN, Result, Summary, number
from tscourse.results.forecast import Forecast, Interval

_SERIES_SHOWN = 6


@dataclass(frozen=True, eq=False, repr=False)
class JointForecast(Result):
    """Forecasts of several series. ``forecast["name"]`` is the `Forecast` of one of them.

    Parameters
    ----------
    mean : DataFrame
        The forecasts, with a row for each future time and a column for each series.
    covariances : ndarray
        Of shape (steps, series, series): the covariance matrix of the errors at each horizon.
    notes : tuple of str
        The cautions of the fit that made the forecasts, which are displayed with them.

    See Also
    --------
    Forecast : The forecasts of one series.

    Notes
    -----
    The errors take the model as known, and so leave out the uncertainty of estimated parameters.
    An interval is for one series at one time.

    Examples
    --------
    >>> import pandas as pd, tscourse as ts
    >>> mean = pd.DataFrame({"a": [1.0, 2.0], "b": [5.0, 5.0]}, index=[2031, 2032])
    >>> forecast = ts.JointForecast(mean, [[[1, 0], [0, 4]], [[4, 1], [1, 9]]])
    >>> forecast.se
            a    b
    2031  1.0  2.0
    2032  2.0  3.0
    >>> forecast["b"].interval().upper.round(2).tolist()
    [8.92, 10.88]
    """

    mean: pd.DataFrame
    covariances: FloatArray
    notes: tuple[str, ...] = ()
    # For the series in a given position, the covariance matrix of its errors across horizons.
    # It must be a function that can be pickled, so no lambda.
    _across: Callable[[int], FloatArray] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        mean = pd.DataFrame(self.mean, dtype=float, copy=True)
        covariances = as_floats(self.covariances, "covariances").copy()
        steps, k = mean.shape
        if not mean.size or covariances.shape != (steps, k, k):
            raise ValueError(
                f"covariances has shape {covariances.shape} for {steps} forecast(s) of {k} series; "
                f"give a {k} by {k} matrix for each of one or more steps."
            )
        if not (np.isfinite(covariances).all() and np.isfinite(mean.to_numpy()).all()):
            raise ValueError(
                "The forecasts or their variances are not finite, as happens far ahead in an "
                "explosive model; forecast fewer steps."
            )
        if np.einsum("hii->hi", covariances).min() < 0:
            raise ValueError("covariances has a negative variance; pass covariance matrices.")
        notes = (self.notes,) if isinstance(self.notes, str) else tuple(self.notes)
        object.__setattr__(self, "mean", mean)
        object.__setattr__(self, "covariances", read_only(covariances))
        object.__setattr__(self, "notes", notes)

    @cached_property
    def se(self) -> pd.DataFrame:
        """The standard deviations of the errors, labelled like ``mean``."""
        variances = np.einsum("hii->hi", self.covariances)
        return pd.DataFrame(np.sqrt(variances), self.mean.index, self.mean.columns)

    def interval(self, level: float = 0.95) -> Interval:
        """Prediction limits for each series at each horizon, for normal errors.

        Parameters
        ----------
        level : float
            The probability that a value falls between its limits.

        Returns
        -------
        lower, upper : DataFrame
            The limits, labelled like ``mean``, as a named tuple.
        """
        reach = ndtri((1 + as_level(level)) / 2) * self.se
        return Interval(self.mean - reach, self.mean + reach)

    def __getitem__(self, name: Hashable) -> Forecast:
        j = position(self.mean.columns, name)
        across = None if self._across is None else partial(self._across, j)
        return Forecast(
            self.mean.iloc[:, j], self.se.iloc[:, j], notes=self.notes, _covariance=across
        )

    __iter__ = None  # or Python would try the names 0, 1, ...

    def _summary(self) -> Summary:
        steps, k = self.mean.shape
        mean, se = (t.to_numpy()[:ROWS_SHOWN, :_SERIES_SHOWN] for t in (self.mean, self.se))
        rows = [
            (date_text(date), *map(_with_error, values, errors))
            for date, values, errors in zip(self.mean.index, mean, se, strict=False)
        ]
        cut = [f"The first {ROWS_SHOWN} steps are shown."] * (steps > ROWS_SHOWN)
        cut += [f"The first {_SERIES_SHOWN} series are shown."] * (k > _SERIES_SHOWN)
        title = f"Forecasts (standard errors), {steps} step{'s' * (steps > 1)} ahead"
        header = ("for", *map(str, self.mean.columns[:_SERIES_SHOWN]))
        return Summary(title, rows, header, [*cut, *self.notes])


def _with_error(value: float, se: float) -> str:
    """Three significant digits of the standard error fix the decimals of both."""
    decimals = 2 - int(np.floor(np.log10(se))) if se else 12
    if not -9 < decimals < 12:
        return f"{number(value, 6)} ({number(se, 3)})"
    return f"{value:.{max(decimals, 0)}f} ({se:.{max(decimals, 0)}f})"
