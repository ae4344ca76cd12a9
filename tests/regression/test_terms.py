"""Regressors made from dates, and what a rolling evaluation lets a forecaster see of them."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tscourse as ts

AIR = np.log(ts.datasets.load("airline"))
DAYS = ts.datasets.load_table("electricity")[:60]
FREQUENCIES = ["MS", "ME", "QS", "QE", "YS", "BME", "SMS", "W", "4W", "D", "B", "h", "15min"]


@pytest.mark.parametrize(
    "times",
    [pd.date_range("2019-02-01", periods=80, freq=freq) for freq in FREQUENCIES]
    + [pd.date_range("2019-03-29", periods=80, freq=f, tz="Europe/London") for f in ("h", "D")]
    + [pd.period_range("2019", periods=80, freq="Q"), pd.RangeIndex(1900, 2300, 5)],
)
def test_fourier_terms_belong_to_the_dates(times):
    whole = ts.fourier_terms(times, [4, 10.5], [2, 1])
    assert list(whole) == ["sin1_4", "cos1_4", "cos2_4", "sin1_10.5", "cos1_10.5"]
    turns = (whole["cos1_10.5"] + 1j * whole["sin1_10.5"]).to_numpy()
    assert_allclose(turns[1:] / turns[:-1], np.exp(2j * np.pi / 10.5))
    assert_allclose(abs(whole["cos2_4"]), 1)
    continued = ts.fourier_terms(pd.Series(0.0, times[13:50]), [4, 10.5], [2, 1], ahead=30)
    assert continued.index.equals(times[13:])
    assert_allclose(continued, whole[13:], atol=1e-12)
    if not isinstance(times, pd.RangeIndex):
        assert_allclose(ts.fourier_terms(times[71:72], [4, 10.5], [2, 1]), whole[71:72], atol=1e-12)


def test_a_holiday_does_not_shift_the_week():
    days = pd.bdate_range("2024-01-01", periods=60)
    assert_allclose(
        ts.fourier_terms(days.delete(17), 5, 2), ts.fourier_terms(days, 5, 2).drop(days[17])
    )


def test_a_shared_frequency_comes_once():
    terms = ts.fourier_terms(np.zeros(400), [24, 168], [2, 14])
    assert np.linalg.matrix_rank(terms) == terms.shape[1] == 28


def test_all_the_harmonics_span_the_monthly_indicators():
    both = ts.fourier_terms(AIR, 12, 6, ahead=5), ts.calendar_terms(AIR, "month", ahead=5)
    one, other = (ts.fit_arima(AIR, (0, 1, 1), regressors=u).forecast(5, u).mean for u in both)
    assert_allclose(one, other)


def test_calendar_terms():
    months = ts.calendar_terms(AIR, ["trend", "days", "working_days", "easter"])
    assert months.loc["1951-03-01"].tolist() == [-226, 31, 22, 1]
    assert months["easter"].sum() == 12 and months.loc["1952-02-01", "days"] == 29
    quarters = pd.period_range("2024Q1", periods=2, freq="Q")
    assert ts.calendar_terms(quarters, ["days", "easter"]).to_numpy().tolist() == [[91, 1], [91, 0]]
    week = ts.calendar_terms(DAYS, ["weekday", "weekend"])
    assert_array_equal(week["Sat"] + week["Sun"], week["weekend"])
    assert week.loc["2014-01-04", "Sat"] == 1 and "Mon" not in week
    assert list(ts.calendar_terms(pd.bdate_range("2024", periods=30), "weekday"))[-1] == "Fri"


@pytest.mark.parametrize(
    "at", ["1983-02", dt.date(1983, 2, 1), pd.Period("1983-02"), np.datetime64("1983-02")]
)
def test_the_seat_belt_law_is_a_step(at):
    law = ts.datasets.load("seatbelts", "law")
    for x in (law, law.to_period("M"), law.shift(1, freq="ME"), law.tz_localize("Asia/Tokyo")):
        assert_array_equal(ts.step_term(x, at), law)


def test_pulses_cover_their_dates():
    hours = pd.date_range("2024-12-20", periods=120, freq="h")
    pulse = ts.pulse_term(hours, ["2023-12-25", "2024-12-25"], ahead=48)
    assert pulse.sum() == pulse.loc["2024-12-25"].sum() == 24
    assert ts.pulse_term(AIR.to_period("M"), "1950-03-17").idxmax() == pd.Period("1950-03")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.fourier_terms(AIR, 12, 7), "harmonics must be at most 6"),
        (lambda: ts.fourier_terms(AIR, 1 / 12, 1), "at least 2 time steps"),
        (lambda: ts.fourier_terms(AIR, [6, 12], [1, 1, 1]), "one for each of 2"),
        (lambda: ts.fourier_terms(144, 12, 1), "must be a series"),
        (lambda: ts.fourier_terms(AIR.drop(AIR.index[5]), 12, 1), "irregular"),
        (lambda: ts.calendar_terms(AIR, "weekday"), "use 'working_days'"),
        (lambda: ts.calendar_terms(DAYS, "easter"), "monthly or quarterly"),
        (lambda: ts.calendar_terms(DAYS, "hour"), "same hour"),
        (lambda: ts.calendar_terms([1, 2], "month"), "with dates"),
        (lambda: ts.step_term([1, 2], "1950"), "x has none"),
        (lambda: ts.step_term(AIR, "01/02/1950"), "year first"),
        (lambda: ts.pulse_term(AIR, "1950-03-17"), "no value at 1950-03-17"),
        (lambda: ts.lagged_terms(AIR, -1), "at least 0"),
        (lambda: ts.rolling_origin(AIR, max, start="1961"), "from 1949-02-01 to 1960-12-01"),
        (lambda: ts.rolling_origin(AIR, max, known="law"), "pass regressors too"),
        (lambda: ts.rolling_origin(AIR, max, regressors=AIR, known="law"), "one of 'airline'"),
        (lambda: ts.rolling_origin(AIR, max, regressors=AIR[:-1]), "no row for 1960-12-01"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def ar1(past, steps, regressors):
    return ts.fit_arima(past, (1, 0, 0), regressors=regressors).forecast(steps, regressors)


def test_a_forecaster_sees_only_what_was_known():
    seen, columns = [], DAYS[["workday", "temperature"]].assign(early=np.arange(60.0))

    def spy(past, steps, regressors):
        seen.append(regressors.copy())
        regressors[:] = 0.0
        return np.zeros(steps)

    known = {"workday": 9, "early": 2}
    result = ts.rolling_origin(
        DAYS["demand"], spy, 3, start="2014-02-20", regressors=columns, known=known
    )
    for t, frame in enumerate(seen, 50):
        expected = columns[: t + 3].astype(float)
        expected.iloc[t:, 1] = expected.iloc[-1, 2] = np.nan
        assert_array_equal(frame, expected)
        assert frame.index.equals(expected.index)
    assert len(seen) == 8 and "'workday', 'early' were taken as known" in repr(result)


def test_nothing_is_known_unless_it_is_named():
    with pytest.raises(ValueError, match="'temperature' is missing at 2014-01-31") as caught:
        ts.rolling_origin(DAYS["demand"], ar1, regressors=DAYS["temperature"])
    assert "known=" in caught.value.__notes__[-1]


@pytest.mark.parametrize(
    "convert", [np.asarray, lambda s: s.set_axis(pd.bdate_range("2024", periods=61).delete(56))]
)
def test_rolling_forecasts_are_those_made_by_hand(convert):
    x, u = DAYS["demand"].to_numpy(), DAYS["temperature"].to_numpy()
    result = ts.rolling_origin(convert(DAYS["demand"]), ar1, 2, start=55, regressors=u, known=True)
    fit = ts.fit_arima(x[:55], (1, 0, 0), regressors=u[:55])
    assert_allclose(result.errors["model"].iloc[0], x[55:57] - fit.forecast(2, u[55:57]).mean)
