"""The Kalman filter and smoother in square-root form, with an exact diffuse start.

An error is held as C z: see ``factors.py``. The gains and the factors do not depend on the values
observed, so they are found first. The means then follow a linear recursion.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tscourse._core.input import FloatArray
from tscourse.statespace.factors import compress, difference, product
from tscourse.statespace.system import Start, System


class Update(NamedTuple):
    """What observing some variables does to others."""

    factor: FloatArray  # of the errors that remain
    diffuse: int  # how many of its coordinates are still diffuse
    gain: FloatArray  # from the innovations to the change in the means
    whiten: FloatArray  # from the innovations to uncorrelated errors of variance 1
    scales: FloatArray  # the standard deviations of those errors before they were scaled
    pivots: list[float]  # the weights with which diffuse coordinates were observed


class Step(NamedTuple):
    """One time. The update's rows are for the state, and then for the coordinates at t - 1."""

    predicted: FloatArray  # the factor of Y(t) and the state, before the update
    diffuse: int
    update: Update
    filtered: FloatArray  # the factor of the state, after it


def observe(factor: FloatArray, diffuse: int, seen: NDArray[np.bool_]) -> Update:
    """Condition the later rows on those of the first that are seen, in turn."""
    p = len(seen)
    gain, whiten = np.zeros((len(factor), p)), np.zeros((p, p))
    scales, pivots = np.full(p, np.nan), []
    for i in seen.nonzero()[0]:
        row = factor[i]  # the error in predicting variable i is row @ z, ...
        error = -gain[i]  # ... and it is also this combination of the innovations
        error[i] += 1
        if diffuse and row[:diffuse].any():  # spent on one diffuse coordinate
            j = np.abs(row[:diffuse]).argmax()
            weights = factor[:, j] / row[j]
            factor = np.delete(difference(factor, weights[:, None] * row), j, axis=1)
            diffuse -= 1
            pivots.append(row[j])
        elif (variance := row @ row) != 0:  # add one variable: Cov / Var
            weights = factor @ row / variance
            factor = difference(factor, weights[:, None] * row)
            scales[i] = variance**0.5
            whiten[i] = error / scales[i]
        else:
            scales[i] = 0  # the model says that this value was known already
            continue
        gain += weights[:, None] * error
    return Update(compress(factor[p:], diffuse), diffuse, gain[p:], whiten, scales, pivots)


def advance(
    system: System, t: int, factor: FloatArray, diffuse: int, seen: NDArray[np.bool_]
) -> Step:
    """Predict time t from the factor of the state before it, and update."""
    p, (m, k) = len(seen), factor.shape
    # Rows: Y(t), the state, the old coordinates. Columns: those coordinates, eta(t), xi(t).
    joint = np.zeros((p + m + k, k + m + p))
    state = joint[p : p + m]
    if t == 0:
        state[:, :k] = factor
    else:
        state[:, :k] = product(system.transition[t], factor, diffuse)
        state[:, k : k + m] = system.state_noise[t]
    joint[:p] = product(system.observation[t], state, diffuse)
    joint[:p, k + m :] = system.noise[t]
    np.fill_diagonal(joint[p + m :], 1)
    update = observe(joint, diffuse, seen)
    # The factor is triangular, so the state uses only m ordinary coordinates.
    return Step(joint[: p + m], diffuse, update, update.factor[:m, : update.diffuse + m])


def plan(system: System, start: Start, seen: NDArray[np.bool_], constant: bool) -> list[Step]:
    """A step for each time. In a steady state the same one is used again."""
    steps: list[Step] = []
    factor, diffuse, steady = start.factor, start.diffuse, False
    repeats = [False, *(seen[1:] == seen[:-1]).all(axis=1)]
    for t, repeat in enumerate(repeats):
        if not (steady and repeat):
            step = advance(system, t, factor, diffuse, seen[t])
            steady = constant and t > 0 and not diffuse and _same(step.filtered, factor)
            factor, diffuse = step.filtered, step.update.diffuse
        steps.append(step)
    return steps


def filter_means(
    system: System, start: Start, gains: FloatArray, y: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The predicted and filtered states and the innovations. A missing value has gain 0."""
    n, m, p = gains.shape
    predicted, filtered, innovations = np.empty((n, m)), np.empty((n, m)), np.empty((n, p))
    y, state = np.nan_to_num(y) - system.intercept, start.mean
    transition, observation, drift = system.transition, system.observation, system.drift
    for t in range(n):
        if t:
            state = drift[t] + transition[t].dot(state)
        predicted[t] = state
        innovations[t] = surprise = y[t] - observation[t].dot(state)
        filtered[t] = state = state + gains[t].dot(surprise)
    return predicted, filtered, innovations


def smooth(
    steps: list[Step],
    innovations: FloatArray,
) -> tuple[FloatArray, list[FloatArray]]:
    """What hindsight adds to each filtered state, and its error's factor.

    The coordinates obey z(t - 1) = gain @ U(t) + J z(t) + a remainder that is
    uncorrelated with all the data. Nothing is inverted, so singular models work.
    """
    (m, k), diffuse = steps[-1].filtered.shape, steps[-1].update.diffuse
    mean, factor = np.zeros(k), np.eye(k)  # of z(n), about which there is no hindsight
    revisions, factors, steady = np.empty((len(steps), m)), list[FloatArray](), False
    for t in reversed(range(len(steps))):
        step, k = steps[t], len(mean)
        J, remainder = step.update.factor[m:, :k], step.update.factor[m:, k:]
        revisions[t] = step.filtered.dot(mean)
        mean = step.update.gain[m:].dot(innovations[t]) + J.dot(mean)
        if not (steady and step is steps[t + 1]):
            error, later = product(step.filtered, factor, diffuse), factor
            wide = np.hstack([product(J, later, diffuse), remainder])
            factor = compress(wide, diffuse)
            steady = step is steps[t - 1] and _same(factor, later)
        factors.append(error)
    return revisions, factors[::-1]


def _same(a: FloatArray, b: FloatArray) -> bool:
    """Whether two factors agree to rounding error."""
    return a.shape == b.shape and bool((abs(a - b) <= 2e-15 * abs(a).max(axis=1)[:, None]).all())
