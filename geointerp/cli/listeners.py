"""Where a command's messages go: to a person at a terminal, or to another program as JSON lines."""

import json
import sys
from threading import Lock
from typing import TYPE_CHECKING, Any, Self

from geointerp.feedback import Listener

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

_SECONDS_TO_CLOSE = 10.0


class CommandListener(Listener):
    """A listener that also hears how the job ended."""

    def __init__(self) -> None:
        self._lock = Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def note(self, text: str) -> None:
        self._say("note", text)

    def warn(self, text: str) -> None:
        self._say("warning", text)

    def status(self, text: str) -> None:
        self._say("note", text)

    def error(self, text: str) -> None:
        self._say("error", text)

    def _say(self, level: str, text: str) -> None:
        raise NotImplementedError


class TerminalListener(CommandListener):
    """Notes and a progress bar on standard error, and the result on standard output."""

    def __init__(self, *, quiet: bool) -> None:
        super().__init__()
        self._quiet = quiet
        self._bars: Progress | None = None
        self._stages: dict[str, TaskID] = {}

    def __exit__(self, *_: object) -> None:
        if self._bars:
            self._bars.stop()

    def progress(self, label: str, done: int, total: int) -> None:
        if self._quiet or not sys.stderr.isatty():
            return
        with self._lock:
            if self._bars is None:
                from rich.console import Console
                from rich.markup import escape
                from rich.progress import Progress

                self._escape = escape
                self._bars = Progress(console=Console(stderr=True), transient=True)
                self._bars.start()
            if label not in self._stages:
                self._stages[label] = self._bars.add_task(self._escape(label))
            self._bars.update(self._stages[label], completed=done, total=total, visible=done < total)

    def result(self, text: str, summary: dict[str, Any]) -> None:
        if text:
            print(text)
        if not self._quiet:
            for output in summary["outputs"]:
                layer = f", layer {output['layer']}" if "layer" in output else ""
                print(f"Wrote {output['path']}{layer}", file=sys.stderr)

    def _say(self, level: str, text: str) -> None:
        if level != "note" or not self._quiet:
            with self._lock:
                print(f"{level.capitalize()}: {text}", file=sys.stderr, flush=True)


class JsonListener(CommandListener):
    """One JSON object a line on standard output; its ``type`` is progress, note, warning, held, error or result."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[str, int] | None = None

    def progress(self, label: str, done: int, total: int) -> None:
        stage = (label, 100 * done // max(total, 1))
        if stage != self._shown:
            self._shown = stage
            self._send(type="progress", label=label, done=done, total=total)

    def ask_to_close(self, path: str) -> float:
        """Name the held file to the program that is listening, which may be the one that holds it."""
        self._send(type="held", path=path, text=f"Waiting for {path} to be closed.")
        return _SECONDS_TO_CLOSE

    def result(self, text: str, summary: dict[str, Any]) -> None:
        self._send(type="result", text=text, summary=summary)

    def _say(self, level: str, text: str) -> None:
        self._send(type=level, text=text)

    def _send(self, **message: object) -> None:
        with self._lock:
            print(json.dumps(message), flush=True)
