"""A linear model of coregionalisation: structures that several variables share, each with a matrix of sills."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from geointerp.documents import FittedTo, document_text, fitted_to_entry, read_document, read_fitted_to, write_text
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.remedies import has, option
from geointerp.variogram.models import Structure, Variogram

FORMAT, VERSION = "geointerp-coregionalization", 1
_ROUNDING = 1e-9  # how far below zero an eigenvalue may lie, once each variable is scaled to a total sill of 1


@dataclass(frozen=True)
class Variable:
    """A secondary variable, and the scale on which the model describes it."""

    name: str
    transform: str | None = None
    offset: float | None = None
    power: float | None = None

    def __str__(self) -> str:
        return f"{self.name} ({self.transform})" if self.transform else self.name


@dataclass(frozen=True, eq=False, init=False)
class Coregionalization:
    """The cross-variogram of variables a and b is ``nugget[a, b]`` plus ``sills[s, a, b]`` times each structure s.

    Row 0 of each matrix is the value, and the rest are ``secondary``, given as names. Of the ``structures``, only the
    shapes count and not the partial sills. Every matrix must be positive semi-definite, which makes the model valid.
    """

    secondary: tuple[Variable, ...]
    nugget: Floats
    structures: tuple[Structure, ...]
    sills: Floats
    fitted_to: FittedTo | None = field(default=None, repr=False)

    def __init__(
        self,
        secondary: Sequence[str | Variable],
        nugget: ArrayLike,
        structures: Sequence[Structure],
        sills: ArrayLike,
        fitted_to: FittedTo | None = None,
    ) -> None:
        variables = tuple(each if isinstance(each, Variable) else Variable(each) for each in secondary)
        if len({each.name for each in variables}) < max(1, len(variables)):
            raise InputError("A coregionalisation needs one or more secondary variables, with distinct names.")
        matrices = _checked(nugget, sills, len(structures), 1 + len(variables))
        shapes = tuple(replace(each, partial_sill=1.0) for each in structures)
        vars(self).update(
            secondary=variables, nugget=matrices[-1], structures=shapes, sills=matrices[:-1], fitted_to=fitted_to
        )
        self.direct(0)  # which checks the number of structures

    @property
    def matrices(self) -> Floats:
        """The sills, and last the nugget."""
        return np.concatenate([self.sills, self.nugget[None]])

    @property
    def correlations(self) -> Floats:
        """Between the value and each secondary, at one place."""
        total = self.matrices.sum(axis=0)
        return total[0, 1:] / np.sqrt(total[0, 0] * total.diagonal()[1:])

    def direct(self, variable: int) -> Variogram:
        """The variogram of one variable; 0 is the value."""
        *sills, nugget = np.maximum(self.matrices[:, variable, variable], 0).tolist()
        parts = (replace(each, partial_sill=sill) for each, sill in zip(self.structures, sills, strict=True))
        return Variogram(nugget, tuple(parts))

    def among(self, names: Sequence[str]) -> Self:
        """The model of the value and these secondaries, in this order."""
        known = [each.name for each in self.secondary]
        if missing := [name for name in names if name not in known]:
            raise InputError(
                f"The model has no secondary {missing[0]!r}; it has {', '.join(map(repr, known))}. Fit it again."
            )
        rows = [0, *(1 + known.index(name) for name in names)]
        matrices, secondary = self.matrices[:, rows][:, :, rows], [self.secondary[row - 1] for row in rows[1:]]
        return type(self)(secondary, matrices[-1], self.structures, matrices[:-1], self.fitted_to)

    def to_dict(self) -> dict[str, Any]:
        shapes = Variogram(1.0, self.structures).to_dict()["structures"]
        return {
            "secondary": [asdict(each) for each in self.secondary],
            "nugget": self.nugget.tolist(),
            "structures": [
                {**{key: value for key, value in shape.items() if key != "partial_sill"}, "sills": sills.tolist()}
                for shape, sills in zip(shapes, self.sills, strict=True)
            ],
        }

    @classmethod
    def from_dict(cls, saved: Any) -> Self:
        try:
            shapes = [{**each, "partial_sill": 1.0} for each in saved["structures"]]
            sills, nugget = [shape.pop("sills") for shape in shapes], saved["nugget"]
            secondary = [_variable(**each) for each in saved["secondary"]]
        except InputError:
            raise
        except (KeyError, TypeError, ValueError):
            raise InputError(
                "A saved coregionalisation needs 'secondary', each with a name; 'nugget'; and 'structures', each with "
                "family, scale and sills."
            ) from None
        structures = Variogram.from_dict({"nugget": 1.0, "structures": shapes}).structures
        return cls(secondary, nugget, structures, sills, read_fitted_to(saved))

    def text(self) -> str:
        return document_text(FORMAT, VERSION, self.to_dict() | fitted_to_entry(self.fitted_to))

    def save(self, path: str | os.PathLike[str]) -> None:
        write_text(path, self.text())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        return cls.from_dict(read_document(path, FORMAT, VERSION))


def of_one_variable(model: str | Variogram | Coregionalization | None) -> str | Variogram | None:
    """For a method that has no use for a coregionalisation."""
    if isinstance(model, Coregionalization):
        use = "co-kriging"
        if has(("method", "cokriging"), "secondary"):
            use = f"{option('method', 'cokriging')} with its {option('secondary')}"
        raise InputError(f"That {option('variogram')} is a model for {use}.")
    return model


def _variable(name: Any, **scale: Any) -> Variable:
    if not isinstance(name, str):
        raise TypeError
    read_fitted_to({"fitted_to": scale})  # which checks the transform and its numbers
    return Variable(name, **scale)


def _checked(nugget: ArrayLike, sills: ArrayLike, structures: int, variables: int) -> Floats:
    try:
        matrices = np.array([*np.asarray(sills, float), nugget], float)
    except (TypeError, ValueError):
        matrices = np.empty(0)
    if matrices.shape != (structures + 1, variables, variables) or not (np.abs(matrices) < 1e150).all():
        raise InputError(
            f"The nugget, and the sills of each structure, must be {variables} by {variables} matrices of numbers: a "
            "row and a column for the value, and for each secondary."
        )
    totals = matrices.sum(axis=0).diagonal()
    if not (totals > 0).all():
        raise InputError("Impossible coregionalisation: a variable's nugget and sills must sum to more than zero.")
    for s, matrix in enumerate(matrices / np.sqrt(totals)[:, None] / np.sqrt(totals)):
        what = "the nugget" if s == structures else f"the sills of structure {s + 1}"
        if np.abs(matrix - matrix.T).max() > _ROUNDING:
            raise InputError(f"Impossible coregionalisation: the matrix of {what} is not symmetric.")
        if np.linalg.eigvalsh(matrix)[0] < -_ROUNDING:
            raise InputError(
                f"Impossible coregionalisation: the matrix of {what} is not positive semi-definite, which would give "
                "negative variances. Make its cross terms smaller, or let the model be fitted."
            )
    return (matrices + matrices.transpose(0, 2, 1)) / 2
