"""The Diebold-Mariano test, against R's dm.test, the periodogram and its nominal size."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tscourse as ts

R = json.loads((Path(__file__).parents[1] / "reference" / "evaluation.json").read_text())
A, B = np.random.default_rng(0).standard_normal((2, 64))


@pytest.mark.parametrize("case", R["dm"])
def test_agrees_with_r(case):
    h, x = case["horizon"], ts.datasets.load("lake-huron")
    errors = ts.rolling_origin(x, lambda past, steps: np.zeros(steps), h, start=40).errors
    pair = errors["naive"][h], errors["mean"][h]
    test = ts.diebold_mariano(*pair, h, power=case["power"], method="harvey")
    assert_allclose([-test.statistic, test.pvalue], [case["statistic"], case["pvalue"]], rtol=1e-8)


@pytest.mark.parametrize(("horizon", "m"), [(1, 4), (5, 3), (16, 1)])
def test_fixed_smoothing_averages_the_lowest_ordinates(horizon, m):
    loss = B**2 - A**2
    waves = np.exp(-2j * np.pi * np.outer(np.arange(1, m + 1), np.arange(64)) / 64)
    expected = loss.sum() / np.sqrt(np.mean(np.abs(waves @ loss) ** 2))
    for unit in (1e-200, 1, 1e200):
        test = ts.diebold_mariano(A * unit, B * unit, horizon)
        assert_allclose([test.statistic, test.df], [expected, 2 * m])


@pytest.mark.parametrize(("n", "horizon"), [(16, 1), (40, 4), (120, 12)])
def test_size_with_overlapping_errors(n, horizon):
    pairs = ts.ARMA(theta=np.ones(horizon - 1)).simulate(n, rng=1, paths=4000).reshape(-1, 2, n)
    size = np.mean([ts.diebold_mariano(a, b, horizon).pvalue < 0.05 for a, b in pairs])
    assert 0.03 < size < 0.07


def test_errors_are_matched_by_origin():
    test = ts.diebold_mariano(pd.Series(A), pd.Series(B)[:9:-1])
    assert test.statistic == ts.diebold_mariano(A[10:], B[10:]).statistic
    assert "10 origin(s)" in test.notes[-1]


def test_refusals():
    for arguments, message in [
        ((A, -A), "losses are equal"),
        ((0 * A, 0 * A), "losses are equal"),
        ((A, B, 17), "at least 68"),
        ((A, B[1:]), "64 are needed"),
    ]:
        with pytest.raises(ValueError, match=message):
            ts.diebold_mariano(*arguments)
    alternating = np.arange(64) % 2 + A / 100
    with pytest.raises(ValueError, match='method="fixed-smoothing"'):
        ts.diebold_mariano(alternating, np.ones(64), 2, method="harvey")
    assert ts.diebold_mariano(alternating, np.ones(64), 2).pvalue < 0.01
