"""From a model and a caller's series to a labelled forecast."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._dates import future_index, index_of
from tscourse._input import FloatArray, as_array, as_count
from tscourse.forecasting.predictor import Predictor
from tscourse.forecasting.result import Forecast, make_forecast

MAX_STEPS = 50_000


def forecast_arma(
    phi: FloatArray,
    theta: FloatArray,
    sigma2: float,
    mean: float,
    x: ArrayLike,
    steps: int,
    delta: FloatArray | None = None,
) -> Forecast:
    """Forecast ``x``, given that delta(B) X is ARMA. ``x`` may be short, constant or have gaps."""
    steps = as_count(steps, "steps", 1, MAX_STEPS)
    values = as_array(x, allow_missing=True, allow_constant=True)
    values = values[np.isnan(values).argmin() :]  # a missing start says nothing
    try:
        dates = None if index_of(x) is None else future_index(x, steps)
    except (OverflowError, pd.errors.OutOfBoundsDatetime):
        raise ValueError(
            f"{steps:,} steps run past the last date that pandas can hold; forecast fewer steps, "
            "or pass x.to_numpy()."
        ) from None
    predictor = Predictor(phi, theta, sigma2, mean, np.ones(1) if delta is None else delta)
    name = x.name if isinstance(x, pd.Series) else None
    return make_forecast(predictor, values, steps, dates, name)
