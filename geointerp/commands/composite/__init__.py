"""``composite``: from collar, survey and assay tables to composites, traces and intercepts."""

from geointerp.commands.composite.command import Composites, composite

__all__ = ["Composites", "composite"]
