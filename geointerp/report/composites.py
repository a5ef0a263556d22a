"""The report on a drill-hole database and its composites. Its tables are the macros of ``holes.html``."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from geointerp.geodata.survey.holes.database import Database
from geointerp.numerics.arrays import Floats
from geointerp.numerics.spans import Spans
from geointerp.report.holes import grades_figure, lengths_figure, overview_figure
from geointerp.report.rendering import embedded, rendered


def composites_page(
    summary: dict[str, Any], database: Database, spans: Spans, values: Mapping[str, Floats], command: str
) -> str:
    """Return the HTML report on a database and the composites that ``spans`` and ``values`` hold."""
    lengths = database.assays.lengths
    (first, grades) = next(iter(database.values.items()))
    known = ~np.isnan(grades)
    histograms = {
        name: grades_figure(
            name, (assays, lengths), (values[name], spans.lengths), summary["values"][name].get("top_cut")
        )
        for name, assays in database.values.items()
    }
    tabulated = {finding.sentence for finding in database.checks.findings}
    return rendered(
        "composites.html",
        summary,
        ("numpy", "pandas", "pyproj"),
        decisions=[text for text in summary["notes"] if text not in tabulated],
        overview=embedded(overview_figure(database, spans, values)),
        histograms={name: embedded(figure) for name, figure in histograms.items()},
        lengths=embedded(lengths_figure(lengths[known], grades[known], spans.lengths, first, database.units.depth)),
        command=command,
    )
