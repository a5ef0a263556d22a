"""What a step knew, carried to the next in the metadata of its GeoTIFFs and GeoPackage layers."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import in_one_piece, parse_crs, route, transform_xy

if TYPE_CHECKING:
    from shapely import Geometry

    from geointerp.geodata.types import CrsLike

METADATA_KEY = "GEOINTERP_RECORD"  # in a file
ATTRS_KEY = "geointerp"  # in a frame's attrs, where it is the same text
FORMAT = "geointerp-record"
FORMAT_VERSION = 1
MAX_CHARACTERS = 1_000_000
MAX_NAME_CHARACTERS = 1_000
MAX_VERTICES = 10_000
_MAX_OPTIONS_CHARACTERS = 100_000
_MAX_CRS_CHARACTERS = 20_000
_COLUMNS = ("next_column", "z", "hole", "length", "domain")
_LABELS = ("value", "unit", "grid_unit", "command", "version")
_NAMES = (*_LABELS, *_COLUMNS)
_ON_THE_VALUES_SCALE = ("estimate", "realizations", "std_error", "nearest", "trend", "residual")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
_PIECES = 200  # a straight edge bends in another CRS, so the outline is cut into at least this many


@dataclass(frozen=True, kw_only=True)
class Record:
    """What a step knew of its result. None stands for whatever it did not know."""

    value: str | None = None  # the name of the quantity
    unit: str | None = None  # of the quantity
    grid_unit: str | None = None  # of the coordinates, such as "m" or "ft"
    # The ground that the samples cover, or that was mapped. With no ``footprint_crs`` it is in the file's CRS.
    footprint: Geometry | None = field(default=None, repr=False)
    footprint_crs: str | None = field(default=None, repr=False)  # WKT
    next_column: str | None = None  # the column that a next step should take as its value
    z: str | None = None  # this and the next three name columns by their roles
    hole: str | None = None
    length: str | None = None
    domain: str | None = None
    command: str | None = None
    options: Mapping[str, Any] | None = field(default=None, hash=False)  # in JSON's own types
    version: str | None = None  # of geointerp

    def updated(self, **changes: Any) -> Self:
        """Return the record with these fields changed. A new footprint does not inherit the old one's CRS."""
        if "footprint" in changes:
            changes.setdefault("footprint_crs", None)
        return replace(self, **changes)

    def in_crs(self, crs: CrsLike | None) -> Self:
        """Return the record as it holds for data in ``crs``, to which its footprint is moved.

        Other programs copy metadata unchanged when they reproject a file, so a footprint names its own CRS.
        """
        if self.footprint is None or crs is None:
            return self
        target = parse_crs(crs)
        if route(self.footprint_crs, target) is None:
            return replace(self, footprint_crs=target.to_wkt())
        import shapely

        dense = self.footprint.segmentize(self.footprint.length / _PIECES)
        moved = shapely.transform(dense, lambda xy: in_one_piece(transform_xy(xy, self.footprint_crs, target), target))
        if not np.isfinite(shapely.get_coordinates(moved)).all():
            return self.updated(footprint=None, grid_unit=None)
        return replace(self, footprint=_valid(moved), footprint_crs=target.to_wkt(), grid_unit=None)

    def of_column(self, column: str) -> Self:
        """Return the record of a table as it holds for one column. The value's name and unit are of the next one."""
        if column == self.next_column:
            return replace(self, value=self.value or column)
        return replace(self, value=column, unit=None)

    def of_layer(self, layer: str) -> Self:
        """Return the record of a grid as it holds for one layer. Only one on the value's own scale has its unit."""
        if layer in ("estimate", "realizations", self.value):
            return self
        title = "standard error" if layer == "std_error" else layer
        return replace(
            self,
            value=title if self.value is None else f"{self.value} {title}",
            unit=self.unit if is_on_the_values_scale(layer) else None,
        )

    def among(self, columns: Collection[str]) -> Self:
        """Return the record without the roles of any columns that the table no longer has."""
        lost: dict[str, Any] = {role: None for role in _COLUMNS if getattr(self, role) not in columns}
        return replace(self, **lost)


def is_on_the_values_scale(layer: str) -> bool:
    """Return whether a result's layer of this name has the unit of the value. Quantiles are named as q05 is."""
    return layer in _ON_THE_VALUES_SCALE or re.match(r"q\d", layer) is not None


def record_metadata(record: Record, crs: CrsLike | None) -> dict[str, str]:
    """Return the metadata that stores ``record`` in a file whose CRS is ``crs``. An empty record needs none."""
    record = record.in_crs(crs)
    content = {each.name: getattr(record, each.name) for each in fields(record)}
    for name in _NAMES:
        if content[name] is not None and len(content[name]) > MAX_NAME_CHARACTERS:
            content[name] = None
    if record.footprint is None or record.footprint.is_empty:
        content["footprint"] = None
        content["footprint_crs"] = None
    else:
        content["footprint"] = _outline_text(record.footprint)
    if len(json.dumps(record.options)) > _MAX_OPTIONS_CHARACTERS:
        content["options"] = None
    known = {name: value for name, value in content.items() if value is not None}
    if not known:
        return {}
    return {METADATA_KEY: json.dumps({"format": FORMAT, "format_version": FORMAT_VERSION, **known}, allow_nan=False)}


def _outline_text(footprint: Geometry) -> str:
    """Return a footprint as WKT of at most ``MAX_VERTICES``, simplified no more than that needs."""
    import shapely

    outline = _valid(shapely.force_2d(footprint))
    west, south, east, north = outline.bounds
    span = math.hypot(east - west, north - south)
    simpler = outline
    tolerance = 1e-5 * span
    while shapely.get_num_coordinates(simpler) > MAX_VERTICES:
        # Growing it first joins its specks and closes its pinholes, which simplifying alone would keep.
        simpler = _valid(outline.buffer(tolerance, quad_segs=1).simplify(tolerance))
        tolerance *= 2
    return shapely.to_wkt(simpler, rounding_precision=-1)


def _valid(polygons: Geometry) -> Geometry:
    """Return the area of ``polygons`` as a valid polygon or multipolygon."""
    import shapely

    if polygons.is_valid and polygons.geom_type in ("Polygon", "MultiPolygon"):
        return polygons
    return shapely.make_valid(polygons).buffer(0)


def read_record(metadata: Mapping[str, str] | None, crs: CrsLike | None, label: str) -> Record:
    """Return the record in the metadata of the file ``label``, whose CRS is ``crs``; or else an empty one.

    A record that is damaged, or newer than this version reads, is ignored with a note.
    """
    text = (metadata or {}).get(METADATA_KEY)
    if not text:
        return Record()
    try:
        return _parsed(text).in_crs(crs)
    except _UnusableError as error:
        cause = str(error)
    except InputError:
        cause = "the CRS of its footprint cannot be used"
    feedback.note(f"{label} has a record of the step that made it, which is ignored: {cause}.")
    return Record()


def record_in_attrs(attrs: Mapping[Hashable, object], crs: CrsLike | None, label: str) -> Record:
    """Return the record in the ``attrs`` of the frame ``label``, whose CRS is ``crs``; or else an empty one."""
    text = attrs.get(ATTRS_KEY)
    return read_record({METADATA_KEY: text}, crs, label) if isinstance(text, str) else Record()


class _UnusableError(Exception):
    """Why a stored record cannot be used."""


def _parsed(text: str) -> Record:
    """Return the record that ``text`` holds. Unknown keys are passed over, so later versions may add some."""
    if len(text) > MAX_CHARACTERS:
        raise _UnusableError(f"it is over {MAX_CHARACTERS:,} characters long")
    try:
        content = json.loads(text.removeprefix("\ufeff"), parse_constant=lambda _: None)
    except (ValueError, RecursionError):
        raise _UnusableError("it is not valid JSON") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise _UnusableError(f"its format is not {FORMAT}")
    version = content.get("format_version", 0)
    if type(version) not in (int, float) or not version >= 1 or version % 1:
        raise _UnusableError("its format_version is not a whole number")
    if version > FORMAT_VERSION:
        raise _UnusableError("a newer geointerp wrote it")
    options = content.get("options")
    if options is not None and not isinstance(options, dict):
        raise _UnusableError("its options are not names and values")
    names = {name: _text(content, name, MAX_NAME_CHARACTERS) for name in _NAMES}
    for name in _LABELS:
        # They reach terminals and the names of columns.
        names[name] = _CONTROLS.sub(" ", names[name] or "").strip() or None
    footprint = _footprint(_text(content, "footprint", MAX_CHARACTERS))
    footprint_crs = _text(content, "footprint_crs", _MAX_CRS_CHARACTERS)
    # Anything but WKT could be the name of a file to read.
    if footprint_crs is not None and not footprint_crs.endswith("]"):
        raise _UnusableError("its footprint_crs is not WKT")
    return Record(footprint=footprint, footprint_crs=footprint_crs, options=options, **names)


def _text(content: Mapping[str, object], name: str, longest: int) -> str | None:
    text = content.get(name)
    if text is None:
        return None
    if not isinstance(text, str) or len(text) > longest:
        raise _UnusableError(f"its {name} is not text of at most {longest:,} characters")
    return text.encode(errors="replace").decode() or None


def _footprint(text: str | None) -> Geometry | None:
    if text is None:
        return None
    import shapely

    # Checked before parsing, since collections nested without end would overflow the parser's stack.
    if not text.lstrip().upper().startswith(("POLYGON", "MULTIPOLYGON")):
        raise _UnusableError("its footprint is not a polygon")
    with np.errstate(invalid="ignore", over="ignore"):
        footprint = shapely.from_wkt(text, on_invalid="ignore")
    if footprint is None:
        raise _UnusableError("its footprint is not valid WKT")
    vertices = shapely.get_coordinates(footprint)
    if len(vertices) > MAX_VERTICES:
        raise _UnusableError(f"its footprint has over {MAX_VERTICES:,} vertices")
    if not (np.abs(vertices) < 1e15).all() or not footprint.is_valid or not footprint.area > 0:
        raise _UnusableError("its footprint is not a valid polygon")
    return shapely.force_2d(footprint)
