"""What a SAR model was fitted to, and whether that is what it is now given."""

import math

import numpy as np

from geointerp import feedback
from geointerp.commands.options.sar import ApplyOptions, LatticeOptions
from geointerp.documents import FittedTo
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import metres_per_unit, parse_crs, unit_name
from geointerp.geodata.grids.lattice import Lattice
from geointerp.remedies import option
from geointerp.sar import SarModel
from geointerp.sar.cells import blocks
from geointerp.sar.selection import Settings

_FAR = 100  # the factor between two variances at which they cannot be of one quantity


def described_lattice(lattice: Lattice, options: LatticeOptions) -> FittedTo:
    """Only points have a field: a raster's name says which file it is, and not what it measures."""
    t, crs = lattice.layout.transform, lattice.layout.crs
    crs = parse_crs(crs.to_wkt()) if crs else None
    return FittedTo(
        field=None if options.value is None else lattice.name,
        cell_size=None if t is None else math.sqrt(abs(t.determinant)) or None,
        unit=None if crs is None else unit_name(crs),
        metres_per_unit=metres_per_unit(crs),
    )


def check_saved_model(model: Settings | SarModel, lattice: Lattice, options: ApplyOptions) -> None:
    """Its coefficients count in cells, so they hold for one size of cell."""
    if not isinstance(model, SarModel):
        return
    saved, own = model.fitted_to or FittedTo(), described_lattice(lattice, options)
    if saved.field and own.field and saved.field.casefold() != own.field.casefold():
        raise InputError(
            f"The saved model was fitted to {saved.field!r}, not to {own.field!r}. Leave out {option('model')}."
        )
    if saved.cell_size and own.cell_size and (saved.unit is None) == (own.unit is None):
        sizes = saved.cell_size * (saved.metres_per_unit or 1), own.cell_size * (own.metres_per_unit or 1)
        if not math.isclose(*sizes, rel_tol=0.05):
            raise InputError(
                f"The saved model was fitted to cells of {saved.cell_size:g} {saved.unit or 'units'}, and these are "
                f"of {own.cell_size:g} {own.unit or 'units'}. Leave out {option('model')}, to fit one to them."
            )
    if isinstance(options.model, str):
        _check_scale(model, lattice)


def _check_scale(model: SarModel, lattice: Lattice) -> None:
    """The squared steps between cells are of the order of the noise's variance, whatever the coefficients."""
    for window in blocks(lattice.shape):
        steps = np.diff(lattice.read(window), axis=int(lattice.shape[1] > 1))
        if len(steps := steps[np.isfinite(steps)]) >= 30 and (variance := float(np.mean(steps**2))):
            # A smooth surface is predicted far better than by the next cell, so a small noise is no sign.
            if not variance / _FAR**2 < model.variance < variance * _FAR:
                feedback.warn(
                    f"The saved model's variance, {model.variance:.4g}, is far from that of the steps between these "
                    f"cells, {variance:.4g}. If it was fitted to another quantity or unit, leave out "
                    f"{option('model')}."
                )
            return
