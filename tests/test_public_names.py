"""The public surface: all of it is in the reference, with an example, and imports run one way."""

import functools
import inspect
import re
import subprocess
import sys
from importlib import import_module

import pytest

import tscourse as ts
import tscourse.grading
from tscourse._core.course import course_root

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (ts, ts.datasets, ts.plots, tscourse.grading)
    for name in module.__all__
    if not inspect.ismodule(getattr(module, name))
}


def test_the_reference_lists_exactly_the_public_names():
    page = (course_root() / "book/appendices/reference.md").read_text(encoding="utf-8")
    topics = map(import_module, re.findall(r"public-names:: (\S+)", page))
    listed = [getattr(topic, name) for topic in topics for name in topic.__all__]
    assert sorted(map(id, listed)) == sorted(map(id, PUBLIC.values()))


@pytest.mark.parametrize("name", [name for name in PUBLIC if name != "tscourse.grading.Cases"])
def test_has_an_example(name):
    assert ">>>" in PUBLIC[name].__doc__


def test_no_property_is_split_at_a_colon_in_the_reference():
    """Napoleon takes whatever precedes the first colon of a property's docstring for its type."""
    members = [m for cls in PUBLIC.values() for n, m in inspect.getmembers(cls) if n[0] != "_"]
    docs = [m.__doc__ for m in members if isinstance(m, property | functools.cached_property)]
    assert docs and [doc for doc in docs if doc and ": " in doc.splitlines()[0]] == []


@pytest.mark.slow
def test_the_library_loads_no_plots_grader_or_peer():
    script = "import sys, tscourse; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "tscourse.volatility" in loaded
    assert not {"matplotlib", "tscourse.grading", "statsmodels", "arch"} & set(loaded)


def test_no_formula_in_the_reference_has_more_columns_than_print_can_set():
    """Sphinx wraps a formula in TeX's split, which takes one & to a row."""
    docs = [inspect.getdoc(thing) or "" for thing in PUBLIC.values()]
    formulas = [f for doc in docs for f in re.findall(r"(?s)\.\. math::(.*?)\n\n(?=\S)", doc)]
    rows = [row for f in formulas if r"\begin" not in f for row in f.split("\\\\")]
    assert any("&" in row for row in rows) and [row for row in rows if row.count("&") > 1] == []
