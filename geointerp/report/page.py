"""The report: one HTML page with its pictures inside, and no scripts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from jinja2.environment import TemplateModule
from matplotlib.figure import Figure

from geointerp.auto.blend import Blend
from geointerp.core.model import Model, Submodel
from geointerp.engines.kriging.estimator import Kriging
from geointerp.geodata.grids.footprint import Footprint
from geointerp.geodata.grids.grid import Canvas
from geointerp.report.accuracy import validation_figure
from geointerp.report.coregionalization import coregionalization_figure
from geointerp.report.covariates import influence_figure
from geointerp.report.maps import surface_figure
from geointerp.report.rendering import embedded, fragment, rendered
from geointerp.report.samples import samples_figure
from geointerp.report.variograms import variogram_figure
from geointerp.report.verdicts import AT_POINTS, OF_A_MAP, Words, misfit_remark, msse_remark, verdicts
from geointerp.validation.accuracy import Accuracy
from geointerp.variogram.curves import curves_for

LIBRARIES = ("numpy", "scipy", "numba", "scikit-learn", "pandas", "rasterio", "pyproj")
_LISTED = 30  # rows of a table


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """All that the report on a map, or on predictions, is made from."""

    summary: dict[str, Any]
    model: Model
    accuracy: Accuracy | None
    command: str
    layers: Mapping[str, Canvas] = field(default_factory=dict)  # of a map
    footprint: Footprint | None = None  # if some of a map lies outside it


def report_page(evidence: Evidence) -> str:
    """Return the HTML report on a map."""
    samples = evidence.model.samples
    return _page(evidence, surface_figure(evidence.layers, samples, samples.faults, evidence.footprint), OF_A_MAP)


def predictions_page(evidence: Evidence, figure: Figure, table: pd.DataFrame, noun: str) -> str:
    """Return the HTML report on predictions, with the first rows of their ``table``. ``noun`` names the targets."""
    columns = evidence.summary["columns"]
    listed = table[columns].head(_LISTED).astype(object)
    listed = listed.where(listed.notna(), None)
    rows = [[number, *cells] for number, cells in enumerate(listed.itertuples(index=False), 1)]
    return _page(evidence, figure, AT_POINTS, headings=["", *columns], rows=rows, noun=noun)


def _page(evidence: Evidence, figure: Figure, words: Words, **more: object) -> str:
    model = evidence.model
    samples = model.samples
    summary = evidence.summary
    figures = {"maps": figure, "samples": samples_figure(samples, samples.faults)}
    if evidence.accuracy is not None:
        figures["validation"] = validation_figure(evidence.accuracy.held, samples)
    methods = []
    for number, submodel in model.submodels.items():
        described = summary["domains"][number] if samples.domains.is_divided else summary
        methods.append(_method_section(submodel, described, words))
    findings, doubts = verdicts(summary, words)
    return rendered(
        "report.html",
        summary,
        LIBRARIES,
        pictures={name: embedded(each) for name, each in figures.items()},
        methods=methods,
        words=words,
        findings=findings,
        msse_remark=msse_remark(summary, words),
        doubts=[*summary["warnings"], *doubts],
        title=model.first.engine.title,
        command=evidence.command,
        **more,
    )


def _method_section(submodel: Submodel, described: dict[str, Any], words: Words) -> TemplateModule:
    """Return the part of the page about one domain's structure and method. ``described`` is its part of the summary."""
    samples = submodel.samples
    figures = {
        "influence": influence_figure(described),
        "coregionalization": coregionalization_figure(submodel.engine, described, samples.name, samples.distance_unit),
    }
    misfit = ""
    if described["method"] != "cokriging":
        figures["variogram"], misfit = _variogram_figure(submodel, described)
    return fragment(
        "method.html",
        described,
        pictures={name: embedded(figure) for name, figure in figures.items() if figure},
        part=submodel.name,
        words=words,
        misfit=misfit,
        title=submodel.engine.title,
    )


def _variogram_figure(submodel: Submodel, summary: dict[str, Any]) -> tuple[Figure, str]:
    """Draw the variogram of the kriging that the map rests on most, on its scale; with none, that of the values.

    With it comes a remark, if the model sits off its lags.
    """
    survey = submodel.samples
    kriging = submodel.engine.find(Kriging)
    described = summary
    if blend := submodel.engine.find(Blend):
        members = zip(blend.members_, summary["auto"]["members"], strict=True)
        kriging, described = next(
            ((member.kriging, about) for member, about in members if member.kriging), (None, summary)
        )
    model = kriging.variogram_ if kriging else None
    if kriging is None:
        curves = curves_for(survey.xy, survey.values, None, faults=survey.faults)
        name = survey.name
    else:
        curves = curves_for(kriging.samples_.locations, kriging.residuals(), model, faults=survey.faults)
        is_residual = "trend" in described or described["kriging"] not in ("ordinary", "simple")
        details = [described["transform"]["name"]] if "transform" in described else []
        if is_residual:
            details.append("residuals")
        name = f"{survey.name} ({', '.join(details)})" if details else survey.name
    unit = survey.distance_unit
    remark = "" if model is None else misfit_remark(curves[0], model, described["variogram"]["fit"], unit, summary)
    return variogram_figure(curves, model, name, unit), remark
