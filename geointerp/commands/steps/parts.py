"""Samples that are divided by a column, each part with options and file names of its own."""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from geointerp import feedback
from geointerp.commands.options.mapping import EstimationOptions
from geointerp.commands.runner.declaration import Options
from geointerp.commands.steps.loading import open_samples, usable_rows
from geointerp.errors import InputError, LimitError
from geointerp.geodata.paths import split_layer
from geointerp.geodata.reading.codes import spelt
from geointerp.geodata.reading.names import find_name, folded, listed, natural_order
from geointerp.geodata.reading.numbers import distinct_cells
from geointerp.geodata.reading.quoting import cell_text, equal_to, narrowed
from geointerp.geodata.reading.table import name_rows
from geointerp.geodata.survey.duplicates import group_equal
from geointerp.geodata.writing.outputs import Outputs
from geointerp.remedies import option

MAX_PARTS = 100
_O = TypeVar("_O", bound=Options)


@dataclass(frozen=True)
class Part:
    """The rows that have one value of a column."""

    column: str
    label: str
    where: str  # picks its rows


def parts_of(options: EstimationOptions) -> list[Part]:
    """Return the parts in the order of their labels. As in a condition, case does not count."""
    with feedback.recording(quiet=True):
        table = open_samples(options)
        name = find_name(options.by, table.names, table.label)
        samples = usable_rows(table, options)
    codes, distinct = distinct_cells(spelt(table, name).iloc[samples.positions])
    members: dict[str, list[int]] = {}
    for code, cell in enumerate(distinct):
        members.setdefault(folded(cell_text(cell)), []).append(code)
    if (blank := np.isin(codes, [-1, *members.pop("", [])])).any():
        rows = samples.rows[blank]
        feedback.warn(f"Left out {feedback.counted(len(rows), 'row')} with no {name!r} ({name_rows(rows)}).")
    if len(members) > MAX_PARTS:
        raise LimitError(f"{option('by', name)} would make {len(members):,} parts; the limit is {MAX_PARTS}.")
    parts = []
    for key in sorted(members, key=natural_order):
        cell = distinct[members[key][0]]
        inside = np.isin(codes, members[key])
        if len(group_equal(samples.xy[inside]).firsts) < 2:
            rows = samples.rows[inside]
            feedback.warn(f"Left out {equal_to(name, cell)}, which has only one location ({name_rows(rows)}).")
        else:
            parts.append(Part(name, cell_text(cell), narrowed(options.where, equal_to(name, cell))))
    if not parts:
        raise InputError(
            f"No value of {name!r} has samples at two locations, so {option('by')} has nothing to interpolate."
        )
    labels = listed([part.label for part in parts], 12)
    feedback.note(f"{name!r} divides {samples.name!r} into {feedback.counted(len(parts), 'part')}: {labels}.")
    return parts


def tags_of(labels: Iterable[str]) -> list[str]:
    """Return each label as a distinct piece of a file's or a column's name."""
    tags: list[str] = []
    for label in labels:
        tag = re.sub(r"[^\w.-]+", "_", re.sub(r"\s*-\s*", "-", label)).strip("_.")[:60] or "field"
        while tag.lower() in map(str.lower, tags):
            tag += "_"
        tags.append(tag)
    return tags


def tagged(target: str, tag: str) -> str:
    """Return out_tag.tif for out.tif. Where a layer is named, the layer gains the tag and the file stays."""
    if split_layer(target)[1] is not None:
        return f"{target}_{tag}"
    path = Path(target)
    return str(path.with_name(f"{path.stem}_{tag}{path.suffix}"))


def with_tagged_outputs(options: _O, tag: str, outputs: Outputs, *, shared: Collection[str] = ("summary",)) -> _O:
    """Return the options with ``tag`` in the name of each output that is not ``shared``, and reserve those."""
    named = [p.name for p in options.given() if p.kind.is_output and p.name not in shared]
    paths: dict[str, Any] = {name: tagged(getattr(options, name), tag) for name in named}
    for name, path in paths.items():
        outputs.reserve(path, name)
    return replace(options, **paths)


@contextmanager
def naming_failures(label: str, options: EstimationOptions) -> Iterator[None]:
    """Say which part a refusal is about."""
    try:
        yield
    except InputError as error:
        if options.by is None:
            raise
        raise InputError(f"In the part {label!r}: {error.cause}", remedies=error.remedies) from error
