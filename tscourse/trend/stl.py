"""STL: a trend and a slowly changing seasonal pattern, found in turn by loess."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import convolve

from tscourse._core.dates import like
from tscourse._core.input import FloatArray, as_array, as_count, as_option
from tscourse._core.period import seasonal_period
from tscourse.trend._seasons import seasonal_means
from tscourse.trend.decomposition import Decomposition
from tscourse.trend.loess import as_window, local_fits, smooth

MAX_LENGTH = 2_000_000
PASSES, ROBUST_PASSES = 2, 16


def stl(
    x: ArrayLike,
    period: int | None = None,
    seasonal_window: int | str = 11,
    *,
    trend_window: int | None = None,
    robust: bool = False,
) -> Decomposition:
    """Split a series into a smooth trend, a seasonal pattern that may change, and a remainder.

    Parameters
    ----------
    x : array_like
        At least two full cycles and at most 2 million values, with no gaps. The parts add, so take
        logarithms first if the seasonal swing grows with the level.
    period : int, optional
        The number of values in a cycle; by default, what the dates imply.
    seasonal_window : int or "periodic"
        The odd number of cycles over which each season is smoothed, best 7 or more. The larger it
        is, the more slowly the pattern changes. "periodic" holds it fixed.
    trend_window : int, optional
        The odd number of values over which the trend is smoothed. By default it is the least that
        reaches 1.5 ``period`` / (1 - 1.5 / ``seasonal_window``).
    robust : bool
        Whether to give outlying values less weight, so that they stay in the remainder.

    Returns
    -------
    Decomposition
        The three parts, labelled like ``x``, and the weight that each value was given.

    See Also
    --------
    decompose : The classical method, with a fixed pattern and no trend at the ends.
    loess : The smoother.

    Notes
    -----
    The settings are those of R's ``stl``. statsmodels' ``STL`` has others by default: a local line
    in place of a constant for each season, a fit at every time, and more passes.

    References
    ----------
    Cleveland, R. B., Cleveland, W. S., McRae, J. E. and Terpenning, I. (1990). STL: a
    seasonal-trend decomposition procedure based on loess. *Journal of Official Statistics* 6, 3-73.

    Examples
    --------
    >>> import tscourse as ts
    >>> parts = ts.stl(ts.datasets.load("nottingham"), seasonal_window=7)
    >>> round(parts.seasonal_strength, 2), round(parts.trend_strength, 2)
    (0.96, 0.23)
    """
    given, period = period, seasonal_period(x, period)
    if period == 1 and given is None:
        raise ValueError("x has no dates that imply a season; give period, such as 12 for months.")
    values = as_array(x, min_length=2 * as_count(period, "period", 2))
    n = as_count(len(values), "The length of x", maximum=MAX_LENGTH)
    robust = as_option(robust, "robust", (False, True))
    periodic = isinstance(seasonal_window, str)
    if periodic:
        as_option(seasonal_window, "seasonal_window, if it is no number,", ("periodic",))
    window = 10 * n + 1 if periodic else as_window(seasonal_window, "seasonal_window")
    if trend_window is None:
        trend_window = _odd(1.5 * period / (1 - 1.5 / window))
    trend_window = as_window(trend_window, "trend_window")

    rounding = 64 * np.finfo(float).eps * np.abs(values).max()
    y = values - values[0]
    trend, seasonal, weights = np.zeros(n), np.zeros(n), np.ones(n)
    for done in range(ROBUST_PASSES if robust else PASSES):
        if robust and done:
            weights = robustness_weights(y - trend - seasonal, rounding)
        seasonal, trend = one_pass(y, trend, weights, period, window, trend_window)

    pattern = seasonal_means(seasonal, period)
    if periodic:
        seasonal = np.resize(pattern, n)
    remainder = y - trend - seasonal
    if np.abs(remainder).max() <= rounding:
        remainder[:] = 0
    parts = (values.copy(), trend + values[0], seasonal, remainder, values - seasonal, weights)
    return Decomposition("additive", pattern - pattern.mean(), *(like(x, part) for part in parts))


def one_pass(
    x: FloatArray,
    trend: FloatArray,
    weights: FloatArray,
    period: int,
    seasonal_window: int,
    trend_window: int,
) -> tuple[FloatArray, FloatArray]:
    """From a guess at the trend, a seasonal part and a better trend."""
    # Smooth the Januaries, then the Februaries, and so on, to one cycle beyond each end.
    cycles = _smooth_each_season(x - trend, weights, period, seasonal_window)
    # Whatever survives averaging over whole cycles is trend, and no part of the season.
    slow = cycles
    for length in (period, period, 3):
        slow = convolve(slow, np.full(length, 1 / length), "valid")
    seasonal = cycles[period:-period] - smooth(slow, _odd(period), 1, np.ones(len(x)))
    return seasonal, smooth(x - seasonal, trend_window, 1, weights)


def robustness_weights(remainder: FloatArray, least_limit: float) -> FloatArray:
    """Bisquare weights, which fall to 0 at six times the median size of the remainder."""
    size = np.abs(remainder)
    ratio = size / max(6 * float(np.median(size)), least_limit)
    return (1 - np.minimum(ratio, 1) ** 2) ** 2


def _smooth_each_season(x: FloatArray, weights: FloatArray, period: int, window: int) -> FloatArray:
    whole, extra = divmod(len(x), period)
    cycles = np.empty(len(x) + 2 * period)
    # If the last cycle is incomplete, the first seasons have one more value than the rest.
    for seasons, count in ((np.arange(extra), whole + 1), (np.arange(extra, period), whole)):
        times = seasons[:, None] + period * np.arange(count + 2)
        rows, trust = x[times[:, :-2]], weights[times[:, :-2]]
        inner = smooth(rows, window, 0, trust)
        ends = local_fits(rows, np.array([-1, count]), window, 0, trust)
        cycles[times[:, 1:-1]] = inner
        cycles[times[:, [0, -1]]] = np.where(np.isnan(ends), inner[:, [0, -1]], ends)
    return cycles


def _odd(least: float) -> int:
    return math.ceil(least) | 1
