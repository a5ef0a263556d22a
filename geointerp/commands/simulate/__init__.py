"""``simulate``: conditional realisations, their summaries, and grade and tonnage."""

from geointerp.commands.simulate.result import Simulation
from geointerp.commands.simulate.task import simulate

__all__ = ["Simulation", "simulate"]
