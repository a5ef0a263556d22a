"""What ``interpolate`` returns."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geointerp.commands.map.tiles import Mapper, Sink
from geointerp.commands.runner.running import Drawable, Result
from geointerp.commands.steps.estimating import exceedance_name, quantile_name
from geointerp.engines.prediction import chance_name
from geointerp.errors import InputError
from geointerp.geodata.grids.grid import Bounds, Canvas, Grid
from geointerp.geodata.writing.classes import ClassWriter
from geointerp.geodata.writing.geotiff import GeoTiffWriter
from geointerp.geodata.writing.outputs import Outputs, PathLike
from geointerp.numerics.arrays import Floats
from geointerp.numerics.memory import require_memory
from geointerp.numerics.threads import using_threads

if TYPE_CHECKING:
    from affine import Affine
    from pyproj import CRS

_PICTURE_CELLS = 600_000
_NOVEL_ENOUGH_TO_DRAW = 0.005
RASTER_SUFFIXES = (".tif", ".tiff")


@dataclass(frozen=True)
class Labelling:
    """What a map's GeoTIFFs say about themselves."""

    field: str
    tags: dict[str, str]
    dtype: str = "float32"
    classes: Mapping[int, str] | None = None

    def writer(self, name: str, target: PathLike, grid: Grid, outputs: Outputs) -> GeoTiffWriter:
        error = "uncertainty" if self.classes else "standard error"
        description = self.field if name == "estimate" else f"{self.field} {name.replace('std_error', error)}"
        kind = partial(ClassWriter, classes=self.classes) if self.classes and name == "estimate" else GeoTiffWriter
        return kind(
            outputs.stage(target), shape=grid.shape, transform=grid.transform, crs=grid.crs, description=description,
            tags={**self.tags, "layer": name}, dtype=self.dtype,
        )  # fmt: skip


def whole_canvas(grid: Grid, layers: int) -> list[Canvas]:
    require_memory(
        8 * layers * grid.cells, f"Holding a map of {grid}", "Give an output file, so that it is written tile by tile."
    )
    return [Canvas(grid) for _ in range(layers)]


def picture_canvas(grid: Grid) -> Canvas:
    return Canvas(grid, _PICTURE_CELLS)


def drop_idle_novelty(picture: dict[str, Canvas], novel_share: float) -> None:
    """A few scattered cells are not worth a panel."""
    if novel_share < _NOVEL_ENOUGH_TO_DRAW:
        del picture["novelty"]


@dataclass(kw_only=True)
class Surface(Drawable):
    """A map. Its arrays are north-up, with NaN for NoData.

    A map that was written to a file as it was made is not kept in memory; its arrays are computed when first used.
    """

    _mapper: Mapper = field(repr=False)
    _labelling: Labelling = field(repr=False)
    _inputs: list[Path] = field(repr=False)
    _arrays: dict[str, Floats] = field(repr=False)

    @property
    def estimate(self) -> Floats:
        return self._layer("estimate", self._mapper)

    @property
    def std_error(self) -> Floats | None:
        """None for a method with no error model. For classes, the chance that the likeliest is wrong."""
        return self._layer("std_error", self._asking()) if self._mapper.estimation.engine.has_errors else None

    @property
    def novelty(self) -> Floats | None:
        """Above 1 where a cell's covariates are unlike any sample's. None for a map with no covariates."""
        return self._layer("novelty", self._mapper) if self._mapper.covariates else None

    @property
    def transform(self) -> "Affine":
        return self._mapper.frame.grid.transform

    @property
    def crs(self) -> "CRS | None":
        return self._mapper.frame.grid.crs

    @property
    def bounds(self) -> Bounds:
        return self._mapper.frame.grid.bounds

    @property
    def classes(self) -> dict[int, str]:
        """The name of each number in a map of classes; empty for any other map."""
        return dict(self._labelling.classes or {})

    def probability(self, name: str | int) -> Floats:
        """The probability of the class of this name in each cell."""
        numbers = {each: number for number, each in self.classes.items()}
        if str(name) not in numbers:
            known = f"The classes are: {', '.join(numbers)}." if numbers else "This map was made without as_classes."
            raise InputError(f"There is no class {name!r}. {known}")
        return self._layer(chance_name(numbers[str(name)]), self._mapper)

    def quantile(self, probability: float) -> Floats:
        """The value that each cell stays below with this probability; 0.5 gives the median."""
        if not 0 < probability < 1:
            raise InputError(f"A quantile needs a probability between 0 and 1, not {probability}.")
        return self._layer(quantile_name(float(probability)), self._asking(quantiles=(float(probability),)))

    def exceedance(self, threshold: float) -> Floats:
        """The probability that each cell is above ``threshold``."""
        self._mapper.estimation.engine.check_threshold(threshold)
        return self._layer(exceedance_name(threshold), self._asking(thresholds=(threshold,)))

    def to_geotiff(self, path: PathLike, *, error: PathLike | None = None) -> None:
        """Write the estimate, and the standard error too if ``error`` names a file."""
        targets = {"estimate": path} | ({} if error is None else {"std_error": error})
        mapper = self._mapper if error is None else self._asking()
        with using_threads(None), Outputs(self._inputs) as outputs, ExitStack() as files:
            for name, target in targets.items():
                outputs.reserve(target, name, RASTER_SUFFIXES)
            grid = mapper.frame.grid
            sinks: list[tuple[str, Sink]] = [
                (name, files.enter_context(self._labelling.writer(name, target, grid, outputs)))
                for name, target in targets.items()
            ]
            if targets.keys() <= self._arrays.keys():
                for name, sink in sinks:
                    sink.write(self._arrays[name], 0, 0)
            else:
                mapper.run(sinks)
            files.close()
            outputs.note_sidecars()

    def _asking(self, **wanted: Any) -> Mapper:
        if self.classes and wanted:
            raise InputError("Classes have no order, so no quantiles or thresholds. Ask for a class's probability.")
        self._mapper.estimation.engine.require_errors()
        return replace(self._mapper, estimation=replace(self._mapper.estimation, errors=True, **wanted))

    def _layer(self, name: str, mapper: Mapper) -> Floats:
        if name not in self._arrays:
            (canvas,) = whole_canvas(mapper.frame.grid, 1)
            with using_threads(None):
                mapper.run([(name, canvas)])
            self._arrays[name] = canvas.values
        return self._arrays[name]


@dataclass(kw_only=True)
class Surfaces(Result, Mapping[str, Surface]):
    """The maps of several fields, on one grid, by the names that were asked for."""

    _surfaces: dict[str, Surface] = field(repr=False)

    def __getitem__(self, name: str) -> Surface:
        return self._surfaces[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._surfaces)

    def __len__(self) -> int:
        return len(self._surfaces)
