"""The job: read, check, composite, and write."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.composite.averaging import average
from geointerp.commands.composite.core import parse_top_cuts, prepare_core
from geointerp.commands.composite.intercepts import intercept_table
from geointerp.commands.composite.statistics import compare
from geointerp.commands.composite.tables import database_settings, open_tables
from geointerp.commands.composite.windows import lay_out
from geointerp.commands.options.holes import COMPOSITE, CompositeOptions
from geointerp.commands.runner.repeating import command_line
from geointerp.commands.runner.running import Drawable, plain, runs
from geointerp.commands.steps.logs import placed, write_points
from geointerp.commands.steps.tables import text_table
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import describe_crs
from geointerp.geodata.survey.holes.database import Database, read_database
from geointerp.geodata.writing.layers import check_layer_target, write_layer
from geointerp.geodata.writing.outputs import Outputs
from geointerp.geodata.writing.spreadsheets import write_csv
from geointerp.numerics.spans import firsts_of
from geointerp.remedies import option

_AXES = ["x", "y", "z"]
# An option, and those of which it needs one.
_NEEDS = {
    "bench_floor": ("bench_height",),
    "by_unit": ("lithology", "domain"),
    "unit": ("lithology", "domain"),
    "unit_dip": ("unit",),
    "unit_dip_direction": ("unit_dip",),
    "survey_hole": ("surveys",),
    "survey_depth": ("surveys",),
    **dict.fromkeys(("lithology_hole", "lithology_from", "lithology_to"), ("lithology",)),
}
_EXCLUSIVE = (
    ("length", "bench_height", "by_unit"),
    ("remainder", "bench_height", "by_unit"),
    ("unit_dip", "bench_floor"),
)


@dataclass(kw_only=True)
class Composites(Drawable):
    table: pd.DataFrame = field(repr=False)
    intercepts: pd.DataFrame | None = field(repr=False)
    _database: Database = field(repr=False)

    @property
    def traces(self) -> pd.DataFrame:
        """A GeoDataFrame with a 3-D line along each hole."""
        import geopandas
        import shapely

        database = self._database
        holes = database.drilled
        lines = [shapely.LineString(vertices) for vertices in database.paths.traces(holes)]
        columns = {"hole": [database.names[hole] for hole in holes.owners], "length": holes.lengths}
        return geopandas.GeoDataFrame(columns, geometry=lines, crs=database.crs)

    @property
    def checks(self) -> pd.DataFrame:
        """Every row that was repaired, doubted or left out."""
        return self._database.checks.table("hole")


@runs(COMPOSITE)
def composite(options: CompositeOptions, outputs: Outputs) -> Composites:
    """Returns a result with the composites as ``table``, a GeoDataFrame if there is a CRS; and with ``traces``,
    ``checks`` and, for a unit or a bench, ``intercepts``."""
    _check_request(options)
    with feedback.recording() as heard:
        database = read_database(open_tables(options), database_settings(options))
        cuts = parse_top_cuts(options.top_cut, list(database.values))
        core, treatment = prepare_core(database, cuts, options.unsampled)
        windows = lay_out(database, options)
        averaged = average(database, core, windows, options.min_coverage)
        intercepts = intercept_table(database, core, options) if _wants_intercepts(options) else None
    summary: dict[str, Any] = {
        "database": _account(database),
        "composites": {
            **windows.settings,
            "unsampled": options.unsampled,
            "min_coverage": options.min_coverage,
            "density": database.density_name,
            "count": len(averaged.spans),
            "holes": int(firsts_of(averaged.spans.owners).sum()),
        },
        "values": {name: compare(name, database, core, averaged) | treatment[name] for name in database.values},
    }
    if intercepts is not None:
        summary["intercepts"] = {"count": len(intercepts), "mean_thickness": float(intercepts["thickness"].mean())}
    drawn = (database, averaged.spans, averaged.means.values)
    result = Composites(
        summary=summary,
        text=_text(summary),
        table=placed(averaged.table, _AXES, database.crs),
        intercepts=None if intercepts is None else placed(intercepts, _AXES, database.crs),
        _database=database,
        _figure=("holes:overview_figure", *drawn),
    )
    _write_layers(result, options, outputs)
    if options.report:
        from geointerp.report.composites import composites_page

        said = plain({**summary, "notes": heard.notes, "warnings": heard.warnings})
        outputs.write_text(options.report, composites_page(said, *drawn, command_line(COMPOSITE, options)))
    return result


def _write_layers(result: Composites, options: CompositeOptions, outputs: Outputs) -> None:
    write_points(result.table, _AXES, options.output, outputs)
    if result.intercepts is not None:
        write_points(result.intercepts, _AXES, options.intercepts, outputs)
    if options.traces:
        write_layer(result.traces, options.traces, outputs)
    if options.checks:
        write_csv(result.checks, outputs.stage(options.checks))


def _wants_intercepts(options: CompositeOptions) -> bool:
    """A Python caller who writes no files gets those of a unit or a bench in the result."""
    return bool(options.intercepts or (not options.output and (options.unit or options.bench_floor is not None)))


def _check_request(options: CompositeOptions) -> None:
    given = {parameter.name for parameter in options.given()}
    for name, needs in _NEEDS.items():
        if name in given and not given & set(needs):
            raise InputError(f"{option(name)} needs {' or '.join(map(option, needs))}.")
    for names in _EXCLUSIVE:
        if len(together := [option(name) for name in names if name in given]) > 1:
            raise InputError(f"{' and '.join(together)} cannot be combined. Give one of them.")
    if options.unit_dip and options.unit_dip_direction is None:
        raise InputError(f"{option('unit_dip')} needs {option('unit_dip_direction')}.")
    if options.unit and options.output and not options.intercepts:
        raise InputError(
            f"{option('unit')} chooses the rock of the intercepts. Give a file for them with {option('intercepts')}."
        )
    if options.intercepts and options.bench_height and options.bench_floor is None and not options.unit:
        raise InputError(
            f"Say which bench the intercepts are of, by the elevation of its floor: {option('bench_floor')}."
        )
    for target in filter(None, (options.output, options.traces, options.intercepts)):
        check_layer_target(target)


def _account(database: Database) -> dict[str, Any]:
    collars = database.paths.collars
    return {
        "tables": database.tables,
        "holes": len(database.names),
        "logged_holes": len(database.logged),
        "logged_length": float(database.logged.lengths.sum()),
        "intervals": len(database.assays),
        "crs": None if database.crs is None else describe_crs(database.crs),
        "unit": database.units.map,
        "depth_unit": database.units.depth,
        "collar_bounds": np.concatenate([collars.min(axis=0), collars.max(axis=0)]),
        "checks": database.checks.summary(),
    }


def _text(summary: dict[str, Any]) -> str:
    made, database = summary["composites"], summary["database"]
    weighted = {"assays": "by length", "composites": "by mass" if made["density"] else "by length"}
    rows = [
        {"name": f"{name}, {stage} {weights}", **about[stage]}
        for name, about in summary["values"].items()
        for stage, weights in weighted.items()
    ]
    headings = {"name": "", "count": "Count", "length": "Length", "mean": "Mean", "cv": "CV", "max": "Greatest"}
    lines = [
        f"{feedback.counted(made['count'], 'composite')} by {made['by']} in {made['holes']:,} of "
        f"{feedback.counted(database['holes'], 'hole')}, {database['crs'] or 'no CRS'}",
        text_table(rows, headings),
    ]
    if found := summary.get("intercepts"):
        thickness = f"{found['mean_thickness']:.4g} {database['unit']}"
        lines.append(f"{feedback.counted(found['count'], 'intercept')}, {thickness} thick on average")
    return "\n".join(lines)
