"""Structural models, against R, statsmodels and the Kalman filter."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.statespace.structural import UnobservedComponents

import tscourse as ts
from tscourse.statespace.structural.form import Form
from tscourse.statespace.structural.likelihood import Likelihood

R = json.loads((Path(__file__).parents[1] / "reference" / "statespace.json").read_text())
NILE, GAS = ts.datasets.load("nile"), np.log(ts.datasets.load("uk-gas"))
FORMS = [Form(slope, period) for slope in (False, True) for period in (1, 2, 4, 7)]


def test_the_published_values_for_the_nile():
    fit = ts.fit_structural(NILE)
    assert_allclose(fit.coefficients, [15099, 1469.1], rtol=1e-4)
    assert fit.components.mean["level"].iloc[0] == pytest.approx(1111.67, abs=0.005)
    assert fit.converged and not fit.notes and fit.nobs == 99
    arima = ts.fit_arima(NILE, (0, 1, 1))
    assert_allclose([fit.loglik, fit.aic, fit.bic], [arima.loglik, arima.aic, arima.bic], atol=1e-6)


@pytest.mark.parametrize("case", R)
def test_agrees_with_r(case):
    r, x = R[case], np.array(R[case]["x"], float)
    fit = ts.fit_structural(x)
    assert_allclose(fit.coefficients, [r["noise"], r["level"]], rtol=1e-4)
    assert_allclose(fit.components.mean["level"], r["smoothed"], rtol=1e-5)
    assert_allclose(fit.model.filter(x).filtered.mean["level"], r["filtered"], rtol=1e-4)
    assert_allclose([fit.forecast(5).mean, fit.forecast(5).se], [r["mean"], r["se"]], rtol=1e-5)
    assert fit.loglik == pytest.approx(r["arima_loglik"], abs=1e-4)
    if case == "whole":
        start = np.log(2 * np.pi * 1e4 * np.var(x, ddof=1)) / 2
        assert fit.loglik - start == pytest.approx(r["loglik"], abs=1e-4)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("gaps", [[], [0, 2, 5, 6, 40, 41, 42, 43, 44, 107]])
@pytest.mark.parametrize("slope", [False, True])
def test_agrees_with_statsmodels(slope, gaps):
    x = GAS.to_numpy().copy()
    x[gaps] = np.nan
    fit = ts.fit_structural(x, slope, 4)
    peer = UnobservedComponents(
        x, "lltrend" if slope else "llevel", seasonal=4, use_exact_diffuse=True
    )
    peer.ssm.tolerance = 0  # or it declares a steady state early
    same = peer.smooth(fit.coefficients.to_numpy())
    assert fit.model.filter(x).diffuse_loglik == pytest.approx(same.llf, abs=1e-7)
    assert same.llf > peer.fit(disp=False).llf - 1e-7
    for ours, theirs in [("level", same.level), ("seasonal", same.seasonal)]:
        assert_allclose(fit.components.mean[ours], theirs.smoothed, atol=1e-8)
        assert_allclose(fit.components.se[ours] ** 2, theirs.smoothed_cov, atol=1e-9)
    assert_allclose(fit.components.mean["signal"], same.smoother_results.smoothed_forecasts[0])
    assert_allclose(fit.forecast(9).mean, same.get_forecast(9).predicted_mean)
    assert_allclose(fit.forecast(9).se, same.get_forecast(9).se_mean)


def test_standard_errors_agree_with_statsmodels():
    fit = ts.fit_structural(NILE / 100)
    peer = UnobservedComponents(NILE.to_numpy() / 100, "llevel", use_exact_diffuse=True)
    assert_allclose(fit.se, peer.smooth(fit.coefficients.to_numpy(), cov_type="approx").bse, 1e-4)


@pytest.mark.parametrize("gaps", [[], [15, 16, 17, 30], [1, 3, 9, 38]])
@pytest.mark.parametrize("form", FORMS, ids=str)
def test_the_banded_likelihoods_are_the_filters(form, gaps):
    rng = np.random.default_rng(form.period)
    x = rng.normal(size=40).cumsum()
    x[gaps] = np.nan
    banded, k = Likelihood(x, form), len(form.names)
    trials = [rng.uniform(size=k), *np.eye(k)]
    excess = [banded.deviance(v) + 2 * form.state_space(v).filter(x).loglik for v in trials]
    assert_allclose(excess, excess[0] if 1 in gaps else 0, atol=1e-5)
    if form.slope:
        logdet, squares = banded._with_slopes.terms(trials[0])
        assert_allclose([logdet - 2 * np.log(form.period), squares], banded.terms(trials[0]))


def test_a_long_straight_line_keeps_its_digits():
    n = 50_000
    x, t = np.random.default_rng(1).normal(size=n), np.arange(n)
    logdet, squares = Likelihood(x, Form(True, 1)).terms(np.array([1.0, 0, 0]))
    assert squares == pytest.approx(np.sum((x - np.polyval(np.polyfit(t, x, 1), t)) ** 2), abs=1e-5)
    assert logdet == pytest.approx(np.log(n**2 * (n**2 - 1.0) / 12), abs=1e-5)


@pytest.mark.parametrize(("scale", "offset"), [(1e-60, 0), (1e80, 0), (-3, 1e6)])
def test_does_not_depend_on_units(scale, offset):
    a, b = (ts.fit_structural(x, True, 4) for x in (GAS, scale * GAS + offset))
    assert_allclose(b.coefficients / scale**2, a.coefficients, rtol=1e-4)
    assert_allclose(b.se / scale**2, a.se, rtol=1e-3)
    assert b.loglik + b.nobs * np.log(abs(scale)) == pytest.approx(a.loglik, abs=1e-5)
    assert_allclose((b.forecast(4).mean - offset) / scale, a.forecast(4).mean, rtol=1e-6)


def test_a_variance_of_zero_says_so():
    x = np.tile([1.0, -1.0], 20)
    fit = ts.fit_structural(x)
    assert_allclose(fit.coefficients, [x.var(ddof=1), 0])
    assert np.isnan(fit.se["level"]) and "level variance is estimated at zero" in repr(fit)
    assert fit.notes == fit.forecast(1).notes == fit.components.notes
    walk = ts.fit_structural(np.sin(np.arange(40) / 5))
    assert walk.coefficients["noise"] == 0 and "noise variance" in walk.notes[0]


def test_dates_never_add_a_season_but_are_remarked_on():
    fit = ts.fit_structural(GAS)
    assert list(fit.coefficients.index) == ["noise", "level"] and "period=4" in fit.notes[-1]
    assert not ts.fit_structural(GAS, period=1).notes


def test_apply_and_update_agree_and_survive_pickling():
    fit = pickle.loads(pickle.dumps(ts.fit_structural(GAS.iloc[:100], True, 4)))
    assert fit.apply(GAS.iloc[:100]).loglik == pytest.approx(fit.loglik, abs=1e-8)
    updated = pickle.loads(pickle.dumps(fit.forecast(10))).update(GAS.iloc[100:])
    pd.testing.assert_series_equal(fit.apply(GAS).forecast(2).mean, updated.mean)
    assert fit.residuals.index.equals(GAS.index[5:100]) and fit.fitted.isna().sum() == 5
    assert np.mean(fit.residuals**2) == pytest.approx(1)
    short = fit.apply(GAS.iloc[:3])
    assert short.nobs == 0 == len(short.residuals) and "applied" in repr(short)
    with pytest.raises(ValueError, match="too few"):
        _ = short.components


@pytest.mark.slow
def test_works_with_the_bootstrap_and_the_rolling_origin():
    forecast = ts.bootstrap_forecast(NILE, ts.fit_structural, 3, replicates=20, rng=1)
    assert_allclose(forecast.se, ts.fit_structural(NILE).forecast(3).se, rtol=0.15)
    scores = ts.rolling_origin(
        NILE, lambda past, steps: ts.fit_structural(past).forecast(steps), steps=1, start=90
    )
    assert 100 < scores.rmse.loc[1, "model"] < 200


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2, 4],), "too short"),
        ((np.ones(9),), "constant"),
        ((0.1 * np.arange(30), True), "exactly"),
        ((np.tile([1, 5, 2], 9), False, 3), "exactly"),
        ((np.tile([1, np.nan, 2], 9) * np.arange(27), False, 3), "every cycle"),
        ((NILE, 4), "slope must be"),
        ((NILE, False, 0), "at least 1"),
        ((NILE, False, 365), "fourier_terms"),
        ((np.arange(9000.0), False, 52), "at most 7,119"),
        ((NILE * 1e200,), "rescale"),
    ],
)
def test_refuses_with_a_reason(arguments, message):
    with pytest.raises(ValueError, match=message):
        ts.fit_structural(*arguments)
