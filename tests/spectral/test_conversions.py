"""Each conversion in book/appendices/_spectral-conversions.md, against R and SciPy."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, signal

import tscourse as ts

R = json.loads((Path(__file__).parents[1] / "reference" / "spectral.json").read_text())
LYNX = ts.datasets.load("lynx")
SOI = ts.datasets.load("soi").iloc[:153]
MONTH = 1 / 12


def energy_factor(n, p):
    return (1 - 1.25 * int(n * p) / n) / (1 - 1.25 * p)


def undoubled(power, size):
    two_sided = power.copy()
    two_sided[1 : (size + 1) // 2] /= 2
    return two_sided


@pytest.mark.parametrize(
    ("case", "estimate", "factor"),
    [
        ("even", lambda: ts.periodogram(LYNX), 1),
        ("odd_monthly", lambda: ts.periodogram(SOI, dt=MONTH), 1),
        ("padded", lambda: ts.periodogram(LYNX, pad_to=228), 1),
        (
            "tapered",
            lambda: ts.periodogram(LYNX, ts.cosine_taper(114, 0.2)),
            energy_factor(114, 0.2),
        ),
        (
            "barely_tapered",
            lambda: ts.periodogram(LYNX, ts.cosine_taper(114, 0.01)),
            (1 - 1.5 / 114) / (1 - 1.25 * 0.01),
        ),
        (
            "default",
            lambda: ts.periodogram(signal.detrend(SOI), "cosine", dt=MONTH, pad_to=160),
            energy_factor(153, 0.1),
        ),
        ("daniell_even", lambda: ts.daniell(LYNX, 3), 1),
        ("daniell_odd", lambda: ts.daniell(SOI, 4, dt=MONTH), 1),
        (
            "daniell_tapered",
            lambda: ts.daniell(SOI, 10, "cosine", dt=MONTH),
            energy_factor(153, 0.1),
        ),
        ("spans", lambda: ts.daniell(SOI, 3, modified=True, dt=MONTH), 1),
    ],
)
def test_spec_pgram(case, estimate, factor):
    ours = estimate()
    assert_allclose(ours.freq[1:], R[case]["freq"], rtol=1e-11)
    assert_allclose(factor * ours.power[1:], R[case]["spec"], rtol=1e-10)


def test_r_degrees_of_freedom_and_bandwidth():
    plain = ts.daniell(SOI, 4, dt=MONTH)
    assert_allclose(plain.df, R["daniell_odd"]["df"])
    assert_allclose(plain.bandwidth / np.sqrt(12), R["daniell_odd"]["bandwidth"])
    assert_allclose(ts.daniell(SOI, 3, modified=True).df, R["spans"]["df"])
    # R's allowance for a taper is the large-sample limit of ours.
    assert_allclose(ts.daniell(SOI, 10, "cosine").df, R["daniell_tapered"]["df"], rtol=0.03)


def test_spec_ar():
    ours = ts.ar_spectrum(SOI, 13, dt=MONTH, points=41)
    assert_allclose(ours.freq, R["yule_walker"]["freq"])
    assert_allclose(ours.power * 153 / (153 - 14), R["yule_walker"]["spec"], rtol=1e-9)
    assert_allclose(ts.ar_spectrum(LYNX, 8, "burg", points=41).power, R["burg"]["spec"], rtol=1e-9)


@pytest.mark.parametrize("x", [LYNX.to_numpy(), SOI.to_numpy()], ids=["even", "odd"])
class TestSciPy:
    def test_periodogram(self, x):
        freq, power = signal.periodogram(x)
        assert_allclose(ts.periodogram(x).freq, freq)
        assert_allclose(ts.periodogram(x).power, undoubled(power, len(x)), atol=1e-12 * x.var())

    def test_tapered_and_padded(self, x):
        freq, power = signal.periodogram(x, fs=4, window="hann", nfft=1000)
        ours = ts.periodogram(x, "hann", dt=0.25, pad_to=1000)
        assert_allclose(ours.freq, freq)
        assert_allclose(ours.power, undoubled(power, 1000), rtol=1e-9)

    @pytest.mark.parametrize("segment", [64, 31])
    def test_welch(self, x, segment):
        ours = ts.welch(x, segment)
        freq, power = signal.welch(x - x.mean(), nperseg=segment, detrend=False)
        assert_allclose(ours.freq, freq)
        assert_allclose(ours.power, undoubled(power, segment), rtol=1e-10)
        default = undoubled(signal.welch(x, nperseg=segment)[1], segment)
        assert_allclose(ours.power[2:], default[2:], rtol=1e-10)

    def test_welch_with_every_option(self, x):
        w = np.linspace(1, 2, 40)
        ours = ts.welch(x, 40, w, overlap=0.75, dt=2, pad_to=5001)
        freq, power = signal.welch(x - x.mean(), 0.5, w, noverlap=30, nfft=5001, detrend=False)
        assert_allclose(ours.freq, freq)
        assert_allclose(ours.power, undoubled(power, 5001), rtol=1e-9)


def test_every_convention_keeps_the_variance():
    model, dt = ts.ARMA([0.5], [0.4], sigma2=2), 0.3
    density = model.spectral_density
    areas = [
        integrate.quad(density, -0.5, 0.5),
        integrate.quad(lambda f: dt * density(f * dt), -0.5 / dt, 0.5 / dt),
        integrate.quad(lambda f: 2 * density(f), 0, 0.5),
        integrate.quad(lambda w: density(w / (2 * np.pi)) / (2 * np.pi), -np.pi, np.pi),
    ]
    assert_allclose([area for area, _ in areas], 2 * (1 + 0.4 + 0.16) / 0.75)


def test_radians():
    omega = np.linspace(0, np.pi, 9)
    textbook = 2 / (2 * np.pi * (1 - np.cos(omega) + 0.25))
    ours = ts.ARMA([0.5], sigma2=2).spectral_density(omega / (2 * np.pi))
    assert_allclose(ours / (2 * np.pi), textbook)
    estimate, t = ts.periodogram(LYNX), np.arange(1, 115)
    sums = np.exp(-1j * np.outer(2 * np.pi * estimate.freq[1:], t)) @ LYNX.to_numpy()
    assert_allclose(estimate.power[1:], np.abs(sums) ** 2 / 114)
