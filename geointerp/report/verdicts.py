"""What the figures of a map mean, in plain words."""

import math
from typing import Any, NamedTuple

import numpy as np

from geointerp.feedback import roughly
from geointerp.remedies import option
from geointerp.variogram.curves import model_curve
from geointerp.variogram.empirical import EmpiricalVariogram
from geointerp.variogram.models import Variogram

_WEAK = 0.2
_BIASED = 0.1
_POOR_MSSE = 1.4
_OFF_THE_LAGS = 1.25


class Words(NamedTuple):
    """What a report calls its result, and the places in it."""

    whole: str
    target: str
    targets: str


OF_A_MAP = Words("map", "cell", "cells")
AT_POINTS = Words("prediction", "point", "points")  # the accuracy is that of points even if the targets are polygons


def verdicts(summary: dict[str, Any], words: Words = OF_A_MAP) -> tuple[list[str], list[str]]:
    """Return the findings, and the doubts that a reader should have."""
    scores = summary.get("validation")
    findings = []
    doubts = []
    if not scores:
        return [], [f"The accuracy of this {words.whole} was not measured."]
    count = scores["count"]
    explained = scores["r2"]
    coverage = scores["coverage_90"]
    inside = scores.get("inside")
    anywhere = "" if inside is None else f" anywhere on this {words.whole}"
    findings.append(
        f"A {words.target}{anywhere} is off by about {scores['mae']:.4g} on average "
        f"(root mean square {scores['rmse']:.4g}), judging by {count:,} samples held out as far from the rest as the "
        f"{words.targets} lie."
    )
    if inside is not None:
        findings.append(
            f"On the ground that the samples cover, it is off by {inside['mae']:.4g} (root mean square "
            f"{inside['rmse']:.4g}); what follows is about that ground."
        )
        scores = inside
        count = scores["count"]
        explained = scores["r2"]
        coverage = scores["coverage_90"]
    if explained is not None and explained >= _WEAK:
        findings.append(
            f"The estimates account for {min(explained, 0.99) if explained < 1 else 1:.0%} of the variance between "
            "samples."
        )
    elif explained is not None:
        doubts.append(
            f"The estimates account for {f'only {explained:.0%}' if explained >= 0.01 else 'none'} of the variance "
            "between held-out samples. The rest lies at distances shorter than the sampling, or in a few extreme "
            f"values, so do not rely on the value of any one {words.target}."
        )
    if coverage is None:
        doubts.append(f"This method has no error model, so the {words.whole} does not say where it is less certain.")
    elif abs(coverage - 0.9) <= max(0.03, 2 * math.sqrt(0.09 / count)):
        findings.append(f"The 90% intervals held {coverage:.0%} of those samples, as they should.")
    else:
        doubts.append(
            f"The 90% intervals held {coverage:.0%} of the held-out samples: they are too "
            f"{'wide' if coverage > 0.9 else 'narrow'}."
        )
    if (
        abs(scores["mean_error"]) > scores["rmse"] * max(_BIASED, 2 / math.sqrt(count))
        and explained is not None
        and explained < 1 - 1e-9
    ):
        doubts.append(
            f"The estimates run {'high' if scores['mean_error'] > 0 else 'low'}, by "
            f"{abs(scores['mean_error']):.3g} on average."
        )
    return findings, doubts


def msse_remark(summary: dict[str, Any], words: Words = OF_A_MAP) -> str:
    """Say why the MSSE is not near 1, and whether that matters."""
    scores = summary.get("validation") or {}
    msse = scores.get("msse")
    coverage = scores.get("coverage_90")
    if msse is None or coverage is None or 1 / _POOR_MSSE <= msse <= _POOR_MSSE:
        return ""
    is_calibrated = any("calibration" in each for each in summary.get("domains", [summary]))
    remedy = "" if is_calibrated else f" {option('calibrate')} measures the errors instead of trusting the model."
    if msse > 1 and coverage >= 0.86:
        return (
            f"The MSSE of {msse:.2g} comes from a few very large errors, since the 90% intervals still hold "
            f"{coverage:.0%}. "
            f"The standard error describes most {words.targets}, but now and then the ground holds a surprise many "
            "times its size."
        )
    if msse > 1:
        return (
            f"The MSSE of {msse:.2g} means that the errors are about {math.sqrt(msse):.1f} times the standard errors, "
            f"which are too small. The ground varies more at the {words.targets}' distances than the model "
            f"allows.{remedy}"
        )
    return (
        f"The MSSE of {msse:.2g} means that the errors are about {math.sqrt(msse):.1f} of the standard errors, "
        f"which are on the safe side. The ground varies less at the {words.targets}' distances than the model "
        f"allows.{remedy}"
    )


def misfit_remark(curve: EmpiricalVariogram, model: Variogram, fit: str, unit: str, summary: dict[str, Any]) -> str:
    """Say why the model's line misses the lags, if it does by more than a quarter."""
    usable = (curve.pairs >= 30) & (curve.semivariance > 0)
    distance = curve.distance[usable]
    ratios = model_curve(model, distance, None) / curve.semivariance[usable]
    off = np.abs(np.log(ratios)) > np.log(_OFF_THE_LAGS)
    if off.sum() < max(2, len(off) / 4):
        return ""
    typical = float(np.exp(np.median(np.log(ratios[off]))))
    where = f"from {roughly(distance[off].min())} to {roughly(distance[off].max())} {unit}"
    text = (
        f"The model lies {'above' if typical > 1 else 'below'} the points {where}, at about {typical:.2g} times them. "
    )
    if fit == "given":
        text += "It was given and not fitted, so check that it is for this field, scale and unit."
    elif fit in ("reml", "ml"):
        text += (
            "It was fitted by likelihood, to how well each sample is predicted from its neighbours, and not to these "
            f"points, which a trend, a cluster or a few extreme values can move far. {option('fit', 'wls')} follows "
            "them."
        )
    else:
        text += (
            "The fit gives most weight to the short lags. A sum of two structures, or a "
            f"{option('drift')}, may follow them all."
        )
    if "calibration" in summary:
        return text + " The standard errors do not rest on it, as they are calibrated on held-out samples."
    return text + " The estimates depend little on this, but the standard errors do: see the MSSE below."
