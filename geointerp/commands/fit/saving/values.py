"""One value of a saved model: its samples, what was said and learned, and the check points of each domain."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from geointerp.commands.fit.kept import Kept
from geointerp.commands.fit.saving.archive import Reader, Writer, entry, require, texts
from geointerp.commands.fit.saving.checks import Checks, read_checks, write_checks
from geointerp.commands.fit.saving.objects import Document, read_object, write_object
from geointerp.commands.fit.saving.pinning import learned_by
from geointerp.commands.fit.saving.samples import read_samples, write_samples
from geointerp.core.model import Model
from geointerp.core.samples import Samples
from geointerp.core.summary import plain
from geointerp.numerics.arrays import Floats


@dataclass(frozen=True)
class SavedFit:
    """What is kept of the fit in one domain."""

    learned: tuple[Document, ...]
    description: Mapping[str, Any]
    checks: Checks


@dataclass(frozen=True)
class SavedValue:
    """All from which one value's model is built again."""

    name: str  # as it was asked for
    method: str
    samples: Samples
    asked: Floats | None  # the targets' distances from the samples, if the fit was aimed
    fits: Mapping[int, SavedFit]  # by the domain's number
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def write_value(name: str, kept: Kept, writer: Writer) -> dict[str, Any]:
    """Return the entry of one value's model."""
    model = kept.model
    return {
        "name": name,
        "method": model.method.name,
        "samples": write_samples(model.samples, writer),
        "target_distances": writer.floats(model.first.engine.layout_.asked),
        "fits": [_write_fit(model, number, writer) for number in model.submodels],
        "notes": list(kept.notes),
        "warnings": list(kept.warnings),
    }


def read_value(saved: Any, reader: Reader) -> SavedValue:
    """Return what an entry holds of one value."""
    samples = read_samples(entry(saved, "samples", dict), reader)
    asked = None
    if saved.get("target_distances") is not None:
        asked = reader.floats(saved, "target_distances", (None,))
        require(len(asked) and asked.min() >= 0, "its 'target_distances' are not distances")
    fits = {entry(each, "domain", int): _read_fit(each, samples, reader) for each in entry(saved, "fits", list)}
    require(fits and fits.keys() <= set(range(len(samples.domains.names))), "its fits are not those of its domains")
    return SavedValue(
        name=entry(saved, "name", str),
        method=entry(saved, "method", str),
        samples=samples,
        asked=asked,
        fits=fits,
        notes=texts(saved, "notes"),
        warnings=texts(saved, "warnings"),
    )


def _write_fit(model: Model, number: int, writer: Writer) -> dict[str, Any]:
    submodel = model.submodels[number]
    return {
        "domain": number,
        "learned": write_object("learned", learned_by(submodel.engine), "method", writer),
        "description": plain(model.describe_domain(number).learned),
        "checks": write_checks(Checks.of(submodel), writer),
    }


def _read_fit(saved: Any, samples: Samples, reader: Reader) -> SavedFit:
    learned = read_object("learned", entry(saved, "learned", list), reader)
    require(all(isinstance(each, Document) for each in learned), "what it learned is not a variogram or a choice")
    checks = read_checks(entry(saved, "checks", dict), samples, reader)
    return SavedFit(learned, entry(saved, "description", dict), checks)
