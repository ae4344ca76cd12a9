"""A series and its regressors, checked and put in standard units for least squares."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from tscourse._core.collinearity import refuse_collinear, refuse_perfect, rounding_error
from tscourse._core.input import FloatArray, as_array, as_option
from tscourse._core.least_squares import LeastSquares
from tscourse._core.regressors import Regressors, RegressorsLike, as_regressors
from tscourse.autocorrelation._sums import deviations


@dataclass(frozen=True)
class Design:
    """The regression of ``y`` on ``columns``, in which a time that is missing is a row of zeros.

    ``values`` and ``regressors`` are in the caller's units. If there is a mean, it is the first
    column, and the others are centred. The caller's row u becomes (u - centre) / scale.
    """

    values: FloatArray
    regressors: Regressors | None
    names: list[str]
    y: FloatArray
    columns: FloatArray
    unit: float
    centre: FloatArray
    scale: FloatArray

    @classmethod
    def of(cls, x: ArrayLike, regressors: RegressorsLike | None, mean: bool, gaps: bool) -> Self:
        """Refuses regressors that cannot be estimated, and a perfect fit."""
        given, mean = as_regressors(regressors), as_option(mean, "mean", (False, True))
        names = ["mean"] * mean + list(given.names if given else ())
        if not names:
            raise ValueError("With no mean there is nothing to estimate; give some regressors.")
        values = as_array(x, min_length=len(names) + 2, allow_missing=gaps)
        seen, rows = ~np.isnan(values), np.ones((len(values), int(mean)))
        if given:
            given.check_names(["mean", "drift", "sigma2"])
            given = replace(given, values=given.beside(x, values), index=None)
            rows = np.hstack([rows, given.values])
        refuse_collinear(rows[seen], names, rounding_error(rows[seen]))

        centre = np.append(0.0, rows[seen, 1:].mean(axis=0)) if mean else np.zeros(len(names))
        scale = np.abs(rows[seen] - centre).max(axis=0)
        columns = np.where(seen[:, None], (rows - centre) / scale, 0.0)
        y, unit = deviations(values, None if mean else 0.0)
        solved = LeastSquares.fit([*columns.T, y])
        size = 1 + np.abs(solved.coefficients) @ (1 + np.abs(centre) / scale)
        refuse_perfect(np.sqrt(solved.rss / seen.sum()), size)
        return cls(values, given, names, y, columns, unit, centre, scale)
