"""From the options to the open tables, and to the settings by which they are checked."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from geointerp import feedback
from geointerp.commands.composite.core import parse_top_cuts
from geointerp.commands.options.holes import CompositeOptions, HoleOptions
from geointerp.commands.steps.reading import lab_rules, read_settings
from geointerp.errors import InputError
from geointerp.geodata.reading.sources import open_table, split_source
from geointerp.geodata.reading.table import ReadSettings, Table
from geointerp.geodata.survey.holes.collars import CollarSettings
from geointerp.geodata.survey.holes.database import DatabaseSettings, IntervalColumns, Tables
from geointerp.geodata.survey.holes.stations import SurveySettings
from geointerp.geodata.survey.holes.units import UnitSettings

if TYPE_CHECKING:
    from geointerp.geodata.types import Layer

_OF_SEVERAL_TABLES = (".xlsx", ".xlsm", ".ods", ".gpkg", ".sqlite", ".gdb", ".zip")
_ROCK_SHEETS = ("lithology", "litho", "lith", "geology")


def open_tables(options: HoleOptions) -> Tables:
    asked = (*options.value, options.hole, options.from_depth, options.to_depth, options.density)

    def other(source: Layer, usual: tuple[str, ...], *expected: str | None) -> Table:
        """The assays' encoding and marks serve for files of their kind, but not their sheet or their header's row."""
        own = replace(read_settings(options, expected), layer=None, header_row=None, clues=())
        alike = _suffix(source) == _suffix(options.input)
        return _open(source, own if alike else replace(own, encoding=None, delimiter=None), usual)

    surveys, rocks = options.surveys, options.lithology
    return Tables(
        assays=_open(options.input, read_settings(options, asked), ("assay", "assays")),
        collars=other(options.collars, ("collar", "collars"), options.collar_hole, options.x, options.y, options.z),
        surveys=None if surveys is None else other(surveys, ("survey", "surveys"), options.survey_hole, options.dip),
        lithology=None if rocks is None else other(rocks, _ROCK_SHEETS, options.lithology_hole, options.domain),
    )


def _suffix(source: Layer) -> str:
    return split_source(source)[0].suffix.lower() if isinstance(source, str) else ""


def _open(source: Layer, settings: ReadSettings, usual: tuple[str, ...]) -> Table:
    """One workbook often holds the whole database, in sheets with the ``usual`` names."""
    if _suffix(source) in _OF_SEVERAL_TABLES and settings.layer is None and "|layername=" not in str(source):
        for name in usual:
            with suppress(InputError):
                with feedback.recording(quiet=True):
                    open_table(source, replace(settings, layer=name, preview=True))
                settings = replace(settings, layer=name)
                break
    return open_table(source, settings)


def database_settings(options: CompositeOptions) -> DatabaseSettings:
    return DatabaseSettings(
        values=tuple(map(str, options.value)),
        density=options.density,
        domain=options.domain,
        where=options.where,
        skip_faults=options.bad_rows == "skip",
        top_cuts=lambda names: parse_top_cuts(options.top_cut, list(names)),
        rules=lab_rules(options),
        assays=IntervalColumns(hole=options.hole, top=options.from_depth, bottom=options.to_depth),
        lithology=IntervalColumns(hole=options.lithology_hole, top=options.lithology_from, bottom=options.lithology_to),
        collars=CollarSettings(
            hole=options.collar_hole,
            x=options.x,
            y=options.y,
            z=options.z,
            crs=options.crs,
            target_crs=options.target_crs,
            strays=options.strays,
        ),
        surveys=SurveySettings(
            hole=options.survey_hole,
            depth=options.survey_depth,
            azimuth=options.azimuth,
            dip=options.dip,
            down=options.dip_down,
            correction=options.azimuth_correction,
        ),
        units=UnitSettings(depth=options.depth_unit, elevation=options.elevation_unit, grid=options.grid_unit),
    )
