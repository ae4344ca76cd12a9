"""Evaluation and plots need only the shared interface, so a user's own model works with them."""

import pickle

import numpy as np
import pandas as pd
import pytest

import tscourse as ts

WALK = pd.Series(
    np.random.default_rng(3).standard_normal(200).cumsum(),
    pd.date_range("2000", periods=200, freq="MS"),
)
FITTERS = {
    "ar": lambda x: ts.fit_ar(x, 2),
    "arima": lambda x: ts.fit_arima(x, (1, 0, 1)),
    "automatic": ts.auto_arima,
    "ets": ts.fit_ets,
    "theta": ts.fit_theta,
    "garch": ts.fit_garch,
    "sv": ts.fit_sv,
}


def last_value(past, steps):
    return ts.Forecast(np.full(steps, past.iloc[-1]), np.sqrt(np.arange(1, steps + 1)))


def test_a_users_own_forecast_is_scored():
    result = ts.rolling_origin(WALK, last_value, steps=1, start=100)
    changes = np.diff(WALK)[99:]
    assert result.rmse.loc[1, "model"] == pytest.approx(np.sqrt(np.mean(changes**2)))
    assert result.coverage.loc[1, "model"] == np.mean(abs(changes) <= 1.959964)


def test_a_users_own_forecast_is_drawn_after_the_data():
    history, ahead = ts.plots.forecast(WALK, last_value(WALK, 3)).lines
    assert list(ahead.get_ydata()) == [WALK.iloc[-1]] * 3
    assert ahead.get_xdata(orig=False)[0] - history.get_xdata(orig=False)[-1] == 31


@pytest.mark.parametrize("name", FITTERS)
def test_every_fit_has_the_same_members(name):
    x = ts.datasets.load("dem-gbp").iloc[:400]
    fit = pickle.loads(pickle.dumps(FITTERS[name](x)))
    assert isinstance(fit, ts.Fit) and fit.se.index.equals(fit.coefficients.index)
    assert len(fit.fitted) == 400 and 398 <= fit.nobs <= 400 and len(fit.residuals) >= 398
    forecast, again = fit.forecast(2), fit.apply(x).forecast(2)
    assert isinstance(forecast, ts.Forecast) and set(fit.notes) <= set(forecast.notes)
    np.testing.assert_allclose([again.mean, again.se], [forecast.mean, forecast.se], rtol=1e-8)


@pytest.mark.parametrize(
    "fitter", [ts.fit_ets, ts.fit_theta, lambda x: ts.fit_regression(x, np.arange(len(x)))]
)
def test_the_residuals_of_any_model_for_the_mean_can_be_checked(fitter):
    fit = fitter(ts.datasets.load("tourists"))
    first, _, _, tests = ts.plots.diagnostics(fit, 8)
    assert np.nanmean(first.lines[0].get_ydata() ** 2) == pytest.approx(1)
    assert tests.lines[0].get_ydata()[-1] == pytest.approx(ts.ljung_box(fit.residuals, 8).pvalue)
