"""Weighted averages of the forecasts of several methods."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tscourse._core.input import FloatArray, as_vector
from tscourse.evaluation.alignment import comparable, span
from tscourse.results.forecast import Forecast


def combine(
    forecasts: Sequence[Forecast] | Mapping[str, Forecast],
    weights: ArrayLike | Mapping[str, float] | None = None,
) -> Forecast:
    """Average several forecasts of the same values, and their quantiles.

    Parameters
    ----------
    forecasts : list or dict of Forecast
        Forecasts of the same times, from any models. Wrap your own in a :class:`Forecast`.
    weights : array_like or dict, optional
        One for each forecast, adding up to 1; equal by default. If the forecasts are a dict, the
        weights in a dict or a Series are matched to them by name.

    Returns
    -------
    Forecast
        The weighted mean, with the notes of all its members.

    See Also
    --------
    conformal_forecast : Intervals from the combination's own past errors.

    Notes
    -----
    The members do not know how their errors are correlated, so ``se`` is the weighted mean of
    their standard errors. That is exact if the correlation is 1, and an upper bound otherwise,
    provided that each member's own is right. Each quantile is likewise the weighted mean of
    theirs, which keeps any skewness, and scores no worse in pinball loss than they do on average.
    A negative weight adds to the width by its absolute value, and voids that last promise.

    References
    ----------
    Bates, J. M. and Granger, C. W. J. (1969). The combination of forecasts. *Operational Research
    Quarterly* 20, 451-468.

    Examples
    --------
    >>> import tscourse as ts
    >>> both = ts.combine([ts.Forecast([10, 12], [1, 2]), ts.Forecast([14, 14], [3, 4])])
    >>> both.mean, both.se
    (array([12., 13.]), array([2., 3.]))
    """
    named = _named(forecasts)
    members, shares = list(named.values()), _as_weights(weights, forecasts, len(named))
    model = next((member for member in members if member.dates is not None), members[0])
    for name, member in named.items():
        _check_same_times(name, member, model)
    notes = tuple(f"{name}: {note}" for name, member in named.items() for note in member.notes)
    return _average(members, shares)._labelled(
        model.dates, getattr(model.mean, "name", None), notes
    )


def _average(members: list[Forecast], weights: FloatArray) -> Forecast:
    can_update = all(member._update is not None for member in members)
    return Forecast(
        weights @ np.array([member.mean for member in members]),
        np.abs(weights) @ np.array([member.se for member in members]),
        _quantiles=partial(_quantiles, members, weights),
        _update=partial(_update, members, weights) if can_update else None,
    )


def _quantiles(members: list[Forecast], weights: FloatArray, probability: float) -> FloatArray:
    # A negative weight turns a member's lower tail into an upper one.
    tails = np.where(weights < 0, 1 - probability, probability)
    return weights @ np.array([m.quantile(p) for m, p in zip(members, tails, strict=True)])


def _update(members: list[Forecast], weights: FloatArray, new: FloatArray, steps: int) -> Forecast:
    return _average([member.update(new) for member in members], weights)


def _named(forecasts: Any) -> dict[str, Forecast]:
    if isinstance(forecasts, Mapping):
        named = {str(name): member for name, member in forecasts.items()}
    else:
        listed = forecasts if np.iterable(forecasts) else ()
        named = {f"Forecast {k}": member for k, member in enumerate(listed, 1)}
    if not named or not all(isinstance(member, Forecast) for member in named.values()):
        raise ValueError(
            "forecasts must be a list or a dict of forecasts, such as fit.forecast(steps) returns; "
            "wrap your own numbers as ts.Forecast(mean, se)."
        )
    return named


def _as_weights(weights: Any, forecasts: Any, count: int) -> FloatArray:
    if weights is None:
        return np.full(count, 1 / count)
    by_name = isinstance(forecasts, Mapping)
    if isinstance(weights, Mapping) or (by_name and isinstance(weights, pd.Series)):
        if not by_name or set(weights.keys()) != set(forecasts):
            raise ValueError(
                "weights must have the same names as a dict of forecasts; or pass a list of "
                "weights, in the order of the forecasts."
            )
        weights = [weights[name] for name in forecasts]
    shares = as_vector(weights, "weights")
    if len(shares) != count:
        raise ValueError(
            f"There are {len(shares)} weight(s) for {count} forecast(s); give one each."
        )
    if abs(shares.sum() - 1) > 1e-6:
        raise ValueError(f"weights add up to {shares.sum():.7g}, not 1; divide them by their sum.")
    return shares / shares.sum()


def _check_same_times(name: str, member: Forecast, model: Forecast) -> None:
    if len(member.mean) != len(model.mean):
        raise ValueError(
            f"{name} has {len(member.mean)} step(s) and another has {len(model.mean)}; forecast "
            "the same number of steps with each method."
        )
    if member.dates is None or model.dates is None or member.dates.equals(model.dates):
        return
    own, common = comparable(member.dates, model.dates)
    if list(own) != list(common):
        raise ValueError(
            f"{name} is for {span(member.dates)} and another is for {span(model.dates)}; fit each "
            "method to data that end at the same time."
        )
