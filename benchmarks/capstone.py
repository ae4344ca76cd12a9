"""Is the capstone fair? Mark sound analyses by many routes, and poor ones, for many students."""

import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

import tscourse as ts
from benchmarks.harness import Row
from tscourse.grading.assignment import load_assignment
from tscourse.grading.scoring import mark
from tscourse.grading.variant import Variant

SLUG = "your-own-series"
STUDENTS = 300
Route = Callable[[Any], Any]


def limits(forecast: Any, start: float | None = None) -> dict[str, Any]:
    """95% limits from a forecast; with ``start``, from a forecast of the differences."""
    if start is None:
        return dict(zip(("lower", "upper"), forecast.interval(0.95), strict=True))
    centre = start + np.cumsum(forecast.mean)
    se = np.sqrt(np.diag(forecast.covariance.cumsum(0).cumsum(1)))
    return {"lower": centre - 2 * se, "upper": centre + 2 * se}


def arima(y: Any, order: tuple[int, int, int], seasonal: Any, drift: bool = False) -> Any:
    return ts.fit_arima(y, order, seasonal, drift).forecast(12)


def filled(sales: Any) -> Any:
    return pd.Series(sales).interpolate().to_numpy()


def regression(sales: Any, p: int, degree: int = 1) -> Any:
    fit = ts.detrend(np.log(sales), degree, period=12)
    rest = ts.fit_arima(fit.residuals, (p, 0, 0)).forecast(12).mean
    return np.exp(fit.extrapolate(12) + rest)


def decomposition(sales: Any) -> Any:
    parts = ts.decompose(np.log(filled(sales)), 12)
    level = ts.fit_arima(parts.adjusted, (0, 1, 1), drift=True).forecast(12).mean
    return np.exp(level + parts.seasonal[-12:])


def log_normal_mean(sales: Any) -> Any:
    forecast = arima(np.log(sales), (0, 1, 1), (0, 1, 1, 12))
    return np.exp(forecast.mean + forecast.se**2 / 2)


def holt_winters(sales: Any) -> Any:
    from statsmodels.tsa.holtwinters import ExponentialSmoothing

    with warnings.catch_warnings(action="ignore"):
        y = np.log(filled(sales))
        model = ExponentialSmoothing(y, trend="add", seasonal="add", seasonal_periods=12)
        return np.exp(model.fit(use_brute=False).forecast(12))


# A route sees only what the student sees: the series, and not the model or the continuation.
SOUND: dict[str, dict[str, Route]] = {
    "cycle_forecast": {
        "AR(2), Yule-Walker": lambda x: ts.fit_ar(x, 2).forecast(8).mean,
        "AR(3), Burg": lambda x: ts.fit_ar(x, 3, "burg").forecast(8).mean,
        "AR(10), Yule-Walker": lambda x: ts.fit_ar(x, 10).forecast(8).mean,
        "AR(2) of the logs": lambda x: np.exp(ts.fit_ar(np.log(x), 2, "burg").forecast(8).mean),
        "ARMA(2,1)": lambda x: ts.fit_arima(x, (2, 0, 1)).forecast(8).mean,
        "order by AICc": lambda x: ts.select_order(x, 3, 2).best.forecast(8).mean,
    },
    "price_limits": {
        "AR(1) of the differences": lambda x: limits(ts.fit_ar(np.diff(x), 1).forecast(8), x[-1]),
        "AR(5) of the differences": lambda x: limits(ts.fit_ar(np.diff(x), 5).forecast(8), x[-1]),
        "AR(2) of the levels": lambda x: limits(ts.fit_ar(x, 2, "burg").forecast(8)),
        "ARIMA(1,1,1), drift": lambda x: limits(ts.fit_arima(x, (1, 1, 1), drift=True).forecast(8)),
        "ARIMA(1,1,0) of the logs": lambda x: {
            end: np.exp(limit)
            for end, limit in limits(ts.fit_arima(np.log(x), (1, 1, 0)).forecast(8)).items()
        },
        "order by AICc": lambda x: limits(ts.select_order(x, 2, 2, d=1).best.forecast(8)),
    },
    "sales_forecast": {
        "line and months in logs": lambda x: np.exp(
            ts.detrend(np.log(x), period=12).extrapolate(12)
        ),
        "last year, grown": lambda x: x[-12:] * np.exp(np.nanmean(np.log(x[12:] / x[:-12]))),
        "parabola, months, AR(1)": lambda x: regression(x, 1, degree=2),
        "decomposition, smoothing": decomposition,
        "airline, log-normal mean": log_normal_mean,
        "airline, gaps filled": lambda x: np.exp(
            arima(np.log(filled(x)), (0, 1, 1), (0, 1, 1, 12)).mean
        ),
        "airline, no logs": lambda x: arima(x, (0, 1, 1), (0, 1, 1, 12)).mean,
        "seasonal difference, drift": lambda x: np.exp(
            arima(np.log(x), (1, 0, 0), (0, 1, 1, 12), drift=True).mean
        ),
        "Holt-Winters": holt_winters,
    },
}


def variants(name: str, students: int) -> list[Variant]:
    question = next(q for q in load_assignment(SLUG).questions if q.name == name)
    return [Variant(SLUG, question, f"student-{k:03}") for k in range(1, students + 1)]


def series_of(variant: Variant) -> Any:
    return variant.drawn.get("x", variant.drawn.get("_sales")).copy()  # type: ignore[union-attr]


def fraction(variant: Variant, answer: Any) -> float:
    """The share of the marks that the grader gives an answer."""
    if isinstance(answer, dict):
        value: Any = {key: np.asarray(part).tolist() for key, part in answer.items()}
    else:
        value = np.asarray(answer).tolist()
    result = mark(variant, {"value": value}, None)
    return result.marks / result.max_marks


def run() -> Iterator[Row]:
    for name, routes in SOUND.items():
        drawn = variants(name, STUDENTS)
        for route, analyse in routes.items():
            shares = [fraction(variant, analyse(series_of(variant))) for variant in drawn]
            full = shares.count(1)
            result = f"full marks for {full} of {STUDENTS}"
            yield Row(name, route, "", result, "all", full == STUDENTS)
