"""A lattice and its place on the map."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from rasterio.transform import Affine

from geointerp import feedback
from geointerp.errors import InputError, LimitError
from geointerp.geodata.reading.raster_codes import are_codes
from geointerp.geodata.record import Record
from geointerp.numerics.arrays import Flags, Floats
from geointerp.remedies import option
from geointerp.sar.cells import Shape, Window, blocks, shape_of

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike
    from pyproj import CRS
    from shapely import Geometry

MAX_CELLS = 4_000_000_000


@dataclass(frozen=True, kw_only=True)
class LatticeLayout:
    """Where a lattice's cells lie. Windows always count from the north-west, however the cells are stored."""

    shape: Shape
    transform: Affine | None  # of the cells as stored; None if they have no georeferencing
    crs: CRS | None = None

    def __post_init__(self) -> None:
        if self.shape[0] * self.shape[1] > MAX_CELLS:
            raise LimitError(
                f"{self.shape[0]:,} x {self.shape[1]:,} cells is past the limit of {MAX_CELLS:,}. "
                "Work on a smaller area, or on larger cells."
            )

    @property
    def flips(self) -> tuple[slice, slice]:
        """The index that turns stored cells north-up, and back."""
        south_up, east_first = (self.transform.e > 0, self.transform.a < 0) if self.transform else (False, False)
        return slice(None, None, -1 if south_up else 1), slice(None, None, -1 if east_first else 1)

    def stored(self, window: Window) -> Window:
        rows, columns = (
            slice(length - part.stop, length - part.start) if flip.step < 0 else part
            for part, length, flip in zip(window, self.shape, self.flips, strict=True)
        )
        return rows, columns

    def reframed(self, frame: Window) -> LatticeLayout:
        """The layout of a window, which may reach past the edges."""
        rows, columns = self.stored(frame)
        transform = self.transform
        if transform:
            a, b, c, d, e, f = transform[:6]
            transform = Affine(
                a, b, c + a * columns.start + b * rows.start, d, e, f + d * columns.start + e * rows.start
            )
        return LatticeLayout(shape=shape_of(frame), transform=transform, crs=self.crs)

    def covered_by(self, polygons: Geometry, window: Window) -> Flags:
        """The cells of a window whose centres lie inside the polygons."""
        from rasterio.features import geometry_mask

        part = self.reframed(window)
        return geometry_mask([polygons], part.shape, part.transform, invert=True)[self.flips]


class Lattice:
    """Cells to read by window, north-up and as float64, with NaN for each that is missing.

    ``fetch`` returns a new float64 array for a window of the cells as stored. ``codes`` are values that stand for a
    missing cell. ``dtype`` is the narrower float type that holds every value unchanged. ``after_reading``
    says what ``fetch`` met, which it cannot do itself on another thread.
    """

    def __init__(
        self,
        fetch: Callable[[Window], Floats],
        layout: LatticeLayout,
        *,
        name: str,
        dtype: str,
        codes: tuple[float, ...] = (),
        after_reading: Callable[[], None] | None = None,
        has_palette: bool = False,
        record: Record | None = None,
    ) -> None:
        self.record = record or Record()
        self.has_palette = has_palette
        self.layout, self.shape, self.name, self.dtype = layout, layout.shape, name, dtype
        self._fetch, self._met_invalid = fetch, False
        self._codes, self._after_reading = codes, after_reading

    def read(self, window: Window) -> Floats:
        """Return a window of the cells, north-up."""
        return np.ascontiguousarray(self.read_stored(self.layout.stored(window))[self.layout.flips])

    def read_stored(self, window: Window) -> Floats:
        """Return a window of the cells, in the order in which they are stored."""
        values = self._fetch(window)
        if (invalid := self._invalid(values)).any():
            values[invalid], self._met_invalid = np.nan, True
        return values

    def note_invalid(self) -> None:
        """Count the infinite and coded cells, which takes a pass of its own only if a read has met one."""
        if self._after_reading:
            self._after_reading()
        if self._met_invalid or self._codes:
            count = sum(int(self._invalid(self._fetch(window)).sum()) for window in blocks(self.shape))
            what = f"a {option('missing')} code or an infinite value" if self._codes else "an infinite value"
            feedback.note(f"Took {feedback.counted(count, 'cell')} with {what} as NoData.")

    def _invalid(self, values: Floats) -> Flags:
        return np.isinf(values) | are_codes(values, self._codes, self.dtype) if self._codes else np.isinf(values)


def exact_dtype(stored: DTypeLike) -> str:
    return "float32" if np.can_cast(stored, np.float32) else "float64"


def array_lattice(
    values: ArrayLike,
    *,
    transform: Affine | None = None,
    crs: CRS | None = None,
    name: str = "value",
    codes: tuple[float, ...] = (),
) -> Lattice:
    """A two-dimensional array, masked or not. Without a transform its first row is the northern one."""
    try:
        array = np.asanyarray(values)
    except ValueError:
        raise InputError("The rows of the array differ in length.") from None
    if array.ndim != 2 or array.dtype.kind not in "biuf":
        raise InputError(
            f"The input must be a path, a table of points, or a two-dimensional array of numbers, not one of shape "
            f"{array.shape} and type {array.dtype}."
        )
    if not array.size:
        raise InputError(f"The array is empty: its shape is {array.shape}.")

    def fetch(window: Window) -> Floats:
        return np.asarray(np.ma.filled(array[window].astype(float), np.nan))

    layout = LatticeLayout(shape=array.shape, transform=transform, crs=crs)
    return Lattice(fetch, layout, name=name, dtype=exact_dtype(array.dtype), codes=codes)
