"""Time-series analysis, written to be read: ``import tscourse as ts``."""

from importlib import import_module
from typing import TYPE_CHECKING

from tscourse import datasets
from tscourse._core.dates import evenly_spaced
from tscourse.arima import ARIMAFit, OrderSelection, fit_arima, select_order
from tscourse.arma.model import ARMA
from tscourse.autocorrelation import (
    MeanEstimate,
    acf,
    acvf,
    bartlett_band,
    estimate_mean,
    ljung_box,
    long_run_variance,
    null_band,
    pacf,
)
from tscourse.automatic import auto_arima
from tscourse.autoregression import ARFit, fit_ar
from tscourse.evaluation import (
    Accuracy,
    ForecastEvaluation,
    accuracy,
    bootstrap_forecast,
    combine,
    conformal_forecast,
    diebold_mariano,
    rolling_origin,
)
from tscourse.filters import LinearFilter
from tscourse.multivariate import JointForecast
from tscourse.prediction import (
    DurbinLevinson,
    Innovations,
    LinearPredictor,
    best_linear_predictor,
    durbin_levinson,
    innovations,
)
from tscourse.processes import (
    ar1_from_start,
    dependent_noise,
    harmonic,
    iid_noise,
    is_nonnegative_definite,
    random_walk,
)
from tscourse.reading import read_series
from tscourse.regression import (
    BreakTest,
    RegressionFit,
    break_test,
    calendar_terms,
    fit_regression,
    fourier_terms,
    lagged_terms,
    pulse_term,
    step_term,
)
from tscourse.results import Fit, Forecast, HypothesisTest
from tscourse.smoothing import (
    ETSFit,
    ThetaFit,
    box_cox,
    box_cox_lambda,
    fit_ets,
    fit_theta,
    inverse_box_cox,
)
from tscourse.spectral import (
    FisherTest,
    SpectralEstimate,
    Spectrum,
    acvf_to_density,
    aliased_frequency,
    ar_spectrum,
    cosine_taper,
    daniell,
    decibels,
    density_to_acvf,
    dynamic_range,
    expected_periodogram,
    fejer_kernel,
    fisher_test,
    folded_density,
    hann_taper,
    multitaper,
    periodogram,
    slepian_taper,
    spectral_window,
    welch,
)
from tscourse.trend import (
    Decomposition,
    TrendFit,
    decompose,
    detrend,
    difference,
    loess,
    stl,
    undifference,
)
from tscourse.unit_roots import UnitRootTest, adf, dickey_fuller_joint, kpss, phillips_perron
from tscourse.volatility import (
    GARCH,
    SV,
    Backtest,
    GARCHFit,
    GridEstimates,
    StateEstimates,
    SVFit,
    VolatilityForecast,
    arch_lm,
    backtest_value_at_risk,
    fit_garch,
    fit_sv,
    grid_filter,
    kalman_filter,
    robust_acf_band,
)

__version__ = "0.1.0"

__all__ = [
    "ARMA",
    "GARCH",
    "SV",
    "ARFit",
    "ARIMAFit",
    "Accuracy",
    "Backtest",
    "BreakTest",
    "Decomposition",
    "DurbinLevinson",
    "ETSFit",
    "FisherTest",
    "Fit",
    "Forecast",
    "ForecastEvaluation",
    "GARCHFit",
    "GridEstimates",
    "HypothesisTest",
    "Innovations",
    "JointForecast",
    "LinearFilter",
    "LinearPredictor",
    "MeanEstimate",
    "OrderSelection",
    "RegressionFit",
    "SVFit",
    "SpectralEstimate",
    "Spectrum",
    "StateEstimates",
    "ThetaFit",
    "TrendFit",
    "UnitRootTest",
    "VolatilityForecast",
    "accuracy",
    "acf",
    "acvf",
    "acvf_to_density",
    "adf",
    "aliased_frequency",
    "ar1_from_start",
    "ar_spectrum",
    "arch_lm",
    "auto_arima",
    "backtest_value_at_risk",
    "bartlett_band",
    "best_linear_predictor",
    "bootstrap_forecast",
    "box_cox",
    "box_cox_lambda",
    "break_test",
    "calendar_terms",
    "combine",
    "conformal_forecast",
    "cosine_taper",
    "daniell",
    "datasets",
    "decibels",
    "decompose",
    "density_to_acvf",
    "dependent_noise",
    "detrend",
    "dickey_fuller_joint",
    "diebold_mariano",
    "difference",
    "durbin_levinson",
    "dynamic_range",
    "estimate_mean",
    "evenly_spaced",
    "expected_periodogram",
    "fejer_kernel",
    "fisher_test",
    "fit_ar",
    "fit_arima",
    "fit_ets",
    "fit_garch",
    "fit_regression",
    "fit_sv",
    "fit_theta",
    "folded_density",
    "fourier_terms",
    "grid_filter",
    "hann_taper",
    "harmonic",
    "iid_noise",
    "innovations",
    "inverse_box_cox",
    "is_nonnegative_definite",
    "kalman_filter",
    "kpss",
    "lagged_terms",
    "ljung_box",
    "loess",
    "long_run_variance",
    "multitaper",
    "null_band",
    "pacf",
    "periodogram",
    "phillips_perron",
    "plots",
    "pulse_term",
    "random_walk",
    "read_series",
    "robust_acf_band",
    "rolling_origin",
    "select_order",
    "slepian_taper",
    "spectral_window",
    "step_term",
    "stl",
    "undifference",
    "welch",
]

if TYPE_CHECKING:
    from tscourse import plots
else:

    def __getattr__(name):
        # Matplotlib is slow to import, so ``ts.plots`` is loaded when first used.
        if name == "plots":
            return import_module("tscourse.plots")
        raise AttributeError(f"module 'tscourse' has no attribute {name!r}")
