"""The steps of ``fit``: read each value, and fit its model for the targets that were hinted at."""

from dataclasses import replace

from geointerp import feedback
from geointerp.commands.fit.kept import Kept
from geointerp.commands.fit.model import FittedModel
from geointerp.commands.fit.saving.options import Origin
from geointerp.commands.options.borrowing import recast
from geointerp.commands.options.fitting import FIT, FitOptions
from geointerp.commands.options.mapping import PredictOptions
from geointerp.commands.predict.places import places_for
from geointerp.commands.runner.running import runs
from geointerp.commands.steps.loading import open_samples
from geointerp.commands.steps.methods import ChosenMethod, choose_method
from geointerp.commands.steps.sources import Source
from geointerp.commands.steps.values import options_by_value
from geointerp.core.aim import aim_at
from geointerp.core.domains import about_domain
from geointerp.core.model import Model
from geointerp.errors import InputError
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.sharing import Topic, sharing
from geointerp.remedies import option


@runs(FIT)
def fit(options: FitOptions, outputs: Outputs) -> FittedModel:
    """Returns a FittedModel, with ``predict``, ``map``, ``blocks``, ``simulate``, ``validate`` and ``save``."""
    if options.at_crs is not None and options.at is None:
        raise InputError(f"{option('at_crs')} needs {option('at')}.")
    kept = {}
    crs = None
    with sharing(Topic.PART_FITS, Topic.TABLES):
        given = _with_recorded_elevations(options)
        origin = Origin.of(given)
        options = origin.held(given)
        method = choose_method(options)
        source = Source(options)
        for name, own in options_by_value(options).items():
            with feedback.recording() as heard:
                model = _fitted(own, method, source, crs)
                _check_files(model, source.method(given, method))
            kept[name] = Kept(model, tuple(heard.notes), tuple(heard.warnings))
            # Fields with different blanks could each choose a CRS of their own.
            crs = model.samples.crs
    return FittedModel.of(options, origin, kept)


def _with_recorded_elevations(options: FitOptions) -> FitOptions:
    """Return the options with the column of elevations that the samples record, unless they name one."""
    if options.z == "none":
        return replace(options, z=None)
    column = open_samples(options).record.z if options.z is None else None
    if column is None:
        return options
    feedback.note(
        f"The model is in three dimensions, since the samples record {column!r} as their elevations. "
        f"{option('z', 'none')} fits it in the plane."
    )
    return replace(options, z=column)


def _check_files(model: Model, as_given: ChosenMethod) -> None:
    """Check each variogram's file against its samples, as the commands do. The fit saw only the file's content."""
    for number, submodel in model.submodels.items():
        with about_domain(submodel.name):
            as_given.for_domain(number, submodel.samples)


def _fitted(options: FitOptions, method_name: str, source: Source, crs: object) -> Model:
    method = source.method(options, method_name)
    samples = source.samples(options, crs=crs)
    if options.at is None:
        return source.model(method, samples.toward(None))
    places = places_for(recast(options, PredictOptions), samples)
    samples = places.aiming(samples, reads_secondaries=True)
    return source.model(method, samples, aim_at(places.targets, samples, None).layout if method.is_aimed else None)
