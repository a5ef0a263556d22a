"""Columns other than the value: covariates and groups, and those that pass through to an output."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.errors import InputError
from geointerp.geodata.reading.codes import are_plain_numbers, spelt
from geointerp.geodata.reading.lab import LabRules, apply_rules, examples
from geointerp.geodata.reading.names import as_label, folded
from geointerp.geodata.reading.numbers import Cell, distinct_cells
from geointerp.geodata.reading.table import Table, name_rows
from geointerp.numerics.arrays import Floats, Integers

_NO_LABEL = {"", "na", "n/a", "nan", "null", "#n/a"}
# 007, 12E3, +61 and sixteen digits are identifiers that only look like numbers.
_IDENTIFIER = re.compile(r"\n *(?:\+|-?0\d|-?\d{16,}\n|\d+[eE]\d)")


def carried(table: Table, name: str, positions: Integers, rules: LabRules) -> np.ndarray:
    """Floats if the column holds numbers, with NaN for gaps; or else text, with None. Names are text unless whole."""
    cells = table.column(name).iloc[positions]
    is_text = isinstance(cells.dtype, pd.CategoricalDtype) or table.numbers(name).unreadable_share > 0.05
    if name in table.name_columns:
        names = spelt(table, name)
        labels = labels_of(names.iloc[positions], rules)
        if is_text:
            return labels
        values = _without_codes(table, name, positions, rules)
        if are_plain_numbers(names) and not np.any(np.nan_to_num(values) % 1):
            return values
        labels[np.isnan(values) & table.numbers(name).take(positions).are(Cell.NUMBER)] = None
        return labels
    if is_text:
        return labels_of(cells, rules)
    odd = table.numbers(name).take(positions).are(Cell.UNREADABLE)
    if odd.any():
        rows = name_rows(table.rows[positions[odd]])
        feedback.warn(f"{name!r} is not a number in {rows} ({examples(cells, odd)}), and is taken as blank there.")
    return _without_codes(table, name, positions, rules)


def _without_codes(table: Table, name: str, positions: Integers, rules: LabRules) -> Floats:
    """Return a column's numbers, with NaN for the codes that stand for a missing one."""
    cells = table.column(name).iloc[positions]
    numbers = table.numbers(name).take(positions)
    # Negative covariates, such as heights and indices, are what they seem.
    assays = apply_rules(numbers, cells, name, replace(rules, negatives="keep", detection_limit=None))
    for reason, flags in assays.gaps.items():
        if reason.startswith("missing code"):
            feedback.note(f"{name!r}: {reason} in {feedback.counted(int(flags.sum()), 'row')}, taken as blank.")
    return assays.values


def labels_of(cells: pd.Series, rules: LabRules) -> np.ndarray:
    codes, distinct = distinct_cells(cells)
    absent = _NO_LABEL | {folded(code) for code in rules.codes}
    return np.array([*(None if folded(cell) in absent else as_label(cell) for cell in distinct), None], object)[codes]


def as_written(table: Table) -> pd.DataFrame:
    """Every column, for passing on to an output. Text becomes numbers only where that loses nothing."""
    if table.original is not None:
        return table.original.copy()
    frame = table.fetch(table.names, True)
    if table.typed:
        return frame
    return pd.DataFrame({name: _numbers_if_lossless(table, name, frame[name]) for name in frame})


def _numbers_if_lossless(table: Table, name: str, cells: pd.Series) -> pd.Series:
    if name in table.name_columns and not are_plain_numbers(cells):
        return cells
    texts = cells.dropna()
    joined = "\n" + "\n".join(texts.tolist()) + "\n"
    if not len(texts) or joined.encode().translate(None, b"0123456789-+.,eE \n") or _IDENTIFIER.search(joined):
        return cells
    try:
        with feedback.recording(quiet=True):
            numbers = table.numbers(name)
    except InputError:
        return cells
    values = pd.Series(numbers.values)
    if not numbers.are(Cell.NUMBER, Cell.BLANK).all():
        return cells
    if "." not in joined and "," not in joined and "e" not in joined.lower():
        return values.astype("Int64" if values.hasnans else "int64")
    # Holes 1.1 and 1.10 are two holes.
    return values if values.is_unique or values.nunique() == texts.nunique() else cells
