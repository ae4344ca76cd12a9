"""Bootstrap prediction intervals, which allow for the error in the estimated parameters."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.dates import dates_after, index_of, like
from tscourse._core.input import FloatArray, Seed, as_array, as_count, as_option, as_rng
from tscourse._core.regressors import RegressorsLike, as_regressors
from tscourse.evaluation.resampling import Resampler
from tscourse.results.fit import Fit
from tscourse.results.forecast import Forecast

MAX_STEPS = 1000
MAX_REPLICATES = 2000
PATHS = 10_000
"""About this many futures are simulated in all, shared equally among the replicates."""
MIN_PATHS = 20
MAX_FAILED = 0.2


def bootstrap_forecast(
    x: ArrayLike,
    fitter: Callable[..., Fit],
    steps: int,
    *,
    replicates: int = 200,
    method: str = "studentised",
    regressors: RegressorsLike | None = None,
    rng: Seed = None,
) -> Forecast:
    """Forecast with intervals that allow for estimated parameters and for non-normal noise.

    Each replicate simulates a series from the fitted model, with resampled residuals, fits the
    model to that, and applies the new estimates to the real data.

    Parameters
    ----------
    x : array_like
        The series. It may have gaps if the model allows them; the simulated series keep them.
    fitter : callable
        ``fitter(x)`` returns a fit from this library, as ``lambda x: ts.fit_ar(x, 2)`` does. If it
        also chooses the model, it chooses afresh for each replicate.
    steps : int
        How many values to forecast, at most 1,000.
    replicates : int
        How many times to refit, from 20 to 2,000.
    method : {"studentised", "percentile"}
        The first simulates futures from the original fit, finds by how many of its own standard
        errors each refit misses them, and uses the quantiles of that in place of normal ones. The
        second, of Pascual, Romo and Ruiz, takes the quantiles of futures simulated from the refits.
        It repeats any bias of the estimates, and so covers too little for short, persistent series.
    regressors : DataFrame, Series, dict or array_like, optional
        Their values at the times of ``x`` and of the forecasts, which are taken as certain. The
        call is then ``fitter(x, regressors)``, with the rows that belong to ``x``.
    rng : Generator or int, optional
        The source of randomness, or a seed.

    Returns
    -------
    Forecast
        The fit's own point forecasts and notes. The quantiles are those of about 10,000 simulated
        outcomes, so they say little about tails beyond 1 in 1,000. ``se`` is the root mean squared
        distance of those outcomes from the point forecast.

    See Also
    --------
    conformal_forecast : Intervals that need no model, and suit any forecaster.

    Notes
    -----
    The model must be right, with iid noise. Even then the coverage is exact only in the limit: for
    25 values of a persistent AR(2), the 95% intervals for the next twelve cover about 87% of
    outcomes, against 79% for the fit's own. For 100 values the figures are 94% and 91%.

    To keep the limits positive, bootstrap a transformed series and pass the result to
    :func:`inverse_box_cox`. For :func:`fit_sv`, whose two noises cannot be told apart, both are
    drawn from their normal laws.

    References
    ----------
    Pascual, L., Romo, J. and Ruiz, E. (2004). Bootstrap predictive inference for ARIMA processes.
    *Journal of Time Series Analysis* 25, 449-465.

    Pan, L. and Politis, D. N. (2016). Bootstrap prediction intervals for linear, nonlinear and
    nonparametric autoregressions. *Journal of Statistical Planning and Inference* 177, 1-27.

    Examples
    --------
    >>> import tscourse as ts
    >>> x = ts.datasets.load("lake-huron").iloc[-30:]
    >>> forecast = ts.bootstrap_forecast(x, lambda x: ts.fit_ar(x, 2), 3, rng=1)
    >>> bool((forecast.se > 1.1 * ts.fit_ar(x, 2).forecast(3).se).all())
    True
    """
    values, steps = as_array(x, allow_missing=True), as_count(steps, "steps", 1, MAX_STEPS)
    replicates = as_count(replicates, "replicates", 20, MAX_REPLICATES)
    method = as_option(method, "method", ("studentised", "percentile"))
    table = _as_table(regressors, x, values, steps)
    refit = partial(_fit, fitter, x, table)
    world = Resampler.of(refit(values), table, as_rng(rng))
    fit, forecast = world.forecast(world.fit, values, steps)
    if forecast._paths is None and forecast._covariance is None:
        raise ValueError("This model cannot be simulated; use ts.conformal_forecast for intervals.")

    paths = max(MIN_PATHS, PATHS // replicates)
    shocks = world.shocks(replicates * paths, steps)
    futures = fit._simulate(forecast, shocks, world.rng)
    draws, failures, moved = [], list[ValueError](), False
    for b, series in enumerate(world.series(values, replicates)):
        own = slice(b * paths, (b + 1) * paths)
        try:
            other, rival = world.forecast(refit(series), values, steps)
            if method == "percentile":
                # The shocks keep the size of the real residuals, whatever the refit estimates.
                ratio = getattr(fit, "sigma2", 1.0) / getattr(other, "sigma2", 1.0)
                outcomes = other._simulate(rival, np.sqrt(ratio) * shocks[own], world.rng)
            else:
                outcomes = _studentised(futures[own], forecast, rival)
            draws.append(_finite(outcomes))
            moved = moved or not np.array_equal(rival.se, forecast.se)
        except ValueError as error:
            failures.append(error)
            if len(failures) > MAX_FAILED * replicates:
                raise ValueError(
                    f"{len(failures)} of the first {b + 1} simulated series could not be fitted or "
                    "forecast; use a simpler model, or ts.conformal_forecast. The last failure "
                    f"was: {error}"
                ) from error
    if not moved:
        raise ValueError(
            "Every refit was the same, so fitter ignores its argument or estimates nothing; fit "
            "the series that it is given, and no other copy."
        )

    notes = world.fit.notes
    if failures:
        notes += (
            f"{len(failures)} of {replicates} bootstrap fits failed and were left out, so the "
            f"intervals may be too narrow. The first failure was: {failures[0]}",
        )
    pooled = np.concatenate(draws)
    se = np.hypot.reduce(pooled - forecast.mean, axis=0) / np.sqrt(len(pooled))
    result = Forecast(forecast.mean, se, _quantiles=partial(np.quantile, pooled, axis=0))
    return result._labelled(dates_after(x, steps), getattr(x, "name", None), notes)


def _studentised(futures: FloatArray, forecast: Forecast, rival: Forecast) -> FloatArray:
    """Outcomes that miss the real forecast by as many standard errors as futures miss the refit."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return forecast.mean + forecast.se * ((futures - rival.mean) / rival.se)


def _finite(outcomes: FloatArray) -> FloatArray:
    if not np.isfinite(outcomes).all():
        raise ValueError("The simulated outcomes overflow; forecast fewer steps.")
    return outcomes


def _fit(
    fitter: Callable[..., Fit], x: Any, regressors: pd.DataFrame | None, values: FloatArray
) -> Fit:
    """Call the fitter on some values, labelled as the caller's series is."""
    series, fit = like(x, values.copy()), None
    if callable(fitter) and regressors is None:
        fit = fitter(series)
    elif callable(fitter) and regressors is not None:
        rows, index = regressors.iloc[: len(values)].copy(), index_of(x)
        fit = fitter(series, rows if index is None else rows.set_axis(index))
    if not isinstance(fit, Fit):
        raise ValueError(
            "fitter must be a function that returns a fit, such as lambda x: ts.fit_ar(x, 2). For "
            "a method with no model behind it, use ts.conformal_forecast."
        )
    return fit


def _as_table(
    regressors: RegressorsLike | None, x: ArrayLike, values: FloatArray, steps: int
) -> pd.DataFrame | None:
    """A row for each time of ``x`` and each step after it."""
    if (given := as_regressors(regressors)) is None:
        return None
    n, rows = len(values), given.values
    if index_of(x) is not None and given.index is not None:
        rows = np.vstack([given.beside(x, values), given.after(x, steps)])
    if len(rows) != n + steps:
        raise ValueError(
            f"regressors has {len(rows)} row(s), but needs {n + steps}: one for each value of x, "
            "and then one for each step."
        )
    # A regressor may be unknown in a gap, where the simulated value is thrown away.
    unused = np.isnan(rows) & np.append(np.isnan(values), np.zeros(steps, bool))[:, None]
    return pd.DataFrame(np.where(unused, 0.0, rows), columns=list(given.names))
