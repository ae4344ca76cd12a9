"""Fit a structural model by maximum likelihood."""

import math

import numpy as np
from numpy.typing import ArrayLike

from tscourse._core.dates import like
from tscourse._core.input import FloatArray, as_array, as_count, as_option
from tscourse._core.period import seasonal_period
from tscourse.statespace.structural.form import Form
from tscourse.statespace.structural.likelihood import Likelihood
from tscourse.statespace.structural.result import StructuralFit
from tscourse.statespace.structural.search import maximise
from tscourse.statespace.system import check_size

MAX_PERIOD = 60

_ZERO_MEANS = {
    "noise": "the components pass through every observation",
    "level": "the level has no shocks of its own",
    "slope": "the slope never changes",
    "seasonal": "the seasonal pattern never changes",
}


def fit_structural(x: ArrayLike, slope: bool = False, period: int | None = None) -> StructuralFit:
    r"""Fit a wandering level, with a slope and a season if asked, by exact maximum likelihood.

    .. math::

        X_t &= \mu_t + \gamma_t + \xi_t, \\
        \mu_t &= \mu_{t-1} + \beta_{t-1} + \eta_t, \\
        \beta_t &= \beta_{t-1} + \zeta_t, \\
        \gamma_t + \dots + \gamma_{t-s+1} &= \omega_t

    The four noises are independent and normal, with the variances ``noise``, ``level``, ``slope``
    and ``seasonal``. Every state starts diffuse.

    Parameters
    ----------
    x : array_like
        The series. Any values may be missing (NaN).
    slope : bool
        Whether the level has a slope, which wanders too.
    period : int, optional
        The length s of the seasonal cycle, at most 60. None and 1 both mean no season, so
        ``fit_structural(x)`` is the local level model whatever the dates. With None, a note says
        so if the dates suggest a period.

    Returns
    -------
    StructuralFit
        The variances, the components with their bands, and forecasts.

    See Also
    --------
    StateSpace : Any other linear state-space model.
    fit_ets, stl : Other ways to a level and a season.

    Notes
    -----
    The likelihood is that of the differenced series, as in :func:`fit_arima`, and AIC counts the
    variances. So compare AIC only between models with the same ``slope`` and ``period``, or with
    an ARIMA model of the same differences. statsmodels' ``UnobservedComponents``, with
    ``use_exact_diffuse=True``, reports ``fit.model.filter(x).diffuse_loglik``. R's ``StructTS``
    starts from a large variance, which for a local level adds very nearly
    -log(2 pi 10^4 var(x)) / 2. With a slope or a season it gives its states one common starting
    error, so neither its likelihood nor its estimates are ours.

    The length of the series times (period + slope + 1)^2 may be at most 20 million.

    References
    ----------
    Harvey, A. C. (1989). *Forecasting, Structural Time Series Models and the Kalman Filter*.
    Cambridge University Press.

    Examples
    --------
    >>> import tscourse as ts
    >>> fit = ts.fit_structural(ts.datasets.load("nile"))
    >>> fit.coefficients.round(-1).to_dict()
    {'noise': 15100.0, 'level': 1470.0}
    >>> fit.components.mean["level"].head(1).round(2).tolist()
    [1111.67]
    """
    cycle = 1 if period is None else as_count(period, "period", 1)
    if cycle > MAX_PERIOD:
        raise ValueError(
            f"period must be at most {MAX_PERIOD}, not {cycle}; for a long season use "
            "ts.fourier_terms as regressors in ts.fit_arima."
        )
    form = Form(as_option(slope, "slope", (False, True)), cycle)
    least = max(form.states + len(form.names) + 1, 2 * cycle + form.slope)
    values = as_array(x, min_length=least, allow_missing=True)
    check_size(len(values), form.states, 1)
    likelihood, scale = _standardised(values, form)
    variances, converged = maximise(likelihood)

    notes = [
        f"The {name} variance is estimated at zero, so {_ZERO_MEANS[name]}. A small variance often "
        "gives this estimate; it has no standard error, and the intervals take it as certain."
        for name, variance in zip(form.names, variances, strict=True)
        if variance == 0
    ]
    if not converged:
        notes.append("The search did not converge, so the likelihood may have a higher point.")
    if period is None and 1 < (implied := seasonal_period(x)) <= MAX_PERIOD:
        notes.append(
            f"The model has no season, though the dates suggest period={implied}; pass that, or "
            "period=1 if there is none."
        )
    loglik = -likelihood.deviance(variances) / 2 - likelihood.nobs * math.log(scale)
    return StructuralFit(
        converged,
        tuple(notes),
        _form=form,
        _likelihood=likelihood,
        _estimates=variances,
        _scale=scale,
        _data=like(x, values.copy()),
        _loglik=None if likelihood.gaps.size else loglik,
    )


def _standardised(values: FloatArray, form: Form) -> tuple[Likelihood, float]:
    """The likelihood of the series in convenient units, and the size of one such unit."""
    seen = np.flatnonzero(~np.isnan(values))
    if len(np.unique(seen % form.period)) < form.period:
        raise ValueError(
            "Some season is missing in every cycle, so its effect is unknown; fill one of those "
            "gaps, or leave out period."
        )
    scale = float(values[seen].max()) - float(values[seen].min())
    if not 1e-120 < scale < 1e120:
        raise ValueError(f"x has the range {scale:.1g}, too extreme for variances; rescale it.")
    x = (values[seen[0] : seen[-1] + 1] - values[seen[0]]) / scale
    # Take out any fixed line and season. That leaves the likelihood as it is, and shows at once
    # whether anything else is there.
    t, season = seen - seen[0], seen % form.period
    counts = np.bincount(season)
    rest, time = (v - (np.bincount(season, v) / counts)[season] for v in (x[t], t))
    if form.slope:
        rest = rest - time * ((time * rest).sum() / (time * time).sum())
    if np.abs(rest).max() * scale < 1e-13 * np.abs(values[seen]).max():
        raise ValueError(
            "x is exactly a fixed level, line or seasonal pattern, so it has no noise whose "
            "variance could be estimated; check that it is the right column."
        )
    x[t] = rest / (size := float(np.abs(rest).max()))
    return Likelihood(x, form), scale * size
