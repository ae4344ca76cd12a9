"""Conformal intervals, against exact counts of ranks."""

import math
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tscourse as ts


@pytest.mark.parametrize("percent", [50, 70, 80, 90, 95, 99])
def test_the_rank_is_exact_and_too_few_errors_are_refused(percent):
    level = Fraction(percent, 100)
    for n in range(1, 121):
        forecast, k = ts.conformal_forecast([0], -np.arange(n, 0, -1)), math.ceil((n + 1) * level)
        if k <= n:
            assert forecast.interval(percent / 100).upper[0] == k
        else:
            with pytest.raises(ValueError, match=f"at least {math.ceil(level / (1 - level))} past"):
                forecast.interval(percent / 100)


def test_coverage_is_exact_when_each_error_takes_its_turn_as_the_new_one():
    errors = np.random.default_rng(0).standard_cauchy(24)
    ends = [ts.conformal_forecast([0], np.delete(errors, i)).quantile(0.9)[0] for i in range(24)]
    assert np.sum(np.abs(errors) <= ends) == math.ceil(24 * 0.8)


def test_each_horizon_has_its_own_errors_and_keeps_its_date():
    ahead = ts.fit_ar(ts.datasets.load("nile"), 1).forecast(2)
    forecast = ts.conformal_forecast(ahead, [[1, np.nan], [-2, 10], [3, -30], [4, 20]])
    assert_allclose(forecast.interval(0.5).upper - ahead.mean, [3, 20])
    assert_allclose(forecast.se**2, [7.5, 1400 / 3])
    assert forecast.dates.equals(ahead.dates)
    assert "at least 19" in repr(forecast) and "upper" not in repr(forecast)
    with pytest.raises(ValueError, match="at most 3/4"):
        forecast.interval(0.8)
    forecast.interval(3 / 4)


def test_refusals():
    result = ts.rolling_origin(np.arange(9.0), lambda past, steps: [0])
    for errors, message in [
        (result, "one method"),
        (result.errors, "one method"),
        (np.ones((5, 2)), "steps=1"),
        ([np.nan], "some at every horizon"),
        ([], "some at every horizon"),
    ]:
        with pytest.raises(ValueError, match=message):
            ts.conformal_forecast([0], errors)


def test_a_transformation_is_undone_on_the_limits():
    forecast = ts.conformal_forecast([0], np.arange(1, 20) / 19)
    with pytest.raises(ValueError, match="Transform its limits"):
        ts.inverse_box_cox(forecast, 0)
    assert_allclose(ts.inverse_box_cox(forecast.interval().upper, 0), np.e)
