"""Score the candidates for one differenced series, and keep a record of them."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.input import FloatArray
from tscourse._core.optimise import Minimum
from tscourse._core.regressors import RegressorsLike
from tscourse.arima import cautions
from tscourse.arima.fit import Fitter
from tscourse.arima.likelihood import profile_likelihood
from tscourse.arima.objective import Objective
from tscourse.arima.result import ARIMAFit
from tscourse.arima.search import descend
from tscourse.arima.specification import Specification
from tscourse.arima.transforms import Orders, transform_for
from tscourse.arma.polynomials import reciprocal_roots
from tscourse.automatic.search import Candidate
from tscourse.results.fit import corrected_aic

# No root of a chosen model has a smaller modulus. A seasonal factor of period s has the s-th roots
# of its own, which at s = 52 would bar any coefficient over 0.6, so s counts as 12 at most.
LEAST_MODULUS, LONGEST_PERIOD = 1.01, 12
# A candidate's search ends when its AICc is this near to the best, or after this many steps.
TOLERANCE, MAX_STEPS = 1e-3, 100

BOUNDARY, TOO_SHORT = "a root at the boundary", "too few values"
NOT_CONVERGED, FLAT = "no convergence", "a flat likelihood"


class Trial(NamedTuple):
    """A candidate's AICc, and why it was passed over, if it was."""

    aicc: float
    fault: str = ""


def _starts(orders: Orders) -> FloatArray:
    """White noise; and in a mixed model the same noise, as AR and MA factors 1 - 0.9 B that cancel.

    The likelihood often has another peak at that end of the ridge where factors cancel.
    """
    starts = np.zeros((2 if orders.p and orders.q else 1, sum(orders)))
    if len(starts) == 2:
        starts[1, [0, orders.p]] = np.arctanh(0.9), np.arcsin(0.9)
    return starts


class _Fitter(Fitter):
    """Fits from the starts above, so as to reach the peak by which a candidate was scored."""

    def _search(self, orders: Orders) -> tuple[Objective, Minimum]:
        objective = Objective(self.sample, transform_for(orders, self.largest.period))
        return objective, descend(objective, list(_starts(orders)))


class Candidates:
    """The models that have been tried for one series, which is differenced as in ``plain``."""

    def __init__(self, x: ArrayLike, plain: Specification, regressors: RegressorsLike | None):
        self._x, self._plain, self._regressors = x, plain, regressors
        self._fitters = {False: Fitter(x, plain, 1, regressors=regressors)}
        self.tried: dict[Candidate, Trial] = {}

    def allows_drift(self) -> bool:
        """Whether a drift can be fitted: not if the regressors hold a line, or x is too short."""
        if self._plain.d + self._plain.seasonal_d != 1:
            return False
        try:
            wanted = replace(self._plain, drift=True)
            self._fitters[True] = Fitter(self._x, wanted, 1, regressors=self._regressors)
        except ValueError:
            return False
        return True

    def score(self, model: Candidate) -> float:
        """The AICc, or infinity for a model that is passed over."""
        if model not in self.tried:
            self.tried[model] = self._try(model)
        trial = self.tried[model]
        return math.inf if trial.fault else trial.aicc

    def fit(self, model: Candidate) -> ARIMAFit | None:
        """The full fit of a candidate; or None, if that shows a fault which its score did not."""
        if self.score(model) == math.inf:
            raise ValueError("x has too few values for any model; pass a longer series.")
        plain = self._plain
        seasonal = plain.seasonal_d or model.orders.seasonal_p or model.orders.seasonal_q
        wanted = replace(plain, drift=model.drift, period=plain.period if seasonal else 1)
        fit = _Fitter(self._x, wanted, 1, regressors=self._regressors).fit(model.orders)
        faults = {
            BOUNDARY: self._at_boundary(fit.phi, fit.theta, fit.seasonal_phi, fit.seasonal_theta),
            NOT_CONVERGED: not fit.converged,
            FLAT: cautions.NO_STANDARD_ERRORS in fit.notes,
        }
        self.tried[model] = Trial(fit.aicc, next((f for f in faults if faults[f]), ""))
        return None if self.tried[model].fault else fit

    def table(self) -> pd.DataFrame:
        """A row for each model, in the order in which they were tried."""
        d, big_d = self._plain.d, self._plain.seasonal_d
        rows = [
            (p, d, q, big_p, big_d, big_q, drift, *trial)
            for ((p, q, big_p, big_q), drift), trial in self.tried.items()
        ]
        return pd.DataFrame(rows, columns=[*"pdqPDQ", "drift", "aicc", "passed_over"])

    def _try(self, model: Candidate) -> Trial:
        fitter = self._fitters[model.drift]
        wanted, sample = replace(fitter.largest, orders=model.orders), fitter.sample
        n, k = sample.n, len(wanted.names) + 1
        if n < max(k + 2, wanted.longest_lag + 1):
            return Trial(math.nan, TOO_SHORT)
        objective = Objective(sample, transform_for(model.orders, wanted.period))
        found = objective.minimise(_starts(model.orders), TOLERANCE, MAX_STEPS)
        ar, ma = objective.transform.polynomials(found.point)
        loglik = profile_likelihood(sample, -ar[1:], ma[1:]).loglik - n * math.log(sample.unit)
        coefficients = objective.transform.coefficients(found.point)
        at_boundary = self._at_boundary(*(coefficients[block] for block in model.orders.blocks))
        return Trial(corrected_aic(loglik, k, n), BOUNDARY if at_boundary else "")

    def _at_boundary(
        self,
        phi: FloatArray,
        theta: FloatArray,
        seasonal_phi: FloatArray,
        seasonal_theta: FloatArray,
    ) -> bool:
        power = min(self._plain.period, LONGEST_PERIOD)
        return any(
            np.abs(reciprocal_roots(np.append(1.0, c))).max() * LEAST_MODULUS**s > 1
            for c, s in ((-phi, 1), (theta, 1), (-seasonal_phi, power), (seasonal_theta, power))
            if len(c)
        )
