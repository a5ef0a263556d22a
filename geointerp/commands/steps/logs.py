"""What ``composite`` and ``profiles`` share: writing their results."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from geointerp import feedback
from geointerp.geodata.writing.layers import as_points, write_layer
from geointerp.geodata.writing.outputs import Outputs

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from pyproj import CRS


def joined_columns(own: Mapping[str, ArrayLike], others: Mapping[str, ArrayLike]) -> pd.DataFrame:
    """Return a table of both. ``others`` are named by the user's table, and give way where a name is taken."""
    columns = dict(own)
    for name, cells in others.items():
        free = name
        while free.lower() in map(str.lower, columns):
            free += "_input"
        if free != name:
            feedback.note(f"The result has a column {name.lower()!r} of its own, so {name!r} is written as {free!r}.")
        columns[free] = cells
    return pd.DataFrame(columns, copy=False)


def is_plain_table(target: str) -> bool:
    """Return whether a file is of a format that holds no geometry."""
    return Path(target).suffix.lower() in (".csv", ".xlsx")


def placed(table: pd.DataFrame, axes: list[str], crs: CRS | None) -> pd.DataFrame:
    """Return the table, as a GeoDataFrame where there is a CRS to carry."""
    return table if crs is None else as_points(table, table[axes].to_numpy(), crs)


def write_points(table: pd.DataFrame, axes: list[str], target: str | None, outputs: Outputs) -> None:
    """Write a table if there is a ``target``, as points where its format holds them."""
    if target:
        bare = not is_plain_table(target) and not hasattr(table, "active_geometry_name")
        write_layer(as_points(table, table[axes].to_numpy(), None) if bare else table, target, outputs)
