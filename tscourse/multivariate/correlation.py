"""The sample cross-correlation function, prewhitening, and a band that allows for memory."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.signal import correlate

from tscourse._core.input import FloatArray, as_count, as_option
from tscourse.arma.autocovariance import arma_acvf
from tscourse.arma.polynomials import ar_polynomial
from tscourse.autocorrelation._sums import as_lags, deviations, lagged_products
from tscourse.autocorrelation.bands import normal_quantile
from tscourse.multivariate.pair import as_pair, who_leads
from tscourse.prediction.levinson import durbin_levinson

MAX_FILTER = 1000
_MEMORY = 20_000  # the last lag at which two fitted ACFs are multiplied


def ccf(
    x: ArrayLike,
    y: ArrayLike,
    nlags: int,
    *,
    prewhiten: str | None = None,
    order: int | None = None,
) -> pd.Series:
    r"""The sample correlation of x(t + h) with y(t), for h from -nlags to nlags, as in R.

    A peak at a **negative** lag means that **x leads** y.

    Parameters
    ----------
    x, y : array_like
        Two series at the same times, without gaps.
    nlags : int
        The last lag on each side, at most n - 1.
    prewhiten : {None, "x", "y", "both"}
        With ``"x"``, an autoregression is fitted to x and its filter is applied to both series.
        The result is then proportional to the weights with which x drives y, if nothing feeds
        back. ``"y"`` is the reverse, and ``"both"`` gives each series a filter of its own.
    order : int, optional
        The order of those autoregressions, which are Yule-Walker's. By default AIC chooses it, up
        to :math:`10 \log_{10} n` and a quarter of n. Filtering drops that many values.

    Returns
    -------
    Series
        The correlations, indexed by lag, so that ``r[-6]`` is that at lag -6. Its name says which
        series is ahead at the strongest one, which may still be chance: see `ccf_band`.

    See Also
    --------
    ccf_band : How large a value chance can give.
    cross_spectrum : The same relation, by frequency.

    Notes
    -----
    The divisor is n at every lag. statsmodels' ``ccf(x, y, adjusted=False)`` gives lags 0 and up.

    Examples
    --------
    >>> import tscourse as ts
    >>> r = ts.ccf(ts.datasets.load("soi"), ts.datasets.load("recruitment"), 24)
    >>> round(float(r[-6]), 4)
    -0.5987
    >>> r.name
    'strongest at lag -6: soi leads recruitment by 6 steps'
    """
    names, u, v = prepared(x, y, prewhiten, order)
    n, nlags = len(u), as_lags(nlags, len(u))
    # Entry n - 1 + h is the sum over t of u[t + h] v[t].
    sums = correlate(u, v)[n - 1 - nlags : n + nlags]
    r = np.clip(sums / np.sqrt((u @ u) * (v @ v)), -1, 1)
    peak = int(np.abs(r).argmax()) - nlags
    name = f"strongest at lag {peak}: {who_leads(names, -peak)}"
    if np.abs(r).max() < normal_quantile(1 - 0.05 / len(r)) / np.sqrt(n):
        name += ", but even white noise could give that"
    return pd.Series(r, _lags(nlags), name=name if nlags else "at lag 0")


def ccf_band(
    x: ArrayLike,
    y: ArrayLike,
    nlags: int,
    level: float = 0.95,
    *,
    prewhiten: str | None = None,
    order: int | None = None,
) -> pd.Series:
    r"""Half-widths of the band that holds each value of `ccf`, if x and y are independent.

    .. math:: \frac zn \Big(\sum_{|j| < n - |h|} (n - |h| - |j|) \rho_x(j) \rho_y(j)\Big)^{1/2}

    This is close to :math:`z / \sqrt n` if either series is white, and may be far wider if not.

    Parameters
    ----------
    x, y : array_like
        Two stationary series at the same times, without gaps.
    nlags : int
        The last lag on each side.
    level : float
        The probability that the band holds any one lag.
    prewhiten : {None, "x", "y", "both"}
        As in `ccf`. The band is then for the filtered series.
    order : int, optional
        As in `ccf`.

    Returns
    -------
    Series
        The half-widths, indexed by lag.

    Notes
    -----
    Each ACF is that of an autoregression chosen by AIC. No band is right for series with trends or
    unit roots: difference them first.

    Examples
    --------
    >>> import tscourse as ts
    >>> soi, recruitment = ts.datasets.load("soi"), ts.datasets.load("recruitment")
    >>> round(float(ts.ccf_band(soi, recruitment, 24)[0]), 2), round(ts.null_band(len(soi)), 2)
    (0.17, 0.09)
    """
    _, u, v = prepared(x, y, prewhiten, order)
    n, nlags, z = len(u), as_lags(nlags, len(u)), normal_quantile(level)
    products = np.zeros(n)
    products[: _MEMORY + 1] = _fitted_acf(u) * _fitted_acf(v)
    # Summing twice gives, for m = 1..n pairs, the sum over |j| < m of (m - |j|) products(j).
    variances = np.cumsum(2 * np.cumsum(products) - 1) / n**2
    lags = _lags(nlags)
    half = z * np.sqrt(variances[n - 1 - np.abs(lags.to_numpy())].clip(min=0))
    return pd.Series(half, lags, name="half-width")


def prepared(
    x: ArrayLike, y: ArrayLike, prewhiten: str | None, order: int | None
) -> tuple[tuple[str, ...], FloatArray, FloatArray]:
    """The names, and the two series, filtered if that was asked for, less their means."""
    pair = as_pair(x, y)
    u, v = (deviations(column)[0] for column in pair.values.T)
    if as_option(prewhiten, "prewhiten", (None, "x", "y", "both")) is None:
        if order is not None:
            raise ValueError("order is that of the prewhitening filter; pass prewhiten='x' too.")
        return pair.names, u, v
    order = None if order is None else as_count(order, "order", 0, min(len(u) // 2, MAX_FILTER))
    sources = {"x": (u, u), "y": (v, v), "both": (u, v)}[str(prewhiten)]
    filters = [ar_polynomial(_autoregression(source, order)) for source in sources]
    kept, filtered = len(u) - max(map(len, filters)) + 1, []
    for name, series, weights in zip(pair.names, (u, v), filters, strict=True):
        values = np.convolve(series, weights, "valid")[-kept:]
        if np.ptp(values) <= 1e-12 * np.ptp(series):
            raise ValueError(f"The filter leaves {name!r} constant; use a lower order, or none.")
        filtered.append(values - values.mean())
    return pair.names, filtered[0], filtered[1]


def _autoregression(u: FloatArray, order: int | None = None) -> FloatArray:
    """The Yule-Walker coefficients, of this order or of the one with the least AIC."""
    n = len(u)
    top = min(int(10 * np.log10(n)), n // 4) if order is None else order
    steps = durbin_levinson(lagged_products(u, top) / (u @ u))
    aic = n * np.log(steps.variances) + 2 * np.arange(top + 1)
    return steps.coefficients(int(aic.argmin()) if order is None else order)


def _fitted_acf(u: FloatArray) -> FloatArray:
    gamma = arma_acvf(_autoregression(u), np.zeros(0), 1.0, min(len(u) - 1, _MEMORY))
    return gamma / gamma[0]


def _lags(nlags: int) -> pd.Index:
    return pd.Index(np.arange(-nlags, nlags + 1), name="lag")
