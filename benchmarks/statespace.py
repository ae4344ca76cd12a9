"""Structural fits beside statsmodels', and how their cost grows with the data."""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from statsmodels.tsa.statespace.structural import UnobservedComponents

from benchmarks.harness import Row, compare, measure, scaling
from tscourse._core.input import FloatArray
from tscourse.datasets import load
from tscourse.statespace import fit_structural


def _ours(x: FloatArray, period: int, smooth: bool = False) -> object:
    fit = fit_structural(x, period > 1, period)
    return fit.loglik, fit.se, fit.components if smooth else None


def _peer(x: FloatArray, period: int) -> Any:
    trend, season = ("lltrend", period) if period > 1 else ("llevel", None)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return UnobservedComponents(x, trend, seasonal=season, use_exact_diffuse=True).fit(disp=0)


def _simulated(n: int, period: int) -> FloatArray:
    z = np.random.default_rng(n).standard_normal((4, n))
    x = z[0] + 0.3 * z[1].cumsum()
    if period > 1:
        season = z[3].reshape(-1, period).cumsum(axis=0).ravel()
        x += 0.01 * z[2].cumsum().cumsum() + 0.1 * np.diff(season, prepend=0)
    return x


def run() -> Iterator[Row]:
    """Our fit includes its likelihood and standard errors. statsmodels' always smooths too."""
    cases = [
        ("Local level, Nile, n = 100", load("nile").to_numpy(), 1, 2),
        ("Local level, n = 10,000", _simulated(10_000, 1), 1, 2),
        ("Monthly, log drivers, n = 192", np.log(load("seatbelts", "drivers").to_numpy()), 12, 1),
        ("Monthly, n = 1,200", _simulated(1200, 12), 12, 1),
    ]
    for name, x, period, target in cases:
        ours = fit_structural(x, period > 1, period).model.filter(x).diffuse_loglik
        assert ours > _peer(x, period).llf - 1e-4
        peer = measure(partial(_peer, x, period))
        yield compare(name, measure(partial(_ours, x, period)), "statsmodels", peer, target)
        smoothed = measure(partial(_ours, x, period, True))
        yield compare(f"{name}, with components", smoothed, "statsmodels", peer)
    for name, n, period in [("Local level", 10_000, 1), ("Monthly", 1200, 12)]:
        small, large = (
            measure(partial(_ours, _simulated(size, period), period, True)) for size in (n, 10 * n)
        )
        yield scaling(f"{name} with components, n = {n:,} to {10 * n:,}", small, large, 12)
