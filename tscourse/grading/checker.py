"""The check that a student runs inside the notebook."""

import contextlib
import inspect
import os
import textwrap
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tscourse.grading.assignment import NotFound, load_assignment
from tscourse.grading.results import QuestionResult
from tscourse.grading.sandbox.answers import collect
from tscourse.grading.sandbox.limits import GRADING, Limits
from tscourse.grading.scoring import RUN, mark, request
from tscourse.grading.variant import Variant

NO_CHECK = (
    "No self-check is available for {slug!r}, as its solutions are not on this computer. That is "
    "usual for an instructor's own assignment, and you can still hand in your work."
)


class Checker:
    """Marks the answers in a running notebook with the grader's own code.

    Call it with a question's name, or with none for every question. Functions are tried on
    practice cases, which are of the same kinds as the grader's hidden ones.

    Parameters
    ----------
    assignment, student, edition : str
        As in the notebook's first cell.
    exercises : path, optional
        A folder of private assignments. The default is the environment variable
        ``TSCOURSE_EXERCISES``.

    Examples
    --------
    >>> from tscourse.grading import Checker
    >>> check_answer = Checker("stationarity", "student-001")
    >>> ma1_moments = ...
    >>> check_answer("ma1_moments")
    ma1_moments: 0 / 2
        Not answered yet.
    """

    def __init__(
        self, assignment: str, student: str, edition: str = "", exercises: str | Path | None = None
    ) -> None:
        self._slug, self._student, self._edition = assignment, student, edition
        self._exercises = exercises or os.environ.get("TSCOURSE_EXERCISES")

    def __call__(self, name: str | None = None) -> None:
        if GRADING in os.environ:  # the grader marks in another process
            return
        frame = inspect.currentframe()
        assert frame is not None and frame.f_back is not None
        try:
            folder = Path(self._exercises) if self._exercises else None
            assignment = load_assignment(self._slug, folder)
        except NotFound:
            print(NO_CHECK.format(slug=self._slug))
            return
        except ValueError as error:
            print(f"No self-check is available here, but you can still hand in your work: {error}")
            return
        if self._edition and not self._edition.endswith(assignment.edition(self._student)):
            print(
                "This notebook's numbers are not those that this version of the course draws for\n"
                "STUDENT, so these marks may be wrong. Restore STUDENT, or run `tscourse assign`."
            )
        variants = {v.question.name: v for v in assignment.variants(self._student)}
        if name is not None and (not isinstance(name, str) or name not in variants):
            print(f"Give the name of a question, in quotes: {', '.join(variants)}.")
            return
        chosen = variants.values() if name is None else [variants[name]]
        results = [_check(variant, frame.f_back.f_globals) for variant in chosen]
        print(report(results, total=name is None))


def _check(variant: Variant, namespace: dict[str, Any]) -> QuestionResult:
    asked, start = request(variant, None), time.thread_time()
    with open(os.devnull, "w", encoding="utf-8") as nowhere, contextlib.redirect_stdout(nowhere):
        reply = collect(namespace, asked)
    if time.thread_time() - start > Limits().for_question(variant.question):
        reply = {"stopped": "time"}
    return mark(variant, reply, None)


def report(results: Sequence[QuestionResult], total: bool = True) -> str:
    """Marks and messages as text."""
    lines = []
    for result in results:
        earned = "?" if result.outcome == "manual" else f"{result.marks:g}"
        lines.append(f"{result.name}: {earned} / {result.max_marks:g}")
        words, _, call = result.message.partition(RUN)  # a call stays whole, to be copied
        lines.append(textwrap.indent(textwrap.fill(words + RUN * bool(call), 84), "    "))
        lines += [f"    {call}"] * bool(call)
    if total:
        marks, most = sum(r.marks for r in results), sum(r.max_marks for r in results)
        waiting = sum(r.max_marks for r in results if r.outcome == "manual")
        by_hand = f", with {waiting:g} to be marked by hand" * bool(waiting)
        lines.append(f"Total: {marks:g} / {most:g}{by_hand}")
    return "\n".join(lines)
