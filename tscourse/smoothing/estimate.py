"""A maximum of the likelihood: which estimates are at a limit, and the others' standard errors."""

from typing import NamedTuple

import numpy as np

from tscourse._core.derivatives import gradient, hessian_from_gradient
from tscourse._core.input import FloatArray
from tscourse.smoothing.likelihood import Likelihood, free_places
from tscourse.smoothing.model import ALPHA, BETA, GAMMA, Model


class Estimate(NamedTuple):
    """Where a likelihood is highest: model number ``owner``, for the data divided by ``unit``."""

    likelihood: Likelihood
    owner: int
    point: FloatArray
    unit: float

    @property
    def model(self) -> Model:
        return self.likelihood.models[self.owner]

    @property
    def parameters(self) -> FloatArray:
        """The weights and the initial states, in the units of the data."""
        return self.likelihood.parameters(self.point) * self.model.units(self.unit)

    @property
    def free(self) -> list[int]:
        return free_places(self.model, self.likelihood.fixed)

    @property
    def at_limit(self) -> list[int]:
        """The places of the estimates that are at an end of their range."""
        alpha = self.likelihood.parameters(self.point)[ALPHA]
        lower, upper = self.likelihood.lower[self.owner], self.likelihood.upper[self.owner]
        room = np.minimum(self.point - lower, upper - self.point)
        room[[BETA, GAMMA]] *= alpha, 1 - alpha
        return [place for place in self.free if room[place] < 1e-8]

    def standard_errors(self) -> FloatArray:
        """From the observed information, with the estimates that are at a limit held there."""
        inside = [place for place in self.free if place not in self.at_limit]
        se = np.zeros(len(self.point))
        if inside:
            guess = self.likelihood(self.point[None], np.array([self.owner])).hessian[0].diagonal()
            directions = np.diag(1 / np.sqrt(guess + 1))[inside]
            information = hessian_from_gradient(
                lambda u: self.likelihood(u, np.full(len(u), self.owner)).gradient / 2,
                self.point,
                1e-3,
                directions=directions,
                batched=True,
            )
            slopes = gradient(self.likelihood.parameters, self.point, 1e-3, directions=directions)
            if np.isfinite(information).all() and np.linalg.eigvalsh(information)[0] > 0:
                se = np.sqrt((slopes * np.linalg.solve(information, slopes)).sum(axis=0))
            else:
                se[slopes.any(axis=0)] = np.nan
        se[self.at_limit] = np.nan
        return se * self.model.units(self.unit)
