r"""Unit roots

These questions practise Chapter 11. Throughout, $\nabla X_t = X_t - X_{t-1}$, the noise $Z_t$ is
iid with mean zero, and tests are at the 5% level.
"""

from typing import Any

import numpy as np
from _shared import (
    Array,
    Rng,
    apart,
    arma_equation,
    causal_phi,
    one_of,
    pick,
    signed,
    simulate_arma,
)
from scipy.linalg import toeplitz
from scipy.signal import lfilter

import tscourse as ts
from tscourse.grading import (
    Boolean,
    Cases,
    Choice,
    Function,
    Number,
    Options,
    Parts,
    Value,
    mistake,
    require,
)

FORMAT = 1
CELL_SECONDS = 30  # the last question runs thousands of tests in one statement


class AttractingLine(Value):
    r"""The line that attracts

    A series follows $X_t = <<delta>> <<gamma:+>>\, t + <<phi>> X_{t-1} + Z_t$. In the long run its
    mean approaches a line $\mu_0 + \mu_1 t$. Find `mu0` and `mu1`. Also give, as `remains`, the
    fraction of a shock that is left after <<j>> steps.
    """

    marks = 3
    answer = Parts(mu0=Number(atol=0.02), mu1=Number(), remains=Number())

    def draw(self, rng: Rng) -> None:
        self.delta = pick(rng, 2.0, 9.0)
        self.gamma = signed(rng, 0.06, 0.4, step=0.02)
        self.phi = pick(rng, 0.7, 0.94, step=0.02)
        self.j = rng.randint(3, 9)
        right = self.solution()
        require(abs(right["mu0"] - self.delta) > 1 and abs(right["mu1"] - 1) > 0.01)

    def solution(self) -> dict[str, float]:
        """Match terms: gamma = (1 - phi) mu1 and delta = (1 - phi) mu0 + phi mu1."""
        mu1 = self.gamma / (1 - self.phi)
        mu0 = (self.delta - self.phi * mu1) / (1 - self.phi)
        return {"mu0": mu0, "mu1": mu1, "remains": self.phi**self.j}

    def second(self) -> dict[str, float]:
        mean = lfilter([1], [1, -self.phi], self.delta + self.gamma * np.arange(1, 1001))
        slope = mean[-1] - mean[-2]
        remains = ts.ARMA([self.phi]).psi(self.j)[-1]
        return {"mu0": mean[-1] - 1000 * slope, "mu1": slope, "remains": remains}

    @mistake("The equation's coefficients are not those of the line: the feedback adds to them.")
    def read_off_the_equation(self) -> dict[str, float]:
        return {"mu0": self.delta, "mu1": self.gamma}

    @mistake("The mean of X_{t-1} is the line at t - 1, which adds a term to the constant.")
    def forgot_the_lag(self) -> dict[str, float]:
        return {"mu0": self.delta / (1 - self.phi)}

    @mistake("That is the fraction that has gone. The question asks what is left.")
    def what_has_gone(self) -> dict[str, float] | None:
        left = self.phi**self.j
        return {"remains": 1 - left} if abs(left - 0.5) > 0.005 else None

    @mistake("Check a sign: at time t - 1 the line is one slope short of its value at time t.")
    def line_one_step_ahead(self) -> dict[str, float]:
        return {"mu0": 2 * self.forgot_the_lag()["mu0"] - self.solution()["mu0"]}

    @mistake("Count the steps again. The shock is whole when it arrives, after 0 steps.")
    def one_step_short(self) -> dict[str, float] | None:
        early = self.phi ** (self.j - 1)
        return {"remains": early} if abs(early + self.phi**self.j - 1) > 0.005 else None


class AdfForm(Value):
    r"""Levels and differences

    Rewrite $<<_equation>>$ as

    $$\nabla X_t = \pi X_{t-1} + c_1 \nabla X_{t-1} + c_2 \nabla X_{t-2} + Z_t .$$

    Give $\pi$ as `pi`, and the list $[c_1, c_2]$ as `c`.
    """

    marks = 2
    answer = Parts(pi=Number(), c=Number())

    def draw(self, rng: Rng) -> None:
        self.phi = [round(c, 2) + 0.0 for c in causal_phi(rng, 3)]
        require(min(map(abs, self.phi)) > 0.05 and 0.05 < sum(self.phi) < 0.95)
        require(abs(self.phi[1] + self.phi[2]) > 0.05)
        self._equation = arma_equation(self.phi)

    def solution(self) -> dict[str, Any]:
        """Put X_{t-2} = X_{t-1} - (its difference), and likewise X_{t-3}, then collect terms."""
        phi1, phi2, phi3 = self.phi
        return {"pi": phi1 + phi2 + phi3 - 1, "c": [-(phi2 + phi3), -phi3]}

    def second(self) -> dict[str, Any]:
        in_levels = [[1, 1, 0], [0, -1, 1], [0, 0, -1]]  # a column for each new regressor
        pi, *c = np.linalg.solve(in_levels, np.subtract(self.phi, [1, 0, 0]))
        return {"pi": pi, "c": c}

    @mistake("That is the AR polynomial at 1. For a causal model, pi must be negative.")
    def sign_of_pi(self) -> dict[str, float]:
        return {"pi": 1 - sum(self.phi)}

    @mistake("The left side is now a difference, so X_{t-1} has been subtracted from both sides.")
    def kept_the_one(self) -> dict[str, float] | None:
        return {"pi": sum(self.phi)} if abs(sum(self.phi) - 0.5) > 0.005 else None

    @mistake("With more than one lag, every coefficient contributes to pi.")
    def first_lag_only(self) -> dict[str, float] | None:
        pi = self.phi[0] - 1
        return {"pi": pi} if abs(pi - 1 + sum(self.phi)) > 0.005 else None

    @mistake("Check the signs of the c: going back a step subtracts a difference.")
    def signs_of_c(self) -> dict[str, list[float]]:
        return {"c": [self.phi[1] + self.phi[2], self.phi[2]]}

    @mistake("Getting from X_{t-1} back to X_{t-3} takes both differences, so it enters c_1 too.")
    def no_partial_sum(self) -> dict[str, list[float]]:
        return {"c": [-self.phi[1], -self.phi[2]]}

    @mistake("The differences do not keep the coefficients of the levels. Substitute and collect.")
    def copied_the_coefficients(self) -> dict[str, list[float]]:
        return {"c": self.phi[1:]}


def adf_regression(x: Array, lags: int, terms: int) -> tuple[Array, Array]:
    """The response and the regressors: the lagged level, powers of t, then lagged differences."""
    change = np.diff(x)
    powers = [np.arange(len(change) - lags) ** k for k in range(terms)]
    lagged = [change[lags - j : -j] for j in range(1, lags + 1)]
    return change[lags:], np.column_stack([x[lags:-1], *powers, *lagged])


def first_t_ratio(y: Array, design: Array) -> float:
    """The least-squares coefficient of the first column, over its standard error."""
    beta = np.linalg.lstsq(design, y, rcond=None)[0]
    variance = np.sum((y - design @ beta) ** 2) / (design.shape[0] - design.shape[1])
    return beta[0] / np.sqrt(variance * np.linalg.inv(design.T @ design)[0, 0])


class AdfStatistic(Function):
    r"""The augmented Dickey–Fuller statistic

    Write `adf_statistic(x, lags)`, which returns the $t$ ratio of $\pi$ in

    $$\nabla x_t = \delta + \pi x_{t-1} + c_1 \nabla x_{t-1} + \dots + c_k \nabla x_{t-k} + z_t ,$$

    where `x` is an array and $k$ is `lags`, which may be 0. Use every $t$ for which all the terms
    exist. Estimate the error variance by the residual sum of squares over the number of rows minus
    the number of coefficients. You may use NumPy's and SciPy's linear algebra.
    """

    marks = 4

    def cases(self, rng: Rng) -> Cases:
        for n, lags in ((20, 0), (60, 0), (25, 1), (50, 2), (80, 3), (120, 5)):
            noise = simulate_arma(rng, n, [pick(rng, 0.5, 0.95, step=0.05)], [0.4])
            yield noise + pick(rng, 5, 20), lags

    def solution(self, x: Array, lags: int) -> float:
        return first_t_ratio(*adf_regression(x, lags, terms=1))

    def second(self, x: Array, lags: int) -> float:
        times = range(lags + 1, len(x))
        rows = [[x[t] - x[t - 1], x[t - 1], *np.diff(x[t - lags - 1 : t])] for t in times]
        precision = np.linalg.inv(np.cov(np.transpose(rows)))
        partial = -precision[0, 1] / np.sqrt(precision[0, 0] * precision[1, 1])
        return partial * np.sqrt((len(rows) - lags - 2) / (1 - partial**2))

    def shortcut(self, x: Array, lags: int) -> float:
        return ts.adf(x, "c", lags).statistic

    @mistake("The regression needs a column of ones, for the constant.")
    def no_constant(self, x: Array, lags: int) -> float:
        return first_t_ratio(*adf_regression(x, lags, terms=0))

    @mistake("This regression has a constant, but no time trend.")
    def with_a_trend(self, x: Array, lags: int) -> float:
        return first_t_ratio(*adf_regression(x, lags, terms=2))

    @mistake("The lagged differences are missing from your regression.")
    def not_augmented(self, x: Array, lags: int) -> float:
        return self.solution(x, 0)

    @mistake("Divide the residual sum of squares by the degrees of freedom, not by the rows.")
    def divided_by_the_rows(self, x: Array, lags: int) -> float:
        rows = len(x) - 1 - lags
        return self.solution(x, lags) * np.sqrt(rows / (rows - lags - 2))

    @mistake("With the level as the response, this tests phi = 0. Use the difference instead.")
    def level_as_response(self, x: Array, lags: int) -> float:
        return first_t_ratio(x[lags + 1 :], adf_regression(x, lags, terms=1)[1])

    @mistake("The regressor is the level one step earlier, not the current level.")
    def current_level(self, x: Array, lags: int) -> float:
        y, design = adf_regression(x, lags, terms=1)
        return first_t_ratio(y, np.column_stack([x[lags + 1 :], design[:, 1:]]))

    @mistake("The degrees of freedom come from the rows of the regression, not the length of x.")
    def counted_the_values(self, x: Array, lags: int) -> float:
        return self.solution(x, lags) * np.sqrt((len(x) - lags - 2) / (len(x) - 2 * lags - 3))

    @mistake("That is the estimate of pi. Divide it by its standard error.")
    def gave_the_coefficient(self, x: Array, lags: int) -> float:
        y, design = adf_regression(x, lags, terms=1)
        return np.linalg.lstsq(design, y, rcond=None)[0][0]


class JointTest(Value):
    r"""A joint test from two regressions

    A series has <<n>> values. Its ADF regression with a constant, a trend and <<lags>> lagged
    differences, on every row available, leaves a residual sum of squares of <<s1>>. Dropping the
    trend and the lagged level raises this to <<s0>>. Find the statistics `F` and `LR` of the joint
    test of $\pi = \gamma = 0$, and say whether to `reject`.

    At about this sample size, the 5% point is 3.1 for the $F$ distribution, 6.0 for $\chi^2_2$,
    4.7 for Dickey and Fuller's $\Phi_1$ and 6.5 for their $\Phi_3$.
    """

    marks = 3
    answer = Parts(F=Number(decimals=2, weight=2), LR=Number(atol=0.02, weight=2), reject=Boolean())

    def draw(self, rng: Rng) -> None:
        self.n = rng.randint(80, 111)
        self.lags = rng.randint(2, 5)
        self.s1 = pick(rng, 40, 90)
        f = one_of(rng, pick(rng, 5.0, 6.0), pick(rng, 7.0, 9.0))
        self.s0 = round(self.s1 * (1 + 2 * f / (self.n - 2 * self.lags - 4)), 1)

    def statistics(self, rows: int, coefficients: int) -> dict[str, float]:
        return {
            "F": (self.s0 - self.s1) / 2 / (self.s1 / (rows - coefficients)),
            "LR": rows * np.log(self.s0 / self.s1),
        }

    def solution(self) -> dict[str, Any]:
        """One row is lost to differencing, and one to each lag. With a trend, use Phi_3."""
        found = self.statistics(rows=self.n - 1 - self.lags, coefficients=3 + self.lags)
        return {"F": found["F"], "LR": found["LR"], "reject": found["F"] > 6.5}

    def second(self) -> dict[str, Any]:
        y, design = adf_regression(np.zeros(self.n), self.lags, terms=2)
        df = len(y) - design.shape[1]
        f = df / 2 * (self.s0 / self.s1 - 1)
        return {"F": f, "LR": len(y) * np.log1p(2 * f / df), "reject": f > 6.5}

    @mistake("The regression has fewer rows than the series has values.")
    def all_the_values(self) -> dict[str, float]:
        return self.statistics(self.n, 3 + self.lags)

    @mistake("Count the rows again: the first difference costs one, and each lag another.")
    def one_row_too_many(self) -> dict[str, float]:
        return self.statistics(self.n - self.lags, 3 + self.lags)

    @mistake("The lagged differences have coefficients too, and each costs a degree of freedom.")
    def three_coefficients(self) -> dict[str, float]:
        return {"F": self.statistics(self.n - 1 - self.lags, 3)["F"]}

    @mistake("The null makes two restrictions, and the F ratio is per restriction.")
    def one_restriction(self) -> dict[str, float]:
        return {"F": 2 * self.solution()["F"]}

    @mistake("Only one of the four tables is for a unit-root regression that has a trend.")
    def wrong_table(self) -> dict[str, bool]:
        return {"reject": True}

    @mistake("Compare F with the point for its own law. The test rejects when F is the larger.")
    def did_not_reject(self) -> dict[str, bool]:
        return {"reject": False}

    @mistake("Each lagged difference costs a row of the regression too.")
    def lags_cost_no_rows(self) -> dict[str, float]:
        return self.statistics(self.n - 1, 3 + self.lags)

    @mistake("You are one coefficient short: count the constant, the trend and the lagged level.")
    def one_coefficient_short(self) -> dict[str, float]:
        return {"F": self.statistics(self.n - 1 - self.lags, 2 + self.lags)["F"]}

    @mistake("A log-likelihood uses the natural logarithm.")
    def base_ten(self) -> dict[str, float]:
        return {"LR": self.solution()["LR"] / np.log(10)}


class PhillipsPerronByHand(Value):
    r"""The Phillips–Perron correction

    A Dickey–Fuller regression with a constant, on $N = <<rows>>$ rows, gives $\tau = <<tau>>$. The
    lagged level has sum of squares $Q = <<q>>$ about its mean. The residuals have sample
    autocovariances $<<gamma>>$ at lags 0, 1 and 2. Find the Newey–West `long_run` variance with
    $L = 2$, and the Phillips–Perron statistic `z`.
    """

    marks = 3
    answer = Parts(long_run=Number(), z=Number(decimals=2, weight=2))

    def draw(self, rng: Rng) -> None:
        self.rows = rng.randint(90, 160)
        self.tau = -pick(rng, 1.5, 3.8, step=0.01)
        variance, rho = pick(rng, 1.5, 4.0), signed(rng, 0.25, 0.45, step=0.05)
        self.gamma = [round(variance * r, 2) for r in (1, rho, rho * pick(rng, 0.2, 0.4))]
        self.q = round(variance * self.rows**2 * pick(rng, 0.03, 0.08, step=0.001))
        require(self.gamma[0] + 2 * sum(self.gamma[1:]) > 0.1)
        slips = [self.no_weights(), self.one_side(), self.weights_end_early()]
        slips += [self.added_correction(), self.rescaled_only(), self.ratio_of_variances()]
        require(apart(0.03, *(a["z"] for a in (self.solution(), *slips))))

    def corrected(self, long_run: float) -> dict[str, float]:
        shift = self.rows * (long_run - self.gamma[0]) / (2 * np.sqrt(long_run * self.q))
        return {"long_run": long_run, "z": np.sqrt(self.gamma[0] / long_run) * self.tau - shift}

    def solution(self) -> dict[str, float]:
        """The weight at lag h is 1 - h / (L + 1), and each lag counts on both sides."""
        gamma0, gamma1, gamma2 = self.gamma
        long_run = gamma0 + 2 * (2 / 3 * gamma1 + 1 / 3 * gamma2)
        shift = self.rows * (long_run - gamma0) / (2 * np.sqrt(long_run * self.q))
        return {"long_run": long_run, "z": np.sqrt(gamma0 / long_run) * self.tau - shift}

    def second(self) -> dict[str, float]:
        long_run = toeplitz(self.gamma).sum() / 3
        numerator = self.tau * np.sqrt(self.gamma[0] * self.q)  # the sum of level times change
        numerator -= self.rows * (long_run - self.gamma[0]) / 2
        return {"long_run": long_run, "z": numerator / np.sqrt(long_run * self.q)}

    @mistake("Newey and West give each autocovariance a weight that falls with its lag.")
    def no_weights(self) -> dict[str, float]:
        return self.corrected(self.gamma[0] + 2 * (self.gamma[1] + self.gamma[2]))

    @mistake("The long-run variance sums over negative lags as well as positive ones.")
    def one_side(self) -> dict[str, float]:
        return self.corrected(self.gamma[0] + 2 / 3 * self.gamma[1] + 1 / 3 * self.gamma[2])

    @mistake("Check the sign of the second term: it is a bias, to be taken away.")
    def added_correction(self) -> dict[str, float]:
        return {"z": 2 * self.rescaled_only()["z"] - self.solution()["z"]}

    @mistake("Autocorrelation shifts the law as well as stretching it. A second term is needed.")
    def rescaled_only(self) -> dict[str, float]:
        return {"z": np.sqrt(self.gamma[0] / self.solution()["long_run"]) * self.tau}

    @mistake("The weights should reach zero at lag L + 1, so that lag L still counts.")
    def weights_end_early(self) -> dict[str, float]:
        return self.corrected(self.gamma[0] + self.gamma[1])

    @mistake("A t ratio is rescaled by a ratio of standard deviations, not of variances.")
    def ratio_of_variances(self) -> dict[str, float]:
        right = self.solution()
        shift = self.rescaled_only()["z"] - right["z"]
        return {"z": self.gamma[0] / right["long_run"] * self.tau - shift}


def kpss_ratio(e: Array, weights: Array) -> float:
    """The KPSS statistic from residuals, and a weight for each lag from 1 on."""
    n = len(e)
    gamma = np.array([e[h:] @ e[: n - h] / n for h in range(len(weights) + 1)])
    long_run = gamma[0] + 2 * weights @ gamma[1:]
    return np.sum(np.cumsum(e) ** 2) / (n**2 * long_run)


class KpssStatistic(Function):
    r"""The KPSS statistic

    Write `kpss_statistic(x, lags)`, which returns the KPSS statistic $\eta$ for the null that the
    array `x` is stationary about a constant level. Use the Newey–West long-run variance with
    $L$ equal to `lags`, which may be 0, and autocovariances with divisor $n$.
    """

    marks = 3
    allowed = ("tscourse.acvf", "tscourse.long_run_variance")

    def cases(self, rng: Rng) -> Cases:
        for n, lags in ((15, 0), (20, 1), (40, 2), (60, 3), (100, 4), (200, 12)):
            yield simulate_arma(rng, n, [pick(rng, 0.4, 0.9)], sigma2=4.0, mean=12.0), lags

    def solution(self, x: Array, lags: int) -> float:
        return kpss_ratio(x - x.mean(), 1 - np.arange(1, lags + 1) / (lags + 1))

    def second(self, x: Array, lags: int) -> float:
        e, t = x - x.mean(), np.arange(1, len(x) + 1)
        return float(e @ np.minimum.outer(t, t) @ e) / len(x) ** 2 / ts.long_run_variance(x, lags)

    def shortcut(self, x: Array, lags: int) -> float:
        return ts.kpss(x, "c", lags).statistic

    @mistake("Take running sums of the residuals from the mean, not of the series itself.")
    def kept_the_mean(self, x: Array, lags: int) -> float:
        return kpss_ratio(x, 1 - np.arange(1, lags + 1) / (lags + 1))

    @mistake("Divide by the long-run variance, not by the ordinary variance.")
    def ordinary_variance(self, x: Array, lags: int) -> float:
        return self.solution(x, 0)

    @mistake("The weights should reach zero at lag L + 1, so that lag L still counts.")
    def weights_end_early(self, x: Array, lags: int) -> float:
        return self.solution(x, max(lags - 1, 0))

    @mistake("Each autocovariance needs a weight that falls with its lag.")
    def no_weights(self, x: Array, lags: int) -> float:
        return kpss_ratio(x - x.mean(), np.ones(lags))

    @mistake("The sum of squared running sums grows like the square of n.")
    def divided_by_n(self, x: Array, lags: int) -> float:
        return len(x) * self.solution(x, lags)

    @mistake("Every autocovariance has the divisor n here, not n - h.")
    def divisor_n_minus_h(self, x: Array, lags: int) -> float:
        h = np.arange(1, lags + 1)
        return kpss_ratio(x - x.mean(), (1 - h / (lags + 1)) * len(x) / (len(x) - h))

    @mistake("The long-run variance sums over negative lags as well as positive ones.")
    def one_side(self, x: Array, lags: int) -> float:
        return kpss_ratio(x - x.mean(), (1 - np.arange(1, lags + 1) / (lags + 1)) / 2)

    @mistake("Form the running sums first, and square them afterwards.")
    def squared_first(self, x: Array, lags: int) -> float:
        e = x - x.mean()
        return self.solution(x, lags) * np.sum(np.cumsum(e**2)) / np.sum(np.cumsum(e) ** 2)


class OrderOfIntegration(Choice):
    r"""What kind of trend?

    The array `x` holds 250 values simulated for you. Run two ADF tests, each with exactly 2 lagged
    differences: one on `x`, with a constant and a trend, and one on its first difference, with a
    constant only. Give the statistics as `tau_level` and `tau_change`, and choose the description
    that the two tests support.
    """

    marks = 3
    answer = Parts(
        tau_level=Number(decimals=2),
        tau_change=Number(decimals=2),
        kind=Options(line="Trend-stationary", once="I(1)", twice="I(2)"),
    )

    def draw(self, rng: Rng) -> None:
        self._kind, d = one_of(rng, ("line", 0), ("once", 1), ("twice", 2))
        path = simulate_arma(rng, 250, [pick(rng, 0.2, 0.5) + 0.3 * (d == 0)])
        for _ in range(d):
            path = path.cumsum()
        self.x = (path + pick(rng, 50, 150) + signed(rng, 0.1, 0.3) * np.arange(250)).round(2)
        level, change = self.tau(self.x, 2), self.tau(np.diff(self.x), 1)
        # Each test is far from its critical value, on the side of the truth.
        require(level < -4.2 if d == 0 else level > -2.7)
        require(change > -2.2 if d == 2 else change < -4.2)
        require(abs(level - self.tau(self.x, 1)) > 0.05 and abs(level) > 0.05)

    def tau(self, values: Array, terms: int) -> float:
        return first_t_ratio(*adf_regression(values, 2, terms))

    def solution(self) -> dict[str, Any]:
        """Test the difference first. Only if it has no unit root is the other test valid."""
        level, change = ts.adf(self.x, "ct", lags=2), ts.adf(np.diff(self.x), "c", lags=2)
        kind = "twice" if not change.rejects else "line" if level.rejects else "once"
        return {"tau_level": level.statistic, "tau_change": change.statistic, "kind": kind}

    def second(self) -> dict[str, Any]:
        level, change = self.tau(self.x, 2), self.tau(np.diff(self.x), 1)
        return {"tau_level": level, "tau_change": change, "kind": self._kind}

    @mistake("The test on the levels needs a trend as well as a constant.")
    def left_out_the_trend(self) -> dict[str, float]:
        return {"tau_level": self.tau(self.x, 1)}

    @mistake("The null of the ADF test is a unit root. Did the test on the levels reject it?")
    def null_is_stationarity(self) -> dict[str, str]:
        return {"kind": "line"}

    @mistake("A trend-stationary series has stationary differences too. Read the levels test.")
    def differences_only(self) -> dict[str, str] | None:
        return {"kind": "once"} if self._kind == "line" else None

    @mistake("The difference of an I(1) series has no unit root. What does your second test say?")
    def stopped_at_one(self) -> dict[str, str] | None:
        return {"kind": "once"} if self._kind == "twice" else None

    @mistake("The difference of an I(2) series still has a unit root. Was that rejected?")
    def one_too_many(self) -> dict[str, str]:
        return {"kind": "twice"}

    @mistake("Differencing turns a line into a constant, so the second test takes no trend.")
    def trend_in_both(self) -> dict[str, float] | None:
        tau = self.tau(np.diff(self.x), 2)
        return {"tau_change": tau} if abs(tau - self.second()["tau_change"]) > 0.03 else None

    @mistake("You let the program choose the number of lagged differences. Fix it at 2.")
    def chosen_lags(self) -> dict[str, float] | None:
        found = {}
        for key, values, trend in ("tau_level", self.x, "ct"), ("tau_change", np.diff(self.x), "c"):
            tau = ts.adf(values, trend).statistic
            if min(abs(tau - self.tau(values, terms)) for terms in (1, 2)) > 0.03:
                found[key] = tau
        return found or None


def simple_tau(paths: Array) -> Array:
    """The Dickey-Fuller statistic of each row, with a constant and no lags."""
    level, change = paths[:, :-1], np.diff(paths)
    level = level - level.mean(axis=1, keepdims=True)
    r = (level * change).mean(axis=1) / (level.std(axis=1) * change.std(axis=1))
    return r * np.sqrt((level.shape[1] - 2) / (1 - r**2))


class SimulatedPower(Value):
    r"""How often would you notice?

    Suppose that the truth is a stationary Gaussian AR(1) process with $\phi = <<phi>>$, and that
    you have <<n>> values. Estimate the power of the 5% Dickey–Fuller test with a constant and no
    lagged differences, as a number between 0 and 1. Simulate at least 4,000 series, each started in
    the stationary distribution, and set a seed. Take the critical value from `ts.adf`, whose result
    also says whether the test `rejects`.
    """

    marks = 3
    proof_size = 30
    answer = Number(atol=0.04)

    def draw(self, rng: Rng) -> None:
        self.n = 10 * rng.randint(15, 23)  # so the large-sample p-value serves too
        self.phi = round(1 - one_of(rng, pick(rng, 6, 10), pick(rng, 16, 20)) / self.n, 3)

    def simulate(self, count: int) -> Array:
        return ts.ARMA([self.phi]).simulate(self.n, rng=1, paths=count)

    def solution(self) -> float:
        """The critical value depends only on the length, so any series will do to look it up."""
        critical = ts.adf(ts.random_walk(self.n, rng=1), "c", lags=0).critical_values[0.05]
        return float(np.mean(simple_tau(self.simulate(10_000)) < critical))

    def second(self) -> float:
        z = np.random.RandomState(2).standard_normal((10_000, self.n))
        critical = np.quantile(simple_tau(z.cumsum(axis=1)), 0.05)
        z[:, 0] /= np.sqrt(1 - self.phi**2)
        return float(np.mean(simple_tau(lfilter([1], [1, -self.phi], z)) < critical))

    @mistake("Under a unit root the statistic is not normal. Use the Dickey-Fuller critical value.")
    def normal_table(self) -> float:
        return float(np.mean(simple_tau(self.simulate(1000)) < -1.645))

    @mistake("That is how often the test misses. Power is how often it rejects.")
    def share_missed(self) -> float | None:
        missed = 1 - self.solution()
        return missed if abs(missed - self.normal_table()) > 0.09 else None

    @mistake("That is the power with a trend as well as a constant. The extra term costs power.")
    def with_a_trend(self) -> float | None:
        if self.n * (1 - self.phi) < 15:  # the two powers are too close to tell apart
            return None
        return float(np.mean([ts.adf(x, "ct", lags=0).rejects for x in self.simulate(500)]))
