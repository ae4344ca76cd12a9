r"""Cointegration

These questions practise Chapter 20. As in the book, "lags" counts lagged differences, a VECM has
$\Pi = \alpha\beta^\top$, and data have a row for each time and a column for each series. Round only
your final answers.
"""

from typing import Any

import numpy as np
import pandas as pd
from _shared import Array, Rng, apart, one_of, pick, signed

import tscourse as ts
from tscourse.grading import (
    Boolean,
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


def leftover(y: Array, x: Array) -> Array:
    """The residuals of y from least squares on the columns of x."""
    return y - x @ np.linalg.lstsq(x, y, rcond=None)[0] if x.size else y


def lagged_changes(x: Array, lags: int) -> list[Array]:
    """The differences at t - 1, ..., t - lags, on the rows that have them all."""
    return [np.diff(x, axis=0)[lags - j : -j] for j in range(1, lags + 1)]


def cointegrating_residuals(x: Array) -> Array:
    """The residuals of the first column on a constant and the others."""
    return leftover(x[:, 0], np.column_stack([np.ones(len(x)), x[:, 1:]]))


def adf_ratio(e: Array, lags: int, constant: bool = False, by_rows: bool = False) -> float:
    """The t ratio of the lagged level in a Dickey-Fuller regression."""
    y = np.diff(e)[lags:]
    terms = np.column_stack([e[lags:-1], *lagged_changes(e, lags)] + [np.ones(len(y))] * constant)
    inverse = np.linalg.inv(terms.T @ terms)
    b = inverse @ terms.T @ y
    variance = np.sum((y - terms @ b) ** 2) / (len(y) if by_rows else len(y) - len(b))
    return float(b[0] / np.sqrt(variance * inverse[0, 0]))


def squared_correlations(r0: Array, r1: Array) -> Array:
    """The eigenvalues of S11^-1 S10 S00^-1 S01, largest first. The divisors cancel."""
    matrix = np.linalg.solve(r1.T @ r1, r1.T @ r0) @ np.linalg.solve(r0.T @ r0, r0.T @ r1)
    return np.sort(np.linalg.eigvals(matrix).real)[::-1]


def tied_walks(rng: Rng, n: int, k: int, phi: float) -> Array:
    """Walks with correlated steps; the first is a sum of the others and an AR(1)."""
    z = rng.standard_normal((n + 1, k))
    x = np.cumsum(z[1:] + 0.4 * z[:-1], axis=0)
    for t in range(1, n):
        x[t, 0] = phi * x[t - 1, 0] + z[t + 1, 0] + 0.4 * z[t, 0]
    x[:, 0] += x[:, 1:] @ [signed(rng, 0.5, 1.5) for _ in range(k - 1)]
    return (x + rng.randint(10, 40, size=k)).round(2)


class ClosingGap(Value):
    r"""How fast does a gap close?

    Two series have the equilibrium error $U_t = X_{1t} - <<b>> X_{2t}$, and obey

    $$\nabla X_{1t} = <<alpha1>> U_{t-1} + Z_{1t}, \qquad
    \nabla X_{2t} = <<alpha2>> U_{t-1} + Z_{2t} .$$

    The error is an AR(1). Give its coefficient `phi` and its `half_life`. The latest values are
    $X_{1n} = <<x1>>$ and $X_{2n} = <<x2>>$. Give the `limit` of the forecasts of $X_{1,n+h}$ as
    $h \to \infty$.
    """

    marks = 3
    answer = Parts(phi=Number(), half_life=Number(2), limit=Number(2))
    section = "sec-error-correction"
    nudge = "Combine the two equations to get one for the error. Both series help to close it."
    method = r"""Subtract $b$ times the second equation from the first. The half-life solves
    $\phi^h = 1/2$. The forecasts of the error are $U_n, \phi U_n, \dots$, and each moves the first
    series by $\alpha_1$ times itself, so sum a geometric series."""
    worked = r"""$\phi = 1 <<alpha1:+>> - <<b>> \cdot <<alpha2>> = <<phi>>$, and
    $\log 0.5 / \log \phi = <<half_life>>$. The error is now $<<u = x1 - b * x2>>$, and its
    forecasts sum to $<<s = u / (1 - phi)>>$. So the limit is
    $<<x1>> <<alpha1:+>> \cdot <<s:()>> = <<limit>>$."""

    def draw(self, rng: Rng) -> None:
        self.b = one_of(rng, 0.5, 0.6, 0.7, 1.4, 1.5, 1.8, 2.5)
        self.alpha1, self.alpha2 = -pick(rng, 0.06, 0.22, 0.01), pick(rng, 0.03, 0.09, 0.01)
        self.x2 = rng.randint(10, 30)
        self.x1 = round(self.b * self.x2 + signed(rng, 4, 9, 1))
        pull, a1, a2 = self.b * self.alpha2 - self.alpha1, self.alpha1, self.alpha2
        require(apart(0.0113, pull, -a1, a2 - a1, -a1 - self.b * a2) and -a1 - self.b * a2 > 0.011)
        require(self.x1 > 3 and apart(0.113, self.solution()["limit"], self.b * self.x2, self.x1))

    def decay(self, phi: float) -> Answer:
        limit = self.x1 + self.alpha1 * (self.x1 - self.b * self.x2) / (1 - phi)
        return {"phi": phi, "half_life": np.log(0.5) / np.log(phi), "limit": limit}

    def solution(self) -> Answer:
        """The first series moves by alpha1 times each of the errors U, phi U, phi^2 U, ...."""
        return self.decay(1 + self.alpha1 - self.b * self.alpha2)

    def second(self) -> Answer:
        model = ts.VAR(np.eye(2) + np.outer([self.alpha1, self.alpha2], [1, -self.b]))
        phi = model.eigenvalues[1].real
        limit = (np.linalg.matrix_power(model.phi[0], 2000) @ [self.x1, self.x2])[0]
        return {"phi": phi, "half_life": -1 / np.log2(phi), "limit": limit}

    @mistake("The second series adjusts too, and its move also changes the error.")
    def only_the_first_adjusts(self) -> Answer:
        return self.decay(1 + self.alpha1)

    @mistake("A move of the second series enters the error multiplied by its weight.")
    def left_out_the_weight(self) -> Answer:
        return self.decay(1 + self.alpha1 - self.alpha2)

    @mistake("When the second series rises, does the error rise or fall?")
    def second_pulls_the_wrong_way(self) -> Answer:
        return self.decay(1 + self.alpha1 + self.b * self.alpha2)

    @mistake("That is the coefficient in the equation for the change in the error.", slip=True)
    def coefficient_of_the_change(self) -> Answer:
        return {"phi": self.alpha1 - self.b * self.alpha2}

    @mistake("The first series does not close the whole gap: the second comes to meet it.")
    def first_closes_it_all(self) -> Answer:
        return {"limit": self.b * self.x2}

    @mistake("No change is the forecast of a random walk. This series responds to the error.")
    def no_change(self) -> Answer:
        return {"limit": self.x1}

    @mistake("That is one step. The series goes on moving until the gap closes.", if_distinct=True)
    def one_step(self) -> Answer:
        return {"limit": self.x1 + self.alpha1 * (self.x1 - self.b * self.x2)}


class CorrectionForm(Value):
    r"""From a VAR to a VECM

    Two series follow a VAR(2) in levels, with the matrices `phi1` and `phi2`. Its $\Pi$ has rank 1.
    Give the cointegrating vector `beta`, scaled so that its first entry is 1, the adjustment
    coefficients `alpha` that go with it, and the matrix `c1` of the lagged difference.
    """

    marks = 3
    answer = Parts(beta=Number(), alpha=Number(), c1=Number())
    section = "def-vecm"
    nudge = r"Write $\mathbf X_{t-2}$ as $\mathbf X_{t-1}$ minus a difference."
    method = r"""Find $\Pi = \Phi_1 + \Phi_2 - I$. Each of its rows is a multiple of $\beta^\top$,
    and since $\beta$ starts with 1, the multiples are in its first column. The lagged difference
    has minus the sum of the matrices at later lags."""
    worked = r"""$\Pi$ has the rows $<<pi()>>$. Its first column is $\alpha = (<<alpha>>)$, and its
    first row over $<<alpha[0]>>$ is $\beta = (<<beta>>)$. Finally $C_1 = -\Phi_2$."""

    def draw(self, rng: Rng) -> None:
        self._beta = np.array([1, -one_of(rng, 0.4, 0.6, 0.8, 1.2, 1.5, 1.6, 2.5)])
        self._alpha = np.array([-pick(rng, 0.15, 0.45, 0.05), pick(rng, 0.05, 0.25, 0.05)])
        self._c1 = np.reshape([signed(rng, 0.05, 0.35, 0.05) for _ in range(4)], (2, 2))
        self.phi1 = (np.eye(2) + np.outer(self._alpha, self._beta) + self._c1).round(4)
        self.phi2 = -self._c1
        require(apart(0.011, *abs(self._c1.ravel())) and apart(0.011, *abs(self._alpha)))
        require(apart(0.051, self._alpha[1] / self._alpha[0], self._beta[1], 1 / self._beta[1]))
        companion = np.block([[self.phi1, self.phi2], [np.eye(2, 4)]])
        require(np.sort(abs(np.linalg.eigvals(companion)))[-2] < 0.931)

    def pi(self) -> Array:
        return self.phi1 + self.phi2 - np.eye(2)

    def solution(self) -> Answer:
        """Row i of Pi is alpha[i] times beta."""
        pi = self.pi()
        return {"beta": pi[0] / pi[0, 0], "alpha": pi[:, 0], "c1": -self.phi2}

    def second(self) -> Answer:
        return {"beta": self._beta, "alpha": self._alpha, "c1": self._c1}

    @mistake("Pi is alpha times the transpose of beta, so beta lies along its rows.")
    def rows_for_columns(self) -> Answer:
        return {"beta": self.pi()[:, 0] / self.pi()[0, 0], "alpha": self.pi()[0]}

    @mistake("Pi is the sum of the matrices minus the identity, not the reverse.", slip=True)
    def sign_of_pi(self) -> Answer:
        return {"alpha": -self._alpha}

    @mistake("The vector holds the weights of the stationary combination, not a slope.", slip=True)
    def slope_for_weight(self) -> Answer:
        return {"beta": abs(self._beta)}

    @mistake("The level two steps back is the last level minus the last difference.", slip=True)
    def sign_of_c1(self) -> Answer:
        return {"c1": self.phi2}

    @mistake("That is the form with the level at lag 2, urca's default. Ours has it at lag 1.")
    def level_at_lag_two(self) -> Answer:
        return {"c1": self.phi1 - np.eye(2)}

    @mistake("Pi includes the matrices of all the lags.")
    def first_lag_only(self) -> Answer:
        return {"alpha": (self.phi1 - np.eye(2))[:, 0]}


class LastingEffect(Value):
    r"""What is left of a shock?

    A VECM for two series has $\alpha = (<<alpha>>)^\top$, $\beta = (<<beta>>)^\top$, and one lagged
    difference, whose matrix is `c1`. At one time the noise is $\mathbf Z_t = (<<shock>>)^\top$, in
    place of zero. By how much does this change each series in the distant future? Give a list of
    two numbers.
    """

    marks = 2
    section = "thm-granger-representation"
    nudge = "Which matrix multiplies the sum of the shocks in the common-trends form?"
    method = r"""A vector orthogonal to $(u, v)$ is $(-v, u)$. Use that for $\alpha_\perp$ and
    $\beta_\perp$, and put $C(1) = I - C_1$. The answer is $\beta_\perp$ times the number
    $\alpha_\perp^\top \mathbf Z_t / (\alpha_\perp^\top C(1) \beta_\perp)$."""
    worked = r"""Take $\alpha_\perp = (<<a = across(alpha)>>)$ and
    $\beta_\perp = (<<b = across(beta)>>)$. Then $\alpha_\perp^\top \mathbf Z_t = <<a @ shock>>$ and
    $\alpha_\perp^\top C(1) \beta_\perp = <<a @ (np.eye(2) - c1) @ b>>$. Their ratio times
    $\beta_\perp$ is $(<<answer>>)$."""

    def draw(self, rng: Rng) -> None:
        self.beta = np.array([1, -one_of(rng, 0.4, 0.6, 0.8, 1.2, 1.5, 1.6, 2.5)])
        self.alpha = np.array([-pick(rng, 0.15, 0.45, 0.05), pick(rng, 0.05, 0.25, 0.05)])
        self.c1 = np.reshape([pick(rng, 0.05, 0.35, 0.05) for _ in range(4)], (2, 2))
        self.shock = rng.permutation([-3, -2, 1, 2, 3, 4])[:2]
        require(np.sort(abs(np.linalg.eigvals(self.companion())))[-2] < 0.931)
        require(abs(self.across(self.alpha) @ self.c1 @ self.across(self.beta)) > 0.011)
        rivals = self.no_lags(), self.plus_c1(), self.c1_for_c_at_one(), self.other_order()
        firsts = [effect[0] for effect in (self.solution(), self.no_correction(), *rivals)]
        require(apart(0.0213, 0, 1, *firsts))

    def across(self, v: Array) -> Array:
        return np.array([-v[1], v[0]])

    def impact(self, middle: Array) -> Array:
        a, b = self.across(self.alpha), self.across(self.beta)
        return np.outer(b, a) / (a @ middle @ b)

    def companion(self) -> Array:
        phi1 = np.eye(2) + np.outer(self.alpha, self.beta) + self.c1
        return np.block([[phi1, -self.c1], [np.eye(2, 4)]])

    def solution(self) -> Array:
        """The long-run impact matrix of the representation theorem, times the shock."""
        return self.impact(np.eye(2) - self.c1) @ self.shock

    def second(self) -> Array:
        return np.linalg.matrix_power(self.companion(), 1000)[:2, :2] @ self.shock

    @mistake("The lagged difference passes a shock on, and so changes how much of it lasts.")
    def no_lags(self) -> Array:
        return self.impact(np.eye(2)) @ self.shock

    @mistake("C(1) is the identity minus the matrix of the lagged difference.", slip=True)
    def plus_c1(self) -> Array:
        return self.impact(np.eye(2) + self.c1) @ self.shock

    @mistake("The effect must leave the relation at zero. Check the order of the factors.")
    def other_order(self) -> Array:
        return self.impact(np.eye(2) - self.c1).T @ self.shock

    @mistake("C(1) stands for the polynomial C(z) at z = 1, and not for the matrix c1.")
    def c1_for_c_at_one(self) -> Array:
        return self.impact(self.c1) @ self.shock

    @mistake("That would be right for a VAR in differences, but here the gap is corrected.")
    def no_correction(self) -> Array:
        return np.linalg.solve(np.eye(2) - self.c1, self.shock)


class ResidualStatistic(Function):
    r"""Write the Engle–Granger statistic

    Write `residual_statistic(x, lags)`, for an array `x` with two or more columns. Regress the
    first column on a constant and the others. Return the ADF statistic of the residuals, with no
    deterministic terms and `lags` lagged differences (perhaps 0), using every row that they leave.
    The standard error is the usual one, whose divisor is the rows minus the regressors.
    """

    marks = 4
    section = "alg-engle-granger"
    nudge = "There are two regressions. Which of them has a constant?"
    method = r"""Get the residuals $e_t$ from `np.linalg.lstsq`. Then regress $\nabla e_t$ on
    $e_{t-1}$ and on $\nabla e_{t-1}, \dots, \nabla e_{t-k}$, which leaves $n - k - 1$ rows. With
    that design $D$, divide the first coefficient by the root of $\hat\sigma^2$ times the first
    diagonal entry of $(D^\top D)^{-1}$."""
    example = (np.array([[1, 0], [4, 1], [4, 3], [3, 2], [8, 4], [7, 5]]), 0)
    worked = r"""The residuals are $<<e = cointegrating_residuals(x)>>$. Their five differences on
    their first five values have the slope $<<p = e[:-1] @ np.diff(e) / (e[:-1] @ e[:-1])>>$.
    The residual sum of squares over 4 is $<<s = np.sum((np.diff(e) - p * e[:-1]) ** 2) / 4>>$, and
    $\sum e_{t-1}^2 = <<e[:-1] @ e[:-1]>>$, so the $t$ ratio is $<<answer>>$."""

    def cases(self, rng: Rng) -> Cases:
        for n, k, lags in ((20, 2, 0), (22, 2, 1), (40, 3, 0), (60, 2, 3), (90, 4, 2), (200, 3, 1)):
            yield tied_walks(rng, n, k, one_of(rng, 0.3, 0.8, 1)), lags

    def solution(self, x: Array, lags: int) -> float:
        """The residuals already have mean zero, so the second regression has no constant."""
        return adf_ratio(cointegrating_residuals(x), lags)

    def second(self, x: Array, lags: int) -> float:
        centred = x - x.mean(axis=0)
        e = centred @ np.linalg.inv(centred.T @ centred)[0]
        y, level = np.diff(e)[lags:], e[lags:-1]
        if lags:
            short = np.column_stack(lagged_changes(e, lags))
            y, level = leftover(y, short), leftover(level, short)
        r = y @ level / np.sqrt((y @ y) * (level @ level))
        return float(r * np.sqrt((len(y) - lags - 1) / (1 - r**2)))

    def shortcut(self, x: Array, lags: int) -> float:
        return ts.engle_granger(x, lags=lags).statistic

    @mistake("The constant belongs in the first regression only.", slip=True)
    def constant_twice(self, x: Array, lags: int) -> float:
        return adf_ratio(cointegrating_residuals(x), lags, constant=True)

    @mistake("The regression in levels needs a constant.")
    def no_constant(self, x: Array, lags: int) -> float:
        return adf_ratio(leftover(x[:, 0], x[:, 1:]), lags)

    @mistake("Divide the residual sum of squares by the rows minus the regressors.", slip=True)
    def divided_by_rows(self, x: Array, lags: int) -> float:
        return adf_ratio(cointegrating_residuals(x), lags, by_rows=True)

    @mistake("The second regression must include the lagged differences of the residuals.")
    def ignored_lags(self, x: Array, lags: int) -> float:
        return adf_ratio(cointegrating_residuals(x), 0)

    @mistake("Every column after the first is a regressor, and there may be several.")
    def one_regressor(self, x: Array, lags: int) -> float:
        return adf_ratio(cointegrating_residuals(x[:, :2]), lags)

    @mistake("The response is the first column, not the last.")
    def last_as_response(self, x: Array, lags: int) -> float:
        return adf_ratio(cointegrating_residuals(x[:, ::-1]), lags)


class SpuriousOrNot(Choice):
    r"""Is the regression spurious?

    The array `x` holds <<k>> I(1) series with no drift. A colleague has regressed the first on a
    constant and the others, and is pleased with the fit. Run the Engle–Granger test with exactly
    <<lags>> lagged difference(s). Give its statistic `tau`, its 5% `critical` value for this sample
    size, and whether it finds the series `cointegrated` at that level. You may use the library.
    """

    marks = 3
    answer = Parts(tau=Number(), critical=Number(2), cointegrated=Boolean())
    section = "sec-engle-granger"
    nudge = "The residuals were chosen to look stationary. Which table allows for that?"
    method = """Call `ts.engle_granger` with `lags=`, and read `.statistic` and
    `.critical_values[0.05]`. The null hypothesis is no cointegration, and it is rejected when the
    statistic is the more negative of the two."""
    worked = r"""With <<k>> series and <<len(x) - lags - 1>> rows, the 5% point is $<<critical>>$,
    and $\tau = <<tau>>$. The test finds cointegration only if $\tau$ is the lower."""
    proof_size = 50

    def draw(self, rng: Rng) -> None:
        self.k, self.lags, self._tied = rng.randint(2, 6), rng.randint(1, 4), rng.rand() < 0.5
        point = {2: -3.39, 3: -3.81, 4: -4.19, 5: -4.53}[self.k]
        for _ in range(200):
            self.x = tied_walks(rng, rng.randint(90, 160), self.k, 0.6 if self._tied else 1)
            tau = adf_ratio(e := cointegrating_residuals(self.x), self.lags)
            if tau < point - 0.3 if self._tied else point + 0.2 < tau < -2.951:
                break
        else:
            require(False)
        require(apart(0.0113, tau, *(adf_ratio(e, k) for k in range(5) if k != self.lags)))

    def verdict(self, test: ts.UnitRootTest) -> Answer:
        critical = test.critical_values[0.05]
        return {"tau": test.statistic, "critical": critical, "cointegrated": test.rejects}

    def solution(self) -> Answer:
        """The critical value depends on the number of series."""
        return self.verdict(ts.engle_granger(self.x, lags=self.lags))

    def second(self) -> Answer:
        # The first two terms of MacKinnon's surfaces
        limit = [-3.33613, -3.74066, -4.09643, -4.41519][self.k - 2]
        slope = [-6.1101, -8.5632, -11.2349, -14.0405][self.k - 2]
        tau = adf_ratio(cointegrating_residuals(self.x), self.lags)
        critical = limit + slope / (len(self.x) - self.lags - 1)
        return {"tau": tau, "critical": critical, "cointegrated": self._tied}

    def dickey_fuller(self, trend: str) -> float:
        return ts.adf(cointegrating_residuals(self.x), trend, self.lags).critical_values[0.05]

    @mistake("That is the Dickey-Fuller point for a series that was observed, not fitted.")
    def table_with_a_constant(self) -> Answer:
        return {"critical": self.dickey_fuller("c"), "cointegrated": True}

    @mistake("The statistic is that of the ADF test, but its table does not apply to residuals.")
    def table_with_no_terms(self) -> Answer:
        return {"critical": self.dickey_fuller("n"), "cointegrated": True}

    @mistake("That is the large-sample point. Allow for the sample size.", slip=True)
    def large_sample_point(self) -> Answer:
        return {"critical": [-3.336, -3.741, -4.096, -4.415][self.k - 2]}

    @mistake("The null hypothesis is that the series are not cointegrated.")
    def null_reversed(self) -> Answer:
        return {"cointegrated": not self._tied}

    @mistake("Fix the lags: pass lags= here, or autolag=None to statsmodels.", if_distinct=True)
    def lags_by_bic(self) -> Answer:
        return {"tau": ts.engle_granger(self.x).statistic}

    @mistake("AIC chose those lags. In statsmodels, maxlag needs autolag=None.", if_distinct=True)
    def lags_by_aic(self) -> Answer:
        return {"tau": ts.engle_granger(self.x, criterion="aic", max_lags=self.lags).statistic}

    @mistake("The second regression has no constant, but ts.adf adds one.", if_distinct=True)
    def constant_twice(self) -> Answer:
        return {"tau": adf_ratio(cointegrating_residuals(self.x), self.lags, constant=True)}


class RankEigenvalues(Function):
    r"""Write Johansen's eigenvalues

    Write `rank_eigenvalues(x, lags)`, which returns $\hat\lambda_1, \dots, \hat\lambda_K$, largest
    first, for an array `x` with $K$ columns. The model has an unrestricted constant and `lags`
    lagged differences (perhaps 0), and uses every row that they leave.
    """

    marks = 4
    section = "thm-reduced-rank"
    nudge = "Two sets of residuals come first. What is regressed on what?"
    method = r"""Line up $\nabla \mathbf x_t$, $\mathbf x_{t-1}$ and the lagged differences on
    $n - k - 1$ rows. Regress the first two on a constant and the lagged differences, and form the
    $S_{ij}$ from the residuals. The matrix $S_{11}^{-1} S_{10} S_{00}^{-1} S_{01}$ is not
    symmetric, so use `np.linalg.eigvals`, and sort the real parts."""
    example = (np.array([[1, 0], [4, 1], [4, 3], [3, 2], [8, 4], [7, 7], [9, 6], [8, 9]]), 0)
    worked = r"""With no lags, the residuals are the seven differences and the first seven levels,
    less their means. Then $S_{00}$ has the rows
    $<<np.cov(np.diff(x, axis=0).T, bias=True)>>$, $S_{01}$ has
    $<<np.cov(np.diff(x, axis=0).T, x[:-1].T, bias=True)[:2, 2:]>>$, and $S_{11}$ has
    $<<np.cov(x[:-1].T, bias=True)>>$. The eigenvalues are $<<answer>>$."""

    def cases(self, rng: Rng) -> Cases:
        for n, k, lags in ((16, 2, 0), (20, 2, 1), (40, 3, 1), (60, 2, 3), (90, 4, 2), (200, 3, 2)):
            yield tied_walks(rng, n, k, one_of(rng, 0.3, 0.8, 1)), lags

    def short_run(self, x: Array, lags: int) -> Array:
        return np.column_stack([np.ones(len(x) - lags - 1), *lagged_changes(x, lags)])

    def partialled(self, x: Array, lags: int, levels: Array, terms: Array) -> Array:
        changes = np.diff(x, axis=0)[lags:]
        return squared_correlations(leftover(changes, terms), leftover(levels, terms))

    def solution(self, x: Array, lags: int) -> Array:
        """Take the constant and the lagged differences out of both the changes and the levels."""
        return self.partialled(x, lags, x[lags:-1], self.short_run(x, lags))

    def second(self, x: Array, lags: int) -> Array:
        terms, k = self.short_run(x, lags), x.shape[1]
        sides = np.diff(x, axis=0)[lags:], x[lags:-1]
        q0, q1 = (np.linalg.qr(np.hstack([terms, side]))[0][:, -k:] for side in sides)
        return np.linalg.svd(q0.T @ q1, compute_uv=False) ** 2

    def shortcut(self, x: Array, lags: int) -> Array:
        return ts.johansen(x, lags).eigenvalues

    @mistake("The changes are explained by the levels one step earlier, not at the same time.")
    def current_levels(self, x: Array, lags: int) -> Array:
        return self.partialled(x, lags, x[lags + 1 :], self.short_run(x, lags))

    @mistake("Partial out a constant, as well as the lagged differences.")
    def no_constant(self, x: Array, lags: int) -> Array:
        return self.partialled(x, lags, x[lags:-1], self.short_run(x, lags)[:, 1:])

    @mistake("Partial out the lagged differences, as well as the constant.")
    def no_lagged_differences(self, x: Array, lags: int) -> Array:
        return self.partialled(x, lags, x[lags:-1], self.short_run(x, lags)[:, :1])

    @mistake("That restricts the constant. An unrestricted one is partialled out of both sides.")
    def restricted_constant(self, x: Array, lags: int) -> Array:
        terms = self.short_run(x, lags)
        levels = np.hstack([x[lags:-1], terms[:, :1]])
        return self.partialled(x, lags, levels, terms[:, 1:])[:-1]

    @mistake("Those are the canonical correlations. The eigenvalues are their squares.", slip=True)
    def not_squared(self, x: Array, lags: int) -> Array:
        return np.sqrt(self.solution(x, lags))

    @mistake("The matrix is not symmetric, and eigh or eigvalsh reads only half of it.")
    def as_if_symmetric(self, x: Array, lags: int) -> Array:
        terms = self.short_run(x, lags)
        r0, r1 = leftover(np.diff(x, axis=0)[lags:], terms), leftover(x[lags:-1], terms)
        matrix = np.linalg.solve(r1.T @ r1, r1.T @ r0) @ np.linalg.solve(r0.T @ r0, r0.T @ r1)
        return np.linalg.eigvalsh(matrix)[::-1]


class CountTrends(Choice):
    r"""From eigenvalues to a rank

    Johansen's method is applied to <<k>> series of <<n>> values each. The model is a VAR(<<p>>) in
    levels with a restricted constant, and the non-zero `eigenvalues` are $<<eigenvalues>>$. The 5%
    `points` of the trace statistic for $1, 2, \dots$ common trends are $<<points>>$.

    Give the list of `trace` statistics for $r = 0, 1, \dots$, the `rank` that the sequence of
    tests chooses with these points, and the number of common `trends` that it implies.
    """

    marks = 3
    answer = Parts(trace=Number(2), rank=Integer(), trends=Integer())
    section = "def-johansen-tests"
    nudge = "How many rows do the regressions have, and how many common trends has rank 0?"
    method = r"""A VAR($p$) leaves $N = n - p$ rows. For rank $r$, add up $-N \log(1 - \lambda_i)$
    over all but the $r$ largest eigenvalues, and compare the sum with the point for $K - r$
    trends. Go up from $r = 0$, and stop at the first rank that is not rejected."""
    worked = r"""With $N = <<n - p>>$, the terms are $<<gains(n - p)>>$, and their sums from each
    place to the end are $<<trace>>$. These are compared with $<<points[::-1]>>$, in that order.
    The rank is the number of rejections before the first failure to reject."""

    def draw(self, rng: Rng) -> None:
        self.k, self.n, self.p = rng.randint(4, 6), rng.randint(90, 240), rng.randint(2, 5)
        self.points = [9.2, 20.3, 35.2, 54.1, 77.0][: self.k]
        self._rank = rng.randint(1, self.k)
        gains = np.r_[rng.uniform(25, 60, self._rank), rng.uniform(2, 14, self.k - self._rank)]
        self.eigenvalues = np.sort(1 - np.exp(-gains / self.n))[::-1].round(3)
        margins = self.sums(self.gains(self.n - self.p)) - self.points[::-1]
        require(margins[: self._rank].min() > 3.01 and margins[self._rank :].max() < -1.01)
        require(apart(0.0011, *self.eigenvalues))

    def gains(self, rows: int) -> Array:
        return -rows * np.log(1 - self.eigenvalues)

    def sums(self, terms: Array) -> Array:
        return np.cumsum(terms[::-1])[::-1]

    def solution(self) -> Answer:
        """Rank r leaves K - r common trends, so the points are read from the end."""
        trace = self.sums(self.gains(self.n - self.p))
        rank = next(r for r in range(self.k) if trace[r] < self.points[self.k - r - 1])
        return {"trace": trace, "rank": rank, "trends": self.k - rank}

    def second(self) -> Answer:
        trace = [
            (self.p - self.n) * np.log(np.prod(1 - self.eigenvalues[r:])) for r in range(self.k)
        ]
        return {"trace": trace, "rank": self._rank, "trends": self.k - self._rank}

    @mistake("The first rows are used up by the lags, so N is less than n.", slip=True)
    def all_the_rows(self) -> Answer:
        return {"trace": self.sums(self.gains(self.n))}

    @mistake("A VAR of order p has only p - 1 lagged differences. Count the rows again.", slip=True)
    def one_row_short(self) -> Answer:
        return {"trace": self.sums(self.gains(self.n - self.p - 1))}

    @mistake("Those are the maximum-eigenvalue statistics. A trace statistic is a sum of them.")
    def not_summed(self) -> Answer:
        return {"trace": self.gains(self.n - self.p)}

    @mistake("The statistic for rank r sums over the smallest eigenvalues, not the largest.")
    def summed_from_the_top(self) -> Answer:
        return {"trace": np.cumsum(self.gains(self.n - self.p))}

    @mistake("N times lambda is only an approximation to each term. Use the logarithm.")
    def no_logarithm(self) -> Answer:
        return {"trace": self.sums((self.n - self.p) * self.eigenvalues)}

    @mistake("That is the last rank to be rejected. Choose the first that is not.")
    def last_rejected(self) -> Answer:
        return {"rank": self._rank - 1, "trends": self.k - self._rank + 1}

    @mistake("The rank counts the relations, and each relation removes one trend.")
    def trends_equal_rank(self) -> Answer:
        return {"trends": self._rank}

    @mistake("Rank 0 has the most common trends, so it goes with the last point.")
    def points_in_order(self) -> Answer | None:
        rank = int(np.argmax(self.sums(self.gains(self.n - self.p)) < self.points))
        listed = (self._rank, self._rank - 1)
        return None if rank in listed else {"rank": rank, "trends": self.k - rank}


class TwoMarkets(Choice):
    r"""Which market leads?

    The DataFrame `prices` holds the price of one good in two markets, `north` and `south`. They
    are cointegrated, and follow a VAR(<<p>>) in levels. <<_story>> Their equilibrium error has a
    non-zero mean and no trend. Fit the VECM, in the deterministic case that says just this.

    Give the `slope` $b$ of the relation north $= a + b \cdot$ south, and the `forecast` of north
    <<h>> steps after the data. Then test each market's adjustment at 5%, and say which is `right`.
    """

    marks = 4
    answer = Parts(
        slope=Number(),
        forecast=Number(2),
        right=Options(
            north="North leads, since only south adjusts.",
            south="South leads, since only north adjusts.",
            both="Each pulls the other, since both adjust.",
            neither="Neither market responds to the gap.",
        ),
    )
    section = "sec-vecm-inference"
    nudge = "Settle three arguments of `ts.fit_vecm` first: the lags, the rank and the trend."
    method = """The lags are one fewer than the order, and the rank is 1. Restrict the constant if,
    and only if, the prices have no drift. The slope is minus the second entry of the vector. A
    small p-value from `test_adjustment` says that the market does adjust."""
    worked = """The call is `ts.fit_vecm(prices, <<p - 1>>, 1, "<<_trend>>")`. Its vector gives
    south the weight $<<-slope>>$, and the last row of `forecast(<<h>>).mean` has $<<forecast>>$ for
    north. The p-values for no adjustment in north and in south are $<<pvalues()>>$."""
    proof_size = 30

    def draw(self, rng: Rng) -> None:
        self.p, self.h, self._trend = rng.randint(2, 4), rng.randint(8, 16), one_of(rng, "rc", "c")
        self.drift = self._trend == "c"
        self._story = "Both prices drift upwards." if self.drift else "Neither price has a drift."
        self._right = one_of(rng, "north", "south", "both")
        b, x, d = pick(rng, 0.6, 1.6), np.zeros((160, 2)), np.zeros((160, 2))
        alpha = {"north": [0, 0.3 / b], "south": [-0.3, 0], "both": [-0.2, 0.2 / b]}[self._right]
        for t, z in enumerate(rng.standard_normal((158, 2)), 2):
            d[t] = np.multiply(alpha, x[t - 1] @ [1, -b]) + 0.35 * d[t - self.p + 1] + z
            x[t] = x[t - 1] + d[t]
        x += np.outer(70 + 0.3 * self.drift * np.arange(160), [b, 1]) + np.array(
            [rng.randint(8, 20), 0]
        )
        require(not self.drift or (x[-1] - x[0]).min() > 30.1)
        self.prices = pd.DataFrame(x.round(2), columns=["north", "south"])
        ratios = self.by_hand(self.p - 1, self._trend)[2]
        require(all(t > 3.51 if a else t < 1.21 for t, a in zip(ratios, alpha, strict=True)))
        other = {"rc": "c", "c": "rc"}[self._trend]
        settings = (self.p - 1, self._trend), (self.p, self._trend), (self.p - 1, other)
        found = [self.by_hand(*setting) for setting in settings]
        require(apart(0.0513, *(forecast for _, forecast, _ in found), x[-1, 0]))
        require(apart(0.0023, *(slope for slope, _, _ in found), self.regression_slope()))

    def regression_slope(self) -> float:
        return float(np.polyfit(self.prices["south"], self.prices["north"], 1)[0])

    def by_hand(self, lags: int, trend: str) -> tuple[float, float, Array]:
        """The slope, the forecast, and the sizes of the adjustment coefficients' t ratios."""
        x = self.prices.to_numpy()

        def terms(x: Array) -> tuple[Array, Array]:
            ones = np.ones((len(x) - lags - 1, 1))
            short = np.hstack(lagged_changes(x, lags) + [ones] * (trend == "c"))
            return np.hstack([x[lags:-1]] + [ones] * (trend == "rc")), short

        y, (levels, short) = np.diff(x, axis=0)[lags:], terms(x)
        r0, r1 = leftover(y, short), leftover(levels, short)
        values, vectors = np.linalg.eig(np.linalg.pinv(r1) @ r0 @ np.linalg.pinv(r0) @ r1)
        beta = vectors[:, values.real.argmax()].real
        design = np.column_stack([levels @ beta, short])
        weights = np.linalg.pinv(design)
        b = weights @ y
        ratios = abs(b[0]) / (y - design @ b).std(axis=0) / np.linalg.norm(weights[0])
        for _ in range(self.h):
            levels, short = terms(np.vstack([x[-lags - 1 :], x[-1]]))
            x = np.vstack([x, x[-1] + np.r_[levels @ beta, short[0]] @ b])
        return -beta[1] / beta[0], x[-1, 0], ratios

    def numbers(self, lags: int, trend: str) -> Answer:
        fit = ts.fit_vecm(self.prices, lags, 1, trend)
        forecast = fit.forecast(self.h).mean["north"].iloc[-1]
        return {"slope": -fit.vectors[1]["south"], "forecast": forecast}

    def case(self) -> str:
        return "c" if self.drift else "rc"

    def pvalues(self) -> list[float]:
        fit = ts.fit_vecm(self.prices, self.p - 1, 1, self.case())
        return [fit.test_adjustment(name).pvalue for name in ("north", "south")]

    def solution(self) -> Answer:
        """The market that does not adjust supplies the common trend."""
        north, south = (pvalue < 0.05 for pvalue in self.pvalues())
        right = "both" if north and south else "south" if north else "north"
        return {**self.numbers(self.p - 1, self.case()), "right": right}

    def second(self) -> Answer:
        slope, forecast, _ = self.by_hand(self.p - 1, self._trend)
        return {"slope": slope, "forecast": forecast, "right": self._right}

    @mistake("The argument lags counts differences, and is one less than the order in levels.")
    def order_as_lags(self) -> Answer:
        return self.numbers(self.p, self._trend)

    @mistake("The default, an unrestricted constant, gives the prices a drift. These have none.")
    def unrestricted(self) -> Answer | None:
        return self.numbers(self.p - 1, "c") if self._trend == "rc" else None

    @mistake("A restricted constant allows no drift, and these prices have one.")
    def restricted(self) -> Answer | None:
        return self.numbers(self.p - 1, "rc") if self._trend == "c" else None

    @mistake("That fit has no constant, as is the default in statsmodels.", if_distinct=True)
    def no_constant(self) -> Answer:
        return self.numbers(self.p - 1, "n")

    @mistake("That is south's weight in the vector. Solve the relation for north.", slip=True)
    def weight_for_slope(self) -> Answer:
        return {"slope": -self.by_hand(self.p - 1, self._trend)[0]}

    @mistake("That is the slope of the regression in levels. Take it from the VECM's vector.")
    def least_squares(self) -> Answer:
        return {"slope": self.regression_slope()}

    @mistake("The null hypothesis of each test is that the market does not adjust.")
    def roles_exchanged(self) -> Answer:
        return {"right": {"north": "south", "south": "north", "both": "neither"}[self._right]}

    @mistake("No estimate is exactly zero. Test each market's adjustment coefficient.")
    def both_by_eye(self) -> Answer:
        return {"right": "both"}

    @mistake("Cointegrated series must correct their gap, so at least one of them adjusts.")
    def neither_adjusts(self) -> Answer | None:
        return None if self._right == "both" else {"right": "neither"}

    @mistake("Test north's adjustment too: its coefficient is well away from zero.")
    def missed_north(self) -> Answer | None:
        return {"right": "north"} if self._right == "both" else None

    @mistake("Test south's adjustment too: its coefficient is well away from zero.")
    def missed_south(self) -> Answer | None:
        return {"right": "south"} if self._right == "both" else None
