"""The sample ACVF, ACF and PACF: against R, their definitions, and exact arithmetic."""

import json
from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

import tscourse as ts
from tscourse.autocorrelation.partial import residual_correlations

R = json.loads((Path(__file__).parents[1] / "reference" / "autocorrelation.json").read_text())
SERIES = ["recruitment", "lake-huron", "nile", "nottingham", "sunspots", "lynx"]
WHOLE = np.random.default_rng(0).integers(0, 120, 200)


def products(y, nlags):
    return np.array([y[h:] @ y[: len(y) - h] for h in range(nlags + 1)])


def exact_pacf(x, nlags):
    """The last coefficient of each Toeplitz system, solved with 120 digits."""
    with mpmath.workdps(120):
        y = [mpmath.mpf(float(value)) for value in x]
        mean = mpmath.fsum(y) / len(y)
        y = [value - mean for value in y]
        g = [mpmath.fdot(y[h:], y[: len(y) - h]) for h in range(nlags + 1)]
        systems = ([[g[abs(i - j)] for j in range(h)] for i in range(h)] for h in range(1, len(g)))
        return [1, *(float(mpmath.lu_solve(a, g[1 : len(a) + 1])[len(a) - 1]) for a in systems)]


@pytest.mark.parametrize("name", SERIES)
def test_real_series_agree_with_r(name):
    x = ts.datasets.load(name)
    assert_allclose(ts.acvf(x, 24), R[name]["acvf"], rtol=1e-10)
    assert_allclose(ts.acvf(x, 5, mean=0), R[name]["acvf_about_zero"], rtol=1e-12)
    assert_allclose(ts.acf(x, 24), R[name]["acf"], atol=1e-12)
    assert_allclose(ts.pacf(x, 24), [1, *R[name]["pacf"]], atol=1e-11)


@pytest.mark.parametrize(
    ("n", "nlags"),
    [(2, 0), (2, 1), (7, 6), (2048, 40), (2049, 40), (4100, 399), (4100, 400), (601, 600)],
)
def test_both_divisors_match_the_definition_across_blocks_and_the_fft(n, nlags):
    x = np.random.default_rng(n).normal(3, 2, n)
    sums = products(x - x.mean(), nlags)
    assert_allclose(ts.acvf(x, nlags), sums / n, atol=1e-13)
    assert_allclose(ts.acvf(x, nlags, divisor="n-h"), sums / (n - np.arange(nlags + 1)), atol=1e-11)
    assert_allclose(ts.acvf(x, nlags, mean=3), products(x - 3, nlags) / n, atol=1e-13)


@pytest.mark.parametrize("size", [1, 1e-200, 1e200])
def test_a_taper_is_rescaled_to_unit_energy(size):
    taper = np.hanning(200)
    expected = products(taper * (WHOLE - WHOLE.mean()), 6) / (taper @ taper)
    assert_allclose(ts.acvf(WHOLE, 6, taper=size * taper), expected, rtol=1e-11)
    assert_allclose(ts.acvf(WHOLE, 6, taper=np.full(200, size)), ts.acvf(WHOLE, 6), rtol=1e-11)


def test_only_the_divisor_n_is_always_definite():
    rng = np.random.default_rng(1)
    least = {"n": [], "n-h": []}
    for x in rng.normal(size=(50, 12)):
        for divisor, found in least.items():
            found.append(np.linalg.eigvalsh(toeplitz(ts.acvf(x, 11, divisor=divisor)))[0])
        assert ts.acf(x, 11)[1:].sum() == pytest.approx(-0.5)
    assert min(least["n"]) > 0 > min(least["n-h"])


@pytest.mark.parametrize("kind", [np.int8, np.uint8, np.int16, np.float16, np.float32])
@pytest.mark.parametrize("statistic", [ts.acvf, ts.acf, ts.pacf])
def test_small_types_do_not_overflow(statistic, kind):
    assert_allclose(statistic(WHOLE.astype(kind), 9), statistic(WHOLE.tolist(), 9), rtol=1e-13)


@pytest.mark.parametrize("statistic", [ts.acvf, ts.acf, ts.pacf])
def test_a_huge_offset_changes_nothing(statistic):
    assert_allclose(statistic(WHOLE + 4e15, 9), statistic(WHOLE, 9), rtol=1e-10)


@pytest.mark.parametrize("unit", [5e-324, 1e-300, 1e-150, 1e150, -1e306])
@pytest.mark.parametrize("statistic", [ts.acf, ts.pacf])
def test_correlations_have_no_units(statistic, unit):
    assert_allclose(statistic(WHOLE * unit, 9), statistic(WHOLE, 9), atol=1e-13)


def test_covariances_come_back_in_squared_units_or_are_refused():
    for unit in (1e-150, 1e152):
        assert_allclose(ts.acvf(WHOLE * unit, 3), ts.acvf(WHOLE, 3) * unit**2, rtol=1e-11)
    for unit in (1e-170, 1e170):
        with pytest.raises(ValueError, match="change its units"):
            ts.acvf(WHOLE * unit, 3)


T = np.arange(400.0)
PREDICTABLE = {
    "line": T,
    "sinusoid": np.sin(0.3 * T),
    "alternating": (-1) ** T,
    "growth": 1.5**T,
    "spike": 1.0 * (T == 7),
    "whole cycles": np.sin(2 * np.pi * T / 399),
    "wave packet": np.exp(-(((T - 200) / 45) ** 2)) * np.sin(0.5 * T),
    "smooth pulse": (T - 199.5) * np.exp(-(((T - 199.5) / 50) ** 2)),
}


@pytest.mark.parametrize("name", PREDICTABLE)
def test_pacf_of_a_near_deterministic_series_is_right_and_bounded(name):
    x = PREDICTABLE[name]
    assert_allclose(ts.pacf(x, 12), exact_pacf(x, 12), atol=1e-7)
    assert np.abs(ts.pacf(x, 399)).max() <= 1


def test_the_two_routes_to_the_sample_pacf_agree():
    x = ts.datasets.load("sunspots").to_numpy()
    assert_allclose(residual_correlations(x - x.mean(), 24)[1:], R["sunspots"]["pacf"], atol=1e-11)


def test_the_input_is_left_alone_and_the_output_is_the_callers():
    x = WHOLE.astype(float)
    for result in (ts.acvf(x, 3, taper=np.arange(200)), ts.acf(x, 3), ts.pacf(x, 3)):
        assert result.flags.writeable
    assert (x == WHOLE).all()


UNEVEN = pd.Series([1.0, 3, 2, 5], pd.to_datetime(["2000-01", "2000-02", "2000-03", "2000-07"]))


@pytest.mark.parametrize("statistic", [ts.acvf, ts.acf, ts.pacf])
@pytest.mark.parametrize(
    ("x", "nlags", "cause"),
    [
        ([], 0, "empty"),
        ([1], 0, "too short"),
        ([2, 2, 2], 1, "constant"),
        ([1, np.nan, 2], 1, "missing"),
        ([1, np.inf, 2], 1, "infinite"),
        ([1, 3, 2], 3, "fewer lags"),
        ([1, 3, 2], -1, "at least 0"),
        ([1, 3, 2], 1.5, "whole number"),
        (UNEVEN, 1, "2000"),
    ],
)
def test_unusable_input_is_refused(statistic, x, nlags, cause):
    with pytest.raises(ValueError, match=cause):
        statistic(x, nlags)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"divisor": "n-1"}, "must be one of"),
        ({"mean": np.nan}, "finite"),
        ({"taper": [1, 1]}, "one for each"),
        ({"taper": [0, 0, 0]}, "zero everywhere"),
        ({"taper": [1, 2, 1], "divisor": "n-h"}, "place of the divisor"),
    ],
)
def test_unusable_options_are_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        ts.acvf([1, 3, 2], 1, **options)


def test_limits_on_the_pacf():
    t = np.linspace(-8, 8, 1_000_000)
    with pytest.raises(ValueError, match="at most 20,000"):
        ts.pacf(t, 20_001)
    with pytest.raises(ValueError, match="so predictable"):
        ts.pacf(t * np.exp(-(t**2)), 1001)
