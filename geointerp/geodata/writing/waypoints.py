"""Points as GPX 1.1 waypoints, which satellite receivers and phones read."""

from collections.abc import Sequence

from geointerp.geodata import markup
from geointerp.numerics.arrays import Floats


def gpx_text(degrees: Floats, names: Sequence[str]) -> str:
    """``degrees`` are longitudes and latitudes in WGS 84."""
    root = markup.Element(
        "gpx", {"version": "1.1", "creator": "geointerp", "xmlns": "http://www.topografix.com/GPX/1/1"}
    )
    for (longitude, latitude), name in zip(degrees, names, strict=True):
        point = root.add("wpt", lat=f"{latitude:.8f}", lon=f"{(longitude + 180) % 360 - 180:.8f}")
        point.add("name", name)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{root.written()}'
