"""The samples that RMLS accepted and rejected at one location."""

import numpy as np
from matplotlib.figure import Figure

from geointerp.engines.rmls.estimator import Support
from geointerp.engines.rmls.recursion import ACCEPTED, REJECTED, UNSEEN
from geointerp.numerics.arrays import Floats
from geointerp.report.figures import BLUE, ORANGE, literal, new_figure
from geointerp.report.maps import draw_faults

_LOOKS = {ACCEPTED: ("accepted", BLUE, "o"), REJECTED: ("rejected", ORANGE, "X"), UNSEEN: ("not needed", "0.75", ".")}


def support_figure(support: Support, target: tuple[float, float], faults: Floats | None, name: str) -> Figure:
    """Draw the samples that were offered for one target, on a map and against their distance."""
    figure = new_figure(10, 4.8)
    plan, profile = figure.subplots(1, 2)
    distance = np.hypot(*(support.xy - target).T)
    for verdict, (label, colour, marker) in _LOOKS.items():
        if (some := support.verdicts == verdict).any():
            plan.scatter(*support.xy[some].T, color=colour, marker=marker, s=45, label=f"{label} ({some.sum()})")
            profile.scatter(distance[some], support.values[some], color=colour, marker=marker, s=45)
    plan.scatter(*target, color="black", marker="*", s=160, label="target")
    if faults is not None:
        draw_faults(plan, faults)
    plan.set_aspect("equal", adjustable="datalim")
    plan.ticklabel_format(style="plain", useOffset=False)
    plan.locator_params(nbins=4)
    plan.set_title("The samples offered")
    profile.axhline(support.estimate, color="black", linewidth=1)
    profile.set(
        title=f"Estimate {support.estimate:.5g}",
        xlabel="Distance from the target",
        ylabel=literal(name),
        xlim=(0, None),
    )
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    return figure
