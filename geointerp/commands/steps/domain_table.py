"""Read ``domain_table``: the blocks of a geological model, each with its domain."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.options.methods import ModelOptions
from geointerp.commands.steps.loading import load_targets
from geointerp.core.listed_blocks import ListedBlocks
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import metres_per_unit
from geointerp.geodata.reading.sources import open_table
from geointerp.geodata.reading.table import ReadSettings
from geointerp.geodata.survey.logs.headings import Role, find_column
from geointerp.geodata.survey.survey import Survey, TargetRows
from geointerp.invariants import present
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.remedies import option

_SIZE = "(size|inc|dim|len|length|side)"
_SIDES = [Role("", (f"d{axis}|{axis}{_SIZE}|(block)?{_SIZE}{axis}",)) for axis in "xyz"]
_MOST_OVERLAPPING = 0.02


def listed_blocks(
    source: Any, options: ModelOptions, survey: Survey, number: Callable[[Iterable[Any]], Integers]
) -> ListedBlocks:
    """Return the table's blocks, if they make a model. ``number`` gives the number of each domain's name."""
    column = present(options.domain)
    size_columns = _size_columns(source, column)
    rows = load_targets(source, options, survey, columns=[column, *size_columns], role="domain_table")
    located = np.isfinite(rows.locations.sum(axis=1))
    sides = _sides(rows, size_columns, located, survey) if size_columns else None
    blocks = ListedBlocks.of(rows.locations[located], number(rows.columns[column][located]), sides)
    if sides is None and not blocks.are_regular():
        raise InputError(
            f"The rows of {option('domain_table')} are not the centroids of regular blocks in this CRS.",
            remedies=["give the sides of split blocks in columns dx, dy and dz"],
        )
    if sides is not None and (share := blocks.overlapping_share()) > _MOST_OVERLAPPING:
        raise InputError(
            f"With the sides in {', '.join(size_columns)}, {share:.0%} of the blocks of {option('domain_table')} "
            "overlap. They must be the blocks' own sides, in the unit of x and y, and the model may not be tilted."
        )
    feedback.note(f"The blocks of {option('domain_table')} are {_described(blocks)}.")
    return blocks


def _size_columns(source: Any, domain: str) -> list[str]:
    """Return the columns of the blocks' three sides, or none."""
    with feedback.recording(quiet=True):
        table = open_table(source, ReadSettings(expected=(domain,), preview=True))
    found = [name for role in _SIDES if (name := find_column(table, role, None, ""))]
    return found if len(found) == len(_SIDES) else []


def _sides(rows: TargetRows, columns: list[str], located: Flags, survey: Survey) -> Floats:
    """Return the sides of the located blocks, in the samples' unit."""
    stated = rows.columns[columns]
    if any(stated[name].dtype.kind != "f" for name in columns):
        raise InputError(f"The sides of the blocks of {option('domain_table')}, {', '.join(columns)}, are not numbers.")
    sides = stated.to_numpy()
    unsized = located & ~(sides > 0).all(axis=1)
    if unsized.any():
        raise InputError(
            f"In {option('domain_table')}, a side is blank or not above zero for "
            f"{feedback.counted(int(unsized.sum()), 'block')}, first for block {unsized.argmax() + 1}."
        )
    across = (metres_per_unit(rows.source_crs) or 1.0) / (metres_per_unit(survey.crs) or 1.0)
    return sides[located] * [across, across, abs(survey.summary["z"]["factor"])]


def _described(blocks: ListedBlocks) -> str:
    smallest, largest = (" x ".join(f"{side:.6g}" for side in each) for each in np.sort(blocks.sides, axis=0)[[0, -1]])
    text = largest if smallest == largest else f"from {smallest} to {largest}"
    if blocks.turn:
        text += f", turned {np.degrees(blocks.turn):.4g} degrees anticlockwise"
    return text
