"""ETS models against R, closed forms, ARIMA models and simulation."""

import json
import math
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.signal import lfilter

import tscourse as ts
from tscourse._core.derivatives import hessian
from tscourse.smoothing.model import Smoother, is_stable

R = json.loads((Path(__file__).parents[1] / "reference" / "smoothing.json").read_text())
MODELS = [e + t + s for e in "AM" for t in ("N", "A", "Ad") for s in "NAM"]
OIL = ts.datasets.load("oil")["1996":]
TOURISTS = ts.datasets.load("tourists")["2005":]
NILE = ts.datasets.load("nile")


def dropped(n):
    """What R leaves out of the log-likelihood."""
    return n * (1 + math.log(2 * math.pi / n)) / 2


def coefficients_of(record):
    return {k: v[0] for k, v in record.items() if len(v) == 1 and k not in SCORES}


SCORES = ("loglik", "aicc", "sigma2")


def test_simple_smoothing_of_oil_is_that_of_r():
    fit = ts.fit_ets(OIL, "ANN")
    assert fit.coefficients["alpha"] == pytest.approx(0.83389, abs=1e-4)
    assert fit.forecast(1).mean.iloc[0] == pytest.approx(542.68, abs=0.005)
    assert fit.aicc - 2 * dropped(18) == pytest.approx(R["ses"]["aicc"][0], abs=1e-4)
    assert_allclose(fit.forecast(10).se, R["ses"]["se"], rtol=2e-4)


def test_the_choice_for_tourists_is_that_of_r_at_a_higher_peak():
    fit = ts.fit_ets(TOURISTS)
    assert (fit.model, fit.period, len(fit.candidates)) == ("MAM", 4, 15)
    at_r = ts.fit_ets(TOURISTS, "MAM", fixed=coefficients_of(R["chosen"]))
    k, n = 9, 44
    aicc = -2 * (at_r.loglik + dropped(n)) + 2 * k * n / (n - k - 1)
    assert aicc == pytest.approx(230.157, abs=5e-4)
    assert fit.loglik > at_r.loglik
    assert fit.candidates["aicc"].iloc[0] == pytest.approx(fit.aicc)
    assert fit.candidates.loc["AAdA", "loglik"] == pytest.approx(
        ts.fit_ets(TOURISTS, "AAdA").loglik
    )


@pytest.mark.parametrize("model", MODELS)
def test_the_parameters_of_r_give_its_likelihood_and_forecasts(model):
    r = R[model]
    fit = ts.fit_ets(TOURISTS, model, fixed=coefficients_of(r))
    assert fit.loglik + dropped(44) == pytest.approx(r["loglik"][0], abs=1e-7)
    assert_allclose(fit.residuals, r["residuals"], atol=1e-8)
    ahead, free = replace(fit, sigma2=r["sigma2"][0]).forecast(10), ts.fit_ets(TOURISTS, model)
    # Elsewhere R simulates, leaves phi out of part of a formula, or lets a change in the season
    # act a step early. The next test checks those models by simulation.
    if model not in ("ANM", "AAM", "AAdM", "MAdM", "ANA", "MNA"):
        assert_allclose([ahead.mean, ahead.se], [r["mean"], r["se"]], rtol=1e-8)
    assert free.converged
    assert free.loglik > fit.loglik - 1e-6
    penalty = r["aicc"][0] + 2 * r["loglik"][0]
    assert free.aicc + 2 * free.loglik == pytest.approx(penalty)


@pytest.mark.parametrize("model", ["ANA", "MAN", "MNA", "MAdM", "AAM"])
def test_moments_and_intervals_are_those_of_simulated_paths(model):
    x = TOURISTS * np.exp(0.1 * np.random.RandomState(0).randn(44))
    weights = {"alpha": 0.4, "beta": 0.1, "gamma": 0.5, "phi": 0.9}
    names = ts.fit_ets(x, model).coefficients.index
    fit = ts.fit_ets(x, model, fixed={k: v for k, v in weights.items() if k in names})
    ahead = pickle.loads(pickle.dumps(fit.forecast(10)))

    # The model's own equations, written out afresh.
    c, last, rng = fit.coefficients, fit.states.iloc[-1], np.random.default_rng(1)
    level, slope, phi = last["level"], last.get("slope", 0), c.get("phi", 1)
    seasons = list(fit.states["season"].iloc[-4:]) if "season" in last else [0] * 4
    shocks, paths = rng.standard_normal((100_000, 10)), []
    for h, z in enumerate(shocks.T * fit.sigma2**0.5):
        base, old = level + phi * slope, seasons[h]
        mu = base * old if model[-1] == "M" else base + old
        e = z * mu if model[0] == "M" else z
        for_level, for_season = (e / old, e / base) if model[-1] == "M" else (e, e)
        level, slope = base + c["alpha"] * for_level, phi * slope + c.get("beta", 0) * for_level
        seasons.append(old + c.get("gamma", 0) * for_season)
        paths.append(mu + e)
    paths = np.array(paths).T

    exact = 4 if model == "AAM" else 10  # its path with no shocks is the mean for one cycle
    assert (abs(ahead.mean - paths.mean(axis=0)) < 0.01 * ahead.se).iloc[:exact].all()
    assert_allclose(ahead.se, paths.std(axis=0), rtol=0.02)
    lower, upper = (np.asarray(limit) for limit in ahead.interval(0.9))
    assert_allclose([(paths < lower).mean(axis=0), (paths > upper).mean(axis=0)], 0.05, atol=0.007)
    assert_allclose(fit.forecast(3).interval(0.9).upper, upper[:3], rtol=1e-12)
    if model[-1] != "M":
        assert_allclose(ahead.covariance, np.cov(paths.T), atol=0.02 * ahead.se.max() ** 2)
    if model != "ANA":
        assert_allclose(ahead._paths(shocks[:5]), paths[:5])


def test_one_step_limits_are_normal_even_far_in_the_tail():
    ahead = ts.fit_ets(TOURISTS, "MAM").forecast(1)
    for level in (0.5, 0.95, 0.99999):
        normal = ts.Forecast(ahead.mean, ahead.se).interval(level)
        assert_allclose(ahead.interval(level), normal, atol=0.01 * ahead.se.iloc[0])


def test_a_damped_trend_forecasts_as_its_arima_model():
    alpha, beta, phi = 0.6, 0.2, 0.9
    ets = ts.fit_ets(NILE, "AAdN", fixed={"alpha": alpha, "beta": beta, "phi": phi})
    fixed = {"phi1": phi, "theta1": alpha + phi * beta - 1 - phi, "theta2": phi * (1 - alpha)}
    arima = ts.fit_arima(NILE, (1, 1, 2), fixed=fixed)
    a, b = ets.forecast(8), arima.forecast(8)
    assert_allclose(a.mean, b.mean, rtol=1e-8)
    assert_allclose(a.covariance / ets.sigma2, b.covariance / arima.sigma2, rtol=1e-8)


def test_with_no_smoothing_the_fit_is_least_squares():
    fit = ts.fit_ets(NILE, "AAN", fixed={"alpha": 0, "beta": 0})
    line, covariance = np.polyfit(np.arange(1, 101), NILE, 1, cov=True)
    assert_allclose(fit.coefficients[["slope0", "level0"]], line, rtol=1e-4)
    se = np.sqrt(covariance.diagonal() * 98 / 100)
    assert_allclose(fit.se[["slope0", "level0", "alpha"]], [*se, 0], rtol=1e-4)


def test_standard_errors_are_from_the_observed_information():
    x, fit = NILE.to_numpy(), ts.fit_ets(NILE, "MNN")

    def minus_loglik(p):
        mu = lfilter([1], [1, p[0] - 1], np.append(p[1], p[0] * x[:-1]))
        return 50 * np.log(np.sum((x / mu - 1) ** 2)) + np.log(mu).sum()

    best = minimize(minus_loglik, [0.5, 1000], method="Nelder-Mead").x
    assert_allclose(fit.coefficients, best, rtol=2e-3)
    information = hessian(minus_loglik, best, np.array([1e-4, 0.1]))
    assert_allclose(fit.se, np.sqrt(np.linalg.inv(information).diagonal()), rtol=5e-3)


@pytest.mark.parametrize("period", [2, 4, 7, 12])
def test_stability_is_that_of_the_recursion(period):
    u = np.random.default_rng(period).uniform(size=(4, 200))
    weights = np.array([u[0], u[0] * u[1], (1 - u[0]) * u[2], np.minimum(0.7 + u[3] / 2, 1)])
    size = period + 2
    smoother = Smoother(
        "A", [*np.repeat(weights[..., None], size, 2), *np.tile(np.eye(size)[:, None], (1, 200, 1))]
    )
    smoother.observe(0.0)
    radius = np.abs(np.linalg.eigvals(smoother.parameters[4:].transpose(1, 0, 2))).max(axis=1)
    assert (is_stable(weights.T, period) == (radius < 1 + 1e-9)).all()


@pytest.mark.parametrize("unit", [1e-100, 3.0, 1e100])
def test_units_change_nothing(unit):
    a, b = ts.fit_ets(TOURISTS), ts.fit_ets(TOURISTS * unit)
    assert_allclose(b.forecast(6).interval(), np.multiply(a.forecast(6).interval(), unit), 1e-6)
    assert b.loglik == pytest.approx(a.loglik - 44 * math.log(unit))


def test_an_offset_changes_no_additive_model():
    a, b = (ts.fit_ets(x, "AZZ") for x in (TOURISTS, TOURISTS + 1e8))
    assert a.model == b.model
    assert_allclose(b.forecast(6).mean - 1e8, a.forecast(6).mean, rtol=1e-4)


@pytest.mark.parametrize("model", ["AAdA", "MAM"])
def test_apply_and_update_continue_the_recursion(model):
    fit = ts.fit_ets(TOURISTS.iloc[:36], model)
    whole = fit.apply(TOURISTS)
    assert fit.apply(TOURISTS.iloc[:36]).loglik == pytest.approx(fit.loglik)
    assert_allclose(fit.apply(TOURISTS.to_numpy()[:1]).forecast(1).mean, fit.fitted.iloc[1])
    assert_allclose(fit.forecast(11).update(TOURISTS.iloc[36:]).mean, whole.forecast(3).mean)
    for start in (5, 36):
        assert_allclose(fit.apply(TOURISTS.iloc[start:]).fitted, whole.fitted.iloc[start:])
    with pytest.raises(ValueError, match="knows its states only from 2005"):
        fit.apply(ts.datasets.load("tourists"))
    assert "do not suit" in fit.apply(TOURISTS.to_numpy()[37:]).notes[-1]


def test_missing_ends_cost_nothing_and_inner_gaps_are_noted():
    x = TOURISTS.to_numpy()
    plain, padded = (ts.fit_ets(v, "MAM", 4) for v in (x, np.r_[np.nan, x, np.nan, np.nan]))
    assert (padded.loglik, padded.notes) == (plain.loglik, plain.notes)
    assert_allclose(padded.forecast(3).interval(), np.array(plain.forecast(5).interval())[:, 2:])
    assert_allclose(plain.forecast(5).update([np.nan] * 2).se, padded.forecast(3).se)
    holed = ts.fit_ets(np.where(np.arange(44) % 9 == 4, np.nan, x), period=4)
    assert (holed.nobs, np.isnan(holed.residuals).sum()) == (39, 5)
    assert "gaps" in holed.forecast(1).notes[0]
    gaps = np.isnan(holed.residuals)
    assert_allclose(holed.apply(np.where(gaps, holed.fitted, x)).states, holed.states)
    assert holed.loglik > plain.apply(np.where(gaps, np.nan, x)).loglik


def test_the_choice_keeps_to_what_the_data_allow():
    assert not ts.fit_ets(TOURISTS - 40).candidates.index.str.contains("M").any()
    short = ts.fit_ets(TOURISTS.iloc[:7])
    assert short.period == 1
    assert "No seasonal model was tried" in short.notes[0]
    assert set(ts.fit_ets([3, 1, 4, 1, 5]).candidates.index) == {"ANN", "MNN"}


@pytest.mark.slow
def test_awkward_series_get_finite_forecasts():
    rng = np.random.default_rng(0)
    for n in (9, 14, 40):
        spike = np.r_[np.ones(n - 3), 1e6, 1, 1]
        growing = np.exp(np.arange(n) / 2 + 0.1 * rng.normal(size=n))
        series = [rng.poisson(0.6, n), np.exp(3 * rng.normal(size=n)), spike, growing, 1 / growing]
        for x in [*series, np.arange(n) > n // 2]:
            fit = ts.fit_ets(x, period=4)
            lower, upper = fit.forecast(8).interval()
            assert np.isfinite([lower, upper]).all()
            assert (lower < upper).all()
            assert "Log-likelihood" in repr(fit)


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        ([2.0] * 20, {}, "constant"),
        (np.arange(20.0), {}, "perfect"),
        (np.tile([1.0, 5, 2, 3], 6), {"period": 4}, "perfect"),
        ([1, 3, 2, 4], {}, "too short to compare"),
        ([1, 3], {"model": "ANN"}, "too short for ANN"),
        (TOURISTS - 40, {"model": "MAM"}, 'positive values.*"AAA"'),
        (TOURISTS.iloc[:7], {"model": "ANA"}, "observed twice"),
        (NILE, {"model": "AAA"}, "period is 1"),
        (NILE, {"model": "MMN"}, "logarithm"),
        (NILE, {"period": 365}, "ts.stl"),
        (NILE, {"fixed": {"alpha": 0.2}}, "single model"),
        (NILE, {"model": "ANN", "fixed": {"beta": 0.2}}, "no coefficient 'beta'"),
        (NILE, {"model": "AAN", "fixed": {"alpha": 0.1, "beta": 0.2}}, "multiply beta by alpha"),
        (NILE, {"model": "AAdN", "fixed": {"phi": 1.1}}, "at most 1"),
        (NILE, {"model": "MNN", "fixed": {"level0": -5}}, "positive"),
        (TOURISTS, {"model": "ANA", "fixed": {"season1": 0}}, "all the seasonal"),
        (pd.Series(np.arange(200_000.0) % 7), {}, "fit the latest"),
    ],
)
def test_refusals(x, options, message):
    with pytest.raises(ValueError, match=message):
        ts.fit_ets(x, **options)


def test_the_choice_passes_over_a_trend_that_takes_a_positive_series_below_zero():
    x = 63 - 2.0 * np.arange(30) + np.random.default_rng(0).standard_normal(30)
    named, chosen = ts.fit_ets(x, "AAN"), ts.fit_ets(x)
    assert x.min() > 0 > named.forecast(10).mean[-1] and named.aicc < chosen.aicc
    assert chosen.forecast(10).mean.min() > 0 and chosen.candidates.index[0] == chosen.model
    assert any("Passed over" in note and "AAN" in note for note in chosen.notes)
    assert ts.fit_ets(x - 20).model == "AAN"  # a series that has been below zero may go on down
