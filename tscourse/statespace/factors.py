"""Covariance matrices held as factors, so that rounding cannot make a variance negative.

A factor C stands for the random vector C z, whose covariance matrix is C C'. The coordinates z are
uncorrelated with variance 1, except that the first few may be diffuse: of infinite variance.
Every test for zero compares like with like, so that none depends on the units of a variable.
"""

from functools import cache

import numpy as np
from scipy.linalg.lapack import dgeqrf

from tscourse._core.input import FloatArray

CANCELLED = 1e-11
"""A sum that is this small beside its terms is taken to be zero."""


def product(a: FloatArray, b: FloatArray, diffuse: int) -> FloatArray:
    """a @ b, with no rounding error left where the first ``diffuse`` columns should be zero."""
    result = a @ b
    if diffuse:
        part = result[:, :diffuse]
        part[np.abs(part) < CANCELLED * (np.abs(a) @ np.abs(b[:, :diffuse]))] = 0
    return result


def difference(a: FloatArray, b: FloatArray) -> FloatArray:
    """a - b, with no rounding error left where it should be zero."""
    result = a - b
    result[np.abs(result) < CANCELLED * np.abs(a)] = 0
    return result


def compress(factor: FloatArray, diffuse: int) -> FloatArray:
    """Rotate the ordinary coordinates, so that row i uses only the first i + 1 of them."""
    wide = factor[:, diffuse:]
    upper = dgeqrf(wide.T)[0][: min(wide.shape)]  # if W' = Q R, then W W' = R' R
    lower = upper.T * _triangle(*upper.T.shape) * np.copysign(1.0, upper.diagonal())
    return np.hstack([factor[:, :diffuse], lower]) if diffuse else lower


def covariances(factors: list[FloatArray], diffuse: list[int]) -> FloatArray:
    """C C' for each factor. A diffuse variable has infinite variance, and NaN for covariances."""
    size = len(factors[0])
    result = np.empty((len(factors), size, size))
    for t, (factor, count) in enumerate(zip(factors, diffuse, strict=True)):
        result[t] = result[t - 1] if t and factor is factors[t - 1] else factor @ factor.T
        if count:
            unknown = np.flatnonzero(factor[:, :count].any(axis=1))
            result[t, unknown] = result[t, :, unknown] = np.nan
            result[t, unknown, unknown] = np.inf
    return result


def square_root(variance: FloatArray, name: str) -> FloatArray:
    """A factor of each matrix in a stack. They may be singular."""
    diagonal = np.diagonal(variance, axis1=1, axis2=2)
    if (diagonal < 0).any():
        raise ValueError(f"{name} holds the variance {diagonal.min():g}; none may be negative.")
    sd = np.sqrt(diagonal)[:, :, None]
    if np.count_nonzero(variance) == np.count_nonzero(diagonal):
        return sd * np.eye(variance.shape[1])
    scale = sd * sd.transpose(0, 2, 1)
    if (np.abs(variance - variance.transpose(0, 2, 1)) > 1e-8 * scale).any():
        raise ValueError(f"{name} is not symmetric; pass a covariance matrix.")
    sizes, axes = np.linalg.eigh(variance / np.where(scale > 0, scale, 1))
    if sizes.min() < -1e-8 or variance[scale == 0].any():
        raise ValueError(
            f"{name} is not a covariance matrix, since it gives some combination a negative "
            "variance; make the covariances smaller beside the variances."
        )
    return sd * axes * np.sqrt(np.where(sizes > 1e-14 * sizes.shape[1], sizes, 0))[:, None]


def stationary_factor(transition: FloatArray, noise: FloatArray) -> FloatArray:
    """A factor of the sum of Phi^j Q Phi'^j over j >= 0. Each round doubles the terms."""
    factor, power = noise, transition
    for _ in range(64):
        if not power.any():
            break
        factor, power = compress(np.hstack([factor, power @ factor]), 0), power @ power
    return factor


@cache
def _triangle(rows: int, columns: int) -> FloatArray:
    return np.tri(rows, columns)
