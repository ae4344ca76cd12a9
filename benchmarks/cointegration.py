"""The VECM beside statsmodels', and the size of every test for cointegration."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from statsmodels.tsa.vector_ar.vecm import VECM

from benchmarks.harness import Row, compare, measure, scaling
from tscourse._core.input import FloatArray
from tscourse._core.least_squares import LeastSquares
from tscourse.cointegration import engle_granger, fit_vecm, johansen
from tscourse.cointegration.design import CASES, Design
from tscourse.cointegration.reduced_rank import Partialled
from tscourse.cointegration.restrictions import on_adjustment, on_vectors

REPLICATIONS = 6_000


def null_series(
    trend: str, k: int, rank: int, replications: int, n: int = 500
) -> Iterator[FloatArray]:
    """Series with this rank and the case's deterministic terms: walks, and AR(1)s about them."""
    rng, t = np.random.default_rng([n, k, rank, *trend.encode()]), np.arange(n)[:, None]
    common = {"n": 0 * t, "rc": 0 * t, "c": t, "rt": t, "ct": t + t**2 / 100}[trend]
    apart = {"n": 0 * t, "rc": 5 + 0 * t, "c": 5 + 0 * t, "rt": 5 + t / 10, "ct": 5 + t / 10}[trend]
    for _ in range(replications):
        z = rng.standard_normal((n, k))
        walks = z[:, rank:].cumsum(axis=0) + common
        yield np.hstack([walks[:, :1] + apart + lfilter([1], [1, -0.5], z[:, :rank], 0), walks])


def rank_sizes(trend: str, k: int, rank: int, replications: int) -> FloatArray:
    """How often the 5% trace and maximum-eigenvalue tests reject the true rank."""
    design = Design(1, trend, 1)
    points = johansen(next(null_series(trend, k, rank, 1)), 1, trend).critical_values[0.05]
    statistics = []
    for x in null_series(trend, k, rank, replications):  # as johansen does, without its checks
        fit = LeastSquares.fit(design.columns(x))
        gains = Partialled.of(fit, design.short_run(k), k).solve()[0]
        statistics.append((gains[rank:].sum(), gains[rank]))
    return np.mean(np.greater(statistics, points.to_numpy()[rank]), axis=0)


def restriction_sizes(replications: int) -> FloatArray:
    """How often the 5% tests reject the true vector, and a true lack of adjustment."""
    design, names, pvalues = Design(1, "rc", 1), pd.Index(["x1", "x2"]), []
    for x in null_series("rc", 2, 1, replications):
        problem = Partialled.of(LeastSquares.fit(design.columns(x)), design.short_run(2), 2)
        tests = on_vectors(problem, 2, 1, [1, -1]), on_adjustment(problem, names, 1, ("x2",))
        pvalues.append([test.pvalue for test in tests])
    return np.mean(np.less(pvalues, 0.05), axis=0)


def _size(work: str, sizes: FloatArray) -> Row:
    met = bool(np.all((sizes >= 0.04) & (sizes <= 0.06)))
    return Row(
        f"Size, n = 500: {work}", ", ".join(f"{s:.1%}" for s in sizes), "", "", "4% to 6%", met
    )


def _ours(x: FloatArray) -> FloatArray:
    return fit_vecm(x, 2, 1, "rc").forecast(12).interval().lower.to_numpy()


def _statsmodels(x: FloatArray) -> FloatArray:
    return VECM(x, k_ar_diff=2, deterministic="ci").fit().predict(12, alpha=0.05)[1]


def run() -> Iterator[Row]:
    for n in (200, 2_000):
        (x,) = null_series("rc", 4, 1, 1, n)
        np.testing.assert_allclose(_ours(x), _statsmodels(x), atol=1e-6)
        ours, peer = measure(partial(_ours, x)), measure(partial(_statsmodels, x))
        yield compare(f"VECM of 4 series and its forecasts, n = {n:,}", ours, "statsmodels", peer)
    small, large = (measure(partial(_ours, *null_series("rc", 4, 1, 1, n))) for n in (10**4, 10**5))
    yield scaling("VECM, n = 100,000 against 10,000", small, large, 12)

    for trend in CASES:
        for k, rank in ((2, 0), (2, 1), (5, 0)):
            work = f'trace and maximum eigenvalue, "{trend}", {k} series of rank {rank}'
            yield _size(work, rank_sizes(trend, k, rank, REPLICATIONS))
    yield _size('the same, "rc", 12 series of rank 0', rank_sizes("rc", 12, 0, REPLICATIONS))
    for trend, case, k in (("c", "rc", 2), ("ct", "rt", 3)):
        tests = (engle_granger(x, trend) for x in null_series(case, k, 0, REPLICATIONS))
        sizes = np.mean([(test.rejects, test.pvalue < 0.05) for test in tests], axis=0)
        yield _size(f'Engle-Granger by critical value and p-value, "{trend}", {k} series', sizes)
    yield _size("tests of a vector and of adjustment", restriction_sizes(4 * REPLICATIONS))
