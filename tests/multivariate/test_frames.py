"""Several series come in with their names and dates, or are refused by name."""

import pickle

import numpy as np
import pandas as pd
import pytest

import tscourse as ts
from tscourse._core.frames import as_frame

MONTHS = pd.date_range("2000-01-01", periods=30, freq="MS")
GOOD = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 3)), MONTHS, list("abc"))


def test_every_form_gives_the_same_values():
    periods = {"a": GOOD.a, "b": GOOD.b.to_period(), "c": GOOD.c.tolist()}
    for given in (GOOD, GOOD.to_numpy(), dict(GOOD.items()), periods, GOOD.astype("Float64")):
        assert np.array_equal(as_frame(given).values, GOOD)
    assert as_frame(GOOD.to_numpy()).names == ("x1", "x2", "x3")
    assert as_frame(GOOD).future(1)[0] == pd.Timestamp("2002-07-01")
    assert as_frame(GOOD.to_numpy()).future(2).tolist() == [30, 31]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"a": GOOD.a, "b": GOOD.b.shift(freq="MS")}, "'a' has 2000-01-01 where 'b' has 2000-02"),
        ({"a": GOOD.a, "b": GOOD.b[:-1]}, "'a' has 30 values and 'b' has 29"),
        ({"a": GOOD.a, "b": GOOD.b.reset_index(drop=True)}, "do not line up"),
        ({"a": [1, 2, 3], "b": [1, 2]}, "'b' has 2"),
        ([GOOD.a, GOOD.b], "dict"),
        (GOOD.drop(MONTHS[5]), "irregular"),
        (GOOD[::-1], "oldest first"),
        (GOOD[["a", "b", "a"]], "called 'a'"),
        (GOOD.assign(d=GOOD.b), "'d' repeats 'b'"),
        (GOOD.assign(d=1e9 + GOOD.a - 3 * GOOD.c), "'d' is an exact linear function of 'a', 'c'"),
        (GOOD.assign(d=4), "'d' is constant"),
        (GOOD.assign(d="north"), "'d' holds text"),
        (GOOD.reset_index(), "set_index"),
        (GOOD.assign(d=np.inf), "'d' is infinite at 2000-01-01"),
        (GOOD.diff(), r"'a' has 1 missing.*dropna"),
        (GOOD[:1], "too short"),
        (GOOD[:0], "too short"),
        (GOOD.a, "at least 2"),
        (np.zeros((2, 10**6)), "transpose"),
    ],
)
def test_refusals_name_the_cause(given, message):
    with pytest.raises(ValueError, match=message):
        as_frame(given)


def test_options_allow_gaps_and_constants():
    given = GOOD.assign(d=1.0, e=GOOD.a).mask(np.eye(30, 5, dtype=bool))
    frame = as_frame(given, allow_missing=True, allow_constant=True, allow_collinear=True)
    assert np.isnan(frame.values).sum() == 5


def test_units_do_not_make_columns_collinear():
    as_frame(GOOD * [1e-150, 1, 1e150] + [0, 1e9, 0])


def test_new_data_are_matched_by_name():
    frame = as_frame(GOOD)
    assert np.array_equal(frame.matching(GOOD[["c", "a", "b"]].assign(d="x")).values, GOOD)
    assert frame.matching(GOOD.to_numpy()).names == ("a", "b", "c")
    with pytest.raises(ValueError, match="lacks 'c'"):
        frame.matching(GOOD[["a", "b"]])


def test_a_joint_forecast_holds_ordinary_ones():
    forecast = ts.JointForecast(GOOD[:2], [np.diag([1, 4, 9])] * 2, "Take care.")
    one = pickle.loads(pickle.dumps(forecast))["b"]
    assert one.se.tolist() == [2, 2]
    assert one.notes == ("Take care.",)
    pd.testing.assert_series_equal(one.interval(0.8).upper, forecast.interval(0.8).upper["b"])
    assert "Take care." in repr(forecast)
    with pytest.raises(ValueError, match="'a', 'b', 'c', not 'd'"):
        forecast["d"]
