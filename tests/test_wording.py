"""Messages name only options that exist, that the caller has, and as the caller spells them."""

import ast
import re
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import geointerp
from geointerp import feedback
from geointerp.cli.main import build
from geointerp.commands.catalog import TASKS
from geointerp.commands.runner.declaration import flag

PACKAGE = Path(geointerp.__file__).parent
FRONTS = ("cli/", "commands/options/", "commands/runner/declaration.py", "warmup.py", "__init__.py", "remedies.py")
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")
KEYWORD = re.compile(r"\b([a-z_]+)=")
COMMANDS = {task.command: task for task in TASKS}
PARAMETERS = [parameter for task in TASKS for parameter in task.options.parameters()]


@cache
def parsed(path):
    return ast.parse(path.read_text(encoding="utf-8"))


def nodes_of(paths, kinds):
    for path in paths:
        for node in ast.walk(parsed(path)):
            if isinstance(node, kinds):
                yield f"{path.name}:{node.lineno} in {path.parent.name}", node


def below_the_fronts(pattern):
    return [path for path in PACKAGE.rglob(pattern) if not path.relative_to(PACKAGE).as_posix().startswith(FRONTS)]


def text_of(node):
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def test_no_code_below_the_fronts_spells_a_flag():
    found = []
    for place, node in nodes_of(below_the_fronts("*.py"), ast.Constant | ast.JoinedStr | ast.BinOp):
        is_put_together = any(re.search(r"(^|\s)--$", text_of(part) or "") for part in ast.iter_child_nodes(node))
        if is_put_together or FLAG.search(text_of(node) or ""):
            found.append(place)
    flags = {parameter.flag for parameter in PARAMETERS}
    for path in below_the_fronts("*.html"):
        found += flags.intersection(FLAG.findall(path.read_text(encoding="utf-8")))
    assert not found


def named_options(call):
    """Yield each option that a call to geointerp.remedies names outright, with the choice if it names one."""
    function = getattr(call.func, "id", None)
    texts = [text_of(argument) for argument in call.args]
    needs = call.args if function == "has" else []
    if function == "remedy":
        needs = [need for keyword in call.keywords for need in getattr(keyword.value, "elts", [])]
    for need in needs:
        yield tuple(map(text_of, need.elts)) if isinstance(need, ast.Tuple) else (text_of(need), None)
    if function == "option":
        yield texts[0], texts[1] if len(texts) > 1 else None
    elif function in ("aside", "options_among", "also_offering"):
        yield from ((text, None) for text in texts)
    elif function == "choices_among":
        yield from ((texts[0], text) for text in texts[1:])
    elif function == "use_method":
        yield from (("method", text) for text in texts)


def test_every_option_that_a_message_names_is_declared():
    def is_declared(name, choice):
        return any(p.name == name and (choice is None or not p.choices or choice in p.choices) for p in PARAMETERS)

    named = [
        (place, name, choice)
        for place, node in nodes_of(PACKAGE.rglob("*.py"), ast.Call)
        for name, choice in named_options(node)
        if name is not None
    ]
    assert len(named) > 200
    assert not [(place, name, choice) for place, name, choice in named if not is_declared(name, choice)]


def test_no_option_is_spelt_before_the_caller_is_known():
    def calls_at_import(node):
        if isinstance(node, ast.Call) and any(named_options(node)):
            yield node.lineno
        for child in ast.iter_child_nodes(node):
            if not isinstance(child, ast.FunctionDef | ast.Lambda):
                yield from calls_at_import(child)

    for path in PACKAGE.rglob("*.py"):
        assert not list(calls_at_import(parsed(path))), path


def survey(count=40):
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.uniform(0, 500, (count, 3)).round(1), columns=[*"xyz"])
    return table.assign(v=(10 + table.x / 100 + random.normal(0, 0.3, count)).round(2))


def two_sites():
    table = survey(60)
    table.loc[:11, "x"] += 400_000
    return table


FAULTS = {
    "words": lambda: survey().assign(v="clay"),
    "too few": lambda: survey(3),
    "undetected": lambda: survey().assign(v=lambda table: table.v.astype(str).mask(table.index < 4, "n.d.")),
    "negative": lambda: survey().assign(v=lambda table: table.v.mask(table.index < 4, -0.5)),
    "ruling value": lambda: survey().assign(v=lambda table: table.v.mask(table.index == 4, 9000)),
    "stray": lambda: survey().assign(x=lambda table: table.x.mask(table.index == 4, 9e6)),
    "two sites": two_sites,
    "mixed years": lambda: pd.concat([survey().assign(year=2020), survey().assign(year=2021, v=survey().v + 9)]),
}
JOBS = {
    "map": {"method": "kriging", "variogram": "exponential", "cell_size": 5000, "output": "out.tif"},
    "variogram": {"variogram": "exponential"},
    "validate": {"method": "idw"},
    "blocks": {"method": "idw", "z": "z", "cell_size": (5000, 5000, 500), "output": "out.csv"},
    "zones": {"count": 2, "cell_size": 5000, "output": "out.gpkg"},
    "clean": {"output": "out.csv"},
    "sar fit": {"output": "out.json"},
}


def on_the_command_line(command, options):
    words = [*command.split(), "samples.csv", "--value", "v"]
    for name, value in options.items():
        words += [flag(name), *map(str, value if isinstance(value, tuple) else [value])]
    done = CliRunner().invoke(build(), words, catch_exceptions=False)
    assert "Usage:" not in done.output
    return "\n".join(line for line in done.output.splitlines() if line.startswith(("Note", "Warning", "Error")))


@pytest.fixture
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("in_a_folder")
@pytest.mark.parametrize("command", JOBS)
def test_a_command_is_advised_only_its_own_options(command):
    own = {parameter.flag for parameter in COMMANDS[command].options.parameters()}
    for fault, table in FAULTS.items():
        table().to_csv("samples.csv", index=False)
        said = on_the_command_line(command, JOBS[command])
        assert set(FLAG.findall(said)) <= own, (fault, said)


@pytest.mark.usefixtures("in_a_folder")
@pytest.mark.parametrize("command", ["variogram", "clean", "sar fit"])
def test_a_function_is_advised_only_its_own_keywords(command):
    task = COMMANDS[command]
    own = {parameter.name for parameter in task.options.parameters()}
    for fault, table in FAULTS.items():
        with feedback.recording(quiet=True) as heard:
            try:
                task.load()(table(), "v", **JOBS[command])
            except geointerp.GeointerpError as error:
                feedback.warn(str(error))
        said = "\n".join(heard.notes + heard.warnings)
        assert not FLAG.search(said), (fault, said)
        assert set(KEYWORD.findall(said)) <= own, (fault, said)


@pytest.mark.usefixtures("in_a_folder")
@pytest.mark.parametrize("command", ["map", "blocks"])
def test_a_method_without_errors_is_advised_what_the_command_has(command):
    survey().to_csv("samples.csv", index=False)
    options = {name: value for name, value in JOBS[command].items() if name != "variogram"}
    said = on_the_command_line(command, options | {"method": "idw", "quantiles": 0.5})
    declared = {parameter.name: parameter for parameter in COMMANDS[command].options.parameters()}
    assert "has no error model" in said
    assert ("--calibrate" in said) == ("calibrate" in declared)
    assert ("rmls" in said) == ("rmls" in declared["method"].choices)


@pytest.mark.parametrize("places", [{"a": [1.0], "b": [2.0]}, {"lon": [5e5], "lat": [6e6]}, {"x": ["a"], "y": ["b"]}])
def test_a_second_table_is_advised_only_the_commands_options(places):
    own = {parameter.name for parameter in COMMANDS["plan"].options.parameters()}
    with feedback.recording(quiet=True) as heard, pytest.raises(geointerp.InputError) as caught:
        geointerp.plan(survey() / 100, "v", crs=4326, count=1, candidates=pd.DataFrame(places))
    assert set(KEYWORD.findall(" ".join([*heard.notes, *heard.warnings, str(caught.value)]))) <= own


def test_a_users_own_text_is_left_alone():
    with pytest.raises(geointerp.InputError, match=r"'--crs' does not hold numbers.*add as_classes=True\.$"):
        geointerp.interpolate(survey().assign(**{"--crs": "clay"}), "--crs", method="idw")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda X, y: geointerp.IDW().fit(X, y).predict(X, return_std=True),
            "Add Calibrated(...) for errors measured by cross-validation, or use Kriging or RMLS.",
        ),
        (lambda X, y: geointerp.Kriging().fit(X[:3], y[:3]), "Give a complete variogram=, or use IDW."),
        (
            lambda X, y: geointerp.Kriging(mean=1, drift="linear").fit(X, y),
            "It cannot have a drift= or a covariate column in X.",
        ),
        (
            lambda X, y: geointerp.Transformed(geointerp.IDW(), power=2).fit(X, y),
            'power= is for transform="box-cox", and must be zero or more.',
        ),
        (
            lambda X, y: geointerp.DetrendedKriging(trend=geointerp.SVRTrend(kernel="linear", gamma=1)).fit(X, y),
            "has no gamma. gamma= is for",
        ),
    ],
)
def test_an_estimator_is_advised_in_its_own_terms(call, message):
    table = survey()
    with pytest.raises(geointerp.InputError, match=re.escape(message)):
        call(table[["x", "y"]], table.v)
