"""The plots and sliders draw the numbers that they claim to."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tscourse as ts


def test_an_estimate_is_drawn_in_decibels_under_one_period_axis():
    estimate = ts.daniell(ts.datasets.load("soi"), 4, dt=1 / 12)
    ax = ts.plots.spectrum(estimate, level=0.9, unit="year")
    ts.plots.spectrum(estimate, ax)
    ax.figure.canvas.draw()
    assert_allclose(ax.lines[0].get_ydata(), 10 * np.log10(estimate.power[1:]))
    band = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert_allclose(band.max(), 10 * np.log10(estimate.interval(0.9)[1][1:].max()))
    (top,) = ax.child_axes
    assert top.get_xlabel() == "Period (years)"
    labels = dict(zip(top.get_xticks(), top.get_xticklabels(), strict=True))
    assert [labels[f].get_text() for f in (0, 1, 4)] == ["∞", "1", "0.25"]


def test_a_sharp_peak_is_drawn_to_its_full_height_and_a_zero_is_a_gap():
    model = ts.ARMA([1.0, -0.99999])
    assert_allclose(np.ptp(ts.plots.spectrum(model).lines[0].get_ydata()), ts.dynamic_range(model))
    assert np.nanmin(ts.plots.spectrum(ts.ARMA(theta=[1])).lines[0].get_ydata()) > -80
    ax = ts.plots.spectrum(ts.ARMA(sigma2=3), decibels=False, periods=False)
    assert set(ax.lines[0].get_ydata()) == {3}
    assert not ax.child_axes


def test_a_line_is_a_vertical_step():
    f, total = ts.plots.integrated_spectrum(ts.Spectrum(lines={0.1234: 2})).lines[0].get_data()
    assert np.diff(f)[np.diff(total) > 0].max() < 1e-15


def test_the_wrong_object_is_refused():
    with pytest.raises(ValueError, match="periodogram"):
        ts.plots.spectrum([1, 2, 3])
    with pytest.raises(ValueError, match="no interval"):
        ts.plots.spectrum(ts.ARMA(), level=0.95)
    with pytest.raises(ValueError, match="Spectrum"):
        ts.plots.integrated_spectrum([1, 2])


@pytest.mark.parametrize("name", ["aliasing_slider", "poles_slider", "leakage_slider"])
def test_every_frame_is_computed_into_a_small_page(name):
    slider = getattr(ts.plots, name)()
    assert len(slider._repr_html_()) < 150_000
    assert slider._repr_png_().startswith(b"\x89PNG")


def test_frames_show_what_their_controls_say():
    ((_, (time, alias), (t, samples)),) = ts.plots.aliasing_slider().frame(0.85).traces
    assert_allclose(np.interp(t, time, alias), samples, atol=1e-12)
    (_, poles, zero), ((f, level), _) = ts.plots.poles_slider().frame(1.02, 0.2, 0.9).traces
    assert_allclose(np.hypot(*poles), 1.02)
    assert_allclose([(min(zero[0]) + max(zero[0])) / 2, f[level.argmax()]], [-1 / 0.9, 0.2])
    for percent, low, high in ((0, 20, 30), (50, 0, 0.1)):
        (_, truth), (_, mean) = ts.plots.leakage_slider().frame(percent, 256).traces[2]
        assert low < mean[-1] - truth[-1] < high
