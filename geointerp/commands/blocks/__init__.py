"""``blocks``: a block model from samples in space."""

from geointerp.commands.blocks.result import BlockModel
from geointerp.commands.blocks.task import blocks

__all__ = ["BlockModel", "blocks"]
