r"""Forecasting

These questions practise Chapter 7. Throughout, $Z_t \sim \mathrm{WN}(0, \sigma^2)$, moving-average
terms have plus signs, and "the forecast" is the best linear one from the infinite past unless the
question says otherwise. Round only your final answers.
"""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
from _shared import Array, Rng, causal_phi, invertible_theta, one_of, pick, signed, simulate_arma
from scipy.linalg import toeplitz
from scipy.signal import lfilter, lfiltic
from scipy.stats import norm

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


def require_apart(*answers: Any, by: float = 0.0213) -> None:
    """Draw again unless every two of the answers can be told apart."""
    require(all(np.abs(np.subtract(a, b)).max() > by for a, b in combinations(answers, 2)))


class Ar2Ahead(Value):
    r"""Run the equation on

    A causal AR(2) process has mean $\mu = <<mu>>$, $\phi_1 = <<phi1>>$ and $\phi_2 = <<phi2>>$. Its
    last two values are $X_{n-1} = <<previous>>$ and $X_n = <<latest>>$. Give the forecasts of
    $X_{n+1}$, $X_{n+2}$ and $X_{n+3}$, as a list.
    """

    marks = 2

    def draw(self, rng: Rng) -> None:
        self.mu = pick(rng, 10, 40, step=1)
        self.phi1, self.phi2 = pick(rng, 0.5, 1.3), -pick(rng, 0.4, 0.8)
        self.previous = self.mu + signed(rng, 1, 6, step=1)
        self.latest = self.mu + signed(rng, 2, 6, step=1)
        require(self.previous != self.latest and abs(self.phi1 + self.phi2) > 0.05)

    def run(self, previous: float, latest: float, constant: float = 0.0) -> Array:
        values = [previous, latest]
        for _ in range(3):
            values.append(constant + self.phi1 * values[-1] + self.phi2 * values[-2])
        return np.array(values[2:])

    def solution(self) -> Array:
        """Work with distances from the mean, and treat each forecast as the next value."""
        y = [self.previous - self.mu, self.latest - self.mu]
        for _ in range(3):
            y.append(self.phi1 * y[-1] + self.phi2 * y[-2])
        return self.mu + np.array(y[2:])

    def second(self) -> Any:
        model = ts.ARMA([self.phi1, self.phi2], mean=self.mu)
        return model.forecast([self.previous, self.latest], 3).mean

    @mistake("The equation holds for distances from the mean. Subtract it first.")
    def ignored_the_mean(self) -> Array:
        return self.run(self.previous, self.latest)

    @mistake("Mu is the mean of the process, not the intercept of its equation.")
    def mean_as_intercept(self) -> Array:
        return self.run(self.previous, self.latest, self.mu)

    @mistake("These are distances from the mean. Add the mean back.")
    def left_centred(self) -> Array:
        return self.solution() - self.mu

    @mistake("The first coefficient goes with the latest value.")
    def oldest_first(self) -> Array:
        return self.mu + self.run(self.latest - self.mu, self.previous - self.mu)


class Arma11Interval(Value):
    r"""An interval three steps ahead

    Let $X_t = <<phi>> X_{t-1} + Z_t <<theta:+>> Z_{t-1}$, with Gaussian noise of variance
    $\sigma^2 = <<sigma2>>$. The last value is $X_n = <<latest>>$, and one step earlier it had been
    forecast to be $<<expected>>$. Find the `forecast` of $X_{n+3}$, the `variance` of its error,
    and the `upper` limit of its 90% prediction interval. The 90%, 95% and 97.5% quantiles of
    $\mathrm{N}(0, 1)$ are 1.2816, 1.6449 and 1.9600.
    """

    marks = 3
    answer = Parts(forecast=Number(), variance=Number(), upper=Number(decimals=2))

    def draw(self, rng: Rng) -> None:
        self.phi, self.theta = pick(rng, 0.6, 0.9), signed(rng, 0.2, 0.8)
        self.sigma2 = pick(rng, 1.5, 5.0, step=0.5)
        self.latest, self.expected = signed(rng, 2, 6, step=0.5), signed(rng, 1, 4, step=0.5)
        shock = self.latest - self.expected
        require(self.phi + self.theta > 0.25 and 0.9 < abs(shock) < 4.1)
        centres = [self.centre(z) for z in (shock, -shock, 0, self.latest, self.expected)]
        require_apart(*centres, self.phi * centres[0], centres[0] / self.phi**2, 0, 1)
        psi, powers = self.weights(3), self.phi ** np.arange(3)
        sums = psi @ psi, np.sum(self.weights(4) ** 2), powers @ powers, psi.sum()
        require_apart(*(self.sigma2 * total for total in sums), sums[0])
        require(abs(self.phi + self.theta - 1) > 0.05)
        require_apart(self.solution()["upper"], 0, 1)

    def centre(self, shock: float) -> float:
        return self.phi**2 * (self.phi * self.latest + self.theta * shock)

    def limit(self, z: float) -> dict[str, float]:
        right = self.solution()
        return {"upper": right["forecast"] + z * right["variance"] ** 0.5}

    def weights(self, count: int) -> Array:
        return np.append(1, (self.phi + self.theta) * self.phi ** np.arange(count - 1))

    def solution(self) -> dict[str, float]:
        """The last shock is the last one-step error. Three shocks are still to come."""
        shock = self.latest - self.expected
        forecast = self.phi**2 * (self.phi * self.latest + self.theta * shock)
        psi1 = self.phi + self.theta
        variance = self.sigma2 * (1 + psi1**2 + (self.phi * psi1) ** 2)
        upper = forecast + 1.6449 * np.sqrt(variance)
        return {"forecast": forecast, "variance": variance, "upper": upper}

    def second(self) -> dict[str, float]:
        # A long past of zeros, and then a value that makes the one-step forecast as given.
        past = np.r_[np.zeros(200), self.expected / (self.phi + self.theta), self.latest]
        ahead = ts.ARMA([self.phi], [self.theta], self.sigma2).forecast(past, 3)
        upper = ahead.interval(0.9).upper[2]
        return {"forecast": ahead.mean[2], "variance": ahead.se[2] ** 2, "upper": upper}

    @mistake("Only future shocks are set to zero. The last one is known, and still acts.")
    def dropped_the_shock(self) -> dict[str, float]:
        return {"forecast": self.centre(0.0)}

    @mistake("Check a sign: a shock is the value minus its forecast, and theta follows a plus.")
    def shock_reversed(self) -> dict[str, float]:
        return {"forecast": self.centre(self.expected - self.latest)}

    @mistake("Theta multiplies the last shock, which is not the last value.")
    def value_as_shock(self) -> dict[str, float]:
        return {"forecast": self.centre(self.latest)}

    @mistake("Theta multiplies the last shock, which is not the last forecast but its error.")
    def forecast_as_shock(self) -> dict[str, float]:
        return {"forecast": self.centre(self.expected)}

    @mistake("That is the forecast one step ahead. Run the equation on.")
    def one_step(self) -> dict[str, float]:
        return {"forecast": self.solution()["forecast"] / self.phi**2}

    @mistake("You have gone one step too far. The first step is the one that uses the shock.")
    def four_steps(self) -> dict[str, float]:
        return {"forecast": self.solution()["forecast"] * self.phi}

    @mistake("A weight enters a variance through its square.")
    def not_squared(self) -> dict[str, float]:
        return {"variance": self.sigma2 * self.weights(3).sum()}

    @mistake("The shocks do not have variance 1.")
    def left_out_sigma2(self) -> dict[str, float]:
        return {"variance": np.sum(self.weights(3) ** 2)}

    @mistake("The error h steps ahead holds h shocks, with weights psi_0 to psi_{h-1}.")
    def one_weight_too_many(self) -> dict[str, float]:
        return {"variance": self.sigma2 * np.sum(self.weights(4) ** 2)}

    @mistake("The psi weights are not powers of phi: theta enters them too.")
    def ar1_weights(self) -> dict[str, float]:
        return {"variance": self.sigma2 * (1 + self.phi**2 + self.phi**4)}

    @mistake("A 90% interval leaves 5% in each tail, not 10%.")
    def one_sided(self) -> dict[str, float]:
        return self.limit(1.2816)

    @mistake("That is the limit of a 95% interval.")
    def usual_level(self) -> dict[str, float]:
        return self.limit(1.96)

    @mistake("The quantile multiplies the standard error, not the variance.")
    def variance_as_se(self) -> dict[str, float]:
        right = self.solution()
        return {"upper": right["forecast"] + 1.6449 * right["variance"]}


class RevisedForecasts(Value):
    r"""News arrives

    A causal, invertible ARMA(2,1) process has $\phi_1 = <<phi1>>$, $\phi_2 = <<phi2>>$ and
    $\theta = <<theta>>$. The forecasts of $X_{n+1}, \dots, X_{n+4}$ made at time $n$ are
    $<<old>>$. Now $X_{n+1} = <<arrived>>$ is observed. Give the updated forecasts of $X_{n+2}$,
    $X_{n+3}$ and $X_{n+4}$, as a list. You need neither the mean nor the earlier data.
    """

    marks = 3
    answer = Number(decimals=2)

    def draw(self, rng: Rng) -> None:
        self.phi1, self.phi2 = pick(rng, 0.5, 1.2), -pick(rng, 0.3, 0.6)
        self.theta = signed(rng, 0.2, 0.7)
        require(self.phi1 + self.theta > 0.25)
        y = [signed(rng, 2, 6, step=1), signed(rng, 1, 5, step=1)]
        for _ in range(2):
            y.append(self.phi1 * y[-1] + self.phi2 * y[-2])
        self.old = (pick(rng, 20, 60, step=1) + np.array(y)).round(2)
        self.arrived = self.old[0] + signed(rng, 1.5, 4.0, step=0.5)
        psi = self.psi(self.theta)
        rivals = psi[1:], -psi[1:], psi[:3], self.psi(0)[1:], self.psi(-self.theta)[1:], 0, 1
        require_apart(*rivals, by=0.0513)
        require_apart(*(self.moved(weights) for weights in rivals), self.misaligned())

    def psi(self, theta: float) -> Array:
        return np.asarray(lfilter([1, theta], [1, -self.phi1, -self.phi2], [1, 0, 0, 0]))

    def misaligned(self) -> Array:
        return np.asarray(self.moved(self.psi(self.theta)[1:]) - np.diff(self.old))

    def moved(self, weights: Array | float) -> Array:
        return np.asarray(self.old[1:] + weights * (self.arrived - self.old[0]))

    def solution(self) -> Array:
        """The forecast h steps beyond the new value moves by psi_h times the surprise."""
        psi1 = self.phi1 + self.theta
        psi2 = self.phi1 * psi1 + self.phi2
        psi3 = self.phi1 * psi2 + self.phi2 * psi1
        surprise = self.arrived - self.old[0]
        return np.array(self.old[1:]) + np.array([psi1, psi2, psi3]) * surprise

    def second(self) -> Any:
        # Forecasts are linear in the data, so the revision is the forecast from the surprise alone.
        news = np.append(np.zeros(200), self.arrived - self.old[0])
        return self.old[1:] + ts.ARMA([self.phi1, self.phi2], [self.theta]).forecast(news, 3).mean

    @mistake("Psi_0 belongs to the value that has just arrived. The next forecast takes psi_1.")
    def weights_from_zero(self) -> Array:
        return self.moved(self.psi(self.theta)[:3])

    @mistake("The surprise is the outcome minus its forecast.")
    def surprise_reversed(self) -> Array:
        return self.moved(-self.psi(self.theta)[1:])

    @mistake("The surprise is a shock, so it passes through the moving-average term too.")
    def left_out_theta(self) -> Array:
        return self.moved(self.psi(0)[1:])

    @mistake("This is the other sign convention for theta. Here the equation has a plus sign.")
    def other_sign_convention(self) -> Array:
        return self.moved(self.psi(-self.theta)[1:])

    @mistake("A shock fades. Each forecast moves by its own multiple of the surprise.")
    def shifted_them_all(self) -> Array:
        return self.moved(1.0)

    @mistake("These are the old forecasts. The new value was a surprise, and should move them.")
    def not_updated(self) -> Array:
        return self.moved(0.0)

    @mistake(
        "Each new forecast revises the old forecast of the same time, not of the same horizon."
    )
    def same_horizon(self) -> Array:
        return self.misaligned()


class TotalError(Value):
    r"""The error of a total

    Monthly sales follow a causal AR(1) model with $\phi = <<phi>>$ and $\sigma^2 = <<sigma2>>$.
    Find the `covariance` of the errors $e_n(2)$ and $e_n(3)$. Then find the standard error `se` of
    the forecast of the quarter's total, $X_{n+1} + X_{n+2} + X_{n+3}$.
    """

    marks = 3
    answer = Parts(covariance=Number(), se=Number())

    def draw(self, rng: Rng) -> None:
        self.phi = pick(rng, 0.4, 0.9, step=0.05)
        self.sigma2 = pick(rng, 2.5, 12.0, step=0.5)

    def matrix(self) -> Array:
        loadings = np.tril(toeplitz(self.phi ** np.arange(3)))
        return np.asarray(self.sigma2 * loadings @ loadings.T)

    def solution(self) -> dict[str, float]:
        """Collect the weight of each of the three future shocks in the total."""
        covariance = self.sigma2 * (self.phi + self.phi**3)  # psi_0 psi_1 + psi_1 psi_2
        in_total = np.array([1, 1 + self.phi, 1 + self.phi + self.phi**2])
        return {"covariance": covariance, "se": np.sqrt(self.sigma2 * in_total @ in_total)}

    def second(self) -> dict[str, float]:
        matrix = ts.ARMA([self.phi], sigma2=self.sigma2).forecast([0], 3).covariance
        return {"covariance": matrix[1, 2], "se": np.sqrt(matrix.sum())}

    @mistake("The errors share shocks, so the variance of their sum has covariance terms.")
    def added_variances(self) -> dict[str, float]:
        return {"se": np.sqrt(self.matrix().trace())}

    @mistake("Each pair of errors enters the variance of a sum twice.")
    def each_pair_once(self) -> dict[str, float]:
        return {"se": np.sqrt(np.tril(self.matrix()).sum())}

    @mistake("Standard errors add only when the errors are perfectly correlated.")
    def added_standard_errors(self) -> dict[str, float]:
        return {"se": np.sqrt(self.matrix().diagonal()).sum()}

    @mistake("That is the variance of the total's error. Take its square root.")
    def gave_the_variance(self) -> dict[str, float]:
        return {"se": self.matrix().sum()}

    @mistake("These two errors have two shocks in common, not one.")
    def one_shared_shock(self) -> dict[str, float]:
        return {"covariance": self.sigma2 * self.phi}

    @mistake("That is the covariance of the values. The errors hold only the future shocks.")
    def covariance_of_values(self) -> dict[str, float]:
        return {"covariance": self.sigma2 * self.phi / (1 - self.phi**2)}

    @mistake("Errors from one origin are correlated. Write each of these as a sum of shocks.")
    def uncorrelated(self) -> dict[str, float]:
        return {"covariance": 0.0}


class TwoStepFilter(Value):
    r"""The weight of each value

    Let $X_t = Z_t <<theta1:+>> Z_{t-1} <<theta2:+>> Z_{t-2}$, which is invertible. The forecast
    *two* steps ahead can be written $g_0 X_n + g_1 X_{n-1} + g_2 X_{n-2} + \cdots$. Give
    $g_0, g_1, g_2, g_3$, as a list.
    """

    marks = 3

    def draw(self, rng: Rng) -> None:
        self.theta1, self.theta2 = signed(rng, 0.3, 1.1), signed(rng, 0.3, 0.8)
        require(1 + self.theta2 - abs(self.theta1) > 0.15)

    def pi(self, sign: int = 1) -> Array:
        return np.asarray(lfilter([1], [1, sign * self.theta1, sign * self.theta2], np.eye(6)[0]))

    def solution(self) -> Array:
        """Only theta_2 Z_n is known, and Z_n is pi(B) X_n, where pi(z) = 1 / theta(z)."""
        pi = [1.0, -self.theta1]
        for _ in range(2):
            pi.append(-self.theta1 * pi[-1] - self.theta2 * pi[-2])
        return self.theta2 * np.array(pi)

    def second(self) -> Array:
        gamma = ts.ARMA(theta=[self.theta1, self.theta2]).acvf(151)
        return np.linalg.solve(toeplitz(gamma[:150]), gamma[2:])[:4]

    @mistake("These are the weights of the forecast one step ahead.")
    def one_step(self) -> Array:
        return -self.pi()[1:5]

    @mistake("These weights give the last shock. How much of it reaches the target?")
    def gave_pi(self) -> Array:
        return self.pi()[:4]

    @mistake("These are weights on past shocks. Write the shocks in terms of the values.")
    def weights_on_shocks(self) -> list[float]:
        return [self.theta2, 0, 0, 0]

    @mistake("Check the signs in pi(z): its product with 1 + theta_1 z + theta_2 z^2 must be 1.")
    def pi_with_wrong_signs(self) -> Array:
        return self.theta2 * self.pi(-1)[:4]

    @mistake("Shifting the pi weights gives the filter for one step only. Which shocks are known?")
    def shifted_pi(self) -> Array:
        return -self.pi()[2:]


class LeastError(Choice):
    r"""How well can it be forecast?

    The stationary process $X_t = <<phi>> X_{t-1} + Z_t <<theta:+>> Z_{t-1}$ has
    $\sigma^2 = <<sigma2>>$. Is the error of its best linear one-step forecast, from the infinite
    past, the shock $Z_{n+1}$? Give the reason, and the mean squared error `mse` of that forecast.
    """

    marks = 3
    answer = Parts(
        choice=Options(
            yes="Yes: the model is causal and invertible.",
            hidden="No: the model is causal, but its shocks cannot be worked out from the past.",
            early="No: the model is invertible, but past values already hold part of that shock.",
            causal="Yes: the model is causal, and that is enough although it is not invertible.",
        ),
        mse=Number(),
    )

    def draw(self, rng: Rng) -> None:
        self._kind = one_of(rng, "yes", "hidden", "hidden", "early", "early")
        self.phi = signed(rng, 1.2, 2.0) if self._kind == "early" else signed(rng, 0.3, 0.8)
        self.theta = signed(rng, 1.3, 2.5) if self._kind == "hidden" else signed(rng, 0.2, 0.7)
        self.sigma2 = pick(rng, 2, 9, step=0.5)
        require(abs(self.phi + self.theta) > 0.15 and abs(self.phi * self.theta + 1) > 0.15)
        require(abs(self.solution()["mse"] - 1) > 0.0213)

    def solution(self) -> dict[str, Any]:
        """Reflect any root that is inside the unit circle, and see what that does to sigma2."""
        if abs(self.theta) > 1:
            return {"choice": "hidden", "mse": self.sigma2 * self.theta**2}
        if abs(self.phi) > 1:
            return {"choice": "early", "mse": self.sigma2 / self.phi**2}
        return {"choice": "yes", "mse": self.sigma2}

    def second(self) -> dict[str, Any]:
        gamma = ts.ARMA([self.phi], [self.theta], self.sigma2).acvf(100)
        return {"choice": self._kind, "mse": ts.durbin_levinson(gamma).variances[-1]}

    @mistake("The shocks are the innovations only if both roots lie outside the unit circle.")
    def always_the_shock(self) -> dict[str, str]:
        return {"choice": "yes"}

    @mistake(
        "Causality keeps the next shock out of the past. Can the past reveal the earlier ones?"
    )
    def causal_is_enough(self) -> dict[str, str]:
        return {"choice": "causal"}

    @mistake("Find the root of theta(z). Which side of the unit circle does invertibility need?")
    def thought_not_invertible(self) -> dict[str, str]:
        return {"choice": "hidden"}

    @mistake("Find the root of phi(z). Which side of the unit circle does causality need?")
    def thought_not_causal(self) -> dict[str, str]:
        return {"choice": "early"}

    @mistake("If the error is not the shock, its variance need not be sigma2. Reflect the root.")
    def kept_sigma2(self) -> dict[str, float] | None:
        return None if self._kind == "yes" else {"mse": self.sigma2}

    @mistake("Reflecting that root changes the noise variance in the other direction.")
    def scaled_the_wrong_way(self) -> dict[str, float] | None:
        return None if self._kind == "yes" else {"mse": self.sigma2**2 / self.solution()["mse"]}

    @mistake("That is the variance of the process: the error of a forecast that ignores the past.")
    def gave_the_variance(self) -> dict[str, float]:
        return {"mse": ts.ARMA([self.phi], [self.theta], self.sigma2).acvf(0)[0]}


def run_equation(y: Array, z: Array, phi: Array, theta: Array, steps: int) -> Array:
    """Continue the values ``y``, whose shocks were ``z``, with no further shocks."""
    ar, ma = np.r_[1, np.negative(phi), 0], np.r_[1, theta, 0]
    state = lfiltic(ma, ar, y[::-1], z[::-1])
    return np.asarray(lfilter(ma, ar, np.zeros(steps), zi=state)[0])


def shocks_of(y: Array, phi: Array, theta: Array) -> Array:
    """The one-step errors of ``y``, starting from zero."""
    return np.asarray(lfilter(np.r_[1, np.negative(phi)], np.r_[1, theta], y))


class ArmaForecasts(Function):
    r"""The forecast recursion

    Write `arma_forecasts(x, phi, theta, mu, steps)`. It returns the forecasts of the `steps` values
    after the array `x`, under the ARMA model with mean `mu` and the coefficients in the arrays
    `phi` and `theta`. Either may be empty, or longer than `x`. Use the recursion started from zero,
    not the exact predictor: before the first observation, take every value to be `mu` and every
    shock to be 0. Go through `x`, taking each one-step error as the shock, and then run the
    equation on.
    """

    marks = 4

    def cases(self, rng: Rng) -> Cases:
        shapes = (1, 0, 5, 3), (0, 1, 6, 3), (1, 1, 4, 1), (2, 0, 9, 4), (0, 3, 12, 5)
        for p, q, n, steps in (*shapes, (2, 2, 30, 6), (3, 1, 8, 10), (1, 2, 3, 4), (3, 2, 2, 3)):
            phi, theta = np.array(causal_phi(rng, p)), np.array(invertible_theta(rng, q))
            mu = signed(rng, 2, 9, step=1)
            yield mu + 3 * rng.standard_normal(n), phi, theta, mu, steps

    def solution(self, x: Array, phi: Array, theta: Array, mu: float, steps: int) -> Array:
        n, y, z = len(x), np.zeros(len(x) + steps), np.zeros(len(x) + steps)
        for t in range(n + steps):
            guess = sum(c * y[t - j] for j, c in enumerate(phi, 1) if j <= t)
            guess += sum(c * z[t - j] for j, c in enumerate(theta, 1) if j <= t)
            y[t] = x[t] - mu if t < n else guess  # a future value is replaced by its forecast,
            z[t] = y[t] - guess  # which makes its shock zero
        return mu + y[n:]

    def second(self, x: Array, phi: Array, theta: Array, mu: float, steps: int) -> Array:
        z = np.append(shocks_of(x - mu, phi, theta), np.zeros(steps))
        return np.asarray(mu + lfilter(np.r_[1, theta], np.r_[1, -phi], z)[-steps:])

    @mistake("This is the other sign convention for theta. Here the equation has plus signs.")
    def other_sign(self, x: Array, phi: Array, theta: Array, mu: float, steps: int) -> Array:
        return self.solution(x, phi, -theta, mu, steps)

    @mistake(
        "The equation holds for distances from the mean. Subtract it, and add it back.", credit=0.3
    )
    def ignored_the_mean(self, x: Array, phi: Array, theta: Array, mu: float, steps: int) -> Array:
        return self.solution(x, phi, theta, 0, steps)

    @mistake("These are distances from the mean. Add the mean back.", credit=0.7)
    def left_centred(self, x: Array, phi: Array, theta: Array, mu: float, steps: int) -> Array:
        return self.solution(x, phi, theta, mu, steps) - mu

    @mistake("Only future shocks are zero. The last q shocks act on the first q forecasts.")
    def no_past_shocks(self, x: Array, phi: Array, theta: Array, mu: float, steps: int) -> Array:
        return self.solution(x, phi, theta[:0], mu, steps)

    @mistake("The first coefficient in each array goes with the latest value or shock.")
    def oldest_first(self, x: Array, phi: Array, theta: Array, mu: float, steps: int) -> Array:
        return self.solution(x, phi[::-1], theta[::-1], mu, steps)

    @mistake("A shock is the error of the whole one-step forecast, its MA terms included.")
    def ar_residuals(self, x: Array, phi: Array, theta: Array, mu: float, steps: int) -> Array:
        return mu + run_equation(x - mu, shocks_of(x - mu, phi, theta[:0]), phi, theta, steps)

    @mistake("Your AR coefficients are in reverse order. phi[0] goes with the latest value.")
    def phi_reversed(self, x: Array, phi: Array, theta: Array, mu: float, steps: int) -> Array:
        return self.solution(x, phi[::-1], theta, mu, steps)

    @mistake("Your shocks start too late. The first is x[0] - mu, whatever the order of the model.")
    def started_late(self, x: Array, phi: Array, theta: Array, mu: float, steps: int) -> Array:
        filtered = shocks_of(x - mu, phi, theta[:0])
        filtered[: len(phi)] = 0
        return mu + run_equation(x - mu, shocks_of(filtered, phi[:0], theta), phi, theta, steps)


def ar1_forecast(sample: Array, latest: float, h: int) -> float:
    """The forecast ``h`` steps after ``latest``, by a Yule-Walker AR(1) fit to ``sample``."""
    y = sample - sample.mean()
    return float(sample.mean() + (y[1:] @ y[:-1] / (y @ y)) ** h * (latest - sample.mean()))


def errors_of(x: Array, start: int, h: int, sample: Callable[[int], Array]) -> list[float]:
    """The error from each origin t, when the model is fitted to ``sample(t)``."""
    origins = range(start, len(x) - h + 1)
    return [x[t + h - 1] - ar1_forecast(sample(t), x[t - 1], h) for t in origins]


def root_mean_square(errors: Any) -> float:
    return float(np.sqrt(np.mean(np.square(errors))))


class RollingRmse(Function):
    r"""Replay history

    Write `rolling_rmse(x, start, h)`, which returns the root mean squared error of an AR(1) model
    at horizon $h$ in a rolling-origin evaluation on the array `x`, which holds $x_1, \dots, x_n$.
    For each origin $t = \texttt{start}, \dots, n-h$, estimate the model from $x_1, \dots, x_t$
    alone: $\hat\mu$ is their mean, and $\hat\phi$ is their sample autocorrelation at lag 1 (the
    Yule–Walker estimate). Then forecast $x_{t+h}$.
    """

    marks = 4
    allowed = ("tscourse.acf", "tscourse.acvf")

    def cases(self, rng: Rng) -> Cases:
        for n, start, h in ((8, 5, 1), (12, 6, 2), (20, 16, 3), (30, 10, 1), (50, 25, 4)):
            phi, mean = pick(rng, 0.5, 0.9), pick(rng, 5, 20)
            yield simulate_arma(rng, n, phi, sigma2=25.0, mean=mean), start, h
        yield simulate_arma(rng, 40, -0.8, sigma2=25.0, mean=3.0), 20, 3

    def solution(self, x: Array, start: int, h: int) -> float:
        errors = []
        for t in range(start, len(x) - h + 1):
            mu = x[:t].mean()  # x[:t] is x_1, ..., x_t
            y = x[:t] - mu
            phi = y[1:] @ y[:-1] / (y @ y)
            errors.append(x[t + h - 1] - (mu + phi**h * y[-1]))
        return float(np.sqrt(np.mean(np.square(errors))))

    def second(self, x: Array, start: int, h: int) -> float:
        pasts = [x[:t] for t in range(start, len(x) - h + 1)]
        guesses = [p.mean() + ts.acf(p, 1)[1] ** h * (p[-1] - p.mean()) for p in pasts]
        return float(np.linalg.norm(x[start + h - 1 :] - guesses) / np.sqrt(len(pasts)))

    def shortcut(self, x: Array, start: int, h: int) -> Any:
        test = ts.rolling_origin(x, lambda past, k: ts.fit_ar(past, 1).forecast(k), h, start=start)
        return test.rmse["model"][h]

    @mistake("Your estimates have seen the outcomes. Fit only to the values up to each origin.")
    def fitted_to_everything(self, x: Array, start: int, h: int) -> float:
        return root_mean_square(errors_of(x, start, h, lambda t: x))

    @mistake("Estimate the model again at every origin, not only at the first.")
    def fitted_once(self, x: Array, start: int, h: int) -> float:
        return root_mean_square(errors_of(x, start, h, lambda t: x[:start]))

    @mistake("Your estimates see one value after the origin. x[:t] already ends at x_t.")
    def one_value_leaked(self, x: Array, start: int, h: int) -> float:
        return root_mean_square(errors_of(x, start, h, lambda t: x[: t + 1]))

    @mistake("Only the origin rolls. Every fit starts at the first value of x.")
    def sliding_window(self, x: Array, start: int, h: int) -> float:
        return root_mean_square(errors_of(x, start, h, lambda t: x[t - start : t]))

    @mistake("That is the standard deviation of the errors, which hides their mean.", credit=0.6)
    def standard_deviation(self, x: Array, start: int, h: int) -> float:
        return float(np.std(errors_of(x, start, h, lambda t: x[:t])))

    @mistake(
        "The sample ACF is not corrcoef of the pairs: it uses one mean and one variance.",
        credit=0.6,
    )
    def correlation_of_pairs(self, x: Array, start: int, h: int) -> float:
        errors = []
        for t in range(start, len(x) - h + 1):
            mu, phi = x[:t].mean(), np.corrcoef(x[1:t], x[: t - 1])[0, 1]
            errors.append(x[t + h - 1] - mu - phi**h * (x[t - 1] - mu))
        return root_mean_square(errors)

    @mistake("The forecast h steps ahead applies phi h times.")
    def always_one_step(self, x: Array, start: int, h: int) -> float:
        origins = range(start, len(x) - h + 1)
        return root_mean_square([x[t + h - 1] - ar1_forecast(x[:t], x[t - 1], 1) for t in origins])

    @mistake("One origin is missing: the last one forecasts the last value of x.", credit=0.6)
    def stopped_early(self, x: Array, start: int, h: int) -> float:
        return self.solution(x[:-1], start, h)

    @mistake("The first origin uses exactly start values. In Python, x_t is x[t - 1].", credit=0.6)
    def started_late(self, x: Array, start: int, h: int) -> float:
        return self.solution(x, start + 1, h)

    @mistake("That is the mean squared error. Take its square root.", credit=0.7)
    def no_root(self, x: Array, start: int, h: int) -> float:
        return self.solution(x, start, h) ** 2


def ar_outlook(x: Array, p: int, h: int = 3) -> dict[str, float]:
    """The h-step forecast and 80% half-width of an AR(p) model, fitted by least squares."""
    y = x - x.mean()
    lagged = np.column_stack([y[p - j : len(y) - j] for j in range(1, p + 1)])
    phi = np.linalg.lstsq(lagged, y[p:], rcond=None)[0]
    sigma = np.sqrt(np.mean((y[p:] - lagged @ phi) ** 2))
    psi = lfilter([1], np.r_[1, -phi], np.eye(h)[0])
    forecast = x.mean() + run_equation(y, 0 * y, phi, np.zeros(0), h)[-1]
    return {"forecast": forecast, "half_width": 1.2816 * sigma * np.linalg.norm(psi)}


class OwnOutlook(Value):
    r"""A series of your own

    The array `x` holds 600 values simulated for you from a Gaussian AR(2) model. Fit an AR(2) model
    by any method of Chapter 6, without a taper. Give the `forecast` three steps after the end of
    `x`, and the `half_width` of its 80% prediction interval (the distance from the forecast to
    either limit).
    """

    marks = 3
    answer = Parts(forecast=Number(atol=0.25), half_width=Number(rtol=0.03))

    def draw(self, rng: Rng) -> None:
        phi = [pick(rng, 1.2, 1.35, step=0.05), -pick(rng, 0.4, 0.55, step=0.05)]
        sigma2, mean = pick(rng, 3, 6, step=0.5), pick(rng, 30, 80, step=1)
        self.x = simulate_arma(rng, 600, phi, (), sigma2, mean, decimals=2)
        # Large end values would set Yule-Walker apart from the other estimators.
        y = self.x - self.x.mean()
        require(y[0] ** 2 + y[-1] ** 2 < 2 * y.var() and np.abs(y[[0, -1]] - y[[1, -2]]).max() < 3)
        right, ar1 = ar_outlook(self.x, 2), ar_outlook(self.x, 1)
        require(1.1 < 1.2816 * y.std() / right["half_width"] < 1.4)
        others = [ar1["forecast"], self.x.mean(), ar_outlook(self.x, 2, 1)["forecast"]]
        require_apart(right["forecast"], *others, by=0.55)
        require_apart(right["forecast"], ar_outlook(self.x, 2, 2)["forecast"], by=0.55)

    def solution(self) -> dict[str, float]:
        ahead = ts.fit_ar(self.x, 2, "burg").forecast(3)
        upper = ahead.interval(0.8).upper
        return {"forecast": ahead.mean[2], "half_width": upper[2] - ahead.mean[2]}

    def second(self) -> dict[str, float]:
        gamma = ts.acvf(self.x, 2)  # Yule-Walker, and then the prediction equations
        phi = np.linalg.solve(toeplitz(gamma[:2]), gamma[1:])
        acvf = ts.ARMA(phi, sigma2=gamma[0] - phi @ gamma[1:]).acvf(4)
        best = ts.best_linear_predictor(acvf, times=[1, 2], target=5)
        forecast = best.predict(self.x[-2:], self.x.mean())
        return {"forecast": forecast, "half_width": norm.ppf(0.9) * np.sqrt(best.mse)}

    @mistake("This is the forecast one step ahead. The question asks for three.")
    def one_step(self) -> dict[str, float]:
        return {"forecast": ar_outlook(self.x, 2, 1)["forecast"]}

    @mistake("Three shocks are still to come, so the interval is wider than at one step.")
    def one_step_width(self) -> dict[str, float]:
        return {"half_width": 1.2816 * np.sqrt(ts.fit_ar(self.x, 2, "burg").sigma2)}

    @mistake("That is the standard error. Multiply it by the normal quantile.")
    def gave_the_se(self) -> dict[str, float]:
        return {"half_width": self.solution()["half_width"] / 1.2816}

    @mistake("That is for a 95% interval. Pass the level that you want to interval().")
    def usual_level(self) -> dict[str, float]:
        return {"half_width": self.solution()["half_width"] * 1.96 / 1.2816}

    @mistake("That is the whole width of the interval.")
    def whole_width(self) -> dict[str, float]:
        return {"half_width": 2 * self.solution()["half_width"]}

    @mistake("This forecast comes from an AR(1) model.")
    def fitted_ar1(self) -> dict[str, float]:
        return ar_outlook(self.x, 1)

    @mistake("This is for two steps ahead. Position 0 of a forecast is one step ahead.")
    def two_steps(self) -> dict[str, float]:
        return ar_outlook(self.x, 2, 2)

    @mistake("An 80% interval leaves 10% in each tail, not 20%.")
    def one_sided(self) -> dict[str, float]:
        return {"half_width": self.solution()["half_width"] * 0.8416 / 1.2816}

    @mistake("That is the mean. Three steps ahead, the last values have not yet been forgotten.")
    def gave_the_mean(self) -> dict[str, float]:
        return {"forecast": self.x.mean()}

    @mistake("That width uses the spread of the whole series, not of the forecast error.")
    def spread_of_series(self) -> dict[str, float]:
        return {"half_width": 1.2816 * self.x.std()}
