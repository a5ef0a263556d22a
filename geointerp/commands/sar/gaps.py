"""What ``sar fill`` and ``sar extend`` share: their layers, and the account of the blend that made them."""

from geointerp.commands.options.sar import ExtendOptions, FillOptions
from geointerp.commands.sar.rasters import Layer, Rasters, error_layer
from geointerp.errors import InputError
from geointerp.geodata.grids.lattice import Lattice
from geointerp.remedies import option
from geointerp.sar.tuning import Tuned


def gap_layers(options: FillOptions | ExtendOptions, lattice: Lattice) -> list[Layer]:
    """Return the layers of the estimate and of its standard error."""
    return [Layer(options.output, lattice.name, lattice.dtype), error_layer(options.error, lattice.name)]


def wants_errors(options: FillOptions | ExtendOptions, rasters: Rasters) -> bool:
    """Return whether anything will hold the standard errors."""
    wanted = rasters.in_memory or options.error is not None
    if options.uncalibrated and not wanted:
        raise InputError(
            f"{option('uncalibrated')} changes only the standard errors. Write them with {option('error')}, or leave "
            "it out."
        )
    return wanted


def gap_text(done: str, tuned: Tuned) -> str:
    """Return what the command prints, after the words that say what was ``done``."""
    text = f"{done} with {tuned.blend}"
    if trial := tuned.trial:
        scores = f"RMSE {trial['rmse']:.4g}, MAE {trial['mae']:.4g}"
        text += f"\nOn {trial['cells']:,} observed cells hidden for a trial: {scores}"
    return text
