"""One value of a block model in the making: its job and its sinks, and then its summary, result and report."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any

from geointerp import feedback
from geointerp.commands.blocks import evidence
from geointerp.commands.blocks.files import Files
from geointerp.commands.blocks.result import BlockModel
from geointerp.commands.blocks.totals import Means, ModelFigures, Totals
from geointerp.commands.options.blocks import BLOCKS, BlockOptions
from geointerp.commands.options.borrowing import recast
from geointerp.commands.options.mapping import EstimationOptions
from geointerp.commands.runner.repeating import command_line
from geointerp.commands.runner.running import save_plot
from geointerp.commands.steps.estimating import novel_share, wanted_by, write_model_files
from geointerp.commands.steps.files import record_of
from geointerp.commands.steps.lines import method_lines
from geointerp.commands.steps.tables import text_table
from geointerp.core.description import Description
from geointerp.core.estimation import SEARCH_LAYER, Diagnostics, Estimation
from geointerp.core.grid_targets import GridTargets
from geointerp.core.layers import Layers
from geointerp.core.model import Model
from geointerp.core.rasters import Rasters, stamped_paths
from geointerp.core.runner import Sink, Work
from geointerp.core.summary import inlined, omitted_if_none, plain
from geointerp.engines.covariates.novelty import NOVEL
from geointerp.geodata.writing.geotiff import dtype_for
from geointerp.geodata.writing.outputs import Outputs
from geointerp.invariants import present
from geointerp.report.glimpses import Glimpses

# These estimate at each block's centroid, as the checks that they are meant to be.
_AT_CENTROIDS = ("idw", "nearest")


@dataclass(frozen=True, kw_only=True)
class _DomainSummary:
    """One domain's blocks, and its fit if it has one."""

    name: str
    number: int
    model: Means
    fit: Description | None = inlined()
    samples: evidence.SampleStatistics | None = omitted_if_none()
    searches: Sequence[Mapping[str, Any]] | None = omitted_if_none()
    checked: Mapping[str, Any] | None = inlined()  # the validation, if it was asked for


@dataclass(frozen=True, kw_only=True)
class _Summary:
    """The summary of one value's blocks."""

    fit: Description | None = inlined()  # if the ground is not divided
    method: str
    samples: Mapping[str, Any]
    grid: Mapping[str, Any]
    model: ModelFigures
    columns: Sequence[str]
    domains: Sequence[_DomainSummary]


class Grade:
    """A fitted model of points, on its way to a ``BlockModel``."""

    def __init__(
        self, options: BlockOptions, model: Model, targets: GridTargets, files: Files, outputs: Outputs
    ) -> None:
        grid = present(targets.cells.blocks)
        samples = model.samples
        self._options = options
        self._grid = grid
        self._targets = targets
        self._files = files
        self._outputs = outputs
        self._model = model.of_blocks(None if model.method.name in _AT_CENTROIDS else grid.sides)
        self._fits = {number: replace(self._model.describe_domain(number), samples=None) for number in model.submodels}
        self._job = Estimation.of(self._model, replace(wanted_by(options), diagnostics=Diagnostics.FULL))
        self._layers = Layers(job=self._job, samples=samples, targets=targets, label="Estimating blocks")
        self._kept = [] if options.output else self._layers.to_keep(files.layers)
        self._totals = Totals(grid, len(samples.domains.names), len(model.first.passes), samples.layout.reach)
        self._glimpses = Glimpses(grid, self._model)
        self._record = record_of(samples, outputs, samples.crs, footprint=targets.area, next_column="estimate", z="z")
        if samples.domains.is_divided:
            self._record = self._record.updated(domain="domain")

    def work(self, writers: ExitStack) -> Work:
        """Return what the runner needs. ``writers`` finishes the value's own files."""
        options = self._options
        samples = self._model.samples
        rasters = Rasters(
            targets=self._targets, record=self._record, tags=self._tags(), dtype=dtype_for(samples.values)
        )
        sinks: list[Sink] = [self._totals, self._glimpses, *self._kept]
        sinks += rasters.open(self._files.rasters, self._outputs, writers)
        job = self._job.asking([*self._files.layers, "domain", "clipping"])
        only_rasters = options.output and Files.is_raster(options.output) and not (options.table or options.vtk)
        if only_rasters and not (options.diagnostics or options.report):
            job = replace(job, wanted=replace(job.wanted, diagnostics=Diagnostics.BRIEF))
        return Work(job, samples, sinks)

    def summary(self, counts: Counter[str]) -> dict[str, Any]:
        """Return the summary as JSON once the blocks have been estimated, and say what happened to them."""
        options = self._options
        samples = self._model.samples
        is_limited = bool(options.max_distance or options.radius or options.pass_radii)
        figures = self._totals.account(counts, is_positive=samples.values.min() >= 0, is_limited=is_limited)
        novel_share(counts[NOVEL], figures.means.estimated, "blocks")
        summary = _Summary(
            fit=None if samples.domains.is_divided else self._fits[0],
            method=self._model.method.name,
            samples=samples.summary,
            grid=self._grid.summary(),
            model=figures,
            columns=self._files.columns,
            domains=[self._domain_summary(number) for number in range(len(samples.domains.names))],
        )
        return plain(summary)

    def result(self, summary: dict[str, Any], compositing: Mapping[str, Any] | None, whole: BlockOptions) -> BlockModel:
        """Return the result, and write its pictures, variograms and report. ``whole`` are the options of the run."""
        options = self._options
        self._layers.keep(self._kept)
        self._layers.written = stamped_paths(self._files.rasters, self._outputs)
        result = BlockModel(
            summary=summary,
            text=_text(summary),
            record=self._record,
            _layers=self._layers,
            _names=self._files.columns,
            _figure=("model_views:overview_figure", self._glimpses),
        )
        save_plot(result, options.plot, self._outputs)
        write_model_files(self._model, recast(options, EstimationOptions), self._outputs, None)
        if options.report:
            self._outputs.write_text(options.report, self._report(summary, compositing, whole))
        return result

    def _domain_summary(self, number: int) -> _DomainSummary:
        name = self._model.samples.domains.names[number]
        summary = _DomainSummary(name=name, number=number + 1, model=self._totals.of(number), fit=None, checked=None)
        submodel = self._model.submodels.get(number)
        if submodel is None:
            return summary
        censuses = [each.census for each in self._job.passes[number]]
        checked = None
        if self._options.report and not self._options.no_validation:
            checked = {"validation": evidence.held_out_scores(submodel, self._options.seed)}
        return replace(
            summary,
            fit=self._fits[number],
            samples=evidence.sample_statistics(submodel),
            searches=[vars(each.search.neighborhood) for each in censuses if each and each.search],
            checked=checked,
        )

    def _tags(self) -> dict[str, str]:
        grid = self._grid
        domains = self._model.samples.domains
        tags = {
            "method": self._model.method.name,
            "field": self._model.samples.name,
            "top": f"{grid.top:.14g}",
            "level_height": f"{grid.height:.14g}",
            "elevations": ",".join(f"{z:.14g}" for z in grid.elevations),
        }
        if domains.is_divided:
            tags["domains"] = json.dumps(dict(enumerate(domains.names, 1)), ensure_ascii=False)
        tags["parameters"] = json.dumps(
            plain({domains.names[number] or "all": fit for number, fit in self._fits.items()})
        )
        return tags

    def _report(self, summary: dict[str, Any], compositing: Mapping[str, Any] | None, whole: BlockOptions) -> str:
        from geointerp.report.model_page import model_page

        submodels = self._model.submodels.values()
        variograms = {each.name: found for each in submodels if (found := evidence.variogram_of(each))}
        given = [(each.label, getattr(whole, each.name)) for each in whole.given() if not each.kind.is_output]
        engines = {each.name: each.engine for each in submodels}
        return model_page(summary, self._glimpses, variograms, compositing, given, command_line(BLOCKS, whole), engines)


def _text(summary: dict[str, Any]) -> str:
    model = summary["model"]
    fitted = [domain for domain in summary["domains"] if "samples" in domain]
    rows = [
        {
            "name": domain["name"] or "all",
            "samples": domain["samples"]["count"],
            "declustered": domain["samples"]["declustered_mean"],
            **domain["model"],
        }
        for domain in fitted
    ]
    digits = feedback.digits_for(model["min"], model["max"])
    headings = {"estimated": "blocks", "volume": "volume", "mean": "mean", "nearest_mean": "nearest sample"}
    lines = [
        *method_lines(summary),
        f"Model: {model['estimated']:,} of {model['inside']:,} blocks estimated, from {model['min']:.{digits}g} to "
        f"{model['max']:.{digits}g}, mean {model['mean']:.{digits}g}",
        text_table(rows, {"name": "domain", "samples": "samples", **headings, "declustered": "declustered"}),
    ]
    if len(model["passes"]) > 1:
        lines.append(text_table(model["passes"], {SEARCH_LAYER: "pass", **headings}))
    return "\n".join(lines)
