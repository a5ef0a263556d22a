"""The ``sar`` commands."""

from geointerp.tasks.sar.fitting import sar_fit, sar_predict
from geointerp.tasks.sar.gaps import sar_extend, sar_fill

__all__ = ["sar_extend", "sar_fill", "sar_fit", "sar_predict"]
