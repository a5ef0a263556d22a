"""One row a hole, for a rock unit, a bench or the whole hole."""

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.composite.averaging import place_columns, require_coverage, with_values
from geointerp.commands.composite.core import Core
from geointerp.commands.composite.windows import bench_pieces
from geointerp.commands.options.holes import CompositeOptions
from geointerp.errors import InputError
from geointerp.feedback import counted
from geointerp.geodata.reading.names import folded, listed
from geointerp.geodata.survey.holes.database import Database
from geointerp.geodata.survey.logs.labels import Labels
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.robust_plane import robust_plane
from geointerp.numerics.spans import Spans, firsts_of
from geointerp.remedies import option

_SLACK = 1e-3


def intercept_table(database: Database, core: Core, options: CompositeOptions) -> pd.DataFrame:
    """A hole's pieces of the target make one row. What lies between them is parting, and adds no thickness or grade."""
    pieces = _target(database, options)
    begins = firsts_of(pieces.owners)
    row, firsts = np.cumsum(begins) - 1, np.flatnonzero(begins)
    whole = Spans(pieces.starts[begins], pieces.ends[np.roll(begins, -1)])
    middle, length = database.paths.at(whole.middles), np.add.reduceat(pieces.lengths, firsts)
    slope = _slope(options.unit_dip or 0, options.unit_dip_direction or 0)
    ends = database.paths.at(pieces.starts), database.paths.at(pieces.ends)
    # Each contact is carried along the unit's plane to the vertical through the intercept's middle.
    first, last = (end[:, 2] - (end - middle[row])[:, :2] @ slope for end in ends)
    top = np.maximum.reduceat(np.maximum(first, last), firsts)
    base = np.minimum.reduceat(np.minimum(first, last), firsts)
    thickness, full = np.minimum(np.add.reduceat(np.abs(first - last), firsts), top - base), length
    top, base, thickness = np.round([top, base, thickness], 5)  # a bench's contacts are found to a millionth
    own = place_columns(database, whole, length, middle) | {"top": top, "base": base, "thickness": thickness}
    if options.unit_dip is not None:
        own["true_thickness"] = thickness * np.cos(np.radians(options.unit_dip))
    if options.unit:
        own["parting"] = np.abs(np.round(top - base - thickness, 4))
        own["complete"] = _are_complete(database, whole).astype(int)
        _describe_unit(database, whole, own["parting"])
        if options.unit_dip is None and options.bench_floor is None:
            _warn_of_dip(middle, np.add.reduceat(ends[1] - ends[0], firsts))
    elif options.bench_floor is not None and options.bench_height is not None:
        own["complete"] = (thickness > options.bench_height - _SLACK).astype(int)
        full = np.maximum(length, options.bench_height / database.units.depth_scale)
    means = core.means(pieces, row, len(firsts))
    require_coverage(means, full, options.min_coverage, "intercept")
    for name, values in means.values.items():
        if np.isnan(values).all():
            feedback.warn(
                f"No intercept has a value of {name!r}. See {option('min_coverage')} and {option('unsampled')}."
            )
    return with_values(own, means, thickness)


def _target(database: Database, options: CompositeOptions) -> Spans:
    pieces = database.runs
    runs: Integers = np.arange(len(pieces))
    if options.bench_height is not None and options.bench_floor is not None:
        pieces, runs, benches = bench_pieces(database, options.bench_height, options.bench_floor)
        if not (benches == 0).any():
            low, high = options.bench_floor + options.bench_height * np.array([benches.min(), benches.max()])
            raise InputError(
                f"No hole passes through the bench whose floor is {options.bench_floor:g}. The floors of those that "
                f"are drilled run from {low:g} to {high:g}."
            )
        pieces, runs = pieces[benches == 0], runs[benches == 0]
    if options.unit and database.rocks is not None:
        pieces = pieces[np.isin(database.rocks.codes[runs], _codes(options.unit, database.rocks))]
    if not len(pieces):
        raise InputError(f"No hole meets {listed(list(map(str, options.unit)))} where the intercepts are asked for.")
    return pieces


def _codes(asked: tuple[str, ...], rocks: Labels) -> Integers:
    """A comma separates codes, unless it is part of one."""
    known = {folded(name): code for code, name in enumerate(rocks.names)}
    names = [name for text in map(str, asked) for name in ([text] if folded(text) in known else text.split(","))]
    if unknown := [name for name in names if folded(name) not in known]:
        raise InputError(f"There is no rock code {listed(unknown)}. The codes are: {listed(sorted(rocks.names))}.")
    return np.array([known[folded(name)] for name in names])


def _slope(dip: float, direction: float) -> Floats:
    """The rise of a plane for each unit east and north."""
    return -np.tan(np.radians(dip)) * np.array([np.sin(np.radians(direction)), np.cos(np.radians(direction))])


def _names(database: Database, holes: Integers) -> str:
    return f"{counted(len(holes), 'hole')} ({listed([database.names[hole] for hole in holes], 5)})"


def _are_complete(database: Database, whole: Spans) -> Flags:
    complete = (whole.tops > _SLACK) & (whole.bottoms < database.depths[whole.owners] - _SLACK)
    if not complete.all():
        feedback.warn(
            f"The unit reaches the collar or the last logged depth in {_names(database, whole.owners[~complete])}, so "
            f"it may be thicker there. To map without them, give {option('where', 'complete = 1')}."
        )
    return complete


def _describe_unit(database: Database, whole: Spans, parting: Floats) -> None:
    if len(missed := np.setdiff1d(database.logged.owners, whole.owners)):
        feedback.note(
            f"The unit is not met in {_names(database, missed)}. They have no row, so a map of thickness will not thin "
            "toward them."
        )
    if (parting > 0).any():
        feedback.note(
            f"The unit is met more than once in {_names(database, whole.owners[parting > 0])}. The rock between is "
            "'parting', and adds nothing to the thickness or the grade."
        )


def _warn_of_dip(middles: Floats, chords: Floats) -> None:
    """An inclined hole leaves a dipping unit at another place than it entered, so its drop is not the thickness."""
    if len(middles) < 5:
        return
    drops = np.abs(chords[:, 2])
    plane = robust_plane(middles)
    if plane is None:
        return
    thickness = "Thickness is the drop from where a hole enters the unit to where it leaves."
    errors = np.abs(np.abs(chords[:, 2] - chords[:, :2] @ plane.slope) - drops)
    count = int(np.count_nonzero(errors > 0.1 * drops + _SLACK))
    inclined = int(np.count_nonzero(np.hypot(*chords[:, :2].T) > 0.1 * drops + _SLACK))
    if plane.is_poor and inclined:
        feedback.warn(
            f"{thickness} If the unit dips, that is wrong in {counted(inclined, 'inclined hole')}, and no one plane "
            f"fits the intercepts. Take one lens or limb at a time with {option('where')}, and give its "
            f"{option('unit_dip')}."
        )
    elif count:
        dip = np.degrees(np.arctan(np.hypot(*plane.slope)))
        direction = np.degrees(np.arctan2(*-plane.slope)) % 360
        off = int(np.count_nonzero(plane.off))
        through = f"all but {off} of the intercepts" if off else "the intercepts"
        feedback.warn(
            f"{thickness} The unit seems to dip, which puts that over 10% out in {counted(count, 'inclined hole')}. A "
            f"plane through {through} gives {option('unit_dip', round(dip))} "
            f"{option('unit_dip_direction', round(direction))}."
        )
