"""Run a submission's cells, statement by statement, so that one failure spoils little."""

import __future__

import ast
import os
import re
from collections.abc import Callable
from typing import Any

from tscourse.grading.sandbox.answers import Stop
from tscourse.grading.sandbox.cells import Cell, bound_names, parse_cell, placeholder
from tscourse.grading.sandbox.limits import STOPS

PARSING = -1  # stands for a statement's index while its cell is being parsed
ADVICE = {
    PermissionError: " Marked code cannot use the network, other programs or outside files.",
    FileNotFoundError: " Only this one file is there when it is marked.",
    RecursionError: " A function calls itself without end.",
}


class Execution:
    """One run through the cells.

    Each statement is announced before it starts. If it hangs or crashes, the grader starts a new
    process and lists the statement in ``skip``.
    """

    def __init__(
        self,
        namespace: dict[str, Any],
        skip: list[list[int]],
        send: Callable[[dict[str, Any]], None],
    ) -> None:
        self.namespace, self.send = namespace, send
        self.skip = {(cell, index) for cell, index in skip}
        self.cells: list[Cell] = []
        self.flags = 0

    def run(self, sources: list[str]) -> None:
        for number, source in enumerate(sources):
            skipped = not self._announce(number, PARSING, 1)
            self.cells.append(Cell() if skipped else parse_cell(source))
        for number, cell in enumerate(self.cells):
            for kind, line, message in cell.notes + self._run_cell(number, {number}, number):
                self.send({"problem": [number, line, kind, message]})

    def _announce(self, number: int, index: int, line: int) -> bool:
        if (number, index) in self.skip:
            return False
        self.send({"step": [number, index, line]})
        return True

    def _run_cell(self, number: int, tried: set[int], reached: int) -> list[tuple[str, int, str]]:
        """Run a cell, borrowing any name that it lacks from a cell further down."""
        problems = []
        for index, statement in enumerate(self.cells[number].statements):
            # A spare copy of the blank cell must not wipe out the answer.
            if placeholder(statement) in self.namespace:
                continue
            while self._announce(number, index, statement.lineno):
                error = self._run_statement(statement, number)
                name = error.name if isinstance(error, NameError) else None
                if name and (later := self._defining(name, tried, reached)) is not None:
                    self._borrow(later, tried, reached)
                    continue
                if error is not None:
                    kind, message = _explain(error)
                    problems.append((kind, statement.lineno, message))
                break
        return problems

    def _run_statement(self, statement: ast.stmt, number: int) -> BaseException | None:
        try:
            code = compile(ast.Module([statement], []), f"<cell {number + 1}>", "exec", self.flags)
            self.flags |= code.co_flags & __future__.annotations.compiler_flag
            exec(code, self.namespace)
        except MemoryError:
            raise
        except BaseException as error:
            return error.with_traceback(None)  # which would keep the failed code's arrays alive
        return None

    def _borrow(self, later: int, tried: set[int], reached: int) -> None:
        """Run a cell early. Questions reuse names, so those already defined keep their values."""
        before = dict(self.namespace)
        tried.add(later)
        self._run_cell(later, tried, reached)
        self.namespace.update(before)

    def _defining(self, name: str, tried: set[int], reached: int) -> int | None:
        for number in range(reached + 1, len(self.cells)):
            statements = () if number in tried else self.cells[number].statements
            if any(name in bound_names(s) and not placeholder(s) for s in statements):
                return number
        return None


def _explain(error: BaseException) -> tuple[str, str]:
    if isinstance(error, Stop | SystemExit):
        kind = error.args[0] if isinstance(error, Stop) else "exit"
        return kind, f"This code {STOPS[kind]}."
    try:
        # Addresses and the scratch folder's name differ between runs, and results must not.
        detail = re.sub(r" at 0x[0-9a-fA-F]+", "", str(error)[:2000])
        detail = detail.replace(os.environ["TMPDIR"], ".")[:200]
    except BaseException:
        detail = ""
    advice = next((text for kind, text in ADVICE.items() if isinstance(error, kind)), "")
    return "error", f"{type(error).__name__}: {detail.rstrip('.')}.{advice}"
