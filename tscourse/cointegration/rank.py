"""Johansen's likelihood-ratio tests of the cointegrating rank."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tscourse._core.frames import Frame, FrameLike
from tscourse._core.input import FloatArray, as_option
from tscourse.cointegration.cautions import assumed_drift, missing_drift, short_record
from tscourse.cointegration.design import Design
from tscourse.cointegration.null_laws import inflation, rank_tail
from tscourse.cointegration.reduced_rank import Partialled
from tscourse.results.display import Result, Summary, number
from tscourse.unit_roots.null_laws import Tail


def johansen(
    frame: FrameLike,
    lags: int,
    trend: str = "c",
    *,
    period: int | None = None,
    small_sample: bool = True,
) -> "JohansenTest":
    r"""Test how many cointegrating relations several series have.

    That is the rank of :math:`\Pi` in

    .. math:: \nabla X_t = \Pi X_{t-1} + C_1 \nabla X_{t-1} + \dots + C_k \nabla X_{t-k}
              + \text{deterministic terms} + Z_t .

    Parameters
    ----------
    frame : DataFrame, dict or array_like
        From 2 to 12 series in levels, with a row for each time and no gaps.
    lags : int
        The number k of lagged differences, at most 48. The VAR in levels has order k + 1.
    trend : {"c", "rc", "rt", "ct", "n"}
        The deterministic terms. "c" is an unrestricted constant, for series that drift. "rc"
        restricts it to the relations, for series that do not. "rt" adds to "c" a trend in the
        relations, "ct" adds an unrestricted trend, and "n" has no constant at all.
    period : int, optional
        The number of seasons, for centred seasonal dummies. By default there are none.
    small_sample : bool
        Whether p-values and critical values allow for the sample size. If not, they are the
        limits that printed tables give. The statistics are the same.

    Returns
    -------
    JohansenTest
        The trace and maximum-eigenvalue tests of each rank, and the vectors.

    See Also
    --------
    fit_vecm : Estimates the model, once the rank is chosen.
    engle_granger : A test based on one regression.

    Notes
    -----
    The null laws come from a simulated table. To allow for N rows, the limiting law is stretched
    by N / (N - q), and by the ratio of the statistic's mean for random walks of N - q steps to its
    mean in the limit. Here q counts the lagged regressors, the relations under the null, and half
    the seasonal dummies. The tests still reject too often in a short record whose differences are
    persistent, and the result then cautions.

    References
    ----------
    Johansen, S. (1991). Estimation and hypothesis testing of cointegration vectors in Gaussian
    vector autoregressive models. *Econometrica* 59, 1551-1580.

    Examples
    --------
    >>> import tscourse as ts
    >>> denmark = ts.datasets.load_table("denmark").drop(columns="prices")
    >>> test = ts.johansen(denmark, lags=1, trend="rc", period=4)
    >>> test.trace.round(3).tolist()
    [49.144, 19.057, 8.695, 2.352]
    >>> test.vectors[1].round(4).tolist()
    [1.0, -1.0329, 5.2069, -4.2159, -6.0599]
    """
    design = Design.checked(lags, trend, period)
    small_sample = as_option(small_sample, "small_sample", (True, False))
    data, fit = design.factor(frame)
    k = len(data.names)
    gains, vectors = Partialled.of(fit, design.short_run(k), k).solve()
    return JohansenTest(
        design.lags, design.trend, fit.rows, small_sample, design, data, gains, vectors
    )


@dataclass(frozen=True, eq=False, repr=False)
class JohansenTest(Result):
    """The tests of each cointegrating rank against higher ones. `johansen` returns one.

    Attributes
    ----------
    lags : int
        The number of lagged differences.
    trend : str
        The deterministic terms.
    nobs : int
        The number of rows in the regressions.
    small_sample : bool
        Whether p-values and critical values allow for the sample size.

    Examples
    --------
    >>> import numpy as np, tscourse as ts
    >>> test = ts.johansen(np.log(ts.datasets.load_table("pepper")), lags=1, trend="rc")
    >>> test.rank, test.pvalues["trace"].round(2).tolist()
    (0, [0.13, 0.48])
    """

    lags: int
    trend: str
    nobs: int
    small_sample: bool
    _design: Design
    _data: Frame
    _gains: FloatArray
    _vectors: FloatArray

    @property
    def eigenvalues(self) -> FloatArray:
        """The squared canonical correlations of the differences with the levels, largest first."""
        return -np.expm1(-self._gains / self.nobs)

    @property
    def trace(self) -> pd.Series:
        """The statistic for each rank 0, 1, ... against full rank."""
        return pd.Series(self._statistics["trace"], self._ranks, name="trace", copy=True)

    @property
    def max_eigenvalue(self) -> pd.Series:
        """The statistic for each rank against the next."""
        return pd.Series(self._gains, self._ranks, name="max_eigenvalue", copy=True)

    @property
    def pvalues(self) -> pd.DataFrame:
        """A row for each rank and a column for each test. The values 0.001 and 0.99 are bounds."""
        columns = {name: [t.pvalue for t in tails] for name, tails in self._tails.items()}
        return pd.DataFrame(columns, self._ranks)

    @property
    def critical_values(self) -> dict[float, pd.DataFrame]:
        """For each of the levels 0.01, 0.05 and 0.1, a table like ``pvalues``."""
        return {
            level: pd.DataFrame(
                {name: [t.critical_values[level] for t in ts] for name, ts in self._tails.items()},
                self._ranks,
            )
            for level in self._tails["trace"][0].critical_values
        }

    @property
    def rank(self) -> int:
        """The first of the ranks 0, 1, ... that the 5% trace test does not reject."""
        return self._chosen("trace")

    @property
    def vectors(self) -> pd.DataFrame:
        """The vectors 1, 2, ... in columns, strongest first, each with 1 for the first series.

        Only the first ``rank`` of them are cointegrating. A restricted term has the last row.
        """
        extra = self._design.restricted
        vectors = np.roll(self._vectors, -len(extra), axis=0)
        columns = pd.RangeIndex(1, len(self._gains) + 1, name="relation")
        first = np.where(vectors[0] == 0, 1.0, vectors[0])
        return pd.DataFrame(vectors / first, [*self._data.columns, *extra], columns)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Reasons for caution, which are displayed with the tests."""
        x, k = self._data.values, len(self._gains)
        notes = missing_drift(x, self._design) + assumed_drift(x, self._design)
        if not self.small_sample:
            limit = self._tails["trace"][0].critical_values[0.05]
            size = rank_tail(limit, "trace", self.trend, k, self._inflation("trace", 0)).pvalue
            if size > 0.06:
                notes.append(
                    f"With so few rows, the large-sample 5% trace test rejects a true rank of 0 "
                    f"about {size:.0%} of the time. small_sample=True allows for that."
                )
                return tuple(notes)
        return (*notes, *short_record(x, self._design))

    @property
    def _ranks(self) -> pd.Index:
        return pd.RangeIndex(len(self._gains), name="rank")

    @property
    def _statistics(self) -> dict[str, FloatArray]:
        return {"trace": np.cumsum(self._gains[::-1])[::-1], "max_eigenvalue": self._gains}

    def _inflation(self, law: str, rank: int) -> float:
        k, dummies = len(self._gains), self._design.period - 1
        # In simulations, a seasonal dummy inflates the statistic half as much as other regressors.
        spent = self._design.spent(k) - dummies / 2 + rank
        return inflation(law, self.trend, k - rank, self.nobs, spent)

    @cached_property
    def _tails(self) -> dict[str, list[Tail]]:
        def tail(law: str, rank: int, value: float) -> Tail:
            scale = self._inflation(law, rank) if self.small_sample else 1.0
            return rank_tail(value, law, self.trend, len(self._gains) - rank, scale)

        return {
            name: [tail(name.split("_")[0], rank, value) for rank, value in enumerate(values)]
            for name, values in self._statistics.items()
        }

    def _chosen(self, name: str) -> int:
        tails = self._tails[name]
        return next((rank for rank, t in enumerate(tails) if t.pvalue >= 0.05), len(tails))

    def _summary(self) -> Summary:
        rows = [[str(rank)] for rank in self._ranks]
        for name, values in self._statistics.items():
            for row, value, t in zip(rows, values, self._tails[name], strict=True):
                p = f"{t.pvalue_bound} {t.pvalue:g}" if t.pvalue_bound else f"{t.pvalue:.3f}"
                row += [number(value), number(t.critical_values[0.05], 3), p]
        verdict = f"At the 5% level, the trace tests choose rank {self.rank}"
        if (other := self._chosen("max_eigenvalue")) != self.rank:
            verdict += f", but the maximum-eigenvalue tests choose {other}"
        elif self.rank == len(rows):
            verdict += ", which says that the series have no unit root"
        title = f"Johansen's tests: {self._design.words}, {self.nobs} rows"
        header = ("rank", "trace", "5% point", "p-value", "max eigenvalue", "5% point", "p-value")
        return Summary(title, rows, header, [f"{verdict}.", *self.notes])
