"""Several series: cross-correlation, cross-spectra and vector autoregression (chapter 19)."""

from tscourse.results.frames import JointForecast

__all__ = ["JointForecast"]
