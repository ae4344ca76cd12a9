"""Least squares on a time series, with standard errors that allow for autocorrelation."""

from itertools import compress

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.dates import like
from tscourse._core.input import FloatArray, as_option
from tscourse._core.least_squares import LeastSquares
from tscourse._core.regressors import RegressorsLike, listed
from tscourse.autocorrelation._sums import in_squared_units
from tscourse.regression.design import Design
from tscourse.regression.hac import score_covariance
from tscourse.regression.result import RegressionFit

# A standard error that rests on fewer separate stretches of the series than this is unreliable.
FEW_STRETCHES = 10


def fit_regression(
    x: ArrayLike,
    regressors: RegressorsLike | None,
    *,
    errors: str = "hac",
    lags: int | None = None,
    prewhiten: bool = False,
    mean: bool = True,
) -> RegressionFit:
    r"""Regress a series on others by least squares, with HAC or classical standard errors.

    With regressors :math:`u_t` in the rows of U, and residuals :math:`e_t`, the HAC
    (heteroskedasticity and autocorrelation consistent) covariance matrix is Newey and West's,

    .. math:: (U'U)^{-1} \sum_{|s - t| \le L} \Bigl(1 - \frac{|s - t|}{L + 1}\Bigr)
              e_s e_t u_s u_t' \, (U'U)^{-1}.

    Parameters
    ----------
    x : array_like
        The response, with NaN for any missing values.
    regressors : DataFrame, Series, dict, array_like or None
        As in :func:`fit_arima`. None fits the mean alone.
    errors : {"hac", "classical"}
        The kind of standard errors. Classical ones are right only for white noise.
    lags : int, optional
        L. By default, the most that :func:`long_run_variance` would choose for the residuals, or
        for their product with any centred regressor. 0 gives White's errors.
    prewhiten : bool
        Whether to filter those products by a first-order vector autoregression, and to undo that
        afterwards. It helps when the errors are persistent. The filter's roots are kept below 0.97.
    mean : bool
        Whether to fit an intercept.

    Returns
    -------
    RegressionFit
        The estimates, with their standard errors, residuals and any cautions.

    See Also
    --------
    fit_arima : Models the errors, which gives better estimates and forecasts if the model is right.
    break_test : Tests whether the coefficients are constant.

    Notes
    -----
    There is no correction for degrees of freedom. The errors are those of R's
    ``sandwich::NeweyWest(fit, lag=L, prewhite=FALSE)``, and of statsmodels with ``cov_type="HAC"``.
    They are right only in large samples: with persistent errors, or for a regressor such as a pulse
    that few values bear on, they are too small.

    References
    ----------
    Newey, W. K. and West, K. D. (1987). A simple, positive semi-definite, heteroskedasticity and
    autocorrelation consistent covariance matrix. *Econometrica* 55, 703-708.

    Examples
    --------
    >>> import tscourse as ts
    >>> lake = ts.datasets.load("lake-huron")
    >>> fit = ts.fit_regression(lake, {"year": range(1875, 1973)}, lags=4)
    >>> [round(float(v["year"]), 4) for v in (fit.coefficients, fit.classical_se, fit.se)]
    [-0.0242, 0.004, 0.0071]
    """
    hac = as_option(errors, "errors", ("hac", "classical")) == "hac"
    if (as_option(prewhiten, "prewhiten", (False, True)) or lags is not None) and not hac:
        raise ValueError("lags and prewhiten are for HAC errors; leave them out, or errors.")
    design = Design.of(x, regressors, mean, gaps=True)
    columns, names, seen = design.columns, design.names, ~np.isnan(design.values)
    solved = LeastSquares.fit([*columns.T, design.y])
    residuals, inverse = design.y - columns @ solved.coefficients, solved.unscaled_covariance
    variance = solved.rss / (seen.sum() - len(names))
    covariance = classical = variance * inverse
    if hac:
        middle, lags = score_covariance(columns * residuals[:, None], lags, prewhiten)
        covariance = inverse @ middle @ inverse

    # Undo the centring and the scaling.
    back = design.unit * np.diag(1 / design.scale)
    back[0] -= design.unit * design.centre / design.scale
    beta = back @ solved.coefficients
    beta[0] += np.nanmean(design.values) if mean else 0.0
    unscaled = np.where(seen, design.unit * residuals, np.nan)
    fitted = np.full(len(seen), beta[0] if mean else 0.0)
    if design.regressors:
        fitted += design.regressors.values @ beta[int(mean) :]
    return RegressionFit(
        coefficients=pd.Series(beta, names, name="estimate"),
        covariance=pd.DataFrame(back @ covariance @ back.T, names, names),
        classical_se=pd.Series(np.sqrt(np.diag(back @ classical @ back.T)), names, name="se"),
        sigma2=float(in_squared_units(np.array(variance), design.unit)),
        lags=lags,
        nobs=int(seen.sum()),
        fitted=like(x, fitted),
        residuals=like(x, unscaled),
        notes=tuple(_cautions(design, residuals, columns @ inverse, lags)),
        _regressors=design.regressors,
        _design=design,
        _standard=design.unit * covariance * design.unit,
    )


def _cautions(
    design: Design, residuals: FloatArray, weights: FloatArray, lags: int | None
) -> list[str]:
    """Column j of ``weights`` holds the weight of each value in coefficient j."""
    r, n = residuals[1:] @ residuals[:-1] / (residuals @ residuals), len(residuals)
    notes = []
    if lags is None and abs(r) > 2 / np.sqrt(n):
        notes.append(
            f"The residuals have autocorrelation {r:.2f} at lag 1, so classical standard errors "
            "are wrong. Use HAC errors, or fit_arima."
        )
    if lags is not None:
        squares = (weights / np.abs(weights).max(axis=0)) ** 2
        stretches = squares.sum(axis=0) ** 2 / (squares**2).sum(axis=0) / (lags + 1)
        if weak := list(compress(design.names, stretches < FEW_STRETCHES)):
            notes.append(
                f"Few separate stretches of the series bear on {listed(weak)}, so HAC errors are "
                "probably too small. Compare with fit_arima."
            )
    if r > max(1 - 15 / n, 0.5):
        notes.append(
            "The errors may have a unit root, and then no standard error here can be trusted. "
            "Compare with a fit to the differences."
        )
    return notes
