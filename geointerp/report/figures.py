"""The look that all plots share, and how they are saved. Figures are made without pyplot, so no screen is needed."""

from pathlib import Path

from matplotlib.figure import Figure

from geointerp.geodata.writing.outputs import Outputs, PathLike

BLUE = "#0072b2"
ORANGE = "#d55e00"
GREEN = "#009e73"
GREY = "#6b6b6b"
DPI = 130


def new_figure(width: float, height: float) -> Figure:
    """Return an empty figure, its size in inches."""
    return Figure(figsize=(width, height), dpi=DPI, layout="constrained")


def literal(text: object) -> str:
    """Return a user's text, kept from being read as mathematics."""
    return str(text).replace("$", r"\$")


def stretched_title(title: str, stretch: int) -> str:
    """Return a section's title, which says so if its heights are exaggerated."""
    return f"{title}, heights × {stretch}" if stretch > 1 else title


def save_figure(figure: Figure, target: PathLike, outputs: Outputs) -> None:
    """Stage the figure among a job's outputs, in the format that the target's suffix names."""
    figure.savefig(outputs.stage(target), format=Path(target).suffix[1:].lower())
