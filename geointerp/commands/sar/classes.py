"""Keep SAR from filling a raster of classes with numbers between their codes."""

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.grids.categories import class_signs
from geointerp.geodata.grids.lattice import Lattice
from geointerp.remedies import option

_SUSPECT = 10  # this few whole numbers may be classes, however they lie


def refuse_classes(lattice: Lattice) -> None:
    """Refuse a raster that seems to hold classes, and warn of one that may."""
    reason, count = class_signs(lattice)
    if reason:
        raise InputError(
            f"{lattice.name} {reason}, so it seems to hold classes, and SAR would fill it with numbers between their "
            f"codes. Turn its cells into points and map those with {option('as_classes')}; or, if they are "
            f"measurements, add {option('as_numbers')}."
        )
    if count is not None and count <= _SUSPECT:
        feedback.warn(
            f"{lattice.name} holds only {count} whole numbers. If they are classes, the filled values mean "
            f"nothing; if not, {option('as_numbers')} silences this."
        )
