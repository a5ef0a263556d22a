"""Make the slivers among composites count for their length, and no more."""

from dataclasses import replace

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.core.samples import Samples
from geointerp.geodata.reading.table import name_rows
from geointerp.geodata.survey.survey import LENGTHS
from geointerp.numerics.arrays import Flags, Floats, Integers

_SHORT = 1 / 3  # of the usual length in a domain
_REACH = 3  # of the full sample's lengths
_NOTABLE = 0.05  # of the mean


def with_slivers_joined(samples: Samples, top_cut: float | None) -> Samples:
    """Return the samples with each sliver averaged, by length, into the nearest full one of its hole and domain.

    An estimate gives a sample the same weight whatever its length. Joining conserves the metal, and serves any method.
    """
    if LENGTHS not in samples.columns:
        return samples
    lengths = samples.columns[LENGTHS].to_numpy()
    samples = replace(samples, columns=samples.columns.drop(columns=LENGTHS))
    if lengths.dtype.kind != "f" or samples.classes or samples.parts:
        return samples
    is_short = _are_short(lengths, samples.domains.of_samples)
    if not is_short.any():
        return samples
    hosts = _hosts(samples, is_short, lengths)
    is_joined = hosts != np.arange(len(hosts))
    _account_for_lone_slivers(samples, lengths, is_short & ~is_joined)
    if not is_joined.any():
        return samples

    rows = samples.rows[is_joined]
    feedback.note(
        f"{feedback.counted(len(rows), 'sample')} of under a third of the usual length joined the nearest full one in "
        f"the same hole and domain, and so counted by length ({name_rows(rows)})."
    )
    values = samples.values.copy()
    grown = np.unique(hosts[is_joined])
    weights = np.nan_to_num(lengths)
    capped = np.minimum(values, np.inf if top_cut is None else top_cut)  # so that no wild value is diluted past the cut
    values[grown] = np.bincount(hosts, weights * capped)[grown] / np.bincount(hosts, weights)[grown]
    summary = {**samples.summary, "joined_slivers": len(rows)}
    return replace(samples, values=values, summary=summary).among(~is_joined)


def _are_short(lengths: Floats, domains: Integers) -> Flags:
    """Return which samples are far shorter than the median sample of their domain, where each counts by its length."""
    is_short = np.zeros(len(lengths), bool)
    for number in np.unique(domains[lengths > 0]):
        own = (domains == number) & (lengths > 0)
        ordered = np.sort(lengths[own])
        usual = ordered[np.searchsorted(ordered.cumsum(), ordered.sum() / 2)]
        is_short |= own & (lengths < _SHORT * usual)
    return is_short


def _hosts(samples: Samples, is_short: Flags, lengths: Floats) -> Integers:
    """Return the sample that each one joins, which is itself unless it is short and has a full one near by."""
    is_full = (lengths > 0) & ~is_short
    hosts = np.arange(len(is_short))
    locations = samples.locations
    runs = pd.Series(hosts).groupby([samples.holes, samples.domains.of_samples]).indices
    for members in runs.values():
        short = members[is_short[members]]
        full = members[is_full[members]]
        if len(full):
            for each in short:
                distances = np.linalg.norm(locations[full] - locations[each], axis=1)
                nearest = full[distances.argmin()]
                if distances.min() <= _REACH * lengths[nearest]:
                    hosts[each] = nearest
    return hosts


def _account_for_lone_slivers(samples: Samples, lengths: Floats, is_alone: Flags) -> None:
    """Count the slivers that have nothing to join, with a warning if they move the mean."""
    if not is_alone.any():
        return
    rows = samples.rows[is_alone]
    mean = samples.values.mean()
    weights = np.where(is_alone, lengths / np.nanmedian(lengths[~is_alone]), 1.0)
    by_length = np.average(samples.values, weights=weights)
    say = feedback.warn if abs(mean - by_length) > _NOTABLE * abs(by_length) else feedback.note
    say(
        f"{feedback.counted(len(rows), 'sample')} of under a third of the usual length had no full one near by in "
        f"the same hole and domain, and so counted in full ({name_rows(rows)}). The mean is {mean:.4g}, and would be "
        f"{by_length:.4g} by length."
    )
