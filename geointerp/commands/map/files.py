"""The names of a map's files: one set for each field, with further rasters named after the estimate's."""

from dataclasses import replace
from pathlib import Path

from geointerp.commands.options.mapping import MapOptions
from geointerp.commands.steps.estimating import exceedance_name, quantile_name
from geointerp.commands.steps.parts import parts_of, tagged, tags_of, with_tagged_outputs
from geointerp.commands.steps.values import options_by_part
from geointerp.errors import InputError
from geointerp.geodata.grids.grid import Grid
from geointerp.geodata.writing.outputs import Outputs, require_disk

_LAYER_OPTIONS = {
    "estimate": "output",
    "std_error": "error",
    "novelty": "novelty",
    "trend": "trend_raster",
    "residual": "residual_raster",
    "support_size": "support_size",
    "support_radius": "support_radius",
    "rejected_share": "rejected_share",
}


def options_by_field(options: MapOptions, outputs: Outputs) -> dict[str, MapOptions]:
    """The options of each map. With several fields or with --by, an output's name gains the field or the part."""
    fields = [str(each) for each in options.value]
    if len(set(fields)) < len(fields):
        raise InputError(f"--value names a field twice: {', '.join(fields)}.")
    if options.as_classes and (len(fields) > 1 or options.by is not None):
        raise InputError("--as-classes maps one field at a time, without --by. Choose the rows with --where.")
    if len(fields) == 1 and options.by is None and not options.part:
        return {fields[0]: options}
    maps = options_by_part(options) if options.part else {field: replace(options, value=(field,)) for field in fields}
    if options.by is not None:
        maps = {
            f"{field} {part.label}" if len(maps) > 1 else part.label: replace(own, where=part.where)
            for field, own in maps.items()
            for part in parts_of(own)
        }
    return {name: with_tagged_outputs(maps[name], tag, outputs) for name, tag in zip(maps, tags_of(maps), strict=True)}


def raster_targets(options: MapOptions, outputs: Outputs) -> dict[str, str]:
    """The file of each layer that is to be written. Every other target is checked here too."""
    targets = {name: getattr(options, option) for name, option in _LAYER_OPTIONS.items() if getattr(options, option)}
    derived = {quantile_name(each): "quantiles" for each in options.quantiles}
    derived |= {exceedance_name(each): "exceed" for each in options.exceed}
    for name, role in derived.items() if options.output else ():
        targets[name] = tagged(options.output, name)
        outputs.reserve(targets[name], role)
    for layer in filter(None, (options.contours, options.classes, options.footprint_outline)):
        from geointerp.geodata.writing.layers import check_layer_target

        check_layer_target(layer)
    if options.probabilities and not options.as_classes:
        raise InputError("--probabilities needs --as-classes. For the chance of passing a threshold, give --exceed.")
    if options.novelty and not (options.covariate or options.categorical or options.terrain):
        raise InputError("--novelty is about covariates, so it needs --covariate or --terrain.")
    if options.levels and not (options.contours or options.classes):
        raise InputError("--levels needs --contours or --classes.")
    return targets


def require_room(targets: list[str], grid: Grid) -> None:
    """A float32 raster of a smooth surface compresses to about three bytes a cell, overviews included."""
    for target in targets:
        alongside = sum(Path(other).parent == Path(target).parent for other in targets)
        require_disk(target, 3 * alongside * grid.cells, "Raise --cell-size, or write to another disk.")
