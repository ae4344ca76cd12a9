"""Judging forecasts, combining them and giving them intervals, whatever model made them."""

from tscourse.evaluation.bootstrap import bootstrap_forecast
from tscourse.evaluation.combination import combine
from tscourse.evaluation.comparison import diebold_mariano
from tscourse.evaluation.conformal import conformal_forecast
from tscourse.evaluation.measures import Accuracy, accuracy
from tscourse.evaluation.rolling import ForecastEvaluation, rolling_origin

__all__ = [
    "Accuracy",
    "ForecastEvaluation",
    "accuracy",
    "bootstrap_forecast",
    "combine",
    "conformal_forecast",
    "diebold_mariano",
    "rolling_origin",
]
