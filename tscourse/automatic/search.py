"""Which models to try: a walk downhill, or all the small ones. Neither knows how they score."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from tscourse.arima.transforms import Orders

MOST_IN_ALL = 5
# Changes to a pair of AR and MA orders, in the order in which they are tried.
_MOVES = ((-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1))


class Candidate(NamedTuple):
    """A model for the differenced series."""

    orders: Orders
    drift: bool


Score = Callable[[Candidate], float]


def stepwise_search(score: Score, most: Orders, drift: bool) -> Candidate:
    """Start from the best of a few models, and move to a better neighbour while there is one."""
    starts = [(2, 2, 1, 1), (0, 0, 0, 0), (1, 0, 1, 0), (0, 1, 0, 1)]
    first = [Candidate(Orders(*map(min, orders, most)), drift) for orders in starts]
    best = min([*first, Candidate(Orders(0, 0, 0, 0), False)], key=score)
    while True:
        better = (c for c in neighbours(best, most, drift) if score(c) < score(best))
        if (found := next(better, None)) is None:
            return best
        best = found


def neighbours(model: Candidate, most: Orders, drift: bool) -> Iterator[Candidate]:
    """The seasonal orders changed by one, then the ordinary orders, then the drift."""
    for move in [(0, 0, *pair) for pair in _MOVES] + [(*pair, 0, 0) for pair in _MOVES]:
        orders = Orders(*(order + step for order, step in zip(model.orders, move, strict=True)))
        if all(0 <= order <= limit for order, limit in zip(orders, most, strict=True)):
            yield model._replace(orders=orders)
    if drift:
        yield model._replace(drift=not model.drift)


def full_search(score: Score, most: Orders, drift: bool) -> Candidate:
    """The best of all models whose four orders add up to at most five."""
    grid = [Orders(*orders) for orders in product(*(range(limit + 1) for limit in most))]
    drifts = [False, True] if drift else [False]
    return min((Candidate(o, d) for o in grid if sum(o) <= MOST_IN_ALL for d in drifts), key=score)
