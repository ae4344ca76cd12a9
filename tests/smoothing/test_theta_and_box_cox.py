"""The Theta method and the Box-Cox transformation, against R and closed forms."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import tscourse as ts

R = json.loads((Path(__file__).parents[1] / "reference" / "smoothing.json").read_text())
NAMES = ["oil", "nile", "tourists", "airline", "nottingham"]
AIRLINE = ts.datasets.load("airline")


@pytest.mark.parametrize("name", NAMES)
def test_theta_is_that_of_r(name):
    fit = ts.fit_theta(ts.datasets.load(name))
    ahead = fit.forecast(14)
    assert_allclose(ahead.mean, R[name]["mean"], rtol=2e-4)
    season = fit.pattern[(fit.nobs + np.arange(14)) % fit.period]
    assert_allclose(ahead.se / season, R[name]["se"], rtol=1e-3)


def test_theta_is_holts_method_with_a_fixed_slope():
    x = ts.datasets.load("nile")
    theta = ts.fit_theta(x)
    alpha, level, drift = theta.coefficients
    assert drift == pytest.approx(np.polyfit(np.arange(100), x, 1)[0] / 2)
    fixed = {"alpha": alpha, "beta": 0, "level0": level - drift, "slope0": drift}
    holt = ts.fit_ets(x, "AAN", fixed=fixed)
    assert_allclose(theta.residuals, holt.residuals, atol=1e-8)
    a, b = theta.forecast(5), holt.forecast(5)
    assert_allclose(a.mean, b.mean)
    assert_allclose(a.covariance / theta.sigma2, b.covariance / holt.sigma2)


def test_thetas_standard_errors_match_the_spread_of_its_estimates():
    z = np.random.default_rng(0).standard_normal((300, 200))
    fits = [ts.fit_theta(x) for x in 0.5 * z + 0.5 * z.cumsum(axis=1)]
    spread = np.std([fit.coefficients for fit in fits], axis=0)
    assert_allclose(np.mean([fit.se for fit in fits], axis=0), spread, rtol=0.15)


def test_theta_applies_and_updates():
    fit = ts.fit_theta(AIRLINE.iloc[:125])
    whole = fit.apply(AIRLINE)
    assert_allclose(fit.apply(AIRLINE.iloc[:1]).forecast(1).mean, fit.fitted.iloc[1])
    assert_allclose(fit.apply(AIRLINE.iloc[125:]).fitted, whole.fitted.iloc[125:])
    ahead = pickle.loads(pickle.dumps(fit.forecast(22)))
    assert_allclose(ahead.update(AIRLINE.iloc[125:]).interval(), whole.forecast(3).interval())


def test_theta_on_awkward_series():
    a, b = (ts.fit_theta(AIRLINE - shift) for shift in (104, 1e6))
    assert a.kind == b.kind == "additive"
    assert_allclose(a.forecast(5).mean + 104, b.forecast(5).mean + 1e6)
    assert "No season" in ts.fit_theta(AIRLINE.iloc[:24]).notes[0]
    for x, message in [([1, 2, 3], "short"), ([1, 2, np.nan, 3, 5], "gaps"), ([1, 3] * 9, "exact")]:
        with pytest.raises(ValueError, match=message):
            ts.fit_theta(x, 2)


@pytest.mark.parametrize("name", NAMES)
def test_the_power_is_that_of_r(name):
    x = ts.datasets.load(name)
    assert ts.box_cox_lambda(x) == pytest.approx(R[name]["lambda"][0], abs=2e-4)
    assert ts.box_cox_lambda(x * 1e200) == pytest.approx(ts.box_cox_lambda(x), abs=1e-6)


@pytest.mark.parametrize("lam", [-1, -1e-12, 0, 0.5, 2])
def test_the_transformation_is_undone(lam):
    y = ts.box_cox(AIRLINE, lam)
    assert_allclose(y, stats.boxcox(AIRLINE, lam))
    assert_allclose(ts.inverse_box_cox(y, lam), AIRLINE)
    assert y.index.equals(AIRLINE.index)


def test_moments_on_the_original_scale():
    normal = ts.Forecast([20.0, 30.0], [1.0, 2.0])
    back = ts.inverse_box_cox(normal, 0.5, point="mean")
    m, s = normal.mean / 2 + 1, normal.se / 2
    assert_allclose([back.mean, back.se**2], [m**2 + s**2, 4 * m**2 * s**2 + 2 * s**4])
    law = stats.lognorm(normal.se, scale=np.exp(normal.mean))
    back = ts.inverse_box_cox(normal, 0)
    assert_allclose([back.mean, back.se], [law.median(), law.std()])
    assert_allclose(back.interval(0.8), law.interval(0.8))


@pytest.mark.parametrize("model", ["AAA", "MAM"])
def test_a_back_transformed_forecast_has_paths_and_updates(model):
    fit = ts.fit_ets(ts.box_cox(AIRLINE.iloc[:-2], 0.3), model)
    back = pickle.loads(pickle.dumps(ts.inverse_box_cox(fit.forecast(6), 0.3, point="mean")))
    paths = back._paths(np.random.default_rng(0).standard_normal((40_000, 6)))
    assert_allclose(back.mean, paths.mean(axis=0), rtol=2e-3)
    assert_allclose(back.se, paths.std(axis=0), rtol=0.02)
    later = fit.apply(ts.box_cox(AIRLINE, 0.3)).forecast(4)
    expected = ts.inverse_box_cox(later, 0.3, point="mean").mean
    assert_allclose(back.update(AIRLINE.iloc[-2:]).mean, expected)
    assert back.dates[2] == expected.index[0]


def test_forecasts_that_pass_the_end_of_the_range():
    assert ts.inverse_box_cox(ts.Forecast([-1.0], [1.0]), 0.5).interval().lower == [0]
    wide = ts.Forecast([0.5], [0.4])
    back = ts.inverse_box_cox(wide, -1)
    assert (back.mean, back.interval().upper) == ([2], [np.inf])
    assert "infinite" in repr(back)
    with pytest.raises(ValueError, match="no finite mean"):
        ts.inverse_box_cox(wide, -1, point="mean")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.box_cox([1, 0], 0), "power above 0"),
        (lambda: ts.box_cox([1, -1], 0.5), "add a constant"),
        (lambda: ts.box_cox([1e12, 2e12], -1), "keep its digits"),
        (lambda: ts.inverse_box_cox([2], -1), "not the transform"),
        (lambda: ts.inverse_box_cox([2], 0, point="mean"), "needs standard errors"),
        (lambda: ts.box_cox_lambda([1, 2] * 5), "means differ"),
        (lambda: ts.box_cox_lambda(AIRLINE, bounds=(1, 0)), "increasing"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
