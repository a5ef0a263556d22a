"""Delimited text and GeoEAS files."""

import io
import re
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import InputError, LimitError
from geointerp.feedback import counted
from geointerp.geodata.reading import dialects
from geointerp.geodata.reading.encodings import as_utf8
from geointerp.geodata.reading.layout import TableLayout, filled, find_end, find_layout
from geointerp.geodata.reading.names import unique_names
from geointerp.geodata.reading.numbers import Marks, proven_marks
from geointerp.geodata.reading.preambles import split_preamble
from geointerp.geodata.reading.records import MAX_CELLS, SPACES, Records, on_all_cores, split_records
from geointerp.geodata.reading.spaces import fixed_width_as_tabs, with_plain_header
from geointerp.geodata.reading.table import PREVIEW_ROWS, ReadSettings, Table, name_rows, require_few_enough
from geointerp.numerics.arrays import Flags, Integers
from geointerp.remedies import option

MAX_LINE_BYTES = 10_000_000
_CELLS_SAMPLED, _CELLS_AT_ONCE = 2000, 400_000
_COMMENT = re.compile(r"\s*[#/].*|(line|tie) \S+", re.IGNORECASE)  # the latter head the flight lines of Geosoft XYZ
_NO_MARK = "\x01"  # as pandas's decimal mark, it leaves every fraction as text for us to judge


def read_text(data: bytes, label: str, settings: ReadSettings) -> Table:
    _require_short_lines(data, label)
    data, encoding = as_utf8(data, label, settings.encoding, (*settings.expected, *settings.clues))
    plain, preamble = split_preamble(data)
    data = plain if settings.header_row is None else data
    records, layout, details = _structure(data, label, settings)
    end = find_end(records.cells, layout, len(records), label)
    require_few_enough(end - layout.first, label)
    kept, misaligned = _check_widths(records, layout, end, label, spaced=details["delimiter"] == "space")
    rows = np.arange(layout.first + 1, end + 1)
    rows = rows if kept.all() else rows[kept]
    sample = _sampled_rows(records, rows, len(layout.names))
    marks = Marks(given=settings.decimal, proven=proven_marks(chain(*sample)), delimiter=records.delimiter)
    return Table(
        label=label,
        names=list(layout.names),
        rows=rows,
        fetch=partial(_fetch, records, layout, kept, _trusted_mark(marks), sample),
        details={**details, "encoding": encoding, "decimal": marks.given or " and ".join(sorted(marks.proven)) or None},
        marks=marks,
        typed=False,
        preamble=preamble,
        fetch_rows=partial(_fetch_rows, records, layout, rows),
        misaligned=np.flatnonzero(misaligned if kept.all() else misaligned[kept]),
    )


def _require_short_lines(data: bytes, label: str) -> None:
    start = 0
    while start + MAX_LINE_BYTES < len(data):
        end = max(data.rfind(mark, start, start + MAX_LINE_BYTES + 1) for mark in (b"\n", b"\r"))
        if end < 0:
            line = data.count(b"\n", 0, start) + 1
            raise LimitError(
                f"Line {line:,} of {label} is longer than the limit of {MAX_LINE_BYTES / 1e6:g} MB. A table has a line "
                "for each row; this file has lost its line ends, or is not a table."
            )
        start = end + 1


def _structure(data: bytes, label: str, settings: ReadSettings) -> tuple[Records, TableLayout, dict[str, Any]]:
    """Lines that are no rows are emptied and not removed, so that every row keeps its number."""
    head_rows = PREVIEW_ROWS + (settings.header_row or 0)
    geoeas = dialects.geoeas_layout(data) if settings.header_row is None else None
    if settings.preview:
        data = dialects.first_lines(data, 2 * head_rows + (geoeas.first if geoeas else 0))
    if geoeas:
        data = b"\n" * geoeas.first + data[len(dialects.first_lines(data, geoeas.first)) :]
    declared, data = dialects.declared_delimiter(dialects.unwrapped(data))
    delimiter = dialects.given_delimiter(settings.delimiter) if settings.delimiter else declared
    delimiter = delimiter or dialects.detect_delimiter(data.lstrip(b"\n") if geoeas else data)
    details = {"format": "GeoEAS" if geoeas else "text", "delimiter": dialects.delimiter_name(delimiter)}
    if delimiter == SPACES and not geoeas:
        if tabbed := fixed_width_as_tabs(data):
            data, delimiter, details["delimiter"] = tabbed, "\t", "fixed widths"
        else:
            data = with_plain_header(data)
    records = split_records(data, delimiter)
    if (widest := int(records.widths.max())) > MAX_CELLS:
        raise LimitError(f"A row of {label} has {widest:,} cells, and the limit is {MAX_CELLS:,}. Check its line ends.")
    layout = geoeas or find_layout([records.cells(i) for i in range(min(head_rows, len(records)))], label, settings)
    header_row = None if layout.header is None else layout.header + 1
    return records, _with_row_names(records, layout), {**details, "header_row": header_row}


def _with_row_names(records: Records, layout: TableLayout) -> TableLayout:
    """R writes a quoted name before each row, and nothing above it."""
    indices = range(layout.first, min(layout.first + 50, len(records)))
    if layout.header is None or not indices or not records.raw(layout.header).startswith(b'"'):
        return layout
    named = all(records.widths[i] == len(layout.names) + 1 and re.match(rb'"\d+"', records.raw(i)) for i in indices)
    if named and any(filled(records.cells(i)[-1]) for i in indices):
        return replace(layout, names=unique_names(["row name", *layout.names]))
    return layout


def _check_widths(records: Records, layout: TableLayout, end: int, label: str, *, spaced: bool) -> tuple[Flags, Flags]:
    """Which records are rows of the table, and which of those have cells that cannot be matched to the header."""
    widths, width = records.widths[layout.first : end], len(layout.names)
    kept, misaligned = np.ones(len(widths), bool), np.zeros(len(widths), bool)
    _refuse_swallowed_rows(records, layout, end, label)
    _warn_of_commented_rows(records, layout, end, label)
    if not len(odd := np.flatnonzero(widths != width)):
        return kept, misaligned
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
        elif _COMMENT.fullmatch(" ".join(cells)):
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
    return kept, misaligned


def _refuse_misaligned(
    records: Records, layout: TableLayout, found: Integers, total: int, label: str, spaced: bool
) -> None:
    if len(found) <= max(1, total / 20) and (len(found) < total or not total):
        return
    cause = (
        "Between spaces, an empty cell or a space in a name shifts the rest: save the file as CSV."
        if spaced
        else "A decimal comma or a separator inside a cell needs quotes around the cell."
    )
    raise InputError(
        f"{label} has {counted(len(layout.names), 'column name')} but {records.widths[layout.first + found[0]]} cells "
        f"in {name_rows(layout.first + found + 1, 3)}. {cause} If the layout was misjudged, give "
        f"{option('delimiter')} or {option('header_row')}."
    )


def _warn_of_commented_rows(records: Records, layout: TableLayout, end: int, label: str) -> None:
    """#12 may be a sample's number, or a row that someone meant to switch off."""
    if b"#" not in records.data:
        return
    indices = np.arange(max(1, layout.first), end)
    marked = indices[np.frombuffer(records.data, np.uint8)[records.ends[indices - 1] + 1] == ord("#")]
    marked = marked[records.widths[marked] == len(layout.names)]
    if 0 < len(marked) <= len(indices) / 2:
        feedback.warn(f"{label}: a # at the start does not keep {name_rows(marked + 1)} from being read as data.")


def _refuse_swallowed_rows(records: Records, layout: TableLayout, end: int, label: str) -> None:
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


def _sampled_rows(records: Records, rows: Integers, width: int) -> list[list[str]]:
    """Rows from all over the file."""
    return [records.cells(row - 1) for row in rows[:: max(1, len(rows) // max(50, _CELLS_SAMPLED // width))]]


def _trusted_mark(marks: Marks) -> str:
    """The decimal mark by which pandas may convert numbers without our looking at them."""
    known = {marks.given} if marks.given else marks.proven
    if known == {"comma"}:
        return ","
    return "." if known == {"point"} or (not known and marks.delimiter != ";") else _NO_MARK


def _fetch(
    records: Records,
    layout: TableLayout,
    kept: Flags,
    mark: str,
    sample: list[list[str]],
    names: list[str],
    as_text: bool,
) -> pd.DataFrame:
    if not kept.any():
        return pd.DataFrame({name: pd.Series(dtype=object) for name in names})
    places = [layout.names.index(name) for name in names]
    # Our own header keeps pandas from taking the width of the table from an odd first row.
    header = records.delimiter.join(map(str, range(len(layout.names)))).encode() + b"\n"
    wordy = [place for place in places if as_text or _has_words(row[place] for row in sample if place < len(row))]
    parse = partial(
        pd.read_csv,
        sep=records.delimiter,
        usecols=places,
        index_col=False,
        decimal=mark,
        keep_default_na=False,
        na_values=[""],
        skip_blank_lines=False,
        low_memory=False,
    )
    end, step = layout.first + len(kept), max(1, _CELLS_AT_ONCE // len(layout.names))

    def read_piece(start: int) -> pd.DataFrame:
        piece = header + memoryview(records.data)[records.start(start) : records.start(min(start + step, end))]
        try:
            return parse(io.BytesIO(piece), dtype={str(place): object for place in wordy})
        except OverflowError:  # a whole number of hundreds of digits
            return parse(io.BytesIO(piece), dtype=object)

    parts = on_all_cores(read_piece, range(layout.first, end, step))
    frame = pd.concat(parts, ignore_index=True)[[str(place) for place in places]].set_axis(names, axis=1)
    return frame if kept.all() else frame[kept].reset_index(drop=True)


def _fetch_rows(records: Records, layout: TableLayout, rows: Integers, positions: Integers) -> pd.DataFrame:
    """As text, with None for a blank."""
    width = len(layout.names)
    cells = np.array([(records.cells(row - 1) + [""] * width)[:width] for row in rows[positions]], object)
    return pd.DataFrame(np.where(cells == "", np.array(None), cells), columns=layout.names, dtype=object)


def _has_words(cells: Iterable[str]) -> bool:
    return bool(re.search(r"[^-+\d.,eE ]", "".join(cells)))
