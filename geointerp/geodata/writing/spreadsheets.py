"""CSV files and workbooks, written so that a spreadsheet takes nobody's text for a formula."""

import datetime
import io
import math
import re
import zipfile
from contextlib import suppress
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geointerp import feedback
from geointerp.errors import LimitError, OutputError

if TYPE_CHECKING:
    import pandas as pd

# A sign before digits, as in -12,5 or -12°30', is harmless unless a call or a link follows.
_FORMULA = re.compile(r"\s*(?:[=@].|[-+](?:[^\W\d]|.*[(|!=@]))", re.DOTALL)
_SHEET_ROWS, _SHEET_COLUMNS, _CELL_CHARACTERS = 1_048_576, 16_384, 32_767
_ILLEGAL_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def guarded_text(text: str) -> str:
    """Kept from being run as a spreadsheet's formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def write_csv(table: "pd.DataFrame", path: Path, float_format: str | None = None) -> None:
    """Write a table in UTF-8, with an apostrophe before any text that a spreadsheet would run."""
    guarded, plain_ascii = 0, True

    def as_text(cell: object) -> object:
        nonlocal guarded, plain_ascii
        if not isinstance(cell, str):
            return cell
        plain_ascii &= cell.isascii()
        if _FORMULA.match(cell):
            guarded += 1
            return f"'{cell}"
        return cell

    table = table.copy(deep=False)
    for place, dtype in enumerate(table.dtypes):
        if dtype.kind == "O":
            cells = table.iloc[:, place].to_numpy(object, copy=True)
            cells[:] = [as_text(cell) for cell in cells]
            table.isetitem(place, cells)
    header = [as_text(str(name)) for name in table.columns]
    # Without the mark, Excel reads UTF-8 in the local code page.
    encoding = "utf-8" if plain_ascii else "utf-8-sig"
    table.to_csv(
        path,
        index=False,
        header=header,
        encoding=encoding,
        errors="replace",
        compression=None,
        float_format=float_format,
    )
    if guarded:
        feedback.note(
            f"An apostrophe keeps {feedback.counted(guarded, 'cell')} from being run as spreadsheet formulas."
        )


def _sheet_name(target: Path) -> str:
    return re.sub(r"[\[\]:*?/\\']", "_", target.stem)[:31]


def check_workbook(target: Path) -> None:
    """Adding a sheet would mean rewriting the others, and losing their charts and computed values."""
    import openpyxl

    try:
        with target.open("rb") as file:
            names = openpyxl.load_workbook(file, read_only=True).sheetnames
    except (OSError, KeyError, ValueError, SyntaxError, zipfile.BadZipFile):
        raise OutputError(
            f"Cannot write {target}: it exists and cannot be read as a workbook. Choose another name."
        ) from None
    if others := [name for name in names if name != _sheet_name(target)]:
        raise OutputError(f"Cannot write {target}: its sheet {others[0]!r} would be lost. Choose another name.")


def write_workbook(table: "pd.DataFrame", path: Path, target: Path) -> None:
    import openpyxl

    if len(table) >= _SHEET_ROWS or table.shape[1] > _SHEET_COLUMNS:
        raise LimitError(f"A sheet cannot hold {len(table):,} rows of {table.shape[1]:,} columns. Write .csv or .gpkg.")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(_sheet_name(target))
    sheet.freeze_panes = "A2"
    # A workbook that fails half-written complains again, with a traceback, when it is collected. So it is packed in
    # memory, and a sheet whose temporary file has failed is closed here.
    try:
        sheet.append([_cell(sheet, str(name)) for name in table.columns])
        for row in table.astype(object).where(table.notna(), None).itertuples(index=False, name=None):
            sheet.append([_cell(sheet, value) for value in row])
        sheet.close()
    except OSError:
        with suppress(OSError, ValueError, StopIteration):
            sheet.close()
        raise
    book.save(packed := io.BytesIO())
    path.write_bytes(packed.getbuffer())


def _cell(sheet: Any, value: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    is_date = isinstance(value, datetime.date | datetime.time) and getattr(value, "tzinfo", None) is None
    if value is None or isinstance(value, bool) or is_date or (isinstance(value, Integral) and abs(int(value)) < 1e15):
        return value
    if isinstance(value, Real) and not isinstance(value, Integral) and math.isfinite(value):
        # openpyxl itself writes sixteen digits, one fewer than a float needs.
        cell, kind = WriteOnlyCell(sheet, repr(float(value))), "n"
    else:
        text = _ILLEGAL_IN_XML.sub("", str(value))
        if text != str(value) or len(text) > _CELL_CHARACTERS:
            feedback.note(
                f"A workbook holds no control characters and at most {_CELL_CHARACTERS:,} in a cell: text was cut."
            )
        cell, kind = WriteOnlyCell(sheet, text), "s"
    cell.data_type = kind
    return cell
