"""Which CRS a set of coordinates is in, and whether the numbers can be what it says."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import describe_crs, is_planar, means_no_crs, parse_crs, same_crs
from geointerp.geodata.reading.coordinates import Locations
from geointerp.numerics.arrays import Flags, Floats
from geointerp.remedies import advised, aside, option, remedy

if TYPE_CHECKING:
    from pyproj import CRS

    from geointerp.geodata.types import CrsLike


def off_the_globe(xy: Floats) -> Flags:
    return (np.abs(xy[:, 1]) > 90) | (xy[:, 0] < -360) | (xy[:, 0] > 360)


def look_like_degrees(xy: Floats) -> bool:
    """In range, with fractions, and either fine-grained or far from the origin for their spread, as few grids are."""
    sample = xy[:: max(1, len(xy) // 2000)]
    sample = sample[np.isfinite(sample).all(axis=1)]
    if not len(sample) or off_the_globe(sample).any() or not np.any(sample % 1):
        return False
    spread, centre = np.ptp(sample, axis=0).max(), np.abs(np.median(sample, axis=0)).max()
    return bool(
        centre > 2 * spread or (np.any(np.round(sample, 3) != sample) and np.abs(sample).min(axis=0).max() > 10)
    )


def source_crs(
    locations: Locations,
    xy: Floats,
    label: str,
    *,
    given: CrsLike | None,
    assumed: CRS | None = None,
    named_by: str = "crs",
) -> CRS | None:
    """Return the CRS of the coordinates.

    It is the one ``given`` by the option ``named_by``; else what the source states; else WGS 84 for columns named like
    degrees; else ``assumed``.
    """
    stated = locations.crs
    pair = locations.pair
    if means_no_crs(given):
        if stated is not None:
            feedback.note(f"The CRS of {label}, {describe_crs(stated)}, is set aside, as {option(named_by)} asks.")
        return None
    if given is not None:
        crs = parse_crs(given)
        if stated is not None and not same_crs(crs, stated):
            relabelled = (
                f"{label} says that it is in {describe_crs(stated)}; {option(named_by)} relabels its coordinates as "
                f"{describe_crs(crs)}."
            )
            converting = remedy(f"to convert them instead, give {option('target_crs')}", needs=["target_crs"])
            feedback.warn(advised(relabelled, converting))
        named = bool(pair and pair.in_degrees and not off_the_globe(xy).any())
        return _plausible(None if crs.is_engineering else crs, xy, label, named_by, named_degrees=named)
    if stated is not None:
        return _plausible(stated, xy, label, named_by)
    if pair and pair.in_degrees:
        if np.mean(off_the_globe(xy)) < 0.5 or np.mean(off_the_globe(xy[:, ::-1])) < 0.5:
            crs = assumed if assumed is not None and assumed.is_geographic else parse_crs("EPSG:4326")
            feedback.note(f"{pair} are taken as longitude and latitude in {crs.name}{aside(named_by)}.")
            return _plausible(crs, xy, label, named_by)
        feedback.warn(
            f"{pair} are named like degrees but are out of range, so they are taken as a plane grid{aside(named_by)}."
        )
    if assumed is not None:
        feedback.note(f"{label} states no CRS, and is taken to be in {describe_crs(assumed)}.")
        return _plausible(assumed, xy, label, named_by)
    if look_like_degrees(xy):
        doubt = f"The coordinates of {label} look like degrees, but it has no CRS, so they are taken as a plane grid."
        settling = (
            f"give {option(named_by, 'EPSG:4326')} for longitude and latitude, or {option(named_by, 'none')} for a "
            "local grid"
        )
        feedback.warn(advised(doubt, remedy(settling, needs=[named_by])))
    else:
        feedback.note(
            advised(
                f"{label} has no CRS, so its coordinates are taken as a plane grid, and a map of it has no CRS either.",
                remedy(f"name one with {option(named_by)} to place it among other layers", needs=[named_by]),
            )
        )
    return None


def _plausible(crs: CRS | None, xy: Floats, label: str, named_by: str, *, named_degrees: bool = False) -> CRS | None:
    if crs is None or not len(xy):
        return crs
    if crs.is_geographic and np.mean(outside := off_the_globe(xy)) >= 0.5:
        x, y = xy[outside][0]
        if np.mean(off_the_globe(xy[:, ::-1])) < 0.5:
            cause = (
                f"Latitude and longitude seem to be swapped: {option('x')} is the longitude and {option('y')} the "
                "latitude."
            )
        else:
            naming = f": give their true CRS with {option(named_by)}, or {option(named_by, 'none')} for a local grid"
            cause = f"They look projected{remedy(naming, needs=[named_by])}."
        raise InputError(f"({x:.10g}, {y:.10g}) in {label} cannot be degrees of {describe_crs(crs)}. {cause}")
    if is_planar(crs) and (named_degrees or look_like_degrees(xy)):
        target = remedy(f", and {option('target_crs')} what the result should be in", needs=["target_crs"])
        meaning = remedy(f" {option(named_by)} is what they are in now, such as EPSG:4326{target}.", needs=[named_by])
        feedback.warn(
            f"The coordinates of {label} look like degrees, but are taken to be in {describe_crs(crs)}.{meaning}"
        )
    elif crs.utm_zone and xy[:, 0].min() > 100 and xy[:, 0].max() < 900 and np.abs(xy[:, 1]).max() < 10_000:
        feedback.warn(f"The coordinates of {label} look like kilometres, but {describe_crs(crs)} is in metres.")
    return crs
