"""Simulate the null laws of Johansen's two statistics, and write their table.

Run ``python tools/simulate_johansen_tables.py`` (under three minutes). Each row holds a law's
limiting quantiles, and its Bartlett factor 1 + b1/N + b2/N^2 + b3/N^3: the ratio of the statistic's
mean with N rows to its mean in the limit. The factor is fitted to the same paths seen at several
spacings, so that most of the sampling error cancels. It also carries the quantiles of the longest
paths to the limit.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

TABLE = Path(__file__).parents[1] / "tscourse" / "cointegration" / "johansen.csv"
SEED = 1988
REPLICATIONS = 200_000
BATCH = 100
SHARE_AT_EVERY_SIZE = 0.06
MOST_TRENDS = 12
SIZES = (480, 240, 120, 60, 40, 32, 24, 20, 15, 12)  # each divides the first
LOW = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4)
UPPER_TAIL = (*LOW, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99)

# How many powers of time are partialled out, whether the next power joins the lagged levels, and
# whether it takes the place of one of them, as the trend of a drifting series does.
CASES = {"n": (0, 0, 0), "rc": (0, 1, 0), "c": (1, 1, 1), "rt": (1, 1, 0), "ct": (2, 1, 1)}

Array = NDArray[np.float64]
Law = tuple[str, str, int]


def statistics(z: Array) -> Iterator[tuple[Law, Array]]:
    """Both statistics for rank 0 with no lags, for the first 1, 2, ... of each batch of walks.

    The steps ``z`` have shape (paths, series, rows).
    """
    paths, k, size = z.shape
    powers = np.linalg.qr(np.vander(np.linspace(-1, 1, size), 3, increasing=True))[0].T
    columns = np.concatenate([np.broadcast_to(powers, (paths, 3, size)), z.cumsum(2) - z, z], 1)
    moments = columns @ columns.swapaxes(1, 2)
    for trend, (removed, joined, replaced) in CASES.items():
        left = moments - moments[:, :, :removed] @ moments[:, :removed]
        levels = np.r_[removed : removed + joined, 3 : 3 + k]
        # Cholesky factors are nested, so the corners of one matrix serve every dimension.
        on_levels = np.linalg.cholesky(left[:, levels[:, None], levels])
        on_steps = np.linalg.cholesky(left[:, -k:, -k:])
        cross = np.linalg.solve(on_levels, left[:, levels, -k:])
        cross = np.linalg.solve(on_steps, cross.swapaxes(1, 2))
        for m in range(1, k + 1):
            corner = cross[:, :m, : m + joined - replaced]
            terms = -size * np.log1p(-np.linalg.eigvalsh(corner @ corner.swapaxes(1, 2)))
            yield ("trace", trend, m), terms.sum(axis=1)
            yield ("max", trend, m), terms[:, -1]


def table(replications: int = REPLICATIONS) -> str:
    """The text of a CSV file."""
    rng = np.random.RandomState(SEED)  # NumPy promises that its streams never change
    longest: dict[Law, list[Array]] = {}
    totals: dict[Law, dict[int, float]] = {}
    for done in range(0, replications, BATCH):
        z = rng.standard_normal((BATCH, MOST_TRENDS, SIZES[0]))
        sizes = SIZES if done < SHARE_AT_EVERY_SIZE * replications else SIZES[:1]
        for size in sizes:
            steps = z if size == SIZES[0] else z.reshape(BATCH, MOST_TRENDS, size, -1).sum(axis=3)
            for law, values in statistics(steps[:, : (size - 8) // 2]):
                if size == SIZES[0]:
                    longest.setdefault(law, []).append(values)
                if len(sizes) > 1:
                    by_size = totals.setdefault(law, {})
                    by_size[size] = by_size.get(size, 0.0) + values.sum()

    lines = ["statistic,trend,trends,b1,b2,b3," + ",".join(map(str, UPPER_TAIL))]
    for law in sorted(longest):
        n, total = np.array(list(totals[law].items())).T
        surface = np.polynomial.polynomial.polyfit(1 / n, total, 3, w=np.sqrt(n))
        factor = surface / surface[0]
        quantiles = np.quantile(np.concatenate(longest[law]), 1 - np.array(UPPER_TAIL))
        quantiles /= np.polynomial.polynomial.polyval(1 / SIZES[0], factor)
        lines.append(",".join([*map(str, law), *(f"{v:.5g}" for v in (*factor[1:], *quantiles))]))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(sys.argv[1] if sys.argv[1:] else TABLE).write_text(table(), "utf-8", newline="\n")
