"""From a command's options to the way in which its table is read."""

import re
from collections.abc import Iterable

from geointerp.commands.options.logs import LogOptions
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.runner.values import text_or_none
from geointerp.geodata.reading.lab import LabRules
from geointerp.geodata.reading.table import ReadSettings


def read_settings(options: SampleOptions | LogOptions, expected: Iterable[str | None]) -> ReadSettings:
    """Return what the options say of the file's layout. ``expected`` are the columns that were asked for."""
    return ReadSettings(
        layer=text_or_none(options.layer),
        encoding=text_or_none(options.encoding),
        delimiter=text_or_none(options.delimiter),
        decimal=options.decimal,
        header_row=options.header_row,
        expected=tuple(str(name) for name in expected if name is not None),
        clues=tuple(re.findall(r"\w{2,}", text_or_none(options.where) or "")),
    )


def lab_rules(options: SampleOptions | LogOptions) -> LabRules:
    """Return what the options say of missing codes, limits and negative results."""
    return LabRules(
        missing=options.missing,
        below_limit=options.below_limit,
        above_limit=options.above_limit,
        detection_limit=options.detection_limit,
        negatives=options.negatives,
    )
