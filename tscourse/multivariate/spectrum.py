"""The cross-spectrum of two series: how closely they agree at each frequency, and which leads."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft
from scipy.special import stdtrit

from tscourse._core.input import ComplexArray, FloatArray, as_count, as_level, as_number
from tscourse.autocorrelation._sums import deviations
from tscourse.autocorrelation.bands import normal_quantile
from tscourse.multivariate.pair import as_pair, who_leads
from tscourse.results.display import Result, Summary, number
from tscourse.results.forecast import Interval
from tscourse.spectral.averaging import MAX_NEIGHBOURS
from tscourse.spectral.direct import frequencies, transform_size
from tscourse.spectral.tapers import Taper, as_taper


@dataclass(frozen=True, eq=False, repr=False)
class CrossSpectrum(Result):
    """What :func:`cross_spectrum` finds at each frequency from 0 to the Nyquist frequency.

    Attributes
    ----------
    freq : ndarray
        The frequencies, in cycles per unit of time.
    coherence : ndarray
        The squared coherence: the share of either series' power that a filter of the other can
        explain.
    phase : ndarray
        In radians from -pi to pi, as in R. If y is x delayed by d, it is 2 pi f d, up to whole
        turns: a phase that **rises** with frequency means that **x leads**.
    gain : ndarray
        The gain of the best filter from x to y, in units of y per unit of x.
    df : float
        The equivalent degrees of freedom.
    bandwidth : float
        The width of the band that is averaged, in the units of ``freq``.
    delay : int or None
        The number of steps by which x leads y, negative if y leads, that best matches the phase
        over all frequencies, whichever sign the effect has. None if no delay does better than
        chance would at about the 5% level.
    names : tuple of str
        The names of x and y.
    dt : float
        The time between samples.

    Notes
    -----
    The intervals are pointwise and allow for variance, not for bias. Within half a bandwidth of
    either end the average counts some terms twice, so there they cover the whole range.

    Examples
    --------
    >>> import numpy as np, tscourse as ts
    >>> z = np.random.default_rng(0).normal(size=403)
    >>> ts.cross_spectrum(z[3:], z[:-3], 5).lead
    'x leads y by 3 steps'
    """

    freq: FloatArray
    coherence: FloatArray
    phase: FloatArray
    gain: FloatArray
    df: float
    bandwidth: float
    delay: int | None
    names: tuple[str, ...]
    dt: float

    @property
    def lead(self) -> str:
        """Which series leads, in words."""
        if self.delay is None:
            return f"the phase shows no clear lead of {self.names[0]} or of {self.names[1]}"
        return who_leads(self.names, self.delay)

    def threshold(self, level: float = 0.95) -> float:
        """The squared coherence that independent series stay below, away from the two ends.

        Parameters
        ----------
        level : float
            The probability of that, at any one frequency.

        Returns
        -------
        float
            The threshold.
        """
        return float(1 - (1 - as_level(level)) ** (2 / (self.df - 2)))

    def coherence_interval(self, level: float = 0.95) -> Interval:
        """Confidence limits for the squared coherence, by Fisher's transformation less its bias.

        Parameters
        ----------
        level : float
            The confidence level.

        Returns
        -------
        lower, upper : ndarray
            The limits at each frequency, as a named tuple.
        """
        centre = np.arctanh(np.sqrt(self.coherence).clip(max=1 - 1e-16)) - 1 / (self.df - 2)
        reach = np.where(self._ends(), np.inf, normal_quantile(level) / np.sqrt(self.df - 2))
        return Interval(
            *(np.tanh(end.clip(min=0)) ** 2 for end in (centre - reach, centre + reach))
        )

    def phase_interval(self, level: float = 0.95) -> Interval:
        """Confidence limits for the phase, which are a whole turn apart where it is unknown.

        Parameters
        ----------
        level : float
            The confidence level.

        Returns
        -------
        lower, upper : ndarray
            The limits at each frequency, as a named tuple. They may pass -pi or pi.
        """
        t = stdtrit(self.df - 2, (1 + as_level(level)) / 2)
        sine = t * np.sqrt((1 - self.coherence) / self.coherence.clip(min=1e-300) / (self.df - 2))
        reach = np.where((sine >= 1) | self._ends(), np.pi, np.arcsin(sine.clip(max=1)))
        return Interval(self.phase - reach, self.phase + reach)

    def _ends(self) -> np.ndarray:
        return np.minimum(self.freq, 0.5 / self.dt - self.freq) < 0.499999 * self.bandwidth

    def _summary(self) -> Summary:
        best = int(np.where(self._ends(), -1, self.coherence).argmax())
        rows = [
            ("degrees of freedom", number(self.df)),
            ("bandwidth", number(self.bandwidth)),
            ("95% threshold", number(self.threshold(), 3)),
            ("highest coherence", f"{self.coherence[best]:.3f} at {number(self.freq[best])}"),
            ("lead", self.lead),
        ]
        note = f"A phase that rises with frequency means that {self.names[0]} leads."
        return Summary(f"Cross-spectrum of {' and '.join(self.names)}", rows, notes=[note])


def cross_spectrum(
    x: ArrayLike,
    y: ArrayLike,
    m: int,
    taper: Taper = None,
    *,
    dt: float = 1.0,
    pad_to: int | None = None,
) -> CrossSpectrum:
    """Squared coherence and phase, from Daniell averages of the cross-periodogram.

    Parameters
    ----------
    x, y : array_like
        Two series at the same times, without gaps. Their means are removed, and nothing else.
    m : int
        The neighbours on each side, from 1 to (n - 1) / 2 and at most 10,000.
    taper : str or array_like, optional
        As in :func:`periodogram`.
    dt : float
        The time between samples.
    pad_to : int, optional
        Append zeros up to this length. The 2m + 1 frequencies are then closer together.

    Returns
    -------
    CrossSpectrum
        The estimates, with their intervals and a statement of which series leads.

    See Also
    --------
    ccf : The same relation, by lag.
    daniell : The spectrum of one series.

    Notes
    -----
    The phase turns within the band that is averaged, so a delay that is not small beside
    n / (2m + 1) lowers the coherence. Shift one series by ``delay`` and estimate again.

    R's ``spec.pgram`` by default also removes a line, tapers 10% and pads.

    Examples
    --------
    >>> import tscourse as ts
    >>> x, y = (ts.detrend(ts.datasets.load(name)).residuals for name in ("soi", "recruitment"))
    >>> estimate = ts.cross_spectrum(x, y, 9, dt=1 / 12, pad_to=480)
    >>> float(estimate.freq[40]), round(float(estimate.coherence[40]), 5)
    (1.0, 0.75826)
    """
    pair, dt = as_pair(x, y), as_number(dt, "dt", positive=True)
    n = len(pair.values)
    m = as_count(m, "m (the neighbours on each side)", 1, min((n - 1) // 2, MAX_NEIGHBOURS))
    w, size = as_taper(taper, n), transform_size(pad_to, n)
    (u, unit_x), (v, unit_y) = map(deviations, pair.values.T)
    a, b = fft.rfft(w * u, size), fft.rfft(w * v, size)
    power_x, power_y = (_averaged(np.abs(d) ** 2, m, size).real for d in (a, b))
    for name, power in zip(pair.names, (power_x, power_y), strict=True):
        if power.min() <= 1e-26 * power.max():
            raise ValueError(
                f"{name!r} has no power at some frequencies, where coherence means nothing; it "
                "seems to be an exact sinusoid or pattern, so pass a series with noise in it."
            )
    cross = _averaged(a * b.conj(), m, size)
    coherence = (np.abs(cross) ** 2 / power_x / power_y).clip(max=1)

    # Terms d apart have correlation |sum_t w_t^2 exp(-2 pi i d t / size)|^2.
    apart, terms = np.arange(-2 * m, 2 * m + 1), 2 * m + 1
    correlation = np.abs(fft.fft(w**2, size))[apart % size] ** 2
    df = 2 * terms**2 / float((terms - np.abs(apart)) @ correlation)
    if df < 3:
        raise ValueError(f"This average has only {df:.1f} degrees of freedom; use a larger m.")
    gain = np.abs(cross) / power_x * (unit_y / unit_x)
    delay = _delay(a / np.sqrt(power_x), b / np.sqrt(power_y), w, size)
    return CrossSpectrum(
        frequencies(size, dt), coherence, np.angle(cross), gain, df, terms / (size * dt), delay,
        pair.names, dt,
    )  # fmt: skip


def _averaged(raw: np.ndarray, m: int, size: int) -> ComplexArray:
    """The mean of each ordinate and its neighbours; that at -f is the conjugate of that at f."""
    raw[0] = raw[1].real  # removing the mean emptied it, so its two neighbours stand in, as in R
    k = np.arange(-m, size // 2 + m + 1) % size
    around = raw[np.minimum(k, size - k)]
    around = np.where(2 * k > size, around.conj(), around)
    return np.convolve(around, np.full(2 * m + 1, 1 / (2 * m + 1)), "valid")


def _delay(a: ComplexArray, b: ComplexArray, w: FloatArray, size: int) -> int | None:
    """The peak of the cross-correlation of two whitened transforms, if it is more than chance."""
    r = fft.irfft(a.conj() * b, size)  # entry d matches x(t) with y(t + d)
    reach = max(1, len(w) // 4)
    delays = np.arange(-reach, reach + 1)
    best = int(delays[np.abs(r[delays]).argmax()])
    chance = normal_quantile(1 - 0.05 / len(delays)) * np.sqrt(np.sum(w**4))
    return best if abs(r[best]) > chance else None
