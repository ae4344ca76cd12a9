"""The Diebold-Mariano test of equal accuracy, in two forms for small samples."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr

from tscourse._core.dates import index_of
from tscourse._core.input import FloatArray, as_count, as_number, as_option
from tscourse.evaluation.alignment import aligned, as_column
from tscourse.results.hypothesis import HypothesisTest

METHODS = {"fixed-smoothing": "fixed smoothing", "harvey": "Harvey's correction"}


def diebold_mariano(
    errors: ArrayLike,
    rival_errors: ArrayLike,
    horizon: int = 1,
    *,
    power: float = 2,
    method: str = "fixed-smoothing",
) -> HypothesisTest:
    """Test whether two forecasting methods have the same expected loss.

    Parameters
    ----------
    errors, rival_errors : array_like
        The two methods' errors at one horizon, from consecutive origins, such as
        ``rolling_origin(...).errors["model"][horizon]``. Series are matched by label. An origin
        that either lacks is left out.
    horizon : int
        How many steps ahead the forecasts were, so that errors closer than this overlap. With
        origins k steps apart, give the horizon over k, rounded up.
    power : float
        The loss is the absolute error to this power. For any other loss that is never negative,
        pass the losses themselves with ``power=1``.
    method : {"fixed-smoothing", "harvey"}
        How to estimate the long-run variance of the N loss differences. The first averages their
        periodogram at the m = min(N^(1/3), N / (4 horizon)) lowest frequencies, rounded down, and
        uses Student's t on 2m degrees of freedom. The second, that of R's ``dm.test``, adds their
        autocovariances below lag ``horizon``, and uses N - 1. It has more power, but rejects too
        often when the origins are few for the horizon, or the losses correlated beyond it.

    Returns
    -------
    HypothesisTest
        With a two-sided p-value. A positive statistic favours the first method; R's has the
        opposite sign.

    See Also
    --------
    rolling_origin : Makes the errors.

    Notes
    -----
    With equally good methods whose errors overlap, 12 steps ahead from 120 origins, a 5% test
    rejects 4% of the time by default and 9% with ``method="harvey"``.

    The loss differences must be stationary. The test compares methods, estimation included. It
    does not test whether the smaller of two nested models is true.

    References
    ----------
    Harvey, D., Leybourne, S. and Newbold, P. (1997). Testing the equality of prediction mean
    squared errors. *International Journal of Forecasting* 13, 281-291.

    Coroneo, L. and Iacone, F. (2020). Comparing predictive accuracy in small samples using
    fixed-smoothing asymptotics. *Journal of Applied Econometrics* 35, 391-409.

    Examples
    --------
    >>> import tscourse as ts
    >>> def ar2(past, steps):
    ...     return ts.fit_ar(past, 2).forecast(steps)
    >>> errors = ts.rolling_origin(ts.datasets.load("lake-huron"), ar2).errors
    >>> test = ts.diebold_mariano(errors["model"][1], errors["naive"][1])
    >>> round(test.statistic, 2), test.df, round(test.pvalue, 2)
    (1.69, 6, 0.14)
    """
    horizon, power = as_count(horizon, "horizon", 1), as_number(power, "power", positive=True)
    method = as_option(method, "method", list(METHODS))
    first = as_column(errors, "errors")
    sizes = np.abs([first, aligned(rival_errors, "rival_errors", index_of(errors), len(first))])
    sizes = sizes[:, ~np.isnan(sizes).any(axis=0)]
    n, needed = sizes.shape[1], 4 * horizon if method == "fixed-smoothing" else horizon + 1
    if n < needed:
        raise ValueError(
            f"There are {n} pair(s) of errors, and at horizon {horizon} the test needs at least "
            f"{needed}; use more origins, or a shorter horizon."
        )
    losses = (sizes / (sizes.max() or 1.0)) ** power
    differences = losses[1] - losses[0]
    if np.ptp(differences) <= 1e-9:
        raise ValueError(
            "The two losses are equal, or differ by a constant, so there is no chance variation "
            "to test; check that the errors come from two different methods."
        )
    estimator = _fixed_smoothing if method == "fixed-smoothing" else _harvey
    variance, df = estimator(differences - differences.mean(), horizon)
    if variance <= 1e-12 * differences.var():
        other = next(name for name in METHODS if name != method)
        raise ValueError(
            "The estimated long-run variance of the loss differences is not positive; use more "
            f'origins, or try method="{other}".'
        )
    statistic = float(differences.mean() / np.sqrt(variance / n))
    notes = [f"In this sample the {'first' if statistic > 0 else 'rival'} method's loss is lower."]
    if n < len(first):
        notes.append(f"{len(first) - n} origin(s) without both errors were left out.")
    return HypothesisTest(
        f"Diebold-Mariano test, with {METHODS[method]}",
        "the two methods have the same expected loss",
        "one of them is more accurate",
        statistic,
        float(2 * stdtr(df, -abs(statistic))),
        df,
        notes=tuple(notes if statistic else notes[1:]),
    )


def _fixed_smoothing(centred: FloatArray, horizon: int) -> tuple[float, int]:
    """The mean of the lowest periodogram ordinates, and its degrees of freedom."""
    n = len(centred)
    m = min(int(np.cbrt(n + 0.5)), n // (4 * horizon))
    return float(np.mean(np.abs(np.fft.rfft(centred)[1 : m + 1]) ** 2) / n), 2 * m


def _harvey(centred: FloatArray, horizon: int) -> tuple[float, int]:
    """The sum of the autocovariances below lag ``horizon``, freed of its bias for white noise."""
    n = len(centred)
    gamma = [centred[lag:] @ centred[: n - lag] / n for lag in range(horizon)]
    shortfall = (n - horizon) * (n - horizon + 1) / n**2
    return float((2 * sum(gamma) - gamma[0]) / shortfall), n - 1
