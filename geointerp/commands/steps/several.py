"""Run one command for each of several values or parts, and give their tables as one result."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from geointerp.commands.runner.declaration import Options
from geointerp.commands.steps.parts import tags_of, with_tagged_outputs
from geointerp.core.result import Result
from geointerp.geodata.writing.outputs import Outputs

_O = TypeVar("_O", bound=Options)
_R = TypeVar("_R", bound=Result)


def each_with_own_files(options: Mapping[str, _O], outputs: Outputs) -> dict[str, _O]:
    """Return each one's options with its name in its files, but for the table and the summary, which all share."""
    tagged = zip(options.items(), tags_of(options), strict=True)
    return {name: with_tagged_outputs(own, tag, outputs, shared=("summary", "output")) for (name, own), tag in tagged}


def run_each(run: Callable[[_O], _R], options: Mapping[str, _O], outputs: Outputs) -> dict[str, _R]:
    """Return the result of each one's options, by its name."""
    return {name: run(own) for name, own in each_with_own_files(options, outputs).items()}


def together(results: Mapping[str, _R], **changes: Any) -> _R:
    """Return the first result with ``changes``, with every text, and with every summary under "parts"."""
    first = next(iter(results.values()))
    changes.setdefault("text", "\n\n".join(f"{name}\n{each.text}" for name, each in results.items()))
    summaries = {name: each.summary for name, each in results.items()}
    return replace(first, summary={**first.summary, "parts": summaries}, **changes)
