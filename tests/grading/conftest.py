import json
from pathlib import Path

import pytest

from tscourse.grading.assignment import load_assignment
from tscourse.grading.marker import Limits, Marker
from tscourse.grading.notebook import make_notebook

collect_ignore = ["format-1"]
FROZEN = Path(__file__).parent / "format-1"


@pytest.fixture(scope="session")
def frozen():
    return FROZEN


@pytest.fixture(scope="session")
def sample():
    return load_assignment("sample", FROZEN)


@pytest.fixture(scope="session")
def sample_marker(sample):
    with Marker(sample, 7, isolate=False) as marker:
        yield marker


@pytest.fixture(scope="session")
def hasty_marker(sample):
    """For code that hangs."""
    limits = Limits(cell=0.4, question=0.4, restarts=3, memory=2**28, disk=2**20)
    with Marker(sample, 7, isolate=False, limits=limits) as marker:
        yield marker


@pytest.fixture(scope="session")
def solved_cells(sample):
    """The code cells of a solved notebook, with some answers replaced."""

    def cells(student="student-001", **answers):
        notebook = json.loads(make_notebook(sample, student, solved=True, answers=answers))
        return ["".join(c["source"]) for c in notebook["cells"] if c["cell_type"] == "code"]

    return cells


@pytest.fixture(scope="session")
def mark_cells(sample_marker):
    """Mark code cells as a notebook with no metadata at all."""

    def mark(cells, marker=sample_marker):
        notebook = {"cells": [{"cell_type": "code", "source": cell} for cell in cells]}
        return marker.mark("work.ipynb", json.dumps(notebook).encode(), "submitter")

    return mark


@pytest.fixture
def write_assignment(tmp_path):
    """Load an assignment from the source of its questions."""

    def write(body, slug="trial"):
        (tmp_path / slug).mkdir(exist_ok=True)
        head = '"""Trial"""\nimport numpy as np\nfrom tscourse.grading import *\n'
        (tmp_path / slug / "assignment.py").write_text(head + body, encoding="utf-8")
        return load_assignment(slug, tmp_path)

    return write
