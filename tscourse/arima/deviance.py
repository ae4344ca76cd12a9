"""The likelihood again, for a batch of models at once and with its exact gradient.

Write the ARMA errors as theta(B) W, so that W is the autoregression phi(B) W = Z, whose density is
explicit. Given the q values before the start, and any missing values, Z is the series filtered by
phi(B) / theta(B). Integrating those unknowns out is a regression on their responses G, and leaves

    deviance = n log S + log det(G G') + log det Gamma_p,

where S is the residual sum of squares. This is -2 log L, less n (1 + log(2 pi / n)). The
polynomials ``ar`` and ``ma`` start with 1, and ``ma`` has no root inside the unit circle.

The gradient is found in reverse: ``by_x`` is half the derivative of the deviance by ``x``.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dtbtrs
from scipy.signal import lfilter

from tscourse._core.input import FloatArray
from tscourse.arima.presample import Presample
from tscourse.arima.sample import Sample

# In a series longer than this, the effect of the start is followed only until it dies out.
LONG = 1000
_FLOOR = 1e-100  # keeps a decaying response from reaching subnormal numbers, which are slow


class Evaluation(NamedTuple):
    """For each model: the deviance, its gradient, and the best regression coefficients."""

    value: FloatArray
    gradient: FloatArray
    beta: FloatArray


class Deviance:
    """The deviance of one sample, as a function of polynomials of degrees p and q."""

    def __init__(self, sample: Sample, p: int, q: int) -> None:
        self.p, self.q, self.n, self.length = p, q, sample.n, q + len(sample.w)
        # The regression has a row for each unknown, each column of the design, and the data.
        # Most unknowns enter as a delayed copy of one pulse, so only that source is filtered.
        pulses, rows = _unknowns(sample, q)
        self.unknowns, self.regressors = len(rows), sample.design.shape[1]
        self.sources = np.full((len(pulses) + self.regressors + 1, self.length), _FLOOR)
        for source, pulse in zip(self.sources, pulses, strict=False):
            source[: len(pulse)] += pulse[: self.length]
        self.sources[len(pulses) : -1, q:] += sample.design.T
        self.sources[-1, q:] += sample.w
        rows += [(source, 0) for source in range(len(pulses), len(self.sources))]
        self.source, self.delay = np.array(rows).T
        self.pad = max(q, self.delay.max())
        self.rows = np.arange(len(rows))
        self.membership = (np.arange(len(self.sources))[:, None] == self.source).astype(float)
        self.weights = np.repeat([1.0, 0.0, self.n], [self.unknowns, self.regressors, 1])
        self.is_long = self.length > LONG and not sample.gaps.positions.size
        self._lagged: dict[int, FloatArray] = {}

    def __call__(self, ar: FloatArray, ma: FloatArray, pacf: FloatArray | None) -> Evaluation:
        """Evaluate a model in each row; only one at a time if ``is_long``.

        The gradient is by the entries of ``ar`` and ``ma``, side by side. Raises LinAlgError if
        some model is not causal, or fits perfectly, to within rounding error. ``Presample``
        explains ``pacf``.
        """
        p, q, k, pad, models = self.p, self.q, self.unknowns, self.pad, len(ar)
        head = self._memory(ma[0]) if self.is_long else self.length

        # Filter each source by ar(B) / ma(B), and make each row from its source.
        lagged, band = self._lagged_sources(head), _band(ma, head) if q else None
        filtered = np.zeros((len(lagged), models, pad + head))
        filtered[:, :, pad:] = _divide(band, ar @ lagged)
        delayed = _windows(filtered, head)
        z = delayed[self.source, :, pad - self.delay].transpose(1, 0, 2)
        if p:
            presample = Presample(ar, z[:, :, :p], pacf)
            z[:, :, :p] = presample.whitened

        # With products = L L', the rows of L^-1 z are orthonormal, and the last is the residuals.
        products = z @ z.transpose(0, 2, 1)
        if head < self.length:
            tail = _Tail(self.sources[-self.regressors - 1 :], ar[0], ma[0], head)
            products[0, k:, k:] += tail.products
        inverse = np.linalg.inv(np.linalg.cholesky(products))
        value = np.log(inverse.diagonal(0, 1, 2)) @ (-2 * self.weights)
        # Forming products loses digits of S. Recover them from the residuals themselves.
        last = inverse[:, -1]
        residuals = last[:, None] @ z
        squares = (residuals @ residuals.transpose(0, 2, 1))[:, 0, 0]
        if head < self.length:
            squares += last[0, k:] @ tail.products @ last[0, k:]
        value += self.n * np.log(squares)

        # The regression coefficients are at their best, so they may be held fixed.
        by_products = (inverse.transpose(0, 2, 1) * self.weights) @ inverse
        padded = np.zeros((len(self.rows), models, head + pad))
        by_z = np.matmul(by_products, z, out=padded[:, :, :head].transpose(1, 0, 2))
        gradient = np.zeros((models, p + q + 2))
        if p:
            value += presample.log_det
            by_z[:, :, :p], gradient[:, : p + 1] = presample.reverse(by_products)
        advanced = _windows(padded, head)[self.rows, :, self.delay]
        by_filtered = self.membership @ advanced.reshape(len(self.rows), -1)
        by_input = _divide(band, by_filtered.reshape(-1, models, head), transposed=True)
        if p:
            gradient[:, : p + 1] += (by_input @ lagged.transpose(0, 2, 1)).sum(axis=0)
        if q:
            gradient[:, : p + 1 : -1] = -np.einsum(
                "smjt,smt->mj", delayed[:, :, -q - 1 : -1], by_input
            )
        if head < self.length:
            gradient[0] += self.n * tail.gradient(last[0, k:])
        return Evaluation(value, 2 * gradient, -last[:, k:-1] / last[:, -1:])

    def _lagged_sources(self, head: int) -> FloatArray:
        """Entry [s, j, t] is source s at time t - j."""
        if head not in self._lagged:
            padded = np.zeros((len(self.sources), self.p + head))
            padded[:, self.p :] = self.sources[:, :head]
            self._lagged[head] = _windows(padded, head)[:, ::-1].copy()
        return self._lagged[head]

    def _memory(self, ma: FloatArray) -> int:
        """How many values to treat in full: enough for 1 / theta(B) to forget its start."""
        head, lags = 128, self.p + self.q
        while 2 * head < self.length:
            if head > 4 * lags and not self.q:
                return head
            if head > 4 * lags:
                response = lfilter([1.0], ma, self.sources[0, : head - lags])
                if np.abs(response[-self.q :]).max() < 1e-17:
                    return head
            head *= 2
        return self.length


class _Tail:
    """The rest of a long series, where the unknowns have no effect and only plain filters act."""

    def __init__(self, sources: FloatArray, ar: FloatArray, ma: FloatArray, head: int) -> None:
        self.sources, self.ar, self.ma, self.head = sources, ar, ma, head
        if len(ma) > 1:
            self.z = lfilter(ar, ma, sources)
        else:
            self.z = [np.convolve(row, ar)[: len(row)] for row in sources]
        if len(sources) > 2:
            self.z = np.asarray(self.z)
            self.products = self.z[:, head:] @ self.z[:, head:].T
        else:  # a matrix product is slow for so few rows
            self.products = np.array([[a[head:] @ b[head:] for a in self.z] for b in self.z])

    def gradient(self, mix: FloatArray) -> FloatArray:
        """Half the gradient of the sum of squares, past the head, of this mixture of the rows."""
        x, z, head = mix @ self.sources, mix @ self.z, self.head
        p, q = len(self.ar) - 1, len(self.ma) - 1
        # A change in ar_j adds B^j x / ma(B) to z, and one in ma_j takes away B^j z / ma(B).
        x_over, z_over = lfilter([1.0], self.ma, [x, z]) if q else (x, z)
        by_ar = [z[head:] @ x_over[head - j : -j] for j in range(1, p + 1)]
        by_ma = [-(z[head:] @ z_over[head - j : -j]) for j in range(1, q + 1)]
        return np.array([0.0, *by_ar, 0.0, *by_ma])


def _unknowns(sample: Sample, q: int) -> tuple[list[FloatArray], list[tuple[int, int]]]:
    """The distinct pulses that the unknowns put into the series; each one's pulse and delay."""
    delta, d = sample.gaps.delta, len(sample.gaps.delta) - 1
    pulses, rows = [np.ones(1)] * (q > 0), [(0, delay) for delay in range(q)]
    positions = sample.gaps.positions.tolist()
    for t in positions:
        if t < d:  # among the start-up values, so only the end of its pulse is seen
            rows.append((len(pulses), q))
            pulses.append(delta[d - t :])
    if later := [t for t in positions if t >= d]:
        pulses += [delta] * (d > 0 or not q)
        rows += [(len(pulses) - 1, q + t - d) for t in later]
    return pulses, rows


def _windows(padded: FloatArray, length: int) -> FloatArray:
    """A view with a new axis before the last: entry [..., j, t] is padded[..., j + t]."""
    shape = (*padded.shape[:-1], padded.shape[-1] - length + 1, length)
    return np.ndarray(shape, float, padded, strides=(*padded.strides, padded.itemsize))


def _band(ma: FloatArray, length: int) -> FloatArray:
    """Every model's ma(B), as one block-diagonal matrix in LAPACK's band storage."""
    width = ma.shape[1]
    band = ma.repeat(length, axis=0)
    ends = band.reshape(len(ma), length, width)[:, length - width :]
    ends *= _within_block(width)
    return band.T


@lru_cache(maxsize=32)
def _within_block(width: int) -> FloatArray:
    """Zeros where the last columns of one model's block would reach into the next model's."""
    return np.tri(width)[::-1].copy()


def _divide(band: FloatArray | None, series: FloatArray, transposed: bool = False) -> FloatArray:
    """Apply 1 / ma(B), or its transpose, to entry [s, m] of ``series`` for each model m."""
    if band is None:
        return series
    columns = series.reshape(len(series), -1).T
    solved, _ = dtbtrs(band, columns, "L", "T" if transposed else "N", "U", overwrite_b=True)
    return solved.T.reshape(series.shape)
