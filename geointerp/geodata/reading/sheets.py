"""Excel and OpenDocument workbooks."""

import io
import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import GeointerpError, InputError
from geointerp.geodata.reading.layers import gdal_errors
from geointerp.geodata.reading.layout import Row, filled, find_end, find_layout, numbers_in
from geointerp.geodata.reading.names import find_name, matches, several
from geointerp.geodata.reading.numbers import Marks, proven_marks
from geointerp.geodata.reading.table import PREVIEW_ROWS, ReadSettings, Table
from geointerp.remedies import option
from geointerp.silence import silenced

_RowsOf = Callable[[str, int | None], list[Row]]  # the first so many rows of a sheet


def read_excel(data: bytes, label: str, settings: ReadSettings) -> Table:
    import openpyxl

    def rows_of(name: str, most: int | None) -> list[Row]:
        sheet = book[name]
        sheet.reset_dimensions()  # some programs declare a sheet smaller than it is
        return [[_shown(cell) for cell in row] for row in islice(sheet.iter_rows(), most)]

    try:
        with silenced():  # openpyxl reports the styles and extensions that it skips
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            names = [sheet.title for sheet in book.worksheets]
            shown = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return _read_book(names, shown, rows_of, label, settings, "Excel")
    except (GeointerpError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in zipfile, the XML parser or openpyxl
        raise InputError(f"Cannot read {label} as an Excel workbook ({error}). Open it and save it again.") from error


def _shown(cell: Any) -> object:
    """A cell's value; with its < or > if a number format supplies that, as some laboratories' sheets do."""
    if cell.data_type == "n" and cell.value is not None and (bound := _bound(cell.number_format)):
        # The exponent keeps the text from being taken for a number with a thousands separator.
        return f"{bound}{abs(cell.value):.15e}"
    return cell.value


@cache
def _bound(number_format: str) -> str:
    found = re.match(r'["\\]?([<>])', number_format or "")
    return found[1] if found else ""


def read_old_excel(data: bytes, label: str, settings: ReadSettings) -> Table:
    import xlrd

    def shown(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            if bound := _bound(style.format_str if style else ""):
                return f"{bound}{abs(cell.value):.15e}"
            return int(cell.value) if cell.value.is_integer() and abs(cell.value) < 1e15 else cell.value
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value or None

    def rows_of(name: str, most: int | None) -> list[Row]:
        return [[shown(cell) for cell in row] for row in islice(book.sheet_by_name(name).get_rows(), most)]

    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
        visible = [sheet.name for sheet in book.sheets() if not sheet.visibility]
        return _read_book(book.sheet_names(), visible, rows_of, label, settings, "Excel")
    except (GeointerpError, MemoryError):
        raise
    except Exception as error:  # xlrd fails in many ways on a damaged file
        raise InputError(
            f"Cannot read {label} as an Excel workbook ({error}). If it has a password, save it without one."
        ) from error


def read_opendocument(path: Path, label: str, settings: ReadSettings) -> Table:
    import pyogrio

    def rows_of(name: str, most: int | None) -> list[Row]:
        frame = pyogrio.read_dataframe(path, layer=name, max_features=most, HEADERS="DISABLE", FIELD_TYPES="STRING")
        return frame.astype(object).where(frame.notna(), None).to_numpy().tolist()

    with gdal_errors(label):
        names = list(pyogrio.list_layers(path)[:, 0])
        return _read_book(names, names, rows_of, label, settings, "OpenDocument")


def _read_book(
    names: list[str], shown: list[str], rows_of: _RowsOf, label: str, settings: ReadSettings, kind: str
) -> Table:
    if settings.layer is not None:
        name = find_name(settings.layer, names, label, "sheet")
    else:
        name = _only_table(shown or names, rows_of, label, settings)
    head_rows = PREVIEW_ROWS + (settings.header_row or 0)
    rows = rows_of(name, head_rows if settings.preview else None)
    label = f"{label} (sheet {name})" if len(names) > 1 else label
    width = max((i + 1 for row in rows for i, cell in enumerate(row) if filled(cell)), default=0)
    rows = [[*row[:width], *[None] * (width - len(row))] for row in rows]
    layout = find_layout(rows[:head_rows], label, settings)
    end = find_end(rows.__getitem__, layout, len(rows), label)
    indices = [i for i in range(layout.first, end) if any(map(filled, rows[i]))]
    frame = pd.DataFrame([rows[i] for i in indices], columns=layout.names, dtype=object)
    unused = [column for column in frame if re.fullmatch(r"column \d+", column) and frame[column].isna().all()]
    frame = frame.drop(columns=unused).infer_objects()
    return Table(
        label=label,
        names=list(frame.columns),
        rows=np.array(indices, int) + 1,
        fetch=lambda wanted, as_text: frame[wanted],
        details={"format": kind, "layer": name, "header_row": None if layout.header is None else layout.header + 1},
        marks=Marks(given=settings.decimal, proven=proven_marks(c for i in indices[:PREVIEW_ROWS] for c in rows[i])),
        typed=kind == "Excel",
    )


def _only_table(names: Sequence[str], rows_of: _RowsOf, label: str, settings: ReadSettings) -> str:
    """The one sheet that has rows of numbers under the names that were asked for."""
    if len(names) == 1:
        return names[0]
    heads = {name: rows_of(name, PREVIEW_ROWS) for name in names}
    tables = [name for name in names if any(numbers_in(row) >= 2 for row in heads[name])]
    fitting = [name for name in tables if _has_columns(heads[name], settings)] or tables
    if len(fitting) != 1:
        raise InputError(several(label, "sheet", fitting or names))
    feedback.note(f"{label}: the sheet {fitting[0]!r} is read, as the only one with such a table ({option('layer')}).")
    return fitting[0]


def _has_columns(head: list[Row], settings: ReadSettings) -> bool:
    cells = [cell for row in head[:50] for cell in row if isinstance(cell, str)]
    return all(matches(name, cells) for name in settings.expected)
