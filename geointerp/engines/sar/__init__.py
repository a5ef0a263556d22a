"""Unilateral spatial autoregression on a regular lattice (Mojiri, Waghei, Nili-Sani and Mohtashami Borzadaran)."""

from geointerp.engines.sar.model import SarModel

__all__ = ["SarModel"]
