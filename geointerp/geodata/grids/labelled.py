"""Rasters as xarray's labelled arrays, in both directions. xarray is imported only to make one."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING

import numpy as np
from rasterio.transform import Affine

from geointerp.errors import InputError
from geointerp.geodata.crs.systems import parse_crs
from geointerp.geodata.record import METADATA_KEY, Record, read_record, record_metadata
from geointerp.geodata.writing.memory import memory_raster

if TYPE_CHECKING:
    import xarray as xr
    from numpy.typing import NDArray
    from pyproj import CRS
    from rasterio.io import DatasetReader

_DEGREES = (("lon", "lat"), ("longitude", "latitude"))
_AXES = (("x", "y"), ("easting", "northing"), *_DEGREES)
_GRID_MAPPING = "spatial_ref"  # the coordinate in which rioxarray keeps a CRS
_UNEVEN = 0.01  # of a cell


def horizontal_axes(source: xr.DataArray | xr.Dataset) -> tuple[str, str] | None:
    """Return the names of the dimensions that run east and north, if both have coordinates."""
    return next((pair for pair in _AXES if all(name in source.dims and name in source.coords for name in pair)), None)


def raster_of_labelled(source: xr.DataArray | xr.Dataset) -> DatasetReader:
    """Return a copy of an array as an open raster. Its coordinates are the centres of evenly spaced cells."""
    axes = horizontal_axes(source)
    if axes is None:
        found = ", ".join(map(str, source.dims)) or "none"
        raise InputError(f"An xarray needs the dimensions x and y, with coordinates. Its dimensions are: {found}.")
    x, y = axes
    array = _one_variable(source, axes)
    others = [name for name in array.dims if name not in axes]
    for name in others:
        if array.sizes[name] != 1:
            raise InputError(f"The xarray has {array.sizes[name]:,} layers along {name!r}. Choose one with .sel().")
    values = array.squeeze(others).transpose(y, x).to_numpy()
    if values.dtype.kind not in "biuf":
        raise InputError(f"The xarray holds {values.dtype}, and a raster holds numbers.")
    first_x, step_x = _edge_and_step(array[x].to_numpy(), x)
    first_y, step_y = _edge_and_step(array[y].to_numpy(), y)
    # A variable with a record says all that holds for it. The Dataset's name and unit may be those of another.
    attributes = array.attrs if METADATA_KEY in array.attrs else {**source.attrs, **array.attrs}
    crs = _stated_crs(source, attributes)
    if crs is None and axes in _DEGREES:
        crs = parse_crs(4326)
    record = _stated_record(array.name, attributes, crs)
    nodata = attributes.get("_FillValue", attributes.get("nodata"))
    if nodata is not None:
        values = np.where(values == nodata, np.nan, values)
    return memory_raster(
        {record.value or "value": values},
        transform=Affine(step_x, 0, first_x, 0, step_y, first_y),
        crs=crs,
        record=record,
        dtype={"bool": "uint8", "float16": "float32"}.get(values.dtype.name, values.dtype.name),
        nodata=np.nan if values.dtype.kind == "f" else None,
    )


def _one_variable(source: xr.DataArray | xr.Dataset, axes: tuple[str, str]) -> xr.DataArray:
    """Return the array itself, or a Dataset's ``estimate``, or its only variable on the grid."""
    import xarray as xr

    if isinstance(source, xr.DataArray):
        return source
    gridded = [name for name, array in source.data_vars.items() if set(axes) <= set(array.dims)]
    if "estimate" in gridded:
        return source["estimate"]
    if len(gridded) != 1:
        found = ", ".join(map(repr, gridded)) or "none"
        raise InputError(f"Give one variable of the Dataset. Those on {axes[0]} and {axes[1]} are: {found}.")
    return source[gridded[0]]


def _edge_and_step(centres: NDArray, name: str) -> tuple[float, float]:
    """Return the outer edge of the first cell along an axis, and the signed size of a cell."""
    if centres.dtype.kind in "iuf" and len(centres) > 1:
        centres = centres.astype(float)
        step = (centres[-1] - centres[0]) / (len(centres) - 1)
        even = centres[0] + step * np.arange(len(centres))
        if (np.abs(centres - even) < _UNEVEN * abs(step)).all():
            return centres[0] - step / 2, step
    raise InputError(f"The xarray's {name!r} must hold two or more evenly spaced numbers, as a raster's cells are.")


def _stated_crs(source: xr.DataArray | xr.Dataset, attributes: Mapping[Hashable, object]) -> CRS | None:
    """Return the CRS of a CF grid mapping, or else that of an attribute ``crs``."""
    variables = getattr(source, "variables", source.coords)
    for variable in variables.values():
        if "crs_wkt" in variable.attrs:
            return parse_crs(variable.attrs["crs_wkt"])
    stated = attributes.get("crs") or attributes.get("crs_wkt")
    return None if stated is None else parse_crs(str(stated))


def _stated_record(name: Hashable, attributes: Mapping[Hashable, object], crs: CRS | None) -> Record:
    """Return the record in an array's attributes, with the name and the unit that the array now states."""
    texts = {str(key): text for key, text in attributes.items() if isinstance(text, str)}
    record = read_record(texts, crs, "The xarray")
    if name is None or name == "estimate":
        name = texts.get("long_name") or record.value or name
    return record.updated(value=None if name is None else str(name), unit=texts.get("units", record.unit) or None)


def labelled_raster(
    layers: Mapping[str, NDArray],
    *,
    transform: Affine | None,
    crs: CRS | None,
    record: Record,
    elevations: NDArray | None = None,
) -> xr.Dataset:
    """Return a Dataset with a variable for each layer, on ``x`` and ``y`` at the centres of the cells.

    Cells that are turned lie on ``row`` and ``column``, with an ``x`` and a ``y`` each. Layers that have
    ``elevations`` lie on ``z`` too.
    """
    import xarray as xr

    rows, columns = next(iter(layers.values())).shape[-2:]
    down = np.arange(rows) + 0.5
    across = np.arange(columns) + 0.5
    dimensions: tuple[str, ...] = ("y", "x")
    coordinates: dict[str, object] = {}
    if transform is not None and (transform.b or transform.d):
        dimensions = ("row", "column")
        coordinates["x"] = (dimensions, transform.c + transform.a * across + transform.b * down[:, None])
        coordinates["y"] = (dimensions, transform.f + transform.d * across + transform.e * down[:, None])
    elif transform is not None:
        coordinates["x"] = transform.c + transform.a * across
        coordinates["y"] = transform.f + transform.e * down
    if elevations is not None:
        dimensions = ("z", *dimensions)
        coordinates["z"] = elevations
    if crs is not None:
        coordinates[_GRID_MAPPING] = ((), 0, {"crs_wkt": crs.to_wkt()})
    # A variable that is taken out of a Dataset keeps only its own attributes.
    variables = {
        name: (dimensions, values.copy(), labelled_attributes(record.of_layer(name), crs))
        for name, values in layers.items()
    }
    return xr.Dataset(variables, coordinates, labelled_attributes(record, crs))


def labelled_attributes(record: Record, crs: CRS | None) -> dict[str, str]:
    """Return the attributes of a result's Dataset. They are text, so that it can be saved as NetCDF."""
    attributes = {
        "long_name": record.value,
        "units": record.unit,
        "grid_unit": record.grid_unit,
        "crs": None if crs is None else crs.to_wkt(),
    }
    return {name: text for name, text in attributes.items() if text is not None} | record_metadata(record, crs)
