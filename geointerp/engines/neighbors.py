"""From an engine's ``neighbors`` setting to its search."""

from dataclasses import asdict, replace
from typing import Any, Literal

import numpy as np

from geointerp.errors import InputError, LimitError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.search import MAX_NEIGHBORS, Neighborhood
from geointerp.remedies import option

NeighborsSetting = int | Literal["all"] | Neighborhood | None
_OF_SPACE = ("plunge", "roll", "vertical_ratio", "octants", "per_hole", "min_holes")


def neighborhood_of(neighbors: NeighborsSetting, default: int, samples: int) -> Neighborhood:
    if isinstance(neighbors, Neighborhood):
        return neighbors if neighbors.count else replace(neighbors, count=max(default, neighbors.minimum))
    if neighbors is None:
        return Neighborhood(count=default)
    if isinstance(neighbors, int | np.integer):
        return Neighborhood(count=int(neighbors))
    if neighbors != "all":
        raise InputError(f"neighbors must be a number, 'all' or a Neighborhood, not {neighbors!r}.")
    if samples > MAX_NEIGHBORS:
        raise LimitError(
            f"Here every target has a neighbourhood of its own, of at most {MAX_NEIGHBORS:,} samples, and there are "
            f"{samples:,}. Give {option('neighbors')} a number."
        )
    return Neighborhood(count=samples)


def is_global(neighbors: NeighborsSetting, faults: Floats | None, samples: int, small: int) -> bool:
    """Whether one system serves every target: when asked for, or by default up to ``small`` samples."""
    if faults is not None or isinstance(neighbors, Neighborhood):
        return False
    if neighbors is None:
        return samples <= small
    return neighbors == "all" or (isinstance(neighbors, int | np.integer) and bool(neighbors >= samples))


def describe_neighborhood(neighborhood: Neighborhood | None) -> str | dict[str, Any]:
    if neighborhood is None:
        return "all"
    return {
        name: value for name, value in asdict(neighborhood).items() if neighborhood.needs_space or name not in _OF_SPACE
    }
