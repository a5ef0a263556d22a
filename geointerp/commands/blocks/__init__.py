"""``blocks``: a block model from samples in space."""

from geointerp.commands.blocks.command import blocks
from geointerp.commands.blocks.result import BlockModel, BlockModels

__all__ = ["BlockModel", "BlockModels", "blocks"]
