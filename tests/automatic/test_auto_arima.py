import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tscourse as ts
from tscourse.arima.transforms import Orders
from tscourse.automatic.differences import _kpss, seasonal_differences
from tscourse.automatic.search import Candidate, full_search, neighbours, stepwise_search

R = json.loads((Path(__file__).parents[1] / "reference" / "automatic.json").read_text())
load = ts.datasets.load


def choice(fit):
    return [*fit.order, *(fit.seasonal or (0, 0, 0))[:3], int("drift" in fit.coefficients)]


@pytest.mark.parametrize("name", ["internet", "nile", "lynx", "airline", "presidents"])
def test_chooses_as_r_does(name):
    fit = ts.auto_arima(load(name))
    assert choice(fit) == R[name][:7] and fit.aicc == pytest.approx(R[name][7], abs=0.01)


def test_a_full_search_finds_what_the_walk_misses():
    walk, full = (ts.auto_arima(load("internet"), stepwise=how) for how in (True, False))
    assert (walk.order, round(walk.aicc, 3)) == ((1, 1, 1), 514.552)
    assert full.order == (3, 1, 0) and full.aicc == pytest.approx(512.420, abs=1e-3)
    assert choice(full) == R["internet, full"][:7] and len(full.candidates) == 42


def test_the_walk_goes_on_without_a_drift_and_reaches_the_best_of_rs_full_search():
    fit = ts.auto_arima(load("lake-huron"))
    assert choice(fit) == R["lake-huron, full"][:7]
    assert fit.aicc == pytest.approx(R["lake-huron, full"][7], abs=0.01)


def test_regressors_as_in_r():
    table = ts.datasets.load_table("seatbelts")
    fit = ts.auto_arima(np.log(table["drivers"]), regressors=table["law"])
    assert choice(fit) == R["seatbelts"][:7]
    assert fit.aicc == pytest.approx(R["seatbelts"][7], abs=0.01)
    assert len(fit.forecast(2, regressors={"law": [1, 1]}).mean) == 2


@pytest.mark.slow
def test_on_competition_series_the_differences_are_rs_and_most_orders_too():
    entries = [entry for entry in ts.datasets.load_m3() if entry.name in R]
    ours = np.array([choice(ts.auto_arima(entry.past, entry.period)) for entry in entries])
    theirs = np.array([R[entry.name][:7] for entry in entries])
    assert len(entries) == 50 and (ours == theirs)[:, [1, 4]].all()
    # The rest have several maxima, and the two optimisers reach different ones.
    assert (ours == theirs).all(axis=1).mean() >= 0.85


def test_the_table_holds_each_models_own_aicc_and_the_winner_is_its_best():
    x = load("nile")
    fit = ts.auto_arima(x)
    sound = fit.candidates[fit.candidates["passed_over"] == ""]
    assert fit.aicc == sound["aicc"].min() and len(sound) > 5
    for row in sound.itertuples():
        alone = ts.fit_arima(x, (row.p, row.d, row.q), drift=row.drift, search="quick")
        assert row.aicc < alone.aicc + 0.05  # a second start may find a higher peak
        assert row.p * row.q or row.aicc == pytest.approx(alone.aicc, abs=0.05)
    assert pickle.loads(pickle.dumps(fit)).apply(x[:50]).nobs == 49


def test_a_root_at_the_boundary_is_passed_over_though_it_scores_best():
    x = np.random.default_rng(1).standard_normal(80)
    fit = ts.auto_arima(x, d=1)
    assert fit.candidates.set_index("aicc")["passed_over"].sort_index().iloc[0].endswith("boundary")
    assert not any("boundary" in note for note in fit.notes)


@pytest.mark.parametrize("name", ["nile", "tourists"])
def test_units_and_offset_change_nothing(name):
    x = load(name)
    fit, other = ts.auto_arima(x), ts.auto_arima(1e-8 * (x - x.mean()))
    assert choice(fit) == choice(other)
    np.testing.assert_allclose(1e8 * other.forecast(3).mean + x.mean(), fit.forecast(3).mean, 1e-6)


def test_dates_imply_the_period_and_one_means_none():
    x = load("tourists")
    assert ts.auto_arima(x).seasonal[3] == 4
    assert ts.auto_arima(x, 1).seasonal is None and ts.auto_arima(x.to_numpy()).seasonal is None
    assert "no season was looked for" in ts.auto_arima(x[:8]).notes[-1]


def test_the_statistic_is_that_of_the_kpss_test():
    x = load("nile").to_numpy()
    assert _kpss(x / 1000) == pytest.approx(ts.kpss(x, lags=2).statistic)


def test_gaps_do_not_hide_a_season():
    rng = np.random.default_rng(0)
    x = np.tile([3.0, -3, 2, -2], 20) + rng.standard_normal(80)
    x[rng.choice(80, 25, replace=False)] = np.nan
    assert seasonal_differences(x, 4) == 1


def test_a_difference_or_a_drift_that_would_wipe_out_a_regressor_is_not_taken():
    x = np.random.default_rng(2).standard_normal(120).cumsum().cumsum()
    assert ts.auto_arima(x).order[1] == 2
    fit = ts.auto_arima(x, regressors={"time": np.arange(120)})
    assert fit.order[1] == 1 and not fit.candidates["drift"].any()
    with pytest.raises(ValueError, match="'time'"):
        ts.auto_arima(x, regressors={"time": np.arange(120)}, d=2)


@pytest.mark.parametrize("seed", range(24))
def test_awkward_series_get_a_finite_forecast(seed):
    rng = np.random.default_rng(seed)
    n, period = 4 + seed + seed // 20 * 30, [1, 2, 4][seed % 3]
    t = np.arange(n)
    kinds = [rng.standard_normal(n).cumsum(), rng.poisson(0.4, n) + (t == 0), np.sin(t), 1.5**t]
    x = kinds[seed % 4].astype(float)
    if seed > 5 and seed % 2:
        x[[0, n // 2, n - 1]] = np.nan
    forecast = ts.auto_arima(x, period).forecast(3)
    assert np.isfinite(forecast.mean).all() and (forecast.se > 0).all()


@pytest.mark.parametrize(
    ("x", "arguments", "message"),
    [
        ([1, 3, 2], {}, "too short"),
        ([2] * 30, {}, "constant"),
        (0.1 * np.arange(30), {}, "exact trend"),
        ([1, 5, 2, 7] * 9, {"period": 4}, "exact trend or seasonal"),
        (np.sin(np.arange(30)), {"seasonal_d": 1}, "With period 1, seasonal_d"),
        (np.sin(np.arange(9000)), {"period": 168}, "at most 3,302.*fourier_terms"),
        (pd.Series([1, 3, 2, 5.0], pd.to_datetime(["2001", "2002", "2003", "2007"])), {}, "gap"),
    ],
)
def test_refusals(x, arguments, message):
    with pytest.raises(ValueError, match=message):
        ts.auto_arima(x, **arguments)


def test_the_walk_ends_at_a_local_minimum_and_the_full_search_at_the_least():
    rng, most, scores = np.random.default_rng(3), Orders(3, 3, 1, 1), {}

    def score(model):
        return scores.setdefault(model, rng.random())

    found = stepwise_search(score, most, True)
    assert all(score(found) < score(other) for other in neighbours(found, most, True))
    assert (
        len(list(neighbours(Candidate(Orders(2, 2, 1, 1), True), Orders(5, 5, 2, 2), True))) == 17
    )
    best = full_search(score, most, True)
    assert score(best) == min(v for model, v in scores.items() if sum(model.orders) <= 5)
