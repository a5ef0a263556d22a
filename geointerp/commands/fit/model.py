"""What ``fit`` returns. Each of its methods runs a command, with the kept model in place of a new fit."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from geointerp import remedies
from geointerp.commands.blocks import BlockModel, BlockModels
from geointerp.commands.fit.kept import Kept, KeptSource
from geointerp.commands.fit.saving.options import Origin
from geointerp.commands.map import Surface, Surfaces
from geointerp.commands.options.blocks import BLOCKS
from geointerp.commands.options.fitting import FitOptions
from geointerp.commands.options.mapping import MAP, PREDICT
from geointerp.commands.options.simulation import SIMULATE
from geointerp.commands.options.validating import VALIDATE
from geointerp.commands.predict import Predictions
from geointerp.commands.runner.declaration import Task
from geointerp.commands.runner.running import Settled, offers_of, run_job
from geointerp.commands.simulate import Simulation
from geointerp.commands.steps.domains import domain_variograms
from geointerp.commands.steps.engines import estimator_of
from geointerp.commands.steps.lines import method_lines
from geointerp.commands.steps.scoring import Scores
from geointerp.commands.steps.structure import variogram_of
from geointerp.core.model import Model
from geointerp.core.result import Result
from geointerp.core.summary import plain
from geointerp.engines.kriging.estimator import Kriging
from geointerp.errors import InputError
from geointerp.variogram.coregionalization import of_one_variable
from geointerp.variogram.models import Variogram, template_of

if TYPE_CHECKING:
    from pyproj import CRS

# Options of the fit that each call may give again. Of these, only the output's CRS is inherited.
OF_EACH_CALL = frozenset(["value", "at", "at_crs", "target_crs", "summary", "threads"])
_NOT_HANDED_DOWN = OF_EACH_CALL - {"target_crs"}
_SIMULATED = ("auto", "kriging", "svr-kriging")


@dataclass(kw_only=True)
class FittedModel(Result):
    """A model of one or more values. Its methods take the options of the commands, less those that shape a model.

    With several values they answer for all, unless ``value=`` names some. ``summary`` says what was fitted.
    """

    _options: FitOptions = field(repr=False)
    _kept: Mapping[str, Kept] = field(repr=False)
    _origin: Origin = field(repr=False)

    @classmethod
    def of(cls, options: FitOptions, origin: Origin, kept: Mapping[str, Kept]) -> Self:
        """Return the model of each value's fit."""
        summaries = {name: plain(each.model.describe()) for name, each in kept.items()}
        texts = {name: "\n".join(method_lines(summary)) for name, summary in summaries.items()}
        first = next(iter(kept))
        if len(kept) == 1:
            return cls(summary=summaries[first], text=texts[first], _options=options, _kept=kept, _origin=origin)
        text = "\n\n".join(f"{name}\n{text}" for name, text in texts.items())
        summary = {**summaries[first], "fields": summaries}
        return cls(summary=summary, text=text, _options=options, _kept=kept, _origin=origin)

    @property
    def values(self) -> tuple[str, ...]:
        """The names of the values that were fitted."""
        return tuple(self._kept)

    @property
    def crs(self) -> CRS | None:
        """The CRS in which distances are computed; None for a local grid."""
        return self._first.samples.crs

    @property
    def variogram(self) -> Variogram | None:
        """The variogram of kriging with one value and one domain; otherwise None, and ``summary`` has any others."""
        model = self._first
        is_single = len(self._kept) == 1 and not model.samples.domains.is_divided
        has_one = model.method.name in ("kriging", "svr-kriging") and model.first.engine.find(Kriging)
        return variogram_of(model) if is_single and has_one else None

    def predict(self, at: Any, **options: Any) -> Predictions:
        """Estimate at the points, or for the polygons, of a layer in any CRS, as ``geointerp.predict`` does."""
        return self._run(PREDICT, {"at": at, **options})

    def map(self, **options: Any) -> Surface | Surfaces:
        """Make a map, as ``geointerp.interpolate`` does. Its accuracy is measured only for a report."""
        if self._first.samples.dimensions == 3:
            raise InputError("The model was fitted in three dimensions, so it has no map. Use blocks or predict.")
        return self._run(MAP, options)

    def blocks(self, **options: Any) -> BlockModel | BlockModels:
        """Estimate a block model, as ``geointerp.blocks`` does."""
        if self._first.samples.dimensions == 2:
            raise InputError("The model was fitted in the plane, so it has no blocks. Fit it with z=, or use map.")
        if self._first.samples.classes:
            raise InputError("Classes have no block means. Predict at the blocks' centroids instead.")
        return self._run(BLOCKS, options)

    def simulate(self, **options: Any) -> Simulation:
        """Draw realisations, as ``geointerp.simulate`` does with the options of the fit.

        They need a variogram on a Gaussian scale. Unless one was given, the first call fits it for them all. If the
        fit was given a mean, a nugget or a sill of the raw values, those are simulated with no transform.
        """
        method = self._first.method.name
        if method not in _SIMULATED or estimator_of(self._options) is not None:
            raise InputError(
                f"Realisations are conditioned by kriging, and this model is {method}"
                f"{'' if estimator_of(self._options) is None else ' from an estimator'}.",
                remedies=[f"fit it with one of these methods: {', '.join(_SIMULATED)}"],
            )
        offered = {each.name for each in SIMULATE.options.parameters()}
        for parameter in self._options.given():
            if parameter.name not in offered and parameter.name != "method":
                reason = SIMULATE.refusals.get(parameter.name, "Fit another without it.")
                raise InputError(f"A model that was fitted with {parameter.name}= cannot simulate. {reason}")
        inherited: dict[str, Any] = {}
        models = [self._kept[name].model for name in self._chosen(options.get("value"))]
        if self._options.transform is None and any(_has_raw_settings(each, self._options) for each in models):
            inherited["transform"] = "none"
        if method == "svr-kriging" and self._options.trend is None:
            inherited["trend"] = "svr"
        return self._run(SIMULATE, options, inherited, also_of_this_call=["seed"])

    def validate(self, **options: Any) -> Scores:
        """Score the model, as ``geointerp.validate`` does.

        A ``test`` layer is predicted by the model as it is. The model has seen its own samples, so each fold of those
        gets a fit of its own, which leaves this one unchanged.
        """
        return self._run(VALIDATE, options, also_of_this_call=["seed"])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model to one file, which ``geointerp.load`` opens in this and every later version.

        The file holds the samples, and no code. A raster of over 20 MB stays outside it, and must be kept with it.
        """
        from geointerp.commands.fit.saving.document import Contents, write_model

        write_model(path, Contents(self._options, self._origin, self._kept, self.summary, self.text))

    @property
    def _first(self) -> Model:
        return next(iter(self._kept.values())).model

    def _run(
        self,
        task: Task,
        given: dict[str, Any],
        inherited: Mapping[str, Any] | None = None,
        also_of_this_call: Collection[str] = (),
    ) -> Any:
        """Run a command with the options of this call, and with those of the fit that it has."""
        of_the_fit = {each.name for each in FitOptions.parameters()} - OF_EACH_CALL - set(also_of_this_call)
        named = [name for name, value in given.items() if value is not None]
        for name in named:
            if name in of_the_fit:
                raise InputError(
                    f"{name}= shapes the model, so it belongs to geointerp.fit, and cannot be changed here."
                )
        if "by" in named:
            raise InputError("by= fits each part apart. Fit with domain=, or fit each part with where=.")
        offers = offers_of(task.options)
        for name in of_the_fit & offers.keys():
            offers[name] = replace(offers[name], owner="geointerp.fit")
        handed_down = {**self._handed_down(), **(inherited or {})}
        settled = {name: value for name, value in handed_down.items() if name in offers and name not in named}
        given["value"] = self._chosen(given.get("value"))
        job: Callable[..., Any] = partial(inspect.unwrap(task.load()), source=KeptSource(self._kept))
        with remedies.offering(offers):
            return run_job(task, job, given, Settled(settled, self._origin.paths))

    def _handed_down(self) -> dict[str, Any]:
        """Return the options of the fit that hold for each call, with the method that it came to."""
        names = [each.name for each in self._options.given()]
        options = {name: getattr(self._options, name) for name in names if name not in _NOT_HANDED_DOWN}
        if estimator_of(self._options) is None:
            options["method"] = self._first.method.name
        return options

    def _chosen(self, asked: Any) -> list[str]:
        """Return the values that a call asks for: all, unless it names some."""
        names = list(self._kept) if asked is None else [str(name) for name in np.ravel(asked)]
        for name in names:
            if name not in self._kept:
                raise InputError(f"The model has no value {name!r}. It has: {', '.join(self._kept)}.")
        return names


def _has_raw_settings(model: Model, options: FitOptions) -> bool:
    """Return whether a domain with no transform was given a mean, a nugget or a sill, which hold on no other scale."""
    # A nugget of zero is the same on every scale, and so is a mean of zero for a trend's residuals.
    has_mean = options.mean is not None and not (options.mean == 0 and model.method.name == "svr-kriging")
    by_domain = domain_variograms(options.domain_variograms, model.samples.domains)
    for number, submodel in model.submodels.items():
        sills = [options.nugget, options.partial_sill]
        variogram = of_one_variable(by_domain.get(number, options.variogram))
        if variogram is not None:
            template = template_of(variogram)
            sills += [template.nugget, *(term.partial_sill for term in template.terms)]
        if not submodel.method.is_transformed and (has_mean or any(sills)):
            return True
    return False
