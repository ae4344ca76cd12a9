"""A fitted structural model."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.dates import index_of, like
from tscourse._core.input import FloatArray, as_array
from tscourse.results.display import Summary
from tscourse.results.fit import LikelihoodFit, estimate_rows
from tscourse.results.forecast import Forecast
from tscourse.statespace.model import StateSpace
from tscourse.statespace.results import States, labelled_states
from tscourse.statespace.run import Run
from tscourse.statespace.structural.form import Form
from tscourse.statespace.structural.likelihood import Likelihood
from tscourse.statespace.structural.search import relative_errors


@dataclass(frozen=True, eq=False, repr=False)
class StructuralFit(LikelihoodFit):
    """A model fitted by :func:`fit_structural`.

    Attributes
    ----------
    converged : bool
        Whether the search reached a maximum.
    notes : tuple of str
        Cautions: a variance estimated at zero, a season left out, no convergence.

    See Also
    --------
    Fit : What every fit offers.

    Examples
    --------
    >>> import numpy as np, tscourse as ts
    >>> fit = ts.fit_structural(np.log(ts.datasets.load("uk-gas")), slope=True, period=4)
    >>> fit.components.mean.iloc[-1].round(2).to_dict()
    {'level': 6.53, 'slope': 0.02, 'seasonal': 0.14, 'signal': 6.67}
    >>> fit.notes[0][:39]
    'The level variance is estimated at zero'
    """

    converged: bool
    notes: tuple[str, ...]
    _form: Form = field(kw_only=True)
    _likelihood: Likelihood = field(kw_only=True)
    _estimates: FloatArray = field(kw_only=True)  # for the series divided by _scale
    _scale: float = field(kw_only=True)
    _data: Any = field(kw_only=True)
    _loglik: float | None = field(kw_only=True)  # None if it must come from the filter
    _applied: bool = field(default=False, kw_only=True)

    @property
    def coefficients(self) -> pd.Series:
        """The variances ``noise`` and ``level``, then ``slope`` and ``seasonal`` if fitted."""
        return pd.Series(self._estimates * self._scale**2, self._form.names, name="estimate")

    @cached_property
    def se(self) -> pd.Series:
        """Their standard errors; NaN at zero, or if the likelihood is flat. Their law is skewed."""
        return (self.coefficients * relative_errors(self._likelihood, self._estimates)).rename("se")

    @cached_property
    def model(self) -> StateSpace:
        """The model with these variances, to filter, smooth or simulate."""
        return self._form.state_space(self._estimates * self._scale**2)

    @cached_property
    def components(self) -> States:
        """The smoothed ``level``, ``slope`` and ``seasonal``, with standard errors and bands.

        With a season there is also ``signal``, the level plus the seasonal effect. That, or else
        the level, is the estimate of a missing value. All use later data, so none is a forecast.
        """
        names = self._form.names[1:]
        rows = np.eye(len(names), self._form.states)
        if self._form.period > 1:
            names, rows = [*names, "signal"], np.vstack([rows, rows[0] + rows[-1]])
        if self._run.steps[-1].update.diffuse:
            raise ValueError(
                "x has too few values to determine the components; apply the fit to a series that "
                "shows every season."
            )
        smoothed = self._run.smoothed(rows)
        return labelled_states(*smoothed, index_of(self._data), tuple(names), self.notes)

    @property
    def fitted(self) -> Any:
        """The forecast of each value from those before it; NaN during the diffuse start."""
        return like(self._data, self._run.fitted[:, 0].copy())

    @property
    def residuals(self) -> Any:
        """The innovations over their standard deviations, from the end of the diffuse start.

        They are NaN at gaps.
        """
        errors = self._run.residuals[:, 0]
        first = int(np.isnan(errors).argmin()) if self.nobs else len(errors)
        return like(self._data, errors[first:].copy(), first)

    @property
    def nobs(self) -> int:
        """The number of values observed, less those spent on the diffuse start."""
        return self._run.nobs if self._applied else self._likelihood.nobs

    @property
    def loglik(self) -> float:
        """The Gaussian log-likelihood of those values, given the ones spent on the start."""
        return self._run.loglik if self._loglik is None else self._loglik

    def forecast(self, steps: int) -> Forecast:
        """Forecast the values that follow the data.

        Parameters
        ----------
        steps : int
            How many values to forecast.

        Returns
        -------
        Forecast
            The forecasts, with the notes of this fit. Their errors allow for the doubt about the
            states, but not for that about the variances.
        """
        forecast = self.model.forecast(self._data, steps)
        assert isinstance(forecast, Forecast)
        return replace(forecast, notes=self.notes)

    def apply(self, x: ArrayLike) -> Self:
        """Use the same variances on other data, with no refitting. The states start diffuse.

        Parameters
        ----------
        x : array_like
            A series in the same units, which may have gaps.

        Returns
        -------
        StructuralFit
            A fit whose components, residuals, forecasts, ``nobs`` and ``loglik`` are those of
            ``x``.
        """
        values = as_array(x, allow_missing=True, allow_constant=True)
        return replace(self, _data=like(x, values.copy()), _loglik=None, _applied=True)

    @cached_property
    def _run(self) -> Run:
        return Run.of(self.model._system, self.model._start, np.asarray(self._data)[:, None])

    @property
    def _parameter_count(self) -> int:
        return len(self._estimates)

    def _summary(self) -> Summary:
        count = int((~np.isnan(np.asarray(self._data))).sum())
        title = f"{self._form.title}, {'applied' if self._applied else 'fitted'} to {count} values"
        scores = f"Log-likelihood {self.loglik:.2f}"
        scores += f", AIC {self.aic:.2f}, BIC {self.bic:.2f}." if self.nobs else "."
        rows = estimate_rows(self.coefficients, self.se)
        return Summary(title, rows, ("", "variance", "se"), [scores, *self.notes])
