"""What a simulation on a grid and one at points share: the fit, and the figures of what was drawn."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from geointerp.commands.options.simulation import SimulateOptions
from geointerp.commands.simulate.method import SimulationMethod, reproductions_of
from geointerp.commands.simulate.result import Simulation
from geointerp.commands.steps.sources import Source
from geointerp.core.drawing import SIMULATED, TOTALS, Drawing, quantiles_of
from geointerp.core.model import Model
from geointerp.core.samples import Samples
from geointerp.core.sinks import Sums
from geointerp.core.summary import omitted_if_none
from geointerp.simulation.reproduction import Reproduction


@dataclass(frozen=True, kw_only=True)
class SimulationFigures:
    """The "simulation" part of a summary. The quantiles are those of the realisations' means."""

    realizations: int
    seed: int
    simulated: int
    mean: float
    mean_q05: float
    mean_q95: float
    block_points: int | None = omitted_if_none()
    level_shown: str | None = omitted_if_none()


@dataclass(frozen=True, kw_only=True)
class Simulated:
    """A simulation that has been drawn. Its result still lacks its summary."""

    model: Model
    reproductions: Mapping[int, Reproduction]
    result: Simulation
    figures: SimulationFigures
    pictures: tuple[Any, ...]  # the arguments of the figure of some realisations
    grid: Mapping[str, Any] | None = None
    tonnage: Mapping[str, Any] | None = None


def fitted(
    options: SimulateOptions, method: SimulationMethod, samples: Samples, source: Source
) -> tuple[Model, dict[int, Reproduction], Drawing]:
    """Return the model of simulators, the checks on them, and the job that draws what the options ask for."""
    model = source.simulators(method, samples)
    reproductions = reproductions_of(model)
    job = Drawing.of(model, (options.lower_bound, options.upper_bound))
    thresholds = (*options.exceed, *options.cutoffs)
    if thresholds:
        job.check_threshold(max(thresholds))
    return model, reproductions, replace(job, quantiles=options.quantiles, thresholds=options.exceed)


def figures_of(options: SimulateOptions, sums: Sums) -> SimulationFigures:
    """Return the figures of a run in which some target had a value."""
    count = int(sums.totals[SIMULATED])
    means = sums.totals[TOTALS] / count
    low, high = quantiles_of(means, (0.05, 0.95))
    return SimulationFigures(
        realizations=options.realizations,
        seed=options.seed,
        simulated=count,
        mean=means.mean(),
        mean_q05=low,
        mean_q95=high,
    )
