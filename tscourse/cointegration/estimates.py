"""Maximum-likelihood estimates of an error-correction model of a given rank."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from tscourse._core.input import FloatArray
from tscourse._core.least_squares import LeastSquares
from tscourse.cointegration.reduced_rank import Partialled


@dataclass(frozen=True)
class Estimates:
    """Each column of ``coefficients`` is an equation: its short-run terms, then the relations.

    As among the design's columns, a restricted term comes first in ``vectors``.
    """

    vectors: FloatArray
    vectors_se: FloatArray
    coefficients: FloatArray
    se: FloatArray
    sigma: FloatArray
    partialled: Partialled

    @classmethod
    def of(cls, fit: LeastSquares, short_run: int, k: int, rank: int) -> "Estimates":
        partialled = Partialled.of(fit, short_run, k)
        levels, rows = partialled.levels, fit.rows
        r11, leading = partialled.r[:levels, :levels], slice(levels - k, levels - k + rank)
        vectors = _normalised(partialled.solve()[1][:, :rank], leading)

        # Given the vectors, the rest is least squares, for which the factor stands in for the data.
        design = np.hstack([fit.r[:, :short_run], fit.r[:, short_run:-k] @ vectors, fit.r[:, -k:]])
        r = LeastSquares.fit(design.T).r
        inverse, noise = _inverse(r[:-k, :-k]), r[-k:, -k:] / np.sqrt(rows)
        coefficients = inverse @ r[:-k, -k:]
        se = np.outer(np.linalg.norm(inverse, axis=1), np.linalg.norm(noise, axis=0))

        # The free entries of the vectors have covariance (alpha' Sigma^-1 alpha)^-1 x (N S11)^-1.
        vectors_se = np.zeros_like(vectors)
        free = np.delete(np.arange(levels), leading)
        if rank and len(free):
            pull = solve_triangular(noise, coefficients[short_run:].T, trans="T")
            vectors_se[free] = np.outer(_spread(r11[:, free]), _spread(pull))
        return cls(vectors, vectors_se, coefficients, se, noise.T @ noise, partialled)


def _normalised(vectors: FloatArray, leading: slice) -> FloatArray:
    """The basis of the same space whose ``leading`` rows are the identity matrix."""
    top = vectors[leading]
    if not top.size:
        return vectors
    size = np.abs(top).max(axis=1)
    if size.min() == 0 or np.linalg.cond(top / size[:, None]) > 1e9:
        raise ValueError(
            f"The relations cannot be solved for the first {len(top)} series; put the columns in "
            "another order."
        )
    vectors = np.linalg.solve((top / size[:, None]).T, vectors.T).T / size
    vectors[leading] = np.eye(len(top))
    return vectors


def _inverse(r: FloatArray) -> FloatArray:
    return solve_triangular(r, np.eye(len(r))) if len(r) else r


def _spread(columns: FloatArray) -> FloatArray:
    """The square roots of the diagonal of (X'X)^-1."""
    return np.linalg.norm(_inverse(LeastSquares.fit(columns.T).r), axis=1)
