"""F statistics for a break, at every date and for a batch of series at once."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from tscourse._core.input import FloatArray

Indices = NDArray[np.intp]


class Scan:
    """A regression on ``columns``, in which the coefficients of ``changing`` may break.

    ``dates`` holds the candidates for the first position after the break. Every method takes the
    residuals of the regression without a break, with one series in each row.
    """

    def __init__(self, columns: FloatArray, changing: FloatArray, dates: Indices) -> None:
        self.q, self.z, self.dates = np.linalg.qr(columns)[0], np.linalg.qr(changing)[0], dates
        (self.n, self.k), self.m = columns.shape, changing.shape[1]
        # Let Z hold the changing columns up to a date, and zeros after it. This is Z'(I - QQ')Z.
        own, cross = (
            (self.z[:, :, None] * other[:, None]).cumsum(axis=0)[dates - 1]
            for other in (self.z, self.q)
        )
        sizes, axes = np.linalg.eigh(own - cross @ cross.transpose(0, 2, 1))
        self.undetermined = dates[sizes[:, 0] < 1e-12]
        self._whiten = axes / np.sqrt(sizes.clip(1e-12))[:, None]

    def residuals(self, y: FloatArray) -> FloatArray:
        """What the regression without a break leaves."""
        return y - (y @ self.q) @ self.q.T

    def gains(self, e: FloatArray) -> FloatArray:
        """The fall in the residual sum of squares that a break at each date brings."""
        sums = (e.T[:, :, None] * self.z[:, None]).cumsum(axis=0)[self.dates - 1]
        return ((sums @ self._whiten) ** 2).sum(axis=2).T

    def table(self, e: FloatArray) -> FloatArray:
        """For each series: the columns, those for a break at its best date, and the series."""
        before = np.arange(self.n) < self.dates[self.gains(e).argmax(axis=1), None]
        same = np.broadcast_to(self.q, (len(e), self.n, self.k))
        return np.concatenate([same, before[:, :, None] * self.z, e[:, :, None]], axis=2)

    def wald(self, e: FloatArray, p: int) -> FloatArray:
        """m times F at the best date, after filtering by an AR(p) fitted to the residuals there."""
        table = self.table(e)
        if p:
            lagged = sliding_window_view(broken_residuals(table), p + 1, axis=1)
            r = _triangles(lagged)
            weights = np.linalg.solve(r[:, :p, :p], r[:, :p, p:])  # the oldest lag comes first
            ar = np.concatenate([-weights, np.ones((len(e), 1, 1))], axis=1)
            table = (sliding_window_view(table, p + 1, axis=1) @ ar[:, None])[..., 0]
        falls = _triangles(table)[:, self.k :, -1] ** 2
        return (self.n - p - self.k - self.m) * falls[:, :-1].sum(axis=1) / falls[:, -1]


def _triangles(tables: FloatArray) -> FloatArray:
    """The factor R of each table, as ``LeastSquares`` holds it for one."""
    return np.asarray(np.linalg.qr(tables, mode="r"))


def broken_residuals(table: FloatArray) -> FloatArray:
    """The residuals of the last column of each table, regressed on the others."""
    r = _triangles(table)
    beta = np.linalg.solve(r[:, :-1, :-1], r[:, :-1, -1:])
    return table[:, :, -1] - (table[:, :, :-1] @ beta)[:, :, 0]
