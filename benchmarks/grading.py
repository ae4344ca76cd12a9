"""Grade a class of 300 with isolation on, beside nbgrader on a sample of the same work.

nbgrader is used if it is on PATH; its environment needs ipykernel, NumPy, SciPy, pandas and
Matplotlib. ``python -m benchmarks.grading --scaling`` also grades a class of 3,000. CPU time is
that of the whole command and all its processes. This needs Linux.
"""

import argparse
import csv
import json
import os
import random
import resource
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from benchmarks.harness import Cost, Row, compare
from tscourse.grading.assignment import Assignment, load_assignment
from tscourse.grading.notebook import make_notebook, wrong_answers
from tscourse.grading.questions import Function
from tscourse.grading.variant import Variant

SLUG, CLASS, SAMPLE = "stationarity", 300, 10
ACCIDENTS = ("x = (1,", "undefined + 1", "import os; os._exit(1)", "input()", "raise SystemExit")

# The command, followed by the peak memory in kB of its own process and of its largest worker.
COMMAND = """
import re, resource, sys
from tscourse.cli import main
status = main()
own = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(own, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(status)
"""
SAME = """
def same(a, b):
    if isinstance(b, dict):
        return all(same(a[key], b[key]) for key in b)
    return a == b if isinstance(b, str) else np.shape(a) == np.shape(b) and np.allclose(a, b)
"""


def answers(
    assignment: Assignment, student: str, k: int, accidents: Sequence[str]
) -> dict[str, str]:
    """The answers that student k gets wrong.

    In every ten students, four are right, three make two listed mistakes, one leaves two answers
    out and two have a broken cell.
    """
    rng, kind = random.Random(k), k % 10
    if kind < 4:
        return {}
    if kind < 7:
        known = {name: wrong for name, wrong in wrong_answers(assignment, student).items() if wrong}
        return {name: rng.choice([*known[name].values()]) for name in rng.sample([*known], 2)}
    first, second = rng.sample([question.name for question in assignment.questions], 2)
    return {first: "", second: ""} if kind == 7 else {first: rng.choice(accidents)}


def make_class(path: Path, assignment: Assignment, size: int) -> dict[str, set[str]]:
    """Write a Canvas zip, and return the questions on which each student should lose marks."""
    lost = {}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for k in range(size):
            student = f"student-{k:04}"
            endless = k % CLASS == 9  # one in 300 uses up a whole time limit
            wrong = answers(assignment, student, k, ["while True: pass"] if endless else ACCIDENTS)
            text = make_notebook(assignment, student, solved=True, answers=wrong)
            label = f"student{k:04}_{1000 + k}"
            lost[label] = set(wrong)
            if k % 100 == 19:  # an upload that was cut short
                text, lost[label] = text[:2000], {q.name for q in assignment.questions}
            archive.writestr(f"{label}_{k}_{SLUG}.ipynb", text)
    return lost


def timed(command: Sequence[str | Path], **options: Any) -> tuple[float, str]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, capture_output=True, text=True, **options)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert done.returncode == 0, done.stderr
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stdout


def ours(folder: Path, assignment: Assignment, size: int) -> tuple[float, int, int]:
    """CPU seconds, and the peak bytes of the main process and of the largest worker."""
    download, out = folder / f"{size}.zip", folder / str(size)
    lost = make_class(download, assignment, size)
    arguments = ["grade", SLUG, str(download), "--out", str(out), "--seed", "1", "--workers", "2"]
    seconds, printed = timed([sys.executable, "-c", COMMAND, *arguments])
    with (out / "grades.csv").open(newline="") as file:
        found = {
            row["student"]: {q.name for q in assignment.questions if float(row[q.name]) < q.marks}
            for row in csv.DictReader(file)
        }
    assert found == lost, "marks were lost on other questions than the ones answered wrongly"
    own, worker = (1024 * int(number) for number in printed.split()[-2:])
    return seconds, own, worker


def assertions(variant: Variant) -> str:
    """A test cell for nbgrader, with the same cases as ours."""
    name = variant.question.name
    if not issubclass(variant.question, Function):
        return f"assert same({name}, {variant.entered({})!r})"
    pairs = zip(variant.case_sources(1), variant.calls("solution", 1), strict=True)
    return "\n".join(f"assert same({name}(*{case}), {call['value']!r})" for case, call in pairs)


def for_nbgrader(assignment: Assignment, wrong: dict[str, str]) -> str:
    """Our notebook with assertions in place of the self-check, and no import of tscourse."""
    notebook = json.loads(make_notebook(assignment, "student", solved=True, answers=wrong))
    variants = assignment.variants("student")
    notebook["cells"] = notebook["cells"][:-2]
    for cell in notebook["cells"]:
        kind, _, number = cell["id"].partition("-")
        role = {"grade_id": cell["id"], "schema_version": 3, "locked": False, "task": False}
        if kind == "setup":
            cell["source"] = "".join(cell["source"][:3]) + SAME
        elif kind == "answer":
            cell["metadata"]["nbgrader"] = role | {"grade": False, "solution": True}
        elif kind == "check":
            variant = variants[int(number) - 1]
            points = {"grade": True, "solution": False, "points": variant.question.marks}
            cell["source"], cell["metadata"]["nbgrader"] = assertions(variant), role | points
    return json.dumps(notebook)


def nbgrader(folder: Path, assignment: Assignment, program: str) -> float:
    """CPU seconds for each submission. Its start-up, and accidents that stop it, are left out."""
    notebooks, expected = {"source": for_nbgrader(assignment, {})}, {}
    for k in range(SAMPLE):
        wrong = answers(assignment, "student", k, ACCIDENTS[:2])
        notebooks[f"submitted/s{k}"] = for_nbgrader(assignment, wrong)
        expected[f"s{k}"] = sum(q.marks for q in assignment.questions if q.name not in wrong)
    for place, text in notebooks.items():
        (folder / place / SLUG).mkdir(parents=True)
        (folder / place / SLUG / "work.ipynb").write_text(text)
    (folder / "nbgrader_config.py").write_text('c.CourseDirectory.course_id = "course"\n')
    path = os.pathsep.join([str(Path(program).parent), os.environ["PATH"]])
    options: dict[str, Any] = {"cwd": folder, "env": os.environ | {"PATH": path}}
    options["env"].pop("PYTHONDONTWRITEBYTECODE", None)  # or every import would be compiled anew
    timed([program, "generate_assignment", SLUG], **options)
    timed([program, "autograde", SLUG, "--student", "s0"], **options)  # warms the caches
    seconds, _ = timed([program, "autograde", SLUG, "--force"], **options)
    start_up, _ = timed([program, "autograde", SLUG], **options)  # nothing is left to do
    timed([program, "export"], **options)
    with (folder / "grades.csv").open(newline="") as file:
        assert {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)} == expected
    return (seconds - start_up) / SAMPLE


def run(scaling: bool = False, size: int = CLASS) -> Iterator[Row]:
    assignment = load_assignment(SLUG)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seconds, own, worker = ours(folder, assignment, size)
        work = f"one submission in a class of {size}"
        each = Cost(seconds / size, max(own, worker))
        if program := shutil.which("nbgrader"):
            peer = Cost(nbgrader(folder / "nbgrader", assignment, program))
            yield compare(work, each, "nbgrader", peer, target=10)
        else:
            yield Row(work, str(each), "nbgrader is not on PATH", "")
        if scaling:
            large = ours(folder, assignment, 10 * size)
            for what, small, big, unit, limit in [
                ("CPU time", seconds, large[0], "s", 11),
                ("memory of the main process", own / 1e6, large[1] / 1e6, "MB", 1.5),
                ("memory of a worker", worker / 1e6, large[2] / 1e6, "MB", 1.1),
            ]:
                yield Row(
                    f"class of {10 * size:,}: {what}",
                    f"{big:.0f} {unit}",
                    f"class of {size}: {small:.0f} {unit}",
                    f"{big / small:.2f}x",
                    f"at most {limit:g}x",
                    big / small <= limit,
                )


if __name__ == "__main__":
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scaling", action="store_true", help="also grade ten times as many")
    parser.add_argument("--size", type=int, default=CLASS, help="students in the class")
    for row in run(**vars(parser.parse_args())):
        print(row, flush=True)
