"""Fit an ETS model, or choose one by AICc."""

import math
from collections.abc import Mapping
from itertools import groupby, takewhile

import numpy as np
from numpy.typing import ArrayLike

from tscourse._core.dates import like
from tscourse._core.input import FloatArray, as_array
from tscourse._core.period import seasonal_period
from tscourse.autocorrelation._sums import in_squared_units
from tscourse.results.fit import corrected_aic
from tscourse.smoothing.estimate import Estimate
from tscourse.smoothing.likelihood import Likelihood
from tscourse.smoothing.model import Smoother, models_named
from tscourse.smoothing.result import ETSFit
from tscourse.smoothing.search import Maximum, maximise
from tscourse.smoothing.series import GAPS, first_seen, has_gaps, missing_at_end, run_filter
from tscourse.smoothing.specification import as_fixed, by_place, usable

# Errors below this fraction of the size of the series are rounding error.
LEAST_NOISE = 1e-13


def fit_ets(
    x: ArrayLike,
    model: str | None = None,
    period: int | None = None,
    *,
    fixed: Mapping[str, float] | None = None,
) -> ETSFit:
    r"""Fit an exponential smoothing model by maximum likelihood, or choose one by AICc.

    With level l, slope b and seasonal effects c of period s, the additive damped model is

    .. math::

        X_t &= l_{t-1} + \phi b_{t-1} + c_{t-s} + Z_t, \\
        l_t &= l_{t-1} + \phi b_{t-1} + \alpha Z_t, \\
        b_t &= \phi b_{t-1} + \beta Z_t, \\
        c_t &= c_{t-s} + \gamma Z_t.

    Parameters
    ----------
    x : array_like
        The series, with NaN for any missing values.
    model : str, optional
        The error ("A" for additive or "M" for multiplicative), the trend ("N" for none, "A", or
        "Ad" for damped) and the season ("N", "A" or "M"). So "ANN" is simple exponential
        smoothing, "AAN" is Holt's method, and "AAA" and "MAM" are those of Holt and Winters. A
        part given as "Z" is chosen by AICc, and by default all three are.
    period : int, optional
        The number of values in a seasonal cycle, at most 60; 1 for none. By default the dates
        imply it, such as 12 for monthly data, and a series without dates has none.
    fixed : dict, optional
        Coefficients of a named model to hold at given values, by their names in
        ``coefficients``, as in ``{"alpha": 0.2, "level0": 10}``. Fix all the seasonal effects or
        none. Fixed coefficients have standard error 0, and AIC does not count them.

    Returns
    -------
    ETSFit
        The estimates, with the states, the forecasts, and the ``candidates`` that were tried.

    See Also
    --------
    fit_theta : Simple exponential smoothing with a drift.
    fit_arima : Every additive model here is an ARIMA model with restricted coefficients.

    Notes
    -----
    The estimates satisfy 0 <= beta <= alpha <= 1, 0 <= gamma <= 1 - alpha and 0.8 <= phi <= 0.98,
    and the model is stable. The initial states are estimated too, and count as parameters. The
    search has several starts, and often finds a higher maximum than R's ``ets``.

    ``loglik`` keeps the constants that R drops: R's is ours plus n (1 + log(2 pi / n)) / 2, and
    R's AIC, AICc and BIC are ours less twice that. It is conditional on the initial states, so it
    cannot be compared with that of :func:`fit_arima`.

    The choice leaves out multiplicative models unless every value is positive, seasonal ones
    unless there are two full cycles, any with too many parameters for AICc, and, as in R, additive
    errors with a multiplicative season. If every value is positive, it also passes over a model
    whose forecasts reach zero within two cycles or ten steps, unless all do, and says so in the
    notes. At a missing value the states move on uncorrected.

    References
    ----------
    Hyndman, R. J., Koehler, A. B., Ord, J. K. and Snyder, R. D. (2008). *Forecasting with
    Exponential Smoothing: The State Space Approach*. Springer.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.fit_ets(ts.datasets.load("nile"), "ANN")
    ETS(A,N,N) fitted to 100 values
              estimate  se
      alpha   0.2457    0.111
      level0  1111      93.9
      sigma2  20803
    Log-likelihood -638.03, AIC 1282.05, AICc 1282.30, BIC 1289.87.
    >>> fit = ts.fit_ets(ts.datasets.load("airline"))
    >>> fit.model, fit.forecast(2).mean.round().tolist()
    ('MAM', [443.0, 436.0])
    >>> ts.fit_ets([4, 8, 6], "ANN", fixed={"alpha": 0.5, "level0": 2}).fitted
    array([2. , 3. , 5.5])
    """
    values = as_array(x, min_length=2, allow_missing=True)
    period = seasonal_period(x, period)
    models = models_named("ZZZ" if model is None else model, period)
    known = as_fixed(fixed, models)
    span = values[first_seen(values) : len(values) - missing_at_end(values)]
    models, notes = usable(models, values, span, known)
    n, unit = int((~np.isnan(span)).sum()), float(np.nanmax(np.abs(span)))
    in_squared_units(np.ones(1), unit)

    found: list[tuple[Estimate, Maximum]] = []
    for _, group in groupby(models, key=lambda model: model.season):
        batch = list(group)
        likelihood = Likelihood(span / unit, batch, by_place(known, batch[0], unit))
        for owner, maximum in enumerate(maximise(likelihood)):
            if maximum.deviance < math.inf:
                found.append((Estimate(likelihood, owner, maximum.point, unit), maximum))
    if not found:
        raise ValueError(
            f"No {models[0].name} model was found that is stable and, if it multiplies, keeps its "
            "forecasts of x positive; fix other values or none, or try an additive model."
        )

    candidates = {}
    for estimate, maximum in found:
        k = len(estimate.free) + 1
        deviance = maximum.deviance + n * (1 + math.log(2 * math.pi / n) + 2 * math.log(unit))
        candidates[estimate.model.name] = (k, -deviance / 2, corrected_aic(-deviance / 2, k, n))
    found.sort(key=lambda pair: candidates[pair[0].model.name][2])
    if found[0][1].deviance < n * math.log(n * LEAST_NOISE**2):
        raise ValueError(
            "x is an exact trend or seasonal pattern, so the fit is perfect and leaves no noise "
            "to model; check that this is the right column."
        )

    estimate, maximum = found[0]
    if np.nanmin(values) > 0 and len(found) > 1:
        estimate, maximum = next(
            (f for f in found if _stays_positive(f[0], values, period)), found[0]
        )
        if falling := [e.model.name for e, _ in takewhile(lambda f: f[0] is not estimate, found)]:
            candidates = {name: row for name, row in candidates.items() if name not in falling}
            notes.append(
                f"Passed over, in spite of a lower AICc, for soon forecasting a positive series "
                f"below zero: {', '.join(falling)}. Name one as the model if that can happen."
            )

    best, parameters = estimate.model, estimate.parameters
    filtered = run_filter(best, parameters, values)
    squares = float(np.nansum(filtered.innovations**2))
    return ETSFit(
        model=best.name,
        period=max(best.period, 1),
        sigma2=squares / (n - len(estimate.free)),
        converged=maximum.converged,
        notes=(*notes, *_cautions(estimate, maximum, values)),
        _estimate=estimate,
        _parameters=parameters,
        _variance=squares / n,
        _data=like(x, values.copy()),
        _filtered=filtered,
        _candidates=candidates,
    )


def _stays_positive(estimate: Estimate, values: FloatArray, period: int) -> bool:
    """Whether the forecasts are positive for two cycles, or for ten steps if that is more."""
    model = estimate.model
    smoother = Smoother(model.season, run_filter(model, estimate.parameters, values).final)
    return all(smoother.observe(math.nan) > 0 for _ in range(max(10, 2 * period)))


def _cautions(estimate: Estimate, maximum: Maximum, values: FloatArray) -> list[str]:
    notes = [GAPS] * has_gaps(values)
    if not maximum.converged:
        notes.append("The search stopped short of a maximum; try a simpler model.")
    at_limit = estimate.at_limit
    if names := [name for name, place in estimate.model.places.items() if place in at_limit]:
        notes.append(f"At a limit, and so without a standard error: {', '.join(names)}.")
    weights = estimate.likelihood.parameters(estimate.point)
    parts = {"level": "alpha", "slope": "beta", "seasonal pattern": "gamma"}
    if rigid := [
        part
        for part, name in parts.items()
        if name in names and not weights[estimate.model.places[name]]
    ]:
        notes.append(f"The intervals assume that no shock ever moves the {' or the '.join(rigid)}.")
    return notes
