"""Real QGIS, driven from outside: PyQGIS imports only in QGIS's own Python, which runs the scripts in inside/.

GEOINTERP_QGIS_PREFIX names the folder that QGIS is installed under, such as a conda environment. The default is /usr.
"""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
import rasterio

ROOT = Path(__file__).parents[2]
INSIDE = Path(__file__).parent / "inside"
SYSTEM_PYTHON = "/usr/bin/python3"
REQUIRED = os.environ.get("GEOINTERP_REQUIRE_QGIS") == "1" or bool(os.environ.get("GEOINTERP_QGIS_PREFIX"))
# QGIS looks nothing up on the internet. The news feed has had two keys.
WINDOW_SETTINGS = r"""
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
httpsfeedqgisorg\disabled=true
[plugin-manager]
automatically-check-for-updates=false
[fonts]
downloadMissingFonts=false
[app]
projections\promptWhenMultipleTransformsExist=false
"""
sys.path.insert(0, str(ROOT))  # qgis_plugin is not an installed package


@dataclass(frozen=True)
class Installation:
    """The QGIS under test, by the folder that holds its bin and share."""

    prefix: Path

    def program(self, name):
        """Return the path of a QGIS program. Debian's own name belongs to a wrapper, which fails for qgis_process."""
        unwrapped = self.prefix / "bin" / f"{name}.bin"
        return str(unwrapped if unwrapped.exists() else self.prefix / "bin" / name)

    @property
    def python(self):
        """The Python that imports PyQGIS. A QGIS built from source has none of its own."""
        own = self.prefix / "bin" / "python3"
        return str(own) if own.exists() else SYSTEM_PYTHON

    @property
    def variables(self):
        """The environment variables that lead QGIS to its own files, as activating a conda environment sets them."""
        # An embedded Python finds its library through the first python3 on the PATH.
        if self.prefix == Path("/usr"):
            return {"PATH": "/usr/bin:/bin"}
        share = self.prefix / "share"
        folders = {
            "QGIS_PREFIX_PATH": self.prefix,
            "PYTHONPATH": share / "qgis" / "python",
            "QT_PLUGIN_PATH": self.prefix / "plugins",
            "PROJ_DATA": share / "proj",
            "GDAL_DATA": share / "gdal",
            "GDAL_DRIVER_PATH": self.prefix / "lib" / "gdalplugins",
        }
        present = {name: folder for name, folder in folders.items() if folder.is_dir()}
        return {**present, "PATH": f"{self.prefix / 'bin'}:/usr/bin:/bin"}


QGIS = Installation(Path(os.environ.get("GEOINTERP_QGIS_PREFIX") or "/usr").resolve())


@dataclass(frozen=True)
class Profile:
    """A fresh QGIS profile, and the environment that selects it."""

    home: Path

    @property
    def folder(self):
        return self.home / "profiles" / "default"

    def environment(self, **changes):
        foreign = ("PYTHON", "GDAL", "PROJ", "QGIS", "QT_PLUGIN")
        environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith(foreign)},
            **QGIS.variables,
            "QGIS_CUSTOM_CONFIG_PATH": str(self.home),
            "QT_QPA_PLATFORM": "offscreen",
            "TMPDIR": str(self.home),
            "LC_ALL": "C.UTF-8",
            "GEOINTERP_PYTHON": sys.executable,
            **changes,
        }
        return {name: str(value) for name, value in environment.items() if value is not None}

    def process(self, *words, **environment):
        command = [QGIS.program("qgis_process"), *map(str, words)]
        return subprocess.run(command, env=self.environment(**environment), capture_output=True, text=True, timeout=900)


class Session:
    """A running QGIS application. ``session.name(...)`` calls that function of inside/scenarios.py."""

    def __init__(self, profile, command=(QGIS.python, "-B", INSIDE / "server.py"), **environment):
        self._errors = profile.home / "errors.txt"
        with self._errors.open("a") as errors:
            self._process = subprocess.Popen(
                command, env=profile.environment(**environment),
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors, text=True,
            )  # fmt: skip

    def __getattr__(self, name):
        def call(*arguments, **keywords):
            print(json.dumps([name, arguments, keywords], default=str), file=self._process.stdin, flush=True)
            line = next((each for each in self._process.stdout if each.startswith(('{"value"', '{"traceback"'))), "")
            assert line, self._errors.read_text()
            answer = json.loads(line)
            assert "traceback" not in answer, answer["traceback"]
            return answer["value"]

        return call

    def ok(self, tool, **parameters):
        """Run a tool that must succeed."""
        run = self.run(tool, **parameters)
        assert not run["errors"], run["errors"]
        return run

    def refusal(self, tool, **parameters):
        """The message of a tool that must fail."""
        (message,) = self.run(tool, **parameters)["errors"]
        assert "Traceback" not in message
        return message

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.communicate(timeout=60)


@pytest.fixture(scope="session")
def needs_programs():
    def check(*programs):
        if missing := [program for program in programs if not shutil.which(program)]:
            (pytest.fail if REQUIRED else pytest.skip)(f"not installed: {', '.join(missing)}")

    return check


@pytest.fixture(scope="session")
def installation():
    return QGIS


@pytest.fixture(scope="session")
def plugin_zip(tmp_path_factory):
    from qgis_plugin.build import build

    return build(tmp_path_factory.mktemp("dist") / "geointerp_qgis.zip")


@pytest.fixture(scope="session")
def new_profile(needs_programs, plugin_zip, tmp_path_factory):
    needs_programs(QGIS.program("qgis_process"), QGIS.python, SYSTEM_PYTHON)

    def make(*, installed=True):
        profile = Profile(tmp_path_factory.mktemp("QGIS home"))
        if installed:
            with zipfile.ZipFile(plugin_zip) as archive:
                archive.extractall(profile.folder / "python" / "plugins")
            (profile.folder / "QGIS").mkdir()
            (profile.folder / "QGIS" / "QGIS3.ini").write_text("[PythonPlugins]\ngeointerp_qgis=true\n")
        return profile

    return make


@pytest.fixture(scope="session")
def profile(new_profile):
    return new_profile()


@pytest.fixture(scope="session")
def start_qgis():
    return Session


@pytest.fixture(scope="session")
def start_window(needs_programs, new_profile, tmp_path_factory):
    """The QGIS window on a small screen, before the plugin is installed. It also answers inside/desk.py's calls."""
    needs_programs("xvfb-run", QGIS.program("qgis"))

    def start(**environment):
        profile = new_profile(installed=False)
        (profile.folder / "QGIS").mkdir(parents=True)
        (profile.folder / "QGIS" / "QGIS3.ini").write_text(WINDOW_SETTINGS)
        screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1366x768x24 -dpi 96"]
        # Some versions of xvfb-run send standard error to standard output, where the answers go.
        apart = ["sh", "-c", 'exec "$@" 2>>"$0"', profile.home / "errors.txt"]
        qgis = ["timeout", "1500", QGIS.program("qgis"), "--nologo", "--noversioncheck", "--code", INSIDE / "window.py"]
        scratch = tmp_path_factory.mktemp("window")  # xvfb-run cannot take the space in the profile's path
        variables = {"QT_QPA_PLATFORM": "xcb", "WINDOW_SCRIPTS": INSIDE, "TMPDIR": scratch, **environment}
        return Session(profile, [*screen, *apart, *qgis], PYTHONDONTWRITEBYTECODE=1, **variables)

    return start


@pytest.fixture(scope="session")
def shared_window(start_window, plugin_zip):
    with start_window() as window:
        window.install(plugin_zip)
        yield window


@pytest.fixture
def window(shared_window):
    yield shared_window
    shared_window.tidy()


@pytest.fixture(scope="session")
def shared_session(profile):
    with Session(profile) as session:
        yield session


@pytest.fixture
def qgis(shared_session):
    yield shared_session
    shared_session.reset()


@pytest.fixture(scope="session")
def meuse(sample_layers):
    return sample_layers / "meuse.gpkg"


@pytest.fixture(scope="session")
def assert_same_raster():
    def check(path, expected):
        with rasterio.open(path) as ours, rasterio.open(expected) as theirs:
            assert (ours.transform, ours.crs, ours.shape) == (theirs.transform, theirs.crs, theirs.shape)
            np.testing.assert_array_equal(ours.read(), theirs.read())

    return check


@pytest.fixture(scope="session")
def sample_layers(sample_layers, tmp_path_factory):
    """A copy, since QGIS changes the header of a GeoPackage that it only opens."""
    return shutil.copytree(sample_layers, tmp_path_factory.mktemp("layers") / "sample_layers")
