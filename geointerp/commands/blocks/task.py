"""The steps of a block model: read, frame, divide, fit, estimate by slab, write."""

import json
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from geointerp import feedback
from geointerp.commands.blocks import evidence
from geointerp.commands.blocks.files import files_for
from geointerp.commands.blocks.fitting import FittedDomain, fit_domains, search_passes
from geointerp.commands.blocks.result import BlockModel, require_room_in_memory
from geointerp.commands.blocks.slabs import Modeller, Piece, SlabJob
from geointerp.commands.blocks.totals import Totals
from geointerp.commands.options.blocks import BLOCKS, BlockOptions
from geointerp.commands.options.borrowing import recast
from geointerp.commands.options.mapping import EstimationOptions
from geointerp.commands.options.methods import SpaceMethodOptions
from geointerp.commands.runner.repeating import command_line
from geointerp.commands.runner.running import plain, runs, save_plot
from geointerp.commands.steps.domains import Domains, domains_of
from geointerp.commands.steps.estimating import check_request, method_lines
from geointerp.commands.steps.inputs import load_inputs
from geointerp.commands.steps.methods import build_engine, require_used
from geointerp.commands.steps.parts import tagged, tags_of
from geointerp.commands.steps.saved import saved_model_text
from geointerp.commands.steps.tables import text_table
from geointerp.commands.steps.volume import volume_for
from geointerp.errors import InputError
from geointerp.geodata.writing.geotiff import dtype_for
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.layout import Layout
from geointerp.report.glimpses import Glimpses


@runs(BLOCKS)
def blocks(options: BlockOptions, outputs: Outputs) -> BlockModel:
    """Returns a BlockModel, with arrays such as ``estimate`` and the centroids as ``table``."""
    _check(options)
    with feedback.recording() as heard, ExitStack() as stack:
        client = None
        if options.scheduler is not None:
            from geointerp.commands.steps.cluster import connect

            client = connect(options.scheduler, stack)
        own = replace(options, z=options.z or "z")
        inputs = load_inputs(recast(own, SpaceMethodOptions), also=(options.domain,) if options.domain else ())
        survey, source = inputs.survey, options.composite_summary
        compositing = None if source is None else evidence.read_compositing(source, survey.name)
        volume = volume_for(own, survey, options.cell_size, options.extent)
        domains, grid = domains_of(own, inputs), volume.grid
        files = files_for(options, outputs, is_divided=domains.is_divided)
        files.require_room(grid)
        if not options.output:
            require_room_in_memory(grid, files.names)
        fitted = fit_domains(own, inputs, domains, grid.sides)
        job = SlabJob(grid, {number: each.estimator for number, each in fitted.items()}, (*files.names, "clipping"))
        is_counted = files.tables or files.vtks or options.diagnostics or options.report or not options.output
        layout, pieces = Layout(inputs.samples.locations, holes=survey.holes), list[Piece]()
        totals = Totals(grid, len(domains.names), len(search_passes(options)), layout.reach)
        modeller, glimpses = Modeller(job, volume, domains), Glimpses(grid, survey, domains.names, domains.of_samples)
        sinks: list[Callable[[Piece], object]] = [totals, lambda piece: glimpses.add(piece.places, piece.found)]
        sinks += [] if options.output else [pieces.append]
        tags = _tags(options, survey.name, modeller, fitted)
        sinks += files.sinks(grid, domains.names, tags, dtype_for(survey.values), outputs, stack)
        replace(modeller, job=replace(job, in_full=bool(is_counted))).run(sinks, client)
        stack.close()
        is_limited = bool(options.max_distance or options.radius or options.pass_radii)
        summary = {
            "method": options.method,
            "samples": survey.summary,
            "grid": grid.summary(),
            "model": totals.account(is_positive=survey.values.min() >= 0, is_limited=is_limited),
            "columns": files.names,
            "domains": _domain_summaries(options, domains, fitted, totals),
        }
    if not domains.is_divided:
        summary = {**fitted[0].summary, **summary}
    summary = plain(summary | {"notes": heard.notes, "warnings": heard.warnings})
    model = BlockModel(
        summary=summary, text=_text(summary), _modeller=modeller, _names=files.names, _pieces=pieces,
        _figure=("model_views:overview_figure", glimpses),
    )  # fmt: skip
    save_plot(model, options.plot, outputs)
    _save_variograms(options, fitted, outputs)
    if options.report:
        from geointerp.report.model_page import model_page

        variograms = {each.name: found for each in fitted.values() if (found := evidence.variogram_of(each))}
        given = [(p.label, getattr(options, p.name)) for p in options.given() if not p.kind.is_output]
        engines = {each.name: each.engine for each in fitted.values()}
        page = model_page(summary, glimpses, variograms, compositing, given, command_line(BLOCKS, options), engines)
        outputs.write_text(options.report, page)
    return model


def _check(options: BlockOptions) -> None:
    """Refuse before anything is read what could not be delivered."""
    require_used(options, [options.method])  # type: ignore[arg-type]
    for changes in search_passes(options):
        engine = build_engine(recast(options, SpaceMethodOptions, variogram=None, **changes), options.method)
    check_request(engine, recast(options, EstimationOptions), errors=bool(options.error))
    for name, given in (
        ("composite-summary", options.composite_summary is not None),
        ("no-validation", options.no_validation),
    ):
        if given and not options.report:
            raise InputError(f"--{name} is for the report. Give --report.")


def _domain_summaries(
    options: BlockOptions, domains: Domains, fitted: dict[int, FittedDomain], totals: Totals
) -> list[dict[str, Any]]:
    found = []
    for number, name in enumerate(domains.names):
        entry = {"name": name, "number": number + 1, "model": totals.of(number)}
        if domain := fitted.get(number):
            searches = [each.search.neighborhood for each in domain.estimator.passes if each.search]
            entry |= {
                **domain.summary,
                "samples": evidence.sample_statistics(domain),
                "searches": list(map(vars, searches)),
            }
            if options.report and not options.no_validation:
                entry["validation"] = evidence.held_out_scores(domain, options.method, options.seed)
        found.append(entry)
    return found


def _tags(options: BlockOptions, field: str, modeller: Modeller, fitted: dict[int, FittedDomain]) -> dict[str, str]:
    grid, names = modeller.job.grid, modeller.domains.names
    tags = {"method": options.method, "field": field, "top": f"{grid.top:.14g}", "level_height": f"{grid.height:.14g}"}
    tags["elevations"] = ",".join(f"{z:.14g}" for z in grid.elevations)
    if modeller.domains.is_divided:
        tags["domains"] = json.dumps(dict(enumerate(names, 1)), ensure_ascii=False)
    return tags | {"parameters": json.dumps(plain({each.name or "all": each.summary for each in fitted.values()}))}


def _save_variograms(options: BlockOptions, fitted: dict[int, FittedDomain], outputs: Outputs) -> None:
    if not options.save_variogram:
        return
    for domain, tag in zip(fitted.values(), tags_of(each.name or "all" for each in fitted.values()), strict=True):
        target = tagged(options.save_variogram, tag) if domain.name else options.save_variogram
        if domain.name:
            outputs.reserve(target, "save_variogram")
        outputs.write_text(target, saved_model_text(domain.engine, domain.inputs, domain.options))


def _text(summary: dict[str, Any]) -> str:
    model, lines, rows = summary["model"], [], []
    for domain in filter(lambda domain: "samples" in domain, summary["domains"]):
        lines += [f"Domain {domain['name']}"] * bool(domain["name"]) + method_lines(domain)
        samples = {"samples": domain["samples"]["count"], "declustered": domain["samples"]["declustered_mean"]}
        rows.append({"name": domain["name"] or "all", **samples, **domain["model"]})
    digits = feedback.digits_for(model["min"], model["max"])
    lines.append(
        f"Model: {model['estimated']:,} of {model['inside']:,} blocks estimated, from {model['min']:.{digits}g} to "
        f"{model['max']:.{digits}g}, mean {model['mean']:.{digits}g}"
    )
    headings = {"estimated": "blocks", "volume": "volume", "mean": "mean", "nearest_mean": "nearest sample"}
    lines.append(text_table(rows, {"name": "domain", "samples": "samples", **headings, "declustered": "declustered"}))
    if len(model["passes"]) > 1:
        lines.append(text_table(model["passes"], {"pass": "pass", **headings}))
    return "\n".join(lines)
