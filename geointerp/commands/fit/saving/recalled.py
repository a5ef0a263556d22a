"""A loaded model that describes itself as the fitted one did.

An engine that is told its variogram calls it "given", and one that is told its choice has tried no candidates. So
wherever a pinned engine's description departs from the saved one, the saved entry stands.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from geointerp.core.description import Description
from geointerp.core.model import Model


@dataclass(frozen=True)
class History:
    """Two descriptions of one domain's engine of points, in JSON's own types."""

    saved: Mapping[str, Any]
    pinned: Mapping[str, Any]


@dataclass(frozen=True)
class RecalledModel(Model):
    """A model with the history of each domain whose pinned engines give the saved answers."""

    histories: Mapping[int, History]

    def describe_domain(self, number: int) -> Description:
        """Return what one domain's engine was fitted to, and what it learned then."""
        description = super().describe_domain(number)
        return replace(description, learned=self._recalled(number, description.learned))

    def parameters(self) -> dict[str, Any]:
        """Return what the engines learned; by the domains' names, if there are any."""
        found = {each.name: self._recalled(number, each.engine.describe()) for number, each in self.submodels.items()}
        return found if self.samples.domains.is_divided else found[""]

    def _recalled(self, number: int, learned: Mapping[str, Any]) -> Any:
        history = self.histories.get(number)
        return learned if history is None else _merged(learned, history.pinned, history.saved)


def _merged(now: Any, pinned: Any, saved: Any) -> Any:
    """Return a description with the saved entries that pinning changed. What blocks change in it stays."""
    if pinned == saved:
        return now
    if not all(isinstance(each, Mapping) for each in (now, pinned, saved)):
        return saved
    merged = dict(now)
    for key, value in saved.items():
        if key not in pinned:
            merged[key] = value
        elif key in now:
            merged[key] = _merged(now[key], pinned[key], value)
    return merged
