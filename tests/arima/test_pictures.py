"""The diagnostics figure and the likelihood slider show the numbers that they claim to."""

import json
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from scipy.stats import multivariate_normal
from statsmodels.stats.diagnostic import acorr_ljungbox

import tscourse as ts
from tscourse.plots.estimation_sliders import ma1_loglik

HURON = ts.datasets.load("lake-huron")


@pytest.mark.parametrize(
    ("fit", "fitted"),
    [
        (ts.fit_ar(HURON.to_numpy(), 2), 2),
        (ts.fit_arima(HURON, (0, 0, 0)), 0),
        (ts.fit_arima(HURON.mask(np.arange(98) % 2 == 1).iloc[:97], (0, 0, 0)), 0),  # closed up
        (ts.fit_arima(np.log(ts.datasets.load("airline")), (0, 1, 1), (0, 1, 1, 12)), 2),
    ],
)
def test_the_panels_hold_the_residuals_and_their_tests(fit, fitted):
    path, _, normal, tests = ts.plots.diagnostics(fit, None if fit.nobs > 90 else 24)
    standardised = np.asarray(fit.residuals) / np.sqrt(fit.sigma2)
    seen = standardised[~np.isnan(standardised)]
    assert_allclose(path.lines[0].get_ydata(), standardised)
    assert_allclose(normal.lines[0].get_ydata(), np.sort(seen))
    lags, pvalues = tests.lines[0].get_data()
    assert list(lags) == list(range(fitted + 1, 25))
    assert_allclose(pvalues, acorr_ljungbox(seen, list(lags), model_df=fitted)["lb_pvalue"])


def test_residuals_with_gaps_are_tested_as_in_r():
    r = json.loads((Path(__file__).parents[1] / "reference" / "arima.json").read_text())
    fit = ts.fit_arima(ts.datasets.load("presidents"), (1, 0, 0))
    _, _, normal, tests = ts.plots.diagnostics(fit, 10)
    assert len(normal.lines[0].get_ydata()) == 114
    assert_allclose(tests.lines[0].get_ydata(), r["presidents Ljung-Box"], rtol=1e-3)
    assert ts.ljung_box(fit.residuals, 10, 1).pvalue == pytest.approx(
        tests.lines[0].get_ydata()[-1]
    )


def test_draws_on_the_axes_given_and_reaches_past_a_high_order():
    grid = plt.subplots(2, 2)[1]
    axes = ts.plots.diagnostics(ts.fit_ar(HURON, 30), ax=grid)
    assert axes == tuple(grid.flat) and axes[3].lines[0].get_xdata()[0] == 31


def test_refusals():
    fit = ts.fit_ar(HURON, 2)
    for arguments, cause in [
        ((HURON,), "model for the mean of one series"),
        ((fit, 2), "at least 3"),
        ((fit, 96), "at most 95"),
        ((fit, 10, plt.subplots(1, 2)[1]), "four axes"),
        ((ts.fit_ar(HURON, 60),), "too few"),
    ]:
        with pytest.raises(ValueError, match=cause):
            ts.plots.diagnostics(*arguments)


@pytest.mark.parametrize("theta", [-1, 0, 0.6, 1.5])
def test_the_sliders_curve_is_the_normal_density_at_the_best_variance(theta):
    x = ts.ARMA(theta=[0.6]).simulate(30, rng=1)
    shape = toeplitz(ts.ARMA(theta=[theta]).acvf(29))
    law = multivariate_normal(cov=shape * (x @ np.linalg.solve(shape, x)) / 30)
    assert ma1_loglik(x, np.array([theta])) == pytest.approx([law.logpdf(x)])


def test_the_slider_reaches_the_boundary():
    html = ts.plots.likelihood_slider()._repr_html_()
    assert "on the boundary" in html and len(html) < 150_000
