"""Find a regressor whose coefficient the data cannot determine, and say which are to blame."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import solve_triangular

from tscourse._core.input import FloatArray
from tscourse._core.least_squares import LeastSquares
from tscourse._core.regressors import listed

CONSTANTS = ("mean", "drift")


def rounding_error(columns: FloatArray) -> FloatArray:
    """For each column, a change too small to be real: it may come from its offset or its making."""
    high, low = np.nanmax(columns, axis=0), np.nanmin(columns, axis=0)
    return 1e-10 * (high - low) + 1e-14 * np.maximum(high, -low)


def refuse_collinear(
    design: FloatArray, names: Sequence[str], errors: FloatArray, when: str = ""
) -> None:
    """Raise ValueError if the columns before some column explain it to within ``errors``.

    ``when`` says what has been done to the regressors, as in " after differencing".
    """
    # In units of its own error, a column that matters is far longer than the square root of n.
    r = LeastSquares.fit((design / np.where(errors > 0, errors, 1.0)).T).r
    noise = np.sqrt(len(design))
    for j, name in enumerate(names):
        weights = solve_triangular(r[:j, :j], r[:j, j]) if j else np.zeros(0)
        if r[j, j] > noise * (1 + np.abs(weights).sum()):
            continue
        parts = np.abs(weights) * np.linalg.norm(r[:, :j], axis=0)
        others = [other for other, part in zip(names, parts, strict=False) if part > 10 * noise]
        blamed = [f"the {other}" for other in others if other in CONSTANTS]
        if rest := [other for other in others if other not in CONSTANTS]:
            blamed.append(listed(rest))
        fault = f"collinear with {' and '.join(blamed)}" if blamed else "zero throughout"
        raise ValueError(
            f"The regressor {name!r} is {fault}{when}, so its coefficient cannot be estimated; "
            "leave it out."
        )


def refuse_perfect(spread: float, size: float) -> None:
    """Raise ValueError if residuals of this spread are the rounding error of terms of this size."""
    if spread <= 1e-14 * size:
        raise ValueError(
            "The regressors explain x exactly, so the fit is perfect and leaves no noise to "
            "model; leave out any that is x itself, or was made from it."
        )
