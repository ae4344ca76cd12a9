"""The arithmetic behind the simulated series. Like ``_shared``, it does not call the library."""

import numpy as np
from _shared import Array, Rng, simulate_arma
from scipy.signal import lfilter
from scipy.stats import chi2


def run_on(past: Array, phi: Array | list[float], steps: int) -> Array:
    """Continue an autoregression of mean zero, with no new shocks."""
    path = list(past[-len(phi) :])
    for _ in range(steps):
        path.append(np.dot(phi, path[: -len(phi) - 1 : -1]))
    return np.array(path[-steps:])


def least_squares_ar(x: Array, p: int) -> tuple[Array, float]:
    """The coefficients and noise variance of an AR(p) of mean zero."""
    lagged = np.column_stack([x[p - j : len(x) - j] for j in range(1, p + 1)])
    phi = np.linalg.lstsq(lagged, x[p:], rcond=None)[0]
    return phi, float(np.mean((x[p:] - lagged @ phi) ** 2))


def summed_se(phi: Array | list[float], sigma2: float, steps: int) -> Array:
    """Forecast standard errors for a series whose differences are an autoregression."""
    psi = lfilter([1.0], np.append(1.0, np.negative(phi)), np.ones(steps))
    return np.sqrt(sigma2 * np.cumsum(psi**2))


def line_and_months(y: Array, months: int = 12, discount: float = 1.0) -> Array:
    """The next 12 values of a line plus monthly effects, fitted to the values not missing.

    Each squared error counts ``discount`` times as much as the one after it.
    """
    t = np.arange(len(y) + 12)
    design = np.column_stack([t, np.eye(months)[t % months]])
    seen = np.flatnonzero(~np.isnan(y))
    w = discount ** ((len(y) - seen) / 2)
    return design[-12:] @ np.linalg.lstsq(w[:, None] * design[seen], w * y[seen], rcond=None)[0]


def residuals_with(rng: Rng, fault: str, n: int = 240) -> Array:
    """Residuals that show this fault beyond doubt, and give no sign of any other."""
    while True:
        phi = {"short": [rng.choice([-0.35, 0.35])], "season": [0.0] * 11 + [0.4]}.get(fault, [])
        z = simulate_arma(rng, n, phi)
        if fault == "arch":
            for t in range(1, n):
                z[t] *= np.sqrt(0.4 + 0.6 * z[t - 1] ** 2)
        z += 0.5 * (fault == "mean")
        z[rng.randint(20, n - 20)] += 10 * (fault == "outlier")
        z = z.round(2) + 0.0
        clear, suspected = signs_of_faults(z)
        if clear == suspected == {fault} - {"none"}:
            return z


def signs_of_faults(z: Array) -> tuple[set[str], set[str]]:
    """The faults for which the evidence is strong, and those for which there is any."""

    def scores(y: Array) -> Array:
        y = y - y.mean()
        return np.sqrt(len(y)) * np.abs([y[h:] @ y[:-h] for h in range(1, 25)]) / (y @ y)

    def pvalue(r: Array) -> float:
        return float(min(chi2.sf(np.sum(r[:k] ** 2), k) for k in (5, 12, 24)))

    r, squares = scores(z), scores(z**2)
    mean, largest = np.sqrt(len(z)) * abs(z.mean()) / z.std(), np.abs(z - z.mean()).max() / z.std()
    evidence = {
        "short": (r[0] > 4.5, r[:2].max() > 1.7),
        "season": (r[11] > 5, r[11] > 1.7),
        "arch": (squares[0] > 5, squares[0] > 1.7 or pvalue(squares) < 0.12),
        "mean": (mean > 6, mean > 1.2),
        "outlier": (largest > 7, largest > (4 if squares[0] > 5 else 3.2)),
        "other": (False, pvalue(r) < 0.15 and max(r[0], r[11]) < 4.5),
    }
    return {k for k, e in evidence.items() if e[0]}, {k for k, e in evidence.items() if e[1]}
