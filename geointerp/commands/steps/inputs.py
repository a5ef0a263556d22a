"""Samples with their covariates and faults, ready for an engine."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.options.methods import ModelOptions
from geointerp.commands.steps.loading import column_names, load_survey
from geointerp.commands.steps.secondary import aimed, load_secondaries, with_readings_at
from geointerp.engines.base import Engine
from geointerp.engines.bounded import Bounded
from geointerp.engines.cokriging.readings import Readings
from geointerp.errors import InputError
from geointerp.geodata.reading.names import listed
from geointerp.geodata.reading.table import name_rows
from geointerp.geodata.survey import covariates
from geointerp.geodata.survey.covariates import Covariate
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Flags, Floats
from geointerp.numerics.declustering import decluster
from geointerp.numerics.layout import Layout
from geointerp.numerics.points import Points


@dataclass(frozen=True)
class Inputs:
    survey: Survey
    covariates: list[Covariate]
    samples: Points
    faults: Floats | None
    secondary: Sequence[Readings] = ()

    def toward(self, targets: Floats | None) -> "Inputs":
        """With secondaries that know where estimates are wanted; None is the ground that the samples cover."""
        return replace(self, secondary=aimed(self.secondary, self.samples.locations, targets))

    def with_readings_at(self, source: Any, options: ModelOptions, **reading: Any) -> "Inputs":
        """With the secondaries that the targets in ``source`` have themselves."""
        found = with_readings_at(self.secondary, source, options, self.survey, self.covariates, **reading)
        return replace(self, secondary=found)

    @property
    def columns(self) -> list[str]:
        """The covariates that are columns of the layer."""
        return [each.source for each in self.covariates if not each.is_raster]

    @property
    def labels(self) -> list[str]:
        """A name for each coordinate and covariate column."""
        return [*"xyz"[: self.samples.dimensions], *(label for each in self.covariates for label in each.labels)]


def load_inputs(
    options: ModelOptions,
    *,
    crs: Any = None,
    also: tuple[str, ...] = (),
    rasters_only: bool = False,
    load: Callable[..., Survey] = load_survey,
) -> Inputs:
    """``also`` names further columns to carry in the survey."""
    wanted = covariates.declared(
        _matching(options.covariate, options), _matching(options.categorical, options), options.terrain
    )
    columns = [each.source for each in wanted if not each.is_raster]
    if columns and rasters_only:
        raise InputError(
            f"The covariate {columns[0]!r} is not a raster file. A map needs its value in every cell; columns "
            "serve only at points."
        )
    survey = load(options, columns=[*columns, *also], crs=crs)
    if len(survey.values) < 2:
        raise InputError(f"{survey.name!r} has a value at only one location. Interpolation needs at least two.")
    samples = replace(Points.at(survey.locations), holes=survey.holes)
    if wanted:
        from geointerp.geodata.grids.rasters import state_raster_shift

        wanted, matrix = covariates.at_samples(wanted, survey)
        for each in filter(lambda each: each.is_raster and not (each.terrain and each.terrain.radius), wanted):
            state_raster_shift(each.source, each.name, survey.xy, survey.crs)
        survey, samples = with_covariates(survey, matrix)
    faults = None
    if options.faults is not None:
        from geointerp.geodata.grids.masks import check_faults
        from geointerp.geodata.grids.shapes import read_lines

        faults = read_lines(options.faults, survey.crs)
        check_faults(faults, survey.xy)
    if options.decluster or options.decluster_size:
        survey = replace(survey, summary={**survey.summary, "declustering": _declustered(survey, options)})
    return Inputs(survey, wanted, samples, faults, load_secondaries(options, survey, wanted))


def _matching(sources: tuple[Any, ...], options: ModelOptions) -> list[Any]:
    """With each pattern replaced by the columns that it matches, other than the value."""
    is_pattern = [isinstance(each, str) and "*" in each and not Covariate(each, False).is_raster for each in sources]
    if not any(is_pattern):
        return list(sources)
    names, found = column_names(options), []
    own = {str(each).lower() for each in (*np.ravel(options.value), *getattr(options, "part", ()))}
    for source, matches in zip(sources, is_pattern, strict=True):
        if not matches or source in names:
            found.append(source)
        elif some := [name for name in names if fnmatchcase(name.lower(), source.lower()) and name.lower() not in own]:
            feedback.note(f"{source!r} names {feedback.counted(len(some), 'column')}: {listed(some)}.")
            found += some
        else:
            raise InputError(f"No column matches the covariate {source!r}. The columns are: {listed(names)}.")
    return list(dict.fromkeys(found))


def with_covariates(survey: Survey, matrix: Floats) -> tuple[Survey, Points]:
    """The samples that have every covariate, and their points."""
    usable = np.isfinite(matrix.sum(axis=1))
    survey = only(survey, usable, "with no value of a covariate", "without_covariate")
    return survey, replace(Points.at(survey.locations, matrix[usable]), holes=survey.holes)


def only(survey: Survey, kept: Flags, reason: str, key: str) -> Survey:
    """Leave the others out, and count them in a warning and under ``key`` in the summary."""
    if kept.all():
        return survey
    if not kept.any():
        raise InputError(f"Every sample is one {reason}.")
    lost = survey.rows[~kept]
    feedback.warn(f"Left out {feedback.counted(len(lost), 'sample')} {reason} ({name_rows(lost)}).")
    return replace(
        survey, xy=survey.xy[kept], values=survey.values[kept], rows=survey.rows[kept], columns=survey.columns[kept],
        summary={**survey.summary, key: len(lost)}, z=None if survey.z is None else survey.z[kept],
        holes=None if survey.holes is None else survey.holes[kept],
    )  # fmt: skip


def _declustered(survey: Survey, options: ModelOptions) -> dict[str, Any]:
    size, weights = decluster(survey.locations, survey.values, options.decluster_size)
    mean = float(weights @ survey.values)
    feedback.note(
        f"Declustered in cells of {size:.4g}, the mean is {mean:.5g}, against {survey.values.mean():.5g} unweighted."
    )
    found = {"cell_size": size, "mean": mean, "std": np.sqrt(weights @ (survey.values - mean) ** 2)}
    if options.top_cut is not None:
        found["mean_after_top_cut"] = weights @ np.minimum(survey.values, options.top_cut)
        feedback.note(f"After the top-cut the declustered mean is {found['mean_after_top_cut']:.5g}.")
    return found


def fit_and_describe(engine: Engine, inputs: Inputs, method: str, layout: Layout | None = None) -> dict[str, Any]:
    """Fit ``engine``, and return the part of a summary that is about the samples and the method."""
    survey = inputs.survey
    engine.learn(inputs.samples, survey.values, layout)
    summary = {"method": method, "samples": survey.summary, **engine.describe()}
    if inputs.covariates:
        summary["covariates"] = _described(inputs.covariates, summary.pop("influence", None))
    if inputs.faults is not None:
        summary["faults"] = {"segments": len(inputs.faults)}
    if isinstance(engine, Bounded) and len(engine.trimmed_):
        rows = survey.rows[engine.trimmed_]
        summary["trim"] |= {"rows": rows, "values": survey.values[engine.trimmed_]}
        feedback.note(f"Trimmed: {name_rows(rows)}. The summary lists them all.")
    return summary


def _described(given: list[Covariate], influence: list[dict[str, Any]] | None) -> list[dict[str, Any]]:
    """``influence`` is by column, and a covariate of classes has several."""
    described, columns = [], iter(influence or ())
    for each in given:
        entry: dict[str, Any] = {"name": each.name, "classes": each.classes or None}
        if each.terrain and each.terrain.radius:
            entry["radius"] = each.terrain.radius
        if influence:
            own = [next(columns) for _ in each.labels]
            entry["share"] = sum(column["share"] for column in own)
            entry["effect"] = np.linalg.norm([column["effect"] for column in own])
            entry["direction"] = None if each.categorical else own[0]["direction"]
        described.append(entry)
    return described
