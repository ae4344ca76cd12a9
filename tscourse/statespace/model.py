"""The linear state-space model."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.dates import dates_after
from tscourse._core.frames import Frame, FrameLike, as_frame
from tscourse._core.input import FloatArray, Seed, as_count, as_rng, simulation_shape
from tscourse.results.display import Result, Summary
from tscourse.results.forecast import Forecast
from tscourse.results.frames import JointForecast
from tscourse.statespace.results import KalmanEstimates, States, labelled_states
from tscourse.statespace.run import Run, forecast_one, run_on
from tscourse.statespace.system import MAX_TIMES, as_start, as_system


class Simulation(NamedTuple):
    """Hidden states, and the observations made of them."""

    states: FloatArray
    observations: FloatArray


class StateSpace(Result):
    r"""The linear state-space model, with a hidden state L and an observation Y.

    .. math::

        L_t = c_t + \Phi_t L_{t-1} + \eta_t, \qquad Y_t = m_t + A_t L_t + \xi_t

    The noises have covariance matrices :math:`Q_t` and :math:`R_t`, which may be singular. They
    are uncorrelated over time, with each other and with the first state. To make a matrix or a
    vector vary, give it a first axis with a layer for each time, forecasts included.

    Parameters
    ----------
    transition : array_like
        Phi, of shape (states, states), or a number. Layer t leads *to* time t, so the first layer
        of this, of ``state_variance`` and of ``drift`` serves only for a stationary start.
    observation : array_like
        A, of shape (series, states); for one series, a flat list will do. The rows of a
        regression, one for each time, have the shape (times, 1, states).
    state_variance : array_like
        Q: a matrix, or a list for its diagonal, or one variance for all the states.
    noise_variance : array_like
        R, given in the same way.
    drift : array_like
        The vector c, with a value for each state.
    intercept : array_like
        The vector m, with a value for each series.
    initial_mean : array_like, optional
        The mean of the first state, before the first observation is seen. By default it is zero,
        or the stationary mean where the start is stationary.
    initial_variance : array_like, optional
        Its covariance matrix. By default the states that are not diffuse start stationary.
    diffuse : bool or list of bool
        Whether nothing is known of the first state, or of each entry in it. This is exact: the
        limit as those variances grow without bound.
    names : list of str, optional
        The names of the states; by default state1, state2, ....

    See Also
    --------
    fit_structural : Builds and fits the model of level, slope and season.
    particle_filter : For models that are not linear and normal.

    Notes
    -----
    The limits are 200 states, 50 series and a million times, and times x (states + series)^2 may
    be at most 20 million. Covariances are carried as square roots, so they stay symmetric and
    non-negative. statsmodels dates ``transition`` and ``state_cov`` one step earlier.

    References
    ----------
    Durbin, J. and Koopman, S. J. (2001). *Time Series Analysis by State Space Methods*. Oxford
    University Press.

    Examples
    --------
    >>> import tscourse as ts
    >>> nile = ts.datasets.load("nile")
    >>> model = ts.StateSpace(1, 1, 1469.1, 15099, diffuse=True, names=["level"])
    >>> round(model.filter(nile).loglik, 2)
    -632.55
    >>> model.smooth(nile).mean["level"].head(2).round(2).tolist()
    [1111.67, 1110.86]
    >>> model.forecast(nile, 2).se.round(1).tolist()
    [143.5, 148.6]
    """

    def __init__(
        self,
        transition: ArrayLike,
        observation: ArrayLike,
        state_variance: ArrayLike,
        noise_variance: ArrayLike = 0,
        *,
        drift: ArrayLike = 0,
        intercept: ArrayLike = 0,
        initial_mean: ArrayLike | None = None,
        initial_variance: ArrayLike | None = None,
        diffuse: bool | Sequence[bool] = False,
        names: Sequence[str] | None = None,
    ) -> None:
        self._system = as_system(
            transition, observation, state_variance, noise_variance, drift, intercept
        )
        self._start = as_start(self._system, initial_mean, initial_variance, diffuse)
        self._series, states = self._system.observation.shape[1:]
        names = [f"state{j + 1}" for j in range(states)] if names is None else names
        self._names = tuple(map(str, np.atleast_1d(np.asarray(names, object))))
        if not len(self._names) == len(set(self._names)) == states:
            raise ValueError(f"names must be a list of {states} different name(s), one a state.")

    def filter(self, y: FrameLike) -> KalmanEstimates:
        """Estimate each state from the data up to its time, and find the likelihood.

        Parameters
        ----------
        y : array_like or DataFrame
            One series, or a column for each row of ``observation``, in that order. Any value may
            be missing (NaN).

        Returns
        -------
        KalmanEstimates
            The predicted and filtered states, the innovations and the log-likelihood.
        """
        data = self._checked(y)
        run = Run.of(self._system, self._start, data.values)
        loglik = run.loglik
        return KalmanEstimates(
            loglik,
            loglik + run.diffuse_terms,
            run.nobs,
            _run=run,
            _data=data,
            _is_vector=self._series == 1 and np.ndim(y) == 1,  # type: ignore[arg-type]
            _names=self._names,
        )

    def smooth(self, y: FrameLike) -> States:
        """Estimate each state from all the data.

        Parameters
        ----------
        y : array_like or DataFrame
            The data, as for `filter`.

        Returns
        -------
        States
            The smoothed states, with their standard errors and bands.
        """
        data = self._checked(y)
        smoothed = Run.of(self._system, self._start, data.values).smoothed()
        return labelled_states(*smoothed, data.index, self._names)

    def forecast(self, y: FrameLike, steps: int) -> Forecast | JointForecast:
        """Forecast the observations that follow the data.

        Parameters
        ----------
        y : array_like or DataFrame
            The data, as for `filter`.
        steps : int
            How many times to forecast.

        Returns
        -------
        Forecast or JointForecast
            The first if the model is for one series, and the second if it is for several.
        """
        data, steps = self._checked(y), as_count(steps, "steps", 1, MAX_TIMES)
        if (p := self._series) == 1:
            found = forecast_one(self._system, self._start, data.values, np.empty(0), steps)
            name = y.name if isinstance(y, pd.Series) else data.columns[0]
            return found._labelled(dates_after(y, steps), name, ())
        run = run_on(self._system, self._start, data.values, steps)
        mean = pd.DataFrame(run.fitted[-steps:], data.future(steps), data.columns)
        return JointForecast(mean, run.joint_covariance[-steps:, :p, :p])

    def simulate(self, n: int, rng: Seed = None, *, paths: int | None = None) -> Simulation:
        """Draw states and observations, with normal noises. A diffuse state starts at its mean.

        Parameters
        ----------
        n : int
            The number of times.
        rng : Generator or int, optional
            The source of randomness, or a seed.
        paths : int, optional
            How many independent paths to draw, along a new first axis.

        Returns
        -------
        states, observations : ndarray
            A named tuple, of shapes (n, states) and (n, series); (n,) if there is one series.
        """
        shape, start, p = simulation_shape(n, paths), self._start, self._series
        system, m, rng = self._system.over(shape[-1]), len(start.mean), as_rng(rng)
        as_count(int(np.prod(shape, dtype=float)) * (m + p), "paths x n x (states + series)")
        shocks, each = rng.standard_normal((*shape, m + p)), "tij,...tj->...ti"
        states = system.drift + np.einsum(each, system.state_noise, shocks[..., :m])
        states[..., 0, :] = start.mean + shocks[..., 0, :m] @ start.factor[:, start.diffuse :].T
        with np.errstate(all="ignore"):
            for t in range(1, shape[-1]):
                states[..., t, :] += states[..., t - 1, :] @ system.transition[t].T
            y = system.intercept + np.einsum(each, system.observation, states)
        y += np.einsum(each, system.noise, shocks[..., m:])
        if not np.isfinite(y).all():
            raise ValueError("The simulated states overflow; simulate fewer times.")
        return Simulation(states, y[..., 0] if p == 1 else y)

    def _checked(self, y: FrameLike) -> Frame:
        lenient = {"allow_missing": True, "allow_constant": True, "allow_collinear": True}
        data = as_frame(y, "y", min_rows=0, min_columns=1, **lenient)
        if not len(data.values):
            raise ValueError("y is empty; pass at least one value, which may be NaN.")
        if data.values.shape[1] != self._series:
            raise ValueError(
                f"y has {data.values.shape[1]} series (columns), but observation has "
                f"{self._series} row(s), one for each series. If each row of observation is for a "
                "time, pass `np.asarray(observation)[:, None, :]`."
            )
        return data

    def _summary(self) -> Summary:
        times = min((len(a) for a in self._system if len(a) > 1), default=0)
        shown = ", ".join(self._names[:6]) + ", ..." * (len(self._names) > 6)
        rows = [
            ("states", f"{len(self._names)} ({shown})"),
            ("diffuse states", str(self._start.diffuse)),
            ("series", str(self._series)),
            ("matrices", f"vary over {times} times" if times else "constant"),
        ]
        return Summary("L(t) = c + Phi L(t-1) + eta(t),  Y(t) = m + A L(t) + xi(t)", rows)
