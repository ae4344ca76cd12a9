"""Vector autoregression beside statsmodels, its growth with the data, and the size of its tests."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from statsmodels.tsa.api import VAR as PeerVAR

import tscourse as ts
from benchmarks.harness import Row, compare, measure, scaling
from tscourse._core.input import FloatArray

ONE_WAY = ts.VAR([[0.5, 0], [0.4, 0.3]], [[1, 0.5], [0.5, 1]])
NULLS, N = 5000, 500


def bands(x: FloatArray) -> ts.ImpulseResponse:
    return ts.fit_var(x, 2).impulse_response(10, replicates=1000, rng=1)


def speed() -> Iterator[Row]:
    growth = np.log(ts.datasets.load_table("us-accounts").to_numpy())
    growth = np.diff(growth, axis=0)
    ours, peer = ts.fit_var(growth, 2), PeerVAR(growth).fit(2)
    np.testing.assert_allclose(ours.loglik, peer.llf)
    np.testing.assert_allclose(ours.impulse_response(10).values, peer.orth_ma_rep(10))
    yield compare(
        "VAR(2), 3 series, n = 202",
        measure(partial(ts.fit_var, growth, 2)),
        "statsmodels",
        measure(lambda: PeerVAR(growth).fit(2)),
    )
    yield compare(
        "choice among 13 orders",
        measure(partial(ts.fit_var, growth, max_p=12)),
        "statsmodels",
        measure(lambda: PeerVAR(growth).fit(12, ic="aic")),
    )
    # Its replicates draw Gaussian noise, where ours draw residuals.
    theirs = measure(partial(peer.irf_errband_mc, orth=True, repl=1000, steps=10))
    work = "1,000 bootstrap impulse responses"
    yield compare(work, measure(partial(bands, growth)), "statsmodels", theirs, 10)

    x = ONE_WAY.simulate(200_000, 0)
    for name, function, n in (
        ("VAR(4)", lambda x: ts.fit_var(x, 4), 200_000),
        ("bootstrap bands", bands, 5000),
        ("prewhitened CCF", lambda x: ts.ccf(x[:, 0], x[:, 1], 40, prewhiten="x"), 200_000),
        ("cross-spectrum", lambda x: ts.cross_spectrum(x[:, 0], x[:, 1], 20), 200_000),
    ):
        small, large = (measure(partial(function, x[:rows]), 3) for rows in (n // 10, n))
        yield scaling(f"{name}, n = {n:,} against {n // 10:,}", small, large, 12)


def sizes() -> Iterator[Row]:
    rng, rejected = np.random.default_rng(2), []
    for _ in range(NULLS // 500):
        related = ONE_WAY.simulate(N, rng, paths=500)
        apart = ts.VAR(np.diag([0.8, 0.7])).simulate(N, rng, paths=500)
        for x, (u, v) in zip(related, apart.swapaxes(1, 2), strict=True):
            fit, estimate = ts.fit_var(x, 2), ts.cross_spectrum(u, v, 7)
            tests = {
                "Granger test": fit.granger("x2"),
                "robust Granger test": fit.granger("x2", robust=True),
                "portmanteau test": fit.portmanteau(12),
            }
            found = {name: float(test.pvalue < 0.05) for name, test in tests.items()}
            for name, how in (("CCF band", None), ("prewhitened CCF band", "x")):
                r, half = (f(u, v, 10, prewhiten=how) for f in (ts.ccf, ts.ccf_band))
                found[name] = float(np.mean(np.abs(r.to_numpy()) > half.to_numpy()))
            above = estimate.coherence[8:-8] > estimate.threshold()
            found["coherence threshold"] = float(above.mean())
            rejected.append(list(found.values()))
    for name, rate in zip(found, np.mean(rejected, axis=0), strict=True):
        work = f"{name} at 5%, {NULLS:,} nulls of n = {N}"
        yield Row(work, f"{rate:.1%} rejected", "", "", "4% to 6%", bool(0.04 <= rate <= 0.06))


def run() -> Iterator[Row]:
    yield from speed()
    yield from sizes()
