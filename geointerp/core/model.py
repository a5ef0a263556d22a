"""A model: an engine for each domain of one value's samples, fitted once for every kind of target."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol, Self

import numpy as np

from geointerp import feedback
from geointerp.core.description import Description, DomainDescription, describe_divided, describe_fit
from geointerp.core.domains import about_domain
from geointerp.core.samples import Samples
from geointerp.core.support import of_blocks
from geointerp.engines.base import Engine
from geointerp.engines.kriging.estimator import Kriging
from geointerp.errors import InputError
from geointerp.numerics.layout import Layout
from geointerp.numerics.points import BlockSize
from geointerp.remedies import has, option
from geointerp.variogram.fitting import MIN_SAMPLES
from geointerp.variogram.models import Variogram, scaled

# With fewer samples than this, by the number of dimensions, a domain borrows the variogram of the largest that varies.
_ENOUGH_FOR_A_VARIOGRAM = {2: 15, 3: 30}


class Method(Protocol):
    """How a model is to be fitted. The core asks it for engines, and knows nothing of the options behind them."""

    @property
    def name(self) -> str:
        """The method's name in a summary."""

    @property
    def fewest_samples(self) -> int:
        """A domain with fewer samples than this gets no engine."""

    @property
    def has_errors(self) -> bool:
        """Whether its engines give standard errors."""

    @property
    def is_calibrated(self) -> bool:
        """Whether the user asked for errors that are measured on held-out samples."""

    @property
    def is_transformed(self) -> bool:
        """Whether its variogram describes the values on another scale."""

    @property
    def may_borrow_a_variogram(self) -> bool:
        """Whether it is kriging with a variogram still to fit."""

    def for_domain(self, number: int, samples: Samples) -> Self:
        """Return the method with one domain's own settings, checked against that domain's samples."""

    def with_variogram(self, variogram: Variogram) -> Self:
        """Return the method with a variogram that leaves nothing to fit."""

    def passes(self) -> Sequence[Self]:
        """Return the method once for each search pass, the strictest first."""

    def engine(self, samples: Samples, *, for_blocks: bool = False) -> Engine:
        """Return an unfitted engine of points. One that is ``for_blocks`` may lack what only points need."""


@dataclass(frozen=True)
class Submodel:
    """What a model has for one domain."""

    name: str  # blank if the ground is not divided
    samples: Samples
    method: Method  # with this domain's settings
    passes: tuple[Engine, ...]  # fitted, the strictest first

    @property
    def engine(self) -> Engine:
        """The engine of the last pass, whose variogram the others share."""
        return self.passes[-1]


@dataclass(frozen=True)
class Model:
    """Fitted engines, by the numbers of their domains. A domain with too few samples has none."""

    method: Method
    samples: Samples
    submodels: Mapping[int, Submodel]

    @property
    def has_errors(self) -> bool:
        """Whether the model gives standard errors."""
        return self.first.engine.has_errors

    @property
    def first(self) -> Submodel:
        """The first submodel, which is the only one if the ground is not divided."""
        return next(iter(self.submodels.values()))

    def of_blocks(self, size: BlockSize | None) -> Model:
        """Return the model of the means of blocks of this size, with the same fit. None leaves it as it is."""
        if size is None:
            return self
        columns = self.samples.covariate_columns
        if columns and self.samples.dimensions == 3:
            raise InputError(
                f"In three dimensions, block means cannot have covariates that are columns, such as {columns[0]!r}.",
                remedies=["estimate points", "use domains"],
            )
        submodels = {}
        for number, submodel in self.submodels.items():
            with about_domain(submodel.name):
                is_calibrated = submodel.method.is_calibrated
                passes = tuple(of_blocks(each, size, self.samples.faults, is_calibrated) for each in submodel.passes)
            submodels[number] = replace(submodel, passes=passes)
        return replace(self, submodels=submodels)

    def describe(self) -> Description:
        """Return the part of a summary that is about the samples and the method."""
        if not self.samples.domains.is_divided:
            return self.describe_domain(0)
        domains = []
        counts = self.samples.domains.sample_counts()
        for number, name in enumerate(self.samples.domains.names):
            fit = replace(self.describe_domain(number), samples=None) if number in self.submodels else None
            domains.append(DomainDescription(name=name, number=number + 1, locations=counts[number], fit=fit))
        return describe_divided(self.method.name, self.samples, domains)

    def describe_domain(self, number: int) -> Description:
        """Return what one domain's engine was fitted to, and what it learned."""
        submodel = self.submodels[number]
        with about_domain(submodel.name):
            return describe_fit(self.method.name, submodel.samples, submodel.engine)

    def parameters(self) -> dict[str, Any]:
        """Return what the engines learned; by the domains' names, if there are any."""
        if not self.samples.domains.is_divided:
            return self.first.engine.describe()
        return {submodel.name: submodel.engine.describe() for submodel in self.submodels.values()}


def fit_model(method: Method, samples: Samples, layout: Layout | None = None, *, for_blocks: bool = False) -> Model:
    """Fit a method to each domain's own samples, once for all its search passes.

    ``layout`` is a hint: it knows how far the targets lie from the samples, by which some methods choose and tune.
    """
    if not samples.domains.is_divided:
        submodel = _fit_submodel("", samples, method.for_domain(0, samples), layout, for_blocks)
        return Model(method, samples, {0: submodel})
    counts = samples.domains.sample_counts()
    varies = [len(np.unique(samples.values[samples.domains.of_samples == each])) > 1 for each in range(len(counts))]
    lender = int((counts * varies).argmax())
    advance = feedback.progress("Fitting", len(counts))
    submodels: dict[int, Submodel] = {}
    for number in sorted(range(len(counts)), key=lambda number: number != lender):
        name = samples.domains.names[number]
        if counts[number] >= method.fewest_samples:
            with about_domain(name):
                own = samples.within(number)
                settled = method.for_domain(number, own)
                if number != lender and _needs_a_loan(settled, own):
                    settled = settled.with_variogram(_borrowed(submodels[lender], own, settled))
                submodels[number] = _fit_submodel(name, own, settled, layout, for_blocks)
        elif samples.domains.may_have_ground(number):
            count = feedback.counted(counts[number], "sample")
            feedback.warn(f"The domain {name!r} has {count}, too few for a model, so its ground is left blank.")
        advance()
    if not submodels:
        raise InputError(f"No domain has {method.fewest_samples} samples.")
    return Model(method, samples, dict(sorted(submodels.items())))


def _fit_submodel(name: str, samples: Samples, method: Method, layout: Layout | None, for_blocks: bool) -> Submodel:
    engine = method.passes()[-1].engine(samples, for_blocks=for_blocks)
    engine.learn(samples.points, samples.values, layout or samples.layout)
    earlier = []
    if len(method.passes()) > 1:
        kriging = engine.find(Kriging)
        settled = method if kriging is None else method.with_variogram(kriging.variogram_)
        with feedback.recording(quiet=True):
            for each in settled.passes()[:-1]:
                stricter = each.engine(samples, for_blocks=for_blocks)
                earlier.append(stricter.learn(samples.points, samples.values, engine.layout_))
    return Submodel(name, samples, method, (*earlier, engine))


def _needs_a_loan(method: Method, samples: Samples) -> bool:
    is_small = len(samples.values) < _ENOUGH_FOR_A_VARIOGRAM[samples.dimensions]
    return is_small and bool(np.ptp(samples.values)) and method.may_borrow_a_variogram


def _borrowed(lender: Submodel, samples: Samples, method: Method) -> Variogram:
    """Return the lender's variogram, scaled to the samples' variance if that can be trusted, and warn of it."""
    kriging = lender.engine.part(Kriging)
    count = len(samples.values)
    where = " in three dimensions" if samples.dimensions == 3 else ""
    text = f"{count} samples are too few for a variogram{where}. Used that of {lender.name!r}"
    factor = 1.0
    if count >= MIN_SAMPLES and not method.is_transformed and kriging.y_.var() > 0:
        factor = samples.values.var(ddof=1) / kriging.y_.var()
        text += ", scaled to their variance"
    if has("domain_variograms"):
        text += f"; {option('domain_variograms')} gives it another"
    feedback.warn(f"{text}.")
    return scaled(kriging.variogram_, factor)
