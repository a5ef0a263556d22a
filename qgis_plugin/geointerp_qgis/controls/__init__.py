"""For each kind of option, the QGIS parameters that ask for it and the command-line words that they yield."""

from __future__ import annotations

from ..catalog import Option, Tool
from .base import Control
from .destinations import Destination
from .layers import Column, Covariate, Lattice, Points, Raster, Shapes
from .places import Crs, Extent, Point
from .plain import Choice, Flag, Number, Pair, SavedModel, Text, Variogram

_CONTROLS: dict[str, type[Control]] = {
    "points": Points,
    "polygons": Shapes,
    "lines": Shapes,
    "raster": Raster,
    "lattice": Lattice,
    "covariate": Covariate,
    "model": SavedModel,
    "variogram": Variogram,
    "field": Column,
    "choice": Choice,
    "flag": Flag,
    "pair": Pair,
    "point": Point,
    "extent": Extent,
    "crs": Crs,
    **dict.fromkeys(("text", "count_or_all", "scheduler"), Text),
    **dict.fromkeys(("integer", "number", "distance"), Number),
    **dict.fromkeys(("out_raster", "out_layer", "out_table", "out_plot", "out_html", "out_json"), Destination),
}


def control_for(option: Option, tool: Tool) -> Control:
    control = _CONTROLS[option.kind]
    return (Text if control is Number and option.many else control)(option, tool)
