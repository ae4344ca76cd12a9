"""Fill in one column of the instructor's own Canvas gradebook or Moodle worksheet."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from tscourse.grading.assignment import Assignment
from tscourse.grading.classroom.identity import squash
from tscourse.grading.classroom.roster import Roster, find_column, moodle_grade_column
from tscourse.grading.classroom.student import Student
from tscourse.grading.classroom.tables import format_number, parse_number

_CANVAS_COLUMN = re.compile(r"(.*) \((\d+)\)", re.DOTALL)


@dataclass(frozen=True)
class Gradebook:
    """``out_of`` is the column's maximum as the file spells it, or "" if it gives none."""

    roster: Roster
    column: int
    out_of: str

    def fill(self, students: Sequence[Student], max_marks: float) -> tuple[bytes, list[str]]:
        """The file with the final scores in it, and notes on what was done.

        Any other cell stays as it was: no zero is entered that the instructor did not decide on
        or the student did not earn.
        """
        table, heading = self.roster.table, self.roster.header[self.column]
        cells = {record.line: record[self.column] for record in table.records}
        scale = (parse_number(self.out_of) or max_marks) / max_marks
        values, replaced = {}, 0
        for student in students:
            if student.status != "graded" or student.score is None:
                continue
            if student.entry is None:
                if not student.attempts:  # the others were flagged when the match failed
                    student.flag("not-matched", f"{table.path.name} has no row for this score.")
                continue
            old, new = cells[student.entry.line], format_number(student.score * scale)
            if old.upper() == "EX":
                student.flag("excused", "The gradebook has them excused, and that was left.")
            elif parse_number(old) != float(new):
                values[student.entry.line] = new.replace(".", ",") if self._commas() else new
                if old not in ("", "-"):
                    replaced += 1
                    student.flag("grade-replaced", f"The gradebook had {old}, and now has {new}.")
        notes = [
            f"In the gradebook's column {heading!r}, {len(values)} of {len(self.roster.people)} "
            f"rows have a new grade{f' ({replaced} in place of an old one)' if replaced else ''}."
        ]
        if scale != 1:
            notes.append(
                f"The gradebook is out of {self.out_of} and the assignment out of "
                f"{format_number(max_marks)}, so its grades are scaled."
            )
        elif not parse_number(self.out_of):
            notes.append("The gradebook gives no points possible, so its grades are not scaled.")
        if self.roster.platform == "canvas" and any(student.penalty for student in students):
            notes.append(
                "Late penalties are already taken off. If Canvas has a late policy too, it will "
                "take them off again: turn that off, or grade with --late-penalty 0."
            )
        return table.edited(self.column, values), notes

    def _commas(self) -> bool:
        """Whether the file writes decimal commas. A number without decimals does not tell."""
        if re.fullmatch(r"\d+[.,]\d+", self.out_of):
            return "," in self.out_of
        return self.roster.table.separator == ";"


def open_gradebook(roster: Roster, assignment: Assignment, column: str | None) -> Gradebook:
    """Find the assignment's column, or raise ValueError rather than guess at it."""
    name = roster.table.path.name
    if roster.platform is None or roster.table.source is None:
        raise ValueError(
            f"{name} is not a Canvas gradebook or a Moodle grading worksheet in CSV form. Export "
            "one from the platform and leave its columns in order. A class list goes with --roster."
        )
    return (_canvas if roster.platform == "canvas" else _moodle)(roster, assignment, column)


def _canvas(roster: Roster, assignment: Assignment, column: str | None) -> Gradebook:
    header, records = roster.header, roster.table.records
    # "Points Possible" is translated, but it is always a row above the students with a label.
    above = [row for row in records if header.line < row.line < roster.people[0].line]
    points = next((row for row in above if row[0] and not row[find_column(header, ["id"])]), None)
    titles = {
        index: found
        for index, cell in enumerate(header.cells)
        if (found := _CANVAS_COLUMN.fullmatch(cell)) and not (points and "(" in points[index])
    }
    wanted = [squash(column)] if column else [squash(assignment.slug), squash(assignment.title)]
    exact = [k for k, t in titles.items() if {squash(t[0]), squash(t[1]), t[2]} & set(wanted)]
    near = [k for k, t in titles.items() if _phrases(t[1]) & set(wanted)]
    # Without --column, "Stationarity" beside "Stationarity quiz" is not enough to go on.
    found_in = (exact or near) if column else near
    if not found_in and not column and len(titles) == 1:
        lines = {person.line for person in roster.people}
        found_in = [k for k in titles if not any(r[k] for r in records if r.line in lines)]
    if len(found_in) != 1:
        choices = "; ".join(title[0] for title in titles.values())
        raise ValueError(
            f"Which column of {roster.table.path.name} is for this assignment? Give its title or "
            f"number with --column. The assignments there are: {choices or 'none'}."
        )
    out_of = points[found_in[0]] if points else ""
    if out_of and parse_number(out_of) is None:
        raise roster.table.error(points or header, f"cannot read {out_of!r} as points possible.")
    return Gradebook(roster, found_in[0], out_of)


def _phrases(title: str) -> set[str]:
    """Each run of whole words, squashed: "week1" is not in "Week 10", nor "arch" in "March"."""
    words = re.findall(r"\d+(?:\.\d+)*|[^\W\d_]+", unicodedata.normalize("NFC", title))
    ends = range(len(words) + 1)
    return {squash("".join(words[start:end])) for end in ends for start in range(end)}


def _moodle(roster: Roster, assignment: Assignment, column: str | None) -> Gradebook:
    header, table = roster.header, roster.table
    index = find_column(header, [squash(column or "grade")])
    if index is None and not column:
        index = moodle_grade_column(header)
    if index is None:
        raise table.error(header, f"no column is headed {column or 'Grade'!r}; use --column.")
    first = next(record for record in table.records if record.line == roster.people[0].line)
    if not parse_number(out_of := first[index + 1]):
        raise table.error(
            first,
            f"the column after {header[index]!r} should hold the maximum grade. Set the Moodle "
            "assignment to be graded in points, not on a scale, and download the worksheet again.",
        )
    return Gradebook(roster, index, out_of)
