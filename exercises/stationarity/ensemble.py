"""Judge a process by simulating it from the words of its prompt, with no stored answer.

A simulation is evidence and not a proof: it looks at 12 times, and at the distributions of single
values and of the sums of neighbours. It is enough to catch a prompt that has the wrong answer.
"""

import re
from functools import cache

import numpy as np
from _shared import Array
from scipy.linalg import toeplitz
from scipy.stats import norm

PATHS, TIMES = 20_000, range(3, 15)
LEVELS = np.linspace(0.1, 0.9, 9)
AS_PYTHON = (
    (r"[ZC]_\{?([t\d-]+)\}?", r"z[\1]"),
    (r"\\sqrt (\d)", r"sqrt(\1)"),
    (r"\\", ""),
    (r"\^", "**"),
    (r"(?<=[\d\]]) (?=[a-z])", "*"),
)


def simulate(prompt: str) -> Array:
    """A row for each time and a column for each path. Two formulae alternate, even times first."""
    rng = np.random.RandomState(0)
    noise = rng.standard_cauchy if "Cauchy" in prompt else rng.standard_normal
    names = {name: getattr(np, name) for name in ("cos", "sin", "sqrt", "sign")}
    names["z"] = noise((TIMES.stop, PATHS))
    prompt = re.sub(r"the sign of \$(.*?)\$", r"$X_t = sign(\1)$", prompt)
    rules = re.findall(r"\$X_t = (.*?)\$", prompt)
    for pattern, python in AS_PYTHON:
        rules = [re.sub(pattern, python, rule) for rule in rules]
    return np.array([eval(rules[t % len(rules)], names | {"t": t}) for t in TIMES])


@cache
def judge(prompt: str) -> tuple[str, str]:
    """The senses in which the process is stationary, and the reason, as keys of the options."""
    x = simulate(prompt)
    finite = bool((np.max(x**2, axis=1) < 0.02 * np.sum(x**2, axis=1)).all())
    covariance = np.cov(x)
    steady_mean = np.ptp(x.mean(axis=1)) < 0.1
    steady_covariance = np.abs(covariance - toeplitz(covariance[0])).max() < 0.15
    weak = finite and steady_mean and steady_covariance
    strict = same_distribution(x) and same_distribution(x[1:] + x[:-1])
    normal = np.allclose(np.quantile(x, LEVELS), norm.ppf(LEVELS, x.mean(), x.std()), atol=0.05)
    reasons = {
        "gaussian": weak and normal,
        "tails": strict and not finite,
        "shape": weak and not strict,
        "mean": finite and not steady_mean,
        "variance": finite and steady_mean and np.ptp(np.diag(covariance)) > 0.15,
    }
    (reason,) = (key for key, holds in reasons.items() if holds)  # exactly one may be true
    return ("both" if strict else "weak") if weak else ("strict" if strict else "neither"), reason


def same_distribution(x: Array) -> bool:
    """Whether each row has the deciles of the first."""
    shares = [(x <= decile).mean(axis=1) for decile in np.quantile(x[0], LEVELS)]
    return bool(np.ptp(shares, axis=1).max() < 0.03)
