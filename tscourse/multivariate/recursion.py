"""The algebra of a vector autoregression, for one model or a whole batch at once.

``phi`` has shape (..., p, K, K), and ``phi[j - 1, a, b]`` is the coefficient of series b at lag j
in the equation of series a. Any leading axes count models.
"""

import numpy as np

from tscourse._core.input import FloatArray


def side_by_side(phi: FloatArray) -> FloatArray:
    """The K by Kp matrix [Phi_1 ... Phi_p]."""
    *batch, p, k, _ = phi.shape
    return phi.swapaxes(-3, -2).reshape(*batch, k, p * k)


def companion(phi: FloatArray) -> FloatArray:
    """The matrix that takes (X(t-1), ..., X(t-p)) to (X(t), ..., X(t-p+1)), noise apart."""
    *batch, p, k, _ = phi.shape
    matrix = np.zeros((*batch, k * max(p, 1), k * max(p, 1)))
    matrix[..., :k, : k * p] = side_by_side(phi)
    matrix[..., k:, :-k] = np.eye(k * max(p - 1, 0))
    return matrix


def radius(phi: FloatArray) -> FloatArray:
    """The largest modulus of an eigenvalue of the companion matrix."""
    return np.abs(np.linalg.eigvals(companion(phi))).max(axis=-1)


def weights(phi: FloatArray, last: int) -> FloatArray:
    """Psi_0 = I, and Psi_h = Phi_1 Psi_(h-1) + ... + Phi_p Psi_(h-p) up to h = ``last``."""
    *batch, p, k, _ = phi.shape
    psi = np.zeros((*batch, p + last + 1, k, k))  # after p zeros, for the negative lags
    psi[..., p, :, :] = np.eye(k)
    oldest_first = side_by_side(phi[..., ::-1, :, :])
    for h in range(1, last + 1):
        psi[..., p + h, :, :] = oldest_first @ psi[..., h : p + h, :, :].reshape(*batch, p * k, k)
    return psi[..., p:, :, :]


def run(phi: FloatArray, start: FloatArray, inputs: FloatArray) -> FloatArray:
    """The p rows of ``start``, then X(t) = Phi_1 X(t-1) + ... + Phi_p X(t-p) + inputs(t).

    There is one model, and any leading axes of ``inputs`` count paths.
    """
    (*paths, n, k), p = inputs.shape, len(phi)
    x = np.concatenate([np.broadcast_to(start, (*paths, p, k)), inputs], axis=-2)
    oldest_first = side_by_side(phi[::-1]).T
    for t in range(n if p else 0):
        x[..., p + t, :] += x[..., t : p + t, :].reshape(*paths, p * k) @ oldest_first
    return x


def state_covariance(phi: FloatArray, sigma: FloatArray) -> FloatArray:
    """The covariance matrix of (X(t), ..., X(t-p+1)) in a stable model.

    It is the sum over j of F^j S (F^j)', and each pass doubles the number of terms.
    """
    power = companion(phi)
    total = np.zeros_like(power)
    total[: len(sigma), : len(sigma)] = sigma
    for _ in range(64):
        more = power @ total @ power.T
        total, power = total + more, power @ power
        if (more.diagonal() <= 1e-17 * total.diagonal()).all():
            break
    return (total + total.T) / 2
