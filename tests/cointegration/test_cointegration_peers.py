"""The tests and the VECM against urca, statsmodels and published tables."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa import adfvalues, coint_tables
from statsmodels.tsa.stattools import coint
from statsmodels.tsa.vector_ar.vecm import VECM, coint_johansen

import tscourse as ts
from tscourse.cointegration.null_laws import rank_tail, residual_tail

URCA = json.loads((Path(__file__).parents[1] / "reference/cointegration.json").read_text("utf-8"))
DENMARK = ts.datasets.load_table("denmark").drop(columns="prices")
STATSMODELS = {"n": "n", "rc": "ci", "c": "co", "rt": "coli", "ct": "colo"}


def test_the_danish_values_of_johansen_and_juselius():
    test = ts.johansen(DENMARK, 1, "rc", period=4)
    assert_allclose(test.trace, [49.144, 19.057, 8.695, 2.352], atol=5e-4)
    assert_allclose(test.vectors[1][:4], [1, -1.0329, 5.2069, -4.2159], atol=5e-5)


@pytest.mark.parametrize("setting", URCA)
def test_urca(setting):
    (trend, lags, period), r = setting.split(), URCA[setting]
    options = {"lags": int(lags), "trend": trend, "period": int(period)}
    test = ts.johansen(DENMARK, **options, small_sample=False)
    fits = [ts.fit_vecm(DENMARK, rank=rank, **options) for rank in (1, 2)]
    basis = np.transpose([[1, -1, 0, 0], [0, 0, 1, -1]])
    ours = {
        "trace": test.trace,
        "max": test.max_eigenvalue,
        "vector": test.vectors[1],
        "adjustment": fits[0].adjustment[1],
        "rank 2": fits[1].vectors.to_numpy().T.ravel(),
        "vectors test": [fit.test_vectors(basis).statistic for fit in fits],
        "adjustment test": [f.test_adjustment("bond_rate", "deposit_rate").statistic for f in fits],
    }
    for name, values in ours.items():
        assert_allclose(values, r[name], rtol=1e-6, atol=1e-9, err_msg=name)
    # Osterwald-Lenum's table is rough. For "c", urca has his table for series with no drift.
    if trend != "c":
        assert_allclose(test.critical_values[0.05].T, [r["trace 5%"], r["max 5%"]], rtol=0.03)


@pytest.mark.parametrize("trend", STATSMODELS)
@pytest.mark.parametrize(("lags", "rank", "period"), [(0, 1, 0), (1, 1, 4), (2, 2, 0), (1, 3, 4)])
def test_statsmodels_vecm(trend, lags, rank, period):
    def peer(rank):
        terms = {"deterministic": STATSMODELS[trend], "seasons": period}
        return VECM(DENMARK.to_numpy(), k_ar_diff=lags, coint_rank=rank, **terms).fit()

    fit, theirs = ts.fit_vecm(DENMARK, lags, rank, trend, period=period or None), peer(rank)
    forecast, short = fit.forecast(7), slice(rank, rank + 4 * lags)
    mean, lower, _ = theirs.predict(7, alpha=0.05)
    # statsmodels computes these errors row by row, and then lays them out column by column.
    free = theirs.stderr_coint[rank:]
    pairs = [
        (fit.vectors, np.vstack([theirs.beta, theirs.det_coef_coint])),
        (fit.vectors_se[rank:], free.T.reshape(free.shape)),
        (fit.adjustment, theirs.alpha),
        (fit.se[:rank].T, theirs.stderr_alpha),
        (fit.coefficients[short].T, theirs.gamma),
        (fit.se[short].T, theirs.stderr_gamma),
        (fit.sigma, theirs.sigma_u),
        (fit.residuals, theirs.resid),
        (fit.loglik, theirs.llf),
        (forecast.mean, mean),
        (forecast.interval().lower, lower),
    ]
    for number, (ours, expected) in enumerate(pairs):
        assert_allclose(ours, expected, rtol=1e-5, atol=1e-8, err_msg=str(number))
    test = ts.johansen(DENMARK, lags, trend, period=period or None)
    assert test.trace[rank] == pytest.approx(2 * (peer(4).llf - theirs.llf), abs=1e-6)


@pytest.mark.parametrize(("trend", "order"), [("n", -1), ("c", 0)])
def test_statsmodels_johansen(trend, order):
    test, theirs = ts.johansen(DENMARK, 2, trend), coint_johansen(DENMARK, order, 2)
    assert_allclose(test.eigenvalues, theirs.eig, rtol=1e-7)
    assert_allclose([test.trace, test.max_eigenvalue], [theirs.lr1, theirs.lr2], rtol=1e-7)
    assert_allclose(test.vectors, theirs.evec / theirs.evec[0], rtol=1e-6)


@pytest.mark.parametrize(("trend", "order"), [("n", -1), ("c", 0), ("ct", 1)])
def test_published_quantiles_have_their_levels(trend, order):
    """statsmodels holds the points of MacKinnon, Haug and Michelis."""
    for law, points in (("trace", coint_tables.c_sjt), ("max", coint_tables.c_sja)):
        for m in range(1, 13):
            found = [rank_tail(q, law, trend, m).pvalue for q in points(m, order)]
            if (law, trend, m) == ("max", "ct", 12):  # the worst row: its points are 0.6% too low
                assert_allclose(found, [0.092, 0.045, 0.0085], rtol=0.01)
            else:
                assert_allclose(found, [0.1, 0.05, 0.01], rtol=0.12, err_msg=f"{law} {m}")


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_one_drifting_trend_gives_chi_squared(trend):
    for p in (0.003, 0.02, 0.06, 0.25, 0.65, 0.93):
        found = rank_tail(stats.chi2.isf(p, 1), "trace", trend, 1).pvalue
        assert found == pytest.approx(p, abs=4 * np.sqrt(p * (1 - p) / 200_000))


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("k", [2, 3, 4])
def test_statsmodels_engle_granger(trend, k):
    x = DENMARK.to_numpy()[:, :k]
    for ours, theirs in [
        ({"lags": 2}, {"maxlag": 2, "autolag": None}),
        ({"criterion": "aic", "max_lags": 6}, {"maxlag": 6}),
    ]:
        test = ts.engle_granger(x, trend, **ours)
        expected = coint(x[:, 0], x[:, 1:], trend, **theirs)
        assert_allclose([test.statistic, test.pvalue], list(expected)[:2], rtol=1e-7)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_mackinnons_surfaces(trend):
    for k in range(2, 7):
        for tau in np.linspace(-8, 0.5, 18):
            tail = residual_tail(tau, trend, k, 80)
            assert tail.pvalue == pytest.approx(adfvalues.mackinnonp(tau, trend, k))
        assert_allclose(list(tail.critical_values.values()), adfvalues.mackinnoncrit(k, trend, 80))
