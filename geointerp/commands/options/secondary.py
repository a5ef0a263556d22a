"""The options that bring in other measured variables, for co-kriging."""

from __future__ import annotations

from typing import TYPE_CHECKING

from geointerp.commands.runner.declaration import Group, Kind, Options

if TYPE_CHECKING:
    from geointerp.commands.options.objects import CrsLike, Layer

WITH_SECONDARIES = ("auto", "cokriging")


class SecondaryOptions(Options):
    secondary_input: Layer | None = Group.SECONDARY.option(
        Kind.POINTS,
        "Layer of secondary readings",
        "Another point layer or table, such as a sensor survey. A secondary is looked for here first, and then among "
        "the samples' columns. The row filter does not apply to it.",
        methods=WITH_SECONDARIES,
    )
    secondary: tuple[str, ...] = Group.SECONDARY.option(
        Kind.FIELD,
        "Secondary variables",
        "A column that goes with the value and was measured at more places, such as a cheaper assay or a sensor. Rows "
        "whose value is blank count too. May be repeated.",
        many=True,
        methods=WITH_SECONDARIES,
        other_parent="secondary_input",
    )
    secondary_transform: tuple[str, ...] = Group.SECONDARY.advanced(
        Kind.TEXT,
        "Transform of the secondaries",
        "none, log, box-cox or normal-score for every secondary, or for one as in zinc=log. Default: Box-Cox for a "
        "skewed one, or normal scores if that is not enough; none if the value is kriged skewed. May be repeated.",
        *WITH_SECONDARIES,
        many=True,
        metavar="[COLUMN=]NAME",
    )
    secondary_layer: str | None = Group.SECONDARY.advanced(
        Kind.TEXT,
        "Layer or sheet of the readings",
        "The layer or sheet of the secondary readings.",
        *WITH_SECONDARIES,
        metavar="NAME",
    )
    secondary_crs: CrsLike | None = Group.SECONDARY.advanced(
        Kind.CRS,
        "CRS of the readings",
        "The CRS of the secondary readings. Default: the layer's own; WGS 84 for longitude and latitude columns; "
        "otherwise the samples'.",
        *WITH_SECONDARIES,
    )
    secondary_x: str | None = Group.SECONDARY.advanced(
        Kind.FIELD,
        "X column of the readings",
        "Default: the layer's geometry, the samples' column, or else found by name.",
        *WITH_SECONDARIES,
        parent="secondary_input",
    )
    secondary_y: str | None = Group.SECONDARY.advanced(
        Kind.FIELD,
        "Y column of the readings",
        "Default: the layer's geometry, the samples' column, or else found by name.",
        *WITH_SECONDARIES,
        parent="secondary_input",
    )
