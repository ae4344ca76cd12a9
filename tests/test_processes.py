import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import tscourse as ts

PATHS = 100_000
T = np.arange(1, 7)


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("normal", stats.norm(0, 2)),
        ("uniform", stats.uniform(-2 * 3**0.5, 4 * 3**0.5)),
        ("exponential", stats.expon(-2, 2)),
    ],
)
def test_iid_noise_has_the_named_law(name, law):
    assert stats.kstest(ts.iid_noise(20_000, 4, name, rng=0), law.cdf).pvalue > 0.01


def test_dependent_noise_is_white_and_determined_at_odd_times():
    x = ts.dependent_noise(6, rng=0, paths=PATHS)
    assert_allclose(x.T @ x / PATHS, np.eye(6), atol=0.05)
    assert_allclose(x[:, 2::2], (x[:, 1:-1:2] ** 2 - 1) / np.sqrt(2))


def test_random_walk_moments():
    x = ts.random_walk(6, drift=0.5, sigma2=2, start=3, rng=0, paths=PATHS)
    assert_allclose(x.mean(axis=0), 3 + 0.5 * T, atol=0.04)
    assert_allclose(np.cov(x.T), 2 * np.minimum.outer(T, T), rtol=0.04)


@pytest.mark.parametrize("phi", [0.6, -1.2])
def test_ar1_from_a_fixed_start(phi):
    x = ts.ar1_from_start(6, phi, start=4, rng=0, paths=PATHS)
    assert_allclose(x.mean(axis=0), 4 * phi**T, atol=0.05)
    assert_allclose(x.var(axis=0), (1 - phi ** (2 * T)) / (1 - phi**2), rtol=0.02)


def test_overflow_is_named():
    with pytest.raises(ValueError, match="overflows"):
        ts.ar1_from_start(5000, 2, rng=0)


def test_harmonic_is_stationary_only_with_a_random_phase():
    x = ts.harmonic(6, 0.1, amplitude=2, rng=0, paths=PATHS)
    assert_allclose(x.T @ x / PATHS, 2 * np.cos(0.2 * np.pi * np.subtract.outer(T, T)), atol=0.02)
    assert_allclose(ts.harmonic(6, 0.1, phase=1, paths=2), [np.cos(0.2 * np.pi * T + 1)] * 2)


@pytest.mark.parametrize("n", [2, 3, 10, 50])
@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_nonnegative_definiteness_at_the_tridiagonal_boundary(n, scale):
    limit = 0.5 / np.cos(np.pi / (n + 1))
    for r, expected in ((limit * (1 - 1e-9), True), (limit * (1 + 1e-9), False)):
        assert ts.is_nonnegative_definite(scale * np.r_[1, r, np.zeros(n - 2)]) is expected


def test_a_singular_acvf_is_still_an_acvf():
    assert ts.is_nonnegative_definite(np.cos(0.7 * np.arange(200)))
    assert not ts.is_nonnegative_definite([-1])
