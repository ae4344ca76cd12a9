"""Invariances, sizes, cautions and refusals."""

import pickle
import re
import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tscourse as ts

ROOT = Path(__file__).parents[2]
DENMARK = ts.datasets.load_table("denmark").drop(columns="prices")
PEPPER = np.log(ts.datasets.load_table("pepper"))
TRENDS = ["n", "rc", "c", "rt", "ct"]
WALKS = np.random.default_rng(20).standard_normal((300, 13)).cumsum(axis=0)
METHODS = [ts.engle_granger, lambda x: ts.johansen(x, 1), lambda x: ts.fit_vecm(x, 1, 1)]


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("units", [[1e9, 1e-8, -3, 1], [1e-40, 1e40, 1, 1e20]])
def test_units_and_offsets_do_not_matter(trend, units):
    units, offset = np.array(units), 1000 * (trend != "n")
    other = (DENMARK + offset) * units
    a, b = (ts.johansen(x, 1, trend, period=4) for x in (DENMARK, other))
    assert_allclose(b.trace, a.trace, rtol=1e-7)
    assert a.notes == b.notes
    a, b = (ts.fit_vecm(x, 1, 2, trend, period=4) for x in (DENMARK, other))
    assert_allclose(b.forecast(9).mean / units - offset, a.forecast(9).mean, atol=1e-8)
    assert_allclose(b.forecast(9).se / abs(units), a.forecast(9).se, rtol=1e-7)
    assert_allclose(
        (b.vectors / b.vectors_se)[2:4].abs(), (a.vectors / a.vectors_se)[2:4].abs(), 1e-6
    )
    assert b.loglik == pytest.approx(a.loglik - a.nobs * np.log(abs(units)).sum())
    assert a.notes == b.notes
    if trend in ("c", "ct"):
        a, b = (ts.engle_granger(x, trend) for x in (DENMARK, other))
        assert b.statistic == pytest.approx(a.statistic) and a.notes == b.notes


@pytest.mark.parametrize("trend", TRENDS)
def test_the_statistics_are_likelihood_ratios_in_any_order(trend):
    loglik = np.array([ts.fit_vecm(DENMARK, 1, r, trend).loglik for r in range(5)])
    test = ts.johansen(DENMARK.iloc[:, ::-1], 1, trend)
    assert_allclose(test.trace, 2 * (loglik[-1] - loglik[:-1]), atol=1e-7)
    assert_allclose(test.max_eigenvalue, 2 * np.diff(loglik), atol=1e-7)


def test_the_extreme_ranks_are_autoregressions():
    changes, levels = ts.fit_var(PEPPER.diff().dropna(), 2), ts.fit_var(PEPPER, 3)
    none, full = (ts.fit_vecm(PEPPER, 2, rank) for rank in (0, 2))
    assert_allclose(none.forecast(5).mean, PEPPER.iloc[-1] + changes.forecast(5).mean.cumsum())
    assert_allclose(full.forecast(5).mean, levels.forecast(5).mean)
    assert_allclose([none.aic, full.bic], [changes.aic, levels.bic])
    walk = ts.fit_vecm(PEPPER, 0, 0, "n")
    assert_allclose(walk.forecast(3).mean, [PEPPER.iloc[-1]] * 3)
    assert "rank 0" in repr(walk)


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("index", [DENMARK.index, DENMARK.index.to_period("Q"), range(55)])
def test_apply_keeps_the_seasons_and_the_trend(trend, index):
    x = DENMARK.set_axis(index)
    fit = pickle.loads(pickle.dumps(ts.fit_vecm(x.iloc[2:45], 1, 1, trend, period=4)))
    whole = fit.apply(x.iloc[:, ::-1])
    assert_allclose(whole.residuals.iloc[2:43], fit.residuals, atol=1e-10)
    assert_allclose(whole.equilibrium_errors.iloc[2:45], fit.equilibrium_errors, atol=1e-10)
    for start in (7, 49):
        ahead = fit.apply(x.iloc[start:54]).forecast(1).mean
        pd.testing.assert_frame_equal(ahead, whole.fitted.iloc[54:], check_freq=False)


def test_simulated_data_give_back_the_model():
    fit = ts.fit_vecm(DENMARK, 1, 1, "rt", period=4)
    paths = fit.simulate(1, paths=60)
    assert paths.shape == (60, 55, 4) and fit.simulate(1).shape == (55, 4)
    noise = np.vstack([fit.apply(x).residuals for x in paths]) / np.sqrt(np.diag(fit.sigma))
    assert_allclose([noise.mean(axis=0) + 1, noise.std(axis=0)], 1, atol=0.06)


@pytest.mark.slow
def test_standard_errors_of_two_vectors_match_their_spread():
    rng, fits = np.random.default_rng(2), []
    for z in rng.standard_normal((300, 400, 4)):
        walks = z[:, 2:].cumsum(axis=0) * [1, 30]
        fits.append(ts.fit_vecm(np.hstack([walks + z[:, :2] * [1, 5], walks]), 0, 2))
    ratios = [(f.vectors[2:] + np.eye(2)) / f.vectors_se[2:] for f in fits]
    assert_allclose(np.std(ratios, axis=0), 1, atol=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("trend", TRENDS)
def test_size_of_the_rank_tests(trend, monkeypatch):
    """Three standard errors either side of 5%; the benchmark measures it closely."""
    monkeypatch.syspath_prepend(ROOT)
    from benchmarks.cointegration import rank_sizes

    assert_allclose(rank_sizes(trend, 3, 1, 1500), 0.05, atol=0.017)


@pytest.mark.slow
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_size_of_engle_granger(trend, monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    from benchmarks.cointegration import null_series

    paths = null_series({"c": "rc", "ct": "rt"}[trend], 2, 0, 500)
    assert abs(np.mean([ts.engle_granger(x, trend, 1).rejects for x in paths]) - 0.05) < 0.029


@pytest.mark.slow
def test_the_script_writes_a_table_like_the_committed_one():
    text = runpy.run_path(str(ROOT / "tools/simulate_johansen_tables.py"))["table"](1000)
    table = pd.read_csv(ROOT / "tscourse/cointegration/johansen.csv")
    header, *rows = (line.split(",") for line in text.splitlines())
    assert header == list(table) and (np.diff(table.iloc[:, 6:]) < 0).all()
    assert_allclose([float(row[11]) for row in rows], table["0.05"], rtol=0.05, atol=0.7)


def test_the_slider_draws():
    assert "half" in ts.plots.error_correction_slider()._repr_html_()


def test_a_pvalue_beyond_the_table_is_a_bound():
    noise = np.diff(WALKS[:, :2], axis=0)
    test = ts.johansen(noise, 0, "rc")
    assert test.rank == 2 and "< 0.001" in repr(test) and "no unit root" in repr(test)
    assert ts.engle_granger(np.tile(noise, (3, 1)), lags=0).pvalue_bound == "<"


def test_cautions():
    still, drifting = WALKS[:, :2], WALKS[:, :2] + np.arange(300)[:, None]
    assert ts.johansen(still, 1, "rc").notes == ts.johansen(drifting, 1, "c").notes == ()
    assert 'use trend="rc"' in ts.johansen(still, 1).notes[0]
    assert 'use trend="rt"' in ts.johansen(drifting, 1, "ct").notes[0]
    assert "seem to drift" in ts.johansen(drifting, 1, "rc").notes[0]
    assert "seem to drift" in ts.fit_vecm(drifting, 1, 0, "rc").forecast(2).notes[0]
    assert "rough" in ts.johansen(DENMARK, 1, "rc").notes[0]
    smooth = pd.DataFrame(still).ewm(alpha=0.2).mean()
    assert "rough" in ts.johansen(smooth, 1, "rc").notes[-1]
    assert "small_sample=True" in ts.johansen(DENMARK, 1, "rc", small_sample=False).notes[0]
    mixed = {"walk": WALKS[1:, 0], "noise": np.diff(WALKS[:, 1])}
    assert "solved for 'walk'" in ts.fit_vecm(mixed, 1, 1).notes[0]
    notes = ts.engle_granger(pd.DataFrame(mixed).iloc[:, ::-1]).notes
    assert "opposite" in notes[0] and "'noise' may be stationary" in notes[1]
    growing = still + 1.03 ** np.arange(300)[:, None]
    assert "explosive" in ts.fit_vecm(growing, 0, 1).notes[-1]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (PEPPER.assign(again=PEPPER.black), "'again' repeats 'black'"),
        (PEPPER.assign(one=1.0), "'one' is constant"),
        (PEPPER.assign(gap=PEPPER.white - PEPPER.black), "'gap' is an exact linear"),
        ({"a": PEPPER.black[1:], "b": PEPPER.white[:-1]}, "do not line up"),
        (PEPPER.assign(white=PEPPER.white.shift()), "'white' has 1 missing"),
        (PEPPER[:12], "too short"),
        (PEPPER.black, "at least 2"),
        (WALKS, "the limit here is"),
        (PEPPER * [1, 1e200], "'white' .* too extreme"),
    ],
)
def test_refusals(method, frame, message):
    with pytest.raises(ValueError, match=message):
        method(frame)


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("lags", [0, 2])
def test_a_counter_or_a_shifted_copy_is_refused_by_name(trend, lags):
    with pytest.raises(ValueError, match="'copy' follows an exact rule, given 'black'"):
        ts.johansen(PEPPER.assign(copy=PEPPER.black.shift()).dropna(), 0, trend)
    with pytest.raises(ValueError, match="exact rule"):
        ts.johansen(PEPPER.assign(copy=PEPPER.black.shift()).dropna(), lags, trend)
    counted = PEPPER.assign(year=1973 + np.arange(271) / 12)
    if lags or trend != "n":
        with pytest.raises(ValueError, match="'year' follows an exact rule"):
            ts.fit_vecm(counted, lags, 1, trend)
    with pytest.raises(ValueError, match="'year' is an exact function of time"):
        ts.engle_granger(counted, "ct")


@pytest.mark.parametrize("trend", TRENDS)
def test_the_advice_on_lags_works(trend):
    with pytest.raises(ValueError, match="too short") as error:
        ts.johansen(DENMARK, 12, trend, period=4)
    most = int(re.search(r"lags=(\d+)", str(error.value))[1])
    assert ts.johansen(DENMARK, most, trend, period=4).pvalues.notna().all(axis=None)
    with pytest.raises(ValueError, match="too short"):
        ts.johansen(DENMARK, most + 1, trend, period=4)


def test_bad_options():
    fit = ts.fit_vecm(PEPPER, 1, 1)
    for call, message in [
        (lambda: ts.johansen(PEPPER, 1, "ci"), "trend must be"),
        (lambda: ts.johansen(PEPPER, 10**6), "lags"),
        (lambda: ts.fit_vecm(PEPPER, 1, 3), "rank"),
        (lambda: fit.forecast(10**9), "steps"),
        (lambda: fit.apply(DENMARK), "lacks"),
        (lambda: fit.test_vectors([1, -1, 0]), "a row for each of the 2"),
        (lambda: fit.test_vectors([0, 0]), "zero"),
        (lambda: fit.test_adjustment("black", "white"), "must adjust"),
        (lambda: fit.test_adjustment("red"), "one of"),
        (lambda: ts.fit_vecm(PEPPER, 1, 0).test_vectors([1, -1]), "needs cointegration"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
