"""What follows from a VAR's coefficients, against closed forms and statsmodels."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.vector_ar.var_model import VARProcess, forecast

import tscourse as ts

PHI = np.array(
    [[[0.5, 0.1, 0], [0.4, 0.3, -0.2], [0, 0.3, 0.6]], [[-0.2, 0, 0.1], [0.2, 0, 0], [0, 0, 0.1]]]
)
SIGMA = np.array([[1, 0.5, -0.3], [0.5, 2, 0.4], [-0.3, 0.4, 0.7]])
MODEL = ts.VAR(PHI, SIGMA, [1, -2, 3], list("abc"))
PAST = MODEL.simulate(5, rng=0)


def test_agrees_with_statsmodels():
    peer = VARProcess(PHI, MODEL.intercept[:, None], SIGMA, _params_info={"k_trend": 1})
    assert_allclose(MODEL.psi(9), peer.ma_rep(9), atol=1e-14)
    assert_allclose(MODEL.impulse_response(9).values, peer.orth_ma_rep(9), atol=1e-14)
    assert_allclose(MODEL.acvf(6), peer.acf(6), atol=1e-12)
    assert_allclose(MODEL.mean, peer.mean())
    assert_allclose(
        MODEL.forecast(PAST, 7).mean, forecast(PAST, PHI, MODEL.intercept[None], 7, np.ones((7, 1)))
    )
    assert_allclose(MODEL.forecast(PAST, 7).covariances, peer.mse(7))


def test_one_series_is_an_autoregression():
    ours, theirs = ts.VAR([[[0.5]], [[0.3]]], [[2]], [1]), ts.ARMA([0.5, 0.3], sigma2=2, mean=5)
    one, other = ours.forecast([4, 7], 5)["x1"], theirs.forecast([4, 7], 5)
    assert_allclose(one.mean, other.mean)
    assert_allclose(pickle.loads(pickle.dumps(one)).covariance, other.covariance)
    assert_allclose(ours.acvf(4)[:, 0, 0], theirs.acvf(4))


def test_an_ordering_is_a_shuffle_of_the_series():
    order = [2, 0, 1]
    shuffled = ts.VAR(PHI[:, order][:, :, order], SIGMA[order][:, order], names=list("cab"))
    ours, theirs = MODEL.impulse_response(5, order=list("cab")), shuffled.impulse_response(5)
    assert_allclose(ours.values[:, order][:, :, order], theirs.values, atol=1e-14)
    assert ours.of("c", to="a").response[0] == 0
    shares = MODEL.variance_decomposition(4, order=list("cab"))
    assert_allclose(shares.sum(axis=1), 1)
    assert shares.loc[("c", 1), "c"] == 1


def test_cumulative_responses_reach_the_long_run_effect():
    total = MODEL.impulse_response(400, orthogonal=False, cumulative=True).values[-1]
    assert_allclose(total, np.linalg.inv(np.eye(3) - PHI.sum(axis=0)))


def test_paths_start_in_the_stationary_law():
    x = MODEL.simulate(2, rng=1, paths=200_000) - MODEL.mean.to_numpy()
    for h in (0, 1):
        assert_allclose(x[:, h].T @ x[:, 0] / len(x), MODEL.acvf(1)[h], atol=0.04)


def test_a_random_walk_with_a_known_path():
    walk, path = ts.VAR(np.eye(2), intercept=[1, 0]), [[0, 1], [0, 2], [0, 3]]
    past = pd.DataFrame(
        [[0, 0], [5, 7]], pd.period_range("2000Q1", periods=2, freq="Q"), ["u", "v"]
    )
    forecast = walk.forecast(past, 3, deterministic=path)
    assert forecast.mean.to_numpy().tolist() == [[6, 8], [7, 10], [8, 13]]
    assert str(forecast.mean.index[0]) == "2000Q3"
    assert_allclose(forecast.se["x1"] ** 2, [1, 2, 3])
    assert not walk.is_stable
    with pytest.raises(ValueError, match=r"start=np.zeros\(\(1, 2\)\)"):
        walk.simulate(3)
    assert walk.simulate(3, start=np.zeros((1, 2))).shape == (3, 2)


def test_no_lags_is_white_noise():
    model = ts.VAR([], SIGMA, [1, 2, 3])
    assert_allclose(model.acvf(2), [SIGMA, 0 * SIGMA, 0 * SIGMA])
    assert_allclose(model.forecast(PAST, 2).mean, [[1, 2, 3]] * 2)
    assert model.simulate(4, 0, paths=2).shape == (2, 4, 3)
    assert "VAR(0)" in repr(model)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.VAR([0.5, 0.2]), "square matrix"),
        (lambda: ts.VAR(np.eye(2), np.ones((2, 2))), "positive definite"),
        (lambda: ts.VAR(np.eye(2), [[1, 0.5], [0, 1]]), "symmetric"),
        (lambda: ts.VAR(np.eye(2), names=["a", "a"]), "different names"),
        (lambda: ts.VAR(np.eye(51)), "at most 50"),
        (lambda: ts.VAR(np.zeros((301, 2, 2))), "at most 300 lags"),
        (lambda: MODEL.forecast(PAST[:1], 3), "too short"),
        (lambda: MODEL.forecast(PAST, 10**7), "at most 10,000"),
        (lambda: MODEL.forecast(PAST, 2, deterministic=[1, 2, 3]), "2 row"),
        (lambda: MODEL.impulse_response(3, order=["a", "b"]), "lacks 'c'"),
        (lambda: MODEL.impulse_response(3, orthogonal=False, order=list("abc")), "no ordering"),
        (lambda: ts.VAR(2 * np.eye(2)).forecast([[1, 1]], 5000), "explosive"),
        (lambda: ts.VAR(2 * np.eye(2)).variance_decomposition(900), "explosive"),
        (lambda: ts.VAR(np.eye(2)).mean, "not stable"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
