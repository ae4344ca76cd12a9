"""Pictures of several series: cross-correlation, coherence and impulse responses (chapter 19)."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from tscourse import multivariate
from tscourse._core.input import as_count
from tscourse.multivariate import VAR, CrossSpectrum, ImpulseResponse
from tscourse.multivariate.pair import as_pair
from tscourse.multivariate.responses import positions
from tscourse.plots._slider import Control, Frame, Panel, Slider, Style
from tscourse.plots.basic import stems
from tscourse.plots.correlation import MAX_LAGS
from tscourse.plots.style import BLUE, GREY, RED, SKY, WIDTH

__all__ = ["ccf", "cross_spectrum", "impulse_response", "var_slider"]

MAX_PANELS = 64


def ccf(
    x: ArrayLike,
    y: ArrayLike,
    nlags: int | None = None,
    ax: Axes | None = None,
    *,
    prewhiten: str | None = None,
    order: int | None = None,
    level: float = 0.95,
    title: str | None = None,
) -> Axes:
    """Draw ``ts.ccf`` over the band of ``ts.ccf_band``, and say which series leads on each side.

    Parameters
    ----------
    x, y : array_like
        Two series at the same times.
    nlags : int, optional
        The last lag on each side, at most 10,000. By default 24, or a quarter of n if less.
    ax : Axes, optional
        Where to draw; by default, in a new figure.
    prewhiten : {None, "x", "y", "both"}
        As in ``ts.ccf``.
    order : int, optional
        As in ``ts.ccf``.
    level : float
        The probability that the band holds any one lag, if the series are independent.
    title : str, optional
        The title of the panel.

    Returns
    -------
    Axes
        The axes drawn on.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.plots.ccf(ts.datasets.load("soi"), ts.datasets.load("recruitment")).get_xlabel()
    '← soi leads      Lag      recruitment leads →'
    """
    pair = as_pair(x, y)
    default = min(24, len(pair.values) // 4)
    nlags = default if nlags is None else as_count(nlags, "nlags", 0, MAX_LAGS)
    r = multivariate.ccf(x, y, nlags, prewhiten=prewhiten, order=order)
    half = multivariate.ccf_band(x, y, nlags, level, prewhiten=prewhiten, order=order).to_numpy()
    ax = stems(r.to_numpy(), ax, first_lag=-nlags, ylabel="Sample CCF")
    edges, heights = np.arange(-nlags, nlags + 2) - 0.5, np.append(half, half[-1])
    ax.fill_between(edges, -heights, heights, step="post", color=SKY, alpha=0.3, linewidth=0)
    ax.axvline(0, color=GREY, linewidth=0.6, zorder=0)
    ax.set_xlabel(f"← {pair.names[0]} leads      Lag      {pair.names[1]} leads →")
    ax.set_xlim(-nlags - 1, nlags + 1)
    if title is not None:
        ax.set_title(title)
    return ax


def cross_spectrum(
    estimate: CrossSpectrum, ax: Iterable[Axes] | None = None, *, level: float = 0.95
) -> tuple[Axes, ...]:
    """Draw the squared coherence with its threshold, and the phase where it passes that.

    Parameters
    ----------
    estimate : CrossSpectrum
        What ``ts.cross_spectrum`` returned.
    ax : two axes, optional
        Where to draw; by default, in a new figure.
    level : float
        The level of the threshold and of the pointwise bands.

    Returns
    -------
    tuple of Axes
        The two axes drawn on.

    Examples
    --------
    >>> import tscourse as ts
    >>> sales = ts.datasets.load_table("sales").diff().dropna()
    >>> top, bottom = ts.plots.cross_spectrum(ts.cross_spectrum(sales.indicator, sales.sales, 4))
    >>> bottom.get_title("left")
    'Phase: indicator leads sales by 3 steps'
    """
    if not isinstance(estimate, CrossSpectrum):
        raise ValueError("estimate must be what ts.cross_spectrum(x, y, m) returns.")
    f, threshold = estimate.freq, estimate.threshold(level)
    top, bottom = _grid(ax, 2, 1, 4.6).ravel()
    inner = ~estimate._ends()
    top.fill_between(f, *estimate.coherence_interval(level), inner, color=SKY, alpha=0.3, lw=0)
    top.plot(f, estimate.coherence, color=BLUE)
    top.axhline(threshold, color=RED, linestyle="--", label=f"{100 * level:g}% threshold")
    top.set(ylabel="Squared coherence", ylim=(0, 1), xlim=(0, f[-1]))
    top.legend()
    shown = inner & (estimate.coherence > threshold)
    lower, upper = estimate.phase_interval(level)
    for turn in (-2 * np.pi, 0, 2 * np.pi):  # what leaves at the top comes back at the bottom
        bottom.vlines(f[shown], lower[shown] + turn, upper[shown] + turn, color=SKY, alpha=0.5)
    bottom.plot(f[shown], estimate.phase[shown], "o", color=BLUE, markersize=2.5)
    unit = "sample" if estimate.dt == 1 else "unit of time"
    bottom.set(xlabel=f"Frequency (cycles per {unit})", xlim=(0, f[-1]), ylim=(-np.pi, np.pi))
    bottom.set_yticks([-np.pi, 0, np.pi], ["−π", "0", "π"])
    bottom.set_ylabel(f"Phase (rises if\n{estimate.names[0]} leads)")
    bottom.set_title(f"Phase: {estimate.lead}", loc="left")
    return top, bottom


def impulse_response(
    responses: ImpulseResponse,
    ax: Iterable[Axes] | None = None,
    *,
    shocks: Hashable | Sequence[Hashable] | None = None,
) -> np.ndarray:
    """Draw impulse responses and any bands, with a row for each shock and a column for each series.

    Parameters
    ----------
    responses : ImpulseResponse
        What the ``impulse_response`` method of a model or a fit returned.
    ax : axes, optional
        One for each panel, of which there are at most 64; by default, a new figure.
    shocks : str or list of str, optional
        The shocks to draw; by default, all.

    Returns
    -------
    ndarray of Axes
        The grid drawn on.

    Examples
    --------
    >>> import tscourse as ts
    >>> model = ts.VAR([[0.5, 0], [1, 0.2]], names=["rain", "river"])
    >>> ts.plots.impulse_response(model.impulse_response(8))[0, 1].get_title("left")
    'rain shock → river'
    """
    if not isinstance(responses, ImpulseResponse):
        raise ValueError("responses must be what fit.impulse_response(steps) returns.")
    names, steps = responses.names, np.arange(len(responses.values))
    chosen = range(len(names)) if shocks is None else positions(names, shocks, "shocks")
    if len(chosen) * len(names) > MAX_PANELS:
        raise ValueError(f"That would be over {MAX_PANELS} panels; choose a few with shocks=.")
    axes = _grid(ax, len(chosen), len(names), 0.6 + 1.8 * len(chosen))
    for row, b in zip(axes, chosen, strict=True):
        for a, panel in enumerate(row):
            if responses.lower is not None and responses.upper is not None:
                limits = responses.lower[:, a, b], responses.upper[:, a, b]
                panel.fill_between(steps, *limits, color=SKY, alpha=0.3, linewidth=0)
            panel.axhline(0, color=GREY, linewidth=0.8)
            panel.plot(steps, responses.values[:, a, b], color=BLUE)
            panel.set_title(f"{names[b]} shock → {names[a]}", loc="left", fontsize=9)
            panel.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        row[0].set_ylabel("Cumulative response" if responses.cumulative else "Response")
    for panel in axes[-1]:
        panel.set_xlabel("Steps after the shock")
    return axes


def var_slider() -> Slider:
    """Sliders over a VAR(1) of two series, showing its CCF and a response under both orderings.

    Returns
    -------
    Slider
        It displays itself in a notebook.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.plots.var_slider()
    <Slider: the CCF of a VAR(1), and a response under both orderings>
    """
    steps, lags = np.arange(11), np.arange(-10, 11)

    def frame(forward: float, back: float, correlation: float) -> Frame:
        sigma = [[1, correlation], [correlation, 1]]
        model = VAR([[0.5, back], [forward, 0.5]], sigma, names=["X", "Y"])
        orders = ["X", "Y"], ["Y", "X"]
        curves = [(steps, model.impulse_response(10, order=o).values[:, 1, 0]) for o in orders]
        note = f"The largest eigenvalue has modulus {abs(model.eigenvalues[0]):.2f}. "
        if not model.is_stable:
            return Frame([[([], [])], curves], note + "The model is not stable, and has no CCF.")
        gamma = model.acvf(10)
        rho = np.append(gamma[:0:-1, 1, 0], gamma[:, 0, 1]) / np.sqrt(gamma[0].diagonal().prod())
        causes = ["X Granger-causes Y."] * (forward != 0) + ["Y Granger-causes X."] * (back != 0)
        note += " ".join(causes) or "Neither series Granger-causes the other."
        return Frame([[(lags, rho)], curves], note)

    couplings = [k / 10 for k in range(-6, 7, 2)]
    controls = [
        Control("X(t−1) in Y(t)", couplings, 0.4),
        Control("Y(t−1) in X(t)", couplings, 0),
        Control("Noise correlation", [-0.8, -0.4, 0, 0.4, 0.8], -0.4),
    ]
    orderings = [Style(label="X first"), Style("dashed", RED, "Y first")]
    panels = [
        Panel("CCF", "← X leads | Lag | Y leads →", "ρ(h)", (-11, 11), (-1, 1), [Style("stems")]),
        Panel("X shock → Y", "Steps after the shock", "Response", (0, 10), (-1.2, 1.2), orderings),
    ]
    description = "the CCF of a VAR(1), and a response under both orderings"
    return Slider(description, controls, panels, frame)


def _grid(ax: Any, rows: int, columns: int, height: float) -> np.ndarray:
    if ax is None:
        size = (max(WIDTH, 1.8 * columns), height)
        ax = plt.subplots(rows, columns, figsize=size, sharex=True, layout="constrained")[1]
    axes = np.array(list(ax) if isinstance(ax, Iterable) else [ax], dtype=object)
    if axes.size != rows * columns or not all(isinstance(item, Axes) for item in axes.flat):
        raise ValueError(
            f"ax must be {rows * columns} axes, such as plt.subplots({rows}, {columns})[1]."
        )
    return axes.reshape(rows, columns)
