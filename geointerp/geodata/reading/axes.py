"""The usual names of coordinate columns."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from geointerp.geodata.reading.names import words


class Axis(NamedTuple):
    axis: str  # "x" or "y"
    family: str  # "degrees", "compass", "xy" or "letter"
    rest: tuple[str, ...]  # the other words of the name


class Pair(NamedTuple):
    x: str
    y: str
    in_degrees: bool

    def __str__(self) -> str:
        return f"{self.x!r} and {self.y!r}"


_VOCABULARY = {
    ("x", "degrees"): "longitude lon long lng longitud longitudine boylam долгота 经度 経度 경도 طول",
    ("y", "degrees"): "latitude lat latitud latitudine enlem широта 纬度 緯度 위도 عرض",
    ("x", "compass"): "easting eastings east este leste est ost rechtswert ostwert",
    ("y", "compass"): "northing northings north norte nord hochwert nordwert",
    ("x", "xy"): "x х",
    ("y", "xy"): "y у",
    ("x", "letter"): "e",
    ("y", "letter"): "n",
}
_AXES = {words(word)[0]: key for key, text in _VOCABULARY.items() for word in text.split()}
_AFFIXES = "coordinates?|coords?|coordenadas?|koord|location|loc|position|pos|collar|utm|mga|gps|point|pt|decimal|dd"
_GLUED = re.compile(rf"({_AFFIXES})?({'|'.join(sorted(_AXES, key=len, reverse=True))})({_AFFIXES}|wgs\d*|\d+)?")
_HARMLESS = re.compile(
    rf"{_AFFIXES}|\d+[ns]?|(wgs|nad|gda|etrs|sirgas|epsg|mga|utm|zone|z)\d*[ns]?|in|m|km|ft|feet|met(er|re)s?"
    r"|d|deg|degrees?|dec|dms|grid|local|centre|center|centroid|geo|map|sample|site|[xyen]|جغرافیایی"
)
CENTROID = re.compile(r"([xyz])(?:c|cen|cent|centre|center|centroid|mid|world)|(?:centroid|centre|center|mid)([xyz])")
_OF_A_BLOCK = "(centroid)"  # such names serve only where there is no plainer pair
_BESIDE_DEGREES = ("x", "y", "e", "n", "w", "s", "east", "north", "west", "south")
_GEOMETRY_NAMES = {"wkt", "geometry", "geom", "the geom", "wkt geom", "geom wkt", "geometry wkt", "shape", "point"}


def _unglued(word: str) -> tuple[str, ...]:
    """Return XC, XCENTRE and MIDX as an axis and a mark, and any other word as it is."""
    found = CENTROID.fullmatch(word)
    return (found[1] or found[2], _OF_A_BLOCK) if found else (word,)


def axis_of(name: str) -> Axis | None:
    parts = [piece for word in words(name) for piece in _unglued(word)]
    found = [(i, glued) for i, part in enumerate(parts) if (glued := _GLUED.fullmatch(part))]
    if not found:
        return None
    # In Longitude_X the word says more than the letter.
    order = ["degrees", "compass", "xy", "letter"]
    place, glued = min(found, key=lambda item: order.index(_AXES[item[1][2]][1]))
    axis, family = _AXES[glued[2]]
    rest = [*parts[:place], glued[1], glued[3], *parts[place + 1 :]]
    letters = {"degrees": _BESIDE_DEGREES, "compass": ("x", "y", "e", "n")}.get(family, ())
    return Axis(axis, family, tuple(word for word in rest if word and word not in letters))


def coordinate_pairs(names: Sequence[str]) -> list[Pair]:
    """The pairs that are named most like coordinates. There may be several."""
    axes = {name: axis for name in names if (axis := axis_of(name))}
    xs, ys = ([name for name in axes if axes[name].axis == wanted][:50] for wanted in "xy")
    ranked: dict[int, list[Pair]] = {}
    for x, y in product(xs, ys):
        if (rank := _rank(axes[x], axes[y])) is not None:
            ranked.setdefault(rank, []).append(Pair(x, y, axes[x].family == "degrees"))
    best = ranked[min(ranked)] if ranked else []
    # Beside lat_d, lat_m and lat_s are its minutes and seconds.
    if any(pair.in_degrees and {"d", "deg"} & set(words(pair.x)) for pair in best):
        best = [
            pair for pair in best if not (pair.in_degrees and {"m", "s"} & {*words(pair.x), *words(pair.y)})
        ] or best
    # Beside x and y, Y is yttrium; beside Easting and Northing, East is something else.
    alike = [pair for pair in best if _style(pair.x) == _style(pair.y)]
    taken = {name for pair in alike for name in pair[:2]}
    return [pair for pair in best if pair in alike or not taken & {pair.x, pair.y}]


def _style(name: str) -> tuple[bool, bool]:
    return name.islower(), "ing" in name.lower()


def _rank(x: Axis, y: Axis) -> int | None:
    if x.family != y.family:
        return None
    harmless = all(_HARMLESS.fullmatch(word) for word in x.rest + y.rest)
    if x.rest != y.rest:
        return 2 if harmless else None
    if (x.family == "letter" and not x.rest) or x.rest == (_OF_A_BLOCK,):
        return 1
    return 0 if harmless else 1 if x.family != "letter" else 3


def geometry_columns(names: Sequence[str]) -> list[str]:
    return [name for name in names if " ".join(words(name)) in _GEOMETRY_NAMES]
