"""Which covariates a map leans on."""

from typing import Any

from matplotlib.figure import Figure

from geointerp.report.figures import BLUE, GREY, ORANGE, literal, new_figure

_MOST_BARS = 15
_COLOURS = {"rises": ORANGE, "falls": BLUE, None: GREY}
_WORDS = {"rises": "the estimate rises with it", "falls": "the estimate falls with it", None: "no one direction"}


def influence_figure(summary: dict[str, Any]) -> Figure | None:
    """Draw each covariate's share of the influence. None if the method did not weigh the covariates."""
    weighed = sorted((each for each in summary.get("covariates", ()) if "share" in each), key=lambda c: -c["share"])
    if not weighed:
        return None
    shown = weighed[:_MOST_BARS]
    rest = weighed[_MOST_BARS:]
    figure = new_figure(7.5, 1.3 + 0.27 * len(shown))
    axes = figure.add_subplot()
    for direction, colour in _COLOURS.items():
        if places := [place for place, each in enumerate(shown) if each["direction"] == direction]:
            shares = [100 * shown[place]["share"] for place in places]
            bars = axes.barh(places, shares, color=colour, label=_WORDS[direction])
            axes.bar_label(bars, fmt="%.0f%%", padding=3, fontsize=8)
    axes.set_yticks(range(len(shown)), [literal(each["name"][-40:]) for each in shown], fontsize=9)
    others = f"; the other {len(rest)} have {sum(each['share'] for each in rest):.0%}" if rest else ""
    axes.set(xlabel=f"Share of the covariates' influence (%){others}", ylim=(len(shown) - 0.4, -0.6))
    axes.margins(x=0.1)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=3, frameon=False, fontsize=9)
    return figure
