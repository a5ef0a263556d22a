"""``clean``: the log of a yield monitor or a towed sensor, corrected and flagged."""

from geointerp.commands.clean.task import clean

__all__ = ["clean"]
