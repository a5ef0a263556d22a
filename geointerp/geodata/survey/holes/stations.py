"""The direction of each hole: from the survey table, else from its collar, else straight down."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.reading.numbers import Cell, ascii_digits, distinct_cells
from geointerp.geodata.reading.stated import length_unit_in
from geointerp.geodata.reading.table import Table
from geointerp.geodata.survey.holes.collars import Collars
from geointerp.geodata.survey.holes.units import Units, warn_of_other_unit
from geointerp.geodata.survey.logs import headings
from geointerp.geodata.survey.logs.checks import Checks, Sheet
from geointerp.geodata.survey.logs.intervals import plain_numbers, start_checks
from geointerp.geodata.survey.logs.labels import read_labels
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.desurvey import angles_between, directions
from geointerp.numerics.spans import DEEPEST, depths_of, firsts_of, marks_at, owners_of
from geointerp.remedies import option

_ANGLE = re.compile(r"(?:([ns]) ?)?([-+]?\d+(?:[.,]\d+)?) ?(?:°|º|o|deg)? ?([ew])?")
_SHARP_TURN, _REVERSAL = np.radians(30), np.radians(60)


@dataclass(frozen=True, kw_only=True)
class SurveySettings:
    hole: str | None = None
    depth: str | None = None
    azimuth: str | None = None
    dip: str | None = None
    down: str | None = None  # positive, negative, or zero for an angle from the vertical
    correction: float = 0


@dataclass(frozen=True)
class Stations:
    marks: Integers
    headings: Floats

    def plus(self, other: "Stations") -> "Stations":
        """With the stations of ``other`` in the holes that have none here."""
        new = ~np.isin(owners_of(other.marks), owners_of(self.marks))
        marks = np.concatenate([self.marks, other.marks[new]])
        order = np.argsort(marks, kind="stable")
        return Stations(marks[order], np.vstack([self.headings, other.headings[new]])[order])


def read_stations(
    table: Table | None, collars: Collars, ends: Floats, units: Units, settings: SurveySettings
) -> tuple[Stations, dict[str, str | None]]:
    """A station or more in every hole, and the survey's columns. ``ends`` are the holes' logged depths."""
    stations, columns = Stations(np.empty(0, np.int64), np.empty((0, 3))), dict[str, str | None]()
    if table is not None:
        stations, columns = _surveyed(table, collars, ends, units, settings)
    holes = np.arange(len(collars.names))
    if not np.isin(holes, owners_of(stations.marks)).all():
        stations = stations.plus(_at_collars(collars, stations, settings, has_surveys=table is not None))
    unknown = ~np.isin(holes, owners_of(stations.marks)) & (ends > 0)
    found = "whose hole has no survey or direction"
    collars.sheet.report(collars.positions[unknown], found, "taken as vertical", alarming=_are_inclined(stations))
    level = np.zeros(len(holes))
    return stations.plus(Stations(marks_at(holes, level), directions(level, level + 90))), columns


def _are_inclined(stations: Stations) -> bool:
    return bool((np.abs(stations.headings[:, 2]) < np.sin(np.radians(80))).any())


def _surveyed(
    table: Table, collars: Collars, ends: Floats, units: Units, settings: SurveySettings
) -> tuple[Stations, dict[str, str | None]]:
    hole = headings.require_column(table, headings.HOLE, settings.hole, "survey_hole")
    azimuth = headings.require_column(table, headings.AZIMUTH, settings.azimuth, "azimuth")
    dip = headings.require_column(table, headings.DIP, settings.dip, "dip")
    sheet = Sheet(table, read_labels(table, hole), collars.sheet.checks)
    start_checks(sheet)
    one_each = len(sheet.owners.names) == len(table.rows)
    at = (headings.find_column if one_each else headings.require_column)(
        table, headings.AT, settings.depth, "survey_depth"
    )
    table.load([azimuth, dip, *filter(None, [at])])
    depths = np.zeros(len(table.rows)) if at is None else plain_numbers(table, at)
    depths = depths * units.into_depths(length_unit_in(at), table.label)
    if np.mean(depths < 0) > 0.4 and not (depths > 0).any():
        feedback.note(f"{table.label}: the depths are negative downward, so their sign is reversed.")
        depths = -depths
    sheet.skip(sheet.owners.codes < 0, "with no name")
    sheet.skip(~(depths >= 0), "with a depth that is missing, negative or not a number", alarming=True)
    holes = collars.join(sheet)
    azimuths, dips = _checked_angles(sheet, azimuth, dip, settings)
    sheet.require_rows()
    rows = np.flatnonzero(sheet.usable)
    marks = marks_at(holes[rows], np.minimum(np.round(depths[rows], 4), DEEPEST))
    order = np.argsort(marks, kind="stable")
    rows, marks = rows[order], marks[order]
    stations = Stations(marks, directions(azimuths[rows] + collars.north[holes[rows]], dips[rows]))
    for check in (_drop_repeats, _drop_reversals):
        check(sheet, rows, stations)
        kept = sheet.usable[rows]
        rows, stations = rows[kept], Stations(stations.marks[kept], stations.headings[kept])
    _describe_paths(sheet, rows, stations, ends)
    stations = _from_the_collars(sheet, rows, stations, collars, settings)
    return stations, {"hole": hole, "depth": at, "azimuth": azimuth, "dip": dip}


def _from_the_collars(
    sheet: Sheet, rows: Integers, stations: Stations, collars: Collars, settings: SurveySettings
) -> Stations:
    """Return the stations with one at each collar that states a direction, where the first survey is further down."""
    holes = owners_of(stations.marks)
    firsts = firsts_of(holes)
    lasts = np.roll(firsts, -1)
    below = np.flatnonzero(firsts & (depths_of(stations.marks) > 0))
    set_out = _set_out(collars, holes[below], settings)
    turns = angles_between(set_out, stations.headings[below])
    found = "holding a first station over 30° from the direction at its collar"
    sheet.report(rows[below[turns > _SHARP_TURN]], found, "the station's is used from the collar", alarming=True)
    agrees = turns <= _SHARP_TURN
    is_led = np.isin(np.arange(len(holes)), below[agrees])
    found = "holding a first station below the collar"
    sheet.report(rows[is_led], found, "the hole starts in the direction given at the collar")
    sheet.report(rows[firsts & lasts & ~is_led], "holding a hole's only station", "the hole is straight")
    sheet.report(rows[np.setdiff1d(below, np.flatnonzero(lasts | is_led))], found, "carried up to it")
    marks = np.concatenate([stations.marks, marks_at(holes[is_led], np.zeros(is_led.sum()))])
    order = np.argsort(marks, kind="stable")
    return Stations(marks[order], np.vstack([stations.headings, set_out[agrees]])[order])


def _set_out(collars: Collars, holes: Integers, settings: SurveySettings) -> Floats:
    """Return the directions that the collars give these holes, with NaN where they give none that can be used."""
    table = collars.sheet.table
    headings_found = np.full((len(holes), 3), np.nan)
    dip = headings.find_column(table, headings.DIP, None, "")
    if dip is None or not len(holes):
        return headings_found
    rows = collars.positions[holes]
    sheet = Sheet(table, collars.sheet.owners, Checks(skip_faults=True))
    sheet.usable[:] = False
    sheet.usable[rows] = True
    with feedback.recording(quiet=True), suppress(InputError):
        azimuths, dips = _checked_angles(sheet, headings.find_column(table, headings.AZIMUTH, None, ""), dip, settings)
        known = sheet.usable[rows]
        headings_found[known] = directions(azimuths[rows] + collars.north[holes], dips[rows])[known]
    return headings_found


def _at_collars(collars: Collars, surveyed: Stations, settings: SurveySettings, *, has_surveys: bool) -> Stations:
    """With a survey table, the options name its columns, and not the collars'."""
    table = collars.sheet.table
    if has_surveys:
        dip = headings.find_column(table, headings.DIP, None, "")
        azimuth = headings.find_column(table, headings.AZIMUTH, None, "")
    else:
        dip = headings.find_column(table, headings.DIP, settings.dip, "dip")
        azimuth = headings.find_column(table, headings.AZIMUTH, settings.azimuth, "azimuth")
    if dip is None:
        if azimuth is not None and not has_surveys:
            raise InputError(
                f"{table.label} has azimuths in {azimuth!r}, but no dips. Name their column with {option('dip')}."
            )
        if (settings.down or settings.correction) and not has_surveys:
            raise InputError(
                f"{option('dip_down')} and {option('azimuth_correction')} need {option('surveys')}, or dips in "
                f"{table.label}."
            )
        return Stations(surveyed.marks[:0], surveyed.headings[:0])
    sheet = Sheet(table, collars.sheet.owners, collars.sheet.checks)
    sheet.usable[:] = False
    sheet.usable[np.delete(collars.positions, owners_of(surveyed.marks))] = True
    sheet.usable &= ~table.numbers(dip).are(Cell.BLANK, Cell.ABSENT)
    azimuths, dips = _checked_angles(sheet, azimuth, dip, settings)
    holes = np.flatnonzero(sheet.usable[collars.positions])
    rows = collars.positions[holes]
    sheet.report(rows, "whose hole has no survey", "taken as straight, in the direction given at the collar")
    stations = Stations(
        marks_at(holes, np.zeros(len(holes))), directions(azimuths[rows] + collars.north[holes], dips[rows])
    )
    _warn_of_upward(sheet, rows, stations)
    return stations


def _degrees(table: Table, name: str) -> Floats:
    """Numbers, which may carry a degree sign; or bearings such as N45E."""
    numbers = table.numbers(name)
    values = np.where(numbers.are(Cell.NUMBER), numbers.values, np.nan)
    if (worded := numbers.are(Cell.UNREADABLE)).any():
        codes, distinct = distinct_cells(table.column(name)[worded])
        values[worded] = np.array([_angle(str(cell)) for cell in distinct])[codes]
    return values


def _angle(text: str) -> float:
    match = _ANGLE.fullmatch(ascii_digits(text))
    if not match or bool(match[1]) != bool(match[3]):
        return np.nan
    degrees = float(match[2].replace(",", "."))
    quadrants = {("n", "w"): 360 - degrees, ("s", "e"): 180 - degrees, ("s", "w"): 180 + degrees}
    return quadrants.get((match[1], match[3]), degrees)


def _checked_angles(sheet: Sheet, azimuth: str | None, dip: str, settings: SurveySettings) -> tuple[Floats, Floats]:
    """Each row's azimuth, and its dip with down positive. Rows that give no direction are set aside."""
    table = sheet.table
    if not sheet.usable.any():
        return np.zeros(len(table.rows)), np.zeros(len(table.rows))
    written = _degrees(table, dip)
    azimuths = np.full(len(written), np.nan) if azimuth is None else _degrees(table, azimuth)
    down = settings.down or _usual_down(sheet, dip, written)
    dips = {"positive": written, "negative": -written, "zero": 90 - written}[down]
    impossible = np.abs(dips) > 90.001
    if impossible[sheet.usable].mean() > 0.5:
        raise InputError(
            f"Most of {dip!r} in {table.label} cannot be dips. Check {option('dip')}, {option('azimuth')} and "
            f"{option('dip_down')}."
        )
    sheet.skip(impossible | np.isnan(dips), "with a dip that is missing or beyond the vertical", alarming=True)
    unknown = ~((azimuths >= -180) & (azimuths <= 720)) | (azimuths == -99)
    sheet.skip(unknown & (np.abs(dips) < 89), "with an azimuth that is missing or impossible", alarming=True)
    sheet.report(unknown, "with no azimuth, within a degree of the vertical", "taken as vertical")
    sheet.report((azimuths < 0) | (azimuths > 360), "with an azimuth outside 0 to 360", "brought within one turn")
    dips = np.where(unknown, 90 * np.sign(dips), np.clip(dips, -90, 90))
    return np.where(unknown, 0, azimuths) + settings.correction, dips


def _usual_down(sheet: Sheet, name: str, dips: Floats) -> str:
    """Each hole has one vote, so that one closely surveyed hole does not decide."""
    label, known = sheet.table.label, (np.abs(dips) <= 180) & (sheet.owners.codes >= 0)
    if not known.any():
        return "positive"
    is_shallow = np.median(np.abs(dips[known])) < 30
    if is_shallow and dips[known].min() >= 0 and re.fullmatch(headings.INCLINATION, headings.bare_name(name)):
        feedback.warn(
            f"{label}: {name!r} is small and never negative, so it is taken as the angle from the vertical, with 0 "
            f"straight down. If the holes are nearly level, give {option('dip_down', 'positive')}."
        )
        return "zero"
    votes = np.sign(np.bincount(sheet.owners.codes[known], np.sign(dips[known])))
    positive, negative = int((votes > 0).sum()), int((votes < 0).sum())
    down = "positive" if positive > negative else "negative"
    text = f"{label}: a {down} dip is taken as down, as in {max(positive, negative):,} of {positive + negative:,} holes"
    if positive == negative > 0:
        feedback.warn(f"{text}. As many have the other sign, so settle it with {option('dip_down')}.")
    elif positive or negative:
        feedback.note(f"{text} ({option('dip_down')}).")
    if np.median(np.abs(dips[known])) < 10:
        feedback.warn(
            f"{label}: most holes are nearly level. If 0 in {name!r} is straight down, give "
            f"{option('dip_down', 'zero')}."
        )
    return down


def _drop_repeats(sheet: Sheet, rows: Integers, stations: Stations) -> None:
    firsts = firsts_of(stations.marks)
    differs = angles_between(stations.headings, stations.headings[firsts][np.cumsum(firsts) - 1]) > np.radians(1)
    found = "repeating a station's depth with another direction"
    sheet.skip(rows[~firsts & differs], found, "the first is used", alarming=True)
    sheet.skip(rows[~firsts], "repeating a station")


def _drop_reversals(sheet: Sheet, rows: Integers, stations: Stations) -> None:
    """No rod bends sharply aside and back again: that is a lost sign or a mistyped azimuth."""
    holes, ahead = owners_of(stations.marks), stations.headings
    turns = angles_between(ahead[:-1], ahead[1:])
    lone = (holes[:-2] == holes[2:]) & (np.minimum(turns[:-1], turns[1:]) > _REVERSAL)
    lone &= angles_between(ahead[:-2], ahead[2:]) < _SHARP_TURN
    # Of a sound station between two bad ones the same is true.
    for i in np.flatnonzero(lone[1:] & lone[:-1]):
        lone[i + 1] &= ~lone[i]
    sheet.skip(rows[1:-1][lone], "pointing over 60° away from the stations on both sides, which agree", alarming=True)


def _describe_paths(sheet: Sheet, rows: Integers, stations: Stations, ends: Floats) -> None:
    holes, depths = owners_of(stations.marks), depths_of(stations.marks)
    firsts = firsts_of(holes)
    lasts = np.roll(firsts, -1)
    beyond = (ends[holes] > 0) & (depths > 5 * ends[holes]) & (depths >= 9000)
    sheet.report(rows[beyond], "far below the end of the hole", "kept, so the direction above it barely changes")
    sharp = ~firsts[1:] & (angles_between(stations.headings[:-1], stations.headings[1:]) > _SHARP_TURN)
    found = "turning over 30° from the station above"
    sheet.report(rows[1:][sharp & ~beyond[1:]], found, "kept, but check the azimuth and the dip's sign", alarming=True)
    _warn_of_upward(sheet, rows, stations)
    sure = lasts & (depths > 0) & (ends[holes] > 0) & ~beyond
    warn_of_other_unit(depths[sure], ends[holes[sure]], f"The stations of {sheet.table.label}")


def _warn_of_upward(sheet: Sheet, rows: Integers, stations: Stations) -> None:
    upward = firsts_of(owners_of(stations.marks)) & (stations.headings[:, 2] > 1e-9)
    action = (
        "drawn upward. If they were drilled downward, correct the sign of their dips; if it is the other holes that "
        f"go up, give {option('dip_down')}"
    )
    sheet.report(rows[upward], "starting a hole that points up", action, alarming=True)
