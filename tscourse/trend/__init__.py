"""Removing trend and seasonality: by fitting, smoothing or differencing (chapters 10 and 16)."""

from tscourse.trend.decomposition import Decomposition, decompose
from tscourse.trend.differences import difference, undifference
from tscourse.trend.least_squares import TrendFit, detrend
from tscourse.trend.loess import loess
from tscourse.trend.stl import stl

__all__ = [
    "Decomposition",
    "TrendFit",
    "decompose",
    "detrend",
    "difference",
    "loess",
    "stl",
    "undifference",
]
