"""One prediction out of several, each of which answers for some of the targets."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geointerp.core.cells import ALL, Rows
from geointerp.engines.prediction import Prediction
from geointerp.numerics.arrays import Floats, Integers


class Answer(NamedTuple):
    """A prediction for the targets at ``rows``, of which only those at ``kept`` count."""

    rows: Integers
    prediction: Prediction
    kept: Rows = ALL


def pieced(answers: Sequence[Answer], count: int, counts: Counter[str], errors: bool) -> Prediction:
    """Return the prediction for ``count`` targets, with NaN for those that no answer is about.

    ``counts`` replace the answers' own. ``errors`` says whether the answers have standard errors.
    """
    if len(answers) == 1 and len(answers[0].rows[answers[0].kept]) == count:
        whole = answers[0].prediction
        return Prediction(whole.estimate, whole.std_error, dict(whole.layers), +counts, whole.shape, whole.chances)
    layers = {}
    for answer in answers:
        for name, values in answer.prediction.layers.items():
            if name not in layers:
                layers[name] = np.full(count, np.nan)
            layers[name][answer.rows[answer.kept]] = values[answer.kept]
    chances = None
    if answers and answers[0].prediction.chances is not None:
        chances = _gathered(answers, count, lambda each: np.asarray(each.chances))
    return Prediction(
        estimate=_gathered(answers, count, lambda each: each.estimate),
        std_error=_gathered(answers, count, lambda each: np.asarray(each.std_error)) if errors else None,
        layers=layers,
        counts=+counts,
        shape=_PiecedDistribution(answers, count) if errors else None,
        chances=chances,
    )


@dataclass(frozen=True)
class _PiecedDistribution:
    answers: Sequence[Answer]
    count: int

    def quantile(self, probability: float) -> Floats:
        return _gathered(self.answers, self.count, lambda each: each.distribution.quantile(probability))

    def exceedance(self, threshold: float) -> Floats:
        return _gathered(self.answers, self.count, lambda each: each.distribution.exceedance(threshold))


def _gathered(answers: Sequence[Answer], count: int, quantity: Callable[[Prediction], Floats]) -> Floats:
    found = [quantity(answer.prediction) for answer in answers]
    columns = found[0].shape[1:] if found else ()
    whole = np.full((count, *columns), np.nan)
    for answer, values in zip(answers, found, strict=True):
        whole[answer.rows[answer.kept]] = values[answer.kept]
    return whole
