"""Several series: cross-correlation, cross-spectra and vector autoregression (chapter 19)."""

from tscourse.multivariate.model import VAR
from tscourse.multivariate.responses import ImpulseResponse
from tscourse.results.frames import JointForecast

__all__ = ["VAR", "ImpulseResponse", "JointForecast"]
