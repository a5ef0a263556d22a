import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from dataclasses import FrozenInstanceError, replace
from pathlib import Path

import pytest
from click.testing import CliRunner

import geointerp
from geointerp.cli.main import build
from geointerp.commands.catalog import TASKS
from geointerp.commands.runner.checking import checked_options

COMMAND = [sys.executable, "-m", "geointerp"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@pytest.mark.parametrize("task", TASKS, ids=lambda task: task.command)
def test_every_option_is_on_the_command_line_and_in_python(task):
    shown, function = CliRunner().invoke(build(), [*task.command.split(), "--help-all"]).output, task.load()
    assert getattr(geointerp, function.__name__) is function
    for parameter in task.options.parameters():
        assert parameter.name == "input" or parameter.flag in shown
        assert parameter.name in function.__signature__.parameters
        assert parameter.help.endswith(".")


@pytest.mark.parametrize("task", TASKS, ids=lambda task: task.command)
def test_help_opens_with_an_example_and_lists_each_option_once_under_its_heading(task):
    shown = CliRunner().invoke(build(), [*task.command.split(), "--help-all"]).output
    sections = dict(re.findall(r"^(\w.*):\n((?:  .*\n)+)", shown, re.MULTILINE))
    assert list(sections)[:2] == ["Example", "Most runs need only"]
    flags = {title: re.findall(r"^  (?:-\w, )?(--[a-z-]+)", text, re.MULTILINE) for title, text in sections.items()}
    assert 0 < len(flags["Most runs need only"]) <= 8
    for parameter in task.options.parameters()[1:]:
        leads = parameter.required or parameter.name in task.common
        places = [title for title, listed in flags.items() for flag in listed if flag == parameter.flag]
        assert places == ["Most runs need only" if leads else parameter.group.title]
    assert flags["Running"][-3:] == ["--messages", "--help-all", "--help"]


@pytest.mark.parametrize("task", TASKS, ids=lambda task: task.command)
@pytest.mark.parametrize("switch", ["--help", "-h"])
def test_short_help_fits_two_screens_and_points_to_the_rest(task, switch):
    done = CliRunner().invoke(build(), [*task.command.split(), switch], terminal_width=80)
    lines = done.output.splitlines()
    assert done.exit_code == 0
    assert sum(1 + max(len(line) - 1, 0) // 80 for line in lines) <= 70
    assert lines[-1].endswith(f"geointerp {task.command} --help-all")
    named = set(re.findall(r"--[a-z-]+", done.output))
    for parameter in task.options.parameters()[1:]:
        assert parameter.flag in named or (parameter.advanced and parameter not in task.leading())


@pytest.mark.parametrize("task", TASKS, ids=lambda task: task.command)
def test_the_example_is_a_valid_command(task):
    command = build()
    for word in task.command.split():
        command = command.commands[word]
    given = command.make_context(task.command, shlex.split(task.example)).params
    del given["messages"]
    assert checked_options(task.options, {name: value for name, value in given.items() if value != ()}).given()


def test_options_are_frozen_and_refuse_a_name_that_is_not_declared():
    options = TASKS[0].options(threads=3)
    assert (options.threads, options.summary, replace(options, summary="a.json").threads) == (3, None, 3)
    with pytest.raises(FrozenInstanceError):
        options.threads = 1
    with pytest.raises(TypeError, match="no option thread"):
        replace(options, thread=1)


def test_a_plain_map_does_not_load_the_automatic_method():
    code = "import sys, geointerp; geointerp.interpolate; print([m for m in sys.modules if 'geointerp.auto' in m])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_a_program_that_calls_the_command_keeps_its_own_ending():
    code = "import atexit, sys\natexit.register(print, 'tidied')\nfrom geointerp.cli.main import main\n"
    code += "sys.argv = ['geointerp', '--version']\ntry:\n    main()\nfinally:\n    sys.exit(3)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()[-1]) == (3, "tidied")


@pytest.mark.parametrize("switch", ["--help", "--help-all"])
def test_help_loads_no_scientific_library(switch):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "map", switch], capture_output=True, text=True
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "pandas", "scipy", "numba", "rasterio", "sklearn", "matplotlib"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.gpkg", "--value", "zinc"], "absent.gpkg"),
        (["meuse.gpkg", "--value", "zink"], "zinc"),
        (["meuse.gpkg", "--value", "landuse"], "cadmium"),
        (["meuse.gpkg", "--value", "zinc", "--where", "zinc < 0"], "zinc < 0"),
        (["meuse.gpkg", "--value", "zinc", "--where", "zinc > 1600", "--method", "kriging"], "Too few samples"),
        (["meuse.gpkg", "--value", "zinc", "--variogram", "spherical(-1, range=5)"], "Impossible variogram"),
        (["meuse.gpkg", "--value", "zinc", "--neighbors", "many"], "whole number or 'all'"),
        (["meuse.gpkg", "--value", "zinc", "--summary", "absent/s.json"], "does not exist"),
    ],
)
def test_bad_input_exits_2_and_leaves_the_earlier_output(sample_layers, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    shutil.copy(sample_layers / "meuse.gpkg", tmp_path)
    Path("out.tif").write_text("earlier")
    done = CliRunner().invoke(build(), ["map", *arguments, "-o", "out.tif"])
    assert done.exit_code == 2
    assert done.stderr.splitlines()[-1].startswith("Error: ")
    assert message in done.stderr.splitlines()[-1]
    assert (Path("out.tif").read_text(), len(list(tmp_path.iterdir()))) == ("earlier", 2)


def long_map(sample_layers, *more):
    return [*COMMAND, "map", sample_layers / "meuse.gpkg", "--value", "zinc", "--method", "idw", "-o", "out.tif", *more]


@posix
@pytest.mark.parametrize("how", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_killed_run_leaves_the_earlier_output(sample_layers, tmp_path, how):
    (tmp_path / "out.tif").write_text("earlier")
    with subprocess.Popen(
        long_map(sample_layers, "--cell-size", "0.2", "--messages", "json"),
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's background job ignores it
    ) as run:
        next(line for line in run.stdout if json.loads(line).get("done"))
        run.send_signal(getattr(signal, how))
        run.communicate()
    assert (tmp_path / "out.tif").read_text() == "earlier"
    assert [path.suffix for path in tmp_path.glob(".*")] == [".partial"] * (how == "SIGKILL")
    geointerp.interpolate(sample_layers / "meuse.gpkg", "zinc", method="idw", output=tmp_path / "out.tif")
    assert [path.name for path in tmp_path.iterdir()] == ["out.tif"]


@posix
@pytest.mark.parametrize("room", [20_000, 900_000])
def test_a_disk_that_fills_leaves_the_earlier_output(sample_layers, tmp_path, room):
    import resource

    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    geointerp.interpolate(sample_layers / "meuse.gpkg", "zinc", method="idw", cell_size=4)
    (tmp_path / "out.tif").write_text("earlier")
    done = subprocess.run(
        long_map(sample_layers, "--cell-size", "4"), cwd=tmp_path, capture_output=True, text=True, preexec_fn=limit
    )
    assert done.returncode == 2
    assert "disk is full" in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_kernels_are_cached_even_where_nothing_can_be_written(tmp_path):
    """A file stands in the place of each cache folder, since permissions do not bind root."""
    copy = shutil.copytree(
        Path(geointerp.__file__).parent, tmp_path / "geointerp", ignore=shutil.ignore_patterns("__pycache__")
    )
    (copy / "numerics" / "__pycache__").touch()
    (tmp_path / "home").touch()
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment |= {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "home"), "TMPDIR": str(tmp_path)}
    code = "import logging, numpy; logging.basicConfig(level='INFO')\n"
    code += "from geointerp.numerics.plane import *; hilbert_order(numpy.eye(2))"
    runs = [
        subprocess.run(
            [sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True, check=True
        )
        for _ in range(2)
    ]
    assert ["Compiling kernels" in run.stderr for run in runs] == [True, False]
