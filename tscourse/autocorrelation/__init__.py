"""Estimating the mean and the correlations of a process from one path (chapters 3 and 5)."""

from tscourse.autocorrelation.bands import bartlett_band, ljung_box, null_band
from tscourse.autocorrelation.mean import MeanEstimate, estimate_mean, long_run_variance
from tscourse.autocorrelation.partial import pacf
from tscourse.autocorrelation.sample import acf, acvf

__all__ = [
    "MeanEstimate",
    "acf",
    "acvf",
    "bartlett_band",
    "estimate_mean",
    "ljung_box",
    "long_run_variance",
    "null_band",
    "pacf",
]
