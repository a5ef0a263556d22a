"""What ``sar fill`` and ``sar extend`` share: their layers, and the account of the blend that made them."""

from typing import Any

from geointerp.commands.options.sar import ExtendOptions, FillOptions
from geointerp.commands.sar.rasters import Layer, Rasters, layout_summary
from geointerp.errors import InputError
from geointerp.geodata.grids.lattice import Lattice, Layout
from geointerp.remedies import option
from geointerp.sar.tuning import Tuned


def gap_layers(options: FillOptions | ExtendOptions, lattice: Lattice) -> list[Layer]:
    return [Layer(options.output, lattice.name, lattice.dtype), Layer(options.error, f"{lattice.name} standard error")]


def wants_errors(options: FillOptions | ExtendOptions, rasters: Rasters) -> bool:
    wanted = rasters.in_memory or options.error is not None
    if options.uncalibrated and not wanted:
        raise InputError(
            f"{option('uncalibrated')} changes only the standard errors. Write them with {option('error')}, or leave "
            "it out."
        )
    return wanted


def gap_summary(tuned: Tuned, layout: Layout) -> dict[str, Any]:
    return {**tuned.blend.summary(), "trial": tuned.trial, "grid": layout_summary(layout)}


def gap_text(done: str, tuned: Tuned) -> str:
    text = f"{done} with {tuned.blend}"
    if trial := tuned.trial:
        scores = f"RMSE {trial['rmse']:.4g}, MAE {trial['mae']:.4g}"
        text += f"\nOn {trial['cells']:,} observed cells hidden for a trial: {scores}"
    return text
