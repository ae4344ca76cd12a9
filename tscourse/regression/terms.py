"""Regressors for interventions and for delayed effects."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.input import as_count
from tscourse._core.locate import When, locate
from tscourse._core.regressors import MAX_REGRESSORS, Regressors, RegressorsLike
from tscourse.regression.timeline import timeline


def step_term(x: ArrayLike, at: When, *, ahead: int = 0, name: str = "step") -> pd.Series:
    """A regressor for a lasting change: 0 before a date, and 1 from then on.

    Parameters
    ----------
    x : array_like
        The series, or its index. Only its times are used.
    at : date or int
        The first time after the change. If ``x`` has no dates, a label or a position from 0.
    ahead : int
        How many later times to include as well, for a forecast.
    name : str
        What to call the regressor, and so its coefficient.

    Returns
    -------
    Series
        The regressor. Its ``cumsum()`` is a ramp, which changes a slope.

    See Also
    --------
    pulse_term : For a change that does not last.

    Examples
    --------
    >>> import tscourse as ts
    >>> nile = ts.datasets.load("nile")
    >>> dam = ts.step_term(nile, "1899", ahead=2, name="dam")
    >>> fit = ts.fit_arima(nile, (1, 0, 0), regressors=dam)
    >>> round(fit.coefficients["dam"]), fit.forecast(2, regressors=dam).mean.round().tolist()
    (-249, [832.0, 847.0])
    """
    times = timeline(x, ahead)
    after = np.arange(len(times)) >= locate(times, at, "at").start
    return pd.Series(after.astype(float), times, name=name)


def pulse_term(
    x: ArrayLike, at: When | Sequence[When], *, ahead: int = 0, name: str = "pulse"
) -> pd.Series:
    """A regressor for an outlier, a strike or a holiday: 1 at given times, and 0 at all others.

    Parameters
    ----------
    x : array_like
        The series, or its index. Only its times are used.
    at : date or int, or a list of them
        The times, as for :func:`step_term`. A date such as "2014-12-25" covers every time in that
        day. Dates before the first time or after the last are passed over.
    ahead : int
        How many later times to include as well, for a forecast.
    name : str
        What to call the regressor, and so its coefficient.

    Returns
    -------
    Series
        The regressor.

    See Also
    --------
    step_term : For a lasting change.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.pulse_term([5, 9, 4, 8], at=[1, 3], ahead=1).tolist()
    [0.0, 1.0, 0.0, 1.0, 0.0]
    """
    times = timeline(x, ahead)
    values = np.zeros(len(times))
    for when in at if pd.api.types.is_list_like(at) else [at]:  # type: ignore[union-attr]
        rows = locate(times, when, "at")  # type: ignore[arg-type]
        if 0 < rows.start == rows.stop < len(times):
            raise ValueError(
                f"x has no value at {when}; give one of its times, or a stretch that holds one, "
                "such as a month."
            )
        values[rows] = 1.0
    return pd.Series(values, times, name=name)


def lagged_terms(
    regressors: RegressorsLike, lags: int | Sequence[int], *, ahead: int = 0
) -> pd.DataFrame:
    """Earlier values of some regressors, for effects that take time.

    Parameters
    ----------
    regressors : DataFrame, Series, dict or array_like
        The series to delay, on evenly spaced times.
    lags : int or list of int
        The delays. A single number gives that delay alone, and ``range(4)`` gives 0 to 3.
    ahead : int
        How many later times to include as well. A lag of k is known for k of them.

    Returns
    -------
    DataFrame
        A column such as ``price_lag2`` for each regressor and lag, with NaN where its value is not
        known. Fit to the part of the series that comes after the first ``max(lags)`` times.

    See Also
    --------
    rolling_origin : Can be told how far ahead each column is known.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.lagged_terms({"price": [3, 5, 4]}, [1, 2], ahead=1)
       price_lag1  price_lag2
    0         NaN         NaN
    1         3.0         NaN
    2         5.0         3.0
    3         4.0         5.0
    """
    given = Regressors.of(regressors)
    given.check_names()
    times = timeline(given.values if given.index is None else given.index, ahead)
    n, listed = len(given.values), np.array(lags, dtype=object).ravel()
    delays = dict.fromkeys(as_count(lag, "Each lag", 0, n - 1) for lag in listed)
    as_count(len(delays) * len(given.names), "The number of columns", 1, MAX_REGRESSORS)
    padded = pd.DataFrame(given.values, columns=list(given.names)).reindex(range(len(times)))
    columns = {f"{name}_lag{lag}": padded[name].shift(lag) for name in padded for lag in delays}
    return pd.DataFrame(columns).set_axis(times)
