import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tscourse as ts


@pytest.mark.parametrize("first_lag", range(-5, 4))
def test_apply_is_the_defining_sum_on_the_right_times(first_lag):
    x = pd.Series(np.random.default_rng(0).normal(size=15), index=range(100, 115))
    weights = [0.5, -1, 2]
    expected = sum(a * x.shift(first_lag + j) for j, a in enumerate(weights)).dropna()
    pd.testing.assert_series_equal(ts.LinearFilter(weights, first_lag).apply(x), expected)


def test_composition_is_applying_one_after_the_other():
    x = ts.datasets.load("lynx")
    a, b = ts.LinearFilter([1, 2, 3], -1), ts.LinearFilter([1, -0.5])
    pd.testing.assert_series_equal(a.then(b).apply(x), b.apply(a.apply(x)))
    assert_allclose(a.then(b).transfer(0.2), a.transfer(0.2) * b.transfer(0.2))


def test_output_acvf_of_a_filtered_ar_is_that_of_the_arma():
    filtered = ts.LinearFilter([1, 0.4, -0.3], -1).output_acvf(ts.ARMA([0.7]).acvf(10))
    assert_allclose(filtered, ts.ARMA([0.7], [0.4, -0.3]).acvf(8))


def test_small_integers_do_not_overflow():
    assert ts.LinearFilter([1, -1]).apply(np.array([200, 10], dtype=np.uint8)).tolist() == [-190]


def test_a_series_shorter_than_the_filter_is_refused():
    with pytest.raises(ValueError, match="too short"):
        ts.LinearFilter([1, 1, 1]).apply([1, 2])
