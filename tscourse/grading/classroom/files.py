"""List and read the files in a download, within limits.

Nothing is ever unpacked to disk, so a path inside a zip is only a label and cannot escape.
"""

import io
import os
import stat
import threading
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from pathlib import Path, PurePosixPath

from tscourse.grading.submission import MAX_BYTES, Unreadable

MAX_FILES = 100_000
"""The most files in one download."""
MAX_OWN_ZIP_BYTES = 100_000_000
"""The largest zip from one student, and the most that its notebooks and scripts may unpack to."""
MAX_OWN_ZIP_FILES = 500
"""The most notebooks and scripts in one student's zip."""

_CLUTTER = {"__macosx", "__pycache__", "site-packages", "thumbs.db", "desktop.ini"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)
_ZIP_LOCK = threading.Lock()


@dataclass(frozen=True, slots=True)
class File:
    """A file on disk or in a zip. ``parts`` is its path inside the download."""

    parts: tuple[str, ...]
    size: int
    modified: float
    _read: Callable[[int], bytes]

    @property
    def path(self) -> str:
        return "/".join(self.parts)

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.parts[-1]).suffix.lower()

    def read(self) -> bytes:
        limit = MAX_OWN_ZIP_BYTES if self.suffix == ".zip" else MAX_BYTES
        if self.size > limit or len(content := self._read(limit + 1)) > limit:
            raise Unreadable(
                f"The file is over the limit of {limit // 10**6} MB. Clear the notebook's outputs "
                "and hand in the notebook alone."
            )
        return content


def disk_file(path: Path, parts: tuple[str, ...]) -> File:
    facts = path.lstat()
    read = partial(_read_disk, str(path))
    return File(tuple(map(_printable, parts)), facts.st_size, facts.st_mtime, read)


def folder_files(folder: Path, skip: Callable[[Path], bool]) -> Iterator[File]:
    """The files under a folder, but for clutter and the paths that ``skip`` picks out."""

    def refuse(error: OSError) -> None:
        raise ValueError(f"Cannot list {error.filename}: {error.strerror}.")

    for top, folders, names in os.walk(folder, onerror=refuse):
        here = Path(top)
        folders[:] = sorted(n for n in folders if not (_is_clutter(n) or skip(here / n)))
        links = [name for name in folders if (here / name).is_symlink()]  # walk passes them by
        for name in sorted(names + links):
            if not (_is_clutter(name) or skip(here / name)):
                yield disk_file(here / name, (here / name).relative_to(folder).parts)


def zip_files(source: Path | bytes, stack: ExitStack) -> Iterator[File]:
    """The files in a zip, but for clutter. They can be read until ``stack`` closes."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source)
    except _DAMAGE:
        raise Unreadable("The zip is damaged or incomplete, and cannot be opened.") from None
    stack.enter_context(archive)
    if len(archive.infolist()) > MAX_FILES:
        raise Unreadable(f"The zip holds more than the limit of {MAX_FILES:,} files.")
    for member in archive.infolist():
        name = _member_name(member).replace("\\", "/")
        parts = tuple(_printable(part) for part in name.split("/") if part not in ("", ".", ".."))
        if parts and not name.endswith("/") and not any(map(_is_clutter, parts)):
            read = partial(_read_member, archive, member)
            yield File(parts, member.file_size, _member_time(member), read)


def _is_clutter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _CLUTTER


def _printable(name: str) -> str:
    """A name without the characters that could steer a terminal or reverse a line of text."""
    letters = unicodedata.normalize("NFC", name)
    return "".join(
        "\ufffd" if unicodedata.category(c) in ("Cc", "Cs") or c in "\u202d\u202e" else c
        for c in letters
    )


def _member_name(member: zipfile.ZipInfo) -> str:
    """Many programs write names in UTF-8 without setting the flag that says so."""
    if not member.flag_bits & 0x800:
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode("utf-8")
    return member.filename


def _member_time(member: zipfile.ZipInfo) -> float:
    try:
        return datetime(*member.date_time).timestamp()
    except (ValueError, OverflowError, OSError):
        return 0.0


def _read_disk(path: str, limit: int) -> bytes:
    try:
        # A link that came out of a student's zip could point at someone else's work.
        if not stat.S_ISREG(os.lstat(path).st_mode):
            raise Unreadable("This is a link or a device, not a file. Hand in the file itself.")
        with open(path, "rb") as stream:
            return stream.read(limit)
    except OSError as error:
        raise Unreadable(f"The file cannot be read: {error.strerror}.") from None


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, limit: int) -> bytes:
    if member.flag_bits & 0x1:
        raise Unreadable("The zip needs a password. Hand in the notebook itself.")
    # zipfile bounds the memory that it uses for these two methods only.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unreadable("The zip uses an unusual compression method. Hand in the notebook itself.")
    try:
        with _ZIP_LOCK, archive.open(member) as stream:
            return stream.read(limit)
    except _DAMAGE:
        raise Unreadable("The file is damaged inside its zip.") from None
