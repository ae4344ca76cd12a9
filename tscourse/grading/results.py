"""What marking one submission produces: plain, frozen, and storable as JSON."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

Outcome = Literal["correct", "partial", "wrong", "blank", "error", "forbidden", "manual"]
Status = Literal["graded", "unreadable", "failed"]


@dataclass(frozen=True)
class QuestionResult:
    """The verdict on one answer.

    ``message`` is plain text for the student and holds the hint when ``mistake`` names a known
    mistake. A written answer has the outcome ``manual``, no marks yet, and its words in ``text``.
    """

    name: str
    title: str
    marks: float
    max_marks: float
    outcome: Outcome
    message: str
    mistake: str | None = None
    text: str = ""


@dataclass(frozen=True)
class CellProblem:
    """A cell that did not run to its end. ``cell`` counts code cells from 1."""

    cell: int
    kind: str
    message: str
    first_line: str = ""


@dataclass(frozen=True)
class Flag:
    """Something a person should look at. A flag never changes a score."""

    kind: str
    message: str


@dataclass(frozen=True)
class Result:
    """One marked submission, with an entry for every question whatever its status.

    ``unreadable`` means the file is no notebook or script, and ``failed`` that the grader could
    not run it; ``message`` then gives the cause. ``variant`` is the student id whose numbers were
    used, and ``assignment`` the slug that the submission names, if it names one.
    """

    status: Status
    variant: str
    assignment: str | None
    questions: tuple[QuestionResult, ...]
    problems: tuple[CellProblem, ...] = ()
    flags: tuple[Flag, ...] = ()
    message: str = ""

    @property
    def score(self) -> float:
        return round(sum(question.marks for question in self.questions), 2)

    @property
    def max_score(self) -> float:
        return round(sum(question.max_marks for question in self.questions), 2)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Result":
        nested: dict[str, Any] = {
            "questions": tuple(QuestionResult(**item) for item in data["questions"]),
            "problems": tuple(CellProblem(**item) for item in data["problems"]),
            "flags": tuple(Flag(**item) for item in data["flags"]),
        }
        return cls(**(data | nested))
