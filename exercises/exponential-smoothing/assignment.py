r"""Exponential smoothing

These questions practise Chapter 16. As in the book, $\alpha$, $\beta$ and $\gamma$ are the shares
of the one-step error that go to the level, the slope and the season. Series are listed oldest
first. Round only your final answers.
"""

from functools import cached_property
from typing import Any

import numpy as np
from _shared import Array, Rng, apart, one_of, pick, signed
from scipy.optimize import minimize
from scipy.signal import lfilter
from scipy.stats import lognorm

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


class FourValues(Value):
    r"""Simple smoothing and the Theta method, by hand

    Smooth the values $x_1, \dots, x_4 = <<x>>$ with $\alpha = <<alpha>>$, starting from
    $l_0 = <<start>>$. Forecast the value <<h>> steps after the last by simple exponential
    smoothing, and give the variance of the error under ETS(A,N,N) with $\sigma^2 = <<sigma2>>$.
    Then forecast the same value by the Theta method, with the same $\alpha$ and $l_0$ for the
    smoothing of $x$. The least-squares line through the four values has slope $<<b>>$.
    """

    marks = 3
    answer = Parts(simple=Number(2), variance=Number(2), theta=Number(2))
    section = "def-simple-smoothing"
    nudge = "Update the level once for each value. What does a forecast do after the last?"
    method = r"""Four times, add $\alpha$ times the error to the level. The simple forecast is
    $l_4$ at every horizon, with variance $\sigma^2 (1 + (h - 1) \alpha^2)$. The Theta method adds
    half the slope times $h - 1 + (1 - (1 - \alpha)^n) / \alpha$."""
    worked = r"""The levels $l_1, \dots, l_4$ are $<<levels(alpha)>>$, and the last is the simple
    forecast. Its variance is $<<sigma2>> (1 + <<h - 1>> \cdot <<alpha>>^2) = <<variance>>$. The
    drift of $<<b / 2>>$ counts $<<steps()>>$ times, which gives <<theta>>."""

    def draw(self, rng: Rng) -> None:
        self.start = rng.randint(20, 60)
        self.x = self.start + np.cumsum(rng.randint(-3, 10, size=4))
        self.alpha = one_of(rng, 0.2, 0.25, 0.3, 0.35, 0.4, 0.6)
        self.h, self.sigma2 = rng.randint(3, 8), pick(rng, 5, 15, 1)
        self.b = round(float(self.x @ [-3, -1, 1, 3]) / 10, 1)
        levels = self.levels(self.alpha)
        rivals = self.levels(1 - self.alpha)[-1], self.from_first(), levels[-2]
        require(self.b > 2.05 and apart(0.101, levels[-1], *rivals))
        require(abs(self.steps() - 1 - self.h) > 0.051)

    def levels(self, alpha: float) -> Array:
        return lfilter([1], [1, alpha - 1], np.append(self.start, alpha * self.x))[1:]

    def steps(self) -> float:
        return self.h - 1 + (1 - (1 - self.alpha) ** 4) / self.alpha

    def from_first(self) -> float:
        return self.levels(self.alpha)[-1] + (1 - self.alpha) ** 4 * (self.x[0] - self.start)

    def with_level(self, level: float) -> Answer:
        return {"simple": level, "theta": level + self.b / 2 * self.steps()}

    def solution(self) -> Answer:
        """Each value moves the level by alpha times the error. Theta adds half the slope."""
        level = self.start
        for value in self.x:
            level = level + self.alpha * (value - level)
        variance = self.sigma2 * (1 + (self.h - 1) * self.alpha**2)
        steps = self.h - 1 + (1 - (1 - self.alpha) ** 4) / self.alpha
        return {"simple": level, "variance": variance, "theta": level + self.b / 2 * steps}

    def second(self) -> Answer:
        t = np.arange(1, 5)
        weights, rest = self.alpha * (1 - self.alpha) ** (4 - t), (1 - self.alpha) ** 4
        b, a = np.polyfit(t, self.x, 1)
        doubled = weights @ (2 * self.x - a - b * t) + rest * (2 * self.start - a - b)
        psi = lfilter([1, self.alpha - 1], [1, -1], np.eye(self.h)[0])
        return {
            "simple": weights @ self.x + rest * self.start,
            "variance": self.sigma2 * psi @ psi,
            "theta": (doubled + a + b * (4 + self.h)) / 2,
        }

    @mistake("Alpha is the weight of the new value, not of the old level.")
    def weights_swapped(self) -> Answer:
        return {"simple": self.levels(1 - self.alpha)[-1]}

    @mistake("You started the level at the first value, as pandas' ewm does. Start from l0.")
    def started_at_first_value(self) -> Answer:
        return self.with_level(self.from_first())

    @mistake("That level is the forecast of the last value. Update it with that value too.")
    def last_value_unused(self) -> Answer:
        return self.with_level(self.levels(self.alpha)[-2])

    @mistake("The last shock has weight 1, so only h - 1 shocks have weight alpha.", slip=True)
    def one_shock_too_many(self) -> Answer:
        return {"variance": self.sigma2 * (1 + self.h * self.alpha**2)}

    @mistake("A shock's weight enters the variance through its square.")
    def alpha_not_squared(self) -> Answer:
        return {"variance": self.sigma2 * (1 + (self.h - 1) * self.alpha)}

    @mistake("That is a random walk's variance. Here only part of each shock stays in the level.")
    def random_walk(self) -> Answer:
        return {"variance": self.sigma2 * self.h}

    @mistake("The Theta method continues only half of the slope.", slip=True)
    def whole_slope(self) -> Answer:
        return {"theta": self.levels(self.alpha)[-1] + self.b * self.steps()}

    @mistake("The level lags behind the trend, so the drift counts for more than h steps.")
    def no_lag(self) -> Answer:
        return {"theta": self.levels(self.alpha)[-1] + self.b / 2 * self.h}

    @mistake("With only four values, the power of 1 - alpha in the Theta formula still matters.")
    def long_series_formula(self) -> Answer:
        steps = self.h - 1 + 1 / self.alpha
        return {"theta": self.levels(self.alpha)[-1] + self.b / 2 * steps}


class DampedStep(Value):
    r"""One step of a damped trend

    An ETS(A,Ad,N) model has $\alpha = <<alpha>>$, $\beta = <<beta>>$, $\phi = <<phi>>$ and
    $\sigma^2 = <<sigma2>>$. Its level is $<<old_level>>$ and its slope is $<<old_slope>>$. Then the
    value $<<value>>$ arrives. Find the new level and slope, the forecast of the value three steps
    after that one, and the variance of its error.
    """

    marks = 4
    answer = Parts(level=Number(2), slope=Number(2), forecast=Number(2), variance=Number(2))
    section = "def-holt-winters"
    nudge = "What had the model forecast for the value that arrived?"
    method = r"""Damp the slope and add it to the level, to get the one-step forecast. Give the
    level $\alpha$ times the error, and the damped slope $\beta$ times it. Three steps on, the new
    slope counts $\phi + \phi^2 + \phi^3$ times. The variance is $\sigma^2 (1 + \psi_1^{*2} +
    \psi_2^{*2})$, with $\psi^*_j = \alpha + \beta (\phi + \dots + \phi^j)$."""
    worked = r"""The forecast was $<<q = old_level + phi * old_slope>>$, so the error is
    $<<value - q>>$. The level becomes <<level>>, and the slope <<slope>>. The sums of the powers
    of $\phi$ are $<<sums()>>$, so the forecast is <<forecast>>. The weights $\psi^*_1, \psi^*_2$
    are $<<alpha + beta * sums()[:2]>>$, so the variance is <<variance>>."""

    def draw(self, rng: Rng) -> None:
        self.alpha, self.beta = pick(rng, 0.4, 0.7, 0.05), pick(rng, 0.15, 0.35, 0.05)
        self.phi, self.sigma2 = pick(rng, 0.8, 0.9, 0.05), pick(rng, 5, 12, 1)
        self.old_level, self.old_slope = rng.randint(50, 150), rng.randint(4, 10)
        self.value = self.old_level + self.old_slope + int(signed(rng, 4, 9, 1))
        error = self.value - self.old_level - self.phi * self.old_slope
        slope = self.phi * self.old_slope + self.beta * error
        rivals = self.old_slope + self.beta * error, slope - (1 - self.alpha) * self.beta * error
        require(slope > 2.01 and apart(0.051, slope, *rivals, self.undamped_error()["slope"]))
        require(apart(0.051, self.solution()["forecast"], self.undamped_error()["forecast"]))

    def sums(self) -> Array:
        return np.cumsum(self.phi ** np.arange(1, 4))

    def states(self, error: float, beta: float, carried: float) -> Answer:
        level = self.value - (1 - self.alpha) * error
        slope = carried * self.old_slope + beta * error
        return {"level": level, "slope": slope, "forecast": level + self.sums()[-1] * slope}

    def error(self) -> float:
        return self.value - self.old_level - self.phi * self.old_slope

    def solution(self) -> Answer:
        """Forecast, correct each state by its share of the error, and run on with no errors."""
        expected = self.old_level + self.phi * self.old_slope
        level = expected + self.alpha * (self.value - expected)
        slope = self.phi * self.old_slope + self.beta * (self.value - expected)
        sums = np.cumsum(self.phi ** np.arange(1, 4))
        psi = self.alpha + self.beta * sums[:2]
        forecast, variance = level + sums[2] * slope, self.sigma2 * (1 + psi @ psi)
        return {"level": level, "slope": slope, "forecast": forecast, "variance": variance}

    def second(self) -> Answer:
        move, gain = np.array([[1, self.phi], [0, self.phi]]), np.array([self.alpha, self.beta])
        state = move @ [self.old_level, self.old_slope]
        state = state + gain * (self.value - state[0])
        rows = [np.linalg.matrix_power(move, j)[0] for j in (1, 2, 3)]
        variance = self.sigma2 * (1 + (rows[0] @ gain) ** 2 + (rows[1] @ gain) ** 2)
        forecast = rows[2] @ state
        return {"level": state[0], "slope": state[1], "forecast": forecast, "variance": variance}

    @mistake(
        "You used beta as the weight of the change in level, which the book calls beta-star. Our "
        "beta is the slope's share of the error.",
        slip=True,
    )
    def beta_star(self) -> Answer:
        wrong = self.states(self.error(), self.alpha * self.beta, self.phi)
        return {"slope": wrong["slope"], "forecast": wrong["forecast"]}

    @mistake("Damp the old slope before you add its share of the error.")
    def slope_not_damped(self) -> Answer:
        wrong = self.states(self.error(), self.beta, 1)
        return {"slope": wrong["slope"], "forecast": wrong["forecast"]}

    @mistake("The slope is damped even in the one-step forecast, from which the error is taken.")
    def undamped_error(self) -> Answer:
        return self.states(self.value - self.old_level - self.old_slope, self.beta, self.phi)

    @mistake("The slope fades at every step of the forecast, by a factor of phi.")
    def straight_line(self) -> Answer:
        right = self.solution()
        return {"forecast": right["level"] + 3 * right["slope"]}

    @mistake("The sum of the powers of phi starts at phi, not at 1.", slip=True)
    def powers_from_zero(self) -> Answer:
        right = self.solution()
        return {"forecast": right["level"] + self.sums()[-1] / self.phi * right["slope"]}

    @mistake("Each of the three steps adds its own damped slope. Add them up.", if_distinct=True)
    def last_step_alone(self) -> Answer:
        right = self.solution()
        return {"forecast": right["level"] + self.phi**3 * right["slope"]}

    @mistake("A shock moves the slope as well as the level, and that adds to the variance.")
    def level_only(self) -> Answer:
        return {"variance": self.sigma2 * (1 + 2 * self.alpha**2)}

    @mistake("Those are the weights of Holt's method. Damping shrinks the slope's part of each.")
    def undamped_weights(self) -> Answer:
        psi = self.alpha + self.beta * np.array([1, 2])
        return {"variance": self.sigma2 * (1 + psi @ psi)}

    @mistake("Three steps bring three shocks, the last with weight 1. You have four.", slip=True)
    def four_shocks(self) -> Answer:
        psi = self.alpha + self.beta * self.sums()
        return {"variance": self.sigma2 * (1 + psi @ psi)}


class BackFromLogs(Value):
    r"""Back from the logarithms

    A model of the natural logarithm of monthly sales forecasts the next two months. The forecasts
    are normal, with means $<<mu>>$ and standard errors $<<se>>$. In the units of sales, find the
    median and the upper end of the 95% prediction interval for the *second* month, and the
    expected *total* of the two months.
    """

    marks = 3
    answer = Parts(median=Number(rtol=0.002), upper=Number(rtol=0.002), total=Number(rtol=0.002))
    section = "prop-back-transform"
    nudge = "Which of the three are quantiles, and which is a mean?"
    method = r"""Quantiles transform directly, so find them on the log scale and exponentiate. If
    $Y \sim \mathrm{N}(\mu, v)$ then $e^Y$ has mean $e^{\mu + v/2}$, and means add whether or not
    the months are correlated."""
    worked = r"""The median is $e^{<<mu[1]>>} = <<median>>$. The upper end is
    $<<mu[1] + 1.96 * se[1]>>$ on the log scale, and <<upper>> in sales. The two means are
    $<<np.exp(mu + se**2 / 2)>>$, which add up to <<total>>."""

    def draw(self, rng: Rng) -> None:
        self.mu = (pick(rng, 3, 6, 0.05) + np.array([0, signed(rng, 0.1, 0.3, 0.05)])).round(2)
        self.se = np.array([pick(rng, 0.25, 0.35, 0.01), pick(rng, 0.4, 0.55, 0.01)])

    def solution(self) -> Answer:
        """Quantiles pass through the exponential. A mean needs half the variance added first."""
        return {
            "median": np.exp(self.mu[1]),
            "upper": np.exp(self.mu[1] + 1.96 * self.se[1]),
            "total": np.exp(self.mu + self.se**2 / 2).sum(),
        }

    def second(self) -> Answer:
        law = lognorm(self.se, scale=np.exp(self.mu))
        return {"median": law.median()[1], "upper": law.ppf(0.975)[1], "total": sum(law.mean())}

    @mistake("That is the mean of the second month. The median needs no adjustment.")
    def mean_for_median(self) -> Answer:
        return {"median": np.exp(self.mu[1] + self.se[1] ** 2 / 2)}

    @mistake("You added the medians, which inverse_box_cox gives by default. Add the means.")
    def added_medians(self) -> Answer:
        return {"total": np.exp(self.mu).sum()}

    @mistake("The adjustment is half the variance, not half the standard error.", slip=True)
    def se_for_variance(self) -> Answer:
        return {"total": np.exp(self.mu + self.se / 2).sum()}

    @mistake("The adjustment is only half of the variance.", slip=True)
    def whole_variance(self) -> Answer:
        return {"total": np.exp(self.mu + self.se**2).sum()}

    @mistake(
        "That is the Taylor approximation to the mean, as from R's biasadj. Use the exact mean.",
        slip=True,
        if_distinct=True,
    )
    def taylor(self) -> Answer:
        return {"total": np.exp(self.mu) @ (1 + self.se**2 / 2)}

    @mistake("The ends of an interval are quantiles, and need no adjustment.")
    def adjusted_limit(self) -> Answer:
        return {"upper": np.exp(self.mu[1] + 1.96 * self.se[1] + self.se[1] ** 2 / 2)}

    @mistake("Form the interval on the logarithmic scale, and then transform its ends.")
    def symmetric(self) -> Answer:
        return {"upper": np.exp(self.mu[1]) * (1 + 1.96 * self.se[1])}

    @mistake("A 95% interval leaves 2.5% in each tail, not 5%.", slip=True)
    def one_tail(self) -> Answer:
        return {"upper": np.exp(self.mu[1] + 1.645 * self.se[1])}


class AsSmoother(Value):
    r"""The smoother inside an ARIMA model

    A fitted ARIMA(1,1,2) model is
    $(1 - <<phi>> B)(1 - B) X_t = Z_t <<theta1:+>> Z_{t-1} <<theta2:+>> Z_{t-2}$. Find $\alpha$
    and $\beta$ in the ETS(A,Ad,N) model that obeys the same equation. By how much does a shock of
    size 1 raise the forecasts of the distant future?
    """

    marks = 3
    answer = Parts(alpha=Number(), beta=Number(), effect=Number(2))
    section = "thm-ets-arima"
    nudge = "One of the two MA coefficients does not involve the slope's weight."
    method = r"""Solve $\theta_2 = \phi (1 - \alpha)$ for $\alpha$, and then
    $\theta_1 = \alpha + \phi \beta - 1 - \phi$ for $\beta$. The lasting effect is the limit of
    $\psi^*_j = \alpha + \beta (\phi + \dots + \phi^j)$."""
    worked = r"""$\alpha = 1 - <<theta2>> / <<phi>> = <<alpha>>$. Then $\phi \beta = \theta_1 + 1
    + \phi - \alpha = <<phi * beta>>$, so $\beta = <<beta>>$. The powers of $\phi$ add up to
    $<<phi / (1 - phi)>>$, so the effect is <<effect>>."""

    def draw(self, rng: Rng) -> None:
        self.phi = pick(rng, 0.8, 0.92, 0.02)
        self.theta1, self.theta2 = pick(rng, -1.3, -0.7, 0.01), pick(rng, 0.15, 0.5, 0.01)
        alpha, beta, effect = self.solution().values()
        require(0.101 < beta < alpha - 0.101 and abs(alpha - 0.5) > 0.031 and effect > 1.101)
        require(abs(alpha - self.phi) > 0.031 and abs(effect - 2 * alpha) > 0.051)

    def solution(self) -> Answer:
        """Match the two MA coefficients. The slope's share of a shock fades geometrically."""
        alpha = 1 - self.theta2 / self.phi
        beta = (self.theta1 + 1 + self.phi - alpha) / self.phi
        return {"alpha": alpha, "beta": beta, "effect": alpha + beta * self.phi / (1 - self.phi)}

    def second(self) -> Answer:
        psi = ts.ARMA([self.phi], [self.theta1, self.theta2]).psi(400).cumsum()
        beta = (psi[2] - psi[1]) / self.phi**2
        return {"alpha": psi[1] - beta * self.phi, "beta": beta, "effect": psi[-1]}

    @mistake("Those are the relations for Holt's method. With damping, phi enters both.")
    def undamped(self) -> Answer:
        return {"alpha": 1 - self.theta2, "beta": 1 + self.theta1 + self.theta2}

    @mistake("That is 1 - alpha, the weight of the old forecast.", slip=True)
    def complement(self) -> Answer:
        return {"alpha": self.theta2 / self.phi}

    @mistake("That is phi times beta. There is one more step.", slip=True)
    def beta_times_phi(self) -> Answer:
        return {"beta": self.phi * self.solution()["beta"]}

    @mistake("That is beta-star, which is beta over alpha. Give the share of the error.", slip=True)
    def beta_star(self) -> Answer:
        right = self.solution()
        return {"beta": right["beta"] / right["alpha"]}

    @mistake("The shock's effect on the slope fades, but what that slope has added stays.")
    def level_only(self) -> Answer:
        return {"effect": self.solution()["alpha"]}

    @mistake("The sum of the powers of phi starts at phi, not at 1.", slip=True)
    def powers_from_zero(self) -> Answer:
        right = self.solution()
        return {"effect": right["alpha"] + right["beta"] / (1 - self.phi)}

    @mistake("The shock also moves the level directly, by alpha.")
    def slope_only(self) -> Answer:
        right = self.solution()
        return {"effect": right["effect"] - right["alpha"]}


class BestByAicc(Choice):
    r"""Choosing by AICc

    Four models were fitted to <<n>> positive values with period <<s>>. The initial states of the
    ETS models were estimated. The log-likelihoods, with all their constants, are:

    | Model | Fitted to | $\ell$ |
    |---|---|---|
    | ETS(M,N,M) | the values | $<<_level>>$ |
    | ETS(M,A,M) | the values | $<<_trend>>$ |
    | ETS(M,Ad,M) | the values | $<<_damped>>$ |
    | ETS(A,A,A) | their logarithms | $<<_logs>>$ |

    Count the parameters $k$ of ETS(M,Ad,M), and find its
    $\mathrm{AICc} = -2\ell + 2k + 2k(k + 1)/(n - k - 1)$. Of the models that these numbers let you
    compare with it, itself included, which is best by AICc?
    """

    marks = 3
    answer = Parts(
        k=Integer(),
        aicc=Number(1),
        best=Options(
            level="ETS(M,N,M)",
            trend="ETS(M,A,M)",
            damped="ETS(M,Ad,M)",
            logs="ETS(A,A,A) on the logarithms",
        ),
    )
    section = "sec-ets"
    nudge = (
        "List everything that was estimated. Are all four likelihoods densities of the same data?"
    )
    method = r"""Count the weights, $\phi$, $\sigma^2$, the initial level and slope, and $s - 1$
    seasonal states. Do the same for each model of the same data, and take the least AICc."""
    worked = r"""ETS(M,Ad,M) has three weights, $\phi$, $\sigma^2$, a level, a slope and <<s - 1>>
    free seasonal states. The three models of the values have $k = <<counts()>>$, and so AICc
    $<<scores()>>$. The fourth likelihood is a density of other numbers."""

    def draw(self, rng: Rng) -> None:
        self.s = one_of(rng, 4, 5, 6, 7, 12)
        self.n = 3 * self.s + rng.randint(14, 30)
        target = one_of(rng, 0, 1, 2)
        while True:
            first = -pick(rng, 3.5 * self.n, 5 * self.n)
            gains = np.cumsum([0, pick(rng, 0.5, 7), pick(rng, 0.2, 4)])
            self.loglik = np.append(first + gains, pick(rng, self.n, 1.5 * self.n)).round(1)
            if self.scores().argmin() == target and apart(0.51, *self.scores()):
                break
        self._level, self._trend, self._damped, self._logs = self.loglik.tolist()

    def counts(self) -> Array:
        return self.s + np.array([3, 5, 6])

    def scores(self, extra: int = 0) -> Array:
        k = self.counts() + extra
        return -2 * self.loglik[:3] + 2 * k * self.n / (self.n - k - 1)

    def miscounted(self, extra: int) -> Answer:
        return {"k": self.s + 6 + extra, "aicc": self.scores(extra)[2]}

    def solution(self) -> Answer:
        """Count weights, phi, the variance and the free initial states. Leave out the logs."""
        k = np.array([2, 3, 4]) + 1 + np.array([1, 2, 2]) + self.s - 1
        aicc = -2 * self.loglik[:3] + 2 * k + 2 * k * (k + 1) / (self.n - k - 1)
        return {"k": k[2], "aicc": aicc[2], "best": ["level", "trend", "damped"][aicc.argmin()]}

    def second(self) -> Answer:
        best = min(zip(self.scores(), ["level", "trend", "damped"], strict=True))[1]
        return {"k": self.counts()[2], "aicc": self.scores()[2], "best": best}

    @mistake("The seasonal states have a fixed sum, so one of them is not free.", slip=True)
    def every_season(self) -> Answer:
        return self.miscounted(1)

    @mistake("You are one short. The variance and phi are both parameters.", slip=True)
    def one_short(self) -> Answer:
        return self.miscounted(-1)

    @mistake("The initial states were estimated too, and they count.")
    def no_states(self) -> Answer:
        return self.miscounted(-self.s - 1)

    @mistake("That is AIC. Add the correction for a short series.")
    def plain_aic(self) -> Answer:
        return {"aicc": -2 * self.loglik[2] + 2 * self.counts()[2]}

    @mistake("That likelihood is a density of the logarithms, so it cannot be compared as it is.")
    def compared_the_logs(self) -> Answer:
        return {"best": "logs"}

    @mistake("The highest likelihood need not win. Work out each model's penalty.")
    def highest_likelihood(self) -> Answer:
        return {"best": "damped"}

    @mistake("Work out all three scores. A trend costs two parameters, and the least AICc wins.")
    def fewest_parameters(self) -> Answer:
        return {"best": "level"}

    @mistake("Work out all three scores. A trend costs two parameters, and damping one more.")
    def middle_model(self) -> Answer:
        return {"best": "trend"}


def line_at_end(y: Array, weights: Array) -> float:
    """The height at the last time of the weighted least-squares line."""
    return float(np.polyfit(np.arange(1 - len(y), 1), y, 1, w=np.sqrt(weights))[1])


def tricube(k: int, reach: int) -> Array:
    """The weights of the last k times, oldest first."""
    return (1 - (np.arange(k)[::-1] / reach) ** 3) ** 3


class LoessNow(Function):
    r"""Loess at the end of a series

    Write `loess_now(x, k)`, which returns the loess estimate of the trend at the *last* time of
    the array `x`: a local line, with tricube weights on a window of `k` values, as the chapter
    defines it. The window `k` is odd, at least 5, and at most the length of `x`.
    """

    marks = 3
    section = "def-loess"
    example = (np.array([9.0, 2.0, 4.0, 3.0, 7.0, 8.0]), 5)
    nudge = "Which $k$ times are nearest to the last, and how far away is the farthest of them?"
    method = r"""The distances are $d = -(k - 1), \dots, 0$. Find the weights
    $(1 - |d / (k - 1)|^3)^3$, and scale them to add up to 1. Fit a line in $d$ by weighted least
    squares, and return its height at $d = 0$."""
    worked = r"""The window holds $<<x[-k:]>>$, with the weights
    $<<w = tricube(k, k - 1) / tricube(k, k - 1).sum()>>$. The weighted means are
    $\bar d = <<w @ np.arange(1 - k, 1)>>$ and $\bar x = <<w @ x[-k:]>>$. The weighted line passes
    through that point, and reaches <<answer>> at $d = 0$."""

    def cases(self, rng: Rng) -> Cases:
        for n, k in ((5, 5), (8, 5), (12, 7), (30, 11), (21, 21), (200, 41)):
            yield (20 + np.cumsum(rng.normal(0.5, 3, n))).round(1), k

    def solution(self, x: Array, k: int) -> float:
        """The weighted mean of the window, moved along the weighted slope to the last time."""
        d, y = np.arange(1 - k, 1), x[-k:]
        weights = (1 - np.abs(d / (k - 1)) ** 3) ** 3
        weights = weights / weights.sum()
        centre = weights @ d
        slope = weights @ ((d - centre) * y) / (weights @ (d - centre) ** 2)
        return float(weights @ y - slope * centre)

    def second(self, x: Array, k: int) -> float:
        return line_at_end(x[-k:], tricube(k, k - 1))

    def shortcut(self, x: Array, k: int) -> float:
        return float(ts.loess(x, k)[-1])

    @mistake("That is the local constant, which lags at the end. Fit a line.")
    def local_constant(self, x: Array, k: int) -> float:
        return float(np.average(x[-k:], weights=tricube(k, k - 1)))

    @mistake("Your line gives every value the same weight. Use the tricube weights.")
    def unweighted(self, x: Array, k: int) -> float:
        return line_at_end(x[-k:], np.ones(k))

    @mistake("The farthest of the k values is k - 1 steps away, not k.", slip=True)
    def reach_too_long(self, x: Array, k: int) -> float:
        return line_at_end(x[-k:], tricube(k, k))

    @mistake("np.polyfit squares its weights w, so pass it their square roots.", slip=True)
    def weights_squared(self, x: Array, k: int) -> float:
        return line_at_end(x[-k:], tricube(k, k - 1) ** 2)

    @mistake("The distances are negative. Take their absolute values before cubing.", slip=True)
    def signed_distance(self, x: Array, k: int) -> float:
        return line_at_end(x[-k:], tricube(k, 1 - k))

    @mistake("At the end the window still holds k values, all on one side.")
    def half_window(self, x: Array, k: int) -> float:
        return line_at_end(x[-(k // 2) - 1 :], tricube(k // 2 + 1, k // 2))


Weights = tuple[float, float, float]
States = tuple[float, float, Array]


def smooth_with(x: Array, weights: Weights, states: States, fault: str = "") -> tuple[Array, float]:
    """Multiplicative Holt-Winters in weighted averages, with one of the usual faults if named."""
    (alpha, beta, gamma), (level, slope, first) = weights, states
    seasons, fitted = list(first[::-1] if fault == "reversed" else first), []
    for t, value in enumerate(x):
        base, old = level + slope, seasons[t]
        fitted.append(base * old)
        new = alpha * value / old + (1 - alpha) * base
        share = beta if fault == "beta" else beta / alpha
        level, slope = new, share * (new - level) + (1 - share) * slope
        seasons.append(gamma * value / (new if fault == "gamma" else base) + (1 - gamma) * old)
        if fault == "updated":
            seasons[-1] = old + gamma * (value - fitted[-1]) / new
        if fault == "undivided":
            slope += beta * (value - fitted[-1]) * (1 - 1 / old)
            level = base + alpha * (value - fitted[-1])
            seasons[-1] = old + gamma * (value - fitted[-1]) / base
    forecasts = np.array(fitted)
    return forecasts, relative_loglik(x / forecasts - 1, forecasts)


def relative_loglik(z: Array, scales: Array) -> float:
    """The log-likelihood of values whose errors are these multiples of these scales."""
    densities = -np.log(2 * np.pi * np.mean(z**2) * scales**2) / 2 - z**2 / (2 * np.mean(z**2))
    return float(densities.sum())


class MamFilter(Function):
    r"""The likelihood of ETS(M,A,M)

    Write `mam_filter(x, weights, states)`, which runs ETS(M,A,M) through the positive array `x`.
    Here `weights` is $(\alpha, \beta, \gamma)$, and `states` is $(l_0, b_0, c)$, where the array
    $c$ holds the $s$ initial seasonal effects in time order, so that `c[0]` applies to `x[0]`.
    Return a tuple: the array of one-step forecasts $\hat x_1, \dots, \hat x_n$, and the
    log-likelihood with all its constants, at the best $\sigma^2$.
    """

    marks = 4
    section = "thm-ets-likelihood"
    example = (np.array([15.0, 9.0, 18.0]), (0.5, 0.1, 0.2), (10.0, 1.0, np.array([1.25, 0.75])))
    nudge = "At each time, forecast first. Only then look at the value, and update three states."
    method = r"""With $q = l + b$ and the effect $c$ from one cycle back, forecast $q c$ and find
    the error $U$. The level becomes $q + \alpha U / c$, the slope $b + \beta U / c$, and the effect
    $c + \gamma U / q$. With $\hat\sigma^2$ the mean square of $U_t / \hat x_t$, the log-likelihood
    is $-\frac n2 (\log(2 \pi \hat\sigma^2) + 1) - \sum_t \log \hat x_t$."""
    worked = r"""The first forecast is $11 \cdot 1.25 = 13.75$, with the error 1.25. So the level
    becomes 11.5, the slope 1.1, and the first effect $1.25 + 0.2 \cdot 1.25 / 11$. Going on gives
    the forecasts $<<answer[0]>>$, and the relative errors $<<z = x / answer[0] - 1>>$. Their mean
    square is <<np.mean(z**2)>>, and the logarithms of the forecasts add up to
    <<np.log(answer[0]).sum()>>, so $\ell = <<answer[1]>>$."""

    def cases(self, rng: Rng) -> Cases:
        for n, s in ((3, 2), (7, 3), (3, 4), (22, 4), (60, 12)):
            pattern = 1 + rng.permutation(np.linspace(-0.3, 0.3, s)).round(2)
            require(not np.allclose(pattern, pattern[::-1]))
            level, slope = pick(rng, 40, 80, 1), pick(rng, 0.5, 2)
            x = (level + slope * np.arange(n)) * np.resize(pattern, n) * rng.uniform(0.9, 1.1, n)
            weights = pick(rng, 0.3, 0.5), pick(rng, 0.03, 0.08, 0.01), pick(rng, 0.1, 0.3)
            yield x.round(1), weights, (level, slope, pattern)

    def solution(self, x: Array, weights: Weights, states: States) -> tuple[Array, float]:
        """Each state takes its share of the error, measured in that state's own units."""
        alpha, beta, gamma = weights
        level, slope, seasons = states[0], states[1], list(states[2])
        fitted = np.zeros(len(x))
        for t in range(len(x)):
            base, effect = level + slope, seasons[t]
            fitted[t] = base * effect
            error = x[t] - fitted[t]
            level, slope = base + alpha * error / effect, slope + beta * error / effect
            seasons.append(effect + gamma * error / base)
        sigma2 = np.mean((x / fitted - 1) ** 2)
        return fitted, -len(x) / 2 * (np.log(2 * np.pi * sigma2) + 1) - np.log(fitted).sum()

    def second(self, x: Array, weights: Weights, states: States) -> tuple[Array, float]:
        return smooth_with(x, weights, states)

    def shortcut(self, x: Array, weights: Weights, states: States) -> tuple[Array, float]:
        names = ["alpha", "beta", "gamma", "level0", "slope0"]
        names += [f"season{j + 1}" for j in range(len(states[2]))]
        fixed = dict(zip(names, [*weights, *states[:2], *states[2]], strict=True))
        fit = ts.fit_ets(x, "MAM", len(states[2]), fixed=fixed)
        return fit.fitted, fit.loglik

    @mistake("You used beta as beta-star, the weight of the change in level.", slip=True)
    def beta_star(self, x: Array, weights: Weights, states: States) -> tuple[Array, float]:
        return smooth_with(x, weights, states, "beta")

    @mistake("Update the season with the old level plus slope, not with the new level.", slip=True)
    def new_level_in_season(
        self, x: Array, weights: Weights, states: States
    ) -> tuple[Array, float]:
        return smooth_with(x, weights, states, "gamma")

    @mistake("The season's error is divided by q, which comes before the level moves.", slip=True)
    def over_the_new_level(self, x: Array, weights: Weights, states: States) -> tuple[Array, float]:
        return smooth_with(x, weights, states, "updated")

    @mistake("The level and the slope are free of the season, so divide their error by its effect.")
    def error_not_divided(self, x: Array, weights: Weights, states: States) -> tuple[Array, float]:
        return smooth_with(x, weights, states, "undivided")

    @mistake("The seasonal effects are in time order: the first is for the first value.", slip=True)
    def seasons_reversed(self, x: Array, weights: Weights, states: States) -> tuple[Array, float]:
        return smooth_with(x, weights, states, "reversed")

    @mistake("That is the density of the relative errors. The data's has one more term.")
    def no_jacobian(self, x: Array, weights: Weights, states: States) -> tuple[Array, float]:
        fitted, loglik = smooth_with(x, weights, states)
        return fitted, loglik + np.log(fitted).sum()

    @mistake("That is the likelihood for additive errors. These errors are relative.")
    def additive_errors(self, x: Array, weights: Weights, states: States) -> tuple[Array, float]:
        fitted = smooth_with(x, weights, states)[0]
        return fitted, relative_loglik(x - fitted, np.ones(len(x)))

    @mistake("A relative error is divided by the forecast, not by the value.")
    def divided_by_value(self, x: Array, weights: Weights, states: States) -> tuple[Array, float]:
        fitted = smooth_with(x, weights, states)[0]
        return fitted, relative_loglik(1 - fitted / x, fitted)

    @mistake("That is what R's ets reports, which drops the constants. Keep them.", slip=True)
    def as_in_r(self, x: Array, weights: Weights, states: States) -> tuple[Array, float]:
        fitted, loglik = smooth_with(x, weights, states)
        return fitted, loglik + len(x) / 2 * (1 + np.log(2 * np.pi / len(x)))


def seasonal_errors(y: Array, alpha: float, gamma: float) -> Array:
    """The errors of quarterly ETS(A,N,A), from its ARIMA form and the best initial states."""
    theta = [1, alpha, alpha, alpha, alpha + gamma - 1]
    errors = lfilter([1, 0, 0, 0, -1], theta, y - y[0])
    starts = lfilter([1], theta, np.eye(4, len(y))).T
    return errors - starts @ np.linalg.lstsq(starts, errors, rcond=None)[0]


class OwnBookings(Value):
    r"""Forecast your own series

    The array `bookings` holds <<n>> quarterly values. Fit ETS(A,N,A) to their natural logarithms
    by maximum likelihood, with the initial states estimated. Give $\hat\alpha$. Then, in bookings,
    give the median forecast for the quarter <<h>> steps after the last, and the upper end of its
    95% prediction interval. As in `ts.fit_ets`, estimate $\sigma^2$ by the sum of the squared
    errors over $n - 6$.
    """

    marks = 4
    proof_size = 40
    answer = Parts(alpha=Number(atol=0.01), median=Number(rtol=0.003), upper=Number(rtol=0.003))
    section = "sec-ets-intervals"
    nudge = "An array has no dates, so how will the fit know the length of the cycle?"
    method = """Take logarithms, and call `ts.fit_ets` with the model's name and the period.
    Forecast <<h>> steps, and keep the last. Exponentiate the forecast and the end of its interval,
    or let `ts.inverse_box_cox` do so."""
    worked = r"""The fit has $\hat\alpha = <<alpha>>$. On the log scale, the forecast <<h>> steps
    ahead is <<np.log(median)>>, and its interval reaches <<np.log(upper)>>. Their exponentials are
    <<median>> and <<upper>>."""

    def draw(self, rng: Rng) -> None:
        self.n, self.h = rng.randint(70, 90), rng.randint(5, 8)
        alpha, gamma = pick(rng, 0.35, 0.55, 0.05), pick(rng, 0.2, 0.3, 0.05)
        shocks = rng.normal(0, 0.15, self.n)
        noise = lfilter([1, alpha, alpha, alpha, alpha + gamma - 1], [1, 0, 0, 0, -1], shocks)
        pattern = np.resize(rng.permutation([-0.6, -0.2, 0.2, 0.6]), self.n)
        self.bookings = np.exp(pick(rng, 6, 7) + pattern + noise).round()
        # Keep to series with a clear peak inside the limits, and seasons that stay distinct.
        y, grid = np.log(self.bookings), [(a / 5, g / 5) for a in range(6) for g in range(6 - a)]
        squares = {p: np.sum(seasonal_errors(y, *p) ** 2) for p in grid}
        inside = min(squares[p] for p in [(0.4, 0.2), (0.4, 0.4), (0.6, 0.2)])
        edge = min(squares[a, g] for a, g in grid if a * g == 0 or a + g > 0.9)
        require(inside == min(squares.values()) and edge > 1.03 * inside)
        require(apart(0.101, *y[-8:].reshape(2, 4).mean(axis=0)))

    @cached_property
    def fit(self) -> ts.ETSFit:
        return ts.fit_ets(np.log(self.bookings), "ANA", period=4)

    def at(self, h: int, z: float = 1.96, scale: float = 1) -> Answer:
        ahead = self.fit.forecast(h)
        mean, se = ahead.mean[-1], ahead.se[-1] * scale
        return {"median": np.exp(mean), "upper": np.exp(mean + z * se)}

    def solution(self) -> Answer:
        """Fit and forecast the logarithms. The median and the limit are both quantiles."""
        fit = ts.fit_ets(np.log(self.bookings), "ANA", period=4)
        ahead = ts.inverse_box_cox(fit.forecast(self.h), 0)
        return {
            "alpha": fit.coefficients["alpha"],
            "median": ahead.mean[-1],
            "upper": ahead.interval(0.95).upper[-1],
        }

    def second(self) -> Answer:
        y = np.log(self.bookings)
        alpha, gamma = minimize(
            lambda p: np.sum(seasonal_errors(y, *p) ** 2), [0.4, 0.2], bounds=[(0, 1), (0, 1)]
        ).x
        errors, theta = (
            seasonal_errors(y, alpha, gamma),
            [1, alpha, alpha, alpha, alpha + gamma - 1],
        )
        changes = np.convolve(np.append(errors, np.zeros(self.h)), theta)
        for t in range(self.n, self.n + self.h):
            y = np.append(y, y[t - 4] + changes[t])
        psi = lfilter(theta, [1, 0, 0, 0, -1], np.eye(self.h)[0])
        se = np.sqrt(errors @ errors / (self.n - 6) * (psi @ psi))
        return {"alpha": alpha, "median": np.exp(y[-1]), "upper": np.exp(y[-1] + 1.96 * se)}

    @mistake("Those are logarithms. Transform them back to bookings.", slip=True)
    def left_in_logs(self) -> Answer:
        return {name: np.log(value) for name, value in self.at(self.h).items()}

    @mistake("That is the mean of the forecast distribution, which lies above its median.")
    def gave_the_mean(self) -> Answer:
        ahead = ts.inverse_box_cox(self.fit.forecast(self.h), 0, point="mean")
        return {"median": ahead.mean[-1]}

    @mistake(
        "That is one quarter late. One step ahead has the index 0.", slip=True, if_distinct=True
    )
    def one_step_late(self) -> Answer:
        return self.at(self.h + 1)

    @mistake("A 95% interval leaves 2.5% in each tail, not 5%.", slip=True)
    def one_tail(self) -> Answer:
        return {"upper": self.at(self.h, z=1.645)["upper"]}

    @mistake("You divided the squared errors by n, as statsmodels does. Use n - 6.", slip=True)
    def divided_by_n(self) -> Answer:
        return {"upper": self.at(self.h, scale=np.sqrt(1 - 6 / self.n))["upper"]}

    @mistake("That is the first forecast of the run. You need the last.", if_distinct=True)
    def first_step(self) -> Answer:
        return self.at(1)

    @mistake("That uses the one-step standard error. The error grows with the horizon.")
    def one_step_error(self) -> Answer:
        return {"upper": self.at(self.h)["median"] * np.exp(1.96 * np.sqrt(self.fit.sigma2))}

    @mistake(
        "That fit has no season. Name the model, and give the period, since an array has no dates.",
        if_distinct=True,
    )
    def no_period(self) -> Answer:
        fit = ts.fit_ets(np.log(self.bookings))
        ahead = ts.inverse_box_cox(fit.forecast(self.h), 0)
        upper = ahead.interval().upper[-1]
        return {"alpha": fit.coefficients["alpha"], "median": ahead.mean[-1], "upper": upper}

    @mistake("That fit is to the bookings themselves. Fit their logarithms.", if_distinct=True)
    def no_logs(self) -> Answer:
        fit = ts.fit_ets(self.bookings, "ANA", period=4)
        ahead = fit.forecast(self.h)
        upper = ahead.interval().upper[-1]
        return {"alpha": fit.coefficients["alpha"], "median": ahead.mean[-1], "upper": upper}
