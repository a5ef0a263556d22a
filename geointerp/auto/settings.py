"""The settings that the automatic method and its blend share."""

import os
from dataclasses import dataclass
from typing import ClassVar

from geointerp.auto.recipes import Choice
from geointerp.engines.base import Regression
from geointerp.engines.neighbors import NeighborsSetting
from geointerp.numerics.arrays import Floats

ENOUGH_TO_CHOOSE = 15  # samples


@dataclass(eq=False, repr=False, kw_only=True)
class AutoSettings(Regression):
    works_in_space: ClassVar[bool] = True
    neighbors: NeighborsSetting = None
    faults: Floats | None = None
    transform: str | None = None
    offset: float | None = None
    power: float | None = None
    decluster: bool | float = False
    choice: Choice | str | os.PathLike[str] | None = None
    seed: int = 0
