"""What each label and citation key of the book is called on the page, found without Sphinx."""

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import nbformat

_LABELLED = re.compile(
    r"^:{3,}\{(?:prf:)?(?P<kind>(?!proof|solution|note|warning)\w+)\}.*\n"
    r"(?::\w+:.*\n)*?:label: *(?P<label>\S+)"
    r"|\$\$ *\((?P<equation>[\w-]+)\) *$"
    r"|^\((?P<section>[\w-]+)\)=\n+#+ (?P<heading>.*)",
    re.MULTILINE,
)


def read_labels(chapters: Iterable[Path]) -> dict[str, str]:
    """For example ``{"thm-filter": "Theorem 2.2", "eq-arma": "(2.6)"}``."""
    names = {}
    for path in chapters:
        chapter, count = int(path.name[:2]), Counter[str]()
        for cell in nbformat.read(path, as_version=4).cells:
            if figure := cell.metadata.get("mystnb", {}).get("figure"):
                count["figure"] += 1
                names[figure["name"]] = f"Fig. {chapter}.{count['figure']}"
            for found in _LABELLED.finditer(cell.source if cell.cell_type == "markdown" else ""):
                if found["section"]:
                    names[found["section"]] = found["heading"]
                elif found["equation"]:
                    count["equation"] += 1
                    names[found["equation"]] = f"({chapter}.{count['equation']})"
                else:
                    counter = "exercise" if found["kind"] == "exercise" else "statement"
                    count[counter] += 1
                    names[found["label"]] = f"{found['kind'].title()} {chapter}.{count[counter]}"
    return names


def read_citations(bibliography: Path) -> dict[str, tuple[str, str]]:
    """The surnames and year of each entry, from a file that gives one field to a line."""
    citations = {}
    for entry in re.split(r"(?m)^@\w+\{", bibliography.read_text(encoding="utf-8"))[1:]:
        fields = dict(re.findall(r"^\s*(\w+)\s*=\s*\{?(.*?)\}?,?$", entry, re.MULTILINE))
        people = [name.split(",")[0].strip("{}") for name in fields["author"].split(" and ")]
        who = " and ".join(people) if len(people) < 3 else f"{people[0]} et al."
        citations[entry.split(",")[0]] = (who, fields["year"])
    return citations
