"""How much of a map lies on the ground that its samples cover."""

from dataclasses import dataclass

from geointerp.core.aim import say_how_much_is_outside
from geointerp.core.batches import Piece
from geointerp.core.grid_targets import GridTargets
from geointerp.core.sinks import Tally
from geointerp.core.summary import omitted_if_none
from geointerp.geodata.grids.masks import cells_inside
from geointerp.geodata.writing.outputs import Outputs


@dataclass(frozen=True, kw_only=True)
class Inside:
    """The estimates inside the footprint."""

    estimated: int
    mean: float
    min: float
    max: float


@dataclass(frozen=True)
class Extrapolation:
    """The share of a map's estimates that are extrapolated, and the figures of the rest."""

    outside_share: float
    inside: Inside | None = omitted_if_none()


class InsideTally(Tally):
    """A sink that tallies the estimates inside the footprint."""

    def __init__(self, targets: GridTargets) -> None:
        super().__init__()
        self._cells = targets.cells
        self._polygon = targets.footprint.in_crs(targets.grid.crs)

    def __call__(self, piece: Piece) -> None:
        inside = cells_inside(self._polygon, self._cells.centres(piece.window))
        self.include(piece.filled(self.name).ravel()[inside])


def extrapolation_of(inside: Tally | None, estimated: int, samples: int) -> Extrapolation:
    """Return how much of a map is extrapolated, and say so. With no tally, next to none of it is."""
    if inside is None:
        return Extrapolation(0.0)
    share = 1 - inside.count / estimated
    say_how_much_is_outside(share, samples)
    if not inside.count:
        return Extrapolation(share)
    return Extrapolation(share, Inside(estimated=inside.count, mean=inside.mean, min=inside.least, max=inside.most))


def write_footprint(targets: GridTargets, target: str, outputs: Outputs) -> None:
    """Write the ground that the samples cover as a polygon layer."""
    import geopandas

    from geointerp.geodata.writing.layers import write_layer

    crs = targets.grid.crs
    footprint = targets.footprint
    layer = geopandas.GeoDataFrame({"area": [footprint.polygon.area]}, geometry=[footprint.in_crs(crs)], crs=crs)
    write_layer(layer, target, outputs)
