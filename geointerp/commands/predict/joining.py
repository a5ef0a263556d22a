"""The predictions of several parts or several values, as one table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.steps.parts import Part, tags_of
from geointerp.geodata.reading.codes import places_of_cells
from geointerp.geodata.reading.names import folded
from geointerp.geodata.writing.additions import with_columns


def joined(parts: Sequence[Part], tables: Sequence[pd.DataFrame], added: Sequence[str]) -> pd.DataFrame:
    """Return one table from ``tables``, which are the targets with each part's ``added`` columns.

    Targets that have the dividing column are each estimated from their own part. Others get columns for every part.
    """
    own = [name for name in tables[0].columns if folded(name) == folded(parts[0].column) and name not in added]
    if own:
        return _each_from_its_own(parts, tables, added, own[0])
    return side_by_side([part.label for part in parts], tables, added)


def _each_from_its_own(
    parts: Sequence[Part], tables: Sequence[pd.DataFrame], added: Sequence[str], column: str
) -> pd.DataFrame:
    owners = places_of_cells(tables[0][column], [part.label for part in parts])
    feedback.note(f"Each target is estimated from the samples that share its {column!r}.")
    if orphans := int((owners < 0).sum()):
        feedback.warn(f"{feedback.counted(orphans, 'target')} had a {column!r} that no part has, and got no estimate.")
    table = tables[0].copy()
    for name in added:
        stacked = np.vstack([*(each[name].to_numpy() for each in tables), np.full(len(table), np.nan)])
        table[name] = stacked[owners, np.arange(len(table))]
    return table


def side_by_side(labels: Sequence[str], tables: Sequence[pd.DataFrame], added: Sequence[str]) -> pd.DataFrame:
    """Return the targets with each table's ``added`` columns under its label, as in estimate_sand."""
    tagged = zip(tags_of(labels), tables, strict=True)
    columns = {f"{name}_{tag}": each[name].to_numpy() for tag, each in tagged for name in added}
    return with_columns(tables[0].drop(columns=list(added)), columns)
