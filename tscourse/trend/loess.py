"""Loess for evenly spaced values: a weighted constant or line, fitted afresh about each time."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tscourse._core.dates import like
from tscourse._core.input import FloatArray, as_array, as_count, as_option

MAX_WEIGHTS = 20_000_000


def loess(x: ArrayLike, window: int, degree: int = 1) -> Any:
    r"""Smooth a series by local regression.

    About each time, a line is fitted by least squares to the ``window`` nearest values. One at
    distance :math:`d` has the tricube weight :math:`(1 - (d/h)^3)^3`, where :math:`h` is the
    distance of the farthest.

    Parameters
    ----------
    x : array_like
        The series, with no gaps.
    window : int
        An odd number, at least 3. Past the length of the series, each 2 more add 1 to :math:`h`.
        The length times the window is at most 2e7.
    degree : {1, 0}
        Whether to fit a line or a constant. A constant lags behind a trend at the two ends.

    Returns
    -------
    Series or ndarray
        The height of each fit at its own time, labelled like ``x``.

    See Also
    --------
    stl : Splits a seasonal series by repeated loess.

    References
    ----------
    Cleveland, W. S. (1979). Robust locally weighted regression and smoothing scatterplots.
    *Journal of the American Statistical Association* 74, 829-836.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.loess([1, 3, 5, 7, 9], window=5).round(3)
    array([1., 3., 5., 7., 9.])
    >>> ts.loess([1, 3, 5, 7, 9], window=5, degree=0).round(3)
    array([3.04 , 3.445, 5.   , 6.555, 6.96 ])
    """
    values = as_array(x, min_length=2, allow_constant=True)
    n, window = len(values), as_window(window, "window")
    as_count(n * min(window, n), "The length times the window", maximum=MAX_WEIGHTS)
    degree = as_option(degree, "degree", (0, 1))
    return like(x, local_fits(values, np.arange(n), window, degree, np.ones(n)))


def as_window(window: object, name: str) -> int:
    """An odd number of values, so that a window has a middle."""
    count = as_count(window, name, 3)
    if count % 2 == 0:
        raise ValueError(f"{name} must be odd, so that it has a middle; try {count + 1}.")
    return count


def local_fits(
    x: FloatArray,
    at: NDArray[Any],
    window: int,
    degree: int,
    trust: FloatArray,
    least_spread: float = 1e-6,
) -> FloatArray:
    """The loess values at the times ``at``, of a series or of each row of several.

    ``trust`` multiplies the weight of each value, and the result is NaN where no weight is left.
    No slope is fitted where the weighted times have a standard deviation below ``least_spread``.
    """
    n = x.shape[-1]
    width = min(window, n)
    first = np.clip(at - window // 2, 0, n - width)
    near = first[:, None] + np.arange(width)  # a row of times for each fit
    offset = near - at[:, None]
    reach = np.abs(offset).max(axis=1, keepdims=True) + (window - width) // 2
    weights = (1 - (np.abs(offset) / reach) ** 3) ** 3 * trust[..., near]
    total = weights.sum(axis=-1, keepdims=True)
    weights /= np.where(total > 0, total, np.nan)
    if degree == 1:
        # The height of a weighted least-squares line is a weighted mean too.
        centre = (weights * offset).sum(axis=-1, keepdims=True)
        spread = (weights * (offset - centre) ** 2).sum(axis=-1, keepdims=True)
        spread[spread <= least_spread**2] = np.inf
        weights *= 1 - centre * (offset - centre) / spread
    return (weights * x[..., near]).sum(axis=-1)


def smooth(x: FloatArray, window: int, degree: int, trust: FloatArray) -> FloatArray:
    """Loess as the authors of STL compute it, on a series or on each row of several.

    They fit at every tenth of a window and join the fits by lines, and they fit no slope to times
    that spread over less than a thousandth of the series.
    """
    n = x.shape[-1]
    at = np.append(np.arange(0, n - 1, math.ceil(window / 10)), n - 1)
    fits = local_fits(x, at, window, degree, trust, least_spread=(n - 1) / 1000)
    fits = np.where(np.isnan(fits), x[..., at], fits)
    place = np.interp(np.arange(n), at, np.arange(len(at)))
    before = np.minimum(place.astype(np.intp), len(at) - 2)
    return fits[..., before] + (place - before) * np.diff(fits)[..., before]
