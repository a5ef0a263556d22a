"""Installing needs the package index, so these run only if GEOINTERP_TEST_INSTALL is set."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
pytestmark = pytest.mark.skipif(
    not os.environ.get("GEOINTERP_TEST_INSTALL"), reason="GEOINTERP_TEST_INSTALL is not set"
)


def test_a_wheel_and_a_git_url_work_outside_the_checkout(tmp_path):
    def run(*command):
        done = subprocess.run(list(map(str, command)), cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    venv.create(tmp_path / "env", with_pip=True)
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    shutil.copy(ROOT / "sample_layers" / "meuse.gpkg", tmp_path)
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
    for source in (next(tmp_path.glob("geointerp-*.whl")), f"git+{ROOT.as_uri()}"):
        run(scripts / "python", "-m", "pip", "install", source)
        assert str(tmp_path) in run(scripts / "python", "-c", "import geointerp; print(geointerp.__file__)")
        run(
            scripts / "geointerp",
            "map",
            "meuse.gpkg",
            "--value",
            "zinc",
            "--method",
            "idw",
            "-o",
            "a.tif",
            "--report",
            "a.html",
        )
        assert "Map of zinc" in (tmp_path / "a.html").read_text(encoding="utf-8")
        (tmp_path / "a.html").unlink()
        run(scripts / "python", "-m", "pip", "uninstall", "--yes", "geointerp")
