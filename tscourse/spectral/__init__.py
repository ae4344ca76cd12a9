"""The frequency domain: the spectrum of a process (chapter 8) and its estimation (chapter 9)."""

from tscourse.spectral.aliasing import aliased_frequency, folded_density
from tscourse.spectral.autoregressive import ar_spectrum
from tscourse.spectral.averaging import daniell, multitaper, welch
from tscourse.spectral.direct import periodogram
from tscourse.spectral.estimate import SpectralEstimate
from tscourse.spectral.fisher import FisherTest, fisher_test
from tscourse.spectral.fourier_pair import acvf_to_density, density_to_acvf
from tscourse.spectral.levels import decibels, dynamic_range
from tscourse.spectral.spectrum import Spectrum
from tscourse.spectral.tapers import cosine_taper, hann_taper, slepian_taper
from tscourse.spectral.windows import expected_periodogram, fejer_kernel, spectral_window

__all__ = [
    "FisherTest",
    "SpectralEstimate",
    "Spectrum",
    "acvf_to_density",
    "aliased_frequency",
    "ar_spectrum",
    "cosine_taper",
    "daniell",
    "decibels",
    "density_to_acvf",
    "dynamic_range",
    "expected_periodogram",
    "fejer_kernel",
    "fisher_test",
    "folded_density",
    "hann_taper",
    "multitaper",
    "periodogram",
    "slepian_taper",
    "spectral_window",
    "welch",
]
