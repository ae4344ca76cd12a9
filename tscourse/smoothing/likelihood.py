"""The likelihood of ETS models as a sum of squares, with its derivatives, for a whole batch.

With the variance concentrated out, -2 log L is n log(sum of r^2) plus a constant. For additive
errors r is the one-step error. For multiplicative errors it is the relative error, times the
geometric mean of the forecasts.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tscourse._core.input import FloatArray
from tscourse.smoothing.model import ALPHA, BETA, GAMMA, LEVEL, PHI, SEASONS, Model, Smoother

# The usual limits of the damping. Below them the slope hardly matters, and above them phi does not.
DAMPING = (0.8, 0.98)
# f(u + ih) = f(u) + ih f'(u) to rounding error, so one complex run gives a value and a derivative.
_STEP = 1e-30
_MOST_AT_ONCE = 4_000_000


class Quadratic(NamedTuple):
    """For each point: n log(sum of r^2), its gradient, and the Gauss-Newton guess at its Hessian.

    The deviance is infinite where a multiplicative model has a forecast that is not positive.
    """

    deviance: FloatArray
    gradient: FloatArray
    hessian: FloatArray


class Likelihood:
    """Models with one kind of season, on one series, in coordinates whose limits form a box.

    The coordinates are the parameters, except that beta is a fraction of alpha, gamma is a
    fraction of 1 - alpha, and the last seasonal effect follows from the others. ``values`` and
    ``fixed`` are in units that make the series about 1 in size.
    """

    def __init__(
        self, values: FloatArray, models: Sequence[Model], fixed: Mapping[int, float]
    ) -> None:
        self.values, self.models, self.fixed = values, models, fixed
        self.season, self.period = models[0].season, models[0].period
        self.seen = ~np.isnan(values)
        self.relative = np.array([model.error == "M" for model in models])

        # A coordinate that is fixed, or that a model lacks, has equal limits.
        size = SEASONS + self.period
        self.lower, self.upper = np.zeros((2, len(models), size))
        self.lower[:, PHI] = self.upper[:, PHI] = fixed.get(PHI, 1.0)
        limits = np.tile([-np.inf, np.inf], (size, 1))
        limits[:LEVEL] = (fixed.get(BETA, 0), 1 - fixed.get(GAMMA, 0)), (0, 1), (0, 1), DAMPING
        for row, model in enumerate(models):
            free = free_places(model, fixed)
            self.lower[row, free], self.upper[row, free] = limits[free].T

    def parameters(self, points: NDArray[Any]) -> NDArray[Any]:
        """The parameters at some points. The last axis runs over the coordinates."""
        p = points.copy()
        alpha = self.fixed.get(ALPHA, p[..., ALPHA])
        p[..., BETA] *= alpha
        p[..., GAMMA] *= 1 - alpha
        if self.period:
            p[..., -1] = self.period * (self.season == "M") - p[..., SEASONS:-1].sum(axis=-1)
        for place, value in self.fixed.items():
            p[..., place] = value
        return p

    def __call__(self, points: FloatArray, owners: NDArray[np.intp]) -> Quadratic:
        """Evaluate each row of ``points`` under the model whose number is in ``owners``."""
        rows = max(_MOST_AT_ONCE // (len(self.values) * points.shape[1]), 1)
        with np.errstate(all="ignore"):
            parts = [
                self._evaluate(points[i : i + rows], self.relative[owners[i : i + rows]])
                for i in range(0, len(points), rows)
            ]
        return Quadratic(*map(np.concatenate, zip(*parts, strict=True)))

    def _evaluate(self, points: FloatArray, relative: NDArray[np.bool_]) -> Quadratic:
        runs, size = points.shape
        nudged = self.parameters(points[:, None] + 1j * _STEP * np.eye(size))
        smoother = Smoother(self.season, nudged.reshape(-1, size).T.copy())
        both = np.array([smoother.observe(value) for value in self.values.tolist()])
        both = both.reshape(-1, runs, size).transpose(1, 0, 2)  # by run, time and coordinate
        forecasts = both.real[:, self.seen, 0]
        slopes = np.compress(self.seen, both.imag, axis=1) / _STEP

        x = self.values[self.seen]
        n, r, jacobian = len(x), x - forecasts, -slopes
        if relative.any():
            mu = forecasts[relative]
            weights = np.exp(np.log(mu).mean(axis=1, keepdims=True)) / mu
            r[relative] *= weights
            of_mean = (1 / (n * mu))[:, None] @ slopes[relative]  # of the log geometric mean
            jacobian[relative] *= (weights * x / mu)[..., None]
            jacobian[relative] += r[relative][..., None] * of_mean

        squares = (r * r).sum(axis=1) + 1e-40
        gradient = (r[:, None] @ jacobian)[:, 0] * (2 * n / squares)[:, None]
        hessian = jacobian.transpose(0, 2, 1) @ jacobian * (2 * n / squares)[:, None, None]
        allowed = np.isfinite(squares + hessian.sum(axis=(1, 2)))
        if self.season == "M":
            allowed &= forecasts.min(axis=1) > 0
        return Quadratic(np.where(allowed, n * np.log(squares), np.inf), gradient, hessian)


def free_places(model: Model, fixed: Mapping[int, float]) -> list[int]:
    """The places of the parameters to estimate. The seasonal effects have a known sum."""
    places = list(model.places.values())
    return [place for place in (places[:-1] if model.period else places) if place not in fixed]
