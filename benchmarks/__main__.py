"""Run the benchmarks named on the command line, or all of them, and print Markdown tables."""

import os
import sys
from importlib import import_module
from pathlib import Path

HEADER = "| Work | Ours | Peer | Result | Target | |\n|---|---|---|---|---|---|"


def main(names: list[str]) -> int:
    # Idle BLAS threads spin, which would count as CPU time.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    known = [p.stem for p in sorted(Path(__file__).parent.glob("[a-z]*.py")) if p.stem != "harness"]
    if unknown := set(names) - set(known):
        sys.exit(f"No benchmark {', '.join(sorted(unknown))}; choose from {', '.join(known)}.")
    missed = 0
    for name in names or known:
        print(f"\n### {name}\n\n{HEADER}", flush=True)
        for row in import_module(f"benchmarks.{name}").run():
            print(row, flush=True)
            missed += row.met is False
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
