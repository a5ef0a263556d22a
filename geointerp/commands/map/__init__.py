"""``map``: from samples to rasters."""

from geointerp.commands.map.command import interpolate
from geointerp.commands.map.surface import Surface, Surfaces

__all__ = ["Surface", "Surfaces", "interpolate"]
