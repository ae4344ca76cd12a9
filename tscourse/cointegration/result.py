"""A fitted vector error-correction model."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.frames import Frame, FrameLike
from tscourse._core.input import FloatArray, Seed
from tscourse.cointegration import levels, restrictions
from tscourse.cointegration.design import Design
from tscourse.cointegration.estimates import Estimates
from tscourse.multivariate._checks import as_steps
from tscourse.multivariate.model import VAR
from tscourse.results.display import Summary, number
from tscourse.results.fit import LikelihoodFit
from tscourse.results.frames import JointForecast
from tscourse.results.hypothesis import HypothesisTest


@dataclass(frozen=True, eq=False, repr=False)
class VECMFit(LikelihoodFit):
    """A vector error-correction model, as `fit_vecm` returns it. Relations are numbered from 1.

    Examples
    --------
    >>> import numpy as np, tscourse as ts
    >>> fit = ts.fit_vecm(np.log(ts.datasets.load_table("pepper")), 1, 1, "rc")
    >>> fit.adjustment[1].round(3).to_dict()
    {'black': -0.075, 'white': 0.02}
    >>> fit.test_vectors([1, -1]).df
    1
    """

    _design: Design
    _data: Frame
    _estimates: Estimates
    _notes: tuple[str, ...]
    _first: int = 1  # the time of the first row

    @property
    def rank(self) -> int:
        """The number of relations."""
        return self._estimates.vectors.shape[1]

    @property
    def nobs(self) -> int:
        """The number of rows in the likelihood."""
        return len(self._data.values) - self._design.lags - 1

    @property
    def vectors(self) -> pd.DataFrame:
        """Beta, with a column for each relation. A restricted term has the last row."""
        return self._by_level(self._estimates.vectors)

    @property
    def vectors_se(self) -> pd.DataFrame:
        """Large-sample standard errors of ``vectors``, and 0 for the entries that are fixed."""
        return self._by_level(self._estimates.vectors_se)

    @property
    def adjustment(self) -> pd.DataFrame:
        """Alpha, with a row for each series and a column for each relation."""
        return self.coefficients.iloc[: self.rank].T.set_axis(self._relations, axis=1)

    @property
    def coefficients(self) -> pd.DataFrame:  # type: ignore[override]
        """A column for each equation, with rows for the relations and then the other terms."""
        return self._by_term(self._estimates.coefficients)

    @property
    def se(self) -> pd.DataFrame:  # type: ignore[override]
        """Large-sample standard errors of ``coefficients``, which take the vectors as known."""
        return self._by_term(self._estimates.se)

    @property
    def sigma(self) -> pd.DataFrame:
        """The covariance matrix of the noise."""
        names = self._data.columns
        return pd.DataFrame(self._estimates.sigma, names, names, copy=True)

    @cached_property
    def model(self) -> VAR:
        """The same model as a VAR in levels, apart from any trend and seasonal dummies."""
        return levels.as_var(self._design, self._estimates, self._data.columns)

    @property
    def equilibrium_errors(self) -> pd.DataFrame:
        """The value of each relation at each time, with any restricted term."""
        x = self._data.values
        inside = self._design.deterministic(self._times(0, len(x)) + 1)[1]
        values = np.column_stack([*inside, x]) @ self._estimates.vectors
        return pd.DataFrame(values, self._data.times, self._relations)

    @property
    def residuals(self) -> pd.DataFrame:
        """The one-step errors, from the first row that has enough past."""
        return self._data.like(self._errors, self._design.lags + 1)

    @property
    def fitted(self) -> pd.DataFrame:
        """The one-step forecasts of the levels, which are NaN in the first rows."""
        start = [(self._design.lags + 1, 0), (0, 0)]
        errors = np.pad(self._errors, start, constant_values=np.nan)
        return self._data.like(self._data.values - errors)

    @property
    def loglik(self) -> float:
        """The Gaussian log-likelihood, given the first rows."""
        sd = np.sqrt(self._estimates.sigma.diagonal())
        root = np.linalg.cholesky(self._estimates.sigma / sd / sd[:, None])
        squares = np.sum(np.linalg.solve(root, (self._errors / sd).T) ** 2)
        log_scale = np.log(np.sqrt(2 * np.pi) * sd * root.diagonal()).sum()
        return float(-self.nobs * log_scale - squares / 2)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Reasons for caution, which are displayed with the fit and with its forecasts."""
        return (*self._notes, *levels.explosive(self.model, self.rank))

    def forecast(self, steps: int) -> JointForecast:  # type: ignore[override]
        """Forecast the levels of every series.

        Parameters
        ----------
        steps : int
            How many rows to forecast, at most 10,000.

        Returns
        -------
        JointForecast
            The forecasts on the dates that follow the data. Their intervals take the rank and
            the estimates as known.
        """
        steps = as_steps(steps, len(self._data.names))
        known = self._known(len(self._data.values), steps)
        return self.model._forecast(self._data, steps, known, self.notes)

    def apply(self, frame: FrameLike) -> Self:
        """Use the same parameters on other data, with no refitting.

        Parameters
        ----------
        frame : DataFrame, dict or array_like
            The same series. Its index places it in the seasons and on the trend. Without one, it
            is taken to start when the fitted data did.

        Returns
        -------
        VECMFit
            A fit with these estimates, whose residuals and forecasts are those of ``frame``.
        """
        data = self._data.matching(frame, min_rows=self._design.lags + 2)
        shift = levels.steps_between(self._data, data) if self._design.timed else 0
        return replace(self, _data=data, _first=self._first + shift)

    def simulate(self, rng: Seed = None, *, paths: int | None = None) -> FloatArray:
        """Draw data like those fitted, from the same first rows and with Gaussian noise.

        Parameters
        ----------
        rng : Generator or int, optional
            The source of randomness.
        paths : int, optional
            How many independent sets to draw at once.

        Returns
        -------
        ndarray
            Of the shape of the data, with a first axis for ``paths`` if that is given.
        """
        p = self._design.lags + 1
        start, known = self._data.values[:p], self._known(p, self.nobs)
        rest = self.model.simulate(self.nobs, rng, paths=paths, start=start, deterministic=known)
        return np.concatenate([np.broadcast_to(start, rest.shape[:-2] + start.shape), rest], -2)

    def test_vectors(self, basis: ArrayLike) -> HypothesisTest:
        """Test that each vector is a combination of given ones, by the likelihood ratio.

        Parameters
        ----------
        basis : array_like
            One vector, such as ``[1, -1]``, or a matrix with one in each column. It has a row for
            each series, in order. A restricted constant or trend stays free.

        Returns
        -------
        HypothesisTest
            A large-sample chi-squared test, on the data that the model was fitted to.
        """
        k = len(self._data.names)
        return restrictions.on_vectors(self._estimates.partialled, k, self.rank, basis)

    def test_adjustment(self, *names: Hashable) -> HypothesisTest:
        """Test that some series adjust to no relation, which is called weak exogeneity.

        Parameters
        ----------
        *names : str
            One or more of the series.

        Returns
        -------
        HypothesisTest
            A large-sample chi-squared test, on the data that the model was fitted to.
        """
        partialled = self._estimates.partialled
        return restrictions.on_adjustment(partialled, self._data.columns, self.rank, names)

    @property
    def _parameter_count(self) -> int:
        rows, k = len(self._estimates.vectors), len(self._data.names)
        return self._estimates.se.size + self.rank * (rows - self.rank) + k * (k + 1) // 2

    @property
    def _relations(self) -> pd.Index:
        return pd.RangeIndex(1, self.rank + 1, name="relation")

    @cached_property
    def _errors(self) -> FloatArray:
        k, e = len(self._data.names), self._estimates
        columns = np.array(self._design.columns(self._data.values, self._first))
        short = self._design.short_run(k)
        regressors = np.vstack([columns[:short], e.vectors.T @ columns[short:-k]])
        return columns[-k:].T - regressors.T @ e.coefficients

    def _times(self, start: int, count: int) -> FloatArray:
        return np.arange(count, dtype=float) + start + self._first

    def _known(self, start: int, count: int) -> FloatArray:
        return levels.timed_effects(self._design, self._estimates, self._times(start, count))

    def _by_level(self, values: FloatArray) -> pd.DataFrame:
        extra = self._design.restricted
        rolled = np.roll(values, -len(extra), axis=0)
        return pd.DataFrame(rolled, [*self._data.columns, *extra], self._relations)

    def _by_term(self, values: FloatArray) -> pd.DataFrame:
        lags, free = range(1, self._design.lags + 1), self._design.free
        lagged = [f"change in {name}(t-{j})" for j in lags for name in self._data.names]
        terms = [f"relation {j}" for j in self._relations] + lagged + free
        parts = np.split(values, [len(free), len(free) + len(lagged)])
        return pd.DataFrame(np.vstack(parts[::-1]), terms, self._data.columns)

    def _summary(self) -> Summary:
        def cell(value: float, se: float) -> str:
            return f"{number(value)} ({number(se, 3)})" if se else number(value)

        vectors, errors, rows = self.vectors, self.vectors_se, []
        pulls = self.adjustment.to_numpy(), self.se.to_numpy()[: self.rank].T
        for j in range(self.rank):
            weights = map(cell, vectors.iloc[:, j], errors.iloc[:, j])
            pull = [*map(cell, pulls[0][:, j], pulls[1][:, j]), ""]
            rows += [
                (str(j + 1), str(name), weight, a)
                for name, weight, a in zip(vectors.index, weights, pull, strict=False)
            ]
        header = ("relation", "term", "vector (se)", "adjustment (se)") if rows else ()
        scores = f"{self.nobs} rows; log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}."
        title = f"VECM of rank {self.rank}: {self._design.words}"
        return Summary(title, rows, header, [scores, *self.notes])
