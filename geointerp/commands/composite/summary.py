"""What ``composite`` says of its result."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from geointerp.commands.steps.tables import text_table
from geointerp.core.summary import inlined, omitted_if_none
from geointerp.feedback import counted
from geointerp.geodata.crs.systems import describe_crs
from geointerp.geodata.survey.holes.database import Database
from geointerp.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class DatabaseRead:
    """The drill-hole database as it was read."""

    tables: object
    holes: int
    logged_holes: int
    logged_length: float
    intervals: int
    crs: str | None
    unit: str
    depth_unit: str
    collar_bounds: Floats
    checks: object

    @classmethod
    def of(cls, database: Database) -> Self:
        """Return the account of a database."""
        collars = database.paths.collars
        return cls(
            tables=database.tables,
            holes=len(database.names),
            logged_holes=len(database.logged),
            logged_length=float(database.logged.lengths.sum()),
            intervals=len(database.assays),
            crs=None if database.crs is None else describe_crs(database.crs),
            unit=database.units.map,
            depth_unit=database.units.depth,
            collar_bounds=np.concatenate([collars.min(axis=0), collars.max(axis=0)]),
            checks=database.checks.summary(),
        )


@dataclass(frozen=True, kw_only=True)
class CompositesMade:
    """How the composites were made, and how many."""

    windows: Mapping[str, Any] = inlined()  # "by" length, bench or unit, and the settings of that way
    unsampled: str | None
    min_coverage: float
    density: str | None
    count: int
    holes: int


@dataclass(frozen=True, kw_only=True)
class InterceptsMade:
    """The intercepts of a unit or a bench."""

    count: int
    mean_thickness: float


@dataclass(frozen=True, kw_only=True)
class CompositeSummary:
    """The summary of ``composite``."""

    database: DatabaseRead
    composites: CompositesMade
    values: dict[str, dict[str, Any]]
    intercepts: InterceptsMade | None = omitted_if_none()

    def text(self) -> str:
        """Return what the command prints."""
        made = self.composites
        weighted = {"assays": "by length", "composites": "by mass" if made.density else "by length"}
        rows = [
            {"name": f"{name}, {stage} {weights}", **about[stage]}
            for name, about in self.values.items()
            for stage, weights in weighted.items()
        ]
        headings = {"name": "", "count": "Count", "length": "Length", "mean": "Mean", "cv": "CV", "max": "Greatest"}
        lines = [
            f"{counted(made.count, 'composite')} by {made.windows['by']} in {made.holes:,} of "
            f"{counted(self.database.holes, 'hole')}, {self.database.crs or 'no CRS'}",
            text_table(rows, headings),
        ]
        if self.intercepts is not None:
            thickness = f"{self.intercepts.mean_thickness:.4g} {self.database.unit}"
            lines.append(f"{counted(self.intercepts.count, 'intercept')}, {thickness} thick on average")
        return "\n".join(lines)
