"""The source of a command that is run by a fitted model. It reads no samples, and fits nothing that it has."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.simulate.method import SimulationMethod
from geointerp.commands.steps.methods import ChosenMethod
from geointerp.commands.steps.samples import require_rasters
from geointerp.commands.steps.sources import Source
from geointerp.core.model import Method, Model, fit_model
from geointerp.core.samples import Samples
from geointerp.engines.base import Engine
from geointerp.engines.bounded import Bounded
from geointerp.errors import InputError
from geointerp.invariants import of_kind
from geointerp.numerics.layout import Layout
from geointerp.simulation.conditional import Simulator


@dataclass
class Kept:
    """One value's model, and what was said while it was read and fitted."""

    model: Model
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    # Realisations need a variogram on a Gaussian scale. It is fitted for the first simulation, and serves the rest.
    simulators: "Kept | None" = None

    def repeat(self) -> None:
        """Say again what was said."""
        for text in self.notes:
            feedback.note(text)
        for text in self.warnings:
            feedback.warn(text)


class KeptSource(Source):
    """Answers with the models that were kept, by the names under which their values were asked for."""

    is_fitted = True

    def __init__(self, kept: Mapping[str, Kept]) -> None:
        super().__init__()
        self._kept = kept

    def samples(
        self, options: Any, *, crs: Any = None, also: Sequence[str] = (), rasters_only: bool = False
    ) -> Samples:
        """Return the samples of the options' value, and say again what was said of them."""
        kept = self._of_options(options)
        samples = kept.model.samples
        if rasters_only:
            require_rasters(samples.covariates)
        for column in also:
            if column not in samples.columns:
                raise InputError(
                    f"A fitted model keeps only the columns that it uses, and {column!r} is not among them.",
                    remedies=["give the samples to geointerp.validate"],
                )
        kept.repeat()
        return samples

    def method(self, options: Any, name: str) -> ChosenMethod:
        """Return the method that was fitted."""
        return of_kind(self._of_options(options).model.method, ChosenMethod)

    def model(
        self, method: Method, samples: Samples, layout: Layout | None = None, *, for_blocks: bool = False
    ) -> Model:
        """Return the model of these samples as it is."""
        return self._of_samples(samples).model

    def simulators(self, method: Method, samples: Samples) -> Model:
        """Return the simulators of these samples, with the method's number of realisations and its seed."""
        method = of_kind(method, SimulationMethod)
        kept = self._of_samples(samples)
        if kept.simulators is None:
            with feedback.recording() as heard:
                model = fit_model(method, samples)
            kept.simulators = Kept(model, tuple(heard.notes), tuple(heard.warnings))
            return model
        kept.simulators.repeat()
        model = kept.simulators.model
        submodels = {
            number: replace(each, passes=(_redrawn(each.engine, method),)) for number, each in model.submodels.items()
        }
        return replace(model, submodels=submodels)

    def _of_options(self, options: Any) -> Kept:
        return self._kept[str(np.ravel(options.value)[0])]

    def _of_samples(self, samples: Samples) -> Kept:
        return next(each for each in self._kept.values() if each.model.samples.name == samples.name)


def _redrawn(engine: Engine, method: SimulationMethod) -> Engine:
    if isinstance(engine, Bounded):
        bounded = copy(engine)
        bounded.estimator_ = _redrawn(engine.estimator_, method)
        return bounded
    if isinstance(engine, Simulator):
        return engine.redrawn(method.realizations, method.options.seed)
    return engine
