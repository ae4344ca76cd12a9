"""What a forecaster may see of the regressors at each origin: no more than was known by then."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd

from tscourse._core.dates import future_index, times_of
from tscourse._core.input import as_count, as_option
from tscourse._core.regressors import Regressors, listed

Known: TypeAlias = bool | str | Sequence[str] | Mapping[str, int]


class Foresight:
    """The regressors of a series, and for how many of ``steps`` times ahead each is known."""

    def __init__(self, x: object, n: int, regressors: Regressors, known: Known, steps: int) -> None:
        regressors.check_names()
        self.names, self.rows, self.steps = regressors.names, regressors.rows(x, n), steps
        if isinstance(known, bool):
            known = self.names if known else ()
        if not isinstance(known, Mapping):
            columns = known if pd.api.types.is_list_like(known) else [known]
            known = dict.fromkeys(map(str, columns), steps)
        self.reach = dict.fromkeys(self.names, 0)
        for name, ahead in known.items():
            column = as_option(str(name), "Each name in known", self.names)
            self.reach[column] = as_count(ahead, f"In known, the steps for {name!r}")

    def at(self, past: pd.Series) -> pd.DataFrame:
        """A row for each past time and each to be forecast, with NaN for what is not yet known."""
        t, times = len(past), times_of(past)
        assert times is not None
        rows = self.rows[: t + self.steps].copy()
        rows[t:][np.arange(self.steps)[:, None] >= list(self.reach.values())] = np.nan
        return pd.DataFrame(rows, times.append(future_index(past, self.steps)), list(self.names))

    @property
    def notes(self) -> tuple[str, ...]:
        """The assumption on which the scores rest."""
        given = [name for name, ahead in self.reach.items() if ahead]
        return (f"Future values of {listed(given)} were taken as known.",) if given else ()

    def advice(self, error: Exception) -> list[str]:
        """What to add to an error from a forecaster."""
        if isinstance(error, TypeError):
            return ["With regressors, a forecaster is a function of (past, steps, regressors)."]
        hidden = [name for name, ahead in self.reach.items() if ahead < self.steps]
        return [
            f"Future values of {listed(hidden)} were hidden as NaN. Forecast them, if only by "
            "`regressors.ffill()`, or name in known= those that really are known in advance."
        ] * bool(hidden)
