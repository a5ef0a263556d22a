"""Vertical CRSs. A change of unit is exact, and is made. A change of vertical datum needs a geoid model, and is not."""

from __future__ import annotations

from typing import TYPE_CHECKING

from geointerp import feedback
from geointerp.geodata.crs.systems import parse_whole_crs
from geointerp.remedies import option

if TYPE_CHECKING:
    from pyproj import CRS

    from geointerp.geodata.types import CrsLike


def vertical_of(value: CrsLike | None) -> CRS | None:
    """The vertical part of a compound CRS, or the whole of one whose third axis is the height above its ellipsoid."""
    crs = None if value is None else parse_whole_crs(value)
    if crs is None or len(crs.axis_info) < 3:
        return None
    part = crs.sub_crs_list[-1] if crs.is_compound else crs
    return part.source_crs if part.is_bound else part


def height_factor(name: str, source: CRS | None, target: CRS | None) -> float:
    """What the heights in the column ``name`` are multiplied by. The user is told what they are then in."""
    if target is None:
        if source is not None:
            feedback.note(f"{name!r} stays in {_described(source)}.")
        return 1.0
    if source is None or source.datum != target.datum:
        cause = f"the samples state no vertical CRS ({option('crs')})"
        if source is not None:
            cause = f"they stay in {_described(source)}, since that is another vertical datum"
        feedback.warn(f"The heights in {name!r} are not converted to {_described(target)}: {cause}.")
        return 1.0
    if (factor := _metres_up(source) / _metres_up(target)) != 1:
        feedback.note(f"The heights in {name!r} are converted from {_described(source)} to {_described(target)}.")
    return factor


def _metres_up(crs: CRS) -> float:
    axis = crs.axis_info[-1]
    return axis.unit_conversion_factor * (-1 if axis.direction == "down" else 1)


def _described(crs: CRS) -> str:
    name = crs.name if crs.is_vertical else f"{crs.name} ellipsoidal height"
    return f"{name} [{crs.axis_info[-1].unit_name}]"
