"""The book's figures. A function draws on ``ax``, or on a new figure, and returns the axes."""

from tscourse.plots.arma_sliders import ar2_slider, arma11_slider
from tscourse.plots.basic import ensemble, lag_plot, roots, series, stems
from tscourse.plots.cointegration import error_correction_slider
from tscourse.plots.competition import combination_slider
from tscourse.plots.correlation import acf, acf_pacf, pacf
from tscourse.plots.correlation_sliders import gap_slider, pacf_slider, sample_acf_slider
from tscourse.plots.estimation_sliders import likelihood_slider
from tscourse.plots.forecasts import forecast, forecast_slider
from tscourse.plots.multivariate import ccf, cross_spectrum, impulse_response, var_slider
from tscourse.plots.regression import regression_slider
from tscourse.plots.residuals import diagnostics
from tscourse.plots.smoothing import smoothing_slider
from tscourse.plots.spectra import integrated_spectrum, spectrum
from tscourse.plots.spectral_sliders import aliasing_slider, leakage_slider, poles_slider
from tscourse.plots.statespace import local_level_slider, state
from tscourse.plots.style import use_style
from tscourse.plots.trends import decomposition, trend_forecast_slider, unit_root_slider
from tscourse.plots.volatility import (
    exceedances,
    garch_slider,
    kalman_slider,
    sv_slider,
    volatility_band,
)

__all__ = [
    "acf",
    "acf_pacf",
    "aliasing_slider",
    "ar2_slider",
    "arma11_slider",
    "ccf",
    "combination_slider",
    "cross_spectrum",
    "decomposition",
    "diagnostics",
    "ensemble",
    "error_correction_slider",
    "exceedances",
    "forecast",
    "forecast_slider",
    "gap_slider",
    "garch_slider",
    "impulse_response",
    "integrated_spectrum",
    "kalman_slider",
    "lag_plot",
    "leakage_slider",
    "likelihood_slider",
    "local_level_slider",
    "pacf",
    "pacf_slider",
    "poles_slider",
    "regression_slider",
    "roots",
    "sample_acf_slider",
    "series",
    "smoothing_slider",
    "spectrum",
    "state",
    "stems",
    "sv_slider",
    "trend_forecast_slider",
    "unit_root_slider",
    "use_style",
    "var_slider",
    "volatility_band",
]
