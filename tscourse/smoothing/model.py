"""The ETS models: their names, their parameters, and the recursion that they all share."""

import math
import re
from collections import deque
from collections.abc import Iterable
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tscourse._core.input import FloatArray

# The places in a vector of parameters. The seasonal effects fill it from SEASONS to its end.
ALPHA, BETA, GAMMA, PHI, LEVEL, SLOPE, SEASONS = range(7)


class Model(NamedTuple):
    """The kinds of error, trend and season: None, Additive, Additive damped or Multiplicative."""

    error: str
    trend: str
    season: str
    period: int  # 0 if there is no season

    @property
    def name(self) -> str:
        return self.error + self.trend + self.season

    @property
    def is_linear(self) -> bool:
        """Whether the values are linear in the shocks. If not, they must be positive."""
        return "M" not in (self.error, self.season)

    @property
    def places(self) -> dict[str, int]:
        """The place of each parameter that this model has, by name."""
        trend = self.trend != "N"
        names = ["alpha", "beta", "gamma", "phi", "level0", "slope0"]
        has = [True, trend, self.season != "N", self.trend == "Ad", True, trend]
        places = {name: place for place, name in enumerate(names) if has[place]}
        return places | {f"season{j + 1}": SEASONS + j for j in range(self.period)}

    def units(self, unit: float) -> FloatArray:
        """What each parameter is multiplied by when the data are multiplied by ``unit``."""
        return np.repeat([1.0, unit, unit if self.season == "A" else 1.0], [4, 2, self.period])


def models_named(name: object, period: int) -> list[Model]:
    """The models that a name such as "MAdM" stands for, where Z stands for every choice."""
    pattern = "([AMZ])(N|AD|A|Z)([NAMZ])"
    match = re.fullmatch(pattern, name.upper()) if isinstance(name, str) else None
    if match is None:
        raise ValueError(
            'model must name an error ("A" or "M"), a trend ("N", "A" or "Ad") and a season ("N", '
            f'"A" or "M"), as in "ANN" or "MAdM", with "Z" for any to be chosen; not {name!r}. '
            "For a trend that multiplies, fit an additive one to the logarithm."
        )
    error, trend, season = (part.capitalize() for part in match.groups())
    if season in "AM" and period == 1:
        raise ValueError(
            f"The model {name!r} is seasonal, but the period is 1; pass the number of values in "
            "a cycle, such as period=12 for monthly data."
        )
    errors = "AM" if error == "Z" else error
    trends = ("N", "A", "Ad") if trend == "Z" else (trend,)
    seasons = season if season != "Z" else "NAM" if period > 1 else "N"
    return [
        Model(e, t, s, 0 if s == "N" else period)
        for s, e, t in product(seasons, errors, trends)
        # These divide a shock by a state that can come near zero, so they must be asked for.
        if (e, s) != ("A", "M") or (error, season) == ("A", "M")
    ]


class Smoother:
    """The states of a model, as they move through time. Call ``predict`` and ``correct`` in turn.

    Each parameter may be an array, and then many models, or many futures, advance together. A
    model with no trend has slope 0 and beta 0, and one with no damping has phi 1.
    """

    def __init__(self, season: str, parameters: Iterable[Any]) -> None:
        self.alpha, self.beta, self.gamma, self.phi, self.level, self.slope, *effects = parameters
        self.season, self.effects = season, deque(effects)

    def predict(self) -> Any:
        """Move on one step, and forecast the value there."""
        self.slope = self.phi * self.slope
        self.level = self.level + self.slope
        if self.season == "N":
            return self.level
        effect = self.effects[0]
        return self.level + effect if self.season == "A" else self.level * effect

    def correct(self, error: Any) -> None:
        """Give each state its share of the error, which is the value less its forecast."""
        if self.season == "A":
            self.effects.append(self.effects.popleft() + self.gamma * error)
        elif self.season == "M":
            effect = self.effects.popleft()
            self.effects.append(effect + self.gamma * error / self.level)
            error = error / effect
        self.level = self.level + self.alpha * error
        self.slope = self.slope + self.beta * error

    def observe(self, value: float) -> Any:
        """Forecast a value, and then learn from it unless it is missing. Returns the forecast."""
        forecast = self.predict()
        self.correct(0.0 if math.isnan(value) else value - forecast)
        return forecast

    @property
    def parameters(self) -> NDArray[Any]:
        """The parameters of the same model started from now."""
        weights = self.alpha, self.beta, self.gamma, self.phi
        return np.array([*weights, self.level, self.slope, *self.effects])


def is_stable(parameters: FloatArray, period: int) -> NDArray[np.bool_]:
    """For each row, whether the initial states have no growing effect on the forecasts.

    That is so if the equivalent ARIMA model has no MA root inside the unit circle. With
    0 <= beta <= alpha and 0 <= gamma <= 1 - alpha it can fail only if there is a season, and
    beta is large enough for the trend to follow half a seasonal cycle.
    """
    stable = np.ones(len(parameters), dtype=bool)
    if not period:
        return stable
    doubtful = parameters[:, BETA] > 2 * math.sin(math.pi / (2 * period)) ** 2
    if doubtful.any():
        alpha, beta, gamma, phi = parameters[doubtful, :LEVEL].T
        companion = np.tile(np.eye(period + 1, k=-1), (len(alpha), 1, 1))
        theta = np.tile(alpha * (1 - phi) + beta * phi, (period + 1, 1))
        theta[0] += phi * (alpha - 1)
        theta[-2] += gamma - 1
        theta[-1] = phi * (1 - alpha - gamma)
        companion[:, 0] = -theta.T
        stable[doubtful] = np.abs(np.linalg.eigvals(companion)).max(axis=1) <= 1 + 1e-9
    return stable
