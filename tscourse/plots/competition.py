"""A slider for the combination of two forecasts (chapter 17)."""

import numpy as np

from tscourse._core.input import FloatArray
from tscourse.plots._slider import Control, Frame, Panel, Slider, Style
from tscourse.plots.style import GREY, RED

__all__ = ["combination_slider"]


def combination_slider() -> Slider:
    """Sliders over two forecasts' errors, showing the RMSE of each weighted average of them.

    Returns
    -------
    Slider
        A figure that displays in a notebook and in the static page.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.plots.combination_slider()
    <Slider: the RMSE of a combination of two forecasts, against the weight of the first>
    """
    grid = np.arange(-25, 101) / 50

    def frame(ratio: float, rho: float) -> Frame:
        def rmse(w: FloatArray) -> FloatArray:
            return np.sqrt(w**2 + ((1 - w) * ratio) ** 2 + 2 * w * (1 - w) * rho * ratio)

        best = (ratio**2 - rho * ratio) / (1 + ratio**2 - 2 * rho * ratio)
        least, equal = rmse(np.array([best, 0.5]))
        note = f"The best weight, {best:.2f}, gives {least:.2f}. Equal weights give {equal:.2f}."
        traces = [
            (grid, rmse(grid)),
            (grid[[0, -1]], np.ones(2)),
            (np.full(2, best), np.array([0, least])),
        ]
        return Frame([traces], note)

    styles = [
        Style("line", label="combination"),
        Style("dashed", GREY, "first forecast alone"),
        Style("line", RED, "best weight"),
    ]
    panel = Panel(
        "Two forecasts combined", "Weight w of the first", "RMSE", (-0.5, 2), (0, 2), styles
    )
    controls = [
        Control("σ₂ / σ₁", [1, 1.1, 1.25, 1.5, 1.75, 2], 1.25),
        Control("correlation ρ", [-0.5, 0, 0.25, 0.5, 0.7, 0.8, 0.9], 0.5),
    ]
    description = "the RMSE of a combination of two forecasts, against the weight of the first"
    return Slider(description, controls, [panel], frame)
