"""Time-series analysis, written to be read: ``import tscourse as ts``."""

from contextlib import suppress
from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_TOPICS = (
    "model", "processes", "filters", "autocorrelation", "prediction", "estimation", "forecasting",
    "spectral", "trend", "unit_roots", "volatility", "reading", "_results",
)  # fmt: skip


def __getattr__(name: str) -> Any:
    if name in ("plots", "datasets", "grading"):
        return import_module(f"tscourse.{name}")
    if not name.startswith("_") and name not in _TOPICS:
        for topic in _TOPICS:
            with suppress(ImportError):
                module = import_module(f"tscourse.{topic}")
                if name in getattr(module, "__all__", ()):
                    return getattr(module, name)
    raise AttributeError(f"module 'tscourse' has no attribute {name!r}")
