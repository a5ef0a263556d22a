"""Where the table is among the rows of a text file or a sheet: titles, header, units, data and notes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.feedback import counted
from geointerp.geodata.reading.angles import parse_angle
from geointerp.geodata.reading.axes import coordinate_pairs, geometry_columns
from geointerp.geodata.reading.names import listed, matches, tidy, unique_names, words
from geointerp.geodata.reading.numbers import Cell, kind_of
from geointerp.geodata.reading.table import ReadSettings, name_rows
from geointerp.remedies import option

Row = Sequence[object]
WKT = re.compile(r"\s*(SRID=\d+;)?\s*(MULTI)?(POINT|LINESTRING|POLYGON)\s*(Z?M?)\s*(\(|EMPTY)", re.IGNORECASE)
_PLAIN = re.compile(r" ?-?\d+([.,]\d+)?")
_UNIT = re.compile(r"[(\[].*[)\]]|%|-+|°|pp[mbt]|pct|[mck]?m|ft|deg(rees)?|units?|\w{1,5}/\w{1,4}", re.IGNORECASE)
_STATISTIC = re.compile(
    r"(grand |sub ?)?total|sum|mean|average|avg|median|min(imum)?|max(imum)?|count|std? ?dev\w*|standard deviation"
    r"|summe|mittelwert|moyenne|promedio|media|итого|среднее|جمع|میانگین"
)
_MOST_NOTES = 200


@dataclass(frozen=True, kw_only=True)
class TableLayout:
    names: list[str]
    header: int | None  # indices count from 0, and the rows of messages from 1
    first: int  # of the data


def filled(cell: object) -> bool:
    return cell is not None and (not isinstance(cell, str) or bool(cell.strip()))


def numbers_in(row: Row) -> int:
    return sum(map(_weight, row))


@lru_cache(maxsize=1 << 14)
def _weight(cell: object) -> int:
    """How many numbers a cell holds."""
    if not isinstance(cell, str):
        return int(kind_of(cell) is Cell.NUMBER)
    if _PLAIN.fullmatch(cell):
        return 1
    if WKT.match(cell):
        return 2
    # A bare letter and a number, such as E1, is more often a name than an angle.
    return int(kind_of(cell) <= Cell.ABOVE or (len(cell) > 4 and parse_angle(cell) is not None))


def _is_word(cell: object) -> bool:
    return filled(cell) and not _weight(cell)


def find_layout(head: Sequence[Row], label: str, settings: ReadSettings) -> TableLayout:
    if not any(filled(cell) for row in head for cell in row):
        raise InputError(f"{label} is empty.")
    if settings.header_row is None:
        header = _find_header(head, settings.expected)
    elif settings.header_row > len(head):
        raise InputError(
            f"{option('header_row')} is {settings.header_row}, but {label} has only {counted(len(head), 'row')}."
        )
    else:
        header = settings.header_row - 1 if settings.header_row else None
    if header is None:
        first = next((i for i, row in enumerate(head) if numbers_in(row) >= 2), 0)
        names = [str(i + 1) for i in range(len(head[first]))]
        if label.lower().endswith(".xyz") and len(names) == 3 and settings.header_row is None:
            names = ["x", "y", "z"]
        feedback.note(
            f"{label} has no header row, so its columns are called {listed(names, 3)} ({option('header_row')})."
        )
        if first:
            feedback.note(f"{label}: the data start in row {first + 1}.")
        return TableLayout(names=names, header=None, first=first)
    first = _first_data_row(head, header)
    if any(filled(cell) for row in head[:header] for cell in row):
        feedback.note(
            f"{label}: the column names are in row {header + 1}, and what is above is not read "
            f"({option('header_row')})."
        )
    if units := [i + 1 for i in range(header + 1, first) if any(map(filled, head[i]))]:
        feedback.note(f"{label}: {name_rows(units)} under the column names taken as units or remarks, not as data.")
    return TableLayout(names=_names(head, header, first), header=header, first=first)


def _find_header(head: Sequence[Row], expected: Sequence[str]) -> int | None:
    counts = [numbers_in(row) for row in head]
    data = [i for i, count in enumerate(counts) if count >= 2]
    usual = sorted(counts[i] for i in data)[len(data) // 2] if data else 0
    columns = _numeric_columns([head[i] for i in data])
    # Details above a table may hold a number or two, but seldom several rows as full of them as the data.
    start = next((i for i in data if all(2 * count > usual for count in counts[i : i + 3])), len(head))
    start = data[0] if data and start == len(head) else start

    def merit(index: int) -> tuple[object, ...]:
        row = head[index]
        names = [tidy(cell) for cell in row if filled(cell)]
        covered = sum(column < len(row) and _is_word(row[column]) for column in columns)
        labels = {name for name in names if not _UNIT.fullmatch(name) and not _weight(name)}
        return _recognised(names, expected), 2 * covered > len(columns), len(labels), index

    # The row that starts the data is a header if it names coordinates: years and wavelengths are names too.
    late = [i for i in range(start, min(start + 40, len(head))) if i == start or counts[i] < 2]
    late = [i for i in late if coordinate_pairs([tidy(cell) for cell in head[i] if _is_word(cell)])]
    early = [i for i in range(start) if sum(map(_is_word, head[i])) >= (2 if data else 1)]
    if not (candidates := early + late[:1]):
        return next((i for i in range(start) if any(map(filled, head[i])) and len(head[i]) > 1), None)
    best = max(candidates, key=lambda i: merit(i) if data else (merit(i)[0], sum(map(filled, head[i])), -i))
    # A second header further down must not hide the rows above it.
    named = [
        i for i in candidates if i < best and merit(i)[0] == merit(best)[0] != 0 and len(head[i]) == len(head[best])
    ]
    return next((i for i in named if any(count >= usual for count in counts[i + 1 : best])), best)


def _recognised(names: list[str], expected: Sequence[str]) -> int:
    asked = sum(bool(matches(name, names)) for name in expected if not name.isdigit())
    return asked + bool(coordinate_pairs(names) or geometry_columns(names)) if len(names) > 1 else 0


def _numeric_columns(rows: Sequence[Row]) -> list[int]:
    rows = rows[-60:]
    width = max(map(len, rows), default=0)
    return [i for i in range(width) if 2 * sum(i < len(row) and _weight(row[i]) > 0 for row in rows) > len(rows)]


def _first_data_row(head: Sequence[Row], header: int) -> int:
    """Rows of units or methods have no numbers, and words where the data have numbers."""
    columns = _numeric_columns([row for row in head[header + 1 :] if numbers_in(row) >= 2])
    for index in range(header + 1, len(head)):
        row = head[index]
        under = [row[column] for column in columns if column < len(row) and filled(row[column])]
        worded = any(kind_of(cell) is Cell.UNREADABLE or str(cell).strip().startswith("--") for cell in under)
        is_empty_line = len(row) <= 1 and not any(map(filled, row))
        if not is_empty_line and (numbers_in(row) or not worded):
            return index
    return len(head)


def _names(head: Sequence[Row], header: int, first: int) -> list[str]:
    def texts(index: int) -> list[str]:
        cells = [tidy(cell) if filled(cell) else "" for cell in head[index]] if 0 <= index < first else []
        return cells + [""] * (len(head[header]) - len(cells))

    own, above, below = texts(header), texts(header - 1), texts(header + 1)
    if sum(map(bool, above)) < 2:
        above = [""] * len(own)
    own[0] = own[0].removeprefix("# ").removeprefix("// ")
    # A cell merged over two header rows has its text in one of them only.
    names = [name or above[i] or below[i] or f"column {i + 1}" for i, name in enumerate(own)]
    return unique_names(names, [below[i] or above[i] for i in range(len(names))])


def find_end(row_at: Callable[[int], Row], layout: TableLayout, count: int, label: str) -> int:
    """The index after the last row of data. Empty rows, notes and totals may follow it."""
    start = count
    while start > layout.first and not any(map(filled, row_at(start - 1))):
        start -= 1
    last, floor = start, max(layout.first, start - _MOST_NOTES)
    while start > floor and (numbers_in(row := row_at(start - 1)) < 2 or _is_statistic(row)):
        start -= 1
    if start == floor:
        return last
    # A row without numbers may be a site without coordinates. Notes begin at a gap, a short line or a total.
    for index in range(start, last):
        row = row_at(index)
        if not any(map(filled, row)) or len(row) < min(2, len(layout.names)) or _is_statistic(row):
            notes = [i + 1 for i in range(index, last) if any(map(filled, row_at(i)))]
            feedback.note(f"{label}: {name_rows(notes)} under the table taken as notes or totals, not as data.")
            return index
    return last


def _is_statistic(row: Row) -> bool:
    label = next((cell for cell in row if filled(cell)), None)
    return isinstance(label, str) and bool(_STATISTIC.fullmatch(" ".join(words(label))))
