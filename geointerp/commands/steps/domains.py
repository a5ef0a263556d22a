"""From a command's options to its ``Domains``: a column, polygons, surfaces or a table of blocks."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from geointerp import feedback
from geointerp.commands.options.domains import SpaceDomainOptions
from geointerp.commands.options.methods import ModelOptions
from geointerp.commands.steps.loading import load_survey
from geointerp.commands.steps.parts import MAX_PARTS
from geointerp.core.domains import NO_DOMAIN, Domains, LikeNearest, Locator, Prisms, Strata
from geointerp.core.samples import Samples
from geointerp.errors import InputError, LimitError
from geointerp.geodata.reading.codes import places_among, places_of_cells
from geointerp.geodata.reading.names import folded, listed, matches, natural_order
from geointerp.geodata.reading.quoting import cell_text
from geointerp.geodata.reading.sources import open_table
from geointerp.geodata.reading.table import ReadSettings, Table, name_rows
from geointerp.geodata.survey.survey import Survey
from geointerp.invariants import of_kind, present
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.remedies import option, options_among

if TYPE_CHECKING:
    from geointerp.geodata.grids.surfaces import Horizon

_SOURCES = ("domain_polygons", "domain_surface", "domain_table")
_NEEDS = {"domain_polygon_field": "domain_polygons", "domain_names": "domain_surface", "domain_table": "domain"}
_BASE = "zmin|minz|z?(base|bottom|floor|toe)(z|rl|elev)?"
_TOP = "zmax|maxz|z?(top|roof|crest)(z|rl|elev)?"
_MISPLACED = 0.2


class _Names:
    """Numbers the domains in the order of first mention. As in a condition, case does not count."""

    def __init__(self, known: Sequence[str] = ()) -> None:
        self.texts = list(known)
        self._numbers = {"": NO_DOMAIN} | {folded(text): number for number, text in enumerate(known)}

    def number(self, cells: Iterable[Any], *, in_order: bool = False) -> Integers:
        """Return the number of each cell's domain. New names are numbered in their natural order, or ``in_order``."""
        import pandas as pd

        codes, distinct = pd.factorize(pd.Series(list(cells), dtype=object))
        texts = [cell_text(cell) for cell in distinct]
        for text, place in zip(texts, places_among(texts, self.texts), strict=True):
            if place >= 0:
                self._numbers.setdefault(folded(text), int(place))
        for text in texts if in_order else sorted(texts, key=lambda text: natural_order(folded(text))):
            if folded(text) not in self._numbers:
                self._numbers[folded(text)] = len(self.texts)
                self.texts.append(text)
        if len(self.texts) > MAX_PARTS:
            raise LimitError(f"There would be {len(self.texts):,} domains; the limit is {MAX_PARTS}.")
        return np.array([*(self._numbers[folded(text)] for text in texts), NO_DOMAIN])[codes]


def numbers_of(cells: Any, domains: Domains) -> Integers:
    """Return the number of the domain that each cell of a column names, or -1 for a blank or another name."""
    return places_of_cells(cells, domains.names)


def domains_of(options: ModelOptions, survey: Survey, like: Domains | None = None) -> Domains:
    """Return the domains of a survey that carries the column ``options.domain``. ``like`` says where they lie."""
    source = _source_of(options)
    locations = survey.locations
    if source is None and options.domain is None:
        return Domains.undivided(len(locations))
    names = _Names(like.names if like else ())
    locate = None
    if like is not None:
        locate = like.locate
    elif source is not None:
        locate = _locator(options, survey, names)
    placed = len(names.texts)
    column = options.domain if options.domain in survey.columns else None
    numbers = present(locate)(locations) if column is None else names.number(survey.columns[column])

    outside = numbers == NO_DOMAIN
    if outside.all():
        raise InputError("No sample lies in any domain.")
    if source is None:
        locate = locate or LikeNearest.of(locations, numbers)
        if survey.z is not None and len(names.texts) > 1:
            feedback.note(
                "Each place takes the domain of its nearest sample, so contacts lie square to the holes. Polygons, "
                "surfaces or a table would say where they are."
            )
    elif locate is not None and column is not None:
        _compare(numbers[~outside], locate(locations[~outside]), names.texts, placed, option(source))
    return Domains(tuple(names.texts), numbers, locate, column)


def are_drawn_by_samples(options: ModelOptions) -> bool:
    """Return whether there are domains, and only the samples' own column says where they lie."""
    return options.domain is not None and _source_of(options) is None


def drawn_by(surveys: Sequence[Survey], named_by: Sequence[Survey], column: str) -> Domains:
    """Return the domains that several values' samples draw together, with the names in ``named_by`` numbered too."""
    names = _Names()
    names.number(np.concatenate([each.columns[column].to_numpy(object) for each in named_by]))
    numbers = np.concatenate([names.number(each.columns[column]) for each in surveys])
    locations = np.vstack([each.locations for each in surveys])
    firsts = np.sort(np.unique(locations, axis=0, return_index=True)[1])
    return Domains(tuple(names.texts), numbers[:0], LikeNearest.of(locations[firsts], numbers[firsts]), column)


def secondary_domains(options: ModelOptions, samples: Samples) -> dict[str, Locator]:
    """Return, for each secondary in the samples' own table, the locator that gives its rows their logged domains."""
    if options.domain is None or samples.domains.column is None or options.secondary_input is not None:
        return {}
    locators: dict[str, Locator] = {}
    for readings in samples.secondary:
        own = replace(options, value=readings.name, detection_limit=None)
        with feedback.recording(quiet=True):
            survey = load_survey(own, columns=[options.domain], crs=samples.crs, screen=False)
        numbers = numbers_of(survey.columns[options.domain], samples.domains)
        locators[readings.name] = LikeNearest(readings.layout, numbers)
    return locators


def _source_of(options: ModelOptions) -> str | None:
    """Return the option that says where the domains lie, if one does."""
    given = {parameter.name for parameter in options.given()}
    sources = [name for name in _SOURCES if name in given]
    if len(sources) > 1:
        raise InputError(f"{' and '.join(map(option, sources))} each say where the domains lie. Give one of them.")
    for name, needed in _NEEDS.items():
        if name in given and needed not in given:
            raise InputError(f"{option(name)} needs {option(needed)}.")
    return sources[0] if sources else None


def _compare(logged: Integers, located: Integers, names: list[str], placed: int, source: str) -> None:
    """Say how well the samples' own domains agree with ``source``, which knows the first ``placed`` names."""
    if (logged >= placed).all():
        raise InputError(
            f"The samples' domains, {listed(names[placed:], 8)}, are not those of {source}: "
            f"{listed(names[:placed], 8)}.",
            remedies=[f"name them alike, with {options_among('domain_polygon_field', 'domain_names')}"],
        )
    if names[placed:]:
        feedback.warn(f"{source} gives no ground to the samples of {listed(names[placed:], 8)}.")
    known = (logged < placed) & (located != NO_DOMAIN)
    wrong = int((logged != located)[known].sum())
    if wrong:
        say = feedback.warn if wrong > _MISPLACED * known.sum() else feedback.note
        say(f"By {source}, {wrong:,} of {known.sum():,} samples lie in another domain than their own, which they keep.")


def _locator(options: ModelOptions, survey: Survey, names: _Names) -> Locator:
    if options.domain_polygons is not None:
        return _prisms(options, survey, names)
    if survey.z is None:
        raise InputError(f"Domains from surfaces or a table need three dimensions ({option('z')}).")
    in_space = of_kind(options, SpaceDomainOptions)
    if in_space.domain_surface:
        return _strata(in_space, survey, names)
    from geointerp.commands.steps.domain_table import listed_blocks

    return listed_blocks(in_space.domain_table, options, survey, names.number)


def _prisms(options: ModelOptions, survey: Survey, names: _Names) -> Prisms:
    from geointerp.geodata.grids.features import read_features

    features = read_features(open_table(options.domain_polygons, ReadSettings(), shape="Polygon"), survey.crs)
    table = features.source
    kept = shapely.area(features.shapes) > 0
    field = options.domain_polygon_field
    if field is None and options.domain is not None and matches(options.domain, table.names):
        field = options.domain
    cells = table.rows if field is None else features.names_in(field).to_numpy()
    numbers = names.number(_polygon_name(cell) for cell in cells[kept])
    prisms = Prisms(features.shapes[kept], numbers, _spans(table, kept, survey))
    _warn_of_overlaps(prisms)
    return prisms


def _polygon_name(cell: Any) -> str:
    import pandas as pd

    return ("" if pd.isna(cell) else cell_text(cell)) or "(blank)"


def _spans(table: Table, kept: Flags, survey: Survey) -> Floats:
    """Return each polygon's base and top, which are infinite unless the samples are in space and columns state them."""
    from geointerp.geodata.survey.logs.headings import Role, find_column

    spans = np.tile([-np.inf, np.inf], (int(kept.sum()), 1))
    base, top = (find_column(table, Role("", (pattern,)), None, "") for pattern in (_BASE, _TOP))
    if survey.z is None or base is None or top is None:
        return spans
    feedback.note(f"Each domain polygon reaches from its {base!r} up to its {top!r}.")
    stated = np.column_stack([table.numbers(base).values, table.numbers(top).values])[kept]
    stated *= _unit_of_elevations(survey)
    upturned = stated[:, 0] >= stated[:, 1]
    if upturned.any():
        raise InputError(f"In {name_rows(table.rows[kept][upturned])} of {table.label}, the top is not above the base.")
    return np.where(np.isnan(stated), spans, stated)


def _warn_of_overlaps(prisms: Prisms) -> None:
    shapes = prisms.shapes
    bases, tops = prisms.spans.T
    first, second = shapely.STRtree(shapes).query(shapes, predicate="intersects")
    may_clash = prisms.numbers[first] < prisms.numbers[second]
    may_clash &= (bases[first] < tops[second]) & (bases[second] < tops[first])
    shared = shapely.area(shapely.intersection(shapes[first[may_clash]], shapes[second[may_clash]]))
    if shared.sum() > 0.001 * shapely.area(shapes).sum():
        feedback.warn("Some domain polygons overlap. The shared ground belongs to the first of them.")


def _strata(options: SpaceDomainOptions, survey: Survey, names: _Names) -> Strata:
    count = len(options.domain_surface) + 1
    layers = [name for each in options.domain_names for name in str(each).split(",")]
    layers = layers or [str(number + 1) for number in range(count)]
    if len(layers) != count:
        raise InputError(f"The surfaces part {count} layers, and {option('domain_names')} lists {len(layers)}.")
    contacts = tuple(horizon_for(each, "domain surface", survey) for each in options.domain_surface)
    rises = np.diff([each.at(survey.xy) for each in contacts], axis=0)
    if ((rises > 0).sum(axis=1) > (rises < 0).sum(axis=1)).any():
        raise InputError("A domain surface lies mostly above the one before it. Give them from the top down.")
    return Strata(contacts, names.number(layers, in_order=True))


def _unit_of_elevations(survey: Survey) -> float:
    """Return the factor for other layers' elevations, which are taken to be in the unit of the samples' own column."""
    return abs(survey.summary["z"]["factor"])


def horizon_for(source: Any, role: str, survey: Survey) -> "Horizon":
    """Return a raster of elevations that has been checked against these samples."""
    from geointerp.core.held import held
    from geointerp.geodata.grids.surfaces import Horizon

    horizon = Horizon(source, role, survey.crs, _unit_of_elevations(survey)).checked(survey.xy)
    return replace(horizon, source=held(source))


class HeldVariograms(str):
    """The option ``domain_variograms`` of a loaded model, which holds the content of the files that it named."""

    models: Mapping[str, Any]  # by the domain's name, as the text spells it


def domain_variograms(text: str | None, domains: Domains) -> dict[int, Any]:
    """Return the variograms that ``text`` gives to domains, by their numbers."""
    found = {}
    for entry in filter(str.strip, (text or "").split(";")):
        name, _, model = entry.partition("=")
        number = int(places_among([name.strip()], domains.names)[0])
        if number < 0 or not name.strip() or not model.strip() or number in found:
            raise InputError(
                f"{option('domain_variograms')} takes NAME=MODEL once for a domain, and not {entry.strip()!r:.60}. "
                f"The domains are: {listed([each for each in domains.names if each])}."
            )
        found[number] = text.models[name.strip()] if isinstance(text, HeldVariograms) else model.strip()
    return found
