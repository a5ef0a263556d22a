"""What ``variogram`` and ``bootstrap`` share: the fit that a map would make, and its result."""

from dataclasses import dataclass, fields
from typing import Any

from geointerp.commands.options.methods import SpaceMethodOptions
from geointerp.commands.options.structure import (
    StructureOptions,
)
from geointerp.commands.runner.running import Drawable, save_plot
from geointerp.commands.steps.estimating import ellipsoid_lines
from geointerp.commands.steps.inputs import Inputs, fit_and_describe, load_inputs
from geointerp.commands.steps.methods import build_engine, choose_method
from geointerp.commands.steps.saved import labelled_variogram, with_saved_settings
from geointerp.engines.kriging.estimator import Kriging
from geointerp.geodata.writing.outputs import Outputs
from geointerp.variogram.models import Variogram, model_text


@dataclass(kw_only=True)
class VariogramResult(Drawable):
    model: Variogram


def fit_structure(options: StructureOptions, **changes: Any) -> tuple[Inputs, Kriging, Variogram, dict[str, Any]]:
    """Fit kriging as ``map`` would with these options, and return the engine and its variogram."""
    shared = {
        each.name: getattr(options, each.name) for each in fields(SpaceMethodOptions) if hasattr(options, each.name)
    }
    detrended = any(p.methods == ("svr-kriging",) for p in SpaceMethodOptions(**shared).given())
    as_method = SpaceMethodOptions(**{**shared, **changes, "method": "svr-kriging" if detrended else "kriging"})
    method, inputs = choose_method(as_method), load_inputs(as_method)
    as_method = with_saved_settings(as_method, inputs, method)
    engine = build_engine(as_method, method, inputs)
    summary = fit_and_describe(engine, inputs, method)
    return inputs, engine.part(Kriging), labelled_variogram(engine, inputs, as_method), summary


def model_lines(summary: dict[str, Any]) -> list[str]:
    variogram = summary["variogram"]
    lines = [f"Model ({variogram['fit']}): {variogram['text']}"]
    return (
        lines
        + [
            "  {family}: practical range {range:.6g}, scale {scale:.6g}".format(**each)
            for each in variogram["structures"]
        ]
        + ellipsoid_lines(variogram)
    )


def written(result: VariogramResult, options: Any, outputs: Outputs) -> VariogramResult:
    if options.output:
        outputs.write_text(options.output, model_text(result.model))
    save_plot(result, options.plot, outputs)
    return result
