"""The residual bootstrap of a vector autoregression, with all the replicates side by side."""

import numpy as np

from tscourse._core.input import FloatArray
from tscourse.multivariate.estimation import System, columns_of, lag_matrices, solve
from tscourse.multivariate.recursion import radius, run
from tscourse.multivariate.responses import Shocks

MAX_WORK = 4 * 10**10
MAX_KEPT = 20_000_000
_ROWS, _VALUES = 256, 1_000_000  # times, and numbers in all, that are held at once


def refits(
    system: System, coefficients: FloatArray, count: int, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """The coefficients and Sigma fitted to ``count`` samples built from resampled residuals."""
    p, k, rows, d = system.p, len(system.unit), system.rows, system.terms.shape[1]
    noise = system.residuals()
    noise = (noise - noise.mean(axis=0)) * np.sqrt(rows / (rows - system.width))
    phi, width = lag_matrices(coefficients, p), len(system.r)
    length = max(_ROWS, 2 * width)
    batch, factors = max(1, _VALUES // (length * width)), []
    for done in range(0, count, batch):
        size = min(batch, count - done)
        y, r = system.y[:p], np.zeros((size, 0, width))
        # R sums up the rows so far, so the samples are built and used a block at a time.
        for first in range(0, rows, length):
            terms = system.terms[first : first + length]
            drawn = noise[rng.integers(rows, size=(size, len(terms)))]  # whole rows, at random
            y = run(phi, y[..., y.shape[-2] - p :, :], terms @ coefficients[:d] + drawn)
            block = np.concatenate(columns_of(y, terms, p), axis=-1)
            block = np.concatenate([r, block], axis=1) if first else block
            r = np.asarray(np.linalg.qr(block, mode="r"))
        factors.append(solve(r, k, rows))
    return np.concatenate([b for b, _ in factors]), np.concatenate([s for _, s in factors])


def without_bias(coefficients: FloatArray, bias: FloatArray, p: int) -> FloatArray:
    """Each of a batch of estimates, less as many tenths of the bias as leave it stable."""
    corrected = coefficients.copy()
    waiting = np.flatnonzero(radius(lag_matrices(coefficients, p)) < 1)
    for tenths in range(10, 0, -1):
        trial = coefficients[waiting] - tenths / 10 * bias
        stable = radius(lag_matrices(trial, p)) < 1
        corrected[waiting[stable]] = trial[stable]
        waiting = waiting[~stable]
    return corrected


def replicated_responses(
    system: System, shocks: Shocks, steps: int, count: int, correct: bool, rng: np.random.Generator
) -> FloatArray:
    """The responses of ``count`` bootstrap samples, in the units of the data."""
    k, p, width = len(system.unit), system.p, len(system.r)
    cost = system.rows * max(width, 20) ** 2 + correct * 30 * (k * p) ** 3
    most = min(MAX_WORK // cost, MAX_KEPT // ((steps + 1 + 2 * p) * k * k))
    if count > most:
        fewer = f"at most {most:,} replicates, or " * (most >= 40)
        raise ValueError(
            f"{count:,} replicates of {steps} steps are too much work for a model of this size; "
            f"use {fewer}fewer steps, lags, series or rows."
        )
    estimate = system.solve()[0]
    try:
        with np.errstate(over="raise", invalid="raise"):
            coefficients, sigma = refits(system, estimate, count, rng)
            if correct:
                bias = coefficients.mean(axis=0) - estimate
                truth = without_bias(estimate[None], bias, p)[0]
                coefficients, sigma = refits(system, truth, count, rng)
                coefficients = without_bias(coefficients, bias, p)
            values = shocks.responses(lag_matrices(coefficients, p), sigma, steps)
            values *= system.unit[:, None] / (system.unit if shocks.order is None else 1)
    except (np.linalg.LinAlgError, FloatingPointError):
        raise ValueError(
            "Some bootstrap samples are degenerate or explode; use more rows, fewer lags or fewer "
            "steps."
        ) from None
    return values
