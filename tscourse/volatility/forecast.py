"""Forecasts of variance, and the quantiles of the return that go with them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from tscourse._core.dates import date_text, like
from tscourse._core.input import FloatArray, as_level
from tscourse.results.display import Summary, number
from tscourse.results.forecast import Forecast, Interval

MAX_STEPS = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class VolatilityForecast(Forecast):
    """A :class:`Forecast` of single returns, each indexed by the date that it is for.

    Attributes
    ----------
    mean : Series or ndarray
        The conditional mean of each return; a Series if the data were one.
    variance : Series or ndarray
        The conditional variance of each. The returns are uncorrelated, so the variance of their
        total over a forecast's horizon is ``variance.sum()``.
    se : Series or ndarray
        The forecast volatility, which is the square root of ``variance``.
    dates : Index or None
        The labels of those Series.
    notes : tuple of str
        The cautions of the fit that made the forecasts.

    See Also
    --------
    backtest_value_at_risk : Checks a value at risk against the returns that followed.

    Notes
    -----
    Quantiles allow for the future volatility being itself uncertain. Under GARCH they are exact
    one step ahead, and beyond that come from 10,000 simulated paths of the volatility. They take
    the model's parameters as known.

    Examples
    --------
    >>> import tscourse as ts
    >>> model = ts.GARCH(omega=0.2, alpha=0.5)
    >>> forecast = model.forecast([0.0, 2.0], steps=3)
    >>> forecast.variance
    array([2.2 , 1.3 , 0.85])
    >>> print(forecast.value_at_risk(0.99)[0].round(3))
    3.451
    >>> forecast.update(1.0).variance
    array([0.7 , 0.55])
    """

    variance: Any = field(kw_only=True)
    # The quantile of each shock at a probability above 1/2. Shocks are symmetric about zero.
    _shock_quantiles: Callable[[float], FloatArray] = field(kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "variance", np.asarray(self.variance))
        super().__post_init__()
        object.__setattr__(self, "variance", like(self.se, self.variance))
        super(Forecast, self).__post_init__()

    def interval(self, level: float = 0.95) -> Interval:
        """Prediction limits for each return.

        Parameters
        ----------
        level : float
            The probability that a return falls between its limits.

        Returns
        -------
        lower, upper : Series or ndarray
            The limits, labelled like ``mean``, as a named tuple.
        """
        half_width = self._shock_quantiles((1 + as_level(level)) / 2)
        return Interval(self.mean - half_width, self.mean + half_width)

    def value_at_risk(self, level: float = 0.99) -> Any:
        """The loss that each day exceeds with probability 1 - level.

        Parameters
        ----------
        level : float
            The confidence level, above 0.5.

        Returns
        -------
        Series or ndarray
            The losses, as positive numbers.
        """
        return self._shock_quantiles(as_risk_level(level)) - self.mean

    def _quantile(self, probability: float) -> Any:
        size = self._shock_quantiles(max(probability, 1 - probability))
        return self.mean + np.sign(probability - 0.5) * size

    def _summary(self) -> Summary:
        n, variance = len(self.variance), np.asarray(self.variance)
        shown = range(n) if n <= 12 else [*range(5), *range(n - 5, n)]
        dates = range(1, n + 1) if self.dates is None else self.dates
        rows = [
            [date_text(dates[i]), number(variance[i]), number(variance[i] ** 0.5)] for i in shown
        ]
        if n > 12:
            rows.insert(5, ["...", "", ""])
        header = ["step" if self.dates is None else "for", "variance", "volatility"]
        return Summary("Variance forecasts", rows, header, self.notes)


def from_variances(
    dates: pd.Index | None,
    mean: float,
    variance: FloatArray,
    shock_quantiles: Callable[[float], FloatArray],
    update: Callable[[FloatArray, int], Forecast] | None = None,
    paths: Callable[[FloatArray], FloatArray] | None = None,
) -> VolatilityForecast:
    """Forecasts of uncorrelated returns with one mean, on their dates if there are any."""
    return VolatilityForecast(
        np.full(len(variance), mean),
        np.sqrt(variance),
        dates,
        variance=variance,
        _shock_quantiles=shock_quantiles,
        _covariance=partial(np.diag, variance),
        _paths=paths,
        _update=update,
    )


def as_risk_level(level: object) -> float:
    """The confidence level of a value at risk, which is easily confused with its complement."""
    value = as_level(level)
    if value <= 0.5:
        raise ValueError(
            f"level must be above 0.5, not {value:g}; for the loss that is exceeded on 1% of "
            "days, pass 0.99."
        )
    return value
