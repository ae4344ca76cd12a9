"""The chapters run once each, outside Sphinx's own turn, and a failure stops the build."""

import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

pytestmark = pytest.mark.slow

CONF = """
from tscourse.publishing.execution import ChapterRunner

extensions, nb_execution_mode, exclude_patterns = ["myst_nb"], "force", ["out", "jupyter_execute"]

def setup(app):
    runner = ChapterRunner()
    app.connect("env-before-read-docs", runner.start)
    app.connect("source-read", runner.supply)
    app.connect("build-finished", runner.stop)
"""


def build(folder, *codes):
    (chapters := folder / "book" / "chapters").mkdir(parents=True)
    (folder / "conf.py").write_text(CONF)
    (folder / "index.md").write_text("# Book\n```{toctree}\n:glob:\nbook/chapters/*\n```\n")
    for number, code in enumerate(codes):
        cell = new_code_cell(code, outputs=[new_output("stream", text="stale")])
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        notebook = new_notebook(cells=[new_markdown_cell("# One"), cell], metadata=kernel)
        nbformat.write(notebook, chapters / f"{number}.ipynb")
    command = [sys.executable, "-m", "sphinx", "-q", "-b", "html", ".", "out"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_each_chapter_runs_once_and_shows_its_own_fresh_output(tmp_path):
    code = "print({0} * 1111, file=open('{0}.txt', 'a'), flush=True); print({0} * 1111)"
    done = build(tmp_path, code.format(2), code.format(3))
    assert done.returncode == 0, done.stderr
    for number, value in enumerate([2, 3]):
        page = (tmp_path / f"out/book/chapters/{number}.html").read_text(encoding="utf-8")
        assert str(value * 1111) in page and "stale" not in page
        assert (tmp_path / f"book/chapters/{value}.txt").read_text().split() == [str(value * 1111)]


def test_a_failing_cell_stops_the_build_and_is_named(tmp_path):
    done = build(tmp_path, "1 / 0")
    assert done.returncode and "book/chapters/0" in done.stderr
    assert "ZeroDivisionError" in done.stderr
