"""What ``interpolate`` returns."""

from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from geointerp.commands.runner.declaration import GEOTIFF_SUFFIXES
from geointerp.core.gridded import GridResult
from geointerp.core.rasters import Rasters
from geointerp.core.several import Several
from geointerp.engines.prediction import chance_name
from geointerp.errors import InputError
from geointerp.geodata.writing.outputs import Outputs, PathLike
from geointerp.numerics.arrays import Floats


@dataclass(kw_only=True)
class Surface(GridResult):
    """A map. Its arrays are north-up, with NaN for NoData.

    A map that was written to a file as it was made is not kept in memory; its arrays are computed when first used.
    For classes, ``std_error`` is the chance that the likeliest is wrong.
    """

    _rasters: Rasters = field(repr=False)
    _inputs: list[Path] = field(repr=False)

    @property
    def novelty(self) -> Floats | None:
        """Above 1 where a cell's covariates are unlike any sample's. None for a map with no covariates."""
        return self._layer("novelty") if "novelty" in self._names else None

    @property
    def classes(self) -> dict[int, str]:
        """The name of each number in a map of classes; empty for any other map."""
        return dict(self._rasters.classes)

    def probability(self, name: str | int) -> Floats:
        """Return the probability of the class of this name in each cell."""
        numbers = {each: number for number, each in self.classes.items()}
        if str(name) not in numbers:
            known = f"The classes are: {', '.join(numbers)}." if numbers else "This map was made without as_classes."
            raise InputError(f"There is no class {name!r}. {known}")
        return self._layer(chance_name(numbers[str(name)]))

    def to_geotiff(self, path: PathLike, *, error: PathLike | None = None) -> None:
        """Write the estimate, and the standard error too if ``error`` names a file."""
        files = {"estimate": path}
        if error is not None:
            super()._require_distribution()
            files["std_error"] = error
        with Outputs(self._inputs) as outputs:
            outputs.record = self.record
            for name, target in files.items():
                outputs.reserve(target, name, GEOTIFF_SUFFIXES)
            with ExitStack() as stack:
                self._layers.send(list(files), self._rasters.open(files, outputs, stack))
            outputs.note_sidecars()

    def _require_distribution(self, thresholds: tuple[float, ...] = ()) -> None:
        if self.classes:
            raise InputError("Classes have no order, so no quantiles or thresholds. Ask for a class's probability.")
        super()._require_distribution(thresholds)


class Surfaces(Several[Surface]):
    """The maps of several fields, on one grid, by the names that were asked for."""
