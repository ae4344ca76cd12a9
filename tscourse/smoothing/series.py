"""A series as a smoother meets it: where it starts and ends, its gaps, and one pass through it."""

from typing import Any, NamedTuple

import numpy as np

from tscourse._core.dates import date_text, future_index, times_of
from tscourse._core.input import FloatArray
from tscourse._core.labels import TIMES
from tscourse.smoothing.model import Model, Smoother

GAPS = (
    "The series has gaps, across which the states move on uncorrected. The likelihood and the "
    "intervals ignore the doubt that this adds, which matters if gaps are many, long or recent."
)
MISFIT = (
    "The errors are over three times their usual size. If this series does not start when the "
    "fitted one did, the initial states do not suit it; fit it afresh."
)


class Filtered(NamedTuple):
    """One pass through a series. ``final`` holds the parameters at its last observed value."""

    forecasts: FloatArray
    innovations: FloatArray
    states: FloatArray
    final: FloatArray


def run_filter(model: Model, parameters: FloatArray, values: FloatArray) -> Filtered:
    """Run the recursion from the first observed value. Earlier rows are NaN."""
    smoother, last = Smoother(model.season, parameters), len(values) - 1 - missing_at_end(values)
    rows, final = np.full((len(values), 4), np.nan), parameters
    with np.errstate(all="ignore"):
        for t in range(first_seen(values), len(values)):
            forecast = smoother.observe(values[t])
            effect = smoother.effects[-1] if model.period else 0
            rows[t] = forecast, smoother.level, smoother.slope, effect
            if t == last:
                final = smoother.parameters
        innovations = (values - rows[:, 0]) / (rows[:, 0] if model.error == "M" else 1)
    return Filtered(rows[:, 0], innovations, rows[:, 1:], final)


def first_seen(values: FloatArray) -> int:
    """The position of the first value that is not missing."""
    return int(np.isnan(values).argmin())


def has_gaps(values: FloatArray) -> bool:
    """Whether a value is missing between two that are not."""
    return bool(np.isnan(values[first_seen(values) : len(values) - missing_at_end(values)]).any())


def missing_at_end(values: FloatArray) -> int:
    """How many values follow the last one that was observed."""
    return len(values) - 1 - int(np.flatnonzero(~np.isnan(values)).max(initial=-1))


def check_positive(model: Model, values: FloatArray, name: str = "x") -> None:
    """Refuse zeros and negative values, if the model multiplies."""
    if not model.is_linear and (values <= 0).any():
        place = int((values <= 0).argmax())
        additive = model.name.replace("M", "A")
        raise ValueError(
            f"The multiplicative model {model.name} needs positive values, but {name} is "
            f'{values[place]:g} at position {place}; fit the additive model "{additive}".'
        )


def steps_later(old: Any, new: Any) -> int:
    """How long after the first value of ``old`` that of ``new`` comes; 0 unless dates tell."""
    before, after = times_of(old), times_of(new)
    if before is None or after is None or len(before) < 2:
        return 0
    if not isinstance(before, TIMES) or type(after) is not type(before):
        return 0
    start = after[first_seen(np.asarray(new))]
    known = before.append(future_index(old, 1))[first_seen(np.asarray(old)) :]
    if not (same := np.flatnonzero(known == start)).size:
        raise ValueError(
            f"x starts at {date_text(start)}, but this fit knows its states only from "
            f"{date_text(known[0])} to {date_text(known[-1])}; start x between those dates, or "
            "fit it afresh."
        )
    return int(same[0])


def misfits(innovations: FloatArray, sigma2: float) -> bool:
    """Whether the innovations are far larger than those of the fitted series."""
    return not np.nanmean(innovations**2) <= 9 * sigma2
