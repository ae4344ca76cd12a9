"""Fit an ARMA, ARIMA or seasonal ARIMA model by exact Gaussian maximum likelihood."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from tscourse._core.input import FloatArray, as_array
from tscourse._core.optimise import Minimum
from tscourse._core.regressors import RegressorsLike, as_regressors
from tscourse.arima import cautions
from tscourse.arima.covariance import estimate_covariance
from tscourse.arima.differenced_model import DifferencedARMA
from tscourse.arima.fixed import fixed_search
from tscourse.arima.likelihood import Profile, profile_likelihood
from tscourse.arima.objective import Objective
from tscourse.arima.regression import Regression, regression_sample
from tscourse.arima.result import ARIMAFit, label_residuals
from tscourse.arima.sample import Sample, difference
from tscourse.arima.search import ThoroughSearch, quick_search
from tscourse.arima.specification import PARAMETERS, Specification, specify
from tscourse.arima.starts import inside
from tscourse.arima.transforms import Orders, transform_for
from tscourse.arma.forecast import Observed
from tscourse.arma.model import ARMA
from tscourse.arma.polynomials import EPS
from tscourse.autocorrelation._sums import in_squared_units
from tscourse.autoregression.estimators import perfect_fit

# A fit that leaves less of the variance than this, and would go on to leave less, is perfect.
LEAST_NOISE = 1e-9
# Rounding may stop a search early. It has converged if no more deviance than this seems left.
SETTLED = 1e-3


def fit_arima(
    x: ArrayLike,
    order: Sequence[int],
    seasonal: Sequence[int] | None = None,
    drift: bool = False,
    *,
    regressors: RegressorsLike | None = None,
    mean: bool = True,
    fixed: Mapping[str, float] | None = None,
    search: str = "thorough",
) -> ARIMAFit:
    r"""Fit an ARMA, ARIMA or seasonal ARIMA model by exact Gaussian maximum likelihood.

    .. math:: \phi(B) \Phi(B^s) (\nabla^d \nabla_s^D X_t - \mu) = \theta(B) \Theta(B^s) Z_t

    With regressors :math:`u_t`, it is :math:`X_t - \beta' u_t` that follows this model: a
    regression with ARIMA errors.

    Parameters
    ----------
    x : array_like
        The series, with NaN for any missing values.
    order : (p, d, q)
        The AR order, the number of differences, and the MA order.
    seasonal : (P, D, Q, s), optional
        The same three at multiples of the period s.
    drift : bool
        With exactly one difference, ordinary or seasonal, whether to fit a steady rise or fall.
    regressors : DataFrame, Series, dict or array_like, optional
        A column for each regressor, not yet differenced. Rows are matched to ``x`` by date if both
        have dates, and then there may be more rows than are needed; otherwise they are taken in
        order. A value may be missing only where ``x`` is. Each coefficient is under its column's
        name, or x1, x2, ... for an array, and ``mean`` is then the intercept.
    mean : bool
        With no difference, whether to fit a mean or to take it as zero. Differencing removes the
        mean, and then this has no effect.
    fixed : dict, optional
        Coefficients to hold at given values, by their names in ``coefficients``, as in
        ``{"phi2": 0, "mean": 10}``. They have standard error 0, and AIC does not count them.
    search : {"thorough", "quick"}
        Whether to look for the highest of the likelihood's maxima, or to take the one that is
        reached from a single start, as R does.

    Returns
    -------
    ARIMAFit
        The estimates, with their residuals, forecasts and any cautions.

    See Also
    --------
    select_order : Compares the fits of many orders.
    fit_ar : Fits an autoregression without a search.
    fit_regression : Least squares, with no model for the errors.

    Notes
    -----
    The likelihood is that of the differenced series, as in R, so it can be compared only between
    models with the same differencing. A gap costs one term, however many differences it touches.

    The thorough search fits every nested model on the way, from several starting points, so more
    AR or MA terms, or a drift, never give a worse fit. No search is sure of the global maximum,
    but this one often finds a higher maximum than a single start does. In a model that is too
    large, that maximum often has an MA root on the unit circle and forecast intervals that are too
    narrow, and the fit's ``notes`` then say so.

    The fit is causal, and no MA root is inside the unit circle unless an MA coefficient is fixed.

    Limits: p and q up to 40, P and Q up to 4, d up to 3, D up to 2, lags up to 400, 300 regressors,
    and 200 nested models, of which a quick search has only one. n times the number of nested models
    is at most 2e7, and that times (longest lag + 1)² at most 1e10. Noise below about 3e-7 of the
    series' size counts as a perfect fit.

    Examples
    --------
    >>> import numpy as np
    >>> import tscourse as ts
    >>> ts.fit_arima(ts.datasets.load("lake-huron"), order=(1, 0, 1))
    ARMA(1,1) fitted to 98 values by maximum likelihood
              estimate  se
      phi1    0.7449    0.0777
      theta1  0.3206    0.114
      mean    579.055   0.35
      sigma2  0.4749
    Log-likelihood -103.25, AIC 214.49, AICc 214.92, BIC 224.83.
    >>> airline = np.log(ts.datasets.load("airline"))
    >>> fit = ts.fit_arima(airline, order=(0, 1, 1), seasonal=(0, 1, 1, 12))
    >>> fit.theta.round(4), fit.seasonal_theta.round(4), round(fit.loglik, 2)
    (array([-0.4018]), array([-0.5569]), 244.7)
    >>> np.exp(fit.forecast(2).mean).round().tolist()
    [450.0, 426.0]
    >>> lynx = np.log10(ts.datasets.load("lynx"))
    >>> ts.fit_arima(lynx, (4, 0, 0), fixed={"phi3": 0}).phi.round(2)
    array([ 1.23, -0.58,  0.  , -0.13])
    >>> lake = ts.datasets.load("lake-huron")
    >>> fit = ts.fit_arima(lake, (2, 0, 0), regressors={"year": np.arange(1875, 1973)})
    >>> fit.coefficients.round(4)["year"].item(), fit.se.round(4)["year"].item()
    (-0.0216, 0.0081)
    >>> fit.forecast(2, regressors={"year": [1973, 1974]}).mean.round(2).tolist()
    [579.4, 578.81]
    """
    given = as_regressors(regressors)
    wanted = specify(order, seasonal, drift, mean, fixed, search, given.names if given else ())
    models = wanted.models if wanted.search == "thorough" else 1
    return Fitter(x, wanted, models, regressors=regressors).fit(wanted.orders)


class Fitter:
    """One series, checked and differenced once, and the fits to it of any orders up to the largest.

    ``models`` is how many models will be searched, for the limit on work.
    """

    def __init__(
        self,
        x: ArrayLike,
        largest: Specification,
        models: int,
        *,
        regressors: RegressorsLike | None = None,
    ) -> None:
        self.regressors = as_regressors(regressors)
        if self.regressors:
            self.regressors.check_names(PARAMETERS)
            largest = replace(largest, columns=self.regressors.names)
        values = as_array(x, min_length=largest.min_length, allow_missing=True)
        largest.check_work(len(values), models)
        self.largest, self.series = largest, Observed.of(x, values, largest.delta)
        filled = self.series.filled
        size = float(np.abs(filled.values).max())
        in_squared_units(np.ones(1), size)

        self.known = np.array([largest.fixed.get(name, np.nan) for name in largest.regressors])
        self.sample = sample = self._sample(self.known)
        self.variance = float(sample.w @ sample.w) / sample.n
        if sample.gaps.rows.size:  # leave out what the filling put in
            with np.errstate(divide="ignore", invalid="ignore"):
                self.variance = profile_likelihood(sample, np.zeros(0), np.zeros(0)).sigma2
        if len(largest.delta) > 1 and math.sqrt(self.variance) * sample.unit <= 2 * EPS * size:
            raise ValueError(
                "x is constant after differencing (it is an exact trend or seasonal pattern), so "
                "the fit is perfect and leaves no noise to model; check that this is the right "
                "column."
            )
        driftless = None
        if largest.drift and "drift" not in largest.fixed:
            driftless = self._sample(np.append(0.0, self.known[1:]))
        self.thorough = ThoroughSearch(sample, largest.period, driftless)

    def fit(self, orders: Orders) -> ARIMAFit:
        """Fit the model of these orders, and report it in the data's units."""
        wanted, sample, unit = replace(self.largest, orders=orders), self.sample, self.sample.unit
        objective, found = self._search(orders)
        at_limit = objective.is_at_limit(found)
        if at_limit and self._is_exact(orders._replace(q=0, seasonal_q=0)):
            raise perfect_fit("these orders")
        ar, ma = objective.transform.polynomials(found.point)
        best = profile_likelihood(sample, -ar[1:], ma[1:])
        coefficients = objective.transform.coefficients(found.point)
        phi, theta, seasonal_phi, seasonal_theta = (coefficients[b] for b in orders.blocks)

        converged = found.decrement < SETTLED and not at_limit
        notes = [] if converged else [cautions.NOT_CONVERGED]
        notes += cautions.root_cautions(phi, theta)
        if wanted.period > 1:
            notes += cautions.root_cautions(seasonal_phi, seasonal_theta, "seasonal ")
        covariance = self._covariance(wanted, objective, found, best)
        if np.isnan(covariance).any():
            notes.append(cautions.NO_STANDARD_ERRORS)

        beta = self.known.copy()
        beta[np.isnan(beta)] = sample.origin + sample.scale @ best.beta
        regression = None
        if self.regressors:
            regression = Regression.of(self.series, self.regressors, beta[-len(wanted.columns) :])
        constant = float(beta[0]) if wanted.constant else 0.0
        sigma2 = float(in_squared_units(np.array(best.sigma2), unit))
        model = ARMA(-ar[1:], ma[1:], sigma2, constant * wanted.span)
        seasonal = (orders.seasonal_p, wanted.seasonal_d, orders.seasonal_q, wanted.period)
        return ARIMAFit(
            order=(orders.p, wanted.d, orders.q),
            seasonal=seasonal if wanted.period > 1 else None,
            phi=phi,
            theta=theta,
            seasonal_phi=seasonal_phi,
            seasonal_theta=seasonal_theta,
            mean=model.mean,
            drift=constant if wanted.drift else 0.0,
            sigma2=sigma2,
            loglik=float(best.loglik - sample.n * math.log(unit)),
            nobs=sample.n,
            model=DifferencedARMA(model, wanted.delta) if len(wanted.delta) > 1 else model,
            residuals=label_residuals(self.series, sample, best),
            converged=converged,
            notes=tuple(notes),
            _specification=wanted,
            _beta=beta,
            _covariance=covariance,
            _series=self.series,
            _regression=regression,
        )

    def _sample(self, known: FloatArray) -> Sample:
        series, wanted = self.series, self.largest
        if self.regressors is None:
            return difference(series.filled, wanted.design(len(series.filled.values)), known)
        rows = self.regressors.beside(series.data, np.asarray(series.data))
        return regression_sample(series, rows, wanted, known)

    def _search(self, orders: Orders) -> tuple[Objective, Minimum]:
        wanted, thorough = self.largest, self.largest.search == "thorough"
        fixed = tuple((j, wanted.fixed[n]) for j, n in enumerate(orders.names) if n in wanted.fixed)
        objective = Objective(self.sample, transform_for(orders, wanted.period, fixed))
        if not fixed:
            return objective, self.thorough.best(orders) if thorough else quick_search(objective)
        guesses = [np.zeros(sum(orders))]
        if thorough and objective.transform.size:
            free = transform_for(orders, wanted.period)
            guesses.append(free.coefficients(inside(self.thorough.best(orders).point, orders)))
        return objective, fixed_search(objective, guesses)

    def _is_exact(self, orders: Orders) -> bool:
        """Whether the series follows an autoregression of these orders with next to no noise."""
        objective, found = self._search(orders)
        ar, ma = objective.transform.polynomials(found.point)
        sigma2 = profile_likelihood(self.sample, -ar[1:], ma[1:]).sigma2
        return objective.is_at_limit(found) and sigma2 < LEAST_NOISE * self.variance

    def _covariance(
        self, wanted: Specification, objective: Objective, found: Minimum, best: Profile
    ) -> FloatArray:
        """Of all the coefficients, in the data's units, with zeros for those that are fixed."""
        free = np.array([name not in wanted.fixed for name in wanted.names], dtype=bool)
        k = len(found.point)
        units = np.eye(k + len(best.beta))
        units[k:, k:] = self.sample.scale
        estimated = estimate_covariance(objective, found.point, best)
        covariance = np.zeros((len(free), len(free)))
        scaled = np.nan if estimated is None else (units @ estimated @ units.T).ravel()
        covariance[free & free[:, None]] = scaled
        return covariance
