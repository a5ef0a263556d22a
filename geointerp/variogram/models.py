"""A variogram model: a nugget and any number of structures, each with its own anisotropy."""

import math
import os
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from geointerp.documents import FittedTo, document_text, fitted_to_entry, read_document, read_fitted_to, write_text
from geointerp.errors import InputError
from geointerp.numerics.arrays import Floats
from geointerp.numerics.ellipsoid import Ellipsoid, bearing_of, direction_of, plane_of
from geointerp.remedies import option, remedy
from geointerp.variogram.families import FAMILIES, range_per_scale
from geointerp.variogram.parameters import MAX_STRUCTURES, check_family, check_parameter
from geointerp.variogram.templates import EXAMPLE, Template, Term, names_a_file, parse_template

FORMAT, VERSION = "geointerp-variogram", 2
_OF_SPACE = ("plunge", "roll", "vertical_ratio")


@dataclass(frozen=True)
class Structure:
    """partial_sill * (1 - rho(h / scale)), where h is stretched by 1 / ratio across the azimuth.

    In space the major axis points ``plunge`` degrees down, ``roll`` tips its right-hand side down, and
    ``vertical_ratio`` is the third range over the first.
    """

    family: str
    partial_sill: float
    scale: float
    smoothness: float | None = None
    azimuth: float = 0.0
    ratio: float = 1.0
    plunge: float = 0.0
    roll: float = 0.0
    vertical_ratio: float = 1.0

    def __post_init__(self) -> None:
        if (check_family(self.family) == "matern") == (self.smoothness is None):
            raise InputError("Impossible variogram: the matern family, and no other, takes a smoothness.")
        for name in ("partial_sill", "scale", *Ellipsoid._fields, *(["smoothness"] if self.family == "matern" else [])):
            object.__setattr__(self, name, check_parameter(name, getattr(self, name)))

    @property
    def range(self) -> float:
        """The practical range along the major axis."""
        return self.scale * range_per_scale(self.family, self.smoothness)

    @property
    def ellipsoid(self) -> Ellipsoid:
        return Ellipsoid(self.azimuth, self.plunge, self.roll, self.ratio, self.vertical_ratio)

    @property
    def frame(self) -> Floats:
        return frame_of(self, 2)

    def __str__(self) -> str:
        parts = [f"partial_sill={self.partial_sill:.6g}", f"range={self.range:.6g}"]
        if self.smoothness is not None:
            parts.append(f"smoothness={self.smoothness:.4g}")
        tilt = [f"plunge={self.plunge:.4g}", f"roll={self.roll:.4g}"] if self.plunge or self.roll else []
        if self.ratio != 1 or tilt:
            parts += [f"azimuth={self.azimuth:.4g}", *tilt, f"ratio={self.ratio:.3g}"]
        if not self.ellipsoid.is_planar:
            parts.append(f"vertical_ratio={self.vertical_ratio:.3g}")
        return f"{self.family}({', '.join(parts)})"


@dataclass(frozen=True)
class Variogram:
    """A complete model. ``str()`` gives the text that ``parse`` and the option ``variogram`` read."""

    nugget: float = 0.0
    structures: tuple[Structure, ...] = ()
    fitted_to: FittedTo | None = field(default=None, compare=False, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "nugget", check_parameter("nugget", self.nugget))
        object.__setattr__(self, "structures", tuple(self.structures))
        if len(self.structures) > MAX_STRUCTURES:
            raise InputError(f"A variogram has at most {MAX_STRUCTURES} structures, not {len(self.structures)}.")
        if not self.total_sill > 0:
            raise InputError("Impossible variogram: the nugget and every partial sill are zero.")

    @property
    def total_sill(self) -> float:
        return self.nugget + math.fsum(each.partial_sill for each in self.structures)

    def semivariance(self, distance: ArrayLike, azimuth: ArrayLike | None = None, plunge: ArrayLike = 0.0) -> Floats:
        """At these distances toward ``azimuth`` and ``plunge``, or along each structure's major axis."""
        distance = np.asarray(distance, float)
        total = np.full(distance.shape, self.nugget)
        for each in self.structures:
            if azimuth is None or (each.ellipsoid.is_planar and not np.any(plunge)):
                turn = 0.0 if azimuth is None else np.radians(np.asarray(azimuth) - each.azimuth)
                stretch = np.hypot(np.cos(turn), np.sin(turn) / each.ratio)
            else:
                heading = direction_of(np.asarray(azimuth), np.asarray(plunge))
                stretch = np.linalg.norm(heading @ each.ellipsoid.frame().T, axis=-1)
            t = distance * stretch / each.scale
            total = total + each.partial_sill * (1 - FAMILIES[each.family](t, each.smoothness))
        return np.where(distance > 0, total, 0.0)

    def __str__(self) -> str:
        return " + ".join([f"nugget({self.nugget:.6g})", *map(str, self.structures)])

    @classmethod
    def parse(cls, text: str) -> "Variogram":
        """Read a sum such as ``nugget(0.05) + spherical(partial_sill=0.59, range=900)``."""
        template = parse_template(text)
        if not template.is_complete:
            raise InputError(f"The variogram {text!r} leaves parameters to be fitted. Give them all, or fit it.")
        return model_of(template)

    def to_dict(self) -> dict[str, Any]:
        """As saved. ``range`` is there for the reader; ``scale`` defines the model."""
        return {
            "nugget": self.nugget,
            "structures": [{**_stated(each), "range": each.range} for each in self.structures],
        }

    @classmethod
    def from_dict(cls, saved: Any) -> Self:
        try:
            parts = [dict(each) for each in saved["structures"]]
            ranges = [part.pop("range", None) for part in parts]
            model = cls(saved["nugget"], tuple(Structure(**part) for part in parts), fitted_to=read_fitted_to(saved))
        except InputError:
            raise
        except (KeyError, TypeError, ValueError):
            raise InputError(
                "A saved variogram needs 'nugget' and 'structures', each with family, partial_sill and scale."
            ) from None
        for each, stated in zip(model.structures, ranges, strict=True):
            if stated is not None and not math.isclose(check_parameter("range", stated), each.range, rel_tol=1e-4):
                raise InputError(f"The saved range {stated:g} does not match scale {each.scale:g}. Remove 'range'.")
        return model

    def save(self, path: str | os.PathLike[str]) -> None:
        write_text(path, model_text(self))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        return cls.from_dict(read_document(path, FORMAT, VERSION))


ModelSetting = Variogram | Template | str | os.PathLike[str]


def _stated(structure: Structure) -> dict[str, Any]:
    unsaid = _OF_SPACE if structure.ellipsoid.is_planar else ()
    return {name: value for name, value in asdict(structure).items() if name not in unsaid}


def model_text(model: Variogram) -> str:
    return document_text(FORMAT, VERSION, model.to_dict() | fitted_to_entry(model.fitted_to))


def frame_of(structure: Structure, dimensions: int) -> Floats:
    """The matrix that takes a lag to a vector of length h / scale."""
    if dimensions == 2 and not structure.ellipsoid.is_planar:
        raise needs_space_error()
    return structure.ellipsoid.frame(dimensions) / structure.scale


def main_structure(model: Variogram) -> Structure | None:
    """The one with the largest partial sill."""
    return max(model.structures, key=lambda each: each.partial_sill, default=None)


def describe_ellipsoid(structure: Structure) -> dict[str, Any]:
    """In the ways that cannot be mistaken: each axis's lower end and range, and the plane of the first two."""
    shape = structure.ellipsoid
    axes = [
        {**dict(zip(("azimuth", "plunge"), bearing_of(axis), strict=True)), "range": structure.range * ratio}
        for axis, ratio in zip(shape.axes, shape.ratios.tolist(), strict=True)
    ]
    return {"axes": axes, **dict(zip(("dip_direction", "dip", "pitch"), plane_of(shape), strict=True))}


def scaled(model: Variogram, factor: float) -> Variogram:
    """The model of values whose variance is ``factor`` times as large."""
    structures = tuple(replace(each, partial_sill=each.partial_sill * factor) for each in model.structures)
    return Variogram(model.nugget * factor, structures)


def stated_shape(term: Term) -> Ellipsoid:
    return Ellipsoid(**{name: value for name in Ellipsoid._fields if (value := getattr(term, name)) is not None})


def model_of(template: Template) -> Variogram:
    """For a template with nothing left free."""

    def structure(term: Term) -> Structure:
        scale = term.scale or (term.range or 0) / range_per_scale(term.family, term.smoothness)
        return Structure(term.family, term.partial_sill or 0.0, scale, term.smoothness, **stated_shape(term)._asdict())

    return Variogram(template.nugget or 0.0, tuple(map(structure, template.terms)))


def template_of(model: ModelSetting) -> Template:
    """From a Variogram, a saved model's path, or text."""
    if isinstance(model, Template):
        return model
    if isinstance(model, os.PathLike) or (isinstance(model, str) and names_a_file(model)):
        model = Variogram.load(model)
    if isinstance(model, Variogram):
        return Template(model.nugget, tuple(Term(**_stated(each)) for each in model.structures))
    if not isinstance(model, str):
        raise InputError(f"A variogram is a model, a saved model's path or text such as {EXAMPLE}; not {model!r:.60}.")
    return parse_template(model)


def needs_space_error() -> InputError:
    """Return the error for a three-dimensional model that meets planar samples."""
    return InputError(
        "The variogram has a plunge, a roll or a vertical ratio, so it needs three dimensions.",
        remedies=[remedy(f"give {option('z')}", needs=["z"])],
    )
