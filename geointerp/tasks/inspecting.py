"""``inspect``: how a file was read, and what needs a look."""

from geointerp.geodata.outputs import Outputs
from geointerp.tasks.loading import load_survey
from geointerp.tasks.options.samples import INSPECT, SampleOptions
from geointerp.tasks.running import Result, runs


@runs(INSPECT)
def inspect(options: SampleOptions, outputs: Outputs) -> Result:
    return Result(summary={"samples": load_survey(options).summary})
