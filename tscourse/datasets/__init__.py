"""The real series used in the book, with their sources and terms."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from tscourse._core.input import FloatArray, as_option
from tscourse.results.display import Result, Summary

__all__ = ["CompetitionSeries", "Description", "describe", "load", "load_m3", "load_table", "names"]

_DATA = Path(__file__).parent / "data"
_FREQ = {"yearly": "YS", "quarterly": "QS", "monthly": "MS", "daily": "D", "hourly": "h"}
# The period and the horizon of each kind of series in the M3 competition.
_M3 = {"yearly": (1, 6), "quarterly": (4, 8), "monthly": (12, 18), "other": (1, 8)}


@dataclass(frozen=True, eq=False, repr=False)
class Description(Result):
    """What a data set holds and where it came from, as :func:`describe` returns it.

    Attributes
    ----------
    name : str
        Its name for :func:`load`.
    title : str
        What was measured.
    units : str
        In what units.
    spacing : str
        How often.
    source : str
        Who made it.
    package : str
        The package that our copy comes from.
    terms : str
        The terms that the package states.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.datasets.describe("nile").terms
    'Public domain, as the package states'
    """

    name: str
    title: str
    units: str
    spacing: str
    source: str
    package: str
    terms: str

    def _summary(self) -> Summary:
        return Summary(self.title, [row for row in vars(self).items() if row[0] != "title"])


@dataclass(frozen=True, eq=False, repr=False)
class CompetitionSeries(Result):
    """One series of a forecasting competition, as :func:`load_m3` returns it.

    Attributes
    ----------
    name : str
        Its name in the competition.
    kind : str
        "yearly", "quarterly", "monthly" or "other".
    period : int
        The number of values in a seasonal cycle, or 1 if there is none.
    past : ndarray
        What the entrants were given.
    future : ndarray
        What they had to forecast.

    Examples
    --------
    >>> import tscourse as ts
    >>> entry = ts.datasets.load_m3()[0]
    >>> entry.name, entry.kind, len(entry.past), len(entry.future)
    ('N0020', 'yearly', 14, 6)
    """

    name: str
    kind: str
    period: int
    past: FloatArray
    future: FloatArray

    def _summary(self) -> Summary:
        rows = [("given", str(len(self.past))), ("withheld", str(len(self.future)))]
        return Summary(f"{self.name} ({self.kind})", rows)


@cache
def _catalogue() -> dict[str, dict[str, Any]]:
    return tomllib.loads((_DATA / "catalogue.toml").read_text(encoding="utf-8"))


def names() -> list[str]:
    """The names of the data sets.

    Returns
    -------
    list of str
        What :func:`load` accepts.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.datasets.names()[:3]
    ['airline', 'co2', 'dem-gbp']
    """
    return sorted(_catalogue())


def describe(name: str) -> Description:
    """The units, source and terms of a data set.

    Parameters
    ----------
    name : str
        One of :func:`names`.

    Returns
    -------
    Description
        What the catalogue says about it.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.datasets.describe("co2").units
    'parts per million'
    """
    entry = dict(_catalogue()[as_option(name, "name", names())])
    if isinstance(entry["units"], dict):
        entry["units"] = "; ".join(f"{key}: {unit}" for key, unit in entry["units"].items())
    return Description(name=name, **entry)


def load_table(name: str) -> pd.DataFrame:
    """All the series of a data set, one to a column.

    Parameters
    ----------
    name : str
        One of :func:`names`.

    Returns
    -------
    DataFrame
        A copy of the data.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.datasets.load_table("nelson-plosser").shape
    (111, 14)
    """
    freq = _FREQ.get(describe(name).spacing)
    table = pd.read_csv(_DATA / f"{name}.csv", index_col=0)
    if table.index.name == "date":
        table.index = pd.DatetimeIndex(table.index, freq=freq).as_unit("us")  # type: ignore[arg-type]
    return table.astype(float).rename(columns={"value": name})


def load(name: str, column: str | None = None) -> pd.Series:
    """One series, indexed by the first day of each period, or by a count if it has no dates.

    Parameters
    ----------
    name : str
        One of :func:`names`.
    column : str, optional
        Which series, if the data set has several. It then starts at its first value.

    Returns
    -------
    Series
        A copy of the data.

    See Also
    --------
    load_table : All the columns at once.

    Examples
    --------
    >>> import tscourse as ts
    >>> recruitment = ts.datasets.load("recruitment")
    >>> len(recruitment), recruitment.index.freqstr
    (453, 'MS')
    >>> ts.datasets.load("nelson-plosser", "real_gnp").index[0].year
    1909
    """
    table = load_table(name)
    if column is None and table.shape[1] == 1:
        return table[name]
    series = table[as_option(column, f"For {name!r}, column", list(table.columns))]
    return series.loc[series.first_valid_index() :]


def load_m3() -> list[CompetitionSeries]:
    """Every twentieth series of the M3 competition, each split where the competition split it.

    Returns
    -------
    list of CompetitionSeries
        150 series, in the competition's order. They have no dates.

    Examples
    --------
    >>> import tscourse as ts
    >>> sum(entry.kind == "monthly" for entry in ts.datasets.load_m3())
    71
    """
    entries = []
    for label, column in load_table("m3").items():
        kind, name = str(label).split("_")
        (period, horizon), x = _M3[kind], column.dropna().to_numpy(copy=True)
        entries.append(CompetitionSeries(name, kind, period, x[:-horizon], x[-horizon:]))
    return entries
