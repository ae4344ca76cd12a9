"""Combined forecasts, against sums done by hand and the inequalities that they promise."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tscourse as ts

X = ts.datasets.load("recruitment")
A, B = (ts.fit_ar(X.iloc[:-2], p).forecast(4) for p in (1, 2))


def test_weights_are_matched_by_name():
    for weights in ([0.25, 0.75], {"b": 0.75, "a": 0.25}, pd.Series({"b": 0.75, "a": 0.25})):
        both = ts.combine({"a": A, "b": B}, weights)
        pd.testing.assert_series_equal(both.mean, 0.25 * A.mean + 0.75 * B.mean)
        assert_allclose(both.interval().upper, both.mean + 1.959964 * both.se)


def test_a_negative_weight_widens_the_interval():
    both = ts.combine([A, B], [-0.5, 1.5])
    assert_allclose(both.se, 0.5 * A.se + 1.5 * B.se)
    assert_allclose(both.interval().lower, both.mean - 1.959964 * both.se, rtol=1e-6)


def test_it_scores_no_worse_than_its_members_do_on_average():
    rng = np.random.default_rng(0)
    for _ in range(50):
        members = [ts.Forecast(rng.normal(size=3), rng.random(3)) for _ in range(3)]
        weights, actual = rng.dirichlet(np.ones(3)), rng.normal(size=3)
        scores = [ts.accuracy(f, actual) for f in (*members, ts.combine(members, weights))]
        table = np.array([[s.mae, s.rmse, s.interval_score, s.pinball(0.3)] for s in scores])
        assert (table[-1] <= weights @ table[:-1] + 1e-12).all()


def test_it_updates_pickles_and_keeps_notes():
    both, new = pickle.loads(pickle.dumps(ts.combine([A, B]))), X.iloc[-2:]
    expected = (A.update(new).mean + B.update(new).mean) / 2
    pd.testing.assert_series_equal(both.update(new).mean, expected)
    mixed = ts.combine({"own": ts.Forecast([1] * 4, [1] * 4, notes="A guess."), "ar": A})
    assert mixed.notes == ("own: A guess.",) and mixed.dates.equals(A.dates)


@pytest.mark.parametrize(
    ("forecasts", "weights", "message"),
    [
        ([], None, "list or a dict"),
        (A, None, "list or a dict"),
        ([A, A.mean], None, "wrap your own"),
        ([A, B], [1, 1], "add up to 2"),
        ([A, B], [1], "give one each"),
        ({"a": A}, {"b": 1}, "same names"),
        ([A, ts.fit_ar(X, 1).forecast(4)], None, "end at the same time"),
        ([A, ts.Forecast([1], [1])], None, "same number of steps"),
    ],
)
def test_refusals(forecasts, weights, message):
    with pytest.raises(ValueError, match=message):
        ts.combine(forecasts, weights)
