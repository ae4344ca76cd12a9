"""Rewrite a question's method as the code that a student could have typed into a cell."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from tscourse.grading.plain import assignment_line, literal
from tscourse.grading.questions import Function
from tscourse.grading.variant import WHOLE, Variant

IMPORTS = (
    "import matplotlib.pyplot as plt",
    "import numpy as np",
    "import pandas as pd",
    "import tscourse as ts",
)
ATTRIBUTE = re.compile(r"\bself\.(\w+)")


def _function(text: str) -> ast.FunctionDef:
    node = ast.parse(text).body[0]
    assert isinstance(node, ast.FunctionDef)
    return node


def _without_annotations(text: str) -> str:
    """Rewrite each ``def`` line without its types, keeping the comments that follow it."""
    lines = text.splitlines()
    functions = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.FunctionDef)]
    for node in sorted(functions, key=lambda node: -node.lineno):
        for argument in ast.walk(node.args):
            if isinstance(argument, ast.arg):
                argument.annotation = None
        first = node.body[0]
        end = min(part.lineno for part in [first, *getattr(first, "decorator_list", [])]) - 1
        if end < node.lineno:  # all on one line
            continue
        while lines[end - 1].strip()[:1] in ("", "#"):
            end -= 1
        header = f"def {node.name}({ast.unparse(node.args)}):"
        lines[node.lineno - 1 : end] = [" " * node.col_offset + header]
    return "\n".join(lines)


@cache
def _method_text(function: Callable[..., Any], name: str) -> str:
    """A method as a function called ``name``, with no decorator, types or ``self`` argument."""
    text = textwrap.dedent(inspect.getsource(function))
    text = _without_annotations("\n".join(text.splitlines()[_function(text).lineno - 1 :]))
    text = re.sub(r"def \w+\(self(, )?", f"def {name}(", text, count=1)
    lines, node = text.splitlines(), _function(text)
    for line in node.body[::-1]:  # "phi = self.phi" would become "phi = phi"
        if isinstance(line, ast.Assign):
            target, value = ast.unparse(line.targets[0]), ast.unparse(line.value)
            alias = value != target == ATTRIBUTE.sub(r"\1", value)
            if alias and all(_bound(node).count(each) == 1 for each in _bound(line)):
                lines[line.lineno - 1 : line.end_lineno] = [f"    #: {value}"]
    return "\n".join(lines)


def _bound(tree: ast.AST) -> list[str]:
    return [
        node.arg if isinstance(node, ast.arg) else node.id
        for node in ast.walk(tree)
        if isinstance(node, ast.arg)
        or (isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store))
    ]


def _free(text: str) -> list[str]:
    tree = ast.parse(text)
    bound = _bound(tree)
    return [n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and n.id not in bound]


_parse = cache(ast.parse)


class _Cell:
    """The imports, helpers and methods that one method needs, each before its first use."""

    def __init__(self, variant: Variant, search: tuple[Path, ...]) -> None:
        self.variant, self.search = variant, search
        self.imports: list[str] = []
        self.helpers: list[str] = []
        self.methods: dict[str, str] = {}
        self.seen: set[tuple[Path, str]] = set()

    def member(self, attribute: str) -> tuple[Callable[..., Any] | None, str]:
        """The function behind a method or property, and the source that stands for it."""
        member = inspect.getattr_static(self.variant.question, attribute, None)
        getter = getattr(member, "fget", None) or getattr(member, "func", None)
        name = f"{self.variant.question.name}_{attribute.lstrip('_')}"
        if getter:
            return getter, f"{name}()"
        return (member if inspect.isfunction(member) else None), name

    def add_method(self, function: Callable[..., Any], name: str) -> None:
        text = self.methods[name] = _method_text(function, name)
        for free in _free(text):
            self.add_global(Path(function.__code__.co_filename), free)
        for attribute in ATTRIBUTE.findall(text):
            other, use = self.member(attribute)
            if other and use.removesuffix("()") not in self.methods:
                self.add_method(other, use.removesuffix("()"))

    def add_global(self, path: Path, name: str) -> None:
        if (path, name) in self.seen:
            return
        self.seen.add((path, name))
        source = path.read_text(encoding="utf-8-sig")
        for node in _parse(source).body:
            if isinstance(node, ast.Import | ast.ImportFrom):
                for alias in node.names:
                    if (alias.asname or alias.name.partition(".")[0]) == name:
                        self.add_import(getattr(node, "module", None), alias)
            elif getattr(node, "name", None) == name or (
                isinstance(node, ast.Assign | ast.AnnAssign) and name in _bound(node)
            ):
                start = min(part.lineno for part in [node, *getattr(node, "decorator_list", [])])
                text = "\n".join(source.splitlines()[start - 1 : node.end_lineno])
                text = _without_annotations(text)
                for free in _free(text):
                    self.add_global(path, free)
                self.helpers.append(text)

    def add_import(self, module: str | None, alias: ast.alias) -> None:
        files = (folder / f"{module or alias.name}.py" for folder in self.search)
        if own := next(filter(Path.is_file, files), None):
            if module is None or alias.asname:
                raise ValueError(f"write 'from {own.stem} import NAME', so a notebook can show it")
            self.add_global(own, alias.name)
        else:
            line = f"from {module} " * bool(module) + f"import {ast.unparse(alias)}"
            self.imports += [line] * (line not in (*IMPORTS, *self.imports))


def method_source(variant: Variant, method: str, search: tuple[Path, ...], given: str = "") -> str:
    """The cell that answers a question as ``method`` does; ``given`` defines the given names."""
    question, cell = variant.question, _Cell(variant, search)
    cell.add_method(getattr(question, method), question.name)
    bound = {name for text in cell.methods.values() for name in _bound(ast.parse(text))}
    values: dict[str, str] = {}

    def replace(match: re.Match[str]) -> str:
        attribute = match[1]
        function, use = cell.member(attribute)
        if function:
            return use
        # A function runs long after its cell, when a short name may have been reused.
        own_name = attribute in bound or issubclass(question, Function)
        name = use if own_name else attribute
        if own_name or attribute not in variant.given:
            values[name] = assignment_line(name, getattr(variant.instance, attribute))
            if attribute in variant.given and not issubclass(question, Function):
                values[name] = f"{name} = {attribute}"
        return name

    def rewrite(text: str) -> str:
        def restore(match: re.Match[str]) -> str:
            old, new = ATTRIBUTE.sub(r"\1", match[1]), ATTRIBUTE.sub(replace, match[1])
            return "" if old == new else f"    {old.strip('()')} = {new}\n"

        return ATTRIBUTE.sub(replace, re.sub(r"(?m)^    #: (.*)\n", restore, text))

    main, *others = map(rewrite, cell.methods.values())
    if not issubclass(question, Function):
        main = _as_statements(main, question.name)
    blocks = ["\n".join(cell.imports), given, "\n".join(values.values()), *cell.helpers]
    return "\n\n".join(filter(None, [*blocks, *others[::-1], main]))


def _as_statements(text: str, name: str) -> str:
    """A function's body with its docstring as a comment and its ``return`` as an assignment."""
    node, lines = _function(text), text.splitlines()
    inner = [n for n in ast.walk(node) if isinstance(n, ast.FunctionDef) and n is not node]
    nested = {n for function in inner for n in ast.walk(function)}
    returns = [n for n in ast.walk(node) if isinstance(n, ast.Return) and n not in nested]
    if returns != [node.body[-1]] or len(lines) == 1:
        return f"{text.replace(name, f'find_{name}', 1)}\n\n{name} = find_{name}()"
    last = returns[0].lineno - 1
    lines[last] = lines[last].replace("return", f"{name} =", 1)
    if docstring := ast.get_docstring(node):
        comment = textwrap.indent(docstring, "    # ").splitlines()
        lines[node.body[0].lineno - 1 : node.body[0].end_lineno] = comment
    return textwrap.dedent("\n".join(lines[1:]))


def solution_source(variant: Variant, search: tuple[Path, ...], given: str) -> str:
    """The answer cell of the solved notebook."""
    question = variant.question
    if not variant.letters:
        return method_source(variant, "solution", search, given)
    letters = {key: variant.expected[key] for key in variant.letters}
    text = _method_text(question.solution, question.name)
    docstring = ast.get_docstring(_function(text))
    lookup = "self._" in text or len(_function(text).body) == 1 + bool(docstring)
    if lookup and letters.keys() == variant.parts.keys():  # there is no working to show
        comment = textwrap.indent(docstring or "", "# ")
        answer = assignment_line(question.name, variant.entered({}))
        return "\n".join(filter(None, [given, comment, answer]))
    ending = f"= {literal(letters[WHOLE])}" if WHOLE in letters else f"|= {literal(letters)}"
    working = method_source(variant, "solution", search, given)
    return f"{working}\n{question.name} {ending}  # as lettered in this notebook"


def signature(question: type[Function]) -> str:
    """The ``def`` line of the function that a student is to write."""
    arguments = _function(_method_text(question.solution, question.name)).args
    return f"def {question.name}({ast.unparse(arguments)}):"
