"""Removing trend and seasonality, by fitting them or by differencing (chapter 10)."""

from tscourse.trend.decomposition import Decomposition, decompose
from tscourse.trend.differences import difference, undifference
from tscourse.trend.least_squares import TrendFit, detrend

__all__ = ["Decomposition", "TrendFit", "decompose", "detrend", "difference", "undifference"]
