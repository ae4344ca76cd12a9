"""Cross-correlation and cross-spectra: R's values, who leads, and the size of their bands."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from statsmodels.tsa.stattools import ccf

import tscourse as ts
import tscourse.plots

R = json.loads((Path(__file__).parents[1] / "reference/multivariate.json").read_text())
SOI, REC = ts.datasets.load("soi"), ts.datasets.load("recruitment")


@pytest.mark.parametrize(
    ("key", "how"), [("ccf", None), ("ccf_by_x", "x"), ("ccf_by_both", "both")]
)
def test_ccf_agrees_with_r(key, how):
    assert_allclose(ts.ccf(SOI, REC, 24, prewhiten=how), R[key], atol=1e-11)


def test_ccf_agrees_with_statsmodels_and_its_mirror_image():
    r = ts.ccf(SOI, REC, 452)
    assert round(r[-6], 5) == -0.5987
    assert_allclose(r.loc[0:], ccf(SOI, REC, adjusted=False), atol=1e-13)
    mirrored = ts.ccf(REC, SOI, 9, prewhiten="y")[::-1]
    assert_allclose(ts.ccf(SOI, REC, 9, prewhiten="x"), mirrored)


def test_cross_spectrum_agrees_with_r():
    padded = ts.cross_spectrum(*(ts.detrend(x).residuals for x in (SOI, REC)), 9, pad_to=480)
    assert round(padded.coherence[40], 5) == 0.75826
    for key, ours in (("padded", padded), ("tapered", ts.cross_spectrum(SOI, REC, 9, "cosine"))):
        assert_allclose(ours.coherence[1:], R[f"{key}_coherence"], atol=1e-10)
        turn = ours.phase[1:] - R[f"{key}_phase"]
        assert_allclose(np.exp(1j * turn), 1, atol=1e-9)
    assert ours.df == pytest.approx(ts.daniell(SOI, 9, "cosine").df)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("swap", [False, True])
def test_every_result_and_plot_names_the_leader(sign, swap):
    noise = np.random.default_rng(1).normal(size=(2, 505))
    source = lfilter([1], [1, -0.7], noise[0])
    rain = pd.Series(source[5:], name="rain")
    river = pd.Series(2 * sign * source[:-5] + noise[1, 5:], name="river")
    x, y = (river, rain) if swap else (rain, river)
    words, delay = "rain leads river by 5 steps", -5 if swap else 5
    for how in (None, "x", "both"):
        r = ts.ccf(x, y, 12, prewhiten=how)
        assert r.abs().idxmax() == -delay
        assert words in r.name
    sides = ts.plots.ccf(x, y).get_xlabel().split("Lag")
    assert "rain leads" in sides[swap]
    estimate = ts.cross_spectrum(x, y, 6)
    assert estimate.delay == delay
    assert words in repr(estimate)
    assert words in ts.plots.cross_spectrum(estimate)[1].get_title("left")
    error = np.angle(sign * np.exp(1j * (estimate.phase - 2 * np.pi * estimate.freq * delay)))
    assert np.abs(error).mean() < 0.15
    assert np.median(estimate.gain) == pytest.approx(0.4 if swap else 2, rel=0.15)


def test_noise_is_not_said_to_lead():
    x, y = np.random.default_rng(4).normal(size=(2, 200))
    assert "white noise could" in ts.ccf(x, y, 10).name
    assert "no clear lead" in ts.cross_spectrum(x, y, 5).lead


def test_units_do_not_matter():
    x, y = 1e-150 * SOI, 1e150 * (REC + 1e5)
    for function in (ts.ccf, ts.ccf_band):
        assert_allclose(
            *(function(*xy, 9, prewhiten="x") for xy in ((x, y), (SOI, REC))), atol=1e-9
        )
    ours, theirs = ts.cross_spectrum(x, y, 4), ts.cross_spectrum(SOI, REC, 4)
    assert_allclose(ours.coherence, theirs.coherence, atol=1e-9)
    assert_allclose(ours.gain, 1e300 * theirs.gain, rtol=1e-8)
    assert ours.delay == theirs.delay


@pytest.mark.slow
def test_bands_hold_independent_series_with_memory():
    x, y = ts.ARMA([0.8]).simulate(500, 2, paths=800).reshape(2, 400, 500)
    outside = {None: [], "x": []}
    for pair in zip(x, y, strict=True):
        for how, found in outside.items():
            r, half = (f(*pair, 100, prewhiten=how) for f in (ts.ccf, ts.ccf_band))
            found.append(np.mean(r.abs() > half))
    assert all(0.04 < np.mean(found) < 0.06 for found in outside.values())


@pytest.mark.slow
def test_threshold_and_intervals_have_their_level():
    rng, rates = np.random.default_rng(3), []
    for _ in range(300):
        x, z = rng.normal(size=(2, 501))
        null, related = ts.cross_spectrum(x, z, 7), ts.cross_spectrum(x[1:], x[:-1] + z[1:], 7)
        inner = slice(8, 243)
        (low, high), (left, right) = related.coherence_interval(), related.phase_interval()
        error = np.abs(np.angle(np.exp(1j * (related.phase - 2 * np.pi * related.freq))))
        misses = (
            null.coherence > null.threshold(),
            (low > 0.5) | (high < 0.5),
            2 * error > right - left,
        )
        rates.append([*(miss[inner].mean() for miss in misses), null.delay is not None])
    *pointwise, false_leads = np.mean(rates, axis=0)
    assert_allclose(pointwise, 0.05, atol=0.01)
    assert false_leads < 0.07


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: ts.ccf(SOI[1:], REC[:-1], 5),
            "'soi' has 1950-02-01 where 'recruitment' has 1950-01",
        ),
        (lambda: ts.ccf(SOI, REC, 453), "fewer lags"),
        (lambda: ts.ccf(SOI, 0 * REC, 4), "'recruitment' is constant"),
        (lambda: ts.ccf(SOI.diff(), REC, 4), r"pair.dropna.*pair = pd.DataFrame"),
        (lambda: ts.ccf(SOI, REC, 4, prewhiten=True), "'x', 'y', 'both'"),
        (lambda: ts.ccf(SOI, REC, 4, order=2), "prewhiten='x'"),
        (lambda: ts.cross_spectrum(SOI, REC, 0), "at least 1"),
        (lambda: ts.cross_spectrum(SOI, REC, 1, pad_to=10**5), "larger m"),
        (lambda: ts.cross_spectrum(np.tile([1, -1], 50), REC[:100], 2), "'x' has no power"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
