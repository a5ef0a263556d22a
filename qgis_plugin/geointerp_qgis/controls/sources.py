"""A file that the engine can read, for any layer that QGIS can show."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsField,
    QgsFields,
    QgsMapLayer,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsRasterFileWriter,
    QgsRasterLayer,
    QgsRasterPipe,
    QgsVectorFileWriter,
)

from ..engine.process import Cancelled, EngineError
from .base import Form, absolute

_TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".xyz", ".prn", ".out", ".gslib", ".eas", ".xlsx", ".ods", ".gz"}
_COPY_STEP = 1000


def table_file(form: Form, id: str) -> list[str]:
    """The path of a table that was given as a path, and not as a layer of the project."""
    value = form.raw(id)
    if not isinstance(value, str) or Path(value).suffix.lower() not in _TABLE_SUFFIXES:
        return []
    is_loaded = QgsProcessingUtils.mapLayerFromString(value, form.context, False) is not None
    return [] if is_loaded else [absolute(value)]


def vector_file(form: Form, id: str, *, attributes: bool = True) -> list[str]:
    value = form.raw(id)
    if value is None:
        return []
    if table := table_file(form, id):
        return table
    source = form.algorithm.parameterAsSource(form.parameters, id, form.context)
    if source is None and isinstance(value, str):
        return [absolute(value)]  # the engine will read it, or say why it cannot
    if source is None:
        raise EngineError(f"“{form.algorithm.parameterDefinition(id).description()}” is not a readable vector layer.")
    is_definition = isinstance(value, QgsProcessingFeatureSourceDefinition)
    layer = form.algorithm.parameterAsVectorLayer({id: value.source if is_definition else value}, id, form.context)
    is_part = is_definition and (
        value.selectedFeaturesOnly or value.featureLimit >= 0 or getattr(value, "filterExpression", "")
    )
    if layer is not None and not is_part and (own := _own_geopackage(layer)):
        return [own]
    path = _scratch_file(form, layer, source.sourceName(), ".gpkg")
    _copy_features(form, source, path, _distinct_fields(form, id, source) if attributes else QgsFields())
    return [str(path)]


def _own_geopackage(layer: Any) -> str | None:
    """The layer's file, if QGIS shows it exactly as it is saved. The report's command then names a file that lasts."""
    fields, parts = layer.fields(), _uri_parts(layer)
    is_as_saved = (
        layer.providerType() == "ogr"
        and not layer.isEditable()
        and not layer.subsetString()
        and layer.crs() == layer.dataProvider().crs()
        and all(fields.fieldOrigin(index) == QgsFields.FieldOrigin.OriginProvider for index in range(len(fields)))
    )
    path = parts.get("path") or ""
    if not (is_as_saved and path.lower().endswith(".gpkg") and Path(path).is_file()):
        return None
    if layer.source() == f"{path}|layername={parts.get('layerName')}":
        return f"{absolute(path)}|layername={parts['layerName']}"
    return absolute(path) if layer.source() == path and len(layer.dataProvider().subLayers()) == 1 else None


def _distinct_fields(form: Form, id: str, source: Any) -> Any:
    """A GeoPackage cannot tell Co from CO, as an assay table does."""
    fields, every = QgsFields(), {name.lower() for name in source.fields().names()}
    seen: set[str] = set()
    for field in map(QgsField, source.fields()):
        if (name := field.name()).lower() in seen:
            field.setName(_free(name, every | seen))
            form.renamed[id, name] = field.name()
            form.feedback.pushInfo(f"The field {name!r} is read as {field.name()!r}, as another differs only in case.")
        seen.add(field.name().lower())
        fields.append(field)
    return fields


def _copy_features(form: Form, source: Any, path: Path, fields: Any) -> None:
    """QGIS's own helper for this would lose virtual fields and unsaved edits."""
    taken = {name.lower() for name in fields.names()}
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName, options.fileEncoding = "GPKG", "layer", "UTF-8"
    options.layerOptions = [f"FID={_free('fid', taken)}", f"GEOMETRY_NAME={_free('geom', taken)}", "SPATIAL_INDEX=NO"]
    transforms = form.context.transformContext()
    writer = QgsVectorFileWriter.create(str(path), fields, source.wkbType(), source.sourceCrs(), transforms, options)
    # The engine repairs or reports invalid geometry itself.
    features = source.getFeatures(QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks)
    try:
        for count, feature in enumerate(features):
            if count % _COPY_STEP == 0:
                if form.feedback.isCanceled():
                    raise Cancelled
                form.feedback.setProgress(100 * count / max(source.featureCount(), count, 1))
            if writer.hasError() != QgsVectorFileWriter.WriterError.NoError or not writer.addFeature(feature):
                raise EngineError(f"Cannot copy {source.sourceName()} for the engine: {writer.errorMessage()}")
    finally:
        del writer  # which closes the file


def _free(name: str, taken: set[str]) -> str:
    """``taken`` is in lower case."""
    return _free(name + "_", taken) if name.lower() in taken else name


def raster_layer(form: Form, value: Any) -> Any:
    if isinstance(value, str):
        value = QgsProcessingUtils.mapLayerFromString(value, form.context, True, QgsProcessingUtils.LayerHint.Raster)
    return value if isinstance(value, QgsRasterLayer) else None


def raster_file(form: Form, value: Any) -> str:
    """The raster's own file, or a copy if it has none or the project gives it another CRS or more NoData."""
    layer = raster_layer(form, value)
    if layer is None or not layer.isValid():
        name = value.name() if isinstance(value, QgsMapLayer) else value
        raise EngineError(f"Cannot open {name} as a raster.")
    provider = layer.dataProvider()
    is_as_saved = layer.crs() == provider.crs() and not any(
        provider.userNoDataValues(band + 1) for band in range(layer.bandCount())
    )
    if layer.providerType() == "gdal" and is_as_saved and Path(layer.source()).is_file():
        return absolute(layer.source())
    if not provider.xSize():
        raise EngineError(f"{layer.name()} has no cells of its own. Export the area that you need as a GeoTIFF.")
    path, pipe = _scratch_file(form, layer, layer.name(), ".tif"), QgsRasterPipe()
    pipe.set(provider.clone())
    size, transforms = (provider.xSize(), provider.ySize()), form.context.transformContext()
    outcome = QgsRasterFileWriter(str(path)).writeRaster(pipe, *size, provider.extent(), layer.crs(), transforms)
    if outcome != QgsRasterFileWriter.WriterError.NoError:
        raise EngineError(f"Cannot copy {layer.name()} for the engine. Export it as a GeoTIFF.")
    return str(path)


def _scratch_file(form: Form, layer: Any, name: str, suffix: str) -> Path:
    """Named after the layer, since the engine's messages and its report name the file."""
    stem = re.sub(r"[^\w-]+", "_", name)[:50].strip("_") or "layer"
    file = _free(stem, {Path(each).stem.lower() for each in form.copies}) + suffix
    form.copies[file] = name
    if layer is not None and (original := _uri_parts(layer).get("path")):
        form.originals.append(Path(original))
    return form.scratch / file


def _uri_parts(layer: Any) -> dict[str, Any]:
    return dict(QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()))
