"""The report on a block model, for a resource geologist."""

from collections.abc import Mapping, Sequence
from typing import Any

import jinja2
from jinja2.environment import TemplateModule

from geointerp.engines.base import Engine
from geointerp.report import model_views as views
from geointerp.report.coregionalization import coregionalization_figure
from geointerp.report.ellipsoids import ellipsoid_figure
from geointerp.report.glimpses import Glimpses
from geointerp.report.rendering import embedded, fragment, rendered
from geointerp.variogram.empirical import EmpiricalVariogram
from geointerp.variogram.models import Variogram


def database_part(compositing: Mapping[str, Any]) -> TemplateModule | None:
    """Return the HTML on the database and its compositing, from that job's summary; None for any other summary."""
    try:
        return fragment("model_database.html", dict(compositing))
    except (jinja2.TemplateError, TypeError, ValueError, AttributeError, LookupError):
        return None


def model_page(
    summary: dict[str, Any],
    glimpses: Glimpses,
    variograms: Mapping[str, tuple[Sequence[EmpiricalVariogram], Variogram]],
    compositing: Mapping[str, Any] | None,
    given: Sequence[tuple[str, Any]],
    command: str,
    engines: Mapping[str, Engine],
) -> str:
    """Return the HTML report on a block model.

    ``variograms`` and ``engines`` are by domain, and ``given`` are the options' labels and values.
    """
    unit = summary["samples"]["unit"]
    fitted = [each for each in summary["domains"] if "samples" in each]
    pictures: dict[str, dict[str, str]] = {"variograms": {}, "swaths": {}, "cross": {}}
    for domain in fitted:
        if (name := domain["name"]) in variograms:
            member = next(iter(domain.get("auto", {}).get("members", ())), domain)
            scale = f" ({member['transform']['name']})" if "transform" in member else ""
            pictures["variograms"][name] = embedded(
                ellipsoid_figure(*variograms[name], glimpses.survey.name + scale, unit)
            )
        if cross := coregionalization_figure(engines[name], domain, glimpses.survey.name, unit):
            pictures["cross"][name] = embedded(cross)
        if domain["model"]["estimated"]:
            pictures["swaths"][name] = embedded(views.swaths_figure(glimpses, domain["number"] - 1))
    confidence = views.confidence_figure(glimpses)
    return rendered(
        "model.html",
        summary,
        ("numpy", "scipy", "numba", "pyproj", "rasterio"),
        unit=unit,
        fitted=fitted,
        database=compositing and database_part(compositing),
        benches=embedded(views.benches_figure(glimpses)),
        sections=embedded(views.sections_figure(glimpses)),
        confidence=confidence and embedded(confidence),
        histograms=embedded(views.histograms_figure(glimpses, summary["columns"])),
        given=[(label, _shown(value)) for label, value in given],
        command=command,
        **pictures,
    )


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_shown, value))
    if isinstance(value, bool | float):
        return "yes" if value is True else f"{value:.12g}"
    return str(value) if isinstance(value, str | int | Variogram) else f"a {type(value).__name__} from Python"
