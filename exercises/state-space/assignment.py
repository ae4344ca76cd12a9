r"""State-space models

These questions practise Chapter 18. As in the book, the state moves by
$\mathbf L_t = \Phi \mathbf L_{t-1} + \boldsymbol\eta_t$ and is seen as
$Y_t = A \mathbf L_t + \xi_t$, and the noises have the variances $Q$ and $R$. MSE means mean squared
error. Give a matrix as a list of rows or an array, and round only your final answers.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from _shared import Array, Rng, apart, arma_equation, one_of, pick, signed
from scipy.stats import multivariate_normal, norm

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


def some_covariance(rng: Rng, size: int) -> Array:
    """A positive definite matrix with no special structure."""
    root = rng.randint(-9, 10, (size, size)) / 10
    return (root @ root.T + 0.3 * np.eye(size)).round(2)


def some_transition(rng: Rng, size: int) -> Array:
    """A matrix that is far from symmetric."""
    slant = 0.5 * np.eye(size, k=1) + 0.6 * np.eye(size)
    return (slant + rng.randint(-2, 3, (size, size)) / 10).round(1)


class LevelWithGap(Value):
    r"""A local level, across a gap

    A local level model has $Q = <<Q>>$, $R = <<R>>$ and a diffuse start. We see $y_1 = <<first>>$
    and $y_<<n>> = <<last>>$, and everything between them is missing. Find the filtered level at
    time <<n>> and its MSE. Then find the MSE of the forecast of the *observation* <<h>> steps after
    that.
    """

    marks = 3
    answer = Parts(level=Number(), level_mse=Number(), forecast_mse=Number())
    section = "cor-state-gaps"
    nudge = "What do you believe after the first reading, and how sure are you?"
    method = r"""The first value is spent: the level is $y_1$, with MSE $R$. Every step adds $Q$,
    whether or not anything is seen. At the last value the gain is $\Omega / (\Omega + R)$. A future
    observation has its own noise, besides the steps that the level has yet to take."""
    worked = r"""After <<n - 1>> steps the MSE is $<<R>> + <<n - 1>> \cdot <<Q>> =
    <<omega = R + (n - 1) * Q>>$, so the gain is $<<k = omega / (omega + R)>>$. The level is
    $<<first>> + <<k>> \cdot <<last - first:()>> = <<level>>$, with MSE $(1 - <<k>>) \cdot <<omega>>
    = <<level_mse>>$. For the forecast, add $<<h>> Q + R$."""

    def draw(self, rng: Rng) -> None:
        self.Q, self.R = pick(rng, 0.6, 2.4), pick(rng, 3, 9, 0.5)
        self.n, self.h = rng.randint(4, 7), rng.randint(2, 5)
        self.first = rng.randint(20, 60)
        self.last = self.first + signed(rng, 5, 15, 1)
        require(apart(0.2, self.R, self.Q, self.h * self.Q, (self.h - 1) * self.Q))
        require(abs(self.R - (self.n - 1) * self.Q) > 0.05)

    def updated(self, omega: float) -> Answer:
        gain = omega / (omega + self.R)
        mse = (1 - gain) * omega
        return {
            "level": self.first + gain * (self.last - self.first),
            "level_mse": mse,
            "forecast_mse": mse + self.h * self.Q + self.R,
        }

    def solution(self) -> Answer:
        """The first value leaves the MSE at R, and each step to time n adds Q."""
        return self.updated(self.R + (self.n - 1) * self.Q)

    def second(self) -> Answer:
        model = ts.StateSpace(1, 1, self.Q, self.R, diffuse=True)
        y = [self.first] + [np.nan] * (self.n - 2) + [self.last]
        states = model.smooth(y)
        return {
            "level": states.mean.to_numpy()[-1, 0],
            "level_mse": states.covariance[-1, 0, 0],
            "forecast_mse": np.asarray(model.forecast(y, self.h).se)[-1] ** 2,
        }

    @mistake("The level keeps moving during a gap. Skip the update there, but not the prediction.")
    def closed_the_gap(self) -> Answer:
        return self.updated(self.R + self.Q)

    @mistake("The first reading is noisy too, so the level is not known exactly after it.")
    def first_is_exact(self) -> Answer:
        return self.updated((self.n - 1) * self.Q)

    @mistake("Count the steps from the first time to the last. You have one too few.", slip=True)
    def one_step_short(self) -> Answer:
        return self.updated(self.R + (self.n - 2) * self.Q)

    @mistake("Count the steps from the first time to the last. You have one too many.", slip=True)
    def one_step_over(self) -> Answer:
        return self.updated(self.R + self.n * self.Q)

    @mistake("That is the MSE of the future level. An observation has noise of its own as well.")
    def forgot_the_noise(self) -> Answer:
        return {"forecast_mse": self.solution()["forecast_mse"] - self.R}

    @mistake("The level takes a step at each of the <<h>> times to come, not just one.")
    def one_step_ahead(self) -> Answer:
        return {"forecast_mse": self.solution()["level_mse"] + self.Q + self.R}

    @mistake("That is the MSE before the last value was seen. The update lowers it.")
    def before_the_update(self) -> Answer:
        return {"level_mse": self.R + (self.n - 1) * self.Q}


class TrendStep(Value):
    r"""One surprise corrects two states

    In a local linear trend, the filtered level and slope at time $t - 1$ are $(<<before>>)$, and
    the array `Omega` is the covariance matrix of their errors. The level's noise has variance
    <<q_level>>, the slope's has variance <<q_slope>>, and $R = <<R>>$. Now we see $y_t = <<y>>$.
    Find the gain, the filtered state at time $t$, and the MSE of its slope. List the level first.
    """

    marks = 3
    answer = Parts(gain=Number(), state=Number(2), slope_mse=Number())
    section = "thm-vector-kalman"
    nudge = "What you are given is for the time before. Predict first, and then update."
    method = r"""With $\Phi$ from the local linear trend, predict by $\Phi \hat L$ and
    $\Phi \Omega \Phi^\top + Q$. Since $A = (1, 0)$, $V$ is the top left entry plus $R$,
    and the gain is the first column over $V$. The update takes away $K V K^\top$."""
    worked = r"""The predicted level is $<<ahead = before[0] + before[1]>>$, so the innovation is
    $<<u = y - ahead>>$. The predicted covariance matrix has the rows $<<P = predicted()>>$, so $V =
    <<V = P[0, 0] + R>>$ and $K = (<<gain>>)$. Add $<<u:()>> K$ to the predicted state for
    $(<<state>>)$. The slope's MSE is
    $<<P[1, 1]>> - <<gain[1]>>^2 \cdot <<V>> = <<slope_mse>>$."""

    def draw(self, rng: Rng) -> None:
        self.before = np.array([rng.randint(20, 60), signed(rng, 1.5, 4, 0.5)])
        link = pick(rng, 0.3, 0.9)
        self.Omega = np.array([[pick(rng, 2.5, 5, 0.5), link], [link, pick(rng, 0.7, 1.5)]])
        self.q_level, self.q_slope = pick(rng, 0.6, 1.5), pick(rng, 0.2, 0.5)
        self.R = pick(rng, 2, 6, 0.5)
        self.y = self.before.sum() + signed(rng, 5, 9, 1)
        right = self.solution()
        require(abs(right["slope_mse"] - 1) > 0.01)
        for wrong in (
            self.did_not_predict(),
            self.forgot_q(),
            self.only_added_q(),
            self.transposed(),
        ):
            require(all(np.abs(right[key] - wrong[key]).max() > 0.025 for key in right))

    def predicted(self) -> Array:
        Phi = np.array([[1, 1], [0, 1]])
        return Phi @ self.Omega @ Phi.T + np.diag([self.q_level, self.q_slope])

    def updated(self, state: Array, Omega: Array, R: float) -> Answer:
        V = Omega[0, 0] + R
        K = Omega[:, 0] / V
        mse = Omega[1, 1] - K[1] ** 2 * V
        return {"gain": K, "state": state + K * (self.y - state[0]), "slope_mse": mse}

    def ahead(self) -> Array:
        return np.array([self.before[0] + self.before[1], self.before[1]])

    def solution(self) -> Answer:
        """Predict the state and its covariance matrix, and then update both."""
        return self.updated(self.ahead(), self.predicted(), self.R)

    def second(self) -> Answer:
        noises = [self.q_level, self.q_slope], self.R
        model = ts.StateSpace(
            [[1, 1], [0, 1]], [1, 0], *noises, initial_mean=self.before, initial_variance=self.Omega
        )
        run = model.filter([np.nan, self.y])
        state, mse = run.filtered.mean.to_numpy()[1], run.filtered.covariance[1, 1, 1]
        return {"gain": run.gain[1, :, 0], "state": state, "slope_mse": mse}

    @mistake("You were given the estimate for the time before. Predict before you update.")
    def did_not_predict(self) -> Answer:
        return self.updated(self.before, self.Omega, self.R)

    @mistake("The prediction must add the variances of the state's noises.")
    def forgot_q(self) -> Answer:
        Omega = self.predicted() - np.diag([self.q_level, self.q_slope])
        return self.updated(self.ahead(), Omega, self.R)

    @mistake("The errors move with the state: multiply Omega by Phi on both sides.")
    def only_added_q(self) -> Answer:
        Omega = self.Omega + np.diag([self.q_level, self.q_slope])
        return self.updated(self.ahead(), Omega, self.R)

    @mistake("In predicting Omega, the transpose of Phi goes on the right.", slip=True)
    def transposed(self) -> Answer:
        Phi = np.array([[1, 1], [0, 1]])
        Omega = Phi.T @ self.Omega @ Phi + np.diag([self.q_level, self.q_slope])
        return self.updated(self.ahead(), Omega, self.R)

    @mistake("The variance of the innovation includes the observation's noise.")
    def forgot_r(self) -> Answer:
        return self.updated(self.ahead(), self.predicted(), 0)

    @mistake("The predicted level is the old level plus the slope.")
    def level_stood_still(self) -> Answer:
        return {"state": self.updated(self.before, self.predicted(), self.R)["state"]}

    @mistake("That MSE is the predicted one. The observation tells us about the slope too.")
    def slope_not_updated(self) -> Answer:
        return {"slope_mse": self.predicted()[1, 1]}


class ArmaAsState(Value):
    r"""An ARMA model in state-space form

    Put the causal model $<<_equation>>$, with $\sigma^2 = <<sigma2>>$, into the chapter's
    state-space form, in which $X_t$ is the first entry of the state and $R = 0$. Give the matrices
    $\Phi$ and $Q$.
    """

    marks = 2
    answer = Parts(transition=Number(), state_variance=Number())
    section = "prop-arma-state-space"
    nudge = "How many entries does the state need, and how many different shocks move them?"
    method = r"""The state has $\max(p, q + 1)$ entries. The AR coefficients, padded with zeros, go
    down the first column of $\Phi$, and there are ones just above its diagonal. One shock enters
    with the weights $1, \theta_1, \dots$, so $Q$ is $\sigma^2$ times their outer product."""
    worked = r"""The state has <<len(weights())>> entries, and $\Phi$ has the rows $<<transition>>$.
    The shock's weights are $(<<weights()>>)$, and entry $(i, j)$ of $Q$ is <<sigma2>> times the
    product of weights $i$ and $j$."""

    def draw(self, rng: Rng) -> None:
        p, q = one_of(rng, (2, 1), (1, 2), (2, 2), (3, 1))
        self.phi = [signed(rng, 0.2, 0.5) for _ in range(p)]
        self.theta = [signed(rng, 0.2, 0.7) for _ in range(q)]
        self.sigma2 = pick(rng, 3, 7, 1)
        require(np.abs(self.phi).sum() < 0.95 and np.abs(self.theta).sum() < 0.95)
        require(
            np.abs(np.polyval([1, *self.theta], np.roots([1, *-np.array(self.phi)]))).min() > 0.02
        )
        self._equation = arma_equation(self.phi, self.theta)

    def weights(self) -> Array:
        size = max(len(self.phi), len(self.theta) + 1)
        return np.array([1, *self.theta, 0, 0])[:size]

    def solution(self) -> Answer:
        """The phis go down the first column, and one shock drives every entry."""
        w = self.weights()
        Phi = np.eye(len(w), k=1)
        Phi[: len(self.phi), 0] = self.phi
        return {"transition": Phi, "state_variance": self.sigma2 * np.outer(w, w)}

    def second(self) -> Answer:
        w = self.weights()
        column = np.pad(self.phi, (0, len(w) - len(self.phi)))
        return {
            "transition": np.column_stack([column, np.eye(len(w))[:, :-1]]).tolist(),
            "state_variance": [[self.sigma2 * a * b for b in w] for a in w],
        }

    @mistake("That is the transpose. In this form the AR coefficients go down a column.", slip=True)
    def along_the_row(self) -> Answer:
        return {"transition": self.solution()["transition"].T}

    @mistake("Phi holds the phis themselves, not the coefficients of the AR polynomial.", slip=True)
    def polynomial_signs(self) -> Answer:
        Phi = self.solution()["transition"]
        Phi[:, 0] *= -1
        return {"transition": Phi}

    @mistake("The same shock enters every entry of the state, so their noises are correlated.")
    def separate_shocks(self) -> Answer:
        return {"state_variance": self.sigma2 * np.diag(self.weights() ** 2)}

    @mistake("The shock enters the later entries too, through the MA coefficients.")
    def first_entry_only(self) -> Answer:
        return {"state_variance": self.sigma2 * np.diag(np.eye(len(self.weights()))[0])}

    @mistake("Q is a covariance matrix, so it needs the variance of the shock.", slip=True)
    def forgot_sigma2(self) -> Answer:
        return {"state_variance": np.outer(self.weights(), self.weights())}

    @mistake("In this book the MA terms are added, so use the thetas as they stand.", slip=True)
    def minus_convention(self) -> Answer:
        w = np.append(1, -self.weights()[1:])
        return {"state_variance": self.sigma2 * np.outer(w, w)}


STRUCTURAL = {
    "level": ("ts.fit_structural(x)", 0, 0),
    "trend": ("ts.fit_structural(x, slope=True)", 1, 0),
    "season": ("ts.fit_structural(x, period={s})", 0, 1),
    "both": ("ts.fit_structural(x, slope=True, period={s})", 1, 1),
}
RIVALS = {
    "level": "ts.fit_arima(x, (1, 1, 1))",
    "trend": "ts.fit_arima(x, (0, 2, 1))",
    "season": "ts.fit_arima(x, (1, 0, 1), (0, 1, 1, {s}))",
    "both": "ts.fit_arima(x, (1, 1, 1), (0, 1, 1, {s}))",
}


class ComparableFits(Choice):
    r"""Which likelihoods can be compared?

    A series `x` has <<n>> values, none missing. We fit `<<_ours>>` and `<<_rival>>`. How many terms
    does the log-likelihood of the first fit have? Can AIC choose between the two fits?
    """

    marks = 2
    answer = Parts(
        terms=Integer(),
        verdict=Options(
            same="Yes: both are likelihoods of the same differenced series.",
            always="Yes: AIC can compare any two models that were fitted to the same series.",
            differ="No: they are likelihoods of differently differenced series.",
            family="No: a structural model can never be compared with an ARIMA model.",
            nested="No: AIC applies only when one model is a special case of the other.",
        ),
    )
    section = "prop-structural-differences"
    nudge = "Each diffuse state spends an observation. What is the density of the rest?"
    method = r"""Count the states: one for the level, one for a slope, and $s - 1$ for a season. The
    likelihood is that of $\nabla x$ for a level alone and of $\nabla_s x$ for a level and a season,
    with one more $\nabla$ if there is a slope. Compare that with the ARIMA model's differences."""
    worked = """The structural model has <<n - terms>> diffuse state(s), which leaves <<terms>>
    terms. The ARIMA model's differences use up <<_lost>> value(s), so the two likelihoods are for
    <<"the same" if _lost == n - terms else "different">> data."""

    def draw(self, rng: Rng) -> None:
        self.n, self._s = rng.randint(80, 240), one_of(rng, 4, 7, 12)
        kind = one_of(rng, "trend", "season", "both")
        other = kind if rng.randint(2) else one_of(rng, *(k for k in RIVALS if k != kind))
        call, self._slope, self._season = STRUCTURAL[kind]
        self._ours, self._rival = call.format(s=self._s), RIVALS[other].format(s=self._s)
        self._lost = 1 + STRUCTURAL[other][1] + STRUCTURAL[other][2] * (self._s - 1)

    def solution(self) -> Answer:
        """One observation is spent on the level, one on a slope and s - 1 on a season."""
        spent = 1 + self._slope + self._season * (self._s - 1)
        return {"terms": self.n - spent, "verdict": "same" if spent == self._lost else "differ"}

    def second(self) -> Answer:
        lag = self._s if self._season else 1
        terms = len(np.diff(np.zeros(self.n)[lag:], self._slope))
        return {"terms": terms, "verdict": "differ" if terms + self._lost - self.n else "same"}

    @mistake("The observations that are spent on the diffuse start have no term.")
    def all_the_values(self) -> Answer:
        return {"terms": self.n}

    @mistake("The seasonal effects add up to about zero, so a season of s needs s - 1 states.")
    def a_state_for_each_season(self) -> Answer | None:
        return {"terms": self.solution()["terms"] - 1} if self._season else None

    @mistake("The slope is diffuse too, and spends an observation of its own.")
    def forgot_the_slope(self) -> Answer | None:
        return {"terms": self.solution()["terms"] + 1} if self._slope and self._season else None

    @mistake("Every diffuse state spends an observation, and not only the level.")
    def only_the_level(self) -> Answer:
        return {"terms": self.n - 1}

    @mistake("A diffuse start, like a difference, changes which data the likelihood is for.")
    def any_two(self) -> Answer:
        return {"verdict": "always"}

    @mistake("A structural model is a restricted ARIMA model. What matters is the differencing.")
    def never_across_families(self) -> Answer:
        return {"verdict": "family"}

    @mistake("A likelihood-ratio test needs nested models, but AIC does not.")
    def only_if_nested(self) -> Answer:
        return {"verdict": "nested"}

    @mistake(
        "Write down each model's differences. A level with a season needs only the seasonal one."
    )
    def misread_the_differences(self) -> Answer:
        return {"verdict": "differ" if self.solution()["verdict"] == "same" else "same"}


Model = tuple[Array, Array, Array, float, Array, Array]


def flawed_loglik(y: Array, model: Model, flaw: str) -> float:
    """The filter's log-likelihood, with one thing done wrong."""
    Phi, a, Q, r, state, Omega = model
    total = 0.0
    for t, value in enumerate(np.nan_to_num(y) if flaw == "zeros" else y):
        if flaw == "closed" and np.isnan(value):
            continue
        if flaw == "early" or (t and flaw != "closed"):
            right = Phi if flaw == "transpose" else Phi.T
            state, Omega = Phi @ state, Phi @ Omega @ right + Q
        if not np.isnan(value):
            u, v = value - a @ state, a @ Omega @ a + r
            total -= (np.log(2 * np.pi) * (flaw != "constant") + np.log(abs(v)) + u**2 / v) / 2
            K = Omega @ a / v
            state = state + K * u
            Omega = Omega - np.outer(K, K) * v * (flaw != "stale")
        elif flaw == "counted":
            total -= np.log(2 * np.pi) / 2
        if flaw == "closed":
            state, Omega = Phi @ state, Phi @ Omega @ Phi.T + Q
    return total


class StateLoglik(Function):
    r"""The likelihood, with gaps

    Write `state_loglik(y, Phi, a, Q, r, mean, Omega)`, the Gaussian log-likelihood of one series
    `y`, in which NaN marks a missing value. The state has $k$ entries: `Phi` and `Q` are $k$ by $k$
    arrays, and $Y_t = \mathbf a^\top \mathbf L_t + \xi_t$, where `a` is a flat array and $\xi_t$
    has variance `r`. The state at the time of `y[0]`, before that value is seen, has the mean
    `mean` and the covariance matrix `Omega`. Keep all the constants.
    """

    marks = 4
    section = "thm-state-space-likelihood"
    nudge = "Each observed value adds the log of one normal density. What does a missing one do?"
    method = r"""At each time, if the value is there, find the innovation $u$ and its variance $V$,
    add $-\frac12 (\log 2\pi V + u^2 / V)$, and update. Then predict, whether or not it was there.
    With a flat gain, $K V K^\top$ is an outer product."""
    example = (
        np.array([2.0, np.nan, 1.0]),
        np.array([[0.5]]),
        np.array([1.0]),
        np.array([[1.0]]),
        1.0,
        np.array([0.0]),
        np.array([[3.0]]),
    )
    worked = r"""First $u = 2$ and $V = 4$, and the update gives the state 1.5 with MSE 0.75. Two
    predictions turn these into 0.75 and 1.1875, and then 0.375 and 1.2969. So the last value has
    $u = 0.625$ and $V = 2.2969$. The two terms add up to $<<answer>>$."""

    def cases(self, rng: Rng) -> Cases:
        for k, n, gaps in [
            (1, 3, []),
            (2, 3, []),
            (2, 4, [1]),
            (1, 12, [4, 5]),
            (3, 25, [0, 7, 8, 9]),
            (2, 40, [20, 39]),
            (4, 15, [3]),
        ]:
            y = rng.normal(0, 2, n).round(1)
            y[gaps] = np.nan
            a, mean = (np.array([signed(rng, 0.5, 2) for _ in range(k)]) for _ in range(2))
            Q, Omega = some_covariance(rng, k), some_covariance(rng, k)
            yield y, some_transition(rng, k), a, Q, pick(rng, 1.2, 3), mean, Omega

    def solution(
        self, y: Array, Phi: Array, a: Array, Q: Array, r: float, mean: Array, Omega: Array
    ) -> float:
        """Update if there is a value, and predict in any case."""
        loglik = 0.0
        for value in y:
            if not np.isnan(value):
                u, V = value - a @ mean, a @ Omega @ a + r
                loglik -= (np.log(2 * np.pi * V) + u**2 / V) / 2
                K = Omega @ a / V
                mean, Omega = mean + K * u, Omega - V * np.outer(K, K)
            mean, Omega = Phi @ mean, Phi @ Omega @ Phi.T + Q
        return loglik

    def second(
        self, y: Array, Phi: Array, a: Array, Q: Array, r: float, mean: Array, Omega: Array
    ) -> float:
        n, seen = len(y), ~np.isnan(y)
        rows = np.array([a @ np.linalg.matrix_power(Phi, t) for t in range(n)])
        covariance = rows @ Omega @ rows.T + r * np.eye(n)
        for t in range(1, n):
            covariance[t:, t:] += rows[: n - t] @ Q @ rows[: n - t].T
        factor = np.linalg.cholesky(covariance[np.ix_(seen, seen)])
        errors = np.linalg.solve(factor, (y - rows @ mean)[seen])
        return float(
            multivariate_normal.logpdf(errors[:, None]).sum() - np.log(np.diag(factor)).sum()
        )

    def shortcut(
        self, y: Array, Phi: Array, a: Array, Q: Array, r: float, mean: Array, Omega: Array
    ) -> float:
        return (
            ts.StateSpace(Phi, a, Q, r, initial_mean=mean, initial_variance=Omega).filter(y).loglik
        )

    @mistake("The state moves on during a gap. Skip the update there, but still predict.")
    def closed_the_gaps(self, y: Array, *model: Any) -> float:
        return flawed_loglik(y, model, "closed")

    @mistake("Your loop leaves a missing time before it has predicted. Predict at every time.")
    def skipped_before_predicting(self, y: Array, *model: Any) -> float:
        return flawed_loglik(np.append(y[0], y[1:][~np.isnan(y[1:])]), model, "")

    @mistake(
        "The mean and Omega are already for the first time. Do not predict before it.", slip=True
    )
    def predicted_first(self, y: Array, *model: Any) -> float:
        return flawed_loglik(y, model, "early")

    @mistake("Each term needs its log(2 pi).", slip=True)
    def dropped_the_constant(self, y: Array, *model: Any) -> float:
        return flawed_loglik(y, model, "constant")

    @mistake("A missing value has no term at all, not even the log(2 pi).", slip=True)
    def counted_the_gaps(self, y: Array, *model: Any) -> float:
        return flawed_loglik(y, model, "counted")

    @mistake("A missing value is not a zero. It gives no update and no term.")
    def gaps_as_zeros(self, y: Array, *model: Any) -> float:
        return flawed_loglik(y, model, "zeros")

    @mistake("An observation lowers Omega, as well as moving the state.")
    def omega_not_updated(self, y: Array, *model: Any) -> float:
        return flawed_loglik(y, model, "stale")

    @mistake("In predicting Omega, the Phi on the right must be transposed.", slip=True)
    def no_transpose(self, y: Array, *model: Any) -> float:
        return flawed_loglik(y, model, "transpose")


def stepped_back(
    J: Array, state: Array, Omega: Array, revision: Array, change: Array
) -> tuple[Array, Array]:
    """Pass back a revision of the next state and a change in its covariance matrix."""
    return state + J @ revision, Omega + J @ change @ J.T


class SmoothBack(Function):
    r"""One step of the smoother

    Write `smooth_back(state, Omega, Phi, Q, later, later_Omega)`. The first two arguments are the
    filtered $\hat{\mathbf L}_{t|t}$ and $\Omega_{t|t}$, and the last two are the smoothed
    $\hat{\mathbf L}_{t+1|n}$ and $\Omega_{t+1|n}$. Return the pair $\hat{\mathbf L}_{t|n}$,
    $\Omega_{t|n}$. States are flat arrays, and `Q` is positive definite.
    """

    marks = 3
    section = "thm-vector-smoother"
    nudge = "Hindsight has revised the next state. What did the filter expect that state to be?"
    method = r"""Predict the next state and its covariance matrix from the filtered ones, and form
    $J = \Omega_{t|t} \Phi^\top \Omega_{t+1|t}^{-1}$. Pass back $J$ times the smoothed state less
    the predicted one. The matrices are revised in the same way, with $J$ on both sides."""
    example = tuple(map(np.array, ([4.0], [[2.0]], [[0.5]], [[1.5]], [5.0], [[1.0]])))
    worked = r"""The predicted state is $<<ahead = (Phi @ state)[0]>>$, with MSE
    $<<P = (Phi @ Omega @ Phi.T + Q)[0, 0]>>$. So $J = <<J = (Omega @ Phi.T)[0, 0] / P>>$. The
    smoothed state is $<<state[0]>> + <<J>>\,(<<later[0]>> - <<ahead>>)$, and its MSE is
    $<<Omega[0, 0]>> + <<J>>^2\,(<<later_Omega[0, 0]>> - <<P>>)$."""

    def cases(self, rng: Rng) -> Cases:
        for k in (1, 2, 2, 3, 4):
            state, later = (np.array([signed(rng, 1, 9) for _ in range(k)]) for _ in range(2))
            Omega, Q = some_covariance(rng, k), some_covariance(rng, k)
            yield state, Omega, some_transition(rng, k), Q, later, (Q / 2).round(2)

    def solution(
        self, state: Array, Omega: Array, Phi: Array, Q: Array, later: Array, later_Omega: Array
    ) -> tuple[Array, Array]:
        """Pass back a share J of the revision that hindsight has made to the next state."""
        predicted = Phi @ Omega @ Phi.T + Q
        J = Omega @ Phi.T @ np.linalg.inv(predicted)
        return state + J @ (later - Phi @ state), Omega + J @ (later_Omega - predicted) @ J.T

    def second(
        self, state: Array, Omega: Array, Phi: Array, Q: Array, later: Array, later_Omega: Array
    ) -> tuple[Array, Array]:
        precision, weights = np.linalg.inv(Omega), np.linalg.solve(Q, Phi).T
        rest = np.linalg.inv(precision + weights @ Phi)
        J = rest @ weights
        return rest @ precision @ state + J @ later, rest + J @ later_Omega @ J.T

    @mistake("Measure the revision from the predicted next state, not from today's state.")
    def from_the_filtered(
        self, state: Array, Omega: Array, Phi: Array, Q: Array, later: Array, later_Omega: Array
    ) -> tuple[Array, Array]:
        P = Phi @ Omega @ Phi.T + Q
        J = Omega @ Phi.T @ np.linalg.inv(P)
        return stepped_back(J, state, Omega, later - state, later_Omega - P)

    @mistake("J needs the transpose of Phi.", slip=True)
    def no_transpose(
        self, state: Array, Omega: Array, Phi: Array, Q: Array, later: Array, later_Omega: Array
    ) -> tuple[Array, Array]:
        P = Phi @ Omega @ Phi.T + Q
        J = Omega @ Phi @ np.linalg.inv(P)
        return stepped_back(J, state, Omega, later - Phi @ state, later_Omega - P)

    @mistake("Your J is transposed. The inverse goes on its right.", slip=True)
    def solved_the_wrong_side(
        self, state: Array, Omega: Array, Phi: Array, Q: Array, later: Array, later_Omega: Array
    ) -> tuple[Array, Array]:
        P = Phi @ Omega @ Phi.T + Q
        J = np.linalg.solve(P, Phi @ Omega)
        return stepped_back(J, state, Omega, later - Phi @ state, later_Omega - P)

    @mistake("J divides by the predicted covariance matrix, not by the smoothed one.")
    def divided_by_the_smoothed(
        self, state: Array, Omega: Array, Phi: Array, Q: Array, later: Array, later_Omega: Array
    ) -> tuple[Array, Array]:
        P = Phi @ Omega @ Phi.T + Q
        J = Omega @ Phi.T @ np.linalg.inv(later_Omega)
        return stepped_back(J, state, Omega, later - Phi @ state, later_Omega - P)

    @mistake("The predicted covariance matrix includes Q.")
    def forgot_q(
        self, state: Array, Omega: Array, Phi: Array, Q: Array, later: Array, later_Omega: Array
    ) -> tuple[Array, Array]:
        P = Phi @ Omega @ Phi.T
        return stepped_back(np.linalg.inv(Phi), state, Omega, later - Phi @ state, later_Omega - P)

    @mistake("Hindsight cannot raise an MSE. Check the sign of the change in Omega.", slip=True)
    def variance_grew(
        self, state: Array, Omega: Array, Phi: Array, Q: Array, later: Array, later_Omega: Array
    ) -> tuple[Array, Array]:
        mean, smoothed = self.solution(state, Omega, Phi, Q, later, later_Omega)
        return mean, 2 * Omega - smoothed


class ParticleStep(Value):
    r"""One step of a particle filter

    In a stochastic-volatility model, a return given its state $l$ is normal with mean 0 and
    *variance* $e^l$. After moving, five particles stand at $<<particles>>$, and then the return
    $<<y>>$ is seen. Before resampling, find the estimate of the filtered mean of the state, the
    effective sample size, and the term that this time adds to the log-likelihood.
    """

    marks = 3
    answer = Parts(mean=Number(), effective_size=Number(2), loglik_term=Number())
    section = "alg-particle-filter"
    nudge = "How likely is this return under each particle?"
    method = r"""Let $g_i$ be the normal density of the return, with variance $e^{l_i}$. The weights
    are the $g_i$ over their sum, and the effective size is one over the sum of their squares. The
    likelihood's factor is the average of the $g_i$."""
    worked = r"""The densities are $<<g = densities()>>$, so the weights are $<<w = g / g.sum()>>$.
    The weighted mean of the particles is $<<mean>>$, and the effective size is $1 / <<w @ w>> =
    <<effective_size>>$. The densities average $<<g.mean()>>$, whose log is $<<loglik_term>>$."""

    def draw(self, rng: Rng) -> None:
        self.particles = np.sort(rng.permutation(30)[:5] - 12) / 10
        self.y = signed(rng, 1.8, 3.2)
        right, rival = self.solution(), self.summary(norm.pdf(self.y, 0, np.exp(self.particles)))
        require(2.1 < right["effective_size"] < 4.2 and apart(0.03, right["mean"], 0, 1))
        require(all(abs(right[key] - rival[key]) > 0.04 for key in right))
        require(abs(right["mean"] - self.particles.mean()) > 0.05)

    def densities(self) -> Array:
        variances = np.exp(self.particles)
        return np.exp(-(self.y**2) / (2 * variances)) / np.sqrt(2 * np.pi * variances)

    def summary(self, g: Array) -> Answer:
        w = g / g.sum()
        return {
            "mean": w @ self.particles,
            "effective_size": 1 / (w @ w),
            "loglik_term": np.log(g.mean()),
        }

    def solution(self) -> Answer:
        """Weight each particle by the density that it gives to the return."""
        return self.summary(self.densities())

    def second(self) -> Answer:
        run = ts.particle_filter(
            [self.y],
            lambda rng, count: self.particles,
            lambda rng, states, t: states,
            lambda y, states, t: norm.logpdf(y, scale=np.exp(states / 2)),
            particles=5,
            rng=0,
        )
        size = run.effective_size[0]
        return {"mean": run.mean[0], "effective_size": size, "loglik_term": run.loglik}

    @mistake("exp(l) is the variance. SciPy's scale is the standard deviation.", slip=True)
    def variance_as_scale(self) -> Answer:
        return self.summary(norm.pdf(self.y, 0, np.exp(self.particles)))

    @mistake("The factor in front of the exponential differs between particles, so it must stay.")
    def dropped_the_factor(self) -> Answer:
        return self.summary(np.exp(-(self.y**2) / (2 * np.exp(self.particles))))

    @mistake("That is the predicted mean. The filtered one weights the particles.")
    def unweighted(self) -> Answer:
        return {"mean": self.particles.mean()}

    @mistake("Scale the weights to add up to 1 before you square them.")
    def unnormalised(self) -> Answer:
        return {"effective_size": 1 / (self.densities() @ self.densities())}

    @mistake("The likelihood's factor is the average of the densities, not their sum.", slip=True)
    def summed(self) -> Answer:
        return {"loglik_term": np.log(self.densities().sum())}

    @mistake("Average the densities first, and then take the log.")
    def mean_of_logs(self) -> Answer:
        return {"loglik_term": np.log(self.densities()).mean()}

    @mistake("That is the factor in the likelihood. Take its log.", slip=True)
    def no_log(self) -> Answer:
        return {"loglik_term": self.densities().mean()}


@lru_cache(maxsize=256)
def fitted(data: bytes, slope: bool = False, period: int = 4) -> ts.StructuralFit:
    """A structural fit, which many of the answers below share."""
    return ts.fit_structural(np.frombuffer(data), slope, period)


class LostQuarter(Value):
    r"""A quarter that was lost

    The quarterly series `x` has a wandering level, an evolving season and noise, but no slope. Four
    values in a row are missing (NaN). Fit that structural model by maximum likelihood, with an
    exact diffuse start, and give its log-likelihood in the book's convention. Use all the data
    to estimate the missing `x[<<k>>]`, and give the root MSE of that estimate as a guess at the
    lost *reading*. Take the fitted variances as known. (statsmodels' default start is not exact,
    its convention is not the book's, and its search can stop short of the maximum.)
    """

    marks = 4
    answer = Parts(loglik=Number(atol=0.05), estimate=Number(atol=2), rmse=Number(rtol=0.01))
    section = "sec-structural-models"
    proof_size = 30
    nudge = "Leave the gaps in. Which components make up a reading, and which can be estimated?"
    method = """Call `ts.fit_structural` with the period. In its `components`, `signal` is the
    smoothed level plus the seasonal effect, with a standard error that allows for their
    covariance. A reading has noise as well, whose variance is among the `coefficients`."""
    worked = r"""The fit has the log-likelihood $<<loglik>>$ and the noise variance
    $<<r = fit().coefficients["noise"]>>$. At position <<k>> the smoothed signal is $<<estimate>>$,
    with standard error $<<s = fit().components.se["signal"][k]>>$. So the root MSE is
    $\sqrt{<<s>>^2 + <<r>>} = <<rmse>>$."""

    def draw(self, rng: Rng) -> None:
        z, n = rng.standard_normal((3, 64)), 64
        season = np.zeros(n)
        season[:3] = rng.permutation([-700, -350, 400, 650])[:3]
        for t in range(3, n):
            season[t] = 40 * z[0, t] - season[t - 3 : t].sum()
        self.x = (100 * rng.randint(50, 90) + 90 * z[1].cumsum() + season + 130 * z[2]).round()
        start = rng.randint(20, 40)
        self.k = start + rng.randint(1, 3)
        self.x[start : start + 4] = np.nan
        variances = self.fit().coefficients
        require(variances["noise"] > 6000 and variances["level"] > 2500 and variances.min() > 300)
        right = self.from_fit(self.fit())
        require(abs(self.fit().fitted[self.k] - right["estimate"]) > 20)
        require(abs(self.fit().components.mean["seasonal"][self.k]) > 50)
        require(apart(0.3, right["loglik"], self.dropped_the_gaps()["loglik"]))

    def fit(self) -> ts.StructuralFit:
        return fitted(self.x.tobytes())

    def from_fit(self, fit: ts.StructuralFit, name: str = "signal") -> Answer:
        mean, se = fit.components.mean[name][self.k], fit.components.se[name][self.k]
        rmse = np.sqrt(se**2 + fit.coefficients["noise"])
        return {"loglik": fit.loglik, "estimate": mean, "rmse": rmse}

    def solution(self) -> Answer:
        """The estimate is the smoothed level plus season. A reading adds its own noise."""
        return self.from_fit(ts.fit_structural(self.x, period=4))

    def second(self) -> Answer:
        # The likelihood is quadratic in a missing value, with its peak at the estimate.
        fit, x, values = self.fit(), self.x.copy(), []
        for guess in (-1000, 0, 1000):
            x[self.k] = guess
            values.append(fit.apply(x).loglik)
        a, b, _ = np.polyfit([-1000, 0, 1000], values, 2)
        return {
            "loglik": fit.apply(self.x).loglik,
            "estimate": -b / (2 * a),
            "rmse": (-2 * a) ** -0.5,
        }

    @mistake("That is the error of the signal alone. A reading has its own noise as well.")
    def signal_only(self) -> Answer:
        return {"rmse": self.fit().components.se["signal"][self.k]}

    @mistake("That is the level alone. The lost quarter had a seasonal effect too.")
    def level_only(self) -> Answer:
        return {"estimate": self.fit().components.mean["level"][self.k]}

    @mistake("That uses only the earlier data. The smoother uses the later values too.")
    def filtered(self) -> Answer:
        return {"estimate": self.fit().fitted[self.k]}

    @mistake("Add the variances of the signal's error and the noise, not their square roots.")
    def added_the_roots(self) -> Answer:
        fit = self.fit()
        return {"rmse": fit.components.se["signal"][self.k] + fit.coefficients["noise"] ** 0.5}

    @mistake(
        "That is Durbin and Koopman's diffuse likelihood, as statsmodels reports it. The book "
        "leaves out the terms of the observations that are spent on the start.",
        slip=True,
    )
    def diffuse_convention(self) -> Answer:
        return {"loglik": self.fit().model.filter(self.x).diffuse_loglik}

    @mistake("Do not drop the missing values: the filter passes over them.", if_distinct=True)
    def dropped_the_gaps(self) -> Answer:
        return {"loglik": fitted(self.x[~np.isnan(self.x)].tobytes()).loglik}

    @mistake("That fit has no season. ts.fit_structural adds one only if you give the period.")
    def no_season(self) -> Answer:
        return self.from_fit(fitted(self.x.tobytes(), period=1), "level")

    @mistake("That fit has a slope, which this model does not.", if_distinct=True)
    def with_a_slope(self) -> Answer:
        return {"loglik": fitted(self.x.tobytes(), slope=True).loglik}
