"""Match one series to the labels of another, so that no forecast meets the wrong outcome."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.dates import date_text, index_of, times_of
from tscourse._core.input import FloatArray, as_floats


def as_column(x: ArrayLike, name: str) -> FloatArray:
    """A copy of some numbers, which may be NaN and need not be evenly spaced in time."""
    values = np.atleast_1d(as_floats(x, name)).copy()
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim != 1 or not values.size:
        raise ValueError(
            f"{name} must be one series of numbers, but it has shape {values.shape}; pass a single "
            "column."
        )
    if np.isinf(values).any():
        raise ValueError(f"{name} is infinite at position {np.isinf(values).argmax()}; correct it.")
    return values


def aligned(x: ArrayLike, name: str, dates: pd.Index | None, length: int) -> FloatArray:
    """The values of ``x`` on ``dates``, NaN where it has none; in order if either lacks labels."""
    values, index = as_column(x, name), index_of(x)
    if index is None or dates is None:
        if len(values) != length:
            raise ValueError(
                f"{name} has {len(values)} value(s) where {length} are needed, and there are no "
                "dates to match them by; give one for each, with NaN for any that are unknown."
            )
        return values
    if index.equals(dates):
        return values
    have, want = comparable(index, dates)
    if not have.is_unique:
        repeated = date_text(index[have.duplicated()][0])
        raise ValueError(f"{name} has more than one value for {repeated}; keep one for each time.")
    places = have.get_indexer(want)
    if (places < 0).all():
        raise ValueError(
            f"{name} runs from {span(index)}, and has no value for {span(dates)}; pass the values "
            f"for those times, or `{name}.to_numpy()` to match them in order."
        )
    return np.where(places < 0, np.nan, values[places])


def comparable(first: pd.Index, second: pd.Index) -> tuple[pd.Index, pd.Index]:
    """Two sets of labels in one type. A date agrees with the period that holds it."""
    a, b = times_of(first), times_of(second)
    assert a is not None and b is not None
    return _in_terms_of(a, b), _in_terms_of(b, a)


def _in_terms_of(times: pd.Index, other: pd.Index) -> pd.Index:
    years = str(other.name).lower() == "year" and pd.api.types.is_integer_dtype(other)
    if years and isinstance(times, pd.DatetimeIndex | pd.PeriodIndex):
        return times.year
    if not isinstance(times, pd.DatetimeIndex) or getattr(other, "tz", None) is not None:
        return times
    clock = times.tz_localize(None)
    return pd.PeriodIndex(clock, dtype=other.dtype) if isinstance(other, pd.PeriodIndex) else clock


def span(dates: pd.Index) -> str:
    """The first and last of some labels, in words."""
    return f"{date_text(dates[0])} to {date_text(dates[-1])}"
