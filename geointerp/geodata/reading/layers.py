"""Vector layers, and the frames that Python callers pass."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata import network
from geointerp.geodata.crs.heights import vertical_of
from geointerp.geodata.crs.systems import parse_crs
from geointerp.geodata.reading.encodings import checked_encoding
from geointerp.geodata.reading.names import find_name, matches, several, unique_names
from geointerp.geodata.reading.numbers import Marks, proven_marks
from geointerp.geodata.reading.table import PREVIEW_ROWS, ReadSettings, Table, require_few_enough
from geointerp.geodata.record import read_record, record_in_attrs
from geointerp.geodata.writing import geopackage
from geointerp.remedies import option
from geointerp.silence import overheard

if TYPE_CHECKING:
    from pyproj import CRS


@contextmanager
def gdal_errors(label: str) -> Iterator[None]:
    """GDAL's failures become ours, and its warnings reach the user."""
    from pyogrio.errors import DataLayerError, DataSourceError
    from shapely.errors import ShapelyError

    try:
        with overheard() as heard, _offline():
            yield
    except (DataSourceError, DataLayerError, ShapelyError, NotImplementedError) as error:
        cause = str(error).split("; It might help")[0].rstrip(". ")
        raise InputError(f"Cannot read {label} as a vector layer: {cause}.") from None
    except UnicodeError:
        raise InputError(
            f"The text in {label} is not in the encoding that it declares. Give {option('encoding')}."
        ) from None
    for warning in [each for each in heard if each.category is RuntimeWarning][:3]:
        feedback.warn(f"{label}: {warning.message}")


@contextmanager
def _offline() -> Iterator[None]:
    import pyogrio

    settings = network.gdal_settings()
    before = {name: pyogrio.get_gdal_config_option(name) for name in settings}
    pyogrio.set_gdal_config_options(settings)
    try:
        with network.without_exemptions():
            yield
    finally:
        pyogrio.set_gdal_config_options(before)


def read_layer(paths: Sequence[str | bytes], label: str, settings: ReadSettings, shape: str = "Point") -> Table:
    """The layer that was asked for, or the only one of ``shape``. An archive may hold several ``paths``."""
    import pyogrio

    encoding = checked_encoding(settings.encoding) if settings.encoding else None
    for path in paths:
        if isinstance(path, str):
            geopackage.recover(Path(path))
    with gdal_errors(label):
        layers = {
            name: (path, kind or "")
            for path in paths
            for name, kind in pyogrio.list_layers(path)
            if name != "layer_styles"  # where QGIS keeps its symbols
        }
        name = _chosen_layer(layers, label, settings, shape)
        label = f"{label} (layer {name})" if len(layers) > 1 else label
        path = layers[name][0]
        layer = name if isinstance(path, str) else None  # in memory it gets a new name each time
        info = pyogrio.read_info(path, layer=layer, encoding=encoding)
        require_few_enough(info["features"], label)
        most = PREVIEW_ROWS if settings.preview else None
        # A mask or a fault needs no attributes, and should not fail for their encoding.
        columns: list[str] | None = [] if settings.shapes_only and info["geometry_type"] else None
        read = partial(pyogrio.read_dataframe, path, layer=layer, columns=columns, max_features=most, on_invalid="warn")
        frame = read(encoding=encoding)
        if encoding is None and info["driver"] == "ESRI Shapefile" and _is_misread_utf8(frame):
            frame = read(encoding="utf-8")
    for field, declared in zip(info["fields"], info["dtypes"], strict=True):
        # pyogrio makes floats of whole numbers that have a blank among them.
        if declared.startswith(("int", "bool")) and field in frame and frame[field].dtype.kind == "f":
            frame[field] = frame[field].astype("boolean" if declared == "bool" else "Int64")
    table = from_frame(frame, label, settings)
    table.rows, table.details = table.rows + 1, {"format": info["driver"], "layer": layer}
    table.record = read_record(info["layer_metadata"], table.crs, label).among(table.names)
    return table


def _is_misread_utf8(frame: pd.DataFrame) -> bool:
    """A shapefile that has lost its .cpg is read as Latin-1, in which UTF-8 makes pairs that no language has."""
    texts = frame.select_dtypes(exclude="number").drop(columns="geometry", errors="ignore").to_numpy().ravel()
    joined = " ".join(text for text in (*frame.columns, *texts) if isinstance(text, str))
    try:
        return joined.encode("latin-1").decode() != joined
    except UnicodeError:
        return False


def _chosen_layer(layers: dict[str, tuple[str | bytes, str]], label: str, settings: ReadSettings, shape: str) -> str:
    import pyogrio

    if settings.layer is not None:
        return find_name(settings.layer, list(layers), label, "layer")
    if not layers:
        raise InputError(f"{label} has no vector layers.")
    if len(layers) == 1:
        return next(iter(layers))
    fitting = [name for name, (_, kind) in layers.items() if shape in kind or kind == "Unknown"] or list(layers)
    if len(fitting) > 1:
        found = {name: pyogrio.read_info(layers[name][0], layer=name, force_feature_count=True) for name in fitting}
        fitting = [name for name in fitting if found[name]["features"]] or fitting
        fields = {name: list(found[name]["fields"]) for name in fitting}
        fitting = [name for name in fitting if all(matches(e, fields[name]) for e in settings.expected)] or fitting
    if len(fitting) > 1:
        raise InputError(several(label, "layer", fitting))
    feedback.note(f"{label}: the layer {fitting[0]!r} is read, as the only one that fits.")
    return fitting[0]


def from_frame(frame: pd.DataFrame, label: str, settings: ReadSettings) -> Table:
    require_few_enough(len(frame), label)
    geometry_name = getattr(frame, "active_geometry_name", None)
    cells = pd.DataFrame(frame if geometry_name is None else frame.drop(columns=geometry_name)).reset_index(drop=True)
    for level in frame.index.names:
        if level is not None and level not in cells.columns:
            cells[level] = frame.index.get_level_values(level)
    names = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in cells.columns]
    cells = cells.set_axis(unique_names(names), axis=1)
    texts = cells.iloc[:PREVIEW_ROWS].select_dtypes(exclude="number").to_numpy().ravel()
    numbered = pd.api.types.is_integer_dtype(frame.index.dtype) and not frame.index.hasnans
    crs = None if geometry_name is None else stated_crs(frame.crs)
    return Table(
        label=label,
        names=list(cells.columns),
        rows=frame.index.to_numpy(int) if numbered else np.arange(len(frame)),
        fetch=lambda wanted, as_text: cells[wanted],
        fetch_rows=lambda positions: cells.iloc[positions],
        details={"format": type(frame).__name__},
        marks=Marks(given=settings.decimal, proven=proven_marks(cell for cell in texts if isinstance(cell, str))),
        geometry=None if geometry_name is None else frame.geometry.to_numpy(),
        crs=crs,
        vertical=None if geometry_name is None else vertical_of(frame.crs),
        original=frame,
        record=record_in_attrs(frame.attrs, crs, label).among(cells.columns),
    )


def stated_crs(crs: CRS | None) -> CRS | None:
    """A layer's CRS, unless it is one of the placeholders that formats use for having none."""
    if crs is None or crs.is_engineering or crs.name.lower().startswith("undefined"):
        return None
    return parse_crs(crs)
