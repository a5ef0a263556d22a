"""Try the candidates on samples held out at the targets' distances, and weigh the best."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.auto.attempts import answered_by_all, attempted, note_failures
from geointerp.auto.recipes import Choice, Recipe, candidates, in_space
from geointerp.auto.settings import AutoSettings
from geointerp.auto.stacking import blend_weights, pruned
from geointerp.engines.base import Engine
from geointerp.engines.kriging.estimator import GLOBAL_UP_TO, Kriging
from geointerp.engines.rmls.estimator import untuned_errors
from geointerp.engines.scales import skewness
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats, Integers
from geointerp.numerics.layout import Layout
from geointerp.numerics.matching import Matched
from geointerp.numerics.plane import at_most
from geointerp.numerics.points import Points

# A large survey chooses on patches. Each must span several gaps, which takes more samples on lines and clusters.
_CHOOSING_SAMPLES, _PATCHES, _WIDE_FACTOR = 4000, 15, 8
_SKEWED, _ONE_SIDED = 0.2, 2.5
# The share of the variance that the best candidate must explain, if no variogram shows structure, to beat the mean.
_WORTH_MAPPING = 0.05
_CLEAR_GAIN, _PROMISE = 0.06, 0.02  # of RMLS, tuned and untuned, as shares of the mean squared error
# With more independent samples than this, kriging follows a broad trend as well as SVR does.
_SVR_UP_TO = 400


@dataclass(frozen=True)
class Member:
    recipe: Recipe
    engine: Engine
    heard: feedback.Recorder

    @property
    def kriging(self) -> Kriging | None:
        """The engine that holds its variogram, if it has one."""
        return None if self.recipe.method == "mean" else self.engine.find(Kriging)


def fit_member(
    recipe: Recipe,
    settings: AutoSettings,
    samples: Points,
    values: Floats,
    layout: Layout,
    known_mean: float | None = None,
) -> Member:
    search = None
    if samples.dimensions == 2 and (len(values) > GLOBAL_UP_TO or settings.faults is not None):
        search = layout.spread_search()
        if not search.thinning or recipe.covariates:
            search = replace(search, count=None)  # kriging's own, which allows for the drift's terms
    # In space even the plain models need their ellipsoid.
    engine = (recipe if samples.dimensions == 2 else replace(recipe, anisotropy="fit")).engine(
        neighbors=settings.neighbors,
        default_search=search,
        faults=settings.faults,
        decluster=settings.decluster,
        seed=settings.seed,
        mean=values.mean() if recipe.method == "mean" else known_mean,
        features=samples.dimensions + samples.covariate_count,
        is_small=len(values) <= GLOBAL_UP_TO,
    )
    with feedback.recording(quiet=True) as heard:
        return Member(recipe, engine.learn(recipe.seen(samples), values, layout), heard)


@dataclass(frozen=True)
class Outcome:
    choice: Choice
    table: list[dict[str, Any]]  # a row for each candidate
    fitted: dict[Recipe, Member]  # those that were fitted to all samples
    covariate_gain: float | None = None  # the share of the held-out RMSE that the covariates took away


def choose(settings: AutoSettings, samples: Points, values: Floats, whole: Layout) -> Outcome:
    rows = _representative(whole, settings.seed)
    is_whole = len(rows) == len(values)
    samples, values = (samples, values) if is_whole else (samples[rows], values[rows])
    layout = whole.of(samples.locations, samples.holes)
    matched = layout.matched(whole.focus)
    tried, table = _try_all(settings, samples, values, layout, matched)
    members, errors = [member for member, _ in tried], np.column_stack([error for _, error in tried])
    known = answered_by_all(errors)
    # Each sample counts for the ground around it, since it is the map's error that matters.
    areas = (matched.weights if is_whole or matched.side else np.ones(len(errors)))[known]
    errors, areas, observed = errors[known], areas / areas.sum(), values[matched.holdout.rows][known]
    weights, rmse = _weights(members, errors, areas, matched.independent * known.mean()), np.sqrt(areas @ errors**2)
    # In space, many samples are still few holes, which cannot show that a member is spare.
    if len(values) > GLOBAL_UP_TO and samples.dimensions == 2:
        cheapest = int(np.argmax([each.recipe.is_plain for each in members]))
        weights = pruned(errors, areas, matched.independent * known.mean(), weights, cheapest)
    variance = areas @ (observed - areas @ observed) ** 2 * len(values) / (len(values) - 1)
    # Only the plain models test for structure; the flexible ones have parameters enough to find some in noise.
    plain = [each.engine.part(Kriging).fitted_.structured for each in members if each.recipe.is_plain]
    has_structure = any(plain) or rmse.min() ** 2 < (1 - _WORTH_MAPPING) * variance
    scored = zip(members, rmse.tolist(), (weights * has_structure).tolist(), strict=True)
    table[:0] = sorted(
        ({"name": str(m.recipe), "rmse": r, "weight": w} for m, r, w in scored), key=lambda row: row["rmse"]
    )
    table.append({"name": "the mean", "rmse": np.sqrt(variance), "weight": float(not has_structure)})
    if not has_structure:
        return Outcome(Choice((Recipe("mean", None),), (1.0,)), table, {})
    kept = [i for i in np.argsort(-weights, kind="stable") if weights[i]]
    choice = Choice(tuple(members[i].recipe for i in kept), tuple(weights[kept].tolist()))
    fitted, gain = {member.recipe: member for member in members} if is_whole else {}, None
    if samples.covariate_count and (alone := [i for i, each in enumerate(members) if not each.recipe.covariates]):
        without = errors[:, alone] @ blend_weights(errors[:, alone], areas, matched.independent * known.mean())
        gain = 1 - float(np.sqrt(areas @ (errors @ weights) ** 2 / (areas @ without**2 or np.inf)))
    return Outcome(choice, table, fitted, gain)


def _try_all(
    settings: AutoSettings, samples: Points, values: Floats, layout: Layout, matched: Matched
) -> tuple[list[tuple[Member, Floats]], list[dict[str, Any]]]:
    """Each candidate that can be fitted, with its held-out errors; and a row of the table for each that cannot."""
    recipes = candidates(
        skewed=abs(skewness(values)) > _SKEWED,
        covariates=samples.covariate_count,
        samples=len(values),
        transform=settings.transform,
        offset=settings.offset,
        power=settings.power,
    )
    recipes = recipes if samples.dimensions == 2 else in_space(recipes)
    if not layout.spans_the_plane:
        feedback.note("The samples lie along one line, which fixes no slope across it, so no trend is tried.")
        recipes = [recipe for recipe in recipes if not recipe.has_slope]

    if layout.gaps.mean() > _ONE_SIDED * layout.singly.distances.mean():
        # Its nearest samples would all lie on one line, and it would draw a seam midway to the next.
        recipes = [recipe for recipe in recipes if recipe.method != "rmls"]

    if matched.independent > _SVR_UP_TO:
        recipes = [recipe for recipe in recipes if recipe.method != "svr-kriging"]
    holdout = matched.holdout

    def attempt(recipe: Recipe) -> tuple[Member, Floats]:
        member = fit_member(recipe, settings, samples, values, layout)
        return member, member.engine.left_out(holdout).estimate - values[holdout.rows]

    advance, passed = feedback.progress("Comparing methods", len(recipes)), []
    failures: dict[Recipe, Exception] = {}
    tried: list[tuple[Member, Floats]] = []
    for is_rmls in (False, True):
        some = [recipe for recipe in recipes if (recipe.method == "rmls") == is_rmls]
        if is_rmls and some and tried:
            untuned = untuned_errors(samples.locations, values, holdout, settings.faults)
            if passed := _unpromising(untuned, np.column_stack([error for _, error in tried]), matched):
                advance(len(some))
                break
        worked, failed = attempted(attempt, some, advance)
        tried, failures = [*tried, *worked.values()], failures | failed
    if not tried:
        raise InputError(str(next(iter(failures.values()))))
    note_failures(failures)
    rows = [{"name": str(recipe), "rmse": None, "weight": 0.0, "failure": str(why)} for recipe, why in failures.items()]
    return tried, [*passed, *rows]


def _unpromising(untuned: Floats, others: Floats, matched: Matched) -> list[dict[str, Any]]:
    """Its row of the table, if RMLS adds so little to the other candidates that it is not worth tuning."""
    both = np.hstack([others, untuned])
    known = np.isfinite(both).all(axis=1)
    if not known.any():
        return []
    areas = matched.weights[known] / matched.weights[known].sum()
    without, with_it = (
        areas @ (each[known] @ blend_weights(each[known], areas, matched.independent)) ** 2 for each in (others, both)
    )
    rmse = float(np.sqrt(areas @ untuned[known] ** 2).min())
    return [] if with_it < (1 - _PROMISE) * without else [{"name": "RMLS (untuned)", "rmse": rmse, "weight": 0.0}]


def _weights(members: list[Member], errors: Floats, areas: Floats, count: float) -> Floats:
    """RMLS draws steps, at breaks and where it extrapolates, so it joins a blend only for a clear gain."""
    smooth = np.array([member.recipe.method != "rmls" for member in members])
    every, without = blend_weights(errors, areas, count), np.zeros(len(members))
    if not smooth.any() or not every[~smooth].any():
        return every
    without[smooth] = blend_weights(errors[:, smooth], areas, count)
    return every if areas @ (errors @ every) ** 2 < (1 - _CLEAR_GAIN) * areas @ (errors @ without) ** 2 else without


def _representative(layout: Layout, seed: int) -> Integers:
    """All of a small survey. Of a large one, patches at its true density, and a thin scatter between them."""
    locations = layout.locations
    most = _CHOOSING_SAMPLES * (_WIDE_FACTOR if layout.has_wide_gaps else 1)
    if len(locations) <= most:
        return np.arange(len(locations))
    size = most // (_PATCHES + 1)
    centres = locations[at_most(len(locations), _PATCHES, seed + 1)]
    patches = [np.argpartition(np.square(locations - centre).sum(axis=1), size)[:size] for centre in centres]
    scatter = [] if layout.has_wide_gaps else [at_most(len(locations), size, seed)]
    return np.unique(np.concatenate([*scatter, *patches]))
