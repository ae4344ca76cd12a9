"""A correlogram draws the numbers that the library computes, at the right lags."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

import tscourse as ts

X = ts.datasets.load("recruitment")


def band_holds(ax, lag, height):
    return ax.collections[-1].get_paths()[0].contains_point((lag, height))


@pytest.mark.parametrize("name", ["acf", "pacf"])
def test_stems_band_and_model(name):
    model, (_, ax) = ts.ARMA([1.3, -0.4]), plt.subplots()
    assert getattr(ts.plots, name)(X, 6, ax=ax, model=model, level=0.8, title="Fish") is ax
    sample, exact = ax.lines[-2:]
    assert_allclose(sample.get_xydata(), np.c_[1:7, getattr(ts, name)(X, 6)[1:]])
    assert_allclose(exact.get_xydata(), np.c_[1:7, getattr(model, name)(6)[1:]])
    assert band_holds(ax, 6, -0.060) and not band_holds(ax, 6, -0.061)


def test_the_bartlett_band_has_its_own_width_at_each_lag():
    ax = ts.plots.acf(X, 5, band="bartlett")
    for lag, half in enumerate(ts.bartlett_band(X, 5)[1:], start=1):
        assert band_holds(ax, lag, 0.999 * half) and not band_holds(ax, lag, 1.001 * half)
    assert len(ts.plots.acf(X, 5, band=None).collections) == len(ax.collections) - 1


@pytest.mark.parametrize(("n", "nlags"), [(3, 1), (60, 15), (453, 40)])
def test_the_pair_shares_a_scale_and_picks_its_lags(n, nlags):
    left, right = ts.plots.acf_pacf(X[:n] + np.arange(n))
    assert left.get_ylim() == right.get_ylim()
    assert len(left.lines[-1].get_xdata()) == len(right.lines[-1].get_xdata()) == nlags


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"nlags": 0}, "at least 1"),
        ({"nlags": 453}, "fewer lags"),
        ({"nlags": 10_001}, "at most 10,000"),
        ({"band": "ma"}, "one of"),
        ({"model": [0.5]}, "ts.ARMA"),
        ({"ax": [None]}, "pair of axes"),
    ],
)
def test_mistaken_calls(options, cause):
    with pytest.raises(ValueError, match=cause):
        ts.plots.acf_pacf(X, **options)
