"""The seasonal period that a series' dates imply."""

import numpy as np
import pandas as pd

from tscourse._core.dates import times_of
from tscourse._core.input import as_count

_MINUTE, _HOUR, _DAY = 60, 3600, 86400
_YEAR = 365.25 * _DAY
_LONGEST = 366


def seasonal_period(x: object, period: int | None = None) -> int:
    """``period`` if it is given, and otherwise the values in one cycle of the dates; 1 for none.

    The cycle is a year for weekly and slower series, a week for daily ones, and otherwise the
    longest of a day, an hour and a minute that holds at most 366 values.
    """
    if period is not None:
        return as_count(period, "period", 1)
    times = times_of(x)
    if isinstance(times, pd.PeriodIndex):
        times = times.to_timestamp()
    if not isinstance(times, pd.DatetimeIndex | pd.TimedeltaIndex) or len(times) < 3:
        return 1
    steps = np.abs(pd.TimedeltaIndex(times[1:] - times[:-1]).total_seconds().to_numpy())
    step = float(np.median(steps))
    if step >= 6.9 * _DAY:
        count = _YEAR / steps.mean()
        return max(round(count), 1) if abs(count - round(count)) < 0.03 * count else 1
    if abs(step - _DAY) <= _HOUR and isinstance(times, pd.DatetimeIndex):
        days = times.day_of_week.value_counts()
        return int((3 * days > days.max()).sum()) if steps.max() > 1.5 * _DAY else 7
    if not 0 < steps.max() <= 1.1 * step:  # such as opening hours alone
        return 1
    for cycle in (_DAY, _HOUR, _MINUTE):
        count = cycle / step
        if 2 <= round(count) <= _LONGEST and abs(count - round(count)) < 0.001 * count:
            return round(count)
    return 1
