"""Test whether a regression's coefficients change, at a known date or at an unknown one."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy.special import fdtrc

from tscourse._core.collinearity import refuse_perfect
from tscourse._core.dates import date_text
from tscourse._core.input import FloatArray, Seed, as_count, as_number, as_option, as_rng
from tscourse._core.least_squares import LeastSquares
from tscourse._core.locate import When, locate
from tscourse._core.regressors import RegressorsLike, listed
from tscourse.arma.model import ARMA
from tscourse.autoregression import fit_ar
from tscourse.regression.design import Design
from tscourse.regression.scan import Indices, Scan, broken_residuals
from tscourse.regression.timeline import timeline
from tscourse.results.hypothesis import HypothesisTest

MAX_ORDER = 30
MAX_SIZE, MAX_WORK, BATCH = 20_000_000, 20_000_000_000, 1_000_000
UNCORRELATED = (
    "With ar=0 the errors are taken to be uncorrelated. If they are positively autocorrelated, "
    "this test finds breaks that are not there."
)
PERSISTENT = (
    "Without a break the errors are close to a unit root, which is hard to tell from a break; the "
    "p-value may be too small."
)


@dataclass(frozen=True, eq=False, repr=False)
class BreakTest(HypothesisTest):
    """The outcome of :func:`break_test`, with the members of a :class:`HypothesisTest`.

    Attributes
    ----------
    at : date or int
        The first time after the break: the one given, or the one that fits best.
    scan : Series
        The statistic for uncorrelated errors at each date that was tried.
    ar : int
        The order of the autoregression that was fitted to the errors.
    simulations : int
        How many simulated series the p-value rests on; 0 if it is exact.

    Examples
    --------
    >>> import tscourse as ts
    >>> test = ts.break_test(ts.datasets.load("nile"))
    >>> test.at.year, round(float(test.scan.max()), 2)
    (1899, 75.93)
    """

    at: Any = field(kw_only=True)
    scan: pd.Series = field(kw_only=True)
    ar: int = field(kw_only=True)
    simulations: int = field(kw_only=True)

    def _details(self) -> list[tuple[str, str]]:
        errors = f"AR({self.ar})" if self.ar else "uncorrelated"
        return [("first time after the break", date_text(self.at)), ("errors", errors)]

    def _pvalue_text(self) -> str:
        if not self.simulations:
            return super()._pvalue_text()
        bound = "at most " * (self.pvalue * (self.simulations + 1) < 1.5)
        return f"{bound}{self.pvalue:.3g}, from {self.simulations} simulations"


def break_test(
    x: ArrayLike,
    regressors: RegressorsLike | None = None,
    *,
    at: When | None = None,
    changing: str | Sequence[str] | None = None,
    ar: int | None = None,
    trim: float = 0.15,
    simulations: int = 999,
    rng: Seed = 0,
) -> BreakTest:
    """Test for one change in the mean of a series, or in the coefficients of a regression.

    Parameters
    ----------
    x : array_like
        A series without gaps.
    regressors : DataFrame, Series, dict or array_like, optional
        As in :func:`fit_arima`. There is always an intercept, called ``mean``.
    at : date or int, optional
        The first time after the break, as for :func:`step_term`, if it was known before the data
        were seen (Chow's test). By default every date is tried (the sup-F test).
    changing : str or list of str, optional
        The coefficients that may change; all of them by default.
    ar : int, optional
        The order of an autoregression for the errors. By default AIC chooses one, of at least 1,
        for the residuals without a break. 0 gives the classical tests, for uncorrelated errors.
    trim : float
        The share of the series at each end in which no break is sought.
    simulations : int
        How many series to simulate for the p-value.
    rng : Generator or int, optional
        The source of randomness. The default seed gives the same p-value every time.

    Returns
    -------
    BreakTest
        The statistic, its p-value, and the date of the break.

    See Also
    --------
    step_term : Estimates the size of a break, in a fit.

    Notes
    -----
    The date is the one with the least residual sum of squares. An autoregression is fitted to the
    residuals there, and the statistic is the F ratio of the regression filtered by it. For an
    unknown date it is multiplied by the number of changing coefficients, as is usual. With ``ar=0``
    the statistics are those of R's ``strucchange``.

    The p-value comes from repeating all this on Gaussian series from the model without a break,
    with the same regressors, so it allows for the search and for trends. With ``ar=0`` and a known
    date it comes from the F law. The test assumes errors of constant variance. It rejects too often
    if a short autoregression misses their persistence: at the 5% level, about 13% of the time for
    100 values of an ARMA(1,1) process with phi = 0.9 and theta = -0.5.

    References
    ----------
    Andrews, D. W. K. (1993). Tests for parameter instability and structural change with unknown
    change point. *Econometrica* 61, 821-856.

    Examples
    --------
    >>> import tscourse as ts
    >>> nile = ts.datasets.load("nile")
    >>> ts.break_test(nile).pvalue, ts.break_test(nile["1899":]).pvalue > 0.5
    (0.001, True)
    >>> round(ts.break_test(nile, at="1899", ar=0).statistic, 2)
    75.93
    """
    design, times = Design.of(x, regressors, mean=True, gaps=False), timeline(x, 0)
    names = design.names if changing is None else np.array(changing, dtype=object).ravel()
    names = list(dict.fromkeys(as_option(name, "changing", design.names) for name in names))
    (n, k), m = design.columns.shape, as_count(len(names), "The number of changing coefficients", 1)
    as_count(n * k * m, "The length times the coefficients times those that change", 1, MAX_SIZE)
    # A slope that changes alone turns the line about the regressor's own zero, not about its mean.
    columns = design.columns + ("mean" not in names) * design.centre / design.scale
    changes = columns[:, [design.names.index(name) for name in names]]
    scan = Scan(design.columns, changes, _dates(times, at, trim, k, m))
    if len(scan.undetermined):
        raise ValueError(
            f"The coefficients of {listed(names)} cannot all be estimated on both sides of "
            f"{date_text(times[scan.undetermined[0]])}; name fewer, as in changing='mean'."
        )
    e = scan.residuals(design.y[None])
    gains, broken = scan.gains(e)[0], broken_residuals(scan.table(e))[0]
    refuse_perfect(float(broken.std()), 100.0)
    p = _order(e[0], ar, most=min(MAX_ORDER, scan.dates[0] - m, (n - k - m) // 4))
    statistic, df = float(scan.wald(e, p)[0]), n - k - m

    notes = [] if p else [UNCORRELATED]
    if at is not None and not p:
        simulations, pvalue = 0, float(fdtrc(m, df, statistic / m))
    else:
        model = ARMA(fit_ar(e[0], p, method="burg").phi) if p else ARMA()
        simulations = as_count(simulations, "simulations", 19)
        most = max(MAX_WORK // (n * (k + m + p) ** 2), 99)
        as_count(simulations, "For a regression of this size, simulations", maximum=most)
        pvalue = float(
            (1 + (_simulate(scan, model, simulations, rng) >= statistic).sum()) / (simulations + 1)
        )
        notes += [PERSISTENT] * bool(model.phi.sum() > max(1 - 10 / n, 0.5))
    divisor = 1 if at is None else m
    classical = df * gains / (broken @ broken + gains.max() - gains) / divisor
    return BreakTest(
        name="Sup-F test for a break" if at is None else "Chow test for a break",
        null="the coefficients are constant" if k > 1 else "the mean is constant",
        alternative=f"a change in {listed(names)} at {'some' if at is None else 'the given'} date",
        statistic=statistic / divisor,
        pvalue=pvalue,
        notes=tuple(notes),
        at=times[scan.dates[gains.argmax()]],
        scan=pd.Series(classical, times[scan.dates], name="F"),
        ar=p,
        simulations=simulations,
    )


def _dates(times: pd.Index, at: When | None, trim: float, k: int, m: int) -> Indices:
    """The candidates for the first position after the break."""
    n, trim = len(times), as_number(trim, "trim")
    if not 0 < trim < 0.5:
        raise ValueError(f"trim must lie between 0 and 0.5, not {trim:g}.")
    if n < k + m + 4 or n < 2 * m + 2:
        raise ValueError(
            f"{n} values are too few to test {m} coefficient(s); use more, or test fewer."
        )
    if at is None:
        edge = max(int(trim * n), m + 1)
        return np.arange(edge, n - edge + 1)
    if not m < (position := locate(times, at, "at").start) < n - m:
        raise ValueError(
            f"A break at {at} leaves {position} value(s) before it and {n - position} after; "
            f"choose a date with at least {m + 1} on each side."
        )
    return np.array([position])


def _order(residuals: FloatArray, ar: int | None, most: int) -> int:
    """The order that was given, or that with the least AIC from 1 up."""
    if ar is not None:
        return as_count(ar, "With so many values before the break, ar", 0, most)
    most = min(most, int(10 * np.log10(len(residuals))))
    lagged = sliding_window_view(residuals, most + 1).T
    rss, n = LeastSquares.fit([*lagged[-2::-1], lagged[-1]]).nested_rss, lagged.shape[1]
    refuse_perfect(float(np.sqrt(rss[-1])), 1e4 * float(np.linalg.norm(residuals)))
    return 1 + int((n * np.log(rss) + 2 * np.arange(most + 1))[1:].argmin())


def _simulate(scan: Scan, model: ARMA, count: int, rng: Seed) -> FloatArray:
    """The statistic for series without a break. It depends on no coefficient and on no variance."""
    source, p = as_rng(rng), len(model.phi)
    size = max(BATCH // (scan.n * (scan.k + scan.m + p)), 1)
    batches = (
        model.simulate(scan.n, paths=min(size, count - i), rng=source)
        for i in range(0, count, size)
    )
    return np.concatenate([scan.wald(scan.residuals(batch), p) for batch in batches])
