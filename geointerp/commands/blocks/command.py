"""The steps of ``blocks``: read every value, lay out the blocks, fit, estimate all values in step, and write."""

from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import replace

from geointerp import feedback
from geointerp.commands.blocks.evidence import read_compositing
from geointerp.commands.blocks.files import Files, files_for, open_shared_files, require_room_for
from geointerp.commands.blocks.grade import Grade
from geointerp.commands.blocks.result import BlockModel, BlockModels
from geointerp.commands.options.blocks import BLOCKS, BlockOptions
from geointerp.commands.runner.running import runs
from geointerp.commands.steps.engines import estimator_of
from geointerp.commands.steps.estimating import check_quantiles, client_for
from geointerp.commands.steps.loading import recorded_elevations
from geointerp.commands.steps.methods import ChosenMethod, choose_method
from geointerp.commands.steps.parts import tags_of, with_tagged_outputs
from geointerp.commands.steps.sources import Source
from geointerp.commands.steps.values import options_by_value
from geointerp.commands.steps.volume import all_places, block_targets
from geointerp.core.domains import about
from geointerp.core.runner import run_together
from geointerp.core.samples import Samples
from geointerp.core.support import require_points
from geointerp.engines.base import Engine
from geointerp.errors import InputError
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.sharing import Topic, sharing
from geointerp.remedies import option


class _Messages:
    """What is said of each value, and of the blocks that they share, so that a value's report has no other's."""

    def __init__(self) -> None:
        self._heard: list[tuple[str | None, feedback.Recorder]] = []

    @contextmanager
    def about(self, value: str | None = None) -> Iterator[None]:
        """Keep what is said inside the block for one value, or else for them all."""
        with feedback.recording() as heard:
            self._heard.append((value, heard))
            yield

    def of(self, value: str) -> list[feedback.Recorder]:
        """Return what was said that concerns a value, in its order."""
        return [heard for subject, heard in self._heard if subject in (None, value)]


@runs(BLOCKS)
def blocks(options: BlockOptions, outputs: Outputs, source: Source | None = None) -> BlockModel | BlockModels:
    """Returns a BlockModel, with arrays such as ``estimate`` and the centroids as ``table``.

    For several values, it returns a mapping from each to its BlockModel, whose ``table`` has the columns of all.
    """
    source = source or Source(options)
    method_name = choose_method(options)
    _check(options, source.method(options, method_name))
    messages = _Messages()
    with ExitStack() as stack:
        stack.enter_context(sharing(Topic.TABLES, Topic.PART_FITS))
        with messages.about():
            client = client_for(options.scheduler, stack)
            values = _options_by_value(replace(options, z=options.z or recorded_elevations(options)), outputs)
        samples = _read(values, source, messages)
        first = next(iter(samples.values()))
        with messages.about():
            compositing = read_compositing(options.composite_summary, [each.name for each in samples.values()])
            targets = block_targets(options, all_places(list(samples.values())), options.cell_size, options.extent)
        methods = {name: source.method(own, method_name) for name, own in values.items()}
        files: dict[str, Files] = {
            name: files_for(own, methods[name], samples[name], outputs) for name, own in values.items()
        }
        require_room_for(options, files, targets)

        grades = {}
        for name, own in values.items():
            with messages.about(name), _naming(name, values):
                model = source.model(methods[name], samples[name].toward(None), for_blocks=True)
                grades[name] = Grade(own, model, targets, files[name], outputs)
        with messages.about(), ExitStack() as writers:
            works = [grade.work(writers) for grade in grades.values()]
            joint_sinks = open_shared_files(options, files, first, targets, outputs, writers)
            counts = run_together(works, targets, "Estimating blocks", client, joint_sinks)
        summaries = {}
        for (name, grade), counted in zip(grades.items(), counts, strict=True):
            with messages.about(name), _naming(name, values):
                summaries[name] = grade.summary(counted)

    results = {}
    for name, grade in grades.items():
        results[name] = grade.result(feedback.with_messages(summaries[name], *messages.of(name)), compositing, options)
    return next(iter(results.values())) if len(results) == 1 else BlockModels.of(results, "fields")


def _naming(value: str, values: Collection[str]) -> AbstractContextManager[None]:
    """Put the value's name on what is said of its fit and its blocks, if there are several."""
    return about(value) if len(values) > 1 else nullcontext()


def _check(options: BlockOptions, method: ChosenMethod) -> None:
    """Refuse before anything is read what could not be delivered."""
    method.passes()
    estimator = estimator_of(options)
    if isinstance(estimator, Engine):
        require_points(estimator)
    check_quantiles(options.quantiles)
    if options.error or options.quantiles or options.exceed:
        method.require_errors()
    for parameter in options.given():
        if parameter.name in ("composite_summary", "no_validation") and not options.report:
            raise InputError(f"{option(parameter.name)} is for the report. Give {option('report')}.")


def _options_by_value(options: BlockOptions, outputs: Outputs) -> dict[str, BlockOptions]:
    """Return each value's options. With several, a table holds them all, and other files gain the value's name."""
    values = options_by_value(options)
    if len(values) == 1:
        return values
    shared = ["summary", "table", "vtk"]
    if options.output and not Files.is_raster(options.output):
        shared.append("output")
    tags = tags_of(values)
    return {
        name: with_tagged_outputs(values[name], tag, outputs, shared=shared)
        for name, tag in zip(values, tags, strict=True)
    }


def _read(values: dict[str, BlockOptions], source: Source, messages: _Messages) -> dict[str, Samples]:
    samples = {}
    crs = None
    for name, options in values.items():
        with messages.about(name):
            samples[name] = source.samples(options, crs=crs, rasters_only=True)
        crs = samples[name].crs
    return samples
