"""Find a caller's date among the times of a series."""

import datetime as dt
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from tscourse._core.input import MAX_VALUES, as_count

Date: TypeAlias = str | dt.date | np.datetime64 | pd.Period
When: TypeAlias = Date | int


def is_date(value: object) -> bool:
    """Whether a value is meant as a date, and not as a number."""
    return isinstance(value, str | dt.date | np.datetime64 | pd.Period)


def locate(times: pd.Index, when: When, name: str) -> slice:
    """The positions of the times that fall within ``when``, among times in increasing order.

    Text and periods cover a stretch, as "1983-02" covers a month. If no time falls within it, the
    slice is empty, and starts at the first later time.
    """
    labels: Any = times
    if pd.api.types.is_integer_dtype(times):
        if is_date(when) and str(times.name).lower() == "year":
            first = last = _ends(when, name)[0].year
        elif is_date(when):
            raise ValueError(f"{name} is a date, but x has none; give a whole number instead.")
        else:
            first = last = as_count(when, name, -MAX_VALUES)
        return slice(int(labels.searchsorted(first)), int(labels.searchsorted(last, "right")))
    if not isinstance(times, pd.DatetimeIndex | pd.PeriodIndex):
        raise ValueError(
            f"x is not labelled by dates; pass `x.to_numpy()`, and a position as {name}."
        )
    if not is_date(when):
        raise ValueError(f"x has dates, so {name} must be one, such as '1983-02' or '1899'.")
    first, last = _ends(when, name)
    starts, ends = (
        (labels.start_time, labels.end_time) if times.dtype.kind == "O" else (labels,) * 2
    )
    if first.tz is None or starts.tz is None:
        first, last, starts, ends = (t.tz_localize(None) for t in (first, last, starts, ends))
    return slice(int((ends < first).sum()), int((starts <= last).sum()))


def _ends(when: Any, name: str) -> tuple[Any, Any]:
    """The first and last instants of a date."""
    try:
        if isinstance(when, pd.Period):
            return when.start_time, when.end_time
        instant = pd.Timestamp(when)
        if instant is pd.NaT or (isinstance(when, str) and not when.strip()[:4].isdigit()):
            raise ValueError  # 01/02/2020 could be either of two days
        if isinstance(when, str) and instant.tz is None:
            return _ends(pd.Period(when), name)
        return _ends(instant.to_period("D"), name) if type(when) is dt.date else (instant, instant)
    except ValueError:
        raise ValueError(
            f"{name} must be a date with the year first, such as '1983-02-01', not {when!r}."
        ) from None
