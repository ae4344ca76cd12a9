"""Reading what students hand in, and what earlier releases handed out."""

import codecs
import json

import pytest

from tscourse.grading import proof
from tscourse.grading.notebook import make_notebook
from tscourse.grading.results import Result
from tscourse.grading.submission import MAX_BYTES, read_submission


def test_format_1_is_still_read(sample, sample_marker, frozen):
    assert (sample.folder / proof.PINS).is_file() and list(proof.check_pins(sample)) == []
    for name, score in (("blank", 0), ("solved", 12)):
        content = (frozen / f"{name}-notebook.json").read_bytes()
        result = sample_marker.mark("work.ipynb", content, "submitter")
        assert (result.score, result.variant) == (score, "student-001")
        assert not result.flags and not result.problems
        assert Result.from_dict(json.loads(json.dumps(result.to_dict()))) == result


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_names(sample, solved_cells, encoding, newline):
    for text in (make_notebook(sample, "élève"), "\n# %%\n".join(solved_cells("élève"))):
        clean = read_submission("a.py", text.encode())
        saved = text.replace("\n", newline).encode(encoding)
        assert read_submission("final (2).txt", saved) == clean and clean.students == ("élève",)


def test_one_stray_byte_does_not_change_the_id(sample, solved_cells):
    for text in (make_notebook(sample, "élève"), "\n".join(solved_cells("élève"))):
        content = text.encode().replace(b"were drawn", b"were dr\xe4wn")
        assert read_submission("a.py", content).students == ("élève",)


def test_script_may_declare_its_code_page():
    content = '# coding: cp1251\nSTUDENT = "ученик"'.encode("cp1251")
    assert read_submission("a.py", content).students == ("ученик",)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (codecs.BOM_UTF8 + b" \n", "empty"),
        (b"%PDF-1.7\n", "PDF"),
        (b"<!DOCTYPE html><html>", "web page"),
        (b"PK\x03\x04", "zip"),
        (b'{"cells": [{"cell_type": "co', "cut short"),
        (b'{"a":' * 100_000, "damaged"),
        (b'{"worksheets": []}', "not a Jupyter notebook"),
        (bytes(range(256)), "neither"),
        (b"My answers are attached.", "neither"),
        (b"x = 1\n" * 400_000, "characters of code"),
        (b" " * (MAX_BYTES + 1), "larger than 20 MB"),
        (b'EDITION = "2-abc"', "upgrade tscourse"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_file_gets_a_row_with_its_cause(sample, sample_marker, content, words):
    result = sample_marker.mark("work.ipynb", content, "submitter")
    assert (result.status, result.score, result.max_score) == ("unreadable", 0, sample.max_marks)
    assert words in result.message


def test_odd_cells_are_passed_over():
    cells = [
        1,
        {},
        {"cell_type": "code", "source": None},
        {"cell_type": "code", "source": ["a", 2]},
    ]
    content = json.dumps({"cells": cells, "metadata": []}).encode()
    assert read_submission("a.ipynb", content).cells == ("", "a")


def test_id_is_data_not_code(sample, sample_marker):
    student = "o'brien\"; 1/0 #\\"
    result = sample_marker.mark("a", make_notebook(sample, student, solved=True).encode(), "x")
    assert (result.variant, result.score, result.problems) == (student, 12, ())


@pytest.mark.parametrize(
    ("old", "new", "flags"),
    [
        ('STUDENT = \\"student-001', 'STUDENT = \\"My Name', []),
        ('STUDENT = \\"student-001\\"', "", []),
        ('ASSIGNMENT = \\"sample', 'ASSIGNMENT = \\"other', ["wrong-assignment"]),
        ('EDITION = \\"1-', 'EDITION = \\"1-0\\" # ', ["edited-assignment"]),
    ],
)
def test_edited_first_cell_loses_no_marks(sample, sample_marker, old, new, flags):
    text = make_notebook(sample, "student-001", solved=True)
    assert old in text
    result = sample_marker.mark("a.ipynb", text.replace(old, new).encode(), "submitter")
    assert (result.score, result.variant) == (12, "student-001")
    assert [flag.kind for flag in result.flags] == flags


def test_default_id_typed_over_in_a_notebook_without_metadata(solved_cells, mark_cells):
    cells = solved_cells("reader")
    cells[0] = cells[0].replace('"reader"', '"student-001"')
    result = mark_cells(cells)
    assert (result.score, result.variant, result.flags) == (12, "reader", ())
