"""One run of the command line, heard through its JSON lines."""

from __future__ import annotations

import json
import os
import secrets
import shutil
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsMessageLog

from ..layers.releasing import release_soon, restore_soon
from .process import Child, EngineError
from .windows import unlimited


@dataclass(frozen=True)
class Result:
    """What the engine answered."""

    text: str
    summary: dict[str, Any]


def run_job(
    python: str, command: list[str], folder: Path, targets: Iterable[str], feedback: Any, reword: Callable[[str], str]
) -> Result:
    """Run the command in ``folder``, and pass on what it says. A failure or Cancel leaves nothing of ``targets``."""
    run = secrets.token_hex(8)
    listener = _Listener(feedback, reword, run)
    child = Child([python, "-m", "geointerp", *command], folder, {"GEOINTERP_RUN": run})
    try:
        status = child.follow(feedback, listener.hear)
    finally:
        listener.restore_layers()
        _remove_unfinished(targets, run)
    if listener.others:
        QgsMessageLog.logMessage("\n".join(listener.others), "geointerp", notifyUser=False)
    if status or listener.result is None:
        raise EngineError(listener.error or _unexpected(status, listener.others))
    return listener.result


class _Listener:
    def __init__(self, feedback: Any, reword: Callable[[str], str], run: str) -> None:
        self._feedback = feedback
        self._reword = reword
        self._run = run
        self._stage = ""
        self._has_released = False
        self.result: Result | None = None
        self.error = ""
        self.others: list[str] = []  # what libraries print, and the traceback of a crash

    def restore_layers(self) -> None:
        if self._has_released:
            self._has_released = False
            restore_soon(self._run)

    def hear(self, line: str) -> None:
        try:
            message = json.loads(line)
            kind = message["type"]
        except (ValueError, TypeError, KeyError):
            self.others.append(line)
            return
        if kind == "held":
            self._has_released = True
            release_soon(self._run, message["path"])
            return
        self.restore_layers()  # the engine is silent while it waits, so it is done with them for now
        text = self._reword(message.get("text", ""))
        if kind == "progress":
            if message["label"] != self._stage:
                self._stage = message["label"]
                self._feedback.setProgressText(self._stage)
            self._feedback.setProgress(100 * message["done"] / max(message["total"], 1))
        elif kind == "error":
            self.error = text
        elif kind == "warning":
            self._feedback.pushWarning(text)
        elif kind == "result":
            self.result = Result(message["text"], message["summary"])
            self._feedback.pushConsoleInfo(text)
        else:
            self._feedback.pushInfo(text)


def _unexpected(status: int, printed: list[str]) -> str:
    if status < 0:
        return f"The engine was stopped by the system (signal {-status}), perhaps for want of memory."
    last = printed[-1] if printed else f"exit status {status}"
    remedy = "Run “Set up engine” with “Start afresh”. " if last.startswith(("ModuleNotFound", "ImportError")) else ""
    return f"The engine failed: {last}\n{remedy}The details are in the Log Messages panel, under geointerp."


def _remove_unfinished(targets: Iterable[str], run: str) -> None:
    """The engine puts the run's token in the names of its hidden files.

    A process id would not do: on Windows the process that we start is only a launcher, with an id of its own.
    """
    for target in targets:
        path = Path(os.path.realpath(Path(target.partition("|layername=")[0]).expanduser()))
        for left in unlimited(path.parent).glob(f".*.{run}.*.partial*"):
            with suppress(OSError):
                shutil.rmtree(left) if left.is_dir() else left.unlink()
