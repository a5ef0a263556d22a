"""The job: read the horizons, make the layers, and say how to map them."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.options.mapping import MAP, MapOptions
from geointerp.commands.options.profiles import PROFILES, ProfileOptions
from geointerp.commands.profiles.layers import fit_profiles, stock_layers, value_layers
from geointerp.commands.profiles.stocks import concentration_units, fine_earth
from geointerp.commands.profiles.summary import LayerFigures, ProfilesRead, ProfilesSummary
from geointerp.commands.runner.repeating import command_line
from geointerp.commands.runner.running import runs, save_plot
from geointerp.commands.steps.logs import is_plain_table, joined_columns, placed, write_points
from geointerp.commands.steps.reading import lab_rules, read_settings
from geointerp.core.result import TableResult
from geointerp.core.summary import plain
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import crs_code, describe_crs
from geointerp.geodata.reading.names import find_name, listed
from geointerp.geodata.reading.sources import open_table
from geointerp.geodata.reading.stated import value_unit_in
from geointerp.geodata.reading.table import Table
from geointerp.geodata.survey.logs.checks import Checks
from geointerp.geodata.survey.logs.grades import read_values, value_columns
from geointerp.geodata.survey.logs.horizons import Horizons, HorizonSettings, read_horizons
from geointerp.geodata.survey.logs.intervals import tidy_intervals
from geointerp.geodata.units import GRADES
from geointerp.geodata.writing.layers import check_layer_target
from geointerp.geodata.writing.outputs import Outputs
from geointerp.geodata.writing.spreadsheets import write_csv
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option

_FEWEST_TO_MAP = 10


@dataclass(kw_only=True)
class Profiles(TableResult):
    """A row for each profile, with a column for each layer."""

    columns: list[str]  # those that hold the layers' values and stocks
    _checks: Checks = field(repr=False)

    @property
    def checks(self) -> pd.DataFrame:
        """Every row that was repaired, doubted or left out."""
        return self._checks.table("profile")

    def _value_columns(self) -> list[str]:
        return self.columns


@runs(PROFILES)
def profiles(options: ProfileOptions, outputs: Outputs) -> Profiles:
    """Returns a result whose ``table`` has a row for each profile, and whose ``columns`` name the layers in it."""
    _check_request(options)
    horizons, values, contents = _read(options)
    measured = values | contents
    layers: dict[str, Floats] = {}
    rows = np.array(list(measured.values()))
    spans, tidy = tidy_intervals(horizons.sheet, horizons.owners, horizons.tops, horizons.bottoms, rows)
    shown = {}
    for name, column in zip(measured, tidy, strict=True):
        fitted = fit_profiles(name, spans, column, horizons.names, options)
        layers |= (stock_layers if name in contents else value_layers)(name, fitted, options)
        if name in values:
            shown[name] = (fitted.observed, fitted.function, fitted.means)
    if np.isnan(list(layers.values())).all():
        raise InputError(
            f"No profile covers a layer of {option('depths')}. The horizons run from {spans.tops.min():g} to "
            f"{spans.bottoms.max():g} cm: check {option('depths')}, {option('depth_unit')} and "
            f"{option('min_coverage')}."
        )
    axes = ["longitude", "latitude"] if horizons.crs is not None and horizons.crs.is_geographic else ["x", "y"]
    own = {horizons.name_column: horizons.names, **dict(zip(axes, horizons.xy.T, strict=True)), **layers}
    summary = _summary(horizons, layers, options)
    outputs.describe(grid_unit=horizons.grid_unit)
    _describe(list(values), list(layers), outputs)
    result = Profiles(
        summary=plain(summary),
        text=summary.text(),
        record=outputs.record,
        table=placed(joined_columns(own, dict(horizons.constants().items())), axes, horizons.crs),
        columns=list(layers),
        _checks=horizons.sheet.checks,
        _figure=("profiles:profiles_figure", horizons.names, options.depths, shown),
    )
    write_points(result.table, axes, options.output, outputs)
    if options.checks:
        write_csv(result.checks, outputs.stage(options.checks))
    save_plot(result, options.plot, outputs)
    return result


def _check_request(options: ProfileOptions) -> None:
    if len(options.depths) < 2 or (np.diff(options.depths) < 0.001).any():
        raise InputError(f"{option('depths')} takes two or more depths that increase, such as 0,5,15,30.")
    if options.depths[-1] <= 3:
        feedback.warn(
            f"{option('depths')} is in centimetres, whatever the table's unit, and ends at {options.depths[-1]:g}."
        )
    given = {parameter.name: option(parameter.name) for parameter in options.given()}
    for name in ("coarse_fragments", "concentration_unit"):
        if name in given and options.bulk_density is None:
            raise InputError(f"{given[name]} is for stocks, which need {option('bulk_density')}.")
    if "smoothing" in given and options.fit != "spline":
        raise InputError(f"{option('smoothing')} is for {option('fit', 'spline')}.")
    if options.output:
        check_layer_target(options.output)
        longest = max(len(f"{name}_{options.depths[-2]:g}_{options.depths[-1]:g}") for name in options.value)
        if options.output.lower().endswith(".shp") and (longest > 10 or options.bulk_density):
            raise InputError("A shapefile would cut the depths off the columns' names. Write .gpkg or .csv.")


def _column(table: Table, asked: str | None) -> str | None:
    return None if asked is None else find_name(asked, table.names, table.label)


def _read(options: ProfileOptions) -> tuple[Horizons, dict[str, Floats], dict[str, Floats]]:
    """The horizons, each row's values, and each row's stocks in a centimetre."""
    asked = (*options.value, options.profile, options.top, options.bottom, options.x, options.y)
    table = open_table(options.input, read_settings(options, asked))
    names, rules = value_columns(table, list(map(str, options.value))), lab_rules(options)
    density, stones = (_column(table, name) for name in (options.bulk_density, options.coarse_fragments))
    settings = HorizonSettings(
        measured=(*names, *filter(None, (density, stones))),
        rules=rules,
        profile=options.profile,
        top=options.top,
        bottom=options.bottom,
        depth_unit=options.depth_unit,
        x=options.x,
        y=options.y,
        crs=options.crs,
        grid_unit=options.grid_unit,
        where=options.where,
        skip_faults=options.bad_rows == "skip",
    )
    horizons = read_horizons(table, settings)
    values = {name: read_values(horizons.sheet, name, rules, options.where) for name in names}
    if density is None:
        return horizons, values, {}
    units = concentration_units(names, options.concentration_unit)
    earth = fine_earth(horizons.sheet, density, stones, rules)
    return horizons, values, {f"{name}_stock": values[name] * GRADES[unit] * earth for name, unit in units.items()}


def _describe(names: list[str], columns: list[str], outputs: Outputs) -> None:
    """Record the quantity if there is just one, and its column if it has just one layer."""
    if len(names) == 1:
        outputs.describe(value=names[0])
    if len(columns) == 1:
        outputs.describe(next_column=columns[0], unit=value_unit_in(names[0]))


def _summary(horizons: Horizons, layers: dict[str, Floats], options: ProfileOptions) -> ProfilesSummary:
    table = horizons.sheet.table
    read = ProfilesRead(
        source={"name": table.label, **table.details},
        rows=len(table.rows),
        horizons=int(horizons.sheet.usable.sum()),
        count=len(horizons.names),
        crs=None if horizons.crs is None else describe_crs(horizons.crs),
        checks=horizons.sheet.checks.summary(),
    )
    return ProfilesSummary(
        profiles=read,
        fit=options.fit,
        smoothing=options.smoothing if options.fit == "spline" else None,
        depths=options.depths,
        layers=[LayerFigures.of(name, values) for name, values in layers.items()],
        map_command=_map_command(horizons, layers, options.output),
    )


def _map_command(horizons: Horizons, layers: dict[str, Floats], output: str | None) -> str | None:
    """Of the layers that enough places have. A plain table does not carry its CRS, so the command states it."""
    places = horizons.xy @ np.array([1, 1j])
    fields = tuple(
        name for name, each in layers.items() if len(np.unique(places[np.isfinite(places + each)])) >= _FEWEST_TO_MAP
    )
    if not output or not fields:
        return None
    if few := [name for name in layers if name not in fields]:
        feedback.note(f"The map command leaves out {listed(few, 6)}, which under {_FEWEST_TO_MAP} profiles have.")
    crs = horizons.crs if is_plain_table(output) else None
    stated = None if crs is None else crs_code(crs) or crs.to_wkt()
    raster = str(Path(output).with_suffix(".tif"))
    return command_line(MAP, MapOptions(input=output, value=fields, crs=stated, output=raster))
