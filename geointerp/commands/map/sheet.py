"""One map in the making: the steps that a map of numbers and a map of classes share."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Any

import shapely

from geointerp import feedback
from geointerp.commands.map.coverage import Extrapolation, InsideTally, extrapolation_of, write_footprint
from geointerp.commands.map.surface import Surface
from geointerp.commands.options.mapping import MAP, MapOptions
from geointerp.commands.runner.running import save_plot
from geointerp.commands.steps.estimating import POINTS_ONLY, novel_share
from geointerp.commands.steps.files import record_of
from geointerp.core.aim import Aim
from geointerp.core.description import Description
from geointerp.core.estimation import Estimation, Wanted
from geointerp.core.grid_targets import GridTargets
from geointerp.core.layers import Layers
from geointerp.core.model import Model
from geointerp.core.quantities import nothing_found
from geointerp.core.rasters import Rasters, stamped_paths
from geointerp.core.runner import Work, run
from geointerp.core.sinks import Tally, ToCanvas
from geointerp.core.summary import inlined, omitted_if_none, plain
from geointerp.core.validating import accuracy_at
from geointerp.engines.covariates.novelty import NOVEL
from geointerp.engines.prediction import chance_name, report_counts
from geointerp.errors import InputError
from geointerp.geodata.grids.footprint import Footprint
from geointerp.geodata.grids.grid import Canvas
from geointerp.geodata.writing.geotiff import dtype_for
from geointerp.geodata.writing.outputs import Outputs
from geointerp.remedies import option
from geointerp.validation.accuracy import Accuracy

_PICTURE_CELLS = 600_000
_OUTLINE_CELLS = 16_000_000
_NOVEL_ENOUGH_TO_DRAW = 0.005


@dataclass(frozen=True, kw_only=True)
class MapFigures:
    """The "map" part of a summary."""

    cells: int
    estimated: int
    values: object = inlined()  # the figures that suit numbers, or classes
    counts: Mapping[str, int]
    extrapolation: Extrapolation = inlined()
    novel_share: float | None = omitted_if_none()


@dataclass(frozen=True, kw_only=True)
class MapSummary:
    """The summary of one map."""

    model: Description = inlined()
    grid: Mapping[str, Any]
    map: MapFigures
    levels: Sequence[float] | None = omitted_if_none()
    classes: Sequence[Any] | None = omitted_if_none()
    validation: Mapping[str, Any] | None = omitted_if_none()
    notes: Sequence[str]
    warnings: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class Drawn:
    """What one run over a map's cells left."""

    job: Estimation
    description: Description
    layers: Layers
    rasters: Rasters
    picture: dict[str, Canvas]
    outlined: Canvas | None  # the estimate, as finely as contours and classes are traced
    estimates: Tally
    counts: Counter[str]
    extrapolation: Extrapolation
    novel_share: float | None


@dataclass(frozen=True, kw_only=True)
class MapSheet:
    """A fitted model, its cells, and where its map is to go."""

    options: MapOptions  # of this map alone
    whole: MapOptions  # of the run, which may make several
    model: Model  # of points
    block_size: float | None
    targets: GridTargets
    aim: Aim
    files: Mapping[str, str]  # the GeoTIFF of each layer
    outputs: Outputs
    client: Any
    heard: feedback.Recorder
    measures_accuracy: bool

    @property
    def veil(self) -> Footprint | None:
        """The footprint, if some of the map lies outside it."""
        return self.targets.footprint if self.aim.outside_share else None

    def draw(self, wanted: Wanted, pictured: Sequence[str], sinks: Sequence[Any]) -> Drawn:
        """Estimate every cell: into the files or else into memory, into pictures of some layers, and into ``sinks``."""
        options = self.options
        samples = self.model.samples
        grid = self.targets.grid
        supported = self.model.of_blocks(self.block_size)
        description = supported.describe()
        job = Estimation.of(supported, wanted)
        layers = Layers(job=job, samples=samples, targets=self.targets, label="Mapping")
        kept = [] if options.output else layers.to_keep(self._main_layers(wanted))
        picture = self._canvases(pictured)
        estimates = Tally()
        sinks = [*sinks, *kept, estimates, *(ToCanvas(name, canvas) for name, canvas in picture.items())]
        outlined = Canvas(grid, _OUTLINE_CELLS) if options.contours or options.classes else None
        if outlined is not None:
            sinks.append(ToCanvas("estimate", outlined))
        inside = InsideTally(self.targets) if self.veil else None
        if inside is not None:
            sinks.append(inside)

        rasters = self._rasters(supported, description)
        counts = self._run(job, rasters, sinks, estimates)
        layers.keep(kept)
        layers.written = stamped_paths(self.files, self.outputs)

        report_counts(counts, "cell")
        extrapolation = extrapolation_of(inside, estimates.count, len(samples.values))
        novel = novel_share(counts[NOVEL], estimates.count, "cells") if samples.covariates else None
        if novel is not None and novel < _NOVEL_ENOUGH_TO_DRAW:  # a few scattered cells are not worth a panel
            del picture["novelty"]
        if options.footprint_outline:
            write_footprint(self.targets, options.footprint_outline, self.outputs)
        return Drawn(
            job=job,
            description=description,
            layers=layers,
            rasters=rasters,
            picture=picture,
            outlined=outlined,
            estimates=estimates,
            counts=counts,
            extrapolation=extrapolation,
            novel_share=novel,
        )

    def accuracy(self) -> Accuracy | None:
        """Return the accuracy at the map's cells, if it is to be measured and can be."""
        if not self.measures_accuracy:
            return None
        if self.block_size:
            feedback.note(POINTS_ONLY)
        return accuracy_at(self.aim, self.model, self.options.seed)

    def summary(self, drawn: Drawn, values: object, **others: Any) -> dict[str, Any]:
        """Return the map's summary as JSON. ``others`` are further fields of ``MapSummary``."""
        figures = MapFigures(
            cells=self.targets.grid.cells,
            estimated=drawn.estimates.count,
            values=values,
            counts=drawn.counts,
            extrapolation=replace(drawn.extrapolation, inside=None)
            if self.model.samples.classes
            else drawn.extrapolation,
            novel_share=drawn.novel_share,
        )
        summary = MapSummary(
            model=drawn.description,
            grid=self.targets.cells.summary(),
            map=figures,
            notes=self.heard.notes,
            warnings=self.heard.warnings,
            **others,
        )
        return plain(summary)

    def surface(self, drawn: Drawn, summary: dict[str, Any], lines: Sequence[str]) -> Surface:
        """Return the finished map, and save its picture if one was asked for."""
        samples = self.model.samples
        names = self._main_layers(drawn.job.wanted)
        names += [name for name in self.files if name not in (*names, "probabilities", "novelty")]
        if samples.covariates:
            names.append("novelty")
        if samples.domains.is_divided:
            names.append("domain")
        if len(self.model.first.passes) > 1:
            names.append("pass")
        surface = Surface(
            summary=summary,
            text="\n".join(lines),
            record=drawn.rasters.record,
            _layers=drawn.layers,
            _names=tuple(names),
            _rasters=drawn.rasters,
            _inputs=self.outputs.inputs,
            _figure=("maps:surface_figure", drawn.picture, samples, samples.faults, self.veil),
        )
        save_plot(surface, self.options.plot, self.outputs)
        return surface

    def evidence(self, drawn: Drawn, summary: dict[str, Any], accuracy: Accuracy | None) -> Any:
        """Return what the report shows."""
        from geointerp.commands.runner.repeating import command_line
        from geointerp.report.page import Evidence

        return Evidence(
            summary=summary,
            model=self.model,
            accuracy=accuracy,
            layers=drawn.picture,
            footprint=self.veil,
            command=command_line(MAP, self.whole),
        )

    def _canvases(self, pictured: Sequence[str]) -> dict[str, Canvas]:
        """Return an empty picture of each of these layers, and of the novelty if there are covariates."""
        names = [*pictured, "novelty"] if self.model.samples.covariates else pictured
        return {name: Canvas(self.targets.grid, _PICTURE_CELLS) for name in names}

    def _run(self, job: Estimation, rasters: Rasters, sinks: Sequence[Any], estimates: Tally) -> Counter[str]:
        """Run the job into the sinks and the files, and return the counts of what happened to the cells."""
        self.outputs.record = rasters.record
        with ExitStack() as stack:
            sinks = [*sinks, *rasters.open(self.files, self.outputs, stack)]
            work = Work(job.asking({sink.name for sink in sinks}), self.model.samples, sinks)
            counts = run(work, self.targets, "Mapping", self.client)
            _require_estimates(estimates, counts)
        return counts

    def _main_layers(self, wanted: Wanted) -> list[str]:
        """Return the layers that a map with no file keeps in memory."""
        names = ["estimate"]
        if self.model.has_errors:
            names.append("std_error")
        return [*names, *wanted.derived_names, *map(chance_name, self.model.samples.classes)]

    def _rasters(self, model: Model, description: Description) -> Rasters:
        samples = model.samples
        tags = {"method": model.method.name, "field": samples.name, "samples": str(len(samples.values))}
        if "variogram" in description.learned:
            tags["variogram"] = description.learned["variogram"]["text"]
        tags["parameters"] = json.dumps(plain({**model.parameters(), **description.learned}))
        record = record_of(samples, self.outputs, self.targets.grid.crs, footprint=self._recorded_footprint())
        dtype = "float32" if samples.classes else dtype_for(samples.values)
        return Rasters(targets=self.targets, record=record, tags=tags, dtype=dtype, classes=samples.classes)

    def _recorded_footprint(self) -> shapely.Geometry:
        """Return the ground that a next step should keep to: the user's own outline, or else the covered ground."""
        targets = self.targets
        if targets.area is not None:
            return targets.area
        if self.veil is not None:
            return self.veil.in_crs(targets.grid.crs)
        return shapely.box(*targets.grid.bounds)


def _require_estimates(estimates: Tally, counts: Counter[str]) -> None:
    if estimates.count:
        return
    if counts:
        raise nothing_found("No cell has an estimate", counts, "cell")
    raise InputError(
        "No cell's centre lies inside the mask.",
        remedies=[f"use a smaller {option('cell_size')}", f"check the {option('extent')}"],
    )
