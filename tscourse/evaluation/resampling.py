"""Simulate any fitted model with its own residuals, using only ``apply`` and ``forecast``."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from tscourse._core.input import FloatArray
from tscourse.results.fit import Fit
from tscourse.results.forecast import Forecast

MIN_RESIDUALS = 8
BLOCK = 250
"""Long series are made this many values at a time, which keeps the covariances well conditioned."""


@dataclass(frozen=True)
class Resampler:
    """A fit, its residuals rescaled to mean 0 and variance 1, and any regressors, row by row."""

    fit: Fit
    pool: FloatArray
    regressors: pd.DataFrame | None
    rng: np.random.Generator

    @classmethod
    def of(cls, fit: Fit, regressors: pd.DataFrame | None, rng: np.random.Generator) -> Self:
        pool = np.asarray(fit._shocks, dtype=float)
        pool = pool[~np.isnan(pool)]
        if len(pool) < MIN_RESIDUALS or not np.ptp(pool):
            raise ValueError(
                f"The fit has {len(pool)} residual(s), and resampling needs at least "
                f"{MIN_RESIDUALS} that vary; use a longer series, or the fit's own intervals."
            )
        return cls(fit, (pool - pool.mean()) / pool.std(), regressors, rng)

    def shocks(self, paths: int, steps: int) -> FloatArray:
        return self.rng.choice(self.pool, (paths, steps))

    def forecast(self, fit: Any, past: FloatArray, steps: int) -> tuple[Fit, Forecast]:
        """``fit`` applied to some values from the first time on, and its forecast after them."""
        if self.regressors is None:
            applied = fit.apply(past)
            return applied, applied.forecast(steps)
        n, rows = len(past), self.regressors.iloc
        applied = fit.apply(past, regressors=rows[:n])
        return applied, applied.forecast(steps, regressors=rows[n : n + steps])

    def series(self, values: FloatArray, count: int) -> Iterator[FloatArray]:
        """New series that start as ``values`` do, and have the same length and the same gaps."""
        start, applied, forecast = self._start(values)
        shocks = self.shocks(count, len(forecast.mean))
        for block in applied._simulate(forecast, shocks, self.rng):
            path = np.append(values[:start], block)
            while len(path) < len(values):
                steps = min(BLOCK, len(values) - len(path))
                applied, forecast = self.forecast(self.fit, path, steps)
                path = np.append(path, applied._simulate(forecast, self.shocks(1, steps), self.rng))
            yield np.where(np.isnan(values), np.nan, path)

    def _start(self, values: FloatArray) -> tuple[int, Fit, Forecast]:
        """The fewest first values that the model can forecast from, and that forecast."""
        n, first = len(values), int(np.isnan(np.asarray(self.fit.fitted)).argmin()) + 1
        for start in range(first, max(first, n // 2) + 1):
            try:
                return start, *self.forecast(self.fit, values[:start], min(BLOCK, n - start))
            except ValueError as error:
                reason = error
        raise ValueError(
            "The model cannot be run on from the first half of x, so no series can be simulated; "
            f"use a longer series, or leave out an early stretch with many gaps. ({reason})"
        )
