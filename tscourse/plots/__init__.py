"""The book's figures. A function draws on ``ax``, or on a new figure, and returns the axes."""

from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any


def __getattr__(name: str) -> Any:
    if not name.startswith("_"):
        for path in sorted(Path(__file__).parent.glob("[a-z]*.py")):
            with suppress(ImportError):
                module = import_module(f"tscourse.plots.{path.stem}")
                if name in getattr(module, "__all__", ()):
                    return getattr(module, name)
    raise AttributeError(f"module 'tscourse.plots' has no attribute {name!r}")
