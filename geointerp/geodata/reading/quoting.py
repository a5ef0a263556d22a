"""Conditions written so that they can be pasted."""

import re

import numpy as np
import pandas as pd

from geointerp.geodata.reading.conditions import KEYWORDS
from geointerp.geodata.reading.names import as_label
from geointerp.geodata.reading.numbers import plain_number


def cell_text(cell: object) -> str:
    """A cell as a condition names it."""
    return str(cell).removesuffix(" 00:00:00") if isinstance(cell, pd.Timestamp) else as_label(cell)


def column_term(name: str) -> str:
    """Single quotes, since double quotes inside double quotes are written differently in every shell."""
    is_word = re.fullmatch(r"[^\W\d]\w*", name) and name.lower() not in KEYWORDS and plain_number(name) is None
    return name if is_word else _quoted(name)


def equal_to(name: str, cell: object) -> str:
    """The condition that picks the rows whose ``name`` is ``cell``."""
    return f"{column_term(name)} = {literal(cell)}"


def literal(cell: object) -> str:
    is_number = isinstance(cell, int | float | np.number) and not isinstance(cell, bool)
    return cell_text(cell) if is_number else _quoted(cell_text(cell))


def narrowed(where: str | None, condition: str) -> str:
    return f"({where}) and {condition}" if where and where.strip() else condition


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
