"""``compare``: methods ranked on the same held-out samples."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from geointerp import feedback
from geointerp.commands.options.validating import COMPARE, CompareOptions
from geointerp.commands.runner.running import runs, save_plot
from geointerp.commands.steps.methods import ChosenMethod, require_used
from geointerp.commands.steps.scoring import HEADINGS, Scores
from geointerp.commands.steps.several import run_each, together
from geointerp.commands.steps.sources import Source
from geointerp.commands.steps.splitting import Split, SplitSummary, split_for
from geointerp.commands.steps.tables import text_table
from geointerp.commands.steps.values import options_by_value
from geointerp.core.summary import inlined, plain
from geointerp.errors import GeointerpError, InputError
from geointerp.geodata.writing.outputs import Outputs
from geointerp.geodata.writing.spreadsheets import write_csv
from geointerp.remedies import option
from geointerp.validation.scores import HeldOut, within_noise

_IN_SPACE = ["kriging", "idw", "nearest"]


@dataclass(frozen=True, kw_only=True)
class _Rank:
    """One method's row."""

    rank: int
    method: str
    scores: Mapping[str, Any] = inlined()
    within_noise: bool
    verdict: str


@dataclass(frozen=True, kw_only=True)
class _Summary:
    """The summary of one value's comparison."""

    samples: Mapping[str, Any]
    split: SplitSummary = inlined()
    methods: Sequence[_Rank]
    best: _Rank


@runs(COMPARE)
def compare(options: CompareOptions, outputs: Outputs) -> Scores:
    """Returns a result whose ``table`` is a DataFrame of the methods, best first."""
    methods = _methods(options)
    values = options_by_value(options)
    source = Source(options)
    if len(values) == 1:
        result = _of_value(options, methods, source, outputs)
    else:
        result = _together(run_each(lambda own: _of_value(own, methods, source, outputs), values, outputs))
    if options.output:
        write_csv(result.table, outputs.stage(options.output))
    return result


def _methods(options: CompareOptions) -> list[str]:
    """Return the methods that were named, or else those that suit the job."""
    methods = list(dict.fromkeys(options.methods))
    if not any(parameter.name == "methods" for parameter in options.given()):
        if options.z is not None:
            methods = list(_IN_SPACE)
        if options.secondary:
            methods.append("cokriging")
    if len(methods) < 2:
        raise InputError(f"{option('methods')} needs at least two methods to compare. For one, use validate.")
    require_used(options, methods)
    return methods


def _together(results: dict[str, Scores]) -> Scores:
    """Return the comparisons of several values as one, whose rows say which value each is of."""
    first = next(iter(results.values()))
    tables = [each.table.assign(value=name) for name, each in results.items()]
    return together(results, table=pd.concat(tables, ignore_index=True)[["value", *first.table.columns]])


def _of_value(options: CompareOptions, methods: list[str], source: Source, outputs: Outputs) -> Scores:
    split = split_for(options, source)
    ranks = _ranked(_held_out_by(methods, options, split, source), split)
    summary = plain(_Summary(samples=split.samples.summary, split=split.summary(), methods=ranks, best=ranks[0]))
    rows = summary["methods"]
    table = text_table(rows, {"rank": "", "method": "method", **HEADINGS, "verdict": ""})
    result = Scores(
        summary=summary,
        text=f"{rows[0]['count']:,} samples held out by {split}\n{table}",
        table=pd.DataFrame(rows).drop(columns="coverage"),
        _figure=("accuracy:comparison_figure", rows, split.scored.name),
    )
    save_plot(result, options.plot, outputs)
    return result


def _held_out_by(names: list[str], options: CompareOptions, split: Split, source: Source) -> dict[str, HeldOut]:
    """Return each method's held-out predictions. Bad options are refused at once; a method that fails is left out."""
    methods = [ChosenMethod(name, _for_method(options, name)) for name in names]
    takes_covariates = [_takes_covariates(method, split) for method in methods]
    found = {}
    failures = []
    for method, takes in zip(methods, takes_covariates, strict=True):
        if not takes and split.samples.covariates:
            feedback.note(f"{method.name} takes no covariates, and is scored without them.")
        own = split if takes else split.without_covariates()
        try:
            found[method.name] = own.held_out(method, source, f"Validating {method.name}")
        except GeointerpError as error:
            failures.append(error)
            feedback.warn(f"{method.name} failed and is left out. {error}")
    if not found:
        raise failures[0]
    return found


def _takes_covariates(method: ChosenMethod, split: Split) -> bool:
    """Return whether a method takes covariates. Building its engine also checks its options."""
    largest = int(split.samples.domains.sample_counts().argmax())
    samples = split.samples.within(largest)
    return method.for_domain(largest, samples).passes()[-1].engine(samples).takes_covariates


def _for_method(options: CompareOptions, method: str) -> CompareOptions:
    """Return the options without those that the method does not take."""
    unused = [each for each in options.given() if each.methods and method not in each.methods]
    return replace(options, **{each.name: each.default for each in unused})


def _ranked(found: dict[str, HeldOut], split: Split) -> list[_Rank]:
    shared = np.all([np.isfinite(held.estimate) for held in found.values()], axis=0)
    if not shared.any():
        raise InputError("No held-out sample got an estimate from every method. Widen the search.")
    if not shared.all():
        missed = feedback.counted(int((~shared).sum()), "sample")
        feedback.warn(f"{missed} got no estimate from some method, and no part in any score.")
    scores = {method: held.scores(shared) for method, held in found.items()}
    order = sorted(found, key=lambda method: scores[method]["rmse"])
    best = found[order[0]]
    root = np.sqrt(best.weight[shared])
    xy = split.scored.xy[best.rows][shared]
    ranks = []
    for rank, method in enumerate(order, 1):
        is_close = within_noise(root * found[method].error[shared], root * best.error[shared], xy)
        verdict = "within the noise of the best" if is_close else "worse"
        if rank == 1:
            verdict = "best"
        ranks.append(_Rank(rank=rank, method=method, scores=scores[method], within_noise=is_close, verdict=verdict))
    return ranks
