"""What the Kalman filter and smoother return."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from tscourse._core.dates import date_text
from tscourse._core.frames import Frame
from tscourse._core.input import FloatArray, as_level, read_only
from tscourse.results.display import ROWS_SHOWN, Result, Summary, number
from tscourse.results.forecast import Interval
from tscourse.statespace.run import Run, where_known

UNDETERMINED = (
    "The data do not determine every diffuse state. Those that stay unknown are NaN, with an "
    "infinite standard error."
)


@dataclass(frozen=True, eq=False, repr=False)
class States(Result):
    """Estimates of hidden states, with the covariances of their errors.

    Attributes
    ----------
    mean : DataFrame
        A row for each time and a column for each state. It is NaN where the data do not
        determine a diffuse state.
    covariance : ndarray
        Of shape (times, states, states). An undetermined state has infinite variance, and NaN
        for its covariances.
    notes : tuple of str
        Reasons for caution.

    See Also
    --------
    StateSpace.smooth : Returns one.

    Notes
    -----
    The errors take the model as known, and so leave out the uncertainty of estimated parameters.

    Examples
    --------
    >>> import tscourse as ts
    >>> states = ts.StateSpace(1, 1, 1, 2, diffuse=True, names=["level"]).smooth([3, 8])
    >>> states.mean["level"].round(2).tolist(), states.se["level"].round(2).tolist()
    ([5.0, 6.0], [1.1, 1.1])
    """

    mean: pd.DataFrame
    covariance: FloatArray
    notes: tuple[str, ...] = ()

    @property
    def se(self) -> pd.DataFrame:
        """The root mean squared errors, labelled like ``mean``."""
        variance = np.diagonal(self.covariance, axis1=1, axis2=2)
        return pd.DataFrame(np.sqrt(variance), self.mean.index, self.mean.columns)

    def interval(self, level: float = 0.95) -> Interval:
        """A band for each state, one time at a time, if the noises are normal.

        Parameters
        ----------
        level : float
            The probability that a state lies between its limits.

        Returns
        -------
        lower, upper : DataFrame
            The limits, labelled like ``mean``, as a named tuple.
        """
        reach = self.se * float(ndtri((1 + as_level(level)) / 2))
        return Interval(self.mean - reach, self.mean + reach)

    def _summary(self) -> Summary:
        ends = self.mean.iloc[[0, -1], :ROWS_SHOWN], self.se.iloc[[0, -1], :ROWS_SHOWN]
        rows = [
            (str(name), *(f"{number(a)} ({number(b, 3)})" for a, b in zip(*pair, strict=True)))
            for name, *pair in zip(ends[0].columns, *(e.to_numpy().T for e in ends), strict=True)
        ]
        cut = [f"The first {ROWS_SHOWN} states are shown."] * (self.mean.shape[1] > ROWS_SHOWN)
        title = f"States (standard errors) at the first and last of {len(self.mean)} times"
        return Summary(title, rows, ("", *map(date_text, ends[0].index)), [*cut, *self.notes])


def labelled_states(
    mean: FloatArray,
    covariance: FloatArray,
    index: pd.Index | None,
    names: tuple[str, ...],
    notes: tuple[str, ...] = (),
) -> States:
    """``States`` from arrays."""
    known = where_known(mean, covariance)
    notes += (UNDETERMINED,) * bool(np.isnan(known[-1]).any())
    return States(pd.DataFrame(known, index, list(names)), covariance, notes)


@dataclass(frozen=True, eq=False, repr=False)
class KalmanEstimates(Result):
    """One pass of the Kalman filter, from :meth:`StateSpace.filter`.

    Attributes
    ----------
    loglik : float
        The Gaussian log-likelihood. Observations that are spent on a diffuse start have no term:
        it is the log density of the others given those, as for a differenced series in
        :func:`fit_arima` and in R's ``arima``. It does not depend on the units of the states.
    diffuse_loglik : float
        The diffuse log-likelihood of Durbin and Koopman, which statsmodels reports after an exact
        diffuse start. It adds -(log 2 pi + log F) / 2 for each observation so spent, where F is
        the coefficient of the infinite part of its variance. The two programs agree provided
        that the data determine every diffuse state.
    nobs : int
        The number of terms in ``loglik``: the values observed, less those spent on the start.

    See Also
    --------
    StateSpace : The model.

    Notes
    -----
    ``fitted``, ``innovations`` and ``residuals`` are labelled as the data were.

    Examples
    --------
    >>> import tscourse as ts
    >>> run = ts.StateSpace(1, 1, 1, 2, diffuse=True).filter([3, 8, 4])
    >>> run.filtered.mean["state1"].round(2).tolist(), run.innovations.round(2)
    ([3.0, 6.0, 4.95], array([nan,  5., -2.]))
    >>> run.gain.ravel().round(2), run.nobs
    (array([1.  , 0.6 , 0.52]), 2)
    """

    loglik: float
    diffuse_loglik: float
    nobs: int
    _run: Run = field(kw_only=True)
    _data: Frame = field(kw_only=True)
    _is_vector: bool = field(kw_only=True)
    _names: tuple[str, ...] = field(kw_only=True)

    @cached_property
    def predicted(self) -> States:
        """Each state, estimated from the observations before its time."""
        p = self._run.y.shape[1]
        covariance = self._run.joint_covariance[:, p:, p:]
        return labelled_states(self._run.predicted, covariance, self._data.index, self._names)

    @cached_property
    def filtered(self) -> States:
        """Each state, estimated from the observations up to and including its time."""
        covariance = self._run.filtered_covariance
        return labelled_states(self._run.filtered, covariance, self._data.index, self._names)

    @property
    def gain(self) -> FloatArray:
        """K, of shape (times, states, series), in filtered = predicted + K @ innovation."""
        return read_only(self._run.gains)

    @property
    def fitted(self) -> Any:
        """The forecast of each observation from earlier times; NaN while it is diffuse."""
        return self._like(self._run.fitted)

    @property
    def innovations(self) -> Any:
        """The data less ``fitted``."""
        return self._like(self._run.y - self._run.fitted)

    @property
    def innovation_variance(self) -> FloatArray:
        """The covariance matrices of the innovations, of shape (times, series, series)."""
        p = self._run.y.shape[1]
        return read_only(self._run.joint_covariance[:, :p, :p])

    @property
    def residuals(self) -> Any:
        """Standardised innovations, each series' given those to its left, so white noise."""
        return self._like(self._run.residuals)

    def _like(self, values: FloatArray) -> Any:
        data = self._data
        if not self._is_vector:
            return data.like(values) if data.named or data.index is not None else values.copy()
        if data.index is None:
            return values[:, 0].copy()
        return pd.Series(values[:, 0], data.index, name=data.columns[0], copy=True)

    def _summary(self) -> Summary:
        last = self.filtered.mean.iloc[-1, :ROWS_SHOWN], self.filtered.se.iloc[-1]
        rows = [
            (str(name), number(last[0][name]), number(last[1][name], 3)) for name in last[0].index
        ]
        score = f"Log-likelihood {self.loglik:.2f}, from {self.nobs} values."
        title = f"Kalman filter over {len(self._run.y)} times"
        return Summary(title, rows, ("", "last estimate", "se"), [score, *self.filtered.notes])
