"""The times on which regressors are built, and a count of steps from a fixed origin."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tscourse._core.dates import check_regular, future_index, times_of
from tscourse._core.input import as_count
from tscourse._core.labels import TIMES
from tscourse._core.spacing import Integers

MAX_AHEAD = 100_000
_ENOUGH = 30  # times, to show their spacing: three days may be working days, or may not


def timeline(x: Any, ahead: int) -> pd.Index:
    """The times of a series or an index, and ``ahead`` more. An array's times are 0, 1, ...."""
    ahead, times = as_count(ahead, "ahead", 0, MAX_AHEAD), times_of(x)
    if times is None and np.ndim(x):
        times = pd.RangeIndex(len(x))
    if times is None or times.empty:
        raise ValueError("x must be a series, or the index of one, with at least one value.")
    check_regular(times)
    return times.append(future_index(times, ahead)) if ahead else times


def step_numbers(x: Any, ahead: int) -> Integers:
    """How many steps each time of ``timeline`` is after the start of 1970, or else after 0."""
    times = timeline(x, ahead)
    if not isinstance(times, TIMES):
        whole = pd.api.types.is_integer_dtype(times)
        ticks = times.to_numpy(dtype=np.int64) if whole else np.arange(len(times), dtype=np.int64)
        apart = np.unique(np.diff(ticks))
        if len(apart) > 1 or (apart <= 0).any():
            raise ValueError(
                "The labels of x are not evenly spaced and increasing; pass `x.to_numpy()` to "
                "treat the values as if they were."
            )
        return ticks // (apart[0] if len(apart) else 1)
    ticks = _ticks(timeline(x, _ENOUGH) if len(times) < _ENOUGH else times)
    step = np.sort(np.diff(ticks))[(len(ticks) - 2) // 2]
    numbers = ticks[0] // step + np.round((ticks - ticks[0]) / step).astype(np.int64)
    return np.asarray(numbers[: len(times)])


def _ticks(times: Any) -> NDArray[np.int64]:
    """The times as whole numbers of the unit in which they are evenly spaced."""
    if isinstance(times, pd.DatetimeIndex):
        days = times.tz_localize(None).to_numpy().astype("datetime64[D]")
        apart, months = (
            np.diff(days).astype(np.int64),
            days.astype("datetime64[M]").astype(np.int64),
        )
        if 10 <= apart.min() < apart.max() <= 19:
            return 2 * months + (times.day.to_numpy() > times.day.min())
        if apart.min() >= 25 and np.ptp(np.diff(months)) == 0 and (np.ptp(apart) or apart[0] % 7):
            return months
        if apart.min() == 1 < apart.max():  # working days: a holiday takes up a step
            counts = np.bincount(times.day_of_week, minlength=7)
            worked = 3 * counts > counts.max() if counts[5:].any() else np.arange(7) < 5
            return np.busday_count(np.datetime64("1970-01-01"), days, worked.tolist()).astype(
                np.int64
            )
        if apart.min() >= 1 and np.ptp(apart) == 0:
            return days.astype(np.int64)
    ticks = np.asarray(times.asi8)
    if np.ptp(steps := np.diff(ticks)) > 0.05 * steps.min():
        raise ValueError(
            "The times of x follow a calendar that is not known here; pass `x.to_numpy()` to count "
            "steps from its first value."
        )
    return ticks
