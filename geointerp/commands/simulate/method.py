"""Simulation as a method that the core can fit: a simulator for each domain, on a stream of its own."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from geointerp import feedback
from geointerp.commands.options.methods import ModelOptions
from geointerp.commands.options.simulation import SimulateOptions
from geointerp.commands.steps.domains import domain_variograms
from geointerp.commands.steps.engines import build_engine
from geointerp.commands.steps.methods import ChosenMethod, choose_method
from geointerp.commands.steps.saved import with_saved_settings
from geointerp.commands.steps.structure import kriging_options
from geointerp.core.domains import about_domain
from geointerp.core.model import Model
from geointerp.core.samples import Samples
from geointerp.engines.base import Engine
from geointerp.engines.bounded import Bounded, checked_bounds
from geointerp.engines.idw import IDW
from geointerp.engines.kriging.estimator import Kriging
from geointerp.engines.trends.detrended import DetrendedKriging
from geointerp.errors import InputError
from geointerp.remedies import option
from geointerp.simulation.conditional import Simulator
from geointerp.simulation.reproduction import Reproduction, reproduction_of
from geointerp.variogram.fitting import MIN_SAMPLES
from geointerp.variogram.models import Variogram
from geointerp.variogram.templates import names_a_file


@dataclass(frozen=True)
class SimulationMethod(ChosenMethod):
    """Its options are those of the kriging that conditions the realisations."""

    realizations: int
    stream: int = 0

    @classmethod
    def of(cls, options: SimulateOptions) -> Self:
        """Return the method of the command's options."""
        checked_bounds(options.lower_bound, options.upper_bound)
        return cls("simulation", kriging_options(options), options.realizations)

    @property
    def fewest_samples(self) -> int:
        """Enough to fit a variogram."""
        return MIN_SAMPLES

    @property
    def has_errors(self) -> bool:
        """Always: the spread of the realisations."""
        return True

    @property
    def may_borrow_a_variogram(self) -> bool:
        """Never, since realisations show a wrong variogram as estimates do not."""
        return False

    def for_domain(self, number: int, samples: Samples) -> Self:
        """Return the method with one domain's variogram, scale and stream of random numbers."""
        own = domain_variograms(self.options.domain_variograms, samples.domains).get(number, self.options.variogram)
        return replace(self, options=_on_one_scale(replace(self.options, variogram=own), samples), stream=number)

    def engine(self, samples: Samples, *, for_blocks: bool = False) -> Engine:
        """Return a simulator, perhaps of trimmed or cut samples. A domain whose samples are all alike needs none."""
        options = self.options
        engine: Engine
        if samples.domains.is_divided and np.ptp(samples.values) == 0:
            engine = _Constant()
        else:
            plain = replace(options, transform=None, offset=None, box_cox_power=None)
            built = build_engine(plain, choose_method(plain), samples)
            engine = Simulator(
                built.find(DetrendedKriging) or built.part(Kriging),
                realizations=self.realizations,
                transform=str(options.transform),
                offset=options.offset,
                power=options.box_cox_power,
                decluster_size=options.decluster_size,
                seed=options.seed,
                stream=self.stream,
            )
        if options.trim or options.top_cut is not None:
            return Bounded(engine, trim=options.trim or 0, top_cut=options.top_cut)
        return engine


class _Constant(IDW):
    """The engine of a domain whose samples are all alike. It is never asked, so covariates are no obstacle."""

    @property
    def takes_covariates(self) -> bool:
        return True


def reproductions_of(model: Model) -> dict[int, Reproduction]:
    """Return how well each domain's realisations reproduce its histogram and variogram, and warn if they do not."""
    found = {}
    for number, submodel in model.submodels.items():
        simulator = submodel.engine.find(Simulator)
        if simulator is None:
            continue
        with feedback.recording(quiet=True):
            is_own = model.samples.domains.at(simulator.layout_.probes) == number
            found[number] = reproduction_of(simulator, is_own)
        with about_domain(submodel.name):
            for doubt in found[number].doubts():
                feedback.warn(doubt)
    if not found:
        raise InputError(f"No domain has {MIN_SAMPLES} samples that differ, so there is nothing to simulate.")
    return found


def _on_one_scale(options: ModelOptions, samples: Samples) -> ModelOptions:
    """Return the options with their transform settled.

    A saved variogram brings its own, but a variogram of the raw values does not set normal scores aside.
    """
    saved = options.variogram
    if isinstance(saved, str) and names_a_file(saved):
        saved = Variogram.load(saved)
    fitted_to = saved.fitted_to if isinstance(saved, Variogram) else None
    if options.transform is None and fitted_to and not fitted_to.transform:
        raise InputError(
            "The saved variogram is from another scale: it describes the raw values, and their normal scores are "
            "simulated.",
            remedies=[
                f"fit it with {option('transform', 'normal-score')} {option('decluster')}",
                f"give {option('transform', 'none')}",
            ],
        )
    if options.transform is None and not fitted_to:
        options = replace(options, transform="normal-score")
    return with_saved_settings(options, samples, choose_method(options))
