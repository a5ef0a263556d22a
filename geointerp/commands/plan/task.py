"""The steps of ``plan``: learn what is known, lay out the site, choose, write."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import geopandas
import numpy as np

from geointerp import feedback
from geointerp.commands.options.planning import MOST_FOR_A_TARGET, PLAN, PlanOptions
from geointerp.commands.plan import files
from geointerp.commands.plan.model import Knowledge, knowledge_of
from geointerp.commands.plan.site import Site, site_for
from geointerp.commands.runner.running import Drawable, runs, save_plot
from geointerp.commands.steps.tables import text_table
from geointerp.errors import InputError
from geointerp.fieldwork.sampling import first, infill
from geointerp.geodata.crs.systems import describe_crs, unit_name
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats


@dataclass(kw_only=True)
class Plan(Drawable):
    table: geopandas.GeoDataFrame = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class _Choice:
    chosen: list[int]  # candidates
    errors: list[float]  # with none of them, one, two and so on; NaN while there is no sample
    column: str
    measure: str  # what the errors are
    purposes: list[str] | None = None
    doubt: Floats | None = None  # each cell's chance of being on the wrong side


@runs(PLAN)
def plan(options: PlanOptions, outputs: Outputs) -> Plan:
    """Returns a result whose ``table`` is a GeoDataFrame of the new samples, in order of worth."""
    count = _checked_count(options)
    known = knowledge_of(options)
    survey, by_variance = known.survey, known.variogram is not None
    files.require_crs(options, survey.crs)
    cells = infill.cells_wanted(len(known.samples) + count) if by_variance else first.cells_wanted(count)
    site = site_for(options, survey, known.covariates, known.outline, cells)
    if not len(site.candidates):
        _require_room(0, count, site, options)
    choice = _choose(known, site, count, options)
    if options.target_error is None and len(choice.chosen) < count:
        site = _packed(site, count, len(choice.chosen), options)
        choice = _choose(known, site, count, options)
        _require_room(len(choice.chosen), count, site, options)
    new, purposes = site.candidates.points[np.array(choice.chosen, int)], choice.purposes
    columns = {choice.column: np.array(choice.errors[1:])} | ({"purpose": np.array(purposes)} if purposes else {})
    table = files.plan_table(site, choice.chosen, columns, options)
    files.write_plan(table, options, outputs)
    if options.error:
        files.write_errors(known, site, new, options.error, options.cell_size, outputs)
    account = {
        "count": len(new),
        "measure": choice.measure,
        "error_before": choice.errors[0],
        "error_after": choice.errors[-1],
        "errors": choice.errors,
        "target_met": options.target_error and choice.errors[-1] <= options.target_error,
        "area": site.area.area,
        "cells": len(site.ground),
        "candidates": len(site.candidates),
        "crs": None if table.crs is None else describe_crs(table.crs),
    }
    doubt = None if choice.doubt is None else _as_raster(choice.doubt, site)
    drawn = (site.grid, site.area, site.excluded, doubt, survey.xy, new.locations, choice.errors, choice.measure)
    result = Plan(
        summary={**known.summary, "plan": account},
        text=_text(known, account),
        table=table,
        _figure=("plans:plan_figure", *drawn, options.target_error),
    )
    save_plot(result, options.plot, outputs)
    return result


def _checked_count(options: PlanOptions) -> int:
    files.check_targets(options)
    if options.count is None and options.target_error is None:
        raise InputError("Say how many samples to plan with --count, or the error to reach with --target-error.")
    if options.extent_crs is not None and options.extent is None:
        raise InputError("--extent-crs needs --extent.")
    if options.candidates_crs is not None and options.candidates is None:
        raise InputError("--candidates-crs needs --candidates.")
    if options.threshold is not None and (options.target_error or 0) >= 0.5:
        raise InputError("With --threshold, --target-error is a share of the ground below one half, such as 0.05.")
    return options.count or MOST_FOR_A_TARGET


def _require_room(found: int, count: int, site: Site, options: PlanOptions) -> None:
    if found >= count:
        return
    apart = f" at least {options.min_distance:g} {unit_name(site.grid.crs)} apart" * bool(options.min_distance)
    eased = [each.flag for each in options.given() if each.name in ("count", "min_distance", "clearance", "cell_size")]
    remedies = [f"lower {' or '.join(eased)}"] * bool(eased) + [
        "give more candidates" if site.given else "widen the area"
    ]
    raise InputError(
        f"There is no room for {feedback.counted(count, 'new sample')}{apart}: "
        f"{f'at most {found:,} can find' if found else 'none finds'} a place. {', or '.join(remedies).capitalize()}."
    )


def _packed(site: Site, count: int, placed: int, options: PlanOptions) -> Site:
    """Samples that go where they are worth most leave gaps too narrow for others. Close rows of them may still fit."""
    rows = site.candidates.packed(options.min_distance)
    _require_room(max(len(rows), placed), count, site, options)
    feedback.note("Room is tight, so the samples are chosen from rows that are --min-distance apart.")
    return replace(site, candidates=site.candidates[rows], rows=site.rows[rows])


def _choose(known: Knowledge, site: Site, count: int, options: PlanOptions) -> _Choice:
    return _by_coverage(site, count, options) if known.variogram is None else _by_variance(known, site, count, options)


def _by_variance(known: Knowledge, site: Site, count: int, options: PlanOptions) -> _Choice:
    cells, wanted = site.ground.points, options.target_error or -math.inf
    aim, prior = known.aim(cells, options.threshold), known.prior(cells)
    floor = aim.error(prior.covariance.nugget * float(aim.weights.mean()))
    if options.threshold is None and 0 < wanted <= floor:
        raise InputError(
            f"No number of samples brings the error to {wanted:g}: the nugget alone leaves {floor:.4g}. "
            "Raise --target-error."
        )
    design = infill.Infill(prior, known.samples, site.ground, site.candidates, aim, count, options.min_distance)
    errors, advance = [design.error if len(known.samples) else math.nan], feedback.progress("Planning", count)
    # Until there is a sample for each term of the drift, the error is only that of a vague prior.
    fewest = prior.drift.terms - len(known.samples)
    while len(design.chosen) < count and not errors[-1] <= wanted and design.add():
        errors.append(design.error if len(design.chosen) >= fewest else math.nan)
        advance()
    advance(count - len(design.chosen))
    if not design.chosen and errors[0] <= wanted:
        feedback.note(f"The error is already {errors[0]:.4g}, so no sample is needed.")
    elif options.target_error and not errors[-1] <= wanted:
        cause = "Raise --count" if len(design.chosen) == count else "There is no room for more"
        feedback.warn(
            f"{len(design.chosen):,} new samples leave an error of {errors[-1]:.4g}, not {wanted:g}. {cause}."
        )
    if options.threshold is None:
        return _Choice(chosen=design.chosen, errors=errors, column="error", measure="RMS standard error")
    measure = f"Share on the wrong side of {options.threshold:g}"
    return _Choice(chosen=design.chosen, errors=errors, column="wrong_side", measure=measure, doubt=aim.weights)


def _by_coverage(site: Site, count: int, options: PlanOptions) -> _Choice:
    spacing = site.grid.transform.a * math.sqrt(len(site.ground) / count)
    chosen, pairs = first.first_survey(site.ground, site.candidates, count, options.min_distance, spacing)
    if pairs:
        feedback.note(f"The last {pairs} samples lie close to earlier ones, to show how values vary at short range.")
    return _Choice(
        chosen=chosen,
        errors=[math.nan, *first.mean_distances(site.ground.xy, site.candidates.xy[chosen])],
        column="distance",
        measure=f"Mean distance to a sample ({unit_name(site.grid.crs)})",
        purposes=["coverage"] * (len(chosen) - pairs) + ["close pair"] * pairs,
    )


def _as_raster(values: Floats, site: Site) -> Floats:
    raster = np.full(site.grid.shape, np.nan)
    raster[site.inside] = values
    return raster


def _text(known: Knowledge, account: dict[str, Any]) -> str:
    errors, count = account["errors"], account["count"]
    shown = sorted({round(count * tenth / 10) for tenth in range(11)})
    rows = [{"added": n, "error": errors[n]} for n in shown if math.isfinite(errors[n])]
    lines = [] if known.variogram is None else [f"Variogram: {known.variogram}", ""]
    lines += [text_table(rows, {"added": "Added", "error": account["measure"]}), ""]
    return "\n".join([*lines, f"Planned {feedback.counted(count, 'sample')}"])
