"""What every format is read into."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import LimitError
from geointerp.geodata.reading.numbers import Marks, Numbers, parse_numbers
from geointerp.geodata.record import Record
from geointerp.numerics.arrays import Integers

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from pyproj import CRS

    from geointerp.geodata.types import Geometries

MAX_ROWS = 20_000_000
PREVIEW_ROWS = 300


@dataclass(frozen=True, kw_only=True)
class ReadSettings:
    """What the user said about a file. Whatever is None is detected."""

    layer: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    expected: tuple[str, ...] = ()  # column names that were asked for: they point to the header, sheet and code page
    clues: tuple[str, ...] = ()  # other words that the file may hold
    preview: bool = False  # only the first rows are needed
    shapes_only: bool = False  # no column of a layer is needed


@dataclass(kw_only=True, eq=False)
class Table:
    """Rows under named columns. A column of a text file is parsed only when it is asked for."""

    label: str  # how messages name the source
    names: list[str]
    rows: Integers  # each row's number, as a spreadsheet or an attribute table shows it
    fetch: Callable[[list[str], bool], pd.DataFrame]  # the named columns; if told so, text is left as it was typed
    details: dict[str, Any]  # how it was read, for the summary
    marks: Marks = field(default_factory=Marks)
    typed: bool = True  # False where a cell's type is only a guess from its spelling
    misaligned: Integers = field(default_factory=lambda: np.empty(0, int))  # positions of rows that fit no header
    geometry: Geometries | None = None
    crs: CRS | None = None
    vertical: CRS | None = None  # of the geometry's heights
    original: pd.DataFrame | None = None  # a layer or a caller's frame, whole
    preamble: str = ""  # the comments above a text file's header
    fetch_rows: Callable[[Integers], pd.DataFrame] | None = None  # every column, where whole columns are slow to get
    is_local: bool = False  # the user said that its coordinates are on a local grid
    xy_options: tuple[str, str] = ("x", "y")  # the options that name its coordinate columns
    added: list[str] = field(default_factory=list)  # columns that were made from the geometry
    name_columns: frozenset[str] = frozenset()  # those that hold names, such as domains, and so keep their spelling
    record: Record = field(default_factory=Record)  # what the step that made it knew; empty for anyone else's table
    _columns: dict[str, pd.Series] = field(default_factory=dict)
    _texts: dict[str, pd.Series] = field(default_factory=dict)
    _numbers: dict[str, tuple[Numbers, feedback.Recorder]] = field(default_factory=dict)

    def load(self, names: Iterable[str]) -> None:
        """Parse several columns in one pass over the file."""
        if wanted := [name for name in dict.fromkeys(names) if name not in self._columns]:
            self._columns.update(self.fetch(wanted, False).items())

    def column(self, name: str) -> pd.Series:
        self.load([name])
        return self._columns[name]

    def as_typed(self, name: str) -> pd.Series:
        """Return a column with no guess at its type: that of a text file stays text."""
        if self.typed:
            return self.column(name)
        if name not in self._texts:
            self._texts[name] = self.fetch([name], True)[name]
        return self._texts[name]

    def excerpt(self, positions: Integers) -> pd.DataFrame:
        """Every column of the source, in a few rows."""
        if self.fetch_rows is not None:
            return self.fetch_rows(positions)
        return self.fetch([name for name in self.names if name not in self.added], False).iloc[positions]

    def numbers(self, name: str) -> Numbers:
        """What was said while parsing is said on every call, since the first may have been a quiet trial."""
        if name not in self._numbers:
            with feedback.recording(quiet=True) as said:
                self._numbers[name] = parse_numbers(self.column(name), name, self.marks), said
        numbers, said = self._numbers[name]
        said.repeat()
        return numbers

    def add(self, name: str, cells: ArrayLike, *, is_height: bool = True) -> None:
        self.names.append(name)
        self.added += [name] * is_height
        self._columns[name] = self._texts[name] = pd.Series(cells)


def require_few_enough(count: int, label: str) -> None:
    if count > MAX_ROWS:
        raise LimitError(f"{label} has {count:,} rows, and the limit is {MAX_ROWS:,}. Thin it, or split it by area.")


def name_rows(rows: Sequence[int] | Integers, most: int = 5) -> str:
    """'row 4', 'rows 4, 9 and 12', 'rows 1, 2, 3, 4, 5 and 20 more'."""
    shown = [str(row) for row in rows[:most]]
    if len(rows) > most:
        shown.append(f"{len(rows) - most:,} more")
    return f"row {shown[0]}" if len(shown) == 1 else f"rows {', '.join(shown[:-1])} and {shown[-1]}"
