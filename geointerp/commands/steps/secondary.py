"""From --secondary to readings: of the samples' other columns, of another layer, or of the targets themselves."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.options.methods import ModelOptions
from geointerp.commands.options.space import SpaceOptions
from geointerp.commands.runner.declaration import flag
from geointerp.commands.steps.loading import column_names, load_survey, load_targets
from geointerp.engines.cokriging.readings import Readings
from geointerp.engines.cokriging.screening import at_shared_places, usable
from geointerp.engines.scales import TRANSFORMS
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import is_planar, means_no_crs, same_crs
from geointerp.geodata.reading.names import find_name, folded, listed, matches
from geointerp.geodata.survey.covariates import Covariate, CovariateReader
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Floats
from geointerp.numerics.layout import PROBES, Layout
from geointerp.numerics.plane import at_most, diameter
from geointerp.numerics.points import Points

_OF_THE_LAYER = ("secondary_layer", "secondary_crs", "secondary_x", "secondary_y")
# Two files of the same places differ by rounding, or by a round trip through another CRS. In survey widths.
_SAME_PLACE = 1e-6
LITTLE_TO_GAIN = (
    "The secondaries were measured only where the value was, and not at the targets, so there is little to gain from "
    "them. Co-kriging pays where a secondary has more places than the value."
)


def load_secondaries(options: ModelOptions, survey: Survey, covariates: Sequence[Covariate]) -> list[Readings]:
    """In the survey's CRS. Those that cannot help are left out, with a warning."""
    _check(options)
    if not options.secondary:
        return []
    transforms, is_needed = _transforms(options), getattr(options, "method", None) == "cokriging"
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
            raise InputError(f"--secondary names {readings.name!r} twice.")
        found.append(replace(readings, transform=transforms.get(folded(asked), transforms.get(""))))
    return usable(found, survey.locations, survey.values, needed=is_needed)


def _check(options: ModelOptions) -> None:
    for name in ("secondary_input", "secondary_transform", *_OF_THE_LAYER):
        is_given = any(each.name == name for each in options.given())
        if is_given and not options.secondary:
            raise InputError(f"{flag(name)} needs --secondary, the column to use.")
        if is_given and name in _OF_THE_LAYER and options.secondary_input is None:
            raise InputError(f"{flag(name)} needs --secondary-input.")
    if options.secondary_input is not None:
        names = column_names(_of_the_layer(options, options.secondary[0]))
        if not any(matches(str(each), names) for each in options.secondary):
            raise InputError(f"--secondary-input has no column {options.secondary[0]!r}. It has: {listed(names)}.")


def _transforms(options: ModelOptions) -> dict[str, str]:
    """By the folded name of the column, and under "" for all."""
    found = {}
    for text in options.secondary_transform:
        column, _, name = (folded(part.strip()) for part in str(text).rpartition("="))
        if name not in ("none", *TRANSFORMS):
            raise InputError(f"--secondary-transform cannot be {name!r}. Choose from: none, {', '.join(TRANSFORMS)}.")
        if column and column not in (folded(str(each)) for each in options.secondary):
            raise InputError(f"--secondary-transform {text} names no --secondary.")
        found[column] = name
    return found


def _as_samples(options: ModelOptions, column: str, **changes: Any) -> ModelOptions:
    """The limits and tolerances that were given are the value's, and do not hold for another column."""
    return replace(options, value=column, detection_limit=None, **changes)


def _of_the_layer(options: ModelOptions, column: str) -> ModelOptions:
    unset = dict.fromkeys(("where", "header_row", "delimiter", "encoding", "decimal", "negatives"))
    unset |= {"hole": None} if isinstance(options, SpaceOptions) else {}
    return _as_samples(
        options, column, input=options.secondary_input, layer=options.secondary_layer, crs=options.secondary_crs,
        x=options.secondary_x, y=options.secondary_y, duplicate_tolerance=0, **unset,
    )  # fmt: skip


def _source_of(column: str, options: ModelOptions, survey: Survey) -> ModelOptions:
    """The options that read this secondary as if it were the value."""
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
        columns, covariates = [], []
    with feedback.recording(quiet=True) as heard:
        try:
            own = load_survey(options, columns=columns, crs=survey.crs, screen=False)
        except InputError as error:
            raise InputError(f"In the secondary {asked!r}: {error}") from None
    if survey.crs is None and own.crs is not None:
        raise InputError(f"The secondary {own.name!r} has a CRS and the samples have none. Give theirs with --crs.")
    for text in heard.warnings:
        feedback.warn(f"Secondary {own.name!r}: {text}")
    # All else about the samples' own file has been said already.
    for text in (
        heard.notes if options.input is options.secondary_input else filter(lambda t: own.name in t, heard.notes)
    ):
        feedback.note(f"Secondary {own.name!r}: {text}")
    with CovariateReader(covariates, survey.crs) as reader:
        locations = _snapped(own.locations, survey.locations, options.duplicate_tolerance)
        points = Points.at(locations, reader.at(own.xy, own.columns))
    return Readings(own.name, replace(points, holes=own.holes), own.values)


def _snapped(readings: Floats, places: Floats, tolerance: float = 0.0) -> Floats:
    """The reading nearest to each of ``places`` is put on it, if the two differ only by rounding."""
    rows = Layout(readings).nearest_rows(places)
    is_same = np.linalg.norm(readings[rows] - places, axis=1) <= max(tolerance, _SAME_PLACE * diameter(places))
    readings = readings.copy()
    readings[rows[is_same]] = places[is_same]
    return readings


def with_readings_at(
    secondary: Sequence[Readings], source: Any, options: ModelOptions, survey: Survey, covariates: Sequence[Covariate],
    **reading: Any,
) -> list[Readings]:  # fmt: skip
    """Add the secondaries that the targets in ``source`` were measured for themselves."""
    if not secondary:
        return []
    with feedback.recording(quiet=True):
        targets = load_targets(source, options, survey, **reading)
        names = [folded(str(name)) for name in targets.table.columns]
        # A secondary from another layer may have the name of the value, which the targets must not give away.
        shared = [each.name for each in secondary if folded(each.name) in names and each.name != survey.name]
        columns = [each.source for each in covariates if not each.is_raster]
        targets = load_targets(source, options, survey, columns=[*shared, *columns], **reading) if shared else targets
    places, found = targets.locations[np.isfinite(targets.locations).all(axis=1)], []
    for each in secondary:
        # The samples come last, so that no reading is drawn off one.
        locations = _snapped(each.points.locations, np.vstack([places, survey.locations]))
        each = replace(each, points=replace(each.points, locations=locations))
        if each.name in shared:
            values = targets.columns[each.name].to_numpy()
            if values.dtype.kind != "f":
                raise InputError(f"The secondary {each.name!r} holds numbers at the samples, but text at the targets.")
            with CovariateReader(covariates if each.points.covariate_count else [], survey.crs) as reader:
                each = _joined(each, Points.at(targets.locations, reader.at(targets.xy, targets.columns)), values)
        found.append(each)
    return found


def _joined(readings: Readings, points: Points, values: Floats) -> Readings:
    """In space, the holes are then found afresh from the locations."""
    known = np.flatnonzero(np.isfinite(values + points.locations.sum(axis=1)))
    known = known[np.sort(np.unique(points.locations[known], axis=0, return_index=True)[1])]
    new = known[readings.layout.nearest.distances(points.locations[known]) > 0]
    if not len(new):
        return readings
    feedback.note(f"The targets' own column {readings.name!r} adds {feedback.counted(len(new), 'reading')}.")
    old, added = readings.points, points[new]
    both = Points.at(np.vstack([old.locations, added.locations]), np.vstack([old.covariates, added.covariates]))
    return replace(readings, points=both, values=np.append(readings.values, values[new]))


def aimed(secondary: Sequence[Readings], samples: Floats, targets: Floats | None) -> list[Readings]:
    """Knowing where the estimates are wanted, which decides what validation hides. None is the samples' ground."""
    if targets is not None:
        targets = targets[np.isfinite(targets).all(axis=1)]
        targets = targets[np.lexsort(targets.T)[at_most(len(targets), PROBES)]]
    shared = [len(at_shared_places(each, samples, samples[:, 0])[0]) for each in secondary]
    for each, count in zip(secondary, shared, strict=True):
        feedback.note(f"The secondary {each.name!r} has {len(each.values):,} readings, {count:,} of them at samples.")
    if secondary and shared == [len(each.values) for each in secondary]:
        feedback.note(LITTLE_TO_GAIN)
    return [replace(each, targets=targets) for each in secondary]


def secondary_lines(summary: dict[str, Any]) -> list[str]:
    """For the terminal."""
    variables = summary.get("coregionalization", {}).get("secondary", ())
    listing = ", ".join(f"{each['name']} (correlation {each['correlation']:.2f})" for each in variables)
    if listing and (gain := summary.get("secondary_gain")):
        listing += f"; co-kriging has {gain['weight']:.0%} of the weight" if gain["used"] else "; not used"
        if gain["rmse_with"] < gain["rmse_without"]:
            listing += f", for {1 - gain['rmse_with'] / gain['rmse_without']:.0%} less held-out error"
    return [f"Secondaries: {listing}"] if listing else []
