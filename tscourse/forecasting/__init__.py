"""Forecasts from ARMA and ARIMA models, and how to judge them (chapter 7)."""

from tscourse.forecasting.evaluation import ForecastEvaluation, rolling_origin
from tscourse.forecasting.result import Forecast

__all__ = ["Forecast", "ForecastEvaluation", "rolling_origin"]
