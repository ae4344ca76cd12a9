"""The statistics, lags and p-values agree with urca, statsmodels and arch at equal settings."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest
from arch.unitroot import ADF, KPSS, PhillipsPerron
from numpy.testing import assert_allclose
from statsmodels.api import OLS
from statsmodels.tsa.stattools import adfuller, kpss

import tscourse as ts

URCA = json.loads((Path(__file__).parents[1] / "reference" / "unit_roots.json").read_text())
LAGS = URCA["lags"]
SERIES = {
    name: np.log(column.dropna())
    for name, column in ts.datasets.load_table("nelson-plosser").items()
}
each_series = pytest.mark.parametrize("name", SERIES)


def test_log_real_gnp_gives_the_published_values():
    gnp = SERIES["real_gnp"]
    assert ts.adf(gnp, "ct", 1).statistic == pytest.approx(-2.9939, abs=5e-5)
    assert ts.dickey_fuller_joint(gnp, "ct", 1).statistic == pytest.approx(4.6191, abs=5e-5)


@each_series
def test_statistics_match_urca(name):
    tests = {"adf": ts.adf, "joint": ts.dickey_fuller_joint, "kpss": ts.kpss}
    for key, expected in URCA[name].items():
        test, trend = key.split()
        if test != "pp":
            found = [tests[test](SERIES[name], trend, lags).statistic for lags in LAGS]
            assert_allclose(found, expected, rtol=1e-8, err_msg=key)


@each_series
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_phillips_perron_differs_from_urca_only_by_its_sum_of_squares(name, trend):
    x = SERIES[name].to_numpy()
    rows = len(x) - 1
    terms = np.vander(np.arange(rows), len(trend))
    residuals = OLS(x[1:], np.column_stack([terms, x[:-1]])).fit().resid
    ours = OLS(x[:-1], terms).fit().ssr
    theirs = OLS(x[1:], terms).fit().ssr * (1 - rows**-2.0 if trend == "ct" else 1)
    for lags, expected in zip(LAGS[1:], URCA[name][f"pp {trend}"], strict=True):
        ratio = residuals.var() / ts.long_run_variance(residuals, lags)
        first_term = ratio**0.5 * ts.adf(x, trend, 0).statistic
        correction = ts.phillips_perron(x, trend, lags).statistic - first_term
        assert first_term + correction * (ours / theirs) ** 0.5 == pytest.approx(expected, rel=1e-6)


@each_series
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_lag_search_matches_statsmodels_and_arch(name, trend, criterion):
    x = SERIES[name].to_numpy()
    ours = ts.adf(x, trend, criterion=criterion)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        statistic, pvalue, lags, nobs, critical = adfuller(x, None, trend, criterion)[:5]
    assert (ours.lags, ours.nobs) == (lags, nobs)
    assert ours.statistic == pytest.approx(statistic, rel=1e-7)
    # Beyond the approximation's range, statsmodels prints 1 where we give a bound.
    assert pvalue == (1 if ours.pvalue_bound == ">" else pytest.approx(ours.pvalue, rel=1e-7))
    assert_allclose(list(ours.critical_values.values()), list(critical.values()), rtol=1e-10)
    peer = ADF(x, trend=trend, method=criterion)
    assert_allclose([ours.lags, ours.statistic], [peer.lags, peer.stat], rtol=1e-7)
    assert ours.pvalue == pytest.approx(peer.pvalue, abs=0.01)


@pytest.mark.parametrize("n", [1025, 1026, 1040, 5000])
def test_long_series_taken_in_blocks_match_arch(n):
    x = ts.ARMA(theta=[0.7]).simulate(n, rng=n).cumsum()
    for options in ({"lags": 0}, {"max_lags": 14}):
        ours, peer = ts.adf(x, "ct", **options), ADF(x, trend="ct", method="bic", **options)
        assert_allclose([ours.lags, ours.statistic], [peer.lags, peer.stat], rtol=1e-9)


@each_series
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_phillips_perron_matches_arch(name, trend):
    for lags in (None, 0, 8):
        ours = ts.phillips_perron(SERIES[name], trend, lags)
        peer = PhillipsPerron(SERIES[name], trend=trend, lags=ours.lags)
        assert ours.statistic == pytest.approx(peer.stat, rel=1e-8)
        assert ours.pvalue == pytest.approx(peer.pvalue, abs=0.01)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_kpss_matches_statsmodels_and_arch(trend):
    inside_their_table = 0
    for x in ts.ARMA(phi=[0.7]).simulate(120, rng=3, paths=100):
        ours, peer = ts.kpss(x, trend, 2), KPSS(x, trend=trend, lags=2)
        assert ours.statistic == pytest.approx(peer.stat, rel=1e-10)
        assert ours.pvalue == pytest.approx(peer.pvalue, abs=0.01)
        if 0.011 < ours.pvalue < 0.099:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                statistic, pvalue = kpss(x, trend, 2)[:2]
            assert ours.statistic == pytest.approx(statistic, rel=1e-10)
            assert ours.pvalue == pytest.approx(pvalue, abs=0.01)
            inside_their_table += 1
    assert inside_their_table > 10


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_likelihood_ratio_form_is_twice_the_gain_in_log_likelihood(trend):
    x = SERIES["real_gnp"].to_numpy()
    change = np.diff(x)
    terms = np.vander(np.arange(60), len(trend), increasing=True)
    design = np.column_stack([change[:-1], terms, x[1:-1]])
    gain = OLS(change[1:], design).fit().llf - OLS(change[1:], design[:, :-2]).fit().llf
    f, lr = (ts.dickey_fuller_joint(x, trend, 1, form=form) for form in ("F", "LR"))
    assert lr.statistic == pytest.approx(2 * gain, rel=1e-9)
    assert (lr.pvalue, lr.rejects) == (f.pvalue, f.rejects)
    for level, critical in lr.critical_values.items():
        back = np.expm1(critical / 60) * (60 - design.shape[1]) / 2
        assert back == pytest.approx(f.critical_values[level])


@pytest.mark.parametrize("test", [ts.adf, ts.dickey_fuller_joint, ts.phillips_perron, ts.kpss])
def test_results_do_not_depend_on_units_offset_or_slope(test):
    x = np.random.default_rng(5).integers(-3, 4, 300).cumsum()
    t = np.arange(300)
    changed = [x * 1e-300, x * 1e300, -x, x + 1e12, x.astype(np.int8), x.tolist()]
    for trend, versions in (("c", changed), ("ct", [*changed, x + 1e6 * t])):
        expected = test(x, trend)
        for version in versions:
            found = test(version, trend)
            assert found.lags == expected.lags
            assert found.statistic == pytest.approx(expected.statistic, rel=1e-6)
