"""The Theta method: simple exponential smoothing, with half the slope of the fitted line."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar
from scipy.signal import lfilter
from scipy.special import ndtri

from tscourse._core.dates import like
from tscourse._core.input import FloatArray, as_array
from tscourse._core.period import seasonal_period
from tscourse.autocorrelation._sums import in_squared_units
from tscourse.autocorrelation.sample import acf
from tscourse.smoothing.theta_result import ThetaFit
from tscourse.trend.decomposition import decompose

_GRID = np.array([0, 0.03, 0.08, 0.15, 0.3, 0.5, 0.75, 1])


def fit_theta(x: ArrayLike, period: int | None = None) -> ThetaFit:
    """Fit the classical Theta method, which won the M3 forecasting competition.

    A series that tests as seasonal is adjusted by a classical decomposition. The forecasts are
    then those of simple exponential smoothing, plus a drift of half the slope of the
    least-squares line, with the season put back.

    Parameters
    ----------
    x : array_like
        At least four values, with no gaps.
    period : int, optional
        The number of values in a seasonal cycle; 1 for none. By default the dates imply it, such
        as 12 for monthly data, and a series without dates has none.

    Returns
    -------
    ThetaFit
        The estimates, with their residuals and forecasts.

    See Also
    --------
    fit_ets : Estimates the trend, and lets it and the season change.

    Notes
    -----
    The series is seasonal if it has more than two cycles, and its autocorrelation at the seasonal
    lag is outside Bartlett's 90% band. The season multiplies if every value is positive, and
    otherwise it adds.

    On positive data the forecasts are those of ``thetaf`` in R's forecast package, unless that
    stops at a local minimum of the squared errors. Here the intervals are scaled by the season
    too, and ``fitted`` includes the drift. The intervals leave out the uncertainty of the drift
    and the pattern.

    References
    ----------
    Assimakopoulos, V. and Nikolopoulos, K. (2000). The theta model: a decomposition approach to
    forecasting. *International Journal of Forecasting* 16, 521-530.

    Hyndman, R. J. and Billah, B. (2003). Unmasking the Theta method. *International Journal of
    Forecasting* 19, 287-290.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.fit_theta(ts.datasets.load("airline")).forecast(3).mean.round().tolist()
    [440.0, 428.0, 490.0]
    """
    values, period = as_array(x, min_length=4), seasonal_period(x, period)
    n, size, notes = len(values), float(np.abs(values).max()), []
    kind, pattern, adjusted = "multiplicative", np.ones(1), values
    if period > 1 and n <= 2 * period:
        notes.append(f"No season was looked for, since that needs over {2 * period} values.")
    elif period > 1 and _is_seasonal(values, period):
        kind = kind if values.min() > 0 else "additive"
        parts = decompose(values, period, kind)
        pattern, adjusted = parts.pattern, parts.adjusted
    centre, spread = adjusted.mean(), float(np.ptp(adjusted))
    if spread <= 1e-14 * size:
        raise ValueError(
            "x is a constant or an exact seasonal pattern, so the fit is perfect and leaves no "
            "noise to model; check that this is the right column."
        )

    y = (adjusted - centre) / spread
    alpha = _best_alpha(y)
    squares, level, information = _simple_smoothing(alpha, y)
    sigma2 = float(in_squared_units(np.array(squares / (n - 2)), spread))
    time = np.arange(n) - (n - 1) / 2
    weights = time / (time @ time) / 2  # of each value in the drift
    estimates = np.array([alpha, centre + spread * level, spread * (weights @ y)])

    # A shock adds 1 to its own value, and alpha to every later one.
    effects = weights - alpha * np.cumsum(weights)
    se = np.sqrt([alpha * (2 - alpha) / n, sigma2 / information, sigma2 * (effects @ effects)])
    if alpha in (0, 1):
        se[0] = np.nan
        notes.append("At a limit, and so without a standard error: alpha.")
    data = like(x, values.copy())
    return ThetaFit(
        len(pattern), kind, pattern, sigma2, tuple(notes), _estimates=estimates, _se=se, _data=data
    )


def _is_seasonal(values: FloatArray, period: int) -> bool:
    rho = acf(values, period)
    return bool(abs(rho[-1]) > ndtri(0.95) * np.sqrt((1 + 2 * rho[1:-1] @ rho[1:-1]) / len(values)))


def _simple_smoothing(alpha: float, y: FloatArray) -> tuple[float, float, float]:
    """The least sum of squared errors, the initial level that gives it, and that level's weight.

    The errors are linear in the initial level, whose effect decays by 1 - alpha at each step.
    """
    errors, decay = lfilter([1, -1], [1, alpha - 1], y), (1 - alpha) ** np.arange(len(y))
    weight = decay @ decay
    level = (errors @ decay) / weight
    errors -= level * decay
    return float(errors @ errors), float(level), float(weight)


def _best_alpha(y: FloatArray) -> float:
    """The best of a grid's local minima, each refined between its neighbours."""

    def squares(alpha: float) -> float:
        return _simple_smoothing(alpha, y)[0]

    found = [(squares(alpha), alpha) for alpha in _GRID.tolist()]
    for i, (value, alpha) in enumerate(found.copy()):
        near = found[max(i - 1, 0) : min(i + 2, len(_GRID))]
        rises_from_limit = alpha in (0, 1) and squares(abs(alpha - 1e-6)) >= value
        if value <= min(near)[0] and not rises_from_limit:
            bounds = near[0][1], near[-1][1]
            best = minimize_scalar(squares, bounds=bounds, method="bounded")
            found.append((best.fun, best.x))
    return float(min(found)[1])
