r"""Automatic forecasting

These questions practise Chapter 17. An error is always the outcome minus the forecast. Round only
your final answers.
"""

import math
from typing import Any

import numpy as np
from _shared import Array, Rng, apart, one_of, pick, simulate_arma
from numpy.lib.stride_tricks import sliding_window_view
from scipy import stats
from scipy.optimize import brentq, minimize_scalar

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
Pair = tuple[float, float]


def rule_lags(n: int) -> int:
    """The number of lags that the Hyndman-Khandakar rule gives the KPSS test."""
    return int(3 * np.sqrt(n) / 13)


def kpss_by_hand(y: Array, lags: int) -> float:
    """The KPSS statistic about a constant level."""
    e = y - y.mean()
    products = [(1 - h / (lags + 1)) * (e[h:] @ e[: len(e) - h]) for h in range(lags + 1)]
    return float(np.sum(np.cumsum(e) ** 2) / (len(e) * (2 * sum(products) - products[0])))


def scaled_changes(x: Array, s: int) -> Array:
    """The changes of x, over the denominator of its MASE."""
    return np.diff(x) / np.abs(x[s:] - x[:-s]).mean()


def regress_on_lags(group: list[Array], p: int, intercept: bool = True) -> Array:
    """Least squares on the stacked windows: the intercept, then the weights of lags 1 to p."""
    rows = np.vstack([sliding_window_view(y, p + 1) for y in group])
    design = np.column_stack([np.full(len(rows), float(intercept)), rows[:, -2::-1]])
    return np.linalg.lstsq(design, rows[:, -1], rcond=None)[0]


class DifferencesByRule(Choice):
    r"""How many differences?

    The series `x` has no season. Follow step 2 of the Hyndman–Khandakar rule. Give the number `d`
    of differences that it takes, and the KPSS statistic `eta` of the series that it ends with,
    which is `x` itself if $d = 0$. You may use `ts.kpss`.
    """

    marks = 3
    answer = Parts(d=Integer(), eta=Number())
    section = "alg-auto-arima"
    nudge = "What is the null hypothesis of KPSS, and how many lags does the rule give the test?"
    method = r"""For the $n$ values in hand, find $L = \lfloor 3\sqrt n / 13 \rfloor$, and pass it
    to `ts.kpss` as `lags`. If the statistic is above the 5% point, take `np.diff` and test
    again."""
    worked = r"""With $n = <<len(x)>>$ the rule uses $L = <<lags = rule_lags(len(x))>>$. In turn,
    the statistics are $<<[kpss_by_hand(np.diff(x, j), lags) for j in range(d + 1)]>>$. Only the
    last is below 0.463."""

    def draw(self, rng: Rng) -> None:
        self._d, n = one_of(rng, 0, 1, 1, 2, 2), rng.randint(105, 160)
        x = simulate_arma(rng, n, [pick(rng, 0.3, 0.7)])
        for _ in range(self._d):
            x = np.cumsum(x)
        self.x = (x + rng.randint(50, 90)).round(3)
        etas = [kpss_by_hand(np.diff(self.x, d), 2) for d in range(self._d + 1)]
        require(0.1213 < etas[-1] < 0.4213 and min(etas[:-1], default=1) > 0.5213)
        others = [kpss_by_hand(self.final(), lags) for lags in (0, 3, 4)]
        require(apart(0.0043, etas[-1], *others, self.statistic(2, "ct")))

    def final(self) -> Array:
        return np.diff(self.x, self._d)

    def statistic(self, lags: int, trend: str = "c") -> float:
        return ts.kpss(self.final(), trend, lags=lags).statistic

    def solution(self) -> Answer:
        """Stationarity is the null, so difference while the statistic is large."""
        y, d = self.x, 0
        while (eta := ts.kpss(y, lags=rule_lags(len(y))).statistic) > 0.463 and d < 2:
            y, d = np.diff(y), d + 1
        return {"d": d, "eta": eta}

    def second(self) -> Answer:
        return {"d": self._d, "eta": kpss_by_hand(self.final(), 2)}

    @mistake("That has the default lags of ts.kpss. The rule uses fewer, so pass lags= yourself.")
    def default_lags(self) -> Answer:
        return {"eta": ts.kpss(self.final()).statistic}

    @mistake("The number of lags is rounded down, not up.", slip=True)
    def rounded_up(self) -> Answer:
        return {"eta": self.statistic(3)}

    @mistake("With no lags, the test ignores the autocorrelation. Work out L from the length.")
    def no_lags(self) -> Answer:
        return {"eta": self.statistic(0)}

    @mistake("The rule tests for stationarity about a constant level, not about a line.")
    def about_a_line(self) -> Answer:
        return {"eta": self.statistic(2, "ct")}

    @mistake("That is the statistic of x itself. Give that of the series after the differencing.")
    def first_statistic(self) -> Answer | None:
        return {"eta": kpss_by_hand(self.x, 2)} if self._d else None

    @mistake("After taking a difference, the rule tests again.")
    def tested_once(self) -> Answer | None:
        return {"d": 1, "eta": kpss_by_hand(np.diff(self.x), 2)} if self._d == 2 else None

    @mistake(
        "The null of KPSS is stationarity, so it is a large statistic that calls for a difference."
    )
    def null_reversed(self) -> Answer:
        return {"d": 0 if self._d else 2}


class ScaledScores(Function):
    r"""MASE and sMAPE

    Write `scaled_scores(past, actual, forecast, s)`, which returns the pair (MASE, sMAPE). The
    array `past` holds the data, whose seasonal period is `s`. The arrays `actual` and `forecast`
    hold the values that followed and their forecasts. Values may be negative, but none is zero.
    Give the sMAPE on the book's scale, from 0 to 200.
    """

    marks = 3
    section = "def-mase"
    nudge = "Both start from the absolute errors. What does each divide them by?"
    method = """For MASE, divide the mean absolute error by the mean absolute difference between
    past values that are $s$ apart. For sMAPE, divide each absolute error by the sum of the absolute
    outcome and the absolute forecast, take the mean, and multiply by 200."""
    example = (np.array([4.0, 9, 6, 10, 9]), np.array([12.0, 8]), np.array([10.0, 9]), 2)
    worked = r"""The absolute errors are $<<e = np.abs(actual - forecast)>>$. Past values two apart
    differ by $<<c = np.abs(past[2:] - past[:-2])>>$, so the MASE is $<<e.mean()>> / <<c.mean()>>$.
    The terms of the sMAPE are $<<200 * e / (actual + forecast)>>$."""

    def cases(self, rng: Rng) -> Cases:
        for n, steps, s, level in (
            *((5, 2, 2, 30), (6, 3, 1, 30), (14, 6, 1, 0), (20, 8, 4, 50)),
            *((13, 3, 12, 50), (40, 18, 12, 0), (9, 1, 4, 20)),
        ):
            values = (level + 4 * rng.standard_normal(n + 2 * steps)).round(1) + 0.05
            values[n - 1] += 0.02  # so that the past never repeats itself exactly
            past, actual, forecast = np.split(values.round(2), [n, n + steps])
            yield past, actual, forecast, s

    def solution(self, past: Array, actual: Array, forecast: Array, s: int) -> Pair:
        """The scale of MASE comes from the past alone."""
        errors = np.abs(actual - forecast)
        mase = errors.mean() / np.abs(past[s:] - past[:-s]).mean()
        return mase, 200 * np.mean(errors / (np.abs(actual) + np.abs(forecast)))

    def second(self, past: Array, actual: Array, forecast: Array, s: int) -> Pair:
        pairs, n = list(zip(actual, forecast, strict=True)), len(past)
        scale = sum(abs(past[t] - past[t - s]) for t in range(s, n)) / (n - s)
        mase = sum(abs(y - c) / scale for y, c in pairs)
        smape = sum(100 * abs(y - c) / ((abs(y) + abs(c)) / 2) for y, c in pairs)
        return mase / len(pairs), smape / len(pairs)

    def shortcut(self, past: Array, actual: Array, forecast: Array, s: int) -> Pair:
        scores = ts.accuracy(forecast, actual, past, period=s)
        return scores.mase, scores.smape

    def with_scale(self, changes: Array, actual: Array, forecast: Array) -> Pair:
        return self.solution(np.array([0, np.abs(changes).mean()]), actual, forecast, 1)

    @mistake("The scale compares past values that are s apart, not neighbours.")
    def ignored_the_period(self, past: Array, actual: Array, forecast: Array, s: int) -> Pair:
        return self.solution(past, actual, forecast, 1)

    @mistake("np.diff(past, s) differences s times over. You need one difference, at lag s.")
    def repeated_difference(self, past: Array, actual: Array, forecast: Array, s: int) -> Pair:
        return self.with_scale(np.diff(past, s), actual, forecast)

    @mistake("The scale comes from the past alone. Leave the outcomes out of it.")
    def outcomes_in_the_scale(self, past: Array, actual: Array, forecast: Array, s: int) -> Pair:
        return self.solution(np.append(past, actual), actual, forecast, s)

    @mistake("MASE divides by the naive errors within the past, not by those for the outcomes.")
    def relative_to_naive(self, past: Array, actual: Array, forecast: Array, s: int) -> Pair:
        return self.with_scale(actual - np.resize(past[-s:], len(actual)) + 1e-12, actual, forecast)

    @mistake("There are only n - s seasonal differences to average, not n.", slip=True)
    def divided_by_n(self, past: Array, actual: Array, forecast: Array, s: int) -> Pair:
        return self.with_scale(np.append(past[s:] - past[:-s], np.zeros(s)), actual, forecast)

    @mistake("The denominator of sMAPE needs the absolute value of each of its two terms.")
    def signed_denominator(self, past: Array, actual: Array, forecast: Array, s: int) -> Pair:
        mase = self.solution(past, actual, forecast, s)[0]
        return mase, 200 * np.mean(np.abs(actual - forecast) / (actual + forecast))

    @mistake("That is the MAPE. The symmetric version has the forecast in its denominator too.")
    def plain_mape(self, past: Array, actual: Array, forecast: Array, s: int) -> Pair:
        mase = self.solution(past, actual, forecast, s)[0]
        return mase, 100 * np.mean(np.abs((actual - forecast) / actual))

    @mistake(
        "The sMAPE divides by the mean of the two sizes, which makes its factor 200.", slip=True
    )
    def factor_of_100(self, past: Array, actual: Array, forecast: Array, s: int) -> Pair:
        mase, smape = self.solution(past, actual, forecast, s)
        return mase, smape / 2


class ThreeForecasts(Value):
    r"""One belief, three forecasts

    Tomorrow's demand for flour is $Y$ kilos, where $\log Y$ is normal with mean $<<mu>>$ and
    standard deviation $<<sigma>>$. Find the forecast with the least expected loss for each of three
    people. One is judged by MASE, and one by MAPE. The third must `order` the flour, and loses
    <<short>> cents for each kilo that is lacking and <<over>> cents for each kilo left over.
    """

    marks = 3
    answer = Parts(by_mase=Number(1), by_mape=Number(1), order=Number(1))
    section = "sec-pinball"
    nudge = "Each loss asks for a different feature of the distribution. None asks for the mean."
    method = r"""Absolute error asks for the median, and MAPE for $e^{\mu - \sigma^2}$. The costs of
    the order are a multiple of a pinball loss, in which $\tau$ is the cost of a shortage as a share
    of the two costs together. The $\tau$-quantile of $Y$ is $e^{\mu + \sigma z_\tau}$."""
    worked = r"""The median is $e^{<<mu>>}$, and MAPE asks for $e^{<<mu - sigma**2>>}$. For the
    order, $\tau = <<short>> / <<short + over>> = <<tau = short / (short + over)>>$ and $z_\tau =
    <<z = stats.norm.ppf(tau)>>$, which gives $e^{<<mu + sigma * z>>}$."""

    def draw(self, rng: Rng) -> None:
        self.mu, self.sigma = pick(rng, 4, 5.5), pick(rng, 0.4, 0.75, 0.05)
        self.short, self.over = 5 * rng.randint(6, 19), rng.randint(6, 15)
        tau, s = self.short / (self.short + self.over), self.sigma
        z, wrong = stats.norm.ppf([tau, 1 - self.over / self.short])
        require(apart(0.0213, s * z, s * wrong, s**2 / 2, s**2 * z, s * z + s**2 / 2))

    def quantile(self, tau: float) -> float:
        return float(np.exp(self.mu + self.sigma * stats.norm.ppf(tau)))

    def solution(self) -> Answer:
        """The median; the median after weighting by 1 / y; and a quantile."""
        return {
            "by_mase": np.exp(self.mu),
            "by_mape": np.exp(self.mu - self.sigma**2),
            "order": self.quantile(self.short / (self.short + self.over)),
        }

    def second(self) -> Answer:
        u = np.linspace(-8, 8, 4001)
        y, density = np.exp(self.mu + self.sigma * u), np.exp(-(u**2) / 2)

        def balance(weights: Array, below: float, above: float) -> float:
            share = (np.cumsum(weights) - weights / 2) / weights.sum()
            return brentq(lambda c: (below + above) * np.interp(c, y, share) - above, y[0], y[-1])

        return {
            "by_mase": balance(density, 1, 1),
            "by_mape": balance(density / y, 1, 1),
            "order": balance(density, self.over, self.short),
        }

    @mistake("The mean is best for squared error. MASE is built on absolute error.")
    def mean_for_mase(self) -> Answer:
        return {"by_mase": np.exp(self.mu + self.sigma**2 / 2)}

    @mistake("That is a forecast of log Y. Return to kilos.")
    def left_in_logs(self) -> Answer:
        return {"by_mase": self.mu}

    @mistake("MAPE divides by the outcome, so it cares more about low outcomes than MASE does.")
    def median_for_mape(self) -> Answer:
        return {"by_mape": np.exp(self.mu)}

    @mistake("Complete the square again: the shift for MAPE has no factor of one half.", slip=True)
    def half_the_shift(self) -> Answer:
        return {"by_mape": np.exp(self.mu - self.sigma**2 / 2)}

    @mistake("The shift for MAPE is the variance of log Y, not its standard deviation.", slip=True)
    def shifted_by_sigma(self) -> Answer:
        return {"by_mape": np.exp(self.mu - self.sigma)}

    @mistake("A shortage is the dearer mistake. Should the order be above the median, or below?")
    def costs_exchanged(self) -> Answer:
        return {"order": self.quantile(self.over / (self.short + self.over))}

    @mistake("The two slopes of a pinball loss add up to 1, so divide by the sum of the costs.")
    def ratio_of_costs(self) -> Answer:
        return {"order": self.quantile(1 - self.over / self.short)}

    @mistake("The two costs are not equal, so the best order is a quantile, and not the mean.")
    def ordered_the_mean(self) -> Answer:
        return {"order": np.exp(self.mu + self.sigma**2 / 2)}


class BetterIntervals(Choice):
    r"""Whose intervals are better?

    Ann and Ben each gave <<percent>>% intervals for the ten outcomes in `actual`. The rows of the
    arrays `ann` and `ben` are their lower and upper limits. Give their mean interval `scores`,
    Ann's first, and the verdict that this score supports.
    """

    marks = 3
    answer = Parts(
        scores=Number(2),
        verdict=Options(
            ann_narrow="Ann wins: what she saves in width outweighs her misses.",
            ann_wide="Ann wins: her extra width costs less than Ben's misses.",
            ben_narrow="Ben wins: what he saves in width outweighs his misses.",
            ben_wide="Ben wins: his extra width costs less than Ann's misses.",
        ),
    )
    section = "def-interval-score"
    nudge = "Each interval pays for its width, and for the distance by which it misses."
    method = r"""With $1 - a$ for the level, add to each width $2/a$ times the distance from the
    outcome to the nearer limit, if the outcome is outside. Average over the ten. Lower is
    better."""
    worked = r"""Here $2/a = <<200 / (100 - percent)>>$. The mean widths are $<<widths()>>$, and the
    mean distances outside the intervals are $<<misses()>>$, so the scores are $<<scores>>$."""

    def draw(self, rng: Rng) -> None:
        self.percent, narrow_wins = one_of(rng, 80, 90), rng.randint(2)
        centre = rng.randint(40, 90, size=10)
        self.actual = (centre + 5 * rng.standard_normal(10)).round(1)
        sizes = rng.permutation([rng.randint(2, 7), rng.randint(8, 14)])
        self.ann, self.ben = (
            centre + np.array([[-1], [1]]) * (size + rng.randint(2, size=(2, 10))) for size in sizes
        )
        scores, narrow = self.scores(200 / (100 - self.percent)), sizes.argmin()
        lower, upper = (self.ann, self.ben)[narrow]
        require((self.actual < lower - 0.55).any() and (self.actual > upper + 0.55).any())
        require(apart(1.013, *scores) and (scores.argmin() == narrow) == narrow_wins)
        share = np.mean((self.actual < lower) | (self.actual > upper))
        require(all(abs(share - c * self.misses()[narrow]) > 0.0513 for c in (1, 0.5)))

    def widths(self) -> Array:
        return np.array([np.mean(upper - lower) for lower, upper in (self.ann, self.ben)])

    def misses(self) -> Array:
        nearest = np.array([self.actual.clip(*limits) for limits in (self.ann, self.ben)])
        return np.abs(self.actual - nearest).mean(axis=1)

    def scores(self, penalty: float) -> Array:
        return self.widths() + penalty * self.misses()

    def verdict(self, winner: int, narrow: bool) -> str:
        return ("ann", "ben")[winner] + ("_narrow" if narrow else "_wide")

    def solution(self) -> Answer:
        """Width, plus 2 / a times the distance of each miss. The lower score wins."""
        scores = self.scores(2 / (1 - self.percent / 100))
        winner = int(scores.argmin())
        narrow = bool(winner == self.widths().argmin())
        return {"scores": scores.tolist(), "verdict": self.verdict(winner, narrow)}

    def second(self) -> Answer:
        tail = (100 - self.percent) / 200
        scores = [
            ts.accuracy(lower, self.actual).pinball(tail) / tail
            + ts.accuracy(upper, self.actual).pinball(1 - tail) / tail
            for lower, upper in (self.ann, self.ben)
        ]
        return {"scores": scores, "verdict": self.solution()["verdict"]}

    @mistake("A miss is charged at 2/a, not 1/a, since each tail has probability a/2.", slip=True)
    def half_the_penalty(self) -> Answer:
        return {"scores": self.scores(100 / (100 - self.percent))}

    @mistake("In the penalty 2/a, a is the probability of a miss, not the level.")
    def level_for_a(self) -> Answer:
        return {"scores": self.scores(200 / self.percent)}

    @mistake("That is the penalty for 95% intervals, the default of ts.accuracy. Check the level.")
    def default_level(self) -> Answer:
        return {"scores": self.scores(40)}

    @mistake("Those are the widths alone. Add the penalty for the misses.")
    def widths_alone(self) -> Answer:
        return {"scores": self.widths()}

    @mistake("Those are the totals. Give the means over the ten outcomes.", slip=True)
    def totals(self) -> Answer:
        return {"scores": 10 * np.array(self.solution()["scores"])}

    @mistake("The penalty grows with the distance of a miss. Do not just count the misses.")
    def counted_misses(self) -> Answer:
        shares = [np.mean(self.actual != self.actual.clip(*ends)) for ends in (self.ann, self.ben)]
        return {"scores": self.widths() + 200 / (100 - self.percent) * np.array(shares)}

    def wrong_verdict(self, right_winner: bool, right_reason: bool) -> Answer:
        scores = self.solution()["scores"]
        winner = int(np.argmin(scores) if right_winner else np.argmax(scores))
        narrow = bool(winner == self.widths().argmin())
        return {"verdict": self.verdict(winner, narrow == right_reason)}

    @mistake("The score is a loss, and it alone decides: neither coverage nor width is enough.")
    def other_winner(self) -> Answer:
        return self.wrong_verdict(False, True)

    @mistake("Compare the mean widths. Whose intervals are the narrower?")
    def other_reason(self) -> Answer:
        return self.wrong_verdict(True, False)

    @mistake("Check both halves: whose intervals are narrower, and whose score is lower?")
    def other_winner_and_reason(self) -> Answer:
        return self.wrong_verdict(False, False)


class WeighTwo(Value):
    r"""Is the best weight worth estimating?

    Two unbiased forecasts have errors with standard deviations $<<sigma1>>$ and $<<sigma2>>$, and
    correlation $<<rho>>$. The pairs of errors are iid and jointly normal. Find the best `weight`
    for the first forecast, when the two weights add up to 1. Then find the MSE of the next combined
    forecast with `equal` weights, and with the weight `estimated` by least squares from <<count>>
    past pairs of errors, as in the chapter.
    """

    marks = 3
    answer = Parts(weight=Number(), equal=Number(2), estimated=Number(2))
    section = "thm-bates-granger"
    nudge = r"The combined error is $w e_1 + (1 - w) e_2$. What is its variance?"
    method = r"""Put the covariance $\rho\sigma_1\sigma_2$ into that variance, and minimise over
    $w$. Evaluate it at the best weight and at one half. Estimating the weight from $N$ pairs
    multiplies the least MSE by $1 + 1/(N - 2)$."""
    worked = r"""The covariance is <<c = rho * sigma1 * sigma2>>, and $\operatorname{Var}(e_2 - e_1)
    = <<v = sigma1**2 + sigma2**2 - 2 * c>>$. So $w^* = <<sigma2**2 - c>> / <<v>>$, and its MSE is
    <<least = mse(weight)>>. Equal weights add $(0.5 - w^*)^2 \cdot <<v>> = <<equal - least>>$,
    while estimation adds $<<least>> / <<count - 2>> = <<estimated - least>>$."""

    def draw(self, rng: Rng) -> None:
        self.sigma1, self.sigma2 = pick(rng, 4, 9, 0.5), pick(rng, 4, 9, 0.5)
        self.rho, self.count = pick(rng, 0.3, 0.8, 0.05), rng.randint(5, 13)
        w, a, b = self.solution()["weight"], self.sigma1, self.sigma2
        require(apart(0.0113, w, 1 - w, b**2 / (a**2 + b**2), b / (a + b), 0, 1))
        require(apart(0.0513, self.mse(0.5), (a**2 + b**2) / 4, self.mse(w)))

    def mse(self, w: float) -> float:
        a, b = w * self.sigma1, (1 - w) * self.sigma2
        return a**2 + b**2 + 2 * self.rho * a * b

    def solution(self) -> Answer:
        """The weight of Bates and Granger, and the price of estimating it."""
        covariance = self.rho * self.sigma1 * self.sigma2
        w = (self.sigma2**2 - covariance) / (self.sigma1**2 + self.sigma2**2 - 2 * covariance)
        estimated = self.mse(w) * (1 + 1 / (self.count - 2))
        return {"weight": w, "equal": self.mse(0.5), "estimated": estimated}

    def second(self) -> Answer:
        best = minimize_scalar(self.mse)
        equal = best.fun + (best.x - 0.5) ** 2 * (self.mse(1) + self.mse(-1) - 2 * self.mse(0)) / 2
        estimated = best.fun * (self.count - 1) / (self.count - 2)
        return {"weight": best.x, "equal": equal, "estimated": estimated}

    @mistake("That is the weight of the second forecast.", slip=True)
    def other_weight(self) -> Answer:
        return {"weight": 1 - self.solution()["weight"]}

    @mistake("Weights inverse to the variances are best only if the errors are uncorrelated.")
    def inverse_variances(self) -> Answer:
        return {"weight": self.sigma2**2 / (self.sigma1**2 + self.sigma2**2)}

    @mistake("The weight depends on the variances and the covariance, not just on the two sizes.")
    def inverse_deviations(self) -> Answer:
        return {"weight": self.sigma2 / (self.sigma1 + self.sigma2)}

    @mistake("The errors are correlated, so the variance of their mean has a covariance term.")
    def no_covariance(self) -> Answer:
        return {"equal": (self.sigma1**2 + self.sigma2**2) / 4}

    @mistake("That is the mean of the two MSEs. The MSE of the mean forecast is lower.")
    def mean_of_mses(self) -> Answer:
        return {"equal": (self.sigma1**2 + self.sigma2**2) / 2}

    @mistake("Averaging the standard errors, as ts.combine does, gives only an upper bound.")
    def upper_bound(self) -> Answer:
        return {"equal": (self.sigma1 + self.sigma2) ** 2 / 4}

    @mistake("That is the MSE when the best weight is known. Estimating it has a price.")
    def weight_known(self) -> Answer:
        return {"estimated": self.mse(self.solution()["weight"])}

    @mistake(
        "The reciprocal of a chi-squared variable on N degrees has a mean above 1/N.", slip=True
    )
    def one_over_n(self) -> Answer:
        return {"estimated": self.mse(self.solution()["weight"]) * (1 + 1 / self.count)}

    @mistake(
        "Check the mean of the reciprocal of a chi-squared variable: N - 1 is not its divisor.",
        slip=True,
        if_distinct=True,
    )
    def one_over_n_less_one(self) -> Answer:
        return {"estimated": self.mse(self.solution()["weight"]) * (1 + 1 / (self.count - 1))}

    @mistake("In the variance of a sum the covariance counts twice.", slip=True, if_distinct=True)
    def covariance_once(self) -> Answer:
        return {"equal": self.mse(0.5) - self.rho * self.sigma1 * self.sigma2 / 4}


class BootstrapLimits(Value):
    r"""From replicates to an interval

    A model fitted to a short series forecasts $<<forecast>>$, with standard error $<<se>>$. In each
    of 39 bootstrap replicates it was refitted to a simulated series and applied to the real data,
    which gave `refit_forecasts` and `refit_se`. The real data were also continued from the original
    fit, which gave `outcomes`. Find the limits of the studentised 90% interval. For the 5% and 95%
    quantiles of 39 values, take the second smallest and the second largest.
    """

    marks = 3
    answer = Parts(lower=Number(2), upper=Number(2))
    section = "alg-bootstrap-interval"
    nudge = "By how many of its own standard errors did each refit miss its outcome?"
    method = r"""For each replicate, divide the outcome less the refit's forecast by the refit's
    standard error. Sort these. Multiply the two that you need by the real standard error, and add
    the real forecast."""
    worked = r"""The studentised errors start $<<studentised()[:3]>>$. When they are sorted, the
    second from each end are $<<t = np.sort(studentised())[[1, -2]]>>$. Multiply by <<se>>, and add
    <<forecast>>."""

    def draw(self, rng: Rng) -> None:
        self.forecast, self.se = pick(rng, 40, 90, 0.5), pick(rng, 3, 8, 0.5)
        self.refit_forecasts = (self.forecast + self.se * rng.normal(0.2, 0.4, 39)).round(2)
        self.refit_se = (self.se * np.exp(rng.normal(-0.15, 0.25, 39))).round(2)
        self.outcomes = (self.forecast + self.se * (rng.gamma(4, 0.5, 39) - 2)).round(2)
        rivals = [
            *(self.solution(), self.reflected(), self.not_studentised(), self.outcomes_alone()),
            *(self.real_forecast(), self.interpolated(), self.extremes(), self.gaussian()),
        ]
        require(all(apart(0.0413, *(rival[end] for rival in rivals)) for end in rivals[0]))

    def studentised(self) -> Array:
        return (self.outcomes - self.refit_forecasts) / self.refit_se

    def limits(self, errors: Array, rank: int = 2) -> Answer:
        values = self.forecast + self.se * np.sort(errors)
        return {"lower": values[rank - 1], "upper": values[-rank]}

    def solution(self) -> Answer:
        """Quantiles of the studentised errors take the place of the normal ones."""
        t = np.sort((self.outcomes - self.refit_forecasts) / self.refit_se)
        return {"lower": self.forecast + self.se * t[1], "upper": self.forecast + self.se * t[-2]}

    def second(self) -> Answer:
        draws = self.forecast + self.se * self.studentised()
        lower, upper = np.quantile(draws, [0.05, 0.95], method="weibull")
        return {"lower": lower, "upper": upper}

    @mistake("An error is the outcome minus the forecast, so add its quantiles to the forecast.")
    def reflected(self) -> Answer:
        return self.limits(-self.studentised())

    @mistake("Divide each error by the standard error of its own refit.")
    def not_studentised(self) -> Answer:
        return self.limits((self.outcomes - self.refit_forecasts) / self.se)

    @mistake("The outcomes alone come from the original fit, and leave out the error in it.")
    def outcomes_alone(self) -> Answer:
        return self.limits((self.outcomes - self.forecast) / self.se)

    @mistake("Measure each outcome from the forecast of its own refit, not from the real forecast.")
    def real_forecast(self) -> Answer:
        return self.limits((self.outcomes - self.forecast) / self.refit_se)

    @mistake("np.quantile interpolates by default. Sort, and take the two values named.", slip=True)
    def interpolated(self) -> Answer:
        return self.limits(np.quantile(self.studentised(), [0.05, 0.95]), 1)

    @mistake("The smallest and the largest of 39 make a 95% interval. Go in by one.", slip=True)
    def extremes(self) -> Answer:
        return self.limits(self.studentised(), 1)

    @mistake(
        "Python counts from 0, so the second smallest has index 1.", slip=True, if_distinct=True
    )
    def third_smallest(self) -> Answer:
        return {"lower": self.limits(self.studentised(), 3)["lower"]}

    @mistake("That is the Gaussian interval, which makes no use of the replicates.")
    def gaussian(self) -> Answer:
        return self.limits(stats.norm.ppf([0.05, 0.95]), 1)


class ConformalWidth(Function):
    r"""A conformal interval

    Write `conformal_width(errors, level)`. The array `errors` holds a method's past errors at one
    horizon, and `level` is a nominal coverage such as 0.9. Return a pair: the half-width of the
    conformal interval, and its exact coverage if the errors are exchangeable and without ties.
    There will always be enough errors for the level.
    """

    marks = 3
    section = "thm-conformal"
    nudge = "Count the coming error too. Among how many values will it be ranked?"
    method = r"""With $N$ past errors, round $(N + 1)$ times the level up to a whole number $k$.
    Sort the absolute errors, and take the $k$th, counting from 1. The coverage is $k/(N + 1)$."""
    example = (np.array([3.0, -7, 1, -4, 9, 2]), 0.6)
    worked = r"""Here $N = 6$, and $7 \cdot 0.6 = 4.2$ rounds up to $k = 5$. The sorted absolute
    errors are $<<np.sort(np.abs(errors))>>$. Take the fifth, whose coverage is $5/7$."""

    def cases(self, rng: Rng) -> Cases:
        for n, level in (
            (6, 0.75),
            (7, 0.75),
            (10, 0.8),
            (19, 0.95),
            (30, 0.9),
            (50, 0.8),
            (7, 0.6),
        ):
            sizes = (0.1 + rng.exponential(size=n)).cumsum().round(2)
            sizes[-1::-2] *= -1
            yield rng.permutation(sizes), level

    def solution(self, errors: Array, level: float) -> Pair:
        """The coming error is equally likely to take each of N + 1 ranks."""
        k = math.ceil((len(errors) + 1) * level)
        return np.sort(np.abs(errors))[k - 1], k / (len(errors) + 1)

    def second(self, errors: Array, level: float) -> Pair:
        sizes = np.abs(errors)
        pairs = [(size, np.sum(sizes <= size) / (len(sizes) + 1)) for size in sizes]
        return min(pair for pair in pairs if pair[1] >= level)

    def shortcut(self, errors: Array, level: float) -> Pair:
        width = ts.conformal_forecast([0], errors).interval(level).upper[0]
        return width, self.solution(errors, level)[1]

    def at_rank(self, errors: Array, k: int) -> Pair:
        return np.sort(np.abs(errors))[k - 1], k / (len(errors) + 1)

    @mistake("The coming error is ranked too, so the rank comes from N + 1 values, not N.")
    def without_the_next(self, errors: Array, level: float) -> Pair:
        return self.at_rank(errors, math.ceil(len(errors) * level))

    @mistake("Round the rank up. Rounding down leaves the coverage below the level.")
    def rounded_down(self, errors: Array, level: float) -> Pair:
        return self.at_rank(errors, int((len(errors) + 1) * level))

    @mistake("When (N + 1) times the level is a whole number, that is the rank. Use math.ceil.")
    def one_more(self, errors: Array, level: float) -> Pair:
        return self.at_rank(errors, min(int((len(errors) + 1) * level) + 1, len(errors)))

    @mistake("Rank the absolute errors: the interval reaches both ways.")
    def kept_the_signs(self, errors: Array, level: float) -> Pair:
        k = math.ceil((len(errors) + 1) * level)
        return np.sort(errors)[k - 1], k / (len(errors) + 1)

    @mistake("np.quantile interpolates, and makes no allowance for the coming error. Use the rank.")
    def plain_quantile(self, errors: Array, level: float) -> Pair:
        return float(np.quantile(np.abs(errors), level)), self.solution(errors, level)[1]

    @mistake("The level is only a lower bound. The exact coverage depends on the rank.")
    def nominal_coverage(self, errors: Array, level: float) -> Pair:
        return self.solution(errors, level)[0], level

    @mistake("The coming error can take N + 1 ranks, so divide by that.", slip=True)
    def share_of_the_past(self, errors: Array, level: float) -> Pair:
        width, coverage = self.solution(errors, level)
        return width, coverage * (len(errors) + 1) / len(errors)


class PooledFit(Function):
    r"""One regression for many series

    Write `pooled_fit(group, p, s)`, where `group` is a list of arrays of different lengths, each a
    series with seasonal period `s`. Let $y_t$ be a series' change $x_t - x_{t-1}$, divided by the
    denominator of that series' MASE. Fit the one equation
    $y_t = c + b_1 y_{t-1} + \dots + b_p y_{t-p}$ to all the series by least squares, using every
    time that has $p$ earlier changes in its own series. Return $(c, b_1, \dots, b_p)$ as an array.
    Note that $b_1$ is the weight of the *latest* change.
    """

    marks = 4
    section = "sec-pooled-regression"
    nudge = "Make a table of windows for each series, and only then put the tables together."
    method = r"""Difference each series, and divide by the mean of $|x_t - x_{t-s}|$. For each
    usable $t$, make the row $(1, y_{t-1}, \dots, y_{t-p})$ with the response $y_t$. Stack the rows
    of all the series, and solve one least-squares problem."""
    example = ([np.array([1.0, 2, 5, 7]), np.array([50.0, 70, 60, 60])], 1, 1)
    worked = r"""The two scales are 2 and 10, so the scaled changes are
    $<<scaled_changes(group[0], 1)>>$ and $<<scaled_changes(group[1], 1)>>$. Each series gives two
    pairs $(y_{t-1}, y_t)$, and no pair spans the two series. The least-squares line through those
    four points has the intercept <<answer[0]>> and the slope <<answer[1]>>."""

    def cases(self, rng: Rng) -> Cases:
        for lengths, p, s in (
            *(((7, 8), 2, 2), ((9, 12, 7), 1, 1), ((14, 20, 17), 2, 1)),
            *(((20, 31, 25, 16), 4, 4), ((40, 55), 3, 12), ((30,), 2, 4)),
        ):
            steps = [10**k * rng.normal(0.5, 1, n) for k, n in enumerate(lengths, 1)]
            yield [np.cumsum(changes).round(1) for changes in steps], p, s

    def solution(self, group: list[Array], p: int, s: int) -> Array:
        """Scale and cut up each series by itself, and then stack the windows."""
        return regress_on_lags([scaled_changes(x, s) for x in group], p)

    def second(self, group: list[Array], p: int, s: int) -> Array:
        products, moments = np.zeros((p + 1, p + 1)), np.zeros(p + 1)
        for x in group:
            y = (x[1:] - x[:-1]) / np.mean([abs(x[t] - x[t - s]) for t in range(s, len(x))])
            for t in range(p, len(y)):
                row = np.array([1, *(y[t - j] for j in range(1, p + 1))])
                products, moments = products + np.outer(row, row), moments + row * y[t]
        return np.linalg.solve(products, moments)

    @mistake("The chapter's code lists the oldest lag first. Here b1 is for the latest.", slip=True)
    def oldest_first(self, group: list[Array], p: int, s: int) -> Array:
        beta = self.solution(group, p, s)
        return np.append(beta[0], beta[:0:-1])

    @mistake("Some of your windows run from the end of one series into the start of the next.")
    def joined_end_to_end(self, group: list[Array], p: int, s: int) -> Array:
        return regress_on_lags([np.concatenate([scaled_changes(x, s) for x in group])], p)

    @mistake("Scale each series first, or the one with the largest numbers decides the fit.")
    def not_scaled(self, group: list[Array], p: int, s: int) -> Array:
        return regress_on_lags([np.diff(x) for x in group], p)

    @mistake("The denominator of MASE compares values that are s apart.")
    def ignored_the_period(self, group: list[Array], p: int, s: int) -> Array:
        return self.solution(group, p, 1)

    @mistake("Scale by the denominator of MASE, not by the standard deviation of the series.")
    def scaled_by_sd(self, group: list[Array], p: int, s: int) -> Array:
        return regress_on_lags([np.diff(x) / x.std() for x in group], p)

    @mistake("Only the scale uses the period. The changes are between neighbouring values.")
    def seasonal_changes(self, group: list[Array], p: int, s: int) -> Array:
        changes = [x[s:] - x[:-s] for x in group]
        return regress_on_lags([y / np.abs(y).mean() for y in changes], p)

    @mistake("That averages separate fits. Stack all the rows, and fit once.")
    def averaged_local_fits(self, group: list[Array], p: int, s: int) -> Array:
        return np.mean([self.solution([x], p, s) for x in group], axis=0)

    @mistake("The equation has an intercept, so the table needs a column of ones.")
    def no_intercept(self, group: list[Array], p: int, s: int) -> Array:
        return regress_on_lags([scaled_changes(x, s) for x in group], p, intercept=False)[1:]
