"""``plan``: where to take the next samples, or the first."""

from geointerp.commands.plan.task import plan

__all__ = ["plan"]
