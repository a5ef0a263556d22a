"""The lines that commands print about a method and its accuracy. They are read from the summary."""

from collections.abc import Mapping
from typing import Any

_NAMED = 4  # covariates
_WORTH_NAMING = 0.005  # of the influence
Summary = Mapping[str, Any]


def method_lines(summary: Summary) -> list[str]:
    """Return the lines about the method; with domains, about each one's."""
    fitted = [each for each in summary.get("domains", ()) if "method" in each and each["name"]]
    if fitted:
        return [line for each in fitted for line in (f"Domain {each['name']}", *method_lines(each))]
    lines = [f"Method: {summary['method']}"]
    if "kriging" in summary:
        lines[0] += f" ({summary['kriging']})"
    if "auto" in summary:
        lines.append(f"Chosen: {summary['auto']['chosen']}")
    elif "variogram" in summary:
        lines += [f"Variogram: {summary['variogram']['text']}", *ellipsoid_lines(summary["variogram"])]
    lines += _influence_lines(summary)
    lines += _secondary_lines(summary)
    if "trend" in summary:
        lines.append("Trend: " + _listed(summary["trend"], without=("tuned", "samples")))
    if "rmls" in summary:
        lines.append("Settings: " + _listed(summary["rmls"], without=("tuned",)))
    return lines


def ellipsoid_lines(variogram: Summary) -> list[str]:
    """Return the axes of the main structure in words, since programs read the three angles differently."""
    ellipsoid = variogram.get("ellipsoid")
    if not ellipsoid:
        return []
    lines = [
        f"  {name} axis: range {axis['range']:.5g} toward {axis['azimuth']:.1f}°, plunging {axis['plunge']:.1f}°"
        for name, axis in zip(("major", "second", "third"), ellipsoid["axes"], strict=True)
    ]
    plane = "  the first two lie in a plane dipping {dip:.1f}° toward {dip_direction:.1f}°, pitch {pitch:.1f}°"
    return [*lines, plane.format(**ellipsoid)]


def accuracy_lines(summary: Summary, noun: str) -> list[str]:
    """Return the lines about the accuracy at the targets, which ``noun`` names."""
    scores = summary.get("validation")
    if not scores:
        return []
    line = (
        f"Accuracy: RMSE {scores['rmse']:.4g} and MAE {scores['mae']:.4g}, from {scores['count']:,} samples held out "
        f"at the {noun}' distances"
    )
    if scores.get("whole_holes"):
        line += ", in whole holes"
    if scores["coverage_90"] is not None:
        line += f"; the 90% intervals hold {scores['coverage_90']:.0%} of them"
    inside = scores.get("inside")
    if not inside:
        return [line]
    return [line, f"Accuracy inside the footprint: RMSE {inside['rmse']:.4g} and MAE {inside['mae']:.4g}"]


def _influence_lines(summary: Summary) -> list[str]:
    weighed = [each for each in summary.get("covariates", ()) if (each.get("share") or 0) >= _WORTH_NAMING]
    if not weighed:
        return []
    weighed.sort(key=lambda each: -each["share"])
    text = ", ".join(f"{each['name']} {each['share']:.0%}" for each in weighed[:_NAMED])
    gain = summary.get("covariate_gain")
    if gain is not None:
        text += f"; the covariates lowered the trial's RMSE by {max(gain, 0):.0%}"
    return [f"Influence: {text}"]


def _secondary_lines(summary: Summary) -> list[str]:
    variables = summary.get("coregionalization", {}).get("secondary", ())
    if not variables:
        return []
    text = ", ".join(f"{each['name']} (correlation {each['correlation']:.2f})" for each in variables)
    gain = summary.get("secondary_gain")
    if gain:
        text += f"; co-kriging has {gain['weight']:.0%} of the weight" if gain["used"] else "; not used"
        if gain["rmse_with"] < gain["rmse_without"]:
            text += f", for {1 - gain['rmse_with'] / gain['rmse_without']:.0%} less held-out error"
    return [f"Secondaries: {text}"]


def _listed(settings: Summary, without: tuple[str, ...]) -> str:
    shown = []
    for name, value in settings.items():
        if value is not None and name not in without:
            text = f"{value:.4g}" if isinstance(value, float) else value
            shown.append(f"{name.replace('_', ' ')} {text}")
    return ", ".join(shown)
