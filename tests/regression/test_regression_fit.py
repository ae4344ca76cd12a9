"""Least squares with HAC errors and the tests for a break: against R, statsmodels, simulation."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import tscourse as ts

R = json.loads((Path(__file__).parents[1] / "reference/regression.json").read_text())
TABLE, NILE = ts.datasets.load_table("seatbelts"), ts.datasets.load("nile")
DRIVERS = np.log(TABLE["drivers"])
BELTS = pd.DataFrame({"law": TABLE["law"], "petrol": np.log(TABLE["petrol_price"])})
LATER = {"law": [1, 1, 1], "petrol": [-2.1, -2.2, -2.3]}


@pytest.mark.parametrize(
    ("key", "options"),
    [
        ("classical", {"errors": "classical"}),
        ("white", {"lags": 0}),
        ("hac", {"lags": 6}),
        ("prewhitened", {"lags": 3, "prewhiten": True}),
    ],
)
def test_covariances_are_those_of_sandwich(key, options):
    fit, r = ts.fit_regression(DRIVERS, BELTS, **options), R["least_squares"]
    assert_allclose(fit.coefficients, r["coefficients"], rtol=1e-10)
    assert_allclose(fit.covariance, r[key], rtol=1e-8)
    assert_allclose(fit.classical_se**2, np.diag(r["classical"]), rtol=1e-8)


def test_forecasts_are_those_of_lm():
    fit = pickle.loads(pickle.dumps(ts.fit_regression(DRIVERS, BELTS, errors="classical")))
    for same in (fit, fit.apply(DRIVERS, BELTS)):
        forecast = same.forecast(3, LATER)
        assert_allclose(forecast.mean, R["least_squares"]["mean"])
        assert_allclose(forecast.se, R["least_squares"]["forecast_se"])
        assert_allclose(same.fitted + same.residuals, DRIVERS)
    assert forecast.dates[0] == pd.Timestamp("1985") and "are wrong" in forecast.notes[0]


@pytest.mark.parametrize("mean", [True, False])
def test_intervals_are_those_of_statsmodels(mean):
    model = sm.OLS(DRIVERS, sm.add_constant(BELTS) if mean else BELTS)
    theirs = model.fit(cov_type="HAC", cov_kwds={"maxlags": 9}, use_t=True)
    assert_allclose(
        ts.fit_regression(DRIVERS, BELTS, lags=9, mean=mean).interval(), theirs.conf_int()
    )


def test_the_mean_alone_is_estimate_mean():
    fit, level = ts.fit_regression(NILE, None), ts.estimate_mean(NILE)
    assert_allclose([*fit.coefficients, *fit.se, fit.lags], [level.mean, level.se, level.lags])


def test_values_keep_their_distances_across_gaps():
    t = np.flatnonzero(np.arange(192) % 7 > 1)
    fit = ts.fit_regression(DRIVERS.iloc[t].reindex(DRIVERS.index), BELTS, lags=5)
    ols = sm.OLS(DRIVERS.to_numpy()[t], sm.add_constant(BELTS.to_numpy()[t])).fit()
    parts = ols.model.pinv_wexog * ols.resid
    assert_allclose(fit.covariance, parts @ (1 - abs(t - t[:, None]) / 6).clip(0) @ parts.T)
    assert_allclose([*fit.coefficients, fit.sigma2], [*ols.params, ols.scale])


@pytest.mark.parametrize("prewhiten", [False, True])
@pytest.mark.parametrize(("unit", "offset"), [(1e-60, 0), (-1e60, 0), (1, 1e7)])
def test_units_and_offsets_change_nothing(unit, offset, prewhiten):
    fit = ts.fit_regression(DRIVERS, BELTS, prewhiten=prewhiten)
    other = ts.fit_regression(DRIVERS * 1e9, BELTS * unit + offset, prewhiten=prewhiten)
    assert other.lags == fit.lags
    assert_allclose(other.se[1:] * abs(unit) / 1e9, fit.se[1:], rtol=1e-5)
    ahead = other.forecast(3, pd.DataFrame(LATER) * unit + offset)
    assert_allclose(ahead.se / 1e9, fit.forecast(3, LATER).se, rtol=1e-5)


def test_cautions_come_when_they_should():
    noise, u = np.random.default_rng(0).standard_normal((2, 300))
    assert not ts.fit_regression(noise, u).notes
    for options in ({}, {"prewhiten": True}, {"mean": False}):
        fit = ts.fit_regression(noise, {"u": u, "odd": np.arange(300) == 9}, **options)
        assert "bear on 'odd', so" in fit.notes[0] and np.isfinite(fit.se).all()
    assert "unit root" in ts.fit_regression(noise.cumsum(), u.cumsum()).notes[-1]


@pytest.mark.parametrize(
    ("key", "x", "regressors", "at"),
    [
        ("nile", NILE, None, "1899"),
        ("late_nile", NILE.to_numpy()[40:], None, 30),
        ("belts", DRIVERS, BELTS["petrol"], "1983-02"),
    ],
)
def test_classical_break_tests_are_those_of_strucchange(key, x, regressors, at):
    r, test = R["breaks"][key], ts.break_test(x, regressors, ar=0)
    assert_allclose(test.scan, r["f"], rtol=1e-8)
    assert_allclose(test.statistic, max(r["f"]))
    assert test.at == pd.Series(x).index[r["before"]] and "uncorrelated" in test.notes[0]
    p = (test.pvalue + r["pvalue"]) / 2
    assert abs(test.pvalue - r["pvalue"]) < 3 * np.sqrt(p * (1 - p) * (1 / 999 + 1 / 2000))
    known = ts.break_test(x, regressors, at=at, ar=0)
    assert_allclose([known.statistic, known.pvalue], r["chow"], rtol=1e-7, atol=1e-15)


@pytest.mark.parametrize("changing", ["mean", "petrol"])
def test_a_partial_break_is_the_square_of_a_filtered_t_ratio(changing):
    columns = pd.DataFrame({"mean": 1.0, "petrol": BELTS["petrol"]})
    columns["change"] = columns[changing] * BELTS["law"]
    residuals = sm.OLS(DRIVERS, columns).fit().resid.to_numpy()
    phi = sm.OLS(residuals[2:], np.c_[residuals[1:-1], residuals[:-2]]).fit().params
    t = sm.GLSAR(DRIVERS, columns, rho=phi).fit().tvalues["change"]
    test = ts.break_test(
        DRIVERS, BELTS["petrol"], at="1983-02", changing=changing, ar=2, simulations=19
    )
    assert_allclose(test.statistic, t**2)
    assert "at most 0.05" in repr(test)


@pytest.mark.slow
def test_the_break_test_keeps_its_size_where_the_classical_one_does_not():
    paths = ts.ARMA(phi=[0.7]).simulate(100, paths=300, rng=1)
    rates = [
        np.mean(
            [
                ts.break_test(x, ar=ar, simulations=39, rng=i).pvalue <= 0.05
                for i, x in enumerate(paths)
            ]
        )
        for ar in (None, 0)
    ]
    assert 0.02 < rates[0] < 0.09 and rates[1] > 0.6


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: ts.fit_regression(DRIVERS, BELTS.assign(no=1 - BELTS["law"])),
            "'no' is collinear",
        ),
        (lambda: ts.fit_regression(DRIVERS, 3 * DRIVERS.to_numpy() + 1e6), "explain x exactly"),
        (lambda: ts.fit_regression(DRIVERS, None, mean=False), "nothing to estimate"),
        (lambda: ts.fit_regression(DRIVERS, BELTS, errors="classical", lags=2), "are for HAC"),
        (lambda: ts.fit_regression(DRIVERS, BELTS, lags=192), "fewer lags"),
        (lambda: ts.fit_regression(DRIVERS, BELTS).forecast(2), "needs the values of 'law'"),
        (lambda: ts.break_test(DRIVERS, BELTS), "changing='mean'"),
        (lambda: ts.break_test(NILE, at=1899), "must be one, such as"),
        (lambda: ts.break_test(NILE, at="1999"), "100 value.s. before it"),
        (lambda: ts.break_test(NILE, changing="slope"), "changing must be one of 'mean'"),
        (lambda: ts.break_test(NILE, trim=15), "between 0 and 0.5"),
        (lambda: ts.break_test(NILE[:5]), "too few"),
        (lambda: ts.break_test(BELTS["law"], trim=0.05), "perfect"),
        (lambda: ts.break_test(NILE.where(NILE > 500)), "missing"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
