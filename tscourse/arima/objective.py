"""The deviance of one model, as a function of an optimiser's coordinates."""

from copy import copy
from typing import Self

import numpy as np
from scipy.signal import lfilter

from tscourse._core.derivatives import gradient
from tscourse._core.input import FloatArray
from tscourse._core.optimise import SMALL, Minimum, minimise
from tscourse.arima.deviance import Deviance, Evaluation
from tscourse.arima.likelihood import profile_likelihood
from tscourse.arima.long_period import long_period_deviance
from tscourse.arima.sample import Sample
from tscourse.arima.transforms import AR, MA, SEASONAL_AR, SEASONAL_MA, Transform
from tscourse.arma.polynomials import reciprocal_roots

# The work in one evaluation is about the length times the rows of the deviance's regression.
# While k more evaluations take less than this, they are worth spending on a Hessian.
NEWTON_WORK = 6000
# A batch holds at most this much work, and one model at most MAX_WORK, or this many gaps.
BATCH_WORK, MAX_WORK, MAX_GAPS = 100_000, 20_000_000, 300
# From this period on, a model that would fill a batch is whitened season by season instead.
LONG_PERIOD = 48
# Past this ratio of variances, phi cannot be written down accurately enough to hold the model.
_LOG_LARGEST_VARIANCE = np.log(1e13)


class Objective:
    """-2 log L up to a constant, and its gradient, at a point in each row."""

    def __init__(self, sample: Sample, transform: Transform) -> None:
        self.sample, self.transform = sample, transform
        p, q, gaps = transform.p, transform.q, len(sample.gaps.rows)
        work = (len(sample.w) + q) * (p + q + gaps + max(sample.design.shape[1], 1) + 1)
        # A fixed MA coefficient can put a root inside the circle, where 1 / theta(B) explodes.
        explosive = bool(transform.plain & {MA, SEASONAL_MA})
        too_large = gaps > MAX_GAPS + q or (work > MAX_WORK and (gaps > 20 or q > 40))
        self.by_season = (
            transform.period >= LONG_PERIOD
            and work > BATCH_WORK
            and not (transform.orders.seasonal_p or gaps or MA in transform.plain)
            and transform.orders.seasonal_q > 0
        )
        unsuited = explosive or too_large or self.by_season
        self.deviance = None if unsuited else Deviance(sample, p, q)
        self.newton = self.deviance is not None and transform.size * work <= NEWTON_WORK
        self._batch = (
            1 if self.deviance is None or self.deviance.is_long else BATCH_WORK // work or 1
        )

    def in_coordinates(self, transform: Transform) -> Self:
        """The same function of the same model, in other coordinates."""
        other = copy(self)
        other.transform = transform
        return other

    def minimise(self, starts: FloatArray, tolerance: float, max_steps: int) -> Minimum:
        """The lowest minimum that is reached from a start in each row."""
        if not self.transform.size:
            return Minimum(np.zeros(0), float(self(np.zeros((1, 0)))[0][0]), 0.0)
        if self.newton:
            found = minimise(self, starts, tolerance, max_steps)
            if found.decrement < SMALL:
                return found
            starts = found.point[None]  # rounding has spoilt the differences of the gradient
        return minimise(self, starts, tolerance, max_steps, self.curvature)

    def __call__(self, u: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The values and gradients, with a penalty on AR roots too near the unit circle."""
        value, slope, _ = self.evaluate(u)
        if self._near_circle(u):
            # A steep slope sends the search back; a sheer wall would stop it dead.
            excess = np.maximum(self._excess(u), 0.0)
            weight = 10 * self.sample.n * excess
            by_u = 4 * weight[:, None] * self.transform.is_tanh * np.tanh(u)
            return value + weight * excess, slope + by_u
        return value, slope

    def is_at_limit(self, found: Minimum) -> bool:
        """Whether a search ended pressed against the largest variance ratio that is allowed."""
        return bool(self.transform.p and self._excess(found.point) > 0)

    def _near_circle(self, u: FloatArray) -> bool:
        """Whether in some row the AR part may amplify the variance a million times."""
        return bool(self.transform.p) and max((np.abs(u) @ self.transform.is_tanh).tolist()) > 7

    def _excess(self, u: FloatArray) -> FloatArray:
        """By how much, in logarithms, the AR part amplifies the noise beyond what is allowed."""
        return (
            2 * np.log(np.cosh(u[..., self.transform.is_tanh])).sum(axis=-1) - _LOG_LARGEST_VARIANCE
        )

    def evaluate(self, u: FloatArray) -> Evaluation:
        """The deviance, its gradient and the best regression coefficients, for each row."""
        if len(u) > self._batch:
            return self._in_batches(u, self._batch)
        if self.deviance is None:
            return self._from_values(u[0])
        ar, ma, jacobian = self.transform.linearise(u)
        p, pacf = self.transform.p, None
        if p == self.transform.orders.p and AR not in self.transform.plain and self._near_circle(u):
            pacf = u[:, :p]
        try:
            value, by_polynomials, beta = self.deviance(ar, ma, pacf)
        except np.linalg.LinAlgError:  # find the rows that are at fault
            return self._in_batches(u, (len(u) + 1) // 2) if len(u) > 1 else self._forbidden()
        return Evaluation(value, (jacobian @ by_polynomials[:, :, None])[:, :, 0], beta)

    def curvature(self, u: FloatArray) -> FloatArray:
        """Roughly the Hessian at one point: twice the large-sample information."""
        ar, ma, jacobian = self.transform.linearise(u)
        length = min(self.sample.n, 400) + max(len(ar), len(ma))
        # A change in a polynomial c changes the residuals by +- (dc(B) / c(B)) Z.
        responses = np.zeros((len(u), length))
        for c, change in ((ar, jacobian[:, : len(ar)]), (ma, -jacobian[:, len(ar) :])):
            if len(c) > 1:
                pulses = np.full((len(u), length), 1e-100)
                pulses[:, : len(c)] = change
                responses += lfilter([1.0], c, pulses).clip(-1e3, 1e3)
        return 2 * self.sample.n * responses @ responses.T + 2 * np.eye(len(u))

    def _in_batches(self, u: FloatArray, size: int) -> Evaluation:
        parts = [self.evaluate(u[i : i + size]) for i in range(0, len(u), size)]
        return Evaluation(*map(np.concatenate, zip(*parts, strict=True)))

    def _forbidden(self) -> Evaluation:
        beta = np.full((1, self.sample.design.shape[1]), np.nan)
        return Evaluation(np.full(1, np.inf), np.zeros((1, self.transform.size)), beta)

    def _from_values(self, u: FloatArray) -> Evaluation:
        """The way that suits any sample and any MA roots, with a numerical gradient."""
        value, beta = self._profile(u)
        slope = np.zeros(0)
        if len(u) and value < np.inf:
            slope = gradient(lambda v: self._profile(v)[0], u, 1e-6)
        if not np.isfinite([value, *slope]).all():
            return self._forbidden()
        return Evaluation(np.array([value]), slope[None], beta[None])

    def _profile(self, u: FloatArray) -> tuple[float, FloatArray]:
        (ar, ma), n = self.transform.polynomials(u), self.sample.n
        unchecked = self.transform.plain & {AR, SEASONAL_AR}
        if unchecked and np.abs(reciprocal_roots(ar)).max(initial=0.0) >= 1:
            return np.inf, np.zeros(0)
        try:
            if self.by_season:
                c = self.transform.coefficients(u)
                phi, theta, _, seasonal = (c[block] for block in self.transform.blocks)
                period = self.transform.period
                if found := long_period_deviance(self.sample, phi, theta, seasonal, period):
                    return found
            profile = profile_likelihood(self.sample, -ar[1:], ma[1:])
        except ValueError:  # singular to rounding error
            return np.inf, np.zeros(0)
        return -2 * profile.loglik - n * (1 + np.log(2 * np.pi / n)), profile.beta
