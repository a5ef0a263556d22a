"""``zones``: management zones, and a prescription for them."""

from geointerp.commands.zones.task import zones

__all__ = ["zones"]
