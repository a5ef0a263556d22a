"""Numbers as people and laboratories write them. What each kind of cell then becomes is decided in ``lab``."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from enum import IntEnum
from functools import reduce
from itertools import repeat
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.reading.names import folded, tidy, words
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.remedies import option

if TYPE_CHECKING:
    from geointerp.geodata.types import Selection


class Cell(IntEnum):
    NUMBER = 0
    BELOW = 1  # <0.01; the value is the limit
    ABOVE = 2
    UNDETECTED = 3  # n.d., BDL: below a limit that is not stated
    BLANK = 4
    ABSENT = 5  # N.R., n/a, #DIV/0!
    UNREADABLE = 6


@dataclass(frozen=True)
class Numbers:
    values: Floats
    kinds: Integers

    def are(self, *kinds: Cell) -> Flags:
        return reduce(np.logical_or, (self.kinds == int(kind) for kind in kinds))

    def take(self, positions: Selection) -> Numbers:
        return Numbers(self.values[positions], self.kinds[positions])

    @property
    def unreadable_share(self) -> float:
        return int(self.are(Cell.UNREADABLE).sum()) / max(1, int(self.are(*_WRITTEN).sum()))


@dataclass(frozen=True, kw_only=True)
class Marks:
    """What is known about a file's decimal mark."""

    given: str | None = None  # by the user
    proven: frozenset[str] = frozenset()  # by cells that can be read in only one way
    delimiter: str = ""


class _Reading(NamedTuple):
    kind: Cell
    point: float | None = None  # the value if the decimal mark is a point; None if it cannot be one
    comma: float | None = None
    unit: str = ""


_WRITTEN = (Cell.NUMBER, Cell.BELOW, Cell.ABOVE, Cell.UNDETECTED, Cell.UNREADABLE)
_SYMBOLS = str.maketrans({"−": "-", "–": "-", "‐": "-", "٫": ".", "٬": " ", "’": "'", "≤": "<", "≥": ">"})
_UNITS = r"%|‰|pp[mbt]|pct|wt ?%|[mμun]?g/(?:kg|g|t|l|m3|dm3)|gpt|oz/t|t/ha|kg/ha|[mck]?m|ft|nt|[mdμu]s/c?m|°c"
_CELL = re.compile(
    r"(?P<bound>[<>])?=? ?(?P<sign>[-+])? ?(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.,])?)(?:[ed](?P<power>[-+]?\d+))?"
    rf"(?P<minus>-)? ?(?P<unit>{_UNITS})?"
)
_FORMS = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?:(?:[{other}]\d{{3}})+|(?:[ ']\d{{3}})+|(?:[{other}]\d\d)+[{other}]\d{{3}}))"
        rf"(?:[{mark}](\d*))?"
    )
    for mark, other in (".,", ",.")
}
_UNDETECTED = re.compile(
    r"<?(nd|bdl?|bld|bql|blq|[mr]?dl|l?lo[dqr]|lld|l[dq]|nwg|bg)|<|tr|traces?|no[nt]detect(ed)?|below(detection)?(limit)?"
)
_ABSENT = re.compile(
    r"[-—?*_/]*|n[arsv]|nan|nat|null|none|nil|nodata|missing|is|ins|nss|lnr|snr|s[di]|<na>|[-+]?inf(inity)?|-?∞"
    r"|not(analy[sz]ed|reported|sampled|available|determined|measured)|nosample|#.*"
)
_PERSIAN_SLASH = re.compile("([۰-۹])/([۰-۹])")  # the usual decimal mark of typed Persian
_SIMPLE_FRACTION = re.compile(r"-?([0-9]+)([.,])([0-9]+)")
_PLAIN_LINES = re.compile(r"^(?![-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?$).*\n", re.MULTILINE | re.ASCII)


def ascii_digits(text: str) -> str:
    """Folded, with the digits and signs of any script as ASCII."""
    if text.isascii():
        return " ".join(text.lower().split())
    return "".join(str(unicodedata.decimal(c, c)) for c in folded(text).translate(_SYMBOLS))


def _read(text: str) -> _Reading:
    text = ascii_digits(_PERSIAN_SLASH.sub(r"\1.\2", text) if "/" in text else text).removeprefix("'")
    text = {"true": "1", "false": "0"}.get(text, text)
    if not text:
        return _Reading(Cell.BLANK)
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    if len(text) < 400 and (match := _CELL.fullmatch(text)) and not (match["sign"] and match["minus"]):
        point, comma = (_value(match, mark) for mark in ".,")
        if point is not None or comma is not None:
            kind = {"<": Cell.BELOW, ">": Cell.ABOVE, None: Cell.NUMBER}[match["bound"]]
            return _Reading(kind, point, comma, match["unit"] or "")
    word = re.sub(r"[ ./]", "", text)
    if _UNDETECTED.fullmatch(word):
        return _Reading(Cell.UNDETECTED)
    return _Reading(Cell.ABSENT if _ABSENT.fullmatch(word) else Cell.UNREADABLE)


def _value(match: re.Match[str], mark: str) -> float | None:
    if not (form := _FORMS[mark].fullmatch(match["digits"])):
        return None
    whole = re.sub(r"\D", "", form[1])
    if match["power"] and whole != form[1]:
        return None
    return float(f"{match['sign'] or match['minus'] or ''}{whole or 0}.{form[2] or 0}e{match['power'] or 0}")


def kind_of(cell: object) -> Cell:
    if isinstance(cell, str):
        return _read(cell).kind
    return Cell.BLANK if cell is None else Cell.NUMBER if isinstance(cell, Real) else Cell.UNREADABLE


def plain_number(text: str) -> float | None:
    """A number typed in an option, with either decimal mark."""
    reading = _read(text)
    if reading.kind is not Cell.NUMBER or reading.unit:
        return None
    return reading.point if "," not in text or reading.comma is None else reading.comma


def proven_marks(cells: Iterable[object]) -> frozenset[str]:
    """The decimal marks that some cell cannot be read without."""
    proven: set[str] = set()
    for cell in {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}:
        if not (simple := _SIMPLE_FRACTION.fullmatch(cell)):
            proven |= _proven([_read(cell)])
        elif len(simple[3]) != 3 or len(simple[1]) > 3 or simple[1][0] == "0":
            proven.add("point" if simple[2] == "." else "comma")
    return frozenset(proven)


def _proven(readings: Iterable[_Reading]) -> frozenset[str]:
    return frozenset(
        "point" if r.comma is None else "comma" for r in readings if (r.point is None) != (r.comma is None)
    )


def parse_numbers(cells: pd.Series, name: str, marks: Marks) -> Numbers:
    if pd.api.types.is_numeric_dtype(cells.dtype) and not pd.api.types.is_complex_dtype(cells.dtype):
        return _of_floats(cells.to_numpy(dtype=float, na_value=np.nan))
    codes, distinct = distinct_cells(cells)
    # The extra, last place is that of blank cells, whose code is -1.
    values, kinds = np.full(len(distinct) + 1, np.nan), np.full(len(distinct) + 1, Cell.BLANK, np.int8)
    is_text = np.fromiter(map(isinstance, distinct, repeat(str)), bool, len(distinct))
    for i in np.flatnonzero(~is_text):
        is_number = isinstance(distinct[i], Real | Decimal | np.bool_)
        values[i], kinds[i] = (float(distinct[i]), Cell.NUMBER) if is_number else (np.nan, Cell.UNREADABLE)
    has_bare = bool(np.isfinite(values).any())
    texts = np.flatnonzero(is_text)
    values[texts], kinds[texts] = _parse_texts(distinct[texts], name, marks, has_bare)
    kinds[np.isinf(values)], values[np.isinf(values)] = Cell.ABSENT, np.nan
    return Numbers(values.take(codes), kinds.take(codes))


def distinct_cells(cells: pd.Series) -> tuple[Integers, np.ndarray]:
    """Each cell's place among the distinct cells, or -1 if it is null; and those cells."""
    if cells.dtype == object and len(cells) > 100_000:
        # pandas's parser gives equal cells one object. An object array's bytes are addresses, which hash faster.
        objects = cells.to_numpy()
        codes, addresses = pd.factorize(np.frombuffer(objects.tobytes(), np.intp))
        if len(addresses) < len(cells) / 2:
            bearers = np.empty(len(addresses), np.intp)
            bearers[codes] = np.arange(len(codes))
            merged, distinct = distinct_cells(pd.Series(objects[bearers], dtype=object))
            return merged.take(codes), distinct
    try:
        codes, distinct = pd.factorize(cells)
    except TypeError:  # lists or dictionaries, as GeoJSON may hold
        codes, distinct = pd.factorize(cells.map(str, na_action="ignore"))
    return codes, np.asarray(distinct.astype(object), dtype=object)


def _of_floats(values: Floats) -> Numbers:
    kinds = np.zeros(len(values), np.int8)
    if len(odd := np.flatnonzero(~np.isfinite(values))):
        kinds[odd] = np.where(np.isnan(values[odd]), Cell.BLANK, Cell.ABSENT)
        values = values.copy()
        values[odd] = np.nan
    return Numbers(values, kinds)


def _parse_texts(texts: np.ndarray, name: str, marks: Marks, has_bare: bool) -> tuple[Floats, Integers]:
    values, kinds = np.full(len(texts), np.nan), np.zeros(len(texts), np.int8)
    plain = _read_in_bulk(texts, marks, values)
    rest = np.flatnonzero(~plain)
    readings = [_read(text) for text in texts[rest]]
    mark = marks.given or _decimal_mark(readings, texts[rest], name, marks)
    unit = _shared_unit(readings, name, has_bare or bool(plain.any()))
    for i, reading in zip(rest, readings, strict=True):
        first, second = (reading.comma, reading.point) if mark == "comma" else (reading.point, reading.comma)
        value = second if first is None and not marks.given else first
        if reading.kind > Cell.ABOVE:
            kinds[i] = reading.kind
        elif value is None or reading.unit not in ("", unit):
            kinds[i] = Cell.UNREADABLE
        else:
            values[i], kinds[i] = value, reading.kind
    return values, kinds


def _read_in_bulk(texts: np.ndarray, marks: Marks, values: Floats) -> Flags:
    """Convert the ordinary numbers of a long column at C speed, if its mark is beyond doubt, and say which they are."""
    plain = np.zeros(len(texts), bool)
    if len(texts) < 2000:
        return plain
    known = {marks.given} if marks.given else proven_marks(texts[:300]) or marks.proven
    joined = "\n".join(texts) + "\n"
    if len(known) != 1 and ("." in joined or "," in joined):
        return plain
    if joined.count("\n") != len(texts) or ("." if "comma" in known else ",") in joined:
        return plain
    joined = joined.replace(",", ".")
    plain[:], line, offset = True, 0, 0
    for other in _PLAIN_LINES.finditer(joined):
        line, offset = line + joined.count("\n", offset, other.start()), other.start()
        plain[line] = False
    lines = np.array(joined.split("\n")[:-1], dtype=object) if "comma" in known else texts
    values[plain] = lines[plain].astype(float)
    return plain


def _decimal_mark(readings: list[_Reading], texts: np.ndarray, name: str, marks: Marks) -> str:
    """The mark by which 1,234 and 1.234 are read: the column's own evidence comes first, and then the file's."""
    own = _proven(readings)
    doubtful = [
        tidy(text)
        for text, r in zip(texts, readings, strict=True)
        if r.point is not None and r.comma is not None and r.point != r.comma
    ]
    if len(own) == 2 and not doubtful:
        feedback.warn(f"{name!r} mixes decimal points and decimal commas. Both are read as decimal marks.")
    if not doubtful:
        return "point"
    with_comma = next((text for text in doubtful if "," in ascii_digits(text)), None)
    with_point = next((text for text in doubtful if "," not in ascii_digits(text)), None)
    evidence = own or marks.proven
    if len(evidence) == 1:
        (mark,) = evidence
        grouped = with_comma if mark == "point" else with_point
        # Between commas a point is seldom a thousands separator, whatever some quoted cell elsewhere suggests.
        if not grouped or own or not (mark == "comma" and marks.delimiter == ","):
            if grouped:
                _say_grouped(grouped, name, mark)
            return mark
    elif not with_comma and not own:
        if marks.delimiter == ";" and not evidence:
            feedback.warn(
                f"{with_point} in {name!r} is read as having a decimal point. If the point separates thousands, give "
                f"{option('decimal', 'comma')}."
            )
        return "point"
    raise InputError(
        f"{with_comma or with_point} in {name!r} could have a decimal mark or a thousands separator. Say which mark "
        f"the decimals have: {option('decimal', 'comma')} or {option('decimal', 'point')}."
    )


def _say_grouped(text: str, name: str, mark: str) -> None:
    feedback.warn(
        f"{text} in {name!r} is read as {getattr(_read(text), mark):g}, because other cells have a decimal {mark}. "
        f"{option('decimal')} settles it."
    )


def _shared_unit(readings: list[_Reading], name: str, has_bare: bool) -> str:
    """The unit that may be dropped from the cells: one that every number carries, or that the column's name states."""
    units = {reading.unit for reading in readings if reading.kind <= Cell.ABOVE} | ({""} if has_bare else set())
    named = [unit for unit in units if words(unit) and f" {' '.join(words(unit))} " in f" {' '.join(words(name))} "]
    fitting = named if len(units) > 1 else list(units - {""})
    if len(fitting) != 1:
        return ""
    feedback.note(f"The numbers in {name!r} are read without their unit, {fitting[0]}.")
    return fitting[0]
