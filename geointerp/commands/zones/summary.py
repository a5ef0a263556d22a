"""What ``zones`` says of its result."""

from dataclasses import dataclass
from typing import Any

from geointerp.commands.steps.tables import text_table
from geointerp.core.summary import omitted_if_none, plain


@dataclass(frozen=True, kw_only=True)
class Trial:
    """How well one number of zones describes the layers."""

    zones: int
    explained: float
    fpi: float  # fuzziness performance index
    nce: float  # normalised classification entropy


@dataclass(frozen=True, kw_only=True)
class Zoning:
    """The zones as a whole. Areas are in ``area_unit``."""

    count: int
    area: float
    area_unit: str
    min_area: float
    explained: float
    total: float | None  # the sum of rate times area
    choice: list[Trial]


@dataclass(frozen=True, kw_only=True)
class ZonesSummary:
    """The summary of ``zones``."""

    layers: list[str]
    layer_units: dict[str, str] | None = omitted_if_none()  # of the layers whose records state one
    grid: dict[str, Any]
    zoning: Zoning
    zones: list[dict[str, Any]]  # the table's rows, whose columns depend on the layers

    def text(self) -> str:
        """Return what the command prints."""
        zoning = self.zoning
        headings = {name: name for name in self.zones[0]}
        for name, unit in (self.layer_units or {}).items():
            headings[f"mean_{name}"] += f" ({unit})"
        lines = [
            text_table(plain(zoning.choice), {"zones": "zones", "explained": "explained", "fpi": "FPI", "nce": "NCE"}),
            "",
            text_table(self.zones, headings),
            "",
            f"{zoning.count} zones on {zoning.area:,.4g} {zoning.area_unit} explain {zoning.explained:.0%} of the "
            "layers' variance.",
        ]
        if zoning.total is not None:
            mean = zoning.total / zoning.area
            lines.append(f"Total needed: {zoning.total:,.1f}, a mean rate of {mean:.4g} per {zoning.area_unit}.")
        return "\n".join(lines)

    def legend(self) -> list[str]:
        """Return each zone's label in a plot."""
        unit = self.zoning.area_unit
        labels = []
        for row in self.zones:
            label = f"{row['zone']}: {row[f'area_{unit}']:,.4g} {unit}"
            if "rate" in row:
                label += f" at {row['rate']:g}"
            labels.append(label)
        return labels
