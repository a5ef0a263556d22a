"""What ``profiles`` says of its result."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from geointerp.commands.steps.tables import text_table
from geointerp.core.summary import omitted_if_none, plain
from geointerp.feedback import counted
from geointerp.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class ProfilesRead:
    """The table of horizons, and the profiles in it."""

    source: dict[str, Any]
    rows: int
    horizons: int
    count: int
    crs: str | None
    checks: object


@dataclass(frozen=True, kw_only=True)
class LayerFigures:
    """The values of one layer, over the profiles that have it."""

    column: str
    count: int
    mean: float | None = omitted_if_none()
    min: float | None = omitted_if_none()
    max: float | None = omitted_if_none()

    @classmethod
    def of(cls, column: str, values: Floats) -> Self:
        """Return the figures of a column, in which NaN is a blank."""
        known = values[~np.isnan(values)]
        if not len(known):
            return cls(column=column, count=0)
        return cls(column=column, count=len(known), mean=known.mean(), min=known.min(), max=known.max())


@dataclass(frozen=True, kw_only=True)
class ProfilesSummary:
    """The summary of ``profiles``."""

    profiles: ProfilesRead
    fit: str
    smoothing: float | None
    depths: tuple[float, ...]
    layers: list[LayerFigures]
    map_command: str | None

    def text(self) -> str:
        """Return what the command prints."""
        way = "the equal-area spline" if self.fit == "spline" else "averaging"
        headings = {"column": "Column", "count": "Profiles", "mean": "Mean", "min": "Least", "max": "Greatest"}
        lines = [
            f"{counted(self.profiles.count, 'profile')} from {counted(self.profiles.horizons, 'horizon')}, by {way}",
            text_table(plain(self.layers), headings),
        ]
        if self.map_command:
            lines += ["For a raster of each depth:", self.map_command]
        return "\n".join(lines)
