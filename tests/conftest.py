import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def sample_layers():
    return Path(__file__).parent.parent / "sample_layers"


@pytest.fixture(scope="session")
def reference_data():
    """The folder of public reference data that GEOINTERP_REFERENCE_DATA names. It is not part of the repository."""
    folder = os.environ.get("GEOINTERP_REFERENCE_DATA")
    if not folder:
        pytest.skip("GEOINTERP_REFERENCE_DATA is not set")
    return Path(folder).resolve()


@pytest.fixture
def cli(tmp_path):
    """Run the command line in ``tmp_path`` and check its exit status."""

    def run(*args, status=0):
        command = [sys.executable, "-m", "geointerp", *map(str, args)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture
def cli_summary(cli, tmp_path):
    def run(*args):
        cli(*args, "--summary", "summary.json")
        return json.loads((tmp_path / "summary.json").read_bytes())

    return run
