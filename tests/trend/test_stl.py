import json
from pathlib import Path

import numpy as np
import pytest
from statsmodels.nonparametric.smoothers_lowess import lowess
from statsmodels.tsa.seasonal import STL

import tscourse as ts

R = json.loads((Path(__file__).parents[1] / "reference" / "stl.json").read_text())


@pytest.mark.parametrize("name", R)
def test_matches_r(name):
    case = R[name]
    more = {key.replace("t.", "trend_"): value for key, value in dict(case["more"]).items()}
    parts = ts.stl(case["x"], case["period"], case["window"], **more)
    # R rounds a robustness weight within 2e-6 of 1, or 4e-6 of 0, and 16 passes compound that.
    tolerance = 1e-4 if more.get("robust") else 1e-8
    for part in ("seasonal", "trend"):
        size = np.std(case["x"])
        np.testing.assert_allclose(getattr(parts, part)[::5], case[part], 0, tolerance * size)
    np.testing.assert_allclose(parts.weights[::5], case["weights"], 0, 10 * tolerance)


def test_the_first_month_of_rs_carbon_dioxide():
    parts = ts.stl(R["co2"]["x"], 12, seasonal_window=7)
    assert (round(parts.trend[0], 4), round(parts.seasonal[0], 5)) == (315.3221, -0.14179)


@pytest.mark.parametrize("robust", [False, True])
def test_matches_statsmodels_on_a_year_of_hours(robust):
    x = ts.datasets.load("electricity-hourly", "demand")
    jumps = {"seasonal_jump": 2, "trend_jump": 5, "low_pass_jump": 3}
    peer = STL(x, 24, 11, 43, 25, seasonal_deg=0, robust=robust, **jumps)
    peer = peer.fit(*((1, 15) if robust else (2, 0)))
    parts = ts.stl(x, robust=robust)
    assert parts.trend.index.equals(x.index)
    np.testing.assert_allclose(parts.trend, peer.trend, atol=1e-3 if robust else 1e-8)


@pytest.mark.parametrize("window", [5, 21, 99])
def test_loess_matches_lowess(window):
    x = ts.datasets.load("nile").to_numpy()
    peer = lowess(x, np.arange(100.0), frac=window / 100, it=0, return_sorted=False)
    np.testing.assert_allclose(ts.loess(x, window), peer, rtol=1e-8)


@pytest.mark.parametrize(("n", "window"), [(2, 3), (9, 3), (9, 41), (20_000, 7)])
def test_loess_keeps_a_line(n, window):
    line = 3 - 0.5 * np.arange(n)
    np.testing.assert_allclose(ts.loess(line, window), line, atol=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_parts_add_up_and_follow_the_units(seed):
    rng = np.random.default_rng(seed)
    period, robust = int(rng.integers(2, 14)), seed % 2 == 1
    x = rng.standard_normal(int(rng.integers(5 * period, 9 * period))).cumsum()
    parts, scaled = ts.stl(x, period, robust=robust), ts.stl(1e-9 * x + 1e-6, period, robust=robust)
    np.testing.assert_allclose(parts.trend + parts.seasonal + parts.remainder, x, atol=1e-12)
    np.testing.assert_allclose(1e9 * scaled.seasonal, parts.seasonal, atol=1e-7)
    assert scaled.seasonal_strength == pytest.approx(parts.seasonal_strength, abs=1e-7)


def test_an_outlier_stays_in_the_robust_remainder():
    x = np.log(ts.datasets.load("airline"))
    x.iloc[70] += 2
    plain, robust = ts.stl(x), ts.stl(x, robust=True)
    assert plain.remainder.iloc[70] < 1.6 and abs(robust.remainder.iloc[70] - 2) < 0.05
    assert robust.weights.iloc[70] == 0


@pytest.mark.parametrize("robust", [False, True])
def test_an_exact_pattern_leaves_nothing(robust):
    parts = ts.stl([1.1, 5.3, 3.2] * 8, 3, robust=robust)
    assert not parts.remainder.any() and (parts.seasonal_strength, parts.trend_strength) == (1, 0)
    assert "STL" in repr(parts)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "give period"),
        ({"period": 1}, "at least 2"),
        ({"period": 30}, "too short"),
        ({"period": 4, "seasonal_window": 8}, "try 9"),
        ({"period": 4, "seasonal_window": "fixed"}, "periodic"),
        ({"period": 4, "trend_window": 1}, "trend_window must be at least 3"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        ts.stl(np.sin(np.arange(40)), **arguments)
