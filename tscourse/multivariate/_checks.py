"""Limits on the size of a vector autoregression, and checks of its parameters."""

import numpy as np
from numpy.typing import ArrayLike

from tscourse._core.frames import MAX_SERIES
from tscourse._core.input import FloatArray, as_count, as_floats, read_only

MAX_STATE = 600
MAX_STEPS = 10_000


def check_size(k: int, p: int) -> None:
    """Refuse too many series or lags."""
    as_count(k, "The number of series", 1, MAX_SERIES)
    if k * p > MAX_STATE:
        raise ValueError(
            f"{p:,} lags of {k} series make {k * p:,} coefficients in each equation, and the limit "
            f"is {MAX_STATE}; use at most {MAX_STATE // k} lags, or fewer series."
        )


def as_steps(steps: object, k: int, minimum: int = 1, name: str = "steps") -> int:
    """A horizon, for each step of which a K by K matrix is kept."""
    return as_count(steps, name, minimum, min(MAX_STEPS, 5_000_000 // k**2))


def finite(values: ArrayLike, name: str) -> FloatArray:
    """A read-only copy, of any shape."""
    array = as_floats(values, name).copy()
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must hold finite numbers, with no NaN, None or infinity.")
    return read_only(array)


def as_coefficients(phi: ArrayLike, sigma: ArrayLike | None) -> tuple[FloatArray, FloatArray]:
    """Matrices of shapes (p, K, K) and (K, K), the second positive definite."""
    lags = finite(phi, "phi")
    noise = None if sigma is None else finite(sigma, "sigma")
    if lags.shape == (0,) and noise is not None and noise.ndim == 2:
        lags = lags.reshape(0, len(noise), len(noise))
    lags = lags[None] if lags.ndim == 2 else lags
    if lags.ndim != 3 or lags.shape[1] != lags.shape[2]:
        raise ValueError(
            f"phi has shape {np.shape(phi)}; pass a square matrix, or a list of them, one for each "
            "lag. For no lags, pass [] and sigma."
        )
    p, k, _ = lags.shape
    check_size(k, p)
    noise = np.eye(k) if noise is None else noise
    if noise.shape != (k, k):
        raise ValueError(f"sigma has shape {noise.shape}; pass a {k} by {k} covariance matrix.")
    if noise.diagonal().min() > 0:
        sd = np.sqrt(noise.diagonal())
        scaled = noise / sd / sd[:, None]
        if np.abs(scaled - scaled.T).max() < 1e-8 and np.linalg.eigvalsh(scaled)[0] > 1e-14:
            return lags, read_only(noise / 2 + noise.T / 2)
    raise ValueError(
        "sigma must be symmetric and positive definite; pass the covariance matrix of noise in "
        "which no series is an exact combination of the others."
    )


def bounded(values: FloatArray, what: str) -> FloatArray:
    """The values, unless they have overflowed."""
    if not np.isfinite(values).all():
        raise ValueError(f"The {what} overflow, since the model is explosive; take fewer steps.")
    return values
