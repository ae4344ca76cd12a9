"""Least squares for a vector autoregression: every equation, and every order, from one QR."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy.linalg import solve_triangular

from tscourse._core.collinearity import rounding_error
from tscourse._core.frames import Frame, first_collinear
from tscourse._core.input import FloatArray
from tscourse._core.least_squares import LeastSquares
from tscourse._core.regressors import listed

TRENDS = {"n": (), "c": ("intercept",), "ct": ("intercept", "trend")}


def columns_of(y: FloatArray, terms: FloatArray, p: int) -> list[FloatArray]:
    """The deterministic terms, then the rows 1, ..., p steps back, then the present, as blocks.

    ``y`` starts p rows before ``terms``, and any leading axes count samples.
    """
    n = y.shape[-2]
    lagged = [y[..., p - j : n - j, :] for j in (*range(1, p + 1), 0)]
    return [np.broadcast_to(terms, (*y.shape[:-2], *terms.shape)), *lagged]


def solve(r: FloatArray, k: int, rows: int) -> tuple[FloatArray, FloatArray]:
    """The coefficients (a column for each equation) and Sigma, from the triangular factor."""
    m = r.shape[-1] - k
    coefficients = np.asarray(np.linalg.solve(r[..., :m, :m], r[..., :m, m:]), dtype=float)
    corner = r[..., m:, m:]  # corner' corner is the residuals' matrix of sums of products
    return coefficients, corner.swapaxes(-1, -2) @ corner / (rows - m)


def lag_matrices(coefficients: FloatArray, p: int) -> FloatArray:
    """Phi_1, ..., Phi_p, from the last Kp rows of the coefficients."""
    *batch, m, k = coefficients.shape
    return coefficients[..., m - k * p :, :].reshape(*batch, p, k, k).swapaxes(-1, -2)


@dataclass(frozen=True)
class System:
    """The regressions of ``y = (x - centre) / unit`` on its past, so that units do not matter."""

    y: FloatArray
    centre: FloatArray
    unit: FloatArray
    terms: FloatArray  # 1 and t / n, as far as they are wanted, at the times of the equations
    p: int
    r: FloatArray

    @classmethod
    def of(cls, frame: Frame, p: int, trend: str) -> Self:
        """Fit, or say which series leaves nothing to fit."""
        x, d = frame.values, len(TRENDS[trend])
        n = len(x)
        centre = x.mean(axis=0) if d else np.zeros(x.shape[1])
        unit = np.abs(x - centre).max(axis=0)
        for name, size in zip(frame.names, unit, strict=True):
            if not 1e-130 < size < 1e130:
                raise ValueError(
                    f"The series {name!r} varies by about {size:.0e}, which is too extreme for "
                    "floating-point numbers to square; change its units."
                )
        y = (x - centre) / unit
        terms = np.vander(np.arange(p + 1, n + 1) / n, d, increasing=True)
        fit = LeastSquares.fit([column for block in columns_of(y, terms, p) for column in block.T])
        errors = np.append(np.full(d, 1e-14), np.tile(rounding_error(x) / unit, p + 1))
        if found := first_collinear(fit, errors):
            lags = [f"{name}(t-{j})" for j in range(1, p + 1) for name in frame.names]
            labels = [*TRENDS[trend], *lags, *(f"{name}(t)" for name in frame.names)]
            blamed = listed([labels[j] for j in found[1]]) or "nothing but zeros"
            raise ValueError(
                f"{labels[found[0]]!r} is an exact linear function of {blamed}, so the fit has no "
                "noise to model. Leave out any series that is a trend, a seasonal pattern, or made "
                "from the others by lagging, differencing or summing."
            )
        return cls(y, centre, unit, terms, p, fit.r)

    @property
    def rows(self) -> int:
        """The number of times that have an equation."""
        return len(self.terms)

    @property
    def width(self) -> int:
        """The number of coefficients in each equation."""
        return len(self.r) - len(self.unit)

    def solve(self) -> tuple[FloatArray, FloatArray]:
        """The coefficients and Sigma of ``y``."""
        return solve(self.r, len(self.unit), self.rows)

    def inverse(self) -> FloatArray:
        """W such that W W' inverts the regressors' matrix of sums of products."""
        m = self.width
        return solve_triangular(self.r[:m, :m], np.eye(m)) if m else np.zeros((0, 0))

    def regressors(self) -> FloatArray:
        """A row for each equation's time."""
        return np.hstack(columns_of(self.y, self.terms, self.p)[:-1])

    def residuals(self) -> FloatArray:
        """Those of ``y``."""
        return self.y[self.p :] - self.regressors() @ self.solve()[0]

    def in_data_units(self) -> tuple[FloatArray, FloatArray]:
        """The coefficients of x itself and their standard errors, a column for each equation."""
        coefficients, sigma = self.solve()
        d = self.terms.shape[1]
        # Each coefficient of x is a linear combination of those of y.
        scales = np.append([1, 1 / len(self.y)][:d], np.tile(1 / self.unit, self.p))
        change = np.diag(scales)
        if d:
            change[0, d:] = -np.tile(self.centre / self.unit, self.p)
        estimates = change @ coefficients * self.unit
        estimates[: min(d, 1)] += self.centre
        spread = np.linalg.norm(change @ self.inverse(), axis=1)
        return estimates, np.outer(spread, np.sqrt(sigma.diagonal()) * self.unit)

    def loglik(self, p: int) -> float:
        """The maximised log-likelihood of these same rows, with only the first p lags."""
        k = len(self.unit)
        unexplained = self.r[self.terms.shape[1] + k * p :, -k:]
        diagonal = LeastSquares.fit(unexplained.T).r.diagonal() * self.unit
        log_determinant = 2 * np.log(diagonal).sum() - k * np.log(self.rows)
        return float(-self.rows / 2 * (k * np.log(2 * np.pi) + log_determinant + k))

    def criteria(self) -> pd.DataFrame:
        """AIC, Hannan and Quinn's criterion and BIC of each order up to p, on the same rows."""
        k, orders = len(self.unit), pd.RangeIndex(self.p + 1, name="p")
        loglik = np.array([self.loglik(p) for p in orders])
        count = k * (self.terms.shape[1] + k * orders.to_numpy()) + k * (k + 1) // 2
        prices = {"aic": 2, "hq": 2 * np.log(np.log(self.rows)), "bic": np.log(self.rows)}
        table = {name: -2 * loglik + price * count for name, price in prices.items()}
        return pd.DataFrame({"loglik": loglik, **table}, orders)
