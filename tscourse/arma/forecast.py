"""From a model and a caller's series to a labelled forecast."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from tscourse._core.dates import dates_after, like
from tscourse._core.input import FloatArray, as_array, as_count
from tscourse.arma.gaps import Filled, fill_gaps
from tscourse.arma.predictor import Errors, Predictor
from tscourse.results.forecast import Forecast

MAX_STEPS = 50_000


@dataclass(frozen=True)
class Observed:
    """A caller's series, checked and gap-filled once for its fit, residuals and forecasts.

    ``data`` is a copy with its labels. ``filled`` begins at ``start``, the first observed value,
    because a missing start says nothing.
    """

    data: Any
    start: int
    filled: Filled

    @classmethod
    def of(cls, x: ArrayLike, values: FloatArray, delta: FloatArray) -> Self:
        """From ``x`` and its checked values, for a model that differences by delta(B)."""
        values, start = values.copy(), int(np.isnan(values).argmin())
        return cls(like(x, values), start, fill_gaps(values[start:], delta))

    def label(self, values: FloatArray) -> Any:
        """One value for each of ``filled``, with the length and the labels of the data."""
        return like(self.data, np.concatenate([np.full(self.start, np.nan), values]))


def observe(x: ArrayLike, delta: FloatArray, min_length: int = 1) -> Observed:
    """Check a series that a known model is to be used on. It may be constant or have gaps."""
    values = as_array(x, min_length=min_length, allow_missing=True, allow_constant=True)
    return Observed.of(x, values, delta)


def make_forecast(
    predictor: Predictor,
    series: Observed,
    steps: int,
    notes: tuple[str, ...] = (),
    effect: FloatArray | None = None,
) -> Forecast:
    """Forecast the ``steps`` values after a series, on its dates and under its name.

    ``effect`` is what regressors add to each of them, if the series is a regression's errors.
    """
    steps = as_count(steps, "steps", 1, MAX_STEPS)
    dates, name = dates_after(series.data, steps), getattr(series.data, "name", None)
    effect = np.zeros(steps) if effect is None else effect
    return _forecast(predictor, series.filled, effect)._labelled(dates, name, notes)


def _forecast(predictor: Predictor, past: Filled, effect: FloatArray) -> Forecast:
    with np.errstate(over="ignore", invalid="ignore"):
        mean, errors = predictor.predict(past, len(effect))
        se = np.sqrt(predictor.sigma2) * np.sqrt(errors.variances())
    if not (np.isfinite(mean).all() and np.isfinite(se).all()):
        raise ValueError(
            "The forecasts overflow, as an explosive model's do; forecast fewer steps, or fit a "
            "causal model."
        )
    return Forecast(
        mean + effect,
        se,
        _covariance=partial(_covariance, predictor, errors),
        _update=partial(_update, predictor, past, effect),
    )


def _covariance(predictor: Predictor, errors: Errors) -> FloatArray:
    return predictor.sigma2 * errors.covariance()


def _update(
    predictor: Predictor, past: Filled, effect: FloatArray, new: FloatArray, steps: int
) -> Forecast:
    longer = np.concatenate([past.unfilled(), new - effect[: len(new)]])
    return _forecast(predictor, fill_gaps(longer, predictor.delta), effect[len(new) :][:steps])
