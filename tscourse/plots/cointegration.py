"""A slider for two series that correct their gap (chapter 20)."""

import numpy as np

from tscourse.multivariate.model import VAR
from tscourse.plots._slider import Control, Frame, Panel, Slider, Style
from tscourse.plots.style import RED

__all__ = ["error_correction_slider"]


def error_correction_slider() -> Slider:
    """Sliders over the adjustment coefficients of two series, showing their paths and their gap.

    Returns
    -------
    Slider
        A figure that displays in a notebook and in the static page.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.plots.error_correction_slider()
    <Slider: two wandering series, and the gap that they correct>
    """
    t = np.arange(1, 201)

    def frame(first: float, second: float) -> Frame:
        model = VAR(np.eye(2) + np.outer([first, second], [1, -1]))
        x1, x2 = model.simulate(len(t), rng=7, start=[0, 0]).T
        pull = second - first
        note = "Nothing adjusts: there are two trends, and the gap is a random walk."
        if pull:
            note = (
                f"The gap is an AR(1) with coefficient {1 - pull:.2f}, and a half-life of "
                f"{np.log(0.5) / np.log(1 - pull):.1f}. The common trend gives weight "
                f"{second / pull:.2f} to the shocks of series 1, and {abs(first) / pull:.2f} to "
                "those of series 2."
            )
        return Frame([[(t, x1), (t, x2)], [(t, x1 - x2)]], note)

    both = [Style("line", label="series 1"), Style("dashed", RED, "series 2")]
    panels = [
        Panel("The series", "t", "Value", (0, 204), (-30, 10), both),
        Panel("Series 1 minus series 2", "t", "Gap", (0, 204), (-15, 15)),
    ]
    controls = [
        Control("α₁", [-0.4, -0.2, -0.1, -0.05, -0.02, 0], -0.1),
        Control("α₂", [0, 0.02, 0.05, 0.1, 0.2, 0.4], 0),
    ]
    return Slider("two wandering series, and the gap that they correct", controls, panels, frame)
