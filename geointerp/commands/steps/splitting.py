"""How ``validate`` and ``compare`` hold samples out. Every method gets the same split."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.options.validating import CompareOptions, ValidateOptions
from geointerp.commands.runner.declaration import flag
from geointerp.commands.steps.inputs import Inputs, load_inputs, with_covariates
from geointerp.commands.steps.values import load_values
from geointerp.engines.base import Engine, fresh
from geointerp.engines.prediction import report_counts
from geointerp.errors import InputError
from geointerp.geodata.survey.classes import numbered_like
from geointerp.geodata.survey.covariates import CovariateReader
from geointerp.geodata.survey.survey import Survey
from geointerp.numerics.arrays import Integers
from geointerp.numerics.folds import block_folds, dealt, random_folds
from geointerp.numerics.holes import hole_centres
from geointerp.numerics.layout import Layout
from geointerp.numerics.matching import reweighted
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood, Search
from geointerp.validation.accuracy import distance_folds
from geointerp.validation.crossvalidation import cross_validate, leave_one_out
from geointerp.validation.scores import HeldOut

_SCHEMES_OF = {
    "test": ("test",),
    "test_layer": ("test",),
    "group": ("groups",),
    "fold_size": ("blocks",),
    "refit": ("leave-one-out",),
    "folds": ("k-fold", "blocks", "groups", "distance", "holes"),
}
_DEFAULT_FOLDS = 10
_FLATTERING = 1.5
_IN_HOLES = ("in holes", "a block", "holes")


@dataclass(frozen=True)
class Split:
    scheme: str
    inputs: Inputs
    scored: Survey  # the samples that are predicted
    folds: Integers | None = None
    test: Points | None = None
    refit: bool = False
    layout: Layout | None = None  # for the distance scheme

    def held_out(self, engine: Engine, label: str) -> HeldOut:
        samples, y = self.inputs.samples, self.inputs.survey.values
        if self.folds is not None:
            held = cross_validate(engine, samples, y, self.folds, label)
            if self.layout is not None:
                held = replace(held, weight=reweighted(held.distance, self.layout.areas[held.rows], self.layout.gaps))
        elif self.test is None:
            held = leave_one_out(engine, samples, y, refit=self.refit, label=label)
        else:
            layout = Layout(samples.locations, holes=samples.holes)
            distances = layout.nearest.distances(self.test.locations)
            fitted = fresh(engine).learn(samples, y, layout.toward(np.sort(distances)))
            prediction = fitted.evaluate(self.test, engine.has_errors)
            report_counts(prediction.counts, "test sample")
            held = HeldOut.of(prediction, self.scored.values, np.arange(len(self.test)), 0, distances)
        if np.isnan(held.estimate).all():
            raise InputError("No held-out sample has enough others in reach. Widen the search.")
        return held

    def without_covariates(self) -> "Split":
        return replace(
            self,
            inputs=replace(self.inputs, samples=self.inputs.samples.without_covariates()),
            test=None if self.test is None else self.test.without_covariates(),
        )

    def summary(self) -> dict[str, Any]:
        return {"scheme": self.scheme, "folds": None if self.folds is None else int(self.folds.max()) + 1}

    def __str__(self) -> str:
        if self.folds is None:
            return "a separate test layer" if self.scheme == "test" else self.scheme
        return (
            f"{self.folds.max() + 1} "
            + {
                "k-fold": "random folds",
                "blocks": "folds of spatial blocks",
                "groups": "folds of groups",
                "holes": "folds of whole holes",
                "distance": "folds at the distances of a map's cells",
            }[self.scheme]
        )


def split_for(options: ValidateOptions | CompareOptions) -> Split:
    scheme = _scheme(options)
    if options.keep_secondary and (scheme == "test" or not options.secondary):
        raise InputError("--keep-secondary needs a --secondary, and samples that are held out rather than a --test.")
    inputs = load_inputs(options, also=(options.group,) if options.group else (), load=load_values)
    survey, count = inputs.survey, len(inputs.samples)
    folds = options.folds or min(_DEFAULT_FOLDS, count)
    if scheme == "test":
        return _test_split(options, inputs)
    inputs = _for_held_out_samples(inputs, options.keep_secondary)
    layout = Layout(inputs.samples.locations, holes=survey.holes)
    if scheme == "holes" and (options.scheme or len(np.unique(np.asarray(survey.holes))) > 1):
        return Split(scheme, inputs, survey, _hole_folds(survey, options))
    scheme = "k-fold" if scheme == "holes" else scheme
    if scheme == "distance":
        return Split(scheme, inputs, survey, distance_folds(layout, layout.gaps, folds, options.seed)[0], layout=layout)
    if scheme in ("k-fold", "leave-one-out"):
        _warn_if_flattering(layout, scheme)
    if scheme == "leave-one-out":
        return Split(scheme, inputs, survey, refit=options.refit)
    if scheme == "groups":
        return Split(scheme, inputs, survey, _group_folds(survey, options))
    if scheme == "blocks":
        xy = survey.xy if layout.holes is None else hole_centres(survey.xy, layout.holes)[layout.holes]
        return Split(scheme, inputs, survey, block_folds(xy, folds, options.seed, options.fold_size))
    return Split(scheme, inputs, survey, random_folds(count, folds, options.seed))


def _for_held_out_samples(inputs: Inputs, keeps_readings: bool) -> Inputs:
    """Say which of two questions the scores answer."""
    inputs = inputs.toward(None)
    if keeps_readings:
        return replace(inputs, secondary=[replace(each, targets=each.points.locations) for each in inputs.secondary])
    if inputs.secondary:
        feedback.note(
            "The scores are for a map, so held-out samples lose the secondary readings that lie nearer than its cells' "
            "do. For places where the secondaries were measured, add --keep-secondary."
        )
    return inputs


def _warn_if_flattering(layout: Layout, scheme: str) -> None:
    held_out, mapped = layout.singly.weights @ layout.singly.distances, layout.gaps.mean()
    if mapped > _FLATTERING * held_out:
        lie, cell, remedy = (
            ("on lines or in clusters", "a map's cell", "distance") if layout.holes is None else _IN_HOLES
        )
        feedback.warn(
            f"The samples lie {lie}, so {scheme} flatters every method: a held-out sample is "
            f"{held_out:.3g} from the nearest other on average, and {cell} {mapped:.3g}. Use --scheme {remedy}."
        )


def _scheme(options: ValidateOptions | CompareOptions) -> str:
    given = [name for name in _SCHEMES_OF if getattr(options, name) is not None and getattr(options, name) is not False]
    scheme = options.scheme or (_SCHEMES_OF[given[0]][0] if given else "k-fold")
    if options.z is None and scheme == "holes":
        raise InputError("The scheme holes is for three dimensions. Give --z, or name their column with --group.")
    if options.z is not None and options.scheme is None and scheme == "k-fold":
        scheme = "holes"
    for name in given:
        if scheme not in _SCHEMES_OF[name]:
            raise InputError(
                f"{flag(name)} does nothing for the scheme {scheme}. It is for: {', '.join(_SCHEMES_OF[name])}."
            )
    if needed := next((name for name in ("test", "group") if scheme in _SCHEMES_OF[name] and name not in given), None):
        raise InputError(f"The scheme {scheme} needs {flag(needed)}.")
    return scheme


def _hole_folds(survey: Survey, options: ValidateOptions | CompareOptions) -> Integers:
    assert survey.holes is not None
    if (count := len(np.unique(survey.holes))) < (options.folds or 2):
        raise InputError(
            f"The samples come from {feedback.counted(count, 'hole')}, too few for {options.folds or 2} folds."
        )
    return dealt(survey.holes, options.folds or min(_DEFAULT_FOLDS, count), options.seed)


def _group_folds(survey: Survey, options: ValidateOptions | CompareOptions) -> Integers:
    groups, names = survey.columns[options.group].factorize(sort=True)
    if len(names) < 2:
        raise InputError(f"The column {options.group!r} holds {feedback.counted(len(names), 'group')}; it takes two.")
    if blank := int((groups < 0).sum()):
        feedback.note(f"{feedback.counted(blank, 'sample')} with no group served only for fitting.")
    if options.folds is None:
        return groups
    if options.folds > len(names):
        raise InputError(f"--folds {options.folds} is more than the {len(names)} groups in {options.group!r}.")
    return np.where(groups < 0, -1, random_folds(len(names), options.folds, options.seed)[groups])


def _test_split(options: ValidateOptions | CompareOptions, inputs: Inputs) -> Split:
    own = replace(
        options,
        input=options.test,
        layer=options.test_layer,
        where=None,
        header_row=None,
        delimiter=None,
        encoding=None,
    )
    test = load_values(own, columns=inputs.columns, crs=inputs.survey.crs)
    if test.classes:
        test = numbered_like(test, inputs.survey.classes)
    if inputs.survey.crs is None and test.crs is not None:
        raise InputError("The test samples have a CRS and the samples have none. Give theirs with --crs.")
    with CovariateReader(inputs.covariates, test.crs) as reader:
        test, points = with_covariates(test, reader.at(test.xy, test.columns))
    if shared := int(
        (Search(inputs.survey.locations, Neighborhood(count=1)).query(test.locations).squared[:, 0] == 0).sum()
    ):
        feedback.warn(
            f"{feedback.counted(shared, 'test sample')} lay exactly on a training sample, which flatters the scores."
        )
    where = {"layer": options.test_layer, "crs": options.crs, "z": options.z}
    inputs = inputs.with_readings_at(options.test, options, **where).toward(points.locations)
    return Split("test", inputs, test, test=points)
