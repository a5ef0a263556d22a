"""New columns beside a user's own."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from geointerp import feedback
from geointerp.silence import silenced

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike


def with_columns(table: pd.DataFrame, columns: Mapping[str, ArrayLike]) -> pd.DataFrame:
    """A column of ``table`` that has one of the new names, in any case, is kept under another."""
    table = table.copy(deep=False)
    for name, values in columns.items():
        for old in [each for each in table.columns if str(each).lower() == name.lower()]:
            renamed = f"{old}_input"
            while renamed in table.columns:
                renamed += "_"
            table = table.rename(columns={old: renamed})
            feedback.note(f"There is already a column {old!r}; it is kept as {renamed!r}.")
        with silenced(message="DataFrame is highly fragmented"):  # from a hundred new columns on
            table[name] = values
    return table
