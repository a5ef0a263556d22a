"""The core as it is composited: capped, cut at contacts, with a density everywhere and a rule for the unsampled."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.feedback import counted
from geointerp.geodata.reading.names import find_name
from geointerp.geodata.reading.numbers import plain_number
from geointerp.geodata.survey.holes.database import Database
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.spans import Spans, firsts_of, overlay, padded, weighted_means
from geointerp.remedies import option

_MEANS_DIFFER = 0.1


@dataclass(frozen=True)
class Means:
    """Over each of some windows. A value's ``densities`` are over the length behind it, so that metal is conserved."""

    values: dict[str, Floats]
    lengths: dict[str, Floats]
    densities: dict[str, Floats]

    def take(self, chosen: Integers) -> "Means":
        parts = (self.values, self.lengths, self.densities)
        return Means(*({name: column[chosen] for name, column in part.items()} for part in parts))


@dataclass(frozen=True, kw_only=True)
class Core:
    spans: Spans
    values: dict[str, Floats]
    densities: Floats | None
    density_name: str | None

    def weights(self, name: str) -> Floats:
        """Density itself is averaged by length."""
        lengths = self.spans.lengths
        return lengths if self.densities is None or name == self.density_name else lengths * self.densities

    def means(self, windows: Spans, groups: Integers | None = None, count: int = 0) -> Means:
        """Over each of the tidy ``windows``, or over each of ``count`` ``groups`` of them."""
        pieces, own, window = overlay(self.spans, windows)
        target, count = (window, len(windows)) if groups is None else (groups[window], count)
        found, lengths = Means({}, {}, {}), pieces.lengths
        for name, column in self.values.items():
            values = column[own]
            found.values[name], found.lengths[name] = weighted_means(target, values, lengths, count)
            if self.densities is not None and name != self.density_name:
                found.values[name], mass = weighted_means(target, values, lengths * self.densities[own], count)
                found.densities[name] = mass / np.where(mass > 0, found.lengths[name], np.nan)
        return found


def parse_top_cuts(given: Sequence[str | float], names: list[str]) -> dict[str, float]:
    cuts: dict[str, float] = {}
    for text in map(str, given):
        column, _, number = text.rpartition("=")
        if (grade := plain_number(number)) is None or not 0 < grade < np.inf:
            raise InputError(
                f"{option('top_cut')} takes a grade above zero, such as 2.5 or {names[0]}=2.5, not {text!r}."
            )
        if not column and len(names) > 1:
            raise InputError(
                f"With several values, {option('top_cut')} must name its column, as in {names[0]}={number}."
            )
        name = find_name(column.strip(), names, option("value")) if column else names[0]
        if name in cuts:
            raise InputError(f"{option('top_cut')} is given twice for {name!r}.")
        cuts[name] = grade
    return cuts


def prepare_core(database: Database, cuts: dict[str, float], unsampled: str) -> tuple[Core, dict[str, dict[str, Any]]]:
    """The core, and for each value what capping and the unsampled core do to it."""
    spans, owners = database.assays, database.assays.owners
    source: Integers = np.arange(len(spans))
    assayed = database.logged[np.isin(database.logged.owners, owners[firsts_of(owners)])]
    if unsampled == "zero":
        spans, source = padded(spans, assayed)
    rocks = np.full(len(spans), -1)
    if database.rocks is not None:
        spans, own, run = overlay(spans, database.runs)
        source, rocks = source[own], database.rocks.codes[run]
    values = {name: np.append(column, np.nan)[source] for name, column in database.values.items()}
    densities = None
    if database.densities is not None:
        needed = reduce(np.logical_or, map(np.isfinite, values.values())) | (unsampled == "zero")
        densities = _filled(np.append(database.densities, np.nan)[source], spans, rocks, needed, database)
    core = Core(spans=spans, values=values, densities=densities, density_name=database.density_name)
    account, drilled = {}, float(assayed.lengths.sum())
    for name in values:
        account[name] = _cap(core, name, cuts.get(name), database.values[name])
        if name != database.density_name:
            account[name] |= _settle_unsampled(core, name, drilled, unsampled, database.units.depth)
    return core, account


def _filled(densities: Floats, spans: Spans, rocks: Integers, needed: Flags, database: Database) -> Floats:
    blank, lengths = np.isnan(densities), spans.lengths
    if not blank.any():
        return densities
    overall = float(np.average(densities[~blank], weights=lengths[~blank]))
    by_rock = weighted_means(rocks + 1, densities, lengths, int(rocks.max()) + 2)[0]
    if (lacking := lengths[blank & needed].sum()) > 0:
        share = lacking / lengths[needed].sum()
        rule = f"the mean of {overall:.4g}"
        rule = rule if database.rocks is None else f"the mean of its rock unit, or failing that {rule}"
        (feedback.warn if share > 0.5 else feedback.note)(
            f"{database.density_name!r} is not measured in {lacking:,.7g} {database.units.depth} of core "
            f"({share:.1%}), which takes {rule}."
        )
    return np.where(blank, np.nan_to_num(by_rock, nan=overall)[rocks + 1], densities)


def _cap(core: Core, name: str, cut: float | None, assays: Floats) -> dict[str, Any]:
    if cut is None:
        return {}
    values, weights = core.values[name], core.weights(name)
    count, before = int((assays > cut).sum()), np.nansum(values * weights)
    np.minimum(values, cut, out=values)
    lost = 1 - np.nansum(values * weights) / before if before > 0 else 0.0
    text = f"{name!r}: the top-cut of {cut:g} caps {counted(count, 'assay')}, and takes {lost:.1%} of the metal"
    if count > 0.25 * np.isfinite(assays).sum():
        feedback.warn(f"{text}. That is over a quarter of the assays: check its unit.")
    else:
        feedback.note(f"{text}.")
    return {"top_cut": cut, "capped": count, "metal_lost": lost}


def _settle_unsampled(core: Core, name: str, drilled: float, rule: str, unit: str) -> dict[str, Any]:
    values, lengths = core.values[name], core.spans.lengths
    known = ~np.isnan(values)
    sampled, total = float(lengths.sum(where=known)), float(np.sum(lengths * values, where=known))
    ignored, zeroed, lacking = total / sampled, total / drilled, max(drilled - sampled, 0)
    text = f"{name!r}: {lacking:,.7g} {unit} of the holes ({lacking / drilled:.1%}) is unsampled"
    if rule == "zero":
        values[~known] = 0
    if lacking > 1e-9 * drilled:
        if rule == "zero":
            feedback.note(f"{text}, and counts as zero. The mean is {zeroed:.3g}, and {ignored:.3g} without it.")
        elif lacking > _MEANS_DIFFER * drilled:
            feedback.warn(
                f"{text}. The mean is {ignored:.3g} with that ignored, as here, and {zeroed:.3g} if it is barren. If "
                f"it was left because it looked barren, give {option('unsampled', 'zero')}."
            )
        else:
            feedback.note(f"{text}, and is ignored ({option('unsampled')}).")
    return {"unsampled_length": lacking, "mean_ignoring_unsampled": ignored, "mean_with_unsampled_zero": zeroed}
