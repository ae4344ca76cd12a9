"""A slider for exponential smoothing (chapter 16)."""

import numpy as np

from tscourse.datasets import load
from tscourse.plots._slider import Control, Frame, Panel, Slider, Style
from tscourse.plots.style import GREY, RED
from tscourse.smoothing.model import Smoother

__all__ = ["smoothing_slider"]


def smoothing_slider() -> Slider:
    """Sliders over the weights and the damping of Holt's method, on Saudi Arabia's oil production.

    Returns
    -------
    Slider
        It shows itself as the last line of a notebook cell.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.plots.smoothing_slider()
    <Slider: one-step and later forecasts of oil production, by a damped trend>
    """
    oil = load("oil").to_numpy()
    years = 1965 + np.arange(len(oil) + 15)
    past, future = years[: len(oil)], years[len(oil) :]

    def frame(alpha: float, share: float, phi: float) -> Frame:
        smoother = Smoother("N", [alpha, alpha * share, 0, phi, oil[0], 0])
        fitted = np.array([smoother.observe(value) for value in oil])
        ahead = [smoother.observe(np.nan) for _ in future]
        rmse = np.sqrt(np.mean((oil - fitted) ** 2))
        note = f"The one-step errors have a root mean square of {rmse:.1f}."
        return Frame([[(past, oil), (past, fitted), (future, ahead)]], note)

    styles = [
        Style("points", GREY, "observed"),
        Style("line", label="one step ahead"),
        Style("dashed", RED, "from 2013"),
    ]
    panel = Panel("Oil production", "Year", "Million tonnes", (1963, 2030), (0, 950), styles)
    controls = [
        Control("α", [0.1, 0.2, 0.4, 0.6, 0.8, 1], 0.4),
        Control("β/α", [0, 0.1, 0.3, 0.6, 1], 0.3),
        Control("φ", [0.6, 0.8, 0.9, 1], 0.9),
    ]
    description = "one-step and later forecasts of oil production, by a damped trend"
    return Slider(description, controls, [panel], frame)
