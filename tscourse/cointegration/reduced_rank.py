"""Reduced-rank regression of the differences on the lagged levels, from one triangular factor."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from tscourse._core.input import FloatArray
from tscourse._core.least_squares import LeastSquares


def canonical(r: FloatArray, levels: int, rows: int) -> tuple[FloatArray, FloatArray]:
    """The ratios lambda / (1 - lambda), largest first, and their vectors, with b' S11 b = 1.

    ``r`` is the triangular factor of the lagged levels and then the differences, both with the
    short-run terms partialled out. Each lambda is a squared canonical correlation.
    """
    r11, explained, unexplained = r[:levels, :levels], r[:levels, levels:], r[levels:, levels:]
    # What the levels explain of the differences, in units of what they leave unexplained
    signal = solve_triangular(unexplained, explained.T, trans="T").T
    directions, sizes, _ = np.linalg.svd(signal, full_matrices=False)
    return sizes**2, solve_triangular(r11, directions) * np.sqrt(rows)


@dataclass(frozen=True)
class Partialled:
    """The lagged levels, after any restricted term, and the differences, as a triangular factor."""

    r: FloatArray
    levels: int
    rows: int

    @classmethod
    def of(cls, fit: LeastSquares, short_run: int, k: int) -> "Partialled":
        return cls(fit.r[short_run:, short_run:], len(fit.r) - short_run - k, fit.rows)

    def solve(self) -> tuple[FloatArray, FloatArray]:
        """What each further relation adds to twice the log-likelihood, and the vectors."""
        ratios, vectors = canonical(self.r, self.levels, self.rows)
        return self.rows * np.log1p(ratios), vectors

    def loss(self, rank: int, restricted: "Partialled") -> float:
        """The likelihood-ratio statistic of a restriction, at a given rank."""
        return max(float(self.solve()[0][:rank].sum() - restricted.solve()[0][:rank].sum()), 0.0)

    def within(self, basis: FloatArray) -> "Partialled":
        """The same problem when each vector must be a combination of the columns of ``basis``."""
        columns = np.hstack([self.r[:, : self.levels] @ basis, self.r[:, self.levels :]])
        return Partialled(LeastSquares.fit(columns.T).r, basis.shape[1], self.rows)

    def given(self, series: list[int]) -> "Partialled":
        """The same problem when these series do not adjust: their differences become regressors."""
        first = [self.levels + j for j in series]
        order = first + [j for j in range(len(self.r)) if j not in first]
        r = LeastSquares.fit(self.r.T[order]).r
        return Partialled(r[len(first) :, len(first) :], self.levels, self.rows)
