"""Which samples and which places belong together: domains with hard boundaries, in the plane or in space."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from geointerp import feedback
from geointerp.commands.options.domains import DomainOptions, SpaceDomainOptions
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.runner.declaration import flag
from geointerp.commands.steps.inputs import Inputs
from geointerp.commands.steps.loading import load_targets
from geointerp.commands.steps.parts import MAX_PARTS
from geointerp.errors import InputError, LimitError
from geointerp.geodata.grids.bodies import NO_DOMAIN as NO_DOMAIN
from geointerp.geodata.grids.bodies import LikeNearest, ListedBlocks, Prisms, Strata
from geointerp.geodata.grids.features import Features, read_features
from geointerp.geodata.grids.surfaces import Surface
from geointerp.geodata.reading.names import find_name, folded, listed, matches
from geointerp.geodata.reading.quoting import cell_text
from geointerp.geodata.reading.sources import open_table
from geointerp.geodata.reading.table import ReadSettings, name_rows
from geointerp.geodata.survey.logs.headings import Role, find_column
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.layout import Layout

_Locator = Callable[[Floats], Integers]
_SOURCES = ("domain_polygons", "domain_surface", "domain_table")
_NEEDS = {"domain_polygon_field": "domain_polygons", "domain_names": "domain_surface", "domain_table": "domain"}
_LIMITS = (
    Role("", ("zmin|minz|z?(base|bottom|floor|toe)(z|rl|elev)?",)),
    Role("", ("zmax|maxz|z?(top|roof|crest)(z|rl|elev)?",)),
)
_MISPLACED = 0.2


@dataclass(frozen=True)
class Domains:
    names: list[str]  # one blank name if the ground is not divided
    of_samples: Integers
    locate: _Locator | None = None

    @property
    def is_divided(self) -> bool:
        return self.names != [""]

    def at(self, locations: Floats) -> Integers:
        if self.locate is None or not len(locations):
            return np.zeros(len(locations), np.int64)
        return self.locate(locations)


class _Names:
    """Numbers in the order of first mention. As in a condition, case does not count."""

    def __init__(self) -> None:
        self.texts: list[str] = []
        self._numbers = {"": NO_DOMAIN}

    def number(self, cells: Iterable[Any], *, in_order: bool = False) -> Integers:
        import pandas as pd

        codes, distinct = pd.factorize(pd.Series(list(cells), dtype=object))
        texts = [cell_text(cell) for cell in distinct]
        for text in texts if in_order else sorted(texts, key=lambda text: _natural(folded(text))):
            if folded(text) not in self._numbers:
                self._numbers[folded(text)] = len(self.texts)
                self.texts.append(text)
        if len(self.texts) > MAX_PARTS:
            raise LimitError(f"There would be {len(self.texts):,} domains; the limit is {MAX_PARTS}.")
        return np.array([*(self._numbers[folded(text)] for text in texts), NO_DOMAIN])[codes]


def _natural(text: str) -> tuple[int, str]:
    return len(text) if text.isdigit() else 1000, text


def domains_of(options: DomainOptions, inputs: Inputs) -> Domains:
    """``inputs`` must carry the column ``options.domain``."""
    survey, locations, names = inputs.survey, inputs.samples.locations, _Names()
    given = {parameter.name for parameter in options.given()}
    if len(sources := [name for name in _SOURCES if name in given]) > 1:
        raise InputError(f"{' and '.join(map(flag, sources))} each say where the domains lie. Give one of them.")
    for name, needed in _NEEDS.items():
        if name in given and needed not in given:
            raise InputError(f"{flag(name)} needs {flag(needed)}.")
    if not sources and options.domain is None:
        return Domains([""], np.zeros(len(locations), np.int64))
    locate = _locator(options, survey, names) if sources else None
    placed = len(names.texts)
    numbers = (
        names.number(survey.columns[options.domain]) if options.domain else np.asarray(locate and locate(locations))
    )
    if (outside := numbers == NO_DOMAIN).all():
        raise InputError("No sample lies in any domain.")
    if len(rows := survey.rows[outside]):
        feedback.warn(f"Left out {feedback.counted(len(rows), 'sample')} in no domain ({name_rows(rows)}).")
    if locate is None:
        locate = LikeNearest(Layout(locations[~outside]), numbers[~outside])
        if survey.z is not None and len(names.texts) > 1:
            feedback.note(
                "Each place takes the domain of its nearest sample, so contacts lie square to the holes. Polygons, "
                "surfaces or a table would say where they are."
            )
    elif options.domain is not None:
        _compare(numbers[~outside], locate(locations[~outside]), names.texts, placed, flag(sources[0]))
    return Domains(names.texts, numbers, locate)


def _compare(logged: Integers, located: Integers, names: list[str], placed: int, source: str) -> None:
    """The first ``placed`` names are those that ``source`` knows."""
    if (logged >= placed).all():
        raise InputError(
            f"The samples' domains, {listed(names[placed:], 8)}, are not those of {source}: "
            f"{listed(names[:placed], 8)}. Name them alike, with --domain-polygon-field or --domain-names."
        )
    if names[placed:]:
        feedback.warn(f"{source} gives no ground to the samples of {listed(names[placed:], 8)}.")
    known = (logged < placed) & (located != NO_DOMAIN)
    if wrong := int((logged != located)[known].sum()):
        say = feedback.warn if wrong > _MISPLACED * known.sum() else feedback.note
        say(f"By {source}, {wrong:,} of {known.sum():,} samples lie in another domain than their own, which they keep.")


def _locator(options: Any, survey: Survey, names: _Names) -> _Locator:
    if options.domain_polygons is not None:
        return _prisms(options, survey, names)
    if survey.z is None:
        raise InputError("Domains from surfaces or a table need three dimensions (--z).")
    return _strata(options, survey, names) if options.domain_surface else _listed_blocks(options, survey, names)


def _prisms(options: DomainOptions, survey: Survey, names: _Names) -> Prisms:
    features = _features(options.domain_polygons, survey.crs)
    table, field, kept = features.source, options.domain_polygon_field, shapely.area(features.shapes) > 0
    if field is None and options.domain is not None and matches(options.domain, table.names):
        field = options.domain
    cells = table.rows if field is None else features.table[find_name(field, table.names, table.label)].to_numpy(object)
    numbers = names.number((cell_text(cell) if cell == cell else "") or "(blank)" for cell in cells[kept])
    spans, shapes = np.tile([-np.inf, np.inf], (len(numbers), 1)), features.shapes[kept]
    limits = [find_column(table, role, None, "") for role in _LIMITS]
    if survey.z is not None and None not in limits:
        feedback.note(f"Each domain polygon reaches from its {limits[0]!r} up to its {limits[1]!r}.")
        stated = np.column_stack([table.numbers(str(name)).values for name in limits])[kept] * unit_of_elevations(
            survey
        )
        if (upturned := stated[:, 0] >= stated[:, 1]).any():
            raise InputError(
                f"In {name_rows(table.rows[kept][upturned])} of {table.label}, the top is not above the base."
            )
        spans = np.where(np.isnan(stated), spans, stated)
    first, second = shapely.STRtree(shapes).query(shapes, predicate="intersects")
    may_clash = (
        (numbers[first] < numbers[second]) & (spans[first, 0] < spans[second, 1]) & (spans[second, 0] < spans[first, 1])
    )
    shared = shapely.area(shapely.intersection(shapes[first[may_clash]], shapes[second[may_clash]]))
    if shared.sum() > 0.001 * shapely.area(shapes).sum():
        feedback.warn("Some domain polygons overlap. The shared ground belongs to the first of them.")
    return Prisms(shapes, numbers, spans)


def _strata(options: SpaceDomainOptions, survey: Survey, names: _Names) -> Strata:
    count = len(options.domain_surface) + 1
    layers = [part for each in options.domain_names for part in str(each).split(",")] or list(
        map(str, range(1, count + 1))
    )
    if len(layers) != count:
        raise InputError(f"The surfaces part {count} layers, and --domain-names lists {len(layers)}.")
    surfaces = tuple(surface_for(each, "domain surface", survey) for each in options.domain_surface)
    heights = np.array([each.at(survey.xy) for each in surfaces])
    if ((np.diff(heights, axis=0) > 0).sum(axis=1) > (np.diff(heights, axis=0) < 0).sum(axis=1)).any():
        raise InputError("A domain surface lies mostly above the one before it. Give them from the top down.")
    return Strata(surfaces, names.number(layers, in_order=True))


def _listed_blocks(options: SpaceDomainOptions, survey: Survey, names: _Names) -> ListedBlocks:
    assert isinstance(options, SampleOptions) and options.domain is not None
    rows = load_targets(options.domain_table, options, survey, columns=[options.domain])
    located = np.isfinite(rows.locations).all(axis=1)
    blocks = ListedBlocks(rows.locations[located], names.number(rows.columns[options.domain][located]))
    spans = np.ptp(rows.locations[located], axis=0)
    if np.prod(spans / blocks.sides + 1) > 1000 * located.sum():
        raise InputError("The rows of --domain-table are not the centroids of a regular, unrotated model in this CRS.")
    feedback.note(f"The blocks of --domain-table are {' x '.join(f'{side:.6g}' for side in blocks.sides)}.")
    return blocks


def unit_of_elevations(survey: Survey) -> float:
    """Other layers' elevations are taken to be in the unit of the samples' own column."""
    return abs(survey.summary["z"]["factor"])


def surface_for(source: Any, role: str, survey: Survey) -> Surface:
    return Surface(source, role, survey.crs, unit_of_elevations(survey)).checked(survey.xy)


def _features(source: Any, crs: Any) -> Features:
    return read_features(open_table(source, ReadSettings(), shape="Polygon"), crs)


def named_polygons(source: Any, field: str | None, crs: Any) -> dict[str, shapely.Geometry]:
    return _features(source, crs).named(field)
