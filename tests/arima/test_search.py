"""The optimiser: its objective, and the heights that it reaches on every shipped series."""

import json
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tscourse as ts
from tscourse.arima.fit import Fitter
from tscourse.arima.likelihood import profile_likelihood
from tscourse.arima.objective import Objective
from tscourse.arima.specification import specify
from tscourse.arima.transforms import Transform

R = json.loads((Path(__file__).parents[1] / "reference" / "arima_sweep.json").read_text())
SERIES = {
    name if table.shape[1] == 1 else f"{name}/{column}": table[column].to_numpy()
    for name in ts.datasets.names()
    for table in [ts.datasets.load_table(name)]
    for column in table
    if f"{name} 0 0" in R or f"{name}/{column} 0 0" in R
}


@cache
def fits(name):
    return ts.select_order(SERIES[name], 3, 3).fits


@pytest.mark.slow
@pytest.mark.parametrize("name", SERIES)
def test_at_least_as_high_as_r(name, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    from benchmarks._precise import precise_loglik

    for (p, q), fit in fits(name).items():
        assert fit.converged
        if R[f"{name} {p} {q}"] is None:  # R stopped with an error
            continue
        reported, *estimates = R[f"{name} {p} {q}"]
        if fit.loglik < reported - 0.01:
            # R leaves out any value whose prediction variance is 10,000 times sigma2 or more, so
            # near a unit root it reports more than the likelihood of its own estimates. Only that
            # excuses a shortfall, and then both fits are scored again in 60-digit arithmetic.
            theirs = estimates[:p], estimates[p:-1], estimates[-1]
            assert ts.ARMA(*theirs[:2]).acvf(0)[0] >= 1e4
            ours = precise_loglik(SERIES[name], fit.phi, fit.theta, fit.mean)
            assert fit.loglik == pytest.approx(ours, abs=1e-4)
            assert ours >= precise_loglik(SERIES[name], *theirs) - 0.01


@pytest.mark.parametrize("name", SERIES)
def test_a_larger_model_never_fits_worse(name):
    loglik = np.array([[fits(name)[p, q].loglik for q in range(4)] for p in range(4)])
    assert np.diff(loglik, axis=0).min() > -1e-6 and np.diff(loglik, axis=1).min() > -1e-6


@pytest.mark.slow
def test_seasonal_terms_and_drift_never_make_a_fit_worse():
    x = np.log(SERIES["airline"])
    loglik = {
        (p, q, big_p, big_q, drift): ts.fit_arima(
            x, (p, 0, q), (big_p, 1, big_q, 12), bool(drift)
        ).loglik
        for p, q, big_p, big_q, drift in product((0, 1), repeat=5)
    }
    for small, large in product(loglik, repeat=2):
        if np.less_equal(small, large).all():
            assert loglik[large] > loglik[small] - 1e-6


@pytest.mark.parametrize(
    ("n", "gaps", "order", "seasonal"),
    [
        (60, 0, (3, 0, 0), None),
        (60, 0, (0, 1, 3), None),
        (60, 4, (2, 0, 2), None),
        (90, 4, (1, 1, 1), (1, 1, 1, 4)),
        (40, 12, (2, 0, 0), (1, 1, 0, 4)),
        (40, 12, (0, 2, 2), None),
        (6000, 0, (2, 0, 0), None),
        (6000, 0, (2, 0, 2), None),
        (6000, 0, (1, 1, 1), (1, 0, 1, 4)),
        (6000, 3, (1, 0, 1), None),
    ],
)
def test_the_quick_deviance_and_its_gradient_are_those_of_the_likelihood(n, gaps, order, seasonal):
    rng, wanted = np.random.default_rng(n + gaps), specify(order, seasonal, False)
    x = ts.ARMA([0.6], [0.3], mean=2).simulate(n, rng)
    x[rng.choice(n, gaps, replace=False)] = np.nan
    sample = Fitter(x, wanted, 1).sample
    transform = Transform(wanted.orders, wanted.period)
    objective = Objective(sample, transform)

    def slow(u):
        ar, ma = transform.polynomials(u)
        return -2 * profile_likelihood(sample, -ar[1:], ma[1:]).loglik

    constant = sample.n * (1 + np.log(2 * np.pi / sample.n))
    points = rng.uniform(-1, 1, (5, transform.size))
    for u, value, gradient in zip(points, *objective(points), strict=True):
        assert value + constant == pytest.approx(slow(u), abs=1e-7)
        slopes = [(slow(u + step) - slow(u - step)) / 2e-5 for step in 1e-5 * np.eye(len(u))]
        assert_allclose(gradient, slopes, rtol=1e-5, atol=1e-4)
