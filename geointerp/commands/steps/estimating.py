"""What ``map`` and ``predict`` share: the quantities asked for, and the files that describe the fitted method."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from geointerp import feedback
from geointerp.commands.options.mapping import EstimationOptions
from geointerp.commands.options.methods import ValueOptions
from geointerp.commands.steps.inputs import Inputs
from geointerp.commands.steps.saved import labelled_choice, saved_model_text
from geointerp.commands.steps.secondary import secondary_lines
from geointerp.engines.base import Engine
from geointerp.engines.blocks import BlockMeans
from geointerp.engines.cokriging.estimator import CoKriging
from geointerp.engines.covariates.novelty import NOVEL, Novelty
from geointerp.engines.kriging.estimator import Kriging
from geointerp.engines.prediction import tally
from geointerp.errors import InputError
from geointerp.geodata.crs.systems import parse_crs, transform_xy
from geointerp.geodata.survey.covariates import Block
from geointerp.geodata.writing.outputs import Outputs
from geointerp.numerics.arrays import Floats
from geointerp.numerics.points import Points
from geointerp.numerics.search import Neighborhood, Search

NO_COVARIATE = "had no value of a covariate, or a class that no sample has, and got no estimate"
_FAR_OUT = "got an estimate far outside the range of the samples, by extrapolation or overshoot"
_LARGELY_NOVEL, _NAMED = 0.1, 4
_TOO_FAR = "lay beyond --max-distance from every sample and got no estimate"


def quantile_name(probability: float) -> str:
    """q05, q50, q02_5."""
    whole, _, part = format((Decimal(repr(probability)) * 100).normalize(), "f").partition(".")
    return f"q{whole:0>2}_{part}" if part else f"q{whole:0>2}"


def exceedance_name(threshold: float) -> str:
    return f"above_{threshold:.12g}"


@dataclass(frozen=True)
class Estimation:
    """A fitted engine and what is wanted of it. It refers to no file, so it can be sent to another machine."""

    engine: Engine
    errors: bool
    quantiles: tuple[float, ...]
    thresholds: tuple[float, ...]
    nearness: Search | None
    plausible: tuple[float, float]
    novelty: Novelty | None = None  # of the covariates, for a method that does not judge that itself

    @classmethod
    def of(cls, engine: Engine, options: EstimationOptions, *, errors: bool) -> "Estimation":
        nearness = (
            Search(engine.samples_.locations, Neighborhood(count=1, radius=options.max_distance))
            if options.max_distance
            else None
        )
        for threshold in options.exceed:
            engine.check_threshold(threshold)
        low, high = float(engine.y_.min()), float(engine.y_.max())
        margin = (high - low) / 2 + 1e-9 * abs(high)
        is_unjudged = engine.samples_.covariate_count and not _is_auto(engine)
        return cls(
            engine,
            errors or bool(options.quantiles or options.exceed),
            options.quantiles,
            options.exceed,
            nearness,
            (low - margin, high + margin),
            Novelty(engine.samples_, engine.layout_) if is_unjudged else None,
        )

    @property
    def block(self) -> Block | None:
        """How covariates are to be averaged, if the targets are blocks."""
        if self.engine.samples_.dimensions == 3:
            return None
        if means := self.engine.find(BlockMeans):
            return Block(float(np.max(means.size)), means.parts_a_side_)
        kriging = self.engine.find(Kriging) or self.engine.find(CoKriging)
        return Block(float(np.max(kriging.block_size)), 1) if kriging and kriging.block_size else None

    def at(self, targets: Points) -> tuple[dict[str, Floats], Counter[str]]:
        """Each quantity by name, with NaN in the rows that have a gap in what is known of them or lie too far away."""
        usable, counts = np.ones(len(targets), bool), Counter[str]()
        if not (np.isfinite(targets.locations).all() and np.isfinite(targets.covariates).all()):
            located = np.isfinite(targets.locations.sum(axis=1))
            usable = located & np.isfinite(targets.covariates.sum(axis=1))
            counts.update(
                {
                    "had no location and got no estimate": int((~located).sum()),
                    NO_COVARIATE: int((located & ~usable).sum()),
                }
            )
        if self.nearness is not None:
            near = self.nearness.apply(targets[usable], lambda _, neighbors: 1.0 * neighbors.count[:, None])[0] > 0
            counts[_TOO_FAR], usable[usable] = int((~near).sum()), near
        prediction = self.engine.evaluate(targets if usable.all() else targets[usable], self.errors)
        found = {"estimate": prediction.estimate, **prediction.layers}
        if self.novelty is not None and "novelty" not in found:
            found["novelty"] = self.novelty.at(targets[usable])
        if "novelty" in found:
            counts += tally(**{NOVEL: (found["novelty"] > 1) & np.isfinite(prediction.estimate)})
        low, high = self.plausible
        counts += tally(**{_FAR_OUT: (prediction.estimate < low) | (prediction.estimate > high)})
        if self.errors and prediction.std_error is not None:
            found["std_error"], distribution = prediction.std_error, prediction.distribution
            found |= {quantile_name(each): distribution.quantile(each) for each in self.quantiles}
            found |= {exceedance_name(each): distribution.exceedance(each) for each in self.thresholds}
        if not usable.all():
            for name, values in found.items():
                found[name] = np.full(len(targets), np.nan)
                found[name][usable] = values
        return found, counts + prediction.counts


def novel_share(novel: int, estimated: int, noun: str) -> float:
    """The share of the estimates whose covariates are unlike any sample's, with a warning if it is large."""
    if (share := novel / max(estimated, 1)) >= _LARGELY_NOVEL:
        feedback.warn(
            f"{share:.0%} of the {noun} have covariates unlike those of any sample, so their estimates are "
            "extrapolation that no validation speaks for. Sample there, or leave out those whose novelty is above 1."
        )
    return share


def check_request(engine: Engine, options: EstimationOptions, *, errors: bool) -> None:
    """Refuse before the fit what could not be delivered after it."""
    if 1 in options.quantiles:
        raise InputError("--quantiles must be between 0 and 1, such as 0.05,0.95.")
    if (options.support_plot is None) != (options.support_at is None):
        raise InputError("--support-plot and --support-at X Y go together.")
    if options.support_at_crs is not None and options.support_at is None:
        raise InputError("--support-at-crs needs --support-at.")
    if errors or options.quantiles or options.exceed:
        engine.require_errors()


def write_model_files(engine: Engine, inputs: Inputs, options: EstimationOptions, outputs: Outputs, crs: Any) -> None:
    """``crs`` is that of the output."""
    if options.save_variogram:
        outputs.write_text(options.save_variogram, saved_model_text(engine, inputs, options))
    if options.save_choice:
        outputs.write_text(options.save_choice, labelled_choice(engine, inputs).text())
    if options.trend_plot:
        from geointerp.engines.trends.detrended import DetrendedKriging
        from geointerp.report.figures import save_figure
        from geointerp.report.trends import trend_figure

        save_figure(
            trend_figure(engine.part(DetrendedKriging), inputs.labels, scale_name(inputs, options)),
            options.trend_plot,
            outputs,
        )
    if options.support_plot:
        from geointerp.engines.rmls.estimator import RMLS
        from geointerp.report.figures import save_figure
        from geointerp.report.support import support_figure

        crs = crs if options.support_at_crs is None else parse_crs(options.support_at_crs)
        x, y = transform_xy(np.array([options.support_at], float), crs, inputs.survey.crs)[0]
        if not np.isfinite(x) or not len((support := engine.part(RMLS).support_at(x, y)).values):
            raise InputError("No sample is in reach of --support-at. Give x and y in the output's CRS.")
        save_figure(
            support_figure(support, (x, y), inputs.faults, scale_name(inputs, options)), options.support_plot, outputs
        )


def scale_name(inputs: Inputs, options: ValueOptions) -> str:
    """What the inner engine sees."""
    return inputs.survey.name if options.transform in (None, "none") else f"{inputs.survey.name} ({options.transform})"


def method_lines(summary: dict[str, Any]) -> list[str]:
    """The method, for the terminal."""
    lines = [f"Method: {summary['method']}" + (f" ({summary['kriging']})" if "kriging" in summary else "")]
    if "auto" in summary:
        lines.append(f"Chosen: {summary['auto']['chosen']}")
    elif "variogram" in summary:
        lines += [f"Variogram: {summary['variogram']['text']}", *ellipsoid_lines(summary["variogram"])]
    if weighed := [each for each in summary.get("covariates", ()) if each.get("share", 0) >= 0.005]:
        weighed.sort(key=lambda each: -each["share"])
        text = ", ".join(f"{each['name']} {each['share']:.0%}" for each in weighed[:_NAMED])
        if (gain := summary.get("covariate_gain")) is not None:
            text += f"; the covariates lowered the trial's RMSE by {max(gain, 0):.0%}"
        lines.append(f"Influence: {text}")
    lines += secondary_lines(summary)
    if "trend" in summary:
        lines.append("Trend: " + _listed({k: v for k, v in summary["trend"].items() if k not in ("tuned", "samples")}))
    if "rmls" in summary:
        lines.append("Settings: " + _listed({k: v for k, v in summary["rmls"].items() if k != "tuned"}))
    return lines


def ellipsoid_lines(variogram: dict[str, Any]) -> list[str]:
    """Programs read the three angles differently, so the main structure's axes are spelt out."""
    if not (ellipsoid := variogram.get("ellipsoid")):
        return []
    return [
        *(
            "  {0} axis: range {range:.5g} toward {azimuth:.1f}°, plunging {plunge:.1f}°".format(name, **axis)
            for name, axis in zip(("major", "second", "third"), ellipsoid["axes"], strict=True)
        ),
        "  the first two lie in a plane dipping {dip:.1f}° toward {dip_direction:.1f}°, pitch {pitch:.1f}°".format(
            **ellipsoid
        ),
    ]


def _listed(settings: dict[str, Any]) -> str:
    shown = {
        name: f"{value:.4g}" if isinstance(value, float) else value
        for name, value in settings.items()
        if value is not None
    }
    return ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in shown.items())


def _is_auto(engine: Engine) -> bool:
    from geointerp.auto.estimator import Auto

    return engine.find(Auto) is not None
