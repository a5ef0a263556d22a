"""Where a command gets its samples and its models: from its own options, or from a model that is already fitted."""

from collections.abc import Sequence
from typing import Any

from geointerp.commands.options.borrowing import recast
from geointerp.commands.options.methods import ModelOptions, SpaceMethodOptions
from geointerp.commands.steps.domains import domain_variograms
from geointerp.commands.steps.methods import ChosenMethod
from geointerp.commands.steps.samples import load_samples
from geointerp.core.model import Method, Model, fit_model
from geointerp.core.samples import Samples
from geointerp.numerics.layout import Layout


class Source:
    """Reads and fits, for the length of one job. ``geointerp.fit`` has a kind that answers with what it has kept."""

    is_fitted = False

    def __init__(self) -> None:
        self._first: dict[str | None, Samples] = {}  # by the rows' filter

    def samples(
        self, options: Any, *, crs: Any = None, also: Sequence[str] = (), rasters_only: bool = False
    ) -> Samples:
        """Return the samples of the options' value. Later values share the first one's domains."""
        first = self._first.get(options.where)
        like = None
        if first is not None and first.domains.is_divided:
            like = first.domains
            crs = first.crs
        samples = load_samples(model_options(options), crs=crs, also=also, rasters_only=rasters_only, like=like)
        domain_variograms(options.domain_variograms, samples.domains)
        self._first.setdefault(options.where, samples)
        return samples

    def method(self, options: Any, name: str) -> ChosenMethod:
        """Return the method of this name, as the options shape it."""
        return ChosenMethod(name, model_options(options))

    def model(
        self, method: Method, samples: Samples, layout: Layout | None = None, *, for_blocks: bool = False
    ) -> Model:
        """Return the model of points. ``layout`` knows how far the targets lie from the samples."""
        return fit_model(method, samples, layout, for_blocks=for_blocks)

    def simulators(self, method: Method, samples: Samples) -> Model:
        """Return the model whose engines draw realisations."""
        return fit_model(method, samples)


def model_options(options: Any) -> ModelOptions:
    """Return options that have all of a model's, with the defaults for those that a command lacks."""
    return options if isinstance(options, ModelOptions) else recast(options, SpaceMethodOptions)
