"""Find the variances of greatest likelihood, any of which may be zero."""

import itertools
import math

import numpy as np
from scipy.ndimage import minimum_filter
from scipy.special import expit

from tscourse._core.derivatives import hessian
from tscourse._core.input import FloatArray
from tscourse._core.optimise import minimise
from tscourse.statespace.structural.likelihood import ROUGH, Likelihood

GRID = {2: 16, 3: 12, 4: 8}
"""The points along each axis of the first scan, by the number of variances."""
MAX_STARTS = 8
NEGLIGIBLE = 1e-6
"""A variance is zero if that raises the deviance by less than this."""
_STEP = 1e-4


class Shares:
    """Coordinates for variances that add up to 1.

    Each variance after the noise's takes a fraction of what the later ones have left. The fraction
    moves on a logistic scale, because its order of magnitude is what matters, down to the size at
    which the series can no longer tell it from zero. It then reaches 0, or 1, and turns back.
    """

    def __init__(self, likelihood: Likelihood) -> None:
        n, form = len(likelihood.x), likelihood.form
        powers = np.array([4 if name == "slope" else 2 for name in form.names[1:]])
        self.low, self.high = -powers * math.log(n / 2), math.log(n * form.period)
        self.length = (self.high - self.low) / 2  # a fraction is 0 at 0, and 1 here

    def __call__(self, points: FloatArray) -> FloatArray:
        """The variances at the point in each row."""
        logits = self.low + 2 * self.length * np.sin(np.pi / 2 * points / self.length) ** 2
        fractions = (expit(logits) - expit(self.low)) / (expit(self.high) - expit(self.low))
        shares = np.ones((len(points), len(self.low) + 1))
        for j, fraction in enumerate(fractions.clip(0, 1).T, start=1):
            shares[:, :j] *= 1 - fraction[:, None]
            shares[:, j] = fraction
        return shares


def maximise(likelihood: Likelihood) -> tuple[FloatArray, bool]:
    """The estimates, and whether the search converged. It starts from each peak of a grid."""
    shares = Shares(likelihood)
    k, count = len(shares.length), GRID[len(shares.length) + 1]
    moves = _STEP * np.vstack([np.zeros(k), np.eye(k), -np.eye(k)])

    def values(points: FloatArray) -> FloatArray:
        return np.array([likelihood.profile(row) for row in shares(points)])

    def with_gradients(points: FloatArray) -> tuple[FloatArray, FloatArray]:
        found = values((points[:, None] + moves).reshape(-1, k)).reshape(len(points), -1)
        usable = np.isfinite(found).all(axis=1)
        found[~usable] = 0
        slopes = (found[:, 1 : k + 1] - found[:, k + 1 :]) / (2 * _STEP)
        return np.where(usable, found[:, 0], np.inf), slopes

    def curvature(point: FloatArray) -> FloatArray:
        matrix = hessian(values, point, 0.02, batched=True)
        sizes, axes = np.linalg.eigh(np.where(np.isfinite(matrix), matrix, 0))
        return axes * np.maximum(np.abs(sizes), 0.01) @ axes.T

    axis = (np.arange(count) + 0.5) / count
    grid = np.array(list(itertools.product(axis, repeat=k))) * shares.length
    scan = np.array([likelihood.profile(row, ROUGH) for row in shares(grid)])
    cube = scan.reshape((count,) * k)
    cross = np.abs(np.indices((3,) * k) - 1).sum(axis=0) <= 1
    peaks = (cube == minimum_filter(cube, footprint=cross, mode="nearest")).ravel()
    peaks[np.argsort(scan)[: k - 1]] = True
    starts = grid[peaks][np.argsort(scan[peaks])[:MAX_STARTS]]
    # One at a time, since a start on a plateau can look hopeless and still end highest.
    ends = [minimise(with_gradients, start[None], 1e-10, 200, curvature) for start in starts]
    end = min(ends, key=lambda end: end.value)

    best = shares(end.point[None])[0]
    for j in np.argsort(best)[:-1]:
        trial = np.where(np.arange(k + 1) == j, 0, best)
        if likelihood.profile(trial) < end.value + NEGLIGIBLE:
            best = trial
    return best * likelihood.terms(best)[1] / likelihood.nobs, end.decrement < 0.01


def relative_errors(likelihood: Likelihood, variances: FloatArray) -> FloatArray:
    """Standard errors over estimates, from the observed information; NaN for an estimate of 0."""
    free, errors = variances > 0, np.full(len(variances), np.nan)
    directions = np.diag(variances)[free]
    information = hessian(likelihood.deviance, variances, 2e-3, directions=directions) / 2
    if np.isfinite(information).all() and np.linalg.eigvalsh(information).min() > 1e-7:
        errors[free] = np.sqrt(np.diag(np.linalg.inv(information)))
    return errors
