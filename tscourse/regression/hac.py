"""The long-run covariance matrix of a regression's scores, its regressors times its errors."""

import numpy as np

from tscourse._core.input import FloatArray
from tscourse.autocorrelation.mean import _choose_lags

# Undoing a filter with a root nearer to the unit circle than this would magnify its error too much.
LARGEST_ROOT = 0.97


def newey_west(scores: FloatArray, lags: int) -> FloatArray:
    """The sum over s and t of max(0, 1 - |s - t| / (lags + 1)) scores[s] scores[t]'."""
    # Two times that are h apart lie together in lags + 1 - h windows of lags + 1 times.
    totals = np.pad(scores, ((lags + 1, lags), (0, 0))).cumsum(axis=0)
    windows = totals[lags + 1 :] - totals[: -lags - 1]
    return windows.T @ windows / (lags + 1)


def score_covariance(
    scores: FloatArray, lags: int | None, prewhiten: bool
) -> tuple[FloatArray, int]:
    """The estimated covariance matrix of the sum of the rows, and the last lag that it used."""
    sizes = np.linalg.norm(scores, axis=0)
    real = sizes > 1e-10 * sizes.max()  # a pulse's score is only rounding error
    undo = np.eye(len(sizes))
    if prewhiten:
        a = np.linalg.lstsq(scores[:-1], scores[1:], rcond=1e-10)[0]
        a *= LARGEST_ROOT / max(np.abs(np.linalg.eigvals(a)).max(), LARGEST_ROOT)
        scores, undo = scores[1:] - scores[:-1] @ a, np.linalg.inv(undo - a)
    lags = max(_choose_lags(column, lags) for column in scores.T[real])
    return undo.T @ newey_west(scores, lags) @ undo, lags
