"""Small tables as aligned text."""

from collections.abc import Mapping, Sequence
from typing import Any

from geointerp.feedback import number_text


def text_table(rows: Sequence[Mapping[str, Any]], headings: Mapping[str, str]) -> str:
    """Return a table with text set to the left and numbers to the right. ``headings`` gives each key's title."""
    columns = []
    for key, heading in headings.items():
        cells = [heading, *(_cell(row.get(key)) for row in rows)]
        align = str.ljust if any(isinstance(row.get(key), str) for row in rows) else str.rjust
        columns.append([align(cell, max(map(len, cells))) for cell in cells])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))


def _cell(value: Any) -> str:
    if value is None:
        return "-"
    return number_text(value) if isinstance(value, int | float) else str(value)
