"""The names of a map's files: one set for each field, with further rasters named after the estimate's."""

from dataclasses import replace

from geointerp.commands.options.mapping import MapOptions
from geointerp.commands.steps.files import derived_layers, named_after
from geointerp.commands.steps.parts import parts_of, tags_of, with_tagged_outputs
from geointerp.commands.steps.values import options_by_value
from geointerp.core.rasters import PROBABILITIES
from geointerp.errors import InputError
from geointerp.geodata.writing.outputs import Outputs
from geointerp.remedies import option, options_among

_OPTION_OF_LAYER = {
    "estimate": "output",
    "std_error": "error",
    "novelty": "novelty",
    "trend": "trend_raster",
    "residual": "residual_raster",
    "support_size": "support_size",
    "support_radius": "support_radius",
    "rejected_share": "rejected_share",
}


def options_by_map(options: MapOptions, outputs: Outputs) -> dict[str, MapOptions]:
    """Return the options of each map. With several fields or parts, an output's name gains the field or the part."""
    if options.as_classes and options.by is not None:
        raise InputError(
            f"{option('as_classes')} maps one field at a time, without {option('by')}.",
            remedies=[f"choose the rows with {option('where')}"],
        )
    maps = options_by_value(options)
    if len(maps) == 1 and options.by is None:
        return maps
    if options.by is not None:
        by_value = maps
        maps = {}
        for value, own in by_value.items():
            for part in parts_of(own):
                name = f"{value} {part.label}" if len(by_value) > 1 else part.label
                maps[name] = replace(own, where=part.where)
    return {name: with_tagged_outputs(maps[name], tag, outputs) for name, tag in zip(maps, tags_of(maps), strict=True)}


def raster_files(options: MapOptions, outputs: Outputs) -> dict[str, str]:
    """Return the file of each layer that is to be written. Every other output is checked here too."""
    files = {layer: getattr(options, name) for layer, name in _OPTION_OF_LAYER.items() if getattr(options, name)}
    if options.output:
        files |= named_after(options.output, derived_layers(options), outputs)
    if options.probabilities:
        files[PROBABILITIES] = options.probabilities
    for layer in filter(None, (options.contours, options.classes, options.footprint_outline)):
        from geointerp.geodata.writing.layers import check_layer_target

        check_layer_target(layer)
    if options.probabilities and not options.as_classes:
        raise InputError(
            f"{option('probabilities')} needs {option('as_classes')}. For the chance of passing a threshold, give "
            f"{option('exceed')}."
        )
    if options.novelty and not (options.covariate or options.categorical or options.terrain):
        raise InputError(
            f"{option('novelty')} is about covariates, so it needs {options_among('covariate', 'terrain')}."
        )
    if options.levels and not (options.contours or options.classes):
        raise InputError(f"{option('levels')} needs {options_among('contours', 'classes')}.")
    return files
