"""Forecasts from any model: their values, their errors, and how they change with new data."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from tscourse._core.dates import date_text, first_mismatch, index_of
from tscourse._core.input import FloatArray, as_array, as_floats, as_level, as_vector, read_only
from tscourse.results.display import ROWS_SHOWN, Result, Summary

MAX_COVARIANCE_STEPS = 3000


class Interval(NamedTuple):
    """The two ends of a set of prediction intervals."""

    lower: Any
    upper: Any


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Result):
    """Forecasts with their standard errors, as every ``forecast`` method returns them.

    Make one yourself to plot or evaluate the forecasts of any other method.

    Parameters
    ----------
    mean : Series or ndarray
        The forecasts 1, 2, ... steps ahead. If the data were a Series, so are they, labelled by the
        time that each is for.
    se : Series or ndarray
        The standard deviations of their errors, labelled in the same way.
    dates : Index, optional
        Those labels; by default the index of ``mean``, if it has one.
    notes : tuple of str
        The cautions of the fit that made the forecasts, which are displayed with them.

    See Also
    --------
    rolling_origin : Scores forecasts out of sample.

    Notes
    -----
    A model's forecast errors are exact for the finite past that was observed, gaps included. They
    take the model as known, and so leave out the uncertainty of estimated parameters.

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
    >>> ts.Forecast(mean=[14, 14], se=[1, 2]).interval().lower.round(2)
    array([12.04, 10.08])
    """

    mean: Any
    se: Any
    dates: pd.Index | None = None
    notes: tuple[str, ...] = ()
    # What a model may know besides. Each is a function that can be pickled, so no lambda.
    # The quantile of each value at a probability, if the errors are not normal:
    _quantiles: Callable[[float], FloatArray] | None = field(default=None, kw_only=True)
    # The covariance matrix of the errors:
    _covariance: Callable[[], FloatArray] | None = field(default=None, kw_only=True)
    # Future paths from shocks of unit variance, a row each, if the values are not linear in them:
    _paths: Callable[[FloatArray], FloatArray] | None = field(default=None, kw_only=True)
    # Unlabelled forecasts of some steps, after new values have been seen:
    _update: Callable[[FloatArray, int], "Forecast"] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        mean, se = as_vector(self.mean, "mean", min_length=1), as_vector(self.se, "se")
        dates = index_of(self.mean) if self.dates is None else pd.Index(self.dates)
        for key, column in (("se", se), ("dates", dates)):
            if column is not None and len(column) != len(mean):
                raise ValueError(
                    f"{key} has {len(column)} value(s) for {len(mean)} forecast(s); give one each."
                )
        if se.min() < 0:
            raise ValueError("se must not be negative; pass the standard deviation of each error.")
        name = getattr(self.mean, "name", None)
        for key, values in (("mean", mean), ("se", se)):
            labelled = values if dates is None else pd.Series(values, dates, name=name, copy=True)
            object.__setattr__(self, key, labelled)
        object.__setattr__(self, "dates", dates)
        notes = (self.notes,) if isinstance(self.notes, str) else tuple(self.notes)
        object.__setattr__(self, "notes", notes)

    def interval(self, level: float = 0.95) -> Interval:
        """Prediction limits at each horizon; for normal errors, unless the model has another law.

        Parameters
        ----------
        level : float
            The probability that a value falls between its limits.

        Returns
        -------
        lower, upper : Series or ndarray
            The limits, labelled like ``mean``, as a named tuple.
        """
        tail = (1 - as_level(level)) / 2
        return Interval(self._quantile(tail), self._quantile(1 - tail))

    def quantile(self, probability: float) -> Any:
        """The value that each outcome falls below with a given probability.

        Parameters
        ----------
        probability : float
            Strictly between 0 and 1; 0.5 gives the medians.

        Returns
        -------
        Series or ndarray
            The quantiles, labelled like ``mean``.

        Examples
        --------
        >>> import tscourse as ts
        >>> ts.Forecast(mean=[14, 14], se=[1, 2]).quantile(0.9).round(2)
        array([15.28, 16.56])
        """
        return self._quantile(as_level(probability, "probability"))

    @cached_property
    def covariance(self) -> FloatArray:
        """The covariance matrix of the forecast errors, for up to 3,000 steps."""
        if self._covariance is None:
            raise ValueError(
                "These forecasts came without the covariances of their errors; use se."
            )
        if len(self.mean) > MAX_COVARIANCE_STEPS:
            raise ValueError(
                f"The covariance matrix is given for at most {MAX_COVARIANCE_STEPS:,} steps, not "
                f"{len(self.mean):,}; forecast fewer steps, or use se."
            )
        return read_only(self._covariance())

    def update(self, new: ArrayLike) -> "Forecast":
        """Forecast the remaining times, now that the first have been observed, with no refitting.

        Parameters
        ----------
        new : array_like
            The values that followed the data. NaN stands for a time that passed unobserved.

        Returns
        -------
        Forecast
            The forecasts of the times after ``new``.
        """
        if self._update is None:
            raise ValueError(
                "These forecasts came without a model that could update them; forecast again from "
                "the longer series."
            )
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
        name = getattr(self.mean, "name", None)
        return self._update(values, steps - seen)._labelled(dates, name, self.notes)

    def _labelled(self, dates: pd.Index | None, name: Hashable, notes: tuple[str, ...]) -> Self:
        """The same forecasts on these dates, if there are any, under a series' name."""
        mean = self.mean if dates is None else pd.Series(np.asarray(self.mean), dates, name=name)
        return replace(self, mean=mean, dates=dates, notes=notes)

    def _quantile(self, probability: float) -> Any:
        if self._quantiles is None:
            return self.mean + ndtri(probability) * self.se
        values = self._quantiles(probability)
        return values if self.dates is None else pd.Series(values, self.dates, name=self.mean.name)

    def _simulate(self, shocks: FloatArray) -> FloatArray:
        """A future path for each row of iid shocks with variance 1."""
        if self._paths is not None:
            return self._paths(shocks)
        try:
            # Row h of the Cholesky factor holds the weights of the innovations in the h-th error.
            factor = np.linalg.cholesky(self.covariance)
        except np.linalg.LinAlgError:
            raise ValueError(
                "The errors of these forecasts grow too fast to be simulated, as an explosive "
                "model's do; fit a causal model, or one with fewer differences."
            ) from None
        return np.asarray(self.mean) + shocks @ factor.T

    def _check_dates(self, given: pd.Index | None) -> None:
        if given is None or self.dates is None:
            return
        if (k := first_mismatch(given, self.dates)) is not None:
            found, expected = given[k], self.dates[k]
            raise ValueError(
                f"new has the date {date_text(found)} where {date_text(expected)} comes next; "
                "pass the values that follow the data, or `new.to_numpy()` to ignore dates."
            )

    def _summary(self) -> Summary:
        steps = len(self.mean)
        labels = range(1, steps + 1) if self.dates is None else self.dates
        try:
            limits, lacking = list(self.interval()), []
        except ValueError as reason:  # such as too few past errors for this level
            limits, lacking = [], [str(reason)]
        table = np.column_stack([self.mean, self.se, *limits])[:ROWS_SHOWN]
        # Four significant digits of the smallest standard error fix the decimals of every column.
        smallest = table[:, 1].min()
        decimals = 3 - int(np.floor(np.log10(smallest))) if smallest else 12
        style = f".{max(decimals, 0)}f" if -9 < decimals < 12 else ".6g"
        rows = [
            (date_text(label), *(format(value, style) for value in row))
            for label, row in zip(labels, table, strict=False)
        ]
        header = ("step" if self.dates is None else "for", "mean", "se", "lower 95%", "upper 95%")
        cut = [f"The first {ROWS_SHOWN} are shown."] * (steps > ROWS_SHOWN)
        title = f"Forecasts, {steps} step{'s' * (steps > 1)} ahead"
        return Summary(title, rows, header[: 3 + len(limits)], [*cut, *lacking, *self.notes])
