"""What estimates one domain's blocks: its search passes in turn, and the facts about each block's samples."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from geointerp.commands.steps.estimating import Estimation
from geointerp.engines.prediction import UNREACHED
from geointerp.numerics.arrays import Floats
from geointerp.numerics.points import Points
from geointerp.numerics.search import Search
from geointerp.numerics.selection import Neighbors

_EVERY = 13


@dataclass(frozen=True)
class Pass:
    estimation: Estimation
    search: Search | None  # the engine's own; None where it uses every sample
    closest: Search  # for the one nearest sample, as the engine measures distance
    values: Floats  # of the samples that the engine has
    holes: int  # that they are from

    def census(self, blocks: Points, in_full: bool) -> dict[str, Floats]:
        """The nearest sample's value, or NaN if none is in reach; and ``in_full``, the numbers of samples and holes."""
        search = self.search if in_full and self.search else self.closest

        def count(_: Points, found: Neighbors) -> Floats:
            nearest = np.where(found.count > 0, self.values[found.rows[:, 0]], np.nan)
            return np.column_stack([nearest, found.count, search.holes_among(found)])

        nearest, samples, holes = search.apply(blocks, count)
        if self.search is None:
            samples[:], holes[:] = len(self.values), self.holes
        return {"nearest": nearest} | ({"samples": samples, "holes": holes} if in_full else {})


@dataclass(frozen=True)
class DomainEstimator:
    """It refers to no file, so it can be sent to another machine."""

    passes: tuple[Pass, ...]
    nearness: Search
    max_distance: float | None

    def at(self, centroids: Floats, in_full: bool) -> tuple[dict[str, Floats], Counter[str]]:
        """Each quantity by name, with NaN where no pass gave an estimate. ``in_full`` costs a second search."""
        distance, counts = np.full(len(centroids), np.nan), Counter[str]()
        # Where no file holds them, some distances are enough to tell how much is extrapolated.
        some = slice(None, None, 1 if in_full or self.max_distance else _EVERY)
        distance[some] = self.nearness.distances(centroids[some])
        found, left = {"distance": distance}, np.flatnonzero(~(distance > (self.max_distance or np.inf)))
        counts["lay beyond --max-distance from every sample and got no estimate"] = len(centroids) - len(left)
        for number, each in enumerate(self.passes, 1):
            if not len(left):
                break
            census = each.census(Points.at(centroids[left]), in_full or number < len(self.passes))
            if not len(reached := np.flatnonzero(np.isfinite(census["nearest"]))):
                continue
            layers, counted = each.estimation.at(Points.at(centroids[left[reached]]))
            layers |= {name: column[reached] for name, column in census.items() if in_full or name == "nearest"}
            layers["pass"], done = np.full(len(reached), float(number)), np.isfinite(layers["estimate"])
            for name, values in layers.items():
                if name not in found:
                    found[name] = np.full(len(centroids), np.nan)
                found[name][left[reached[done]]] = values[done]
            counts, left = counts + counted, np.delete(left, reached[done])
        del counts[UNREACHED]
        counts["had too few samples or holes in reach and got no estimate"] = len(left)
        return found, +counts
