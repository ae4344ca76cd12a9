"""Choose the orders of an ARMA model by an information criterion."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.input import as_count, as_option
from tscourse._core.regressors import RegressorsLike
from tscourse.arima.fit import Fitter
from tscourse.arima.result import ARIMAFit
from tscourse.arima.specification import MAX_ORDER, specify
from tscourse.results.display import Result, Summary

CRITERIA = {"aic": "AIC", "aicc": "AICc", "bic": "BIC"}
_SHOWN = 6


@dataclass(frozen=True, eq=False, repr=False)
class OrderSelection(Result):
    """The models compared by :func:`select_order`.

    Attributes
    ----------
    best : ARIMAFit
        The fit with the lowest value of the criterion.
    fits : dict
        Every fit, under the key (p, q).
    table : DataFrame
        ``loglik``, ``aic``, ``aicc`` and ``bic``, indexed by p and q, with the best first.
    criterion : str
        The column that decided.

    Examples
    --------
    >>> import tscourse as ts
    >>> choice = ts.select_order(ts.datasets.load("lake-huron"), max_p=2, max_q=1)
    >>> choice.best.order, choice.table.index[1] == (2, 0), choice.fits[2, 0].phi.round(2)
    ((1, 0, 1), True, array([ 1.04, -0.25]))
    """

    best: ARIMAFit
    fits: dict[tuple[int, int], ARIMAFit]
    table: pd.DataFrame
    criterion: str

    def _summary(self) -> Summary:
        shown = [self.fits[key] for key in self.table.index[:_SHOWN]]
        rows = [
            (
                fit._name() + " *" * bool(fit.notes),
                *(f"{getattr(fit, column):.2f}" for column in ("loglik", *CRITERIA)),
            )
            for fit in shown
        ]
        title = f"The best {len(shown)} of {len(self.fits)} models by {CRITERIA[self.criterion]}"
        notes = ["* This fit has a caution: see its notes."] * any(fit.notes for fit in shown)
        notes += [f"{self.best._name()}: {note}" for note in self.best.notes]
        return Summary(title, rows, ("model", "log-likelihood", *CRITERIA.values()), notes)


def select_order(
    x: ArrayLike,
    max_p: int = 3,
    max_q: int = 3,
    *,
    criterion: str = "aicc",
    d: int = 0,
    seasonal: Sequence[int] | None = None,
    drift: bool = False,
    regressors: RegressorsLike | None = None,
    mean: bool = True,
    search: str = "thorough",
) -> OrderSelection:
    """Fit every ARMA(p, q) up to the given orders by maximum likelihood, and rank the fits.

    Parameters
    ----------
    x : array_like
        The series, with NaN for any missing values.
    max_p : int
        The largest AR order, within the limits of :func:`fit_arima`.
    max_q : int
        The largest MA order, within the same limits.
    criterion : {"aicc", "aic", "bic"}
        What to minimise.
    d : int
        The number of differences. It is the same for every candidate, because likelihoods of
        differently differenced series cannot be compared.
    seasonal : (P, D, Q, s), optional
        The seasonal part of every candidate.
    drift : bool
        With exactly one difference, whether every candidate has a drift.
    regressors : DataFrame, Series, dict or array_like, optional
        The regressors of every candidate, as in :func:`fit_arima`.
    mean : bool
        With no difference, whether every candidate has a mean.
    search : {"thorough", "quick"}
        As in :func:`fit_arima`. After a quick search a larger model may fit worse than a smaller.

    Returns
    -------
    OrderSelection
        The best fit, all the others, and a table of their criteria.

    See Also
    --------
    fit_arima : Fits one model.

    Notes
    -----
    The criteria assume a maximum inside the permitted region. One with an MA root on the unit
    circle can win by chance, so read the ``notes`` of the best fit, and prefer a smaller model
    that has none and scores nearly as well.

    Examples
    --------
    >>> import tscourse as ts
    >>> choice = ts.select_order(ts.datasets.load("recruitment"), 4, 0, criterion="bic")
    >>> choice.best.order
    (2, 0, 0)
    """
    criterion = as_option(criterion, "criterion", list(CRITERIA))
    max_p, max_q = as_count(max_p, "max_p", 0, MAX_ORDER), as_count(max_q, "max_q", 0, MAX_ORDER)
    largest = specify((max_p, d, max_q), seasonal, drift, mean, search=search)
    thorough = largest.search == "thorough"
    models = largest.models if thorough else (max_p + 1) * (max_q + 1)
    fitter = Fitter(x, largest, models, regressors=regressors)
    fits = {
        (p, q): fitter.fit(largest.orders._replace(p=p, q=q))
        for p, q in product(range(max_p + 1), range(max_q + 1))
    }
    columns = {name: [getattr(f, name) for f in fits.values()] for name in ("loglik", *CRITERIA)}
    table = pd.DataFrame(columns, index=pd.MultiIndex.from_tuples(list(fits), names=["p", "q"]))
    table = table.sort_values(criterion, kind="stable")
    return OrderSelection(fits[table.index[0]], fits, table, criterion)
