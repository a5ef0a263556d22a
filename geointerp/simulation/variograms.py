"""Other variograms that the samples allow. A few hundred do not settle the nugget, which sets a block's spread."""

from dataclasses import replace

import numpy as np

from geointerp.engines.kriging.correction import BlockBootstrap
from geointerp.engines.kriging.drift import choose_drift
from geointerp.engines.kriging.estimator import GLOBAL_UP_TO, Kriging
from geointerp.numerics.arrays import Floats
from geointerp.variogram.fitting import VariogramFit, scales_of, settings_of
from geointerp.variogram.likelihood import Effort, Likelihood
from geointerp.variogram.models import Variogram, scaled, template_of

MODELS = 10
_TRIED, _EFFORT = 144, Effort(120, 16, GLOBAL_UP_TO, 0)
_LATTICE = np.column_stack([np.arange(_TRIED) + 0.5, np.arange(_TRIED) * 89 % _TRIED + 0.5]) / _TRIED  # Fibonacci's
# How far the tried nugget shares and log ranges reach, times the root of the number of samples.
_SHARE_REACH, _RANGE_REACH = 8.0, 20.0


def by_likelihood(kriging: Kriging) -> Kriging:
    """By default a fit may follow the lags, which infill around high grades distorts. The likelihood is not misled."""
    if isinstance(kriging.variogram, BlockBootstrap):
        raise TypeError("A simulation takes no bootstrapped variogram.")
    settings = settings_of(kriging.variogram)
    is_default = settings.method is None and settings.anisotropy != "fit" and not settings.uses_lags
    return replace(kriging, variogram=replace(settings, regularize=True)) if is_default else kriging


def plausible_models(kriging: Kriging, seed: np.random.SeedSequence) -> list[Variogram]:
    """The fitted model and, where it was left free and the samples are few, draws from its posterior."""
    fitted, samples = kriging.variogram_, kriging.samples_
    if not _is_free(kriging) or len(samples) > GLOBAL_UP_TO:
        return [fitted]
    design = choose_drift(samples, kriging.drift, known_mean=kriging.mean is not None).design(samples)
    values = kriging.residuals()
    generator = np.random.default_rng(seed)
    likelihood = Likelihood(
        samples.locations, values, design, restricted=True, effort=_EFFORT, faults=kriging.faults,
        holes=kriging.layout_.holes, shape=fitted.structures[0].ellipsoid if samples.dimensions == 3 else None,
    )  # fmt: skip
    scales = scales_of(samples.locations, values)
    tried = [fitted, *_around(fitted, float(np.median(kriging.layout_.gaps)), len(samples), scales.shortest)]
    deviances, factors = np.transpose([likelihood.deviance(each, relative=True) for each in tried])
    # As in the fit, a range much longer than the survey is unlikely.
    deviances += [(2 * max(0.0, np.log(4 * each.structures[0].range / scales.diameter))) ** 2 for each in tried]
    picked = _in_proportion(np.exp((deviances.min() - deviances) / 2), generator)
    freedom = len(design) - design.shape[1]
    return [fitted, *(scaled(tried[i], factors[i] * freedom / generator.chisquare(freedom)) for i in picked)]


def _is_free(kriging: Kriging) -> bool:
    settings = kriging.variogram
    if not isinstance(settings, VariogramFit) or settings.method or kriging.fitted_.method != "reml":
        return False
    template = None if settings.model is None else template_of(settings.model)
    is_held = template and (template.nugget is not None or any(t.partial_sill or t.has_length for t in template.terms))
    return len(kriging.variogram_.structures) == 1 and not is_held


def _around(model: Variogram, gap: float, count: int, shortest: float) -> list[Variogram]:
    """Evenly spread in the log range, and in the nugget's share of the semivariance across a usual gap.

    Unlike its share of the sill, that hardly depends on the range.
    """
    structure, root = model.structures[0], np.sqrt(count)
    share = model.nugget / float(model.semivariance(gap))
    low = [max(share - _SHARE_REACH / root, 0), max(-_RANGE_REACH / root, min(np.log(shortest / structure.range), 0))]
    high = [min(share + _SHARE_REACH / root, 1), _RANGE_REACH / root]
    models = []
    for share, stretch in low + _LATTICE * np.subtract(high, low):
        bare = Variogram(0.0, (replace(structure, partial_sill=1.0, scale=structure.scale * np.exp(stretch)),))
        models.append(replace(bare, nugget=float(bare.semivariance(gap)) * share / (1 - share)))
    return models


def _in_proportion(weights: Floats, generator: np.random.Generator) -> list[int]:
    """At even steps through the cumulative weights, so that a few draws span them; shuffled, so that fewer do too."""
    steps = (generator.permutation(MODELS - 1) + generator.random()) / (MODELS - 1)
    return np.searchsorted(np.cumsum(weights), steps * weights.sum()).tolist()
