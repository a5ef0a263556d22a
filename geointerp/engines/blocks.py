"""Block means from any point method: its estimates averaged over the parts of each block."""

from collections import Counter
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np

from geointerp import feedback
from geointerp.engines.base import Engine, fresh
from geointerp.engines.cokriging.estimator import CoKriging
from geointerp.engines.kriging.estimator import GLOBAL_UP_TO, Kriging
from geointerp.engines.prediction import UNREACHED, Gamma, Prediction, tally
from geointerp.engines.scales import skewness
from geointerp.engines.wrapper import Wrapper
from geointerp.engines.yardstick import for_plain_kriging
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.holdout import Holdout
from geointerp.numerics.points import BlockSize, Points, part_offsets
from geointerp.numerics.threads import slices

_FEWEST, _FEWEST_WITH_BREAKS, _MOST = 2, 5, 12  # parts a side
_MOST_IN_SPACE = 3
_POINTS_AT_ONCE = 200_000
_SKEWED = 0.5


def finest_gap(engine: Engine) -> float:
    """How far the ground usually lies from the densest of the variables that a fitted engine uses."""
    cokriging = engine.find(CoKriging)
    return min(float(np.median(each.gaps)) for each in (cokriging.layouts if cokriging else [engine.layout_]))


@dataclass(eq=False, repr=False)
class BlockMeans(Wrapper):
    """The means of squares of side ``size``, for an ``estimator`` that is not linear in the samples.

    Points are brought back from any transform before they are averaged. Their errors partly cancel in a block. By how
    much is taken from kriging in the data's own units, as its block variance over the mean of its point variances.
    With secondaries, it is taken from their co-kriging.
    """

    _: KW_ONLY
    size: BlockSize = 1.0
    faults: Floats | None = None

    def fit_model(self) -> None:
        if not np.min(self.size) > 0:
            raise InputError(f"The block size must be above zero, not {self.size}.")
        self.require_points("The estimator inside BlockMeans")
        self.estimator_ = fresh(self.estimator).learn(self.samples_, self.y_, self.layout_)
        self._prepare()

    @classmethod
    def around(cls, fitted: Engine, size: BlockSize, faults: Floats | None) -> Self:
        """Return the block means of an engine that is already fitted, and is not fitted again."""
        means = cls(fitted, size=size, faults=faults)
        means.require_points("The estimator inside BlockMeans")
        means.estimator_ = fitted
        means.samples_ = fitted.samples_
        means.y_ = fitted.y_
        means.layout_ = fitted.layout_
        means._prepare()
        return means

    def _prepare(self) -> None:
        """Choose the number of points in a block, and the kriging that says how far their errors cancel."""
        samples = self.samples_
        layout = self.layout_
        fewest = _FEWEST if self.faults is None and not samples.covariate_count else _FEWEST_WITH_BREAKS
        most = _MOST if samples.dimensions == 2 else _MOST_IN_SPACE
        self.parts_a_side_ = int(np.clip(np.ceil(1.5 * np.max(self.size) / finest_gap(self.estimator_)), fewest, most))
        self._of_points: Engine
        self._of_blocks: Engine
        if cokriging := self.estimator_.find(CoKriging):
            self._of_points, self._of_blocks = cokriging, cokriging.of_blocks(self.size)
        elif self.has_errors:
            with feedback.recording(quiet=True):
                self._of_blocks = kriging = self._kriging()
                self._of_points = Kriging(
                    variogram=kriging.variogram_, neighbors=layout.spread_search(24), faults=self.faults
                ).learn(kriging.samples_, self.y_, layout)

    def _kriging(self) -> Kriging:
        local = self.layout_.spread_search() if len(self.y_) > GLOBAL_UP_TO and self.layout_.has_wide_gaps else None
        kriging = Kriging(block_size=self.size, neighbors=local, faults=self.faults)
        return kriging.learn(for_plain_kriging(self.samples_, self.samples_), self.y_, self.layout_)

    def evaluate(self, targets: Points, errors: bool) -> Prediction:
        count = self.parts_a_side_**targets.dimensions
        pieces = slices(len(targets), _POINTS_AT_ONCE // count) or [slice(0, 0)]
        found = [self._means(targets[piece], errors) for piece in pieces]
        layers = {name: np.concatenate([each[name] for each, _ in found]) for name in found[0][0]}
        estimate, std_error = layers.pop("estimate"), layers.pop("std_error", None)
        # What happened at points is counted in blocks' worth of them.
        at_points = sum((counts for _, counts in found), Counter[str]())
        counts = Counter(
            {message: -(-number // count) for message, number in at_points.items() if message != UNREACHED}
        )
        is_skewed = std_error is not None and skewness(self.y_) > _SKEWED
        shape = Gamma(min(0.0, self.y_.min()), estimate, np.asarray(std_error)) if is_skewed else None
        return Prediction(estimate, std_error, layers, counts + tally(**{UNREACHED: np.isnan(estimate)}), shape)

    def _means(self, blocks: Points, errors: bool) -> tuple[dict[str, Floats], Counter[str]]:
        # A hair off, since a point exactly on a sample would bring that sample's nugget into the block.
        offsets = part_offsets(self.size, self.parts_a_side_, blocks.dimensions) + 1e-5 * np.array(self.size)
        covariates = blocks.covariates[:, None].repeat(len(offsets), axis=1) if blocks.parts is None else blocks.parts
        locations = (blocks.locations[:, None] + offsets).reshape(-1, blocks.dimensions)
        points = Points.at(locations, covariates.reshape(len(locations), blocks.covariate_count))
        found = self.estimator_.evaluate(points, errors)
        reached = np.isfinite(found.estimate).reshape(len(blocks), len(offsets))
        number = np.where(reached.mean(axis=1) >= 0.5, reached.sum(axis=1), np.nan)

        def mean(values: Floats | None) -> Floats:
            return np.where(reached, np.reshape(np.asarray(values), reached.shape), 0).sum(axis=1) / number

        layers = {name: mean(values) for name, values in {"estimate": found.estimate, **found.layers}.items()}
        if errors:
            if not self._of_points.samples_.covariate_count:
                points, blocks = points.without_covariates(), blocks.without_covariates()
            of_points = np.asarray(self._of_points.evaluate(points, True).std_error)
            share = np.asarray(self._of_blocks.evaluate(blocks, True).std_error) / np.sqrt(mean(of_points**2) + 1e-300)
            layers["std_error"] = np.fmin(share, 1) * np.sqrt(mean(np.square(np.asarray(found.std_error))))
        return layers, found.counts

    def left_out(self, holdout: Holdout) -> Prediction:
        """Samples are points."""
        return self.estimator_.left_out(holdout)

    def describe(self) -> dict[str, Any]:
        points = self.parts_a_side_**self.samples_.dimensions
        return {**self.estimator_.describe(), "block_size": self.size, "block_points": points}
