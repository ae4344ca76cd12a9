"""A set of forecasts: their values, their errors, and how they change with new data."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from tscourse._dates import date_text, index_of
from tscourse._input import FloatArray, as_array, as_floats, as_level, read_only
from tscourse._results import Result, Summary
from tscourse.forecasting.predictor import Errors, Predictor

MAX_COVARIANCE_STEPS = 3000
ROWS_SHOWN = 24


class Interval(NamedTuple):
    """The two ends of a set of prediction intervals."""

    lower: Any
    upper: Any


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Result):
    """Best linear forecasts, as the ``forecast`` method of a model or a fit returns them.

    Attributes
    ----------
    mean : Series or ndarray
        The forecasts 1, 2, ... steps ahead. If the data were a Series, so are they, labelled by the
        time that each is for.
    se : Series or ndarray
        The standard deviations of their errors, labelled in the same way.
    dates : Index or None
        Those labels.

    Notes
    -----
    The errors are exact for the finite past that was observed, gaps included. They take the
    model as known, and so leave out the uncertainty of estimated parameters.

    A forecast has at most 50,000 steps. Time and memory are proportional to the length of the
    series times the longest lag of the model, which may be at most 100,000,000, or a tenth of
    that if values are missing.

    Examples
    --------
    >>> import tscourse as ts
    >>> forecast = ts.ARMA(phi=[0.5], mean=10).forecast([9, 14], steps=3)
    >>> forecast.mean
    array([12. , 11. , 10.5])
    >>> lower, upper = forecast.interval(0.95)
    >>> upper.round(2)
    array([13.96, 13.19, 12.75])
    >>> forecast.covariance[0]
    array([1.  , 0.5 , 0.25])
    >>> forecast.update(8).mean
    array([9. , 9.5])
    """

    mean: Any
    se: Any
    dates: pd.Index | None
    _predictor: Predictor = field(kw_only=True)
    _past: FloatArray = field(kw_only=True)
    _errors: Errors = field(kw_only=True)

    def interval(self, level: float = 0.95) -> Interval:
        """The ``lower`` and ``upper`` prediction limits at each horizon, for Gaussian noise."""
        half_width = -ndtri((1 - as_level(level)) / 2) * self.se
        return Interval(self.mean - half_width, self.mean + half_width)

    @cached_property
    def covariance(self) -> FloatArray:
        """The covariance matrix of the forecast errors, for up to 3,000 steps."""
        if len(self.mean) > MAX_COVARIANCE_STEPS:
            raise ValueError(
                f"The covariance matrix is given for at most {MAX_COVARIANCE_STEPS:,} steps, not "
                f"{len(self.mean):,}; forecast fewer steps, or use se."
            )
        return read_only(self._predictor.sigma2 * self._errors.covariance())

    def update(self, new: ArrayLike) -> "Forecast":
        """Forecasts of the remaining times, now that the first have been observed to be ``new``.

        The model is not refitted. NaN stands for a time that passed without an observation.
        """
        values = np.atleast_1d(as_floats(new, "new"))
        if not values.size:
            return self
        values = as_array(values, "new", min_length=0, allow_missing=True, allow_constant=True)
        seen, steps = len(values), len(self.mean)
        if seen >= steps:
            raise ValueError(
                f"new has {seen} value(s), which leaves none of the {steps} forecast(s) to "
                "update; start from a forecast of more steps."
            )
        self._check_dates(index_of(new))
        dates = None if self.dates is None else self.dates[seen:]
        past = np.concatenate([self._past, values])
        name = getattr(self.mean, "name", None)
        return make_forecast(self._predictor, past, steps - seen, dates, name)

    def _check_dates(self, given: pd.Index | None) -> None:
        dated = pd.DatetimeIndex | pd.PeriodIndex
        if not (isinstance(given, dated) and isinstance(self.dates, dated)):
            return
        for found, expected in zip(given, self.dates, strict=False):
            if found != expected:
                raise ValueError(
                    f"new has the date {date_text(found)} where {date_text(expected)} comes "
                    "next; pass the values that follow the data, or new.to_numpy() to ignore dates."
                )

    def _summary(self) -> Summary:
        steps = len(self.mean)
        labels = range(1, steps + 1) if self.dates is None else self.dates
        table = np.column_stack([self.mean, self.se, *self.interval()])[:ROWS_SHOWN]
        # Four significant digits of the smallest standard error fix the decimals of every column.
        decimals = 3 - int(np.floor(np.log10(table[:, 1].min())))
        style = f".{max(decimals, 0)}f" if -9 < decimals < 12 else ".6g"
        rows = [
            (date_text(label), *(format(value, style) for value in row))
            for label, row in zip(labels, table, strict=False)
        ]
        header = ("step" if self.dates is None else "for", "mean", "se", "lower 95%", "upper 95%")
        notes = [f"The first {ROWS_SHOWN} are shown."] if steps > ROWS_SHOWN else []
        return Summary(f"Forecasts, {steps} step{'s' * (steps > 1)} ahead", rows, header, notes)


def make_forecast(
    predictor: Predictor, past: FloatArray, steps: int, dates: pd.Index | None, name: Any
) -> Forecast:
    """Run a predictor, and label what it returns."""
    with np.errstate(over="ignore", invalid="ignore"):
        mean, errors = predictor.predict(past, steps)
        se = np.sqrt(predictor.sigma2) * np.sqrt(errors.variances())
    if not (np.isfinite(mean).all() and np.isfinite(se).all()):
        raise ValueError(
            "The forecasts overflow, as an explosive model's do; forecast fewer steps, or fit a "
            "causal model."
        )
    columns = [v if dates is None else pd.Series(v, index=dates, name=name) for v in (mean, se)]
    return Forecast(
        columns[0], columns[1], dates, _predictor=predictor, _past=past.copy(), _errors=errors
    )
