"""Regression with ARIMA errors: the design matrix, and the errors that given coefficients leave."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import Self

import numpy as np
from scipy.linalg import solve_triangular
from scipy.signal import lfilter

from tscourse._core.collinearity import refuse_collinear, refuse_perfect, rounding_error
from tscourse._core.dates import like
from tscourse._core.input import FloatArray
from tscourse._core.least_squares import LeastSquares
from tscourse._core.regressors import Regressors
from tscourse.arima.likelihood import profile_likelihood
from tscourse.arima.sample import Sample, difference
from tscourse.arima.specification import Specification
from tscourse.arma.forecast import Observed
from tscourse.arma.gaps import fill_gaps, innovations

_NO_TERMS = np.zeros(0)


@dataclass(frozen=True)
class Regression:
    """The regressors of a fit, their effect on each value, and the series without that effect."""

    regressors: Regressors
    effect: FloatArray
    errors: Observed

    @classmethod
    def of(cls, series: Observed, regressors: Regressors, beta: FloatArray) -> Self:
        """``beta`` has a coefficient for each regressor."""
        values = np.asarray(series.data)
        rows = regressors.beside(series.data, values)
        errors, delta = values - rows @ beta, series.filled.gaps.delta
        aligned = replace(regressors, values=rows, index=None)
        return cls(aligned, rows @ beta, Observed.of(like(series.data, errors), errors, delta))


def regression_sample(
    series: Observed, rows: FloatArray, wanted: Specification, known: FloatArray
) -> Sample:
    """As ``difference``, with regressors in ``rows``. Refuses those that cannot be estimated.

    The design of the sample has orthogonal columns of one size, so that the search is the same
    whatever the units and offsets of the regressors.
    """
    (x, gaps), free, d = series.filled, np.isnan(known), len(wanted.delta) - 1
    # Fill the regressors where x was filled. What they are there has no bearing on the likelihood.
    rows = rows[series.start :].copy()
    rows[gaps.positions] = np.nan
    rows = np.column_stack([fill_gaps(column, np.ones(1)).values for column in rows.T])
    differences = lfilter(wanted.delta, 1.0, rows - rows[0], axis=0)[d:] if d else rows
    constant = wanted.design(len(x))
    design, levels = np.hstack([constant, differences]), np.hstack([np.ones((len(x), 1)), rows])
    levels = levels[:, -design.shape[1] :]

    if free.any():
        seen, when = design[:, free], " after differencing" * (d > 0)
        if gaps.positions.size:
            seen = innovations(seen.T, _NO_TERMS, _NO_TERMS, gaps)[0].T
            when += " where x is observed"
        names = list(compress(wanted.regressors, free))
        refuse_collinear(seen, names, rounding_error(levels[:, free]), when)

    sample = difference(series.filled, design, known)
    if free.any():
        sizes = np.abs(sample.design).max(axis=0)
        r = LeastSquares.fit((sample.design / sizes).T).r
        basis = solve_triangular(r, np.sqrt(len(sample.w)) * np.eye(len(r))) / sizes[:, None]
        sample = replace(sample, design=sample.design @ basis, basis=basis)

    with np.errstate(divide="ignore", invalid="ignore"):
        spread = sample.unit * np.sqrt(profile_likelihood(sample, _NO_TERMS, _NO_TERMS).sigma2)
    beta = known.copy()
    beta[free] = sample.origin
    refuse_perfect(spread, np.abs(x).max() + np.abs(beta) @ np.abs(levels).max(axis=0))
    return sample
