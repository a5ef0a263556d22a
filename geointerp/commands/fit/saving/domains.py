"""The domains of a saved model, and the locators that say where they lie."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from geointerp.commands.fit.saving.archive import DamagedError, Reader, Writer, entry, optional, require, texts
from geointerp.commands.fit.saving.rasters import read_raster, write_raster
from geointerp.commands.steps.parts import MAX_PARTS
from geointerp.core.domains import NO_DOMAIN, Domains, LikeNearest, Locator, Prisms, Strata
from geointerp.core.listed_blocks import ListedBlocks
from geointerp.geodata.grids.surfaces import Horizon
from geointerp.geodata.survey.survey import Survey
from geointerp.invariants import of_kind, present
from geointerp.numerics.layout import Layout

if TYPE_CHECKING:
    from geointerp.geodata.types import Geometries

_SURFACE = "domain surface"


def write_domains(domains: Domains, writer: Writer) -> dict[str, Any] | None:
    """Return the entry of the domains; None if the ground is not divided."""
    if not domains.is_divided:
        return None
    return {
        "names": list(domains.names),
        "column": domains.column,
        "of_samples": writer.integers(domains.of_samples),
        "locator": write_locator(present(domains.locate), writer),
    }


def read_domains(saved: Any, survey: Survey, reader: Reader) -> Domains:
    """Return the domains of a survey's samples."""
    if saved is None:
        return Domains.undivided(len(survey.values))
    names = texts(saved, "names")
    require(0 < len(names) <= MAX_PARTS, f"it does not have 1 to {MAX_PARTS} domains")
    of_samples = reader.integers(saved, "of_samples", survey.values.shape, NO_DOMAIN, len(names))
    locate = read_locator(entry(saved, "locator", dict), len(names), survey, reader)
    return Domains(names, of_samples, locate, optional(saved, "column", str))


def write_locator(locate: Locator, writer: Writer) -> dict[str, Any]:
    """Return the entry of a locator. Its ``numbers`` give the domain of each place, polygon, layer or block."""
    saved: dict[str, Any]
    if isinstance(locate, LikeNearest):
        saved = {"kind": "nearest", "places": writer.floats(locate.layout.locations)}
    elif isinstance(locate, ListedBlocks):
        saved = {"kind": "blocks", "places": writer.floats(locate.centroids), "turn": float(locate.turn)}
        if locate.stated_sides is not None:
            saved["sides"] = writer.floats(locate.stated_sides)
    elif isinstance(locate, Prisms):
        saved = {"kind": "polygons", "spans": writer.floats(locate.spans), **_write_shapes(locate.shapes, writer)}
    else:
        locate = of_kind(locate, Strata)
        surfaces = [
            {"raster": write_raster(each.source, _SURFACE, writer), "factor": float(each.factor)}
            for each in locate.contacts
        ]
        saved = {"kind": "surfaces", "surfaces": surfaces}
    return {**saved, "numbers": writer.integers(locate.numbers)}


def read_locator(saved: Any, domain_count: int, survey: Survey, reader: Reader) -> Locator:
    """Return the locator of an entry, for places like the survey's."""
    kind = entry(saved, "kind", str)
    numbers = reader.integers(saved, "numbers", (None,), NO_DOMAIN, domain_count)
    require(len(numbers), "its domains lie nowhere")
    dimensions = survey.locations.shape[1]
    if kind == "nearest":
        return LikeNearest(Layout(reader.floats(saved, "places", (len(numbers), dimensions))), numbers)
    if kind == "blocks":
        require(dimensions == 3, "its domains are blocks, and its samples lie in the plane")
        shape = (len(numbers), dimensions)
        sides = reader.floats(saved, "sides", shape) if "sides" in saved else None
        require(sides is None or (sides > 0).all(), "its blocks have no size")
        return ListedBlocks(reader.floats(saved, "places", shape), numbers, sides, optional(saved, "turn", float) or 0)
    if kind == "polygons":
        spans = reader.floats(saved, "spans", (len(numbers), 2), finite=False)
        return Prisms(_read_shapes(saved, len(numbers), reader), numbers, spans)
    if kind != "surfaces":
        raise DamagedError(f"its domains are of the unknown kind {kind!r:.40}")
    contacts = tuple(
        Horizon(
            read_raster(entry(each, "raster", dict), _SURFACE, reader),
            _SURFACE,
            survey.crs,
            entry(each, "factor", float),
        )
        for each in entry(saved, "surfaces", list)
    )
    require(dimensions == 3 and len(contacts) == len(numbers) - 1, "its surfaces do not part its domains")
    return Strata(contacts, numbers)


def _write_shapes(shapes: Geometries, writer: Writer) -> dict[str, Any]:
    """Return polygons as their vertices, with the ring of each vertex, the part of each ring and its shape."""
    members, shape_of_member = shapely.get_parts(shapes, return_index=True)
    parts, member_of_part = shapely.get_parts(members, return_index=True)  # a collection may hold multipolygons
    has_area = shapely.area(parts) > 0
    rings, part_of_ring = shapely.get_rings(parts[has_area], return_index=True)
    vertices, ring_of_vertex = shapely.get_coordinates(rings, return_index=True)
    return {
        "vertices": writer.floats(vertices),
        "ring_of_vertex": writer.integers(ring_of_vertex),
        "part_of_ring": writer.integers(part_of_ring),
        "shape_of_part": writer.integers(shape_of_member[member_of_part][has_area]),
    }


def _read_shapes(saved: Any, count: int, reader: Reader) -> Geometries:
    pieces: Any = reader.floats(saved, "vertices", (None, 2))
    steps = {
        "ring_of_vertex": shapely.linearrings,
        "part_of_ring": shapely.polygons,
        "shape_of_part": shapely.multipolygons,
    }
    for key, gather in steps.items():
        pieces = gather(pieces, indices=reader.integers(saved, key, (len(pieces),), below=len(pieces)))
    require(len(pieces) == count, "its polygons are not one for each number")
    return np.asarray(pieces, object)
