"""The steps of ``simulate``: read, lay out the targets, fit, draw, and report."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from geointerp import feedback
from geointerp.commands.options.simulation import SIMULATE, SimulateOptions
from geointerp.commands.runner.running import runs, save_plot
from geointerp.commands.simulate.grid import check_grid, on_a_grid
from geointerp.commands.simulate.method import SimulationMethod
from geointerp.commands.simulate.outcome import Simulated, SimulationFigures
from geointerp.commands.simulate.points import at_points, check_points
from geointerp.commands.simulate.result import Simulation
from geointerp.commands.steps.estimating import check_quantiles
from geointerp.commands.steps.frame import template_grid
from geointerp.commands.steps.sources import Source
from geointerp.commands.steps.tables import text_table
from geointerp.core.description import Description
from geointerp.core.summary import inlined, omitted_if_none, plain
from geointerp.errors import InputError
from geointerp.geodata.writing.outputs import Outputs
from geointerp.remedies import option


@dataclass(frozen=True, kw_only=True)
class _Fit:
    """One domain's simulator, and how well its realisations reproduce the samples."""

    description: Description = inlined()
    reproduction: Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class _Summary:
    """The summary of a simulation."""

    fit: _Fit | None = inlined()  # if the ground is not divided
    method: str = "simulation"
    domains: Mapping[str, _Fit] | None = omitted_if_none()
    samples: Mapping[str, Any]
    grid: Mapping[str, Any] | None = omitted_if_none()
    simulation: SimulationFigures
    tonnage: Mapping[str, Any] | None = omitted_if_none()


@runs(SIMULATE)
def simulate(options: SimulateOptions, outputs: Outputs, source: Source | None = None) -> Simulation:
    """Returns a result with ``realizations``, their ``estimate`` and ``std_error``, and the ``grade_tonnage`` table."""
    source = source or Source()
    _check(options)
    method = SimulationMethod.of(options)
    template = template_grid(options)
    with feedback.recording() as heard:
        samples = source.samples(
            method.options, crs=template.crs if template else None, rasters_only=options.at is None
        )
        if options.at is None:
            outcome = on_a_grid(options, template, method, samples, source, outputs)
        else:
            outcome = at_points(options, method, samples, source, outputs)
        summary = plain(_summary(outcome))
    result = outcome.result
    result.summary = summary
    result.text = "\n".join(_lines(summary))
    save_plot(result, options.plot, outputs)
    if options.report:
        from geointerp.commands.runner.repeating import command_line
        from geointerp.report.simulation import simulation_page

        said = feedback.with_messages(summary, heard)
        checks = {samples.domains.names[number]: each for number, each in outcome.reproductions.items()}
        page = simulation_page(said, outcome.pictures, result.grade_tonnage, checks, command_line(SIMULATE, options))
        outputs.write_text(options.report, page)
    return result


def _check(options: SimulateOptions) -> None:
    check_points(options)
    check_grid(options)
    if options.block_points is not None and not options.block:
        raise InputError(f"{option('block_points')} needs {option('block')}.")
    check_quantiles(options.quantiles)
    if options.realizations < 2 and (options.error or options.quantiles or options.exceed):
        raise InputError("A standard deviation, a quantile or a probability needs more than one realisation.")


def _summary(outcome: Simulated) -> _Summary:
    model = outcome.model
    domains = model.samples.domains
    fits = {
        domains.names[number]: _Fit(description=model.describe_domain(number), reproduction=each.summary())
        for number, each in outcome.reproductions.items()
    }
    return _Summary(
        fit=None if domains.is_divided else fits[""],
        domains=fits if domains.is_divided else None,
        samples=model.samples.summary,
        grid=outcome.grid,
        simulation=outcome.figures,
        tonnage=outcome.tonnage,
    )


def _lines(summary: dict[str, Any]) -> list[str]:
    lines = []
    for name, fit in summary.get("domains", {"": summary}).items():
        subject = f"Variogram of {name}" if name else "Variogram"
        lines.append(f"{subject} ({fit['transform']['name']}): {fit['variogram']['text']}")
    drawn = summary["simulation"]
    noun = "cell" if "grid" in summary else "point"
    if "level_shown" in drawn:
        noun = "block"
    line = (
        f"{feedback.counted(drawn['realizations'], 'realisation')} of {feedback.counted(drawn['simulated'], noun)}: "
        f"mean {drawn['mean']:.5g}"
    )
    if drawn["realizations"] > 1:
        line += f" ({drawn['mean_q05']:.5g} to {drawn['mean_q95']:.5g})"
    lines.append(line)
    if "tonnage" in summary:
        lines += _tonnage_lines(summary["tonnage"])
    return lines


def _tonnage_lines(tonnage: dict[str, Any]) -> list[str]:
    units = tonnage["units"]
    amount = next(name for name in ("tonnes", "volume", "area") if name in units)
    headings = {
        "cutoff": "cut-off",
        "share": "share",
        amount: amount,
        f"{amount}_q05": "5%",
        f"{amount}_q95": "95%",
        f"{amount}_smooth": "kriged",
        "grade": "grade",
        "metal": "metal",
    }
    return [
        text_table([row for row in tonnage["rows"] if row["kind"] == "all"], headings),
        "Units: " + "; ".join(f"{name} {unit}" for name, unit in units.items() if name in headings),
    ]
