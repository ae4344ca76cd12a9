"""Run the chapters side by side, ahead of Sphinx, which reads one page at a time.

Sphinx is then handed each chapter with its outputs, and MyST-NB is told not to run it again.
"""

import os
import time
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util import logging

MOST_KERNELS = 4

_logger = logging.getLogger(__name__)


def is_preview(app: Sphinx) -> bool:
    """Whether only some chapters are being run, as in tools/chapter.py."""
    return bool(app.config.nb_execution_excludepatterns)


class ChapterRunner:
    """The chapters of one build that are running, or waiting to."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_KERNELS))
        self._runs: dict[str, Future[tuple[str, float]]] = {}

    def start(self, app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
        """Queue the chapters that are out of date, in the order in which they will be read."""
        if is_preview(app):
            return
        for name in docnames:
            if name.startswith("book/chapters/"):
                path, timeout = Path(env.doc2path(name)), app.config.nb_execution_timeout
                self._runs[name] = self._pool.submit(_run, path, timeout)

    def supply(self, app: Sphinx, docname: str, source: list[str]) -> None:
        """Wait for a chapter, and put it in the place of its source."""
        if run := self._runs.pop(docname, None):
            try:
                source[0], seconds = run.result()
            except CellExecutionError as error:
                raise SphinxError(f"A cell of {docname} failed.\n{error}") from None
            _logger.info(f"{docname}: ran in {seconds:.1f} seconds")

    def stop(self, app: Sphinx, error: Exception | None) -> None:
        """After a failure, run no more."""
        self._pool.shutdown(cancel_futures=True)


def _run(path: Path, timeout: int) -> tuple[str, float]:
    notebook, start = nbformat.read(path, as_version=4), time.perf_counter()
    place = {"metadata": {"path": str(path.parent)}}
    NotebookClient(notebook, timeout=timeout, record_timing=False, resources=place).execute()
    notebook.metadata.setdefault("mystnb", {})["execution_mode"] = "off"
    return nbformat.writes(notebook), time.perf_counter() - start
