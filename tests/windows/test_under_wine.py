"""The Windows build, from the plugin's set-up to every command. Every path holds a space and non-Latin letters."""

import json
import os
import re
import shlex
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import rasterio

import geointerp
from geointerp.commands.catalog import TASKS

ROOT = Path(__file__).parents[2]
ZINC = "meuse.gpkg --value zinc"
COMMANDS = {
    "map": f"{ZINC} --method kriging -o цинк.tif --contours линии.shp --plot цинк.png --report цинк.html",
    "predict": f"{ZINC} --method kriging --at meuse_outline.gpkg -o 平均.xlsx",
    "inspect": ZINC,
    "variogram": f"{ZINC} --transform log -o модель.json",
    "bootstrap": f"{ZINC} --transform log --variogram spherical --replicates 50 -o corrected.json",
    "validate": f"{ZINC} --method kriging -o residuals.geojson",
    "compare": f"{ZINC} --methods kriging,rmls,idw",
    "composite": "simulated_assays.csv --collars simulated_collars.csv --surveys simulated_surveys.csv "
    "--value cu_pct --length 8 --crs EPSG:32750 -o пробы.gpkg",
    "profiles": "simulated_horizons.csv --value carbon_pct --depths 0,15,30 --crs EPSG:32755 -o carbon.csv",
    "blocks": "пробы.gpkg --value cu_pct --variogram spherical --cell-size 50 50 25 -o блоки.tif",
    "simulate": f"{ZINC} --cell-size 200 --realizations 20 --cutoffs 500 --grade-tonnage area.csv",
    "clean": "simulated_harvest.csv --crs EPSG:32633 -o урожай.fgb",
    "plan": f"{ZINC} --count 5 --mask meuse_outline.gpkg -o next.gpkg --gpx next.gpx",
    "zones": "meuse_river_distance.tif --rates 300,150,0 -o zones.gpkg --prescription lime.shp",
    "sar fit": "wheat.tif -o wheat.json",
    "sar predict": "wheat.tif -o predicted.tif",
    "sar extend": "wheat.tif --cells 2 -o wider.tif",
    "sar fill": "meuse_river_distance.tif -o filled.tif",
}
# In one process, since importing the libraries under Wine takes longer than most of the commands.
EACH_COMMAND = """
import json, sys
from geointerp.cli.main import build
for words in json.loads(sys.argv[1]):
    build().main(words, standalone_mode=False, windows_expand_args=False)
"""
FIT = """
import geointerp
model = geointerp.fit("meuse.gpkg", "zinc", method="kriging")
model.map(cell_size=100, output="подгонка.tif")
"""
# GEOINTERP_WINE_TESTS=tests runs them all.
TESTS = os.environ.get("GEOINTERP_WINE_TESTS") or (
    "tests/set_up tests/geodata/writing tests/test_shells.py tests/test_cpp_runtime.py tests/report/test_page.py"
)


@pytest.fixture(scope="module")
def work(computer, sample_layers):
    return shutil.copytree(sample_layers, computer.home / "Мои поля 田")


@pytest.fixture(scope="module")
def python(computer, engine, work):
    """Run the engine's Python in the folder of samples, as the plugin does."""
    return lambda *words: computer.run(engine / "Scripts/python.exe", *words, folder=work, PYTHONUTF8="1")


def cells(path):
    with rasterio.open(path) as raster:
        return raster.read()


def test_set_up_passes_over_qgiss_python_and_proves_the_next(computer, set_up, engine):
    (warning,) = set_up["warnings"]
    assert warning.startswith(computer.name(computer.qgis_python.parent)) and "_sqlite3" in warning
    assert computer.name(computer.own_python.parent) in (engine / "pyvenv.cfg").read_text(encoding="utf-8")
    assert set_up["printed"][-1].startswith("The test map is right")


def test_no_file_of_the_engine_is_past_the_limit_of_a_path(computer, engine):
    """Wine has no such limit. numba writes each cached file under a name that is 21 characters longer."""
    longest = max((computer.name(path) for path in engine.rglob("*")), key=len)
    longest_user_name = 20
    assert len(longest) - len(computer.home.name) + longest_user_name + 21 <= 259, longest


@pytest.mark.usefixtures("readme")
def test_the_default_map_is_that_of_linux(python, work, tmp_path):
    python("-m", "geointerp", "map", *ZINC.split(), "-o", work / "карта 1.tif", "--error", "ошибка.tif")
    geointerp.interpolate(work / "meuse.gpkg", "zinc", output=tmp_path / "map.tif", error=tmp_path / "error.tif")
    np.testing.assert_allclose(cells(work / "карта 1.tif"), cells(tmp_path / "map.tif"), rtol=1e-5)
    np.testing.assert_allclose(cells(work / "ошибка.tif"), cells(tmp_path / "error.tif"), rtol=1e-5)


def test_every_command_runs(python, work):
    assert COMMANDS.keys() == {task.command for task in TASKS}
    lines = [[*command.split(), *shlex.split(words), "--messages", "json"] for command, words in COMMANDS.items()]
    printed = python("-c", EACH_COMMAND, json.dumps(lines))
    results = [json.loads(line) for line in printed.splitlines() if line.startswith('{"type": "result"')]
    assert len(results) == len(COMMANDS)
    for result in results:
        for output in result["summary"]["outputs"]:
            assert (work / output["path"].rpartition("\\")[2]).stat().st_size
    assert not list(work.glob(".*"))


def test_a_fitted_model_maps_as_on_linux(python, work, tmp_path):
    python("-c", FIT)
    geointerp.fit(work / "meuse.gpkg", "zinc", method="kriging").map(cell_size=100, output=tmp_path / "map.tif")
    np.testing.assert_allclose(cells(work / "подгонка.tif"), cells(tmp_path / "map.tif"), rtol=1e-5)


def follow_the_readme(computer, engine):
    """Run the README's commands for Windows in a copy of the checkout, and return that and what they printed."""
    clone = computer.home / "копия 1"
    listed = subprocess.check_output(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], cwd=ROOT)
    for name in map(os.fsdecode, listed.split(b"\0")):
        if (ROOT / name).is_file() and not name.startswith("geointerp/"):
            (clone / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, clone / name)
    # The engine's copy of the library is the same source, with its kernels compiled.
    shutil.copytree(engine / "Lib/site-packages/geointerp", clone / "geointerp")
    (block,) = re.findall(r"```bat\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)
    script = "".join(f"call {line}\r\nif errorlevel 1 exit 1\r\n" for line in block.splitlines())
    (clone / "readme.bat").write_text(script)
    # conda-forge's Python comes without the launcher.
    (clone / "py.bat").write_text(f'@"{computer.name(computer.own_python)}" %*\r\n')
    printed = computer.run(
        "cmd", "/c", "readme.bat", folder=clone, timeout=3600,
        PYTEST_ADDOPTS=f"{TESTS} -q --tb=short --durations 5", PIP_NO_COMPILE="0", PYTHONIOENCODING="utf-8",
        GEOINTERP_TEST_OSGEO4W=computer.name(computer.qgis),
    )  # fmt: skip
    return clone, printed


@pytest.fixture(scope="module")
def readme(computer, engine):
    """The README's commands, under way. They take one core, and leave the other to the tests before theirs."""
    with ThreadPoolExecutor() as pool:
        yield pool.submit(follow_the_readme, computer, engine)


def test_the_readmes_commands_install_map_and_pass_the_tests(readme):
    clone, printed = readme.result()
    print(printed[-3000:])
    assert re.search(r"\d+ passed", printed)
    assert cells(clone / "zinc.tif").size
