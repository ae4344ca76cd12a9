"""Several series observed at the same times: check them once, and keep their names and dates."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.collinearity import rounding_error
from tscourse._core.dates import check_regular, date_text, first_mismatch, future_index, times_of
from tscourse._core.input import FloatArray, as_floats, read_only
from tscourse._core.labels import TIMES
from tscourse._core.least_squares import LeastSquares
from tscourse._core.regressors import listed

FrameLike: TypeAlias = pd.DataFrame | Mapping[Any, ArrayLike] | ArrayLike

MAX_SERIES = 50


@dataclass(frozen=True)
class Frame:
    """A row of ``values`` for each time. Columns that came without names are x1, x2, ...."""

    values: FloatArray
    columns: pd.Index
    index: pd.Index | None
    named: bool

    @property
    def names(self) -> tuple[str, ...]:
        """The labels of the columns, as text."""
        return tuple(map(str, self.columns))

    @property
    def times(self) -> pd.Index:
        """The index, or else the positions 0, 1, ...."""
        return pd.RangeIndex(len(self.values)) if self.index is None else self.index

    def like(self, values: FloatArray, start: int = 0) -> pd.DataFrame:
        """``values`` under these names, on these times from position ``start``."""
        times = self.times[start : start + len(values)]
        return pd.DataFrame(values, times, self.columns, copy=True)

    def future(self, steps: int) -> pd.Index:
        """Labels for the next ``steps`` times."""
        return future_index(self.times, steps)

    def matching(self, given: FrameLike, name: str = "frame", **options: Any) -> "Frame":
        """Other data on these series: by name if both have names, or else in order."""
        labels, columns, index, named = _split(given, name)
        if named and (self.named or set(self.columns) <= set(labels)):
            if absent := [str(label) for label in self.columns if label not in labels]:
                raise ValueError(f"{name} lacks {listed(absent)}; give every series of the model.")
            _check_names([label for label in labels if label in self.columns], name)
            columns = [columns[labels.index(label)] for label in self.columns]
        elif len(labels) != len(self.columns):
            raise ValueError(
                f"{name} has {len(labels)} column(s); give a row for each time, with a column for "
                f"each of {listed(self.names)}."
            )
        lenient: dict[str, Any] = {"allow_constant": True, "allow_collinear": True}
        lenient |= {"min_columns": 1, "max_columns": len(columns)}
        return _checked(list(self.columns), columns, index, self.named, name, **lenient | options)


def as_frame(
    given: FrameLike,
    name: str = "frame",
    *,
    min_rows: int = 2,
    min_columns: int = 2,
    max_columns: int = MAX_SERIES,
    allow_missing: bool = False,
    allow_constant: bool = False,
    allow_collinear: bool = False,
) -> Frame:
    """From a DataFrame, a dict of series, or an array with a row for each time.

    ``min_rows`` counts the values of each column that are not missing. A column is collinear if
    a constant and the others explain it exactly, on the rows that have no gap.
    """
    return _checked(
        *_split(given, name, max_columns),
        name,
        min_rows=min_rows,
        min_columns=min_columns,
        max_columns=max_columns,
        allow_missing=allow_missing,
        allow_constant=allow_constant,
        allow_collinear=allow_collinear,
    )


def position(columns: pd.Index, label: object, name: str = "The series") -> int:
    """Which column has this label, given as it is or as text."""
    spellings: list[list[object]] = [list(columns), list(map(str, columns))]
    for found in spellings:
        if isinstance(label, Hashable) and label in found:
            return found.index(label)
    raise ValueError(f"{name} must be one of {listed(list(map(str, columns)))}, not {label!r}.")


def _split(
    given: FrameLike, name: str, most: int = 10_000
) -> tuple[list[Hashable], list[Any], pd.Index | None, bool]:
    """The labels, the columns as they came, their index, and whether the caller named them."""
    if isinstance(given, pd.Series):
        given = given.to_frame("x1" if given.name is None else given.name)
    if isinstance(given, pd.DataFrame):
        _check_width(given.shape, name, most)
        named = not isinstance(given.columns, pd.RangeIndex)
        return list(given.columns), [column for _, column in given.items()], given.index, named
    if isinstance(given, Mapping):
        labels, columns = list(given), list(given.values())
        return labels, columns, _common_index(labels, columns), True
    if isinstance(given, list | tuple) and any(isinstance(item, pd.Series) for item in given):
        raise ValueError(f"{name} is a list of Series; name them in a dict, as {{'a': a, 'b': b}}.")
    values = as_floats(given, name)
    if values.ndim not in (1, 2):
        raise ValueError(
            f"{name} has shape {values.shape}; pass a row for each time and a column for each "
            "series."
        )
    values = values[:, None] if values.ndim == 1 else values
    _check_width(values.shape, name, most)
    return [f"x{j + 1}" for j in range(values.shape[1])], list(values.T), None, False


def _check_width(shape: tuple[int, ...], name: str, most: int) -> None:
    if shape[1] > most:
        turn = f" If each row is a series, pass `np.transpose({name})`." * (shape[0] <= most)
        raise ValueError(
            f"{name} has {shape[1]:,} series (columns), and the limit here is {most}; choose "
            f"fewer.{turn}"
        )


def _common_index(labels: list[Hashable], columns: list[Any]) -> pd.Index | None:
    """The one index of those columns that have any. Nothing is aligned in silence."""
    indexed = [(str(a), b) for a, b in zip(labels, columns, strict=True) if hasattr(b, "iloc")]
    for label, column in indexed[1:]:
        first, ours, theirs = indexed[0][0], times_of(indexed[0][1]), times_of(column)
        assert ours is not None and theirs is not None
        if ours.equals(theirs):
            continue
        dated = isinstance(ours, TIMES) and isinstance(theirs, TIMES)
        pairs = enumerate(zip(ours, theirs, strict=False))
        k = (
            first_mismatch(theirs, ours)
            if dated
            else next((i for i, (a, b) in pairs if a != b), None)
        )
        if k is None or k >= min(len(ours), len(theirs)):
            if len(ours) == len(theirs):
                continue
            fault = f"{first!r} has {len(ours)} values and {label!r} has {len(theirs)}"
        else:
            fault = f"{first!r} has {date_text(ours[k])} where {label!r} has {date_text(theirs[k])}"
        raise ValueError(
            f"The dates of the series do not line up: {fault}. Label them in the same way and keep "
            "the times that they share, with `a, b = a.align(b, join='inner')`, or pass each "
            "`.to_numpy()` to pair the values in order."
        )
    return indexed[0][1].index if indexed else None


def _check_names(labels: Sequence[Hashable], name: str) -> None:
    names = list(map(str, labels))
    for j, text in enumerate(names):
        if text in names[:j]:
            raise ValueError(f"Two columns of {name} are called {text!r}; rename or drop one.")


def _checked(
    labels: list[Hashable],
    columns: list[Any],
    index: pd.Index | None,
    named: bool,
    name: str,
    *,
    min_rows: int = 1,
    min_columns: int,
    max_columns: int,
    allow_missing: bool = False,
    allow_constant: bool,
    allow_collinear: bool,
) -> Frame:
    names = list(map(str, labels))
    _check_width((max_columns + 1, len(names)), name, max_columns)
    if len(names) < min_columns:
        raise ValueError(
            f"{name} has {len(names)} series, and this needs at least {min_columns}; pass a "
            "DataFrame with a column for each."
        )
    _check_names(labels, name)
    vectors = [_vector(column, text, name) for text, column in zip(names, columns, strict=True)]
    for text, vector in zip(names, vectors, strict=True):
        if len(vector) != len(vectors[0]):
            raise ValueError(
                f"{names[0]!r} has {len(vectors[0])} values and {text!r} has {len(vector)}; give "
                "each series a value for each time."
            )
    if index is not None:
        check_regular(index, name, allow_missing)
    values = read_only(np.column_stack(vectors))
    frame = Frame(values, pd.Index(labels, tupleize_cols=False), index, named)
    for text, vector in zip(names, vectors, strict=True):
        observed = _observed(frame, vector, text, name, allow_missing)
        if len(observed) < min_rows:
            raise ValueError(
                f"{name} is too short: {text!r} has {len(observed)} observed value(s), and this "
                f"needs at least {min_rows} rows."
            )
        if not allow_constant and len(observed) and observed.min() == observed.max():
            raise ValueError(
                f"The series {text!r} is constant (every value is {observed[0]:g}), so it has no "
                "variation to analyse; leave it out."
            )
    if not allow_collinear:
        _refuse_collinear(frame)
    return frame


def _vector(column: Any, text: str, name: str) -> FloatArray:
    try:
        vector = as_floats(column, f"The column {text!r}")
    except ValueError as fault:
        raise ValueError(
            f"{fault} Leave it out, or if it holds the dates, use `{name}.set_index({text!r})`."
        ) from None
    vector = vector[:, 0] if vector.ndim == 2 and vector.shape[1] == 1 else vector
    if vector.ndim != 1:
        raise ValueError(f"{text!r} must be one series, but it has shape {vector.shape}.")
    return vector


def _observed(frame: Frame, vector: FloatArray, text: str, name: str, gaps: bool) -> FloatArray:
    """The values of a column that are not missing."""
    if np.isfinite(vector).all():
        return vector

    def where(mask: Any) -> str:
        k = int(mask.argmax())
        return f"position {k}" if frame.index is None else date_text(frame.index[k])

    if np.isinf(vector).any():
        raise ValueError(
            f"The series {text!r} is infinite at {where(np.isinf(vector))}; correct that value "
            "(the log of zero is a common cause)."
        )
    missing = np.isnan(vector)
    if gaps:
        return vector[~missing]
    complete = np.flatnonzero(~np.isnan(frame.values).any(axis=1))
    table = name if frame.index is not None and name.isidentifier() else f"pd.DataFrame({name})"
    if missing.all():
        remedy = "Leave that series out."
    elif not len(complete):
        remedy = "No row is complete: the series may have been joined on dates that differ."
    elif complete[-1] - complete[0] < len(complete):
        remedy = f"Keep the times that every series covers: `{table}.dropna()`."
    else:
        remedy = (
            "Check that the series were joined on the same dates. Short gaps can be joined up, "
            f"which smooths a series a little: `{table}.interpolate(limit_area='inside').dropna()`."
        )
    raise ValueError(
        f"The series {text!r} has {missing.sum()} missing value(s) (NaN), the first at "
        f"{where(missing)}; this method needs rows without gaps. {remedy}"
    )


def first_collinear(fit: LeastSquares, errors: FloatArray) -> tuple[int, list[int]] | None:
    """The first column that those before it explain to within ``errors``, and which ones do."""
    # In units of its own error, a column that matters is far longer than the square root of n.
    r, noise = fit.r / errors, np.sqrt(fit.rows)
    for j in range(len(r)):
        weights = np.abs(np.linalg.solve(r[:j, :j], r[:j, j]))
        if r[j, j] <= noise * (1 + weights.sum()):
            parts = weights * np.linalg.norm(r[:, :j], axis=0)
            return j, np.flatnonzero(parts > 10 * noise).tolist()
    return None


def _refuse_collinear(frame: Frame) -> None:
    rows = frame.values[~np.isnan(frame.values).any(axis=1)]
    if len(rows) <= rows.shape[1] + 1:  # so few rows are always collinear
        return
    varying = np.flatnonzero(np.ptp(rows, axis=0) > 0)
    rows, names = rows[:, varying], [frame.names[j] for j in varying]
    scaled = (rows - rows.mean(axis=0)) / rounding_error(rows)
    if not names or not (found := first_collinear(LeastSquares.fit(scaled.T), np.ones(len(names)))):
        return
    j, others = found
    fault = "is constant but for rounding error"
    if len(others) == 1 and np.array_equal(rows[:, j], rows[:, others[0]]):
        fault = f"repeats {names[others[0]]!r}"
    elif others:
        fault = f"is an exact linear function of {listed([names[i] for i in others])} (collinear)"
    raise ValueError(f"The series {names[j]!r} {fault}, so it adds nothing; leave it out.")
