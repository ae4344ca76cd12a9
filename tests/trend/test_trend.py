"""Detrending, differencing and decomposition, against R, statsmodels and exact cases."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import comb
from statsmodels.tsa.seasonal import seasonal_decompose

import tscourse as ts

R = json.loads((Path(__file__).parents[1] / "reference" / "trend.json").read_text())
CO2 = ts.datasets.load("co2")["1988-05":"1998-12"]
AIRLINE = ts.datasets.load("airline")
NOISE = np.random.default_rng(0).standard_normal(60)


def test_co2_line_matches_r():
    fit = ts.detrend(CO2)
    assert len(fit.residuals) == 128
    assert_allclose(fit.coefficients, R["co2 line"], rtol=1e-10)
    pd.testing.assert_series_equal(fit.trend + fit.residuals, CO2)


def test_co2_trend_with_seasons_matches_r():
    fit = ts.detrend(CO2, 2, period=12)
    assert_allclose([*fit.coefficients, *fit.pattern[:11]], R["co2 quadratic and seasons"], 1e-9)
    assert fit.pattern.sum() == pytest.approx(0, abs=1e-12)
    ahead = fit.extrapolate(14)
    assert_allclose(ahead, R["co2 extrapolated"], rtol=1e-10)
    assert ahead.index[0] == pd.Timestamp("1999-01-01")
    assert "highest season" in repr(fit)


@pytest.mark.parametrize("degree", [0, 1, 3])
def test_missing_values_are_left_out_of_the_fit(degree):
    x = NOISE.copy()
    x[[0, 7, 8, 59]] = np.nan
    t = np.flatnonzero(~np.isnan(x)) + 1
    fit = ts.detrend(x, degree)
    assert_allclose(fit.coefficients, np.polyfit(t, x[t - 1], degree)[::-1], rtol=1e-9)
    assert_array_equal(np.isnan(fit.residuals), np.isnan(x))


def test_a_high_degree_on_a_long_series_stays_accurate():
    t = np.arange(1, 50_001)
    noise = np.random.default_rng(1).standard_normal(len(t))
    curve = 1e6 * (t / 25_000 - 1) ** 10
    assert_allclose(
        ts.detrend(curve + noise, 10).residuals, ts.detrend(noise, 10).residuals, 0, 1e-7
    )


@pytest.mark.parametrize(("scale", "offset"), [(1e-300, 0), (1e300, 0), (1, 1e9)])
def test_parts_come_back_in_the_units_of_the_data(scale, offset):
    x = scale * NOISE + offset
    fit = ts.detrend(x, 2, period=4)
    assert_allclose(fit.residuals / scale, ts.detrend(NOISE, 2, period=4).residuals, atol=1e-6)
    assert "sd of residuals" in repr(fit)
    assert_allclose(ts.decompose(x, 4).pattern / scale, ts.decompose(NOISE, 4).pattern, atol=1e-6)


def test_rounding_error_is_not_passed_on_as_residuals():
    fit = ts.detrend(1e6 + 0.1 * np.arange(1, 51) ** 2, 2)
    assert_allclose(fit.coefficients, [1e6, 0, 0.1], atol=1e-8)
    assert "The fit is perfect" in repr(fit)
    with pytest.raises(ValueError, match="constant"):
        ts.adf(fit.residuals)


@pytest.mark.parametrize("d", [1, 2, 3])
@pytest.mark.parametrize("lag", [1, 4, 7])
def test_differences_are_the_binomial_filter_and_can_be_undone(d, lag):
    expected = sum((-1) ** k * comb(d, k) * np.roll(NOISE, k * lag) for k in range(d + 1))
    found = ts.difference(NOISE, d, lag=lag)
    assert_allclose(found, expected[d * lag :], atol=1e-12)
    assert_allclose(ts.undifference(found, NOISE[: d * lag], d, lag=lag), NOISE, atol=1e-10)


def test_differences_keep_dates_and_gaps():
    yearly = ts.difference(AIRLINE, lag=12)
    pd.testing.assert_series_equal(yearly, AIRLINE.diff(12).dropna())
    rebuilt = ts.undifference(yearly, AIRLINE[:12], lag=12)
    pd.testing.assert_series_equal(rebuilt, AIRLINE, check_freq=False)
    assert_array_equal(ts.difference([1, 2, np.nan, 4, 6]), [1, np.nan, np.nan, 2])
    assert_array_equal(ts.difference(np.array([200, 3], dtype=np.uint8)), [-197])
    assert_array_equal(ts.difference([5, 6], 0), [5, 6])
    assert_array_equal(ts.undifference([1, 2], 10), [10, 11, 13])


def test_a_rebuilt_series_keeps_its_labels_only_if_they_follow_on():
    years = pd.Series(NOISE, index=range(1901, 1961))
    pd.testing.assert_series_equal(ts.undifference(ts.difference(years), years.iloc[:1]), years)
    for last in (years.iloc[-1:], AIRLINE.iloc[-1:], pd.Series([5.0])):
        rebuilt = ts.undifference(pd.Series([1.0, 2.0]), last)
        assert isinstance(rebuilt, np.ndarray)
        assert_allclose(rebuilt, last.item() + np.array([0, 1, 3]))


@pytest.mark.parametrize("period", [3, 12])
def test_rounding_error_is_not_passed_on_as_a_remainder(period):
    cycle = np.resize(NOISE[:period], 200)
    for x, kind in ((0.1 * np.arange(200) + cycle, "additive"), (9 + cycle, "multiplicative")):
        remainder = ts.decompose(pd.Series(x), period, kind).remainder.dropna()
        assert len(remainder) == 200 - 2 * (period // 2)
        with pytest.raises(ValueError, match="constant"):
            ts.adf(remainder)


def test_decomposition_matches_r():
    assert_allclose(ts.decompose(CO2, 12).pattern, R["co2 pattern"], rtol=1e-9)
    parts = ts.decompose(AIRLINE, 12, "multiplicative")
    assert_allclose(parts.pattern, R["airline pattern"], rtol=1e-10)
    assert_allclose(parts.remainder.dropna(), R["airline remainder"], rtol=1e-10)
    assert_allclose(parts.adjusted * parts.seasonal, AIRLINE)
    assert "first and last 6" in repr(parts)


@pytest.mark.parametrize("period", [2, 5, 12, 30])
@pytest.mark.parametrize("kind", ["additive", "multiplicative"])
def test_decomposition_matches_statsmodels(period, kind):
    ours, peer = (
        ts.decompose(NOISE + 9, period, kind),
        seasonal_decompose(NOISE + 9, kind, None, period),
    )
    assert_allclose(ours.trend, peer.trend, atol=1e-12)
    assert_allclose(ours.seasonal, peer.seasonal, atol=1e-12)
    assert_allclose(ours.remainder, peer.resid, atol=1e-12)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ts.detrend([2.0] * 9), "constant"),
        (lambda: ts.detrend([1, 2]), "too short"),
        (lambda: ts.detrend(NOISE, 11), "at most 10"),
        (lambda: ts.detrend(NOISE, period=1), "period"),
        (lambda: ts.detrend([1, np.nan, 2, np.nan, 4, np.nan, 3], period=2), "Season 2 of 2"),
        (lambda: ts.detrend(NOISE).extrapolate(10**7), "at most 100,000"),
        (lambda: ts.detrend(CO2.drop(CO2.index[2])), "between 1988-06-01 and 1988-08-01"),
        (lambda: ts.difference(CO2.drop(CO2.index[2])), "between 1988-06-01 and 1988-08-01"),
        (lambda: ts.difference(NOISE, 5, lag=12), "too short"),
        (lambda: ts.difference(AIRLINE, 12), "pass lag=12"),
        (lambda: ts.detrend(1e300 * NOISE, 10).extrapolate(100_000), "overflows"),
        (lambda: ts.undifference(CO2[1:5], CO2[-1:]), "must end just before"),
        (lambda: ts.difference([1e308, -1e308]), "overflow"),
        (lambda: ts.undifference([1e308, 1e308], [0]), "overflow"),
        (lambda: ts.undifference(NOISE, [1, 2], lag=12), "12 value"),
        (lambda: ts.undifference(CO2[5:], CO2[:1]), "gap between 1988-05-01"),
        (lambda: ts.undifference(CO2[1:], CO2[1:2]), "must end just before"),
        (lambda: ts.decompose(NOISE, 31), "too short"),
        (lambda: ts.decompose(NOISE, 4, "multiplicative"), "positive"),
        (lambda: ts.decompose(NOISE, 4, "log"), "kind"),
        (lambda: ts.decompose(np.ones(20), 4), "constant"),
    ],
)
def test_unusable_input_is_refused_with_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
