"""A summary is a frozen dataclass inside, and is turned into JSON's own types once, by ``plain``."""

import math
from collections.abc import Mapping
from dataclasses import field, fields, is_dataclass
from typing import Any


def omitted_if_none() -> Any:
    """Declare a field of a summary whose key is left out while it is None, where another would be null."""
    return field(default=None, metadata={"omitted_if_none": True})


def inlined() -> Any:
    """Declare a field that holds another summary, a mapping or None, whose keys stand in this field's place."""
    return field(metadata={"inlined": True})


def plain(value: Any) -> Any:
    """Return ``value`` in JSON's own types. A number that is not finite becomes None.

    A dataclass becomes a mapping of its fields, in their order, unless it has a text of its own as a variogram does.
    """
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if is_dataclass(value) and type(value).__str__ is object.__str__:
        return _plain_fields(value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)


def _plain_fields(summary: Any) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for each in fields(summary):
        item = plain(getattr(summary, each.name))
        if each.metadata.get("inlined"):
            entries.update(item or {})
        elif item is not None or not each.metadata.get("omitted_if_none"):
            entries[each.name] = item
    return entries
