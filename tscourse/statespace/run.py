"""One pass of the filter through some data: its likelihood, its estimates and its forecasts."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Self

import numpy as np

from tscourse._core.input import FloatArray
from tscourse.results.forecast import Forecast
from tscourse.statespace import kalman
from tscourse.statespace.factors import covariances
from tscourse.statespace.system import Start, System

LOG_2PI = math.log(2 * math.pi)


@dataclass(frozen=True)
class Run:
    """The filter's output as plain arrays, in which diffuse quantities have arbitrary means."""

    system: System
    y: FloatArray
    steps: list[kalman.Step]
    gains: FloatArray
    scales: FloatArray
    predicted: FloatArray
    filtered: FloatArray
    innovations: FloatArray

    @classmethod
    def of(cls, model: System, start: Start, y: FloatArray) -> Self:
        system, m = model.over(len(y)), len(start.mean)
        with np.errstate(all="ignore"):
            steps = kalman.plan(system, start, ~np.isnan(y), model.is_constant)
            gains = np.array([step.update.gain[:m] for step in steps])
            scales = np.array([step.update.scales for step in steps])
            means = kalman.filter_means(system, start, gains, y)
            run = cls(system, y, steps, gains, scales, *means)
            run._check()
        return run

    def _check(self) -> None:
        """Refuse overflow, and an observation whose error has no variance beyond rounding."""
        p = self.y.shape[1]
        squares = np.empty((len(self.y), p + self.gains.shape[1]))
        for t, step in enumerate(self.steps):
            fresh = not t or step is not self.steps[t - 1]
            squares[t] = np.square(step.predicted).sum(axis=1) if fresh else squares[t - 1]
        if not (np.isfinite(squares).all() and np.isfinite(self.filtered).all()):
            raise ValueError(
                "The states or their variances overflow; check transition for explosive growth, "
                "run over fewer times, or rescale the data."
            )
        for t in range(len(self.y)):  # diffuse coordinates have no units, and add no rounding
            if not (step := self.steps[t]).diffuse:
                break
            squares[t] = np.square(step.predicted[:, step.diffuse :]).sum(axis=1)
        sd = np.sqrt(squares)
        terms = sd[:, :p] + np.einsum("tij,tj->ti", np.abs(self.system.observation), sd[:, p:])
        if (exact := np.argwhere(self.scales <= 1e-13 * terms)).size:
            t, i = exact[0]
            where = f"position {t}" + f" of column {i}" * (p > 1)
            raise ValueError(
                f"The model predicts the value at {where} with no error, so the data have no "
                "density; make noise_variance positive, or leave out a series or a state that the "
                "others determine."
            )

    @cached_property
    def residuals(self) -> FloatArray:
        """Uncorrelated errors of variance 1; NaN if missing, or spent on the diffuse start."""
        whiten = np.array([step.update.whiten for step in self.steps])
        errors = np.einsum("tij,tj->ti", whiten, self.innovations)
        return np.where(np.isnan(self.scales), np.nan, errors)

    @property
    def nobs(self) -> int:
        return int((~np.isnan(self.scales)).sum())

    @property
    def loglik(self) -> float:
        return -float(np.nansum(LOG_2PI + 2 * np.log(self.scales) + self.residuals**2)) / 2

    @property
    def diffuse_terms(self) -> float:
        """What Durbin and Koopman's likelihood adds for the observations spent on the start."""
        pivots = [pivot for step in self.steps for pivot in step.update.pivots]
        return -sum(LOG_2PI / 2 + math.log(abs(pivot)) for pivot in pivots)

    @cached_property
    def joint_covariance(self) -> FloatArray:
        """Of the errors in predicting Y(t) and the state, in that order."""
        return covariances([s.predicted for s in self.steps], [s.diffuse for s in self.steps])

    @property
    def filtered_covariance(self) -> FloatArray:
        return covariances([s.filtered for s in self.steps], [s.update.diffuse for s in self.steps])

    @cached_property
    def fitted(self) -> FloatArray:
        """The prediction of each Y(t) from earlier times; NaN if it is diffuse."""
        signal = np.einsum("tij,tj->ti", self.system.observation, self.predicted)
        return where_known(self.system.intercept + signal, self.joint_covariance)

    def smoothed(self, combinations: FloatArray | None = None) -> tuple[FloatArray, FloatArray]:
        """The means and covariances of the states, or of some combinations, given all the data."""
        revisions, factors = kalman.smooth(self.steps, self.innovations)
        mean, diffuse = self.filtered + revisions, self.steps[-1].update.diffuse
        if combinations is not None:
            mean, factors = mean @ combinations.T, [combinations @ factor for factor in factors]
        return mean, covariances(factors, [diffuse] * len(factors))


def where_known(mean: FloatArray, covariance: FloatArray) -> FloatArray:
    """The means, with NaN where the variance is infinite."""
    variance = np.diagonal(covariance, axis1=1, axis2=2)[:, : mean.shape[1]]
    return np.where(np.isinf(variance), np.nan, mean)


def run_on(system: System, start: Start, y: FloatArray, steps: int) -> Run:
    """A forecast is the filter's prediction across values that are missing."""
    run = Run.of(system, start, np.vstack([y, np.full((steps, y.shape[1]), np.nan)]))
    if np.isnan(run.fitted[len(y) :]).any():
        raise ValueError(
            "The forecasts depend on a diffuse state that the data do not determine; give more "
            "observations (of every season, if there are seasons), or a start that is not diffuse."
        )
    return run


def forecast_one(
    system: System, start: Start, y: FloatArray, new: FloatArray, steps: int
) -> Forecast:
    """Unlabelled forecasts of a single series, after ``y`` and then ``new``."""
    y = np.append(y, new)[:, None]
    run, n = run_on(system, start, y, steps), len(y)
    factors = [step.predicted[:, step.diffuse :] for step in run.steps[n:]]
    # The covariances of each Y with itself and with the state at the same time.
    links = np.array([factor @ factor[0] for factor in factors])
    ahead = run.system.transition[n:], run.system.observation[n:, 0]
    return Forecast(
        run.fitted[n:, 0],
        np.sqrt(links[:, 0]),
        _covariance=partial(_across_horizons, links, *ahead),
        _update=partial(forecast_one, system, start, y),
    )


def _across_horizons(links: FloatArray, transition: FloatArray, row: FloatArray) -> FloatArray:
    """Cov(Y(j), Y(i)) = A(j) Phi(j) ... Phi(i + 1) Cov(state(i), Y(i)) for i < j."""
    result, carried = np.diag(links[:, 0]), links[:, 1:].T.copy()
    for j in range(1, len(links)):
        carried[:, :j] = transition[j] @ carried[:, :j]
        result[j, :j] = result[:j, j] = row[j] @ carried[:, :j]
    return result
