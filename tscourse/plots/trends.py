"""Pictures of trend, season and near unit roots (chapters 10 and 11)."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from scipy.signal import lfilter

from tscourse._core.input import FloatArray
from tscourse.plots._slider import Control, Frame, Panel, Slider, Style
from tscourse.plots.basic import series
from tscourse.plots.style import GREY, RED, WIDTH
from tscourse.trend import Decomposition

__all__ = ["decomposition", "trend_forecast_slider", "unit_root_slider"]

_PARTS = ("observed", "trend", "seasonal", "remainder")


def decomposition(parts: Decomposition, ax: Iterable[Axes] | None = None) -> list[Axes]:
    """Draw a series above its trend, seasonal part and remainder, on four axes.

    Parameters
    ----------
    parts : Decomposition
        What ``ts.decompose`` or ``ts.stl`` returned.
    ax : sequence of Axes, optional
        Four axes on which to draw.

    Returns
    -------
    list of Axes
        The four axes, from the top.

    Examples
    --------
    >>> import tscourse as ts
    >>> axes = ts.plots.decomposition(ts.decompose(ts.datasets.load("airline"), 12))
    >>> [ax.get_ylabel() for ax in axes]
    ['Observed', 'Trend', 'Seasonal', 'Remainder']
    """
    if not isinstance(parts, Decomposition):
        raise ValueError("parts must be the result of ts.decompose(x, period) or ts.stl(x).")
    if ax is None:
        ax = plt.subplots(4, 1, figsize=(WIDTH, 5.2), sharex=True)[1]
    axes: list[Axes] = list(np.ravel(np.asarray(ax if isinstance(ax, Axes) else list(ax))))
    if len(axes) != len(_PARTS):
        raise ValueError(f"ax must hold four axes, one for each part, not {len(axes)}.")
    for panel, name in zip(axes, _PARTS, strict=True):
        series(getattr(parts, name), panel, ylabel=name.capitalize())
    for panel in axes[:-1]:
        panel.set_xlabel("")
    return axes


def _ar1_from_zero(phi: float, z: FloatArray) -> FloatArray:
    return lfilter([1], [1, -phi], z)


def trend_forecast_slider() -> Slider:
    """A slider over the AR(1) noise about a line, showing forecasts and the trace of one shock.

    Returns
    -------
    Slider
        It shows itself as the last line of a notebook cell.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.plots.trend_forecast_slider()
    <Slider: forecasts of a line plus AR(1) noise, and the trace of one shock>
    """
    past, h = np.arange(1, 61), np.arange(41)
    z, slope = np.random.default_rng(10).standard_normal(len(past)), 0.4
    future = past[-1] + h

    def frame(phi: float) -> Frame:
        y, psi = _ar1_from_zero(phi, z), phi**h
        mean = slope * future + psi * y[-1]
        half = 1.96 * np.sqrt(np.cumsum(psi**2) - psi**2)
        band = np.r_[future, np.nan, future], np.r_[mean - half, np.nan, mean + half]
        line = [0, future[-1]], [0, slope * future[-1]]
        note = f"After 40 steps, {psi[-1]:.0%} of a shock remains; the interval is ±{half[-1]:.1f}."
        return Frame([[line, (past, slope * past + y), (future, mean), band], [(h, psi)]], note)

    styles = [
        Style("dashed", GREY, "trend line"),
        Style(),
        Style("line", RED, "forecast"),
        Style("dashed", RED, "95% interval"),
    ]
    panels = [
        Panel("Path and forecast", "Time t", "X(t)", (0, 104), (-8, 48), styles),
        Panel(
            "What remains of a shock",
            "Steps later, j",
            "ψ(j)",
            (-1, 41),
            (0, 1.05),
            [Style("stems")],
        ),
    ]
    phis = [0, 0.3, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 1]
    description = "forecasts of a line plus AR(1) noise, and the trace of one shock"
    return Slider(description, [Control("φ", phis, 0.8)], panels, frame)


def _tau_with_constant(paths: FloatArray) -> FloatArray:
    """The Dickey-Fuller statistic of each row: the t ratio of a simple regression."""
    level, change = (v - v.mean(axis=1, keepdims=True) for v in (paths[:, :-1], np.diff(paths)))
    xy, xx, yy = (
        np.einsum("ij,ij->i", a, b) for a, b in ((level, change), (level, level), (change, change))
    )
    return xy * np.sqrt((level.shape[1] - 2) / (xx * yy - xy**2))


def unit_root_slider() -> Slider:
    """Sliders over phi and n, showing an AR(1) path and the law of its Dickey-Fuller statistic.

    Each law is a histogram of 4,000 simulations that start from zero, tested with a constant.

    Returns
    -------
    Slider
        It shows itself as the last line of a notebook cell.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.plots.unit_root_slider()
    <Slider: an AR(1) path beside a random walk, and the laws of their test statistics>
    """
    sizes = [50, 100, 200, 400]
    z = np.random.default_rng(11).standard_normal((4000, sizes[-1]))
    edges = np.arange(-8, 2.1, 0.25)

    @cache
    def simulated(phi: float, n: int) -> tuple[Any, Any, FloatArray]:
        paths = _ar1_from_zero(phi, z[:, :n])
        tau = _tau_with_constant(paths)
        density = np.histogram(tau, edges)[0] / (0.25 * len(tau))
        return (np.linspace(0, 1, n), paths[0] / n**0.5), (edges[1:] - 0.125, density), tau

    def frame(phi: float, n: int) -> Frame:
        (walk, null, null_tau), (path, law, tau) = simulated(1, n), simulated(phi, n)
        critical = np.quantile(null_tau, 0.05)
        note = f"The test rejects the unit root in {np.mean(tau < critical):.0%} of samples."
        return Frame([[walk, path], [null, law, ([critical] * 2, [0, 1])]], note)

    styles = [Style("dashed", GREY, "random walk"), Style(label="AR(1)")]
    cut = Style("dashed", RED, "5% critical value")
    panels = [
        Panel("Paths from the same shocks", "t / n", "X(t) / √n", (0, 1), (-1.6, 1.6), styles),
        Panel("Law of the statistic", "τ", "Density", (-8, 2), (0, 1), [*styles, cut]),
    ]
    phis = [0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 1]
    description = "an AR(1) path beside a random walk, and the laws of their test statistics"
    return Slider(description, [Control("φ", phis, 0.95), Control("n", sizes, 100)], panels, frame)
