"""Choosing an ARIMA model by rule (chapter 17)."""

from tscourse.automatic.arima import auto_arima

__all__ = ["auto_arima"]
