"""Grades before and after compositing, in all and by rock unit."""

from typing import Any

import numpy as np

from geointerp.commands.composite.averaging import Averaged
from geointerp.commands.composite.core import Core
from geointerp.geodata.survey.holes.database import Database
from geointerp.numerics.arrays import Flags, Floats

_MOST_DOMAINS = 60


def describe(values: Floats, lengths: Floats, densities: Floats | None = None) -> dict[str, Any]:
    """Weighted by length, and by density if there is one. ``metal`` is the sum of weight times value."""
    if not (known := ~np.isnan(values)).any():
        return {"count": 0}
    weights = lengths if densities is None else lengths * densities
    if not known.all():
        values, lengths, weights = values[known], lengths[known], weights[known]
    metal = float(np.einsum("i,i", values, weights))
    mean = metal / float(weights.sum())
    departures = values - mean
    std = float(np.sqrt(np.einsum("i,i,i", departures, departures, weights) / weights.sum()))
    return {
        "count": len(values),
        "length": float(lengths.sum()),
        "mean": mean,
        "std": std,
        "cv": std / mean if mean > 0 else None,
        "min": float(values.min()),
        "max": float(values.max()),
        "metal": metal,
    }


def compare(name: str, database: Database, core: Core, averaged: Averaged) -> dict[str, Any]:
    """The assays as read, the core once it is capped and filled, and the composites."""
    means, weighs = averaged.means, name in averaged.means.densities

    def composites(chosen: Flags | slice) -> dict[str, Any]:
        densities = means.densities[name][chosen] if weighs else None
        return describe(means.values[name][chosen], means.lengths[name][chosen], densities)

    found: dict[str, Any] = {
        "assays": describe(database.values[name], database.assays.lengths),
        "core": describe(core.values[name], core.spans.lengths, core.densities if weighs else None),
        "composites": composites(slice(None)),
    }
    metal = found["core"]["metal"]
    found["metal_kept"] = found["composites"].get("metal", 0) / metal if metal else None
    if database.rocks is not None:
        names, counts = ["(unlogged)", *database.rocks.names], np.bincount(averaged.rocks + 1)
        commonest = [code for code in np.argsort(-counts, kind="stable")[:_MOST_DOMAINS] if counts[code]]
        found["domains"] = {names[code]: composites(averaged.rocks == code - 1) for code in commonest}
    return found
