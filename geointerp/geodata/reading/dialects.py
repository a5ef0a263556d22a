"""Which character separates the columns, and whether a file is in the GeoEAS format."""

import re
from collections import Counter

from geointerp.errors import InputError
from geointerp.geodata.reading.layout import TableLayout, filled, numbers_in
from geointerp.geodata.reading.names import tidy, unique_names
from geointerp.geodata.reading.records import MAX_CELLS, SPACES, split_records
from geointerp.remedies import option

DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": SPACES}
_RARE = ("،", "؛", "，")
_SEP_LINE = re.compile(rb'"?sep=([^\n"]{1,3}?)"?[,;\t]*\n', re.IGNORECASE)
_WRAPPED = re.compile(rb'^"((?:[^"\n]++|"")*+)"$', re.MULTILINE)
_LINES_TRIED = 150


def given_delimiter(given: str) -> str:
    delimiter = {**DELIMITERS, "\\t": "\t", "spaces": SPACES}.get(given.lower(), given)
    if len(delimiter) != 1 or delimiter in '"\n\r\0.-' or delimiter.isalnum():
        raise InputError(
            f"{option('delimiter')} cannot be {given!r}. Give one of {', '.join(DELIMITERS)}, or one character."
        )
    return delimiter


def delimiter_name(delimiter: str) -> str:
    return next((name for name, character in DELIMITERS.items() if character == delimiter), delimiter)


def declared_delimiter(data: bytes) -> tuple[str | None, bytes]:
    """What a first line of ``sep=;`` declares, and the text with that line emptied."""
    found = _SEP_LINE.match(data)
    if not found or len(delimiter := found[1].decode(errors="replace")) != 1:
        return None, data
    return given_delimiter(delimiter), data[found.end() - 1 :]


def unwrapped(data: bytes) -> bytes:
    """A CSV that Excel opened as one column, and saved again with each whole line in quotes."""
    lines = [line for line in first_lines(data, _LINES_TRIED).split(b"\n") if line]
    if len(lines) < 2 or not all(_WRAPPED.fullmatch(line) for line in lines):
        return data
    return _WRAPPED.sub(lambda found: found[1].replace(b'""', b'"'), data)


def first_lines(data: bytes, count: int) -> bytes:
    end = 0
    for _ in range(count):
        end = data.find(b"\n", end) + 1 or len(data)
    return data[:end]


def detect_delimiter(data: bytes) -> str:
    head = first_lines(data, _LINES_TRIED)
    present = [each for each in (*DELIMITERS.values(), *_RARE) if each.encode() in head]
    if "\t" in present and SPACES not in present:
        present.append(SPACES)
    if len(present) < 2:
        return present[0] if present else ","
    return max(present, key=lambda delimiter: _merit(head, delimiter))


def _merit(head: bytes, delimiter: str) -> tuple[float, ...]:
    """A delimiter is right if it yields rows of numbers, all as wide as some row of names above them."""
    records = split_records(head, delimiter)
    if records.widths.max() > MAX_CELLS:
        return (-1,)
    rows = [records.cells(i) for i in range(len(records))]
    counts = [numbers_in(row) for row in rows]
    data = [i for i, count in enumerate(counts) if count >= 2]
    if not data:
        return 0, delimiter != SPACES, sum(len(row) > 1 for row in rows), sum(map(len, rows))
    width, alike = Counter(len(rows[i]) for i in data).most_common(1)[0]
    first = next(i for i in data if len(rows[i]) == width)
    worded = [row for row in rows[:first] if len(row) > 1 and 2 * numbers_in(" ".join(row).split()) <= len(row)]
    headed = any(0 <= width - len(row) <= (not filled(rows[first][-1])) for row in worded)
    numeric = sum(counts[i] for i in data) / sum(filled(cell) for i in data for cell in rows[i])
    share = len(data) / sum(any(map(filled, row)) for row in rows)
    # Spaces also occur inside cells, so they win only where nothing else explains the header.
    return (
        1,
        headed and delimiter != SPACES and alike > 0.8 * len(data),
        headed,
        round(share, 1),
        alike / len(data),
        round(numeric, 1),
    )


def geoeas_layout(data: bytes) -> TableLayout | None:
    """GSLIB's format: a title, the number of columns, a line for each name, and then the data."""
    second = first_lines(data, 2).split(b"\n")[1:2]
    found = re.fullmatch(rb"\s*(\d{1,4})(\s+[-+\d.eE\s]*|\s+[A-Za-z].*|[,;]*)", second[0]) if second else None
    if not found or (count := int(found[1])) < 2:
        return None
    lines = first_lines(data, count + 8).decode(errors="replace").split("\n")
    names = [tidy(line).rstrip(",; ") for line in lines[2 : count + 2]]
    parts = [re.split(r"[\s,;]+", name) for name in names]
    if len(names) < count or any(not part[0] or numbers_in(part[:1]) for part in parts):
        return None
    if sum(numbers_in(part) >= 2 for part in parts) > count / 2:  # rows of data under a title that starts with a year
        return None
    row = next((re.split(r"[\s,;]+", line.strip()) for line in lines[count + 2 :] if line.strip()), None)
    if row is not None and numbers_in(row) < 2:
        return None
    return TableLayout(names=unique_names(names), header=None, first=count + 2)
