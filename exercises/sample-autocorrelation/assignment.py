r"""Sample autocorrelation

These questions practise Chapter 3. As in the book, the sample ACVF $\hat\gamma(h)$ subtracts the
sample mean and divides by $n$ at every lag, and $\hat\rho(h) = \hat\gamma(h)/\hat\gamma(0)$.
"""

import numpy as np
from _correlations import correlogram, cuts_off, in_standard_errors, lagged_sums
from _shared import Array, Rng, arma_equation, one_of, pick, signed, simulate_arma
from scipy import stats
from scipy.linalg import toeplitz

import tscourse as ts
from tscourse.grading import (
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


class SixNumbers(Value):
    r"""Six numbers

    For the series $<<x>>$, work out $\hat\gamma(0)$, $\hat\gamma(2)$ and $\hat\rho(1)$ by hand.
    """

    marks = 2
    answer = Parts(gamma0=Number(), gamma2=Number(), rho1=Number())

    def draw(self, rng: Rng) -> None:
        self.x = rng.randint(1, 13, size=6)
        require(self.x.sum() % 6 == 0)
        sums = lagged_sums(self.x - self.x.mean(), 2)
        require(sums[0] > 12 and np.abs(sums[1:]).min() > 6)
        ratio = np.corrcoef(self.x[1:], self.x[:-1])[0, 1] * sums[0] / sums[1]
        require(abs(ratio - 1) > 0.051 and abs(ratio - 1.2) > 0.051)

    def solution(self) -> dict[str, float]:
        """Subtract the mean, add the products of values h apart, and divide by 6 at every lag."""
        y = self.x - np.mean(self.x)
        gamma0, gamma1, gamma2 = y @ y / 6, y[1:] @ y[:-1] / 6, y[2:] @ y[:-2] / 6
        return {"gamma0": gamma0, "gamma2": gamma2, "rho1": gamma1 / gamma0}

    def second(self) -> dict[str, float]:
        gamma = ts.acvf(self.x, 2)
        return {"gamma0": gamma[0], "gamma2": gamma[2], "rho1": ts.acf(self.x, 1)[1]}

    @mistake("You divided by the number of pairs, n - h. The divisor is n at every lag.")
    def divided_by_pairs(self) -> dict[str, float]:
        right = self.solution()
        return {"gamma2": right["gamma2"] * 6 / 4, "rho1": right["rho1"] * 6 / 5}

    @mistake("You divided by n - 1, as for the usual sample variance. Here the divisor is n.")
    def divided_by_n_less_one(self) -> dict[str, float]:
        return {key: self.solution()[key] * 6 / 5 for key in ("gamma0", "gamma2")}

    @mistake("Subtract the sample mean from each value before you multiply.")
    def kept_the_mean(self) -> dict[str, float]:
        gamma = lagged_sums(self.x, 2) / 6
        return {"gamma0": gamma[0], "gamma2": gamma[2], "rho1": gamma[1] / gamma[0]}

    @mistake("That is the correlation of the lag plot. Use one mean and one variance throughout.")
    def lag_plot_correlation(self) -> dict[str, float]:
        return {"rho1": np.corrcoef(self.x[1:], self.x[:-1])[0, 1]}

    @mistake("These are sums of products. An autocovariance is an average.")
    def did_not_divide(self) -> dict[str, float]:
        return {key: self.solution()[key] * 6 for key in ("gamma0", "gamma2")}


class VarianceOfMean(Value):
    r"""What the mean is worth

    A stationary process has $\gamma(0), \gamma(1), \gamma(2)$ equal to $<<gamma>>$, and
    $\gamma(h) = 0$ at longer lags. Find the exact variance of the mean of $n = <<n>>$ consecutive
    values, and the long-run variance.
    """

    marks = 2
    answer = Parts(variance=Number(), long_run=Number())

    def draw(self, rng: Rng) -> None:
        weights = np.array([1, pick(rng, 0.3, 0.9), pick(rng, 0.2, 0.8)])
        self.gamma = (rng.randint(3, 9) * lagged_sums(weights, 2)).round(2)
        self.n = rng.randint(5, 13)
        require(abs(self.solution()["variance"] - 1) > 0.0101)

    def solution(self) -> dict[str, float]:
        """Each lag counts twice, as h and -h, and occurs n - h times in the sum of n values."""
        gamma, n = self.gamma, self.n
        variance = (gamma[0] + 2 * (1 - 1 / n) * gamma[1] + 2 * (1 - 2 / n) * gamma[2]) / n
        return {"variance": variance, "long_run": gamma[0] + 2 * gamma[1] + 2 * gamma[2]}

    def second(self) -> dict[str, float]:
        matrix = toeplitz(np.append(self.gamma, np.zeros(self.n - 3)))
        return {"variance": matrix.mean(), "long_run": matrix[2].sum()}

    @mistake("gamma(0) / n is the variance of a mean of uncorrelated values. These are correlated.")
    def ignored_the_correlation(self) -> dict[str, float]:
        return {"variance": self.gamma[0] / self.n}

    @mistake("That is the approximation for large n. The exact formula weights lag h by 1 - h/n.")
    def large_sample_formula(self) -> dict[str, float]:
        return {"variance": self.solution()["long_run"] / self.n}

    @mistake("The sums run over negative lags as well as positive ones.")
    def one_sided_sum(self) -> dict[str, float]:
        weights = 1 - np.arange(3) / self.n
        return {"variance": weights @ self.gamma / self.n, "long_run": self.gamma.sum()}

    @mistake("Lag 0 has no negative twin, so it counts only once.")
    def doubled_lag_zero(self) -> dict[str, float]:
        weights = 2 * (1 - np.arange(3) / self.n)
        return {"variance": weights @ self.gamma / self.n, "long_run": 2 * self.gamma.sum()}

    @mistake("The long-run variance is the limit of n times the variance, and has no n in it.")
    def long_run_over_n(self) -> dict[str, float]:
        return {"long_run": self.solution()["long_run"] / self.n}

    @mistake("The variance of a mean is that of the sum divided by n squared.")
    def divided_by_n_once(self) -> dict[str, float]:
        return {"variance": self.solution()["variance"] * self.n}


class DoesItSettle(Choice):
    r"""Does the average settle?

    Let $Z_t$ be independent standard normal variables, and let <<_process>>

    Does $\operatorname{E}(\bar X_n - \operatorname{E} X_1)^2$ tend to zero as $n$ grows, and why?
    """

    marks = 2
    answer = Parts(
        choice=Options(
            zero="It tends to zero.",
            positive="It tends to a positive number.",
            infinite="It grows without limit.",
        ),
        reason=Options(
            fades="The process is stationary, and its ACVF tends to zero.",
            cancels="The process is stationary. Its ACVF does not fade, but its terms cancel.",
            stays="The process is stationary, and its ACVF tends to a positive number.",
            drifts="The process is not stationary.",
        ),
    )

    def draw(self, rng: Rng) -> None:
        c, level = pick(rng, 0.3, 0.9), "$L$ is standard normal and independent of the $Z_t$"
        self._c = c
        self._form, self._reason, self._process = one_of(
            rng,
            ("ar", "fades", f"$X_t$ be the stationary solution of ${arma_equation([c])}$."),
            ("ma", "fades", f"$X_t = 5 + Z_t + {c} Z_{{t-12}}$."),
            ("wave", "cancels", rf"$X_t = Z_1 \cos({c} t) + Z_2 \sin({c} t)$."),
            ("zigzag", "cancels", f"$X_t = {c} (-1)^t L + Z_t$, where {level}."),
            ("level", "stays", f"$X_t = {c} L + Z_t$, where {level}."),
            ("level_ma", "stays", f"$X_t = L + Z_t - {c} Z_{{t-1}}$, where {level}."),
            ("walk", "drifts", rf"$X_t = {c} (Z_1 + \dots + Z_t)$ for $t \ge 1$."),
            ("slope", "drifts", f"$X_t = {c} t L + Z_t$, where {level}."),
        )

    def solution(self) -> dict[str, str]:
        """Find the covariances. The variance of the mean is their average over all pairs."""
        limits = {"fades": "zero", "cancels": "zero", "stays": "positive", "drifts": "infinite"}
        return {"choice": limits[self._reason], "reason": self._reason}

    def second(self) -> dict[str, str]:
        c, (s, t) = self._c, np.ogrid[1:201, 1:201]
        h = np.abs(s - t)
        matrix = {
            "ar": c**h / (1 - c**2),
            "ma": (1 + c**2) * (h == 0) + c * (h == 12),
            "wave": np.cos(c * h),
            "zigzag": c**2 * (-1) ** h + (h == 0),
            "level": c**2 + (h == 0),
            "level_ma": 1 + (1 + c**2) * (h == 0) - c * (h == 1),
            "walk": c**2 * np.minimum(s, t),
            "slope": c**2 * s * t + (h == 0),
        }[self._form]
        ratio = matrix.mean() / matrix[:20, :20].mean()  # of the variances at n = 200 and n = 20
        far = matrix[0, 150:]
        if np.ptp(np.diag(matrix)) > 0:
            return {"choice": "infinite" if ratio > 5 else "positive", "reason": "drifts"}
        if np.abs(far).max() < 1e-3:
            return {"choice": "zero" if ratio < 0.3 else "positive", "reason": "fades"}
        reason = "stays" if far.min() > 0 else "cancels"
        return {"choice": "positive" if matrix.mean() > 0.05 else "zero", "reason": reason}

    @mistake("Stationarity is not enough. Is there a part of X_t that averaging never removes?")
    def stationary_is_enough(self) -> dict[str, str] | None:
        return {"choice": "zero"} if self._reason == "stays" else None

    @mistake("An ACVF that fades is sufficient, not necessary. Look at the signs of the terms.")
    def fading_is_necessary(self) -> dict[str, str] | None:
        return {"choice": "positive"} if self._reason == "cancels" else None

    @mistake("A constant mean does not make a process stationary. Find the variance of X_t.")
    def constant_mean_is_enough(self) -> dict[str, str] | None:
        return {"choice": "zero"} if self._reason == "drifts" else None

    @mistake("Work out the covariance of two values that are a hundred steps apart.")
    def missed_the_fading(self) -> dict[str, str] | None:
        return {"reason": "cancels"} if self._reason == "fades" else None

    @mistake("Work out Cov(X_{t+h}, X_t) across the ensemble. Does t remain in it?")
    def judged_not_stationary(self) -> dict[str, str]:
        return {"reason": "drifts"}


class MyAcvf(Function):
    r"""The sample ACVF

    Write `my_acvf(x, nlags)`. For a NumPy array `x` of length $n$, it returns the `nlags + 1`
    values $\hat\gamma(0), \dots, \hat\gamma(\texttt{nlags})$. `nlags` can be anything from 0 to
    $n - 1$.
    """

    marks = 3

    def cases(self, rng: Rng) -> Cases:
        for n, nlags in ((5, 4), (8, 0), (12, 3), (30, 10), (31, 30), (200, 24)):
            yield simulate_arma(rng, n, [signed(rng, 0.3, 0.8)], sigma2=4, mean=10), nlags

    def solution(self, x: Array, nlags: int) -> Array:
        n = len(x)
        y = x - np.mean(x)
        return np.array([y[h:] @ y[: n - h] / n for h in range(nlags + 1)])

    def second(self, x: Array, nlags: int) -> Array:
        power = np.abs(np.fft.fft(x - x.mean(), 2 * len(x))) ** 2
        return np.fft.ifft(power).real[: nlags + 1] / len(x)

    def shortcut(self, x: Array, nlags: int) -> Array:
        return ts.acvf(x, nlags)

    @mistake("You divided by n - h. The divisor is n at every lag.", credit=0.4)
    def divided_by_pairs(self, x: Array, nlags: int) -> Array:
        return self.solution(x, nlags) * len(x) / (len(x) - np.arange(nlags + 1))

    @mistake("You divided by n - 1. The divisor is n.", credit=0.4)
    def divided_by_n_less_one(self, x: Array, nlags: int) -> Array:
        return self.solution(x, nlags) * len(x) / (len(x) - 1)

    @mistake("Subtract the sample mean first.")
    def kept_the_mean(self, x: Array, nlags: int) -> Array:
        return lagged_sums(x, nlags) / len(x)

    @mistake("You paired the end of the series with its start. Lag h has only n - h pairs.")
    def wrapped_round(self, x: Array, nlags: int) -> list[float]:
        y = x - x.mean()
        return [np.mean(y * np.roll(y, h)) for h in range(nlags + 1)]

    @mistake("These are autocorrelations. Do not divide by the value at lag 0.", credit=0.4)
    def gave_the_acf(self, x: Array, nlags: int) -> Array:
        return correlogram(x, nlags)

    @mistake("Lags 0 to nlags make nlags + 1 values.", credit=0.4)
    def one_lag_short(self, x: Array, nlags: int) -> Array:
        return self.solution(x, nlags)[:-1]

    @mistake("Use the mean of the whole series for both members of every pair.")
    def two_means(self, x: Array, nlags: int) -> list[float]:
        pairs = [(x[h:], x[: len(x) - h]) for h in range(nlags + 1)]
        return [float((a - a.mean()) @ (b - b.mean())) / len(x) for a, b in pairs]


class SmallestEigenvalues(Value):
    r"""Is the estimate an ACVF?

    For the series $<<x>>$, estimate the ACVF at lags 0 to 5, and form the $6 \times 6$ Toeplitz
    matrix of these values. Find its smallest eigenvalue when the divisor is $n$, and when it is the
    number of pairs, $n - h$. Subtract the sample mean in both cases. You may use the library.
    """

    marks = 2
    answer = Parts(divisor_n=Number(), divisor_pairs=Number())

    def draw(self, rng: Rng) -> None:
        self.x = rng.randint(1, 13, size=6)
        lowest = self.solution()
        require(lowest["divisor_n"] > 0.051 and abs(lowest["divisor_n"] - 1) > 0.011)
        require(lowest["divisor_pairs"] < -0.51)

    def at_end(self, y: Array, end: int) -> dict[str, float]:
        sums = lagged_sums(y, 5)
        return {
            "divisor_n": np.linalg.eigvalsh(toeplitz(sums / 6))[end],
            "divisor_pairs": np.linalg.eigvalsh(toeplitz(sums / (6 - np.arange(6))))[end],
        }

    def solution(self) -> dict[str, float]:
        """Eigenvalues come in rising order. A negative one shows that the estimate is no ACVF."""
        return self.at_end(self.x - np.mean(self.x), 0)

    def second(self) -> dict[str, float]:
        return {
            key: np.linalg.eigvals(toeplitz(ts.acvf(self.x, 5, divisor=divisor))).real.min()
            for key, divisor in (("divisor_n", "n"), ("divisor_pairs", "n-h"))
        }

    @mistake("These are the largest eigenvalues. Definiteness depends on the smallest.")
    def largest(self) -> dict[str, float]:
        return self.at_end(self.x - self.x.mean(), -1)

    @mistake("The two are the wrong way round. Which divisor always gives a valid ACVF?")
    def swapped(self) -> dict[str, float]:
        right = self.solution()
        return {"divisor_n": right["divisor_pairs"], "divisor_pairs": right["divisor_n"]}

    @mistake("That is the eigenvalue nearest to zero. Another lies further to the left.")
    def nearest_to_zero(self) -> dict[str, float] | None:
        ends = (self.at_end(self.x - self.x.mean(), end) for end in range(6))
        nearest = min((each["divisor_pairs"] for each in ends), key=abs)
        differs = nearest - self.solution()["divisor_pairs"] > 0.01
        return {"divisor_pairs": nearest} if differs else None

    @mistake("Subtract the sample mean from each value before you multiply.")
    def kept_the_mean(self) -> dict[str, float]:
        return self.at_end(self.x, 0)

    @mistake("Fill the matrix with autocovariances, not autocorrelations.")
    def used_the_acf(self) -> dict[str, float]:
        return {key: value / self.x.var() for key, value in self.solution().items()}


class LastLagError(Value):
    r"""The price of no bias

    A stationary Gaussian process is known to have mean zero, so nothing is subtracted. It has
    $\gamma(0) = <<gamma0>>$ and $\gamma(<<h>>) = <<gamma_h>>$. With $n = <<n>>$ values there is
    only one pair at lag $h = <<h>>$. Find the `bias` (the expectation less the truth) of the
    estimate of $\gamma(<<h>>)$ with divisor $n$. Then find its mean squared error, `mse_n`, and
    that of the estimate with divisor $n - h$, `mse_pairs`. Jointly normal $U$ and $V$ with mean
    zero have $\operatorname{Var}(UV) = \operatorname{Var} U \operatorname{Var} V + c^2$, where $c$
    is their covariance.
    """

    marks = 3
    answer = Parts(bias=Number(), mse_n=Number(), mse_pairs=Number())

    def draw(self, rng: Rng) -> None:
        self.n = rng.randint(5, 13)
        self.h = self.n - 1
        self.gamma0, self.gamma_h = pick(rng, 3, 8, step=0.5), signed(rng, 0.4, 2.0)
        right = self.solution()
        require(min(abs(right["bias"] - 1), abs(right["mse_n"] - 1)) > 0.0101)

    def solution(self) -> dict[str, float]:
        """The estimates are X_n X_1 / n and X_n X_1. An MSE is a variance plus a squared bias."""
        variance = self.gamma0**2 + self.gamma_h**2
        bias = self.gamma_h / self.n - self.gamma_h
        return {"bias": bias, "mse_n": variance / self.n**2 + bias**2, "mse_pairs": variance}

    def second(self) -> dict[str, float]:
        z, weights = np.polynomial.hermite_e.hermegauss(4)  # exact for these polynomials
        weights = np.outer(weights, weights) / (2 * np.pi)
        rho = self.gamma_h / self.gamma0
        product = self.gamma0 * z * (rho * z + np.sqrt(1 - rho**2) * z[:, None])
        error = product / self.n - self.gamma_h
        return {
            "bias": np.sum(weights * error),
            "mse_n": np.sum(weights * error**2),
            "mse_pairs": np.sum(weights * (product - self.gamma_h) ** 2),
        }

    @mistake("That is the expectation of the estimate. The bias is its distance from the truth.")
    def gave_the_expectation(self) -> dict[str, float]:
        return {"bias": self.gamma_h / self.n}

    @mistake("The bias is the expectation less the truth, in that order.")
    def bias_backwards(self) -> dict[str, float]:
        return {"bias": -self.solution()["bias"]}

    @mistake("That is the variance. A biased estimate has a second source of error.")
    def left_out_the_bias(self) -> dict[str, float]:
        return {"mse_n": self.solution()["mse_pairs"] / self.n**2}

    @mistake("The two values are correlated, which adds to the variance of their product.")
    def left_out_the_covariance(self) -> dict[str, float]:
        return {"mse_pairs": self.gamma0**2}

    @mistake("Dividing a variable by n divides its variance by more than n.")
    def variance_over_n(self) -> dict[str, float]:
        right = self.solution()
        return {"mse_n": right["mse_pairs"] / self.n + right["bias"] ** 2}


class TwoBands(Value):
    r"""Two bands

    A series of length <<n>> has $\hat\rho(1), \hat\rho(2), \hat\rho(3)$ equal to $<<rho>>$. Find
    the half-width of the 95% band for $\hat\rho(3)$ under the hypothesis of iid noise, and under
    that of an MA(2) process. Let these estimates stand in for any true autocorrelations that you
    need, and use 1.96 as the normal quantile.
    """

    marks = 2
    answer = Parts(iid=Number(4), ma2=Number(4, weight=2))

    def draw(self, rng: Rng) -> None:
        self.n = 10 * rng.randint(8, 41)
        self.rho = np.array([signed(rng, low, low + 0.15, 0.01) for low in (0.4, 0.2, 0.1)])
        require(np.linalg.eigvalsh(toeplitz([1, *self.rho]))[0] > 0.051)

    def solution(self) -> dict[str, float]:
        """Under an MA(2), only the first two autocorrelations enter Bartlett's formula."""
        inflation = 1 + 2 * self.rho[0] ** 2 + 2 * self.rho[1] ** 2
        return {"iid": 1.96 / np.sqrt(self.n), "ma2": 1.96 * np.sqrt(inflation / self.n)}

    def second(self) -> dict[str, float]:
        both_sides = np.r_[self.rho[1::-1], 1, self.rho[:2]]
        half = ts.null_band(self.n)
        return {"iid": half, "ma2": half * float(np.linalg.norm(both_sides))}

    @mistake("Under an MA(2) the true value at lag 3 is zero, so it has no place in the sum.")
    def included_the_tested_lag(self) -> dict[str, float]:
        return {"ma2": 1.96 * np.sqrt((1 + 2 * self.rho @ self.rho) / self.n)}

    @mistake("Each squared autocorrelation counts twice, once for h and once for -h.")
    def left_out_the_two(self) -> dict[str, float]:
        return {"ma2": 1.96 * np.sqrt((1 + self.rho[:2] @ self.rho[:2]) / self.n)}

    @mistake("Bartlett's formula gives a variance, so all of it goes under the square root.")
    def inflation_not_rooted(self) -> dict[str, float]:
        return {"ma2": 1.96 * (1 + 2 * self.rho[:2] @ self.rho[:2]) / np.sqrt(self.n)}

    @mistake("These are standard errors. Multiply them by the normal quantile.")
    def standard_errors(self) -> dict[str, float]:
        return {key: value / 1.96 for key, value in self.solution().items()}

    @mistake("2 is the usual rounding, but this question asks for 1.96.", credit=0.8)
    def used_two(self) -> dict[str, float]:
        return {key: value * 2 / 1.96 for key, value in self.solution().items()}

    @mistake("Bartlett's formula adds the squares of the autocorrelations.")
    def did_not_square(self) -> dict[str, float] | None:
        half = 1.96 * np.sqrt((1 + 2 * np.abs(self.rho[:2]).sum()) / self.n)
        distinct = abs(half - self.inflation_not_rooted()["ma2"]) > 3e-4
        return {"ma2": half} if distinct and self.rho[:2].min() > 0 else None


class ReadCorrelogram(Choice):
    r"""Read a correlogram

    Plot the series `x`, and its sample ACF up to lag 30 with Bartlett's band. Which process made
    it, and what in the correlogram shows that?
    """

    marks = 2
    answer = Parts(
        choice=Options(
            noise="iid noise.",
            ma=r"An MA(1) process with $|\theta| > 0.5$.",
            ar=r"An AR(1) process with $0.5 < |\phi| < 0.85$.",
            trend="A straight line plus iid noise.",
            season="A sinusoid plus iid noise.",
        ),
        reason=Options(
            noise="No lag stands out from the band.",
            ma="Lag 1 stands out, and no later lag does.",
            ar="The first few lags stand out, and their size dies away geometrically.",
            trend="It falls slowly and almost straight, and is still large at lag 30.",
            season="It forms a wave that has hardly shrunk by lag 30.",
        ),
    )

    def draw(self, rng: Rng) -> None:
        self._kind = one_of(rng, "noise", "ma", "ar", "trend", "season")
        t, c, period = np.arange(300), signed(rng, 0.7, 0.8, 0.05), rng.randint(7, 15)
        signal = {"trend": c * t / 20, "season": 3 * np.cos(2 * np.pi * t / period)}
        for _ in range(200):  # the kind is kept, so that all five stay equally likely
            noise = simulate_arma(rng, 300, [c] * (self._kind == "ar"), [c] * (self._kind == "ma"))
            self.x = (20 + signal.get(self._kind, 0) + noise).round(2)
            if self.signature() == self._kind:
                return
        require(False)

    def signature(self) -> str | None:
        """The pattern that the correlogram shows beyond doubt, if there is one."""
        rho, sizes = correlogram(self.x, 30), in_standard_errors(self.x, 30)[0]
        patterns = {
            "noise": cuts_off(sizes, 0),
            "ma": cuts_off(sizes, 1) and abs(rho[2]) < 0.08,
            "ar": (sizes[:3] > 3).all() and np.abs(rho[12:]).max() < 0.15,
            "trend": rho.min() > 0.55,
            "season": rho[16:].max() > 0.6 and rho[16:].min() < -0.6,
        }
        return next((name for name, seen in patterns.items() if seen), None)

    def solution(self) -> dict[str, str]:
        """Compare ts.plots.acf(x, 30, band="bartlett") with the chapter's table of patterns."""
        return {"choice": self._kind, "reason": self._kind}

    def second(self) -> dict[str, str]:
        rho = ts.acf(self.x, 30)
        kind = ["noise", "ma", "ar"][int((np.abs(rho[1:3]) > 0.2).sum())]
        if np.abs(rho[16:]).max() > 0.4:
            kind = "trend" if rho.min() > 0 else "season"
        return {"choice": kind, "reason": kind}

    @mistake("Even 0.85 to the power 30 is under 0.01. How large is your value at lag 30?")
    def trend_as_autoregression(self) -> dict[str, str] | None:
        return {"choice": "ar"} if self._kind == "trend" else None

    @mistake("An AR(1) would have about the square of the lag 1 value at lag 2. Is that there?")
    def cut_off_as_decay(self) -> dict[str, str] | None:
        return {"choice": "ar"} if self._kind == "ma" else None

    @mistake("An MA(1) has no correlation beyond lag 1. Look at lags 2 and 3.")
    def decay_as_cut_off(self) -> dict[str, str] | None:
        return {"choice": "ma"} if self._kind == "ar" else None

    @mistake("A fixed cycle makes a wave that still leaves the band after lag 15. Does yours?")
    def saw_a_cycle(self) -> dict[str, str] | None:
        return {"choice": "season"} if self._kind in ("noise", "ar") else None

    @mistake("The ACF of an AR(1) shrinks by the same factor at every lag. Does yours?")
    def cycle_as_autoregression(self) -> dict[str, str] | None:
        return {"choice": "ar"} if self._kind == "season" else None


class MyLjungBox(Function):
    r"""The Ljung–Box test

    Write `my_ljung_box(rho, n)`. The array `rho` holds $\hat\rho(0), \dots, \hat\rho(m)$ for a
    series of length `n`. Return the pair `(statistic, pvalue)` for the Ljung–Box test of iid noise
    on lags 1 to $m$. `scipy.stats.chi2` has the distribution that you need.
    """

    marks = 3

    def cases(self, rng: Rng) -> Cases:
        for n, m in ((20, 1), (30, 4), (50, 10), (80, 6), (120, 12), (400, 20)):
            yield correlogram(simulate_arma(rng, n, [0.1]), m).round(4), n

    def solution(self, rho: Array, n: int) -> tuple[float, float]:
        m = len(rho) - 1
        h = np.arange(1, m + 1)
        statistic = n * (n + 2) * np.sum(rho[1:] ** 2 / (n - h))
        return statistic, stats.chi2.sf(statistic, m)

    def second(self, rho: Array, n: int) -> list[float]:
        q = sum(r * r * n * (n + 2) / (n - h) for h, r in enumerate(rho) if h)
        return [q, 1 - stats.gamma.cdf(q / 2, (len(rho) - 1) / 2)]

    @mistake("Lag h has the weight n (n + 2) / (n - h), not just n.", credit=0.4)
    def no_correction(self, rho: Array, n: int) -> tuple[float, float]:
        statistic = n * rho[1:] @ rho[1:]
        return statistic, stats.chi2.sf(statistic, len(rho) - 1)

    @mistake("The value at lag 0 is always 1, and is left out of the sum.")
    def included_lag_zero(self, rho: Array, n: int) -> tuple[float, float]:
        statistic = self.solution(rho, n)[0] + n + 2
        return statistic, stats.chi2.sf(statistic, len(rho) - 1)

    @mistake("Large values of Q are the surprising ones, so use the upper tail.", credit=0.5)
    def lower_tail(self, rho: Array, n: int) -> tuple[float, float]:
        statistic, pvalue = self.solution(rho, n)
        return statistic, 1 - pvalue

    @mistake("There are m degrees of freedom, and rho holds m + 1 values.", credit=0.5)
    def counted_lag_zero(self, rho: Array, n: int) -> tuple[float, float]:
        statistic = self.solution(rho, n)[0]
        return statistic, stats.chi2.sf(statistic, len(rho))

    @mistake("In the divisor n - h, the first lag is h = 1, not h = 0.", credit=0.5)
    def lags_from_zero(self, rho: Array, n: int) -> tuple[float, float]:
        statistic = n * (n + 2) * np.sum(rho[1:] ** 2 / (n - np.arange(len(rho) - 1)))
        return statistic, stats.chi2.sf(statistic, len(rho) - 1)

    @mistake("A p-value is the area of a tail, not the height of the density.", credit=0.5)
    def used_the_density(self, rho: Array, n: int) -> tuple[float, float]:
        statistic = self.solution(rho, n)[0]
        return statistic, stats.chi2.pdf(statistic, len(rho) - 1)


class MeanInterval(Value):
    r"""An interval for the mean

    The series `x` is stationary. Find the Newey–West estimate of its long-run variance with
    $L = <<lags>>$, and the two ends of the 95% interval for its mean that follows from it, with
    1.96 as the normal quantile. You may use the library.
    """

    marks = 3
    answer = Parts(long_run=Number(2), interval=Number(2))

    def draw(self, rng: Rng) -> None:
        self.lags = rng.randint(5, 11)
        phi, mean = pick(rng, 0.55, 0.75, 0.05), rng.randint(20, 80)
        self.x = simulate_arma(rng, 200, [phi], sigma2=pick(rng, 9, 20, 1), mean=mean, decimals=2)
        rho = correlogram(self.x, self.lags)
        require(rho[1:3].min() > 0.25 and np.arange(self.lags + 1) @ rho > 2)

    def report(self, long_run: float) -> dict[str, float | list[float]]:
        half = 1.96 * np.sqrt(long_run / len(self.x))
        return {"long_run": long_run, "interval": [self.x.mean() - half, self.x.mean() + half]}

    def solution(self) -> dict[str, float | list[float]]:
        """Bartlett weights fall in a straight line from 1 at lag 0 to 0 at lag L + 1."""
        gamma = ts.acvf(self.x, self.lags)
        weights = 1 - np.arange(1, self.lags + 1) / (self.lags + 1)
        return self.report(gamma[0] + 2 * weights @ gamma[1:])

    def second(self) -> dict[str, float | list[float]]:
        sums = np.convolve(self.x - self.x.mean(), np.ones(self.lags + 1))
        long_run = float(sums @ sums) / (len(self.x) * (self.lags + 1))
        return {"long_run": long_run, "interval": [*ts.estimate_mean(self.x, self.lags).interval()]}

    @mistake("That treats the values as independent. Add the weighted autocovariances.")
    def ignored_the_correlation(self) -> dict[str, float | list[float]]:
        return self.report(self.x.var())

    @mistake("Fade the autocovariances out with the weights 1 - h / (L + 1).")
    def no_weights(self) -> dict[str, float | list[float]]:
        gamma = ts.acvf(self.x, self.lags)
        return self.report(2 * gamma.sum() - gamma[0])

    @mistake("The weights are 1 - h / (L + 1), so that lag L still counts.", credit=0.5)
    def weights_end_early(self) -> dict[str, float | list[float]]:
        return {"long_run": ts.long_run_variance(self.x, self.lags - 1)}

    @mistake("Each lag from 1 to L counts twice, once for h and once for -h.")
    def one_sided_sum(self) -> dict[str, float | list[float]]:
        return self.report((ts.long_run_variance(self.x, self.lags) + self.x.var()) / 2)

    @mistake("The variance of the mean is the long-run variance divided by n.")
    def not_divided_by_n(self) -> dict[str, float | list[float]]:
        wide = self.report(len(self.x) * ts.long_run_variance(self.x, self.lags))
        return {"interval": wide["interval"]}

    @mistake("That is the variance of the mean. The long-run variance is not divided by n.")
    def gave_variance_of_mean(self) -> dict[str, float | list[float]]:
        return {"long_run": ts.long_run_variance(self.x, self.lags) / len(self.x)}

    @mistake("2 is the usual rounding, but this question asks for 1.96.", credit=0.8)
    def used_two(self) -> dict[str, float | list[float]]:
        half = 2 * ts.estimate_mean(self.x, self.lags).se
        return {"interval": [self.x.mean() - half, self.x.mean() + half]}

    @mistake("The library chooses its own number of lags unless you pass one.")
    def default_lags(self) -> dict[str, float | list[float]] | None:
        chosen = ts.long_run_variance(self.x)
        others = [self.solution(), self.weights_end_early(), self.no_weights()]
        if any(np.allclose(other["long_run"], chosen, atol=0.03) for other in others):
            return None
        return {"long_run": chosen}


class ExpectedAcvf(Function):
    r"""The exact bias

    Write `expected_acvf(gamma, h)`. The array `gamma` holds $\gamma(0), \dots, \gamma(n-1)$ for a
    stationary process. Return the number $\operatorname{E} \hat\gamma(h)$ for a series of length
    $n$, where $0 \le h < n$ and the mean is estimated by $\bar X_n$. Compute it exactly, not by
    simulation. Start by expanding $\operatorname{Cov}(X_{t+h} - \bar X_n, X_t - \bar X_n)$.
    """

    marks = 4

    def cases(self, rng: Rng) -> Cases:
        for n, h in ((4, 0), (5, 1), (8, 2), (9, 8), (15, 3), (40, 5)):
            yield (rng.randint(2, 20) * pick(rng, 0.5, 0.9, 0.01) ** np.arange(n)).round(6), h

    def solution(self, gamma: Array, h: int) -> float:
        n = len(gamma)
        with_mean = toeplitz(gamma).mean(axis=1)  # the covariance of each value with the mean
        of_mean = with_mean.mean()  # the variance of the mean
        terms = gamma[h] - with_mean[h:] - with_mean[: n - h] + of_mean
        return terms.sum() / n

    def second(self, gamma: Array, h: int) -> float:
        centre = np.eye(len(gamma)) - 1 / len(gamma)
        return np.trace(centre @ toeplitz(gamma) @ centre, offset=h) / len(gamma)

    @mistake("That is the expectation when the mean is known. Here it is estimated.")
    def mean_known(self, gamma: Array, h: int) -> float:
        return (1 - h / len(gamma)) * gamma[h]

    @mistake(
        "The covariance of X_t with the sample mean depends on t, so it is not quite the variance "
        "of the mean. Your answer is the usual approximation.",
        credit=0.5,
    )
    def same_covariance_throughout(self, gamma: Array, h: int) -> float:
        return (1 - h / len(gamma)) * (gamma[h] - toeplitz(gamma).mean())

    @mistake("There are n - h terms, but the sample ACVF divides their sum by n.", credit=0.5)
    def divided_by_pairs(self, gamma: Array, h: int) -> float:
        return self.solution(gamma, h) * len(gamma) / (len(gamma) - h)

    @mistake("The expansion has four terms. The last is the covariance of the mean with itself.")
    def left_out_last_term(self, gamma: Array, h: int) -> float:
        return self.solution(gamma, h) - (1 - h / len(gamma)) * toeplitz(gamma).mean()
