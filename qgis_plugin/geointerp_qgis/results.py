"""From the engine's summary to a tool's outputs, the layers that load and the page for the results viewer."""

from __future__ import annotations

from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingOutputHtml,
    QgsProcessingOutputMultipleLayers,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingUtils,
    QgsProviderRegistry,
)

from .catalog import Option, Tool
from .engine.job import Result
from .layers.loading import Arrival, arrival_of
from .layers.refreshing import refresh_soon
from .layers.styling import Look
from .wording import Wording

_MAIN, _MEAN, _OUTLINE = "OUTPUT", "ESTIMATE", "FOOTPRINT_OUTLINE"
_PAGE_STYLE = "body{font-family:sans-serif;max-width:70em;margin:2em auto;padding:0 1em}img{max-width:100%}"


@dataclass(frozen=True)
class Written:
    path: Path
    option: Option
    name: str  # for the layer tree
    layer: str = ""  # in a GeoPackage

    @property
    def is_raster(self) -> bool:
        return self.option.kind == "out_raster" or not self.option.kind.startswith("out_")

    @property
    def is_layer(self) -> bool:
        return self.is_raster or self.option.kind == "out_layer"

    @property
    def source(self) -> str:
        """What QGIS should open. A GeoPackage may hold other layers than the result."""
        is_geopackage = self.path.suffix.lower() == ".gpkg"
        if is_geopackage and len(QgsProviderRegistry.instance().querySublayers(str(self.path))) > 1:
            return f"{self.path}|layername={self.layer or self.path.stem}"
        return str(self.path)


def output_definitions(tool: Tool) -> list[Any]:
    outputs = [
        (QgsProcessingOutputString if figure.is_text else QgsProcessingOutputNumber)(figure.id, figure.label)
        for figure in tool.figures
    ]
    if any(option.kind == "out_raster" for option in tool.options):
        outputs.append(QgsProcessingOutputMultipleLayers("RASTERS", "Every raster written"))
    return [*outputs, QgsProcessingOutputHtml("RESULTS", tool.title)]


@dataclass(frozen=True)
class Request:
    """That an output be opened, as QGIS asked."""

    name: str
    project: Any


def deliver(
    tool: Tool, result: Result, to_open: dict[str, Request], under: str, context: Any, wording: Wording
) -> dict[str, Any]:
    """``to_open`` is by the outputs' ids. ``under`` is the id of the samples' layer, if they are in the project."""
    files = _written(tool, result.summary)
    outputs = {figure.id: _look_up(result.summary, figure.path) for figure in tool.figures}
    refresh_soon([str(file.path) for file in files if file.is_layer])
    arrival, main = Arrival(under), to_open.get(_MAIN) or to_open.get(_MEAN)
    for file in files:
        is_declared = file.option.kind.startswith("out_")
        if is_declared:
            outputs.setdefault(file.option.id, file.source)
        if file.is_layer and (request := to_open.get(file.option.id) if is_declared else main):
            is_behind = file.is_raster and _MAIN in to_open and file.source != outputs.get(_MAIN)
            bounds = result.summary["grid"]["bounds"] if file.option.id == _OUTLINE else None
            _load(file, request, context, arrival_of(arrival, Look(file.option.ramp, bounds), hidden=is_behind))
    if rasters := [file.source for file in files if file.is_raster]:
        outputs["RASTERS"] = rasters
    kinds = [file.option.kind for file in files]
    if not rasters or "out_plot" in kinds or kinds.count("out_html") > 1:
        outputs["RESULTS"] = _write_page(tool, result, files, wording)
    return outputs


def reports_of(tool: Tool, summary: dict[str, Any]) -> list[Path]:
    return [file.path for file in _written(tool, summary) if file.option.kind == "out_html"]


def _look_up(summary: Any, path: str) -> Any:
    for key in path.split("."):
        summary = summary.get(key) if isinstance(summary, dict) else None
    return ", ".join(map(str, summary)) if isinstance(summary, list) else summary


def _written(tool: Tool, summary: dict[str, Any]) -> list[Written]:
    """Return the files in the order of the form.

    The engine lists an option's files field by field, as many for each; or else one file holds every field.
    """
    fields = [_named(part, _value_of(own)) for part, own in _parts(summary)]
    paths: dict[str, list[Path]] = {}
    layers = {(each["option"].upper(), Path(each["path"])): each.get("layer", "") for each in summary["outputs"]}
    for output in summary["outputs"]:
        paths.setdefault(output["option"].upper(), []).append(Path(output["path"]))
    files = []
    for option in sorted(tool.options, key=lambda option: not option.kind.startswith("out_")):
        for place, path in enumerate(paths.get(option.id, [])):
            turn = place * len(fields) // len(paths[option.id])
            field = fields[turn] if len(paths[option.id]) >= len(fields) else _values_of(summary)
            if option.kind.startswith("out_"):
                what = option.label.lower() if field else option.label
            else:  # named after the estimate, as in out_q95.tif
                what = path.stem.removeprefix(f"{(paths.get(_MAIN) or paths[_MEAN])[turn].stem}_").replace("_", " ")
            method = f" ({tool.method})" if tool.method else ""
            files.append(Written(path, option, f"{field} {what}{method}".strip(), layers[option.id, path]))
    return files


def _parts(summary: dict[str, Any], name: str = "") -> list[tuple[str, dict[str, Any]]]:
    """Return the name and the summary of each field or part that the run estimated apart."""
    for key in ("fields", "parts"):
        parts = summary.get(key)
        if parts and isinstance(parts, dict) and all(map(_value_of, parts.values())):
            return [each for part, own in parts.items() for each in _parts(own, f"{part} {name}".strip())]
    return [(name, summary)]


def _value_of(summary: Any) -> str:
    return str(_look_up(summary, "samples.value") or "")


def _values_of(summary: dict[str, Any]) -> str:
    """Return the names of all the run's values, as in "zinc, lead"."""
    return ", ".join(dict.fromkeys(_value_of(own) for _, own in _parts(summary)))


def _named(part: str, field: str) -> str:
    """The engine names one of several maps after its field, its part, or both."""
    return part if part.startswith(field) else f"{field} {part}".strip()


def _load(file: Written, request: Request, context: Any, post_processor: Any) -> None:
    hints = QgsProcessingUtils.LayerHint
    # A model names its own outputs.
    is_named = file.option.kind.startswith("out_") and request.name not in (file.option.label, "")
    details = QgsProcessingContext.LayerDetails(
        request.name if is_named else file.name,
        request.project,
        file.option.id,
        hints.Raster if file.is_raster else hints.Vector,
    )
    details.setPostProcessor(post_processor)
    context.addLayerToLoadOnCompletion(file.source, details)


def _write_page(tool: Tool, result: Result, files: list[Written], wording: Wording) -> str:
    """The results viewer opens only HTML, so the figures, the plots and links to the other files go on one page."""
    field = _values_of(result.summary)
    title = f"{tool.title}: {field}" if field else tool.title
    parts = [f"<h1>{escape(title)}</h1>", f"<pre>{escape(wording.for_form(result.text))}</pre>"]
    for file in files:
        if file.option.kind == "out_plot" and file.path.suffix.lower() != ".pdf":
            parts.append(f'<p><img src="{file.path.as_uri()}" alt="{escape(file.name)}"></p>')
    lists = {
        "Warnings": [escape(wording.for_form(text)) for text in result.summary["warnings"]],
        "Notes": [escape(wording.for_form(text)) for text in result.summary["notes"]],
        "Files": [f'<a href="{file.path.as_uri()}">{escape(file.name)}</a>' for file in files],
    }
    parts += [f"<h2>{title}</h2><ul><li>{'</li><li>'.join(items)}</li></ul>" for title, items in lists.items() if items]
    head = f'<!DOCTYPE html><meta charset="utf-8"><title>{escape(title)}</title><style>{_PAGE_STYLE}</style>'
    page = Path(QgsProcessingUtils.generateTempFilename(f"{tool.id}.html"))
    page.write_text("\n".join([head, *parts]), encoding="utf-8", errors="backslashreplace")
    return str(page)
