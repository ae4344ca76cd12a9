"""Accuracy measures, against R's forecast::accuracy and sums done by hand."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tscourse as ts

R = json.loads((Path(__file__).parents[1] / "reference" / "evaluation.json").read_text())
X = ts.datasets.load("recruitment")
PAST = X.iloc[:-6]
AHEAD = ts.fit_ar(PAST, 2).forecast(6)


@pytest.mark.parametrize("case", R["accuracy"], ids=lambda case: case["series"])
def test_agrees_with_r(case):
    x = ts.datasets.load(case["series"])
    s = ts.accuracy(case["forecast"], x.iloc[-12:], x.iloc[:-12], period=case["period"])
    assert_allclose([s.me, s.rmse, s.mae, s.mape, s.mase], case["scores"], rtol=1e-10)


def test_scores_by_hand():
    forecast = ts.Forecast([10, 10, 10], np.ones(3) / 1.2815515655446004)  # 80%: 9 to 11
    s = ts.accuracy(forecast, [10.5, 14, 8], [0, 2, np.nan, 5, 7], level=0.8)
    assert_allclose([s.coverage, s.interval_score, s.msis], [1 / 3, 2 + 40 / 3, 1 + 20 / 3])
    assert_allclose(s.smape, 200 * (0.5 / 20.5 + 4 / 24 + 2 / 18) / 3)
    assert_allclose(s.pinball(0.9), (0.1 * 0.5 + 0.9 * 3 + 0.1 * 3) / 3)
    assert_allclose(s.interval_score, 10 * (s.pinball(0.1) + s.pinball(0.9)))
    assert_allclose(ts.accuracy([11] * 3, [10.5, 14, 8]).pinball(0.9), s.pinball(0.9))


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_units_do_not_matter(unit):
    usual = ts.accuracy(AHEAD.mean, X, PAST)
    s = ts.accuracy(AHEAD.mean * unit, X * unit, PAST * unit)
    assert_allclose([s.rmse / unit, s.mase, s.smape], [usual.rmse, usual.mase, usual.smape])


def test_outcomes_are_matched_by_date():
    expected = ts.accuracy(AHEAD, X.to_numpy()[-6:]).mae
    dates = X.index.to_timestamp() if isinstance(X.index, pd.PeriodIndex) else X.index.to_period()
    for actual in (X, X.iloc[::-1], X.set_axis(dates), X.set_axis(X.index.astype(str))):
        assert ts.accuracy(AHEAD, actual).mae == expected
    partial = ts.accuracy(AHEAD, X.iloc[:-2])
    assert partial.nobs == 4 and partial.errors.isna().sum() == 2
    assert "2 more had no known outcome" in repr(partial)
    assert partial.coverage == ts.accuracy(AHEAD, [*X.iloc[-6:-2], np.nan, np.nan]).coverage


def test_dates_meet_the_years_that_hold_them():
    years = pd.Series([1.0, 2.0], pd.Index([2001, 2002], name="year"))
    dated = pd.Series([9.0, 2.0, 4.0], pd.to_datetime(["2000", "2001", "2002"]))
    assert ts.accuracy(years, dated).mae == 1.5


def test_an_undefined_measure_says_why_and_spares_the_others():
    s = ts.accuracy([0, 1], [0, 0], [3, 3, 3])
    assert (s.smape, s.mae) == (100, 0.5)
    for name, reason in {"mape": "is zero", "mase": "never changes", "coverage": "Plain"}.items():
        with pytest.raises(ValueError, match=reason):
            getattr(s, name)
    assert "undefined" in repr(s) and "nan" not in repr(s)
    with pytest.raises(ValueError, match="as past"):
        _ = ts.accuracy([1], [2]).mase
    with pytest.raises(ValueError, match="no two values 4"):
        _ = ts.accuracy([1], [2], [1, 2, 3], period=4).mase


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((AHEAD, PAST), "has no value for"),
        ((AHEAD, X.iloc[-6:].reset_index(drop=True)), "to_numpy"),
        ((AHEAD, X.to_numpy()), "where 6 are needed"),
        ((AHEAD, X, X), "into the times"),
        ((AHEAD, pd.concat([X, X])), "more than one"),
        (([1, np.nan], [1, 2]), "finite"),
        (([1], [np.inf]), "infinite"),
        (([1], [np.nan]), "missing at every"),
        ((np.ones((2, 2)), [1, 2]), "single column"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        ts.accuracy(*arguments)


def test_quantiles_are_the_ends_of_intervals():
    returns = ts.GARCH(omega=0.2, alpha=0.5, nu=5).forecast([0.0, 2.0], 2)
    for forecast in (AHEAD, returns):
        assert_allclose([forecast.quantile(0.1), forecast.quantile(0.9)], forecast.interval(0.8))
        assert_allclose(forecast.quantile(0.5), forecast.mean, atol=1e-9)
    with pytest.raises(ValueError, match="probability"):
        AHEAD.quantile(95)
