"""The checks on the residuals of a fitted model, in one figure (chapter 6)."""

from collections.abc import Iterable

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from scipy.special import ndtri

from tscourse._core.input import FloatArray, as_count
from tscourse.arima import ARIMAFit
from tscourse.autocorrelation import ljung_box
from tscourse.autocorrelation._sums import lagged_products
from tscourse.autoregression import ARFit
from tscourse.plots.basic import series
from tscourse.plots.correlation import acf
from tscourse.plots.style import BLUE, GREY, WIDTH
from tscourse.results import Fit
from tscourse.volatility.fit import VolatilityFit

__all__ = ["diagnostics"]

MAX_LAGS = 1000


def diagnostics(
    fit: Fit, nlags: int | None = None, ax: Iterable[Axes] | None = None
) -> tuple[Axes, ...]:
    """Draw a fit's standardised residuals, their ACF, a normal plot and Ljung-Box p-values.

    Parameters
    ----------
    fit : Fit
        A model for the mean of one series, such as ``ts.fit_arima`` or ``ts.fit_ets`` returns.
    nlags : int, optional
        The last lag, at most 1,000. By default it is 24, or two seasons if that is more, but
        no more than a quarter of the length. It must exceed the number of coefficients.
    ax : four axes, optional
        Where to draw, such as ``plt.subplots(2, 2)[1]``.

    Returns
    -------
    tuple of Axes
        The four panels.

    Notes
    -----
    Each test loses one degree of freedom for every AR and MA coefficient that was estimated,
    seasonal ones included. Other models lose none, so their tests reject a little too seldom.

    Gaps keep their places, as in R and :func:`tscourse.ljung_box`, which rejects too often if they
    are many. Only if they leave some lag with no pair of residuals are they closed up: if the model
    is right, the residuals that remain are still white noise.

    Examples
    --------
    >>> import tscourse as ts
    >>> fit = ts.fit_arima(ts.datasets.load("lake-huron"), order=(1, 0, 1))
    >>> [axes.get_title("left") or axes.get_title() for axes in ts.plots.diagnostics(fit)]
    ['Standardised residuals', 'Their correlogram', 'Normal plot', 'Ljung–Box tests']
    """
    if not isinstance(fit, Fit) or isinstance(fit, VolatilityFit) or np.ndim(fit.residuals) != 1:
        raise ValueError(
            "fit must be a model for the mean of one series, such as ts.fit_arima returns, not a "
            f"{type(fit).__name__}; for the result of ts.select_order, pass its .best."
        )
    variance = fit.sigma2 if isinstance(fit, ARFit | ARIMAFit) else np.nanmean(fit.residuals**2)
    standardised = fit.residuals / np.sqrt(variance)
    with_gaps = np.asarray(standardised)
    values = with_gaps[~np.isnan(with_gaps)]
    fitted, period = len(fit.phi) if isinstance(fit, ARFit) else 0, 1
    if isinstance(fit, ARIMAFit):
        wanted = fit._specification
        fitted, period = len(set(wanted.orders.names) - set(wanted.fixed)), wanted.period
    if len(values) < fitted + 2:
        raise ValueError(
            f"{len(values)} residuals are too few to check {fitted} coefficients; lower the order."
        )
    if nlags is None:
        nlags = max(min(max(24, 2 * period), len(values) // 4), fitted + 1)
    nlags = as_count(nlags, "nlags", fitted + 1, min(len(values) - 1, MAX_LAGS))
    pairs = lagged_products(1.0 - np.isnan(with_gaps), nlags).round()
    tested = with_gaps if pairs.all() else values

    axes = _four(ax)
    series(standardised, axes[0], ylabel="Residual / σ", linewidth=0.8)
    acf(tested, nlags, axes[1])
    _normal_plot(values, axes[2])
    _p_values(tested, nlags, fitted, axes[3])
    titles = ("Standardised residuals", "Their correlogram", "Normal plot", "Ljung–Box tests")
    for panel, title in zip(axes, titles, strict=True):
        panel.set_title(title)
    return axes


def _four(ax: Iterable[Axes] | None) -> tuple[Axes, ...]:
    if ax is None:
        ax = plt.subplots(2, 2, figsize=(WIDTH, 4.8), layout="constrained")[1]
    axes = tuple(np.array(list(ax), dtype=object).flat) if isinstance(ax, Iterable) else ()
    if len(axes) != 4 or not all(isinstance(item, Axes) for item in axes):
        raise ValueError("ax must be four axes, such as plt.subplots(2, 2)[1].")
    return axes


def _normal_plot(values: FloatArray, ax: Axes) -> None:
    quantiles = ndtri((np.arange(len(values)) + 0.5) / len(values))
    ax.plot(quantiles, np.sort(values), ".", color=BLUE)
    ax.axline((0, 0), slope=1, color=GREY, linestyle="--", linewidth=1)
    ax.set(xlabel="Normal quantile", ylabel="Sorted residual / σ")


def _p_values(values: FloatArray, nlags: int, fitted: int, ax: Axes) -> None:
    lags = range(fitted + 1, nlags + 1)
    ax.plot(lags, [ljung_box(values, m, fitted).pvalue for m in lags], "o", color=BLUE, ms=3)
    ax.axhline(0.05, color=GREY, linestyle="--", linewidth=1)
    ax.set(xlabel="Number of lags $m$", ylabel="p-value", xlim=(0, nlags + 1), ylim=(-0.05, 1.05))
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
