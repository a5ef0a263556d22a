"""The options that say where a block model lies."""

from __future__ import annotations

from typing import TYPE_CHECKING

from geointerp.commands.runner.declaration import Group, Kind, Options

if TYPE_CHECKING:
    from geointerp.commands.options.objects import Raster


class SurfaceOptions(Options):
    top: Raster | None = Group.GRID.option(
        Kind.RASTER,
        "Top surface",
        "A raster of the ground or of a roof, in the unit of the samples' elevations. Blocks above it are left out.",
    )
    base: Raster | None = Group.GRID.advanced(
        Kind.RASTER, "Base surface", "A raster of a floor, in the same unit. Blocks below it are left out."
    )
