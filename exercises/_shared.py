"""Helpers for drawing variants.

Notebooks in students' hands hold numbers drawn by this code, so what it returns must never change.
That is why it does not call the library, which is free to improve.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.signal import lfilter

Rng = np.random.RandomState
Array = NDArray[Any]


def pick(rng: Rng, low: float, high: float, step: float = 0.1) -> float:
    """One of low, low + step, ..., high."""
    return round(low + step * int(rng.randint(round((high - low) / step) + 1)), 8) + 0.0


def signed(rng: Rng, low: float, high: float, step: float = 0.1) -> float:
    """As ``pick``, with a random sign."""
    return pick(rng, low, high, step) * (1 if rng.randint(2) else -1)


def one_of(rng: Rng, *choices: Any) -> Any:
    """One of the arguments, unchanged in type."""
    return choices[rng.randint(len(choices))]


def apart(gap: float, *values: float) -> bool:
    """Whether no two values are within ``gap``, so that no slip can pass for another."""
    return bool(np.diff(np.sort(values)).min() > gap)


def from_factors(factors: Sequence[complex]) -> list[float]:
    """c_1, ..., c_k in (1 - a_1 z) ... (1 - a_k z) = 1 + c_1 z + ... + c_k z^k.

    These are the theta of an MA polynomial, and minus the phi of an AR polynomial.
    """
    return [round(float(c), 8) + 0.0 for c in np.atleast_1d(np.poly(factors)).real[1:]]


def causal_phi(rng: Rng, p: int, largest: float = 0.85) -> list[float]:
    """Coefficients of a causal AR(p), with real and complex roots of modulus over 1 / largest."""
    factors: list[complex] = []
    while len(factors) < p:
        size = rng.uniform(0.3, largest)
        if p - len(factors) >= 2 and rng.randint(2):
            factor = size * np.exp(1j * rng.uniform(0.4, 2.7))
            factors += [factor, factor.conjugate()]
        else:
            factors.append(size * one_of(rng, -1, 1))
    return [-c for c in from_factors(factors)]


def invertible_theta(rng: Rng, q: int, largest: float = 0.85) -> list[float]:
    """Coefficients of an invertible MA(q)."""
    return [-c for c in causal_phi(rng, q, largest)]


def simulate_arma(
    rng: Rng,
    n: int,
    phi: ArrayLike = (),
    theta: ArrayLike = (),
    sigma2: float = 1.0,
    mean: float = 0.0,
    decimals: int = 3,
) -> Array:
    """A rounded path of a causal Gaussian ARMA process, after a warm-up of 1,000 steps."""
    noise = np.sqrt(sigma2) * rng.standard_normal(1000 + n)
    path = lfilter(np.append(1.0, theta), np.append(1.0, np.negative(phi)), noise)
    return (mean + path[1000:]).round(decimals) + 0.0


def arma_equation(phi: Sequence[float] = (), theta: Sequence[float] = ()) -> str:
    """The model as TeX, such as ``X_t = 0.5 X_{t-1} + Z_t - 0.3 Z_{t-1}``."""
    terms = [(c, f"X_{{t-{j}}}") for j, c in enumerate(phi, start=1)]
    terms += [(1.0, "Z_t"), *((c, f"Z_{{t-{j}}}") for j, c in enumerate(theta, start=1))]
    text = " ".join(
        f"{'-' if c < 0 else '+'} {f'{abs(c):.10g} ' * (abs(c) != 1)}{symbol}"
        for c, symbol in terms
        if c != 0
    )
    return f"X_t = {text.removeprefix('+ ')}"
