"""From a task's options to its samples and targets."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from geointerp.geodata.crs import parse_crs, transform_xy
from geointerp.geodata.survey import Survey, Targets
from geointerp.tasks.options.samples import SampleOptions


def _read(source: Any, layer: Any, x: Any, y: Any, crs: Any) -> tuple[Any, Any, Any]:
    table = source
    if isinstance(source, str) and source.endswith(".csv"):
        table = pd.read_csv(source)
    elif isinstance(source, str):
        import geopandas

        table = geopandas.read_file(source, layer=layer)
    crs = parse_crs(crs) if crs else getattr(table, "crs", None)
    if "geometry" in table:
        return table, table.get_coordinates().to_numpy(), crs
    names = {name.lower(): name for name in table}
    return table, table[[x or names["x"], y or names["y"]]].to_numpy(float), crs


def column_names(options: SampleOptions) -> list[str]:
    return list(_read(options.input, options.layer, options.x, options.y, None)[0].columns)


def load_survey(
    options: SampleOptions, *, value: str | None = None, columns: Sequence[str] = (), crs: Any = None
) -> Survey:
    table, xy, source = _read(options.input, options.layer, options.x, options.y, options.crs)
    name, target = value or options.value, crs or options.target_crs
    working = parse_crs(target) if target else source
    values = table[name].to_numpy(float)
    rows = np.flatnonzero(np.isfinite(values))
    _, first, group = np.unique(xy[rows], axis=0, return_index=True, return_inverse=True)
    order = np.argsort(first)
    kept = rows[first[order]]
    return Survey(
        name=name,
        xy=transform_xy(xy[kept], source, working),
        values=(np.bincount(group, values[rows]) / np.bincount(group))[order],
        rows=kept + 2,
        columns=table[list(columns)].iloc[kept].reset_index(drop=True),
        crs=working,
        source_crs=source,
        summary={"count": len(rows), "mean": values[rows].mean(), "locations": len(kept)},
    )


def load_targets(
    source: Any,
    options: SampleOptions,
    survey: Survey,
    *,
    columns: Sequence[str] = (),
    layer: str | None = None,
    crs: Any = None,
    x: str | None = None,
    y: str | None = None,
) -> Targets:
    table, xy, own = _read(source, layer, x or options.x, y or options.y, crs)
    own = own or survey.source_crs
    moved = transform_xy(xy, own, survey.crs)
    return Targets(table=table, xy=moved, columns=table[list(columns)], source_xy=xy, source_crs=own)
