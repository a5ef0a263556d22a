"""``geointerp.fit``: a model that is fitted once, and then runs the other commands."""

from geointerp.commands.fit.command import fit
from geointerp.commands.fit.loading import load
from geointerp.commands.fit.model import FittedModel

__all__ = ["FittedModel", "fit", "load"]
