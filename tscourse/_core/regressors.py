"""Regressors: name their columns, and find the row that belongs to each time of a series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from tscourse._core.dates import date_text, dates_after, index_of, times_of
from tscourse._core.input import FloatArray, as_count, as_floats
from tscourse._core.labels import readings

RegressorsLike: TypeAlias = pd.DataFrame | Mapping[str, ArrayLike] | ArrayLike

MAX_REGRESSORS = 300


@dataclass(frozen=True)
class Regressors:
    """A column of numbers for each name. Columns that came without names are x1, x2, ...."""

    names: tuple[str, ...]
    values: FloatArray
    index: pd.Index | None
    named: bool

    @classmethod
    def of(cls, given: RegressorsLike) -> Self:
        """From a DataFrame, a Series, a dict of columns, or an array with a row for each time."""
        if isinstance(given, Mapping):
            try:
                given = pd.DataFrame(dict(given))
            except ValueError:
                raise ValueError(
                    "A dict of regressors needs a list of values under each name, all as long."
                ) from None
        if isinstance(given, pd.Series) and given.name is not None:
            given = given.to_frame()
        if isinstance(given, pd.DataFrame):
            names = tuple(str(name) for name in given.columns)
            values = np.empty(given.shape)
            for j, (name, column) in enumerate(given.items()):
                values[:, j] = as_floats(column, f"The regressor {name!r}")
            return cls(names, values, given.index, not isinstance(given.columns, pd.RangeIndex))
        values = as_floats(given, "regressors")
        if values.ndim not in (1, 2):
            raise ValueError(
                f"regressors has shape {values.shape}; pass a row for each time and a column for "
                "each regressor."
            )
        values = values[:, None] if values.ndim == 1 else values
        names = tuple(f"x{j + 1}" for j in range(values.shape[1]))
        return cls(names, values, index_of(given), False)

    def check_names(self, taken: Sequence[str] = ()) -> None:
        """Refuse a name that comes twice, or that the model has another use for."""
        as_count(len(self.names), "The number of regressors", maximum=MAX_REGRESSORS)
        for j, name in enumerate(self.names):
            if name in taken:
                raise ValueError(
                    f"The regressor {name!r} has the name of a parameter of the model; rename it."
                )
            if name in self.names[:j]:
                raise ValueError(f"Two regressors are called {name!r}; rename or drop one.")

    def beside(self, x: object, values: FloatArray) -> FloatArray:
        """A row for each of the checked values of ``x``. Only its gaps may lack regressors."""
        rows, times = self.rows(x, len(values)), times_of(x)
        for name, column in zip(self.names, rows.T, strict=True):
            if (unusable := np.isinf(column) | (np.isnan(column) & ~np.isnan(values))).any():
                k = int(unusable.argmax())
                remedy = "fill it in, or mark x as missing there too"
                if np.isinf(column[k]):
                    remedy = "correct that value (the log of zero is a common cause)"
                elif k == 0 and (start := int(np.isfinite(rows).all(axis=1).argmax())):
                    remedy = f"leave out the first {start} row(s) of x and of the regressors"
                raise ValueError(f"{_unusable(name, column, k, times)}; {remedy}.")
        return rows

    def rows(self, x: object, n: int) -> FloatArray:
        """The rows for the n times of ``x``, whatever they hold."""
        if (found := self._find(times_of(x), future=False)) is not None:
            return self.values[found]
        if len(self.values) != n:
            raise ValueError(
                f"The regressors ({listed(self.names)}) have {len(self.values)} row(s), but x has "
                f"{n} values; give a row for each value, or label both by date."
            )
        return self.values.copy()

    def after(self, x: Any, steps: int) -> FloatArray:
        """A row for each of the ``steps`` times that follow ``x``."""
        times = dates_after(x, steps)
        found = self._find(times, future=True)
        rows = self.values if found is None else self.values[found]
        if found is None and len(rows) == np.size(x) + steps:  # the past, and then the future
            rows = rows[-steps:]
        if len(rows) != steps:
            raise ValueError(
                f"The regressors ({listed(self.names)}) have {len(rows)} row(s) for {steps} "
                "forecast(s); give just the future rows, or label x and the regressors by date."
            )
        for name, column in zip(self.names, rows.T, strict=True):
            if not np.isfinite(column).all():
                raise ValueError(
                    f"{_unusable(name, column, int(np.isfinite(column).argmin()), times)}, which "
                    "is to be forecast; fill in a forecast of it, or forecast fewer steps."
                )
        return rows

    def _find(self, times: pd.Index | None, future: bool) -> NDArray[np.intp] | None:
        """The row with each of these labels; None if the rows can only be taken in order."""
        if times is None or self.index is None or times.equals(self.index):
            return None
        ways, dated = readings(self.index), bool(readings(times))
        whole = [pd.api.types.is_integer_dtype(labels) for labels in (times, self.index)]
        if bool(ways) != dated and not all(whole):
            return None
        found = max(
            (_positions(labels, times) for labels in ways or [self.index]),
            key=lambda rows: (rows >= 0).sum(),
        )
        if (found >= 0).all():
            return found
        numbered = self.index.equals(pd.RangeIndex(len(self.index)))
        if numbered and (dated or future) and (found < 0).all() and len(self.index) == len(times):
            return None
        remedy = (
            "which is to be forecast; add rows for the future, or forecast fewer steps"
            if future
            else "a time of x; label both in the same way, and keep the part of x that they cover"
        )
        raise ValueError(
            f"The regressors ({listed(self.names)}) have no row for "
            f"{date_text(times[int(found.argmin())])}, {remedy}. To take their rows in order "
            "whatever the labels, pass `regressors.to_numpy()`."
        )


def as_regressors(given: RegressorsLike | None) -> Regressors | None:
    """The caller's regressors, or None if there are none."""
    regressors = None if given is None else Regressors.of(given)
    return regressors if regressors is not None and regressors.names else None


def same_columns(given: RegressorsLike | None, fitted: Regressors | None) -> Regressors | None:
    """New values of the regressors of a fit: by name if they have names, or else in order."""
    new = as_regressors(given)
    if fitted is None:
        if new is not None:
            raise ValueError("This model was fitted without regressors; leave them out, or refit.")
        return None
    if new is None:
        raise ValueError(
            f"This model needs the values of {listed(fitted.names)} at the new times; pass them "
            "as regressors=."
        )
    absent = [name for name in fitted.names if name not in new.names]
    if new.named and not absent:
        replace(new, names=tuple(n for n in new.names if n in fitted.names)).check_names()
        columns = [new.names.index(name) for name in fitted.names]
        return replace(fitted, values=new.values[:, columns], index=new.index)
    if new.named and fitted.named:
        raise ValueError(f"The regressors lack {listed(absent)}; give every column of the fit.")
    if len(new.names) != len(fitted.names):
        raise ValueError(
            f"The regressors have {len(new.names)} column(s); give a row for each time, with a "
            f"column for each of {listed(fitted.names)}."
        )
    return replace(fitted, values=new.values, index=new.index)


def listed(names: Sequence[str]) -> str:
    """Some names for a message."""
    more = f" and {len(names) - 6} more" if len(names) > 6 else ""
    return ", ".join(map(repr, names[:6])) + more


def _unusable(name: str, column: FloatArray, k: int, times: pd.Index | None) -> str:
    where = f"position {k}" if times is None else date_text(times[k])
    return (
        f"The regressor {name!r} is {'missing' if np.isnan(column[k]) else 'infinite'} at {where}"
    )


def _positions(labels: Any, wanted: Any) -> NDArray[np.intp]:
    """Where each wanted time is among the labels, or -1."""
    labels, wanted = _comparable(labels, wanted), _comparable(wanted, labels)
    relevant = np.flatnonzero(labels.isin(wanted))
    labels = labels[relevant]
    if not labels.is_unique:
        raise ValueError(
            f"The regressors have more than one row for {date_text(labels[labels.duplicated()][0])}"
            "; keep one row for each time of x, such as their mean."
        )
    return np.append(relevant, -1)[labels.get_indexer(wanted)]


def _comparable(a: Any, b: Any) -> Any:
    """A date agrees with the period or the year that holds it, and with its clock time."""
    if isinstance(a, pd.DatetimeIndex | pd.PeriodIndex) and pd.api.types.is_integer_dtype(b):
        return a.year
    if not isinstance(a, pd.DatetimeIndex):
        return a
    if getattr(b, "tz", None) is None:
        a = a.tz_localize(None)
    elif a.tz is not None:
        a = a.tz_convert("UTC")
    return pd.PeriodIndex(a, dtype=b.dtype) if isinstance(b, pd.PeriodIndex) else a
