"""Samples and targets as the engines need them: clean, and in the CRS that distances are computed in."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import metres_per_unit, unit_name
from geointerp.geodata.reading.table import name_rows
from geointerp.geodata.record import Record
from geointerp.geodata.survey.grid_unit import known_length
from geointerp.geodata.units import METRES
from geointerp.numerics.arrays import Flags, Floats, Integers

if TYPE_CHECKING:
    import pandas as pd
    from pyproj import CRS


LENGTHS = "(length)"  # where a survey's ``columns`` hold the lengths of composites


def part_column(name: str) -> str:
    """Return where a survey's ``columns`` hold a part of the whole."""
    return f"{name} (part)"


@dataclass(frozen=True, kw_only=True)
class Survey:
    """One value at each of a set of distinct locations."""

    name: str  # the value's column, as the file spells it
    xy: Floats  # (n, 2), in ``crs``
    values: Floats
    rows: Integers  # where each sample is in its file, as messages name it; the first row of a merged location
    columns: "pd.DataFrame"  # the other columns that were asked for, one row a sample
    classes: dict[int, str] = field(default_factory=dict)  # if the values are the numbers of classes, their names
    parts: tuple[str, ...] = ()  # if the value is a part of ``whole``, all the parts; see ``part_column``
    whole: float = 0.0
    crs: "CRS | None"  # projected, or None for a mine grid
    source_crs: "CRS | None"
    summary: dict[str, Any]  # the "samples" part of a task's summary
    unmerged: tuple[Floats, Integers] | None = None  # the value and the number of every usable row
    z: Floats | None = None  # in three dimensions: the elevations, in the unit of ``crs``
    holes: Integers | None = None  # and the number of each sample's hole
    hole_names: tuple[str, ...] = ()  # by number, where a column gave them
    record: Record = field(default_factory=Record)  # what the step that wrote the file knew of this value

    @property
    def locations(self) -> Floats:
        """x and y, and z if there is one."""
        return self.xy if self.z is None else np.column_stack([self.xy, self.z])

    @property
    def grid_unit(self) -> str | None:
        """The unit of the coordinates if there is no CRS, and something states it."""
        return known_length(self.record.grid_unit) if self.crs is None else None

    @property
    def distance_unit(self) -> str:
        """The unit of distances, as it is written after a number."""
        return self.grid_unit or unit_name(self.crs)

    @property
    def metres(self) -> float | None:
        """The metres in one unit of distance, if that is known."""
        return METRES[self.grid_unit] if self.grid_unit else metres_per_unit(self.crs)

    def among(self, kept: Flags) -> Self:
        """Return some of the samples."""
        return replace(
            self,
            xy=self.xy[kept],
            values=self.values[kept],
            rows=self.rows[kept],
            columns=self.columns[kept],
            z=None if self.z is None else self.z[kept],
            holes=None if self.holes is None else self.holes[kept],
        )

    def only(self, kept: Flags, reason: str, key: str) -> Self:
        """Leave the other samples out, and count them in a warning and under ``key`` in the summary."""
        if kept.all():
            return self
        if not kept.any():
            raise InputError(f"Every sample is one {reason}.")
        lost = self.rows[~kept]
        feedback.warn(f"Left out {feedback.counted(len(lost), 'sample')} {reason} ({name_rows(lost)}).")
        return replace(self.among(kept), summary={**self.summary, key: len(lost)})


@dataclass(frozen=True, kw_only=True)
class TargetRows:
    """Every row of a layer to predict at, in order."""

    table: "pd.DataFrame"  # as read; a GeoDataFrame in its own CRS if the source has geometry
    xy: Floats  # (n, 2), in the survey's CRS; NaN where a row has no location
    columns: "pd.DataFrame"  # the columns that were asked for, numbers parsed
    source_xy: Floats  # as read
    source_crs: "CRS | None"
    z: Floats | None = None

    @property
    def locations(self) -> Floats:
        """x and y, and z if there is one."""
        return self.xy if self.z is None else np.column_stack([self.xy, self.z])
