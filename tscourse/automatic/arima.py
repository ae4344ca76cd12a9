"""Choose an ARIMA model by the rules of Hyndman and Khandakar."""

from dataclasses import dataclass, field, fields, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.input import FloatArray, as_array, as_count, as_option
from tscourse._core.period import seasonal_period
from tscourse._core.regressors import RegressorsLike
from tscourse.arima.fit import Fitter
from tscourse.arima.result import ARIMAFit
from tscourse.arima.specification import MAX_LAG, specify
from tscourse.arima.transforms import Orders
from tscourse.automatic.candidates import Candidates
from tscourse.automatic.differences import ROUNDING, ordinary_differences, seasonal_differences
from tscourse.automatic.search import full_search, stepwise_search

MAX_ORDER = 5
# Limits on the length, and on the length times (longest lag + 1) squared.
MAX_LENGTH, MAX_WORK = 200_000, 10**8


@dataclass(frozen=True, eq=False, repr=False)
class ChosenARIMAFit(ARIMAFit):
    """A fit, with the table of the models from which it was chosen."""

    candidates: pd.DataFrame = field(kw_only=True)


def auto_arima(
    x: ArrayLike,
    period: int | None = None,
    *,
    regressors: RegressorsLike | None = None,
    d: int | None = None,
    seasonal_d: int | None = None,
    stepwise: bool = True,
) -> ChosenARIMAFit:
    """Choose the differences, the orders and the drift of an ARIMA model by rule, and fit it.

    It takes a seasonal difference if STL finds a seasonal strength above 0.64. It then differences,
    twice at most, until the KPSS test no longer rejects stationarity at 5%. Last, it looks for the
    orders with the lowest AICc, with and without a drift if there is exactly one difference.

    Parameters
    ----------
    x : array_like
        At least four values, with NaN for any that are missing.
    period : int, optional
        The number of values in a seasonal cycle, or 1 for none; by default, what the dates imply.
    regressors : DataFrame, Series, dict or array_like, optional
        As in :func:`fit_arima`. The differences are then chosen from least-squares residuals.
    d : int, optional
        The number of ordinary differences, if you would rather say.
    seasonal_d : int, optional
        The number of seasonal differences, likewise.
    stepwise : bool
        Whether to walk from model to neighbouring model while the AICc falls, or to try every
        model with p + q + P + Q up to 5.

    Returns
    -------
    ARIMAFit
        The chosen fit. Its ``candidates`` is a DataFrame of the models in the order in which they
        were tried, with the AICc of each and any reason for which it was ``passed_over``.

    See Also
    --------
    fit_arima : Fits one model, with a more thorough search of its likelihood.
    select_order : Compares orders more thoroughly, for differences that you choose.

    Notes
    -----
    A model is passed over if an AR or MA root has a modulus below 1.01. The orders go up to 5 and
    the seasonal orders up to 2, or less in a short series. The length is at most 200,000, and at
    most 1e8 / (longest lag + 1)²: about 34,000 at period 24, and 3,300 at period 168.

    These are the rules of R's ``auto.arima``, which makes the same choice for about five series in
    six. The two may reach different peaks of a likelihood, and they differ in these ways:

    - Every candidate is scored by its exact likelihood; R approximates that of a long series.
    - If the best start is the model with no terms at all, the walk goes on with no drift; R's
      goes on with one.
    - An undifferenced series always has a mean, so the choice does not depend on where zero is.
    - At periods over 12 a seasonal root is judged as at 12, and past 24 P and Q stop at 1.

    The intervals take the chosen model as known, and on real series they tend to be too narrow.

    References
    ----------
    Hyndman, R. J. and Khandakar, Y. (2008). Automatic time series forecasting: the forecast package
    for R. *Journal of Statistical Software* 27(3), 1-22.

    Examples
    --------
    >>> import tscourse as ts
    >>> users = ts.datasets.load("internet")
    >>> fit = ts.auto_arima(users)
    >>> fit.order, round(fit.aicc, 2), len(fit.candidates)
    ((1, 1, 1), 514.55, 18)
    >>> ts.auto_arima(users, stepwise=False).order
    (3, 1, 0)
    """
    values = as_array(x, min_length=4, allow_missing=True)
    n, period = int((~np.isnan(values)).sum()), seasonal_period(x, period)
    search = stepwise_search if as_option(stepwise, "stepwise", (True, False)) else full_search
    most = _largest_orders(len(values), as_count(period, "period", 1, MAX_LAG))
    candidates = _differenced(x, values, period, regressors, d, seasonal_d)

    drift, fit = candidates.allows_drift(), None
    while fit is None:  # at the latest, the model with no AR or MA terms has no fault
        fit = candidates.fit(search(candidates.score, most, drift))
    if period > 1 and n <= 2 * period and not fit.seasonal:
        note = f"With no more than two cycles of {period} values, no season was looked for."
        fit = replace(fit, notes=(*fit.notes, note))
    estimates = {f.name: getattr(fit, f.name) for f in fields(fit)}
    return ChosenARIMAFit(**estimates, candidates=candidates.table())


def _largest_orders(n: int, period: int) -> Orders:
    """No lag passes a third of the series, and no ordinary lag reaches a seasonal one."""
    seasonal = 0 if period == 1 else min(2 if period <= 24 else 1, n // (3 * period))
    ordinary = min(MAX_ORDER, n // 3, period - 1 if seasonal else MAX_ORDER)
    longest = min(MAX_LENGTH, MAX_WORK // (ordinary + seasonal * period + 1) ** 2)
    if n > longest:
        terms = ", or pass period=1 with regressors from ts.fourier_terms" * (period > 1)
        raise ValueError(
            f"x has {n:,} values, and a search with period {period} takes at most {longest:,}; "
            f"keep the latest ones{terms}."
        )
    return Orders(ordinary, ordinary, seasonal, seasonal)


def _differenced(
    x: ArrayLike,
    values: FloatArray,
    period: int,
    regressors: RegressorsLike | None,
    d: int | None,
    seasonal_d: int | None,
) -> Candidates:
    """Choose the differences that were not given, and set up the search for the rest."""
    white = specify((0, 0, 0), search="quick")
    if regressors is not None:
        residuals = Fitter(x, white, 1, regressors=regressors).fit(white.orders).residuals
        values = np.asarray(residuals)
    values = (values - np.nanmean(values)) / (np.nanmax(values) - np.nanmin(values))

    if seasonal_d is None:
        seasonal_options = range(seasonal_differences(values, period), -1, -1)
    else:
        given = as_count(seasonal_d, f"With period {period}, seasonal_d", 0, 2 * (period > 1))
        seasonal_options = range(given, given + 1)
    # Take fewer differences if these would wipe out a regressor, or leave too few values.
    for big_d in seasonal_options:
        w = values
        for _ in range(big_d):
            w = w[period:] - w[:-period]
        options = range(ordinary_differences(w), -1, -1) if d is None else [as_count(d, "d", 0, 3)]
        for small_d in options:
            _refuse_exact(np.diff(w, small_d))
            plain = replace(white, d=small_d, seasonal_d=big_d, period=period)
            try:
                return Candidates(x, plain, regressors)
            except ValueError as error:
                refusal = error
    raise refusal


def _refuse_exact(w: FloatArray) -> None:
    w = w[~np.isnan(w)]
    if len(w) > 2 and np.ptp(w) <= ROUNDING:
        raise ValueError(
            "x is an exact trend or seasonal pattern, which leaves no noise to model; check that "
            "this is the right column, or continue the pattern with ts.detrend."
        )
