"""Check the orders that a caller asks for, and state the limits on them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

import numpy as np
import pandas as pd

from tscourse._core.input import FloatArray, as_count, as_number, as_option
from tscourse.arima.transforms import Orders

MAX_ORDER = 40
MAX_SEASONAL_ORDER = 4
MAX_LAG = 400
MAX_MODELS = 200
MAX_LENGTH = 20_000_000
MAX_WORK = 10**10
SEARCHES = ("thorough", "quick")
# What no regressor may be called.
PARAMETERS = (
    *Orders(MAX_ORDER, MAX_ORDER, MAX_SEASONAL_ORDER, MAX_SEASONAL_ORDER).names,
    *("mean", "drift", "sigma2"),
)


@dataclass(frozen=True)
class Specification:
    """Which model to fit, and how. ``period`` is 1 if it has no seasonal part."""

    orders: Orders
    d: int
    seasonal_d: int
    period: int
    drift: bool
    mean: bool
    search: str
    fixed: dict[str, float] = field(default_factory=dict)
    columns: tuple[str, ...] = ()  # the names of the caller's regressors

    @cached_property
    def delta(self) -> FloatArray:
        """The differencing polynomial (1 - z)^d (1 - z^s)^D."""
        lags = [1] * self.d + [self.period] * self.seasonal_d
        differences = [np.array([1.0, *[0.0] * (lag - 1), -1.0]) for lag in lags]
        return reduce(np.convolve, differences, np.ones(1))

    @property
    def constant(self) -> str | None:
        """The name of the constant term, if the model has one."""
        if self.d or self.seasonal_d:
            return "drift" if self.drift else None
        return "mean" if self.mean else None

    @property
    def regressors(self) -> list[str]:
        """The names of the columns of the design matrix."""
        return [self.constant, *self.columns] if self.constant else list(self.columns)

    @property
    def names(self) -> list[str]:
        """The names of all the coefficients, fixed or not."""
        return self.orders.names + self.regressors

    @property
    def span(self) -> int:
        """The mean of the differences for each unit of the constant: s for a seasonal drift."""
        return self.period if self.seasonal_d else 1

    def design(self, n: int) -> FloatArray:
        """The constant's column, if any, in the differenced design of a series of length n."""
        return np.full((n - len(self.delta) + 1, 1 if self.constant else 0), float(self.span))

    @property
    def longest_lag(self) -> int:
        p, q, seasonal_p, seasonal_q = self.orders
        return max(p + self.period * seasonal_p, q + self.period * seasonal_q)

    @property
    def models(self) -> int:
        """How many models are nested in this one, itself included."""
        return math.prod(order + 1 for order in self.orders)

    @property
    def min_length(self) -> int:
        """Enough values to difference, to see the longest lag, and to leave AICc defined."""
        k = len(self.names) - len(self.fixed) + 1
        return self.d + self.period * self.seasonal_d + max(k + 2, self.longest_lag + 1)

    def check_work(self, n: int, models: int) -> None:
        """Refuse to fit this many models to n values, if that would take many minutes."""
        as_count(models, "The number of nested models, (p+1)(q+1)(P+1)(Q+1),", 1, MAX_MODELS)
        as_count(n * models, "The length times the number of nested models", 1, MAX_LENGTH)
        work = n * models * (self.longest_lag + 1) ** 2
        if work > MAX_WORK:
            raise ValueError(
                f"The fit is too large: {n:,} values, times {models} nested model(s), times "
                f"(longest lag + 1) squared is {work:,}, and the limit is {MAX_WORK:,}. Lower "
                "the orders, use part of the series, or use fit_ar for a long autoregression."
            )


def specify(
    order: Sequence[int],
    seasonal: Sequence[int] | None = None,
    drift: bool = False,
    mean: bool = True,
    fixed: Mapping[str, float] | None = None,
    search: str = "thorough",
    columns: tuple[str, ...] = (),
) -> Specification:
    """The checked form of ``fit_arima``'s arguments."""
    p, d, q = _counts(order, "order", {"p": MAX_ORDER, "d": 3, "q": MAX_ORDER})
    big_p, big_d, big_q, period = 0, 0, 0, 1
    if seasonal is not None:
        limits = {"P": MAX_SEASONAL_ORDER, "D": 2, "Q": MAX_SEASONAL_ORDER, "s": MAX_LAG}
        big_p, big_d, big_q, period = _counts(seasonal, "seasonal", limits)
        period = as_count(period, "The seasonal period s", 2) if big_p or big_d or big_q else 1
    drift, mean = as_option(drift, "drift", (False, True)), as_option(mean, "mean", (False, True))
    if drift and d + big_d != 1:
        remedy = (
            "a second difference removes it, so leave drift out."
            if d + big_d
            else "without one a mean is fitted, so leave drift out or detrend the series first."
        )
        raise ValueError(f"drift needs exactly one difference (d + D = 1); {remedy}")
    search = as_option(search, "search", SEARCHES)
    orders = Orders(p, q, big_p, big_q)
    wanted = Specification(orders, d, big_d, period, drift, mean, search, columns=columns)
    as_count(wanted.longest_lag, "The longest lag, p + sP or q + sQ,", maximum=MAX_LAG)
    return wanted if fixed is None else replace(wanted, fixed=_fixed(fixed, wanted.names))


def _fixed(given: Mapping[str, float], names: list[str]) -> dict[str, float]:
    if not isinstance(given, Mapping | pd.Series):
        raise ValueError(
            f"fixed must map names to values, as in fixed={{'phi1': 0}}, not be a "
            f"{type(given).__name__}."
        )
    fixed = {}
    for name, value in given.items():
        if name not in names:
            choices = f"choose from {', '.join(names)}" if names else "leave fixed out"
            raise ValueError(f"This model has no coefficient {name!r} to fix; {choices}.")
        fixed[name] = as_number(value, f"The fixed value of {name}")
    return fixed


def _counts(given: Sequence[int], name: str, limits: dict[str, int]) -> list[int]:
    is_list = isinstance(given, tuple | list) or (isinstance(given, np.ndarray) and given.ndim == 1)
    if not is_list or len(given) != len(limits):
        hint = " An ARMA(p, q) model is (p, 0, q)." if name == "order" else ""
        raise ValueError(f"{name} must be ({', '.join(limits)}), not {given!r}.{hint}")
    return [
        as_count(value, f"In {name}, {letter}", 0, limit)
        for value, (letter, limit) in zip(given, limits.items(), strict=True)
    ]
