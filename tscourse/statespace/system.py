"""Check the matrices of a state-space model, and hold them with one layer for each time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tscourse._core.frames import MAX_SERIES
from tscourse._core.input import FloatArray, as_floats, read_only
from tscourse.statespace.factors import square_root, stationary_factor

MAX_STATES = 200
MAX_TIMES = 1_000_000
MAX_WORK = 20_000_000
"""The limit on times x (states + series)^2, to which the filter's memory is proportional."""


class System(NamedTuple):
    """The matrices, with time on the first axis: of length 1 if they do not vary.

    ``state_noise`` and ``noise`` are factors of the covariance matrices Q and R.
    """

    transition: FloatArray
    observation: FloatArray
    state_noise: FloatArray
    noise: FloatArray
    drift: FloatArray
    intercept: FloatArray

    def over(self, n: int) -> "System":
        """The same matrices with exactly n layers each."""
        series, states = self.observation.shape[1:]
        check_size(n, states, series)
        if (known := min((len(a) for a in self if len(a) > 1), default=n)) < n:
            raise ValueError(
                f"The model's time-varying matrices cover {known} times, but {n} are needed; give "
                "them a layer for each time, those to be forecast included."
            )
        return System(*(np.broadcast_to(a[:n], (n, *a.shape[1:])) for a in self))

    @property
    def is_constant(self) -> bool:
        """Whether the matrices that decide the covariances are the same at all times."""
        return all(len(a) == 1 for a in self[:4])


class Start(NamedTuple):
    """The first state is mean + factor @ z, and the first ``diffuse`` entries of z are diffuse."""

    mean: FloatArray
    factor: FloatArray
    diffuse: int


def check_size(times: int, states: int, series: int) -> None:
    """Refuse a problem that the filter could not hold in memory."""
    if times > (most := min(MAX_TIMES, MAX_WORK // (states + series) ** 2)):
        raise ValueError(
            f"A model with {states} state(s) and {series} series can be run over at most {most:,} "
            f"times, not {times:,}; use the latest part of the data, or fewer states."
        )


def as_system(
    transition: ArrayLike,
    observation: ArrayLike,
    state_variance: ArrayLike,
    noise_variance: ArrayLike,
    drift: ArrayLike,
    intercept: ArrayLike,
) -> System:
    """The arguments of ``StateSpace``, checked against one another."""
    phi, a = _matrices(transition, "transition"), _matrices(observation, "observation")
    states, series = phi.shape[2], a.shape[1]
    if phi.shape[1] != states:
        raise ValueError(
            f"transition must be square, not {phi.shape[1]} by {states}. If it varies, give it "
            "the shape (times, states, states)."
        )
    if states > MAX_STATES:
        raise ValueError(f"The model has {states:,} states, and the limit is {MAX_STATES}.")
    if a.shape[2] != states:
        raise ValueError(
            f"observation has {a.shape[2]} column(s), but needs one for each of {states} state(s). "
            "If it varies, give it the shape (times, series, states)."
        )
    if series > MAX_SERIES:
        raise ValueError(
            f"observation has {series:,} rows, one for each series, and the limit is {MAX_SERIES}. "
            "If each row is for a time, pass `np.asarray(observation)[:, None, :]`."
        )
    return System(
        phi,
        a,
        _factors(state_variance, "state_variance", states),
        _factors(noise_variance, "noise_variance", series),
        _vectors(drift, "drift", states),
        _vectors(intercept, "intercept", series),
    )


def as_start(
    system: System, mean: ArrayLike | None, variance: ArrayLike | None, diffuse: ArrayLike
) -> Start:
    """The law of the first state. What is neither given nor diffuse is stationary."""
    states, flags = system.transition.shape[1], np.asarray(diffuse)
    if flags.dtype != bool or flags.shape not in ((), (states,)):
        raise ValueError(f"diffuse must be True, False, or a list of {states} of them.")
    known = ~np.broadcast_to(flags, states)
    centre, factor = np.zeros(states), np.zeros((states, states))
    if variance is not None:
        factor = _single(_factors(variance, "initial_variance", states), "initial_variance")
    elif known.any():
        centre[known], factor[np.ix_(known, known)] = _stationary(system, known)
    if mean is not None:
        centre = _single(_vectors(mean, "initial_mean", states), "initial_mean")
    columns = np.hstack([np.eye(states)[:, ~known], factor * known[:, None]])
    return Start(centre, columns, int((~known).sum()))


def _stationary(system: System, known: NDArray[np.bool_]) -> tuple[FloatArray, FloatArray]:
    """The mean and a covariance factor of some states, had the first matrices always held."""
    rows = system.transition[0][known]
    phi = rows[:, known]
    if rows[:, ~known].any() or np.abs(np.linalg.eigvals(phi)).max() > 1 - 1e-10:
        raise ValueError(
            "The states that are not diffuse have no stationary law to start from; pass "
            "diffuse=True, or a list with True for each state that wanders or depends on one "
            "that does, or give initial_variance."
        )
    noise = np.hstack([system.state_noise[0][known], np.zeros_like(phi)])
    mean = np.linalg.solve(np.eye(len(phi)) - phi, system.drift[0][known])
    return np.asarray(mean, float), stationary_factor(phi, noise)


def _finite(given: ArrayLike, name: str) -> FloatArray:
    values = as_floats(given, name)
    if not values.size or not np.isfinite(values).all():
        raise ValueError(f"{name} must hold finite numbers, with no NaN, None or infinity.")
    return read_only(values.copy())


def _matrices(given: ArrayLike, name: str) -> FloatArray:
    values = _finite(given, name)
    if values.ndim > 3:
        raise ValueError(f"{name} has shape {values.shape}; pass a matrix, or one for each time.")
    return values.reshape((1,) * (3 - values.ndim) + values.shape)


def _factors(given: ArrayLike, name: str, size: int) -> FloatArray:
    values = _finite(given, name)
    if values.shape in ((), (size,)):
        values = values * np.eye(size)
    if values.ndim > 3 or values.shape[-2:] != (size, size):
        raise ValueError(
            f"{name} has shape {values.shape}; pass a number, {size} variance(s), a {size} by "
            f"{size} matrix, or an array of shape (times, {size}, {size})."
        )
    return square_root(values.reshape(-1, size, size), name)


def _vectors(given: ArrayLike, name: str, size: int) -> FloatArray:
    values = _finite(given, name)
    if values.ndim == 0:
        return np.full((1, size), values)
    if values.ndim > 2 or (values.shape[-1] != size and (size > 1 or values.ndim == 2)):
        raise ValueError(
            f"{name} has shape {values.shape}; pass {size} number(s), or a row of {size} for each "
            "time."
        )
    return values.reshape(-1, size)


def _single(values: FloatArray, name: str) -> FloatArray:
    if len(values) > 1:
        raise ValueError(f"{name} is for the first time alone, but {len(values)} were given.")
    return np.array(values[0])
