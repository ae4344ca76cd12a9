"""The results folder: its settings, its stored marks, and writes that a crash cannot tear.

Every file is written under a temporary name and then renamed, so it is whole or absent. Each
submission's marks are stored as soon as they are known, under a hash of all that they depend on.
Resuming and regrading are therefore one operation: mark whatever has no stored marks.
"""

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from tscourse.grading.results import Result

FORMAT = 1
"""The version of the folder's layout. Later releases go on reading every earlier one."""

SETTINGS, RESULTS, GRADES, REPORT = "settings.json", "results.json", "grades.csv", "report.html"
OVERRIDES, WRITTEN = "overrides.csv", "written-answers.csv"
MARKS, FEEDBACK, FEEDBACK_ZIP, GRADEBOOK = "marks", "feedback", "feedback.zip", "gradebook.csv"
GENERATED = (RESULTS, GRADES, REPORT, WRITTEN, MARKS, FEEDBACK, FEEDBACK_ZIP, GRADEBOOK)
_LOCK, _PARTIAL = ".lock", ".partial"


def is_results_folder(path: Path) -> bool:
    return (path / SETTINGS).is_file() and any((path / n).exists() for n in (_LOCK, MARKS))


@contextmanager
def replacing(path: Path, durable: bool = False) -> Iterator[IO[bytes]]:
    """A stream whose bytes replace the file all at once. ``durable`` outlasts a power cut too."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}{_PARTIAL}")
    try:
        with partial.open("wb") as stream:
            yield stream
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        os.replace(partial, path)
    except OSError as error:
        raise ValueError(
            f"Cannot write {path}: {error.strerror}. If a spreadsheet has it open, close that. "
            "Then run the same command again."
        ) from None
    finally:
        partial.unlink(missing_ok=True)


def write(path: Path, content: str | bytes, durable: bool = False) -> None:
    with replacing(path, durable) as stream:
        stream.write(content.encode(errors="replace") if isinstance(content, str) else content)


def write_json(
    path: Path, data: dict[str, Any], convert: Callable[[Any], Any] | None = None
) -> None:
    """``convert`` turns other objects into JSON's own, one at a time as they are written."""
    encoder = json.JSONEncoder(indent=1, default=convert)
    with replacing(path, durable=True) as stream:
        for piece in encoder.iterencode({"format": FORMAT} | data):
            stream.write(piece.encode())
        stream.write(b"\n")


def read_json(path: Path) -> dict[str, Any]:
    """A file that ``write_json`` wrote, or {} if there is none yet."""
    if not path.exists():
        return {}
    try:
        data: dict[str, Any] = json.loads(path.read_bytes())
        newer = data["format"] > FORMAT
    except (ValueError, KeyError, TypeError):
        raise ValueError(
            f"{path} is damaged, or is not from tscourse. Restore it, or use another folder."
        ) from None
    if newer:
        raise ValueError(
            f"{path} is in format {data['format']}, and this tscourse reads up to {FORMAT}. "
            "Upgrade tscourse."
        )
    return data


@contextmanager
def opened(folder: Path) -> Iterator[None]:
    """Create the folder and hold it for this run. The system lets go if the process dies."""
    if not (folder / SETTINGS).exists():
        for name in GENERATED:
            if (folder / name).exists():
                raise ValueError(
                    f"{folder} holds {name} but no {SETTINGS}, so it is not a results folder and "
                    "grading would overwrite that. Use a new folder."
                )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = (folder / _LOCK).open("wb")
    except OSError as error:
        raise ValueError(f"Cannot write results in {folder}: {error.strerror}.") from None
    with lock:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise ValueError(f"Another run is grading into {folder}; let it finish.") from None
        except OSError:
            pass  # some network drives have no locks; each write is still atomic
        for place in (folder, folder / MARKS, folder / FEEDBACK):
            for leftover in place.glob(f".*{_PARTIAL}"):
                leftover.unlink()
        yield


def store_marks(folder: Path, key: str, result: Result) -> None:
    write(folder / MARKS / f"{key}.json", json.dumps({"format": FORMAT} | result.to_dict()))


def stored_marks(folder: Path, key: str) -> Result | None:
    """The marks stored under a key. Damaged ones count as absent, and so are made again."""
    try:
        data = read_json(folder / MARKS / f"{key}.json")
        return Result.from_dict({k: v for k, v in data.items() if k != "format"}) if data else None
    except (ValueError, KeyError, TypeError):
        return None


def discard_marks(folder: Path) -> None:
    for path in (folder / MARKS).glob("*.json"):
        path.unlink()
