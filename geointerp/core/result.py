"""What jobs return.

Any job takes a result in place of a file. One that is a table or a layer has ``as_table()``, which gives a
(Geo)DataFrame with its record as JSON in ``attrs["geointerp"]``. One that is a raster has ``as_raster()``, which gives
an open rasterio dataset with its record, named bands and NoData.
"""

from __future__ import annotations

import base64
import io
from dataclasses import dataclass, field
from html import escape
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from geointerp.geodata.record import ATTRS_KEY, METADATA_KEY, Record, record_in_attrs, record_metadata

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.figure import Figure
    from numpy.typing import DTypeLike, NDArray
    from pyproj import CRS

_PICTURE_DPI = 60
_SHOWN_ROWS = 5
_SHOWN_COLUMNS = 30


@dataclass(kw_only=True)
class Result:
    """What a job returns. ``summary`` is what its summary file holds, and ``str()`` is what the command prints."""

    summary: dict[str, Any] = field(repr=False)
    text: str = ""

    @property
    def notes(self) -> list[str]:
        """What was done to the data, or decided for the user."""
        return self.summary["notes"]

    @property
    def warnings(self) -> list[str]:
        """What to look at before trusting the result."""
        return self.summary["warnings"]

    def __str__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        """Return what a notebook shows: the result's text, its warnings and a preview."""
        parts = [f"<strong>{escape(type(self).__name__)}</strong>", f"<pre>{escape(self.text)}</pre>"]
        for warning in self.summary.get("warnings", ()):
            parts.append(f"<p><strong>Warning:</strong> {escape(warning)}</p>")
        parts.append(self._preview_html())
        return f"<div>{''.join(parts)}</div>"

    def _preview_html(self) -> str:
        return ""


@dataclass(kw_only=True)
class Drawable(Result):
    """A result that can draw itself."""

    # "module:function" below geointerp.report, and its arguments. It is named so that matplotlib loads only to draw.
    _figure: tuple[Any, ...] = field(repr=False)

    def plot(self) -> Figure:
        """Return a matplotlib figure of the result."""
        module, function = self._figure[0].split(":")
        return getattr(import_module(f"geointerp.report.{module}"), function)(*self._figure[1:])

    def _preview_html(self) -> str:
        return picture_html(self.plot())


@dataclass(kw_only=True)
class TableResult(Drawable):
    """A result that is a table or a layer."""

    table: pd.DataFrame = field(repr=False)
    record: Record = field(default_factory=Record, repr=False)

    def as_table(self) -> pd.DataFrame:
        """Return a copy of the table as another job takes it, with the record in ``attrs["geointerp"]``."""
        return with_record(self.table, self.record)

    def to_xarray(self) -> xr.Dataset:
        """Return a Dataset with a variable for each column, along ``row``. Points give coordinates ``x`` and ``y``."""
        return table_dataset(self.as_table())

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray:
        """Return the column that a next step would use; or, where there is no such one, the columns of values."""
        if copy is False:
            raise ValueError("A result's array is always a copy.")
        column = self.record.next_column
        if column in self.table:
            return np.array(_column_array(self.table[column]), dtype)
        return np.array(self.table[self._value_columns()].to_numpy(float, na_value=np.nan), dtype)

    def _value_columns(self) -> list[str]:
        return list(self.table.select_dtypes("number").columns)

    def _preview_html(self) -> str:
        return table_html(self.table)


def with_record(table: pd.DataFrame, record: Record) -> pd.DataFrame:
    """Return a copy of ``table`` that carries ``record``. It is text, since pandas saves attrs as JSON."""
    table = table.copy()
    table.attrs.pop(ATTRS_KEY, None)
    if metadata := record_metadata(record, _crs_of(table)):
        table.attrs[ATTRS_KEY] = metadata[METADATA_KEY]
    return table


def table_dataset(table: pd.DataFrame) -> xr.Dataset:
    """Return a table as a Dataset along ``row``. Shapes other than points stay as the variable ``geometry``."""
    import shapely
    import xarray as xr

    from geointerp.geodata.grids.labelled import labelled_attributes

    geometry = getattr(table, "active_geometry_name", None)
    columns = {str(name): _column_array(column) for name, column in table.items() if name != geometry}
    if geometry is not None:
        shapes = table.geometry.to_numpy()
        if (shapely.get_type_id(shapes) > shapely.GeometryType.POINT).any():
            columns["geometry"] = shapes
        else:
            points = np.where(shapely.is_empty(shapes), np.array(None), shapes)
            columns.setdefault("x", shapely.get_x(points))
            columns.setdefault("y", shapely.get_y(points))
    crs = _crs_of(table)
    attributes = labelled_attributes(record_in_attrs(table.attrs, crs, "The table"), crs)
    dataset = xr.Dataset({name: ("row", values) for name, values in columns.items()}, attrs=attributes)
    return dataset.set_coords([axis for axis in "xyz" if axis in columns])


def picture_html(figure: Figure) -> str:
    """Return a figure as a small picture that needs no file."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=_PICTURE_DPI)
    encoded = base64.b64encode(buffer.getvalue()).decode()
    return f'<img alt="A picture of the result" src="data:image/png;base64,{encoded}">'


def table_html(table: pd.DataFrame) -> str:
    """Return the first rows of a table, without their shapes, and its size."""
    geometry = getattr(table, "active_geometry_name", None)
    head = table.head(_SHOWN_ROWS)
    if geometry is not None:
        head = head.drop(columns=geometry)
    shown = head.to_html(max_cols=_SHOWN_COLUMNS, index=False, escape=True)
    return f"{shown}<p>{len(head)} of {len(table):,} rows</p>"


def _crs_of(table: pd.DataFrame) -> CRS | None:
    return table.crs if getattr(table, "active_geometry_name", None) is not None else None


def _column_array(column: pd.Series) -> NDArray:
    """Return a column in one of NumPy's own types, with NaN for a missing number."""
    if column.dtype.kind in "iufb" and column.hasnans:
        return column.to_numpy(float, na_value=np.nan)
    return column.to_numpy()
