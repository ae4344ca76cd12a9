r"""The spectrum

These questions practise Chapter 8. Unless a question says otherwise, frequency is in cycles per
sample, and a density $S(f)$ is two-sided: its area over $[-1/2, 1/2]$ is the variance. An ARMA
equation is $\phi(B) X_t = \theta(B) Z_t$, with $\phi(z) = 1 - \phi_1 z - \dots - \phi_p z^p$,
$\theta(z) = 1 + \theta_1 z + \dots + \theta_q z^q$ and $Z_t \sim \mathrm{WN}(0, \sigma^2)$.
"""

from typing import Any

import numpy as np
from _shared import (
    Array,
    Rng,
    apart,
    arma_equation,
    causal_phi,
    invertible_theta,
    one_of,
    pick,
    signed,
)
from scipy.integrate import quad
from scipy.optimize import curve_fit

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


class VarianceBudget(Value):
    r"""The variance budget

    Let $X_t = <<amplitude>> \cos(2\pi t / <<period>> + U) + Z_t$, where $U$ is uniform on
    $(-\pi, \pi)$ and independent of the white noise $Z_t$, whose variance is <<sigma2>>. Find the
    `variance` of $X_t$, the `jump` of its integrated spectrum $F$ at $f = 1/<<period>>$, and the
    `total` $F(<<f>>)$.
    """

    marks = 3
    answer = Parts(variance=Number(), jump=Number(), total=Number())

    def draw(self, rng: Rng) -> None:
        self.amplitude, self.sigma2 = pick(rng, 2.2, 6.0, 0.2), pick(rng, 1.5, 6.0, 0.5)
        self.period, self.f = rng.randint(3, 7), pick(rng, 0.04, 0.14, 0.01)
        wrong = [self.started_at_zero(), self.missed_the_mirror_line(), self.passed_both_lines()]
        wrong += [self.noise_from_zero(), self.gave_the_band()]
        require(apart(0.01, 1, *(answer["total"] for answer in (self.solution(), *wrong))))

    def solution(self) -> dict[str, float]:
        """The sinusoid's variance is split between two lines; only the negative one is below f."""
        line = self.amplitude**2 / 2
        total = line / 2 + self.sigma2 * (self.f + 0.5)
        return {"variance": line + self.sigma2, "jump": line / 2, "total": total}

    def second(self) -> dict[str, float]:
        f_1 = 1 / self.period
        spectrum = ts.Spectrum(ts.ARMA(sigma2=self.sigma2), {f_1: self.amplitude**2 / 2})
        total, before, after, whole = spectrum.integrated([self.f, f_1 - 1e-12, f_1, 0.5])
        return {"variance": whole, "jump": after - before, "total": total}

    @mistake("The mean square of a cosine is 1/2, so a sinusoid's variance is not A squared.")
    def squared_amplitude(self) -> dict[str, float]:
        return {"variance": self.amplitude**2 + self.sigma2}

    @mistake("A real sinusoid makes two jumps, at f and at -f, which share its variance.")
    def one_jump(self) -> dict[str, float]:
        return {"jump": self.amplitude**2 / 2}

    @mistake("F starts its count at -1/2, not at 0.")
    def started_at_zero(self) -> dict[str, float]:
        return {"total": self.sigma2 * self.f}

    @mistake("The sinusoid also has a line at a negative frequency, which F has already passed.")
    def missed_the_mirror_line(self) -> dict[str, float]:
        return {"total": self.sigma2 * (self.f + 0.5)}

    @mistake("Only one of the sinusoid's two lines lies below this frequency.")
    def passed_both_lines(self) -> dict[str, float]:
        return {"total": self.solution()["total"] + self.amplitude**2 / 4}

    @mistake("The noise has variance at negative frequencies too, and F counts all of that.")
    def noise_from_zero(self) -> dict[str, float]:
        return {"total": self.solution()["total"] - self.sigma2 / 2}

    @mistake("That is the variance between -f and f. F(f) counts everything up to f.")
    def gave_the_band(self) -> dict[str, float]:
        return {"total": 2 * self.sigma2 * self.f}


class ReadADensity(Value):
    r"""Three readings of one density

    Let $<<_equation>>$, with $\sigma^2 = <<sigma2>>$. Find the `density` $S(<<f>>)$; the `drop` in
    decibels from $S(0)$ to $S(1/2)$, which is negative if the density rises; and the `limit` of
    $n \operatorname{Var} \bar X_n$.
    """

    marks = 3
    answer = Parts(density=Number(), drop=Number(decimals=2), limit=Number())

    def draw(self, rng: Rng) -> None:
        self.phi, self.theta = signed(rng, 0.3, 0.8), signed(rng, 0.2, 0.8)
        self.sigma2, self.f = pick(rng, 1.5, 5.0, 0.5), pick(rng, 0.06, 0.44, 0.02)
        self._equation = arma_equation([self.phi], [self.theta])
        require(abs(self.phi + self.theta) > 0.25 and abs(self.phi - self.theta) > 0.05)
        right = self.solution()
        wrong = [self.no_two_pi(), self.not_squared(), self.other_sign_convention()]
        wrong += [self.plus_sign_in_phi(), self.left_out_sigma2(), self.squared_the_variance()]
        require(apart(0.01, 0, 1, *(answer["density"] for answer in (right, *wrong))))
        require(apart(0.01, 0, 1, right["limit"], self.used_the_variance()["limit"]))

    def solution(self) -> dict[str, float]:
        """S(f) is sigma2 |theta(z)|^2 / |phi(z)|^2 at z = exp(-2 pi i f), and the limit is S(0)."""
        z = np.exp(-2j * np.pi * np.array([self.f, 0, 0.5]))
        at_f, at_zero, at_half = self.sigma2 * abs((1 + self.theta * z) / (1 - self.phi * z)) ** 2
        return {"density": at_f, "drop": 10 * np.log10(at_zero / at_half), "limit": at_zero}

    def second(self) -> dict[str, float]:
        gamma = ts.ARMA([self.phi], [self.theta], self.sigma2).acvf(300)
        at_f, at_zero, at_half = ts.acvf_to_density(gamma, [self.f, 0, 0.5])
        drop = float(ts.decibels(at_zero / at_half))
        return {"density": at_f, "drop": drop, "limit": 2 * gamma.sum() - gamma[0]}

    @mistake("The frequency is in cycles, so the angle is 2 pi f, not f.")
    def no_two_pi(self) -> dict[str, float]:
        z = np.exp(-1j * self.f)
        return {"density": self.sigma2 * abs((1 + self.theta * z) / (1 - self.phi * z)) ** 2}

    @mistake("The gain scales amplitudes. A density is a variance, so it takes the squared gain.")
    def not_squared(self) -> dict[str, float]:
        return {"density": np.sqrt(self.sigma2 * self.solution()["density"])}

    @mistake("This is the other sign convention. Take theta with the sign that it shows.")
    def other_sign_convention(self) -> dict[str, float]:
        z = np.exp(-2j * np.pi * self.f)
        return {"density": self.sigma2 * abs((1 - self.theta * z) / (1 - self.phi * z)) ** 2}

    @mistake("Decibels use the logarithm to base 10. NumPy's log is the natural one.")
    def natural_logarithm(self) -> dict[str, float]:
        return {"drop": self.solution()["drop"] * np.log(10)}

    @mistake("The factor 20 is for amplitudes. A density is already a power.")
    def twenty_log(self) -> dict[str, float]:
        return {"drop": 2 * self.solution()["drop"]}

    @mistake("That is the variance of one value, which is the limit only for uncorrelated data.")
    def used_the_variance(self) -> dict[str, float]:
        return {"limit": self.sigma2 * (1 + (self.phi + self.theta) ** 2 / (1 - self.phi**2))}

    @mistake("The coefficient of X_{t-1} changes sign when it moves into phi(z).")
    def plus_sign_in_phi(self) -> dict[str, float]:
        z = np.exp(-2j * np.pi * self.f)
        return {"density": self.sigma2 * abs((1 + self.theta * z) / (1 + self.phi * z)) ** 2}

    @mistake("That is the squared gain alone. It multiplies the density of the noise.")
    def left_out_sigma2(self) -> dict[str, float]:
        return {"density": self.solution()["density"] / self.sigma2}

    @mistake("The number given is already the variance of the noise. Do not square it again.")
    def squared_the_variance(self) -> dict[str, float]:
        return {"density": self.solution()["density"] * self.sigma2}

    @mistake("That is the rise. The drop is positive when S(0) is the larger of the two.")
    def gave_the_rise(self) -> dict[str, float]:
        return {"drop": -self.solution()["drop"]}


class ThroughAFilter(Value):
    r"""A sinusoid goes through a filter

    The filter $Y_t = <<lead>> X_{t+1} + X_t <<lag:+>> X_{t-1}$ turns $\cos 2\pi f t$ into
    $g \cos(2\pi f t + b)$. At $f = <<f>>$, find the `gain` $g \ge 0$, and the `phase` $b$ in
    radians from $-\pi$ to $\pi$. If the input has $S_X(<<f>>) = <<input_density>>$, find also the
    output's `density` at that frequency.
    """

    marks = 3
    answer = Parts(gain=Number(), phase=Number(), density=Number(atol=0.05))

    def draw(self, rng: Rng) -> None:
        self.lead, self.lag = signed(rng, 0.2, 0.9), signed(rng, 1.1, 2.0)
        self.f, self.input_density = pick(rng, 0.05, 0.45, 0.01), pick(rng, 2, 8, 0.5)
        right = self.solution()
        wrong = (self.reversed_time(), self.started_at_lag_zero(), self.phase_in_cycles())
        require(apart(0.02, 0, 1, *(answer["phase"] for answer in (right, *wrong))))
        require(apart(0.1, 0, 1, right["gain"]) and apart(0.1, 0, 1, right["density"]))
        require(abs(right["phase"]) < 3)
        require(apart(0.01, right["gain"], self.squared_gain()["gain"], self.no_two_pi()["gain"]))

    def solution(self) -> dict[str, float]:
        """The weight on X_{t+1} is at lag j = -1 in the sum of a_j exp(-2 pi i f j)."""
        z = np.exp(-2j * np.pi * self.f)
        transfer = self.lead / z + 1 + self.lag * z
        gain = abs(transfer)
        return {"gain": gain, "phase": np.angle(transfer), "density": gain**2 * self.input_density}

    def second(self) -> dict[str, float]:
        a = ts.LinearFilter([self.lead, 1, self.lag], first_lag=-1)
        gain, phase = float(a.gain(self.f)), float(a.phase(self.f))
        return {"gain": gain, "phase": phase, "density": gain * gain * self.input_density}

    @mistake("That is the squared gain. The amplitude is multiplied by the modulus itself.")
    def squared_gain(self) -> dict[str, float]:
        return {"gain": self.solution()["gain"] ** 2}

    @mistake("Check the sign in the exponent: a delay must give a negative phase.")
    def reversed_time(self) -> dict[str, float]:
        return {"phase": -self.solution()["phase"]}

    @mistake("The first weight multiplies a future value, so its lag is -1 and not 0.")
    def started_at_lag_zero(self) -> dict[str, float]:
        return {"phase": np.angle(np.exp(1j * (self.solution()["phase"] - 2 * np.pi * self.f)))}

    @mistake("That is the phase as a fraction of a cycle. Give it in radians.")
    def phase_in_cycles(self) -> dict[str, float]:
        return {"phase": self.solution()["phase"] / (2 * np.pi)}

    @mistake("A filter multiplies a density by the square of its gain.")
    def density_times_gain(self) -> dict[str, float]:
        return {"density": self.solution()["gain"] * self.input_density}

    @mistake("That is the phase in degrees. Give it in radians.")
    def phase_in_degrees(self) -> dict[str, float] | None:
        degrees = np.degrees(self.solution()["phase"])
        return {"phase": degrees} if abs(degrees) > 7 else None

    @mistake("That is the right angle, but a whole turn outside the range from -pi to pi.")
    def outside_the_range(self) -> dict[str, float] | None:
        phase = self.solution()["phase"]
        return {"phase": phase + 2 * np.pi} if phase < 0 else None

    @mistake("The frequency is in cycles, so the angle is 2 pi f, not f.")
    def no_two_pi(self) -> dict[str, float]:
        z = np.exp(-1j * self.f)
        return {"gain": abs(self.lead / z + 1 + self.lag * z)}


class FalseCycle(Value):
    r"""A false cycle

    A machine vibrates at <<f>> cycles per second, and a sensor reads it every <<dt>> seconds. In
    cycles per second, find the `nyquist` frequency; the `alias`, between 0 and that, at which the
    vibration appears; and the `next_up`, the lowest frequency above <<f>> that has the same alias.
    """

    marks = 3
    answer = Parts(nyquist=Number(decimals=2), alias=Number(decimals=2), next_up=Number(decimals=2))

    def draw(self, rng: Rng) -> None:
        self.dt = one_of(rng, 0.008, 0.01, 0.0125, 0.016, 0.02, 0.025, 0.04, 0.05)
        turns = rng.randint(1, 5) + pick(rng, 0.56, 0.92, 0.01)
        self.f = round(turns / self.dt + 1e-6, 1)
        wrong = (self.did_not_reflect(), self.shifted_by_nyquist(), self.cycles_per_sample())
        require(apart(0.1, 0, 1, *(answer["alias"] for answer in (self.solution(), *wrong))))

    def solution(self) -> dict[str, float]:
        """Frequencies with one alias lie equally far on each side of the multiples of the rate."""
        rate = 1 / self.dt
        nearest = rate * round(self.f / rate)  # which lies above f, for these numbers
        alias = abs(self.f - nearest)
        return {"nyquist": rate / 2, "alias": alias, "next_up": nearest + alias}

    def second(self) -> dict[str, float]:
        alias = float(ts.aliased_frequency(self.f, self.dt))
        family = [k / self.dt + side * alias for k in range(9) for side in (-1, 1)]
        next_up = min(f for f in family if f > self.f + 1e-6)
        return {"nyquist": 0.5 / self.dt, "alias": alias, "next_up": next_up}

    @mistake("That is the sampling rate. It takes two samples to see one cycle.")
    def gave_the_rate(self) -> dict[str, float]:
        return {"nyquist": 1 / self.dt}

    @mistake("That is an alias, but it is above the Nyquist frequency. Use negative aliases too.")
    def did_not_reflect(self) -> dict[str, float]:
        return {"alias": self.f % (1 / self.dt)}

    @mistake("Aliases are spaced by the sampling rate, not by the Nyquist frequency.")
    def shifted_by_nyquist(self) -> dict[str, float]:
        return {"alias": self.f % (0.5 / self.dt)}

    @mistake("That is in cycles per sample. Convert it to cycles per second.")
    def cycles_per_sample(self) -> dict[str, float]:
        return {"alias": self.solution()["alias"] * self.dt}

    @mistake("That has the same alias, but a lower one does too: the axis folds back on itself.")
    def added_the_rate(self) -> dict[str, float]:
        return {"next_up": self.f + 1 / self.dt}

    @mistake("A real sinusoid at -f is also one at f. Give the alias that is positive.")
    def negative_alias(self) -> dict[str, float]:
        return {"alias": -self.solution()["alias"]}

    @mistake("Adding the Nyquist frequency changes the alias. Reflect in a multiple of the rate.")
    def added_nyquist(self) -> dict[str, float]:
        return {"next_up": self.f + 0.5 / self.dt}


class CouldItBe(Choice):
    r"""Could it be an ACVF?

    Let $\gamma(0) = <<gamma0>>$, $\gamma(\pm 1) = <<gamma1>>$, $\gamma(\pm 2) = <<gamma2>>$, and
    $\gamma(h) = 0$ otherwise. Is this the ACVF of a stationary process? Back your choice with the
    `lowest` value, over all $f$, of $\sum_h \gamma(h) e^{-2\pi i f h}$.
    """

    marks = 3
    answer = Parts(
        choice=Options(
            valid="Yes: its transform is nowhere negative.",
            at_end="No: its transform is negative at $f = 0$ or at $f = 1/2$.",
            inside="No: its transform is positive at $f = 0$ and $f = 1/2$, but negative between.",
            bounded=r"Yes: $|\gamma(h)| \le \gamma(0)$ at every lag, and that is enough.",
        ),
        lowest=Number(atol=0.01),
    )

    def draw(self, rng: Rng) -> None:
        self.gamma0 = pick(rng, 4, 9, 1)
        self.gamma1 = round(self.gamma0 * signed(rng, 0.1, 0.8, 0.05), 2)
        self.gamma2 = round(self.gamma0 * signed(rng, 0.1, 0.7, 0.05), 2)
        ends = self.gamma0 + 2 * self.gamma2 - 2 * abs(self.gamma1)
        lowest = self.solution()["lowest"]
        require(self.gamma2 > 0 or rng.randint(4) == 0)  # keeps the three cases equally common
        require(abs(ends) > 0.07 and abs(lowest) > 0.07)
        require(ends - lowest < 1e-9 or ends - lowest > 0.037)
        require(abs(ends - (self.gamma0 + lowest) / 2) > 0.037)

    def solution(self) -> dict[str, Any]:
        f = np.linspace(0, 0.5, 5001)
        angle = 2 * np.pi * f
        s = self.gamma0 + 2 * self.gamma1 * np.cos(angle) + 2 * self.gamma2 * np.cos(2 * angle)
        choice = "valid" if s.min() >= 0 else "at_end" if min(s[0], s[-1]) < 0 else "inside"
        return {"choice": choice, "lowest": s.min()}

    def second(self) -> dict[str, Any]:
        g0, g1, g2 = self.gamma0, self.gamma1, self.gamma2
        vertex = min(max(-g1 / (4 * g2), -1), 1)  # the transform is a parabola in cos(2 pi f)
        values = [g0 + 2 * g1 * c + 2 * g2 * (2 * c * c - 1) for c in (-1, 1, vertex)]
        choice = "at_end" if min(values[:2]) < 0 else "inside" if values[2] < 0 else "valid"
        return {"choice": choice, "lowest": min(values)}

    @mistake("That bound is necessary, but it is far from enough. Look at the transform.")
    def trusted_the_bound(self) -> dict[str, Any]:
        return {"choice": "bounded"}

    @mistake("The lowest point need not be at an end. Look at the frequencies in between.")
    def checked_the_ends(self) -> dict[str, Any] | None:
        ends = self.gamma0 + 2 * self.gamma2 - 2 * abs(self.gamma1)
        return {"lowest": ends} if ends > self.solution()["lowest"] + 0.01 else None

    @mistake("The sum runs over negative lags too, so each cosine appears twice.")
    def left_out_negative_lags(self) -> dict[str, Any]:
        return {"lowest": (self.gamma0 + self.solution()["lowest"]) / 2}

    @mistake("The transform shares out the variance, so it may not be negative at any frequency.")
    def allowed_a_dip(self) -> dict[str, Any]:
        return {"choice": "valid"}

    @mistake("Work out the transform at f = 0 and at f = 1/2. Is either value negative?")
    def blamed_an_end(self) -> dict[str, Any]:
        return {"choice": "at_end"}

    @mistake("That option makes two claims: check the sign at both ends, and at the lowest point.")
    def blamed_the_middle(self) -> dict[str, Any]:
        return {"choice": "inside"}


class ArmaDensity(Function):
    r"""The density of an ARMA process

    Write `arma_density(phi, theta, sigma2, freq)`, which returns one value of $S(f)$ for each
    frequency in the array `freq`. The lists `phi` and `theta` hold $\phi_1, \dots, \phi_p$ and
    $\theta_1, \dots, \theta_q$. Either or both may be empty.
    """

    marks = 3
    forbidden = ("scipy.signal.freqz",)

    def cases(self, rng: Rng) -> Cases:
        for p, q in [(1, 0), (0, 1), (1, 1), (2, 0), (0, 0), (2, 3), (3, 2)]:
            freq = np.r_[0, np.sort(rng.uniform(0, 0.5, 4)).round(3), 0.5]
            yield causal_phi(rng, p), invertible_theta(rng, q), pick(rng, 2, 5), freq

    def solution(self, phi: list[float], theta: list[float], sigma2: float, freq: Array) -> Array:
        z = np.exp(-2j * np.pi * np.asarray(freq))
        ar = np.polyval(np.append(1, np.negative(phi))[::-1], z)  # highest power first
        ma = np.polyval(np.append(1, theta)[::-1], z)
        return sigma2 * np.abs(ma / ar) ** 2

    def second(self, phi: list[float], theta: list[float], sigma2: float, freq: Array) -> Any:
        def squared(c: list[float], f: float) -> float:
            angles = 2 * np.pi * f * np.arange(len(c))
            return float(np.dot(c, np.cos(angles)) ** 2 + np.dot(c, np.sin(angles)) ** 2)

        return [sigma2 * squared([1, *theta], f) / squared([-1, *phi], f) for f in freq]

    def shortcut(self, phi: list[float], theta: list[float], sigma2: float, freq: Array) -> Array:
        return ts.ARMA(phi, theta, sigma2).spectral_density(freq)

    @mistake("The frequencies are in cycles per sample, so the angle is 2 pi f.")
    def no_two_pi(self, phi: Any, theta: Any, sigma2: float, freq: Array) -> Array:
        return self.solution(phi, theta, sigma2, freq / (2 * np.pi))

    @mistake("Dividing by 2 pi belongs to densities per radian. Ours are per cycle.")
    def per_radian(self, phi: Any, theta: Any, sigma2: float, freq: Array) -> Array:
        return self.solution(phi, theta, sigma2 / (2 * np.pi), freq)

    @mistake("The coefficients enter phi(z) with minus signs.")
    def plus_signs_in_phi(self, phi: Any, theta: Any, sigma2: float, freq: Array) -> Array:
        return self.solution(np.negative(phi).tolist(), theta, sigma2, freq)

    @mistake("This is the other sign convention for theta. Here theta(z) has plus signs.")
    def other_sign_convention(self, phi: Any, theta: Any, sigma2: float, freq: Array) -> Array:
        return self.solution(phi, np.negative(theta).tolist(), sigma2, freq)

    @mistake("The density takes the squared modulus of theta(z) / phi(z).")
    def not_squared(self, phi: Any, theta: Any, sigma2: float, freq: Array) -> Array:
        return sigma2 * np.sqrt(self.solution(phi, theta, 1, freq))

    @mistake("sigma2 is already a variance. Do not square it again.")
    def squared_the_variance(self, phi: Any, theta: Any, sigma2: float, freq: Array) -> Array:
        return self.solution(phi, theta, sigma2**2, freq)

    @mistake("The squared gain multiplies the density of the noise, which is sigma2.")
    def left_out_sigma2(self, phi: Any, theta: Any, sigma2: float, freq: Array) -> Array:
        return self.solution(phi, theta, 1, freq)

    @mistake("The first entry of each list belongs to lag 1, although its index is 0.")
    def started_at_lag_zero(self, phi: Any, theta: Any, sigma2: float, freq: Array) -> Array:
        z = np.exp(-2j * np.pi * freq)
        return sigma2 * abs((1 + np.polyval(theta[::-1], z)) / (1 - np.polyval(phi[::-1], z))) ** 2

    @mistake("A density is real. Take the modulus of the complex ratio before you square it.")
    def no_modulus(self, phi: Any, theta: Any, sigma2: float, freq: Array) -> Array:
        z = np.exp(-2j * np.pi * freq)
        ar, ma = 1 - z * np.polyval(phi[::-1], z), 1 + z * np.polyval(theta[::-1], z)
        return sigma2 * (ma / ar) ** 2

    @mistake("Nearly. When both lists are empty you return one number, not one for each frequency.")
    def one_number_for_white_noise(self, phi: Any, theta: Any, sigma2: float, freq: Array) -> Any:
        return self.solution(phi, theta, sigma2, freq) if phi or theta else sigma2


class TwoRhythms(Value):
    r"""Weigh two rhythms

    The array `x` holds $x_1, \dots, x_{150}$, made for you from a constant, two sinusoids with
    periods <<slow>> and <<fast>>, and a little white noise. Fit the constant and both sinusoids
    together, by least squares. Give the two `amplitudes`, that of the longer period first, and the
    total `variance` that a harmonic process with those amplitudes and uniform phases would have.
    """

    marks = 3
    answer = Parts(amplitudes=Number(decimals=2, weight=2), variance=Number(atol=0.2))

    def draw(self, rng: Rng) -> None:
        self.fast = pick(rng, 14, 22, 0.5)
        self.slow = self.fast + pick(rng, 2.5, 6, 0.5)
        angle = 2 * np.pi * np.arange(1, 151)[:, None] / [self.slow, self.fast]
        amplitudes = [pick(rng, 3, 9), pick(rng, 3, 9)]
        signal = np.cos(angle + rng.uniform(-np.pi, np.pi, 2)) @ amplitudes
        self.x = (pick(rng, 10, 30) + signal + 0.5 * rng.standard_normal(150)).round(2) + 0.0
        wrong = (self.cosines_alone(), self.one_at_a_time(), self.shorter_period_first())
        require(apart(0.05, *(answer["amplitudes"][0] for answer in (self.solution(), *wrong))))

    def solution(self) -> dict[str, Any]:
        """Each sinusoid is U cos + V sin, and its amplitude is the length of (U, V)."""
        angle = 2 * np.pi * np.outer(np.arange(1, 151), [1 / self.slow, 1 / self.fast])
        design = np.column_stack([np.ones(150), np.cos(angle), np.sin(angle)])
        coefficients = np.linalg.lstsq(design, self.x, rcond=None)[0]
        amplitudes = np.hypot(coefficients[1:3], coefficients[3:5])
        return {"amplitudes": amplitudes, "variance": np.sum(amplitudes**2) / 2}

    def second(self) -> dict[str, Any]:
        def curve(t: Array, mean: float, a: float, b: float, c: float, d: float) -> Any:
            slow, fast = np.exp(2j * np.pi * t / self.slow), np.exp(2j * np.pi * t / self.fast)
            return mean + ((a + 1j * b) * slow + (c + 1j * d) * fast).real

        _, a, b, c, d = curve_fit(curve, np.arange(150.0), self.x, np.ones(5))[0]
        amplitudes = [abs(a + 1j * b), abs(c + 1j * d)]
        return {"amplitudes": amplitudes, "variance": (a * a + b * b + c * c + d * d) / 2}

    @mistake("The phases are unknown, so each period needs a sine as well as a cosine.")
    def cosines_alone(self) -> dict[str, Any]:
        angle = 2 * np.pi * np.outer(np.arange(1, 151), [1 / self.slow, 1 / self.fast])
        design = np.column_stack([np.ones(150), np.cos(angle)])
        return {"amplitudes": abs(np.linalg.lstsq(design, self.x, rcond=None)[0][1:])}

    @mistake("Over this record the two sinusoids are correlated. Fit them in one regression.")
    def one_at_a_time(self) -> dict[str, Any]:
        amplitudes = []
        for period in (self.slow, self.fast):
            angle = 2 * np.pi * np.arange(1, 151) / period
            design = np.column_stack([np.ones(150), np.cos(angle), np.sin(angle)])
            amplitudes.append(np.hypot(*np.linalg.lstsq(design, self.x, rcond=None)[0][1:]))
        return {"amplitudes": amplitudes}

    @mistake("A sinusoid of amplitude A has variance A squared over 2.")
    def squared_amplitudes(self) -> dict[str, Any]:
        return {"variance": 2 * self.solution()["variance"]}

    @mistake("Give the amplitude of the longer period first.")
    def shorter_period_first(self) -> dict[str, Any]:
        return {"amplitudes": self.solution()["amplitudes"][::-1]}

    @mistake("That is the variance of this record. Work out the process's from its amplitudes.")
    def sample_variance(self) -> dict[str, Any] | None:
        variance = np.var(self.x)
        return {"variance": variance} if abs(variance - self.solution()["variance"]) > 0.3 else None


class BandVariance(Function):
    r"""The variance in a band

    A process has the autocovariances $\gamma(0), \dots, \gamma(q)$ in the array `acvf`, and none at
    longer lags. Write `band_variance(acvf, a, b)`, which returns its variance at frequencies from
    `a` to `b` together with their mirror image, where $0 \le a < b \le 1/2$. So the band from 0 to
    1/2 holds the whole variance. Integrate the density term by term to get an exact formula.
    """

    marks = 3

    def cases(self, rng: Rng) -> Cases:
        for q in (1, 2, 0, 3, 5, 8):
            psi = np.append(1.0, invertible_theta(rng, q))
            acvf = (pick(rng, 2, 5) * np.correlate(psi, psi, "full")[q:]).round(6)
            a, b = pick(rng, 0.02, 0.2, 0.01), pick(rng, 0.25, 0.48, 0.01)
            yield acvf, 0.0 if q == 3 else a, 0.5 if q == 5 else b

    def solution(self, acvf: Array, a: float, b: float) -> float:
        # S(f) = gamma(0) + 2 sum_h gamma(h) cos(2 pi f h), and the mirror image doubles its area.
        h = np.arange(1, len(acvf))
        integrals = (np.sin(2 * np.pi * b * h) - np.sin(2 * np.pi * a * h)) / (2 * np.pi * h)
        return float(2 * (acvf[0] * (b - a) + 2 * np.dot(acvf[1:], integrals)))

    def second(self, acvf: Array, a: float, b: float) -> float:
        h = np.arange(1 - len(acvf), len(acvf))
        return float(2 * quad(lambda f: acvf[abs(h)] @ np.cos(2 * np.pi * f * h), a, b)[0])

    def shortcut(self, acvf: Array, a: float, b: float) -> float:
        return float(2 * quad(lambda f: ts.acvf_to_density(acvf, f), a, b)[0])

    @mistake("You have half of it. The band from -b to -a counts too.")
    def left_out_the_mirror(self, acvf: Array, a: float, b: float) -> float:
        return self.solution(acvf, a, b) / 2

    @mistake("The density sums over negative lags too, so each cosine appears twice.")
    def left_out_negative_lags(self, acvf: Array, a: float, b: float) -> float:
        return self.solution(np.r_[acvf[0], acvf[1:] / 2], a, b)

    @mistake("Lag 0 is its own negative, so gamma(0) enters the density only once.")
    def doubled_lag_zero(self, acvf: Array, a: float, b: float) -> float:
        return self.solution(np.r_[2 * acvf[0], acvf[1:]], a, b)

    @mistake("Integrating cos(2 pi f h) over f brings down a factor of 1 / (2 pi h).")
    def left_out_two_pi(self, acvf: Array, a: float, b: float) -> float:
        return self.solution(np.r_[acvf[0], 2 * np.pi * acvf[1:]], a, b)

    @mistake("Each cosine has its own frequency, so its integral must be divided by its lag h.")
    def left_out_the_lag(self, acvf: Array, a: float, b: float) -> float:
        return self.solution(acvf * np.maximum(np.arange(len(acvf)), 1), a, b)

    @mistake("The band starts at a, not at 0. Subtract the value of the integral there.")
    def started_at_zero(self, acvf: Array, a: float, b: float) -> float:
        return self.solution(acvf, 0, b)


class ThinnedDensity(Function):
    r"""Keep one value in k

    Let $\{X_t\}$ be a causal ARMA process, and let $Y_t = X_{kt}$ for a whole number $k \ge 1$.
    Write `thinned_density(phi, theta, sigma2, k, freq)`, which returns the spectral density of
    $\{Y_t\}$ at each frequency in the array `freq`, in cycles per sample *of Y*. Its area over
    $[-1/2, 1/2]$ must be the variance of $Y_t$. You may call your own `arma_density`.
    """

    marks = 4

    def cases(self, rng: Rng) -> Cases:
        for p, q, k in [(1, 0, 2), (0, 2, 2), (2, 0, 3), (1, 1, 1), (2, 1, 4), (1, 3, 5)]:
            freq = np.r_[0, np.sort(rng.uniform(0, 0.5, 3)).round(3), 0.5]
            yield causal_phi(rng, p), invertible_theta(rng, q), pick(rng, 2, 5), k, freq

    def solution(self, phi: Any, theta: Any, sigma2: float, k: int, freq: Array) -> Array:
        # Frequency f of Y is f / k of X, whose aliases are (f + j) / k for j = 0, ..., k - 1.
        # The axis is stretched by k, so the density is divided by k to keep its area.
        z = np.exp(-2j * np.pi * (np.asarray(freq) + np.arange(k)[:, None]) / k)
        ar = np.polyval(np.append(1, np.negative(phi))[::-1], z)
        ma = np.polyval(np.append(1, theta)[::-1], z)
        return sigma2 * np.sum(np.abs(ma / ar) ** 2, axis=0) / k

    def second(self, phi: Any, theta: Any, sigma2: float, k: int, freq: Array) -> Any:
        ratio = np.fft.rfft([1, *theta], 1200) / np.fft.rfft([-1, *phi], 1200)
        gamma = np.fft.irfft(sigma2 * abs(ratio) ** 2)[:600:k]  # the ACVF of Y
        return 2 * np.cos(2 * np.pi * np.outer(freq, np.arange(len(gamma)))) @ gamma - gamma[0]

    def shortcut(self, phi: Any, theta: Any, sigma2: float, k: int, freq: Array) -> Array:
        return ts.acvf_to_density(ts.ARMA(phi, theta, sigma2).acvf(600)[::k], freq)

    @mistake("The aliases are right, but the area is k times the variance: the axis is stretched.")
    def did_not_rescale(self, phi: Any, theta: Any, sigma2: float, k: int, freq: Array) -> Array:
        return k * self.solution(phi, theta, sigma2, k, freq)

    @mistake("The variance beyond the new Nyquist frequency does not vanish. It is folded in.")
    def did_not_fold(self, phi: Any, theta: Any, sigma2: float, k: int, freq: Array) -> Array:
        return self.solution(phi, theta, sigma2, 1, freq / k) / k

    @mistake("freq is in cycles per sample of Y, and one sample of Y lasts k samples of X.")
    def wrong_units(self, phi: Any, theta: Any, sigma2: float, k: int, freq: Array) -> Array:
        return self.solution(phi, theta, sigma2, k, freq * k)

    @mistake("Aliases are spaced by the sampling rate 1 / k, not by the Nyquist frequency.")
    def nyquist_spacing(self, phi: Any, theta: Any, sigma2: float, k: int, freq: Array) -> Any:
        return sum(self.solution(phi, theta, sigma2, 1, (freq + j / 2) / k) for j in range(k)) / k

    @mistake("The density of X has period 1, so you have counted one of the aliases twice.")
    def one_alias_twice(self, phi: Any, theta: Any, sigma2: float, k: int, freq: Array) -> Array:
        extra = self.did_not_fold(phi, theta, sigma2, k, freq)
        return self.solution(phi, theta, sigma2, k, freq) + extra
