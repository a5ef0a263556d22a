"""The samples of one value in a saved model, as they were after reading, cleaning and projecting."""

from __future__ import annotations

import json
from typing import Any

import numpy as np
import pandas as pd

from geointerp.commands.fit.saving.archive import Reader, Writer, entry, optional, require, texts
from geointerp.commands.fit.saving.domains import read_domains, read_locator, write_domains, write_locator
from geointerp.commands.fit.saving.rasters import read_raster, write_raster
from geointerp.commands.fit.saving.systems import is_safe_wkt, read_crs, write_crs
from geointerp.core.samples import Samples
from geointerp.core.summary import plain
from geointerp.engines.cokriging.readings import Readings
from geointerp.geodata.record import METADATA_KEY, Record, read_record, record_metadata
from geointerp.geodata.survey.covariates import MAX_CLASSES, Covariate
from geointerp.geodata.survey.survey import Survey, part_column
from geointerp.geodata.survey.terrain import MEASURES, Terrain
from geointerp.numerics.arrays import Integers
from geointerp.numerics.points import Points

_COVARIATE = "covariate"


def write_samples(samples: Samples, writer: Writer) -> dict[str, Any]:
    """Return the entry of one value's samples."""
    return {
        **_write_survey(samples, writer),
        "covariates": [_write_covariate(each, writer) for each in samples.covariates],
        "covariate_values": writer.floats(samples.points.covariates),
        "faults": writer.floats(samples.faults),
        "secondary": [_write_readings(each, samples, writer) for each in samples.secondary],
        "domains": write_domains(samples.domains, writer),
        "decluster": plain(samples.decluster),
    }


def read_samples(saved: Any, reader: Reader) -> Samples:
    """Return the samples of an entry, whose arrays are checked against each other."""
    survey = _read_survey(saved, reader)
    covariates = [_read_covariate(each, survey, reader) for each in entry(saved, "covariates", list)]
    column_count = sum(len(each.labels) for each in covariates)
    domains = read_domains(saved.get("domains"), survey, reader)
    secondary = entry(saved, "secondary", list)
    readings = [_read_readings(each, survey, column_count, reader) for each in secondary]
    locators = {
        own.name: read_locator(each["locator"], len(domains.names), survey, reader)
        for own, each in zip(readings, secondary, strict=True)
        if each.get("locator") is not None
    }
    decluster = saved.get("decluster")
    require(isinstance(decluster, bool) or entry(saved, "decluster", float) > 0, "its 'decluster' is not a size")
    return Samples.of(
        survey,
        reader.floats(saved, "covariate_values", (len(survey.values), column_count)),
        covariates=covariates,
        faults=None if saved.get("faults") is None else reader.floats(saved, "faults", (None, 4)),
        secondary=readings,
        secondary_domains=locators,
        domains=domains,
        decluster=decluster,
    )


def _write_survey(survey: Survey, writer: Writer) -> dict[str, Any]:
    unmerged = None
    if survey.unmerged is not None:
        values, rows = survey.unmerged
        unmerged = {"values": writer.floats(values), "rows": writer.integers(rows)}
    record = record_metadata(survey.record, survey.crs).get(METADATA_KEY)
    return {
        "name": survey.name,
        "places": writer.floats(survey.locations),
        "values": writer.floats(survey.values),
        "rows": writer.integers(survey.rows),
        "unmerged": unmerged,
        "columns": [_write_column(name, cells, writer) for name, cells in survey.columns.items()],
        "classes": [{"number": int(number), "name": name} for number, name in survey.classes.items()],
        "parts": list(survey.parts),
        "whole": float(survey.whole),
        "crs": write_crs(survey.crs),
        "source_crs": write_crs(survey.source_crs),
        "holes": writer.integers(survey.holes),
        "hole_names": plain(survey.hole_names),
        "summary": plain(survey.summary),
        "record": None if record is None else json.loads(record),
    }


def _read_survey(saved: Any, reader: Reader) -> Survey:
    places = reader.floats(saved, "places", (None, None))
    count, dimensions = places.shape
    require(count >= 2 and dimensions in (2, 3), "its 'places' has the wrong shape")
    columns = dict(_read_column(each, count, reader) for each in entry(saved, "columns", list))
    parts = texts(saved, "parts")
    require(all(part_column(name) in columns for name in parts), "it lacks a part of the whole")
    unmerged = None
    if saved.get("unmerged") is not None:
        values = reader.floats(saved["unmerged"], "values", (None,))
        unmerged = (values, reader.integers(saved["unmerged"], "rows", values.shape))
    return Survey(
        name=entry(saved, "name", str),
        xy=np.ascontiguousarray(places[:, :2]),
        z=places[:, 2].copy() if dimensions == 3 else None,
        values=reader.floats(saved, "values", (count,)),
        rows=reader.integers(saved, "rows", (count,)),
        unmerged=unmerged,
        columns=pd.DataFrame(columns, range(count)),
        classes={entry(each, "number", int): entry(each, "name", str) for each in entry(saved, "classes", list)},
        parts=parts,
        whole=entry(saved, "whole", float),
        crs=read_crs(saved, "crs"),
        source_crs=read_crs(saved, "source_crs"),
        holes=_read_holes(saved, count, reader),
        hole_names=texts(saved, "hole_names"),
        summary=entry(saved, "summary", dict),
        record=_read_record(optional(saved, "record", dict), reader),
    )


def _read_holes(saved: Any, count: int, reader: Reader) -> Integers | None:
    return None if saved.get("holes") is None else reader.integers(saved, "holes", (count,), below=2**31)


def _read_record(saved: dict[str, Any] | None, reader: Reader) -> Record:
    if saved is None:
        return Record()
    crs = optional(saved, "footprint_crs", str)
    require(crs is None or is_safe_wkt(crs), "its 'footprint_crs' is not WKT, or names a network address")
    return read_record({METADATA_KEY: json.dumps(saved)}, None, reader.path.name)


def _write_column(name: Any, cells: pd.Series, writer: Writer) -> dict[str, Any]:
    """Return the entry of a column of numbers; or of one of labels, with a code for each cell and -1 for a blank."""
    if cells.dtype.kind in "fiub":
        return {"name": name, "values": writer.floats(cells.to_numpy(float, na_value=np.nan))}
    codes, labels = cells.factorize()
    return {"name": name, "labels": plain(list(labels)), "codes": writer.integers(codes)}


def _read_column(saved: Any, count: int, reader: Reader) -> tuple[Any, pd.Series]:
    require(isinstance(saved, dict) and isinstance(saved.get("name"), str | int), "a column has no name")
    if "labels" not in saved:
        return saved["name"], pd.Series(reader.floats(saved, "values", (count,), finite=False))
    labels = _labels(saved, "labels")
    codes = reader.integers(saved, "codes", (count,), -1, len(labels))
    return saved["name"], pd.Series(np.array([*labels, None], object)[codes], dtype=object)


def _labels(saved: Any, key: str) -> tuple[str | float, ...]:
    labels = entry(saved, key, list)
    require(all(isinstance(each, str | int | float) for each in labels), f"its {key!r} are not texts or numbers")
    return tuple(labels)


def _write_covariate(covariate: Covariate, writer: Writer) -> dict[str, Any]:
    saved: dict[str, Any] = {"categorical": covariate.categorical, "classes": plain(covariate.classes)}
    if not covariate.is_raster:
        return {"column": covariate.source, **saved}
    if covariate.terrain is not None:
        saved["terrain"] = {"measure": covariate.terrain.measure, "radius": float(covariate.terrain.radius)}
    return {"raster": write_raster(covariate.source, _COVARIATE, writer), **saved}


def _read_covariate(saved: Any, survey: Survey, reader: Reader) -> Covariate:
    is_categorical = entry(saved, "categorical", bool)
    classes = _labels(saved, "classes")
    require(not is_categorical or 2 <= len(classes) <= MAX_CLASSES, "a covariate has the wrong number of classes")
    if "column" in saved:
        covariate = Covariate(entry(saved, "column", str), is_categorical, classes)
        is_column = covariate.source in survey.columns and not covariate.is_raster
        require(is_column, f"its covariate {covariate.source!r:.60} is not a column, or is also the name of a file")
        return covariate
    terrain = None
    if "terrain" in saved:
        terrain = Terrain(entry(saved["terrain"], "measure", str), entry(saved["terrain"], "radius", float))
        require(terrain.measure in MEASURES, f"it has the unknown measure of terrain {terrain.measure!r:.40}")
    return Covariate(read_raster(entry(saved, "raster", dict), _COVARIATE, reader), is_categorical, classes, terrain)


def _write_readings(readings: Readings, samples: Samples, writer: Writer) -> dict[str, Any]:
    locate = samples.secondary_domains.get(readings.name)
    return {
        "name": readings.name,
        "places": writer.floats(readings.points.locations),
        "values": writer.floats(readings.values),
        "covariate_values": writer.floats(readings.points.covariates),
        "holes": writer.integers(readings.points.holes),
        "transform": readings.transform,
        "targets": writer.floats(readings.targets),
        "locator": None if locate is None else write_locator(locate, writer),
    }


def _read_readings(saved: Any, survey: Survey, column_count: int, reader: Reader) -> Readings:
    dimensions = survey.locations.shape[1]
    places = reader.floats(saved, "places", (None, dimensions))
    covariates = reader.floats(saved, "covariate_values", (len(places), None), finite=False)
    require(len(places) and covariates.shape[1] in (0, column_count), "a secondary has the wrong shape")
    return Readings(
        entry(saved, "name", str),
        Points(places, covariates, holes=_read_holes(saved, len(places), reader)),
        reader.floats(saved, "values", (len(places),)),
        optional(saved, "transform", str),
        None if saved.get("targets") is None else reader.floats(saved, "targets", (None, dimensions)),
    )
