"""Quantiles of future GARCH shocks, from simulated paths of the variance."""

from collections.abc import Callable

import numpy as np

from tscourse._core.input import FloatArray
from tscourse.volatility.distributions import Errors
from tscourse.volatility.mixture import mixture_quantiles

PATHS = 10_000
EVERY_STEP = 100
"""Beyond this horizon, quantiles are found at horizons 10% apart and interpolated."""
MAX_WORK = 50_000
"""The largest product of the model's order and the number of steps that need simulating."""


def known_variance_quantiles(
    variances: FloatArray, errors: Errors, probability: float
) -> FloatArray:
    """Quantiles of sigma Z when sigma is known."""
    return np.sqrt(variances) * errors.quantile(probability)


def simulated_quantiles(
    known: FloatArray,
    multipliers: Callable[[FloatArray], FloatArray],
    errors: Errors,
    memory: int,
    seed: int,
    probability: float,
) -> FloatArray:
    """Upper quantiles at each horizon, given the part of each variance that is already ``known``.

    Row i - 1 of ``multipliers(Z)`` is the multiple of sigma^2(t) that Z(t) adds to sigma^2(t + i).
    After ``memory`` steps the paths have forgotten their start, and the quantile stays as it is.
    """
    steps, order = min(len(known), max(memory, EVERY_STEP)), len(multipliers(np.zeros(1)))
    if steps * order > MAX_WORK:
        raise ValueError(
            f"Quantiles of this model are simulated for at most {MAX_WORK // order:,} steps; "
            "forecast fewer steps, or use variance, which is exact."
        )
    sparse = (EVERY_STEP * 1.1 ** np.arange(50)).astype(int)
    horizons = {h for h in (*range(1, EVERY_STEP), *sparse) if h < steps} | {steps}
    rng, weights = np.random.default_rng(seed), np.full(PATHS, 1 / PATHS)
    pending, found = np.zeros((order + 1, PATHS)), []  # what is due 1, 2, ... steps from now
    for h in range(1, steps + 1):
        variances = (known[h - 1] + pending[0]).clip(max=1e290)  # an explosive path may overflow
        if h in horizons:
            found.append(mixture_quantiles(np.sqrt(variances), weights, errors, probability)[0])
        pending[:-1] = pending[1:] + multipliers(errors.draw(rng, PATHS)) * variances
    return np.interp(np.arange(1, len(known) + 1), sorted(horizons), found)


def simulated_returns(
    known: FloatArray, multipliers: Callable[[FloatArray], FloatArray], mean: float, z: FloatArray
) -> FloatArray:
    """A path of future returns for each row of errors ``z``, by the same recursion."""
    pending, shocks = np.zeros((len(multipliers(np.zeros(1))) + 1, len(z))), np.empty(z.shape)
    for h, errors in enumerate(z.T):
        variances = (known[h] + pending[0]).clip(max=1e290)
        shocks[:, h] = np.sqrt(variances) * errors
        pending[:-1] = pending[1:] + multipliers(errors) * variances
    return mean + shocks
