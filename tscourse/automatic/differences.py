"""How often to difference. Likelihoods cannot say, since differencing changes what is modelled."""

import numpy as np

from tscourse._core.input import FloatArray
from tscourse.autocorrelation import long_run_variance
from tscourse.trend import stl

STRONG_SEASON = 0.64
# The 5% point of the KPSS statistic, as its authors tabulated it.
KPSS_LIMIT = 0.463
# Differences that vary by less than this, in a series whose range is 1, are constant.
ROUNDING = 1e-10


def seasonal_differences(x: FloatArray, period: int) -> int:
    """One if the season is strong, and otherwise none. x may have gaps."""
    seen = np.flatnonzero(~np.isnan(x))
    if period == 1 or len(seen) <= 2 * period:
        return 0
    return int(stl(_filled(x, seen, period), period).seasonal_strength > STRONG_SEASON)


def ordinary_differences(x: FloatArray, most: int = 2) -> int:
    """Difference until the KPSS test no longer rejects stationarity at 5%. x may have gaps."""
    for d in range(most):
        if _kpss(np.diff(x, d)) <= KPSS_LIMIT:
            return d
    return most


def _kpss(x: FloatArray) -> float:
    """The statistic of ``ts.kpss`` with 3 sqrt(n) / 13 lags, however few values there are."""
    x = x[~np.isnan(x)]
    if len(x) < 3 or np.ptp(x) <= ROUNDING:
        return 0.0
    sums, lags = np.cumsum(x - x.mean()), int(3 * np.sqrt(len(x)) / 13)
    return float(sums @ sums) / (len(x) ** 2 * long_run_variance(x, lags))


def _filled(x: FloatArray, seen: np.ndarray, period: int) -> FloatArray:
    """Gaps joined by lines with the season taken out, since a bare line would weaken it."""
    if len(seen) == len(x):
        return x
    seasonal = np.zeros(len(x))
    for _ in range(5):
        filled = seasonal + np.interp(np.arange(len(x)), seen, (x - seasonal)[seen])
        seasonal = stl(filled, period, "periodic").seasonal
    return filled
