"""The options that bring in a third dimension."""

from __future__ import annotations

from geointerp.commands.runner.declaration import Group, Kind, Options


class SpaceOptions(Options):
    z: str | None = Group.SAMPLES.advanced(
        Kind.FIELD,
        "Elevation column",
        "Work in three dimensions, with this column as the elevation; z also means the height of 3-D points. A column "
        "named like a depth counts downward. Default: heights are ignored.",
    )
    hole: str | None = Group.READING.advanced(
        Kind.FIELD,
        "Hole column",
        "In three dimensions, the column that names each sample's hole or profile. Default: found by name, or else "
        "the samples that lie in a line are taken for a hole.",
    )
    z_unit: str | None = Group.READING.advanced(
        Kind.CHOICE,
        "Unit of the elevations",
        "Elevations are converted from this to the unit of the CRS. Default: what the column's name or a vertical CRS "
        "states, or else the unit of the samples' own coordinates.",
        choices=("m", "ft", "us-ft", "cm"),
    )


class SpaceSearchOptions(SpaceOptions):
    max_per_hole: int | None = Group.SEARCH.advanced(
        Kind.INTEGER,
        "Most samples from a hole",
        "In three dimensions, use only this many of the nearest samples of any one hole. Default: no limit, except "
        "that kriging takes 48 samples, and 8 from a hole, unless the neighbours, sectors or octants are given.",
        minimum=1,
    )
    min_holes: int | None = Group.SEARCH.advanced(
        Kind.INTEGER, "Fewest holes", "With samples from fewer holes there is no estimate. Default: 1.", minimum=1
    )
    octants: bool = Group.SEARCH.advanced(
        Kind.FLAG, "Octant search", "Take at most an eighth of the neighbours from each octant of the search ellipsoid."
    )
    search_plunge: float | None = Group.SEARCH.advanced(
        Kind.NUMBER,
        "Search plunge",
        "How far the search ellipsoid's major axis points below the horizontal.",
        unit="degrees",
        minimum=-90,
        maximum=90,
    )
    search_roll: float | None = Group.SEARCH.advanced(
        Kind.NUMBER,
        "Search roll",
        "The turn about that axis; positive tips the right-hand side down.",
        unit="degrees",
        minimum=-360,
        maximum=360,
    )
    search_vertical_ratio: float | None = Group.SEARCH.advanced(
        Kind.NUMBER,
        "Search vertical ratio",
        "The search ellipsoid's third axis over its major axis. Default: the variogram's ellipsoid, or a sphere.",
        positive=True,
        maximum=1,
    )
