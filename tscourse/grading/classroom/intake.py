"""Turn downloads into students, each with the files that they handed in."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from tscourse.grading.assignment import Assignment
from tscourse.grading.classroom.attempts import Attempt, attempts_in, best_first, name_different_ids
from tscourse.grading.classroom.files import (
    MAX_FILES,
    File,
    disk_file,
    folder_files,
    zip_files,
)
from tscourse.grading.classroom.folder import is_results_folder
from tscourse.grading.classroom.identity import (
    Identity,
    original_stem,
    plain_identity,
    platform_identity,
)
from tscourse.grading.classroom.student import Student
from tscourse.grading.submission import Unreadable
from tscourse.grading.variant import normalise_id

_TABLES = (".csv", ".tsv", ".xlsx")


def collect(
    sources: Sequence[Path], assignment: Assignment, stack: ExitStack, skip: Collection[Path] = ()
) -> tuple[list[Student], list[str]]:
    """The students in some files, folders and zips, and the paths of files that are nobody's.

    The files can be read until ``stack`` closes. ``skip`` holds the instructor's own paths.
    """
    uploads: list[tuple[File, Identity]] = []
    ignored = []
    for source in sources:
        found = []
        for file in _files(source, stack, skip):
            identity = platform_identity(file.parts)
            if identity is None and file.suffix in _TABLES:
                ignored.append(file.path)
            else:
                found.append((file, identity))
            if len(found) > MAX_FILES:
                raise ValueError(f"{source} holds more than the limit of {MAX_FILES:,} files.")
        uploads += _with_plain_names(_without_lookalikes(found), assignment.slug)
    if not uploads:
        raise ValueError(f"There are no submissions in {', '.join(map(str, sources))}.")

    groups: defaultdict[str, list[Attempt]] = defaultdict(list)
    for file, identity in uploads:
        groups[normalise_id(identity.label)] += attempts_in(file, identity, assignment)
    students = [student for group in groups.values() for student in _students(best_first(group))]
    return students, ignored


def _students(attempts: list[Attempt]) -> list[Student]:
    """The owner of the files under one label, or the owners if it is only a name they share."""
    uploads: dict[int, list[Attempt]] = {}
    for attempt in attempts:
        uploads.setdefault(id(attempt.upload), []).append(attempt)
    if attempts[0].identity.platform or not name_different_ids(own[0] for own in uploads.values()):
        return [Student(attempts[0].identity, attempts)]
    owners: dict[str, Student] = {}
    for own in uploads.values():
        identity, variant = own[0].identity, normalise_id(own[0].variant)
        identity = replace(identity, label=f"{identity.label} ({variant or 'no id'})")
        student = owners.setdefault(variant, Student(identity))
        student.attempts += [replace(attempt, identity=identity) for attempt in own]
    return list(owners.values())


def _files(source: Path, stack: ExitStack, skip: Collection[Path]) -> Iterator[File]:
    if not source.exists():
        raise ValueError(f"There is no file or folder {source}.")
    real = source.resolve()
    if real.is_dir():
        files = folder_files(real, lambda path: path in skip or is_results_folder(path))
        # One student's folder out of a Moodle download keeps the name that says whose it is.
        owner = platform_identity((real.name, "_"))
        yield from (replace(f, parts=(real.name, *f.parts)) if owner else f for f in files)
    elif source.suffix.lower() == ".zip" and not _is_students_zip(real, stack):
        try:
            yield from zip_files(real, stack)
        except Unreadable as error:
            raise ValueError(f"{source}: {error}") from None
    else:
        folder = (real.parent.name,) if platform_identity((real.parent.name, "_")) else ()
        yield disk_file(real, (*folder, source.name))


def _is_students_zip(path: Path, stack: ExitStack) -> bool:
    """Whether a platform named this zip, and not merely a date such as ``week_10_2026_all``."""
    if not platform_identity((path.parent.name, path.name)):
        return False
    try:
        return not any(platform_identity(file.parts) for file in zip_files(path, stack))
    except Unreadable:
        return True


def _without_lookalikes(
    found: Sequence[tuple[File, Identity | None]],
) -> list[tuple[File, Identity | None]]:
    """Canvas numbers each upload, so ``hw_1_2026_a`` and ``hw_1_2026_b`` are not from Canvas."""
    stems = defaultdict(set)
    for file, identity in found:
        if identity and identity.attachment is not None:
            stems[identity.prefix].add(original_stem(file.parts[-1]))
    return [(file, None if who and len(stems[who.prefix]) > 1 else who) for file, who in found]


def _with_plain_names(
    found: Sequence[tuple[File, Identity | None]], slug: str
) -> Iterator[tuple[File, Identity]]:
    """Name the students whom no platform has named.

    One stem in several folders, as in ``*/stationarity.ipynb``, is several students. Each is then
    called by their folder as well, since to take them for attempts would lose all marks but one.
    """
    folders = defaultdict(set)
    for file, identity in found:
        if identity is None:
            folders[normalise_id(plain_identity(file.parts, slug).label)].add(file.parts[:-1])
    shared = {
        stem: next(k for k, level in enumerate(_levels(paths)) if len(level) > 1)
        for stem, paths in folders.items()
        if len(paths) > 1
    }
    for file, identity in found:
        if identity is None:
            identity = plain_identity(file.parts, slug)
            if (depth := shared.get(normalise_id(identity.label))) is not None:
                label = "/".join((*file.parts[depth:-1], identity.label))
                identity = replace(identity, label=label)
        yield file, identity


def _levels(paths: Collection[tuple[str, ...]]) -> Iterator[set[tuple[str, ...]]]:
    """The different beginnings of some paths: one part long, then two, and so on."""
    for length in range(1, max(map(len, paths)) + 1):
        yield {path[:length] for path in paths}
