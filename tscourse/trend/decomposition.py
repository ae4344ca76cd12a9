"""Classical decomposition: a moving average for the trend, then an average for each season."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tscourse._core.dates import like
from tscourse._core.input import FloatArray, as_array, as_count, as_option
from tscourse.filters import LinearFilter
from tscourse.results.display import Result, Summary, number
from tscourse.trend._seasons import pattern_rows, seasonal_means


@dataclass(frozen=True, eq=False, repr=False)
class Decomposition(Result):
    """A series split into trend, seasonal and remainder, which add or multiply to give it back.

    Attributes
    ----------
    kind : str
        "additive" or "multiplicative".
    pattern : ndarray
        The effect of each season, starting with that of the first value. The effects average 0
        if they are added, and 1 if they multiply. If they change, as in STL, these are their means.
    observed : Series or ndarray
        The series itself.
    trend : Series or ndarray
        Its smooth part. The moving average of :func:`decompose` cannot reach the ends, and is NaN
        at the first and last ``period // 2`` times.
    seasonal : Series or ndarray
        The effect of the season at each time.
    remainder : Series or ndarray
        What is left. It is NaN where ``trend`` is.
    adjusted : Series or ndarray
        The seasonally adjusted series: ``observed`` with ``seasonal`` taken out.
    weights : Series or ndarray
        From :func:`stl`, the weight that each value was given, from 0 for an outlier to 1.
        Otherwise None.

    Examples
    --------
    >>> import tscourse as ts
    >>> parts = ts.decompose([3, 4, 7, 8, 11, 12], period=2)
    >>> parts.trend
    array([ nan,  4.5,  6.5,  8.5, 10.5,  nan])
    >>> parts.adjusted
    array([ 2.5,  4.5,  6.5,  8.5, 10.5, 12.5])
    """

    kind: str
    pattern: FloatArray
    observed: Any
    trend: Any
    seasonal: Any
    remainder: Any
    adjusted: Any
    weights: Any = None

    @property
    def seasonal_strength(self) -> float:
        """1 - Var(remainder) / Var(seasonal + remainder), and at least 0; in logs for a product."""
        return self._strength(self.seasonal)

    @property
    def trend_strength(self) -> float:
        """The same measure for the trend, from 0 for none to 1 for a series with no remainder."""
        return self._strength(self.trend)

    def _strength(self, part: ArrayLike) -> float:
        both = np.array([self.remainder, part], dtype=float)
        both = both if self.kind == "additive" else np.log(both)
        both = both / (np.nanmax(np.abs(both)) or 1.0)
        total = np.nanvar(both.sum(axis=0))
        return max(0.0, float(1 - np.nanvar(both[0]) / total)) if total > 1e-28 else 0.0

    def _summary(self) -> Summary:
        if self.weights is not None:
            rows = [
                ("strength of the trend", number(self.trend_strength, 3)),
                ("strength of the season", number(self.seasonal_strength, 3)),
            ]
            return Summary("STL decomposition", pattern_rows(self.pattern) + rows)
        ends = len(self.pattern) // 2
        note = f"The trend and remainder are missing for the first and last {ends} value(s)."
        title = f"Classical {self.kind} decomposition"
        return Summary(title, pattern_rows(self.pattern), notes=[note])


def decompose(x: ArrayLike, period: int, kind: str = "additive") -> Decomposition:
    """Split a series into a moving-average trend, a fixed seasonal pattern and a remainder.

    Parameters
    ----------
    x : array_like
        At least two full cycles, with no gaps.
    period : int
        The number of observations in a cycle: 12 for monthly data with a yearly pattern.
    kind : {"additive", "multiplicative"}
        Multiplicative suits a positive series whose seasonal swing grows with its level.

    Returns
    -------
    Decomposition
        The three parts, labelled like ``x``.

    See Also
    --------
    detrend : Fits a polynomial trend and the pattern together, and allows gaps.

    Notes
    -----
    A remainder that is nothing but rounding error is returned as exactly 0 (or 1), so that no
    later step mistakes it for data.

    Examples
    --------
    >>> import tscourse as ts
    >>> parts = ts.decompose(ts.datasets.load("airline"), 12, "multiplicative")
    >>> parts.pattern[[0, 6]].round(3)  # January and July
    array([0.91 , 1.227])
    """
    period = as_count(period, "period", 2)
    kind = as_option(kind, "kind", ("additive", "multiplicative"))
    values = as_array(x, min_length=2 * period)
    if kind == "multiplicative" and values.min() <= 0:
        raise ValueError(
            f"A multiplicative decomposition needs positive values, but x is {values.min():g} at "
            f'position {values.argmin()}; use kind="additive".'
        )
    take_out = np.subtract if kind == "additive" else np.divide

    # One full cycle, centred. For an even period the two ends share a season, at half weight each.
    half = period // 2
    weights = np.full(2 * half + 1, 1 / period)
    if period % 2 == 0:
        weights[[0, -1]] /= 2
    trend = np.pad(LinearFilter(weights, -half).apply(values), half, constant_values=np.nan)

    means = seasonal_means(take_out(values, trend), period)
    pattern = take_out(means, means.mean())
    seasonal = np.resize(pattern, len(values))
    adjusted = take_out(values, seasonal)
    remainder = take_out(adjusted, trend)
    nothing, size = (0.0, np.abs(values).max()) if kind == "additive" else (1.0, 1.0)
    if np.nanmax(np.abs(remainder - nothing)) <= 16 * np.finfo(float).eps * size:
        remainder[half:-half] = nothing
    parts = (values.copy(), trend, seasonal, remainder, adjusted)
    return Decomposition(kind, pattern, *(like(x, part) for part in parts))
