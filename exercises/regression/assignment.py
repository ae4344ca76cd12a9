r"""Regression with time-series errors

These questions practise Chapter 15. Time runs from $t = 1$, so $x_t$ is `x[t - 1]`. Regressors are
independent of the errors. Round only your final answers.
"""

from typing import Any, NamedTuple

import numpy as np
from _shared import Array, Rng, apart, one_of, pick, signed, simulate_arma
from scipy.linalg import toeplitz
from scipy.optimize import minimize_scalar
from scipy.signal import lfilter
from scipy.stats import norm

import tscourse as ts
from tscourse.grading import (
    Cases,
    Choice,
    Function,
    Integer,
    Number,
    Options,
    Parts,
    Value,
    mistake,
    require,
)

FORMAT = 2

Answer = dict[str, Any]

WHY_VERDICT = {
    "real": "Both are below 0.05, so the break is more than autocorrelation can explain.",
    "illusion": "Only the first is below 0.05, and that test is not valid for correlated errors.",
    "none": "Neither is below 0.05.",
}


def least_squares(x: Array, design: Array) -> Array:
    return np.linalg.lstsq(design, x, rcond=None)[0]


def whitened(a: Array, phi: float) -> Array:
    """The Prais-Winsten transformation of a series, or of each column of a matrix."""
    return np.concatenate([np.sqrt(1 - phi**2) * a[:1], a[1:] - phi * a[:-1]])


class Ar1Regression(NamedTuple):
    """A regression with AR(1) errors, fitted by exact maximum likelihood."""

    beta: Array
    phi: float
    aicc: float


def ar1_regression(x: Array, design: Array) -> Ar1Regression:
    n, k = len(x), design.shape[1] + 2

    def deviance(phi: float) -> float:
        y, u = whitened(x, phi), whitened(design, phi)
        e = y - u @ np.linalg.solve(u.T @ u, u.T @ y)
        return float(n * np.log(2 * np.pi * np.e * (e @ e) / n) - np.log(1 - phi**2))

    best = minimize_scalar(deviance, bounds=(-0.999, 0.999), method="bounded")
    beta = least_squares(whitened(x, best.x), whitened(design, best.x))
    return Ar1Regression(beta, best.x, best.fun + 2 * k * n / (n - k - 1))


def some_regression(rng: Rng, n: int, k: int) -> tuple[Array, Array]:
    """A response with AR(1) errors, and a design whose first column is the intercept."""
    columns = [simulate_arma(rng, n, [0.6], mean=1, decimals=2) for _ in range(k - 1)]
    design = np.column_stack([np.ones(n), *columns])
    x = design @ rng.uniform(1, 3, k) + simulate_arma(rng, n, [0.6], sigma2=4)
    return x.round(2), design


class HonestError(Value):
    r"""How wrong is the classical error?

    A long regression has an intercept and one regressor, whose ACF is $<<a>>^{|h|}$. The errors are
    AR(1) with $\phi = <<phi>>$. A program reports the classical standard error <<reported>> for the
    least-squares slope. Find the slope's true standard error, and the probability (between 0 and 1)
    that the reported interval, the slope $\pm\, 1.96 \times <<reported>>$, holds the true slope.
    """

    marks = 2
    answer = Parts(se=Number(), coverage=Number())
    section = "thm-ols-sandwich"
    nudge = "By what factor do the two autocorrelations together multiply the slope's variance?"
    method = r"""The factor is $\sum_h \rho_u(h) \rho(h)$, over all lags of both signs. Its root $c$
    multiplies the standard error. The interval covers if a standard normal variable is smaller in
    size than $1.96 / c$."""
    worked = r"""Here $a\phi = <<r = a * phi>>$, and the factor is $(1 + a\phi)/(1 - a\phi) =
    <<f = (1 + r) / (1 - r)>>$. Its root is $<<c = f**0.5>>$, so the standard error is <<se>>. A
    standard normal variable is within $\pm <<1.96 / c>>$ with probability <<coverage>>."""

    def draw(self, rng: Rng) -> None:
        self.a, self.phi = pick(rng, 0.5, 0.9, 0.05), pick(rng, 0.45, 0.85, 0.05)
        self.reported = pick(rng, 0.21, 0.89, 0.02)
        r = self.a * self.phi
        f = (1 + r) / (1 - r)
        rivals = f**2, (1 + self.phi) / (1 - self.phi), 1 / (1 - r), 1 / (1 - self.phi**2), 1
        for part in ("se", "coverage"):
            require(apart(0.0041, *(self.inflated(g)[part] for g in (f, *rivals))))
        require(abs(self.inflated(f)["se"] - 1) > 0.011)

    def inflated(self, factor: float) -> Answer:
        c = np.sqrt(factor)
        return {"se": c * self.reported, "coverage": 2 * norm.cdf(1.96 / c) - 1}

    def solution(self) -> Answer:
        """The variance is multiplied by the sum of the products of the two ACFs."""
        c = np.sqrt((1 + self.a * self.phi) / (1 - self.a * self.phi))
        return {"se": c * self.reported, "coverage": 2 * norm.cdf(1.96 / c) - 1}

    def second(self) -> Answer:
        products = ts.ARMA([self.a]).acf(200) * ts.ARMA([self.phi]).acf(200)
        return self.inflated(2 * products.sum() - 1)

    @mistake("The factor multiplies the variance. The standard error takes its square root.")
    def no_root(self) -> Answer:
        return self.inflated(((1 + self.a * self.phi) / (1 - self.a * self.phi)) ** 2)

    @mistake("That factor is for a mean or a trend. The regressor's own ACF matters too.")
    def as_for_a_mean(self) -> Answer:
        return self.inflated((1 + self.phi) / (1 - self.phi))

    @mistake("The sum runs over negative lags as well as positive ones.")
    def one_sided_sum(self) -> Answer:
        return self.inflated(1 / (1 - self.a * self.phi))

    @mistake(
        "The classical error already allows for the variance of the errors. What it leaves out is "
        "their correlation."
    )
    def variance_of_ar1(self) -> Answer:
        return self.inflated(1 / (1 - self.phi**2))

    @mistake("The interval can miss on either side. You counted one tail.", slip=True)
    def one_tail(self) -> Answer:
        return {"coverage": (1 + self.solution()["coverage"]) / 2}

    @mistake("That is the probability that the interval misses.", slip=True)
    def misses(self) -> Answer:
        return {"coverage": 1 - self.solution()["coverage"]}


class HacErrors(Function):
    r"""Newey–West standard errors

    Write `hac_errors(x, design, lags)`. It regresses the array `x` on the columns of the
    $n \times k$ array `design` by least squares, and returns the $k$ Newey–West standard errors
    with last lag $L$ = `lags`, which may be 0. The design already has its column of ones. Make no
    correction for degrees of freedom.
    """

    marks = 4
    section = "def-hac"
    example = (np.array([1.0, 3.0, 2.0, 6.0]), np.ones((4, 1)), 1)
    nudge = "Start from the scores: each row of the design, times its residual."
    method = r"""Add up $\mathbf g_t \mathbf g_t^\top$. For each lag $h$ from 1 to $L$, add
    $\sum_t \mathbf g_t \mathbf g_{t-h}^\top$ and its transpose, with the weight $1 - h/(L + 1)$.
    Multiply by $(U^\top U)^{-1}$ on both sides, and take the roots of the diagonal."""
    worked = r"""With an intercept alone, the scores are the residuals, $<<e = x - x.mean()>>$.
    Their squares add up to <<e @ e>>, and their products at lag 1 to $<<e[1:] @ e[:-1]>>$. That lag
    counts twice, with the weight 1/2, so $\hat\Omega = <<e @ e + e[1:] @ e[:-1]>>$. Divide by
    $U^\top U = 4$ twice, and take the root."""

    def cases(self, rng: Rng) -> Cases:
        for n, k, lags in ((6, 2, 1), (8, 1, 2), (20, 2, 0), (40, 2, 3), (60, 3, 5), (90, 4, 12)):
            yield *some_regression(rng, n, k), lags

    def sandwich(self, x: Array, design: Array, weights: Array) -> Array:
        """The standard errors for any weights at lags 0, 1, ...."""
        parts = np.linalg.pinv(design) * (x - design @ least_squares(x, design))
        window = toeplitz(np.append(weights, np.zeros(len(x) - len(weights))))
        return np.sqrt(np.abs(np.diag(parts @ window @ parts.T)))

    def solution(self, x: Array, design: Array, lags: int) -> Array:
        """The middle of the sandwich takes each lag in both directions."""
        inverse = np.linalg.inv(design.T @ design)
        scores = design * (x - design @ inverse @ design.T @ x)[:, None]
        middle = scores.T @ scores
        for h in range(1, lags + 1):
            products = scores[h:].T @ scores[:-h]
            middle += (1 - h / (lags + 1)) * (products + products.T)
        return np.sqrt(np.diag(inverse @ middle @ inverse))

    def second(self, x: Array, design: Array, lags: int) -> Array:
        return self.sandwich(x, design, 1 - np.arange(lags + 1) / (lags + 1))

    def shortcut(self, x: Array, design: Array, lags: int) -> Array:
        return ts.fit_regression(x, design, lags=lags, mean=False).se.to_numpy()

    @mistake("The weight at lag h is 1 - h / (L + 1), so that lag L still counts.", slip=True)
    def window_too_short(self, x: Array, design: Array, lags: int) -> Array:
        return self.sandwich(x, design, 1 - np.arange(lags + 1) / max(lags, 1))

    @mistake("The lags need weights that fall. With equal ones a variance can even be negative.")
    def equal_weights(self, x: Array, design: Array, lags: int) -> Array:
        return self.sandwich(x, design, np.ones(lags + 1))

    @mistake("Each lag comes in both directions: add the matrix of products and its transpose.")
    def one_direction(self, x: Array, design: Array, lags: int) -> Array:
        return self.sandwich(x, design, np.append(1, (1 - np.arange(1, lags + 1) / (lags + 1)) / 2))

    @mistake("Your loop stops one lag early: it must include lag L.", slip=True)
    def stopped_early(self, x: Array, design: Array, lags: int) -> Array:
        return self.sandwich(x, design, 1 - np.arange(max(lags, 1)) / (lags + 1))

    @mistake("Those are White's errors. They leave out the products at lags 1 to L.")
    def white(self, x: Array, design: Array, lags: int) -> Array:
        return self.sandwich(x, design, np.ones(1))

    @mistake("Leave out the factor n / (n - k).", slip=True)
    def corrected(self, x: Array, design: Array, lags: int) -> Array:
        n, k = design.shape
        return self.solution(x, design, lags) * np.sqrt(n / (n - k))

    @mistake("The middle of the sandwich is a sum. Do not divide it by n.", slip=True)
    def averaged(self, x: Array, design: Array, lags: int) -> Array:
        return self.solution(x, design, lags) / np.sqrt(len(x))


class PraisWinsten(Function):
    r"""Generalised least squares

    Write `prais_winsten(x, design, phi)`, which returns the $k$ GLS coefficients of the array `x`
    on the columns of the $n \times k$ array `design`, when the errors are a causal AR(1) process
    with the known coefficient `phi`. The design already has its column of ones. Use all $n$ rows.
    """

    marks = 3
    section = "exm-prais-winsten"
    example = (np.array([5.0, 4.0, 7.0]), np.ones((3, 1)), 0.6)
    nudge = "Which combinations of the errors are uncorrelated, and have equal variances?"
    method = r"""Multiply the first row by $\sqrt{1 - \phi^2}$, and from each later row subtract
    $\phi$ times the original row before it. Do this to the response and to every column of the
    design. Then use least squares."""
    worked = r"""The first row is multiplied by $\sqrt{1 - 0.36} = 0.8$. The response becomes
    $<<y = whitened(x, phi)>>$, and the column of ones becomes $<<u = whitened(design[:, 0],
    phi)>>$. The coefficient is the sum of their products, <<u @ y>>, over the sum of squares of the
    column, <<u @ u>>."""

    def cases(self, rng: Rng) -> Cases:
        for n, k, sign in ((5, 2, 1), (6, 1, 1), (20, 2, -1), (40, 3, 1), (90, 4, 1)):
            yield *some_regression(rng, n, k), sign * pick(rng, 0.5, 0.9)

    def solution(self, x: Array, design: Array, phi: float) -> Array:
        """Whiten the response and every column, and then use least squares."""
        return least_squares(whitened(x, phi), whitened(design, phi))

    def second(self, x: Array, design: Array, phi: float) -> Array:
        weighted = np.linalg.solve(toeplitz(phi ** np.arange(len(x))), design).T
        return np.linalg.solve(weighted @ design, weighted @ x)

    def shortcut(self, x: Array, design: Array, phi: float) -> Array:
        fit = ts.fit_arima(x, (1, 0, 0), regressors=design, mean=False, fixed={"phi1": phi})
        return fit.coefficients.to_numpy()[1:]

    @mistake("That is Cochrane-Orcutt, which drops the first row. Rescale it instead.", slip=True)
    def dropped_the_first(self, x: Array, design: Array, phi: float) -> Array:
        return least_squares(whitened(x, phi)[1:], whitened(design, phi)[1:])

    @mistake("The first error has a larger variance than the shocks. Rescale its row.", slip=True)
    def first_unscaled(self, x: Array, design: Array, phi: float) -> Array:
        return least_squares(lfilter([1, -phi], 1, x), lfilter([1, -phi], 1, design, axis=0))

    @mistake("1 - phi squared is a ratio of variances. The first row needs its root.", slip=True)
    def no_root(self, x: Array, design: Array, phi: float) -> Array:
        scale = np.append(np.sqrt(1 - phi**2), np.ones(len(x) - 1))
        return least_squares(scale * whitened(x, phi), scale[:, None] * whitened(design, phi))

    @mistake("The column of ones must be transformed like the others.")
    def intercept_untouched(self, x: Array, design: Array, phi: float) -> Array:
        columns = np.column_stack([design[:, 0], whitened(design[:, 1:], phi)])
        return least_squares(whitened(x, phi), columns)

    @mistake("Transform the design as well as the response.")
    def response_only(self, x: Array, design: Array, phi: float) -> Array:
        return least_squares(whitened(x, phi), design)

    @mistake("Subtract phi times the row before. You added it.", slip=True)
    def added(self, x: Array, design: Array, phi: float) -> Array:
        return self.solution(x, design, -phi)

    @mistake("That is ordinary least squares, which makes no use of phi.")
    def ordinary(self, x: Array, design: Array, phi: float) -> Array:
        return least_squares(x, design)

    @mistake("GLS weights by the inverse of the covariance matrix, not by the matrix itself.")
    def not_inverted(self, x: Array, design: Array, phi: float) -> Array:
        weighted = design.T @ toeplitz(phi ** np.arange(len(x)))
        return np.linalg.solve(weighted @ design, weighted @ x)


class TwoMemories(Value):
    r"""A lagged response, or autoregressive errors

    Two models for sales $X_t$ and advertising $u_t$ have the same numbers in them:

    - Model A is $X_t = <<c>> + <<r>> X_{t-1} + <<b>> u_t + Z_t$.
    - Model B is $X_t = <<c>> + <<b>> u_t + Y_t$, with $Y_t = <<r>> Y_{t-1} + Z_t$.

    At time $T$, advertising rises by <<rise>> units, and stays there. By how much does that raise
    sales at time $T + <<h>>$ under model A (`a_soon`), in the long run under model A (`a_finally`),
    and in the long run under model B (`b_finally`)?
    """

    marks = 3
    answer = Parts(a_soon=Number(2), a_finally=Number(2), b_finally=Number(2))
    section = "prop-step-response"
    nudge = "In which model does today's effect pass into tomorrow's equation?"
    method = r"""Compare two futures that have the same noise. Under A their difference obeys
    $D_h = \lambda D_{h-1} + b \times \text{rise}$, starting at time $T$ itself. Under B the errors
    are the same in both futures."""
    worked = r"""The direct effect is $<<b>> \cdot <<rise>> = <<d = b * rise>>$, and under B that is
    all. Under A the effects at $T, \dots, T + <<h>>$ are $<<d * np.cumsum(r ** np.arange(h +
    1))>>$, and they tend to $<<d>> / (1 - <<r>>) = <<a_finally>>$."""

    def draw(self, rng: Rng) -> None:
        self.c, self.r = rng.randint(11, 40), pick(rng, 0.55, 0.85, 0.05)
        self.b, self.rise, self.h = (
            pick(rng, 1.1, 3.9, 0.2),
            one_of(rng, 3, 4, 6, 7),
            rng.randint(2, 5),
        )

    def solution(self) -> Answer:
        """Under A the effect builds up geometrically. Under B it is complete at once."""
        direct = self.b * self.rise
        soon = direct * sum(self.r**j for j in range(self.h + 1))
        return {"a_soon": soon, "a_finally": direct / (1 - self.r), "b_finally": direct}

    def second(self) -> Answer:
        path = lfilter([self.b], [1, -self.r], np.full(300, self.rise))
        other = lfilter([self.b, -self.r * self.b], [1, -self.r], np.full(300, self.rise))
        return {"a_soon": path[self.h], "a_finally": path[-1], "b_finally": other[-1]}

    @mistake("The effect starts at time T itself, so you are one term short.", slip=True)
    def one_term_short(self) -> Answer:
        return {"a_soon": self.b * self.rise * (1 - self.r**self.h) / (1 - self.r)}

    @mistake("That is what is left of a pulse. Here advertising stays high, and the effects add.")
    def as_a_pulse(self) -> Answer:
        return {"a_soon": self.b * self.rise * self.r**self.h}

    @mistake("Under A, higher sales raise the next sales too, so the effect goes on growing.")
    def no_feedback(self) -> Answer:
        return {"a_finally": self.b * self.rise}

    @mistake("Under B only the errors have a memory, and advertising does not enter them.")
    def feedback_in_errors(self) -> Answer:
        return {"b_finally": self.b * self.rise / (1 - self.r)}

    @mistake("Under B it is the shocks that die away. The effect of advertising stays.")
    def effect_fades(self) -> Answer:
        return {"b_finally": 0.0}

    @mistake("Those are the effects of one unit. Advertising rises by <<rise>>.", slip=True)
    def one_unit(self) -> Answer:
        return {part: value / self.rise for part, value in self.solution().items()}

    @mistake("The constant is there with or without the rise, so it is no part of the effect.")
    def with_the_constant(self) -> Answer:
        return {"a_finally": (self.c + self.b * self.rise) / (1 - self.r)}


class PolicyEffect(Value):
    r"""Measure an intervention

    The array `x` holds 120 monthly sales, and `price` the price in the same months. A new rule came
    into force at $t = <<start>>$, and stayed. By maximum likelihood, regress $\log x_t$ on a step
    for the rule and on $\log \text{price}_t$, with ARIMA(1,1,0) errors and no drift. Give the
    coefficient of the log price as `elasticity`, and the change in sales that the rule brought as
    `percent` (so that a fall by a tenth is $-10$).
    """

    marks = 4
    answer = Parts(elasticity=Number(atol=0.005), percent=Number(atol=0.2))
    section = "sec-interventions"
    nudge = "Build a table of two regressors. At which position of the array does the step begin?"
    method = r"""The step is 0 before position <<start>> $- 1$, counted from 0, and 1 from there on.
    Give `ts.fit_arima` the log sales, the order and both regressors, none of them differenced. A
    coefficient $\beta$ multiplies sales by $e^\beta$."""
    worked = r"""The step begins at position <<start - 1>>. The fit gives it the coefficient
    $<<b = np.log1p(percent / 100)>>$, and the log price $<<elasticity>>$. Sales are multiplied by
    $e^{<<b>>} = <<np.exp(b)>>$, a change of $<<percent>>$ per cent."""
    proof_size = 100

    def draw(self, rng: Rng) -> None:
        self.start = rng.randint(50, 95)
        self.price = (20 * np.exp(0.04 * rng.standard_normal(120).cumsum())).round(2)
        errors = 0.03 * simulate_arma(rng, 120, [signed(rng, 0.4, 0.6)]).cumsum()
        effect = self.design(self.start) @ [signed(rng, 0.25, 0.5, 0.01), -pick(rng, 0.4, 1.6)]
        self.x = (5000 * np.exp(effect - effect[0] + errors)).round()
        x, design = np.log(self.x), self.design(self.start)
        fits = [self.fitted(self.start), self.fitted(self.start + 1)]
        fits += [least_squares(x, np.column_stack([design, np.ones(120)]))[:2]]
        fits += [least_squares(np.diff(x), np.diff(design, axis=0))]
        require(apart(0.0151, *(b[1] for b in fits)) and apart(0.0081, *(b[0] for b in fits)))
        require(abs(fits[0][0]) > 0.2 and fits[0][1] < -0.2)

    def design(self, start: int) -> Array:
        return np.column_stack([np.arange(1, 121) >= start, np.log(self.price)])

    def fitted(self, start: int) -> Array:
        return ar1_regression(np.diff(np.log(self.x)), np.diff(self.design(start), axis=0)).beta

    def report(self, beta: Array) -> Answer:
        return {"elasticity": beta[1], "percent": 100 * np.expm1(beta[0])}

    def solution(self) -> Answer:
        """Time t is position t - 1. The fit differences both sides itself."""
        regressors = {"rule": ts.step_term(self.x, self.start - 1), "price": np.log(self.price)}
        beta = ts.fit_arima(np.log(self.x), (1, 1, 0), regressors=regressors).coefficients
        return {"elasticity": beta["price"], "percent": 100 * (np.exp(beta["rule"]) - 1)}

    def second(self) -> Answer:
        return self.report(self.fitted(self.start))

    @mistake("That is 100 times the change in the logarithm. Undo the logarithm first.", slip=True)
    def log_points(self) -> Answer:
        return {"percent": 100 * self.fitted(self.start)[0]}

    @mistake("That is the step's coefficient. Turn it into a percentage change in sales.")
    def the_coefficient(self) -> Answer:
        return {"percent": self.fitted(self.start)[0]}

    @mistake("Your step begins a month late. Time t is at position t - 1 of the array.", slip=True)
    def a_month_late(self) -> Answer:
        return self.report(self.fitted(self.start + 1))

    @mistake("That is least squares on the levels, which is unsound when errors have a unit root.")
    def levels(self) -> Answer:
        design = np.column_stack([self.design(self.start), np.ones(120)])
        return self.report(least_squares(np.log(self.x), design))

    @mistake("That is least squares on the differences. Their errors are AR(1), not white.")
    def white_differences(self) -> Answer:
        changes = np.diff(self.design(self.start), axis=0)
        return self.report(least_squares(np.diff(np.log(self.x)), changes))

    @mistake(
        "You differenced the response but not the regressors. Difference both or neither.",
        if_distinct=True,
    )
    def one_side(self) -> Answer:
        return self.report(
            ar1_regression(np.diff(np.log(self.x)), self.design(self.start)[1:]).beta
        )


class WeeklyHarmonics(Choice):
    r"""A year of weeks

    The array `x` holds 200 weekly values. Fit regressions on an intercept and Fourier terms of
    period 52.18, with AR(1) errors, by maximum likelihood. Give as `harmonics` the $K$ from 1 to 6
    that has the least AICc, and as `forecast` that model's forecast of $x_{<<target>>}$.
    """

    marks = 4
    answer = Parts(harmonics=Integer(), forecast=Number(atol=0.03, weight=2))
    section = "def-fourier-terms"
    nudge = "The forecast needs Fourier terms that carry on from where the data end."
    method = """For each $K$, make the terms with `ahead` extra rows. Fit to the first 200 rows, and
    compare `aicc`. Then give the best fit's `forecast` the rows that remain."""
    worked = r"""For $K = 1, \dots, 6$ the AICc is $<<np.round([fit(k).aicc for k in range(1, 7)],
    1)>>$, which is least at $K = <<harmonics>>$. At $t = <<target>>$ that regression is
    <<line = curve(harmonics, target)>>. The last error, times $\hat\phi^{<<target - 200>>}$, adds
    $<<forecast - line>>$."""
    proof_size = 60

    def draw(self, rng: Rng) -> None:
        self._k, self.target = rng.randint(2, 6), 200 + rng.randint(2, 4)
        beta = [pick(rng, 40, 90), *(signed(rng, 1.5, 4) for _ in range(2 * self._k))]
        errors = simulate_arma(rng, 200, [pick(rng, 0.65, 0.8, 0.05)], sigma2=2)
        self.x = (self.terms(np.arange(1, 201), self._k) @ beta + errors).round(2)
        require(abs(errors[-1]) > 1.5)
        scores = np.array([self.fit(k).aicc for k in range(1, 7)])
        require(np.sort(scores)[1] > scores[self._k - 1] + 1.5)
        k, t = self._k, self.target
        rivals = self.curve(k, t), self.ahead(k, t - 1), self.ahead(k, t + 1), self.restarted()
        require(apart(0.101, self.ahead(k, t), *rivals))

    def terms(self, t: Any, k: int, period: float = 52.18) -> Array:
        angles = 2 * np.pi * np.outer(t, np.arange(1, k + 1)) / period
        return np.column_stack([np.ones(len(angles)), np.sin(angles), np.cos(angles)])

    def fit(self, k: int, period: float = 52.18) -> Ar1Regression:
        return ar1_regression(self.x, self.terms(np.arange(1, 201), k, period))

    def curve(self, k: int, t: int) -> float:
        return float(self.terms(t, k)[0] @ self.fit(k).beta)

    def ahead(self, k: int, t: int, period: float = 52.18) -> float:
        beta, phi, _ = self.fit(k, period)
        last, line = self.terms([200, t], k, period) @ beta
        return float(line + phi ** (t - 200) * (self.x[-1] - last))

    def restarted(self) -> float:
        k, t = self._k, self.target
        return self.ahead(k, t) - self.curve(k, t) + self.curve(k, t - 200)

    def solution(self) -> Answer:
        """One table for each K holds both the past rows and the future ones."""
        steps = self.target - 200
        terms = {k: ts.fourier_terms(self.x, 52.18, k, ahead=steps) for k in range(1, 7)}
        fits = {k: ts.fit_arima(self.x, (1, 0, 0), regressors=terms[k][:200]) for k in terms}
        best = min(fits, key=lambda k: fits[k].aicc)
        forecast = fits[best].forecast(steps, regressors=terms[best][200:])
        return {"harmonics": best, "forecast": forecast.mean[-1]}

    def second(self) -> Answer:
        return {"harmonics": self._k, "forecast": self.ahead(self._k, self.target)}

    @mistake("That is the regression alone. Add the forecast of its AR(1) error.")
    def no_error_forecast(self) -> Answer:
        return {"forecast": self.curve(self._k, self.target)}

    @mistake("Your future Fourier terms start again from the beginning. They must carry on.")
    def phase_restarted(self) -> Answer:
        return {"forecast": self.restarted()}

    @mistake("That is the forecast for the week before. The data end at t = 200.", slip=True)
    def a_week_early(self) -> Answer:
        return {"forecast": self.ahead(self._k, self.target - 1)}

    @mistake("That is the forecast for the week after. The data end at t = 200.", slip=True)
    def a_week_late(self) -> Answer:
        return {"forecast": self.ahead(self._k, self.target + 1)}

    @mistake("K counts the harmonics, each of which has a sine and a cosine.")
    def counted_columns(self) -> Answer | None:
        return {"harmonics": 2 * self._k} if self._k != 3 else None

    @mistake("The largest model always has the highest likelihood. Choose by the least AICc.")
    def most_harmonics(self) -> Answer:
        return {"harmonics": 6}


class ExAnte(Value):
    r"""A regressor that must be forecast too

    Demand follows $X_t = <<c>> + <<beta>> u_t + Y_t$, where $Y_t = <<phi>> Y_{t-1} + Z_t$ and
    $\operatorname{Var} Z_t = <<sigma2>>$. Today $x_n = <<latest>>$, and the temperature is
    $u_n = <<today>>$. The forecast of the temperature <<h>> days from now is <<expected>>, and its
    error has mean zero and standard deviation <<spread>>. Forecast $X_{n+<<h>>}$. Give the standard
    error that a program would report, taking that temperature as certain (`ex_post`), and the true
    one (`ex_ante`).
    """

    marks = 3
    answer = Parts(forecast=Number(2), ex_post=Number(2), ex_ante=Number(2))
    section = "prop-ex-ante"
    nudge = "How far is today's demand from the regression, and how much of that will last?"
    method = r"""Find $Y_n$, and add $\phi^h Y_n$ to the regression at the forecast temperature. The
    $h$ shocks to come have the weights $1, \phi, \dots, \phi^{h-1}$. The error in the temperature
    is multiplied by its coefficient, and independent errors add their variances."""
    worked = r"""Today's error is $Y_n = <<y = latest - c - beta * today>>$. The regression gives
    <<c + beta * expected>>, to which we add $<<phi>>^{<<h>>} \cdot <<y:()>>$. The shocks have
    variance <<v = ex_post**2>>, and the temperature adds $(<<beta>> \cdot <<spread>>)^2 =
    <<w = (beta * spread) ** 2>>$. The standard errors are the roots of <<v>> and <<v + w>>."""

    def draw(self, rng: Rng) -> None:
        self.c, self.beta = rng.randint(100, 160), pick(rng, 2.2, 3.8, 0.2)
        self.phi, self.sigma2 = pick(rng, 0.6, 0.85, 0.05), rng.randint(10, 40)
        self.today, self.h = rng.randint(24, 34), rng.randint(2, 4)
        self.expected = self.today + one_of(rng, -4, -3, -2, 2, 3, 4)
        self.latest = round(self.c + self.beta * self.today + signed(rng, 5, 14, 1))
        self.spread = pick(rng, 1.4, 2.8, 0.2)
        y, shift = self.latest - self.c - self.beta * self.today, self.expected - self.today
        kept = self.phi**self.h
        require(apart(0.051, 0, kept * y, self.phi * y, kept * (y - self.beta * shift)))

    def variance(self, h: int) -> float:
        return self.sigma2 * (1 - self.phi ** (2 * h)) / (1 - self.phi**2)

    def errors(self, variance: float) -> Answer:
        return {
            "ex_post": variance**0.5,
            "ex_ante": np.hypot(variance**0.5, self.beta * self.spread),
        }

    def solution(self) -> Answer:
        """Forecast the regression and its error separately."""
        error = self.latest - self.c - self.beta * self.today
        forecast = self.c + self.beta * self.expected + self.phi**self.h * error
        variance = self.sigma2 * sum(self.phi ** (2 * j) for j in range(self.h))
        total = variance + (self.beta * self.spread) ** 2
        return {"forecast": forecast, "ex_post": variance**0.5, "ex_ante": total**0.5}

    def second(self) -> Answer:
        model = ts.ARMA([self.phi], sigma2=self.sigma2, mean=self.c)
        ahead = model.forecast([self.latest - self.beta * self.today], self.h)
        forecast = ahead.mean[-1] + self.beta * self.expected
        return {"forecast": forecast} | self.errors(ahead.se[-1] ** 2)

    @mistake("That is the regression alone. Part of today's error will still be there.")
    def regression_alone(self) -> Answer:
        return {"forecast": self.c + self.beta * self.expected}

    @mistake("Today's error shrinks by phi on each of the <<h>> days, not just once.", slip=True)
    def shrunk_once(self) -> Answer:
        error = self.latest - self.c - self.beta * self.today
        return {"forecast": self.c + self.beta * self.expected + self.phi * error}

    @mistake("Today's error is measured from the regression at today's temperature.")
    def wrong_temperature(self) -> Answer:
        line = self.c + self.beta * self.expected
        return {"forecast": line + self.phi**self.h * (self.latest - line)}

    @mistake("That counts one shock. There are <<h>> to come.")
    def one_shock(self) -> Answer:
        return self.errors(self.sigma2)

    @mistake("That uses the whole variance of Y, but today's error tells you part of it.")
    def whole_variance(self) -> Answer:
        return self.errors(self.sigma2 / (1 - self.phi**2))

    @mistake("Independent errors add their variances, not their standard deviations.")
    def added_errors(self) -> Answer:
        return {"ex_ante": self.variance(self.h) ** 0.5 + self.beta * self.spread}

    @mistake("An error in the temperature reaches demand through its coefficient.")
    def no_coefficient(self) -> Answer:
        return {"ex_ante": np.sqrt(self.variance(self.h) + self.spread**2)}

    @mistake("A coefficient enters a variance through its square.", slip=True)
    def coefficient_unsquared(self) -> Answer:
        return {"ex_ante": np.sqrt(self.variance(self.h) + self.beta * self.spread**2)}


class BreakVerdict(Choice):
    r"""A break, or only persistence?

    The array `x` holds 120 values. Seek one break in its mean, leaving at least 15% of the values
    on each side. Give the classical sup-F statistic, for uncorrelated errors, as `sup_f`, and the
    first time $t$ after the break that fits best as `first`. Then test again, allowing for AR(1)
    errors, and say what the two tests show at the 5% level.
    """

    marks = 4
    answer = Parts(
        sup_f=Number(2),
        first=Integer(),
        verdict=Options(
            real="There is evidence of a break, even when autocorrelation is allowed for",
            illusion="The classical test rejects, but autocorrelation could explain that",
            none="Neither test finds a break",
        ),
    )
    section = "sec-break-test"
    nudge = "What does the classical test assume about the errors?"
    method = """Call `ts.break_test` with `ar=0`, and again with `ar=1`. For an array, its `at` is a
    position, counted from 0. Believe a rejection only from a test whose assumptions hold."""
    worked = r"""The classical statistic is largest, at <<sup_f:.2f>>, when the new mean starts at
    position <<first - 1>>, which is $t = <<first>>$. Its $p$-value is <<pvalue(0):.3f>>, and with
    AR(1) errors the $p$-value is <<pvalue(1):.3f>>. <<WHY_VERDICT[_verdict]>>"""
    proof_size = 60

    def draw(self, rng: Rng) -> None:
        self._verdict = one_of(rng, "real", "illusion", "none")
        # Keep the verdict while drawing again, so that the three are equally common.
        require(any(self.is_clear(rng) for _ in range(500)))

    def is_clear(self, rng: Rng) -> bool:
        """Draw a series, and say whether it shows the verdict and the date beyond doubt."""
        phi = pick(rng, 0.7, 0.85, 0.05) if self._verdict == "illusion" else pick(rng, 0.1, 0.5)
        step = signed(rng, 1.8, 2.6) * (np.arange(120) >= rng.randint(30, 90))
        path = simulate_arma(rng, 120, [phi]) + step * (self._verdict == "real")
        self.x = (pick(rng, 20, 60) + 3 * path).round(2)
        scan, filtered = self.scan(), self.filtered()
        return bool(
            (1.5 < scan.max() < 5.5 if self._verdict == "none" else scan.max() > 16)
            and (filtered > 35 if self._verdict == "real" else filtered < 6)
            and (np.sort(scan)[-2] < scan.max() - 0.05 and 1 < scan.argmax() < len(scan) - 2)
            and abs(filtered - scan.max()) > 0.101
        )

    def scan(self) -> Array:
        """F for a break after 18, ..., 102 values."""
        e, j = self.x - self.x.mean(), np.arange(18, 103)
        gain = 120 * e.cumsum()[j - 1] ** 2 / (j * (120 - j))
        return 118 * gain / (e @ e - gain)

    def filtered(self) -> float:
        """F at the best date, after filtering by the AR(1) model of the residuals there."""
        design = np.column_stack([np.ones(120), np.arange(120) >= 18 + self.scan().argmax()])
        e = self.x - design @ least_squares(self.x, design)
        phi = e[1:] @ e[:-1] / (e[:-1] @ e[:-1])
        y, u = whitened(self.x, phi)[1:], whitened(design, phi)[1:]
        rss = np.sum((y - u @ least_squares(y, u)) ** 2)
        return float(117 * (119 * y.var() - rss) / rss)

    def pvalue(self, ar: int) -> float:
        return ts.break_test(self.x, ar=ar).pvalue

    def solution(self) -> Answer:
        """Only the test that allows for autocorrelation is evidence of a break."""
        classical, robust = ts.break_test(self.x, ar=0), ts.break_test(self.x, ar=1)
        verdict = (
            "real" if robust.pvalue < 0.05 else "illusion" if classical.pvalue < 0.05 else "none"
        )
        return {"sup_f": classical.statistic, "first": classical.at + 1, "verdict": verdict}

    def second(self) -> Answer:
        scan = self.scan()
        return {"sup_f": scan.max(), "first": 19 + scan.argmax(), "verdict": self._verdict}

    @mistake("That statistic allows for AR errors, as break_test does by default. Set ar=0.")
    def default_errors(self) -> Answer | None:
        statistic = ts.break_test(self.x, simulations=19).statistic
        return {"sup_f": statistic} if abs(statistic - self.scan().max()) > 0.05 else None

    @mistake("That is a position in the array, or the last time before the break. Add one.")
    def position(self) -> Answer:
        return {"first": 18 + self.scan().argmax()}

    @mistake(
        "Evidence of a break needs a rejection from the test that allows for autocorrelation. And "
        "the date was searched for, so do not give it to the test as known."
    )
    def believed(self) -> Answer:
        return {"verdict": "real"}

    @mistake("That verdict needs the classical test to reject and the other not to. Look at both.")
    def doubted(self) -> Answer:
        return {"verdict": "illusion"}

    @mistake("Look again at the classical p-value. The null hypothesis is that there is no break.")
    def saw_nothing(self) -> Answer:
        return {"verdict": "none"}
