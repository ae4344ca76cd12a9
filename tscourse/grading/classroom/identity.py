"""Whose file this is, from its name alone."""

import hashlib
import re
import unicodedata
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Literal

from tscourse.grading.variant import normalise_id

Platform = Literal["canvas", "moodle"]

_MOODLE = re.compile(r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_")
_CANVAS_END = r"_(?:(?P<attachment>\d{1,18})_|(?=(?:text|link)\.html$))"
_CANVAS_ANONYMOUS = re.compile(r"(?P<late>LATE_)?(?P<name>anon)_(?P<id>[A-Za-z0-9]+)" + _CANVAS_END)
_CANVAS = re.compile(r"(?P<name>.+?)(?P<late>_LATE|_late)?_(?P<id>\d+)" + _CANVAS_END)
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)  # reserved by Windows
_COPY = re.compile(r"(?: ?\(\d+\)|-Copy\d+| - Copy| copy(?: \d+)?)+$")


@dataclass(frozen=True, slots=True)
class Identity:
    """What a file's name says. ``label`` is the student as ``grades.csv`` shows them.

    A platform's label is its name and number together, so namesakes stay apart. ``aliases`` are
    the parts of a plain file's path that might be an id or a name. ``prefix`` is how the platform
    expects the name of a feedback file to begin.
    """

    label: str
    platform: Platform | None = None
    number: str = ""
    name: str = ""
    aliases: tuple[str, ...] = ()
    late: bool = False
    attachment: int | None = None
    prefix: str = ""


def platform_identity(parts: tuple[str, ...]) -> Identity | None:
    """The student that Canvas or Moodle names in a path, if either does.

    The platform writes the start of the path and the student the end, so the earliest match
    counts: no choice of file name passes work off as someone else's.
    """
    for depth, part in enumerate(parts, start=1):
        canvas = _CANVAS_ANONYMOUS.match(part) or _CANVAS.match(part)
        moodle = _MOODLE.match(part)
        if moodle and not (canvas and canvas.end("id") < moodle.end("id")):
            label = f"{moodle['name']}_{moodle['id']}"
            name = "" if moodle["name"] == "Participant" else moodle["name"]
            prefix = f"{label}_assignsubmission_file/"
            return Identity(label, "moodle", moodle["id"], name, prefix=prefix)
        if canvas and depth == len(parts):
            attachment = canvas["attachment"]
            return Identity(
                f"{canvas['name']}_{canvas['id']}",
                "canvas",
                number="" if canvas.re is _CANVAS_ANONYMOUS else canvas["id"],
                name="" if canvas.re is _CANVAS_ANONYMOUS else canvas["name"],
                late=bool(canvas["late"]),
                attachment=int(attachment) if attachment else None,
                prefix=canvas[0] if attachment else "",
            )
    return None


def plain_identity(parts: tuple[str, ...], slug: str) -> Identity:
    """The student is the file's stem. Its folders, too, may name someone on the roster."""
    stem = PurePosixPath(parts[-1]).stem.removesuffix("-checkpoint").strip() or parts[-1]
    original = original_stem(parts[-1]) or stem
    title = re.escape(slug)
    bare = re.sub(rf"^{title}[-_ ]+|[-_ ]+{title}$", "", original, flags=re.IGNORECASE)
    return Identity(stem, aliases=tuple(dict.fromkeys((stem, original, bare, *parts[:-1]))))


def original_stem(name: str) -> str:
    """A file's stem without what is added to the name of a copy, such as " (1)"."""
    return _COPY.sub("", PurePosixPath(name).stem.removesuffix("-checkpoint").strip())


def file_stem(label: str) -> str:
    """A stem that is legal on every system, and that no other student's label gives."""
    safe = re.sub(r"[^\w .@()-]", "_", label).strip(". ")[:50]
    if safe != label or _DEVICES.match(safe):
        safe = f"{safe.replace('.', '_')}~{hashlib.sha256(label.encode()).hexdigest()[:10]}"
    return safe


def id_key(text: str) -> str:
    """An id as it is compared. Spreadsheets drop a number's leading zeros, or add ".0"."""
    number = re.fullmatch(r"0*(\d+)(?:\.0+)?", key := normalise_id(text))
    return number[1] if number else key


def squash(text: str) -> str:
    """Letters and digits only, without case or accents: how a name survives in a file name."""
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if c.isalnum())


def name_words(name: str) -> list[str]:
    return [word for word in map(squash, re.split(r"[\s,]+", name)) if word]


def name_keys(name: str) -> set[str]:
    """A squashed name, with the family name first or last, wherever it is that this begins."""
    words = name_words(name)
    return {"".join(words[k:] + words[:k]) for k in range(len(words))}
