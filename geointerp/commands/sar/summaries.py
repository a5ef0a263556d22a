"""The summaries of the ``sar`` commands."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from geointerp.core.summary import inlined
from geointerp.geodata.grids.lattice import LatticeLayout
from geointerp.sar import SarModel
from geointerp.sar.model import by_lag_name, described
from geointerp.sar.selection import Selection
from geointerp.sar.tuning import Tuned


@dataclass(frozen=True, kw_only=True)
class GridSummary:
    """Where a lattice lies."""

    rows: int
    columns: int
    transform: Sequence[float] | None
    crs: str | None

    @classmethod
    def of(cls, layout: LatticeLayout) -> Self:
        """Return the summary of a layout."""
        return cls(
            rows=layout.shape[0],
            columns=layout.shape[1],
            transform=None if layout.transform is None else layout.transform[:6],
            crs=None if layout.crs is None else layout.crs.to_string(),
        )


@dataclass(frozen=True, kw_only=True)
class ModelSummary:
    """A SAR model, whether it was fitted or given."""

    name: str
    parameters: Mapping[str, Any] = inlined()  # as a saved model has them
    stable: bool
    root_modulus: float

    @classmethod
    def of(cls, model: SarModel) -> Self:
        """Return the summary of a model."""
        return cls(
            name=str(model), parameters=described(model), stable=model.is_stable, root_modulus=model.root_modulus
        )


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """One of the models among which a fit chose."""

    order: tuple[int, int]
    origin: str
    aic: float
    bic: float


@dataclass(frozen=True, kw_only=True)
class SelectionSummary:
    """A fitted model, with its standard errors and its likelihood."""

    model: ModelSummary = inlined()
    std_errors: Mapping[str, float | None]
    log_likelihood: float
    aic: float
    bic: float
    observed: int
    equations: int
    iterations: int
    candidates: Sequence[Candidate]

    @classmethod
    def of(cls, selection: Selection) -> Self:
        """Return the summary of the chosen fit and of its rivals."""
        fit = selection.fit
        return cls(
            model=ModelSummary.of(fit.model),
            std_errors={**by_lag_name(fit.std_errors), "mean": fit.mean_std_error, "variance": fit.variance_std_error},
            log_likelihood=fit.log_likelihood,
            aic=fit.aic,
            bic=fit.bic,
            observed=selection.observed,
            equations=fit.equations,
            iterations=fit.iterations,
            candidates=[
                Candidate(order=each.model.order, origin=each.model.origin, aic=each.aic, bic=each.bic)
                for each in selection.candidates
            ],
        )


@dataclass(frozen=True, kw_only=True)
class FitSummary:
    """The summary of ``sar fit``."""

    selection: SelectionSummary = inlined()
    grid: GridSummary


@dataclass(frozen=True, kw_only=True)
class Anomalies:
    """How many cells lie beyond a threshold, in standard errors, from their predictions."""

    count: int
    threshold: float


@dataclass(frozen=True, kw_only=True)
class PredictSummary:
    """The summary of ``sar predict``."""

    model: ModelSummary | SelectionSummary = inlined()
    using: str
    scores: Mapping[str, float]
    scores_with_edges: Mapping[str, float]
    anomalies: Anomalies
    grid: GridSummary


@dataclass(frozen=True, kw_only=True)
class BlendSummary:
    """The blend of models that solved the gaps, its scores on hidden cells, and the grid."""

    blend: Mapping[str, Any] = inlined()
    trial: Mapping[str, Any] | None
    grid: GridSummary

    @classmethod
    def of(cls, tuned: Tuned, layout: LatticeLayout) -> Self:
        """Return the summary of a blend on a layout."""
        return cls(blend=tuned.blend.summary(), trial=tuned.trial, grid=GridSummary.of(layout))


@dataclass(frozen=True, kw_only=True)
class ExtendSummary:
    """The summary of ``sar extend``."""

    blend: BlendSummary = inlined()
    added: int
    sides: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class GapsLeft:
    """The missing cells that were not filled, counted by the reason."""

    open: int
    large: int
    outside_mask: int


@dataclass(frozen=True, kw_only=True)
class FillSummary:
    """The summary of ``sar fill``."""

    blend: BlendSummary = inlined()
    observed: int
    filled: int
    left: GapsLeft
