"""The figures of chapters 10 and 11 draw what the library computes."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

import tscourse as ts
from tscourse.plots.trends import _tau_with_constant

PARTS = ts.decompose(ts.datasets.load("airline"), 12)


def test_a_decomposition_is_drawn_on_the_axes_given():
    given = plt.subplots(2, 2)[1]
    axes = ts.plots.decomposition(PARTS, given)
    assert axes == list(given.flat)
    assert_allclose(axes[3].lines[0].get_ydata(), PARTS.remainder)


def test_a_decomposition_plot_refuses_other_input():
    with pytest.raises(ValueError, match="four axes"):
        ts.plots.decomposition(PARTS, plt.subplots()[1])
    with pytest.raises(ValueError, match="decompose"):
        ts.plots.decomposition([1, 2, 3])


def test_the_forecast_slider_agrees_with_the_model():
    (_, past, ahead, band), _ = ts.plots.trend_forecast_slider().frame(0.9).traces
    forecast = ts.ARMA([0.9]).forecast(past[1] - 0.4 * past[0], 40)
    assert_allclose(ahead[1][1:] - 0.4 * ahead[0][1:], forecast.mean)
    assert_allclose(band[1][-40:] - ahead[1][1:], 1.96 * forecast.se)


def test_the_unit_root_slider_uses_the_dickey_fuller_statistic():
    paths = ts.random_walk(40, rng=0, paths=3)
    assert_allclose(_tau_with_constant(paths), [ts.adf(x, "c", 0).statistic for x in paths])
    frame = ts.plots.unit_root_slider().frame(1, 100)
    tabulated = ts.adf(ts.random_walk(100, rng=0), "c", 0).critical_values[0.05]
    assert frame.traces[1][2][0][0] == pytest.approx(tabulated, abs=0.08)  # 3 standard errors
    assert np.sum(frame.traces[1][1][1]) * 0.25 == pytest.approx(1, abs=0.002)
