"""Where a command gets its samples and its models: from its own options, or from a model that is already fitted."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from geointerp import feedback
from geointerp.commands.options.borrowing import recast
from geointerp.commands.options.methods import ModelOptions, SpaceMethodOptions
from geointerp.commands.steps.domains import are_drawn_by_samples, domain_variograms, drawn_by
from geointerp.commands.steps.loading import load_survey
from geointerp.commands.steps.methods import ChosenMethod
from geointerp.commands.steps.samples import load_samples
from geointerp.commands.steps.values import options_by_value
from geointerp.core.domains import Domains
from geointerp.core.model import Method, Model, fit_model
from geointerp.core.samples import Samples
from geointerp.errors import InputError
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.layout import Layout


class Source:
    """Reads and fits, for the length of one job. ``geointerp.fit`` has a kind that answers with what it has kept."""

    is_fitted = False

    def __init__(self, whole: Any = None) -> None:
        """``whole`` are the job's options, which may name several values or divide the rows into parts."""
        self._whole = whole
        self._first: dict[str | None, Samples] = {}  # by the rows' filter

    def samples(
        self, options: Any, *, crs: Any = None, also: Sequence[str] = (), rasters_only: bool = False
    ) -> Samples:
        """Return the samples of the options' value. All the values of a job have the same domains."""
        own = model_options(options)
        first = self._first.get(options.where)
        if first is not None and first.domains.is_divided:
            like: Domains | None = first.domains
            crs = first.crs
        else:
            like = self._shared_domains(own, crs)
        samples = load_samples(own, crs=crs, also=also, rasters_only=rasters_only, like=like)
        domain_variograms(options.domain_variograms, samples.domains)
        self._first.setdefault(options.where, samples)
        return samples

    def _shared_domains(self, options: ModelOptions, crs: Any) -> Domains | None:
        """Return the domains that the samples of all the values draw, if a job has several values or parts.

        The parts of a job share the names, and so the numbers, and each draws its domains from its own rows.
        """
        if self._whole is None or not are_drawn_by_samples(options) or getattr(options, "part", None):
            return None
        values = list(options_by_value(self._whole))
        if len(values) == 1 and options.where == self._whole.where:
            return None
        every_row = _surveys(replace(options, where=self._whole.where), values, crs)
        own_rows = every_row if options.where == self._whole.where else _surveys(options, values, crs)
        return drawn_by(own_rows, every_row, str(options.domain)) if own_rows else None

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


def _surveys(options: ModelOptions, values: Sequence[str], crs: Any) -> list[Survey]:
    """Return each value's survey, read in silence. One that cannot be read is refused when its own turn comes."""
    surveys = []
    for value in values:
        with feedback.recording(quiet=True), suppress(InputError):
            surveys.append(load_survey(options, value=value, columns=[str(options.domain)], crs=crs, screen=False))
            crs = surveys[-1].crs
    return surveys


def model_options(options: Any) -> ModelOptions:
    """Return options that have all of a model's, with the defaults for those that a command lacks."""
    return options if isinstance(options, ModelOptions) else recast(options, SpaceMethodOptions)
