"""Talk to one process of student code, and stop waiting when it passes a limit."""

import json
import os
import queue
import tempfile
import threading
import time
from contextlib import suppress
from typing import IO, Any

from tscourse.grading.sandbox.launch import Launcher, remove_folder
from tscourse.grading.sandbox.limits import MAX_MESSAGE, STOPS

POLL = 0.05
BACKSTOP = 30.0
MAX_FILES = 1000


class Stopped(Exception):
    """The process cannot go on, for one of the reasons in ``STOPS``."""


class Process:
    """Threads do the reading and writing, so a process that ignores its pipes blocks nobody."""

    def __init__(self, launcher: Launcher, scratch: str, disk: int) -> None:
        self.launcher, self.disk = launcher, disk
        self.scratch = tempfile.mkdtemp(dir=scratch)
        self.reported = self.slept = 0.0
        self.measured = time.monotonic()
        self.inbox: queue.Queue[dict[str, Any] | None] = queue.Queue(maxsize=8)
        self.outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self.closed = False
        for work, pipe in zip((self._write, self._read), launcher.start(), strict=True):
            threading.Thread(target=work, args=(pipe,), daemon=True).start()

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            while line := self.outbox.get():
                pipe.write(line)
                pipe.flush()

    def _read(self, pipe: IO[bytes]) -> None:
        with suppress(OSError, ValueError, RecursionError), pipe:
            while isinstance(message := json.loads(pipe.readline(MAX_MESSAGE + 1)), dict):
                if isinstance(message.get("cpu"), float):
                    self.reported = max(self.reported, message["cpu"])
                else:
                    self._deliver(message)
        self._deliver(None)

    def _deliver(self, message: dict[str, Any] | None) -> None:
        while not self.closed:
            with suppress(queue.Full):
                return self.inbox.put(message, timeout=POLL)

    def send(self, message: dict[str, Any]) -> None:
        self.outbox.put(json.dumps(message).encode() + b"\n")

    def used(self) -> float:
        """Seconds spent computing or asleep. Time spent waiting for a core does not count."""
        return (self.launcher.cpu() or self.reported) + self.slept

    def receive(self, seconds: float) -> dict[str, Any]:
        """The next message, which the process may use ``seconds`` to produce."""
        start = self.used()
        # The backstop counts polls, not the clock, so suspending the machine costs no marks.
        patience = (BACKSTOP + 20 * seconds) / POLL
        while patience > 0:
            if time.monotonic() - self.measured > POLL:
                self._check_disk()
            before = self.used()
            try:
                message = self.inbox.get(timeout=POLL)
            except queue.Empty:
                state, idle = self.launcher.state(), self.used() - before < POLL / 2
                if state == "asleep" and idle and self.inbox.empty():
                    self.slept += POLL
                patience -= state != "running"
                if self.used() - start > seconds and self.inbox.empty():
                    break
                continue
            if message is None:
                raise Stopped("crash")
            if "stopped" in message:
                raise Stopped(message["stopped"] if str(message["stopped"]) in STOPS else "crash")
            return message
        raise Stopped("time")

    def _check_disk(self) -> None:
        self.measured = time.monotonic()
        size, count, folders = 0, 0, [self.scratch]
        while folders:
            try:
                with os.scandir(folders.pop()) as entries:
                    for entry in entries:
                        size, count = size + entry.stat(follow_symlinks=False).st_size, count + 1
                        if size > 2 * self.disk or count > MAX_FILES:
                            raise Stopped("disk")
                        folders += [entry.path] * entry.is_dir(follow_symlinks=False)
            except (FileNotFoundError, NotADirectoryError):  # removed as we looked
                continue
            except OSError:  # a folder that cannot be measured could hold anything
                raise Stopped("disk") from None

    def close(self) -> int:
        """Kill the process if it is still there, and return its exit status."""
        self.closed = True
        status = self.launcher.stop()
        self.outbox.put(None)
        remove_folder(self.scratch)
        return status
