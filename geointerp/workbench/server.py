"""The conversation with the window, in JSON lines.

A request is ``{"id", "ask", "with"}``. Its answer repeats ``id`` and ``ask``, and holds ``answer``, ``notes`` and
``warnings``, or else ``error``. Lines with ``progress`` may come before it. A request that is overtaken by a later one
of its kind, or by ``open``, gets no answer: a drag asks far more often than a model can be tried.
"""

import json
import threading
import traceback
from collections.abc import Callable, Iterable
from typing import IO, Any, TypedDict

from geointerp import feedback, remedies
from geointerp.commands.options.mapping import MapOptions
from geointerp.commands.runner.running import offers_of
from geointerp.core.summary import plain
from geointerp.errors import GeointerpError, InputError
from geointerp.invariants import present
from geointerp.numerics.threads import using_threads
from geointerp.workbench.study import Study

Request = TypedDict("Request", {"id": int, "ask": str, "with": dict[str, Any]})
_BY_URGENCY = ("open", "fit", "trial", "automatic")


class _GivingWay(Exception):
    pass


class Server(feedback.Listener):
    def __init__(self, answers: IO[str]) -> None:
        self._answers = answers
        self._waiting: dict[str, Request] = {}
        self._arrival = threading.Condition()
        self._current: Request | None = None
        self._study: Study | None = None

    def serve(self, requests: Iterable[str], at_end: Callable[[], object]) -> None:
        def read() -> None:
            try:
                for line in requests:
                    self.receive(json.loads(line))
            finally:
                at_end()

        threading.Thread(target=read, daemon=True).start()
        while True:
            self.answer_next()

    def receive(self, request: Request) -> None:
        with self._arrival:
            if request["ask"] == "open":
                self._waiting.clear()
            self._waiting[request["ask"]] = request
            self._arrival.notify()

    def answer_next(self) -> None:
        with self._arrival:
            self._arrival.wait_for(lambda: self._waiting)
            self._current = request = self._waiting.pop(min(self._waiting, key=_BY_URGENCY.index))
        try:
            with (
                # The window turns the flags of ``map`` into the labels of its form.
                remedies.calling(remedies.CommandLine(offers_of(MapOptions))),
                feedback.listening(self),
                feedback.recording(quiet=True, show_progress=True) as heard,
                using_threads(None),
            ):
                answer = self._answer(request["ask"], request["with"])
            self._send(answer=answer, notes=heard.notes, warnings=heard.warnings)
        except _GivingWay:
            with self._arrival:
                if "open" not in self._waiting:
                    self._waiting.setdefault(request["ask"], request)
        except GeointerpError as error:
            self._send(error=str(error))
        except Exception as error:  # one bad request need not cost the user their samples
            traceback.print_exc()
            self._send(error=f"The engine failed: {type(error).__name__}: {error}")

    def progress(self, label: str, done: int, total: int) -> None:
        """The automatic method takes seconds, so it stands aside for the user's own model, and starts again later."""
        if self._current and self._current["ask"] == "automatic":
            if self._waiting.keys() - {"automatic"}:
                raise _GivingWay
            self._send(progress=label, done=done, total=total)

    def _answer(self, ask: str, arguments: dict[str, Any]) -> dict[str, Any]:
        if ask == "open":
            self._study = None
            self._study = Study(**arguments)
            return self._study.overview()
        if self._study is None:
            raise InputError("No samples are open.")
        study = self._study
        steps: dict[str, Callable[..., dict[str, Any]]] = {
            "fit": study.fit,
            "trial": study.trial,
            "automatic": study.automatic,
        }
        return steps[ask](**arguments)

    def _send(self, **message: object) -> None:
        current = present(self._current)
        line = json.dumps(plain({"id": current["id"], "ask": current["ask"], **message}))
        self._answers.write(line + "\n")
        self._answers.flush()
