"""The particle filter, against the two exact filters."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tscourse as ts
from tscourse.statespace.particles import resample


def log_normal(x, variance):
    return -(np.log(2 * np.pi * variance) + x**2 / variance) / 2


WALK = {
    "start": lambda rng, count: rng.normal(size=count),
    "move": lambda rng, states, t: rng.normal(states),
    "log_density": lambda y, states, t: log_normal(y - states, 1),
}


def test_agrees_with_the_kalman_filter_on_a_vector_state_with_gaps():
    phi = np.array([[1, 1], [0, 0.5]])
    model = ts.StateSpace(phi, [1, 0], 1, 2, initial_variance=1)
    y = model.simulate(40, rng=1).observations
    y[[0, 20, 21]] = np.nan
    run = ts.particle_filter(
        y,
        lambda rng, count: rng.normal(size=(count, 2)),
        lambda rng, states, t: rng.normal(states @ phi.T),
        lambda y, states, t: log_normal(y - states[:, 0], 2),
        particles=50_000,
        rng=2,
    )
    exact = model.filter(y)
    assert np.abs((run.mean - exact.filtered.mean) / exact.filtered.se).max().max() < 0.05
    assert_allclose(run.se, exact.filtered.se, rtol=0.04)
    assert run.loglik == pytest.approx(exact.loglik, abs=0.15) and not run.notes


def test_agrees_with_the_grid_filter():
    model = ts.SV(phi=0.9, sigma2=0.19)
    x = model.simulate(100, rng=3)
    run = ts.particle_filter(
        x,
        lambda rng, count: rng.normal(size=count),
        lambda rng, states, t: rng.normal(0.9 * states, 0.19**0.5),
        lambda y, states, t: log_normal(y, np.exp(states)),
        particles=20_000,
        rng=4,
    )
    exact = ts.grid_filter(x, model)
    assert_allclose(run.mean, exact.filtered, atol=0.05)
    assert run.loglik == pytest.approx(exact.loglik, abs=0.15)


def test_the_likelihood_is_unbiased_even_with_three_particles():
    y, rng = [0.5, -1.0, 1.0], np.random.default_rng(1)
    exact = ts.StateSpace(1, 1, 1, 1, initial_variance=1).filter(y).loglik
    logs = np.array(
        [ts.particle_filter(y, **WALK, particles=3, rng=rng).loglik for _ in range(1500)]
    )
    ratios = np.exp(logs - exact)
    assert abs(ratios.mean() - 1) < 3 * ratios.std() / np.sqrt(1500) and logs.mean() < exact - 0.2


def test_resampling_keeps_each_particle_in_proportion_to_its_weight():
    weights = np.array([0, 0.55, 0, 0.15, 0.3, 0])
    counts = [np.bincount(resample(weights, u), minlength=6) for u in np.arange(1000) / 1000]
    assert_allclose(np.mean(counts, axis=0), 6 * weights, atol=0.002)
    assert not np.sum(counts, axis=0)[weights == 0].any()


def test_an_outlier_earns_a_note_with_its_date():
    y = 0 * ts.datasets.load("nile").iloc[:9]
    y.iloc[5] = 30
    run = ts.particle_filter(y, **WALK, rng=1)
    assert "1876" in repr(run) and run.mean.index.equals(y.index)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"start": 0}, "functions"),
        ({"start": lambda rng, count: 0.0}, "start returned the shape"),
        ({"move": lambda rng, states, t: states * np.nan}, "move returned NaN"),
        ({"log_density": lambda y, states, t: 0.0}, "one number for each"),
        ({"log_density": lambda y, states, t: states * np.nan}, "NaN"),
        ({"log_density": lambda y, states, t: states - np.inf}, "No particle"),
        ({"particles": 10**9}, "at most"),
    ],
)
def test_refuses_with_a_reason(change, message):
    with pytest.raises(ValueError, match=message):
        ts.particle_filter([1, 2], **WALK | change)
