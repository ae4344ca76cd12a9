"""An error-correction model as a vector autoregression in levels, which is how it forecasts."""

import numpy as np
import pandas as pd

from tscourse._core.frames import Frame
from tscourse._core.input import FloatArray
from tscourse._core.labels import TIMES
from tscourse.cointegration.design import Design
from tscourse.cointegration.estimates import Estimates
from tscourse.multivariate.model import VAR
from tscourse.regression.timeline import step_numbers


def as_var(design: Design, estimates: Estimates, names: pd.Index) -> VAR:
    """Phi_j = C_j - C_(j-1), taking C_0 = -(I + alpha beta') and 0 after the last lag."""
    k = len(names)
    lagged = estimates.coefficients[len(design.free) : design.short_run(k)]
    pi = estimates.coefficients[design.short_run(k) :].T @ estimates.vectors[-k:].T
    c = [-np.eye(k) - pi, *lagged.reshape(-1, k, k).swapaxes(1, 2), np.zeros((k, k))]
    terms, effects = _effects(design, estimates)
    intercept = effects[terms.index("constant")] if "constant" in terms else None
    return VAR(np.diff(c, axis=0), estimates.sigma, intercept, names)


def timed_effects(design: Design, estimates: Estimates, t: FloatArray) -> FloatArray:
    """What the trend and the seasons add to each equation at the times ``t``."""
    terms, effects = _effects(design, estimates)
    outside, inside = design.deterministic(t)
    timed = [j for j, term in enumerate(terms) if term != "constant"]
    return np.reshape([*outside, *inside], (-1, len(t)))[timed].T @ effects[timed]


def _effects(design: Design, estimates: Estimates) -> tuple[list[str], FloatArray]:
    """The deterministic terms, and a row of coefficients for each."""
    alpha = estimates.coefficients[design.short_run(len(estimates.sigma)) :]
    inside = estimates.vectors[: len(design.restricted)] @ alpha
    outside = estimates.coefficients[: len(design.free)]
    return design.free + design.restricted, np.vstack([outside, inside])


def explosive(model: VAR, rank: int) -> list[str]:
    """A caution unless the model is stable apart from the unit roots that its rank imposes."""
    others = np.argsort(np.abs(model.eigenvalues - 1))[len(model.names) - rank :]
    largest = np.abs(model.eigenvalues[others]).max(initial=0.0)
    if largest < 1:
        return []
    return [
        f"The fitted model is explosive (an eigenvalue has modulus {largest:.4g}), so its "
        "forecasts run away. Try a lower rank, or logarithms."
    ]


def steps_between(old: Frame, new: Frame) -> int:
    """How many steps ``new`` starts after ``old``; 0 unless both have labels of one kind."""
    if old.index is None or new.index is None:
        return 0
    if isinstance(old.index, TIMES) != isinstance(new.index, TIMES):
        return 0
    if (found := np.flatnonzero(old.index.isin(new.index[:1]))).size:
        return int(found[0])
    return int(step_numbers(new.index, 0)[0] - step_numbers(old.index, 0)[0])
