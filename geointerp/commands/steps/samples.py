"""From a command's options to its ``Samples``: the value, its covariates, faults, secondaries and domains."""

from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.options.methods import ModelOptions
from geointerp.commands.steps.domains import domains_of, secondary_domains
from geointerp.commands.steps.lengths import with_slivers_joined
from geointerp.commands.steps.loading import column_names
from geointerp.commands.steps.secondary import load_secondaries
from geointerp.commands.steps.values import load_values
from geointerp.core.domains import NO_DOMAIN, Domains
from geointerp.core.samples import Samples
from geointerp.errors import InputError
from geointerp.geodata.reading.names import listed, matches
from geointerp.geodata.survey.classes import check_classes
from geointerp.geodata.survey.covariates import Covariate, at_samples, declared
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Floats
from geointerp.remedies import option


def load_samples(
    options: ModelOptions,
    *,
    crs: Any = None,
    also: Sequence[str] = (),
    rasters_only: bool = False,
    like: Domains | None = None,
) -> Samples:
    """Read the samples of one value.

    ``crs`` is the output's, where that comes from another layer. ``also`` names further columns to carry. ``like`` are
    the domains of another value of the same job, whose names and ground these share.
    """
    covariates = declared(
        _matching(options.covariate, options), _matching(options.categorical, options), options.terrain
    )
    if rasters_only:
        require_rasters(covariates)
    columns = [each.source for each in covariates if not each.is_raster]
    if options.domain is not None and not _is_flagged_by_a_table(options):
        columns.append(options.domain)
    survey = load_values(options, columns=list(dict.fromkeys([*columns, *also])), crs=crs)
    if len(survey.values) < 2:
        raise InputError(f"{survey.name!r} has a value at only one location. Interpolation needs at least two.")

    samples = Samples.of(survey)
    if covariates:
        covariates, values = at_samples(covariates, survey)
        samples = with_covariates(survey, _held(covariates, survey), values)
    if samples.classes:
        check_classes(samples)
    samples = replace(
        samples,
        faults=_faults(options, samples),
        decluster=options.decluster_size or options.decluster,
        secondary=load_secondaries(options, samples, samples.covariates),
        domains=domains_of(options, samples, like),
    )
    samples = samples.only(samples.domains.of_samples != NO_DOMAIN, "in no domain", "without_domain")
    samples = with_slivers_joined(samples, options.top_cut)
    if samples.decluster:
        samples = replace(samples, summary={**samples.summary, "declustering": _declustered(samples, options.top_cut)})
    return replace(samples, secondary_domains=secondary_domains(options, samples))


def _is_flagged_by_a_table(options: ModelOptions) -> bool:
    """Return whether the samples lack the column of domains, and so take theirs from a table of blocks."""
    if getattr(options, "domain_table", None) is None or matches(str(options.domain), column_names(options)):
        return False
    feedback.note(f"The samples have no {options.domain!r}, so they take it from {option('domain_table')}.")
    return True


def require_rasters(covariates: Sequence[Covariate]) -> None:
    """Refuse a covariate that has no value between the samples."""
    for each in covariates:
        if not each.is_raster:
            raise InputError(
                f"The covariate {each.source!r} is not a raster file. A map needs its value in every cell; columns "
                "serve only at points."
            )


def with_covariates(survey: Survey, covariates: Sequence[Covariate], values: Floats) -> Samples:
    """Return the samples that have a value of every covariate."""
    usable = np.isfinite(values.sum(axis=1))
    survey = survey.only(usable, "with no value of a covariate", "without_covariate")
    return Samples.of(survey, values[usable], covariates=covariates)


def _matching(sources: tuple[Any, ...], options: ModelOptions) -> list[Any]:
    """Return the sources with each pattern replaced by the columns that it matches, other than the value."""
    if not any(map(_is_pattern, sources)):
        return list(sources)
    names = column_names(options)
    own = {str(each).lower() for each in (*np.ravel(options.value), *getattr(options, "part", ()))}
    found = []
    for source in sources:
        if not _is_pattern(source) or source in names:
            found.append(source)
            continue
        matched = [name for name in names if fnmatchcase(name.lower(), source.lower()) and name.lower() not in own]
        if not matched:
            raise InputError(f"No column matches the covariate {source!r}. The columns are: {listed(names)}.")
        feedback.note(f"{source!r} names {feedback.counted(len(matched), 'column')}: {listed(matched)}.")
        found += matched
    return list(dict.fromkeys(found))


def _is_pattern(source: Any) -> bool:
    return isinstance(source, str) and "*" in source and not Covariate(source, False).is_raster


def _held(covariates: Sequence[Covariate], survey: Survey) -> list[Covariate]:
    """Return the covariates with rasters that cannot change unnoticed, and say how the samples reach each of those."""
    if not any(each.is_raster for each in covariates):
        return list(covariates)
    from geointerp.core.held import held
    from geointerp.geodata.grids.rasters import state_raster_shift

    sources = {id(each.source): each.source for each in covariates if each.is_raster}
    sources = {key: held(source) for key, source in sources.items()}
    found = []
    for each in covariates:
        if each.is_raster and not (each.terrain and each.terrain.radius):
            state_raster_shift(each.source, each.name, survey.xy, survey.crs)
        found.append(replace(each, source=sources.get(id(each.source), each.source)))
    return found


def _faults(options: ModelOptions, survey: Survey) -> Floats | None:
    if options.faults is None:
        return None
    from geointerp.geodata.grids.masks import check_faults
    from geointerp.geodata.grids.shapes import read_lines

    faults = read_lines(options.faults, survey.crs)
    check_faults(faults, survey.xy)
    return faults


def _declustered(samples: Samples, top_cut: float | None) -> dict[str, Any]:
    """Return the declustered statistics, and say what they are."""
    size, weights = samples.declustering
    values = samples.values
    mean = float(weights @ values)
    feedback.note(
        f"Declustered in cells of {size:.4g}, the mean is {mean:.5g}, against {values.mean():.5g} unweighted."
    )
    found = {"cell_size": size, "mean": mean, "std": np.sqrt(weights @ (values - mean) ** 2)}
    if top_cut is not None:
        found["mean_after_top_cut"] = weights @ np.minimum(values, top_cut)
        feedback.note(f"After the top-cut the declustered mean is {found['mean_after_top_cut']:.5g}.")
    return found
