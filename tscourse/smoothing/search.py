"""Maximise the likelihoods of several ETS models, each from several starts, all at once.

The recursion is a loop over time, whose cost hardly depends on how many models go through it. So
every run takes its Levenberg-Marquardt step in the same round. The shared optimiser has no limits
on its coordinates and follows one function, and most of these maxima lie on a limit.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tscourse._core.input import FloatArray
from tscourse.smoothing.likelihood import Likelihood, Quadratic
from tscourse.smoothing.model import BETA, GAMMA, LEVEL, SEASONS, SLOPE, is_stable
from tscourse.trend.decomposition import decompose

# The first four coordinates of each start. The likelihood often has one peak where nothing adapts,
# another where the level does, and more where the slope does too.
STARTS = np.array(
    [
        (0.0, 0.0, 0.0, 0.98),
        (0.06, 0.95, 0.05, 0.95),
        (0.15, 0.05, 0.3, 0.95),
        (0.95, 0.02, 0.1, 0.9),
        (0.02, 0.95, 0.05, 0.85),
        (0.06, 0.0, 0.0, 0.98),
        (0.15, 0.95, 0.05, 0.85),
        (0.5, 0.0, 0.05, 0.98),
        (0.5, 0.9, 0.6, 0.85),
        (0.95, 0.6, 0.6, 0.85),
    ]
)
# A longer series has fewer peaks, and each start costs more, so it gets only the first few.
LONG, FEW = 1000, 4
TOLERANCE, MAX_ROUNDS = 1e-8, 200
# A run is abandoned once it is this near to a better run of the same model, or would need this
# many steps as good as its next to catch up.
MERGED, PATIENCE = 0.03, 50


class Maximum(NamedTuple):
    """The best point that was found for a model. Its deviance is infinite if none was allowed."""

    point: FloatArray
    deviance: float
    converged: bool


def maximise(likelihood: Likelihood) -> list[Maximum]:
    """The maximum for each model, which does not depend on the other models of the batch."""
    models, tries = len(likelihood.models), FEW if len(likelihood.values) > LONG else len(STARTS)
    owners = np.repeat(np.arange(models), tries)
    lower, upper = likelihood.lower[owners], likelihood.upper[owners]
    points, now = _starts(likelihood, owners, np.tile(STARTS[:tries], (models, 1)))
    damping = np.full(len(points), 0.1)
    active = np.flatnonzero(np.isfinite(now.deviance))

    for turn in range(MAX_ROUNDS):
        below, above = (lower - points)[active], (upper - points)[active]
        if turn == 0:  # first suit the initial states to each start's weights
            below[:, :LEVEL] = above[:, :LEVEL] = 0
        steps, gains = _steps(
            now.gradient[active], now.hessian[active], damping[active], below, above
        )
        if turn > 0:
            leaders = (now.deviance.reshape(models, tries).argmin(axis=1))[owners] + tries * owners
            leader = leaders[active]
            behind = now.deviance[active] - now.deviance[leader]
            apart = np.abs(points[active, :LEVEL] - points[leader, :LEVEL]).max(axis=1)
            going = np.abs(gains) > np.maximum(TOLERANCE, behind / PATIENCE)
            going &= (leader == active) | (apart > MERGED)
            active, steps, gains = active[going], steps[going], gains[going]
        if not len(active):
            break

        trials = np.clip(points[active] + steps, lower[active], upper[active])
        new = _evaluate(likelihood, trials, owners[active])
        fall = now.deviance[active] - new.deviance
        better = fall > 0
        points[active[better]] = trials[better]
        for old, found in zip(now, new, strict=True):
            old[active[better]] = found[better]
        # Trust the quadratic further if it predicted the gain, and less if it did not.
        damping[active] *= np.where(
            fall > 0.7 * np.abs(gains), 0.3, np.where(fall > 0.3 * np.abs(gains), 1, 5)
        )

    best = now.deviance.reshape(models, tries).argmin(axis=1) + tries * np.arange(models)
    return [Maximum(points[i], float(now.deviance[i]), i not in active) for i in best]


def _evaluate(likelihood: Likelihood, points: FloatArray, owners: NDArray[np.intp]) -> Quadratic:
    found = likelihood(points, owners)
    found.deviance[~is_stable(likelihood.parameters(points), likelihood.period)] = np.inf
    return found


def _starts(
    likelihood: Likelihood, owners: NDArray[np.intp], weights: FloatArray
) -> tuple[FloatArray, Quadratic]:
    """Each start's weights, with a level and a seasonal pattern from the first few cycles."""
    values, seen, period = likelihood.values, likelihood.seen, likelihood.period
    early = np.interp(np.arange(len(values)), np.flatnonzero(seen), values[seen])[: 5 * period + 3]
    points = np.zeros((len(owners), SEASONS + period))
    points[:, :LEVEL] = weights
    points[:, SEASONS:] = neutral = float(likelihood.season == "M")
    if period and len(early) >= 2 * period and np.ptp(early):
        parts = decompose(early, period, "multiplicative" if neutral else "additive")
        points[:, SEASONS:], early = parts.pattern, parts.adjusted
    points[:, LEVEL] = early[: max(period, 3)].mean()
    lower, upper = likelihood.lower[owners], likelihood.upper[owners]
    points = np.clip(points, lower, upper)
    found = _evaluate(likelihood, points, owners)
    if (refused := np.isinf(found.deviance)).any():
        # A weighted mean of positive values is always allowed.
        safe = points.copy()
        safe[:, [BETA, GAMMA, SLOPE]], safe[:, LEVEL], safe[:, SEASONS:] = 0, values[0], neutral
        points[refused] = np.clip(safe, lower, upper)[refused]
        for old, new in zip(
            found, _evaluate(likelihood, points[refused], owners[refused]), strict=True
        ):
            old[refused] = new
    return points, found


def _steps(
    gradient: FloatArray,
    hessian: FloatArray,
    damping: FloatArray,
    below: FloatArray,
    above: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """A damped Newton step between ``below`` and ``above`` for each run, and its likely gain."""
    identity = np.eye(gradient.shape[1])
    curvature = hessian.diagonal(axis1=1, axis2=2)
    # The forecasts are nearly linear in the initial states, which therefore need little damping.
    ridge = 1e-3 * curvature
    ridge[:, :LEVEL] = 0.1 * curvature[:, :LEVEL] + 10
    ridge = damping[:, None] * ridge + 1e-12 * (curvature + 1)
    damped = hessian + ridge[:, None] * identity

    held = ((below == 0) & (gradient >= 0)) | ((above == 0) & (gradient <= 0))
    steps = np.zeros_like(gradient)
    for _ in range(LEVEL + 1):  # hold what would cross a limit at that limit, and solve again
        matrix = np.where(held[..., None], identity, damped)
        wanted = np.linalg.solve(matrix, np.where(held, steps, -gradient)[..., None])[..., 0]
        wanted = np.where(held, steps, wanted)
        steps = np.clip(wanted, below, above)
        if not (crossed := steps != wanted).any():
            break
        held |= crossed
    return steps, -(steps * (gradient + (hessian @ steps[..., None])[..., 0] / 2)).sum(axis=1)
