import html
import json
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tscourse as ts
from tscourse.plots._slider import Control, Frame, Panel, Slider


def test_series_draws_periods_and_keeps_a_name_as_text():
    x = pd.Series([1, 2], pd.period_range("2000", periods=2, freq="M"), name=r"$\oops$")
    _, ax = plt.subplots()
    assert ts.plots.series(x, ax=ax) is ax
    ax.figure.canvas.draw()
    assert pd.Timestamp(ax.lines[0].get_xdata()[1]) == pd.Timestamp("2000-02-01")


def test_ensemble_bands_use_every_path():
    paths = ts.random_walk(5, rng=0, paths=50)
    upper = ts.plots.ensemble(paths, shown=2).lines[-2].get_ydata()
    assert_allclose(upper, paths.mean(axis=0) + 2 * paths.std(axis=0, ddof=1))
    with pytest.raises(ValueError, match="rows"):
        ts.plots.ensemble(paths[0])


def test_roots_of_both_polynomials_are_drawn_in_view():
    ax = ts.plots.roots(ts.ARMA([0, -0.25], [-1.5]))
    assert_allclose(ax.lines[0].get_xydata(), [[0, 2], [0, -2]], atol=1e-12)
    assert_allclose(ax.lines[1].get_xydata(), [[2 / 3, 0]])
    assert ax.get_ylim()[1] > 2


def test_slider_stores_each_frame_in_pixels_and_has_a_picture_for_print():
    slider = Slider(
        "<lines>",
        [Control("a", [0, 1], 1), Control("b", [0, 0.5], 0)],
        [Panel("", "x", "y", (0, 1), (0, 1), square=True)],
        lambda a, b: Frame([[([0, 1], [a, b])]], f"<{a} {b}>"),
    )
    page = slider._repr_html_()
    pool, frames = json.loads(html.unescape(re.search('data-frames="(.*?)"', page)[1]))
    assert [pool[i] for i in frames[1]] == ["<0 0.5>", [0, 380], [380, 190]]
    assert 'd="M0 0L380 380"' in page and "<lines>" not in page
    assert slider._repr_png_().startswith(b"\x89PNG")


def test_ar2_slider_shows_the_model_that_its_controls_name():
    frame = ts.plots.ar2_slider().frame(1.0, -0.5)
    assert_allclose(np.array(frame.traces[0][1]), [[1, 1], [1, -1]])
    assert frame.traces[2][0][1][1] == pytest.approx(2 / 3)
    assert "8.0 steps" in frame.note
    assert "unit circle" in ts.plots.ar2_slider().frame(1.4, -0.4).note
