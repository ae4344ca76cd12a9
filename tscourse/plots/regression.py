"""A slider for the standard error of a regression slope (chapter 15)."""

import numpy as np
from scipy.linalg import toeplitz
from scipy.special import ndtr

from tscourse.arma.model import ARMA
from tscourse.plots._slider import Control, Frame, Panel, Slider, Style
from tscourse.plots.style import GREY, RED

__all__ = ["regression_slider"]


def slope_errors(u: np.ndarray, phi: float) -> tuple[float, float, float]:
    """For AR(1) errors of variance 1: the slope's true, classical and GLS standard errors.

    The classical one is the root of the mean of the classical variance.
    """
    n = len(u)
    design, gamma = np.column_stack([np.ones(n), u]), toeplitz(phi ** np.arange(n))
    weights = np.linalg.pinv(design)
    mean_square = (n - np.trace(weights @ gamma @ design)) / (n - 2)
    true, classical = weights[1] @ gamma @ weights[1], mean_square * weights[1] @ weights[1]
    best = np.linalg.inv(design.T @ np.linalg.solve(gamma, design))[1, 1]
    return float(true**0.5), float(classical**0.5), float(best**0.5)


def regression_slider() -> Slider:
    """Sliders over the autocorrelations of a regressor and of the errors, showing the slope's law.

    Returns
    -------
    Slider
        A figure that displays in a notebook and in the static page.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.plots.regression_slider()
    <Slider: the law of a regression slope, beside the law that classical errors claim for it>
    """
    n, grid = 100, np.linspace(-0.8, 0.8, 129)
    t = np.arange(1, n + 1)

    def frame(phi: float, a: float) -> Frame:
        u = ARMA([a]).simulate(n, rng=3)
        u = (u - u.mean()) / u.std()
        errors = ARMA([phi], sigma2=1 - phi**2).simulate(n, rng=8)
        true, classical, best = slope_errors(u, phi)
        laws = [
            (grid, np.exp(-((grid / se) ** 2) / 2) / (se * np.sqrt(2 * np.pi)))
            for se in (true, classical)
        ]
        note = (
            f"The standard error is {true:.3f}, and the classical formula says {classical:.3f}, so "
            f"its 95% interval covers about {2 * ndtr(1.96 * classical / true) - 1:.0%}. GLS would "
            f"reach {best:.3f}."
        )
        return Frame([[(t, u), (t, errors)], laws], note)

    paths = [Style("line", label="regressor"), Style("dashed", GREY, "errors")]
    densities = [Style("line", label="true"), Style("dashed", RED, "classical")]
    panels = [
        Panel("One draw", "t", "Value", (0, n + 4), (-4, 4), paths),
        Panel("The least-squares slope", "Its error", "Density", (-0.8, 0.8), (0, 12), densities),
    ]
    controls = [
        Control("φ of the errors", [-0.8, -0.4, 0, 0.4, 0.6, 0.8, 0.9], 0.8),
        Control("a of the regressor", [-0.8, -0.4, 0, 0.4, 0.8, 0.95], 0.8),
    ]
    description = "the law of a regression slope, beside the law that classical errors claim for it"
    return Slider(description, controls, panels, frame)
