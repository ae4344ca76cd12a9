"""What fitted GARCH and stochastic-volatility models have in common."""

from typing import TYPE_CHECKING, Any

import numpy as np

from tscourse._core.dates import like
from tscourse.results.fit import LikelihoodFit


class VolatilityFit(LikelihoodFit):
    """A model of returns with a constant mean. A subclass gives that, ``volatility`` and ``_x``."""

    _x: Any

    if TYPE_CHECKING:

        @property
        def mean(self) -> float: ...
        @property
        def volatility(self) -> Any: ...

    @property
    def nobs(self) -> int:
        """The number of returns."""
        return len(self._x)

    @property
    def fitted(self) -> Any:
        """The forecast of each return from those before it, which is always ``mean``."""
        return like(self._x, np.full(self.nobs, self.mean))

    @property
    def residuals(self) -> Any:
        """The shocks, which are the returns less their mean, in the units of the data."""
        return self._x - self.mean

    @property
    def standardised_residuals(self) -> Any:
        """Each shock over its ``volatility``. Under GARCH these estimate the iid errors."""
        return self.residuals / self.volatility

    @property
    def _shocks(self) -> Any:
        return self.standardised_residuals
