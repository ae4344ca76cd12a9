"""Find how often a series is observed: the evenly spaced grid on which its times lie."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Integers: TypeAlias = NDArray[np.int64]

# Working days count as evenly spaced if no closure is longer, and holidays no commoner, than this.
LONGEST_CLOSURE = 7
HOLIDAY_SHARE = 0.12
# Clock times may be out by this share of a step, as when thirds of a second are rounded.
_JITTER = 0.01


@dataclass(frozen=True)
class Spacing:
    """Where some times lie on a grid.

    Attributes
    ----------
    unit : str
        What the grid counts: "numbers", "periods", "offsets" (a pandas frequency), "months",
        "half months", "working days", "days" or "clock" (absolute time).
    places : ndarray
        The number of steps from the first time to each. A time off the grid has a fraction.
    at : callable
        The times at any whole numbers of steps from the first.
    """

    unit: str
    places: NDArray[Any]
    at: Callable[[Integers], pd.Index]

    @property
    def is_on_grid(self) -> bool:
        """Whether gaps are all that keeps the times from being evenly spaced."""
        return bool((self.places % 1 == 0).all() and np.diff(self.places).all())

    @property
    def gaps(self) -> NDArray[np.intp]:
        """The positions after which the next time is not one step on. Holidays are no gaps."""
        skipped = np.diff(self.places) - 1
        few = skipped.sum() <= HOLIDAY_SHARE * len(self.places) + LONGEST_CLOSURE
        if self.unit == "working days" and (few or skipped.max() > LONGEST_CLOSURE):
            return np.flatnonzero(skipped > LONGEST_CLOSURE)
        return np.flatnonzero(skipped)


def infer_spacing(times: pd.Index) -> Spacing:
    """The grid of two or more times in increasing order, or of one that has a frequency."""
    if isinstance(times, pd.PeriodIndex):
        ordinals: Integers = times.asi8
        single = times.freq.n if times.freq is not None else 1
        return _counted("periods", ordinals, lambda t: _periods(t, times), single)
    if isinstance(times, pd.TimedeltaIndex):
        return _of_clock(times)
    if not isinstance(times, pd.DatetimeIndex):
        return _counted("numbers", times.to_numpy(dtype=np.int64), pd.Index)
    freq = times.freq or (pd.DatetimeIndex(times, freq="infer").freq if len(times) > 2 else None)
    if freq is not None:
        return _of_offset(times, freq)
    days = times.tz_localize(None).to_numpy().astype("datetime64[D]")
    if np.diff(days).min() < np.timedelta64(1, "D"):
        return _of_clock(times)

    def dated(new_days: NDArray[Any]) -> pd.Index:
        """Those days at the time of day of the last date."""
        time_of_day = times.tz_localize(None).to_numpy()[-1] - days[-1]
        return _in_zone(pd.DatetimeIndex(new_days.astype("datetime64[D]")) + time_of_day, times)

    calendar = _of_months(days, dated) or _of_working_days(days, dated)
    return calendar or _counted("days", days.astype(np.int64), dated)


def _counted(
    unit: str, ticks: Integers, label: Callable[[Any], pd.Index], single: int = 1
) -> Spacing:
    """Times that are whole numbers of some unit, which ``label`` turns back into times."""
    step = _usual_step(np.diff(ticks)) if len(ticks) > 1 else single
    return Spacing(unit, (ticks - ticks[0]) / step, lambda k: label(ticks[0] + step * k))


def _usual_step(steps: Integers) -> int:
    """The shortest step that is not rare."""
    sizes, counts = np.unique(steps, return_counts=True)
    return int(sizes[5 * counts >= counts.max()][0])


def _periods(ordinals: Integers, like: pd.PeriodIndex) -> pd.Index:
    return pd.Index(pd.arrays.PeriodArray(ordinals, dtype=like.dtype))  # type: ignore[arg-type]


def _in_zone(clock: pd.DatetimeIndex, like: pd.DatetimeIndex) -> pd.Index:
    """A clock time that summer time skips moves on, and one that it repeats is the first."""
    first = np.ones(len(clock), dtype=bool)
    return clock.as_unit(like.unit).tz_localize(like.tz, first, nonexistent="shift_forward")


def _of_offset(times: pd.DatetimeIndex, freq: Any) -> Spacing:
    absolute = isinstance(freq, pd.offsets.Tick) and not isinstance(freq, pd.offsets.Day)
    last: Any = times[-1] if absolute else times[-1].tz_localize(None)

    def at(places: Integers) -> pd.Index:
        stamps = [last + int(k) * freq for k in places - len(times) + 1]
        if absolute:
            return pd.DatetimeIndex(stamps, dtype=times.dtype)
        return _in_zone(pd.DatetimeIndex(stamps, dtype=f"datetime64[{times.unit}]"), times)

    return Spacing("offsets", np.arange(len(times)), at)


def _of_clock(times: pd.DatetimeIndex | pd.TimedeltaIndex) -> Spacing:
    ticks: Integers = times.asi8
    apart = np.diff(ticks) if len(ticks) > 1 else (times.shift(1).asi8 - ticks)
    steps = apart / _usual_step(apart)
    whole = steps.round()
    if (np.abs(steps - whole) <= _JITTER).all():
        steps = whole
    step, places = apart.sum() / steps.sum(), np.append(0, steps.cumsum())[: len(ticks)]

    def at(k: Integers) -> pd.Index:
        offsets = np.round(step * (k - places[-1])).astype(f"timedelta64[{times.unit}]")
        return pd.TimedeltaIndex(offsets) + times[-1]

    return Spacing("clock", places, at)


def _of_months(days: NDArray[Any], dated: Callable[[Any], pd.Index]) -> Spacing | None:
    """One or two set days of each month, or its last if it is shorter; or any one day of each."""
    months = days.astype("datetime64[M]").astype(np.int64)
    day = (days - days.astype("datetime64[M]")).astype(np.int64) + 1
    apart = np.diff(days).astype(np.int64)
    at_end = day == _length(months)

    def on(anchors: Integers, ticks: Integers) -> NDArray[Any]:
        month, which = np.divmod(ticks, len(anchors))
        start = month.astype("datetime64[M]").astype("datetime64[D]")
        return start + (np.minimum(anchors[which], _length(month)) - 1).astype("timedelta64[D]")

    late = 31 if at_end[day >= min(day.max(), 28)].all() else day.max()
    once, twice, halves = (
        np.array([late]),
        np.array([day.min(), late]),
        2 * months + (day > day.min()),
    )
    if (on(once, months) == days).all():
        return _counted("months", months, lambda t: dated(on(once, t)))
    if len(days) > 4 and 12 <= late - day.min() <= 18 and (on(twice, halves) == days).all():
        return _counted("half months", halves, lambda t: dated(on(twice, t)))
    by_days = not (apart % apart.min()).any() and (len(days) > 3 or apart.min() % 7 == 0)
    if np.diff(months).min() > 0 and apart.min() >= 25 and not by_days:
        return _counted("months", months, lambda t: dated(on(day[-1:], t)))
    return None


def _length(months: Integers) -> Integers:
    starts = np.add.outer(months, [0, 1]).astype("datetime64[M]").astype("datetime64[D]")
    return np.diff(starts)[:, 0].astype(np.int64)


def _of_working_days(days: NDArray[Any], dated: Callable[[Any], pd.Index]) -> Spacing | None:
    """Days of a week with one rest day, or two together. An odd session may fall on one."""
    if _usual_step(np.diff(days).astype(np.int64)) > 1:
        return None
    weekdays = (days.astype(np.intp) + 3) % 7  # 0 is a Monday; in a browser intp has 32 bits
    counts = np.bincount(weekdays, minlength=7)
    worked = 3 * counts > counts.max()
    if not worked[5:].any():
        worked[:5] = True
    else:  # Any other week must have been seen often enough for its rest days not to be gaps.
        rest = np.flatnonzero(~worked)
        together = len(rest) == 1 or (len(rest) == 2 and rest[1] - rest[0] in (1, 6))
        if not together or counts.max() < 4:
            return None
    span = np.arange(days[0], days[-1] + 1)
    grid = np.union1d(span[np.is_busday(span, worked.tolist())], days)

    def at(k: Integers) -> pd.Index:
        beyond = np.busday_offset(days[-1], k - len(grid) + 1, "backward", worked.tolist())
        return dated(np.where(k < len(grid), grid[k.clip(max=len(grid) - 1)], beyond))

    return Spacing("working days", np.searchsorted(grid, days), at)
