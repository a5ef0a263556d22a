"""The results of several values on the same targets."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self, TypeVar

import numpy as np

from geointerp.core.gridded import GridResult
from geointerp.core.result import Result

if TYPE_CHECKING:
    import xarray as xr
    from numpy.typing import DTypeLike, NDArray

_R = TypeVar("_R", bound=GridResult)


@dataclass(kw_only=True)
class Several(Result, Mapping[str, _R]):
    """A mapping from each name to its result. The summary is the first one's, with all of them under one key."""

    _results: dict[str, _R] = field(repr=False)

    @classmethod
    def of(cls, results: dict[str, _R], key: str) -> Self:
        """Return the results together, with their summaries under ``key``."""
        first = next(iter(results.values()))
        summary = {**first.summary, key: {name: each.summary for name, each in results.items()}}
        text = "\n\n".join(f"{name}\n{each.text}" for name, each in results.items())
        return cls(summary=summary, text=text, _results=results)

    def __getitem__(self, name: str) -> _R:
        return self._results[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def to_xarray(self) -> xr.Dataset:
        """Return one Dataset of all the results, along a further dimension ``field``."""
        import xarray as xr

        datasets = [each.to_xarray() for each in self._results.values()]
        joined = xr.concat(datasets, "field", data_vars="all", combine_attrs="drop_conflicts")
        return joined.assign_coords(field=list(self._results))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray:
        """Return the estimates, with the results along the first axis."""
        return np.array([each.estimate for each in self._results.values()], dtype)

    def _preview_html(self) -> str:
        return "".join(each._preview_html() for each in self._results.values())
