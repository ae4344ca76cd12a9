"""Put the book and the exercises in the wheel, so an installed copy is a whole course."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

CONTENT = ("_config.yml", "_toc.yml", "book", "exercises")


class CourseContent(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # reads the checkout itself
            return
        root = Path(self.root)
        for top in (root / name for name in CONTENT):
            for path in [top] if top.is_file() else sorted(top.rglob("*")):
                relative = path.relative_to(root)
                if path.is_file() and not any(p.startswith((".", "__py")) for p in relative.parts):
                    build_data["force_include"][str(path)] = (
                        f"tscourse/_content/{relative.as_posix()}"
                    )
