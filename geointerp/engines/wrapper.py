"""An engine that adds something to another."""

from dataclasses import dataclass
from typing import Any

from geointerp.engines.base import Engine
from geointerp.errors import InputError


@dataclass(eq=False, repr=False)
class Wrapper(Engine):
    """``estimator`` holds the inner settings and stays unfitted; ``estimator_`` is the fitted copy."""

    estimator: Engine

    @property
    def title(self) -> str:  # type: ignore[override]
        return self.estimator.title

    @property
    def has_errors(self) -> bool:
        return self.estimator.has_errors

    @property
    def takes_covariates(self) -> bool:
        return self.estimator.takes_covariates

    def _require_points(self, what: str) -> None:
        core = innermost(self.estimator)
        if getattr(getattr(core, "kriging", None) or core, "block_size", None):
            raise InputError(f"{what} holds for points, and not for block means. Leave out one or the other.")


def innermost(engine: Any) -> Any:
    """The engine inside any wrappers: the fitted one, if they have been fitted."""
    while isinstance(engine, Wrapper):
        engine = getattr(engine, "estimator_", engine.estimator)
    return engine
