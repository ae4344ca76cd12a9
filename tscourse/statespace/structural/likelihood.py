"""The exact likelihood of a structural model, with no loop over the observations.

Differencing leaves a sum of moving averages w, whose covariance matrix K is banded and linear in
the variances. So the likelihood takes one banded Cholesky factor. If some values are missing, fill
them with anything and give each a diffuse correction: w = B u + noise. The determinant of

    [ K   B ]
    [ B'  0 ]

then stands for that of K, and the matrix is banded too once its rows are in time order.
"""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.linalg.lapack import dgbsv, dpbtrf, dtbtrs

from tscourse._core.input import FloatArray
from tscourse.statespace.structural.form import Form

ILL_CONDITIONED = 1e-9
"""Below this ratio of least eigenvalue to variance, a factor of K loses too many digits."""
ROUGH = 1e-14
"""The same limit where one or two digits will do."""


class Likelihood:
    """For a series that begins and ends with an observed value."""

    def __init__(self, x: FloatArray, form: Form) -> None:
        self.form, missing = form, np.isnan(x)
        self.gaps = np.flatnonzero(missing)
        self.nobs = len(x) - len(self.gaps) - form.states
        self.x = np.interp(np.arange(len(x)), np.flatnonzero(~missing), x[~missing])
        self.filters = form.filters()
        self.w = np.convolve(self.x, self.filters[0], "valid")
        self.acvfs = _autocovariances(self.filters, form.states)
        # Each part's spectral density at the lowest frequency that the series can show.
        lowest = np.exp(1j * np.pi / len(x))
        self._lowest = np.array([abs(np.polyval(f, lowest)) ** 2 for f in self.filters])

    def terms(self, variances: FloatArray, limit: float = ILL_CONDITIONED) -> tuple[float, float]:
        """log det K and w' K^-1 w. With gaps, the first is right up to a constant."""
        acvf = variances @ self.acvfs
        if self.form.slope and variances @ self._lowest < limit * acvf[0]:
            logdet, squares = self._with_slopes.terms(variances)
            return logdet - 2 * math.log(self.form.period), squares
        if self.gaps.size:
            return self._with_gaps.terms(variances)
        band = np.repeat(acvf[None], len(self.w), axis=0).T
        factor, failed = dpbtrf(band, lower=True, overwrite_ab=True)
        if failed:
            return math.inf, math.inf
        errors = dtbtrs(factor, self.w, uplo="L")[0]
        return 2 * float(np.log(factor[0]).sum()), float(np.square(errors).sum())

    def deviance(self, variances: FloatArray) -> float:
        """Minus twice the log-likelihood."""
        return self.nobs * math.log(2 * math.pi) + sum(self.terms(variances))

    def profile(self, shares: FloatArray, limit: float = ILL_CONDITIONED) -> float:
        """The deviance of the best multiple of these variances, less a constant."""
        logdet, squares = self.terms(shares, limit)
        return logdet + self.nobs * math.log(squares / self.nobs) if squares > 0 else math.inf

    @cached_property
    def _with_gaps(self) -> "Bordered":
        n, rows = len(self.x), len(self.w)
        border = _convolution(self.filters[0], n)[:, self.gaps]
        times = np.append(np.arange(n - rows, n), self.gaps + self.form.states / 2)
        return Bordered([_toeplitz(acvf, rows) for acvf in self.acvfs], border, self.w, times)

    @cached_property
    def _with_slopes(self) -> "Bordered":
        """A nearly straight trend, differenced twice, gives K a condition number of order n^4.

        So difference once, and count the slopes among the unknowns u. Their changes are observed
        to be zero, with an error that has the slope's variance.
        """
        n, s = len(self.x), self.form.period
        filters, step = Form(False, s).filters(), np.array([1.0, -1.0])
        acvfs = np.insert(_autocovariances(filters, s), 2, 0, axis=0)
        parts = [
            sparse.block_diag([_toeplitz(acvf, n - s), (j == 2) * sparse.identity(n - 2)])
            for j, acvf in enumerate(acvfs)
        ]
        corrections = _convolution(filters[0], n)[:, self.gaps]
        border = sparse.bmat(
            [[corrections, _convolution(np.ones(s), n - 1)], [None, _convolution(step, n - 1)]]
        )
        w = np.append(np.convolve(self.x, filters[0], "valid"), np.zeros(n - 2))
        unknowns = np.concatenate([np.arange(2, n), self.gaps, np.arange(1, n)])
        return Bordered(parts, border, w, np.append(np.arange(s, n), unknowns + s / 2))


class Bordered:
    """The matrix in this module's docstring, with K a weighted sum of ``parts``."""

    def __init__(
        self,
        parts: list[sparse.spmatrix],
        border: sparse.spmatrix,
        w: FloatArray,
        times: FloatArray,
    ) -> None:
        place = np.argsort(np.argsort(times, kind="stable"))
        blocks = [*map(sparse.coo_matrix, parts), sparse.bmat([[None, border], [border.T, None]])]
        found = [sparse.find(block) for block in blocks]
        self.width = max(int(np.abs(place[i] - place[j]).max(initial=0)) for i, j, _ in found)
        # LAPACK keeps a column's band in 3 x width + 1 cells, with the diagonal at 2 x width.
        self.entries: list[tuple[NDArray[np.intp], FloatArray]] = [
            (place[j] * 3 * self.width + 2 * self.width + place[i], values)
            for i, j, values in found
        ]
        self.right = np.zeros(len(place))
        self.right[place[: len(w)]] = w

    def terms(self, variances: FloatArray) -> tuple[float, float]:
        """The log determinant, and the generalised sum of squares of w about B u."""
        width, cells = self.width, np.zeros(len(self.right) * (3 * self.width + 1))
        for weight, (where, values) in zip([*variances, 1.0], self.entries, strict=True):
            cells[where] += weight * values
        band = cells.reshape(len(self.right), -1).T
        factor, _, solution, failed = dgbsv(width, width, band, self.right, overwrite_ab=True)
        if failed:
            return math.inf, math.inf
        return float(np.log(np.abs(factor[2 * width])).sum()), float((self.right * solution).sum())


def _autocovariances(filters: list[FloatArray], lags: int) -> FloatArray:
    """A row for each moving average, with noise of variance 1."""
    rows = np.zeros((len(filters), lags + 1))
    for row, f in zip(rows, filters, strict=True):
        row[: len(f)] = np.correlate(f, f, "full")[len(f) - 1 :]
    return rows


def _toeplitz(acvf: FloatArray, n: int) -> sparse.spmatrix:
    lags = [h for h in range(1 - len(acvf), len(acvf)) if abs(h) < n and (acvf[abs(h)] or not h)]
    return sparse.diags(list(acvf[np.abs(lags)]), lags, (n, n))


def _convolution(polynomial: FloatArray, n: int) -> sparse.csc_matrix:
    """The matrix that applies a polynomial in B to n values."""
    lags = np.flatnonzero(polynomial[::-1])
    shape = (n - len(polynomial) + 1, n)
    return sparse.csc_matrix(sparse.diags(list(polynomial[::-1][lags]), list(lags), shape))
