"""Best linear prediction from known autocovariances (chapter 4)."""

from tscourse.prediction.innovations_algorithm import Innovations, innovations
from tscourse.prediction.levinson import DurbinLevinson, durbin_levinson
from tscourse.prediction.normal_equations import LinearPredictor, best_linear_predictor

__all__ = [
    "DurbinLevinson",
    "Innovations",
    "LinearPredictor",
    "best_linear_predictor",
    "durbin_levinson",
    "innovations",
]
