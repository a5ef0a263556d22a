"""From a command's options to secondary readings: of the samples' other columns, another layer, or the targets."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.options.methods import ModelOptions
from geointerp.commands.options.space import SpaceOptions
from geointerp.commands.steps.loading import column_names, load_survey, load_targets
from geointerp.core.samples import Samples
from geointerp.engines.cokriging.readings import Readings
from geointerp.engines.cokriging.screening import usable
from geointerp.engines.scales import TRANSFORMS
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import is_planar, means_no_crs, same_crs
from geointerp.geodata.reading.names import find_name, folded, listed, matches
from geointerp.geodata.survey.covariates import Covariate, CovariateReader
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Floats
from geointerp.numerics.layout import Layout
from geointerp.numerics.plane import diameter
from geointerp.numerics.points import Points
from geointerp.remedies import option

_OF_THE_LAYER = ("secondary_layer", "secondary_crs", "secondary_x", "secondary_y")
# Two files of the same places differ by rounding, or by a round trip through another CRS. In survey widths.
SAME_PLACE = 1e-6


def load_secondaries(options: ModelOptions, survey: Survey, covariates: Sequence[Covariate]) -> list[Readings]:
    """Return the secondaries in the survey's CRS. Those that cannot help are left out, with a warning."""
    _check(options)
    if not options.secondary:
        return []
    transforms = _transforms(options)
    is_needed = getattr(options, "method", None) == "cokriging"
    found: list[Readings] = []
    for asked in map(str, options.secondary):
        own = _source_of(asked, options, survey)
        if own.input is options.input and find_name(asked, column_names(own), "The samples") == survey.name:
            text = f"The secondary {asked!r} is the value itself."
            if is_needed and len(options.secondary) == 1:
                raise InputError(f"{text} Name another column.")
            feedback.warn(f"{text} It is left out.")
            continue
        readings = _read(asked, own, survey, covariates)
        if any(each.name == readings.name for each in found):
            raise InputError(f"{option('secondary')} names {readings.name!r} twice.")
        found.append(replace(readings, transform=transforms.get(folded(asked), transforms.get(""))))
    return usable(found, survey.locations, survey.values, needed=is_needed)


def _check(options: ModelOptions) -> None:
    for name in ("secondary_input", "secondary_transform", *_OF_THE_LAYER):
        is_given = any(each.name == name for each in options.given())
        if is_given and not options.secondary:
            raise InputError(f"{option(name)} needs {option('secondary')}, the column to use.")
        if is_given and name in _OF_THE_LAYER and options.secondary_input is None:
            raise InputError(f"{option(name)} needs {option('secondary_input')}.")
    if options.secondary_input is not None:
        names = column_names(_of_the_layer(options, options.secondary[0]))
        if not any(matches(str(each), names) for each in options.secondary):
            raise InputError(
                f"{option('secondary_input')} has no column {options.secondary[0]!r}. It has: {listed(names)}."
            )


def _transforms(options: ModelOptions) -> dict[str, str]:
    """Return the secondaries' transforms by the folded name of the column, and under "" that of all."""
    found = {}
    for text in options.secondary_transform:
        column, _, name = (folded(part.strip()) for part in str(text).rpartition("="))
        if name not in ("none", *TRANSFORMS):
            raise InputError(
                f"{option('secondary_transform')} cannot be {name!r}. Choose from: none, {', '.join(TRANSFORMS)}."
            )
        if column and column not in (folded(str(each)) for each in options.secondary):
            raise InputError(f"{option('secondary_transform')} {text} names no {option('secondary')}.")
        found[column] = name
    return found


def _as_samples(options: ModelOptions, column: str, **changes: Any) -> ModelOptions:
    """Return the options that read another column as the value. The detection limit does not hold for it."""
    return replace(options, value=column, detection_limit=None, **changes)


def _of_the_layer(options: ModelOptions, column: str) -> ModelOptions:
    unset = dict.fromkeys(("where", "header_row", "delimiter", "encoding", "decimal", "negatives"))
    if isinstance(options, SpaceOptions):
        unset["hole"] = None
    return _as_samples(
        options,
        column,
        input=options.secondary_input,
        layer=options.secondary_layer,
        crs=options.secondary_crs,
        x=options.secondary_x,
        y=options.secondary_y,
        duplicate_tolerance=0,
        **unset,
    )


def _source_of(column: str, options: ModelOptions, survey: Survey) -> ModelOptions:
    """Return the options that read this secondary as if it were the value."""
    if options.secondary_input is None or not matches(column, names := column_names(_of_the_layer(options, column))):
        return _as_samples(options, column)
    own = _of_the_layer(options, column)
    if own.x is None and own.y is None and options.x in names and options.y in names:
        own = replace(own, x=options.x, y=options.y)
    source = survey.source_crs
    if own.crs is None and means_no_crs(options.crs):
        return replace(own, crs=options.crs)
    if own.crs is None and source and is_planar(source) and not same_crs(source, survey.crs) and not _states_a_crs(own):
        return replace(own, crs=source)
    return own


def _states_a_crs(options: ModelOptions) -> bool:
    with feedback.recording(quiet=True):
        try:
            return load_survey(replace(options, target_crs=None), screen=False).source_crs is not None
        except InputError:  # the proper reading says what is wrong
            return False


def _read(asked: str, options: ModelOptions, survey: Survey, covariates: Sequence[Covariate]) -> Readings:
    columns = [each.source for each in covariates if not each.is_raster]
    if not all(matches(each, column_names(options)) for each in columns):
        columns = []
        covariates = []
    with feedback.recording(quiet=True) as heard:
        try:
            own = load_survey(options, columns=columns, crs=survey.crs, screen=False)
        except InputError as error:
            raise InputError(f"In the secondary {asked!r}: {error}") from None
    if survey.crs is None and own.crs is not None:
        raise InputError(
            f"The secondary {own.name!r} has a CRS and the samples have none. Give theirs with {option('crs')}."
        )
    for text in heard.warnings:
        feedback.warn(f"Secondary {own.name!r}: {text}")
    # All else about the samples' own file has been said already.
    for text in heard.notes:
        if options.input is options.secondary_input or own.name in text:
            feedback.note(f"Secondary {own.name!r}: {text}")
    with CovariateReader(covariates, survey.crs) as reader:
        locations = _snapped(own.locations, survey.locations, options.duplicate_tolerance)
        points = Points.at(locations, reader.at(own.xy, own.columns))
    return Readings(own.name, replace(points, holes=own.holes), own.values)


def _snapped(readings: Floats, places: Floats, tolerance: float = 0.0) -> Floats:
    """Return the readings, with the nearest to each of ``places`` put on it if the two differ only by rounding."""
    rows = Layout(readings).nearest_rows(places)
    is_same = np.linalg.norm(readings[rows] - places, axis=1) <= max(tolerance, SAME_PLACE * diameter(places))
    readings = readings.copy()
    readings[rows[is_same]] = places[is_same]
    return readings


def with_readings_at(samples: Samples, source: Any, options: ModelOptions, **reading: Any) -> Samples:
    """Return the samples with the secondary readings that the targets in ``source`` have themselves."""
    if not samples.secondary:
        return samples
    with feedback.recording(quiet=True):
        targets = load_targets(source, options, samples, **reading)
        names = [folded(str(name)) for name in targets.table.columns]
        # A secondary from another layer may have the name of the value, which the targets must not give away.
        shared = [each.name for each in samples.secondary if folded(each.name) in names and each.name != samples.name]
        if shared:
            targets = load_targets(source, options, samples, columns=[*shared, *samples.covariate_columns], **reading)
    places = targets.locations[np.isfinite(targets.locations).all(axis=1)]
    found = []
    for each in samples.secondary:
        # The samples come last, so that no reading is drawn off one.
        locations = _snapped(each.points.locations, np.vstack([places, samples.locations]))
        each = replace(each, points=replace(each.points, locations=locations))
        if each.name in shared:
            values = targets.columns[each.name].to_numpy()
            if values.dtype.kind != "f":
                raise InputError(f"The secondary {each.name!r} holds numbers at the samples, but text at the targets.")
            with CovariateReader(samples.covariates if each.points.covariate_count else [], samples.crs) as reader:
                each = _joined(each, reader.points(targets.locations, targets.columns), values)
        found.append(each)
    return replace(samples, secondary=found)


def _joined(readings: Readings, points: Points, values: Floats) -> Readings:
    """Return the readings with those at new places added. In space, the holes are then found afresh."""
    known = np.flatnonzero(np.isfinite(values + points.locations.sum(axis=1)))
    known = known[np.sort(np.unique(points.locations[known], axis=0, return_index=True)[1])]
    new = known[readings.layout.nearest.distances(points.locations[known]) > 0]
    if not len(new):
        return readings
    feedback.note(f"The targets' own column {readings.name!r} adds {feedback.counted(len(new), 'reading')}.")
    old = readings.points
    added = points[new]
    both = Points.at(np.vstack([old.locations, added.locations]), np.vstack([old.covariates, added.covariates]))
    return replace(readings, points=both, values=np.append(readings.values, values[new]))
