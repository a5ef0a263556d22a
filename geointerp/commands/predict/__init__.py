"""``predict``: estimates at the points of another layer, or the means of its polygons."""

from geointerp.commands.predict.command import Predictions, predict

__all__ = ["Predictions", "predict"]
