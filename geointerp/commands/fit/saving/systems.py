"""A CRS in a saved model. It is WKT, since other texts may name a file."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from geointerp.commands.fit.saving.archive import optional, require
from geointerp.geodata.crs.systems import parse_whole_crs

if TYPE_CHECKING:
    from pyproj import CRS

_WKT = re.compile(r"[A-Z_]+\[.*\]", re.DOTALL)
_REMOTE_GRID = re.compile(r"(?:PARAMETERFILE|grids|file=|init=)[^\]]*://", re.IGNORECASE)


def write_crs(crs: CRS | None) -> str | None:
    """Return the entry of a CRS, or of none."""
    return None if crs is None else crs.to_wkt()


def read_crs(saved: Any, key: str) -> CRS | None:
    """Return the CRS of an entry, or None for a local grid."""
    text = optional(saved, key, str)
    if text is None:
        return None
    require(is_safe_wkt(text), f"its {key!r} is not WKT, or names a network address")
    return parse_whole_crs(text)


def is_safe_wkt(text: str) -> bool:
    """Return whether a text is WKT that names no datum grid on the network."""
    return bool(_WKT.fullmatch(text)) and not _REMOTE_GRID.search(text)
