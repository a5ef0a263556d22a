"""What ``composite`` and ``profiles`` share: opening their tables, and writing their results."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from geointerp import feedback
from geointerp.commands.options.logs import LogOptions
from geointerp.geodata.reading.lab import LabRules
from geointerp.geodata.reading.table import ReadSettings
from geointerp.geodata.writing.layers import as_points, write_layer
from geointerp.geodata.writing.outputs import Outputs

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from pyproj import CRS


def read_settings(options: LogOptions, expected: Iterable[str | None]) -> ReadSettings:
    return ReadSettings(
        layer=None if options.layer is None else str(options.layer),
        encoding=options.encoding,
        delimiter=options.delimiter,
        decimal=options.decimal,
        header_row=options.header_row,
        expected=tuple(str(name) for name in expected if name is not None),
        clues=tuple(re.findall(r"\w{2,}", options.where or "")),
    )


def lab_rules(options: LogOptions) -> LabRules:
    return LabRules(
        missing=options.missing,
        below_limit=options.below_limit,
        above_limit=options.above_limit,
        detection_limit=options.detection_limit,
        negatives=options.negatives,
    )


def joined_columns(own: Mapping[str, ArrayLike], others: Mapping[str, ArrayLike]) -> pd.DataFrame:
    """``others`` are named by the user's table, and give way where a name is taken. Few formats heed case."""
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
    return Path(target).suffix.lower() in (".csv", ".xlsx")


def placed(table: pd.DataFrame, axes: list[str], crs: CRS | None) -> pd.DataFrame:
    """A GeoDataFrame where there is a CRS to carry."""
    return table if crs is None else as_points(table, table[axes].to_numpy(), crs)


def write_points(table: pd.DataFrame, axes: list[str], target: str | None, outputs: Outputs) -> None:
    if target:
        bare = not is_plain_table(target) and not hasattr(table, "active_geometry_name")
        write_layer(as_points(table, table[axes].to_numpy(), None) if bare else table, target, outputs)
