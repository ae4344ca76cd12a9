r"""Several series and vector autoregression

These questions practise Chapter 19. The CCF at lag $h$ is the correlation of $X_{t+h}$ with $Y_t$,
and row $a$ of a matrix $\Phi_j$ is the equation of series $a$. Every fitted VAR has an intercept.
Round only your final answers.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from _shared import Array, Rng, apart, one_of, pick, signed, simulate_arma
from scipy.linalg import solve_toeplitz
from scipy.stats import f as f_law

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
Estimates = tuple[Array, Array, Array]

WHY_LINK = {
    "direct": "Both are below 0.05: the help survives the third series.",
    "explained": "Only the first is below 0.05: `x` was standing in for `w`.",
    "absent": "Neither is below 0.05.",
}


def matrix(m: Any) -> str:
    """A 2 by 2 matrix in TeX."""
    (a, b), (c, d) = np.round(m, 4) + 0.0
    return rf"\begin{{pmatrix}} {a:g} & {b:g} \\ {c:g} & {d:g} \end{{pmatrix}}"


def simulate_var(rng: Rng, n: int, phi: Any, impact: Any) -> Array:
    """A path after a burn-in, whose noise is ``impact`` times standard normal shocks."""
    phi = np.asarray(phi, dtype=float)
    x = rng.standard_normal((n + 50, phi.shape[1])) @ np.transpose(impact)
    wide, p = np.hstack(list(phi[::-1])), len(phi)
    for t in range(p, len(x)):
        x[t] += wide @ x[t - p : t].ravel()
    return x[50:]


def lagged_design(x: Array, p: int) -> Array:
    """A column of ones, then the rows of x one step back, and so on to p steps back."""
    return np.column_stack([np.ones(len(x) - p), *(x[p - j : -j] for j in range(1, p + 1))])


def residuals_of(y: Array, design: Array) -> Array:
    return y - design @ np.linalg.lstsq(design, y, rcond=None)[0]


def correlations(x: Array, y: Array, nlags: int) -> Array:
    """The sample CCF at lags -nlags..nlags."""
    u, v = ((a - a.mean()) / a.std() for a in (x, y))
    padded = np.concatenate([np.zeros(nlags), u, np.zeros(nlags)])
    return np.array([padded[k : k + len(v)] @ v for k in range(2 * nlags + 1)]) / len(v)


class Fitted(NamedTuple):
    """A VAR by least squares."""

    intercept: Array
    phi: Array
    sigma: Array


def fitted_var(x: Array, p: int) -> Fitted:
    design, k = lagged_design(x, p), x.shape[1]
    b = np.linalg.pinv(design) @ x[p:]
    e = x[p:] - design @ b
    return Fitted(b[0], np.array(np.hsplit(b[1:].T, p)), e.T @ e / (len(e) - 1 - k * p))


class DelayedCopy(Value):
    r"""A delay, by lag and by frequency

    Let $X_t = <<phi>> X_{t-1} + Z_t$ and $Y_t = <<b>> X_{t-<<d>>} + N_t$, where the two noises are
    white and independent, with $\operatorname{Var} Z_t = 1$ and $\operatorname{Var} N_t =
    <<noise>>$. Find the lag at which $\rho_{XY}$ is largest (`lag`), and its value there (`peak`).
    At the frequency $f = <<f>>$, find the squared coherence, and the phase $\varphi_{XY}$ in
    radians from $-\pi$ to $\pi$.
    """

    marks = 4
    answer = Parts(lag=Integer(), peak=Number(), coherence=Number(), phase=Number())
    section = "def-cross-spectrum"
    nudge = r"Substitute the equation for $Y_t$ in $\operatorname{Cov}(X_{t+h}, Y_t)$."
    method = r"""The cross-covariance is $b \gamma_X(h + d)$, and $\gamma_Y(0) = b^2 \gamma_X(0) +
    \operatorname{Var} N_t$. In the same way $S_{XY} = b e^{2\pi i f d} S_X$ and $S_Y = b^2 S_X +
    \operatorname{Var} N_t$, where $S_X = 1/(1 - 2\phi \cos 2\pi f + \phi^2)$. Take whole turns off
    the phase until it is in range."""
    worked = r"""The peak is where $h + <<d>> = 0$. There $b^2 \gamma_X(0) = <<s = b**2 / (1 -
    phi**2)>>$, so the correlation is the root of $<<s>> / <<s + noise>>$. At this frequency
    $b^2 S_X = <<g = b**2 * density()>>$, and the coherence is $<<g>> / <<g + noise>>$. The phase is
    $<<f * d>>$ of a turn, and one turn less is $<<phase>>$ radians."""

    def draw(self, rng: Rng) -> None:
        self.phi, self.b = pick(rng, 0.4, 0.8), pick(rng, 1.2, 2.4)
        self.d, self.noise, self.f = (
            rng.randint(3, 10),
            rng.randint(3, 9),
            pick(rng, 0.07, 0.3, 0.01),
        )
        require(0.56 < self.f * self.d < 1.44 and abs(self.f * self.d - 1) > 0.055)
        right = self.solution()
        share, flat = right["coherence"], self.b**2 / (self.b**2 + self.noise)
        require(apart(0.011, share, share**0.5, right["peak"] ** 2, flat))
        require(apart(0.011, right["peak"], flat**0.5))
        require(abs(abs(right["phase"]) - 1) > 0.02)

    def density(self) -> float:
        return float(1 / (1 - 2 * self.phi * np.cos(2 * np.pi * self.f) + self.phi**2))

    def solution(self) -> Answer:
        """The squared peak and the coherence are shares of Y: of its variance, and of its power."""
        variance, power = self.b**2 / (1 - self.phi**2), self.b**2 * self.density()
        return {
            "lag": -self.d,
            "peak": np.sqrt(variance / (variance + self.noise)),
            "coherence": power / (power + self.noise),
            "phase": np.angle(np.exp(2j * np.pi * self.f * self.d)),
        }

    def second(self) -> Answer:
        phi = np.zeros((self.d, 2, 2))
        phi[0, 0, 0], phi[-1, 1, 0] = self.phi, self.b
        half = ts.VAR(phi, np.diag([1, self.noise])).acvf(120)
        gamma, lags = np.concatenate([half[:0:-1].swapaxes(1, 2), half]), np.arange(-120, 121)
        s = np.tensordot(np.exp(-2j * np.pi * self.f * lags), gamma, 1)
        return {
            "lag": lags[gamma[:, 0, 1].argmax()],
            "peak": gamma[:, 0, 1].max() / np.sqrt(half[0, 0, 0] * half[0, 1, 1]),
            "coherence": abs(s[0, 1]) ** 2 / abs(s[0, 0] * s[1, 1]),
            "phase": np.angle(s[0, 1]),
        }

    @mistake("At lag h, the first series is taken h steps later than the second. Which one leads?")
    def other_side(self) -> Answer:
        return {"lag": self.d}

    @mistake("The variance of X is larger than that of its noise.")
    def white_input(self) -> Answer:
        return {"peak": self.b / np.sqrt(self.b**2 + self.noise)}

    @mistake("That is the coherence before squaring.", slip=True)
    def not_squared(self) -> Answer:
        return {"coherence": np.sqrt(self.solution()["coherence"])}

    @mistake("That is the share over all frequencies. Use the spectral density at this one.")
    def overall_share(self) -> Answer:
        return {"coherence": self.solution()["peak"] ** 2}

    @mistake("Take a whole turn off the phase, to bring it between -pi and pi.", slip=True)
    def not_wrapped(self) -> Answer:
        return {"phase": 2 * np.pi * self.f * self.d}

    @mistake(
        "That is the phase of Y with X. Ours rises with f when the first series leads.", slip=True
    )
    def conjugate(self) -> Answer:
        return {"phase": -self.solution()["phase"]}


class CrossCorrelations(Function):
    r"""The sample CCF

    Write `cross_correlations(x, y, nlags)`. For two arrays of the same length, it returns the
    `2 * nlags + 1` values of $\hat\rho_{XY}(h)$, from $h = -$`nlags` up to $h =$ `nlags`.
    """

    marks = 3
    forbidden = ("numpy.correlate", "numpy.convolve", "scipy.signal")
    section = "def-ccf"
    example = (np.array([1.0, 5.0, 2.0, 0.0]), np.array([2.0, 3.0, 6.0, 1.0]), 1)
    nudge = "For a negative lag, which series loses values at its start, and which at its end?"
    method = r"""Subtract each series' overall mean. At lag $h$, add up the products of $x_{t+h}$
    and $y_t$ over the times for which both exist. Divide every sum by the same number, the root of
    the product of the two sums of squares."""
    worked = r"""The deviations are $<<u = x - x.mean()>>$ and $<<v = y - y.mean()>>$. Pairing each
    $x$ with the next $y$ gives <<u[:-1] @ v[1:]>>, for lag $-1$. Lags 0 and 1 give $<<u @ v>>$ and
    $<<u[1:] @ v[:-1]>>$. Divide each by $\sqrt{<<u @ u>> \cdot <<v @ v>>}$."""

    def cases(self, rng: Rng) -> Cases:
        for n, nlags in ((6, 1), (9, 3), (20, 0), (40, 6), (120, 15)):
            x = simulate_arma(rng, n + 2, [0.5], mean=pick(rng, 3, 9), decimals=2)
            yield x[2:], (signed(rng, 2, 4) * x[:-2] + rng.standard_normal(n)).round(2), nlags

    def solution(self, x: Array, y: Array, nlags: int) -> Array:
        """A negative lag is a positive one with the two series swapped."""
        u, v, n = x - x.mean(), y - y.mean(), len(x)
        before = [v[h:] @ u[: n - h] for h in range(nlags, 0, -1)]
        after = [u[h:] @ v[: n - h] for h in range(nlags + 1)]
        return np.array(before + after) / np.sqrt((u @ u) * (v @ v))

    def second(self, x: Array, y: Array, nlags: int) -> Array:
        return correlations(x, y, nlags)

    def shortcut(self, x: Array, y: Array, nlags: int) -> Array:
        return ts.ccf(x, y, nlags).to_numpy()

    @mistake(
        "Your lags run the other way. Lag h pairs x at time t + h with y at time t.", slip=True
    )
    def swapped(self, x: Array, y: Array, nlags: int) -> Array:
        return correlations(y, x, nlags)

    @mistake("Divide by n at every lag, and not by the number of pairs.", slip=True)
    def by_pairs(self, x: Array, y: Array, nlags: int) -> Array:
        return correlations(x, y, nlags) / (1 - np.abs(np.arange(-nlags, nlags + 1)) / len(x))

    @mistake("A CCF is not even: the negative lags need sums of their own.")
    def mirrored(self, x: Array, y: Array, nlags: int) -> Array:
        return correlations(x, y, nlags)[nlags + np.abs(np.arange(-nlags, nlags + 1))]

    @mistake("Use the means and variances of the whole series, not those of each overlap.")
    def each_overlap(self, x: Array, y: Array, nlags: int) -> Array:
        lags = range(-nlags, nlags + 1)
        return np.array([pd.Series(x).shift(-h).corr(pd.Series(y)) for h in lags])

    @mistake("Subtract each series' mean first.")
    def not_centred(self, x: Array, y: Array, nlags: int) -> Array:
        sums = [np.trace(np.outer(y, x), h) for h in range(-nlags, nlags + 1)]
        return np.array(sums) / np.sqrt((x @ x) * (y @ y))

    @mistake("Those are covariances. Divide by the two standard deviations.")
    def covariances(self, x: Array, y: Array, nlags: int) -> Array:
        return correlations(x, y, nlags) * x.std() * y.std()


class WhoLeads(Choice):
    r"""Which series leads?

    One of the arrays `x` and `y` drives the other after a delay of at most 12 steps, and nothing
    feeds back. Say which leads. Then fit an AR(2) to the leader by Yule–Walker, and prewhiten both
    series with it. Give as `delay` the number of steps after which the effect *starts*, as a
    positive number, and as `value` the prewhitened CCF at that lag.
    """

    marks = 4
    answer = Parts(
        leader=Options(x="`x` leads", y="`y` leads"), delay=Integer(), value=Number(atol=0.005)
    )
    section = "prop-prewhitening"
    nudge = "On which side of lag 0 is the bulk of the CCF, and what does that side mean?"
    method = """Plot the CCF to find the leader. Pass the leader first, with `prewhiten="x"` and
    `order=2`. Read leftwards from lag 0 to the first value that is clearly outside the band. It
    need not be the largest."""
    worked = r"""With the leader first, the prewhitened CCF at lags $-1, -2, \dots, -12$ is
    $<<np.round(whitened()[11::-1], 2)>>$, and the band is about $\pm 0.1$. The first value outside
    it is <<delay>> steps back."""

    def draw(self, rng: Rng) -> None:
        self._leader, self._delay = one_of(rng, "x", "y"), rng.randint(2, 10)
        source = simulate_arma(rng, 420, [pick(rng, 1.0, 1.2), -0.4])
        weights = np.append(np.zeros(self._delay), [0.6, 1, 0.5]) * signed(rng, 1, 2)
        effect = np.convolve(source, weights)[:420] + simulate_arma(rng, 420, [0.6], sigma2=0.5)
        pair = (source[20:] + 10).round(2), (effect[20:] + 30).round(2)
        self.x: Array = pair[self._leader != "x"]
        self.y: Array = pair[self._leader == "x"]
        r, at = self.whitened(), 12 - self._delay
        require(abs(r[at]) > 0.25 and np.abs(r[at + 1 : 13]).max() < 0.09)
        require(np.abs(r).argmax() == at - 1)
        require(apart(0.021, r[at], self.whitened(both=False)[at]))

    def pair(self) -> tuple[Array, Array]:
        return (self.x, self.y) if self._leader == "x" else (self.y, self.x)

    def whitened(self, both: bool = True) -> Array:
        """The CCF at lags -12..12, with the leader first."""
        leader, follower = self.pair()
        rho = correlations(leader, leader, 2)[2:]
        weights = np.append(1, -solve_toeplitz(rho[:2], rho[1:]))
        u, v = (np.convolve(a, weights, "valid") for a in (leader, follower))
        return correlations(u, v if both else follower[2:], 12)

    def solution(self) -> Answer:
        """The effect starts at the first lag that stands out, reading leftwards from 0."""
        x_leads = ts.ccf(self.x, self.y, 12).abs().idxmax() < 0  # type: ignore[operator]
        leader, follower = (self.x, self.y) if x_leads else (self.y, self.x)
        r = ts.ccf(leader, follower, 12, prewhiten="x", order=2)
        delay = next(d for d in range(13) if abs(r[-d]) > 2 * ts.null_band(len(self.x)))
        return {"leader": "x" if x_leads else "y", "delay": delay, "value": r[-delay]}

    def second(self) -> Answer:
        value = self.whitened()[12 - self._delay]
        return {"leader": self._leader, "delay": self._delay, "value": value}

    @mistake("A peak at a negative lag means that the first series you passed leads.")
    def other_leader(self) -> Answer:
        return {"leader": "y" if self._leader == "x" else "x"}

    @mistake("That is where the effect is strongest. It starts sooner.")
    def strongest(self) -> Answer:
        return {"delay": self._delay + 1, "value": self.whitened()[11 - self._delay]}

    @mistake("Give the delay as a positive number of steps, not as a lag.")
    def as_a_lag(self) -> Answer:
        return {"delay": -self._delay}

    @mistake("That is the CCF of the series as they come. Prewhiten them.", if_distinct=True)
    def raw(self) -> Answer:
        return {"value": correlations(*self.pair(), 12)[12 - self._delay]}

    @mistake("Apply the leader's filter to both series.")
    def one_filtered(self) -> Answer:
        return {"value": self.whitened(both=False)[12 - self._delay]}

    @mistake(
        "That uses the follower's filter. prewhiten='x' means the first argument, whatever its "
        "name.",
        if_distinct=True,
    )
    def wrong_filter(self) -> Answer:
        return {"value": ts.ccf(*self.pair(), 12, prewhiten="y", order=2)[-self._delay]}


class _FirstOrder(Value):
    """Two series that follow a stable VAR(1), with correlated noise."""

    def draw_model(self, rng: Rng) -> None:
        own, cross = [pick(rng, 0.3, 0.7) for _ in "ab"], [signed(rng, 0.2, 0.6) for _ in "ab"]
        self.phi = np.array([[own[0], cross[0]], [cross[1], own[1]]])
        a, b, rho = rng.randint(2, 5), rng.randint(2, 6), signed(rng, 0.4, 0.8)
        self.sigma = np.array([[a * a, rho * a * b], [rho * a * b, b * b]]).round(2)
        self._phi, self._sigma = matrix(self.phi), matrix(self.sigma)
        require(cross[0] != cross[1] and np.abs(np.linalg.eigvals(self.phi)).max() < 0.97)


class TwoStepsAhead(_FirstOrder):
    r"""Stability and a forecast

    Two series follow $\mathbf X_t = \mathbf c + \Phi_1 \mathbf X_{t-1} + \mathbf Z_t$, with
    $\mathbf c = (<<c>>)^\top$ and

    $$\Phi_1 = <<_phi>>, \qquad \Sigma = <<_sigma>>.$$

    The last row observed is $(<<last>>)$. Find the largest modulus of an eigenvalue of the
    companion matrix (`modulus`). Then find the forecast of the **second** series two steps ahead,
    and its standard error.
    """

    marks = 3
    answer = Parts(modulus=Number(), forecast=Number(), se=Number())
    section = "prop-var-forecast"
    nudge = "The second series two steps ahead depends on both series one step ahead."
    method = r"""For a VAR(1) the companion matrix is $\Phi_1$, whose eigenvalues may be complex.
    Apply the equation twice, with no noise. The errors have covariance matrix $\Sigma + \Phi_1
    \Sigma \Phi_1^\top$."""
    worked = r"""The eigenvalues solve $\lambda^2 - <<np.trace(phi)>> \lambda + <<np.linalg.det(
    phi):()>> = 0$. One step ahead the forecasts are $<<one = c + phi @ last>>$, and two steps ahead
    $<<c + phi @ one>>$. The error variance is $<<sigma[1, 1]>> + <<phi[1] @ sigma @ phi[1]>>$."""

    def draw(self, rng: Rng) -> None:
        self.draw_model(rng)
        self.c, self.last = rng.randint(1, 6, 2), rng.randint(3, 15, 2)
        phi, c, right = self.phi, self.c, self.solution()
        wrong = self.transposed(), self.entrywise(), self.one_intercept(), self.as_a_mean()
        require(apart(0.011, 0, 1, right["forecast"], *(w["forecast"] for w in wrong)))
        wrong = self.transposed(), self.uncorrelated(), self.one_step(), self.last_term()
        require(apart(0.011, right["se"], *(w["se"] for w in wrong)))
        require(apart(0.011, right["modulus"], phi.diagonal().max()) and c[0] != c[1])

    def solution(self) -> Answer:
        """The two-step error is Z(n+2) + Phi Z(n+1)."""
        two = self.c + self.phi @ (self.c + self.phi @ self.last)
        errors = self.sigma + self.phi @ self.sigma @ self.phi.T
        modulus = np.abs(np.linalg.eigvals(self.phi)).max()
        return {"modulus": modulus, "forecast": two[1], "se": np.sqrt(errors[1, 1])}

    def second(self) -> Answer:
        model = ts.VAR(self.phi, self.sigma, self.c)
        ahead = model.forecast([self.last], 2)["x2"]
        modulus = abs(model.eigenvalues[0])
        return {"modulus": modulus, "forecast": ahead.mean.iloc[1], "se": ahead.se.iloc[1]}

    @mistake("The diagonal does not give the eigenvalues: each series also feeds the other.")
    def diagonal(self) -> Answer:
        return {"modulus": self.phi.diagonal().max()}

    @mistake("That is a root of the determinant. The eigenvalues are the reciprocals.", slip=True)
    def a_root(self) -> Answer:
        return {"modulus": 1 / self.solution()["modulus"]}

    @mistake("An equation is a row of the matrix, and you used the columns.")
    def transposed(self) -> Answer:
        two = self.c + (self.c + self.last @ self.phi) @ self.phi
        errors = self.sigma + self.phi.T @ self.sigma @ self.phi
        return {"forecast": two[1], "se": np.sqrt(errors[1, 1])}

    @mistake("phi**2 squares each entry. The matrix product is phi @ phi.")
    def entrywise(self) -> Answer:
        return {"forecast": (self.c + self.phi @ self.c + self.phi**2 @ self.last)[1]}

    @mistake("The intercept is added at each of the two steps.")
    def one_intercept(self) -> Answer:
        return {"forecast": (self.c + self.phi @ self.phi @ self.last)[1]}

    @mistake("The vector c is the intercept, not the mean.")
    def as_a_mean(self) -> Answer:
        return {"forecast": (self.c + self.phi @ self.phi @ (self.last - self.c))[1]}

    @mistake("The two noises are correlated, so their covariance enters the variance.")
    def uncorrelated(self) -> Answer:
        return {"se": np.sqrt(self.sigma[1, 1] + self.phi[1] ** 2 @ self.sigma.diagonal())}

    @mistake("That is the error one step ahead. Two steps' noise is unknown.")
    def one_step(self) -> Answer:
        return {"se": np.sqrt(self.sigma[1, 1])}

    @mistake("Add the noise of the second step itself, whose weight is the identity.")
    def last_term(self) -> Answer:
        return {"se": np.sqrt(self.phi[1] @ self.sigma @ self.phi[1])}


class VarLeastSquares(Function):
    r"""Fit a VAR

    Write `var_least_squares(x, p)`, for an $n \times K$ array `x` and $p \ge 1$. It returns the
    tuple `(intercept, phi, sigma)`. The intercept has $K$ entries. The array `phi` has shape
    $(p, K, K)$, and `phi[j - 1]` is $\hat\Phi_j$. The matrix `sigma` is $\hat\Sigma$, whose divisor
    is the number of rows in each regression less its number of coefficients.
    """

    marks = 4
    section = "thm-var-least-squares"
    example = (np.array([[1.0, 0], [0, 1], [0, 0], [1, 1], [3, 2], [2, 4]]), 1)
    nudge = "Every equation has the same regressors, so one design matrix serves them all."
    method = r"""For each time after the first $p$, make a row from 1 and the $p$ rows before it,
    latest first. Solve for all the equations at once. The solution has a *column* for each
    equation, so each block of it is the transpose of a $\Phi_j$."""
    worked = r"""The five rows of the design are 1 followed by each of the first five rows of `x`.
    Regressing the last five values of the first series on them gives the intercept and first row
    of $\hat\Phi_1$, $<<np.append(answer[0][0], answer[1][0, 0])>>$. The second series gives
    $<<np.append(answer[0][1], answer[1][0, 1])>>$. The residuals' sums of products are divided by
    $5 - 3$."""

    def cases(self, rng: Rng) -> Cases:
        for n, k, p in ((8, 2, 1), (30, 2, 2), (40, 3, 1), (60, 3, 2), (90, 2, 4)):
            phi = 0.4 * np.eye(k) + 0.4 * np.eye(k, k=-1)
            x = simulate_var(rng, n, [phi], np.tri(k)) + rng.uniform(2, 6, k)
            yield x.round(2), p

    def solution(self, x: Array, p: int) -> Estimates:
        """Least squares gives a column for each equation, so each block is transposed."""
        design, k = lagged_design(x, p), x.shape[1]
        b = np.linalg.lstsq(design, x[p:], rcond=None)[0]
        e = x[p:] - design @ b
        phi = b[1:].reshape(p, k, k).transpose(0, 2, 1)
        return b[0], phi, e.T @ e / (design.shape[0] - design.shape[1])

    def second(self, x: Array, p: int) -> Estimates:
        intercept, phi, sigma = fitted_var(x, p)
        return intercept, phi, sigma

    def shortcut(self, x: Array, p: int) -> Estimates:
        model = ts.fit_var(x, p).model
        return model.intercept, model.phi, model.sigma

    def divided_by(self, x: Array, p: int, divisor: int) -> Estimates:
        intercept, phi, sigma = fitted_var(x, p)
        return intercept, phi, sigma * (len(x) - p - 1 - x.shape[1] * p) / divisor

    @mistake("Each equation must be a row of its matrix. Transpose each block.", slip=True)
    def columns(self, x: Array, p: int) -> Estimates:
        intercept, phi, sigma = fitted_var(x, p)
        return intercept, phi.transpose(0, 2, 1), sigma

    @mistake("phi[0] is for lag 1. Yours start from the oldest lag.", slip=True)
    def oldest_first(self, x: Array, p: int) -> Estimates:
        intercept, phi, sigma = fitted_var(x, p)
        return intercept, phi[::-1], sigma

    @mistake("That is the maximum-likelihood divisor. Take off the coefficients too.", slip=True)
    def likelihood_divisor(self, x: Array, p: int) -> Estimates:
        return self.divided_by(x, p, len(x) - p)

    @mistake("np.cov takes off one degree of freedom. Each equation has 1 + Kp.", slip=True)
    def sample_covariance(self, x: Array, p: int) -> Estimates:
        return self.divided_by(x, p, len(x) - p - 1)

    @mistake("The regressions have only n - p rows.", slip=True)
    def all_rows(self, x: Array, p: int) -> Estimates:
        return self.divided_by(x, p, len(x) - 1 - x.shape[1] * p)

    @mistake("The intercept is a coefficient too: count it in the divisor.", slip=True)
    def intercept_free(self, x: Array, p: int) -> Estimates:
        return self.divided_by(x, p, len(x) - p - x.shape[1] * p)

    @mistake("The intercept is the coefficient of the column of ones, not the mean.")
    def mean(self, x: Array, p: int) -> Estimates:
        _, phi, sigma = fitted_var(x, p)
        return x.mean(axis=0), phi, sigma


class HiddenDriver(Choice):
    r"""A Granger test, and a third series

    The DataFrame `trio` holds the series `x`, `y` and `w`. Test whether `x` Granger-causes `y`,
    with <<p>> lags and the usual $F$ ratio: first in a VAR of those two alone (`f_pair`), and then
    in a VAR of all three (`f_all`). Say what the two tests show at the 5% level.
    """

    marks = 4
    answer = Parts(
        f_pair=Number(2),
        f_all=Number(2),
        link=Options(
            direct="`x` helps to forecast `y`, even when the past of `w` is known",
            explained="`x` helps to forecast `y`, but shows no sign of it once `w` is included",
            absent="Neither test shows that `x` helps to forecast `y`",
            proved="The tests prove that a change made to `x` would change `y`",
        ),
    )
    section = "sec-granger-misleads"
    nudge = "Granger causality is relative to the series in the model, so you need two fits."
    method = """Fit each VAR with the order given. In each, test the lags of `x` in the equation of
    `y` alone. A small p-value is evidence that `x` helps."""
    worked = """For the pair, $F = <<f_pair>>$, with p-value <<test("xy")[1]>>. For all three,
    $F = <<f_all>>$, with p-value <<test("xyw")[1]>>. <<WHY_LINK[_link]>>"""

    def draw(self, rng: Rng) -> None:
        self._link, self.p = one_of(rng, *WHY_LINK), rng.randint(2, 4)
        phi = np.zeros((2, 3, 3))
        phi[0] = np.diag([0.3, 0.3, 0.5])
        phi[0, 0, 2] = 0.8 * (self._link != "absent")
        phi[1, 1, 2], phi[0, 1, 0] = 0.7, 0.4 * (self._link == "direct")
        values = (simulate_var(rng, 160, phi, np.eye(3)) + np.array([20, 50, 10])).round(2)
        self.trio = pd.DataFrame(values, columns=list("xyw"))
        tests = self.test("xy"), self.test("xyw")
        for (_, pvalue), rejects in zip(
            tests, (self._link != "absent", self._link == "direct"), strict=True
        ):
            require(pvalue < 0.01 if rejects else pvalue > 0.15)
        for names, (ratio, _) in zip(("xy", "xyw"), tests, strict=True):
            require(ratio > 0.3 and apart(0.041, 1, ratio, self.test(names, "y", "x")[0]))
        require(apart(0.041, tests[0][0], tests[1][0]))

    def test(self, names: str, cause: str = "x", effect: str = "y") -> tuple[float, float]:
        """The F ratio and its p-value, from two regressions."""
        values = self.trio[list(names)].to_numpy()
        designs = (
            lagged_design(v, self.p) for v in (values, np.delete(values, names.index(cause), 1))
        )
        target = values[self.p :, names.index(effect)]
        full, restricted = (np.sum(residuals_of(target, design) ** 2) for design in designs)
        spare = len(target) - 1 - len(names) * self.p
        ratio = (restricted - full) / self.p / (full / spare)
        return ratio, float(f_law.sf(ratio, self.p, spare))

    def solution(self) -> Answer:
        """The same hypothesis, given two different sets of series."""
        pair = ts.fit_var(self.trio[["x", "y"]], self.p).granger("x", "y")
        every = ts.fit_var(self.trio, self.p).granger("x", "y")
        link = "direct" if every.pvalue < 0.05 else "explained" if pair.pvalue < 0.05 else "absent"
        return {"f_pair": pair.statistic, "f_all": every.statistic, "link": link}

    def second(self) -> Answer:
        return {"f_pair": self.test("xy")[0], "f_all": self.test("xyw")[0], "link": self._link}

    @mistake("That tests whether y helps to forecast x. statsmodels names the effect first.")
    def backwards(self) -> Answer:
        return {"f_pair": self.test("xy", "y", "x")[0], "f_all": self.test("xyw", "y", "x")[0]}

    @mistake("That is Wald's statistic. The F ratio divides it by the number of lags.", slip=True)
    def wald(self) -> Answer:
        return {"f_pair": self.p * self.test("xy")[0], "f_all": self.p * self.test("xyw")[0]}

    @mistake("With no effect named, granger tests both other equations. Name y.", if_distinct=True)
    def both_equations(self) -> Answer:
        return {"f_all": ts.fit_var(self.trio, self.p).granger("x").statistic}

    @mistake("For the first test, fit a VAR that leaves w out altogether.")
    def one_fit(self) -> Answer:
        return {"f_pair": self.test("xyw")[0]}

    @mistake("That conclusion needs a rejection in the VAR of all three. Look at its p-value.")
    def believed(self) -> Answer:
        return {"link": "direct"}

    @mistake("That conclusion needs the first test to reject and the second not to. Look at both.")
    def doubted(self) -> Answer:
        return {"link": "explained"}

    @mistake("The null hypothesis is that x does not help, so a small p-value says that it does.")
    def saw_nothing(self) -> Answer:
        return {"link": "absent"}

    @mistake("A Granger test is about forecasts. Another series, left out, could drive both.")
    def real_cause(self) -> Answer:
        return {"link": "proved"}


class BothOrderings(_FirstOrder):
    r"""What the ordering assumes

    A VAR(1) of two series has

    $$\Phi_1 = <<_phi>>, \qquad \Sigma = <<_sigma>>.$$

    Find the orthogonalised response of series 2, one step after a shock of one standard deviation
    to series 1, when series 1 is ordered `first`, and when it is ordered `last`. With series 1
    first, find that shock's `share` (from 0 to 1) of the two-step forecast error variance of
    series 2.
    """

    marks = 3
    answer = Parts(first=Number(), last=Number(), share=Number())
    section = "thm-var-identification"
    nudge = "Under each ordering, what does the shock do to the two series at once?"
    method = r"""Ordered first, the shock's impact is $(\sigma_1, \rho\sigma_2)^\top$. Ordered last,
    it is $(\sigma_1 \sqrt{1 - \rho^2}, 0)^\top$. Multiply by $\Phi_1$ to move one step on. The
    two-step error holds the responses at steps 0 and 1."""
    worked = r"""The two impacts are $<<a = np.linalg.cholesky(sigma)[:, 0]>>$ and
    $<<np.array([(np.linalg.det(sigma) / sigma[1, 1]) ** 0.5, 0])>>$. The second row of $\Phi_1$
    turns them into $<<first>>$ and $<<last>>$. The shock adds $<<a[1] ** 2>> + <<first**2>>$ to an
    error variance of $<<sigma[1, 1]>> + <<phi[1] @ sigma @ phi[1]>>$."""

    def draw(self, rng: Rng) -> None:
        self.draw_model(rng)
        right = self.solution()
        rivals = {
            "first": (self.plain(), self.upper_factor(), self.other_entry(), self.on_impact()),
            "last": (self.plain(), self.whole_sd()),
            "share": (self.three_terms(), self.one_term()),
        }
        for part, wrong in rivals.items():
            require(apart(0.0041, 0, 1, right[part], *(w[part] for w in wrong)))
        require(abs(right["first"]) > 0.2)

    def share_over(self, steps: list[int]) -> float:
        factor = np.linalg.cholesky(self.sigma)
        squares = sum((np.linalg.matrix_power(self.phi, h) @ factor)[1] ** 2 for h in steps)
        return float(np.asarray(squares)[0] / np.sum(squares))

    def solution(self) -> Answer:
        """Ordered last, the shock is only the part of Z1 that Z2 does not predict."""
        impact = np.linalg.cholesky(self.sigma)[:, 0]
        first = self.phi[1] @ impact
        own = np.sqrt(self.sigma[0, 0] - self.sigma[0, 1] ** 2 / self.sigma[1, 1])
        variance = self.sigma[1, 1] + self.phi[1] @ self.sigma @ self.phi[1]
        share = (impact[1] ** 2 + first**2) / variance
        return {"first": first, "last": self.phi[1, 0] * own, "share": share}

    def second(self) -> Answer:
        model = ts.VAR(self.phi, self.sigma)
        return {
            "first": model.impulse_response(1).values[1, 1, 0],
            "last": model.impulse_response(1, order=["x2", "x1"]).values[1, 1, 0],
            "share": model.variance_decomposition(2).to_numpy()[3, 0],
        }

    @mistake("That is the plain response, to one unit of noise. Use the Cholesky factor.")
    def plain(self) -> Answer:
        return {"first": self.phi[1, 0], "last": self.phi[1, 0]}

    @mistake("Use the lower triangular factor. SciPy's cholesky and R's chol give the upper one.")
    def upper_factor(self) -> Answer:
        return {"first": (self.phi @ np.linalg.cholesky(self.sigma).T)[1, 0]}

    @mistake("The row is the series that responds, and the column is the shock. You swapped them.")
    def other_entry(self) -> Answer:
        return {"first": (self.phi @ np.linalg.cholesky(self.sigma))[0, 1]}

    @mistake("That is the response at once, at step 0. Move it one step on.")
    def on_impact(self) -> Answer:
        return {"first": np.linalg.cholesky(self.sigma)[1, 0]}

    @mistake("Ordered last, the shock is only the part of its noise that the other cannot predict.")
    def whole_sd(self) -> Answer:
        return {"last": self.phi[1, 0] * np.sqrt(self.sigma[0, 0])}

    @mistake("The two-step error holds the responses at steps 0 and 1 only.", slip=True)
    def three_terms(self) -> Answer:
        return {"share": self.share_over([0, 1, 2])}

    @mistake("Add up the squared responses at steps 0 and 1. You used step 1 alone.")
    def one_term(self) -> Answer:
        return {"share": self.share_over([1])}


class PolicyShock(Value):
    r"""Trace a shock

    The DataFrame `economy` holds 160 quarters of an interest `rate`, the `growth` of output (the
    change in its level) and `inflation`. Choose the order `p` of a VAR by BIC, from 0 to 6 on the
    same rows, and refit it to all the data. Assume that within a quarter growth responds to no
    other shock, inflation responds to the growth shock but not to the rate shock, and the rate
    responds to both. Find the response of the **level** of output, <<h>> quarters after a rate
    shock of one standard deviation (`level`), and that shock's `share` (from 0 to 1) of the
    <<h>>-step forecast error variance of growth.
    """

    marks = 5
    answer = Parts(p=Integer(), level=Number(weight=2), share=Number(weight=2))
    section = "sec-impulse-responses"
    nudge = "Turn the assumptions into an ordering. Is it the order of the columns?"
    method = """Fit with `max_p` and `criterion`. A series that responds to no other comes first.
    The level is the running sum of growth, so its response is the cumulative one. Pass the same
    ordering to the variance decomposition."""
    worked = r"""BIC is least at $p = <<p>>$. In the order growth, inflation, rate, the responses of
    growth at steps 0 to <<h>> are $<<r = responses()[:, 1, 0]>>$, and their sum is $<<level>>$. The
    squares of all but the last add up to <<r[:-1] @ r[:-1]>>, out of an error variance of
    <<np.sum(responses()[:-1, 1] ** 2)>>."""
    proof_size = 100

    def draw(self, rng: Rng) -> None:
        self._p, self.h = rng.randint(1, 5), rng.randint(5, 8)
        phi = np.zeros((self._p, 3, 3))
        phi[0] = [[0.6, 0.2, 0.2], [-pick(rng, 0.3, 0.5), 0.3, 0], [0, 0.2, 0.4]]
        phi[-1] += np.diag([0, -0.45, 0.4]) * (self._p > 1)
        impact = [[0.8, 0.5, 0.3], [0, 1, 0], [0, 0.3, 0.7]]
        values = simulate_var(rng, 160, phi, impact) + np.array([6, 1, 3])
        self.economy = pd.DataFrame(values.round(2), columns=["rate", "growth", "inflation"])
        scores = self.bic()
        require(np.sort(scores)[1] > scores[self._p] + 2)
        right = self.second()
        wrong = self.column_order(), self.not_summed(), self.plain()
        require(apart(0.011, -1, right["level"], *(w["level"] for w in wrong)))
        require(apart(0.011, right["share"], self.column_order()["share"]))

    def bic(self) -> Array:
        x = self.economy.to_numpy()
        design, rows = lagged_design(x, 6), len(x) - 6
        errors = [residuals_of(x[6:], design[:, : 1 + 3 * p]) for p in range(7)]
        fits = np.array([rows * np.linalg.slogdet(e.T @ e)[1] for e in errors])
        return fits + 9 * np.arange(7) * np.log(rows)

    def responses(self, order: tuple[int, ...] | None = (1, 2, 0)) -> Array:
        """At steps 0..h, by powers of the companion matrix. Without an order they are plain."""
        _, phi, sigma = fitted_var(self.economy.to_numpy(), self._p)
        companion = np.vstack([np.hstack(list(phi)), np.eye(3 * self._p - 3, 3 * self._p)])
        impact = np.eye(3)
        if order is not None:
            shuffle = np.eye(3)[list(order)]
            impact = shuffle.T @ np.linalg.cholesky(shuffle @ sigma @ shuffle.T) @ shuffle
        powers = [np.linalg.matrix_power(companion, j)[:3, :3] for j in range(self.h + 1)]
        return np.array(powers) @ impact

    def read_off(self, responses: Array) -> Answer:
        squares = responses[:-1, 1] ** 2
        return {"level": responses[:, 1, 0].sum(), "share": squares[:, 0].sum() / squares.sum()}

    def solution(self) -> Answer:
        """The assumptions put growth first and the rate last."""
        fit = ts.fit_var(self.economy, max_p=6, criterion="bic")
        order = ["growth", "inflation", "rate"]
        total = fit.impulse_response(self.h, order=order, cumulative=True).of("growth", to="rate")
        shares = fit.variance_decomposition(self.h, order=order)["rate"]
        return {"p": fit.p, "level": total["response"][self.h], "share": shares["growth"][self.h]}

    def second(self) -> Answer:
        return {"p": self.bic().argmin(), **self.read_off(self.responses())}

    @mistake("That is the order that AIC chooses, which is the default. Ask for BIC.")
    def by_aic(self) -> Answer:
        return {"p": (self.bic() + 9 * np.arange(7) * (2 - np.log(154))).argmin()}

    @mistake("That uses the order of the columns, with the rate first. Pass your own ordering.")
    def column_order(self) -> Answer:
        return self.read_off(self.responses((0, 1, 2)))

    @mistake("Pass the ordering to the variance decomposition as well.")
    def decomposition_unordered(self) -> Answer:
        return {"share": self.column_order()["share"]}

    @mistake("That is the response of growth. The level adds up all the growth so far.")
    def not_summed(self) -> Answer:
        return {"level": self.responses()[-1, 1, 0]}

    @mistake("Those are plain responses, to one unit of noise. Use the orthogonalised ones.")
    def plain(self) -> Answer:
        return {"level": self.responses(None)[:, 1, 0].sum()}

    @mistake(
        "Responses start at step 0, so your sum stops a quarter early.", slip=True, if_distinct=True
    )
    def stopped_early(self) -> Answer:
        return {"level": self.responses()[:-1, 1, 0].sum()}

    @mistake("That is the share of the growth shock in the rate. Swap the two.", if_distinct=True)
    def other_share(self) -> Answer:
        squares = self.responses()[:-1, 0] ** 2
        return {"share": squares[:, 1].sum() / squares.sum()}
