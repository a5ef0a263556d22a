"""The part of a summary that is about the samples and the fitted method."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.core.samples import Samples
from geointerp.core.summary import inlined, omitted_if_none
from geointerp.engines.base import Engine
from geointerp.engines.bounded import Bounded
from geointerp.geodata.reading.table import name_rows
from geointerp.geodata.survey.covariates import Covariate


@dataclass(frozen=True, kw_only=True)
class Influence:
    """How much a covariate shapes the estimates."""

    share: float
    effect: float
    direction: Any  # None for classes


@dataclass(frozen=True, kw_only=True)
class CovariateDescription:
    """One covariate."""

    name: str
    classes: Sequence[str | float] | None
    radius: float | None = omitted_if_none()  # over which a terrain measure is taken
    influence: Influence | None = inlined()


@dataclass(frozen=True)
class FaultsDescription:
    """The faults."""

    segments: int


@dataclass(frozen=True, kw_only=True)
class Description:
    """What was fitted to what. With domains, what was learned stands under each of them."""

    method: str
    samples: Mapping[str, Any] | None = omitted_if_none()
    learned: Mapping[str, Any] = inlined()  # in the engine's own words
    covariates: Sequence[CovariateDescription] | None = omitted_if_none()
    faults: FaultsDescription | None = omitted_if_none()
    domains: Sequence[DomainDescription] | None = omitted_if_none()


@dataclass(frozen=True, kw_only=True)
class DomainDescription:
    """One domain, with its fit if it has one."""

    name: str
    number: int  # from 1, as in a raster
    locations: int
    fit: Description | None = inlined()


def describe_fit(method: str, samples: Samples, engine: Engine) -> Description:
    """Return the description of one fitted engine, and say which samples it trimmed."""
    learned = engine.describe()
    influence = learned.pop("influence", None) if samples.covariates else None
    if isinstance(engine, Bounded) and len(engine.trimmed_):
        rows = samples.rows[engine.trimmed_]
        learned["trim"] = {**learned["trim"], "rows": rows, "values": samples.values[engine.trimmed_]}
        feedback.note(f"Trimmed: {name_rows(rows)}. The summary lists them all.")
    return Description(
        method=method,
        samples=samples.summary,
        learned=learned,
        covariates=_covariates(samples.covariates, influence),
        faults=_faults(samples),
    )


def describe_divided(method: str, samples: Samples, domains: Sequence[DomainDescription]) -> Description:
    """Return the description of a model that has domains."""
    return Description(
        method=method,
        samples=samples.summary,
        learned={},
        covariates=_covariates(samples.covariates, None),
        faults=_faults(samples),
        domains=domains,
    )


def _faults(samples: Samples) -> FaultsDescription | None:
    return None if samples.faults is None else FaultsDescription(len(samples.faults))


def _covariates(
    covariates: Sequence[Covariate], influence: Sequence[Mapping[str, Any]] | None
) -> list[CovariateDescription] | None:
    """Return each covariate's description. ``influence`` is by column, and a covariate of classes has several."""
    described = []
    columns = iter(influence or ())
    for each in covariates:
        joint = None
        if influence:
            own = [next(columns) for _ in each.labels]
            joint = Influence(
                share=sum(column["share"] for column in own),
                effect=float(np.linalg.norm([column["effect"] for column in own])),
                direction=None if each.categorical else own[0]["direction"],
            )
        radius = each.terrain.radius if each.terrain else None
        described.append(
            CovariateDescription(name=each.name, classes=each.classes or None, radius=radius or None, influence=joint)
        )
    return described or None
