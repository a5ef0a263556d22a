"""The steps of ``blocks``: read every value, lay out the blocks, fit, estimate all values in step, and write."""

from contextlib import ExitStack
from dataclasses import replace

from geointerp import feedback
from geointerp.commands.blocks.evidence import read_compositing
from geointerp.commands.blocks.files import Files, files_for, open_shared_files, require_room_for
from geointerp.commands.blocks.grade import Grade
from geointerp.commands.blocks.result import BlockModel, BlockModels
from geointerp.commands.options.blocks import BLOCKS, BlockOptions
from geointerp.commands.runner.running import runs
from geointerp.commands.steps.estimating import check_quantiles, client_for
from geointerp.commands.steps.loading import recorded_elevations
from geointerp.commands.steps.methods import ChosenMethod, choose_method
from geointerp.commands.steps.parts import tags_of, with_tagged_outputs
from geointerp.commands.steps.sources import Source
from geointerp.commands.steps.values import options_by_value
from geointerp.commands.steps.volume import all_places, block_targets
from geointerp.core.runner import run_together
from geointerp.core.samples import Samples
from geointerp.errors import InputError
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.sharing import Topic, sharing
from geointerp.remedies import option


@runs(BLOCKS)
def blocks(options: BlockOptions, outputs: Outputs, source: Source | None = None) -> BlockModel | BlockModels:
    """Returns a BlockModel, with arrays such as ``estimate`` and the centroids as ``table``.

    For several values, it returns a mapping from each to its BlockModel, whose ``table`` has the columns of all.
    """
    source = source or Source(options)
    method_name = choose_method(options)
    _check(options, source.method(options, method_name))
    with feedback.recording() as heard, ExitStack() as stack:
        stack.enter_context(sharing(Topic.TABLES, Topic.PART_FITS))
        client = client_for(options.scheduler, stack)
        values = _options_by_value(replace(options, z=options.z or recorded_elevations(options)), outputs)
        samples = _read(values, source)
        first = next(iter(samples.values()))
        compositing = read_compositing(options.composite_summary, [each.name for each in samples.values()])
        targets = block_targets(options, all_places(list(samples.values())), options.cell_size, options.extent)
        methods = {name: source.method(own, method_name) for name, own in values.items()}
        files: dict[str, Files] = {
            name: files_for(own, methods[name], samples[name], outputs) for name, own in values.items()
        }
        require_room_for(options, files, targets)

        grades = {}
        for name, own in values.items():
            model = source.model(methods[name], samples[name].toward(None), for_blocks=True)
            grades[name] = Grade(own, model, targets, files[name], outputs)
        with ExitStack() as writers:
            works = [grade.work(writers) for grade in grades.values()]
            joint_sinks = open_shared_files(options, files, first, targets, outputs, writers)
            counts = run_together(works, targets, "Estimating blocks", client, joint_sinks)
        summaries = [grade.summary(counted) for grade, counted in zip(grades.values(), counts, strict=True)]

    results = {}
    for (name, grade), summary in zip(grades.items(), summaries, strict=True):
        summary.update(notes=list(heard.notes), warnings=list(heard.warnings))
        results[name] = grade.finished(summary, compositing, options)
    return next(iter(results.values())) if len(results) == 1 else BlockModels.of(results, "fields")


def _check(options: BlockOptions, method: ChosenMethod) -> None:
    """Refuse before anything is read what could not be delivered."""
    method.passes()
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


def _read(values: dict[str, BlockOptions], source: Source) -> dict[str, Samples]:
    samples = {}
    crs = None
    for name, options in values.items():
        samples[name] = source.samples(options, crs=crs, rasters_only=True)
        crs = samples[name].crs
    return samples
