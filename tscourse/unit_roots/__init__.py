"""Tests for a unit root, and for stationarity against one (chapter 11)."""

from tscourse.unit_roots.dickey_fuller import adf, dickey_fuller_joint
from tscourse.unit_roots.long_run import kpss, phillips_perron
from tscourse.unit_roots.result import UnitRootTest

__all__ = ["UnitRootTest", "adf", "dickey_fuller_joint", "kpss", "phillips_perron"]
