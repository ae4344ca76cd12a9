"""Rolling-origin evaluation: forecast what is already known, from what was known before it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.dates import date_text, future_index, index_of, like, times_of
from tscourse._core.input import FloatArray, as_array, as_count, as_floats, as_level
from tscourse._core.labels import TIMES
from tscourse._core.locate import Date, is_date, locate
from tscourse._core.regressors import RegressorsLike, as_regressors
from tscourse.evaluation.regressors import Foresight, Known
from tscourse.results.display import ROWS_SHOWN, Result, Summary, number
from tscourse.results.forecast import Forecast

Forecaster = Callable[..., Forecast | ArrayLike]

MAX_FORECASTS = 5_000_000
BENCHMARKS = ("naive", "seasonal naive", "mean")


@dataclass(frozen=True, eq=False, repr=False)
class ForecastEvaluation(Result):
    """How forecasts fared out of sample, as :func:`rolling_origin` returns it.

    Attributes
    ----------
    errors : dict of DataFrame
        For each method, outcome minus forecast, with a row for each origin (the last time that
        the method saw) and a column for each horizon. NaN marks a missing outcome.
    rmse : DataFrame
        The root mean squared error, by horizon (rows) and method (columns).
    mae : DataFrame
        The mean absolute error, laid out in the same way.
    coverage : DataFrame
        The share of outcomes inside the intervals, for methods that return a :class:`Forecast`.
    level : float
        The nominal coverage of those intervals.
    notes : tuple of str
        Which regressors were taken as known in advance.

    Examples
    --------
    >>> import tscourse as ts
    >>> result = ts.rolling_origin([1, 2, 4, 7, 11], lambda past, steps: [past[-1] + 3], start=3)
    >>> result.errors["model"][1].tolist(), result.errors["naive"][1].tolist()
    ([0.0, 1.0], [3.0, 4.0])
    """

    errors: dict[str, pd.DataFrame]
    rmse: pd.DataFrame
    mae: pd.DataFrame
    coverage: pd.DataFrame
    level: float
    notes: tuple[str, ...] = field(default=(), kw_only=True)

    def _summary(self) -> Summary:
        origins = len(self.errors["naive"])
        shown = self.rmse.to_numpy()[:ROWS_SHOWN]
        rows = [(str(h), *map(number, row)) for h, row in enumerate(shown, 1)]
        notes = [
            f"The {100 * self.level:g}% intervals of {name} covered {share:.1%} of the outcomes."
            for name, share in self.coverage.mean().items()
        ]
        if len(self.rmse) > ROWS_SHOWN:
            notes.append(f"The first {ROWS_SHOWN} horizons are shown.")
        title = f"Root mean squared error, from {origins} origin{'s' * (origins > 1)}"
        return Summary(title, rows, ("horizon", *self.rmse.columns), [*notes, *self.notes])


def rolling_origin(
    x: ArrayLike,
    forecaster: Forecaster | Mapping[str, Forecaster],
    steps: int = 1,
    *,
    start: int | Date | None = None,
    every: int = 1,
    period: int | None = None,
    level: float = 0.95,
    regressors: RegressorsLike | None = None,
    known: Known = False,
) -> ForecastEvaluation:
    """Score a forecasting method on data that it has not seen, beside simple benchmarks.

    The benchmarks are ``"naive"`` (the last value), ``"mean"`` (the mean so far) and, if a
    ``period`` is given, ``"seasonal naive"`` (the last value from the same season).

    Parameters
    ----------
    x : array_like
        The series. It may have gaps if the forecaster allows them.
    forecaster : callable or dict of callables
        ``forecaster(past, steps)`` returns a :class:`Forecast`, or ``steps`` numbers. It gets a
        copy of the data up to the origin, and nothing later. A dict names several methods.
    steps : int
        The longest horizon. Every horizon is scored from the same origins.
    start : int or date, optional
        How many values the first forecast may use; half of them by default. A date, such as
        "1983-02" or "1950", is the first time to be forecast.
    every : int
        The distance between origins.
    period : int, optional
        The length of the seasonal cycle.
    level : float
        The nominal coverage of the intervals to check.
    regressors : DataFrame, Series, dict or array_like, optional
        A row for each time of ``x``, as in :func:`fit_arima`. Each method is then called as
        ``forecaster(past, steps, regressors)``, with ``past`` as a Series, and a DataFrame that
        has rows for the past and for the times to be forecast. Those future rows hold NaN, except
        in the columns that are ``known``.
    known : bool, str, list or dict
        The regressors whose future is known at each origin, such as calendar terms: their names,
        or True for all. A dict says for how many steps, as in ``{"price_lag2": 2}``. To name one
        that is not known in advance, such as the weather, is to score a forecast that nobody could
        have made.

    Returns
    -------
    ForecastEvaluation
        The errors of each method, their sizes by horizon, and the coverage of the intervals.

    See Also
    --------
    Forecast : What a forecaster returns, if it has intervals.

    References
    ----------
    Tashman, L. J. (2000). Out-of-sample tests of forecasting accuracy: an analysis and review.
    *International Journal of Forecasting* 16, 437-450.

    Examples
    --------
    >>> import tscourse as ts
    >>> def ar2(past, steps):
    ...     return ts.fit_ar(past, 2).forecast(steps)
    >>> result = ts.rolling_origin(ts.datasets.load("recruitment"), ar2, steps=3, every=6)
    >>> result.rmse.idxmin(axis="columns").tolist()
    ['model', 'model', 'model']
    >>> days = ts.datasets.load_table("electricity")
    >>> def same_weather(past, steps, regressors):
    ...     fit = ts.fit_arima(past, (1, 0, 0), regressors=regressors)
    ...     return fit.forecast(steps, regressors=regressors.ffill())
    >>> result = ts.rolling_origin(
    ...     days["demand"],
    ...     same_weather,
    ...     start="2014-12-01",
    ...     regressors=days[["workday", "temperature"]],
    ...     known="workday",
    ... )
    >>> result.rmse.loc[1].idxmin(), len(result.errors["model"])
    ('model', 31)
    """
    values = as_array(x, min_length=2, allow_missing=True, allow_constant=True)
    n, methods, level = len(values), _named(forecaster), as_level(level)
    steps = as_count(steps, "steps", 1, n - 1)
    start = n // 2 if start is None else _first_origin(x, start, n - steps)
    if start + steps > n:
        raise ValueError(
            f"start + steps is {start + steps}, but x has only {n} values; lower one of them."
        )
    origins = np.arange(start, n - steps + 1, as_count(every, "every", 1))
    as_count(len(origins) * steps, "The number of origins times steps", maximum=MAX_FORECASTS)
    outcomes = values[origins[:, None] + np.arange(steps)]
    if np.isnan(outcomes).all(axis=0).any():
        raise ValueError("Every outcome is missing at some horizon; lower start or every.")

    benchmarks = {"naive": _last_in_season(values, origins, steps, 1)}
    if period is not None:
        period = as_count(period, "period", 2, start)
        benchmarks["seasonal naive"] = _last_in_season(values, origins, steps, period)
    benchmarks["mean"] = pd.Series(values).expanding().mean().to_numpy()[origins - 1, None]

    series, foresight = x, None
    if given := as_regressors(regressors):
        series = like(x, values) if index_of(x) is not None else pd.Series(values)
        foresight = Foresight(x, n, given, known, steps)
    elif known is not False:
        raise ValueError(
            "known names some of the regressors; pass regressors too, or leave it out."
        )

    forecasts, inside = {}, {}
    for name, method in methods.items():
        pasts = (like(series, values[:t].copy()) for t in origins)
        runs = [_run(name, method, past, steps, level, foresight) for past in pasts]
        forecasts[name], lower, upper = np.stack(runs, axis=1)
        if not np.isnan(lower).any():
            hits = (lower <= outcomes) & (outcomes <= upper)
            inside[name] = hits.sum(axis=0) / np.isfinite(outcomes).sum(axis=0)

    index, horizons = index_of(x), pd.RangeIndex(1, steps + 1, name="horizon")
    labels = pd.Index(origins if index is None else index[origins - 1], name="origin")
    errors = {
        name: pd.DataFrame(outcomes - forecast, index=labels, columns=horizons)
        for name, forecast in (forecasts | benchmarks).items()
    }
    rmse = pd.DataFrame({name: (e**2).mean() ** 0.5 for name, e in errors.items()})
    mae = pd.DataFrame({name: e.abs().mean() for name, e in errors.items()})
    coverage, notes = pd.DataFrame(inside, index=horizons), foresight.notes if foresight else ()
    return ForecastEvaluation(errors, rmse, mae, coverage, level, notes=notes)


def _first_origin(x: ArrayLike, start: int | Date, latest: int) -> int:
    if not is_date(start):
        return as_count(start, "start", 1)
    times = times_of(x)
    position = int(locate(pd.RangeIndex(0) if times is None else times, start, "start").start)
    if times is not None and not 1 <= position <= latest:
        raise ValueError(
            f"start is the first date to forecast, and {start} leaves no room; choose one from "
            f"{date_text(times[1])} to {date_text(times[latest])}."
        )
    return position


def _named(forecaster: Forecaster | Mapping[str, Forecaster]) -> dict[str, Forecaster]:
    given = forecaster if isinstance(forecaster, Mapping) else {"model": forecaster}
    for name, method in given.items():
        if not callable(method):
            raise ValueError(
                "forecaster must be a function of (past, steps), such as "
                "lambda past, steps: ts.fit_ar(past, 2).forecast(steps)."
            )
        if name in BENCHMARKS:
            raise ValueError(f"{name!r} is the name of a benchmark; call your method another.")
    return {str(name): method for name, method in given.items()}


def _last_in_season(values: FloatArray, origins: np.ndarray, steps: int, period: int) -> FloatArray:
    """For each origin and horizon, the latest observed value a whole number of periods back."""
    latest = pd.Series(values).groupby(np.arange(len(values)) % period).ffill().to_numpy()
    forecasts = latest[origins[:, None] - period + np.arange(steps) % period]
    if np.isnan(forecasts).any():
        raise ValueError("The first origin has no observed value to repeat; raise start.")
    return forecasts


def _run(
    name: str,
    method: Forecaster,
    past: Any,
    steps: int,
    level: float,
    foresight: Foresight | None = None,
) -> FloatArray:
    """Three rows: the forecasts and their limits, which are NaN if the method gives none."""
    where = f"{name!r} from the first {len(past)} values"
    seen = times_of(past)
    try:
        result = method(past, steps, foresight.at(past)) if foresight else method(past, steps)
    except Exception as error:
        error.add_note(f"This happened in the forecast by {where}.")
        for note in foresight.advice(error) if foresight else ():
            error.add_note(note)
        raise
    mean = as_floats(result.mean if isinstance(result, Forecast) else result, "A forecast").ravel()
    if len(mean) != steps or not np.isfinite(mean).all():
        raise ValueError(f"The forecast by {where} must be a Forecast or {steps} finite number(s).")
    if not isinstance(result, Forecast):
        return np.vstack([mean, np.full((2, steps), np.nan)])
    _check_origin(result.dates, seen, where)
    return np.vstack([mean, *result.interval(level)])


def _check_origin(dates: pd.Index | None, seen: pd.Index | None, where: str) -> None:
    """Catch a method that ignores ``past`` and forecasts from the end of some other series."""
    if dates is None or not isinstance(seen, TIMES) or dates.dtype != seen.dtype or len(seen) < 3:
        return
    if dates[0] != (following := future_index(seen, 1)[0]):
        raise ValueError(
            f"The forecast by {where} starts at {date_text(dates[0])}, not {date_text(following)}; "
            "fit and forecast from the argument past, and from no other copy of the series."
        )
