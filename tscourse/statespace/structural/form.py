"""Which components a structural model has, and what that makes of it."""

from dataclasses import dataclass

import numpy as np

from tscourse._core.input import FloatArray
from tscourse.statespace.model import StateSpace


@dataclass(frozen=True)
class Form:
    """A level and a noise, with or without a slope. A period of 1 means no season."""

    slope: bool
    period: int

    @property
    def names(self) -> list[str]:
        """Of the variances."""
        return ["noise", "level"] + ["slope"] * self.slope + ["seasonal"] * (self.period > 1)

    @property
    def states(self) -> int:
        """How many there are, which is also the degree of the differencing."""
        return self.period + self.slope

    @property
    def title(self) -> str:
        trend = "Local linear trend" if self.slope else "Local level"
        return trend + f" with a season of {self.period}" * (self.period > 1)

    def filters(self) -> list[FloatArray]:
        """The polynomial in B through which each noise enters the differenced series.

        The first, for the observation's own noise, is the differencing polynomial itself.
        """
        step, total = np.array([1.0, -1.0]), np.ones(self.period)  # 1 - B and 1 + ... + B^(s-1)
        trend = np.convolve(step, step) if self.slope else step
        found = {
            "noise": np.convolve(trend, total),
            "level": np.convolve(step, total) if self.slope else total,
            "slope": total,
            "seasonal": trend,
        }
        return [np.asarray(found[name], float) for name in self.names]

    def state_space(self, variances: FloatArray) -> StateSpace:
        """The states are the level, the slope, and the latest period - 1 seasonal effects."""
        first, size = 1 + self.slope, self.states
        transition, observation = np.zeros((size, size)), np.zeros(size)
        transition[:first, :first], observation[0] = np.tri(first).T, 1
        if self.period > 1:
            transition[first:, first:] = np.eye(self.period - 1, k=-1)
            transition[first, first:], observation[first] = -1, 1
        names = self.names[1:] + [f"seasonal_lag{j}" for j in range(1, self.period - 1)]
        shocks = np.append(variances[1:], np.zeros(size + 1 - len(variances)))
        return StateSpace(transition, observation, shocks, variances[0], diffuse=True, names=names)
