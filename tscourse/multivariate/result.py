"""The result of fitting a vector autoregression."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from tscourse._core.frames import Frame, FrameLike
from tscourse._core.input import FloatArray, Seed, as_count, as_level, as_option, as_rng
from tscourse._core.labels import TIMES
from tscourse.autocorrelation._sums import as_lags
from tscourse.multivariate import hypotheses
from tscourse.multivariate._checks import as_steps
from tscourse.multivariate.bootstrap import replicated_responses
from tscourse.multivariate.estimation import TRENDS, System, lag_matrices
from tscourse.multivariate.model import VAR
from tscourse.multivariate.responses import ImpulseResponse, Shocks, positions
from tscourse.regression.timeline import step_numbers
from tscourse.results import HypothesisTest
from tscourse.results.display import Result, Summary, number
from tscourse.results.frames import JointForecast

_TERMS_SHOWN, _SERIES_SHOWN = 26, 6


@dataclass(frozen=True, eq=False, repr=False)
class VARFit(Result):
    """A vector autoregression fitted by :func:`fit_var`. It offers what a `Fit` does, as frames.

    Attributes
    ----------
    model : VAR
        The fitted model, without any linear trend. Its ``sigma`` divides the residuals' sums of
        products by their degrees of freedom, as statsmodels and R's vars do.
    trend : str
        The deterministic terms.
    selection : DataFrame or None
        If the order was chosen, the log-likelihood and criteria of each order, on the same rows.
    notes : tuple of str
        Reasons for caution, which are displayed with the fit and with what it gives.

    Examples
    --------
    >>> import tscourse as ts
    >>> fit = ts.fit_var(ts.datasets.load_table("sales").diff().dropna(), 5)
    >>> round(float(fit.coefficients["sales", "indicator(t-3)"]), 2)
    4.76
    >>> fit.granger("indicator", "sales").pvalue < 0.001
    True
    >>> fit.forecast(2).mean.index.tolist()
    [151, 152]
    """

    model: VAR
    trend: str
    selection: pd.DataFrame | None
    notes: tuple[str, ...]
    _system: System = field(kw_only=True)  # these two are of the data behind the estimates
    _source: Frame = field(kw_only=True)
    _data: Frame = field(kw_only=True)
    _slope: FloatArray = field(kw_only=True)

    @classmethod
    def _of(
        cls,
        data: Frame,
        system: System,
        trend: str,
        selection: pd.DataFrame | None = None,
        notes: Sequence[str] = (),
    ) -> Self:
        estimates, d = system.in_data_units()[0], len(TRENDS[trend])
        sigma = system.solve()[1] * system.unit * system.unit[:, None]
        if np.linalg.eigvalsh(sigma / np.outer(*[np.sqrt(sigma.diagonal())] * 2))[0] < 1e-13:
            raise ValueError(
                "The residuals of one series are all but a combination of the others'; leave out "
                "any series that was computed from the rest."
            )
        intercept, slope = np.vstack([estimates[:d], np.zeros((2 - d, len(sigma)))])
        model = VAR(lag_matrices(estimates, system.p), sigma, intercept, data.columns)
        notes = (*_cautions(model, system), *notes)
        return cls(
            model, trend, selection, notes, _system=system, _source=data, _data=data, _slope=slope
        )

    @cached_property
    def coefficients(self) -> pd.Series:
        """The estimates by equation and term, as in ``coefficients["gdp", "investment(t-1)"]``."""
        return self._by_term(self._system.in_data_units()[0], "estimate")

    @cached_property
    def se(self) -> pd.Series:
        """Their standard errors, for noise of constant variance."""
        return self._by_term(self._system.in_data_units()[1], "se")

    @property
    def p(self) -> int:
        """The order."""
        return self.model.p

    @property
    def nobs(self) -> int:
        """The number of rows after the first p."""
        return len(self._data.values) - self.p

    @property
    def fitted(self) -> pd.DataFrame:
        """The forecast of each row from those before it, which is NaN for the first p."""
        values = self._data.values.copy()
        values[: self.p] = np.nan
        values[self.p :] -= self._errors()
        return self._data.like(values)

    @property
    def residuals(self) -> pd.DataFrame:
        """The one-step errors, from row p + 1 on."""
        return self._data.like(self._errors(), self.p)

    @property
    def loglik(self) -> float:
        """The Gaussian log-likelihood given the first p rows, with the divisor nobs in Sigma."""
        system = self._system
        if self._data is self._source:
            return system.loglik(self.p)
        factor = np.linalg.cholesky(system.solve()[1] * (1 - system.width / system.rows))
        white = np.linalg.solve(factor, (self._errors() / system.unit).T)
        each = np.log(np.sqrt(2 * np.pi) * factor.diagonal() * system.unit).sum()
        return float(-self.nobs * each - np.sum(white**2) / 2)

    @property
    def aic(self) -> float:
        """-2 log L + 2k, counting Sigma in k. To compare orders, use ``selection``."""
        return -2 * self.loglik + 2 * self._parameter_count

    @property
    def bic(self) -> float:
        """-2 log L + k log nobs. To compare orders, use ``selection``."""
        return -2 * self.loglik + self._parameter_count * float(np.log(self.nobs))

    def forecast(self, steps: int) -> JointForecast:
        """Forecast the rows that follow the data.

        Parameters
        ----------
        steps : int
            How many rows to forecast: at most 10,000, and fewer with over 22 series.

        Returns
        -------
        JointForecast
            The forecasts, with the notes of this fit.
        """
        steps = as_steps(steps, len(self._slope))
        known = self._trend(len(self._data.values), steps)
        return self.model._forecast(self._data, steps, known, self.notes)

    def apply(self, frame: FrameLike) -> Self:
        """Use the same parameters on other data, with no refitting.

        Parameters
        ----------
        frame : DataFrame, dict or array_like
            More than p rows of the same series. A trend follows their labels; without labels they
            are taken to start when the fitted data did.

        Returns
        -------
        VARFit
            A fit with these estimates, whose residuals and forecasts are those of ``frame``.
            Granger tests and impulse responses still describe the data behind the estimates.
        """
        return replace(self, _data=self._source.matching(frame, min_rows=self.p + 1))

    def granger(
        self,
        cause: Hashable | Sequence[Hashable],
        effect: Hashable | Sequence[Hashable] | None = None,
        *,
        robust: bool = False,
    ) -> HypothesisTest:
        """Test that the past of ``cause`` adds nothing to one-step forecasts of ``effect``.

        Parameters
        ----------
        cause : str or list of str
            The series whose lags are tested.
        effect : str or list of str, optional
            The series in whose equations they are tested; by default, all the others.
        robust : bool
            Whether to use a sandwich (HC3) covariance, which allows the variance to change.

        Returns
        -------
        HypothesisTest
            Wald's statistic divided by its degrees of freedom, and the p-value of the F law.

        Notes
        -----
        The second degrees of freedom, ``df_residual``, are those of one equation. statsmodels'
        ``test_causality`` has the same statistic, but multiplies them by the number of series.
        The test is not valid when the series have unit roots.
        """
        names = self.model.names
        causes = positions(names, cause, "cause")
        others = [j for j in range(len(names)) if j not in causes]
        effects = others if effect is None else positions(names, effect, "effect")
        if not effects or set(effects) & set(causes):
            raise ValueError("cause and effect must be different series, with one or more in each.")
        if not self.p:
            raise ValueError("A VAR(0) has no lags to test; fit one with p of at least 1.")
        robust = as_option(robust, "robust", (False, True))
        test = hypotheses.granger(self._system, self._source.names, causes, effects, robust)
        return replace(test, notes=self.notes)

    def portmanteau(self, lags: int) -> HypothesisTest:
        """Test the residuals' auto- and cross-correlations at lags 1 to ``lags`` together.

        Parameters
        ----------
        lags : int
            The last lag. It must exceed p, and should do so by ten or more.

        Returns
        -------
        HypothesisTest
            The statistic with its small-sample adjustment, on K² (lags - p) degrees of freedom.
            After ``apply`` they are K² lags, as is right for rows that were not used in fitting.
        """
        own = np.array_equal(self._data.values, self._source.values)
        fitted = self.p if own else 0
        lags = as_lags(lags, self.nobs, "lags", fitted + 1)
        as_count(self.nobs, "The number of residuals", len(self._slope) + 1)
        return hypotheses.portmanteau(self._errors() / self._system.unit, lags, fitted)

    def impulse_response(
        self,
        steps: int,
        *,
        orthogonal: bool = True,
        order: Sequence[Hashable] | None = None,
        cumulative: bool = False,
        replicates: int = 0,
        level: float = 0.95,
        correct_bias: bool = False,
        rng: Seed = None,
    ) -> ImpulseResponse:
        """The estimated effect of each shock on each series, with bootstrap bands if asked.

        Parameters
        ----------
        steps : int
            The last horizon.
        orthogonal : bool
            Whether the shocks are uncorrelated and of one standard deviation, or are plain.
        order : sequence of str, optional
            Every series, such that none responds at once to a later one's shock. By default, the
            order of the columns.
        cumulative : bool
            Whether to sum the responses over the horizons.
        replicates : int
            How many bootstrap samples give the bands; 1,000 is usual, and 0 gives none.
        level : float
            The confidence level of a band, for one response at one horizon.
        correct_bias : bool
            Whether the bands allow for the bias of least squares, which a first bootstrap
            estimates (Kilian's method). Use it for persistent series. The responses themselves
            are unchanged, and need not lie in the middle of the bands.
        rng : Generator or int, optional
            The source of randomness.

        Returns
        -------
        ImpulseResponse
            The responses, and the percentiles of those of the bootstrap samples.

        Notes
        -----
        Each sample starts from the first p rows of the data, and is driven by rows of residuals,
        centred, rescaled to the covariance ``model.sigma`` and drawn with replacement. The bands
        take the order, the ordering and a constant variance for granted.
        """
        result = self.model.impulse_response(
            steps, orthogonal=orthogonal, order=order, cumulative=cumulative
        )
        count, tail = as_count(replicates, "replicates"), (1 - as_level(level)) / 2
        correct = as_option(correct_bias, "correct_bias", (False, True))
        if not count and not correct and rng is None and level == 0.95:
            return replace(result, notes=self.notes)
        as_count(count, f"For {100 * level:g}% bands, replicates", int(np.ceil(1 / tail - 1e-9)))
        shocks = Shocks.of(result.names, orthogonal, result.order, cumulative)
        last = len(result.values) - 1
        draws = replicated_responses(self._system, shocks, last, count, correct, as_rng(rng))
        lower, upper = np.quantile(draws, [tail, 1 - tail], axis=0, method="weibull")
        return replace(result, lower=lower, upper=upper, level=level, notes=self.notes)

    def variance_decomposition(
        self, steps: int, *, order: Sequence[Hashable] | None = None
    ) -> pd.DataFrame:
        """The share of each series' forecast error variance that each orthogonal shock causes.

        Parameters
        ----------
        steps : int
            The last horizon, counting from 1.
        order : sequence of str, optional
            As in `impulse_response`. The shares depend on it.

        Returns
        -------
        DataFrame
            A row for each series and step, which sums to 1, and a column for each shock.
        """
        return self.model.variance_decomposition(steps, order=order)

    @property
    def _parameter_count(self) -> int:
        k = len(self._slope)
        return k * self._system.width + k * (k + 1) // 2

    def _by_term(self, table: FloatArray, name: str) -> pd.Series:
        levels = [list(self.model.names), [*TRENDS[self.trend], *self.model._terms()]]
        index = pd.MultiIndex.from_product(levels, names=["equation", "term"])
        return pd.Series(table.T.ravel(), index, name=name)

    def _trend(self, first: int, count: int) -> FloatArray:
        """The trend's part of the equations for ``count`` rows of the data from ``first``."""
        shift = _rows_later(self._data, self._source) if self.trend == "ct" else 0
        return np.outer(shift + first + np.arange(1, count + 1), self._slope)

    def _errors(self) -> FloatArray:
        system, p = self._system, self.p
        if self._data is self._source:
            return system.residuals() * system.unit
        x = self._data.values
        lagged = sum(x[p - j : len(x) - j] @ phi.T for j, phi in enumerate(self.model.phi, 1))
        return x[p:] - lagged - self.model.intercept - self._trend(p, self.nobs)

    def _summary(self) -> Summary:
        k, model = len(self._slope), self.model
        estimates, errors = (
            table.to_numpy().reshape(k, -1).T[:_TERMS_SHOWN, :_SERIES_SHOWN]
            for table in (self.coefficients, self.se)
        )
        terms = [*TRENDS[self.trend], *model._terms()]
        rows = [
            (term, *(f"{number(b, 3)} ({number(s, 2)})" for b, s in zip(row, se, strict=True)))
            for term, row, se in zip(terms, estimates, errors, strict=False)
        ]
        rows.append(("noise sd", *map(number, np.sqrt(model.sigma.diagonal()[:_SERIES_SHOWN]))))
        notes = [
            "Each column is an equation, with standard errors in brackets.",
            *["Part is shown; see .coefficients."] * (estimates.size < len(self.coefficients)),
            f"Log-likelihood {self.loglik:.2f}, AIC {self.aic:.2f}, BIC {self.bic:.2f}.",
            model._stability(),
        ]
        how = "fitted" if self._data is self._source else "applied"
        title = f"VAR({self.p}) {how} to {self.nobs} rows of {k} series"
        header = ("", *(f"{name}(t)" for name in model.names[:_SERIES_SHOWN]))
        return Summary(title, rows, header, [*notes, *self.notes])


def _cautions(model: VAR, system: System) -> list[str]:
    notes, largest = [], abs(model.eigenvalues[0])
    # Least squares misses a unit root by a multiple of 1 / n, which grows with what is fitted.
    reach = (10, 18, 26)[system.terms.shape[1]] * len(system.unit) ** 0.5 / system.rows
    if not model.is_stable:
        notes.append("The fit is not stable, so forecasts and responses do not settle.")
    reach = min(reach, 0.25)
    if np.abs(model.eigenvalues - 1).min() < reach or largest > 1 - reach / 8:
        notes.append(
            "There may be a unit root, under which Granger tests and distant responses mislead."
        )
    if system.rows < 3 * system.width:
        notes.append(
            f"Each equation has {system.width} coefficients for {system.rows} rows, so intervals "
            "are too narrow; use fewer lags or series."
        )
    return notes


def _rows_later(new: Frame, old: Frame) -> int:
    """How many steps after the first row of ``old`` is the first row of ``new``."""
    if new is old or new.index is None:
        return 0
    if type(new.times[0]) is type(old.times[0]) and new.times[0] in old.times:
        return int(np.argmax(old.times == new.times[0]))
    if isinstance(new.times, TIMES) != isinstance(old.times, TIMES):
        raise ValueError(
            "The trend cannot be placed, since only one of the two sets of data has dates; label "
            "both in the same way, or pass `frame.to_numpy()` if they start together."
        )
    return int(step_numbers(new.times, 0)[0] - step_numbers(old.times, 0)[0])
