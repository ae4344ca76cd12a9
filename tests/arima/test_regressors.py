"""Regression with ARIMA errors: against R and dense matrices, and the matching of rows to dates."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from scipy.signal import lfilter

import tscourse as ts

R = json.loads((Path(__file__).parents[1] / "reference/regression.json").read_text())["arima"]
LAKE = ts.datasets.load("lake-huron")
YEARS = pd.date_range("1870", "1980", freq="YS")
YEAR = pd.Series(YEARS.year - 1920.0, YEARS, name="year")
DRIVERS = np.log(ts.datasets.load("seatbelts", "drivers"))
BELTS = pd.DataFrame(
    {
        "law": ts.datasets.load("seatbelts", "law"),
        "petrol": np.log(ts.datasets.load("seatbelts", "petrol_price")),
    }
)
LATER = {"petrol": [-2.1, -2.2, -2.3], "law": [1, 1, 1]}
AIRLINE = (0, 1, 1), (0, 1, 1, 12)


def agrees_with_r(fit, future, r):
    assert_allclose((fit.coefficients - r["coefficients"]) / fit.se, 0, atol=1e-3)
    assert_allclose(fit.se, r["se"], rtol=5e-3)
    assert_allclose(fit.loglik, r["loglik"], atol=1e-4)
    forecast = fit.forecast(3, regressors=future)
    assert_allclose(forecast.mean, r["mean"], atol=1e-4)
    assert_allclose(forecast.se, r["forecast_se"], rtol=1e-4)


def test_lake_huron_has_the_trend_that_r_finds():
    fit = ts.fit_arima(LAKE, (2, 0, 0), regressors=YEAR)
    agrees_with_r(fit, YEAR, R["lake"])
    assert (round(fit.coefficients["year"], 5), round(fit.se["year"], 5)) == (-0.02157, 0.0081)
    assert round(fit.loglik, 4) == -101.1983
    assert repr(fit).startswith("Regression with ARMA(2,0) errors")


def test_the_seat_belt_law_has_the_effect_that_r_finds():
    fit = ts.fit_arima(DRIVERS, *AIRLINE, regressors=BELTS)
    agrees_with_r(fit, LATER, R["belts"])
    assert_allclose(fit.coefficients[["law", "petrol"]], [-0.24611, -0.29839], atol=5e-5)
    assert_allclose(fit.se["law"], 0.04779, atol=5e-5)
    # R's default start has a large but finite variance, which shows in the third decimal.
    assert round(R["belts_default"]["loglik"], 4) == 200.7133
    assert_allclose(fit.loglik, 200.7133, atol=5e-3)


def test_gaps_are_treated_as_in_r():
    x = LAKE.copy()
    x.iloc[[9, 10, 49]] = np.nan
    agrees_with_r(ts.fit_arima(x, (1, 0, 1), regressors=YEAR), YEAR, R["gaps"])


def made_up(seed, n=70):
    rng = np.random.default_rng(seed)
    u = rng.standard_normal((n, 2)).cumsum(axis=0)
    return u @ [1.0, -2.0] + lfilter([1, 0.3], [1, -0.7], rng.standard_normal(n)), u


MODELS = [
    {"order": (1, 0, 1)},
    {"order": (1, 0, 0), "mean": False},
    {"order": (1, 1, 0), "drift": True},
    {"order": (0, 2, 1)},
    {"order": (1, 0, 0), "seasonal": (0, 1, 1, 4), "drift": True},
    {"order": (2, 0, 0), "fixed": {"x2": -2, "phi2": 0.1}},
    {"order": (0, 1, 1), "drift": True, "fixed": {"drift": 0.1}},
    {"order": (1, 1, 0), "fixed": {"x1": 1, "x2": -2}},
]


@pytest.mark.parametrize("gaps", [[], [0, 2, 30, 31, 59]])
@pytest.mark.parametrize("model", MODELS)
def test_the_coefficients_are_generalised_least_squares(model, gaps):
    x, u = (a[:60] for a in made_up(1))
    x[gaps] = np.nan
    fit = ts.fit_arima(x, regressors=u, **model)
    delta, seen = fit._specification.delta, ~np.isnan(x)
    d = len(delta) - 1
    undo = lfilter([1], delta, np.eye(60), axis=0)
    # The start-up values are unknown, which is to say that they are regressors too.
    matrix = undo[:, d:] @ toeplitz(fit.model.acvf(59 - d)) @ undo[:, d:].T
    matrix = (matrix + undo[:, :d] @ undo[:, :d].T)[np.ix_(seen, seen)]
    columns = {"mean": np.ones(60), "drift": np.arange(60.0), "x1": u[:, 0], "x2": u[:, 1]}
    fixed = model.get("fixed", {})
    free = [name for name in columns if name in fit.coefficients and name not in fixed]
    y = x - sum(columns[name] * fixed[name] for name in columns if name in fixed)
    design = np.column_stack([*(columns[name] for name in free), undo[:, :d]])[seen]
    weighted = np.linalg.solve(matrix, design).T
    beta = np.linalg.solve(weighted @ design, weighted @ y[seen])
    assert_allclose(fit.coefficients[free], beta[: len(free)], atol=1e-6)
    again = fit.apply(x, regressors=u)
    assert_allclose(again.loglik, fit.loglik)
    assert_allclose(again.residuals, fit.residuals, atol=1e-8)


@pytest.mark.parametrize("model", MODELS)
def test_fitted_values_updates_and_applied_fits_agree(model):
    x, u = made_up(2)
    x[[0, 20, 61]] = np.nan
    fit = pickle.loads(pickle.dumps(ts.fit_arima(x[:60], regressors=u[:60], **model)))
    forecast = pickle.loads(pickle.dumps(fit.forecast(10, regressors=u[60:])))
    updated = forecast.update(x[60:62]).update(x[62])
    later = fit.apply(x[:63], u[:63]).forecast(7, u[63:])
    assert_allclose(updated.mean, later.mean)
    assert_allclose(updated.se, later.se)
    assert_allclose(fit.apply(x, u).fitted[[60, 63]], [forecast.mean[0], later.mean[0]])


@pytest.mark.parametrize("model", [MODELS[0], MODELS[2], MODELS[4]])
@pytest.mark.parametrize(("unit", "offset"), [(1e-90, 0), (1e90, 0), (1, 1e8), (-1e-6, 3)])
def test_units_and_offsets_of_regressors_change_nothing(model, unit, offset):
    x, u = made_up(3)
    v = u * [unit, 1] + [offset, 0]
    fit, other = (ts.fit_arima(x[:60], regressors=w[:60], **model) for w in (u, v))
    assert_allclose(other.loglik, fit.loglik, atol=1e-5)
    assert_allclose(other.coefficients["x1"] * unit, fit.coefficients["x1"], rtol=1e-5)
    assert_allclose(other.se["x1"] * abs(unit), fit.se["x1"], rtol=1e-4)
    assert_allclose(other.forecast(10, v[60:]).mean, fit.forecast(10, u[60:]).mean, atol=1e-4)


def test_a_long_series_and_a_long_period_reach_the_maximum():
    x, u = made_up(4, 3000)
    for model in ({"order": (1, 0, 1)}, {"order": (1, 0, 0), "seasonal": (0, 0, 1, 52)}):
        fit = ts.fit_arima(x, regressors=u, search="quick", **model)
        errors = x - u @ fit.coefficients[["x1", "x2"]]
        assert_allclose(ts.fit_arima(errors, search="quick", **model).loglik, fit.loglik, atol=1e-5)


@pytest.mark.parametrize(
    "relabel",
    [
        lambda s: s,
        lambda s: s.iloc[::-1],
        lambda s: s.to_period("Y"),
        lambda s: s.tz_localize("Etc/GMT-9"),
        lambda s: s.set_axis(s.index.strftime("%Y-%m-%d")),
        lambda s: s.set_axis(s.index.year.rename("year")),
    ],
)
def test_rows_are_matched_by_date_however_it_is_held(relabel):
    plain = ts.fit_arima(LAKE.to_numpy(), (1, 0, 0), regressors=np.arange(-45, 53))
    for x, year in ((LAKE, relabel(YEAR)), (relabel(LAKE).sort_index(), YEAR)):
        fit = ts.fit_arima(x, (1, 0, 0), regressors=year)
        assert_allclose(fit.coefficients, plain.coefficients)
        assert_allclose(fit.forecast(2, year).mean, plain.forecast(2, [53, 54]).mean)


def test_row_numbers_are_matched_too():
    x, u = made_up(5)
    x, frame = pd.Series(x), pd.DataFrame(u, columns=["a", "b"])
    fit = ts.fit_arima(x[10:60], (1, 0, 0), regressors=frame)
    expected = ts.fit_arima(x[10:60].to_numpy(), (1, 0, 0), regressors=u[10:60]).forecast(
        5, u[60:65]
    )
    for future in (frame, frame[["b", "a"]].assign(c=0), frame[60:65].reset_index(drop=True)):
        assert_allclose(fit.forecast(5, future).mean, expected.mean)
    with pytest.raises(ValueError, match="no row for 50"):
        ts.fit_arima(x[10:60], (1, 0, 0), regressors=frame[:50])


def test_select_order_gives_every_candidate_the_regressors():
    choice = ts.select_order(LAKE, 2, 0, regressors=YEAR)
    assert_allclose(choice.best.loglik, R["lake"]["loglik"])
    assert_allclose(choice.best.aic, -2 * R["lake"]["loglik"] + 10)


def test_a_regressor_may_be_missing_where_the_series_is():
    petrol = BELTS["petrol"].mask(BELTS.index.year == 1975)
    x = DRIVERS.where(petrol.notna())
    fit, full = (ts.fit_arima(x, (1, 0, 0), regressors=u) for u in (petrol, BELTS["petrol"]))
    assert_allclose(fit.coefficients, full.coefficients)


T = np.arange(192.0)


@pytest.mark.parametrize(
    ("regressors", "model", "message"),
    [
        (BELTS.assign(one=0.1), {}, "'one' is collinear with the mean, so"),
        (BELTS.assign(no=1 - BELTS["law"]), {}, "'no' is collinear with the mean and 'law', so"),
        (BELTS.assign(a=1e9 + BELTS["petrol"] / 3), {}, "'a' is collinear with the mean and 'pet"),
        (BELTS.assign(none=0), {}, "'none' is zero throughout"),
        (
            {"t": T / 7},
            {"order": (0, 1, 0), "drift": True},
            "'t' is collinear with the drift after",
        ),
        ({"t": T / 7}, {"order": (0, 2, 0)}, "'t' is zero throughout after differencing"),
        ({"s": np.sin(np.pi * T / 6)}, {"seasonal": (0, 1, 0, 12)}, "'s' is zero throughout after"),
        (BELTS.rename(columns={"law": "phi1"}), {}, "'phi1' has the name of a parameter"),
        (BELTS.rename(columns={"law": "mean"}), {}, "'mean' has the name of a parameter"),
        (BELTS[["law", "law"]], {}, "Two regressors are called 'law'"),
        (BELTS.shift(2), {}, "'law' is missing at 1969-01-01; leave out the first 2 row"),
        (BELTS.replace(1, np.inf), {}, "'law' is infinite at 1983-02-01"),
        (BELTS.shift(1, freq="MS"), {}, r"\('law', 'petrol'\) have no row for 1969-01-01"),
        (pd.concat([BELTS, BELTS[:1]]), {}, "more than one row for 1969-01-01"),
        (BELTS.to_numpy()[1:], {}, "191 row.*192 values"),
        (BELTS.assign(day="Monday"), {}, "'day' holds text"),
        (BELTS.assign(copy=2 * DRIVERS + 1), {}, "explain x exactly"),
        (BELTS, {"fixed": {"lwa": 0}}, "choose from phi1, mean, law, petrol"),
        (np.eye(192, 190), {}, "too short"),
    ],
)
def test_unusable_regressors_are_refused_by_name(regressors, model, message):
    with pytest.raises(ValueError, match=message):
        ts.fit_arima(DRIVERS, regressors=regressors, **{"order": (1, 0, 0)} | model)


def test_a_pulse_at_a_gap_is_refused():
    with pytest.raises(ValueError, match=r"'pulse' is zero throughout.* where x is observed"):
        ts.fit_arima(DRIVERS.mask(T == 9), (0, 1, 1), regressors={"pulse": T == 9})


@pytest.mark.parametrize(
    ("future", "message"),
    [
        (None, "needs the values of 'law', 'petrol'"),
        (BELTS, "no row for 1985-01-01, which is to be forecast"),
        (BELTS[-3:], "no row for 1985-01-01"),
        ({"law": [1, 1, 1]}, "lack 'petrol'"),
        (LATER | {"law": [1, np.nan, 1]}, "'law' is missing at 1985-02-01"),
        (np.ones((4, 2)), "4 row.* for 3 forecast"),
        (np.ones(3), "1 column"),
    ],
)
def test_forecasts_need_every_future_regressor(future, message):
    with pytest.raises(ValueError, match=message):
        ts.fit_arima(DRIVERS, (1, 0, 0), regressors=BELTS).forecast(3, regressors=future)


def test_a_fit_without_regressors_takes_none():
    with pytest.raises(ValueError, match="fitted without regressors"):
        ts.fit_arima(LAKE, (1, 0, 0)).forecast(2, regressors=[1, 2])


@pytest.mark.parametrize(
    "fitter", [ts.fit_regression, lambda x, u: ts.fit_arima(x, (1, 0, 0), regressors=u)]
)
def test_without_dates_the_future_rows_may_follow_the_past_ones(fitter):
    x = ts.datasets.load("nottingham").to_numpy()[:100]
    every = ts.fourier_terms(x, 12, 2, ahead=3)
    fit = fitter(x, every[:100])
    expected = fit.forecast(3, regressors=every.to_numpy()[100:]).mean
    np.testing.assert_array_equal(fit.forecast(3, regressors=every).mean, expected)
    with pytest.raises(ValueError, match="103 row"):
        fit.forecast(2, regressors=every)
