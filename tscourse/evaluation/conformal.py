"""Prediction intervals from the ranks of past errors, with no model for their law."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tscourse._core.dates import index_of
from tscourse._core.input import FloatArray, as_floats, as_vector
from tscourse.evaluation.alignment import as_column
from tscourse.results.forecast import Forecast

_ROUNDING = 1e-9  # so that 20 x 0.95 counts as 19


def conformal_forecast(forecast: Forecast | ArrayLike, errors: ArrayLike) -> Forecast:
    """Give forecasts conformal intervals, from the errors that their method made before.

    With N past errors at a horizon, the interval is the forecast plus and minus the k-th smallest
    of their absolute values, where k is (N + 1) times the level, rounded up.

    Parameters
    ----------
    forecast : Forecast or array_like
        The forecasts 1, 2, ... steps ahead. Any intervals that they have are set aside.
    errors : DataFrame or array_like
        Out-of-sample errors of the same method, with a row for each origin and a column for each
        horizon, such as ``rolling_origin(...).errors["model"]``. NaN marks an unknown one.

    Returns
    -------
    Forecast
        The same point forecasts, whose ``se`` is the root mean square of the errors. Its
        ``interval`` refuses a level above N / (N + 1), so 95% takes 19 errors.

    See Also
    --------
    rolling_origin : Makes the errors.
    bootstrap_forecast : Intervals that trust the model, but not its estimates.

    Notes
    -----
    If the past absolute errors and the coming one are exchangeable (iid, say), the interval covers
    with probability at least the level, and if there are no ties, less than the level plus
    1 / (N + 1). That probability averages over the past errors too. It is not the coverage given
    them, nor given today's volatility.

    The errors of a time series are seldom exchangeable: beyond one step they overlap, and their
    size may change with time. If they are stationary and ergodic, the coverage is right in the
    limit of many errors. Otherwise nothing is guaranteed. Take logarithms first if the errors grow
    with the series. The intervals are symmetric, and so are the quantiles, which are their ends.

    References
    ----------
    Vovk, V., Gammerman, A. and Shafer, G. (2005). *Algorithmic Learning in a Random World*.
    Springer.

    Examples
    --------
    >>> import tscourse as ts
    >>> def naive(past, steps):
    ...     return [past.iloc[-1]] * steps
    >>> x = ts.datasets.load("nile")
    >>> errors = ts.rolling_origin(x, naive, steps=2).errors["model"]
    >>> ts.conformal_forecast(naive(x, 2), errors).interval(0.9)
    Interval(lower=array([501., 444.]), upper=array([ 979., 1036.]))
    """
    given: Any = forecast.mean if isinstance(forecast, Forecast) else forecast
    mean = as_vector(as_column(given, "forecast"), "forecast")
    sizes = np.sort(np.abs(_as_errors(errors, len(mean))), axis=0)  # NaN goes last
    counts = np.sum(~np.isnan(sizes), axis=0)
    se = np.hypot.reduce(np.nan_to_num(sizes), axis=0) / np.sqrt(counts)
    notes = forecast.notes if isinstance(forecast, Forecast) else ()
    result = Forecast(mean, se, _quantiles=partial(_quantiles, mean, sizes, counts))
    return result._labelled(index_of(given), getattr(given, "name", None), notes)


def _quantiles(
    mean: FloatArray, sizes: FloatArray, counts: np.ndarray, probability: float
) -> FloatArray:
    level = abs(2 * probability - 1)
    ranks = np.ceil((counts + 1) * level - _ROUNDING).astype(int).clip(min=1)
    if level > 1 - _ROUNDING:  # as when a whole law is to be transformed
        raise ValueError(
            "A conformal forecast has no far tails, and so no law to transform. Transform its "
            "limits instead, as in ts.inverse_box_cox(forecast.interval().upper, lam)."
        )
    if (ranks > counts).any():
        fewest = counts.min()
        raise ValueError(
            f"A {100 * level:g}% conformal interval needs at least "
            f"{math.ceil((level - _ROUNDING) / (1 - level))} past errors at each "
            f"horizon, and there are {fewest}; use more origins, or a level of at most "
            f"{fewest}/{fewest + 1}."
        )
    return mean + np.sign(probability - 0.5) * sizes[ranks - 1, np.arange(len(mean))]


def _as_errors(errors: Any, steps: int) -> FloatArray:
    if isinstance(getattr(errors, "errors", errors), dict):
        raise ValueError('errors must be those of one method, such as result.errors["model"].')
    table = as_floats(errors, "errors")
    table = table[:, None] if table.ndim == 1 else table
    if table.ndim != 2 or table.shape[1] != steps:
        raise ValueError(
            f"errors has shape {table.shape}, but needs a row for each origin and {steps} "
            f"column(s), one for each horizon; run ts.rolling_origin with steps={steps}."
        )
    if np.isinf(table).any() or np.isnan(table).all(axis=0).any():
        raise ValueError("errors must be finite, with some at every horizon; use other origins.")
    return table
