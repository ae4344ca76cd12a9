"""The choices that a results folder remembers, so that a regrade cannot drop one by accident."""

import os
import secrets
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

from tscourse.grading.classroom.folder import SETTINGS, read_json, write_json

_PATHS = ("exercises", "roster", "gradebook", "overrides")
_TYPES: dict[str, type | tuple[type, ...]] = {
    "assignment": str,
    "seed": int,
    "late_penalty": (int, float),
    **dict.fromkeys((*_PATHS, "column", "encoding"), (str, type(None))),
}


@dataclass(frozen=True)
class Settings:
    """``late_penalty`` is the percentage of the marks earned that each day begun costs."""

    assignment: str
    seed: int
    late_penalty: float = 0.0
    exercises: Path | None = None
    roster: Path | None = None
    gradebook: Path | None = None
    overrides: Path | None = None
    column: str | None = None
    encoding: str | None = None

    def save(self, folder: Path) -> None:
        """Paths are stored relative to the folder, so a course's files can be moved together."""
        data = asdict(self)
        for name in _PATHS:
            if path := data[name]:
                with suppress(ValueError):  # on Windows, another drive has no relative path
                    path = Path(os.path.relpath(path, folder.resolve()))
                data[name] = path.as_posix()
        write_json(folder / SETTINGS, data)


def new_seed() -> int:
    return secrets.randbits(32)


def check_seed(seed: int) -> None:
    if not 0 <= seed < 2**32:
        raise ValueError(f"--seed must be from 0 to {2**32 - 1}, not {seed}.")


def load_settings(
    folder: Path, slug: str, given: Mapping[str, Any], forget: Collection[str] = ()
) -> Settings:
    """The folder's settings without those to ``forget``, and with those ``given`` now."""
    saved = read_json(folder / SETTINGS)
    given = {name: value for name, value in given.items() if value is not None}
    if saved and not all(isinstance(saved.get(name), kind) for name, kind in _TYPES.items()):
        raise ValueError(f"{folder / SETTINGS} is damaged. Restore it, or use another folder.")
    if saved and saved["assignment"] != slug:
        raise ValueError(
            f"{folder} holds the results of {saved['assignment']!r}. Give each assignment its "
            "own folder."
        )
    if saved and given.get("seed", saved["seed"]) != saved["seed"]:
        raise ValueError(
            f"{folder} was marked with another seed, and keeps it so that marks do not change. "
            "Leave out --seed, or use a new folder."
        )
    names = {field.name for field in fields(Settings)} - set(forget)
    kept = {name: value for name, value in saved.items() if name in names and value is not None}
    for name in _PATHS:
        if name in given:
            given[name] = Path(given[name]).resolve()
        elif name in kept:
            kept[name] = (folder / kept[name]).resolve()
            if not kept[name].exists():
                raise ValueError(
                    f"The last run used --{name} {kept[name]}, which is gone. Give its new place, "
                    f"or add --forget {name}."
                )
    settings = replace(Settings(slug, new_seed()), **(kept | given))
    check_seed(settings.seed)
    if not 0 <= settings.late_penalty <= 100:
        raise ValueError("--late-penalty is a percentage for each day, from 0 to 100.")
    return settings
