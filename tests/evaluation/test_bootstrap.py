"""Bootstrap intervals, against exact intervals, the models' own laws and their coverage."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal, stats

import tscourse as ts

X = ts.datasets.load("recruitment")
RETURNS = ts.datasets.load("dem-gbp").iloc[:600]


def ar2(x):
    return ts.fit_ar(x, 2, "burg")


def quick(order, **options):
    return lambda x: ts.fit_arima(x, order, search="quick", **options)


@pytest.mark.slow
def test_it_finds_students_interval_for_a_normal_sample():
    x = stats.norm.ppf((np.random.default_rng(0).permutation(30) + 0.5) / 30)
    forecast = ts.bootstrap_forecast(x, lambda x: ts.fit_ar(x, 0), 1, replicates=1000, rng=0)
    exact = stats.t.ppf(0.9, 29) * x.std(ddof=1) * np.sqrt(1 + 1 / 30)
    assert_allclose(np.ptp(forecast.interval(0.8)) / 2, exact, rtol=0.025)  # the fit's is 5% short


@pytest.mark.parametrize("method", ["studentised", "percentile"])
def test_a_long_series_gives_the_quantiles_of_its_skewed_noise(method):
    x = signal.lfilter([1], [1, -0.5], np.random.default_rng(1).exponential(size=1500))
    forecast = ts.bootstrap_forecast(x, ar2, 1, replicates=20, method=method, rng=0)
    limits = np.ravel(forecast.interval(0.8)) - 0.5 * x[-1]
    assert_allclose(limits, stats.expon.ppf([0.1, 0.9]), atol=0.15)


@pytest.mark.slow
def test_it_repairs_much_of_the_coverage_of_a_short_series():
    inside = []
    for seed, path in enumerate(ar2(X).model.simulate(37, rng=3, paths=80)):
        past, future = path[:25], path[25:]
        bootstrap = ts.bootstrap_forecast(past, ar2, 12, replicates=20, rng=seed)
        inside.append(
            [ts.accuracy(f, future).coverage for f in (ar2(past).forecast(12), bootstrap)]
        )
    own, repaired = np.mean(inside, axis=0)
    assert own < 0.82 and repaired > own + 0.06


def test_dates_gaps_and_the_start_are_kept():
    x, seen = X.iloc[:300].copy(), []
    x.iloc[[0, 1, 40, 280, 299]] = np.nan

    def fitter(series):
        seen.append(series)
        return quick((1, 1, 0))(series)

    forecast = ts.bootstrap_forecast(x, fitter, 3, replicates=20, rng=0)
    pd.testing.assert_series_equal(forecast.mean, quick((1, 1, 0))(x).forecast(3).mean)
    for series in seen[1:]:
        pd.testing.assert_series_equal(series.isna(), x.isna())
        assert series.iloc[2] == x.iloc[2] and series.iloc[10] != x.iloc[10]
    # The series are made in blocks, which must join without a jump.
    changes = np.diff(seen[1:])
    assert np.nanmax(np.abs(changes[:, 245:260])) < 6 * np.nanstd(changes)


def test_it_is_repeatable_in_any_units_and_can_be_pickled():
    x = X.to_numpy()[:50]
    first = ts.bootstrap_forecast(x, ar2, 2, replicates=20, rng=5)
    second = ts.bootstrap_forecast(1e-9 * (x + 1000), ar2, 2, replicates=20, rng=5)
    assert_allclose(np.array(second.interval()) * 1e9 - 1000, first.interval(), rtol=1e-8)
    assert_array_equal(pickle.loads(pickle.dumps(first)).interval(), first.interval())


@pytest.mark.slow
def test_an_uncertain_regression_coefficient_widens_a_far_extrapolation():
    rng, dates = np.random.default_rng(2), pd.period_range("2000-01", periods=62, freq="M")
    table = pd.DataFrame({"price": [*rng.standard_normal(60), 0, 20]}, dates)
    x = 3 * table["price"].iloc[:60] + rng.standard_normal(60)

    def fitter(x, regressors):
        return ts.fit_arima(x, (0, 0, 0), regressors=regressors)

    forecast = ts.bootstrap_forecast(x, fitter, 2, regressors=table[::-1], rng=0)
    fit = fitter(x, table)
    assert_allclose(
        forecast.se**2, fit.sigma2 + np.array([0, 400]) * fit.se["price"] ** 2, rtol=0.3
    )
    arrays = ts.bootstrap_forecast(x.to_numpy(), fitter, 2, regressors=table.to_numpy(), rng=0)
    assert_allclose(arrays.se, forecast.se)
    with pytest.raises(ValueError, match="needs 62"):
        ts.bootstrap_forecast(x.to_numpy(), fitter, 2, regressors=table[:60])


@pytest.mark.parametrize(
    "fitter",
    [
        quick((1, 1, 1)),
        lambda x: ts.fit_garch(x, asymmetric=True),
        ts.fit_sv,
        pytest.param(lambda x: ts.fit_sv(x, method="exact"), marks=pytest.mark.slow),
    ],
)
def test_simulated_futures_have_the_models_own_law(fitter):
    fit, rng = fitter(RETURNS), np.random.default_rng(0)
    forecast = fit.forecast(5)
    paths = fit._simulate(forecast, rng.standard_normal((100_000, 5)), rng)
    assert_allclose(paths.std(axis=0), forecast.se, rtol=0.02)
    assert_allclose(np.mean(paths < np.asarray(forecast.quantile(0.05)), axis=0), 0.05, atol=0.003)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("x", "fitter"),
    [
        (RETURNS, ts.fit_garch),
        (RETURNS, ts.fit_sv),
        (ts.datasets.load("nile"), ts.fit_theta),
        (ts.datasets.load("airline"), lambda x: ts.fit_ets(x, "MAM")),
        (np.log(ts.datasets.load("airline")), quick((0, 1, 1), seasonal=(0, 1, 1, 12))),
    ],
)
def test_with_plenty_of_data_it_is_close_to_the_models_own_answer(x, fitter):
    forecast, own = ts.bootstrap_forecast(x, fitter, 3, replicates=20, rng=0), fitter(x).forecast(3)
    pd.testing.assert_series_equal(forecast.mean, own.mean, check_names=False)
    assert_allclose(forecast.se, own.se, rtol=0.2)


def test_a_transformation_can_be_undone():
    logs = ts.bootstrap_forecast(np.log(X[:50]), ar2, 2, replicates=20, rng=0)
    assert_allclose(ts.inverse_box_cox(logs, 0).interval(), np.exp(logs.interval()))


def test_failed_refits_are_reported_and_too_many_are_refused():
    def failing(every):
        calls = iter(range(1, 100))
        return lambda x: ar2(x if next(calls) % every else x[:1])

    forecast = ts.bootstrap_forecast(X[:50], failing(10), 1, replicates=20, rng=0)
    assert "2 of 20 bootstrap fits failed" in forecast.notes[0]
    with pytest.raises(ValueError, match="could not be fitted"):
        ts.bootstrap_forecast(X[:50], failing(2), 1, replicates=20, rng=0)


@pytest.mark.parametrize(
    ("x", "fitter", "message"),
    [
        (X, ar2(X), "must be a function"),
        (X, lambda x: ar2(x).forecast(1), "returns a fit"),
        (X, lambda x: ar2(X), "ignores its argument"),
        (X[:8], ar2, "at least 8"),
    ],
)
def test_refusals(x, fitter, message):
    with pytest.raises(ValueError, match=message):
        ts.bootstrap_forecast(x, fitter, 1, replicates=20)
