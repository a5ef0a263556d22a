import pytest

import geointerp
from geointerp import feedback, remedies
from geointerp.commands.options.samples import SampleOptions
from geointerp.commands.runner.checking import checked_options
from geointerp.commands.steps.loading import load_survey


class Reader:
    """Loads a survey from text, bytes, a path or a frame, and keeps what was said on the way."""

    def __init__(self, folder):
        self.folder, self.notes, self.warnings = folder, "", ""

    def options(self, source, value="v", name="samples.csv", **options):
        if isinstance(source, str | bytes):
            (self.folder / name).write_bytes(source if isinstance(source, bytes) else source.encode())
            source = self.folder / name
        return checked_options(SampleOptions, {"input": source, "value": value, **options})

    def __call__(self, source, value="v", columns=(), **options):
        return self.listen(load_survey, self.options(source, value, **options), columns=columns)

    def listen(self, work, *args, **keywords):
        with remedies.calling(remedies.CommandLine()), feedback.recording(quiet=True) as said:
            try:
                return work(*args, **keywords)
            finally:
                self.notes, self.warnings = "\n".join(said.notes), "\n".join(said.warnings)

    def refusal(self, source, value="v", **options):
        with pytest.raises(geointerp.GeointerpError) as caught:
            self(source, value, **options)
        return str(caught.value)

    def column(self, cells, **options):
        """The survey of these cells of a value column, at x = 0, 1, 2 and so on."""
        return self("x\ty\tv\n" + "".join(f"{i}\t0\t{cell}\n" for i, cell in enumerate(cells)), **options)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    return Reader(tmp_path_factory.mktemp("reading"))
