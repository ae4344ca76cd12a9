"""The terms of an error-correction model, and the checks on its data."""

from dataclasses import dataclass

import numpy as np

from tscourse._core.collinearity import rounding_error
from tscourse._core.frames import Frame, FrameLike, as_frame, first_collinear
from tscourse._core.input import FloatArray, as_count, as_option
from tscourse._core.least_squares import LeastSquares
from tscourse._core.regressors import listed
from tscourse.cointegration.null_laws import fewest_rows

MAX_SERIES = 12
MAX_LAGS = 48
MAX_PERIOD = 366

CASES = {
    "n": ((), (), "no constant"),
    "rc": ((), ("constant",), "a restricted constant"),
    "c": (("constant",), (), "an unrestricted constant"),
    "rt": (("constant",), ("trend",), "a constant and a restricted trend"),
    "ct": (("constant", "trend"), (), "a constant and an unrestricted trend"),
}
"""The terms that are free, those that are restricted to the relations, and the case in words."""


@dataclass(frozen=True)
class Design:
    """Which terms a model has. The first row of the data that it is fitted to has time 1."""

    lags: int
    trend: str
    period: int

    @classmethod
    def checked(cls, lags: object, trend: object, period: object) -> "Design":
        return cls(
            as_count(lags, "lags", 0, MAX_LAGS),
            as_option(trend, "trend", tuple(CASES)),
            1 if period is None else as_count(period, "period", 1, MAX_PERIOD),
        )

    @property
    def free(self) -> list[str]:
        """The deterministic terms outside the relations."""
        return [*CASES[self.trend][0], *(f"season {j}" for j in range(1, self.period))]

    @property
    def restricted(self) -> list[str]:
        """The deterministic term inside the relations, if any."""
        return list(CASES[self.trend][1])

    @property
    def timed(self) -> bool:
        """Whether any term changes with time."""
        return bool({*self.free, *self.restricted} - {"constant"})

    @property
    def words(self) -> str:
        """The terms, for a title."""
        lags = f"{self.lags} lagged difference{'s' * (self.lags != 1)}"
        return f"{lags}, {CASES[self.trend][2]}" + f", {self.period} seasons" * (self.period > 1)

    def deterministic(self, t: FloatArray) -> tuple[list[FloatArray], list[FloatArray]]:
        """The free and the restricted terms in the equations for the times ``t``."""
        free, restricted, _ = CASES[self.trend]
        powers = {"constant": 0, "trend": 1}
        # Centred dummies sum to zero over a cycle, so they add no drift to the levels.
        seasons = [((t - j) % self.period == 0) - 1 / self.period for j in range(1, self.period)]
        outside = [t ** powers[term] for term in free] + seasons
        return outside, [(t - 1) ** powers[term] for term in restricted]

    def columns(self, x: FloatArray, first: int = 1) -> list[FloatArray]:
        """Free terms, lagged differences, the restricted term, lagged levels, and differences."""
        n, change = len(x), np.diff(x, axis=0).T
        outside, inside = self.deterministic(np.arange(self.lags + 1.0, n) + first)
        lagged = [d[self.lags - j : -j] for j in range(1, self.lags + 1) for d in change]
        return [*outside, *lagged, *inside, *x[self.lags : -1].T, *change[:, self.lags :]]

    def short_run(self, k: int) -> int:
        """How many free terms and lagged differences each of k equations has."""
        return len(self.free) + k * self.lags

    def spent(self, k: int) -> int:
        """How many regressors each equation has, beyond those in the tables of null laws."""
        return k * self.lags + self.period - 1

    def factor(self, given: FrameLike) -> tuple[Frame, LeastSquares]:
        """The checked data, and the triangular factor of their ``columns``."""
        data = as_frame(given, max_columns=MAX_SERIES)
        self._check_length(*data.values.shape)
        check_sizes(data)
        fit = LeastSquares.fit(self.columns(data.values))
        self._refuse_exact(data, fit)
        return data, fit

    def _check_length(self, n: int, k: int) -> None:
        needed = self.lags + 1 + self.spent(k) + fewest_rows(k)
        if n >= needed:
            return
        most = self.lags - (needed - n + k) // (k + 1)
        remedy = f"lags={most} or fewer" if most >= 0 else "a longer record, or fewer terms"
        raise ValueError(
            f"frame is too short: it has {n} rows, and {k} series need {needed} with "
            f"{self.words}. Use {remedy}."
        )

    def _refuse_exact(self, data: Frame, fit: LeastSquares) -> None:
        k = len(data.names)
        owners = [""] * len(self.free) + [*data.names] * self.lags
        owners += [""] * len(self.restricted) + [*data.names] * 2
        error = dict(zip(data.names, rounding_error(data.values), strict=True))
        errors = np.array([error.get(owner, 1e-12) for owner in owners])
        found = first_collinear(fit, errors)
        if found is None:
            return
        name = owners[found[0]] or owners[-k]
        others = [other for other in data.names if other in {owners[j] for j in found[1]} - {name}]
        source = f", given {listed(others)}" if others else " (a line, a step or a pattern)"
        raise ValueError(
            f"The series {name!r} follows an exact rule{source}, so it has no random part of its "
            "own. Leave it out, and check that it is not a date, a counter or a shifted copy."
        )


def check_sizes(data: Frame) -> None:
    """Refuse units in which variances would overflow or vanish."""
    for name, size in zip(data.names, np.abs(data.values).max(axis=0), strict=True):
        if not 1e-70 < size < 1e70:
            raise ValueError(
                f"The values of {name!r} are of size {size:.1e}, too extreme to square; divide "
                "that series by its standard deviation."
            )
