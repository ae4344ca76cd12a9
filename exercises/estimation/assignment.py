r"""Fitting and choosing a model

These questions practise Chapter 6. Throughout, $y_t = x_t - \bar x$, a moving average has plus
signs, and $\ell$ is a Gaussian log-likelihood, in natural logarithms and with all its constants.
"""

from typing import Any

import numpy as np
from _correlations import correlogram, lagged_sums, last_weights
from _shared import Array, Rng, apart, causal_phi, one_of, pick, signed, simulate_arma
from plain_fits import conditional_fit, dense_errors, dense_fit, dense_residuals
from scipy.linalg import toeplitz
from scipy.signal import lfilter
from scipy.stats import chi2, multivariate_normal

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

FORMAT = 1

Answer = dict[str, Any]


class YuleWalkerAr2(Value):
    r"""Yule–Walker by hand

    A series of <<n>> values has $\hat\gamma(0), \hat\gamma(1), \hat\gamma(2)$ equal to $<<gamma>>$.
    Fit an AR(2) model by Yule–Walker. Give $(\hat\phi_1, \hat\phi_2)$, $\hat\sigma^2$ as the book
    defines it, and the large-sample standard error of $\hat\phi_1$.
    """

    marks = 3
    answer = Parts(phi=Number(), sigma2=Number(), se=Number())

    def draw(self, rng: Rng) -> None:
        self.n = 10 * int(rng.randint(4, 10))
        first, second = signed(rng, 0.3, 0.8, 0.05), signed(rng, 0.3, 0.7, 0.05)
        rho = np.array([1, first, first**2 + second * (1 - first**2)])
        self.gamma = (rng.randint(8, 30) * rho).round(1) + 0.0
        phi = self.coefficients()
        require(abs(phi[0]) < 0.95 and abs(abs(phi[0]) - abs(phi[1])) > 0.15)
        require(abs(phi @ self.gamma[1:]) > 0.5 and abs(self.solution()["sigma2"] - 1) > 0.1)
        slips = (self.stopped_at_order_one, self.rescaled_as_r_does, self.added_the_explained_part)
        variances = [method()["sigma2"] for method in (self.solution, self.as_a_share, *slips)]
        require(np.diff(np.sort(variances)).min() > 0.0101)

    def coefficients(self) -> Array:
        return np.linalg.solve(toeplitz(self.gamma[:2]), self.gamma[1:])

    def solution(self) -> Answer:
        """Both diagonal entries of sigma^2 times the inverse of Gamma_2 are 1 - phi_2^2."""
        phi = self.coefficients()
        sigma2 = self.gamma[0] - phi @ self.gamma[1:]
        return {"phi": phi, "sigma2": sigma2, "se": np.sqrt((1 - phi[1] ** 2) / self.n)}

    def second(self) -> Answer:
        steps = ts.durbin_levinson(self.gamma)
        covariance = steps.variances[2] * np.linalg.inv(toeplitz(self.gamma[:2])) / self.n
        return {"phi": steps.phi, "sigma2": steps.variances[2], "se": np.sqrt(covariance[0, 0])}

    @mistake("Those are the partial autocorrelations. The first weight changes at the second step.")
    def gave_the_pacf(self) -> Answer:
        return {"phi": last_weights(self.gamma)[1:]}

    @mistake("The part of the variance that the past explains is subtracted, not added.")
    def added_the_explained_part(self) -> Answer:
        return {"sigma2": self.gamma[0] + self.coefficients() @ self.gamma[1:]}

    @mistake("That is the noise variance of the AR(1) fit. The second step lowers it again.")
    def stopped_at_order_one(self) -> Answer:
        return {"sigma2": self.gamma[0] - self.gamma[1] ** 2 / self.gamma[0]}

    @mistake("That is a share of the variance, as you would get from autocorrelations.")
    def as_a_share(self) -> Answer:
        return {"sigma2": self.solution()["sigma2"] / self.gamma[0]}

    @mistake("That is R's version of the noise variance. Ours has no factor n / (n - p - 1).")
    def rescaled_as_r_does(self) -> Answer:
        return {"sigma2": self.solution()["sigma2"] * self.n / (self.n - 3)}

    @mistake(
        "You used the formula for AR(1). In AR(2), the two coefficients have the same variance."
    )
    def used_the_ar1_formula(self) -> Answer:
        return {"se": np.sqrt((1 - self.coefficients()[0] ** 2) / self.n)}

    @mistake("That is the variance of the estimate. Take its square root.")
    def gave_the_variance(self) -> Answer:
        return {"se": (1 - self.coefficients()[1] ** 2) / self.n}


class ThreeCriteria(Value):
    r"""Three criteria

    An ARMA(<<p>>, <<q>>) model with a mean is fitted to <<n>> values, and its maximised
    log-likelihood is $<<loglik>>$. Find its AIC, AICc and BIC, as the book defines them.
    """

    marks = 3
    answer = Parts(aic=Number(decimals=2), aicc=Number(decimals=2), bic=Number(decimals=2))

    def draw(self, rng: Rng) -> None:
        self.p, self.q = int(rng.randint(1, 4)), int(rng.randint(1, 3))
        self.n, self.loglik = int(rng.randint(30, 70)), -pick(rng, 40, 140, 0.01)

    def scores(self, k: int) -> Answer:
        """The criteria for a model with k parameters."""
        aic = -2 * self.loglik + 2 * k
        aicc = aic + 2 * k * (k + 1) / (self.n - k - 1)
        return {"aic": aic, "aicc": aicc, "bic": -2 * self.loglik + k * np.log(self.n)}

    def solution(self) -> Answer:
        """The mean and the noise variance are estimated too."""
        return self.scores(self.p + self.q + 2)

    def second(self) -> Answer:
        k, n = self.p + self.q + 2, self.n
        charges = {"aic": 2, "aicc": 2 * n / (n - k - 1), "bic": np.log(n)}
        return {name: k * charge - 2 * self.loglik for name, charge in charges.items()}

    @mistake("You are one parameter short. Count both the mean and the noise variance.", credit=0.3)
    def one_parameter_short(self) -> Answer:
        return self.scores(self.p + self.q + 1)

    @mistake("The coefficients are not the only parameters that were estimated.", credit=0.3)
    def counted_only_coefficients(self) -> Answer:
        return self.scores(self.p + self.q)

    @mistake("The logarithm in BIC is the natural one.")
    def used_base_ten(self) -> Answer:
        return {"bic": -2 * self.loglik + (self.p + self.q + 2) * np.log10(self.n)}

    @mistake("A criterion starts from minus twice the log-likelihood. Check the sign.")
    def lost_the_sign(self) -> Answer:
        return {name: value + 4 * self.loglik for name, value in self.solution().items()}

    @mistake("The log-likelihood is doubled in every criterion.")
    def did_not_double(self) -> Answer:
        return {name: value + self.loglik for name, value in self.solution().items()}


class PaddedSquares(Value):
    r"""The equations that Yule–Walker invents

    Take the series $<<x>>$, subtract its mean, and put zeros before and after it. The Yule–Walker
    fit of an AR(2) model then minimises a sum of squared one-step errors. Find that `minimum`.
    How much of it is `invented`: that is, what is the sum of those squared errors whose equations
    use an added zero, on either side? You may use the library. Do not round the coefficients.
    """

    marks = 3
    answer = Parts(minimum=Number(decimals=2), invented=Number(decimals=2))

    def draw(self, rng: Rng) -> None:
        self.x = 20 + np.cumsum(rng.randint(-4, 5, size=rng.randint(7, 11)))
        require(self.x.std() > 2)
        e = self.squares()
        parts = [e[:2].sum(), e[2:-2].sum(), e[-2:].sum()]
        totals = [e.sum(), e.sum() / len(self.x), e[:-2].sum(), parts[0] + parts[2]]
        require(np.diff(np.sort([0, 1, *parts, *totals])).min() > 0.101)

    def squares(self) -> Array:
        """The squared errors at times 1 to n + 2."""
        y = self.x - self.x.mean()
        padded = np.column_stack([np.pad(y, (j, 2 - j)) for j in range(3)])
        phi = np.linalg.lstsq(padded[:, 1:], padded[:, 0], rcond=None)[0]
        return (padded[:, 0] - padded[:, 1:] @ phi) ** 2

    def solution(self) -> Answer:
        """The first two equations have a zero on the right, and the last two on the left."""
        squares = self.squares()
        return {"minimum": squares.sum(), "invented": squares[:2].sum() + squares[-2:].sum()}

    def second(self) -> Answer:
        fit = ts.fit_ar(self.x, 2)
        minimum = len(self.x) * fit.sigma2
        return {"minimum": minimum, "invented": minimum - np.sum(fit.residuals**2)}

    @mistake("That is the noise variance. The question asks for a sum of squares.")
    def gave_the_variance(self) -> Answer:
        return {"minimum": self.squares().sum() / len(self.x)}

    @mistake("The noise variance is the minimum divided by n, not by the number of equations.")
    def multiplied_by_the_equations(self) -> Answer:
        return {"minimum": self.squares().sum() * (len(self.x) + 2) / len(self.x)}

    @mistake("The sum does not stop at time n: the zeros after the end are predicted too.")
    def stopped_at_the_end(self) -> Answer:
        return {"minimum": self.squares()[:-2].sum()}

    @mistake("Those are the invented errors at the start. There are more at the end.")
    def start_only(self) -> Answer:
        return {"invented": self.squares()[:2].sum()}

    @mistake("Those are the invented errors at the end. The first values are predicted from zeros.")
    def end_only(self) -> Answer:
        return {"invented": self.squares()[-2:].sum()}

    @mistake("That is the part from the equations that use only real values.")
    def gave_the_real_part(self) -> Answer:
        return {"invented": self.squares()[2:-2].sum()}

    @mistake("Forward least squares has other coefficients. Use Yule-Walker's in every equation.")
    def subtracted_the_forward_minimum(self) -> Answer | None:
        e = self.squares()
        wrong = e.sum() - (len(self.x) - 4) * ts.fit_ar(self.x, 2, "forward").sigma2
        others = (e[:2].sum(), e[-2:].sum(), e[2:-2].sum(), self.solution()["invented"])
        return {"invented": wrong} if apart(0.03, wrong, *others) else None


class AlwaysCausal(Choice):
    r"""Which fits are causal?

    Fit an AR(1) model to the series $<<x>>$ by forward and by backward least squares, subtracting
    $\bar x$ first and fitting no constant. One of the two fits is not causal: give its $\hat\phi$.
    Then consider Yule–Walker with and without a taper, the three kinds of least squares, and
    Burg's method. Choose the full list of those that give a causal fit to every non-constant
    series, at every order, leaving aside perfect fits.
    """

    marks = 2
    answer = Parts(
        phi=Number(),
        methods=Options(
            right="Yule–Walker, tapered or not, and Burg's method.",
            plain="Yule–Walker without a taper, and Burg's method.",
            moments="Yule–Walker, tapered or not.",
            both="Yule–Walker, tapered or not, Burg's method, and forward/backward least squares.",
            squares="Burg's method, and forward/backward least squares.",
        ),
    )

    def draw(self, rng: Rng) -> None:
        growing = pick(rng, 1.5, 2.2) ** np.arange(8) + rng.randint(0, 6, size=8)
        self.x = growing.round().astype(int)[:: one_of(rng, 1, -1)]
        others = [self.gave_the_causal_one()["phi"], self.kept_the_mean()["phi"]]
        require(others[0] < 0.95 and self.solution()["phi"] > 1.05)
        require(abs(self.solution()["phi"] - others[1]) > 0.0101)

    def slopes(self, y: Array) -> list[float]:
        """The forward and the backward estimates."""
        return [y[1:] @ y[:-1] / (known @ known) for known in (y[:-1], y[1:])]

    def solution(self) -> Answer:
        """Yule-Walker and Burg keep each partial autocorrelation inside (-1, 1)."""
        return {"phi": max(self.slopes(self.x - np.mean(self.x))), "methods": "right"}

    def second(self) -> Answer:
        fits = [ts.fit_ar(self.x, 1, method) for method in ("forward", "backward")]
        return {"phi": next(f.phi[0] for f in fits if not f.model.is_causal), "methods": "right"}

    @mistake("That is the causal one of the two fits.")
    def gave_the_causal_one(self) -> Answer:
        return {"phi": min(self.slopes(self.x - self.x.mean()))}

    @mistake("Subtract the sample mean first.")
    def kept_the_mean(self) -> Answer:
        return {"phi": max(self.slopes(self.x))}

    @mistake("Your regression has a constant. Subtract the mean of the whole series, and fit none.")
    def fitted_a_constant(self) -> Answer | None:
        wrong = max(np.polyfit(x[:-1], x[1:], 1)[0] for x in (self.x, self.x[::-1]))
        others = (self.solution()["phi"], self.kept_the_mean()["phi"])
        return {"phi": wrong} if apart(0.003, wrong, *others) else None

    @mistake("What holds at order 1 need not hold at every order. See the chapter's AR(4) trial.")
    def trusted_both_directions(self) -> Answer:
        return {"methods": "both"}

    @mistake("Does the proof that the sample ACVF is positive definite mind a taper?")
    def doubted_the_taper(self) -> Answer:
        return {"methods": "plain"}

    @mistake("How large can the number chosen at each step of Burg's method be?")
    def doubted_burg(self) -> Answer:
        return {"methods": "moments"}

    @mistake("Which methods build their fit from partial autocorrelations between -1 and 1?")
    def doubted_yule_walker(self) -> Answer:
        return {"methods": "squares"}


class MethodsOnTrial(Value):
    r"""Three methods on trial

    Each of the 25 rows of `paths` is a series of 20 values from the AR(2) model with coefficients
    `phi`, which are $<<phi>>$. Fit an AR(2) model to each row with `ts.fit_ar`, by Yule–Walker, by
    forward least squares, and by forward/backward least squares. For each method, in that order,
    give the `bias` of $\hat\phi_2$ (its average less the truth) and its root mean squared error,
    `rmse`, over the 25 rows.
    """

    marks = 3
    answer = Parts(bias=Number(), rmse=Number())
    proof_size = 40

    def draw(self, rng: Rng) -> None:
        self.phi = [signed(rng, 0.8, 1.5), -pick(rng, 0.85, 0.95, 0.01)]
        self.paths = np.array([simulate_arma(rng, 20, self.phi, decimals=1) for _ in range(25)])
        errors = self.errors()
        rmse = np.sqrt(np.mean(errors**2, axis=1))
        require(errors[0].mean() > 0.051 and rmse[0] > 1.2 * rmse[1] > 1.2 * rmse[2])

    def errors(self, j: int = 1) -> Array:
        """The errors in phi[j], with a row for each method and a column for each series."""
        found = []
        for y in self.paths - self.paths.mean(axis=1, keepdims=True):
            runs = np.lib.stride_tricks.sliding_window_view(y, 3)[:, ::-1]
            forward = runs.T @ runs
            products = (toeplitz(lagged_sums(y, 2)), forward, forward + forward[::-1, ::-1])
            found.append([np.linalg.solve(m[1:, 1:], m[1:, 0])[j] for m in products])
        return np.transpose(found) - self.phi[j]

    def solution(self) -> Answer:
        """Yule-Walker is pulled towards zero, since the series are short and predictable."""
        methods = ["yule-walker", "forward", "forward-backward"]
        estimates = np.array([[ts.fit_ar(x, 2, m).phi[1] for x in self.paths] for m in methods])
        errors = estimates - self.phi[1]
        return {"bias": errors.mean(axis=1), "rmse": np.sqrt(np.mean(errors**2, axis=1))}

    def second(self) -> Answer:
        bias, spread = self.errors().mean(axis=1), self.errors().std(axis=1)
        return {"bias": bias, "rmse": np.hypot(bias, spread)}

    @mistake("The bias is the average estimate less the truth, in that order.")
    def bias_backwards(self) -> Answer:
        return {"bias": -self.errors().mean(axis=1)}

    @mistake("Those are the average estimates. Subtract the true value from each.")
    def gave_the_averages(self) -> Answer:
        return {"bias": self.errors().mean(axis=1) + self.phi[1]}

    @mistake("A standard deviation leaves out the bias. Measure each error from the truth.")
    def gave_the_spread(self) -> Answer:
        return {"rmse": self.errors().std(axis=1)}

    @mistake("A standard deviation, with either divisor, leaves out the bias. Use the true value.")
    def gave_the_sample_spread(self) -> Answer | None:
        wrong = self.errors().std(axis=1, ddof=1)
        distinct = np.max(wrong - self.errors().std(axis=1)) > 0.002
        return {"rmse": wrong} if distinct else None

    @mistake("Those are for the first coefficient. The second is phi[1] in Python.")
    def took_the_first_coefficient(self) -> Answer:
        errors = self.errors(0)
        return {"bias": errors.mean(axis=1), "rmse": np.sqrt(np.mean(errors**2, axis=1))}

    @mistake("The chapter's table pools all the coefficients. Here only the second one counts.")
    def pooled_the_coefficients(self) -> Answer | None:
        wrong = np.sqrt(np.mean(self.errors(0) ** 2 + self.errors(1) ** 2, axis=1) / 2)
        right = np.sqrt(np.mean(self.errors() ** 2, axis=1))
        return {"rmse": wrong} if np.abs(wrong - right).max() > 0.004 else None

    @mistake("Those are mean squared errors. Take their square roots.")
    def did_not_take_roots(self) -> Answer:
        return {"rmse": np.mean(self.errors() ** 2, axis=1)}


class _OnShortSeries(Function):
    def cases(self, rng: Rng) -> Cases:
        for n, p in ((10, 1), (14, 2), (20, 2), (25, 3), (40, 4), (80, 6)):
            yield simulate_arma(rng, n, causal_phi(rng, 2), mean=rng.randint(3, 9)), p


class TaperedYuleWalker(Function):
    r"""Yule–Walker with a taper

    Write `tapered_yule_walker(x, p, w)`, which returns the pair `(phi, sigma2)`: the `p` $\ge 1$
    coefficients and the noise variance of the tapered Yule–Walker fit to the NumPy array `x`.
    Subtract the ordinary mean $\bar x$ first. The array `w` has one weight for each value, but you
    must rescale it so that its squares sum to 1. Compute the autocovariances yourself; you may
    then use `ts.durbin_levinson` or NumPy's linear algebra.
    """

    marks = 4
    allowed = ("tscourse.durbin_levinson", "tscourse.DurbinLevinson")

    def cases(self, rng: Rng) -> Cases:
        for n, p in ((10, 1), (14, 2), (20, 2), (25, 3), (40, 4), (80, 6)):
            x = simulate_arma(rng, n, causal_phi(rng, 2), mean=rng.randint(3, 9))
            yield x, p, np.sin(np.pi * np.arange(1, n + 1) / (n + 1)) ** pick(rng, 0.5, 2, 0.5)

    def solve(self, gamma: Array) -> tuple[Array, float]:
        phi = np.linalg.solve(toeplitz(gamma[:-1]), gamma[1:])
        return phi, gamma[0] - phi @ gamma[1:]

    def solution(self, x: Array, p: int, w: Array) -> tuple[Array, float]:
        faded = (x - np.mean(x)) * w / np.sqrt(w @ w)
        gamma = np.array([faded[h:] @ faded[: len(x) - h] for h in range(p + 1)])
        phi = np.linalg.solve(toeplitz(gamma[:p]), gamma[1:])
        return phi, gamma[0] - phi @ gamma[1:]

    def second(self, x: Array, p: int, w: Array) -> tuple[Array, float]:
        faded = (x - x.mean()) * w / np.linalg.norm(w)
        padded = np.column_stack([np.pad(faded, (j, p - j)) for j in range(p + 1)])
        phi, squares, *_ = np.linalg.lstsq(padded[:, 1:], padded[:, 0], rcond=None)
        return phi, squares[0]

    def shortcut(self, x: Array, p: int, w: Array) -> tuple[Array, float]:
        fit = ts.fit_ar(x, p, taper=w)
        return fit.phi, fit.sigma2

    @mistake("Your variance depends on the scale of the taper. Rescale it first.", credit=0.5)
    def did_not_rescale(self, x: Array, p: int, w: Array) -> tuple[Array, float]:
        return self.solve(lagged_sums((x - x.mean()) * w, p))

    @mistake("The rescaled taper takes the place of the divisor n. Do not use both.", credit=0.5)
    def divided_by_n_too(self, x: Array, p: int, w: Array) -> tuple[Array, float]:
        phi, sigma2 = self.solution(x, p, w)
        return phi, sigma2 / len(x)

    @mistake("Rescale the taper so that its squares sum to 1, not the weights.", credit=0.5)
    def weights_sum_to_one(self, x: Array, p: int, w: Array) -> tuple[Array, float]:
        return self.solve(lagged_sums((x - x.mean()) * w / w.sum(), p))

    @mistake("That is the fit with no taper. Multiply the centred values by the weights.")
    def ignored_the_taper(self, x: Array, p: int, w: Array) -> tuple[Array, float]:
        return self.solution(x, p, np.ones(len(x)))

    @mistake("Do not subtract a mean again once the taper is on.", credit=0.5)
    def centred_twice(self, x: Array, p: int, w: Array) -> tuple[Array, float]:
        faded = (x - x.mean()) * w / np.linalg.norm(w)
        return self.solve(lagged_sums(faded - faded.mean(), p))

    @mistake("Subtract the mean before you apply the taper, not afterwards.", credit=0.3)
    def centred_afterwards(self, x: Array, p: int, w: Array) -> tuple[Array, float]:
        faded = x * w / np.linalg.norm(w)
        return self.solve(lagged_sums(faded - faded.mean(), p))

    @mistake("Subtract the sample mean first.", credit=0.3)
    def kept_the_mean(self, x: Array, p: int, w: Array) -> tuple[Array, float]:
        return self.solve(lagged_sums(x * w / np.linalg.norm(w), p))


class BothDirections(_OnShortSeries):
    r"""Least squares in both directions

    Write `both_directions(x, p)`, which returns the forward/backward least-squares estimate
    $(\hat\phi_1, \dots, \hat\phi_p)$ for a NumPy array `x` and `p` $\ge 1$. Subtract $\bar x$
    first, and fit no constant. You may use NumPy's linear algebra.
    """

    marks = 4

    def regress(self, *series: Array, p: int) -> Array:
        """One regression of each value on the p before it, pooled over the series."""
        rows = np.array([y[t - p : t + 1][::-1] for y in series for t in range(p, len(y))])
        return np.linalg.lstsq(rows[:, 1:], rows[:, 0], rcond=None)[0]

    def solution(self, x: Array, p: int) -> Array:
        """The backward equations are the forward equations of the reversed series."""
        y = x - np.mean(x)
        rows = np.array([s[t - p : t + 1][::-1] for s in (y, y[::-1]) for t in range(p, len(y))])
        return np.linalg.lstsq(rows[:, 1:], rows[:, 0], rcond=None)[0]

    def second(self, x: Array, p: int) -> Array:
        runs = np.lib.stride_tricks.sliding_window_view(x - x.mean(), p + 1)
        products = runs.T @ runs
        products = products + products[::-1, ::-1]
        return np.linalg.solve(products[1:, 1:], products[1:, 0])

    def shortcut(self, x: Array, p: int) -> Array:
        return ts.fit_ar(x, p, "forward-backward").phi

    @mistake(
        "That is the forward estimate. Add the backward equations to the regression.", credit=0.3
    )
    def forward_only(self, x: Array, p: int) -> Array:
        return self.regress(x - x.mean(), p=p)

    @mistake(
        "That is the backward estimate. Add the forward equations to the regression.", credit=0.3
    )
    def backward_only(self, x: Array, p: int) -> Array:
        return self.regress((x - x.mean())[::-1], p=p)

    @mistake(
        "Minimise the total of the two sums of squares; do not average two estimates.", credit=0.5
    )
    def averaged_two_fits(self, x: Array, p: int) -> Array:
        return (self.forward_only(x, p) + self.backward_only(x, p)) / 2

    @mistake("Joining the series to its reversal invents equations across the join.", credit=0.5)
    def joined_the_series(self, x: Array, p: int) -> Array:
        return self.regress(np.append(x, x[::-1]) - x.mean(), p=p)

    @mistake("Your coefficients are in reverse order. The one for lag 1 comes first.", credit=0.7)
    def oldest_first(self, x: Array, p: int) -> Array:
        return self.solution(x, p)[::-1]

    @mistake("Subtract the sample mean first.", credit=0.3)
    def kept_the_mean(self, x: Array, p: int) -> Array:
        return self.regress(x, x[::-1], p=p)


class MyBurg(_OnShortSeries):
    r"""Burg's method

    Write `my_burg(x, p)`, which returns Burg's estimate $(\hat\phi_1, \dots, \hat\phi_p)$ for a
    NumPy array `x` and `p` $\ge 1$. Subtract $\bar x$ first. Work from the algorithm in the book.
    """

    marks = 4

    def partials(self, y: Array, p: int, overwrite: bool = False, factor: int = 2) -> list[float]:
        """The numbers a_1, ..., a_p."""
        f, b, found = y, y, []
        for _ in range(p):
            f, b = f[1:], b[:-1]
            found.append(a := factor * (f @ b) / (f @ f + b @ b))
            f, b = f - a * b, b - a * (f - a * b if overwrite else f)
        return found

    def weights(self, partials: list[float]) -> Array:
        polynomial = np.ones(1)
        for a in partials:
            polynomial = np.append(polynomial, 0) - a * np.append(0, polynomial[::-1])
        return -polynomial[1:]

    def solution(self, x: Array, p: int) -> Array:
        f = b = x - np.mean(x)
        phi = np.array([])
        for _ in range(p):
            f, b = f[1:], b[:-1]  # pair f(t) with b(t - 1)
            a = 2 * (f @ b) / (f @ f + b @ b)
            f, b = f - a * b, b - a * f
            phi = np.append(phi - a * phi[::-1], a)
        return phi

    def second(self, x: Array, p: int) -> Array:
        y = x - x.mean()
        found: list[float] = []
        for _ in range(p):  # find the errors afresh at each order, by filtering
            errors = np.append(1, -self.weights(found))
            f, b = np.convolve(y, errors, "valid")[1:], np.correlate(y, errors, "valid")[:-1]
            found.append(np.append(f, b) @ np.append(b, f) / np.sum(np.append(b, f) ** 2))
        return self.weights(found)

    def shortcut(self, x: Array, p: int) -> Array:
        return ts.fit_ar(x, p, "burg").phi

    @mistake("Those are the numbers a_k. Turn them into coefficients by the update.", credit=0.5)
    def gave_the_partials(self, x: Array, p: int) -> list[float]:
        return self.partials(x - x.mean(), p)

    @mistake("The new backward error needs the old forward error, which you overwrote.", credit=0.5)
    def overwrote_the_errors(self, x: Array, p: int) -> Array:
        return self.weights(self.partials(x - x.mean(), p, overwrite=True))

    @mistake("Check the numerator of a_k. Equal errors f and b should give 1.", credit=0.5)
    def lost_the_two(self, x: Array, p: int) -> Array:
        return self.weights(self.partials(x - x.mean(), p, factor=1))

    @mistake("The update takes the old coefficients in reverse order.", credit=0.5)
    def did_not_reverse(self, x: Array, p: int) -> Array:
        phi = np.array([])
        for a in self.partials(x - x.mean(), p):
            phi = np.append(phi - a * phi, a)
        return phi

    @mistake("These are the coefficients of the polynomial. Ours have the other sign.", credit=0.5)
    def other_sign(self, x: Array, p: int) -> Array:
        return -self.solution(x, p)

    @mistake("Subtract the sample mean first.", credit=0.3)
    def kept_the_mean(self, x: Array, p: int) -> Array:
        return self.weights(self.partials(x, p))


class FitAndTest(Value):
    r"""Fit, and test the fit

    Fit an ARMA(1,1) model with a mean to `x` with `ts.fit_arima`. Give $\hat\phi$, and a 95%
    confidence interval for $\theta$ as `[lower, upper]`, using the standard error that the fit
    reports. Then test the residuals by Ljung–Box on <<m>> lags, and give the degrees of freedom
    and the p-value.
    """

    marks = 4
    answer = Parts(
        phi=Number(atol=0.01), interval=Number(atol=0.01), df=Integer(), pvalue=Number(atol=0.01)
    )
    proof_size = 40

    def draw(self, rng: Rng) -> None:
        sign, self.m = one_of(rng, 1, -1), int(rng.randint(6, 16))
        phi, theta = sign * pick(rng, 0.4, 0.7), sign * pick(rng, 0.3, 0.6)
        self.x = simulate_arma(rng, 150, [phi], [theta], mean=rng.randint(10, 50), decimals=2)
        require(np.abs(self.x[:2] - self.x.mean()).max() < 0.7)  # so the two fits nearly agree
        beta, errors = conditional_fit(self.x, 1, 1)
        require((sign * beta > 0.2).all() and (sign * beta < 0.75).all())
        require(0.15 < self.tail(errors, self.m - 2) < 0.7)
        # The two standard errors must differ enough to show which of them was used.
        require(np.ptp(np.abs(beta)) > 0.15 and np.ptp(dense_errors(self.x, 1, beta)) > 0.0125)

    def tail(self, errors: Array, df: int) -> float:
        n = len(errors)
        terms = correlogram(errors, self.m)[1:] ** 2 / (n - np.arange(1, self.m + 1))
        return chi2.sf(n * (n + 2) * terms.sum(), df)

    def solution(self) -> Answer:
        """The test loses a degree of freedom for phi and one for theta, but none for the mean."""
        fit = ts.fit_arima(self.x, order=(1, 0, 1))
        theta, se = fit.theta[0], fit.se["theta1"]
        test = ts.ljung_box(fit.residuals, self.m, fitted=2)
        interval = [theta - 1.96 * se, theta + 1.96 * se]
        return {"phi": fit.phi[0], "interval": interval, "df": test.df, "pvalue": test.pvalue}

    def second(self) -> Answer:
        phi, theta = beta = dense_fit(self.x, 1, 1)[0]
        se, errors = dense_errors(self.x, 1, beta)[1], dense_residuals(self.x, 1, beta)[0]
        interval, df = [theta - 1.96 * se, theta + 1.96 * se], self.m - 2
        return {"phi": phi, "interval": interval, "df": df, "pvalue": self.tail(errors, df)}

    @mistake("A 95% interval reaches further than one standard error on each side.")
    def one_standard_error(self) -> Answer:
        low, high = self.solution()["interval"]
        return {"interval": (low + high) / 2 + np.array([-1, 1]) * (high - low) / 3.92}

    @mistake("That width comes from the standard error of phi. Theta has its own.")
    def error_of_phi(self) -> Answer:
        fit = ts.fit_arima(self.x, (1, 0, 1))
        return {"interval": fit.theta[0] + np.array([-1.96, 1.96]) * fit.se["phi1"]}

    @mistake("Your p-value has a degree of freedom for every lag. Tell the test what was fitted.")
    def did_not_tell_the_test(self) -> Answer:
        return {"pvalue": self.kept_every_degree()["pvalue"]}

    @mistake("That p-value is for the series itself. Test the residuals.")
    def tested_the_series(self) -> Answer:
        return {"pvalue": self.tail(self.x, self.m - 2)}

    @mistake("That interval is for the other sign convention. Our moving average has plus signs.")
    def other_sign(self) -> Answer:
        return {"interval": -np.array(self.solution()["interval"])[::-1]}

    @mistake("These are residuals, so each fitted coefficient costs a degree of freedom.")
    def kept_every_degree(self) -> Answer:
        residuals = ts.fit_arima(self.x, (1, 0, 1)).residuals
        return {"df": self.m, "pvalue": self.tail(residuals, self.m)}

    @mistake("Only the AR and MA coefficients cost degrees of freedom. The mean does not.")
    def charged_for_the_mean(self) -> Answer:
        residuals = ts.fit_arima(self.x, (1, 0, 1)).residuals
        return {"df": self.m - 3, "pvalue": self.tail(residuals, self.m - 3)}


ORDERS = {"ar1": (1, 0), "ar2": (2, 0), "ar3": (3, 0), "ma1": (0, 1), "ma2": (0, 2), "arma": (1, 1)}


class BestByBic(Choice):
    r"""Choose the orders

    One of these models, with a mean, made the series `x`. Fit all six by maximum likelihood; you
    may use the library. Which has the best BIC, and what is its BIC?
    """

    marks = 3
    answer = Parts(
        model=Options(
            ar1="AR(1)", ar2="AR(2)", ar3="AR(3)", ma1="MA(1)", ma2="MA(2)", arma="ARMA(1,1)"
        ),
        bic=Number(atol=0.2),
    )
    proof_size = 40

    def draw(self, rng: Rng) -> None:
        self._truth = one_of(rng, *ORDERS)
        phi, theta = {
            "ar1": ([0.7], []), "ar2": ([1.1, -0.5], []), "ar3": ([0.9, -0.6, 0.45], []),
            "ma1": ([], [0.7]), "ma2": ([], [0.9, 0.6]), "arma": ([0.7], [0.7]),
        }[self._truth]  # fmt: skip
        # Changing the sign of every second value changes the look of a series, but not its orders.
        sign = one_of(rng, 1, -1)
        phi, theta = ([c * sign**j for j, c in enumerate(cs, 1)] for cs in (phi, theta))
        for _ in range(200):  # the model is kept, so that all six stay equally likely
            self.x = simulate_arma(rng, 200, phi, theta, mean=rng.randint(10, 50), decimals=2)
            if np.abs(self.x[:2] - self.x.mean()).max() < 0.7:
                scores = self.rough_scores()
                if scores.pop(self._truth) < min(scores.values()) - 4:
                    return
        require(False)

    def rough_scores(self) -> dict[str, float]:
        """BIC from conditional least squares, up to a constant."""
        n = len(self.x)
        squares = {name: np.sum(conditional_fit(self.x, *o)[1] ** 2) for name, o in ORDERS.items()}
        return {name: n * np.log(s) + sum(ORDERS[name]) * np.log(n) for name, s in squares.items()}

    def solution(self) -> Answer:
        """The best BIC is the smallest."""
        names = ["ar1", "ar2", "ar3", "ma1", "ma2", "arma"]
        orders = [(1, 0, 0), (2, 0, 0), (3, 0, 0), (0, 0, 1), (0, 0, 2), (1, 0, 1)]
        scores = [ts.fit_arima(self.x, order).bic for order in orders]
        return {"model": names[int(np.argmin(scores))], "bic": min(scores)}

    def second(self) -> Answer:
        p, q = ORDERS[self._truth]
        bic = -2 * dense_fit(self.x, p, q)[1] + (p + q + 2) * np.log(len(self.x))
        return {"model": self._truth, "bic": bic}

    def fitted(self, name: str) -> ts.ARIMAFit:
        return ts.fit_arima(self.x, (ORDERS[name][0], 0, ORDERS[name][1]))

    @mistake("That is the AIC or AICc of your model. BIC charges more for each parameter.")
    def gave_the_aic(self) -> Answer:
        fit = self.fitted(self._truth)
        return {"bic": (fit.aic + fit.aicc) / 2}  # within the tolerance of both

    @mistake("Your BIC is one parameter short. Count both the mean and the noise variance.")
    def one_parameter_short(self) -> Answer:
        return {"bic": self.fitted(self._truth).bic - np.log(len(self.x))}

    @mistake("That is the largest BIC. A criterion measures misfit, so smaller is better.")
    def took_the_largest(self) -> Answer:
        bic, name = max((self.fitted(name).bic, name) for name in ORDERS)
        return {"model": name, "bic": bic}


class WhatIsWrong(Choice):
    r"""Read the diagnostics

    Fit an AR(1) model to the monthly series `x`, and draw `ts.plots.diagnostics(fit)`. At most one
    thing is wrong with the model. What do the residuals show, and what is the next step?
    """

    marks = 3
    answer = Parts(
        finding=Options(
            none="Nothing beyond chance.",
            short="Strong correlation at the first few lags.",
            season="Strong correlation at lag 12, and little before it.",
            outlier="One value far outside the rest.",
            spread="A spread that grows steadily with time.",
        ),
        step=Options(
            none="Keep the model.",
            short="Raise p or q a little.",
            season="Allow for a yearly effect.",
            outlier="Check one observation against its source.",
            spread="Transform the series, or model its variance.",
        ),
    )

    def draw(self, rng: Rng) -> None:
        self._fault = fault = one_of(rng, "none", "short", "season", "outlier", "spread")
        phi, n = pick(rng, 0.5, 0.7), 300
        for _ in range(2000):  # the fault is kept, so that all five stay equally likely
            z = rng.standard_normal(n + 120)
            if fault == "short":
                z = lfilter([1], [1, -0.6, 0.5], z)
            elif fault == "season":
                z = lfilter([1], np.r_[1, np.zeros(11), -0.55], z)
            elif fault == "outlier":
                z[rng.randint(150, n + 90)] = signed(rng, 9, 11)
            elif fault == "spread":
                z[120:] *= np.linspace(0.4, 2.4, n)
            self.x = (rng.randint(20, 60) + lfilter([1], [1, -phi], z)[120:]).round(2)
            sizes = self.symptoms()
            clear = fault == "none" or sizes.pop(fault) > 2
            if clear and max(sizes.values()) < 1 and self.otherwise_quiet():
                return
        require(False)

    def errors(self) -> Array:
        y = self.x - self.x.mean()
        return y[1:] - correlogram(self.x, 1)[1] * y[:-1]

    def symptoms(self) -> dict[str, float]:
        """The size of each symptom, on a scale where anything below 1 is unremarkable."""
        e = self.errors()
        z = np.abs(correlogram(e, 12)) * np.sqrt(len(e))
        early, late = np.median(np.abs(e[:100])), np.median(np.abs(e[-100:]))
        largest = np.sort(np.abs(e))
        return {
            "short": z[1:5].max() / 1.9,
            "season": z[12] / 1.9,
            "outlier": (largest[-1] / largest[-2] - 1) / 0.25,
            "spread": abs(np.log(late / early)) / 0.3,
        }

    def otherwise_quiet(self) -> bool:
        """Whether the residuals are free of any correlation that the fault does not explain."""
        z = np.abs(correlogram(self.errors(), 24)[1:]) * np.sqrt(len(self.x))
        if self._fault in ("short", "season"):
            return self._fault == "short" or bool(z[:11].max() < 2.2)
        pvalues = chi2.sf(np.cumsum(z**2)[1:], np.arange(1, 24))
        return bool(z.max() < 1.9 and pvalues.min() > 0.15)

    def solution(self) -> Answer:
        """Look at the residuals against time for outliers and spread, then at their correlogram."""
        return {"finding": self._fault, "step": self._fault}

    def second(self) -> Answer:
        e = ts.fit_arima(self.x, (1, 0, 0)).residuals
        rho = np.abs(ts.acf(e, 12))
        found = {
            "outlier": np.abs(e).max() > 6 * e.std(),
            "spread": e[200:].std() > 1.7 * e[:100].std(),
            "short": rho[1:5].max() > 0.18,
            "season": rho[12] > 0.18,
            "none": True,
        }
        fault = next(name for name, present in found.items() if present)
        return {"finding": fault, "step": fault}

    @mistake("A correlogram cannot show every fault. Look at the residuals against time as well.")
    def read_only_the_correlogram(self) -> Answer | None:
        return {"finding": "none", "step": "none"} if self._fault in ("outlier", "spread") else None

    @mistake("Look at which lags leave the band. A term or two more cannot reach that far back.")
    def raised_the_order(self) -> Answer | None:
        return {"step": "short"} if self._fault == "season" else None

    @mistake("The series itself is correlated, of course. The question is about the residuals.")
    def read_the_series(self) -> Answer | None:
        return None if self._fault == "short" else {"finding": "short", "step": "short"}


class Ma1Loglik(Function):
    r"""The exact likelihood of a moving average

    Write `ma1_loglik(x, theta, sigma2)`, which returns the exact log-likelihood $\ell$ of the NumPy
    array `x` under the Gaussian model $X_t = Z_t + \theta Z_{t-1}$, whose mean is known to be zero.
    It must work for any $\theta$, invertible or not, and for up to 400 values. The innovations of
    MA(1) are in Chapter 4.
    """

    marks = 5

    def cases(self, rng: Rng) -> Cases:
        sizes = ((1, 0.3, 0.9), (2, 0.3, 0.9), (8, 0.5, 0.9), (20, 1, 1), (15, 1.2, 1.6))
        for n, low, high in (*sizes, (400, 0.6, 0.9)):
            theta, sigma2 = signed(rng, low, high), pick(rng, 1.5, 4)
            yield simulate_arma(rng, n, theta=[theta], sigma2=sigma2), theta, sigma2

    def steps(self, x: Array, theta: float, sigma2: float) -> tuple[Array, Array]:
        """The innovations and their variances."""
        column = np.append(sigma2 * np.array([1 + theta**2, theta]), np.zeros(len(x)))
        root = np.linalg.cholesky(toeplitz(column[: len(x)]))
        return np.linalg.solve(root, x) * root.diagonal(), root.diagonal() ** 2

    def solution(self, x: Array, theta: float, sigma2: float) -> float:
        loglik, prediction, v = 0.0, 0.0, sigma2 * (1 + theta**2)
        for value in x:
            u = value - prediction
            loglik -= (np.log(2 * np.pi * v) + u**2 / v) / 2
            weight = theta * sigma2 / v
            prediction, v = weight * u, sigma2 * (1 + theta**2) - weight**2 * v
        return loglik

    def second(self, x: Array, theta: float, sigma2: float) -> float:
        mixing = np.eye(len(x), len(x) + 1, 1) + theta * np.eye(len(x), len(x) + 1)
        return multivariate_normal(np.zeros(len(x)), sigma2 * mixing @ mixing.T).logpdf(x)

    def shortcut(self, x: Array, theta: float, sigma2: float) -> float:
        covariance = toeplitz(ts.ARMA(theta=[theta], sigma2=sigma2).acvf(len(x) - 1))
        return multivariate_normal(np.zeros(len(x)), covariance).logpdf(x)

    @mistake("That takes the shock before the start to be zero. In the exact likelihood it is not.")
    def conditional(self, x: Array, theta: float, sigma2: float) -> float:
        z = lfilter([1], [1, theta], x)
        return -np.sum(np.log(2 * np.pi * sigma2) + z**2 / sigma2) / 2

    @mistake("Keep the constant in the normal density, which involves 2 pi.", credit=0.7)
    def dropped_the_constant(self, x: Array, theta: float, sigma2: float) -> float:
        return self.solution(x, theta, sigma2) + len(x) * np.log(2 * np.pi) / 2

    @mistake(
        "Each innovation has its own variance, which belongs in the logarithm too.", credit=0.4
    )
    def dropped_the_determinant(self, x: Array, theta: float, sigma2: float) -> float:
        u, v = self.steps(x, theta, sigma2)
        return -np.sum(np.log(2 * np.pi * sigma2) + u**2 / v) / 2

    @mistake("The mean is known to be zero, so subtract nothing.", credit=0.5)
    def subtracted_the_mean(self, x: Array, theta: float, sigma2: float) -> float:
        return self.solution(x - x.mean(), theta, sigma2)

    @mistake("That is minus twice the log-likelihood, as in a criterion.", credit=0.5)
    def gave_the_deviance(self, x: Array, theta: float, sigma2: float) -> float:
        return -2 * self.solution(x, theta, sigma2)

    @mistake("This is the other sign convention for theta.", credit=0.5)
    def other_sign(self, x: Array, theta: float, sigma2: float) -> float:
        return self.solution(x, -theta, sigma2)

    @mistake("That is minus the log-likelihood, as an optimiser would want it.", credit=0.7)
    def negated(self, x: Array, theta: float, sigma2: float) -> float:
        return -self.solution(x, theta, sigma2)
