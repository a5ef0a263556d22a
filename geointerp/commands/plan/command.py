"""The steps of ``plan``: learn what is known, lay out the site, choose, write."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.options.planning import MOST_FOR_A_TARGET, PLAN, PlanOptions
from geointerp.commands.plan import files
from geointerp.commands.plan.model import Knowledge, knowledge_of
from geointerp.commands.plan.site import Site, site_for
from geointerp.commands.runner.running import runs, save_plot
from geointerp.commands.steps.tables import text_table
from geointerp.core.result import TableResult
from geointerp.core.summary import inlined, omitted_if_none, plain
from geointerp.engines.kriging.estimator import default_search
from geointerp.errors import InputError
from geointerp.fieldwork.sampling import first, infill
from geointerp.fieldwork.sampling.faulted import FaultedInfill
from geointerp.fieldwork.sampling.objectives import Objective
from geointerp.fieldwork.sampling.posterior import Prior
from geointerp.geodata.crs.systems import describe_crs, unit_name
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats
from geointerp.numerics.search import Search
from geointerp.remedies import option, options_among


@dataclass(kw_only=True)
class Plan(TableResult):
    """The result of ``plan``. ``table`` holds the new samples, in order of worth."""


@dataclass(frozen=True, kw_only=True)
class Account:
    """What a plan achieves, and on what site."""

    count: int
    measure: str
    error_before: float
    error_after: float
    errors: list[float]
    target_met: bool | None
    area: float
    cells: int
    candidates: int
    crs: str | None
    unseen_share: float | None = omitted_if_none()  # with faults: of the cells, those that see no sample afterwards


@dataclass(frozen=True, kw_only=True)
class PlanSummary:
    """The summary of ``plan``: that of the samples and their model, and then the plan's own account."""

    model: Mapping[str, Any] = inlined()
    plan: Account


@dataclass(frozen=True, kw_only=True)
class _Choice:
    """The samples that were chosen, and the error that each leaves."""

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
    files.require_crs(options, known.samples.crs)
    site, choice = _fitted_choice(known, _site(known, count, options), count, options)
    new = site.candidates.points[np.array(choice.chosen, int)]

    columns = {choice.column: np.array(choice.errors[1:])}
    if choice.purposes:
        columns["purpose"] = np.array(choice.purposes)
    table = files.plan_table(site, choice.chosen, columns, options)
    outputs.describe(footprint=site.area, footprint_crs=None if site.grid.crs is None else site.grid.crs.to_wkt())
    files.write_plan(table, options, outputs)
    if options.error:
        files.write_errors(known, site, new, options.error, options.cell_size, outputs)

    account = Account(
        count=len(new),
        measure=choice.measure,
        error_before=choice.errors[0],
        error_after=choice.errors[-1],
        errors=choice.errors,
        target_met=None if options.target_error is None else choice.errors[-1] <= options.target_error,
        area=site.area.area,
        cells=len(site.ground),
        candidates=len(site.candidates),
        crs=None if table.crs is None else describe_crs(table.crs),
        unseen_share=_unseen_share(known, site, new.locations),
    )
    result = Plan(
        summary=plain(PlanSummary(model=known.summary, plan=account)),
        text=_text(known, account),
        table=table,
        record=outputs.record,
        _figure=_figure(known, site, choice, options.target_error),
    )
    save_plot(result, options.plot, outputs)
    return result


def _checked_count(options: PlanOptions) -> int:
    """Refuse options that do not go together, and return the most samples to plan."""
    files.check_targets(options)
    if options.count is None and options.target_error is None:
        raise InputError(
            f"Say how many samples to plan with {option('count')}, or the error to reach with {option('target_error')}."
        )
    if options.extent_crs is not None and options.extent is None:
        raise InputError(f"{option('extent_crs')} needs {option('extent')}.")
    if options.candidates_crs is not None and options.candidates is None:
        raise InputError(f"{option('candidates_crs')} needs {option('candidates')}.")
    if options.threshold is not None and (options.target_error or 0) >= 0.5:
        raise InputError(
            f"With {option('threshold')}, {option('target_error')} is a share of the ground below one half, such as "
            "0.05."
        )
    return options.count or MOST_FOR_A_TARGET


def _site(known: Knowledge, count: int, options: PlanOptions) -> Site:
    cells = first.cells_wanted(count)
    if known.variogram is not None:
        cells = infill.cells_wanted(len(known.samples.points) + count)
    site = site_for(
        options,
        known.samples,
        covariates=known.samples.covariates,
        outline=known.outline,
        faults=known.samples.faults,
        cells=cells,
    )
    if not len(site.candidates):
        _require_room(0, count, known, site, options)
    return site


def _fitted_choice(known: Knowledge, site: Site, count: int, options: PlanOptions) -> tuple[Site, _Choice]:
    """Return the site and the samples chosen on it, with fewer candidates if that makes room for them all.

    Samples that go where they are worth most leave gaps too narrow for others. Close rows of them may still fit.
    """
    choice = _choose(known, site, count, options)
    if options.target_error is not None or len(choice.chosen) == count:
        return site, choice
    rows = site.candidates.packed(options.min_distance)
    _require_room(max(len(rows), len(choice.chosen)), count, known, site, options)
    feedback.note(f"Room is tight, so the samples are chosen from rows that are {option('min_distance')} apart.")
    site = replace(site, candidates=site.candidates[rows], rows=site.rows[rows])
    choice = _choose(known, site, count, options)
    _require_room(len(choice.chosen), count, known, site, options)
    return site, choice


def _require_room(found: int, count: int, known: Knowledge, site: Site, options: PlanOptions) -> None:
    """Refuse the plan if places were found for fewer than ``count`` samples."""
    if found >= count:
        return
    wanted = feedback.counted(count, "new sample")
    if options.min_distance:
        wanted += f" at least {options.min_distance:g} {unit_name(site.grid.crs)} apart"
        if existing := len(known.samples.points):
            wanted += f", and as far from the {feedback.counted(existing, 'existing sample')}"
    placed = f"at most {found:,} can find a place" if found else "no place is open to even one"

    limits = {"min_distance", "clearance", "cell_size"}
    if found:
        limits.add("count")
    eased = options_among(*(each.name for each in options.given() if each.name in limits))
    remedies = [f"lower {eased}"] if eased else []
    remedies.append("give more candidates" if site.given else "widen the area")
    raise InputError(f"There is no room for {wanted}: {placed}.", remedies=remedies)


def _choose(known: Knowledge, site: Site, count: int, options: PlanOptions) -> _Choice:
    if known.variogram is None:
        return _by_coverage(site, count, options)
    return _by_variance(known, site, count, options)


def _by_variance(known: Knowledge, site: Site, count: int, options: PlanOptions) -> _Choice:
    """Choose the samples that lower the error most, until there are ``count`` or the wanted error is reached."""
    wanted = options.target_error or -math.inf
    objective = known.objective(site.ground.points, options.threshold)
    prior = known.prior(site.ground.points)
    floor = objective.error(prior.covariance.nugget * float(objective.weights.mean()))
    if options.threshold is None and 0 < wanted <= floor:
        raise InputError(
            f"No number of samples brings the error to {wanted:g}: the nugget alone leaves {floor:.4g}. "
            f"Raise {option('target_error')}."
        )

    design = _design(known, site, prior, objective, count, options.min_distance)
    errors = [design.error if len(known.samples.points) else math.nan]
    advance = feedback.progress("Planning", count)
    # Until there is a sample for each term of the drift, the error is only that of a vague prior.
    fewest = prior.drift.terms - len(known.samples.points)
    while len(design.chosen) < count and not errors[-1] <= wanted and design.add():
        errors.append(design.error if len(design.chosen) >= fewest else math.nan)
        advance()
    advance(count - len(design.chosen))

    if not design.chosen and errors[0] <= wanted:
        feedback.note(f"The error is already {errors[0]:.4g}, so no sample is needed.")
    elif options.target_error and not errors[-1] <= wanted:
        cause = f"Raise {option('count')}" if len(design.chosen) == count else "There is no room for more"
        feedback.warn(
            f"{len(design.chosen):,} new samples leave an error of {errors[-1]:.4g}, not {wanted:g}. {cause}."
        )
    if options.threshold is None:
        return _Choice(chosen=design.chosen, errors=errors, column="error", measure="RMS standard error")
    measure = f"Share on the wrong side of {options.threshold:g}"
    return _Choice(chosen=design.chosen, errors=errors, column="wrong_side", measure=measure, doubt=objective.weights)


def _design(
    known: Knowledge, site: Site, prior: Prior, objective: Objective, count: int, apart: float
) -> infill.Infill | FaultedInfill:
    """Return the planner that kriges this site as a map of it would."""
    if known.samples.faults is None:
        return infill.Infill(
            prior, known.samples.points, site.ground, site.candidates, objective, count=count, apart=apart
        )
    return FaultedInfill(
        prior,
        known.samples.points,
        site.ground,
        site.candidates,
        objective,
        sight=site.sight,
        neighborhood=default_search(known.variogram, prior.drift.terms),
        apart=apart,
    )


def _by_coverage(site: Site, count: int, options: PlanOptions) -> _Choice:
    """Choose the samples of a first survey, which has no variogram to go by."""
    spacing = site.grid.transform.a * math.sqrt(len(site.ground) / count)
    chosen, pairs = first.first_survey(
        site.ground, site.candidates, count, apart=options.min_distance, spacing=spacing, sight=site.sight
    )
    if pairs:
        feedback.note(f"The last {pairs} samples lie close to earlier ones, to show how values vary at short range.")
    return _Choice(
        chosen=chosen,
        errors=[math.nan, *first.mean_distances(site.ground.xy, site.candidates.xy[chosen], site.sight)],
        column="distance",
        measure=f"Mean distance to a sample ({unit_name(site.grid.crs)})",
        purposes=["coverage"] * (len(chosen) - pairs) + ["close pair"] * pairs,
    )


def _unseen_share(known: Knowledge, site: Site, new: Floats) -> float | None:
    """Return the share of the cells in which a map will find no sample for the faults, and warn of any."""
    if known.samples.faults is None:
        return None
    search = Search(np.vstack([known.samples.xy, new]), default_search(known.variogram, 1), known.samples.faults)
    share = float(np.isinf(search.distances(site.ground.xy)).mean())
    if share:
        feedback.warn(
            f"With the new samples, faults still hide {share:.2%} of the area from every sample, so a map will have no "
            "estimate there. Plan more samples."
        )
    return share


def _figure(known: Knowledge, site: Site, choice: _Choice, target: float | None) -> tuple[Any, ...]:
    """Return the name of the function that draws the plan, and its arguments."""
    doubt = None
    if choice.doubt is not None:
        doubt = np.full(site.grid.shape, np.nan)
        doubt[site.inside] = choice.doubt
    return (
        "plans:plan_figure",
        site.grid,
        site.area,
        site.excluded,
        known.samples.faults,
        doubt,
        known.samples.xy,
        site.candidates.xy[choice.chosen],
        choice.errors,
        choice.measure,
        target,
    )


def _text(known: Knowledge, account: Account) -> str:
    """Return what the command prints: the variogram, and the error after each tenth of the samples."""
    shown = sorted({round(account.count * tenth / 10) for tenth in range(11)})
    rows = [{"added": added, "error": account.errors[added]} for added in shown if math.isfinite(account.errors[added])]
    paragraphs = []
    if known.variogram is not None:
        paragraphs.append(f"Variogram: {known.variogram}")
    paragraphs.append(text_table(rows, {"added": "Added", "error": account.measure}))
    paragraphs.append(f"Planned {feedback.counted(account.count, 'sample')}")
    return "\n\n".join(paragraphs)
