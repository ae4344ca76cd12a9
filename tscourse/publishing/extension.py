"""The book's Sphinx extension."""

import re
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from myst_nb.core import render, utils
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from tscourse._core.course import PACKAGE
from tscourse.publishing.directives import Datasets, Proof, PublicNames
from tscourse.publishing.execution import ChapterRunner, is_preview
from tscourse.publishing.labels import LETTERED
from tscourse.publishing.portable import PortableBook
from tscourse.publishing.typesetting import arrange_for_print

_NOT_USED_BY_CHAPTERS = {"grading", "cli", "publishing", "_content"}


def _depend_on_library(app: Sphinx, docname: str, source: list[str]) -> None:
    """Run a chapter again whenever the library or its data change."""
    runs = docname.startswith("book/chapters/") and not is_preview(app)
    if runs or docname in ("book/index", "book/appendices/data"):
        for path in PACKAGE.rglob("*"):
            used = path.relative_to(PACKAGE).parts[0] not in _NOT_USED_BY_CHAPTERS
            if used and path.suffix in (".py", ".html", ".csv", ".toml", ".json"):
                app.env.note_dependency(str(path))


def _keep_punctuation_with_maths(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Stop a browser from starting a line with the comma that follows a short formula."""
    if app.builder.format != "html":
        return
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        at = parent.index(formula)
        after = parent[at + 1] if at + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:)]+", after)):
            parent[at : at + 2] = [
                nodes.inline("", "", formula, nodes.Text(marks[0]), classes=["unbroken"]),
                nodes.Text(after[marks.end() :]),
            ]


def _merge_streams(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Join printed text exactly. On a busy machine a line arrives in two pieces, and MyST-NB
    would end each with a line break."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if joined and output.output_type == "stream" and joined[-1].get("name") == output.name:
            joined[-1] = NotebookNode(joined[-1], text=joined[-1].text + output.text)
        else:
            joined.append(output)
    return utils.coalesce_streams(joined)


def _number_by_chapter(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Number statements A.1, A.2, ... in a lettered appendix, and in print as on the web, although
    LaTeX's parts add a third level."""
    for page, kinds in env.toc_fignumbers.items():
        letter: Any = LETTERED.get(page.removeprefix("book/"))
        if letter or app.builder.format == "latex":
            for numbers in kinds.values():
                for count, label in enumerate(sorted(numbers, key=numbers.__getitem__), 1):
                    numbers[label] = (letter or numbers[label][0], count)
    return []


def _list_citations(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    """docutils gives the bibliography's entries a role that screen readers no longer know."""
    if "body" in context:
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')


def _write_downloads(app: Sphinx, error: Exception | None) -> None:
    """Make the download button give notebooks that need no extension to read."""
    if error is None and app.builder.name == "html" and not is_preview(app):
        book = PortableBook(Path(app.srcdir, "book"))
        for chapter in book.chapters:
            target = Path(app.outdir, "_sources", chapter.relative_to(app.srcdir))
            if target.exists():
                nbformat.write(book.notebook(chapter), target)


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("sphinx_proof")
    vars(render)["coalesce_streams"] = _merge_streams
    app.add_directive_to_domain("prf", "proof", Proof, override=True)
    app.add_directive("datasets", Datasets)
    app.add_directive("public-names", PublicNames)
    runner = ChapterRunner()
    app.connect("env-before-read-docs", runner.start)
    app.connect("source-read", runner.supply)
    app.connect("build-finished", runner.stop)
    app.connect("source-read", _depend_on_library)
    app.connect("env-get-updated", _number_by_chapter, priority=900)
    app.connect("doctree-resolved", _keep_punctuation_with_maths)
    app.connect("doctree-resolved", arrange_for_print)
    app.connect("html-page-context", _list_citations)
    app.connect("build-finished", _write_downloads)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
