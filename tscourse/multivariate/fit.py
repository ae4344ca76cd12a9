"""Fit a vector autoregression, of a given order or a chosen one."""

from tscourse._core.frames import FrameLike, as_frame
from tscourse._core.input import as_count, as_option
from tscourse.multivariate._checks import MAX_STATE, check_size
from tscourse.multivariate.estimation import TRENDS, System
from tscourse.multivariate.result import VARFit

MAX_WORK = 2 * 10**10


def fit_var(
    frame: FrameLike,
    p: int | None = None,
    *,
    trend: str = "c",
    max_p: int | None = None,
    criterion: str = "aic",
) -> VARFit:
    r"""Regress each of several series on the last p values of them all.

    Parameters
    ----------
    frame : DataFrame, dict or array_like
        From 2 to 50 series, with a row for each time and no gaps.
    p : int, optional
        The order. The number of series times p is at most 600. By default it is chosen.
    trend : {"c", "ct", "n"}
        Whether each equation has an intercept, an intercept and a multiple of t = 1..n, or neither.
    max_p : int, optional
        The highest order to try when p is not given. The default is :math:`12 (n/100)^{1/4}`, or
        less if that would leave under three rows for each coefficient of an equation.
    criterion : {"aic", "hq", "bic"}
        What the chosen order minimises: Akaike's, Hannan and Quinn's or the Bayesian criterion.

    Returns
    -------
    VARFit
        The estimates, with forecasts, tests and impulse responses.

    See Also
    --------
    VAR : The model, with coefficients of your own.
    fit_ar : One series.

    Notes
    -----
    Least squares maximises the Gaussian likelihood given the first p rows. To choose p, every order
    is scored on the rows after the first ``max_p``; the winner is then refitted to all the data.
    The number of rows times the square of K (p + 1) is at most 2e10.

    References
    ----------
    Lütkepohl, H. (2005). *New Introduction to Multiple Time Series Analysis*. Springer.

    Examples
    --------
    >>> import numpy as np, tscourse as ts
    >>> growth = np.log(ts.datasets.load_table("us-accounts")).diff().dropna()
    >>> fit = ts.fit_var(growth, 2)
    >>> round(fit.loglik, 3)
    1962.571
    >>> ts.fit_var(growth, max_p=8, criterion="bic").p
    1
    """
    trend = as_option(trend, "trend", list(TRENDS))
    criterion = as_option(criterion, "criterion", ("aic", "hq", "bic"))
    if p is not None and (max_p is not None or criterion != "aic"):
        raise ValueError("max_p and criterion are for choosing the order; leave out them or p.")
    data = as_frame(frame)
    (n, k), d = data.values.shape, len(TRENDS[trend])
    if p is not None:
        top = as_count(p, "p")
    elif max_p is not None:
        top = as_count(max_p, "max_p")
    else:
        roomy = (n - 3 * d) // (3 * k + 1)
        affordable = int((MAX_WORK / n) ** 0.5) // k - 1
        top = max(1, min(int(12 * (n / 100) ** 0.25), roomy, affordable, MAX_STATE // k))
    check_size(k, top)
    # Sigma is singular unless K rows are left once each coefficient has taken one.
    if n < (needed := (k + 1) * top + d + k):
        most = (n - d - k) // (k + 1)
        lower = f"set {'max_p' if p is None else 'p'} to at most {most}, or " * (most >= 0)
        raise ValueError(
            f"frame is too short: it has {n} rows, and {top} lag(s) of {k} series need at least "
            f"{needed}; {lower}use fewer series or more rows."
        )
    if n * (k * (top + 1)) ** 2 > MAX_WORK:
        raise ValueError(
            f"{top} lags of {k} series are too much work with {n:,} rows; use fewer of one of them."
        )
    system = System.of(data, top, trend)
    if p is not None:
        return VARFit._of(data, system, trend)
    selection, notes = system.criteria(), []
    best = int(selection[criterion].to_numpy().argmin())
    if best == top:
        notes.append(f"The order chosen is the highest that was tried; try a max_p above {top}.")
    return VARFit._of(data, System.of(data, best, trend), trend, selection, notes)
