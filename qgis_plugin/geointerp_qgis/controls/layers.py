"""Layers, table files and their columns."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ..catalog import Tool
from .base import Control, Form
from .sources import raster_file, raster_layer, table_file, vector_file

_TYPES = QgsProcessing.SourceType
_VALUES = ("FIELD", "FIELD_NAME")
_TABLE_FILES = "Table files, in place of layers"
_TABLES = "Tables (*.csv *.tsv *.txt *.dat *.xyz *.gslib *.eas *.xlsx *.ods *.zip *.gz);;All files (*)"


class _Waivable:
    """Shown as required, and yet accepted blank, since another parameter may stand in for it."""

    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> bool:
        return True


class _Source(_Waivable, QgsProcessingParameterFeatureSource):
    pass


class _Raster(_Waivable, QgsProcessingParameterRasterLayer):
    pass


class _Field(_Waivable, QgsProcessingParameterField):
    pass


def layer_id(tool: Tool, id: str) -> str:
    """The parameter that holds the vector layer of the option ``id``."""
    option = tool.option(id)
    return f"{id}_POINTS" if option is not None and option.kind == "lattice" else id


class Shapes(Control):
    def definitions(self) -> list[Any]:
        shape = _TYPES.TypeVectorPolygon if self.option.kind == "polygons" else _TYPES.TypeVectorLine
        return [self.define(QgsProcessingParameterFeatureSource, types=[shape])]

    def values(self, form: Form) -> list[str]:
        return vector_file(form, self.option.id, attributes=False)


class Points(Control):
    """A layer, or a table file that the engine reads for itself."""

    def definitions(self) -> list[Any]:
        return [self.define(_Source, types=[_TYPES.TypeVector])]

    def file_definitions(self) -> list[Any]:
        return [
            self.define(
                QgsProcessingParameterFile,
                suffix="_FILE",
                label=f"Table file: in place of “{self.option.label}”",
                help="A CSV, text, Excel or GeoEAS file for the engine to read, with its titles, units, decimal commas "
                "and results such as <0.01. The layer chosen above is then not used.",
                fileFilter=_TABLES,
                group=_TABLE_FILES,
            )
        ]

    def values(self, form: Form) -> list[str]:
        id = self.option.id
        if file := form.path(f"{id}_FILE"):
            form.feedback.pushInfo(f"{self.option.label}: reading the table file {file[0]}, not a layer.")
        return file or self.layer(form)

    def layer(self, form: Form) -> list[str]:
        return vector_file(form, self.option.id)


class Lattice(Points):
    """A raster and a point layer have a picker each: QGIS's field picker cannot follow one that offers both."""

    def definitions(self) -> list[Any]:
        is_sar = self.tool.command[0] == "sar"
        return [
            self.define(_Raster),
            self.define(
                _Source,
                suffix="_POINTS",
                label="Or points on a regular lattice" if is_sar else "Or a layer of points",
                help=f"{'Field plots or blast holes' if is_sar else 'Samples or readings'}, in place of the raster.",
                types=[_TYPES.TypeVector],
            ),
        ]

    def layer(self, form: Form) -> list[str]:
        id = self.option.id
        if points := vector_file(form, f"{id}_POINTS"):
            return points
        if table := table_file(form, id):
            return table
        layer = raster_layer(form, form.raw(id))
        return vector_file(form, id) if layer is None else [raster_file(form, layer)]


class Raster(Control):
    def definitions(self) -> list[Any]:
        if self.option.many:
            return [self.define(QgsProcessingParameterMultipleLayers, layerType=_TYPES.TypeRaster)]
        return [self.define(QgsProcessingParameterRasterLayer)]

    def values(self, form: Form) -> list[str]:
        return [raster_file(form, item) for item in form.items(self.option.id)]


class Column(Control):
    """A field of the layer; or a typed name, since QGIS cannot list the columns of a table file."""

    def definitions(self) -> list[Any]:
        option = self.option
        parent = layer_id(self.tool, option.parent)
        found = [self.define(_Field, parentLayerParameterName=parent, allowMultiple=option.many)]
        if other := self.tool.option(option.other_parent):
            label, picks = f"{option.label}: fields of “{other.label}”", {"parentLayerParameterName": other.id}
            found.append(self.define(_Field, suffix="_OTHER", label=label, allowMultiple=option.many, **picks))
        return found

    def file_definitions(self) -> list[Any]:
        help = f"The column's name in a table file, used in place of “{self.option.label}”."
        return [
            self.define(
                QgsProcessingParameterString,
                suffix="_NAME",
                label=f"Table file: name of “{self.option.label}”",
                help=help + " Separate several with semicolons." * self.option.many,
                group=_TABLE_FILES,
            )
        ]

    def values(self, form: Form) -> list[str]:
        id = f"{self.option.id}_NAME" if form.raw(f"{self.option.id}_NAME") else self.option.id
        names = _column_names(form, id, layer_id(self.tool, self.option.parent), many=self.option.many)
        return names + _column_names(form, f"{self.option.id}_OTHER", self.option.other_parent, many=self.option.many)


class Covariate(Raster):
    def definitions(self) -> list[Any]:
        option = self.option
        rasters = self.define(
            QgsProcessingParameterMultipleLayers, label=f"{option.label}: rasters", layerType=_TYPES.TypeRaster
        )
        if option.rasters_only:
            return [rasters]
        columns = self.define(
            QgsProcessingParameterField,
            suffix="_FIELDS",
            label=f"{option.label}: fields",
            parentLayerParameterName=layer_id(self.tool, option.parent),
            allowMultiple=True,
        )
        return [rasters, columns]

    def values(self, form: Form) -> list[str]:
        layer = layer_id(self.tool, self.option.parent)
        return [*super().values(form), *_column_names(form, f"{self.option.id}_FIELDS", layer, many=True)]


def _column_names(form: Form, id: str, layer: str, *, many: bool) -> list[str]:
    """Return the columns that the parameter ``id`` names, as the engine will find them in ``layer``."""
    names = [str(name) for name in form.items(id)]
    if many:
        names = _split_or_joined(form, id, layer, names)
    return [form.renamed.get((layer, name), name) for name in names]


def _split_or_joined(form: Form, id: str, layer: str, names: list[str]) -> list[str]:
    """Return the names one by one. QGIS joins several with semicolons, which a single name may also hold."""
    joined = ";".join(names)
    if ";" not in joined:
        return names
    is_one_text = isinstance(form.raw(id), str)
    if id in _VALUES and _is_table_file(form, layer):
        return names  # only the engine can list its columns, and it tells the two apart itself
    source = form.algorithm.parameterAsSource(form.parameters, layer, form.context)
    fields = set() if source is None else {name.casefold() for name in source.fields().names()}
    if is_one_text:
        return names if joined.casefold() in fields else [name.strip() for name in joined.split(";") if name.strip()]
    # A form that is filled in from the history or a saved batch has split the text already.
    was_split = joined.casefold() in fields and not fields.issuperset(name.casefold() for name in names)
    return [joined] if was_split else names


def _is_table_file(form: Form, layer: str) -> bool:
    id = layer.removesuffix("_POINTS")
    return bool(form.raw(f"{id}_FILE") or table_file(form, layer) or table_file(form, id))
