"""What happens around every task: options checked, outputs guarded, notes kept and the summary written."""

import inspect
import json
import textwrap
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import update_wrapper
from typing import Any, TypeVar

from geointerp import feedback, remedies
from geointerp._version import __version__
from geointerp.commands.runner.checking import checked_options
from geointerp.commands.runner.declaration import GEOTIFF_SUFFIXES, Kind, Options, Parameter, Task
from geointerp.commands.runner.recording import starting_record
from geointerp.commands.runner.values import with_settled_values
from geointerp.core.result import Drawable, Result
from geointerp.core.summary import plain
from geointerp.errors import InputError, LimitError
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.sharing import Topic, sharing
from geointerp.numerics.threads import using_threads

_SUFFIXES = {
    Kind.OUT_RASTER: GEOTIFF_SUFFIXES,
    Kind.OUT_PLOT: (".png", ".svg", ".pdf"),
    Kind.OUT_HTML: (".html", ".htm"),
}


def save_plot(result: Drawable, target: str | None, outputs: Outputs) -> None:
    """Save the figure of a result, if ``target`` names a file."""
    if target:
        from geointerp.report.figures import save_figure

        save_figure(result.plot(), target, outputs)


@dataclass(frozen=True)
class Settled:
    """The options that a job takes over from a fitted model. They were checked when it was fitted."""

    options: Mapping[str, Any] = field(default_factory=dict)
    paths: tuple[str, ...] = ()  # of the files that the fit read. They are absolute, as the options' need not be.


_R = TypeVar("_R", bound=Result)


def runs(task: Task) -> Callable[[Callable[[Any, Outputs], _R]], Callable[..., _R]]:
    """Make ``job(options, outputs)`` the public function of ``task``, with the declared signature and help."""

    def publish(job: Callable[[Any, Outputs], _R]) -> Callable[..., _R]:
        signature = _signature(task)

        def run(*args: Any, **keywords: Any) -> _R:
            positional = signature.bind_partial(*args).arguments
            return run_job(task, job, dict(**positional, **keywords))

        update_wrapper(run, job, assigned=("__module__", "__name__", "__qualname__"))
        run.__doc__ = _docstring(task, inspect.getdoc(job) or "")
        run.__signature__ = signature  # type: ignore[attr-defined]
        return run

    return publish


def run_job(
    task: Task, job: Callable[[Any, Outputs], _R], given: Mapping[str, Any], settled: Settled | None = None
) -> _R:
    """Check the options that were ``given`` for a task, and run its job with its outputs guarded."""
    settled = settled or Settled()
    with remedies.offering(offers_of(task.options)):
        refused = [name for name in given if name in task.refusals]
        if refused:
            raise InputError(f"{task.command} takes no {remedies.option(refused[0])}. {task.refusals[refused[0]]}")
        options = checked_options(task.options, given, settled.options)
        try:
            return _run(job, options, task, settled)
        except MemoryError:
            raise LimitError("The job ran out of memory. Use fewer cells, samples or neighbours.") from None


def offers_of(options: type[Options]) -> dict[str, remedies.Offer]:
    """Return the options and choices that messages may advise to the user of a command."""
    return {p.name: remedies.Offer(p.choices, is_switch=p.kind is Kind.FLAG) for p in options.parameters()}


def _run(job: Callable[[Any, Outputs], _R], options: Options, task: Task, settled: Settled) -> _R:
    with feedback.recording() as heard, using_threads(options.threads), ExitStack() as stack:
        options = with_settled_values(options)
        outputs = stack.enter_context(_guarded_outputs(options, task, settled))
        with sharing(Topic.GEOMETRY):
            result = job(options, outputs)
        outputs.note_sidecars()
        summary = feedback.with_messages({**plain(result.summary), "outputs": outputs.listed()}, heard)
        result.summary = plain({**summary, "version": __version__})
        if options.summary:
            outputs.write_text(options.summary, json.dumps(result.summary, indent=2, ensure_ascii=False) + "\n")
    return result


def _guarded_outputs(options: Options, task: Task, settled: Settled) -> Outputs:
    """Check every output against the inputs and the disk before any work is done."""
    given = [(p, getattr(options, p.name)) for p in options.given() if p.name not in settled.options]
    sources = [item for p, value in given if p.kind.may_name_a_file for item in (value if p.many else [value])]
    sources = [source.name if hasattr(source, "read_masks") else source for source in sources]
    paths = [source for source in sources if isinstance(source, str)]
    for parameter, value in given:
        if parameter.name == "domain_variograms":
            paths += [entry.partition("=")[2].strip() for entry in value.split(";")]
    outputs = Outputs([*filter(None, paths), *settled.paths], task.command)
    outputs.record = starting_record(task, options)
    for parameter, path in given:
        if parameter.kind.is_output:
            outputs.reserve(path, parameter.name, parameter.suffixes or _SUFFIXES.get(parameter.kind, ()))
    return outputs


def _signature(task: Task) -> inspect.Signature:
    def argument(parameter: Parameter) -> inspect.Parameter:
        return inspect.Parameter(
            parameter.name,
            inspect.Parameter.POSITIONAL_OR_KEYWORD if parameter.is_positional else inspect.Parameter.KEYWORD_ONLY,
            default=inspect.Parameter.empty if parameter.is_needed else parameter.default,
        )

    return inspect.Signature([argument(parameter) for parameter in task.options.parameters()])


def _docstring(task: Task, returns: str) -> str:
    lines = [textwrap.fill(task.help, 100), "", returns, "", "Parameters", "----------"]
    for parameter in task.options.parameters():
        lines.append(f"{parameter.name} : {' | '.join(parameter.choices) or parameter.kind}")
        lines.append(textwrap.indent(textwrap.fill(parameter.help, 96), "    "))
    return "\n".join(lines)
