"""A fitted ETS model."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.dates import dates_after, index_of, like
from tscourse._core.input import FloatArray, as_array, as_count
from tscourse.results.display import Summary, number
from tscourse.results.fit import LikelihoodFit
from tscourse.results.forecast import Forecast
from tscourse.smoothing.estimate import Estimate
from tscourse.smoothing.model import SEASONS, Smoother
from tscourse.smoothing.prediction import MAX_STEPS, Future
from tscourse.smoothing.series import (
    GAPS,
    MISFIT,
    Filtered,
    check_positive,
    first_seen,
    has_gaps,
    misfits,
    missing_at_end,
    run_filter,
    steps_later,
)


@dataclass(frozen=True, eq=False, repr=False)
class ETSFit(LikelihoodFit):
    """A model fitted by :func:`fit_ets`.

    Attributes
    ----------
    model : str
        Its name, such as "MAdM".
    period : int
        The length of its seasonal cycle; 1 if it has none.
    sigma2 : float
        The variance of the innovations, which the intervals use. As in R, it is their sum of
        squares over n less the number of estimated coefficients.
    converged : bool
        Whether the search reached a maximum.
    notes : tuple of str
        Cautions: estimates at a limit, gaps, a season that could not be tried, no convergence.

    See Also
    --------
    Fit : What every fit offers.

    Examples
    --------
    >>> import tscourse as ts
    >>> fit = ts.fit_ets(ts.datasets.load("nile"))
    >>> fit.model, fit.candidates["aicc"].head(2).round(1).to_dict()
    ('MNN', {'MNN': 1281.8, 'ANN': 1282.3})
    >>> fit.states["level"].tail(2).round().tolist()
    [857.0, 839.0]
    """

    model: str
    period: int
    sigma2: float
    converged: bool
    notes: tuple[str, ...]
    _estimate: Estimate = field(kw_only=True)
    _parameters: FloatArray = field(kw_only=True)
    _variance: float = field(kw_only=True)  # by maximum likelihood
    _data: Any = field(kw_only=True)
    _filtered: Filtered = field(kw_only=True)
    _candidates: dict[str, tuple[int, float, float]] = field(kw_only=True)
    _applied: bool = field(default=False, kw_only=True)

    @property
    def coefficients(self) -> pd.Series:
        """The weights ``alpha``, ``beta`` and ``gamma``, the damping ``phi``, and the first states.

        Those are ``level0`` and ``slope0``, one step before the first observed value, and
        ``season1``, ``season2``, ..., the seasonal effects for that value and those after it.
        """
        return self._named(self._parameters, "estimate")

    @cached_property
    def se(self) -> pd.Series:
        """The standard errors of ``coefficients``; 0 if fixed, and NaN if at a limit."""
        return self._named(self._estimate.standard_errors(), "se")

    @property
    def fitted(self) -> Any:
        """The forecast of each value from those before it and the estimated initial states."""
        return like(self._data, self._filtered.forecasts.copy())

    @property
    def residuals(self) -> Any:
        """The innovations, the data less ``fitted``; over ``fitted`` if errors multiply."""
        return like(self._data, self._filtered.innovations.copy())

    @property
    def states(self) -> pd.DataFrame:
        """The ``level``, ``slope`` and ``season``, if the model has them, after each value."""
        names, index = ["level", "slope", "season"], index_of(self._data)
        table = pd.DataFrame(self._filtered.states, index, names, copy=True)
        return table.loc[:, [True, self._estimate.model.trend != "N", self.period > 1]]

    @property
    def candidates(self) -> pd.DataFrame:
        """The ``parameters``, ``loglik`` and ``aicc`` of every model tried, best first."""
        columns = ["parameters", "loglik", "aicc"]
        table = pd.DataFrame(list(self._candidates.values()), list(self._candidates), columns)
        return table.sort_values("aicc", kind="stable").rename_axis("model")

    @property
    def nobs(self) -> int:
        """The number of values that are not missing."""
        return int((~np.isnan(np.asarray(self._data))).sum())

    @property
    def loglik(self) -> float:
        """The Gaussian log-likelihood, with all its constants, given the initial states."""
        seen = ~np.isnan(np.asarray(self._data))
        z = self._filtered.innovations[seen] / math.sqrt(self._variance)
        loglik = -(len(z) * math.log(2 * math.pi * self._variance) + z @ z) / 2
        if self._estimate.model.error == "M":
            loglik -= np.log(np.abs(self._filtered.forecasts[seen])).sum()
        return float(loglik)

    def forecast(self, steps: int) -> Forecast:
        """Forecast the values that follow the data.

        Parameters
        ----------
        steps : int
            How many values to forecast, at most 10,000.

        Returns
        -------
        Forecast
            The forecasts, with the notes of this fit.

        Notes
        -----
        The means and standard errors are exact for known parameters, and an additive model's
        errors are normal. Any other model's are skewed, so its intervals come from 10,000
        simulated paths, which are the same at every call; R's are ``mean`` plus or minus a
        multiple of ``se``. With additive errors and a multiplicative season, ``mean`` is the path
        with no shocks, and ``se`` is simulated too.

        Version 8.20 of R's forecast package gives other standard errors for "ANA" and "MNA",
        where it lets a change in the season act one step early, and for "MAdM".
        """
        steps = as_count(steps, "steps", 1, MAX_STEPS)
        model, skipped = self._estimate.model, missing_at_end(np.asarray(self._data))
        found = Future(model, self._filtered.final, self.sigma2**0.5, skipped, steps).forecast()
        notes = self.notes
        if not model.is_linear and found.mean.min() <= 0:
            notes += (
                "The forecasts fall below zero, where a multiplicative model has no meaning.",
            )
        name = getattr(self._data, "name", None)
        return found._labelled(dates_after(self._data, steps), name, notes)

    def apply(self, x: ArrayLike) -> Self:
        """Use the same coefficients and ``sigma2`` on other data, with no refitting.

        Parameters
        ----------
        x : array_like
            A series of any length. The initial states are coefficients too, so it is taken to
            start when the fitted series did. If its dates show that it starts later, up to one
            step after that series ends, it starts from the states at that time.

        Returns
        -------
        ETSFit
            A fit whose states, residuals, forecasts, ``nobs`` and ``loglik`` are those of ``x``.

        Examples
        --------
        >>> import tscourse as ts
        >>> nile = ts.datasets.load("nile")
        >>> ts.fit_ets(nile.iloc[:80], "ANN").apply(nile).forecast(1).mean.round().tolist()
        [805.0]
        """
        model, values = self._estimate.model, as_array(x, allow_missing=True, allow_constant=True)
        check_positive(model, values)
        old, data = np.asarray(self._data), like(x, values.copy())
        smoother = Smoother(model.season, self._parameters)
        for value in old[first_seen(old) :][: steps_later(self._data, data)]:
            smoother.observe(value)
        filtered = run_filter(model, smoother.parameters, values)
        notes = [note for note in self.notes if note not in (GAPS, MISFIT)]
        notes += [GAPS] * has_gaps(values) + [MISFIT] * misfits(filtered.innovations, self.sigma2)
        return replace(
            self,
            notes=tuple(notes),
            _parameters=smoother.parameters,
            _data=data,
            _filtered=filtered,
            _applied=True,
        )

    @property
    def _parameter_count(self) -> int:
        return len(self._estimate.free) + 1

    def _named(self, values: FloatArray, name: str) -> pd.Series:
        places = self._estimate.model.places
        return pd.Series(values[list(places.values())], list(places), name=name)

    def _summary(self) -> Summary:
        model, rows = self._estimate.model, []
        for name, place in model.places.items():
            se = "none" if np.isnan(self.se[name]) else number(self.se[name], 3)
            se = "fixed" if place in self._estimate.likelihood.fixed else se
            if place < SEASONS:
                rows.append((name, number(self._parameters[place]), se))
        rows.append(("sigma2", number(self.sigma2), ""))
        title = f"ETS({model.error},{model.trend},{model.season})"
        title += f"[{self.period}]" * (self.period > 1)
        title += f" {'applied' if self._applied else 'fitted'} to {self.nobs} values"
        if len(self._candidates) > 1 and not self._applied:
            title += f", the best of {len(self._candidates)} models by AICc"
        scores = (
            f"Log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}, AICc {self.aicc:.2f}, "
            f"BIC {self.bic:.2f}."
        )
        return Summary(title, rows, ("", "estimate", "se"), [scores, *self.notes])
