"""What a fit searched for and can be told instead: a variogram, a coregionalisation or the automatic choice."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from geointerp.auto.estimator import Auto
from geointerp.commands.fit.saving.objects import Document
from geointerp.commands.steps.methods import ChosenMethod
from geointerp.core.samples import Samples
from geointerp.engines.base import Engine
from geointerp.engines.closed import Closed
from geointerp.engines.cokriging.estimator import CoKriging
from geointerp.engines.kriging.estimator import Kriging
from geointerp.engines.trends.detrended import DetrendedKriging
from geointerp.engines.wrapper import Wrapper


def learned_by(engine: Engine) -> list[Document]:
    """Return what a fitted engine learned: nothing, one thing, or one for each part of a whole."""
    if isinstance(engine, Auto):
        return [engine.choice_]
    if isinstance(engine, Kriging):
        return [engine.variogram_]
    if isinstance(engine, CoKriging):
        return [engine.model_]
    if isinstance(engine, Closed):
        return [each for part in engine.estimators_ for each in learned_by(part)]
    if isinstance(engine, Wrapper | DetrendedKriging):
        return learned_by(engine.parts()[0])
    return []


def _pinned(engine: Engine, learned: Iterator[Document]) -> Engine:
    """Return an unfitted engine that is told what ``learned_by`` found in one like it."""
    if isinstance(engine, Closed):
        return replace(engine, estimators=tuple(_pinned(each, learned) for each in engine.estimators))
    if isinstance(engine, Wrapper):
        return replace(engine, estimator=_pinned(engine.estimator, learned))
    if isinstance(engine, DetrendedKriging):
        return _with(engine, kriging=_pinned(engine.parts()[0], learned))
    found = next(learned, None) if isinstance(engine, Auto | Kriging | CoKriging) else None
    if found is None:
        return engine
    if isinstance(engine, Auto):
        return _with(engine, choice=found)
    if isinstance(engine, CoKriging):
        return _with(engine, variogram=found, anisotropy=None)
    return _with(engine, variogram=found)


def _with(engine: Engine, **settings: object) -> Engine:
    return replace(engine, **settings)


@dataclass(frozen=True)
class PinnedMethod(ChosenMethod):
    """A method whose engines are told what was learned in their domains."""

    learned: Mapping[int, Sequence[Document]]  # by the domain's number
    domain: int = 0

    def for_domain(self, number: int, samples: Samples) -> Self:
        """Return the method of one domain."""
        return replace(super().for_domain(number, samples), domain=number)

    def engine(self, samples: Samples, *, for_blocks: bool = False) -> Engine:
        """Return an unfitted engine with nothing to search for."""
        return _pinned(super().engine(samples, for_blocks=for_blocks), iter(self.learned.get(self.domain, ())))
