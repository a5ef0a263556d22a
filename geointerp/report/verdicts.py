"""What the figures of a map mean, in plain words."""

import math
from typing import Any

_WEAK, _BIASED = 0.2, 0.1


def verdicts(summary: dict[str, Any]) -> tuple[list[str], list[str]]:
    """The findings, and the doubts that a reader should have."""
    scores, findings, doubts = summary.get("validation"), [], []
    if not scores:
        return [], ["The accuracy of this map was not measured."]
    count, explained, coverage = scores["count"], scores["r2"], scores["coverage_90"]
    findings.append(
        f"On {count:,} samples that were held out, the estimates were off by {scores['mae']:.4g} on average "
        f"(root mean square {scores['rmse']:.4g})."
    )
    if explained is not None and explained >= _WEAK:
        findings.append(
            f"They account for {min(explained, 0.99) if explained < 1 else 1:.0%} of the variance between samples."
        )
    elif explained is not None:
        doubts.append(
            f"The estimates account for {f'only {explained:.0%}' if explained >= 0.01 else 'none'} of the variance "
            "between held-out samples. The rest lies at distances shorter than the sampling, or in a few extreme "
            "values, so do not rely on the value of any one cell."
        )
    if coverage is None:
        doubts.append("This method has no error model, so the map does not say where it is less certain.")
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
