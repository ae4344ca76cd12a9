"""The vector autoregression as a model: what follows from its coefficients."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.frames import Frame, FrameLike
from tscourse._core.input import (
    ComplexArray,
    FloatArray,
    Seed,
    as_count,
    as_rng,
    read_only,
    simulation_shape,
)
from tscourse.multivariate import recursion
from tscourse.multivariate._checks import as_coefficients, as_steps, bounded, finite
from tscourse.multivariate.responses import ImpulseResponse, Shocks, variance_shares
from tscourse.results.display import Result, Summary, number
from tscourse.results.frames import JointForecast

MAX_LENGTH = 1_000_000
_quietly = partial(np.errstate, over="ignore", invalid="ignore")  # `bounded` reports an overflow


@dataclass(frozen=True, eq=False, repr=False, init=False)
class VAR(Result):
    r"""The model :math:`X_t = c + \Phi_1 X_{t-1} + \dots + \Phi_p X_{t-p} + Z_t` for K series.

    It need not be stable, so it has an intercept c where `ARMA` has a mean.

    Parameters
    ----------
    phi : array_like
        A K by K matrix for each lag, or one matrix for a VAR(1). Row a holds the equation of
        series a. K is at most 50, and K times p at most 600.
    sigma : array_like, optional
        The covariance matrix of the noise; by default, the identity.
    intercept : array_like, optional
        The vector c; by default, zero.
    names : sequence of str, optional
        The names of the series; by default x1, x2, ....

    See Also
    --------
    fit_var : Estimates one from data.

    Examples
    --------
    >>> import tscourse as ts
    >>> model = ts.VAR([[0.5, 0], [1, 0.2]], intercept=[1, 2], names=["rain", "river"])
    >>> model
    VAR(1) for 2 series
                  rain(t)  river(t)
      intercept   1        2
      rain(t-1)   0.5      1
      river(t-1)  0        0.2
      noise sd    1        1
    Each column is an equation. The model is stable: its largest eigenvalue has modulus 0.5.
    >>> model.forecast([[4, 5]], 2).mean
       rain  river
    1   3.0    7.0
    2   2.5    6.4
    """

    phi: FloatArray
    sigma: FloatArray
    intercept: FloatArray
    names: pd.Index
    _named: bool

    def __init__(
        self,
        phi: ArrayLike,
        sigma: ArrayLike | None = None,
        intercept: ArrayLike | None = None,
        names: Sequence[Hashable] | pd.Index | None = None,
    ) -> None:
        phi, sigma = as_coefficients(phi, sigma)
        k = len(sigma)
        intercept = finite(np.zeros(k) if intercept is None else intercept, "intercept")
        if intercept.shape != (k,):
            raise ValueError(f"intercept has shape {intercept.shape}; pass {k} numbers.")
        labels = [f"x{j + 1}" for j in range(k)] if names is None else list(names)
        if isinstance(names, str) or not len(labels) == len(set(map(str, labels))) == k:
            raise ValueError(f"names must be a list of {k} different names, not {names!r}.")
        index = pd.Index(labels, tupleize_cols=False)
        vars(self).update(phi=phi, sigma=sigma, intercept=intercept, names=index)
        vars(self).update(_named=names is not None)

    @property
    def p(self) -> int:
        """The order, which is the number of lags."""
        return len(self.phi)

    @property
    def companion(self) -> FloatArray:
        """The Kp by Kp matrix of the same model written as a VAR(1)."""
        return recursion.companion(self.phi)

    @cached_property
    def eigenvalues(self) -> ComplexArray:
        """The eigenvalues of the companion matrix, largest modulus first."""
        sd = np.sqrt(self.sigma.diagonal())
        found = np.linalg.eigvals(recursion.companion(self.phi * sd / sd[:, None])).astype(complex)
        return read_only(found[np.argsort(-np.abs(found), kind="stable")])  # type: ignore[return-value]

    @property
    def is_stable(self) -> bool:
        """Whether every eigenvalue is inside the unit circle, by more than rounding error."""
        return bool(abs(self.eigenvalues[0]) < 1 - 1e-9)

    @property
    def mean(self) -> pd.Series:
        """The mean of each series in a stable model."""
        self._require_stable("has no mean")
        sd = np.sqrt(self.sigma.diagonal())
        at_one = np.eye(len(sd)) - self.phi.sum(axis=0) * sd / sd[:, None]
        return pd.Series(sd * np.linalg.solve(at_one, self.intercept / sd), self.names, name="mean")

    def psi(self, n: int) -> FloatArray:
        r"""The weights :math:`\Psi_0, \dots, \Psi_n` of past noise in the present values.

        Parameters
        ----------
        n : int
            The last lag.

        Returns
        -------
        ndarray
            Of shape (n + 1, K, K). The first matrix is the identity.
        """
        with _quietly():
            n = as_steps(n, len(self.names), 0, "n")
            return bounded(recursion.weights(self.phi, n), "weights")

    def acvf(self, nlags: int) -> FloatArray:
        r"""The matrices :math:`\Gamma(h) = \operatorname{Cov}(X_{t+h}, X_t)` of a stable model.

        Parameters
        ----------
        nlags : int
            The last lag. At a negative lag the matrix is the transpose.

        Returns
        -------
        ndarray
            Entry ``[h, a, b]`` is the covariance of series a with series b, h steps earlier.
        """
        k, p = len(self.names), self.p
        nlags = as_steps(nlags, k, 0, "nlags")
        self._require_stable("has no autocovariances")
        state = recursion.state_covariance(self.phi, self.sigma)
        # Column b of Gamma(h) obeys the model's own recursion, from Gamma(1 - p), ..., Gamma(0).
        known = state[:, :k].reshape(-1, k, k)[::-1].transpose(2, 0, 1)
        later = recursion.run(self.phi, known[:, :p], np.zeros((k, nlags, k)))[:, p:]
        return np.concatenate([known[:, -1:], later], axis=1).transpose(1, 2, 0)

    def forecast(
        self, frame: FrameLike, steps: int, *, deterministic: ArrayLike | None = None
    ) -> JointForecast:
        """Forecast every series from the last p rows of some data.

        Parameters
        ----------
        frame : DataFrame, dict or array_like
            The past, a row for each time. Columns are matched by name, if both have names.
        steps : int
            How many rows to forecast: at most 10,000, and fewer with over 22 series.
        deterministic : array_like, optional
            A row for each step, added to the intercept: the effect of a trend, seasons or any
            other known term on each equation.

        Returns
        -------
        JointForecast
            The forecasts, on the dates that follow the data.
        """
        template = Frame(np.zeros((0, len(self.names))), self.names, None, self._named)
        return self._forecast(
            template.matching(frame, min_rows=max(self.p, 1)), steps, deterministic
        )

    def impulse_response(
        self,
        steps: int,
        *,
        orthogonal: bool = True,
        order: Sequence[Hashable] | None = None,
        cumulative: bool = False,
    ) -> ImpulseResponse:
        """The effect of each shock on each series, from 0 to ``steps`` steps later.

        Parameters
        ----------
        steps : int
            The last horizon.
        orthogonal : bool
            Whether the shocks are uncorrelated and of one standard deviation, by Cholesky's
            factor of ``sigma``. If not, the responses are the weights ``psi``.
        order : sequence of str, optional
            Every series, such that none responds at once to a later one's shock. By default, the
            order of ``names``.
        cumulative : bool
            Whether to sum the responses, which turns those of differences into those of levels.

        Returns
        -------
        ImpulseResponse
            The responses.
        """
        shocks = Shocks.of(self.names, orthogonal, order, cumulative)
        with _quietly():
            values = shocks.responses(self.phi, self.sigma, as_steps(steps, len(self.names), 0))
        names = None if shocks.order is None else tuple(self.names[j] for j in shocks.order)
        return ImpulseResponse(bounded(values, "responses"), self.names, names, shocks.cumulative)

    def variance_decomposition(
        self, steps: int, *, order: Sequence[Hashable] | None = None
    ) -> pd.DataFrame:
        """The share of each series' forecast error variance that each orthogonal shock causes.

        Parameters
        ----------
        steps : int
            The last horizon, counting from 1.
        order : sequence of str, optional
            As in `impulse_response`. The shares depend on it.

        Returns
        -------
        DataFrame
            A row for each series and step, which sums to 1, and a column for each shock.
            ``.loc["name"]`` picks out one series.
        """
        last = as_steps(steps, len(self.names)) - 1
        values = self.impulse_response(last, order=order).values
        with _quietly():
            values = values / np.sqrt(self.sigma.diagonal())[:, None]
            bounded(np.sum(values**2, axis=(0, 2)), "variances")
        return variance_shares(values, self.names)

    def simulate(
        self,
        n: int,
        rng: Seed = None,
        *,
        paths: int | None = None,
        start: ArrayLike | None = None,
        deterministic: ArrayLike | None = None,
    ) -> FloatArray:
        """Draw a path with Gaussian noise.

        Parameters
        ----------
        n : int
            The number of rows, at most a million.
        rng : Generator or int, optional
            The source of randomness.
        paths : int, optional
            How many independent paths to draw at once.
        start : array_like, optional
            The p rows before the first, oldest first. By default they are drawn from the
            stationary law, which only a stable model has.
        deterministic : array_like, optional
            A row for each time, added to the intercept.

        Returns
        -------
        ndarray
            Of shape (n, K), or (paths, n, K). The columns follow ``names``.
        """
        k, p, rng = len(self.names), self.p, as_rng(rng)
        *batch, n = simulation_shape(as_count(n, "n", 1, MAX_LENGTH), paths)
        as_count(int(np.prod(batch)) * (n + p) * k, "The number of values to simulate")
        if start is None:
            first = self._stationary_rows(batch, rng)
        elif (first := finite(start, "start")).shape != (p, k) and (p, *first.shape) != (1, k):
            raise ValueError(f"start has shape {first.shape}; pass {p} row(s) of {k} values.")
        noise = rng.standard_normal((*batch, n, k)) @ np.linalg.cholesky(self.sigma).T
        with _quietly():
            x = recursion.run(self.phi, first, noise + self._path(deterministic, n))
        return bounded(x[..., p:, :], "simulated values")

    def _stationary_rows(self, batch: list[int], rng: np.random.Generator) -> FloatArray:
        k, p = len(self.names), self.p
        self._require_stable(f"has no law to start in; pass start=np.zeros(({p}, {k})), or data")
        state = recursion.state_covariance(self.phi, self.sigma)
        draws = rng.standard_normal((*batch, len(state))) @ np.linalg.cholesky(state).T
        return self.mean.to_numpy() + draws.reshape(*batch, -1, k)[..., ::-1, :][..., :p, :]

    def _path(self, deterministic: ArrayLike | None, n: int) -> FloatArray:
        """The intercept and any other known terms, at each of n times."""
        shape = (n, len(self.names))
        known = np.zeros(shape) if deterministic is None else finite(deterministic, "deterministic")
        if known.shape != shape:
            raise ValueError(
                f"deterministic has shape {known.shape}; pass {n} row(s) of {shape[1]} values."
            )
        return self.intercept + known

    def _forecast(
        self, data: Frame, steps: int, known: ArrayLike | None, notes: tuple[str, ...] = ()
    ) -> JointForecast:
        steps, p = as_steps(steps, len(self.names)), self.p
        with _quietly():
            last = data.values[len(data.values) - p :]
            mean = recursion.run(self.phi, last, self._path(known, steps))[p:]
            theta = recursion.weights(self.phi, steps - 1) @ np.linalg.cholesky(self.sigma)
            covariances = np.cumsum(theta @ theta.swapaxes(1, 2), axis=0)
        labelled = pd.DataFrame(mean, data.future(steps), self.names)
        return JointForecast(labelled, covariances, notes, _across=partial(_across, theta))

    def _require_stable(self, consequence: str) -> None:
        if not self.is_stable:
            raise ValueError(
                f"This model is not stable (an eigenvalue has modulus "
                f"{abs(self.eigenvalues[0]):.4g}), so it {consequence}."
            )

    def _terms(self) -> list[str]:
        return [f"{name}(t-{j})" for j in range(1, self.p + 1) for name in self.names]

    def _stability(self) -> str:
        return (
            f"The model is {'stable' if self.is_stable else 'not stable'}: its largest eigenvalue "
            f"has modulus {abs(self.eigenvalues[0]):.3g}."
        )

    def _summary(self) -> Summary:
        lags = recursion.side_by_side(self.phi).T
        table = [self.intercept, *lags, np.sqrt(self.sigma.diagonal())]
        labels = ["intercept", *self._terms(), "noise sd"]
        rows = [(label, *map(number, row)) for label, row in zip(labels, table, strict=True)]
        title = f"VAR({self.p}) for {len(self.names)} series"
        header = ("", *(f"{name}(t)" for name in self.names))
        return Summary(title, rows, header, [f"Each column is an equation. {self._stability()}"])


def _across(theta: FloatArray, series: int) -> FloatArray:
    """The covariances of one series' forecast errors at different horizons."""
    total = theta[:, series] @ theta[:, series].T
    for h in range(1, len(total)):  # errors g and h steps ahead share min(g, h) shocks
        total[h, 1:] += total[h - 1, :-1]
    return total
