"""ARMA fits by plain methods, to check that a variant is fair and to give second solutions.

Variants depend on what ``conditional_fit`` returns, so it must never change.
"""

import numpy as np
from _shared import Array
from scipy.linalg import solve_triangular, toeplitz
from scipy.optimize import least_squares, minimize
from scipy.signal import lfilter


def conditional_fit(x: Array, p: int, q: int) -> tuple[Array, Array]:
    """phi and theta by least squares, with values before the start at the mean; and the errors."""

    def errors(beta: Array) -> Array:
        return lfilter(np.append(1, -beta[:p]), np.append(1, beta[p:].clip(-2, 2)), x - x.mean())

    with np.errstate(over="ignore", invalid="ignore"):
        beta = least_squares(errors, np.zeros(p + q), x_scale=0.1).x
    return beta, errors(beta)


def dense_residuals(x: Array, p: int, beta: Array) -> tuple[Array, float]:
    """The residuals at the best mean, and the log-determinant, from the whole covariance matrix."""
    n = len(x)
    psi = lfilter(np.append(1, beta[p:]), np.append(1, -beta[:p]), np.eye(1, n + 200)[0])
    root = np.linalg.cholesky(toeplitz(np.correlate(psi, psi, "full")[n + 199 :][:n]))
    u, ones = solve_triangular(root, np.column_stack([x, np.ones(n)]), lower=True).T
    return u - ones * (ones @ u) / (ones @ ones), 2 * np.log(root.diagonal()).sum()


def dense_loglik(x: Array, p: int, beta: Array) -> float:
    """The exact log-likelihood at the best mean and variance."""
    u, log_det = dense_residuals(x, p, beta)
    return -(len(x) * (np.log(2 * np.pi * np.mean(u**2)) + 1) + log_det) / 2


def dense_errors(x: Array, p: int, beta: Array) -> Array:
    """Standard errors, from second differences of the log-likelihood."""
    h = 1e-3
    steps = h * np.eye(len(beta))

    def bend(a: Array, b: Array) -> float:
        return sum(
            i * j * dense_loglik(x, p, beta + i * a + j * b) for i in (1, -1) for j in (1, -1)
        )

    information = -np.array([[bend(a, b) for a in steps] for b in steps]) / (4 * h**2)
    return np.sqrt(np.linalg.inv(information).diagonal())


def dense_fit(x: Array, p: int, q: int) -> tuple[Array, float]:
    """phi and theta by maximum likelihood, and the log-likelihood that they reach."""
    start = conditional_fit(x, p, q)[0]
    near = [(value - 0.08, value + 0.08) for value in start]
    best = minimize(lambda beta: -dense_loglik(x, p, beta) / len(x), start, bounds=near, tol=1e-8)
    return best.x, -best.fun * len(x)
