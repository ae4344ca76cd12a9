"""The fitted VAR against R and statsmodels, in any units, with tests of the right size."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import tscourse as ts
import tscourse.plots
from tscourse.multivariate.bootstrap import refits

R = json.loads((Path(__file__).parents[1] / "reference/multivariate.json").read_text())
GROWTH = np.log(ts.datasets.load_table("us-accounts")).diff().dropna()
FIT = ts.fit_var(GROWTH, 2)
ONE_WAY = ts.VAR([[0.5, 0], [0.4, 0.3]], [[1, 0.5], [0.5, 1]])


def test_agrees_with_r():
    assert round(FIT.loglik, 3) == 1962.571
    assert_allclose(FIT.loglik, R["loglik"])
    assert_allclose(FIT.coefficients, R["coefficients"])
    assert_allclose(FIT.se, R["se"])
    test = FIT.granger("consumption", "investment")
    assert_allclose([test.statistic, test.pvalue], R["granger"])


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("p", [1, 3])
def test_agrees_with_statsmodels(trend, p):
    ours, peer = ts.fit_var(GROWTH, p, trend=trend), sm.tsa.VAR(GROWTH).fit(p, trend=trend)
    assert_allclose(ours.coefficients, peer.params.T.to_numpy().ravel())
    assert_allclose(ours.se, peer.stderr.T.to_numpy().ravel())
    assert_allclose(ours.model.sigma, peer.sigma_u)
    assert_allclose(ours.loglik, peer.llf)
    assert_allclose(ours.residuals, peer.resid, atol=1e-13)
    assert_allclose(ours.fitted[p:], peer.fittedvalues, atol=1e-13)
    mean, _, upper = peer.forecast_interval(GROWTH.to_numpy(), 6)
    assert_allclose(ours.forecast(6).mean, mean)
    assert_allclose(ours.forecast(6).interval().upper, upper)
    assert_allclose(ours.impulse_response(6, cumulative=True).values, peer.irf(6).orth_cum_effects)
    assert_allclose(ours.impulse_response(6, orthogonal=False).values, peer.irf(6).irfs)
    assert_allclose(ours.variance_decomposition(6), peer.fevd(6).decomp.reshape(-1, 3))
    white = peer.test_whiteness(12, adjusted=True)
    assert_allclose(ours.portmanteau(12).pvalue, white.pvalue)
    test = peer.test_causality(["gdp", "investment"], "consumption")
    assert_allclose(ours.granger("consumption").statistic, test.test_statistic)


def test_robust_granger_agrees_with_statsmodels():
    lags = sm.add_constant(pd.concat([GROWTH.shift(1), GROWTH.shift(2)], axis=1)[2:].to_numpy())
    peer = sm.OLS(GROWTH.gdp[2:], lags).fit(cov_type="HC3").f_test(np.eye(7)[[3, 6]])
    assert_allclose(FIT.granger("investment", "gdp", robust=True).pvalue, peer.pvalue)


def test_orders_are_compared_on_the_same_rows():
    fit, peer = ts.fit_var(GROWTH, max_p=8), sm.tsa.VAR(GROWTH).select_order(8)
    for ours, theirs in (("aic", "aic"), ("hq", "hqic"), ("bic", "bic")):
        assert_allclose(np.diff(fit.selection[ours]), (202 - 8) * np.diff(peer.ics[theirs]))
        assert ts.fit_var(GROWTH, max_p=8, criterion=ours).p == getattr(peer, theirs)
    assert_allclose(fit.selection.aic[3], ts.fit_var(GROWTH[5:], 3).aic)
    assert fit.nobs == 202 - fit.p
    assert "highest" in ts.fit_var(GROWTH, max_p=1).notes[0]


@pytest.mark.parametrize("orthogonal", [False, True])
def test_units_do_not_matter(orthogonal):
    units = np.array([1e-60, 1, 1e60])
    other = ts.fit_var((GROWTH + np.array([0, 1e3, -5])) * units, 2)
    assert_allclose(other.loglik, FIT.loglik)
    assert_allclose(np.abs(other.model.eigenvalues), np.abs(FIT.model.eigenvalues))
    assert_allclose(other.forecast(5).se / units, FIT.forecast(5).se)
    assert_allclose(other.forecast(5).mean / units - [0, 1e3, -5], FIT.forecast(5).mean)
    assert_allclose(other.model.mean / units - [0, 1e3, -5], FIT.model.mean)
    assert_allclose(other.model.acvf(2) / np.outer(units, units), FIT.model.acvf(2))
    assert_allclose(other.variance_decomposition(5), FIT.variance_decomposition(5))
    options = {"orthogonal": orthogonal, "replicates": 50, "rng": 1, "correct_bias": True}
    ours, theirs = (fit.impulse_response(4, **options).upper for fit in (other, FIT))
    assert_allclose(ours / units[:, None] * (1 if orthogonal else units), theirs, rtol=1e-6)
    for fit in (other, FIT):
        tests = fit.granger("gdp"), fit.granger("gdp", robust=True), fit.portmanteau(10)
        ours, theirs = theirs, [test.statistic for test in tests]
    assert_allclose(ours, theirs)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_apply_carries_on_where_the_fit_left_off(trend):
    fit = pickle.loads(pickle.dumps(ts.fit_var(GROWTH[:150], 2, trend=trend)))
    whole = fit.apply(GROWTH[["investment", "gdp", "consumption"]])
    assert_allclose(whole.residuals[:148], fit.residuals, atol=1e-13)
    assert_allclose(whole.fitted.iloc[150], fit.forecast(1).mean.iloc[0])
    assert_allclose(fit.apply(GROWTH[:150]).loglik, fit.loglik)
    for part in (GROWTH[100:], GROWTH[190:], GROWTH.to_numpy()):
        assert_allclose(fit.apply(part).forecast(3).mean, whole.forecast(3).mean)
    assert whole.forecast(1).mean.index[0] == pd.Timestamp("2009-10-01")


def test_a_bootstrap_sample_is_refitted_as_the_data_were():
    x = ONE_WAY.simulate(600, 0)  # long enough to be built in blocks
    system = ts.fit_var(x, 2, trend="ct")._system
    b = system.solve()[0]
    rng, y = np.random.default_rng(5), list(system.y[:2])
    rows = np.concatenate([rng.integers(598, size=(1, n))[0] for n in (256, 256, 86)])
    for terms, noise in zip(system.terms, system.residuals()[rows], strict=True):
        y.append(np.concatenate([terms, y[-1], y[-2]]) @ b + noise * np.sqrt(598 / 592))
    peer = sm.tsa.VAR(np.array(y)).fit(2, trend="ct")
    coefficients, sigma = refits(system, b, 1, np.random.default_rng(5))
    assert_allclose(coefficients[0, 2:], peer.params[2:])
    assert_allclose(sigma[0], peer.sigma_u)


def test_bands_agree_with_the_delta_method_in_a_long_sample():
    x = ONE_WAY.simulate(2000, 1)
    bands = ts.fit_var(x, 1).impulse_response(3, replicates=2000, rng=2)
    se = sm.tsa.VAR(x).fit(1).irf(3).stderr(orth=True)
    assert_allclose(bands.upper - bands.lower, 2 * 1.96 * se, rtol=0.1, atol=1e-12)
    assert ts.plots.impulse_response(bands, shocks="x2").shape == (1, 2)


@pytest.mark.slow
def test_tests_have_their_size():
    fits = [ts.fit_var(x, 2) for x in ONE_WAY.simulate(500, 4, paths=1500)]
    tests = [(f.granger("x2"), f.granger("x2", robust=True), f.portmanteau(12)) for f in fits]
    rates = np.mean([[test.pvalue < 0.05 for test in three] for three in tests], axis=0)
    assert_allclose(rates, 0.05, atol=0.015)  # 2.7 standard errors of this simulation
    assert not any(fit.notes for fit in fits)


def test_white_noise_and_unit_roots():
    noise = np.random.default_rng(0).normal(size=(200, 2))
    for trend in ("n", "c"):
        fit = ts.fit_var(noise, trend=trend, criterion="bic")
        assert "VAR(0)" in repr(fit)
        assert fit.impulse_response(2, replicates=40, correct_bias=True).upper[1:].max() == 0
        assert_allclose(fit.apply(noise).residuals, fit.residuals)
    walk = ts.fit_var(noise.cumsum(axis=0), 1)
    for result in (walk, walk.forecast(2), walk.granger("x1"), walk.impulse_response(2)):
        assert "unit root" in repr(result)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.fit_var(GROWTH[:15], 3), "need at least 16; set p to at most 2"),
        (lambda: ts.fit_var(GROWTH, 10**6), "at most 200 lags"),
        (lambda: ts.fit_var(GROWTH, 2, max_p=4), "leave out"),
        (lambda: ts.fit_var(GROWTH.assign(t=range(202)), 1), r"'t\(t\)' is an exact linear"),
        (lambda: ts.fit_var(GROWTH.assign(old=GROWTH.gdp.shift())[1:], 1), r", 'gdp\(t-1\)'"),
        (lambda: ts.fit_var(GROWTH * 1e200, 1), "change its units"),
        (lambda: FIT.granger("gdp", "gdp"), "different series"),
        (lambda: FIT.granger("GDP"), "'gdp', 'consumption', 'investment', not 'GDP'"),
        (lambda: FIT.portmanteau(2), "at least 3"),
        (lambda: FIT.impulse_response(5, replicates=10), "at least 40"),
        (lambda: FIT.impulse_response(5, level=0.9), "at least 20"),
        (lambda: FIT.impulse_response(5, replicates=10**7), "too much work"),
        (lambda: FIT.apply(GROWTH[["gdp"]]), "lacks 'consumption'"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
