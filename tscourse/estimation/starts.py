"""Starting points for the search, built from the best fits of smaller models."""

from collections.abc import Callable

import numpy as np

from tscourse._input import FloatArray
from tscourse.estimation.likelihood import Sample
from tscourse.estimation.parameters import Orders, factors, to_pacf


def smaller(orders: Orders, cuts: dict[int, int]) -> Orders | None:
    """The orders with some of them lowered, or None if one would be negative."""
    less = Orders(*(order - cuts.get(block, 0) for block, order in enumerate(orders)))
    return less if min(less) >= 0 else None


def padded(u: FloatArray, less: Orders, orders: Orders) -> FloatArray:
    """The same model, with zeros for the coefficients that it lacks."""
    zeros = [np.zeros(order - had) for order, had in zip(orders, less, strict=True)]
    return np.concatenate(
        [part for pair in zip(less.split(u), zeros, strict=True) for part in pair]
    )


def inside(u: FloatArray, orders: Orders) -> FloatArray:
    """Step back from an MA root on the unit circle, where the gradient is always zero."""
    blocks = orders.split(u)
    for block in (1, 3):
        blocks[block] = np.arcsin(np.sin(blocks[block]).clip(-0.99, 0.99))
    return np.concatenate(blocks)


def cancelling_starts(
    orders: Orders, best: Callable[[Orders], FloatArray], sample: Sample
) -> list[FloatArray]:
    starts = []
    for ar, ma in ((0, 1), (2, 3)):
        if less := smaller(orders, {ar: 1, ma: 1}):
            for root in (0.9, -0.9):
                factor = np.array([1, -root])
                starts.append(_times(best(less), less, {ar: factor, ma: factor}))
    if less := smaller(orders, {0: 2, 1: 2}):
        for angle in np.pi * (np.arange(6) + 0.5) / 6:
            factor = np.array([1, -1.8 * np.cos(angle), 0.81])
            starts.append(_times(best(less), less, {0: factor, 1: factor}))
    return starts


def _times(u: FloatArray, orders: Orders, extra: dict[int, FloatArray]) -> FloatArray:
    """The coordinates after multiplying some of the four polynomials by further factors."""
    blocks, tables = orders.split(u), factors(inside(u, orders), orders)
    for block, factor in extra.items():
        alpha = to_pacf(np.convolve(tables[block][0], factor))
        blocks[block] = np.arcsin(alpha) if block % 2 else np.arctanh(alpha)
    return np.concatenate(blocks)
