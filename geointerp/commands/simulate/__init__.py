"""``simulate``: conditional realisations, their summaries, and grade and tonnage."""

from geointerp.commands.simulate.command import simulate
from geointerp.commands.simulate.result import Simulation

__all__ = ["Simulation", "simulate"]
