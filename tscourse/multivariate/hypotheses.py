"""Tests on a fitted vector autoregression: Granger causality, and white residuals."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, fdtrc

from tscourse._core.input import FloatArray
from tscourse.multivariate.estimation import System
from tscourse.results import HypothesisTest

MAX_ROBUST_VALUES = 50_000_000
MAX_PORTMANTEAU_WORK = 10**10


@dataclass(frozen=True, eq=False, repr=False)
class FTest(HypothesisTest):
    """A test whose statistic is compared with the F law on ``df`` and ``df_residual``."""

    df_residual: int = 0

    def _details(self) -> list[tuple[str, str]]:
        return [("degrees of freedom", f"{self.df} and {self.df_residual}")]


def wald(system: System, causes: list[int], effects: list[int], robust: bool) -> float:
    """Wald's statistic for zero coefficients on every lag of the causes in the effects' rows."""
    coefficients, sigma = system.solve()
    k, d = len(system.unit), system.terms.shape[1]
    rows = [d + j * k + cause for j in range(system.p) for cause in causes]
    inverse = system.inverse()
    # Change basis so that the tested estimates of one equation are uncorrelated, of equal variance.
    q, r = np.linalg.qr(inverse[rows].T)
    tested = np.linalg.solve(r.T, coefficients[rows][:, effects])
    if not robust:
        return float(np.sum(tested.T * np.linalg.solve(sigma[effects][:, effects], tested.T)))
    if 2 * tested.size > system.rows or system.rows * tested.size > MAX_ROBUST_VALUES:
        raise ValueError(
            f"A robust test of {tested.size} coefficients is out of reach with {system.rows:,} "
            "rows; test fewer series at once, or use robust=False."
        )
    basis = system.regressors() @ inverse
    room = np.maximum(1 - np.sum(basis**2, axis=1), 1e-12)  # one less the leverage
    errors = system.residuals()[:, effects] / room[:, None]
    scores = ((basis @ q)[:, :, None] * errors[:, None, :]).reshape(system.rows, -1)
    return float(tested.ravel() @ np.linalg.solve(scores.T @ scores, tested.ravel()))


def granger(
    system: System, names: tuple[str, ...], causes: list[int], effects: list[int], robust: bool
) -> FTest:
    """Wald's statistic over the number of restrictions, as an F ratio."""
    df, spare = system.p * len(causes) * len(effects), system.rows - system.width
    statistic = wald(system, causes, effects, robust) / df
    cause, effect = (" or ".join(names[j] for j in group) for group in (causes, effects))
    return FTest(
        name="Granger causality test" + ", robust to changing variance" * robust,
        null=f"the past of {cause} does not help to forecast {effect}",
        alternative="it helps, given the past of the model's other series",
        statistic=statistic,
        pvalue=float(fdtrc(df, spare, statistic)),
        df=df,
        df_residual=spare,
    )


def portmanteau(residuals: FloatArray, lags: int, fitted: int) -> HypothesisTest:
    """Hosking's form of the Ljung-Box test, on every auto- and cross-correlation together."""
    n, k = residuals.shape
    if n * lags * k * k > MAX_PORTMANTEAU_WORK:
        raise ValueError(f"{lags:,} lags of {n:,} rows are too much work; test fewer lags.")
    centred = residuals - residuals.mean(axis=0)
    white, r = np.linalg.qr(centred)  # uncorrelated columns, each with sum of squares 1
    if (np.abs(r.diagonal()) <= 1e-10 * np.linalg.norm(r, axis=0)).any():
        raise ValueError("The residuals are constant or collinear; use more rows of real data.")
    squares = [np.sum((white[h:].T @ white[:-h]) ** 2) / (n - h) for h in range(1, lags + 1)]
    statistic, df = n * n * float(np.sum(squares)), k * k * (lags - fitted)
    return HypothesisTest(
        name="Portmanteau test",
        null="the residuals are iid noise",
        alternative=f"there is auto- or cross-correlation at lags up to {lags}",
        statistic=statistic,
        pvalue=float(chdtrc(df, statistic)),
        df=df,
    )
