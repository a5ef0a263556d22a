"""A CRS that a table without geometry states: in a column of EPSG codes, or in the comments above its header."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import describe_crs, parse_crs
from geointerp.geodata.reading.coordinates import Locations
from geointerp.geodata.reading.names import as_label, words
from geointerp.geodata.reading.numbers import distinct_cells
from geointerp.geodata.reading.quoting import equal_to, narrowed
from geointerp.geodata.reading.referencing import look_like_degrees, off_the_globe
from geointerp.geodata.reading.table import Table
from geointerp.remedies import option

if TYPE_CHECKING:
    from pyproj import CRS

    from geointerp.geodata.types import Selection

_NAME = re.compile(r"(coord\w* )?(epsg|srid|wkid|crs|srs)( ?(code|id|no|number|epsg))?|coord\w* sys\w*|projection")
_CODE = re.compile(r"(?:.*\bepsg\W{0,3})?(\d{4,5})\W?", re.IGNORECASE)
_GROUPED = re.compile(r"^(\d\d?)[,.' ](\d{3})$")  # as a spreadsheet may show any number


def with_declared_crs(table: Table, locations: Locations, rows: Selection, where: str | None = None) -> Locations:
    """``rows`` are those in use. A code that cannot be that of these coordinates is some other columns'."""
    if locations.crs is not None:
        return locations
    found: dict[str, object] = {}
    name = next((name for name in table.names if _NAME.fullmatch(" ".join(words(name)))), None)
    for cell in [] if name is None else distinct_cells(table.column(name).iloc[rows])[1][:100]:
        if code := _CODE.fullmatch(_GROUPED.sub(r"\1\2", as_label(cell))):
            found.setdefault(code[1], cell)
    origin = f"the column {name!r}" if found else "the comments above the table"
    codes = list(found) or re.findall(r"(?i)\bepsg\W{0,3}(\d{4,5})\b", table.preamble)[:1]
    systems = {code: crs for code in codes if (crs := _fitting(code, locations, rows))}
    if name is not None and len(systems) > 1:
        feedback.warn(
            f"{name!r} holds the EPSG codes {', '.join(list(systems)[:6])}, so the coordinates of {table.label} are "
            "not on one grid. Convert them to one CRS, or take the rows of one, as with "
            + option("where", narrowed(where, equal_to(name, found[next(iter(systems))])))
        )
    if len(systems) != 1:
        return locations
    (crs,) = systems.values()
    feedback.note(f"{table.label} is in {describe_crs(crs)}, according to {origin}.")
    return replace(locations, crs=crs)


def _fitting(code: str, locations: Locations, rows: Selection) -> CRS | None:
    try:
        crs = parse_crs(f"EPSG:{code}")
    except InputError:
        return None
    xy = locations.xy[rows]
    in_range = not len(xy) or np.mean(off_the_globe(xy)) < 0.5
    in_degrees = in_range and (bool(locations.pair and locations.pair.in_degrees) or look_like_degrees(xy))
    return crs if (in_range if crs.is_geographic else not in_degrees) else None
