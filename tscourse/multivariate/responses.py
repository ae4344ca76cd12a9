"""Impulse responses and variance decompositions: what one shock does, and how much it matters."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from tscourse._core.frames import position
from tscourse._core.input import FloatArray, as_option
from tscourse._core.regressors import listed
from tscourse.multivariate.recursion import weights
from tscourse.results.display import Result, Summary, number

_PAIRS_SHOWN = 36


def positions(names: pd.Index, labels: object, name: str) -> list[int]:
    """The columns of one label, or of a list of them."""
    several = isinstance(labels, Iterable) and not isinstance(labels, str)
    if isinstance(labels, tuple) and labels in list(names):
        several = False
    given = list(labels) if several else [labels]  # type: ignore[call-overload]
    found = [position(names, label, name) for label in given]
    if not found or len(set(found)) < len(found):
        raise ValueError(f"{name} must name one or more series, each of them once.")
    return found


@dataclass(frozen=True)
class Shocks:
    """Which responses are wanted. ``order`` is None for unit changes in the noise itself."""

    order: tuple[int, ...] | None
    cumulative: bool = False

    @classmethod
    def of(cls, names: pd.Index, orthogonal: bool, order: object, cumulative: bool) -> Self:
        cumulative = as_option(cumulative, "cumulative", (False, True))
        if not as_option(orthogonal, "orthogonal", (False, True)):
            if order is not None:
                raise ValueError("Plain responses have no ordering; leave out order or orthogonal.")
            return cls(None, cumulative)
        if isinstance(order, set | frozenset):
            raise ValueError("order is a set, which has no order; pass a list of names.")
        found = range(len(names)) if order is None else positions(names, order, "order")
        if absent := [str(name) for j, name in enumerate(names) if j not in found]:
            raise ValueError(f"order lacks {listed(absent)}; list every series, first to last.")
        return cls(tuple(found), cumulative)

    def responses(self, phi: FloatArray, sigma: FloatArray, steps: int) -> FloatArray:
        """Psi_h L for h = 0..steps, where L L' = Sigma. Any leading axes count models."""
        values = weights(phi, steps)
        if self.order is not None:
            order, back = list(self.order), np.argsort(self.order)
            # Shuffle the series into the order given, factor, and shuffle them back.
            factor = np.linalg.cholesky(sigma[..., order, :][..., :, order])
            values = values @ factor[..., None, back, :][..., back]
        return values.cumsum(axis=-3) if self.cumulative else values


@dataclass(frozen=True, eq=False, repr=False)
class ImpulseResponse(Result):
    """How each series responds to each shock, 0, 1, 2, ... steps later.

    Attributes
    ----------
    values : ndarray
        ``values[h, a, b]`` is the response of series a, in its own units, h steps after shock b.
        Both a and b follow ``names``, whatever the ordering.
    names : Index
        The series. Each shock is named after one.
    order : tuple or None
        For orthogonal shocks of one standard deviation, the names from first to last: a series
        does not respond at once to the shocks after its own. None for plain responses, which are
        to a change of one unit in one series' noise.
    cumulative : bool
        Whether the responses are summed up to each horizon.
    lower, upper : ndarray or None
        The ends of the bootstrap bands, shaped like ``values``, if they were asked for.
    level : float or None
        The confidence level of a band, for one response at one horizon.
    notes : tuple of str
        Reasons for caution.

    Examples
    --------
    >>> import tscourse as ts
    >>> model = ts.VAR([[0.5, 0], [1, 0.2]], names=["rain", "river"])
    >>> model.impulse_response(3).of("river", to="rain")["response"].round(2).tolist()
    [0.0, 1.0, 0.7, 0.39]
    """

    values: FloatArray
    names: pd.Index
    order: tuple[Hashable, ...] | None
    cumulative: bool
    lower: FloatArray | None = None
    upper: FloatArray | None = None
    level: float | None = None
    notes: tuple[str, ...] = ()

    def of(self, series: Hashable, *, to: Hashable) -> pd.DataFrame:
        """The response of one series to one shock.

        Parameters
        ----------
        series : str
            The series that responds.
        to : str
            The series whose shock it responds to.

        Returns
        -------
        DataFrame
            A row for each horizon from 0, with the column ``response``, and ``lower`` and
            ``upper`` if there are bands.
        """
        a, b = position(self.names, series, "series"), position(self.names, to, "to")
        parts = {"response": self.values, "lower": self.lower, "upper": self.upper}
        columns = {key: part[:, a, b] for key, part in parts.items() if part is not None}
        return pd.DataFrame(columns, pd.RangeIndex(len(self.values), name="step"))

    def _summary(self) -> Summary:
        last, k = len(self.values) - 1, len(self.names)
        steps = sorted({min(h, last) for h in (0, 1, 2, last // 2, last)})
        rows = [
            (
                f"{self.names[a]} to {self.names[b]}",
                *(number(v, 3) for v in self.values[steps, a, b]),
            )
            for b, a in list(np.ndindex(k, k))[:_PAIRS_SHOWN]
        ]
        notes = [f"The first {_PAIRS_SHOWN} pairs are shown."] * (k * k > _PAIRS_SHOWN)
        if self.order is None:
            notes.append("A shock is one unit of one series' noise, with the others held at 0.")
        else:
            notes += [
                f"Orthogonal shocks of one sd, ordered {', '.join(map(str, self.order))}.",
                "It is assumed that no series responds at once to a later one's shock.",
            ]
        if self.level is not None:
            notes.append(f"For the {100 * self.level:g}% bands, use .of(series, to=shock).")
        title = "Cumulative impulse responses" if self.cumulative else "Impulse responses"
        header = ("response of", *(f"step {h}" for h in steps))
        return Summary(title, rows, header, [*notes, *self.notes])


def variance_shares(responses: FloatArray, names: pd.Index) -> pd.DataFrame:
    """Each orthogonal shock's share of each series' forecast error variance, 1, 2, ... ahead."""
    squares = np.cumsum(responses**2, axis=0)
    shares = (squares / squares.sum(axis=2, keepdims=True)).swapaxes(0, 1)
    steps = range(1, len(responses) + 1)
    rows = pd.MultiIndex.from_product([list(names), steps], names=["series", "step"])
    return pd.DataFrame(shares.reshape(-1, len(names)), rows, names.rename("shock"))
