"""A file beside the assignment, which its solutions use."""

from math import fsum

HALF = 0.5


def average(values: list[float]) -> float:
    return fsum(values) / len(values)
