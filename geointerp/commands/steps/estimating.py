"""What the commands that estimate share: the quantities asked for, and the files that describe a fitted model."""

from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.options.mapping import EstimationOptions
from geointerp.commands.steps.methods import ChosenMethod
from geointerp.commands.steps.parts import tagged, tags_of
from geointerp.commands.steps.saved import labelled_choice, saved_model_text
from geointerp.core.estimation import Wanted
from geointerp.core.model import Model, Submodel
from geointerp.core.samples import Samples
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import parse_crs, transform_xy
from geointerp.geodata.writing.outputs import Outputs
from geointerp.invariants import of_kind
from geointerp.remedies import option

POINTS_ONLY = "The accuracy is that of point estimates, since samples are points. Block means are surer."
_LARGELY_NOVEL = 0.1


def wanted_by(options: Any, *, errors: bool = False) -> Wanted:
    """Return what a command's options ask for at each target."""
    return Wanted(
        errors=errors, quantiles=options.quantiles, thresholds=options.exceed, max_distance=options.max_distance
    )


def check_quantiles(quantiles: tuple[float, ...]) -> None:
    """Refuse the quantile of 1, which no value has."""
    if 1 in quantiles:
        raise InputError(f"{option('quantiles')} must be between 0 and 1, such as 0.05,0.95.")


def check_request(method: ChosenMethod, options: EstimationOptions, *, errors: bool) -> None:
    """Refuse before the fit what could not be delivered after it."""
    check_quantiles(options.quantiles)
    if (options.support_plot is None) != (options.support_at is None):
        raise InputError(f"{option('support_plot')} and {option('support_at')} X Y go together.")
    if options.support_at_crs is not None and options.support_at is None:
        raise InputError(f"{option('support_at_crs')} needs {option('support_at')}.")
    if errors or options.quantiles or options.exceed:
        method.require_errors()


def client_for(scheduler: Any, stack: ExitStack) -> Any:
    """Return the Dask client that ``stack`` closes, or None if the job is to run on this machine's threads."""
    if scheduler is None:
        return None
    from geointerp.core.cluster import connect

    return connect(scheduler, stack)


def novel_share(novel: int, estimated: int, noun: str) -> float:
    """Return the share of the estimates whose covariates are unlike any sample's, with a warning if it is large."""
    share = novel / max(estimated, 1)
    if share >= _LARGELY_NOVEL:
        feedback.warn(
            f"{share:.0%} of the {noun} have covariates unlike those of any sample, so their estimates are "
            "extrapolation that no validation speaks for. Sample there, or leave out those whose novelty is above 1."
        )
    return share


def write_model_files(model: Model, options: EstimationOptions, outputs: Outputs, crs: Any) -> None:
    """Write the saved variogram or choice, and the plots of the trend and the support. ``crs`` is the output's."""
    for submodel, target in _file_for_each(model, options.save_variogram, "save_variogram", outputs):
        outputs.write_text(target, saved_model_text(submodel.engine, submodel.samples, settings_of(submodel)))
    for submodel, target in _file_for_each(model, options.save_choice, "save_choice", outputs):
        outputs.write_text(target, labelled_choice(submodel.engine, submodel.samples).text())
    for submodel, target in _file_for_each(model, options.trend_plot, "trend_plot", outputs):
        from geointerp.engines.trends.detrended import DetrendedKriging
        from geointerp.report.figures import save_figure
        from geointerp.report.trends import trend_figure

        scale = scale_name(submodel.samples, settings_of(submodel).transform)
        save_figure(
            trend_figure(submodel.engine.part(DetrendedKriging), submodel.samples.labels, scale), target, outputs
        )
    if options.support_plot:
        _write_support_plot(model, options, outputs, crs)


def settings_of(submodel: Submodel) -> Any:
    """Return the options with which a submodel was fitted, including those that a saved variogram implied."""
    return of_kind(submodel.method, ChosenMethod).options


def scale_name(samples: Samples, transform: str | None) -> str:
    """Return the name of what the inner engine sees."""
    return samples.name if transform in (None, "none") else f"{samples.name} ({transform})"


def _file_for_each(model: Model, target: str | None, role: str, outputs: Outputs) -> Iterator[tuple[Submodel, str]]:
    """Yield each submodel with its file, which is named after its domain if it has one."""
    if not target:
        return
    if not model.samples.domains.is_divided:
        yield model.first, target
        return
    submodels = list(model.submodels.values())
    for submodel, tag in zip(submodels, tags_of(each.name for each in submodels), strict=True):
        outputs.reserve(tagged(target, tag), role)
        yield submodel, tagged(target, tag)


def _write_support_plot(model: Model, options: EstimationOptions, outputs: Outputs, crs: Any) -> None:
    from geointerp.engines.rmls.estimator import RMLS
    from geointerp.report.figures import save_figure
    from geointerp.report.support import support_figure

    if options.support_at_crs is not None:
        crs = parse_crs(options.support_at_crs)
    place = transform_xy(np.array([options.support_at], float), crs, model.samples.crs)
    submodel = model.submodels.get(int(model.samples.domains.at(place)[0])) if np.isfinite(place).all() else None
    support = None if submodel is None else submodel.engine.part(RMLS).support_at(*place[0])
    if submodel is None or support is None or not len(support.values):
        raise InputError(f"No sample is in reach of {option('support_at')}. Give x and y in the output's CRS.")
    scale = scale_name(submodel.samples, settings_of(submodel).transform)
    figure = support_figure(support, tuple(place[0]), submodel.samples.faults, scale)
    save_figure(figure, str(options.support_plot), outputs)
