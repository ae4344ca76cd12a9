"""Simulate the null laws of the joint Dickey-Fuller and KPSS statistics, and write their table.

Run ``python tools/simulate_unit_root_tables.py`` (under two minutes). Each quantile is estimated at
several sample sizes N and then smoothed by the response surface b0 + b1/N + b2/N^2 + b3/N^3.
"""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

TABLE = Path(__file__).parents[1] / "tscourse" / "unit_roots" / "quantiles.csv"
SEED = 1979
REPLICATIONS = 1_000_000
SIZES = (10, 12, 15, 20, 25, 35, 50, 75, 100, 200, 400, 600)
LOW = (0.001, 0.002, 0.005, 0.01, 0.015, 0.025, 0.035, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4)
UPPER_TAIL = (*LOW, 0.5, *(round(1 - p, 3) for p in reversed(LOW)))

Array = NDArray[np.float64]


def statistics(z: Array) -> dict[str, Array]:
    """Each statistic, with no lags, for every row of the white noise ``z``.

    The joint tests see the random walk with steps ``z``; KPSS sees ``z`` itself.
    """
    size = z.shape[1]
    line = np.arange(size) - (size - 1) / 2
    basis = {"c": np.full(size, size**-0.5), "ct": line / np.linalg.norm(line)}  # orthonormal
    level = np.cumsum(z, axis=1) - z
    residual = z
    found = {}
    for trend, term in basis.items():
        on_term = residual @ term
        residual = residual - np.outer(on_term, term)
        level = level - np.outer(level @ term, term)
        rss = _dot(residual, residual)
        sums = np.cumsum(residual, axis=1)
        found[f"kpss-{trend}"] = _dot(sums, sums) / (size * rss)
        # The joint test drops the lagged level and the last deterministic term.
        by_level = _dot(level, residual) ** 2 / _dot(level, level)
        variance = (rss - by_level) / (size - len(trend) - 1)
        found[f"joint-{trend}"] = (on_term**2 + by_level) / 2 / variance
    return found


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->i", a, b)


def quantiles(size: int, replications: int) -> dict[str, Array]:
    """The values that each statistic exceeds with the probabilities ``UPPER_TAIL``."""
    # NumPy promises that RandomState's streams never change.
    rng = np.random.RandomState([SEED, size])
    rows = 50_000 // size
    batches = [
        statistics(rng.standard_normal((min(rows, replications - done), size)))
        for done in range(0, replications, rows)
    ]
    return {
        law: np.quantile(np.concatenate([b[law] for b in batches]), 1 - np.array(UPPER_TAIL))
        for law in sorted(batches[0])
    }


def table(replications: int = REPLICATIONS) -> str:
    """The response surfaces, as the text of a CSV file."""
    by_size = [quantiles(size, replications) for size in SIZES]
    powers = np.vander(1 / np.array(SIZES), 4, increasing=True)
    lines = ["law,upper_tail,b0,b1,b2,b3"]
    for law in by_size[0]:
        surfaces = np.linalg.lstsq(powers, np.array([q[law] for q in by_size]), rcond=None)[0]
        for p, b in zip(UPPER_TAIL, surfaces.T, strict=True):
            lines.append(f"{law},{p}," + ",".join(f"{value:.5g}" for value in b))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(sys.argv[1] if sys.argv[1:] else TABLE).write_text(table(), "utf-8", newline="\n")
