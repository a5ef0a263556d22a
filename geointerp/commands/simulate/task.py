"""The steps of a simulation: read, frame, fit, draw by tile, count, write."""

from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.options.simulation import SIMULATE, SimulateOptions
from geointerp.commands.runner.running import plain, runs, save_plot
from geointerp.commands.simulate import files, points, tonnage
from geointerp.commands.simulate.cells import Cells
from geointerp.commands.simulate.ground import check_dimensions, ground_for
from geointerp.commands.simulate.model import Fit, as_method, fit_model, quantiles_of
from geointerp.commands.simulate.result import Simulation, in_memory
from geointerp.commands.simulate.tiles import FIRST_FEW, REALIZATIONS, SUMMARIES, Drawing, Sink
from geointerp.commands.steps.domains import Domains, domains_of
from geointerp.commands.steps.frame import template_grid
from geointerp.commands.steps.inputs import Inputs, load_inputs
from geointerp.commands.steps.loading import load_targets
from geointerp.commands.steps.tables import text_table
from geointerp.engines.prediction import report_counts
from geointerp.errors import InputError
from geointerp.geodata.grids.grid import Canvas, Grid
from geointerp.geodata.survey.survey import Survey
from geointerp.geodata.writing.layers import write_layer
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats

_PICTURE_CELLS, _PICTURES = 250_000, 4
_KEPT_VALUES = 30_000_000


@runs(SIMULATE)
def simulate(options: SimulateOptions, outputs: Outputs) -> Simulation:
    """Returns a result with ``realizations``, their ``estimate`` and ``std_error``, and the ``grade_tonnage`` table."""
    _check(options)
    template = template_grid(options)
    with feedback.recording() as heard:
        inputs = load_inputs(
            as_method(options), crs=template.crs if template else None,
            also=(options.domain,) if options.domain else (), rasters_only=options.at is None,
        )  # fmt: skip
        domains = domains_of(options, inputs)
        if options.at is None:
            result, fit, pictures = _on_a_grid(options, template, inputs, domains, outputs)
        else:
            result, fit, pictures = _at_points(options, inputs, domains, outputs)
    described = {"method": "simulation", "domains": fit.summaries} if domains.is_divided else fit.summaries[""]
    result.summary = plain({**described, "samples": inputs.survey.summary, **result.summary})
    result.text = "\n".join(_lines(result.summary, fit))
    save_plot(result, options.plot, outputs)
    if options.report:
        from geointerp.commands.runner.repeating import command_line
        from geointerp.report.simulation import simulation_page

        said = result.summary | {"notes": heard.notes, "warnings": heard.warnings}
        page = simulation_page(said, pictures, result.grade_tonnage, fit.reproductions, command_line(SIMULATE, options))
        outputs.write_text(options.report, page)
    return result


def _check(options: SimulateOptions) -> None:
    points.check_points(options)
    check_dimensions(options)
    if options.block_points is not None and not options.block:
        raise InputError("--block-points needs --block.")
    if 1 in options.quantiles:
        raise InputError("--quantiles must be between 0 and 1, such as 0.05,0.95.")
    if options.realizations < 2 and (options.error or options.quantiles or options.exceed):
        raise InputError("A standard deviation, a quantile or a probability needs more than one realisation.")


def _at_points(
    options: SimulateOptions, inputs: Inputs, domains: Domains, outputs: Outputs
) -> tuple[Simulation, Fit, tuple[Any, ...]]:
    targets = load_targets(
        options.at, options, inputs.survey, columns=inputs.columns, crs=options.at_crs, z=options.at_z
    )
    fit = fit_model(options, inputs, domains, smooth=False)
    _check_thresholds(fit, options.exceed)
    values = points.values_at(targets, fit.model, domains, inputs)
    table = points.table_of(targets, values, inputs.survey, options)
    if options.at_output:
        write_layer(table, options.at_output, outputs)
    summary = {"simulation": _described(options, np.nanmean(values, axis=1), int(np.isfinite(values[0]).sum()))}
    pictures = (values[:_PICTURES], targets.xy, inputs.survey)
    drawn = ("simulation:realizations_figure", *pictures)
    return Simulation(summary=summary, table=table, _arrays={REALIZATIONS: values}, _figure=drawn), fit, pictures


def _on_a_grid(
    options: SimulateOptions, template: Grid | None, inputs: Inputs, domains: Domains, outputs: Outputs
) -> tuple[Simulation, Fit, tuple[Any, ...]]:
    survey, targets = inputs.survey, files.raster_targets(options, outputs)
    ground = ground_for(options, template, inputs)
    cells = ground.cells
    files.require_room(targets, cells, options.realizations, survey.values)
    with ExitStack() as stack:
        client, counting = None, None
        if options.scheduler is not None:
            from geointerp.commands.steps.cluster import connect

            client = connect(options.scheduler, stack)
        if tonnage.is_wanted(options):
            counting = stack.enter_context(tonnage.Counting(options, cells, domains, survey.values))
        fit = fit_model(options, inputs, domains, smooth=counting is not None)
        _check_thresholds(fit, (*options.exceed, *options.cutoffs))
        if options.block:
            cells = cells.as_blocks([each.model_ for each in fit.model.simulators], options.block_points)
        drawing = Drawing(fit.model, cells, ground, domains, inputs.covariates, options.quantiles, options.exceed)
        canvases = [Canvas(cells.grid, _PICTURE_CELLS) for _ in range(min(_PICTURES, options.realizations))]
        shown, near = _level_to_show(cells, survey)
        sinks, arrays = [(FIRST_FEW, _painter(canvases, shown))], {}
        is_small = options.realizations * cells.levels * cells.grid.cells <= _KEPT_VALUES
        if is_small and not counting and not any(p.kind.is_output for p in options.given()):
            arrays[REALIZATIONS], keep = in_memory(drawing, options.realizations)
            sinks.append((REALIZATIONS, keep))
        tags = {"method": "simulation", "field": survey.name, "seed": str(options.seed)}
        tags["variogram"] = "; ".join(str(each.model_) for each in fit.model.simulators)
        for name, path in targets.items():
            sinks.append((name, files.opened(name, path, drawing, survey.name, tags | {"layer": name}, outputs, stack)))
        if options.centroids:
            sinks.append((SUMMARIES, files.centroid_table(options.centroids, drawing, outputs, stack)))
        totals = drawing.run(sinks, counting, client)
    report_counts(totals.counts, "point" if options.block else "cell")
    described = _described(options, totals.values / totals.cells, totals.cells) | {"block_points": cells.points}
    described |= {"level_shown": cells.blocks.level_names()[shown]} if cells.blocks else {}
    pictures = (np.array([each.values for each in canvases]), canvases[0].grid, near)
    result = Simulation(
        summary={"grid": (cells.blocks or cells.grid).summary(), "simulation": described}, _drawing=drawing,
        _arrays=arrays, _figure=("simulation:realizations_figure", *pictures),
    )  # fmt: skip
    if counting:
        if not options.block:
            feedback.note("Values are counted at the size of a sample. For mining blocks or plots, add --block.")
        table, units = counting.table(totals.sums, survey.name), counting.units(survey.name)
        result = replace(result, grade_tonnage=table, _figure=("simulation:curves_figure", table, units))
        result.summary["tonnage"] = {"units": units, "rows": table.drop(columns="units").to_dict("records")}
        if options.grade_tonnage:
            outputs.write_text(options.grade_tonnage, table.to_csv(index=False, float_format="%.8g"))
    return result, fit, pictures


def _level_to_show(cells: Cells, survey: Survey) -> tuple[int, Survey]:
    """The one whose samples hold the most metal, and those samples."""
    if not cells.blocks:
        return 0, survey
    offsets = (cells.blocks.top - survey.locations[:, 2]) // cells.blocks.height
    levels = np.clip(offsets, 0, cells.levels - 1).astype(int)
    shown = int(np.bincount(levels, (survey.values - survey.values.min()) * (levels == offsets)).argmax())
    return shown, replace(survey, xy=survey.xy[offsets == shown])


def _painter(canvases: list[Canvas], shown: int) -> Sink:
    def paint(values: Floats, row: int, column: int, level: int) -> None:
        for canvas, field in zip(canvases, values, strict=True) if level == shown else ():
            canvas.write(field, row, column)

    return paint


def _check_thresholds(fit: Fit, thresholds: tuple[float, ...]) -> None:
    simulators = fit.model.simulators
    highest = max(each.y_.max() for each in simulators)
    if simulators[0].transform == "normal-score" and max(thresholds, default=-np.inf) >= highest:
        feedback.warn(
            f"Normal scores give no value above the highest sample, {highest:g}, so nothing exceeds "
            f"{max(thresholds):g}. --transform log or box-cox goes beyond the samples."
        )


def _described(options: SimulateOptions, means: Floats, count: int) -> dict[str, Any]:
    low, high = quantiles_of(means, (0.05, 0.95))
    spread = {"mean": means.mean(), "mean_q05": low, "mean_q95": high}
    return {"realizations": options.realizations, "seed": options.seed, "simulated": count, **spread}


def _lines(summary: dict[str, Any], fit: Fit) -> list[str]:
    lines = [
        f"Variogram{name and f' of {name}'} ({each['transform']['name']}): {each['variogram']['text']}"
        for name, each in fit.summaries.items()
    ]
    drawn = summary["simulation"]
    noun = "block" if "level_shown" in drawn else "cell" if "grid" in summary else "point"
    lines.append(
        f"{feedback.counted(drawn['realizations'], 'realisation')} of "
        f"{feedback.counted(drawn['simulated'], noun)}: "
        + ("mean {mean:.5g}" + " ({mean_q05:.5g} to {mean_q95:.5g})" * (drawn["realizations"] > 1)).format(**drawn)
    )
    if counted := summary.get("tonnage"):
        units = counted["units"]
        amount = next(name for name in ("tonnes", "volume", "area") if name in units)
        headings = {"cutoff": "cut-off", "share": "share", amount: amount, f"{amount}_q05": "5%"}
        headings |= {f"{amount}_q95": "95%", f"{amount}_smooth": "kriged", "grade": "grade", "metal": "metal"}
        lines.append(text_table([row for row in counted["rows"] if row["kind"] == "all"], headings))
        lines.append("Units: " + "; ".join(f"{name} {unit}" for name, unit in units.items() if name in headings))
    return lines
