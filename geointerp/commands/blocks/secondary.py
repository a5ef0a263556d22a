"""Each domain's own secondary readings."""

from dataclasses import replace

import numpy as np

from geointerp import feedback
from geointerp.commands.options.blocks import BlockOptions
from geointerp.commands.steps.domains import Domains
from geointerp.commands.steps.inputs import Inputs
from geointerp.commands.steps.loading import load_survey
from geointerp.engines.cokriging.readings import Readings
from geointerp.geodata.reading.names import folded
from geointerp.geodata.reading.quoting import cell_text
from geointerp.numerics.arrays import Integers


def readings_by_domain(options: BlockOptions, inputs: Inputs, domains: Domains) -> list[list[Readings]]:
    """A list for each domain."""
    numbers = [_domains_of(each, options, inputs, domains) for each in inputs.secondary]
    return [
        [each.only(own == number) for each, own in zip(inputs.secondary, numbers, strict=True)]
        for number in range(len(domains.names))
    ]


def _domains_of(readings: Readings, options: BlockOptions, inputs: Inputs, domains: Domains) -> Integers:
    """A row of the samples' table has its logged domain, and a reading from another layer that of its place."""
    if options.domain is None or options.secondary_input is not None:
        return domains.at(readings.points.locations)
    with feedback.recording(quiet=True):
        own = replace(options, value=readings.name, detection_limit=None)
        cells = load_survey(own, columns=[options.domain], crs=inputs.survey.crs, screen=False).columns[options.domain]
    numbers = {folded(name): number for number, name in enumerate(domains.names)}
    codes, distinct = cells.factorize()
    return np.array([*(numbers.get(folded(cell_text(cell)), -1) for cell in distinct), -1])[codes]
