"""The limits on student code, and the words for running into them."""

from dataclasses import dataclass

GRADING = "TSCOURSE_GRADING"  # set in the environment of the process that runs student code
MAX_MESSAGE = 16_000_000
MAX_PROBLEMS = 50
MAX_STEPS = 100_000
MAX_PRINTS, MAX_PRINTED = 1_000_000, 50_000_000
STOPS = {
    "time": "ran past its time limit, perhaps in an endless loop",
    "memory": "asked for more memory than the grader allows",
    "disk": "wrote more to disk than the grader allows",
    "output": "printed without end",
    "size": "is far larger than the question asks for",
    "exit": "called exit, which stops Python",
    "input": "waits for input(), and nobody is there to type when it is marked",
    "crash": "made Python crash or quit",
    "abandoned": "was not reached, because too much of the notebook hung or crashed",
}


@dataclass(frozen=True)
class Limits:
    """Times are seconds spent computing or sleeping, never waiting for a busy machine.

    ``cell`` applies to each top-level statement of a cell, ``question`` to all the cases of one
    question, and ``total`` and ``restarts`` to a whole submission. Sizes are bytes.
    """

    cell: float = 10.0
    question: float = 5.0
    total: float = 300.0
    restarts: int = 30
    memory: int = 2 * 2**30
    disk: int = 64 * 2**20

    def for_question(self, question: type) -> float:
        return getattr(question, "seconds", None) or self.question


def printable(text: object, length: int = 300) -> str:
    """Text from student code, cut short and with no control character or broken surrogate."""
    return "".join(c if c.isprintable() or c in "\n\t" else " " for c in str(text)[:length])
