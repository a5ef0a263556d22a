"""``plan``: where to take the next samples, or the first."""

from geointerp.commands.plan.command import plan

__all__ = ["plan"]
