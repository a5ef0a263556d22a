"""The options that ``composite`` and ``profiles`` share: how a table of depth intervals is read."""

from __future__ import annotations

from dataclasses import field, replace
from typing import Any

from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.runner.declaration import Group, Kind, Options


def as_for_samples(name: str, **changes: Any) -> Any:
    """Declare an option as the point commands do, with ``changes`` to its ``Parameter``."""
    parameter = replace(SampleOptions.__dataclass_fields__[name].metadata["parameter"], **changes)
    return field(default=parameter.default, metadata={"parameter": parameter})


class LogOptions(Options):
    layer: str | None = as_for_samples("layer", group=Group.READING)
    where: str | None = as_for_samples("where", group=Group.READING)
    missing: tuple[str | float, ...] = as_for_samples("missing")
    below_limit: str = as_for_samples("below_limit")
    above_limit: str = as_for_samples("above_limit")
    detection_limit: float | None = as_for_samples("detection_limit")
    negatives: str | None = as_for_samples(
        "negatives",
        help="What a negative value means: itself, a result below the limit (-0.5 is <0.5), or no result. Default: "
        "itself if negatives are many and varied; else a limit if it is small beside the other values; else no result.",
    )
    bad_rows: str = Group.CLEANING.advanced(
        Kind.CHOICE,
        "Rows that cannot be repaired",
        "What to do with an interval that ends before it starts, or whose hole has no collar: stop and list them, or "
        "leave them out with a warning.",
        choices=("refuse", "skip"),
        default="refuse",
    )
    encoding: str | None = as_for_samples("encoding")
    delimiter: str | None = as_for_samples("delimiter")
    decimal: str | None = as_for_samples("decimal")
    header_row: int | None = as_for_samples("header_row")
    checks: str | None = Group.OUTPUTS.advanced(
        Kind.OUT_TABLE, "Checked rows", "List every row that was repaired, doubted or left out, with the reason."
    )
