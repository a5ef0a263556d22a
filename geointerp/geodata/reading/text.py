"""Delimited text and GeoEAS files."""

import io
import re
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.feedback import counted
from geointerp.geodata.reading import dialects
from geointerp.geodata.reading.encodings import as_utf8
from geointerp.geodata.reading.layout import Layout, filled, find_end, find_layout
from geointerp.geodata.reading.names import unique_names
from geointerp.geodata.reading.numbers import Marks, proven_marks
from geointerp.geodata.reading.records import SPACES, Records, split_records
from geointerp.geodata.reading.table import PREVIEW_ROWS, ReadSettings, Table, name_rows, require_few_enough
from geointerp.numerics.arrays import Flags, Integers

_CELLS_SAMPLED = 3000
_NO_MARK = "\x01"  # as pandas's decimal mark, it leaves every fraction as text for us to judge


def read_text(data: bytes, label: str, settings: ReadSettings) -> Table:
    data, encoding = as_utf8(data, label, settings.encoding, settings.expected)
    head_rows = PREVIEW_ROWS + (settings.header_row or 0)
    layout = dialects.geoeas_layout(data) if settings.header_row is None else None
    details = {"format": "GeoEAS" if layout else "text", "encoding": encoding}
    if settings.preview:
        data = dialects.first_lines(data, 2 * head_rows + (layout.first if layout else 0))
    if layout:
        data = b"\n" * layout.first + data[len(dialects.first_lines(data, layout.first)) :]
    declared, data = dialects.declared_delimiter(data)
    delimiter = dialects.given_delimiter(settings.delimiter) if settings.delimiter else declared
    delimiter = delimiter or dialects.detect_delimiter(data.lstrip(b"\n") if layout else data)
    if delimiter == SPACES:
        data = _ready_for_spaces(data)
    records = split_records(data, delimiter)
    layout = layout or find_layout([records.cells(i) for i in range(min(head_rows, len(records)))], label, settings)
    layout = _with_row_names(records, layout)
    end = find_end(records.cells, layout, len(records), label)
    require_few_enough(end - layout.first, label)
    kept, misaligned = _check_widths(records, layout, end, label, spaced=delimiter == SPACES)
    indices = layout.first + np.flatnonzero(kept)
    marks, mark = _marks(records, indices, len(layout.names), settings.decimal)
    header_row = None if layout.header is None else layout.header + 1
    return Table(
        label=label,
        names=list(layout.names),
        rows=indices + 1,
        fetch=partial(_fetch, records, layout, kept, mark),
        details={**details, "delimiter": dialects.delimiter_name(delimiter), "header_row": header_row}
        | {"decimal": marks.given or " and ".join(sorted(marks.proven)) or None},
        marks=marks,
        typed=False,
        misaligned=np.flatnonzero(misaligned[kept]),
    )


def _ready_for_spaces(data: bytes) -> bytes:
    """Drop the mark before a commented header, and quote names that wider gaps show to have spaces in them."""
    head = dialects.first_lines(data, PREVIEW_ROWS)
    lines = head.split(b"\n")
    width = int(np.median([len(line.split()) for line in lines if line.strip()] or [0]))
    for i, line in enumerate(lines):
        line = re.sub(rb"^\s*(#|//?)\s*(?=[^\d\s.+-])", b"", line)
        names = re.split(rb"\s{2,}|\t", line.strip())
        if len(line.split()) == width:
            lines[i] = line
        elif len(names) == width and b'"' not in line and not re.search(rb"(^|\s)[-+.]?\d", line):
            lines[i] = b" ".join(b'"%b"' % name for name in names)
    return b"\n".join(lines) + data[len(head) :]


def _with_row_names(records: Records, layout: Layout) -> Layout:
    """R writes a quoted name before each row, and nothing above it."""
    indices = range(layout.first, min(layout.first + 50, len(records)))
    if layout.header is None or not indices or not records.raw(layout.header).startswith(b'"'):
        return layout
    named = all(records.widths[i] == len(layout.names) + 1 and re.match(rb'"\d+"', records.raw(i)) for i in indices)
    if named and any(filled(records.cells(i)[-1]) for i in indices):
        return replace(layout, names=unique_names(["row name", *layout.names]))
    return layout


def _check_widths(records: Records, layout: Layout, end: int, label: str, *, spaced: bool) -> tuple[Flags, Flags]:
    """Which records are rows of the table, and which of those have cells that cannot be matched to the header."""
    widths, width = records.widths[layout.first : end], len(layout.names)
    kept, misaligned = np.ones(len(widths), bool), np.zeros(len(widths), bool)
    odd = np.flatnonzero(widths != width)
    ends, delimiter = records.ends[layout.first + odd], ord(records.delimiter)
    # Empty lines and single trailing delimiters may be on every line, so they are settled in bulk.
    last_bytes = np.frombuffer(records.data, np.uint8)[ends - 1]
    is_empty = (widths[odd] == 1) & (last_bytes == ord("\n"))
    kept[odd[is_empty]] = False
    is_trailing = (widths[odd] == width + 1) & (last_bytes == delimiter)
    # A trailing delimiter that few rows have may just as well be an empty last cell, pushed along.
    settled = is_empty | (is_trailing & (2 * is_trailing.sum() > kept.sum()))
    usual = int(np.median(widths[kept])) if kept.any() else width
    short, comments = [], []
    for i in odd[~settled]:
        cells = records.cells(layout.first + i)
        if not any(map(filled, cells)):
            kept[i] = False
        elif cells[0].lstrip().startswith(("#", "//")):
            kept[i] = False
            comments.append(layout.first + i + 1)
        elif spaced or len(cells) > max(width, usual) or any(map(filled, cells[width:])):
            misaligned[i] = True
        elif len(cells) < min(width, usual):
            short.append(layout.first + i + 1)
    if comments:
        feedback.note(f"{label}: {name_rows(comments)} taken as comments, not as data.")
    if short:
        feedback.warn(f"{label}: too few cells in {name_rows(short)}. The missing ones are taken to be the last.")
    _refuse_misaligned(records, layout, np.flatnonzero(misaligned), int(kept.sum()), label, spaced)
    _refuse_swallowed_rows(records, layout, end, label)
    return kept, misaligned


def _refuse_misaligned(records: Records, layout: Layout, found: Integers, total: int, label: str, spaced: bool) -> None:
    if len(found) <= max(1, total / 20) and (len(found) < total or not total):
        return
    cause = (
        "Between spaces, an empty cell or a space in a name shifts the rest: save the file as CSV."
        if spaced
        else "A decimal comma or a separator inside a cell needs quotes around the cell."
    )
    raise InputError(
        f"{label} has {counted(len(layout.names), 'column name')} but {records.widths[layout.first + found[0]]} cells "
        f"in {name_rows(layout.first + found + 1, 3)}. {cause} If the layout was misjudged, give --delimiter or "
        "--header-row."
    )


def _refuse_swallowed_rows(records: Records, layout: Layout, end: int, label: str) -> None:
    """Two stray quotes, such as ditto marks, look like one cell of several lines."""
    if b'"' not in records.data or records.data.count(b"\n") == len(records):
        return
    feeds = np.flatnonzero(np.frombuffer(records.data, np.uint8) == ord("\n"))
    several = np.flatnonzero(np.diff(np.searchsorted(feeds, records.ends), prepend=-1) > 1)
    for index in several[(several >= layout.first) & (several < end)]:
        lines = records.raw(index).split(b"\n")
        if all(line.count(records.delimiter.encode()) >= len(layout.names) - 1 for line in lines):
            raise InputError(
                f"{label}: a quote in row {index + 1} is closed only {counted(len(lines) - 1, 'line')} later, which "
                "would hide the rows between. Remove the stray quotes."
            )


def _marks(records: Records, indices: Integers, width: int, given: str | None) -> tuple[Marks, str]:
    """What cells from all over the file show of its decimal mark, and the mark that pandas can be trusted with."""
    step = max(1, len(indices) // max(50, _CELLS_SAMPLED // width))
    cells = {cell for index in indices[::step] for cell in records.cells(index)}
    marks = Marks(given=given, proven=proven_marks(cells), delimiter=records.delimiter)
    known = {given} if given else marks.proven
    if known == {"comma"}:
        return marks, ","
    return marks, "." if known == {"point"} or (not known and records.delimiter != ";") else _NO_MARK


def _fetch(records: Records, layout: Layout, kept: Flags, mark: str, names: list[str], as_text: bool) -> pd.DataFrame:
    if not kept.any():
        return pd.DataFrame({name: pd.Series(dtype=object) for name in names})
    width = len(layout.names)
    body = memoryview(records.data)[records.start(layout.first) : records.start(layout.first + len(kept))]
    # Our own header keeps pandas from taking the width of the table from an odd first row.
    header = records.delimiter.join(map(str, range(width))).encode() + b"\n"
    places = {name: str(place) for place, name in enumerate(layout.names)}
    parse = partial(
        pd.read_csv,
        sep=records.delimiter,
        usecols=[places[name] for name in names],
        index_col=False,
        decimal=mark,
        keep_default_na=False,
        na_values=[""],
        skip_blank_lines=False,
        low_memory=False,
    )
    try:
        frame = parse(io.BytesIO(header + body), dtype=object if as_text else None)
    except OverflowError:  # a whole number of hundreds of digits
        frame = parse(io.BytesIO(header + body), dtype=object)
    frame = frame[[places[name] for name in names]].set_axis(names, axis=1)
    return frame if kept.all() else frame[kept].reset_index(drop=True)
