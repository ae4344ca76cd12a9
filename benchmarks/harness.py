"""Measure our code beside a peer's in one run: CPU time and peak memory, as ratios.

A benchmark module defines ``run() -> Iterator[Row]`` and checks that the answers agree before it
times them. ``python -m benchmarks`` runs them all.
"""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass

Work = Callable[[], object]


@dataclass(frozen=True)
class Cost:
    """CPU seconds and, where it can be traced, peak bytes allocated."""

    seconds: float
    peak: int | None = None

    def __str__(self) -> str:
        memory = "" if self.peak is None else f", {self.peak / 1e6:.3g} MB"
        ms = 1000 * self.seconds
        return f"{ms:,.0f} ms{memory}" if ms >= 100 else f"{ms:.3g} ms{memory}"


@dataclass(frozen=True)
class Row:
    """One line of the report. ``met`` is None where there is no target."""

    work: str
    ours: str
    peer: str
    result: str
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        verdict = {True: "met", False: "MISSED", None: ""}[self.met]
        cells = (self.work, self.ours, self.peer, self.result, self.target, verdict)
        return f"| {' | '.join(cells)} |"


def measure(work: Work, budget: float = 1.0) -> Cost:
    """The least CPU time of the runs that fit in ``budget`` seconds, then one run for memory."""
    times: list[float] = []
    while not times or (sum(times) < budget and len(times) < 200):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    tracemalloc.start()
    try:
        work()
        return Cost(min(times), tracemalloc.get_traced_memory()[1])
    finally:
        tracemalloc.stop()


def compare(work: str, ours: Cost, peer_name: str, peer: Cost, target: float | None = None) -> Row:
    """A row for a target of being at least ``target`` times as fast as the peer."""
    ratio = peer.seconds / ours.seconds
    goal, met = ("", None) if target is None else (f"{target:g}x", ratio >= target)
    return Row(work, str(ours), f"{peer_name}: {peer}", f"{ratio:.2f}x as fast", goal, met)


def scaling(work: str, small: Cost, large: Cost, limit: float) -> Row:
    """A row for a target of the large case costing at most ``limit`` times the small one."""
    growth = {"time": large.seconds / small.seconds}
    if small.peak and large.peak:
        growth["memory"] = large.peak / small.peak
    result = ", ".join(f"{ratio:.1f}x the {name}" for name, ratio in growth.items())
    met = max(growth.values()) <= limit
    return Row(work, str(large), f"smaller case: {small}", result, f"at most {limit:g}x", met)
