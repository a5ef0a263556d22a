"""``clean``: the log of a yield monitor or a towed sensor, corrected and flagged."""

from geointerp.commands.clean.command import clean

__all__ = ["clean"]
