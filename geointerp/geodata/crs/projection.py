"""The projected CRS that distances are computed in."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import describe_crs, is_planar, parse_crs, route, same_crs, transform_xy
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option, options_among

if TYPE_CHECKING:
    from pyproj import CRS

WGS84 = "EPSG:4326"
_FIT_FOR_UTM = 0.005  # the largest error of scale at which a familiar zone is preferred to a custom projection
_BADLY_DISTORTED = 0.1
_PROBES = 200


def working_crs(xy: Floats, source: CRS | None, target: CRS | None) -> CRS | None:
    """The output's CRS if it is projected, else the input's if that is sound, else one that suits the extent."""
    if source is None:
        return None
    probes = _probes(xy)
    if target is not None and is_planar(target):
        advice = f"Choose a {option('target_crs')} made for this area."
        _warn_if_distorted(target, transform_xy(probes, source, target), advice)
        return target
    is_mercator = is_planar(source) and _is_web_mercator(source)
    own_error = scale_error(source, probes) if is_planar(source) else np.inf
    if own_error <= _BADLY_DISTORTED and not is_mercator:
        return source
    degrees = transform_xy(probes, source, WGS84)
    if np.isnan(degrees).any():
        raise InputError(
            f"The coordinates lie outside {describe_crs(source)}. Give their true CRS with {option('crs')}."
        )
    chosen, error = suitable_crs(degrees)
    if target is not None and _is_apart_from_wgs84(source) and _is_apart_from_wgs84(target):
        chosen = _on_datum_of(chosen, target)
    if not is_mercator and own_error < 2 * error:
        chosen = source
    elif is_planar(source):
        feedback.note(f"{describe_crs(source)} distorts distances, so they are computed in {describe_crs(chosen)}.")
    else:
        feedback.note(f"Distances are computed in {describe_crs(chosen)}, which suits the extent.")
    _warn_if_distorted(
        chosen, transform_xy(probes, source, chosen), "No flat map fits so large an area: map it in parts."
    )
    return chosen


def _is_apart_from_wgs84(crs: CRS) -> bool:
    way = route(crs, WGS84)
    return way is not None and way.changes_datum and not crs.is_bound


def _on_datum_of(projected: CRS, geographic: CRS) -> CRS:
    """A detour through WGS 84 would replace the shift between two other datums with a coarser one, or with none."""
    from pyproj import CRS
    from pyproj.crs import ProjectedCRS

    if geographic.prime_meridian is None or geographic.prime_meridian.longitude:
        return projected
    name = projected.name.replace("WGS 84", geographic.name)
    return CRS.from_wkt(ProjectedCRS(projected.coordinate_operation, name, geodetic_crs=geographic).to_wkt())


def _probes(xy: Floats) -> Floats:
    """The outermost points and a spread of the others."""
    extremes = [pick(along) for along in (xy[:, 0], xy[:, 1]) for pick in (np.argmin, np.argmax)]
    return np.vstack([xy[extremes], xy[:: max(1, len(xy) // _PROBES)]])


def _is_web_mercator(crs: CRS) -> bool:
    operation = (crs.source_crs if crs.is_bound and crs.source_crs else crs).coordinate_operation
    method = operation.method_name.lower() if operation else ""
    return "pseudo mercator" in method or "auxiliary" in method or method == "mercator (1sp) (spherical)"


def _warn_if_distorted(crs: CRS, xy: Floats, remedy: str) -> None:
    if np.isnan(xy).any():
        suspects = options_among("crs", "target_crs", last="and")
        raise InputError(f"The samples lie outside {describe_crs(crs)}. Check {suspects}.")
    if (error := scale_error(crs, xy)) > _BADLY_DISTORTED:
        size = f"up to {error:.0%}" if error < 10 else "many times"
        feedback.warn(f"Distances in {describe_crs(crs)} are off by {size} where the samples are. {remedy}")


def scale_error(crs: CRS, xy: Floats) -> float:
    """The largest relative difference between a short step on the map and on the ground, in four directions."""
    ellipsoid, degrees = crs.get_geod(), crs.geodetic_crs
    if ellipsoid is None or degrees is None:
        return 0.0
    to_degrees = np.degrees(degrees.axis_info[0].unit_conversion_factor)
    start, step = transform_xy(xy, crs, degrees) * to_degrees, 100 / crs.axis_info[0].unit_conversion_factor
    scales = []
    for angle in np.radians([0, 45, 90, 135]):
        end = transform_xy(xy + step * np.array([np.cos(angle), np.sin(angle)]), crs, degrees) * to_degrees
        scales.append(100 / np.maximum(ellipsoid.inv(*start.T.tolist(), *end.T.tolist())[2], 1e-9))
    return float(np.nan_to_num(np.abs(np.array(scales) - 1), nan=np.inf, posinf=np.inf).max())


def suitable_crs(degrees: Floats) -> tuple[CRS, float]:
    """The UTM zone if it is good enough, else the least distorting of a few projections; and its error of scale."""
    longitude, latitude = _middle_longitude(degrees[:, 0]), (degrees[:, 1].min() + degrees[:, 1].max()) / 2
    if -80 <= latitude <= 84:
        zone = parse_crs(f"EPSG:{(32601 if latitude >= 0 else 32701) + int((longitude + 180) % 360 // 6)}")
        near = np.abs((degrees[:, 0] - longitude + 180) % 360 - 180).max() < 20
        if near and (error := _error_in(zone, degrees)) <= _FIT_FOR_UTM:
            return zone, error
    scored = [(crs, _error_in(crs, degrees)) for crs in _candidates(degrees, round(longitude), round(latitude))]
    return min(scored, key=lambda pair: pair[1])


def _error_in(crs: CRS, degrees: Floats) -> float:
    return scale_error(crs, transform_xy(degrees, WGS84, crs))


def _middle_longitude(longitudes: Floats) -> float:
    """Opposite the widest empty sector, so that data across 180 degrees stay together."""
    ordered = np.sort(longitudes % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    return float((ordered[gaps.argmax()] + gaps.max() / 2) % 360 - 180)


def _candidates(degrees: Floats, longitude: int, latitude: int) -> Iterator[CRS]:
    south, north = degrees[:, 1].min(), degrees[:, 1].max()
    place = f"{abs(longitude)}{'W' if longitude < 0 else 'E'} {abs(latitude)}{'S' if latitude < 0 else 'N'}"
    span = 2 * np.abs((degrees[:, 0] - longitude + 180) % 360 - 180).max()
    yield _custom(f"azimuthal equidistant {place}", proj="aeqd", lon_0=longitude, lat_0=latitude)
    if south > 0 or north < 0:
        pole = 90 if south > 0 else -90
        name = f"{'north' if south > 0 else 'south'} polar stereographic {place}"
        yield _custom(name, proj="stere", lon_0=longitude, lat_0=pole, lat_ts=latitude or pole)
    if span < 90:
        yield _custom(f"transverse Mercator {place}", proj="tmerc", lon_0=longitude, lat_0=latitude)
    # A cone or a cylinder is cut along a meridian, which must not pass between neighbours.
    if span < 270 and max(-south, north) < 85:
        first, second = round(south + (north - south) / 6), round(north - (north - south) / 6)
        if abs(first + second) > 2:
            cone = {"lon_0": longitude, "lat_0": latitude, "lat_1": first, "lat_2": second}
            yield _custom(f"Lambert conformal conic {place}", proj="lcc", **cone)
        else:
            yield _custom(f"Mercator {place}", proj="merc", lon_0=longitude, lat_ts=abs(second))


def _custom(name: str, **parameters: str | float) -> CRS:
    from pyproj import CRS

    definition = CRS.from_dict({**parameters, "datum": "WGS84", "units": "m"}).to_json_dict()
    return CRS.from_wkt(CRS.from_json_dict({**definition, "name": f"WGS 84 / {name}"}).to_wkt())


def warn_if_out_of_area(xy: Floats, source: CRS, crs: CRS) -> None:
    """A CRS made for one country or zone is a check on the coordinates."""
    area = crs.area_of_use
    if area is None or (area.west, area.east, area.south, area.north) == (-180, 180, -90, 90):
        return

    def inside(points: Floats) -> bool:
        longitude, latitude = transform_xy(points, source, WGS84).T
        margin = 5
        eastward = (longitude - area.west + margin) % 360 <= ((area.east - area.west) % 360 or 360) + 2 * margin
        return bool(np.any(eastward & (latitude > area.south - margin) & (latitude < area.north + margin)))

    probes = _probes(xy)
    if not inside(probes):
        suspects = option("crs") if same_crs(source, crs) else options_among("crs", "target_crs", last="and")
        hint = "They would be inside with x and y swapped." if inside(probes[:, ::-1]) else f"Check {suspects}."
        feedback.warn(f"The samples lie outside the area that {describe_crs(crs)} is meant for. {hint}")
