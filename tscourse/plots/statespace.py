"""Pictures of hidden states (chapter 18)."""

import numpy as np
from matplotlib.axes import Axes

from tscourse._core.frames import position
from tscourse.datasets import load
from tscourse.plots._slider import Control, Frame, Panel, Slider, Style
from tscourse.plots.basic import plain, series, time_axis
from tscourse.plots.style import BLUE, GREY, RED
from tscourse.statespace import States, StateSpace

__all__ = ["local_level_slider", "state"]


def state(
    states: States,
    name: str,
    ax: Axes | None = None,
    *,
    level: float = 0.95,
    ylabel: str | None = None,
    title: str | None = None,
) -> Axes:
    """Draw the estimate of one hidden state, with its band.

    Parameters
    ----------
    states : States
        Smoothed or filtered states, or the ``components`` of a structural fit.
    name : str
        Which of them to draw.
    ax : Axes, optional
        Where to draw; by default, in a new figure.
    level : float
        The probability that the state lies in the band, at any one time.
    ylabel : str, optional
        The label of the vertical axis; by default the name.
    title : str, optional
        The title of the panel.

    Returns
    -------
    Axes
        The axes drawn on.

    Examples
    --------
    >>> import tscourse as ts
    >>> fit = ts.fit_structural(ts.datasets.load("nile"))
    >>> ts.plots.state(fit.components, "level").get_ylabel()
    'Level'
    """
    if not isinstance(states, States):
        raise ValueError(
            "states must be fit.components, model.smooth(y) or model.filter(y).filtered."
        )
    j = position(states.mean.columns, name, "name")
    mean, (lower, upper) = states.mean.iloc[:, j], states.interval(level)
    if mean.isna().all():
        raise ValueError(f"The data never determine {name!r}, so there is nothing to draw.")
    ylabel = plain(name[:1].upper() + name[1:]) if ylabel is None else ylabel
    ax = series(mean, ax, ylabel=ylabel, title=title, color=BLUE, linewidth=1.8)
    times = time_axis(mean.index, len(mean))[0]
    ax.fill_between(times, lower.iloc[:, j], upper.iloc[:, j], color=BLUE, alpha=0.18, linewidth=0)
    return ax


def local_level_slider() -> Slider:
    """A slider over the signal-to-noise ratio of a local level model for the Nile.

    Returns
    -------
    Slider
        A figure that displays in a notebook and in the static page.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.plots.local_level_slider()
    <Slider: the filtered and smoothed level of the Nile, for a chosen signal-to-noise ratio>
    """
    nile = load("nile").to_numpy()
    years = 1871 + np.arange(len(nile))

    def frame(q: float) -> Frame:
        noise = np.nanmean(StateSpace(1, 1, q, 1, diffuse=True).filter(nile).residuals ** 2)
        model = StateSpace(1, 1, q * noise, noise, diffuse=True)
        run = model.filter(nile)
        paths = nile, run.filtered.mean.iloc[:, 0], model.smooth(nile).mean.iloc[:, 0]
        note = (
            f"The last gain is {run.gain[-1, 0, 0]:.2f}. With the best noise variance for this "
            f"ratio, the log-likelihood is {run.loglik:.1f}."
        )
        return Frame([[(years, path) for path in paths]], note.replace(" -", " −"))

    styles = [
        Style("points", GREY, "flow"),
        Style("dashed", RED, "filtered"),
        Style("line", label="smoothed"),
    ]
    panel = Panel("The level of the Nile", "Year", "Flow", (1869, 1972), (400, 1500), styles)
    ratios = Control(
        "signal-to-noise ratio q", [0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10], 0.1
    )
    description = "the filtered and smoothed level of the Nile, for a chosen signal-to-noise ratio"
    return Slider(description, [ratios], [panel], frame)
