"""Finding, installing and stopping the engine."""

import json
import os
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

import geointerp

LONG_JOB = {"FIELD": ["zinc", "lead"], "CELL_SIZE": 0.5, "VARIOGRAM": 0}


def engine_from_zip(plugin_zip, folder, file, old, new):
    """A program that runs a changed copy of the library."""
    with zipfile.ZipFile(plugin_zip) as archive:
        archive.extractall(folder)
    library = folder / "geointerp_qgis" / "library"
    source = library / "geointerp" / file
    assert old in source.read_text()
    source.write_text(source.read_text().replace(old, new))
    python = folder / "python"
    python.write_text(f'#!/bin/sh\nPYTHONPATH="{library}" exec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    return python


def test_with_no_engine_the_tools_say_what_to_do(qgis, meuse):
    qgis.set_environment(GEOINTERP_PYTHON=None)
    assert "Run “Set up engine”" in qgis.refusal("inspect", INPUT=meuse, FIELD="zinc")


def test_the_variable_comes_before_the_setting(qgis, meuse):
    qgis.set_engine_setting("/usr/bin/python3")
    qgis.ok("inspect", INPUT=meuse, FIELD="zinc")
    qgis.set_environment(GEOINTERP_PYTHON=None)
    message = qgis.refusal("inspect", INPUT=meuse, FIELD="zinc")
    assert "No module named 'geointerp'" in message and "Options > Processing" in message
    qgis.set_engine_setting("/absent/python")
    assert "cannot be run (No such file" in qgis.refusal("inspect", INPUT=meuse, FIELD="zinc")


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("_version.py", geointerp.__version__, "0.0.1", "out of date: it is version 0.0.1"),
        ("commands/options/mapping.py", "    contours:", "    isolines:", "out of date: it lacks map --contours"),
        ("commands/inspect.py", "from geointerp import", "1 / 0\nfrom geointerp import", "failed: ZeroDivisionError"),
    ],
)
def test_a_stale_or_broken_engine(file, old, new, message, qgis, meuse, plugin_zip, tmp_path):
    qgis.set_environment(GEOINTERP_PYTHON=engine_from_zip(plugin_zip, tmp_path, file, old, new))
    assert message in qgis.refusal("inspect", INPUT=meuse, FIELD="zinc")


def test_a_polluted_environment(qgis, meuse, tmp_path, assert_same_raster):
    (tmp_path / "numpy.py").write_text("raise ImportError('the numpy of QGIS')")
    (tmp_path / "proj.db").write_text("of another version")
    folders = dict.fromkeys(
        ("PYTHONHOME", "PYTHONPATH", "PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "OSGEO4W_ROOT"), tmp_path
    )
    qgis.set_environment(
        **folders, PYTHONEXECUTABLE="/usr/bin/python3", PATH=f"{tmp_path}/bin:/usr/bin", SSL_CERT_FILE=tmp_path / "ca"
    )
    environment = qgis.child_environment()
    assert environment["PATH"] == "/usr/bin" and "SSL_CERT_FILE" not in environment
    options = {"cell_size": 100, "target_crs": "EPSG:32631"}
    qgis.ok("idw", INPUT=meuse, FIELD="zinc", OUTPUT=tmp_path / "out.tif", **{k.upper(): v for k, v in options.items()})
    qgis.reset()
    geointerp.interpolate(meuse, "zinc", method="idw", output=tmp_path / "expected.tif", **options)
    assert_same_raster(tmp_path / "out.tif", tmp_path / "expected.tif")


def test_qgis_started_with_its_own_python_home(installation, profile, meuse):
    """As the Windows and macOS installers start it."""
    home = Path(installation.python).parents[1]
    packages = installation.variables.get("PYTHONPATH", home / "lib" / "python3" / "dist-packages")
    own = {"PYTHONHOME": home, "PYTHONPATH": packages, "PROJ_LIB": home / "share" / "proj"}
    done = profile.process("--json", "run", "geointerp:inspect", "--", f"INPUT={meuse}", "FIELD=zinc", **own)
    assert json.loads(done.stdout)["results"]["COUNT"] == 155


@pytest.mark.parametrize("freeze", [False, True])
def test_cancel_leaves_no_file_and_no_process(freeze, qgis, profile, meuse, tmp_path):
    (earlier := tmp_path / "out_zinc.tif").write_text("earlier")
    (others := tmp_path / ".out_2.tif.1.partial").write_text("another run's")
    outputs = {"OUTPUT": {"open": tmp_path / "out.tif"}, "ERROR": {"open": tmp_path / "error.tif"}}
    layer = qgis.add_vector(meuse, "meuse", subset="zinc > 0")
    run = qgis.cancel("kriging", tmp_path, ".error_zinc.*.partial", freeze=freeze, INPUT=layer, **LONG_JOB, **outputs)
    assert (run["alive"], run["errors"], run["queued"]) == ([], [], 0)
    assert set(tmp_path.iterdir()) == {earlier, others} and earlier.read_text() == "earlier"
    assert not list(profile.home.glob("processing_*/geointerp-*"))


def test_set_up_says_what_to_install(qgis, profile, tmp_path):
    (python := tmp_path / "python").write_text("#!/bin/sh\necho \"No module named 'ensurepip'\"; exit 1\n")
    python.chmod(0o755)
    message = qgis.refusal("set_up_engine", PYTHON=python)
    assert "python3-venv" in message and "ensurepip" in message
    assert not list((profile.folder / "geointerp").glob("engine*"))


def test_a_cancelled_set_up_leaves_nothing(qgis, profile):
    qgis.set_environment(PIP_NO_INDEX="1", UV_OFFLINE="1")
    run = qgis.cancel("set_up_engine", profile.folder / "geointerp", "engine-1/pyvenv.cfg")
    assert (run["alive"], run["errors"]) == ([], [])
    assert not any((profile.folder / "geointerp").iterdir())


@pytest.mark.skipif(os.environ.get("GEOINTERP_REQUIRE_QGIS") != "1", reason="it needs the package index")
def test_set_up_engine(new_profile, start_qgis, meuse, tmp_path, assert_same_raster):
    profile = new_profile()
    done = profile.process("run", "geointerp:set_up_engine", GEOINTERP_PYTHON=None)
    assert done.returncode == 0, done.stdout + done.stderr
    with start_qgis(profile, GEOINTERP_PYTHON=None) as qgis:
        run = qgis.ok(
            "kriging", INPUT=meuse, FIELD="zinc", VARIOGRAM_TEXT="nugget(2e4) + spherical(partial_sill=1e5, range=900)",
            OUTPUT=tmp_path / "out.tif", REPORT="TEMPORARY_OUTPUT",
        )  # fmt: skip
        assert not any("Compiling" in note for note in run["notes"])
        record = profile.folder / "geointerp" / "engine.json"
        record.write_text(json.dumps(json.loads(record.read_text()) | {"fingerprint": "an earlier plugin's"}))
        assert "out of date" in qgis.refusal("inspect", INPUT=meuse, FIELD="zinc")
    shutil.rmtree(profile.home)
    geointerp.interpolate(meuse, "zinc", variogram=run["results"]["VARIOGRAM_MODEL"], output=tmp_path / "expected.tif")
    assert_same_raster(tmp_path / "out.tif", tmp_path / "expected.tif")
