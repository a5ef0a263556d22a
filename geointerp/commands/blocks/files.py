"""A model's files: which they are, whether there is room for them, and a sink for each."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from geointerp.commands.blocks.slabs import Piece
from geointerp.commands.options.blocks import RASTER_SUFFIXES, TABLE_SUFFIX, VTK_SUFFIX, BlockOptions
from geointerp.commands.steps.estimating import exceedance_name, quantile_name
from geointerp.commands.steps.parts import tagged
from geointerp.errors import InputError
from geointerp.geodata.grids.blocks import BlockGrid
from geointerp.geodata.writing.geotiff import GeoTiffWriter
from geointerp.geodata.writing.outputs import Outputs, require_disk
from geointerp.geodata.writing.volumes import CentroidWriter, VtkWriter
from geointerp.numerics.arrays import Floats

GEOMETRY = ("x", "y", "z", "dx", "dy", "dz")
_BYTES = {"raster": 3, "table": 9, "vtk": 4}  # for one number of one block, about


@dataclass(frozen=True)
class Files:
    names: tuple[str, ...]  # of every quantity, in the order of a table's columns
    rasters: dict[str, str]
    tables: list[str]
    vtks: list[str]

    def require_room(self, grid: BlockGrid) -> None:
        sizes = dict.fromkeys(self.rasters.values(), _BYTES["raster"])
        sizes |= dict.fromkeys(self.tables, _BYTES["table"] * (len(self.names) + 3))
        sizes |= dict.fromkeys(self.vtks, _BYTES["vtk"] * len(self.names))
        for target in sizes:
            alongside = sum(size for other, size in sizes.items() if Path(other).parent == Path(target).parent)
            require_disk(
                target, alongside * grid.count, f"The model has {grid}. Raise --cell-size, or use another disk."
            )

    def sinks(
        self, grid: BlockGrid, domains: Sequence[str], tags: Mapping[str, str], dtype: str, outputs: Outputs,
        stack: ExitStack,
    ) -> list[Callable[[Piece], object]]:  # fmt: skip
        """``stack`` closes their files."""
        sinks: list[Callable[[Piece], object]] = []
        for name, target in self.rasters.items():
            raster = GeoTiffWriter(
                outputs.stage(target), shape=grid.plan.shape, transform=grid.plan.transform, crs=grid.plan.crs,
                description=grid.level_names(), tags={**tags, "layer": name}, dtype=dtype,
            )  # fmt: skip
            sinks.append(partial(_to_raster, stack.enter_context(raster), name))
        for target in self.tables:
            table = CentroidWriter(outputs.stage(target), (*GEOMETRY, *self.names), {"domain": ["", *domains]})
            sinks.append(partial(_to_table, stack.enter_context(table), grid))
        for target in self.vtks:
            vtk = VtkWriter(outputs.stage(target), self.names, grid.bounds[:3], grid.sides, grid.shape, dtype)
            sinks.append(partial(_to_vtk, stack.enter_context(vtk), self.names))
        return sinks


def files_for(options: BlockOptions, outputs: Outputs, *, is_divided: bool) -> Files:
    has_errors = options.method in ("kriging", "auto", "cokriging")
    derived = {quantile_name(each): "quantiles" for each in options.quantiles}
    derived |= {exceedance_name(each): "exceed" for each in options.exceed}
    # They are those of a linear estimate, so a transform or a blend has none.
    is_linear = options.method == "kriging" or (options.method == "cokriging" and options.faults is None)
    is_linear &= options.transform in (None, "none")
    diagnostics = [*["domain"] * is_divided, *["share"] * options.all_touched, "pass", "samples", "holes", "distance"]
    diagnostics += [*["efficiency", "slope"] * is_linear, "nearest"]
    suffix = Path(options.output or "").suffix.lower()
    rasters = {"std_error": options.error} if options.error else {}
    if options.output and suffix in RASTER_SUFFIXES:
        rasters["estimate"] = options.output
        for name, role in (derived | dict.fromkeys(diagnostics * options.diagnostics, "diagnostics")).items():
            rasters[name] = tagged(options.output, name)
            outputs.reserve(rasters[name], role)
    elif options.diagnostics:
        raise InputError("--diagnostics names its rasters after a .tif model. A .csv or a .vti holds them already.")
    return Files(
        ("estimate", *["std_error"] * has_errors, *derived, *diagnostics),
        rasters,
        [each for each in (options.output if suffix == TABLE_SUFFIX else None, options.table) if each],
        [each for each in (options.output if suffix == VTK_SUFFIX else None, options.vtk) if each],
    )


def columns_of(piece: Piece, grid: BlockGrid) -> dict[str, Floats]:
    centroids, sides = (
        grid.centres(piece.slab)[piece.inside].T,
        (np.full(len(piece.inside), each) for each in grid.sides),
    )
    return dict(zip(GEOMETRY, (*centroids, *sides), strict=True)) | piece.found


def _to_raster(raster: GeoTiffWriter, name: str, piece: Piece) -> None:
    for level, values in enumerate(piece.filled(name), piece.slab.level):
        raster.write(values, piece.slab.tile.row, piece.slab.tile.column, level)


def _to_table(table: CentroidWriter, grid: BlockGrid, piece: Piece) -> None:
    table.write(columns_of(piece, grid))


def _to_vtk(vtk: VtkWriter, names: Sequence[str], piece: Piece) -> None:
    for name in names:
        vtk.write(name, piece.filled(name), piece.slab.level, piece.slab.tile.row, piece.slab.tile.column)
