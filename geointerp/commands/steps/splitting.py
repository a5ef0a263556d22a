"""How ``validate`` and ``compare`` hold samples out. Every method gets the same split."""

from dataclasses import dataclass, replace

import numpy as np

from geointerp import feedback
from geointerp.commands.options.validating import CompareOptions, ValidateOptions
from geointerp.commands.steps.domains import numbers_of
from geointerp.commands.steps.loading import column_names
from geointerp.commands.steps.samples import with_covariates
from geointerp.commands.steps.secondary import with_readings_at
from geointerp.commands.steps.sources import Source
from geointerp.commands.steps.values import load_values
from geointerp.core.domains import LikeNearest
from geointerp.core.model import Method
from geointerp.core.samples import Samples
from geointerp.core.validating import each_left_out, procedure, tested
from geointerp.errors import InputError
from geointerp.geodata.reading.names import matches
from geointerp.geodata.survey.classes import numbered_like
from geointerp.geodata.survey.covariates import CovariateReader
from geointerp.invariants import present
from geointerp.numerics.arrays import Integers
from geointerp.numerics.folds import block_folds, dealt, random_folds
from geointerp.numerics.holes import hole_centres
from geointerp.numerics.layout import Layout
from geointerp.numerics.matching import reweighted
from geointerp.remedies import option
from geointerp.validation.accuracy import distance_folds
from geointerp.validation.crossvalidation import cross_validate
from geointerp.validation.scores import HeldOut

_Options = ValidateOptions | CompareOptions
_SCHEMES_OF = {
    "test": ("test",),
    "test_layer": ("test",),
    "group": ("groups",),
    "fold_size": ("blocks",),
    "refit": ("leave-one-out",),
    "folds": ("k-fold", "blocks", "groups", "distance", "holes"),
}
_FOLDS_OF = {
    "k-fold": "random folds",
    "blocks": "folds of spatial blocks",
    "groups": "folds of groups",
    "holes": "folds of whole holes",
    "distance": "folds at the distances of a map's cells",
}
_DEFAULT_FOLDS = 10
_FLATTERING = 1.5


@dataclass(frozen=True)
class SplitSummary:
    """The part of a summary that says what was held out."""

    scheme: str
    folds: int | None


@dataclass(frozen=True)
class Split:
    """Samples, and which of them are predicted from which: by folds, each from the rest, or a test layer from all."""

    scheme: str
    samples: Samples
    folds: Integers | None = None
    test: Samples | None = None
    refit: bool = False

    @property
    def scored(self) -> Samples:
        """The samples that are predicted."""
        return self.samples if self.test is None else self.test

    def held_out(self, method: Method, source: Source, label: str) -> HeldOut:
        """Return a method's predictions of the held-out samples."""
        samples = self.samples
        own_domains = LikeNearest(samples.layout, samples.domains.of_samples)
        if self.test is not None:
            distances = np.sort(samples.layout.nearest.distances(self.test.points.locations))
            held = tested(source.model(method, samples, samples.layout.toward(distances)), self.test)
        elif self.folds is None:
            held = each_left_out(method, samples, own_domains, refit=self.refit, label=label)
        else:
            engine = procedure(method, samples, own_domains)
            held = cross_validate(engine, samples.points, samples.values, self.folds, label)
        if self.scheme == "distance":
            weights = reweighted(held.distance, samples.layout.areas[held.rows], samples.layout.gaps)
            held = replace(held, weight=weights)
        if np.isnan(held.estimate).all():
            if samples.domains.is_divided:
                raise InputError(
                    "No held-out sample has enough others of its own domain in reach.",
                    remedies=["widen the search", "hold samples out in a way that leaves some in each domain"],
                )
            raise InputError("No held-out sample has enough others in reach. Widen the search.")
        return held

    def without_covariates(self) -> "Split":
        """Return the split for a method that takes no covariates."""
        test = None if self.test is None else self.test.without_covariates()
        return replace(self, samples=self.samples.without_covariates(), test=test)

    def summary(self) -> SplitSummary:
        """Return the scheme and its number of folds."""
        return SplitSummary(self.scheme, None if self.folds is None else int(self.folds.max()) + 1)

    def __str__(self) -> str:
        if self.folds is None:
            return "a separate test layer" if self.scheme == "test" else self.scheme
        return f"{self.folds.max() + 1} {_FOLDS_OF[self.scheme]}"


def split_for(options: _Options, source: Source) -> Split:
    """Return the samples of the options' value, split by their scheme."""
    scheme = _scheme(options)
    if options.keep_secondary and (scheme == "test" or not options.secondary):
        raise InputError(
            f"{option('keep_secondary')} needs a {option('secondary')}, and samples that are held out rather than a "
            f"{option('test')}."
        )
    samples = source.samples(options, also=[options.group] if options.group else [])
    if scheme == "test":
        return _test_split(options, samples, source)
    samples = _for_held_out_samples(samples, options.keep_secondary)
    if samples.domains.is_divided:
        feedback.note("A held-out sample keeps its own domain, so the scores leave out the doubt about the contacts.")
    if scheme == "holes" and options.scheme is None and len(np.unique(np.asarray(samples.holes))) == 1:
        scheme = "k-fold"
    if scheme in ("k-fold", "leave-one-out"):
        _warn_if_flattering(samples.layout, scheme)
    if scheme == "leave-one-out":
        return Split(scheme, samples, refit=options.refit)
    return Split(scheme, samples, _folds(scheme, samples, options))


def _folds(scheme: str, samples: Samples, options: _Options) -> Integers:
    layout = samples.layout
    count = options.folds or min(_DEFAULT_FOLDS, len(samples.values))
    if scheme == "holes":
        return _hole_folds(samples, options)
    if scheme == "groups":
        return _group_folds(samples, options)
    if scheme == "distance":
        return distance_folds(layout, layout.gaps, count, options.seed)[0]
    if scheme == "blocks":
        xy = samples.xy if layout.holes is None else hole_centres(samples.xy, layout.holes)[layout.holes]
        return block_folds(xy, count, options.seed, options.fold_size)
    return random_folds(len(samples.values), count, options.seed)


def _for_held_out_samples(samples: Samples, keeps_readings: bool) -> Samples:
    """Return the samples with secondaries that know what to hide, and say which question the scores then answer."""
    samples = samples.toward(None)
    if keeps_readings:
        return replace(samples, secondary=[replace(each, targets=each.points.locations) for each in samples.secondary])
    if samples.secondary:
        feedback.note(
            "The scores are for a map, so held-out samples lose the secondary readings that lie nearer than its cells' "
            f"do. For places where the secondaries were measured, add {option('keep_secondary')}."
        )
    return samples


def _warn_if_flattering(layout: Layout, scheme: str) -> None:
    held_out = layout.singly.weights @ layout.singly.distances
    mapped = layout.gaps.mean()
    if mapped <= _FLATTERING * held_out:
        return
    in_holes = layout.holes is not None
    feedback.warn(
        f"The samples lie {'in holes' if in_holes else 'on lines or in clusters'}, so {scheme} flatters every method: "
        f"a held-out sample is {held_out:.3g} from the nearest other on average, and "
        + ("a block" if in_holes else "a map's cell")
        + f" {mapped:.3g}. Use {option('scheme', 'holes' if in_holes else 'distance')}."
    )


def _scheme(options: _Options) -> str:
    """Return the scheme that was named, or that the other options imply."""
    given = [parameter.name for parameter in options.given()]
    given = [name for name in _SCHEMES_OF if name in given]
    scheme = options.scheme or (_SCHEMES_OF[given[0]][0] if given else "k-fold")
    if options.z is None and scheme == "holes":
        raise InputError(
            "The scheme holes is for three dimensions.",
            remedies=[f"give {option('z')}", f"name their column with {option('group')}"],
        )
    if options.z is not None and options.scheme is None and scheme == "k-fold":
        scheme = "holes"
    for name in given:
        if scheme not in _SCHEMES_OF[name]:
            raise InputError(
                f"{option(name)} does nothing for the scheme {scheme}. It is for: {', '.join(_SCHEMES_OF[name])}."
            )
    for name in ("test", "group"):
        if scheme in _SCHEMES_OF[name] and name not in given:
            raise InputError(f"The scheme {scheme} needs {option(name)}.")
    return scheme


def _hole_folds(samples: Samples, options: _Options) -> Integers:
    hole_of_sample = present(samples.holes)
    count = len(np.unique(hole_of_sample))
    if count < (options.folds or 2):
        holes = feedback.counted(count, "hole")
        raise InputError(f"The samples come from {holes}, too few for {options.folds or 2} folds.")
    return dealt(hole_of_sample, options.folds or min(_DEFAULT_FOLDS, count), options.seed)


def _group_folds(samples: Samples, options: _Options) -> Integers:
    groups, names = samples.columns[options.group].factorize(sort=True)
    if len(names) < 2:
        raise InputError(f"The column {options.group!r} holds {feedback.counted(len(names), 'group')}; it takes two.")
    blank = int((groups < 0).sum())
    if blank:
        feedback.note(f"{feedback.counted(blank, 'sample')} with no group served only for fitting.")
    if options.folds is None:
        return groups
    if options.folds > len(names):
        raise InputError(f"{option('folds', options.folds)} is more than the {len(names)} groups in {options.group!r}.")
    return np.where(groups < 0, -1, random_folds(len(names), options.folds, options.seed)[groups])


def _test_split(options: _Options, samples: Samples, source: Source) -> Split:
    test = _test_samples(options, samples)
    shared = int((samples.layout.nearest.distances(test.points.locations) == 0).sum())
    if shared:
        feedback.warn(
            f"{feedback.counted(shared, 'test sample')} lay exactly on a training sample, which flatters the scores."
        )
    if not source.is_fitted:
        samples = with_readings_at(
            samples, options.test, options, layer=options.test_layer, crs=options.crs, z=options.z
        )
    return Split("test", samples.toward(test.points.locations), test=test)


def _test_samples(options: _Options, samples: Samples) -> Samples:
    """Return the test layer's samples, with the covariates and the domains of the training ones."""
    own = replace(
        options,
        input=options.test,
        layer=options.test_layer,
        where=None,
        header_row=None,
        delimiter=None,
        encoding=None,
    )
    domains = samples.domains
    columns = samples.covariate_columns
    is_logged = domains.column is not None and bool(matches(domains.column, column_names(own)))
    if is_logged:
        columns = list(dict.fromkeys([*columns, str(domains.column)]))
    survey = load_values(own, columns=columns, crs=samples.crs)
    if survey.classes:
        survey = numbered_like(survey, samples.classes)
    if samples.crs is None and survey.crs is not None:
        raise InputError(f"The test samples have a CRS and the samples have none. Give theirs with {option('crs')}.")
    with CovariateReader(samples.covariates, survey.crs) as reader:
        test = with_covariates(survey, samples.covariates, reader.at(survey.xy, survey.columns))
    numbers = numbers_of(test.columns[domains.column], domains) if is_logged else domains.at(test.points.locations)
    return replace(test, domains=replace(domains, of_samples=numbers))
