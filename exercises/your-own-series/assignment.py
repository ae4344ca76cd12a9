r"""Your own series

This capstone practises Chapter 14, and draws on the whole course. The first five questions take
one step each. The last three give you a series of your own, simulated for you, whose continuation
is withheld, and leave the method to you.

**How forecasts are scored.** In questions 6 and 8, the feedback gives the root mean squared error,
on your withheld continuation, of three forecasts: yours, a naive one and the true model's. Those
errors owe much to luck, and a poor forecast sometimes has the smallest. So for the *mark*, each
mean squared error is averaged with the one on the continuation's mirror image, in which every
future shock has the opposite sign. The true model then improves on the naive forecast by some
amount. Achieve 90% of that gain and you have full marks; 50% or less earns none, and the marks rise
evenly between the two.

As Chapter 14 proves, this cancels the future shocks exactly. Your mark would be the same whatever
had happened: it measures how close you are to the true model's forecast, compared with how close
the naive one is. Nor should you be unlucky in your data, since each series was checked, on its past
alone, to be one from which a well-chosen model can be estimated. Question 7 has its own rule.

Two questions give you a file as a list of `lines`. To save it, run
`from pathlib import Path` and `Path("export.csv").write_text("\n".join(lines))`.
"""

from typing import Any

import numpy as np
import pandas as pd
from _correlations import lagged_sums
from _shared import Array, Rng, one_of, pick, simulate_arma
from capstone_files import continental, read_lines, sales_export
from capstone_scores import FULL_SHIFT, NO_GAIN, NO_SHIFT, gain, judge, limit_shift, share
from capstone_series import (
    least_squares_ar,
    line_and_months,
    residuals_with,
    run_on,
    signs_of_faults,
    summed_se,
)

import tscourse as ts
from tscourse.grading import (
    Cases,
    Choice,
    Function,
    Number,
    Options,
    Parts,
    Scored,
    Value,
    mistake,
    require,
)

FORMAT = 1
CELL_SECONDS = 60


class ReadTheExport(Value):
    r"""Read the export

    `lines` holds a file from a river gauge, with one reading a day. Look at it, notes included,
    then save it and read the column `Flow`. Give the mean of the daily flows that are known, the
    change from the first day to the last, and the flow on the given `date`, <<date>>.
    """

    marks = 3
    answer = Parts(mean=Number(decimals=1), change=Number(decimals=1), flow=Number(decimals=1))

    def draw(self, rng: Rng) -> None:
        year, month = rng.randint(2001, 2024), rng.randint(1, 10)
        flows = simulate_arma(
            rng, 12, [0.5], sigma2=9e4, mean=pick(rng, 2500, 6000, 100), decimals=0
        )
        lost, revised = (int(day) for day in rng.choice(np.arange(1, 11), 2, replace=False))
        flows[lost] = np.nan
        early = flows[revised] - pick(rng, 200, 600, 10)
        self.date = f"{year}-{month:02}-{revised + 1:02}"
        self._flows, self._revised = flows, revised
        self._early = early
        days = [(day, flows[day]) for day in range(11, -1, -1)]
        days.insert(12 - revised, (revised, early))
        self.lines = [
            "River gauge: flow in litres a second",
            "",
            "Date;Readings;Flow",
            *(
                f"{day + 1:02}/{month:02}/{year};{rng.randint(20, 25)};{continental(flow, 0)}"
                for day, flow in days
            ),
            "",
            "Dates are day/month/year. Flows are whole numbers; -999 means the gauge failed.",
            "Where a day appears twice, the upper row is the corrected one.",
        ]
        require(abs(flows[-1] - flows[0]) > 20)
        slips = (self.filled_the_gap, self.kept_both_rows, self.kept_the_early_figure)
        means = [method()["mean"] for method in (self.second, self.averaged_the_two, *slips)]
        require(np.diff(np.sort(means)).min() > 0.51)

    def solution(self) -> dict[str, float]:
        """Each error names an argument, and the notes in the file say what its value must be."""
        x = read_lines(
            self.lines, "Flow", decimal=",", missing=-999, date_order="dmy", duplicates="first"
        )
        return {"mean": x.mean(), "change": x.iloc[-1] - x.iloc[0], "flow": x[self.date]}

    def second(self) -> dict[str, float]:
        flows = self._flows
        change = flows[-1] - flows[0]
        return {"mean": np.nanmean(flows), "change": change, "flow": flows[self._revised]}

    @mistake("The flows are whole numbers, so the point separates thousands.")
    def read_a_decimal_point(self) -> dict[str, float]:
        return {key: value / 1000 for key, value in self.second().items()}

    @mistake("One value is a code for a failed gauge, and must be left out of the mean.")
    def averaged_the_code(self) -> dict[str, float]:
        return {"mean": np.nan_to_num(self._flows, nan=-999).mean()}

    @mistake("A day with no reading is not a day with no flow: leave it out of the mean.")
    def counted_a_zero(self) -> dict[str, float]:
        return {"mean": np.nan_to_num(self._flows).mean()}

    @mistake("Average the flows that are known. Do not fill in the day when the gauge failed.")
    def filled_the_gap(self) -> dict[str, float]:
        return {"mean": pd.Series(self._flows).interpolate().mean()}

    @mistake("One day has two rows, but it should count only once in the mean.")
    def kept_both_rows(self) -> dict[str, float]:
        return {"mean": np.nanmean(np.append(self._flows, self._early))}

    @mistake("The file is newest first, so its top row is the last day.")
    def kept_the_file_order(self) -> dict[str, float]:
        return {"change": self._flows[0] - self._flows[-1]}

    @mistake("One day has two rows, and the notes say which to keep. Count from the top.")
    def kept_the_early_figure(self) -> dict[str, float]:
        slip = self._early - self._flows[self._revised]
        return {"mean": np.nanmean(self._flows) + slip / 11, "flow": self._early}

    @mistake("A correction replaces the earlier figure: do not average the two.")
    def averaged_the_two(self) -> dict[str, float]:
        slip = (self._early - self._flows[self._revised]) / 2
        return {"mean": np.nanmean(self._flows) + slip / 11, "flow": self._early - slip}


class WhatIsLeft(Choice):
    r"""What did the model miss?

    An ARIMA model with one difference and no drift was fitted to twenty years of a monthly series.
    `residuals` holds its residuals. They have at most one of the faults below. Look at their time
    plot, their mean, their ACF and the ACF of their squares. What do you find, and what should you
    do next?
    """

    marks = 2
    answer = Parts(
        finding=Options(
            none="Nothing that iid noise of mean zero would not show.",
            short="Correlation between neighbouring months.",
            season="Correlation between the same months of neighbouring years.",
            arch="No correlation, but large residuals tend to follow one another.",
            mean="No correlation, but a mean that is not zero.",
            outlier="A single residual far larger than all the rest.",
        ),
        remedy=Options(
            none="Go on to test the model's forecasts as it stands.",
            short="Raise the ordinary AR or MA order.",
            season="Add a seasonal AR or MA term.",
            arch="Keep the forecasts, but let the width of the intervals vary with a GARCH model.",
            mean="Fit a drift.",
            outlier="Find out what happened in that month, and check the file.",
        ),
    )

    def draw(self, rng: Rng) -> None:
        self._fault = one_of(rng, "none", "short", "season", "arch", "mean", "outlier")
        self.residuals = residuals_with(rng, self._fault)

    def solution(self) -> dict[str, str]:
        """Each check looks for one fault, and passes over the others."""
        z = self.residuals
        rho, rho_squares = ts.acf(z, 12), ts.acf(z**2, 1)
        band = 3 / np.sqrt(len(z))  # three standard errors, since we look at several things
        found = {
            "outlier": np.abs(z).max() > 5 * z.std(),
            "mean": abs(z.mean()) > band * z.std(),
            "short": abs(rho[1]) > band,
            "season": abs(rho[12]) > band,
            "arch": rho_squares[1] > band,
        }
        fault = next((name for name, seen in found.items() if seen), "none")
        return {"finding": fault, "remedy": fault}

    def second(self) -> dict[str, str]:
        fault = min(signs_of_faults(self.residuals)[0], default="none")
        return {"finding": fault, "remedy": fault}

    def passed(self, *faults: str) -> dict[str, str] | None:
        return {"finding": "none", "remedy": "none"} if self._fault in faults else None

    @mistake("A flat ACF is not the whole check. It is blind to the mean and to single values.")
    def trusted_the_acf(self) -> dict[str, str] | None:
        return self.passed("mean", "outlier")

    @mistake("Uncorrelated is not independent. Have you looked at the squares?")
    def skipped_the_squares(self) -> dict[str, str] | None:
        return self.passed("arch")

    @mistake("Some value must be the largest. Does it stand alone, or have large neighbours?")
    def blamed_one_value(self) -> dict[str, str] | None:
        return {"finding": "outlier", "remedy": "outlier"} if self._fault == "arch" else None

    @mistake("How many lags did you look at? These are monthly data.")
    def too_few_lags(self) -> dict[str, str] | None:
        return self.passed("season")

    @mistake("About one bar in twenty crosses the band by chance. Test the lags together.")
    def chased_a_stray_bar(self) -> dict[str, str] | None:
        return {"finding": "short", "remedy": "short"} if self._fault == "none" else None


class SkillScore(Function):
    r"""Skill against the seasonal naive forecast

    Write `skill_score(past, forecast, outcome, period)`. The array `past` is a series, `forecast`
    holds someone's forecasts of its next values, and `outcome` holds what happened. Return the
    skill of the forecasts, $1 - \mathrm{MSE}(\text{forecast}) / \mathrm{MSE}(\text{benchmark})$.
    The benchmark repeats the last `period` values of `past` for as long as is needed, so with
    `period=1` it is the naive forecast. The length of `past` need not be a multiple of `period`.
    """

    marks = 3

    def cases(self, rng: Rng) -> Cases:
        shapes = [
            (20, 3, 1),
            (9, 1, 1),
            (24, 4, 4),
            (26, 3, 4),
            (30, 10, 4),
            (40, 30, 12),
            (7, 9, 7),
        ]
        for n, steps, period in shapes:
            x = 50 + np.cumsum(rng.standard_normal(n + steps) + 0.5)
            yield x[:n], x[n:] + rng.normal(0.3, 1, steps), x[n:], period

    def solution(self, past: Array, forecast: Array, outcome: Array, period: int) -> float:
        benchmark = np.resize(past[-period:], len(outcome))  # resize repeats
        return 1 - np.mean((outcome - forecast) ** 2) / np.mean((outcome - benchmark) ** 2)

    def second(self, past: Array, forecast: Array, outcome: Array, period: int) -> float:
        path = list(past)
        for _ in outcome:
            path.append(path[-period])
        errors = np.linalg.norm([outcome - forecast, outcome - path[len(past) :]], axis=1)
        return 1 - (errors[0] / errors[1]) ** 2

    @mistake("The benchmark may use only the past. Beyond one period, yours uses the outcomes.")
    def peeked(self, past: Array, forecast: Array, outcome: Array, period: int) -> float:
        benchmark = np.append(past, outcome)[len(past) - period : -period]
        return 1 - np.mean((outcome - forecast) ** 2) / np.mean((outcome - benchmark) ** 2)

    @mistake("Your benchmark repeats the last value, whatever the period.")
    def ignored_period(self, past: Array, forecast: Array, outcome: Array, period: int) -> float:
        return self.solution(past, forecast, outcome, 1)

    @mistake("The benchmark repeats the last cycle of the past, not the first.")
    def first_cycle(self, past: Array, forecast: Array, outcome: Array, period: int) -> float:
        return self.solution(past[:period], forecast, outcome, period)

    @mistake("The benchmark's error belongs underneath, so that smaller errors mean more skill.")
    def upside_down(self, past: Array, forecast: Array, outcome: Array, period: int) -> float:
        return 1 - 1 / (1 - self.solution(past, forecast, outcome, period))

    @mistake("Skill compares mean squared errors, not their square roots.")
    def took_roots(self, past: Array, forecast: Array, outcome: Array, period: int) -> float:
        return 1 - np.sqrt(1 - self.solution(past, forecast, outcome, period))

    @mistake("That is the ratio of the errors. A perfect forecast should have skill 1.")
    def gave_the_ratio(self, past: Array, forecast: Array, outcome: Array, period: int) -> float:
        return 1 - self.solution(past, forecast, outcome, period)

    @mistake(
        "A variance forgives a forecast that is always too high. Square the errors as they are."
    )
    def used_variances(self, past: Array, forecast: Array, outcome: Array, period: int) -> float:
        benchmark = np.resize(past[-period:], len(outcome))
        return 1 - np.var(outcome - forecast) / np.var(outcome - benchmark)


class BetterOrLuckier(Value):
    r"""Better, or luckier?

    A model and a naive benchmark each forecast <<h>> steps ahead, from the same 120 consecutive
    origins. Their errors are in `model` and `naive`. Find the mean of the loss differences
    $\ell_t$, the benchmark's squared error minus the model's. Then find the Diebold–Mariano
    statistic, using the Newey–West estimate of the long-run variance with $L = <<lags>>$ lags.
    """

    marks = 3
    answer = Parts(mean=Number(decimals=2), statistic=Number(atol=0.02, weight=2))

    def draw(self, rng: Rng) -> None:
        self.h = rng.randint(4, 8)
        self.lags = 2 * self.h
        model, extra = (simulate_arma(rng, 120, theta=np.ones(self.h - 1)) for _ in range(2))
        self.model = model.round(2) + 0.0
        self.naive = (model + pick(rng, 0.5, 0.9) * extra).round(2) + 0.0
        d = self.naive**2 - self.model**2
        right, plain = self.ratio(d, self.lags), self.ratio(d, 0)
        others = [plain, self.ratio(d, self.h - 1), self.ratio(self.sizes(), self.lags)]
        others += [self.equal_weights()["statistic"], right / np.sqrt(len(d))]
        require(1.2 < right < 4 and np.diff(np.sort([right, *others])).min() > 0.05)
        require(abs(d.mean() - self.sizes().mean()) > 0.1 and d.mean() > 1.1)

    def sizes(self) -> Array:
        return np.abs(self.naive) - np.abs(self.model)

    def ratio(self, d: Array, lags: int) -> float:
        t = np.arange(len(d))
        weights = np.maximum(1 - np.abs(t[:, None] - t) / (lags + 1), 0)
        return d.sum() / np.sqrt((d - d.mean()) @ weights @ (d - d.mean()))

    def solution(self) -> dict[str, float]:
        """The loss differences are a time series, so their mean needs a long-run variance."""
        d = self.naive**2 - self.model**2
        se = np.sqrt(ts.long_run_variance(d, self.lags) / len(d))
        return {"mean": d.mean(), "statistic": d.mean() / se}

    def second(self) -> dict[str, float]:
        d = (self.naive - self.model) * (self.naive + self.model)
        return {"mean": d.mean(), "statistic": self.ratio(d, self.lags)}

    @mistake("Forecasts from neighbouring origins share shocks, so their losses are correlated.")
    def assumed_independence(self) -> dict[str, float]:
        return {"statistic": self.ratio(self.naive**2 - self.model**2, 0)}

    @mistake("Use the number of lags that the question gives, not a default or a smaller number.")
    def too_few_lags(self) -> dict[str, float]:
        return {"statistic": self.ratio(self.naive**2 - self.model**2, self.h - 1)}

    @mistake("The Newey-West estimate gives each later autocovariance a smaller weight.")
    def equal_weights(self) -> dict[str, float]:
        d = self.naive**2 - self.model**2
        sums = lagged_sums(d - d.mean(), self.lags)
        return {"statistic": d.sum() / np.sqrt(abs(2 * sums.sum() - sums[0]))}

    @mistake("The variance of a mean is the long-run variance divided by the number of values.")
    def did_not_divide(self) -> dict[str, float]:
        return {"statistic": self.second()["statistic"] / np.sqrt(len(self.model))}

    @mistake("Subtract the other way round, so that a positive difference favours the model.")
    def wrong_way_round(self) -> dict[str, float]:
        return {key: -value for key, value in self.second().items()}

    @mistake("The loss here is the squared error, not the absolute error.")
    def absolute_loss(self) -> dict[str, float]:
        return {"mean": self.sizes().mean(), "statistic": self.ratio(self.sizes(), self.lags)}


class TotalAhead(Value):
    r"""An interval for a total

    Weekly demand $X_t$ is a Gaussian AR(1) process with mean <<mu>>, $\phi = <<phi>>$ and
    $\sigma^2 = <<sigma2>>$. This week's demand was <<last>>. You must order stock for the next
    <<weeks>> weeks together. Give the forecast of their total, and the standard deviation of its
    error.
    """

    marks = 2
    answer = Parts(total=Number(decimals=1), se=Number(decimals=1, weight=3))

    def draw(self, rng: Rng) -> None:
        self.mu, self.phi = pick(rng, 200, 600, 10), pick(rng, 0.4, 0.8, 0.05)
        self.sigma2, self.weeks = pick(rng, 100, 400, 25), rng.randint(3, 7)
        self.last = self.mu + one_of(rng, -1, 1) * pick(rng, 15, 45, 1)
        require(abs(self.separate().sum() - self.second()["se"]) > 0.5)

    def separate(self) -> Array:
        return np.sqrt(self.sigma2 * np.cumsum(self.phi ** (2 * np.arange(self.weeks))))

    def solution(self) -> dict[str, float]:
        """The variance of a sum is the sum of all the covariances."""
        model = ts.ARMA([self.phi], sigma2=self.sigma2, mean=self.mu)
        forecast = model.forecast([self.last], self.weeks)
        return {"total": forecast.mean.sum(), "se": np.sqrt(forecast.covariance.sum())}

    def second(self) -> dict[str, float]:
        psi = self.phi ** np.arange(self.weeks)
        return {
            "total": self.weeks * self.mu + (self.last - self.mu) * self.phi * psi.sum(),
            "se": np.sqrt(self.sigma2 * np.sum(np.cumsum(psi) ** 2)),
        }

    @mistake("The errors of one forecast share shocks, so their covariances count too.")
    def added_variances(self) -> dict[str, float]:
        return {"se": np.sqrt(np.sum(self.separate() ** 2))}

    @mistake("Standard deviations add only if the errors are perfectly correlated.")
    def added_standard_deviations(self) -> dict[str, float]:
        return {"se": self.separate().sum()}

    @mistake("That is the variance of the error; take its square root.")
    def gave_the_variance(self) -> dict[str, float]:
        return {"se": self.second()["se"] ** 2}

    @mistake("This week's demand still tells you something about the next few.")
    def forgot_the_last_value(self) -> dict[str, float]:
        return {"total": self.weeks * self.mu}

    @mistake("It is the distance from the mean that decays, not the demand itself.")
    def decayed_to_zero(self) -> dict[str, float]:
        return {"total": self.last * np.sum(self.phi ** np.arange(1, self.weeks + 1))}


class CycleForecast(Scored):
    r"""Forecast a cycle

    `x` holds the sizes of 600 generations of an insect, in thousands, oldest first. Forecast the
    next 8, by any method you can defend. The naive forecast repeats the last value.
    """

    marks = 4
    answer = Number(decimals=1)

    def draw(self, rng: Rng) -> None:
        size, angle = pick(rng, 0.84, 0.9, 0.01), 2 * np.pi / pick(rng, 6, 10, 0.5)
        phi, mean = [round(2 * size * np.cos(angle), 4), -(size**2)], pick(rng, 150, 300, 10)
        path = simulate_arma(rng, 808, phi, sigma2=pick(rng, 25, 64, 1), mean=mean, decimals=1)
        # Every condition involves the past alone, so the continuation stays a fair draw.
        for end in range(600, 800):
            self.x, self._future = path[end - 600 : end], path[end : end + 8]
            self._best = (mean + run_on(self.x - mean, phi, 8)).round(4)
            if self.needs_a_model():
                break
        require(self.needs_a_model())
        require(all(self.gain(self.by_least_squares(p)) > 0.98 for p in (2, 4, 12)))
        wrong = (self.one_lag_only(), self.from_the_wrong_end(), self.swapped_coefficients())
        require(all(self.gain(forecast) < NO_GAIN for forecast in wrong))

    def needs_a_model(self) -> bool:
        """Whether a swing is under way that no constant, and no repeated cycle, can follow."""
        spread = self.x.std()
        return bool(
            np.ptp(self._best) > 1.5 * spread
            and abs(self.x[-1] - self.x.mean()) > 0.2 * spread
            and self.gain(self._best.mean()) < NO_GAIN - 0.05
            and all(self.gain(np.resize(self.x[-k:], 8)) < NO_GAIN for k in range(2, 21))
        )

    def naive(self) -> Array:
        return np.full(8, self.x[-1])

    def gain(self, forecast: Array | float) -> float:
        return gain(forecast, self.naive(), self._best, self._best)

    def score(self, answer: Array) -> tuple[float, str]:
        return judge(answer, self.naive(), self._best, self._future)

    def by_least_squares(self, p: int, start: Array | None = None) -> Array:
        mean = self.x.mean()
        phi, _ = least_squares_ar(self.x - mean, p)
        return mean + run_on((self.x if start is None else start) - mean, phi, 8)

    def solution(self) -> Array:
        """The plot shows no trend, the ACF is a damped wave, and the PACF cuts off after lag 2."""
        fit = ts.fit_arima(self.x, order=(2, 0, 0))
        return fit.forecast(8).mean

    def second(self) -> Array:
        return self.by_least_squares(4)

    @mistake("That is the naive forecast itself.")
    def repeated_the_last_value(self) -> Array:
        return self.naive()

    @mistake("The mean is right in the long run, but the cycle is under way now.")
    def gave_the_mean(self) -> Array:
        return np.full(8, self.x.mean())

    @mistake("An AR(1) cannot turn round. What does the PACF say about the order?")
    def one_lag_only(self) -> Array:
        return self.by_least_squares(1)

    @mistake("Add the mean back after forecasting the centred series.")
    def left_centred(self) -> Array:
        return self.by_least_squares(2) - self.x.mean()

    @mistake("Start the recursion from the end of the series, which is its newest value.")
    def from_the_wrong_end(self) -> Array:
        return self.by_least_squares(2, self.x[::-1])

    @mistake("The first coefficient goes with the most recent value.")
    def swapped_coefficients(self) -> Array:
        phi, _ = least_squares_ar(self.x - self.x.mean(), 2)
        return self.x.mean() + run_on(self.x - self.x.mean(), phi[::-1], 8)


class PriceLimits(Scored):
    r"""Say how sure you are

    `x` holds 500 weekly prices, oldest first. Give 95% prediction intervals for each of the next 8.

    The feedback says how many of the withheld prices your intervals hold, and how many the naive
    intervals of a random walk hold. But eight outcomes cannot tell a good interval from a lucky
    one, so those counts earn no marks. Instead your 16 limits are compared with the true model's,
    in units of the true forecast standard error. A root mean square distance of 0.25 or less earns
    full marks; 0.6 or more earns none, and the marks rise evenly between the two.
    """

    marks = 4
    answer = Parts(lower=Number(decimals=1), upper=Number(decimals=1))
    proof_size = 80

    def draw(self, rng: Rng) -> None:
        phi, sigma2 = pick(rng, 0.6, 0.75, 0.05), pick(rng, 2, 6, 0.5)
        steps = simulate_arma(rng, 508, [phi], sigma2=sigma2, decimals=2)
        path = (pick(rng, 500, 900, 10) + np.cumsum(steps)).round(2)
        self.x, self._future = path[:500], path[500:]
        self._best = (self.x[-1] + np.cumsum(run_on(steps[:500], [phi], 8))).round(4)
        self._se = summed_se([phi], sigma2, 8).round(4)
        # The past must show neither a drift nor a level to which it returns.
        require(abs(steps[:500].mean()) < 0.1 * steps[:500].std() and self.x.min() > 100)
        require(
            abs(self.x[-1] - self.x.mean()) < self.x.std() and self.x.std() > 2.5 * self._se[-1]
        )
        for p in (1, 3, 8):
            require(self.shift(self.limits(*self.fitted(p))) < 0.12)
        require(self.shift(self.in_logarithms()) < 0.17)
        require(self.shift(self.ninety_per_cent()) > FULL_SHIFT + 0.05)
        for wrong in (self.random_walk(), self.eighty_per_cent(), self.constant_width()):
            require(self.shift(wrong) > NO_SHIFT)
        require(abs(self.fitted(1)[1][0] - 1) > 0.2)

    def shift(self, limits: dict[str, Array]) -> float:
        return limit_shift(limits["lower"], limits["upper"], self._best, self._se)

    def fitted(self, p: int, logs: bool = False) -> tuple[Array, Array]:
        y = np.log(self.x) if logs else self.x
        phi, sigma2 = least_squares_ar(np.diff(y), p)
        return y[-1] + np.cumsum(run_on(np.diff(y), phi, 8)), summed_se(phi, sigma2, 8)

    def in_logarithms(self) -> dict[str, Array]:
        return {end: np.exp(y) for end, y in self.limits(*self.fitted(1, logs=True)).items()}

    def held(self, limits: dict[str, Array]) -> int:
        return int(np.sum((limits["lower"] <= self._future) & (self._future <= limits["upper"])))

    def limits(self, centre: Array, se: Array, z: float = 1.96) -> dict[str, Array]:
        return {"lower": centre - z * se, "upper": centre + z * se}

    def score(self, answer: dict[str, Array]) -> tuple[float, str]:
        lower, upper = answer["lower"], answer["upper"]
        if (lower > upper).any():
            return 0.0, "A lower limit is above its upper limit. Have you swapped them?"
        shift = self.shift(answer)
        fraction = share(shift, NO_SHIFT, FULL_SHIFT)
        message = (
            f"Your intervals hold {self.held(answer)} of the 8 withheld prices, and the naive ones "
            f"hold {self.held(self.random_walk())}. Your limits are {shift:.2f} standard errors "
            "from the true ones, which sets your mark."
        )
        width = np.mean((upper - lower) / (2 * 1.96 * self._se))
        if fraction < 1:
            fault = "too wide" if width > 1.1 else "too narrow" if width < 0.9 else "misplaced"
            message += f" On the whole they are {fault}."
        return fraction, message

    def solution(self) -> dict[str, Array]:
        """The prices wander, and their differences have the ACF and PACF of an AR(1)."""
        fit = ts.fit_arima(self.x, order=(1, 1, 0))
        lower, upper = fit.forecast(8).interval(0.95)
        return {"lower": lower, "upper": upper}

    def second(self) -> dict[str, Array]:
        return self.limits(*self.fitted(3))

    @mistake("These are the naive intervals of a random walk. Are the differences white noise?")
    def random_walk(self) -> dict[str, Array]:
        return self.limits(self.x[-1], np.diff(self.x).std() * np.sqrt(np.arange(1, 9)))

    @mistake("The one-step standard error is right for one step only. Errors pile up.")
    def constant_width(self) -> dict[str, Array]:
        centre, se = self.fitted(1)
        return self.limits(centre, se[0])

    @mistake("One standard error either side covers about 68%, not 95%.")
    def one_standard_error(self) -> dict[str, Array]:
        return self.limits(*self.fitted(1), z=1)

    @mistake("These are 80% intervals.")
    def eighty_per_cent(self) -> dict[str, Array]:
        return self.limits(*self.fitted(1), z=1.2816)

    @mistake("These are 90% intervals. A 95% interval leaves 2.5% in each tail.")
    def ninety_per_cent(self) -> dict[str, Array]:
        return self.limits(*self.fitted(1), z=1.6449)

    @mistake("The half-width is a multiple of the standard error, not of the variance.")
    def used_variances(self) -> dict[str, Array]:
        centre, se = self.fitted(1)
        return self.limits(centre, se**2)


class SalesForecast(Scored):
    r"""From a file to a forecast

    `lines` holds a firm's export of its monthly sales, up to December <<_year>>. Read it, look at
    it, choose a model, check it, and forecast the sales in each month of the next year, January
    first, in tonnes. The naive forecast here is the seasonal one, which repeats the last year.
    Errors are measured between values of 100 times the logarithm, so they are roughly percentages.
    A rule of thumb will earn only part of the marks: compare a few models before you choose.
    A caution about a seasonal MA root near the unit circle need not rule a model out here: it says
    that the seasonal pattern hardly changes.
    """

    marks = 6
    answer = Number(decimals=0)
    proof_size = 80

    def draw(self, rng: Rng) -> None:
        t = np.arange(156)
        angle = 2 * np.pi * (t[:12] / 12 + rng.uniform())
        season = pick(rng, 0.14, 0.2, 0.01) * np.cos(angle) + rng.normal(0, 0.07, 12)
        regular = np.log(pick(rng, 300, 900, 10)) + pick(rng, 0.07, 0.1, 0.01) * t / 12
        regular += season[t % 12]
        phi = pick(rng, 0.1, 0.3)
        noise = simulate_arma(rng, 156, [phi], sigma2=0.05**2, decimals=6)
        path = np.exp(regular + noise).round(1)
        self._sales, self._future = path[:144], path[144:]
        self._best = (regular[144:] + run_on(noise[:144], [phi], 12)).round(6)
        self._sales[rng.choice(np.arange(30, 110), 2, replace=False)] = np.nan
        # The record must not end on a freak year, which would mislead any method that adapts.
        require(abs(noise[141:144].mean()) < 0.015 and abs(noise[132:144].mean()) < 0.01)
        require(self.gain(self.grew_the_last_year()) < 0.75 and self.gain(self.second()) > 0.98)
        require(self.gain(np.exp(line_and_months(np.log(self._sales), discount=0.98))) > 0.965)
        require(self.gain(np.exp(self._best.mean())) < NO_GAIN - 0.05)
        wrong = (self.no_logarithms(), self.a_month_late(), self.closed_the_gaps())
        require(all(self.gain(forecast) < 0.75 for forecast in wrong))
        self._year = rng.randint(2010, 2025)
        self.lines = sales_export(self._sales, self._year)

    def gain(self, forecast: Array) -> float:
        return gain(np.log(forecast), np.log(self._sales[-12:]), self._best, self._best)

    def score(self, answer: Array) -> tuple[float, str]:
        if answer.min() <= 0:
            return 0.0, "Sales are positive, so every forecast of them must be."
        forecast, naive, future = 100 * np.log([answer, self._sales[-12:], self._future])
        return judge(forecast, naive, 100 * self._best, future, unit="%")

    def solution(self) -> Any:
        """The swings grow with the level, so take logs. Then the airline model fits well."""
        sales = read_lines(self.lines, "Sales", missing=-999)
        fit = ts.fit_arima(np.log(sales), order=(0, 1, 1), seasonal=(0, 1, 1, 12))
        return np.exp(fit.forecast(12).mean)

    def second(self) -> Array:
        return np.exp(line_and_months(np.log(self._sales)))

    @mistake("That is the naive forecast itself. It leaves out a year's growth.")
    def repeated_the_last_year(self) -> Array:
        return self._sales[-12:]

    @mistake("That copies last year's noise along with its season. A model averages over years.")
    def grew_the_last_year(self) -> Array:
        return self._sales[-12:] * np.exp(np.nanmean(np.log(self._sales[12:] / self._sales[:-12])))

    @mistake("December's sales say little about June's. Model the season and the growth.")
    def repeated_the_last_value(self) -> Array:
        return np.full(12, self._sales[-1])

    @mistake("These are logarithms. Transform them back to tonnes.")
    def left_in_logarithms(self) -> Array:
        return np.log(self.second())

    @mistake("Sales grow by a percentage, and so do their swings. A straight line falls behind.")
    def no_logarithms(self) -> Array:
        return line_and_months(self._sales)

    @mistake("You have the trend, but not the season.")
    def no_season(self) -> Array:
        return np.exp(line_and_months(np.log(self._sales), months=1))

    @mistake("Your forecasts are a month out of step: the first is for January.")
    def a_month_late(self) -> Array:
        return np.exp(line_and_months(np.log(self._sales[:-1])))

    @mistake("Dropping a missing month moves all the others. Keep it as NaN, or fill it.")
    def closed_the_gaps(self) -> Array:
        return np.exp(line_and_months(np.log(pd.Series(self._sales).dropna().to_numpy())))

    @mistake("The file is newest first, and you have forecast the year before it begins.")
    def kept_the_file_order(self) -> Array:
        return np.exp(line_and_months(np.log(self._sales[::-1])))
