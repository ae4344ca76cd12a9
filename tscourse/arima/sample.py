"""A series as the likelihood sees it: differenced, in standard units, with a design matrix."""

from dataclasses import dataclass

import numpy as np

from tscourse._core.input import FloatArray
from tscourse._core.least_squares import LeastSquares
from tscourse.arma.gaps import Filled, Gaps


@dataclass(frozen=True)
class Sample:
    """The regression w = design @ beta + an ARMA process, where w is a differenced series.

    Attributes
    ----------
    w : ndarray
        The differences up to the last observed value, less ``design @ origin``, over ``unit``.
    design : ndarray
        A column for each regression coefficient that is to be estimated, differenced like w.
    gaps : Gaps
        Where the series was filled in before it was differenced.
    origin : ndarray
        A first estimate of the coefficients. In the data's units they are origin + scale @ beta.
    unit : float
        The scale of the differences.
    basis : ndarray, optional
        The matrix by which the design was multiplied to make its columns orthogonal.
    """

    w: FloatArray
    design: FloatArray
    gaps: Gaps
    origin: FloatArray
    unit: float
    basis: FloatArray | None = None

    @property
    def scale(self) -> FloatArray:
        """The matrix that takes beta to the units of the data and of the regressors."""
        return self.unit * (np.eye(len(self.origin)) if self.basis is None else self.basis)

    @property
    def n(self) -> int:
        """The number of innovations, which is the number of terms in the likelihood."""
        return len(self.w) - len(self.gaps.rows)


def difference(series: Filled, design: FloatArray, known: FloatArray) -> Sample:
    """Difference a series, and set up its regression.

    ``design`` has a row for each difference. ``known`` has a coefficient for each of its columns,
    with NaN for those that are to be estimated.
    """
    x, gaps = series
    end = len(x)
    for position in gaps.positions[::-1]:  # a missing end says nothing
        if position < end - 1:
            break
        end -= 1
    # Differences ignore an offset, so remove it before it can cost digits.
    w = np.convolve(x[:end] - x[0], gaps.delta, "valid") if len(gaps.delta) > 1 else x[:end]
    free = np.isnan(known)
    w, design = w - design[: len(w), ~free] @ known[~free], design[: len(w), free]
    origin = np.zeros(0)
    if free.any():
        origin = LeastSquares.fit([*design.T, w]).coefficients
        w = w - design @ origin
    unit = float(np.abs(w).max()) or 1.0
    return Sample(w / unit, design, gaps.before(end), origin, unit)
