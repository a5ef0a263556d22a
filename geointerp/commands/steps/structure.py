"""What ``variogram`` and ``bootstrap`` share: the fit that a map would make, and its result."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from geointerp.commands.options.borrowing import recast
from geointerp.commands.options.methods import SpaceMethodOptions
from geointerp.commands.runner.running import save_plot
from geointerp.commands.steps.estimating import settings_of
from geointerp.commands.steps.lines import ellipsoid_lines
from geointerp.commands.steps.methods import ChosenMethod, choose_method
from geointerp.commands.steps.samples import load_samples
from geointerp.commands.steps.saved import labelled_variogram
from geointerp.core.model import Model, fit_model
from geointerp.core.result import Drawable
from geointerp.geodata.writing.outputs import Outputs
from geointerp.variogram.models import Variogram, model_text


@dataclass(kw_only=True)
class VariogramResult(Drawable):
    """A fitted variogram, as ``model``."""

    model: Variogram


def kriging_options(options: Any) -> SpaceMethodOptions:
    """Return the options of kriging, or of detrended kriging if any of ``options`` is about a trend."""
    settings = recast(options, SpaceMethodOptions, method=None)
    is_detrended = any(each.methods == ("svr-kriging",) for each in settings.given())
    return replace(settings, method="svr-kriging" if is_detrended else "kriging")


def fit_kriging(options: Any, changes: Mapping[str, Any] | None = None, *, rasters_only: bool = False) -> Model:
    """Return kriging as ``map`` would fit it with these options, after ``changes`` to them."""
    settings = replace(kriging_options(options), **(changes or {}))
    method = ChosenMethod(choose_method(settings), settings)
    return fit_model(method, load_samples(settings, rasters_only=rasters_only))


def variogram_of(model: Model) -> Variogram:
    """Return the variogram of a model of one domain, knowing what it describes."""
    return labelled_variogram(model.first.engine, model.samples, settings_of(model.first))


def model_lines(summary: dict[str, Any]) -> list[str]:
    """Return the lines that describe the summary's variogram."""
    variogram = summary["variogram"]
    lines = [f"Model ({variogram['fit']}): {variogram['text']}"]
    for each in variogram["structures"]:
        lines.append(f"  {each['family']}: practical range {each['range']:.6g}, scale {each['scale']:.6g}")
    return lines + ellipsoid_lines(variogram)


def written(result: VariogramResult, options: Any, outputs: Outputs) -> VariogramResult:
    """Write the model and its plot, where they were asked for, and return the result."""
    if options.output:
        outputs.write_text(options.output, model_text(result.model))
    save_plot(result, options.plot, outputs)
    return result
