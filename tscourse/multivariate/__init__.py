"""Several series: cross-correlation, cross-spectra and vector autoregression (chapter 19)."""

from tscourse.multivariate.correlation import ccf, ccf_band
from tscourse.multivariate.fit import fit_var
from tscourse.multivariate.model import VAR
from tscourse.multivariate.responses import ImpulseResponse
from tscourse.multivariate.result import VARFit
from tscourse.multivariate.spectrum import CrossSpectrum, cross_spectrum
from tscourse.results.frames import JointForecast

__all__ = [
    "VAR",
    "CrossSpectrum",
    "ImpulseResponse",
    "JointForecast",
    "VARFit",
    "ccf",
    "ccf_band",
    "cross_spectrum",
    "fit_var",
]
