"""The Gaussian ARMA log-likelihood in 60-digit arithmetic, to referee between two programs.

It is a plain Kalman filter, and shares neither code nor method with the library.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import product

from mpmath import mp


def precise_loglik(
    x: Iterable[float], phi: Sequence[float], theta: Sequence[float], mean: float
) -> float:
    """With the noise variance at its best; minus infinity if the model is not causal."""
    with mp.workdps(60):
        r = max(len(phi), len(theta) + 1)
        a = [mp.mpf(c) for c in (*phi, *[0] * (r - len(phi)))]
        b = [mp.mpf(c) for c in (1, *theta, *[0] * (r - 1 - len(theta)))]
        if not _is_causal(a):
            return -math.inf
        cells = list(product(range(r), repeat=2))

        # The state moves by s'_i = a_i s_0 + s_(i+1) + b_i Z, and starts in its stationary law.
        move = mp.matrix([[a[i] * (j == 0) + (j == i + 1) for j in range(r)] for i in range(r)])
        system = mp.eye(r * r) - mp.matrix(
            [[move[i, k] * move[j, m] for k, m in cells] for i, j in cells]
        )
        start = mp.lu_solve(system, mp.matrix([b[i] * b[j] for i, j in cells]))
        p = dict(zip(cells, start, strict=True))
        state, squares, determinant, n = [mp.zero] * r, mp.zero, mp.one, 0

        for value in x:
            if not math.isnan(value):
                error, variance = mp.mpf(value) - mean - state[0], p[0, 0]
                squares += error**2 / variance
                determinant *= variance
                n += 1
                gain = [p[i, 0] / variance for i in range(r)]
                state = [s + g * error for s, g in zip(state, gain, strict=True)]
                p = {(i, j): p[i, j] - gain[i] * p[0, j] for i, j in cells}
            state = [a[i] * state[0] + (state[i + 1] if i + 1 < r else 0) for i in range(r)]
            half = {(i, j): a[i] * p[0, j] + p.get((i + 1, j), 0) for i, j in cells}
            p = {
                (i, j): a[j] * half[i, 0] + half.get((i, j + 1), 0) + b[i] * b[j] for i, j in cells
            }
        return float(-(n * mp.log(2 * mp.pi * squares / n) + mp.log(determinant) + n) / 2)


def _is_causal(phi: list[mp.mpf]) -> bool:
    while phi:
        *rest, last = phi
        if abs(last) >= 1:
            return False
        phi = [(c + last * d) / (1 - last**2) for c, d in zip(rest, rest[::-1], strict=True)]
    return True
