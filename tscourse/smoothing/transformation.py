"""The Box-Cox transformation: choosing it, applying it, and undoing it for values and forecasts."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar
from scipy.special import boxcox, inv_boxcox, ndtr

from tscourse._core.dates import like
from tscourse._core.input import FloatArray, as_array, as_number, as_option, as_vector
from tscourse._core.period import seasonal_period
from tscourse.results.forecast import Forecast

# Moments are sums over these normal scores: the trapezium rule, on the quantile function.
_SCORES = np.linspace(-7, 7, 141)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


def box_cox(x: ArrayLike, lam: float) -> Any:
    r"""Transform a positive series by a power, so as to steady its variance.

    .. math:: y = (x^\lambda - 1) / \lambda, \qquad y = \log x \text{ if } \lambda = 0.

    Parameters
    ----------
    x : array_like
        Positive values, with NaN for any that are missing. Zeros are allowed if ``lam`` > 0.
    lam : float
        The power: 1 only shifts the series, 0.5 is like a square root, and 0 is the logarithm.

    Returns
    -------
    Series or ndarray
        The transformed series, labelled like ``x``.

    See Also
    --------
    box_cox_lambda : Chooses the power.
    inverse_box_cox : Returns values or forecasts to the original scale.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.box_cox([1, 4, 9], 0.5)
    array([0., 2., 4.])
    """
    values, lam = as_array(x, allow_missing=True, allow_constant=True), as_number(lam, "lam")
    _check_positive(values, zeros=lam > 0)
    y = boxcox(values, lam)
    if np.isinf(y).any() or (lam and np.nanmax(values**lam) < 1e-9 and np.nanmax(values) > 0):
        raise ValueError(
            f"x to the power {lam:g} is too large or too small to keep its digits; divide x by a "
            "typical value first."
        )
    return like(x, y)


def box_cox_lambda(
    x: ArrayLike, period: int | None = None, *, bounds: tuple[float, float] = (-1, 2)
) -> float:
    """Choose the Box-Cox power that makes the spread of a series steadiest, by Guerrero's method.

    The series is cut into cycles, counting back from its end. The power minimises the coefficient
    of variation, between cycles, of their standard deviation over their mean to the power 1 - lam.

    Parameters
    ----------
    x : array_like
        At least two cycles of values that are not negative, with NaN for any that are missing.
    period : int, optional
        The number of values in a cycle. By default the dates imply it. A series with no season is
        cut into pairs.
    bounds : (float, float)
        The least and the greatest power to consider. With (0, 1), forecasts always have a mean.

    Returns
    -------
    float
        The power, as from ``BoxCox.lambda`` in R. It is a rough guide, so round it.

    See Also
    --------
    box_cox : Applies it.

    References
    ----------
    Guerrero, V. M. (1993). Time-series analysis supported by power transformations. *Journal of
    Forecasting* 12, 37-48.

    Examples
    --------
    >>> import tscourse as ts
    >>> round(ts.box_cox_lambda(ts.datasets.load("airline")), 2)
    -0.29
    """
    length = max(seasonal_period(x, period), 2)
    values, limits = (
        as_array(x, min_length=2 * length, allow_missing=True),
        as_vector(bounds, "bounds"),
    )
    if len(limits) != 2 or not -5 <= limits[0] < limits[1] <= 5:
        raise ValueError(f"bounds must be two increasing numbers from -5 to 5, not {bounds!r}.")
    _check_positive(values, zeros=True)
    cycles = values[len(values) % length :].reshape(-1, length) / np.nanmax(values)
    cycles = cycles[((~np.isnan(cycles)).sum(axis=1) > 1) & (np.nansum(cycles, axis=1) > 0)]
    means, spreads = np.nanmean(cycles, axis=1), np.nanstd(cycles, axis=1, ddof=1)
    if np.count_nonzero(spreads) < 2 or np.ptp(means) <= 1e-14:
        raise ValueError(
            "x needs two cycles that vary and whose means differ, to show how its spread depends "
            "on its level; pass a longer series, or leave this one untransformed."
        )

    def variation(lam: float) -> float:
        ratios = spreads * means ** (lam - 1)
        return float(ratios.std() / ratios.mean())

    best = minimize_scalar(variation, bounds=tuple(limits), method="bounded").x
    return float(min(best, *limits, key=variation))


def inverse_box_cox(y: ArrayLike | Forecast, lam: float, *, point: str = "median") -> Any:
    """Return transformed values, or any model's forecasts of them, to the original scale.

    Parameters
    ----------
    y : array_like or Forecast
        Values on the scale of ``box_cox(x, lam)``, or their forecasts.
    lam : float
        The power that was used; 0 undoes a logarithm.
    point : {"median", "mean"}
        Which point forecast to put in the result's ``mean``. Medians minimise absolute error.
        Means minimise squared error, and they add up to the forecast of a total. The intervals
        are the same for both.

    Returns
    -------
    Series, ndarray or Forecast
        The same kind of thing as ``y``. A forecast's limits are the transformed limits, and its
        ``se`` is the standard deviation on the original scale.

    See Also
    --------
    box_cox : The transformation.

    Notes
    -----
    The transformation never passes -1 / lam, though a normal forecast may. If lam > 0, anything
    beyond that stands for 0. If lam < 0 it stands for infinity, so a limit can be infinite and
    strictly there is no mean. One is given only if -1 / lam is seven standard errors away.

    The mean is an integral, where R's ``biasadj`` uses two terms of its Taylor series.

    Examples
    --------
    >>> import tscourse as ts
    >>> ts.inverse_box_cox([0, 2, 4], 0.5)
    array([1., 4., 9.])
    >>> logs = ts.Forecast(mean=[0.0], se=[1.0])
    >>> ts.inverse_box_cox(logs, 0).mean, ts.inverse_box_cox(logs, 0, point="mean").mean.round(3)
    (array([1.]), array([1.649]))
    """
    lam, point = as_number(lam, "lam"), as_option(point, "point", ("median", "mean"))
    if isinstance(y, Forecast):
        return _BackTransformed(y, lam, point).forecast()
    if point == "mean":
        raise ValueError('point="mean" needs standard errors; pass a ts.Forecast(mean, se).')
    values = _inverse(as_array(y, "y", allow_missing=True, allow_constant=True), lam)
    if np.isinf(values).any():
        raise _out_of_range(values, lam)
    return like(y, values)


@dataclass(frozen=True, eq=False)
class _BackTransformed:
    """The law of the values whose transforms have the forecasts ``inner``."""

    inner: Forecast
    lam: float
    point: str

    def forecast(self) -> Forecast:
        inner, notes = self.inner, self.inner.notes
        median = self.quantiles(0.5)
        if np.isinf(median).any():
            raise _out_of_range(median, self.lam)
        mean, se = self._moments()
        if not np.isfinite(se).all():
            if self.point == "mean":
                raise ValueError(
                    f"With lam={self.lam:g} these forecasts have no finite mean and variance; use "
                    'point="median", or transform the series with a power from 0 to 1.'
                )
            se = np.where(np.isfinite(se), se, np.asarray(inner.se) * median ** (1 - self.lam))
            notes += (
                "Where the variance is infinite, se is a linear approximation to the spread.",
            )
        has_paths = inner._paths is not None or inner._covariance is not None
        return Forecast(
            mean if self.point == "mean" else median,
            se,
            _quantiles=self.quantiles,
            _paths=self.paths if has_paths else None,
            _update=None if inner._update is None else self.update,
        )._labelled(inner.dates, getattr(inner.mean, "name", None), notes)

    def _moments(self) -> tuple[FloatArray, FloatArray]:
        """The mean and the standard deviation, which are not finite if they do not exist."""
        centre, spread = np.asarray(self.inner.mean), np.asarray(self.inner.se)
        with np.errstate(over="ignore", invalid="ignore"):
            if self.inner._quantiles is not None:
                values = np.array([self.quantiles(p) for p in ndtr(_SCORES)])
            elif self.lam == 0:
                mean = np.exp(centre + spread**2 / 2)
                return mean, mean * np.sqrt(np.expm1(spread**2))
            else:
                values = _inverse(centre + np.outer(_SCORES, spread), self.lam)
            mean = _WEIGHTS @ values
            return mean, np.sqrt(_WEIGHTS @ (values - mean) ** 2)

    def quantiles(self, probability: float) -> FloatArray:
        return _inverse(np.asarray(self.inner._quantile(probability)), self.lam)

    def paths(self, shocks: FloatArray) -> FloatArray:
        if self.inner._paths is not None:
            return _inverse(self.inner._paths(shocks), self.lam)
        errors = shocks @ np.linalg.cholesky(self.inner.covariance).T
        return _inverse(np.asarray(self.inner.mean) + errors, self.lam)

    def update(self, new: FloatArray, steps: int) -> Forecast:
        assert self.inner._update is not None
        _check_positive(new, zeros=self.lam > 0, name="new")
        updated = self.inner._update(boxcox(new, self.lam), steps)
        return _BackTransformed(updated, self.lam, self.point).forecast()


def _inverse(y: FloatArray, lam: float) -> FloatArray:
    return (
        np.where(lam * y <= -1, 0.0 if lam > 0 else np.inf, inv_boxcox(y, lam))
        if lam
        else inv_boxcox(y, 0.0)
    )


def _out_of_range(values: FloatArray, lam: float) -> ValueError:
    return ValueError(
        f"y at position {np.isinf(values).argmax()} is not the transform of any finite value with "
        f"lam={lam:g}; check the power, or if it is negative use one from 0 to 1."
    )


def _check_positive(values: FloatArray, zeros: bool, name: str = "x") -> None:
    if (wrong := values < 0 if zeros else values <= 0).any():
        place = int(wrong.argmax())
        remedy = "use a power above 0" if np.nanmin(values) == 0 else "leave it untransformed"
        raise ValueError(
            f"The Box-Cox transformation needs positive values, but {name} is {values[place]:g} at "
            f"position {place}; {remedy}, or add a constant to the whole series."
        )
