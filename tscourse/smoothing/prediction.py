"""The law of an ETS model's future: exact moments where they are known, and simulated paths."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import toeplitz
from scipy.special import ndtr, ndtri

from tscourse._core.input import FloatArray, as_count
from tscourse.results.forecast import Forecast
from tscourse.smoothing.model import LEVEL, SEASONS, Model, Smoother
from tscourse.smoothing.series import check_positive, missing_at_end

MAX_STEPS, PATHS = 10_000, 10_000
# Simulated quantiles are kept at these normal scores, and joined by straight lines.
_SCORES = np.arange(-30, 31) / 10
_BLOCK = 100


@dataclass(frozen=True, eq=False)
class Future:
    """The ``steps`` values that follow the last one observed and ``skipped`` missing ones.

    ``parameters`` holds the states at the last observation, and ``sigma`` is the standard
    deviation of the innovations.
    """

    model: Model
    parameters: FloatArray
    sigma: float
    skipped: int
    steps: int

    def forecast(self) -> Forecast:
        """The means and standard deviations, with all else that the model knows."""
        as_count(self.steps + self.skipped, "steps, with any missing end,", maximum=MAX_STEPS)
        with np.errstate(over="ignore", invalid="ignore"):
            if self.model.season != "M":
                mean = self._point_forecasts
                variance = np.convolve(self._psi**2, self._error_variances)[: len(mean)]
            elif self.model.error == "M":
                mean, variance = self._product_moments()
            else:
                mean = self._point_forecasts
                variance = np.concatenate([block.var(axis=0) for block in self._simulate()])
        if not np.isfinite(variance).all():
            raise ValueError(
                f"The variance of the {self.model.name} model overflows within {self.steps:,} "
                "steps; forecast fewer."
            )
        return Forecast(
            mean[self.skipped :],
            np.sqrt(variance[self.skipped :]),
            _quantiles=None if self.model.is_linear else self.quantiles,
            _covariance=None if self.model.season == "M" else self.covariance,
            _paths=None if self.model.is_linear else self.paths,
            _update=self.update,
        )

    @cached_property
    def _point_forecasts(self) -> FloatArray:
        """The path on which every shock is zero."""
        smoother = Smoother(self.model.season, self.parameters.tolist())
        return np.array([smoother.observe(np.nan) for _ in range(self.skipped + self.steps)])

    @cached_property
    def _psi(self) -> FloatArray:
        """The effect of an error on the values 0, 1, ... steps later, if no season multiplies."""
        alpha, beta, gamma, phi = self.parameters[:LEVEL]
        j = np.arange(1, self.skipped + self.steps)
        psi = alpha + beta * np.cumsum(phi**j) + gamma * (j % max(self.model.period, 1) == 0)
        return np.concatenate([[1.0], psi])

    @cached_property
    def _error_variances(self) -> FloatArray:
        """Of the future one-step errors. A relative one scales with its forecast's mean square."""
        variances = np.full(len(self._psi), self.sigma**2)
        if self.model.error == "M":
            squares = self._psi**2
            for h, mean in enumerate(self._point_forecasts):
                variances[h] *= mean**2 + squares[h:0:-1] @ variances[:h]
        return variances

    def covariance(self) -> FloatArray:
        """Of the forecast errors, which are sums of uncorrelated one-step errors."""
        weights = np.tril(toeplitz(self._psi))[self.skipped :]
        return (weights * self._error_variances) @ weights.T

    def _product_moments(self) -> tuple[FloatArray, FloatArray]:
        """The exact means and variances when both the errors and the season multiply.

        For each season, follow (level, slope) times that season's effect. A step multiplies this
        vector by (F + e G)(1 + e gamma), where gamma counts only in the season's own turn. That
        is a constant plus multiples of e and e^2 - sigma^2, which are uncorrelated.
        """
        alpha, beta, gamma, phi = self.parameters[:LEVEL]
        s2, period, w = self.sigma**2, self.model.period, np.array([1, phi])
        f, g = np.array([w, [0, phi]]), np.outer([alpha, beta], w)
        mean = np.outer(self.parameters[SEASONS:], self.parameters[LEVEL:SEASONS])[..., None]
        covariance = np.zeros((period, 2, 2))
        moments = np.empty((2, self.skipped + self.steps))
        for h in range(moments.shape[1]):
            j = h % period
            mu = w @ mean[j, :, 0]
            moments[:, h] = mu, (1 + s2) * (w @ covariance[j] @ w) + s2 * mu**2
            own = gamma * (np.arange(period) == j)[:, None, None]
            constant, linear, square = f + s2 * own * g, g + own * f, own * g
            second = covariance + mean * mean.swapaxes(1, 2)
            covariance = (
                constant @ covariance @ constant.swapaxes(1, 2)
                + s2 * linear @ second @ linear.swapaxes(1, 2)
                + 2 * s2**2 * square @ second @ square.swapaxes(1, 2)
            )
            mean = constant @ mean
        return moments[0], moments[1]

    def paths(self, shocks: FloatArray) -> FloatArray:
        """A path for each row of unit-variance shocks. The skipped times borrow other rows'."""
        borrowed = [np.roll(shocks[:, 0], j + 1) for j in range(self.skipped)]
        smoother = Smoother(self.model.season, self.parameters)
        return self._advance(smoother, [*borrowed, *shocks.T])[:, self.skipped :]

    def _advance(self, smoother: Smoother, shocks: list[FloatArray]) -> FloatArray:
        values = []
        for shock in shocks:
            forecast = smoother.predict()
            error = self.sigma * shock * (forecast if self.model.error == "M" else 1)
            smoother.correct(error)
            values.append(forecast + error)
        return np.array(values).T

    def _simulate(self) -> Iterator[FloatArray]:
        """The same paths at every call, a block of steps at a time.

        Each step's shocks are evenly spaced quantiles of the normal law, shuffled. The stream of
        a ``RandomState`` is the same in every version of NumPy.
        """
        normal, random = ndtri((np.arange(PATHS) + 0.5) / PATHS), np.random.RandomState(0)
        smoother = Smoother(self.model.season, self.parameters)
        for left in range(self.skipped + self.steps, 0, -_BLOCK):
            shocks = [random.permutation(normal) for _ in range(min(left, _BLOCK))]
            yield self._advance(smoother, shocks)

    @cached_property
    def _table(self) -> FloatArray:
        """The simulated quantiles, with a row for each step and a column for each score."""
        rank = ndtr(_SCORES) * PATHS - 0.5
        below, part = rank.astype(int), rank % 1
        blocks = (np.sort(block.T, axis=1) for block in self._simulate())
        rows = [block[:, below] * (1 - part) + block[:, below + 1] * part for block in blocks]
        return np.vstack(rows)[self.skipped :]

    def quantiles(self, probability: float) -> FloatArray:
        """The quantile of each value. Beyond the table, its last unit of score is continued."""
        score, last = ndtri(probability), len(_SCORES) - 1
        above = int(np.searchsorted(_SCORES, score))
        i, j = (0, 10) if above == 0 else (last - 10, last) if above > last else (above - 1, above)
        part = (score - _SCORES[i]) / (_SCORES[j] - _SCORES[i])
        return self._table[:, i] + part * (self._table[:, j] - self._table[:, i])

    def update(self, new: FloatArray, steps: int) -> Forecast:
        """The forecasts of ``steps`` values, after the values ``new`` have been seen."""
        check_positive(self.model, new, "new")
        values = np.concatenate([np.full(self.skipped, np.nan), new])
        skipped = missing_at_end(values)
        smoother = Smoother(self.model.season, self.parameters)
        for value in values[: len(values) - skipped]:
            smoother.observe(value)
        return replace(
            self, parameters=smoother.parameters, skipped=skipped, steps=steps
        ).forecast()
