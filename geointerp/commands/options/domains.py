"""The options that divide the ground into domains with hard boundaries, and a search into passes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from geointerp.commands.runner.declaration import Group, Kind, Options

if TYPE_CHECKING:
    from geointerp.commands.options.objects import Layer, Raster


class DomainOptions(Options):
    """Domains from a column or from polygons."""

    domain: str | None = Group.DOMAINS.advanced(
        Kind.FIELD,
        "Domain field",
        "Treat each value of this column apart, with its own samples and variogram. Unless polygons, surfaces or a "
        "table say where the domains lie, a place takes the domain of the nearest sample. Targets that have the "
        "column keep their own.",
    )
    domain_polygons: Layer | None = Group.DOMAINS.advanced(
        Kind.POINTS,
        "Domain polygons",
        "Each polygon of this layer is a domain. In three dimensions, columns such as zmin and zmax limit it to a "
        "bench. Samples take their domain from it too, unless a column gives theirs.",
    )
    domain_polygon_field: str | None = Group.DOMAINS.advanced(
        Kind.FIELD,
        "Domain polygons' name field",
        "Polygons with the same name are one domain. Default: the domain field, or else each by its row.",
        parent="domain_polygons",
    )
    domain_variograms: str | None = Group.DOMAINS.advanced(
        Kind.TEXT,
        "Variograms by domain",
        "For each domain that has one of its own, its name, = and a variogram, parted by semicolons: "
        "OXIDE=oxide.json; FRESH=spherical. The others take the variogram, or fit their own.",
        "kriging",
        "svr-kriging",
        metavar="NAME=MODEL;...",
    )


class SpaceDomainOptions(DomainOptions):
    """Domains that may also come from surfaces or from a table of blocks."""

    domain_surface: tuple[Raster, ...] = Group.DOMAINS.advanced(
        Kind.RASTER,
        "Domain surfaces",
        "A raster of the elevation of a contact between two domains, from the top down. May be repeated.",
        many=True,
    )
    domain_names: tuple[str, ...] = Group.DOMAINS.advanced(
        Kind.TEXT,
        "Names of the layers",
        "The domains that the surfaces part, from the top down: one more than there are surfaces. "
        "Default: 1, 2, 3 and so on.",
        many=True,
        metavar="NAME,NAME",
    )
    domain_table: Layer | None = Group.DOMAINS.advanced(
        Kind.POINTS,
        "Domain table",
        "The centroids of a geological model, with x, y, z and a column named as the domain field. It may be turned in "
        "plan, or split if it has dx, dy and dz. Samples with no such column take theirs from it.",
    )


class PassOptions(Options):
    """Search passes, each less strict than the one before."""

    pass_radii: tuple[float, ...] = Group.DOMAINS.advanced(
        Kind.DISTANCE,
        "Radii of the search passes",
        "The search radius of each pass, along the major axis. A place is estimated in the first pass that finds "
        "enough samples and holes, and records it.",
        "kriging",
        "idw",
        "nearest",
        many=True,
        positive=True,
        metavar="R,R",
    )
    pass_min_neighbors: tuple[int, ...] = Group.DOMAINS.advanced(
        Kind.INTEGER,
        "Fewest samples by pass",
        "One number for each pass.",
        "kriging",
        "idw",
        many=True,
        minimum=1,
        metavar="N,N",
    )


class SpacePassOptions(PassOptions):
    """Search passes among drill holes."""

    pass_min_holes: tuple[int, ...] = Group.DOMAINS.advanced(
        Kind.INTEGER,
        "Fewest holes by pass",
        "One number for each pass.",
        "kriging",
        "idw",
        many=True,
        minimum=1,
        metavar="N,N",
    )
