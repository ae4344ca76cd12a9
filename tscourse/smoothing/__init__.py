"""Exponential smoothing, the Theta method and the Box-Cox transformation (chapter 16)."""

from tscourse.smoothing.fit import fit_ets
from tscourse.smoothing.result import ETSFit
from tscourse.smoothing.theta import fit_theta
from tscourse.smoothing.theta_result import ThetaFit
from tscourse.smoothing.transformation import box_cox, box_cox_lambda, inverse_box_cox

__all__ = [
    "ETSFit",
    "ThetaFit",
    "box_cox",
    "box_cox_lambda",
    "fit_ets",
    "fit_theta",
    "inverse_box_cox",
]
