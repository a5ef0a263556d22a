"""The options of ``validate`` and ``compare``."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from geointerp.commands.options.methods import METHODS, InSpaceOptions, MethodOptions, ModelOptions
from geointerp.commands.options.samples import several_values
from geointerp.commands.options.secondary import WITH_SECONDARIES
from geointerp.commands.runner.declaration import Figure, Group, Kind, Options, Task

if TYPE_CHECKING:
    from geointerp.commands.options.objects import Layer


class SplitOptions(Options):
    scheme: str | None = Group.HOLDING_OUT.option(
        Kind.CHOICE,
        "Scheme",
        "What is held out: random folds, each sample in turn, spatial blocks, groups, a test layer, (distance) "
        "blocks sized so that samples lie as far from the rest as a map's cells do, or whole holes. "
        "Default: k-fold, or holes in three dimensions, unless a group column, a test layer or a block size is given.",
        choices=("k-fold", "leave-one-out", "blocks", "groups", "test", "distance", "holes"),
    )
    folds: int | None = Group.HOLDING_OUT.advanced(
        Kind.INTEGER, "Folds", "The number of folds. Default: 10, or one for each group.", minimum=2
    )
    fold_size: float | None = Group.HOLDING_OUT.advanced(
        Kind.DISTANCE,
        "Held-out block size",
        "The side of the blocks that are held out. Default: about four blocks to a fold.",
        positive=True,
    )
    group: str | None = Group.HOLDING_OUT.advanced(
        Kind.FIELD, "Group column", "Hold out together the samples that share this column's value."
    )
    test: Layer | None = Group.HOLDING_OUT.advanced(
        Kind.POINTS,
        "Test samples",
        "A second layer with the same value column, which is only predicted. The row filter does not apply to it.",
    )
    test_layer: str | None = Group.HOLDING_OUT.advanced(
        Kind.TEXT, "Test layer or sheet", "The layer or sheet of the test samples.", metavar="NAME"
    )
    refit: bool = Group.HOLDING_OUT.advanced(
        Kind.FLAG,
        "Refit the variogram",
        "In leave-one-out kriging, fit the variogram without each sample too. Every other case always refits.",
    )
    keep_secondary: bool = Group.HOLDING_OUT.advanced(
        Kind.FLAG,
        "Keep the secondary readings",
        "Score estimates at places where the secondaries were measured. Otherwise a held-out sample keeps no reading "
        "nearer than those of a map's cells are.",
        *WITH_SECONDARIES,
    )


class ValidateOptions(SplitOptions, InSpaceOptions, MethodOptions):
    """The options of ``validate``."""

    value: Any = several_values("The column that holds the measured value. If it is repeated, each is scored.")
    output: str | None = Group.OUTPUTS.option(
        Kind.OUT_LAYER, "Residuals", "The held-out samples with their estimates and errors."
    )
    plot: str | None = Group.OUTPUTS.option(
        Kind.OUT_PLOT, "Plot", "Observed against predicted, the errors on a map, and interval coverage."
    )


class CompareOptions(SplitOptions, InSpaceOptions, ModelOptions):
    """The options of ``compare``."""

    value: Any = several_values("The column that holds the measured value. If it is repeated, each gets a ranking.")
    methods: tuple[str, ...] = Group.METHOD.option(
        Kind.CHOICE,
        "Methods",
        "The methods to compare. An option applies to those of them that take it. With a secondary, the default "
        "gains cokriging. In three dimensions it is kriging, idw and nearest.",
        choices=tuple(METHODS),
        default=("kriging", "rmls", "idw", "rbf", "lpi"),
        many=True,
    )
    output: str | None = Group.OUTPUTS.option(Kind.OUT_TABLE, "Ranking", "The table of methods and scores.")
    plot: str | None = Group.OUTPUTS.option(Kind.OUT_PLOT, "Plot", "RMSE and MAE of each method.")


VALIDATE = Task(
    command="validate",
    title="Validate a method",
    help="Measure a method's accuracy on samples that it did not see. Everything is fitted again in each fold. Use "
    "the distance scheme on lines and clusters, since random folds then flatter every method.",
    options=ValidateOptions,
    function="validate:validate",
    example="samples.csv --value zinc --method kriging --plot accuracy.png",
    common=("method", "scheme", "plot", "output"),
    figures=(
        Figure("rmse", "validation.rmse", "RMSE"),
        Figure("mae", "validation.mae", "MAE"),
        Figure("mean_error", "validation.mean_error", "Mean error"),
        Figure("median_error", "validation.median_error", "Median error"),
        Figure("r2", "validation.r2", "R²"),
        Figure("msse", "validation.msse", "MSSE"),
        Figure("coverage_90", "validation.coverage_90", "Coverage of the 90% intervals"),
        Figure("class_accuracy", "validation.accuracy", "Share of classes right"),
        Figure("kappa", "validation.kappa", "Kappa of the classes"),
    ),
)
COMPARE = Task(
    command="compare",
    title="Compare methods",
    help="Rank methods by their errors on the same held-out samples, and say which differences are within the noise. "
    "Use it to justify a choice of method.",
    options=CompareOptions,
    function="compare:compare",
    example="samples.csv --value zinc --methods kriging,rmls,idw",
    common=("methods", "scheme", "plot", "output"),
    figures=(Figure("best", "best.method", "Best method", is_text=True), Figure("rmse", "best.rmse", "Its RMSE")),
)
TASKS = (VALIDATE, COMPARE)
