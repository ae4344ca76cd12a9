"""The book's Sphinx extension."""

from typing import Any, ClassVar

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective


class Proof(SphinxDirective):
    """sphinx-proof's ``prf:proof`` with a title, without which it cannot be folded."""

    has_content = True
    option_spec: ClassVar = {"class": directives.class_option}

    def run(self) -> list[nodes.Node]:
        proof = nodes.admonition(classes=["proof", "argument", *self.options.get("class", [])])
        proof += nodes.title(text="Proof")
        self.state.nested_parse(self.content, self.content_offset, proof)
        if not isinstance(proof[-1], nodes.paragraph):
            proof += nodes.paragraph()
        proof[-1].extend([nodes.Text(" "), nodes.math(text=r"\square")])  # type: ignore[attr-defined]
        return [proof]


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("sphinx_proof")
    app.add_directive_to_domain("prf", "proof", Proof, override=True)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
