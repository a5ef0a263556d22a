"""The table of composites."""

from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.composite.core import Core, Means
from geointerp.commands.composite.windows import Windows
from geointerp.commands.steps.logs import joined_columns
from geointerp.errors import InputError
from geointerp.feedback import counted
from geointerp.geodata.survey.holes.database import Database
from geointerp.numerics.arrays import Flags, Floats, Integers
from geointerp.numerics.spans import Spans
from geointerp.remedies import option

_ROUNDING = 1e-5  # a length that is this much short of enough is enough


@dataclass(frozen=True, kw_only=True)
class Averaged:
    spans: Spans
    rocks: Integers
    means: Means
    table: pd.DataFrame


def average(database: Database, core: Core, windows: Windows, least: float) -> Averaged:
    means = core.means(windows.spans)
    if windows.dropped is not None:
        _blank(means, dict.fromkeys(means.values, windows.dropped), "short last piece", option("remainder"))
    require_coverage(means, windows.full, least, "composite")
    kept = np.flatnonzero(np.any([behind > 0 for behind in means.lengths.values()], axis=0))
    if not len(kept):
        raise InputError(
            f"No composite is assayed over {least:.0%} of its length. Lower {option('min_coverage')} or "
            f"{option('length')}, or give {option('unsampled', 'zero')}."
        )
    spans, means = windows.spans[kept], means.take(kept)
    own = place_columns(database, spans, spans.lengths, database.paths.at(spans.middles))
    rocks = np.full(len(kept), -1)
    if database.rocks is not None:
        rocks = database.rocks.codes[windows.runs[kept]]
        own["domain"] = _text_column(database.rocks.names, rocks)
    if windows.floors is not None:
        own["bench"] = windows.floors[kept]
    return Averaged(spans=spans, rocks=rocks, means=means, table=with_values(own, means))


def place_columns(database: Database, spans: Spans, lengths: Floats, xyz: Floats) -> dict[str, Any]:
    holes = _text_column(database.names, spans.owners)
    return {"hole": holes, "from": spans.tops, "to": spans.bottoms, "length": lengths} | dict(
        zip("xyz", xyz.T, strict=True)
    )


def _text_column(names: list[str], codes: Integers) -> pd.Series:
    return pd.Series(pd.Series([*names, None]).array.take(codes), copy=False)


def require_coverage(means: Means, full: Floats, least: float, noun: str) -> None:
    thin = {name: behind < least * full - _ROUNDING for name, behind in means.lengths.items()}
    _blank(means, thin, noun, option("min_coverage"), f" assayed over less than {least:.0%} of the length")


def _blank(means: Means, flags: dict[str, Flags], noun: str, setting: str, reason: str = "") -> None:
    for name, values in means.values.items():
        behind = means.lengths[name]
        if not (lost := flags[name] & (behind > 0)).any():
            continue
        share = behind[lost].sum() / behind.sum()
        (feedback.warn if share > 0.1 else feedback.note)(
            f"{name!r} has no value in {counted(int(lost.sum()), noun)}{reason}, which leaves out {share:.2%} of the "
            f"assayed length ({setting})."
        )
        values[lost], behind[lost] = np.nan, 0
        if name in means.densities:
            means.densities[name][lost] = np.nan


def with_values(own: dict[str, Any], means: Means, thickness: Floats | None = None) -> pd.DataFrame:
    """``density`` goes with the first value that a row has. Where there are several values, each has its own too."""
    measured: dict[str, Floats] = {}
    if means.densities:
        own["density"] = reduce(lambda first, other: np.where(np.isnan(first), other, first), means.densities.values())
    for name, values in means.values.items():
        measured |= {name: values, f"{name}_length": np.round(means.lengths[name], 6)}
        if len(means.densities) > 1 and name in means.densities:
            measured[f"{name}_density"] = means.densities[name]
        if thickness is not None:
            measured[f"{name}_accumulation"] = values * thickness
    return joined_columns(own, measured)
