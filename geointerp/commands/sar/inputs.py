"""From a SAR task's options to its lattice and its model."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from geointerp import feedback
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.options.sar import ApplyOptions, LatticeOptions
from geointerp.documents import expanded
from geointerp.errors import InputError, OutputError
from geointerp.geodata.grids.bands import band_lattice, opened_raster
from geointerp.geodata.grids.lattice import Lattice, array_lattice
from geointerp.geodata.reading.raster_codes import given_codes, keeps_codes
from geointerp.geodata.writing.outputs import Outputs
from geointerp.remedies import option
from geointerp.sar import SarModel
from geointerp.sar.selection import Settings

if TYPE_CHECKING:
    from pyproj import CRS

_FOR_POINTS = {p.name for p in SampleOptions.parameters()} - {"input", "crs", "missing", "summary", "threads"}
_RASTER_SUFFIXES = (".tif", ".tiff", ".asc", ".img", ".vrt", ".nc", ".grd", ".sdat")


@contextmanager
def open_lattice(options: LatticeOptions) -> Iterator[Lattice]:
    """Open the input, which is a raster, points on a lattice or an array."""
    source = options.input
    is_path = isinstance(source, str)
    is_raster = is_path or hasattr(source, "read_masks")
    named_raster = is_path and source.lower().endswith(_RASTER_SUFFIXES)
    if hasattr(source, "columns") or (is_path and options.value is not None and not named_raster):
        _refuse(options, {"band"}, "is for rasters, and the input is read as points")
        yield _points(options)
        return
    _refuse(
        options, _FOR_POINTS, f"is for points on a lattice, and the input is {'a raster' if is_raster else 'an array'}"
    )
    if is_raster:
        with opened_raster(source) as dataset:
            _protect(dataset.files, options)
            screen = not keeps_codes(options.missing)
            lattice = band_lattice(
                dataset, options.band, crs=_crs(options), codes=given_codes(options.missing), screen=screen
            )
            yield lattice
            lattice.note_invalid()
    else:
        _refuse(options, {"band", "crs"}, "is for files, and the input is an array")
        lattice = array_lattice(source, codes=given_codes(options.missing))
        yield lattice
        lattice.note_invalid()


def carry_record(lattice: Lattice, options: LatticeOptions, outputs: Outputs) -> None:
    """Give the outputs what the input's record says of its values and its ground."""
    record = lattice.record
    # A CRS that is given says what the coordinates are in, and moves nothing.
    grid_unit = options.grid_unit or (record.grid_unit if options.crs is None else None)
    outputs.describe(value=record.value, unit=record.unit, grid_unit=grid_unit, footprint=record.footprint)
    carried = {"name": record.value, "unit": record.unit, "grid unit": grid_unit, "footprint": record.footprint}
    known = [what for what, entry in carried.items() if entry is not None]
    if known and record.command is not None:
        feedback.note(f"The result keeps what '{record.command}' recorded of the input: {', '.join(known)}.")


def fit_settings(options: LatticeOptions) -> Settings:
    origin, edges = (None if choice == "auto" else choice for choice in (options.origin, options.edges))
    return Settings(order=options.order, origin=origin, mean=options.mean, edges=edges)


def model_source(options: ApplyOptions) -> Settings | SarModel:
    """The saved model, or else what to fit."""
    if options.model is None:
        return fit_settings(options)
    _refuse(
        options, {"order", "origin", "mean", "edges"}, f"cannot be used with {option('model')}, which already fixes it"
    )
    if not isinstance(options.model, SarModel | str):
        raise InputError(
            f"{option('model')} takes a file from 'sar fit' or a SarModel, not a {type(options.model).__name__}."
        )
    return options.model if isinstance(options.model, SarModel) else SarModel.load(options.model)


def _refuse(options: LatticeOptions, names: Collection[str], reason: str) -> None:
    for parameter in options.given():
        if parameter.name in names:
            raise InputError(f"{option(parameter.name)} {reason}. Leave it out.")


def _protect(files: list[str], options: LatticeOptions) -> None:
    """A raster can be made of files other than the one that was named, such as the sources of a VRT."""
    sources = {Path(file).resolve() for file in files}
    for parameter in options.given():
        target = getattr(options, parameter.name)
        if parameter.kind.is_output and expanded(target).resolve() in sources:
            raise OutputError(f"Cannot write {target}: it is a part of the input raster. Choose another name.")


def _crs(options: LatticeOptions) -> CRS | None:
    if options.crs is None:
        return None
    from geointerp.geodata.crs.systems import parse_crs

    if (crs := parse_crs(options.crs)) is None:
        raise InputError(f"{option('crs', 'none')} is for points. A raster keeps its own CRS unless you name another.")
    return crs


def _points(options: LatticeOptions) -> Lattice:
    from geointerp.commands.steps.loading import load_survey
    from geointerp.geodata.crs.systems import same_crs, transform_xy
    from geointerp.geodata.reading.sources import record_of_table
    from geointerp.geodata.survey.lattice import point_lattice

    if options.value is None:
        raise InputError(f"Name the column that holds the value with {option('value')}.")
    survey = load_survey(options)
    if not same_crs(survey.crs, survey.source_crs):
        feedback.note("SAR counts in cells rather than distances, so the lattice keeps the points' own CRS.")
    lattice = point_lattice(transform_xy(survey.xy, survey.crs, survey.source_crs), survey)
    lattice.record = record_of_table(options.input, options.layer, (survey.name,)).of_column(survey.name)
    return lattice
