"""The report: one HTML page with its pictures inside, and no scripts."""

from dataclasses import dataclass
from typing import Any

from matplotlib.figure import Figure

from geointerp.auto.blend import Blend
from geointerp.engines.base import Engine
from geointerp.engines.kriging.estimator import Kriging
from geointerp.geodata.crs.systems import unit_name
from geointerp.geodata.grids.footprint import Footprint
from geointerp.geodata.grids.grid import Canvas
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Floats
from geointerp.report.accuracy import validation_figure
from geointerp.report.coregionalization import coregionalization_figure
from geointerp.report.covariates import influence_figure
from geointerp.report.maps import surface_figure
from geointerp.report.rendering import embedded, rendered
from geointerp.report.samples import samples_figure
from geointerp.report.variograms import variogram_figure
from geointerp.report.verdicts import misfit_remark, msse_remark, verdicts
from geointerp.validation.accuracy import Accuracy
from geointerp.variogram.curves import curves_for

LIBRARIES = ("numpy", "scipy", "numba", "scikit-learn", "pandas", "rasterio", "pyproj")


@dataclass(frozen=True)
class Evidence:
    """All that the report on a map is made from."""

    summary: dict[str, Any]
    survey: Survey
    engine: Engine
    faults: Floats | None
    accuracy: Accuracy | None
    layers: dict[str, Canvas]
    footprint: Footprint | None  # if some of the map lies outside it
    command: str


def report_page(evidence: Evidence) -> str:
    """Return the HTML report on a map."""
    survey = evidence.survey
    summary = evidence.summary
    variogram, misfit = (None, "") if summary["method"] == "cokriging" else _variogram_figure(evidence)
    figures = {
        "maps": surface_figure(evidence.layers, survey, evidence.faults, evidence.footprint),
        "samples": samples_figure(survey, evidence.faults),
        "variogram": variogram,
        "influence": influence_figure(summary),
        "coregionalization": coregionalization_figure(evidence.engine, summary, survey.name, unit_name(survey.crs)),
        "validation": evidence.accuracy and validation_figure(evidence.accuracy.held, survey),
    }
    findings, doubts = verdicts(summary)
    return rendered(
        "report.html",
        summary,
        LIBRARIES,
        pictures={name: embedded(figure) for name, figure in figures.items() if figure},
        findings=findings,
        misfit=misfit,
        msse_remark=msse_remark(summary),
        doubts=[*summary["warnings"], *doubts],
        title=evidence.engine.title,
        command=evidence.command,
    )


def _variogram_figure(evidence: Evidence) -> tuple[Figure, str]:
    """Draw the variogram of the kriging that the map rests on most, on its scale; with none, that of the values.

    With it comes a remark, if the model sits off its lags.
    """
    survey = evidence.survey
    summary = evidence.summary
    kriging = evidence.engine.find(Kriging)
    described = summary
    if blend := evidence.engine.find(Blend):
        members = zip(blend.members_, summary["auto"]["members"], strict=True)
        kriging, described = next(
            ((member.kriging, about) for member, about in members if member.kriging), (None, summary)
        )
    model = kriging.variogram_ if kriging else None
    if kriging is None:
        curves = curves_for(survey.xy, survey.values, None, faults=evidence.faults)
        name = survey.name
    else:
        curves = curves_for(kriging.samples_.locations, kriging.residuals(), model, faults=evidence.faults)
        is_residual = "trend" in described or described["kriging"] not in ("ordinary", "simple")
        details = [described["transform"]["name"]] if "transform" in described else []
        if is_residual:
            details.append("residuals")
        name = f"{survey.name} ({', '.join(details)})" if details else survey.name
    unit = unit_name(survey.crs)
    remark = "" if model is None else misfit_remark(curves[0], model, described["variogram"]["fit"], unit, summary)
    return variogram_figure(curves, model, name, unit), remark
