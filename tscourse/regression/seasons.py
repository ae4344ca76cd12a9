"""Regressors for seasons: sines and cosines, and what the calendar says of each date."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.input import as_count, as_option, as_vector
from tscourse._core.regressors import MAX_REGRESSORS
from tscourse.regression.timeline import step_numbers, timeline

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# For each set of indicators, the attribute of a date that it reads, and the name of each value.
_SEASONS = {
    "hour": ("hour", {h: f"hour{h}" for h in range(24)}),
    "weekday": ("day_of_week", dict(enumerate(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]))),
    "month": ("month", dict(enumerate(_MONTHS, 1))),
    "quarter": ("quarter", {q: f"Q{q}" for q in range(1, 5)}),
}
TERMS = ("trend", *_SEASONS, "weekend", "days", "working_days", "easter")


def fourier_terms(
    x: ArrayLike,
    period: float | Sequence[float],
    harmonics: int | Sequence[int],
    *,
    ahead: int = 0,
) -> pd.DataFrame:
    r"""Sines and cosines, for seasons that are long, fractional or more than one.

    .. math:: \sin(2 \pi k t / s), \quad \cos(2 \pi k t / s), \qquad k = 1, \dots, K

    Parameters
    ----------
    x : array_like
        The series, or its index. Only its times are used.
    period : float or list of float
        The length s of each cycle, in time steps: 52.18 for a year of weeks, say.
    harmonics : int or list of int
        K for each cycle, at most s / 2. More of them allow a sharper pattern.
    ahead : int
        How many later times to include as well, for a forecast.

    Returns
    -------
    DataFrame
        Columns such as ``sin1_12`` and ``cos1_12``. A frequency that two cycles share comes once,
        and the sine at k = s / 2, which is zero, is left out.

    See Also
    --------
    calendar_terms : An indicator for each season.

    Notes
    -----
    t counts time steps from the start of 1970, so a date has the same row in every stretch of the
    series. In working days, a holiday counts as a step. Hours ignore summer time. Without dates, t
    is the label or the position from 0, so take future rows from ``ahead``, not from a second call.

    Examples
    --------
    >>> import tscourse as ts
    >>> co2 = ts.datasets.load("co2")["1990":"1999"]
    >>> seasons = ts.fourier_terms(co2, 12, 2, ahead=3)
    >>> list(seasons), len(co2), len(seasons)
    (['sin1_12', 'cos1_12', 'sin2_12', 'cos2_12'], 120, 123)
    >>> fit = ts.fit_arima(co2, (0, 1, 1), drift=True, regressors=seasons)
    >>> fit.forecast(3, regressors=seasons).mean.round(1).tolist()
    [369.4, 370.2, 371.2]
    """
    times, periods = timeline(x, ahead), as_vector(period, "period", min_length=1)
    counts = np.array(harmonics, dtype=object).ravel()
    if len(counts) not in (1, len(periods)):
        raise ValueError(
            f"Give one number of harmonics, or one for each of {len(periods)} periods."
        )
    t, columns = step_numbers(x, ahead), {}
    used: list[float] = []
    for s, count in zip(periods, np.resize(counts, len(periods)), strict=True):
        if s < 2:
            raise ValueError(f"A period must be at least 2 time steps, not {s:g}.")
        most = int(min(s, MAX_REGRESSORS) // 2)
        for k in range(1, as_count(count, f"For period {s:g}, harmonics", 1, most) + 1):
            if any(math.isclose(k / s, frequency) for frequency in used):
                continue
            used.append(k / s)
            angle = 2 * np.pi * (k * (t % s) % s) / s
            if 2 * k != s:
                columns[f"sin{k}_{s:g}"] = np.sin(angle)
            columns[f"cos{k}_{s:g}"] = np.cos(angle)
    return pd.DataFrame(columns, times)


def calendar_terms(x: ArrayLike, terms: str | Sequence[str], *, ahead: int = 0) -> pd.DataFrame:
    """Regressors that are read off the dates, and so are known for ever.

    Parameters
    ----------
    x : Series or Index
        The series, or its index. Only its dates are used.
    terms : str or list of str
        ``"trend"`` counts time steps from the start of 1970, and needs no dates. ``"hour"``,
        ``"weekday"``, ``"month"`` and ``"quarter"`` give an indicator for each season that occurs
        but the first, with which the others are compared. ``"weekend"`` marks Saturday and Sunday.
        For months or calendar quarters, ``"days"`` is the length of each, ``"working_days"`` counts
        its Mondays to Fridays, and ``"easter"`` marks the one that holds Western Easter Sunday.
    ahead : int
        How many later times to include as well, for a forecast.

    Returns
    -------
    DataFrame
        The regressors, on the dates of ``x`` and those that follow.

    See Also
    --------
    fourier_terms : A smooth pattern, with fewer coefficients.
    pulse_term : For a list of holidays.

    Examples
    --------
    >>> import pandas as pd, tscourse as ts
    >>> months = pd.period_range("2024-02", "2024-03", freq="M")
    >>> ts.calendar_terms(months, ["month", "working_days", "easter"], ahead=1)
             Mar  Apr  working_days  easter
    2024-02  0.0  0.0          21.0     0.0
    2024-03  1.0  0.0          21.0     1.0
    2024-04  0.0  1.0          22.0     0.0
    """
    times, columns = timeline(x, ahead), {}
    for given in np.array(terms, dtype=object).ravel():
        term = as_option(given, "Each term", TERMS)
        if term == "trend":
            columns[term] = step_numbers(x, ahead).astype(float)
        elif isinstance(times, pd.DatetimeIndex | pd.PeriodIndex):
            columns |= _from_dates(times, term)
        else:
            raise ValueError(f"{term!r} needs a series with dates; without them use fourier_terms.")
    return pd.DataFrame(columns, times, dtype=float)


def _from_dates(times: Any, term: str) -> dict[str, Any]:
    dates = times.to_timestamp() if isinstance(times, pd.PeriodIndex) else times.tz_localize(None)
    if (
        term in ("weekday", "weekend")
        and len(dates) > 1
        and (dates[1:] - dates[:-1]).min().days > 1
    ):
        raise ValueError(f"{term!r} needs a value for every day; for months use 'working_days'.")
    if term == "weekend":
        return {term: dates.day_of_week >= 5}
    if term in _SEASONS:
        attribute, names = _SEASONS[term]
        season = np.asarray(getattr(dates, attribute))
        if len(seen := np.unique(season)) < 2:
            raise ValueError(f"Every date of x has the same {term}; leave that term out.")
        return {names[value]: season == value for value in seen[1:]}
    for unit in "MQ":
        spans = dates.to_period(unit)
        if (np.diff(spans.asi8) == 1).all():
            first, after = (
                p.start_time.to_numpy().astype("datetime64[D]") for p in (spans, spans + 1)
            )
            if term == "easter":
                sundays = [pd.Timestamp(year, 1, 1) + pd.offsets.Easter() for year in dates.year]
                return {term: pd.DatetimeIndex(sundays).to_period(unit) == spans}
            return {term: np.busday_count(first, after, "1111111" if term == "days" else "1111100")}
    raise ValueError(
        f"{term!r} is for monthly or quarterly series; mark single days with pulse_term."
    )
