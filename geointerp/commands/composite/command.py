"""The job: read, check, composite, and write."""

from dataclasses import dataclass, field

import pandas as pd

from geointerp import feedback
from geointerp.commands.composite.averaging import average
from geointerp.commands.composite.core import parse_top_cuts, prepare_core
from geointerp.commands.composite.intercepts import intercept_table
from geointerp.commands.composite.statistics import compare
from geointerp.commands.composite.summary import CompositesMade, CompositeSummary, DatabaseRead, InterceptsMade
from geointerp.commands.composite.tables import database_settings, open_tables
from geointerp.commands.composite.windows import lay_out
from geointerp.commands.options.holes import COMPOSITE, CompositeOptions
from geointerp.commands.runner.repeating import command_line
from geointerp.commands.runner.running import runs
from geointerp.commands.steps.logs import placed, write_points
from geointerp.core.result import TableResult
from geointerp.core.summary import plain
from geointerp.errors import InputError
from geointerp.geodata.reading.stated import value_unit_in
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
class Composites(TableResult):
    """A row for each composite, at its middle."""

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

    def _value_columns(self) -> list[str]:
        return [_column_of(name, self.table) for name in self._database.values]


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
    made = CompositesMade(
        windows=windows.settings,
        unsampled=options.unsampled,
        min_coverage=options.min_coverage,
        density=database.density_name,
        count=len(averaged.spans),
        holes=int(firsts_of(averaged.spans.owners).sum()),
    )
    found = None
    if intercepts is not None:
        found = InterceptsMade(count=len(intercepts), mean_thickness=float(intercepts["thickness"].mean()))
    summary = CompositeSummary(
        database=DatabaseRead.of(database),
        composites=made,
        values={name: compare(name, database, core, averaged) | treatment[name] for name in database.values},
        intercepts=found,
    )
    _describe(averaged.table, database, outputs)
    drawn = (database, averaged.spans, averaged.means.values)
    result = Composites(
        summary=plain(summary),
        text=summary.text(),
        record=outputs.record,
        table=placed(averaged.table, _AXES, database.crs),
        intercepts=None if intercepts is None else placed(intercepts, _AXES, database.crs),
        _database=database,
        _figure=("holes:overview_figure", *drawn),
    )
    _write_layers(result, options, outputs)
    if options.report:
        from geointerp.report.composites import composites_page

        said = plain(feedback.with_messages(result.summary, heard))
        outputs.write_text(options.report, composites_page(said, *drawn, command_line(COMPOSITE, options)))
    return result


def _describe(table: pd.DataFrame, database: Database, outputs: Outputs) -> None:
    """Record the roles of the composites' columns, and the unit of a local grid."""
    outputs.describe(z="z", hole="hole", length="length")
    if database.rocks is not None:
        outputs.describe(domain="domain")
    if database.crs is None and database.units.depth_metres is not None:
        outputs.describe(grid_unit=database.units.map)
    if len(database.values) == 1:
        (name,) = database.values
        outputs.describe(value=name, unit=value_unit_in(name), next_column=_column_of(name, table))


def _column_of(value: str, table: pd.DataFrame) -> str:
    """Return a value's column, which is renamed if the table has one of its own by that name."""
    renamed = f"{value}_input"
    return renamed if renamed in table else value


def _write_layers(result: Composites, options: CompositeOptions, outputs: Outputs) -> None:
    write_points(result.table, _AXES, options.output, outputs)
    if result.intercepts is not None and options.intercepts:
        # A hole has one intercept, so they are mapped in the plane.
        outputs.describe_file(options.intercepts, z=None, length=None)
        write_points(result.intercepts, _AXES, options.intercepts, outputs)
    if options.traces:
        outputs.describe_file(options.traces, value=None)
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
