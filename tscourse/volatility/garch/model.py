"""The GARCH model, with ARCH and GJR as special cases."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.dates import dates_after, index_of
from tscourse._core.input import (
    FloatArray,
    Seed,
    as_count,
    as_number,
    as_rng,
    as_vector,
    read_only,
    simulation_shape,
)
from tscourse.results.display import number
from tscourse.volatility.distributions import Errors, error_law
from tscourse.volatility.forecast import MAX_STEPS, VolatilityForecast, from_variances
from tscourse.volatility.garch.moments import acvf_of_squares, lyapunov_exponent
from tscourse.volatility.garch.quantiles import (
    known_variance_quantiles,
    simulated_quantiles,
    simulated_returns,
)
from tscourse.volatility.garch.variance import accumulate, conditional_variances, observed_part
from tscourse.volatility.recursion import linear_recursion
from tscourse.volatility.returns import as_returns

MAX_ORDER = 50
MAX_BURN_IN = 5_000_000


@dataclass(frozen=True, init=False, eq=False, repr=False)
class GARCH:
    r"""A GARCH or GJR model of returns.

    They are :math:`X_t = \mu + \varepsilon_t`, :math:`\varepsilon_t = \sigma_t Z_t`, where

    .. math:: \sigma_t^2 = \omega
        + \sum_i (\alpha_i + \gamma_i 1\{\varepsilon_{t-i} < 0\}) \varepsilon_{t-i}^2
        + \sum_j \beta_j \sigma_{t-j}^2.

    Parameters
    ----------
    omega : float
        The positive constant :math:`\omega`.
    alpha : array_like
        The weights of past squared shocks: at most 50, and none negative.
    beta : array_like
        The weights of past variances, with the same limits. Without them the model is ARCH.
    gamma : array_like
        For the GJR model, the extra weight of a negative shock, one for each ``alpha``.
    mean : float
        The mean :math:`\mu`.
    nu : float, optional
        Degrees of freedom, above 2, of Student t errors scaled to variance 1. By default the iid
        errors :math:`Z_t` are standard normal.

    See Also
    --------
    fit_garch : Estimates the parameters.
    SV : A model whose volatility has a noise of its own.

    References
    ----------
    Bollerslev, T. (1986). Generalized autoregressive conditional heteroskedasticity. *Journal of
    Econometrics*, 31, 307–327.

    Examples
    --------
    >>> import tscourse as ts
    >>> model = ts.GARCH(omega=0.1, alpha=0.1, beta=0.8)
    >>> model
    GARCH(1,1): sigma^2(t) = 0.1 + 0.1 e^2(t-1) + 0.8 sigma^2(t-1),  mean 0,  normal errors
    >>> round(model.variance, 6), round(model.kurtosis, 3)
    (1.0, 3.353)
    >>> model.acf_of_squares(3).round(4)
    array([1.    , 0.14  , 0.126 , 0.1134])
    """

    omega: float
    alpha: FloatArray
    beta: FloatArray
    gamma: FloatArray
    mean: float
    nu: float | None

    def __init__(
        self,
        omega: float,
        alpha: ArrayLike,
        beta: ArrayLike = (),
        *,
        gamma: ArrayLike = (),
        mean: float = 0.0,
        nu: float | None = None,
    ) -> None:
        object.__setattr__(self, "omega", as_number(omega, "omega", positive=True))
        object.__setattr__(self, "alpha", as_vector(alpha, "alpha", min_length=1))
        object.__setattr__(self, "beta", as_vector(beta, "beta"))
        object.__setattr__(self, "gamma", as_vector(gamma, "gamma"))
        object.__setattr__(self, "mean", as_number(mean, "mean"))
        object.__setattr__(self, "nu", None if nu is None else as_number(nu, "nu"))
        as_count(max(len(self.alpha), len(self.beta)), "The order", maximum=MAX_ORDER)
        if len(self.gamma) not in (0, len(self.alpha)):
            raise ValueError("gamma must have one value for each alpha; use 0 to leave a lag out.")
        if self._weights.min() < 0:
            raise ValueError(
                "alpha, beta and alpha + gamma must not be negative, so that no variance can be."
            )
        if self.nu is not None and self.nu <= 2:
            raise ValueError(f"nu must be above 2, not {self.nu:g}, for Z to have a variance.")

    @property
    def persistence(self) -> float:
        """The sum of all the alphas and betas and half of the gammas."""
        return float(self._phi.sum())

    @property
    def is_stationary(self) -> bool:
        """Whether there is a weakly stationary solution (the persistence is below 1)."""
        return self.persistence < 1 - 1e-14  # 0.7 + 0.2 + 0.1 is 1, whatever the rounding

    @property
    def is_strictly_stationary(self) -> bool:
        """Whether there is a strictly stationary solution, perhaps of infinite variance.

        With a persistence of 1 or more, this is decided for first-order models only.
        """
        return self.is_stationary or self._lyapunov < 0

    @property
    def variance(self) -> float:
        """The variance omega / (1 - persistence), or infinity if the persistence is 1 or more."""
        return self.omega / (1 - self.persistence) if self.is_stationary else np.inf

    @property
    def kurtosis(self) -> float:
        """The fourth central moment over the squared variance, or infinity if it has none."""
        k = self._errors.kurtosis
        if not self.is_stationary or k == np.inf:
            return np.inf
        # In units of E sigma^4, the fourth moment is k, and it is Var(e^2) + variance^2.
        squared_variance = k - float(acvf_of_squares(self._phi, self.gamma, self.beta, k, 0)[0])
        return k / squared_variance if squared_variance > 1e-12 else np.inf

    def acf_of_squares(self, nlags: int) -> FloatArray:
        """The autocorrelations of the squared shocks at lags 0..nlags.

        Parameters
        ----------
        nlags : int
            The last lag.

        Returns
        -------
        ndarray
            The autocorrelations. A model with no fourth moment has none, and is refused.
        """
        nlags = as_count(nlags, "nlags")
        if self.kurtosis == np.inf:
            raise ValueError(
                "The model has no finite fourth moment, so its squares have no autocorrelations; "
                "that needs a smaller alpha or persistence, or lighter-tailed errors."
            )
        acvf = acvf_of_squares(self._phi, self.gamma, self.beta, self._errors.kurtosis, nlags)
        return acvf / acvf[0]

    def simulate(self, n: int, rng: Seed = None, *, paths: int | None = None) -> FloatArray:
        """Simulate returns from the strictly stationary solution.

        Parameters
        ----------
        n : int
            How many returns.
        rng : Generator or int, optional
            The source of randomness, or a seed.
        paths : int, optional
            How many independent series.

        Returns
        -------
        ndarray
            The ``n`` returns, or ``paths`` rows of them.

        Notes
        -----
        The stationary law has no formula, so each path has a burn-in, until the weight of its start
        is about 1e-13. A model that would need over 5,000,000 steps for this is refused.
        """
        shape, generator = simulation_shape(n, paths), as_rng(rng)
        length = self._burn_in + shape[-1]
        as_count(length * (shape[0] if paths else 1), "paths times (n plus the burn-in)")
        x = np.empty(shape)
        for row in np.atleast_2d(x):
            z = self._errors.draw(generator, length)
            variances = linear_recursion(np.full(length, self.omega), self._multipliers(z))
            row[:] = self.mean + (np.sqrt(variances) * z)[self._burn_in :]
        return x

    def one_step(self, x: ArrayLike, initial_variance: float | None = None) -> VolatilityForecast:
        """Forecast each return in ``x`` from the returns before it.

        Parameters
        ----------
        x : array_like
            The returns.
        initial_variance : float, optional
            The value of every variance and squared shock before the first return. By default it
            is the mean squared shock of the whole of ``x``.

        Returns
        -------
        VolatilityForecast
            A forecast for each date of ``x``.
        """
        variances = self._variances(*self._shocks(x, initial_variance))
        quantiles = partial(known_variance_quantiles, variances, self._errors)
        return from_variances(index_of(x), self.mean, variances, quantiles)

    def forecast(
        self, x: ArrayLike, steps: int, rng: Seed = 0, *, initial_variance: float | None = None
    ) -> VolatilityForecast:
        """Forecast the returns that follow ``x``.

        Parameters
        ----------
        x : array_like
            The returns so far.
        steps : int
            How many to forecast, up to 10,000.
        rng : Generator or int
            Affects only the quantiles beyond the first step, which are simulated.
        initial_variance : float, optional
            As for :meth:`one_step`.

        Returns
        -------
        VolatilityForecast
            The forecasts, whose variances are exact.
        """
        steps = as_count(steps, "steps", 1, MAX_STEPS)
        shocks, initial = self._shocks(x, initial_variance)
        seed = int(as_rng(rng).integers(2**63))
        return self._forecast(shocks, initial, seed, steps, dates_after(x, steps))

    def _forecast(
        self, shocks: FloatArray, initial: float, seed: int, steps: int, dates: pd.Index | None
    ) -> VolatilityForecast:
        variances = self._variances(shocks, initial)
        past = observed_part(shocks, variances, self.alpha, self.gamma, self.beta, initial)
        known = self.omega + np.append(past, np.zeros(steps))[:steps]
        # Each future squared shock is replaced by its forecast, which is the forecast variance.
        expected = self._finite(accumulate(known, self._phi))
        quantiles = partial(self._future_quantiles, known, seed)
        update = partial(self._update, shocks, initial, seed)
        paths = partial(simulated_returns, known, self._multipliers, self.mean)
        return from_variances(dates, self.mean, expected, quantiles, update, paths)

    def _update(
        self, shocks: FloatArray, initial: float, seed: int, new: FloatArray, steps: int
    ) -> VolatilityForecast:
        later = as_returns(new, 1, "new", allow_constant=True) - self.mean
        return self._forecast(np.append(shocks, later), initial, seed, steps, None)

    def _shocks(self, x: ArrayLike, initial: float | None) -> tuple[FloatArray, float]:
        shocks = as_returns(x, 1, allow_constant=True) - self.mean
        if initial is None:
            return shocks, float(np.mean(shocks**2))
        return shocks, as_number(initial, "initial_variance", positive=True)

    def _variances(self, shocks: FloatArray, initial: float) -> FloatArray:
        return self._finite(
            conditional_variances(shocks, self.omega, self.alpha, self.gamma, self.beta, initial)
        )

    def _finite(self, variances: FloatArray) -> FloatArray:
        if not np.isfinite(variances).all():
            raise ValueError(
                f"The variance overflows, as the persistence is {self.persistence:.4g}; use "
                "smaller weights or fewer steps."
            )
        return variances

    def _future_quantiles(self, known: FloatArray, seed: int, probability: float) -> FloatArray:
        try:
            memory = self._burn_in
        except ValueError:  # the start is never forgotten, or too slowly
            memory = len(known)
        return simulated_quantiles(
            known, self._multipliers, self._errors, memory, seed, probability
        )

    def _multipliers(self, z: FloatArray) -> FloatArray:
        """Row i - 1 is the multiple of sigma^2(t) that the error Z(t) adds to sigma^2(t + i)."""
        rise, fall, beta = self._weights[:, :, None]
        return beta + np.where(z < 0, fall, rise) * z**2

    @cached_property
    def _weights(self) -> FloatArray:
        """Three rows of equal length: the weights of rises, of falls and of past variances."""
        table = np.zeros((3, max(len(self.alpha), len(self.beta))))
        table[:2, : len(self.alpha)] = self.alpha
        table[1, : len(self.gamma)] += self.gamma
        table[2, : len(self.beta)] = self.beta
        return read_only(table)

    @property
    def _phi(self) -> FloatArray:
        """The AR coefficients of the squared shocks."""
        return np.array([0.5, 0.5, 1.0]) @ self._weights

    @property
    def _errors(self) -> Errors:
        return error_law(self.nu)

    @cached_property
    def _lyapunov(self) -> float:
        if self._weights[:, 1:].any():
            raise ValueError(
                "With a persistence of 1 or more, strict stationarity is decided only for "
                "first-order models; lower the persistence or the order."
            )
        rise, fall, beta = self._weights[:, 0]
        return lyapunov_exponent(rise, fall - rise, beta, self._errors)

    @cached_property
    def _burn_in(self) -> int:
        if not self.is_strictly_stationary:
            raise ValueError(
                "The model has no stationary solution to simulate: its variance grows without "
                "limit. Use a smaller alpha or beta."
            )
        order = len(self._phi)
        rate = -np.log(max(self.persistence, 1e-9)) / order
        if rate < 0.01 and not self._weights[:, 1:].any():
            rate = -self._lyapunov  # a single path forgets faster than the mean does
        if rate < 30 / MAX_BURN_IN:
            raise ValueError(
                "The model forgets its start too slowly to be simulated in its stationary law; "
                "use a persistence further below 1."
            )
        return order + int(30 / rate)

    @property
    def _name(self) -> str:
        p, q = len(self.alpha), len(self.beta)
        return ("GJR-" if len(self.gamma) else "") + (f"GARCH({p},{q})" if q else f"ARCH({p})")

    def _key(self) -> tuple[object, ...]:
        return self.omega, *map(tuple, (self.alpha, self.beta, self.gamma)), self.mean, self.nu

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GARCH) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        forms = ("e^2(t-{0})", "e^2(t-{0}) [e(t-{0}) < 0]", "sigma^2(t-{0})")
        terms = "".join(
            f" {'-' if weight < 0 else '+'} {number(abs(weight))} {form.format(lag)}"
            for form, weights in zip(forms, (self.alpha, self.gamma, self.beta), strict=True)
            for lag, weight in enumerate(weights, 1)
        )
        law = "normal" if self.nu is None else f"t({number(self.nu)})"
        rest = f"mean {number(self.mean)},  {law} errors"
        return f"{self._name}: sigma^2(t) = {number(self.omega)}{terms},  {rest}"
