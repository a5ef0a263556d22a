"""The usual names of the columns of drill-hole and soil tables."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from geointerp.errors import InputError
from geointerp.geodata.reading.names import find_name, listed, words
from geointerp.geodata.reading.stated import LENGTH_WORDS
from geointerp.geodata.reading.table import Table
from geointerp.remedies import option

_IDLE_WORDS = {*LENGTH_WORDS, "deg", "degree", "degrees", "asl", "masl", "ahd", "of", "the"}


@dataclass(frozen=True)
class Role:
    """What a column is for. ``patterns`` match a name without its units or punctuation, and the likeliest is first."""

    title: str
    patterns: tuple[str, ...]


_ID = "(id|name|no|nr|num|number|code)"
_DEPTH = "(depth|dep|dpth|prof|profundidad)"
_OF = "(samp|sample|geol|lith|int|interval|assay|hz|hzn|hor|horizon|layer)"
HOLE = Role(
    "names of the holes",
    (
        f"(bh|dh|ddh|hole|drillhole|borehole|drill|well|bore|collar){_ID}|{_ID}(hole|sondaje|furo)",
        "bh|dh|ddh|hole|drillhole|borehole|well|bore|sondaje|sondeo|sondage|taladro|pozo|furo|trou|bohrung|скважина|گمانه",
        f"(site|station|loc|location|pit){_ID}?",
        "id|name",
    ),
)
PROFILE = Role(
    "names of the profiles",
    (
        f"(soil)?(profile|pedon|pit|core|perfil|profil){_ID}?|(prof|prf|ped){_ID}|{_ID}(profile|perfil)|peiid|pedonkey|sourceid|soilid",
        f"(site|station|point|location|loc|hole|borehole|auger|bh){_ID}?",
        f"plot{_ID}?",
    ),
)
FROM = Role(
    "depths at which intervals start",
    (
        f"{_OF}?{_DEPTH}?[m]?(from|desde|von|от|از){_DEPTH}?(m|ft|cm)?",
        f"{_OF}?{_DEPTH}?(top|upper|start|begin){_DEPTH}?(m|ft|cm)?|hzdept|hzdeptr|uhdicm|ud|mindepth|depthmin",
        "de|fr|depth1",
    ),
)
TO = Role(
    "depths at which intervals end",
    (
        f"{_OF}?{_DEPTH}?[m]?(to|hasta|bis|ate|до|تا){_DEPTH}?(m|ft|cm)?",
        f"{_OF}?{_DEPTH}?(bottom|bot|lower|base|end){_DEPTH}?(m|ft|cm)?|hzdepb|hzdepbr|lhdicm|ld|maxdepth|depthmax",
        "a|depth2",
    ),
)
LENGTH = Role("lengths of the intervals", (f"{_OF}?(length|len|thickness|thick)",))
RANGE = Role(
    "depths", (f"(soil|{_OF})?{_DEPTH}(range|interval|class|s)?(cm)?|profondeur|tiefe|глубина|عمق", "interval|layer")
)
ELEVATION = Role(
    "elevations of the collars",
    (
        r"(collar|coord|utm|mga|point|pt|orig|nat|local)?(z|rl|elev|elevation)(collar|coord|utm|mga|m|ft)?",
        "cota|elevacion|altitude|alt|height|level|hohe|отметка|ارتفاع",
    ),
)
TOTAL_DEPTH = Role(
    "depths of the holes", ("(max|total|final|hole|end|eoh)(depth|length)|depthmax|eoh|td", f"{_DEPTH}|length")
)
AT = Role(
    "depths of the stations",
    (
        f"at|(survey|station|measured|downhole|at)?{_DEPTH}(m|ft)?|md|глубина|عمق",
        "distance|dist|profondeur|tiefe",
        FROM.patterns[0],
    ),
)
AZIMUTH = Role(
    "azimuths",
    (
        "(collar|hole|survey|grid|utm)?(azimuth|azimut|azimute|azim|azi|azm|az|brg|bearing|азимут|آزیموت)(grid|utm)?",
        "(true|mag|magnetic|orig|nat|local)?(azimuth|azim|azi|az|bearing)(true|mag|magnetic|local)?",
        "direction|dir|trend|rumbo",
    ),
)
INCLINATION = "inclination|inclinacion|inclinacao|inclinaison|incl|inc|zenith"
DIP = Role("dips", ("(collar|hole|survey)?dip|manteo|buzamiento|mergulho|pendage|شیب", f"{INCLINATION}|plunge|угол"))
ROCK = Role(
    "rock codes",
    (
        "domain|dominio",
        "(rock|lith|litho|lithology|litologia|geology|geol)(code|type|name|unit|1)?",
        "(unit|seam|strat|formation|zone)(code|name)?",
        "code",
    ),
)


def bare_name(name: str) -> str:
    parts = words(name)
    return "".join([part for part in parts if part not in _IDLE_WORDS] or parts)


def find_column(table: Table, role: Role, given: str | None, named_by: str, taken: Collection[str] = ()) -> str | None:
    """Return the column that was ``given``, or else the one that is named like ``role``, if there is one.

    ``named_by`` is the option that chooses the column. If it is empty, columns that fit equally well are passed over.
    """
    if given is not None:
        return find_name(given, table.names, table.label)
    names = {name: bare_name(name) for name in table.names if name not in taken}
    for pattern in role.patterns:
        found = [name for name, bare in names.items() if re.fullmatch(pattern, bare)]
        if len(found) > 1 and named_by:
            raise InputError(
                f"In {table.label}, {listed(found)} could each hold the {role.title}. Choose with {option(named_by)}."
            )
        if len(found) == 1:
            return found[0]
    return None


def require_column(table: Table, role: Role, given: str | None, named_by: str, taken: Collection[str] = ()) -> str:
    """Return the column that ``find_column`` finds, or ask for it."""
    if (found := find_column(table, role, given, named_by, taken)) is None:
        raise InputError(
            f"Cannot tell which column of {table.label} holds the {role.title}. Name it with {option(named_by)}. "
            f"Its columns are: {listed(table.names)}."
        )
    return found
