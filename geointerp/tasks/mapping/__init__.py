"""``map``: from samples to rasters."""

from geointerp.tasks.mapping.surface import Surface, Surfaces
from geointerp.tasks.mapping.task import interpolate

__all__ = ["Surface", "Surfaces", "interpolate"]
