"""Find the highest of the likelihood's maxima, by growing each model from those nested in it.

The best fit of each smaller model is a candidate for the larger one, and no fit depends on which
model was asked for. So a larger model can never fit worse than one nested in it.
"""

from dataclasses import dataclass, replace

import numpy as np

from tscourse._input import FloatArray
from tscourse.estimation.descent import Descent
from tscourse.estimation.likelihood import Sample
from tscourse.estimation.objective import Objective
from tscourse.estimation.parameters import Orders
from tscourse.estimation.starts import cancelling_starts, inside, padded, smaller

# Models with more coefficients than this start only from the best model nested in them.
THOROUGH = 6
MAX_STEPS = 400


@dataclass(frozen=True)
class Optimum:
    """Where a descent ended, its deviance, and whether nothing more was to be gained there."""

    u: FloatArray
    value: float
    converged: bool


class Search:
    """The best fits of the models for one sample, each found once."""

    def __init__(self, sample: Sample, period: int) -> None:
        self.sample, self.period = sample, period
        self._found: dict[Orders, Optimum] = {}
        # A model without drift is nested in the same model with it.
        drifts = sample.has_mean and len(sample.gaps.delta) > 1
        self._driftless = Search(replace(sample, has_mean=False), period) if drifts else None

    def best(self, orders: Orders) -> Optimum:
        if orders not in self._found:
            self._found[orders] = self._search(orders)
        return self._found[orders]

    def _search(self, orders: Orders) -> Optimum:
        objective = Objective(self.sample, orders, self.period)
        if not any(orders):
            return Optimum(np.zeros(0), objective(np.zeros(0))[0], True)
        nested = [
            replace(self.best(less), u=padded(self.best(less).u, less, orders))
            for block in range(4)
            if (less := smaller(orders, {block: 1}))
        ]
        if self._driftless is not None:
            u = self._driftless.best(orders).u
            nested.append(Optimum(u, objective(u)[0], True))
        nested.sort(key=lambda optimum: optimum.value)

        starts = [inside(nested[0].u, orders)]
        if sum(orders) <= THOROUGH and (orders.q or orders.seasonal_q):
            starts += [inside(optimum.u, orders) for optimum in nested[1:]]
            starts += cancelling_starts(orders, lambda less: self.best(less).u, self.sample)
        winner = _race([Descent(objective, u) for u in starts])
        if not winner.value <= nested[0].value:
            winner = _race([Descent(objective, nested[0].u)])
        return Optimum(winner.u, winner.value, winner.promise < 1e-3)


def _race(runs: list[Descent]) -> Descent:
    """Advance every run a little at a time, drop those that cannot win, and finish the best."""
    for _ in range(MAX_STEPS // 4):
        for run in runs:
            run.run(4, 1e-4)
        runs.sort(key=lambda run: run.value)
        if all(run.stuck or run.promise < 1e-4 for run in runs):
            break
    winner = runs[0]
    winner.run(MAX_STEPS, 1e-8)
    return winner
