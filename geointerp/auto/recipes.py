"""The candidates of the automatic method, and a choice among them as it is saved."""

import math
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Self

from geointerp.documents import FittedTo, document_text, fitted_to_entry, read_document, read_fitted_to, write_text
from geointerp.engines.base import Engine
from geointerp.engines.covariates.crossfitted import CrossFitted
from geointerp.engines.covariates.lasso import LassoTrend
from geointerp.engines.covariates.shrunken import ShrunkenKriging, ShrunkenTrend
from geointerp.engines.covariates.trees import Trees
from geointerp.engines.kriging.estimator import Kriging
from geointerp.engines.kriging.farfield import QuickKriging
from geointerp.engines.neighbors import NeighborsSetting
from geointerp.engines.rmls.estimator import RMLS
from geointerp.engines.transformed import TRANSFORMS, Transformed
from geointerp.engines.trends.detrended import DetrendedKriging
from geointerp.engines.trends.svr import SVRTrend
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood
from geointerp.variogram.fitting import ANISOTROPIES, METHODS, VariogramFit
from geointerp.variogram.templates import parse_template

FORMAT, VERSION = "geointerp-choice", 2
_NESTED = "matern(smoothness=1.5) + exponential"
_NESTED_IN_SPACE = "exponential + spherical"
_MAX_MEMBERS = 32
_OF_COVARIATES = {"shrunken-kriging": "shrunken kriging", "lasso-kriging": "lasso kriging", "trees": "extra trees"}
_NAMES = {"kriging": "kriging", "svr-kriging": "SVR-detrended kriging", "rmls": "RMLS", "mean": "the mean"}
_NAMES |= _OF_COVARIATES
# External drift gives each covariate a free coefficient, so it is tried only for so many, with so many samples each.
_MOST_FREE, _SAMPLES_FOR_EACH = 30, 4
_FEWEST_TO_SELECT = 3  # covariates
_ALLOWED = {
    "method": tuple(_NAMES),
    "fit": (None, *METHODS),
    "anisotropy": ANISOTROPIES,
    "drift": (None, "linear", "quadratic"),
    "covariates": (False, True),
    "transform": (None, *TRANSFORMS),
}


@dataclass(frozen=True)
class Recipe:
    """How a candidate is fitted. It holds no fitted value, so a saved choice also suits an updated survey."""

    method: str = "kriging"
    variogram: str | None = "exponential"
    fit: str | None = None
    anisotropy: str = "none"
    drift: str | None = None
    covariates: bool = False
    transform: str | None = None
    offset: float | None = None
    power: float | None = None

    @property
    def is_plain(self) -> bool:
        return self == Recipe(transform=self.transform, offset=self.offset, power=self.power)

    @property
    def has_slope(self) -> bool:
        return self.drift is not None or (self.method == "svr-kriging" and not self.covariates)

    @property
    def is_exact(self) -> bool:
        """Whether it is sure to return a sample at its own location."""
        return self.method not in ("rmls", "shrunken-kriging", "trees")

    def __str__(self) -> str:
        name = _NAMES[self.method]
        details: list[str | None] = []
        if self.method == "kriging":
            details.append("nested" if self.variogram in (_NESTED, _NESTED_IN_SPACE) else self.variogram)
            if self.fit is not None:
                details.append("WLS fit")
            if self.anisotropy == "fit":
                details.append("anisotropic")
            if self.drift:
                details.append(f"{self.drift} drift")
        if self.covariates:
            details.append("covariates")
        details.append(self.transform)
        shown = ", ".join(filter(None, details))
        return f"{name} ({shown})" if shown else name

    def seen(self, points: Points) -> Points:
        return points if self.covariates else points.without_covariates()

    def engine(
        self,
        *,
        neighbors: NeighborsSetting,
        default_search: Neighborhood | None,
        faults: Floats | None,
        decluster: bool | float,
        seed: int,
        mean: float | None,
        features: int,
        is_small: bool,
    ) -> Engine:
        if self.method == "mean":
            return Kriging(variogram="nugget", mean=mean, neighbors=_for_the_mean(neighbors))
        engine: Engine
        if self.method == "rmls":
            untapered = replace(neighbors, taper=False) if isinstance(neighbors, Neighborhood) else neighbors
            engine = RMLS(neighbors=None if neighbors == "all" else untapered, faults=faults)
        elif self.method == "trees":
            engine = Trees(neighbors=neighbors, faults=faults, seed=seed)
        elif self.method == "shrunken-kriging" and is_small and faults is None and neighbors in (None, "all"):
            engine = ShrunkenKriging(seed=seed)
        else:
            fit = VariogramFit(model=self.variogram, method=self.fit, anisotropy=self.anisotropy, regularize=True)
            engine = QuickKriging(
                variogram=fit, mean=mean, drift=self.drift, neighbors=neighbors or default_search, faults=faults
            )
            if self.method == "svr-kriging":
                trend = SVRTrend(C=1.0, epsilon=0.1, gamma=1 / features if self.covariates else 0.5, seed=seed)
                engine = DetrendedKriging(trend=trend, kriging=engine, seed=seed)
            elif self.method in _OF_COVARIATES:
                kind = LassoTrend if self.method == "lasso-kriging" else ShrunkenTrend
                engine = CrossFitted(trend=kind(seed=seed), kriging=engine, seed=seed)
        if self.transform is None:
            return engine
        return Transformed(engine, transform=self.transform, offset=self.offset, power=self.power, decluster=decluster)


def _for_the_mean(neighbors: NeighborsSetting) -> NeighborsSetting:
    """A radius still says where there is no estimate. Otherwise the mean needs no neighbours to speak of."""
    return neighbors if isinstance(neighbors, Neighborhood) else 1


def candidates(
    *, skewed: bool, covariates: int, samples: int, transform: str | None, offset: float | None, power: float | None
) -> list[Recipe]:
    """A flexible and a plain kriging model on each scale, and the other kinds of method on the first.

    The two err differently, the one by its many parameters and the other by its few, which is what makes a blend gain.
    """
    flexible, plain = Recipe(variogram=_NESTED, anisotropy="fit"), Recipe()
    others = [
        Recipe(variogram=None, fit="wls-distance"),
        Recipe(drift="linear"),
        Recipe("svr-kriging"),
        Recipe("rmls", None),
    ]
    scales = (
        [None if transform == "none" else transform] if transform else [None, *["box-cox", "normal-score"] * skewed]
    )
    found = [replace(recipe, transform=scale) for scale in scales for recipe in (flexible, plain)]
    if covariates:
        if covariates <= min(_MOST_FREE, samples / _SAMPLES_FOR_EACH):
            found += [replace(plain, covariates=True, transform=scale) for scale in scales]
        found += [Recipe("shrunken-kriging", covariates=True, transform=scale) for scale in scales]
        others = [each for each in others if each.method != "svr-kriging"] + [Recipe("trees", None, covariates=True)]
        if covariates >= _FEWEST_TO_SELECT:
            found += [Recipe("lasso-kriging", covariates=True, transform=scale) for scale in scales[:2]]
    found += [replace(recipe, transform=scales[0]) for recipe in others]
    return [replace(recipe, offset=offset, power=power) for recipe in found]


def in_space(recipes: list[Recipe]) -> list[Recipe]:
    """Those that have a form in three dimensions. Each has an ellipsoid, which is found by likelihood."""
    kept = [recipe for recipe in recipes if recipe.method in ("kriging", *_OF_COVARIATES) and recipe.fit is None]
    return [replace(each, variogram=_NESTED_IN_SPACE) if each.variogram == _NESTED else each for each in kept]


@dataclass(frozen=True)
class Choice:
    """The members of a blend, with weights that sum to 1."""

    recipes: tuple[Recipe, ...]
    weights: tuple[float, ...]
    fitted_to: FittedTo | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return blend_name(self.recipes, self.weights)

    def text(self) -> str:
        members = [
            {"weight": weight, **asdict(recipe)} for recipe, weight in zip(self.recipes, self.weights, strict=True)
        ]
        return document_text(FORMAT, VERSION, {"members": members, **fitted_to_entry(self.fitted_to)})

    def save(self, path: str | os.PathLike[str]) -> None:
        write_text(path, self.text())

    @classmethod
    def load(cls, path: Any) -> Self:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"A saved choice is given by its path, not as {path!r:.60}.")
        return cls.from_dict(read_document(path, FORMAT, VERSION), path)

    @classmethod
    def from_dict(cls, saved: dict[str, Any], path: Any = "the saved choice") -> Self:
        """Return the choice of a saved document. ``path`` is what messages call that."""
        members = saved.get("members")
        if not (
            isinstance(members, list)
            and 0 < len(members) <= _MAX_MEMBERS
            and all(isinstance(each, dict) for each in members)
        ):
            raise InputError(f"{path} needs 'members', a list of 1 to {_MAX_MEMBERS} methods.")
        members = [dict(member) for member in members]
        weights = [member.pop("weight", None) for member in members]
        if not all(_is_number(weight) and weight > 0 for weight in weights) or not math.isclose(
            sum(weights), 1, rel_tol=1e-6
        ):
            raise InputError(f"The weights in {path} must be above zero and sum to 1.")
        return cls(tuple(_checked(member, path) for member in members), tuple(weights), read_fitted_to(saved))


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e100


def _checked(member: dict[str, Any], path: Any) -> Recipe:
    for name, value in member.items():
        if name in _ALLOWED:
            usable = value in _ALLOWED[name] and not isinstance(value, float) and type(value) is not int
        elif name == "variogram":
            usable = value is None or (isinstance(value, str) and bool(parse_template(value)))
        else:
            usable = name in {each.name for each in fields(Recipe)} and (value is None or _is_number(value))
        if not usable:
            raise InputError(
                f"A member in {path} has {name!r:.40} set to {value!r:.40}, which this geointerp does not know."
            )
    if member.get("method") in _OF_COVARIATES and not member.get("covariates"):
        raise InputError(f"A member in {path} is {member['method']}, which needs 'covariates' set to true.")
    return Recipe(**member)


def blend_name(members: Sequence[object], weights: Sequence[float]) -> str:
    """Return the name of a blend, such as '70% kriging + 30% RMLS'. That of one member has no share."""
    if len(members) == 1:
        return str(members[0])
    return " + ".join(f"{weight:.0%} {member}" for member, weight in zip(members, weights, strict=True))
