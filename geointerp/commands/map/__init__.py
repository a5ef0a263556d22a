"""``map``: from samples to rasters."""

from geointerp.commands.map.surface import Surface, Surfaces
from geointerp.commands.map.task import interpolate

__all__ = ["Surface", "Surfaces", "interpolate"]
