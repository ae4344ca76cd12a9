"""The bootstrap particle filter."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from tscourse._core.dates import date_text
from tscourse._core.frames import FrameLike, as_frame
from tscourse._core.input import FloatArray, Seed, as_count, as_floats, as_rng
from tscourse.results.display import Result, Summary, number

MAX_PARTICLES = 1_000_000
FEW = 10
"""An effective sample size below this earns a caution."""


@dataclass(frozen=True, eq=False, repr=False)
class ParticleEstimates(Result):
    """One pass of :func:`particle_filter`.

    Attributes
    ----------
    mean : Series, DataFrame or ndarray
        The mean of each state given the data up to its time, labelled if the data were.
    se : Series, DataFrame or ndarray
        Its standard deviation given those data. This is not the error of the simulation.
    effective_size : Series or ndarray
        One over the sum of the squared weights: roughly how many particles count at each time.
    loglik : float
        The log of an unbiased estimate of the likelihood, and so a little too low on average.
    notes : tuple of str
        A caution, if at some time very few particles count.

    See Also
    --------
    particle_filter : Returns one.

    Examples
    --------
    >>> import tscourse as ts
    >>> draw = lambda rng, count: rng.uniform(size=count)
    >>> inside = lambda y, states, t: -1e9 * (states > y)
    >>> run = ts.particle_filter([0.4], draw, lambda rng, states, t: states, inside, rng=1)
    >>> run.mean.round(1), run.effective_size.round(-2)
    (array([0.2]), array([400.]))
    """

    mean: Any
    se: Any
    effective_size: Any
    loglik: float
    notes: tuple[str, ...]

    def _summary(self) -> Summary:
        rows = [
            ("log-likelihood", f"{self.loglik:.2f}"),
            ("median effective size", number(float(np.median(self.effective_size)), 3)),
            ("least effective size", number(float(np.min(self.effective_size)), 3)),
        ]
        return Summary(f"Particle filter over {len(self.mean)} times", rows, notes=self.notes)


def particle_filter(
    y: FrameLike,
    start: Callable[[np.random.Generator, int], ArrayLike],
    move: Callable[[np.random.Generator, FloatArray, int], ArrayLike],
    log_density: Callable[[Any, FloatArray, int], ArrayLike],
    particles: int = 1000,
    rng: Seed = None,
) -> ParticleEstimates:
    """Filter any model whose states can be simulated: move, weight and resample random guesses.

    Parameters
    ----------
    y : array_like or DataFrame
        One series, or a column for each. A time at which all are missing (NaN) is passed over.
    start : callable
        ``start(rng, count)`` draws the first state, with a value or a row for each particle.
    move : callable
        ``move(rng, states, t)`` draws the states at position t from those at position t - 1.
    log_density : callable
        ``log_density(y[t], states, t)`` is the log density of the observation given each particle.
        If only some series are missing at that time, it must deal with their NaN.
    particles : int
        How many to use, up to a million. The error falls as one over its square root.
    rng : Generator or int, optional
        The source of randomness, or a seed.

    Returns
    -------
    ParticleEstimates
        The filtered means and standard deviations, and the log-likelihood.

    See Also
    --------
    StateSpace : The exact filter, for a linear model with normal noises.
    grid_filter : The exact filter for stochastic volatility.

    Notes
    -----
    The particles are resampled systematically after each observation. To see the error of the
    simulation, run it again with another seed.

    Examples
    --------
    >>> import tscourse as ts
    >>> from scipy.stats import norm
    >>> run = ts.particle_filter(
    ...     [1.0, 3.0],
    ...     start=lambda rng, count: rng.normal(size=count),
    ...     move=lambda rng, states, t: rng.normal(states),
    ...     log_density=lambda y, states, t: norm.logpdf(y, states),
    ...     particles=100_000,
    ...     rng=1,
    ... )
    >>> run.mean.round(1)
    array([0.5, 2. ])
    """
    lenient = {"allow_missing": True, "allow_constant": True, "allow_collinear": True}
    data = as_frame(y, "y", min_rows=1, min_columns=1, **lenient)
    count, rng = as_count(particles, "particles", 2, MAX_PARTICLES), as_rng(rng)
    if not all(map(callable, (start, move, log_density))):
        raise ValueError("start, move and log_density must be functions; see the example.")
    values = data.values[:, 0] if data.values.shape[1] == 1 else data.values
    means, variances, sizes, loglik = [], [], [], 0.0

    states = _as_states(start(rng, count), "start", count)
    for t, observed in enumerate(values):
        if t:
            states = _as_states(move(rng, states, t), "move", count, states.shape)
        weights, seen = np.full(count, 1 / count), not np.isnan(observed).all()
        if seen:
            logs = _as_logs(log_density(observed, states, t), count, t)
            weights = np.exp(logs - logs.max())
            loglik += logs.max() + math.log(weights.mean())
            weights /= weights.sum()
        means.append(weights @ states)
        variances.append(weights @ (states - means[-1]) ** 2)
        sizes.append(1 / (weights @ weights))
        if seen:
            states = states[resample(weights, rng.uniform())]

    notes: tuple[str, ...] = ()
    if min(sizes) < FEW:
        worst = int(np.argmin(sizes))
        where = f"position {worst}" if data.index is None else date_text(data.index[worst])
        notes = (
            f"At {where} the effective number of particles is {sizes[worst]:.1f}, so the estimates "
            "there and the likelihood are unreliable; use more particles.",
        )
    mean, se, size = (_labelled(a, data.index) for a in (means, np.sqrt(variances), sizes))
    return ParticleEstimates(mean, se, size, float(loglik), notes)


def resample(weights: FloatArray, u: float) -> NDArray[np.intp]:
    """Systematic resampling: lay the weights end to end, and pick at evenly spaced points."""
    ends = np.cumsum(weights)
    return np.searchsorted(ends, (np.arange(1, len(ends) + 1) - u) / len(ends) * ends[-1])


def _as_states(
    drawn: ArrayLike, name: str, count: int, shape: tuple[int, ...] | None = None
) -> FloatArray:
    states = as_floats(drawn, f"The result of {name}")
    if states.ndim not in (1, 2) or len(states) != count or shape not in (None, states.shape):
        raise ValueError(
            f"{name} returned the shape {states.shape}; return a value or a row for each of the "
            f"{count} particles, in the same shape every time."
        )
    if not np.isfinite(states).all():
        raise ValueError(f"{name} returned NaN or infinity; every state must be finite.")
    return states


def _as_logs(returned: ArrayLike, count: int, t: int) -> FloatArray:
    logs = as_floats(returned, "The result of log_density")
    if logs.shape not in ((count,), (count, 1)):
        raise ValueError(
            f"log_density returned the shape {logs.shape}; return one number for each of the "
            f"{count} particles, summing over the series if they are independent."
        )
    if not (logs < np.inf).all():
        raise ValueError(f"log_density returned NaN or +inf at position {t}; return log densities.")
    if logs.max() == -np.inf:
        raise ValueError(
            f"No particle could have given the observation at position {t}; use more particles, "
            "or a density with heavier tails."
        )
    return logs.ravel()


def _labelled(rows: ArrayLike, index: pd.Index | None) -> Any:
    values = np.array(rows)
    if index is None:
        return values
    if values.ndim == 1:
        return pd.Series(values, index)
    return pd.DataFrame(values, index, [f"state{j + 1}" for j in range(values.shape[1])])
