"""All the checks, at a cost that hardly grows with the rows: other columns are read for a few patches only."""

import numpy as np

from geointerp import feedback
from geointerp.geodata.survey.screening.findings import Finding, Subject
from geointerp.geodata.survey.screening.flags import flagged_results
from geointerp.geodata.survey.screening.mixtures import mixed_parts
from geointerp.geodata.survey.screening.values import doubtful_values
from geointerp.geodata.survey.strays import bounds_of
from geointerp.numerics.arrays import Floats, Integers

_ROWS, _PATCHES = 1200, 12


def warn_of_findings(subject: Subject) -> list[Finding]:
    """Warn of each finding, and return them."""
    flagged = mixed = None
    pair = subject.samples.locations.pair
    if set(subject.table.names) - {subject.samples.name, *(pair[:2] if pair else ())}:
        chosen = _in_patches(subject.xy)
        excerpt = subject.table.excerpt(subject.samples.positions[chosen])
        flagged, mixed = flagged_results(subject, excerpt), mixed_parts(subject, excerpt, chosen)
    findings = [each for each in doubtful_values(subject) if not (flagged and each.kind == "zeros")]
    findings = [each for each in (flagged, *findings, mixed) if each]
    for finding in findings:
        feedback.warn(finding.message)
    return findings


def _in_patches(xy: Floats) -> Integers:
    """All the rows, or those around a few of them, so that each keeps its neighbours. In the order of the file."""
    if len(xy) <= _ROWS:
        return np.arange(len(xy))
    seeds = xy[np.random.default_rng(0).choice(len(xy), _PATCHES, replace=False)]
    low, high = bounds_of(xy)
    # A strip this wide holds a patch of even samples several times over, and one pass finds the rows in all of them.
    width = max(float((high - low).max()) * np.sqrt(_ROWS / _PATCHES / len(xy)), 1e-300)
    strips = np.nan_to_num((xy[:, 0] - low[0]) / width).astype(np.int32)
    patches = []
    for seed in seeds:
        rows = np.flatnonzero(strips == int(np.nan_to_num((seed[0] - low[0]) / width)))
        squares = ((xy[rows] - seed) ** 2).sum(axis=1)
        count = min(_ROWS // _PATCHES, len(rows))
        patches.append(rows[np.argpartition(squares, count - 1)[:count]])
    return np.unique(np.concatenate(patches))
