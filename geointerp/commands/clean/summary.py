"""What ``clean`` says of its result."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from geointerp.commands.clean.columns import Columns
from geointerp.commands.steps.tables import text_table


@dataclass(frozen=True, kw_only=True)
class Cleaning:
    """What was flagged and corrected in a log."""

    rows: int
    kept: int
    flagged: int
    reasons: dict[str, int]
    passes: int
    pass_spacing: float | None
    interval: float | None
    delay: float | None
    delay_unit: str
    trimmed_readings: dict[str, int]
    edge_width: float | None
    levelling_rms: float | None
    before: Mapping[str, float | None]
    after: Mapping[str, float | None]
    map_command: str | None

    def text(self) -> str:
        """Return what the command prints."""
        counts = {"ok": self.kept, **self.reasons}
        rows = [
            {"flag": name, "rows": count, "share": f"{count / self.rows:6.1%}"}
            for name, count in counts.items()
            if count
        ]
        lines = [text_table(rows, {"flag": "flag", "rows": "rows", "share": " share"}), ""]
        for stage, figures in (("Before", self.before), ("After", self.after)):
            lines.append(f"{stage}: mean {figures['mean']:.4g}, from {figures['min']:.4g} to {figures['max']:.4g}")
        if self.map_command:
            lines += ["", "To map the readings that were kept:", f"  {self.map_command}"]
        return "\n".join(lines)


@dataclass(frozen=True, kw_only=True)
class CleanSummary:
    """The summary of ``clean``."""

    source: dict[str, Any]
    value: str
    columns: Columns
    crs: str | None
    cleaning: Cleaning
