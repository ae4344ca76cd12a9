"""Sample correlations by their definitions, for checking that a drawn series makes a fair question.

As in ``_shared``, what these return must never change, so they do not call the library.
"""

import numpy as np
from _shared import Array
from scipy.linalg import toeplitz


def lagged_sums(y: Array, nlags: int) -> Array:
    """The sum of y[t + h] y[t], for h = 0..nlags."""
    return np.array([y[h:] @ y[: len(y) - h] for h in range(nlags + 1)], dtype=float)


def correlogram(x: Array, nlags: int) -> Array:
    """The sample ACF at lags 0..nlags."""
    sums = lagged_sums(x - np.mean(x), nlags)
    return sums / sums[0]


def last_weights(gamma: Array) -> Array:
    """1, and then the last weight of the one-step predictor of each order."""
    orders = range(1, len(gamma))
    return np.array(
        [1, *(np.linalg.solve(toeplitz(gamma[:h]), gamma[1 : h + 1])[-1] for h in orders)]
    )


def in_standard_errors(x: Array, nlags: int) -> tuple[Array, Array]:
    """The sizes of the sample ACF, in Bartlett's standard errors, and of the PACF, from lag 1."""
    rho = correlogram(x, nlags)
    bartlett = np.sqrt((2 * np.cumsum(rho[:-1] ** 2) - 1) / len(x))
    return np.abs(rho[1:]) / bartlett, np.abs(last_weights(rho)[1:]) * np.sqrt(len(x))


def cuts_off(sizes: Array, lag: int) -> bool:
    """Whether the sizes are far outside the band up to this lag, and inside it afterwards."""
    return bool((sizes[:lag] > 3.5).all() and (sizes[lag:] < 1.9).all())
