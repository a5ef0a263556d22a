"""A child process whose lines arrive as they are printed, and which Cancel ends at once."""

from __future__ import annotations

import os
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from .environment import child_environment
from .windows import CREATION_FLAGS, Family

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.4  # in which the engine may remove its own unfinished files


class EngineError(Exception):
    """A message for the user."""


class Cancelled(Exception):
    """The user pressed Cancel."""


class Child:
    """A program that is started with no console, and whose output is followed line by line."""

    def __init__(
        self, command: Sequence[str], folder: Path | None = None, variables: Mapping[str, str] | None = None
    ) -> None:
        self.lines: list[str] = []
        self._arrivals: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        try:
            self._process = subprocess.Popen(
                list(command),
                cwd=folder,
                env={**child_environment(), **(variables or {})},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
                start_new_session=True,
                creationflags=CREATION_FLAGS,
            )
        except (OSError, ValueError) as error:
            raise EngineError(f"Cannot start {command[0]}: {getattr(error, 'strerror', error)}.") from None
        self.pid = self._process.pid
        self._family = Family(self.pid)
        threading.Thread(target=self._read, args=(self._process.stdout,), daemon=True).start()

    def follow(self, feedback: Any, hear: Callable[[str], None] | None = None) -> int:
        """Pass each line to ``hear``, or else keep it in ``lines``, and return the exit status."""
        hear = hear or self.lines.append
        has_closed = False
        try:
            while not feedback.isCanceled():
                with suppress(queue.Empty, subprocess.TimeoutExpired):
                    if has_closed:
                        return self._process.wait(_POLL_SECONDS)
                    line = self._arrivals.get(timeout=_POLL_SECONDS)
                    has_closed = line is None
                    if line:
                        hear(line)
            raise Cancelled
        finally:
            if self._process.poll() is None:
                self._stop()
            self._family.end()

    def _read(self, stream: IO[str]) -> None:
        with stream:
            for line in stream:
                self._arrivals.put(line.rstrip())
        self._arrivals.put(None)

    def _stop(self) -> None:
        if sys.platform == "win32":
            self._process.kill()
        else:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.pid, signal.SIGTERM)
                with suppress(subprocess.TimeoutExpired):
                    self._process.wait(_GRACE_SECONDS)
                os.killpg(self.pid, signal.SIGKILL)
        self._process.wait()
