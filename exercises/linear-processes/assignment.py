r"""Linear processes

These questions practise Chapter 2. An ARMA equation is $\phi(B) X_t = \theta(B) Z_t$, with
$\phi(z) = 1 - \phi_1 z - \dots - \phi_p z^p$, $\theta(z) = 1 + \theta_1 z + \dots + \theta_q z^q$
and $Z_t \sim \mathrm{WN}(0, \sigma^2)$. In code, `phi` is the list $\phi_1, \dots, \phi_p$ and
`theta` is the list $\theta_1, \dots, \theta_q$. Either may be empty.
"""

from typing import Any

import numpy as np
from _shared import (
    Array,
    Rng,
    arma_equation,
    causal_phi,
    from_factors,
    invertible_theta,
    one_of,
    pick,
    signed,
    simulate_arma,
)
from scipy.linalg import solve_discrete_lyapunov, solve_triangular, toeplitz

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


class Ma2Acvf(Value):
    r"""Slide, multiply, add

    Let $<<_equation>>$, with $\sigma^2 = <<sigma2>>$. Give
    $\gamma(0), \gamma(1), \gamma(2), \gamma(3)$.
    """

    marks = 2

    def draw(self, rng: Rng) -> None:
        self.theta = [signed(rng, 0.2, 0.9), signed(rng, 0.2, 0.9)]
        self.sigma2 = pick(rng, 1.5, 5.0, step=0.5)
        self._equation = arma_equation(theta=self.theta)

    def solution(self) -> Array:
        """gamma(h) is sigma2 times the sum of theta_j theta_{j+h}, where theta_0 = 1."""
        theta1, theta2 = self.theta
        sums = [1 + theta1**2 + theta2**2, theta1 + theta1 * theta2, theta2, 0]
        return self.sigma2 * np.array(sums)

    def second(self) -> Array:
        return ts.ARMA(theta=self.theta, sigma2=self.sigma2).acvf(3)

    @mistake("The weight on Z_t itself is theta_0 = 1, and it belongs in every sum.")
    def left_out_theta_0(self) -> Array:
        theta1, theta2 = self.theta
        return self.sigma2 * np.array([theta1**2 + theta2**2, theta1 * theta2, 0, 0])

    @mistake("At lag 1 the two values share two shocks, not one.")
    def one_shared_shock(self) -> Array:
        return self.solution() - self.sigma2 * np.array([0, np.prod(self.theta), 0, 0])

    @mistake("This is the other sign convention. Take each coefficient with the sign it shows.")
    def other_sign_convention(self) -> Array:
        return ts.ARMA(theta=np.negative(self.theta), sigma2=self.sigma2).acvf(3)

    @mistake("Autocovariances scale with the variance of the noise, which is not 1 here.")
    def left_out_noise_variance(self) -> Array:
        return self.solution() / self.sigma2

    @mistake("These are autocorrelations. The question asks for autocovariances.")
    def gave_the_acf(self) -> Array:
        return self.solution() / self.solution()[0]


class TwoFilters(Value):
    r"""One filter after another

    A stationary process $\{X_t\}$ has mean <<mu>>, with $\gamma(0) = <<gamma0>>$,
    $\gamma(1) = <<gamma1>>$ and no correlation at longer lags. Put $U_t = X_t <<a:+>> X_{t-1}$, and
    then $Y_t = U_t <<b:+>> U_{t-1}$. Find the weights $c_0, c_1, c_2$ in
    $Y_t = c_0 X_t + c_1 X_{t-1} + c_2 X_{t-2}$, and the mean and the variance of $Y_t$.
    """

    marks = 3
    answer = Parts(weights=Number(), mean=Number(), variance=Number())

    def draw(self, rng: Rng) -> None:
        self.a, self.b = signed(rng, 0.2, 0.9), signed(rng, 0.2, 0.9)
        self.mu = rng.randint(3, 12)
        self.gamma0, self.gamma1 = pick(rng, 4, 8, step=1), signed(rng, 1, 2, step=0.5)
        total = (1 + self.a) * (1 + self.b)
        require(abs(self.a + self.b) > 0.15 and abs(total - 1) > 0.05)
        require(abs(self.mu * total - 1) > 0.01)

    def solution(self) -> dict[str, Any]:
        """Filters multiply like polynomials. The variance is the sum of c_j c_k gamma(j - k)."""
        c = np.convolve([1, self.a], [1, self.b])
        variance = c @ toeplitz([self.gamma0, self.gamma1, 0]) @ c
        return {"weights": c, "mean": self.mu * c.sum(), "variance": variance}

    def second(self) -> dict[str, Any]:
        a, b = self.a, self.b
        u0 = (1 + a**2) * self.gamma0 + 2 * a * self.gamma1  # the ACVF of U at lags 0 and 1
        u1 = (1 + a**2) * self.gamma1 + a * self.gamma0
        mean = self.mu * (1 + a) * (1 + b)
        return {
            "weights": [1, a + b, a * b],
            "mean": mean,
            "variance": (1 + b**2) * u0 + 2 * b * u1,
        }

    @mistake("Substitute one equation into the other: the polynomials multiply, as polynomials.")
    def multiplied_weight_by_weight(self) -> dict[str, Any]:
        return {"weights": [1, self.a * self.b, 0]}

    @mistake("A filter keeps the mean only if its weights add up to 1.")
    def kept_the_mean(self) -> dict[str, Any]:
        return {"mean": self.mu}

    @mistake("The input is not white noise, so the covariances between its terms count too.")
    def treated_input_as_white(self) -> dict[str, Any]:
        return {"variance": self.gamma0 * np.sum(self.solution()["weights"] ** 2)}

    @mistake("Each pair of neighbouring terms enters the variance twice, as (j, k) and (k, j).")
    def counted_pairs_once(self) -> dict[str, Any]:
        white = self.treated_input_as_white()["variance"]
        return {"variance": (white + self.solution()["variance"]) / 2}

    @mistake("The second filter acts on U, not on X. Write out U_{t-1} in terms of X.")
    def joined_the_weights(self) -> dict[str, Any]:
        return {"weights": [1, self.a, self.b]}


class Ar2Cycle(Value):
    r"""A cycle with no clock

    The causal process $<<_equation>>$ has complex roots. Find the modulus that the two roots of
    $\phi(z)$ share, the period of the damped cosine in its ACF, in time steps, and $\rho(1)$.
    """

    marks = 3
    answer = Parts(modulus=Number(), period=Number(decimals=2), rho1=Number())

    def draw(self, rng: Rng) -> None:
        self.phi = [pick(rng, 0.3, 1.6, step=0.05), -pick(rng, 0.4, 0.9, step=0.05)]
        require(self.phi[0] ** 2 + 4 * self.phi[1] < -0.31)
        self._equation = arma_equation(self.phi)

    def solution(self) -> dict[str, float]:
        """The angle of a root is 2 pi f, and the period is 1 / f."""
        phi1, phi2 = self.phi
        root = np.roots([-phi2, -phi1, 1])[0]  # NumPy wants the highest power first
        period = 2 * np.pi / abs(np.angle(root))
        return {"modulus": abs(root), "period": period, "rho1": phi1 / (1 - phi2)}

    def second(self) -> dict[str, float]:
        s = np.sqrt(-self.phi[1])
        period = 2 * np.pi / np.arccos(self.phi[0] / (2 * s))
        return {"modulus": 1 / s, "period": period, "rho1": ts.ARMA(self.phi).acf(1)[1]}

    @mistake("That is the modulus of the reciprocal roots. np.roots takes the highest power first.")
    def reciprocal_roots(self) -> dict[str, float]:
        return {"modulus": 1 / self.solution()["modulus"]}

    @mistake("That is the frequency, in cycles per step. The period is its reciprocal.")
    def gave_the_frequency(self) -> dict[str, float]:
        return {"period": 1 / self.solution()["period"]}

    @mistake("The angle of a root is in radians per step, and a cycle is 2 pi radians.")
    def left_out_two_pi(self) -> dict[str, float]:
        return {"period": self.solution()["period"] / (2 * np.pi)}

    @mistake("rho(1) = phi_1 holds for AR(1) only. Write the recursion at h = 1, using rho(-1).")
    def used_the_ar1_rule(self) -> dict[str, float]:
        return {"rho1": self.phi[0]}

    @mistake("The two roots have opposite angles, and a period is positive.")
    def negative_angle(self) -> dict[str, float]:
        return {"period": -self.solution()["period"]}

    @mistake("Check the sign of phi_2, which is negative here, as you solve for rho(1).")
    def lost_the_sign_of_phi_2(self) -> dict[str, float]:
        return {"rho1": self.phi[0] / (1 + self.phi[1])}


class WhichSolution(Choice):
    r"""The roots decide

    Consider the equation $<<_equation>>$. Does it have a stationary solution, and is that solution
    causal? Give the reason, and back it with the `modulus` of the root of $\phi(z)$ that is nearest
    to the origin once any common factor has been cancelled.
    """

    marks = 3
    answer = Parts(
        choice=Options(
            causal="It has a stationary solution, which is causal.",
            future="It has a stationary solution, which is not causal.",
            none="It has no stationary solution.",
        ),
        reason=Options(
            outside=r"As the equation stands, every root of $\phi(z)$ is outside the unit circle.",
            cancels=r"A root of $\phi(z)$ inside the circle cancels, and the other is outside.",
            inside=r"A root of $\phi(z)$ inside the circle does not cancel, and none is on it.",
            circle=r"A root of $\phi(z)$ on the unit circle does not cancel.",
            ma=r"There is a causal solution exactly when the root of $\theta(z)$ is outside.",
        ),
        modulus=Number(),
    )

    def draw(self, rng: Rng) -> None:
        small, other, large = signed(rng, 0.3, 0.9), signed(rng, 0.3, 0.9), signed(rng, 1.2, 2.5)
        require(abs(small) != abs(other))
        # Each number a stands for a factor 1 - a z, whose root is 1 / a.
        self._choice, self._reason, ar, ma = one_of(
            rng,
            ("causal", "outside", [small, other], large),
            ("causal", "cancels", [small, large], large),
            ("future", "inside", [small, large], other),
            ("none", "circle", [small, one_of(rng, -1, 1)], other),
        )
        self.phi, self.theta = [-c for c in from_factors(ar)], from_factors([ma])
        self._nearest = 1 / max(abs(a) for a in ar if a != ma)
        self._equation = arma_equation(self.phi, self.theta)

    def solution(self) -> dict[str, Any]:
        """Cancel first, and then compare what is left with the unit circle."""
        roots = np.roots([-self.phi[1], -self.phi[0], 1])
        left = roots[~np.isclose(roots, -1 / self.theta[0])]
        modulus = np.abs(left).min()
        if np.isclose(modulus, 1):
            choice, reason = "none", "circle"
        elif modulus < 1:
            choice, reason = "future", "inside"
        else:
            choice, reason = "causal", "cancels" if left.size < 2 else "outside"
        return {"choice": choice, "reason": reason, "modulus": modulus}

    def second(self) -> dict[str, Any]:
        return {"choice": self._choice, "reason": self._reason, "modulus": self._nearest}

    @mistake("A root inside the circle rules out causality. Does it rule out stationarity?")
    def stationary_means_causal(self) -> dict[str, Any] | None:
        return {"choice": "none"} if self._reason == "inside" else None

    @mistake("The roots must be strictly outside the circle. Look again at the nearest one.")
    def accepted_a_unit_root(self) -> dict[str, Any] | None:
        return {"choice": "causal"} if self._reason == "circle" else None

    @mistake("Find the root of theta(z) too, and compare it with those of phi(z).")
    def did_not_cancel(self) -> dict[str, Any] | None:
        return {"choice": "future", "reason": "inside"} if self._reason == "cancels" else None

    @mistake("The roots of theta(z) decide invertibility, which is another matter.")
    def judged_by_theta(self) -> dict[str, Any]:
        return {"reason": "ma"}

    @mistake("Try to expand 1 / phi(z) in powers of z or of 1 / z. Are the weights summable?")
    def unit_root_as_future(self) -> dict[str, Any] | None:
        return {"choice": "future"} if self._reason == "circle" else None

    @mistake("The factor 1 - a z has its root at 1 / a. np.roots takes the highest power first.")
    def reciprocal_root(self) -> dict[str, Any] | None:
        return None if self._reason == "circle" else {"modulus": 1 / self._nearest}


class FutureShocks(Value):
    r"""An autoregression on the future

    The equation $X_t = <<phi>> X_{t-1} + Z_t$, with $\sigma^2 = <<sigma2>>$, has one stationary
    solution, $X_t = \sum_j \psi_j Z_{t-j}$. Give the `weights` $\psi_0, \psi_{-1}, \psi_{-2}$, in
    that order, which multiply $Z_t$, $Z_{t+1}$ and $Z_{t+2}$. Find also the `variance` of $X_t$
    and $\rho(1)$.
    """

    marks = 3
    answer = Parts(weights=Number(), variance=Number(), rho1=Number())

    def draw(self, rng: Rng) -> None:
        self.phi = signed(rng, 1.2, 3.0)
        self.sigma2 = pick(rng, 1.5, 6.0, step=0.5)
        require(abs(self.sigma2 / (self.phi**2 - 1) - 1) > 0.01)

    def solution(self) -> dict[str, Any]:
        """Solve for the earlier value, X_t = (X_{t+1} - Z_{t+1}) / phi, and keep substituting."""
        phi = self.phi
        weights = [0, -1 / phi, -1 / phi**2]
        return {"weights": weights, "variance": self.sigma2 / (phi**2 - 1), "rho1": 1 / phi}

    def second(self) -> dict[str, Any]:
        model = ts.ARMA([self.phi], sigma2=self.sigma2)
        weights = model.two_sided_psi(2).loc[[0, -1, -2]].to_numpy()
        return {"weights": weights, "variance": model.acvf(0)[0], "rho1": model.acf(1)[1]}

    @mistake("Put your series back into the equation: you will get -Z_t. A sign is missing.")
    def left_out_the_minus(self) -> dict[str, Any]:
        return {"weights": [0, 1 / self.phi, 1 / self.phi**2]}

    @mistake("The solution is made of strictly future shocks. Check where your sum starts.")
    def sum_starts_at_zero(self) -> dict[str, Any]:
        return {"weights": [-1, -1 / self.phi, -1 / self.phi**2]}

    @mistake("Those formulas are for |phi| < 1. Here they give impossible values.")
    def used_causal_formulas(self) -> dict[str, Any]:
        return {"variance": self.sigma2 / (1 - self.phi**2), "rho1": self.phi}

    @mistake("The causal twin has coefficient 1 / phi, but its noise has another variance.")
    def twin_with_same_noise(self) -> dict[str, Any]:
        return {"variance": self.sigma2 / (1 - self.phi**-2)}

    @mistake("psi_0 = 1 holds for a causal process. Expand 1 / (1 - phi z) in powers of 1 / z.")
    def kept_psi_0(self) -> dict[str, Any]:
        return {"weights": [1, -1 / self.phi, -1 / self.phi**2]}

    @mistake("A covariance multiplies two weights, so their leading minus signs cancel.")
    def minus_in_the_acf(self) -> dict[str, Any]:
        return {"rho1": -1 / self.phi}


class IsCausalAr(Function):
    r"""Test for causality

    Write `is_causal_ar(phi)`, which returns `True` if the AR($p$) equation with these coefficients
    has a causal stationary solution, and `False` if not. Here $p \ge 1$. Computed roots are not
    exact, so count a root whose modulus is within $10^{-8}$ of 1 as on the unit circle. You may
    use NumPy to find roots.
    """

    marks = 3

    def cases(self, rng: Rng) -> Cases:
        def ar(*factors: complex) -> tuple[list[float]]:
            return ([-c for c in from_factors(factors)],)

        for p in (1, 2, 3, 4):
            yield (causal_phi(rng, p),)
        yield ar(pick(rng, 0.8, 0.9, 0.01), pick(rng, 0.6, 0.7, 0.01))  # phi_1 > 1, yet causal
        yield ar(*pick(rng, 0.8, 0.95, 0.01) * np.exp([1.5j, -1.5j]))  # roots with small real parts
        yield ar(*pick(rng, 0.8, 0.9, 0.01) * np.exp([1.1j, -1.1j]))
        yield ar(signed(rng, 1.1, 2.0))
        yield ar(pick(rng, 1.1, 1.3, 0.01), -pick(rng, 0.5, 0.7, 0.01))  # |phi_j| < 1, not causal
        yield ar(*pick(rng, 1.05, 1.3, 0.01) * np.exp([1.2j, -1.2j]))
        yield ar(signed(rng, 1.2, 2.0), signed(rng, 0.2, 0.8), signed(rng, 0.2, 0.8))
        pair = pick(rng, 1.1, 1.3, 0.01) * np.exp([1.5j, -1.5j])
        yield ar(*pair, signed(rng, 0.2, 0.5))  # phi(1) > 0, phi(-1) > 0 and |phi_3| < 1
        yield ar(one_of(rng, -1, 1))
        # Unit roots, with a rounding error put in so that it is outwards on every machine.
        for unit in (1 - 1e-10, -1 + 1e-10):
            other = signed(rng, 0.2, 0.8)
            yield ([unit + other, -unit * other],)

    def solution(self, phi: list[float]) -> bool:
        polynomial = np.append(1, np.negative(phi))  # 1 - phi_1 z - ... - phi_p z^p
        roots = np.roots(polynomial[::-1])  # NumPy wants the highest power first
        return bool(np.all(np.abs(roots) > 1 + 1e-8))

    def second(self, phi: list[float]) -> bool:
        a = np.array(phi)
        while a.size:  # the Schur-Cohn test, which finds no root
            if abs(a[-1]) > 1 - 1e-8:
                return False
            a = (a[:-1] + a[-1] * a[-2::-1][: a.size - 1]) / (1 - a[-1] ** 2)
        return True

    def shortcut(self, phi: list[float]) -> bool:
        return bool(np.abs(ts.ARMA(phi).ar_roots).min() > 1 + 1e-8)

    @mistake("A root on the unit circle is not good enough: they must be strictly outside.")
    def accepted_unit_roots(self, phi: list[float]) -> bool:
        return bool(np.all(np.abs(np.roots([*np.negative(phi[::-1]), 1])) > 1 - 1e-8))

    @mistake("np.roots takes the highest power first, so you have found the reciprocal roots.")
    def reciprocal_roots(self, phi: list[float]) -> bool:
        return bool(np.all(np.abs(np.roots([1, *np.negative(phi)])) > 1 + 1e-8))

    @mistake("The coefficients enter phi(z) with minus signs.")
    def plus_signs(self, phi: list[float]) -> bool:
        return self.solution([-c for c in phi])

    @mistake("The size of the coefficients settles it only when p = 1. Find the roots.")
    def judged_by_coefficients(self, phi: list[float]) -> bool:
        return bool(np.all(np.abs(phi) < 1))

    @mistake("Rounding can put a unit root just outside the circle. Use the stated tolerance.")
    def no_tolerance(self, phi: list[float]) -> bool:
        return bool(np.all(np.abs(np.roots([*np.negative(phi[::-1]), 1])) > 1))

    @mistake("One root outside the circle is not enough: all of them must be.")
    def any_root_outside(self, phi: list[float]) -> bool:
        return bool(np.any(np.abs(np.roots([*np.negative(phi[::-1]), 1])) > 1 + 1e-8))

    @mistake("A root may be complex. Use its modulus, not its real part.")
    def real_parts(self, phi: list[float]) -> bool:
        return bool(np.all(np.abs(np.roots([*np.negative(phi[::-1]), 1]).real) > 1 + 1e-8))

    @mistake("The three inequalities of the triangle are enough only up to p = 2. Find the roots.")
    def triangle_at_every_order(self, phi: list[float]) -> bool:
        at_minus_one = sum(c * (-1) ** j for j, c in enumerate(phi, start=1))
        return bool(max(sum(phi), at_minus_one, abs(phi[-1])) < 1 - 1e-8)


class PsiWeights(Function):
    r"""The trace of one shock

    Write `psi_weights(phi, theta, nlags)`, which returns the `nlags + 1` weights
    $\psi_0, \dots, \psi_{\texttt{nlags}}$ of a causal ARMA process. Note that `nlags` may be
    smaller than $p$ or $q$.
    """

    marks = 3
    forbidden = ("scipy.signal",)

    def cases(self, rng: Rng) -> Cases:
        for p, q, nlags in [(1, 0, 5), (0, 2, 5), (1, 1, 6), (2, 1, 8), (2, 3, 10), (3, 3, 2)]:
            yield causal_phi(rng, p), invertible_theta(rng, q), nlags
        yield causal_phi(rng, 2), [signed(rng, 1.2, 2.0)], 30

    def solution(self, phi: list[float], theta: list[float], nlags: int) -> Array:
        # Equate the coefficients of z^j in phi(z) psi(z) = theta(z).
        psi = np.zeros(nlags + 1)
        psi[0] = 1
        for j in range(1, nlags + 1):
            psi[j] = theta[j - 1] if j <= len(theta) else 0
            for k in range(1, min(j, len(phi)) + 1):
                psi[j] += phi[k - 1] * psi[j - k]
        return psi

    def second(self, phi: list[float], theta: list[float], nlags: int) -> Array:
        ar, ma = (np.r_[1, c, np.zeros(nlags)][: nlags + 1] for c in (np.negative(phi), theta))
        return solve_triangular(toeplitz(ar), ma, lower=True)

    def shortcut(self, phi: list[float], theta: list[float], nlags: int) -> Array:
        return ts.ARMA(phi, theta).psi(nlags)

    @mistake("This is the other sign convention for theta. Here theta(z) has plus signs.")
    def other_sign_convention(self, phi: list[float], theta: list[float], nlags: int) -> Array:
        return self.solution(phi, [-c for c in theta], nlags)

    @mistake("The minus signs of phi(z) become plus signs when its terms change sides.")
    def subtracted_the_feedback(self, phi: list[float], theta: list[float], nlags: int) -> Array:
        return self.solution([-c for c in phi], theta, nlags)

    @mistake("These are the pi weights, from phi(z) / theta(z). Divide the other way.")
    def gave_pi_weights(self, phi: list[float], theta: list[float], nlags: int) -> Array:
        return self.solution([-c for c in theta], [-c for c in phi], nlags)

    @mistake("Start with psi_0 = 1: lags 0 to nlags make nlags + 1 values.")
    def left_out_psi_0(self, phi: list[float], theta: list[float], nlags: int) -> Array:
        return self.solution(phi, theta, nlags)[1:]

    @mistake("The last weight is missing: lags 0 to nlags make nlags + 1 values.")
    def one_lag_short(self, phi: list[float], theta: list[float], nlags: int) -> Array:
        return self.solution(phi, theta, nlags)[:-1]

    @mistake("The list theta starts at theta_1, so theta_j is theta[j - 1].")
    def theta_starts_at_zero(self, phi: list[float], theta: list[float], nlags: int) -> Array:
        return self.solution(phi, theta[1:], nlags)


class InvertibleTwin(Value):
    r"""Get the shocks back

    The array `x` holds $x_1, \dots, x_{60}$, simulated for you from $<<_equation>>$ with
    $\sigma^2 = <<sigma2>>$. This model is not invertible. Find the coefficient `theta` and the
    noise variance `sigma2` of the invertible MA(1) model that has the same ACVF. Then use that
    model to work out its `last_shock`, $z_{60}$, from the data, starting from $z_0 = 0$.
    """

    marks = 3
    answer = Parts(theta=Number(), sigma2=Number(), last_shock=Number(decimals=2, weight=2))

    def draw(self, rng: Rng) -> None:
        self.theta = one_of(rng, -1, 1) * one_of(rng, 1.25, 1.6, 2.0, 2.5, 4.0)
        self.sigma2 = pick(rng, 0.5, 3.0, step=0.5)
        self.x = simulate_arma(rng, 60, theta=[self.theta], sigma2=self.sigma2)
        self._equation = arma_equation(theta=[self.theta])
        shocks = [0, 1, *(self.recursion(c) for c in (1 / self.theta, -1 / self.theta))]
        shocks.append(self.subtracted_the_data()["last_shock"])
        require(np.diff(np.sort(shocks)).min() > 0.05)

    def recursion(self, coefficient: float) -> float:
        return float(self.x[::-1] @ (-coefficient) ** np.arange(60))

    def solution(self) -> dict[str, float]:
        """Reflect the root, and rescale the noise so that gamma(1) = sigma2 theta is unchanged."""
        twin = 1 / self.theta
        shock = 0.0
        for value in self.x:
            shock = value - twin * shock
        return {"theta": twin, "sigma2": self.sigma2 * self.theta**2, "last_shock": shock}

    def second(self) -> dict[str, float]:
        twin = ts.ARMA(theta=[self.theta], sigma2=self.sigma2).canonical()
        return {
            "theta": twin.theta[0],
            "sigma2": twin.sigma2,
            "last_shock": twin.pi(59) @ self.x[::-1],
        }

    @mistake("With the same noise variance the two models share an ACF, but not an ACVF.")
    def kept_the_variance(self) -> dict[str, float]:
        return {"sigma2": self.sigma2}

    @mistake("The twin's coefficient is smaller, so its noise must be larger. Match gamma(1).")
    def divided_the_variance(self) -> dict[str, float]:
        return {"sigma2": self.sigma2 / self.theta**2}

    @mistake("With the original theta, the error in z_0 grows at every step. Use the twin's.")
    def recursion_with_original(self) -> dict[str, float]:
        shock = 0.0
        for value in self.x:
            shock = value - self.theta * shock
        return {"last_shock": shock}

    @mistake("Solve x_t = z_t + theta z_{t-1} for z_t, and watch the sign.")
    def added_the_echo(self) -> dict[str, float]:
        return {"last_shock": self.recursion(-1 / self.theta)}

    @mistake("Each step subtracts a multiple of the last shock, not of the last observation.")
    def subtracted_the_data(self) -> dict[str, float]:
        return {"last_shock": self.x[-1] - self.x[-2] / self.theta}

    @mistake("That is the root of theta(z). The twin's gamma(1) must keep its sign.")
    def gave_the_root(self) -> dict[str, float]:
        return {"theta": -1 / self.theta}


class ExactAcvf(Function):
    r"""The exact ACVF

    Write `exact_acvf(phi, theta, sigma2, nlags)`, which returns
    $\gamma(0), \dots, \gamma(\texttt{nlags})$ for a causal ARMA process. It must be right to six
    significant digits even when a root of $\phi(z)$ has modulus 1.0001, where a sum of ten thousand
    $\psi$ weights falls far short. You may assume that `nlags` is at least $p$ and at least $q$,
    and you may call your own `psi_weights`.
    """

    marks = 4
    answer = Number(digits=6)

    def cases(self, rng: Rng) -> Cases:
        for p, q in [(1, 0), (0, 2), (1, 1), (2, 0), (1, 3), (3, 2)]:
            yield causal_phi(rng, p), invertible_theta(rng, q), pick(rng, 2, 5), 3 + p + q
        cycle = [*0.9999 * np.exp(pick(rng, 0.5, 2.5) * np.array([1j, -1j]))]
        near = [([0.9999], 1), ([-0.9999, pick(rng, 0.2, 0.6)], 0), (cycle, 0), (cycle, 2)]
        for factors, q in near:
            yield [-c for c in from_factors(factors)], invertible_theta(rng, q), pick(rng, 2, 5), 4

    def equations(
        self, phi: list[float], theta: list[float], sigma2: float, nlags: int
    ) -> tuple[Array, Array]:
        p, q = len(phi), len(theta)
        ma = np.append(1.0, theta)
        psi = ma.copy()
        for j in range(1, q + 1):
            psi[j] += sum(phi[k - 1] * psi[j - k] for k in range(1, min(j, p) + 1))
        # Row h says: gamma(h) - sum_k phi_k gamma(|h - k|) = sigma2 sum_j theta_j psi_{j-h}.
        left, right = np.eye(nlags + 1), np.zeros(nlags + 1)
        for h in range(nlags + 1):
            for k in range(1, p + 1):
                left[h, abs(h - k)] -= phi[k - 1]
            right[h] = sigma2 * sum(ma[j] * psi[j - h] for j in range(h, q + 1))
        return left, right

    def solution(self, phi: list[float], theta: list[float], sigma2: float, nlags: int) -> Array:
        left, right = self.equations(phi, theta, sigma2, nlags)
        return np.linalg.solve(left, right)

    def second(self, phi: list[float], theta: list[float], sigma2: float, nlags: int) -> Any:
        size = max(len(phi), len(theta) + 1)  # the model as a vector AR(1)
        step, shock = np.eye(size, k=1), np.zeros(size)
        step[: len(phi), 0], shock[: len(theta) + 1] = phi, [1, *theta]
        state = solve_discrete_lyapunov(step, sigma2 * np.outer(shock, shock))
        return [(np.linalg.matrix_power(step, h) @ state)[0, 0] for h in range(nlags + 1)]

    def shortcut(self, phi: list[float], theta: list[float], sigma2: float, nlags: int) -> Array:
        return ts.ARMA(phi, theta, sigma2).acvf(nlags)

    @mistake("A truncated sum of psi weights fails near the unit circle. Solve the equations.")
    def summed_1000_weights(self, phi: Any, theta: Any, sigma2: float, nlags: int) -> Any:
        psi = np.r_[np.zeros(len(phi)), 1, theta, np.zeros(999 - len(theta))].tolist()
        for j in range(len(phi), len(psi)):
            psi[j] += sum(c * psi[j - k] for k, c in enumerate(phi, start=1))
        return [sigma2 * np.dot(psi[h:], psi[: len(psi) - h]) for h in range(nlags + 1)]

    @mistake("This is the other sign convention for theta. Here theta(z) has plus signs.")
    def other_sign_convention(self, phi: Any, theta: Any, sigma2: float, nlags: int) -> Array:
        return self.solution(phi, [-c for c in theta], sigma2, nlags)

    @mistake("Autocovariances scale with sigma2, which your function ignores.")
    def left_out_noise_variance(self, phi: Any, theta: Any, sigma2: float, nlags: int) -> Array:
        return self.solution(phi, theta, 1.0, nlags)

    @mistake("Your function is right for AR models, but theta must enter the right-hand side.")
    def ignored_theta(self, phi: Any, theta: Any, sigma2: float, nlags: int) -> Array:
        return self.solution(phi, [], sigma2, nlags)

    @mistake("Two terms of one equation can have the same lag, so one must not replace the other.")
    def overwrote_an_entry(self, phi: Any, theta: Any, sigma2: float, nlags: int) -> Array:
        left = np.eye(nlags + 1)
        for h in range(nlags + 1):
            for k, c in enumerate(phi, start=1):
                left[h, abs(h - k)] = -c
        return np.linalg.solve(left, self.equations(phi, theta, sigma2, nlags)[1])

    @mistake("A negative index counts from the end of an array. Use gamma(-h) = gamma(h).")
    def negative_index(self, phi: Any, theta: Any, sigma2: float, nlags: int) -> Array:
        left = np.eye(nlags + 1)
        for h in range(nlags + 1):
            for k, c in enumerate(phi, start=1):
                left[h, h - k] -= c
        return np.linalg.solve(left, self.equations(phi, theta, sigma2, nlags)[1])
