"""Fit a vector error-correction model."""

import numpy as np

from tscourse._core.frames import FrameLike
from tscourse._core.input import as_count
from tscourse.cointegration.cautions import missing_drift
from tscourse.cointegration.design import Design
from tscourse.cointegration.estimates import Estimates
from tscourse.cointegration.restrictions import on_vectors
from tscourse.cointegration.result import VECMFit


def fit_vecm(
    frame: FrameLike, lags: int, rank: int, trend: str = "c", *, period: int | None = None
) -> VECMFit:
    r"""Fit a vector error-correction model (VECM) by Gaussian maximum likelihood.

    .. math:: \nabla X_t = \alpha \beta^\top X_{t-1} + C_1 \nabla X_{t-1} + \dots
              + C_k \nabla X_{t-k} + \text{deterministic terms} + Z_t

    The columns of :math:`\beta` are the cointegrating vectors, and :math:`\alpha` holds the
    adjustment coefficients.

    Parameters
    ----------
    frame : DataFrame, dict or array_like
        From 2 to 12 series in levels, with a row for each time and no gaps. The relations are
        solved for the first ``rank`` series, so put first those that surely belong in them.
    lags : int
        The number k of lagged differences, at most 48.
    rank : int
        The number of relations. Rank 0 is a VAR in differences, and full rank a VAR in levels.
    trend : {"c", "rc", "rt", "ct", "n"}
        The deterministic terms, as in `johansen`. With the default, the forecasts drift.
    period : int, optional
        The number of seasons, for centred dummies. The first row is in season 1.

    Returns
    -------
    VECMFit
        The estimates with their standard errors, which can forecast.

    See Also
    --------
    johansen : Tests the rank.

    Notes
    -----
    The likelihood is conditional on the first k + 1 rows. The noise covariance has the number of
    rows for its divisor, as in statsmodels.

    Examples
    --------
    >>> import numpy as np, tscourse as ts
    >>> pepper = np.log(ts.datasets.load_table("pepper"))
    >>> fit = ts.fit_vecm(pepper, lags=1, rank=1, trend="rc")
    >>> fit.vectors[1].round(2).to_dict()
    {'black': 1.0, 'white': -0.89, 'constant': -0.56}
    >>> fit.forecast(12).mean.shape
    (12, 2)
    """
    design = Design.checked(lags, trend, period)
    data, factor = design.factor(frame)
    k = len(data.names)
    rank = as_count(rank, "rank", 0, k)
    estimates = Estimates.of(factor, design.short_run(k), k, rank)
    notes = missing_drift(data.values, design)
    for j, name in enumerate(data.names[: rank % k]):
        others = np.delete(np.eye(k), j, axis=1)
        if on_vectors(estimates.partialled, k, rank, others).pvalue > 0.05:
            notes.append(
                f"Relation {j + 1} is solved for {name!r}, which may not belong in it; the vectors "
                "and their standard errors then mean little. Put other series first."
            )
    return VECMFit(design, data, estimates, tuple(notes))
