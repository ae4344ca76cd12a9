"""Series that share stochastic trends: tests, and the error-correction model (chapter 20)."""

from tscourse.cointegration.fit import fit_vecm
from tscourse.cointegration.rank import JohansenTest, johansen
from tscourse.cointegration.residual_test import EngleGrangerTest, engle_granger
from tscourse.cointegration.result import VECMFit

__all__ = ["EngleGrangerTest", "JohansenTest", "VECMFit", "engle_granger", "fit_vecm", "johansen"]
