"""``zones``: management zones, and a prescription for them."""

from geointerp.commands.zones.command import zones

__all__ = ["zones"]
