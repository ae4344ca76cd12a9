"""The general filter and smoother, against statsmodels, least squares and ARIMA likelihoods."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

import tscourse as ts

N, M, P = 30, 3, 2
STARTS = {"known": [False] * 3, "partly diffuse": [True, False, False], "diffuse": [True] * 3}


def random_model(seed, varying, diffuse):
    rng, layers = np.random.default_rng(seed), (N,) * varying

    def variance(*shape):
        root = rng.normal(size=(*shape, shape[-1]))
        return root @ np.swapaxes(root, -1, -2) + np.eye(shape[-1]) / 10

    arguments = {
        "transition": 0.7 * np.eye(M) + 0.2 * rng.normal(size=(*layers, M, M)),
        "observation": rng.normal(size=(*layers, P, M)),
        "state_variance": variance(*layers, M),
        "noise_variance": variance(*layers, P),
        "drift": rng.normal(size=(*layers, M)),
        "intercept": rng.normal(size=(*layers, P)),
        "initial_mean": rng.normal(size=M) * ~np.array(diffuse),
        "initial_variance": variance(M),
        "diffuse": diffuse,
    }
    y = ts.StateSpace(**arguments).simulate(N, rng).observations
    y[rng.uniform(size=y.shape) < 0.2] = np.nan
    y[12:15] = np.nan
    return arguments, y


def in_statsmodels(arguments, y):
    peer, d = KalmanSmoother(P, M, tolerance=0), sum(arguments["diffuse"])
    peer.bind(y.copy())
    peer["selection"] = np.eye(M)
    for theirs, ours, ndim, earlier in [
        ("transition", "transition", 2, 1),
        ("state_cov", "state_variance", 2, 1),
        ("state_intercept", "drift", 1, 1),
        ("design", "observation", 2, 0),
        ("obs_cov", "noise_variance", 2, 0),
        ("obs_intercept", "intercept", 1, 0),
    ]:
        a = arguments[ours]
        peer[theirs] = np.moveaxis(np.roll(a, -earlier, 0), 0, -1) if a.ndim > ndim else a
    start = Initialization(M)
    if d:
        start.set((0, d), "diffuse")
    if d < M:
        mean, variance = arguments["initial_mean"][d:], arguments["initial_variance"][d:, d:]
        start.set((d, M), "known", constant=mean, stationary_cov=variance)
    peer.initialize(start)
    return peer.smooth()


def by_brute_force(arguments, y):
    """Generalised least squares on all the states and observations at once."""

    def layers(name, ndim):
        return np.broadcast_to(arguments[name], (N, *arguments[name].shape[-ndim:]))

    known, steps = ~np.array(arguments["diffuse"]), np.eye(N * M)
    steps[M:, :-M] -= block_diag(*layers("transition", 2)[1:])
    first = np.zeros((M, M))  # a diffuse state has precision zero
    first[np.ix_(known, known)] = np.linalg.inv(arguments["initial_variance"][np.ix_(known, known)])
    prior = steps.T @ block_diag(first, *np.linalg.inv(layers("state_variance", 2)[1:]))
    seen = ~np.isnan(y.ravel())
    a, u = block_diag(*layers("observation", 2))[seen], (y - layers("intercept", 1)).ravel()[seen]
    weights = a.T @ np.linalg.inv(block_diag(*layers("noise_variance", 2))[np.ix_(seen, seen)])
    covariance = np.linalg.inv(prior @ steps + weights @ a)
    drifts = np.append(arguments["initial_mean"], layers("drift", 1)[1:])
    mean, covariance = covariance @ (prior @ drifts + weights @ u), covariance.reshape(N, M, N, M)
    return mean.reshape(N, M), covariance[range(N), :, range(N)]


@pytest.mark.filterwarnings("ignore:The univariate filtering")
@pytest.mark.parametrize("start", STARTS)
@pytest.mark.parametrize("varying", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_agrees_with_statsmodels_and_with_least_squares(seed, varying, start):
    arguments, y = random_model(seed, varying, STARTS[start])
    model, peer = ts.StateSpace(**arguments), in_statsmodels(arguments, y)
    run, smoothed, d = model.filter(y), model.smooth(y), peer.nobs_diffuse
    close = {"rtol": 1e-7, "atol": 1e-7}
    mean, covariance = by_brute_force(arguments, y)
    assert_allclose(smoothed.mean, mean, **close)
    assert_allclose(smoothed.covariance, covariance, **close)

    assert run.diffuse_loglik == pytest.approx(peer.llf, abs=1e-7)
    assert run.nobs == np.isfinite(y).sum() - sum(STARTS[start])
    assert_allclose(run.filtered.mean[d:], peer.filtered_state.T[d:], **close)
    assert_allclose(run.filtered.covariance[d:], peer.filtered_state_cov.T[d:], **close)
    assert_allclose(run.predicted.mean[d:], peer.predicted_state.T[d:-1], **close)
    assert_allclose(run.predicted.covariance[d:], peer.predicted_state_cov.T[d:-1], **close)
    assert_allclose(run.fitted[d:], peer.forecasts.T[d:], **close)
    assert_allclose(run.innovation_variance[d:], peer.forecasts_error_cov.T[d:], **close)
    # With a varying transition, statsmodels 0.15 departs from least squares while still diffuse.
    first = d if varying else 0
    assert_allclose(smoothed.mean[first:], peer.smoothed_state.T[first:], **close)
    assert_allclose(smoothed.covariance[d:], peer.smoothed_state_cov.T[d:], **close)
    change = np.einsum("tij,tj->ti", run.gain, np.nan_to_num(run.innovations))
    assert_allclose((run.predicted.mean + change)[d:], run.filtered.mean[d:], **close)


@pytest.mark.parametrize("start", STARTS)
def test_does_not_depend_on_the_units_of_any_series_or_state(start):
    given, y = random_model(5, True, STARTS[start])
    s, c = np.array([1e-9, 1.0, 1e12]), np.array([1e15, 1e-11])
    scaled = given | {
        "transition": s[:, None] * given["transition"] / s,
        "observation": c[:, None] * given["observation"] / s,
        "state_variance": np.outer(s, s) * given["state_variance"],
        "noise_variance": np.outer(c, c) * given["noise_variance"],
        "drift": s * given["drift"],
        "intercept": c * given["intercept"],
        "initial_mean": s * given["initial_mean"],
        "initial_variance": np.outer(s, s) * given["initial_variance"],
    }
    a, b = ts.StateSpace(**given), ts.StateSpace(**scaled)
    assert_allclose(b.smooth(y * c).mean / s, a.smooth(y).mean, rtol=1e-8)
    assert_allclose(b.smooth(y * c).se / s, a.smooth(y).se, rtol=1e-8)
    assert_allclose(b.filter(y * c).residuals, a.filter(y).residuals, rtol=1e-8)
    jacobian = (np.isfinite(a.filter(y).residuals) * np.log(c)).sum()
    assert b.filter(y * c).loglik + jacobian == pytest.approx(a.filter(y).loglik, abs=1e-8)


def arma_form(phi, theta, sigma2, mean=0.0):
    size = max(len(phi), len(theta) + 1)
    transition, weights = np.eye(size, k=1), np.zeros(size)
    transition[: len(phi), 0], weights[: len(theta) + 1] = phi, [1, *theta]
    shocks = sigma2 * np.outer(weights, weights)
    return ts.StateSpace(transition, np.eye(size)[0], shocks, intercept=mean)


@pytest.mark.parametrize("gaps", [[], [0, 20, 21, 60, 97]])
@pytest.mark.parametrize("order", [(2, 0, 0), (1, 0, 1), (0, 0, 3), (2, 0, 1)])
def test_the_likelihood_of_an_arma_model_is_that_of_fit_arima(order, gaps):
    x = ts.datasets.load("lake-huron").copy()
    x.iloc[gaps] = np.nan
    fit = ts.fit_arima(x, order)
    model = arma_form(fit.model.phi, fit.model.theta, fit.model.sigma2, fit.model.mean)
    assert model.filter(x).loglik == pytest.approx(fit.loglik, abs=1e-9)
    ours, theirs = model.forecast(x, 6), fit.forecast(6)
    pd.testing.assert_series_equal(ours.mean, theirs.mean, rtol=1e-10)
    assert_allclose(ours.covariance, theirs.covariance, atol=1e-10)
    assert_allclose(ours.update([580, np.nan]).se, theirs.update([580, np.nan]).se)


def test_smoothing_a_moving_average_is_stable_though_its_covariances_become_singular():
    x, theta = ts.ARMA(theta=[0.4]).simulate(120, rng=1), 0.4
    gamma = (1 + theta**2) * np.eye(120) + theta * (np.eye(120, k=1) + np.eye(120, k=-1))
    shocks = (np.eye(120) + theta * np.eye(120, k=1)) @ np.linalg.solve(gamma, x)
    smoothed = arma_form([], [theta], 1).smooth(x).mean
    assert_allclose(smoothed, np.column_stack([x, theta * shocks]), atol=1e-10)


def test_constant_diffuse_coefficients_give_least_squares_even_with_a_late_regressor():
    rng, t = np.random.default_rng(2), np.arange(60.0)
    rows = np.column_stack([t**0, 1e9 + 86400 * t, t >= 40, np.sin(t / 50)])
    y = rng.normal(size=60)
    model = ts.StateSpace(np.eye(4), rows[:, None, :], 0, 1, diffuse=True)
    size = np.linalg.norm(rows, axis=0)
    inverse = np.linalg.pinv(rows / size) / size[:, None]
    assert_allclose(model.smooth(y).mean, np.tile(inverse @ y, (60, 1)), rtol=1e-6)
    assert_allclose(model.smooth(y).se.iloc[0], np.linalg.norm(inverse, axis=1), rtol=1e-6)
    run = model.filter(y)
    assert list(np.flatnonzero(np.isnan(run.residuals))) == [0, 1, 2, 40]
    assert run.filtered.mean.iloc[39].isna().tolist() == [False, False, True, False]
    early = model.smooth(y[:40])
    assert np.isinf(early.se).all().tolist() == [False, False, True, False] and early.notes
    assert_allclose(early.mean.iloc[0], run.filtered.mean.iloc[39], rtol=1e-6)
    with pytest.raises(ValueError, match="do not determine"):
        model.forecast(y[:40], 1)


def test_the_steady_state_changes_nothing():
    phi, y = [[1, 1], [0, 0.5]], np.random.default_rng(0).normal(size=700).cumsum()
    y[300:303] = np.nan
    quick, slow = (
        ts.StateSpace(a, [1, 0], [1, 0.3], 2, diffuse=[True, False]) for a in (phi, [phi] * 700)
    )
    assert len({id(step) for step in quick.filter(y)._run.steps}) < 150
    assert quick.filter(y).loglik == pytest.approx(slow.filter(y).loglik, abs=1e-10)
    assert_allclose(quick.smooth(y).mean, slow.smooth(y).mean, atol=1e-11)
    assert_allclose(quick.smooth(y).covariance, slow.smooth(y).covariance, atol=1e-12)


@pytest.mark.slow
def test_covariances_stay_symmetric_and_non_negative_over_100000_steps():
    # A fixed line, measured precisely from a vague start. It never reaches a steady state, and
    # the textbook recursion loses every digit in its first two steps.
    n, r = 100_000, 1e-8
    model = ts.StateSpace([[1, 1], [0, 1]], [1, 0], 0, r, initial_variance=1e10)
    run = model.filter(np.zeros(n))
    smoothed = run._run.smoothed()[1]
    for v in (run.predicted.covariance, run.filtered.covariance, smoothed):
        assert np.array_equal(v, v.transpose(0, 2, 1)) and v[:, 0, 0].min() > 0
        assert (v[:, 0, 1] ** 2 <= v[:, 0, 0] * v[:, 1, 1] * (1 + 1e-15)).all()
    slope = 12 * r / (n**3 - n)
    assert_allclose(smoothed[:, 1, 1], slope, rtol=1e-5)
    assert_allclose(smoothed[:, 0, 0], r / n + slope * (np.arange(n) - (n - 1) / 2) ** 2, rtol=1e-5)


def test_simulated_paths_have_the_moments_that_the_filter_claims():
    arguments, _ = random_model(1, True, STARTS["known"])
    model = ts.StateSpace(**arguments)
    states, y = model.simulate(N, rng=1, paths=20_000)
    blind = model.filter(np.full((N, P), np.nan))
    assert (
        np.abs((states.mean(axis=0) - blind.predicted.mean) / blind.predicted.se).max().max() < 0.03
    )
    assert_allclose(states.std(axis=0), blind.predicted.se, rtol=0.03)
    assert_allclose(y.var(axis=0), np.diagonal(blind.innovation_variance, 0, 1, 2), rtol=0.05)


def test_a_stationary_start_has_the_stationary_mean_and_variance():
    first = ts.StateSpace(0.9, 1, 1.9, drift=1).filter([np.nan]).predicted
    assert_allclose([first.mean.iloc[0, 0], first.covariance[0, 0, 0]], [10, 10])


def test_several_series_keep_their_names_and_dates():
    dates = pd.date_range("2020", periods=4, freq="MS")
    y = pd.DataFrame({"a": [1, 2, np.nan, 4], "b": [2, np.nan, 3, 5]}, dates)
    model = pickle.loads(pickle.dumps(ts.StateSpace(1, [[1], [1]], 1, [1, 2], diffuse=True)))
    run, forecast = model.filter(y), model.forecast(y, 2)
    assert run.innovations.columns.tolist() == forecast.mean.columns.tolist() == ["a", "b"]
    assert run.residuals.index.equals(dates) and model.smooth(y).interval().lower.index.equals(
        dates
    )
    assert forecast.mean.index[0] == pd.Timestamp("2020-05-01")
    assert_allclose(forecast.covariances[1], run.filtered.covariance[-1] + 2 + np.diag([1, 2]))
    assert all(repr(shown) and shown._repr_html_() for shown in (model, run, model.smooth(y)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.StateSpace(1, 1, 1, 1), "diffuse=True"),
        (lambda: ts.StateSpace([[1, 0], [1, 0.5]], [1, 0], 1, diffuse=[True, False]), "depends"),
        (lambda: ts.StateSpace(np.eye(2), [1, 0], 1, diffuse=[0, 1]), "True, False"),
        (lambda: ts.StateSpace([1, 1], 1, 1), "square"),
        (lambda: ts.StateSpace(0.5, [1, 1], 1), "one for each of 1"),
        (lambda: ts.StateSpace(0.5, 1, -1), "negative"),
        (lambda: ts.StateSpace(0.5, 1, [1, 2, 3]), r"\(times, 1, 1\)"),
        (lambda: ts.StateSpace(np.nan, 1, 1), "finite"),
        (lambda: ts.StateSpace(np.eye(2) / 2, [1, 0], [[1, 2], [2, 1]]), "not a covariance"),
        (lambda: ts.StateSpace(np.eye(2) / 2, [1, 0], [[1, 0], [0.5, 1]]), "not symmetric"),
        (lambda: ts.StateSpace(np.eye(2) / 2, [1, 0], 1, names=["a", "a"]), "different"),
        (lambda: ts.StateSpace(np.eye(201), np.ones(201), 1), "limit is 200"),
        (lambda: ts.StateSpace(np.eye(2), np.ones((99, 2)), 1), r"\[:, None, :\]"),
        (lambda: ts.StateSpace(np.eye(99) / 2, np.ones(99), 1).filter(np.ones(2001)), "2,000"),
        (lambda: ts.StateSpace(0.5, 1, 1).filter(np.ones((5, 2))), "2 series"),
        (lambda: ts.StateSpace(0.5, 1, 1).filter([]), "empty"),
        (lambda: ts.StateSpace(0.5, 1, 1).filter([1, np.inf]), "infinite"),
        (lambda: ts.StateSpace(0.5, np.ones((3, 1, 1)), 1).forecast([1, 2, 3], 1), "cover 3"),
        (lambda: ts.StateSpace(1, 1, 0, 0, diffuse=True).filter([1, 2]), "position 1 with no"),
        (lambda: ts.StateSpace(0.5, [[0.1], [0.3]], 1).filter([[1, 3]]), "column 1 with no"),
        (lambda: ts.StateSpace(9, 1, 1, 1, diffuse=True).forecast([1], 900), "overflow"),
        (lambda: ts.StateSpace(9, 1, 1, 1, diffuse=True).simulate(900), "overflow"),
    ],
)
def test_refuses_with_a_reason(call, message):
    with pytest.raises(ValueError, match=message):
        call()
