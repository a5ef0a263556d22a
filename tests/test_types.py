"""What an editor or a checker knows of the public interface."""

import ast
import inspect
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import geointerp
from geointerp.commands.options.mapping import PredictOptions
from geointerp.commands.options.samples import SampleOptions

ROOT = Path(__file__).parent.parent
STUB = ROOT / "geointerp" / "__init__.pyi"
# A comment is a part of what mypy must say of its line. It must say nothing of the others.
SCRIPT = """
from pathlib import Path

import numpy as np
from sklearn.ensemble import RandomForestRegressor

import geointerp

model = geointerp.fit_variogram("a.csv", "zinc", variogram="spherical").model
reveal_type(model)  # .Variogram"
surface = geointerp.interpolate(Path("a.csv"), "zinc", variogram=model, extent=np.zeros(4), output=Path("a.tif"))
reveal_type(surface)  # .Surface"
reveal_type(surface.crs)  # CRS | None"
reveal_type(surface.transform)  # Affine"
reveal_type(surface.plot())  # Figure"
reveal_type(geointerp.interpolate("a.csv", ["zinc", "lead"]))  # .Surfaces"
reveal_type(geointerp.sar_fit(np.eye(9), order=(1, 1)).model)  # .SarModel"
reveal_type(geointerp.sar_fill("a.tif").crs)  # CRS | None"
reveal_type(geointerp.Kriging(mean=0))  # .Kriging"
geointerp.predict("a.csv", "zinc", at="b.csv", quantiles=0.5, exceed=[1, 2.5], method=None, neighbors="all")
geointerp.compare("a.csv", "zinc", methods=["idw", "svr-kriging"], trend=RandomForestRegressor(), missing=[-99, "x"])
geointerp.validate("a.csv", "zinc", trend=geointerp.SVRTrend())
geointerp.interpolate("a.csv", "zinc", cell_sise=10)  # "cell_sise"
geointerp.validate("a.csv", "zinc", neighbours=10)  # "neighbours"
geointerp.validate("a.csv", "zinc", method="krigging")  # [arg-type]
geointerp.predict("a.csv", "zinc")  # "at"
geointerp.Kriging(neighbours=10)  # "neighbours"
geointerp.Kriging(mean="high")  # [arg-type]
geointerp.Krigging  # [attr-defined]
geointerp.Kriging(dimensions=3, neighbors=10).set_params(mean=0)
geointerp.IDW(dimension=3)  # "dimension"
reveal_type(geointerp.interpolate("cleaned.gpkg"))  # .Surface"
fitted = geointerp.fit("a.csv", ["zinc", "lead"], method=geointerp.Kriging(), domain="rock")
reveal_type(fitted)  # .FittedModel"
reveal_type(fitted.variogram)  # .Variogram | None"
reveal_type(fitted.predict("b.csv", quantiles=[0.05, 0.95]))  # .Predictions"
reveal_type(fitted.map(cell_size=10, value="zinc"))  # .Surface |
reveal_type(fitted.blocks(cell_size=(10, 10, 5)))  # .BlockModel |
reveal_type(fitted.simulate(seed=1))  # .Simulation"
reveal_type(fitted.validate(folds=5))  # .Scores"
fitted.save(Path("zinc.geointerp"))
reveal_type(geointerp.load("zinc.geointerp"))  # .FittedModel"
geointerp.fit("a.csv", "zinc", cell_size=10)  # "cell_size"
fitted.map(variogram="spherical")  # "variogram"
fitted.map(cell_size="fine")  # [arg-type]
fitted.predict()  # "at"
"""


def test_the_stub_is_current():
    assert STUB.read_text(encoding="utf-8") == runpy.run_path(ROOT / "tools" / "build_stub.py")["stub"](), (
        "Run: make docs"
    )


def keys_of(typed_dict, classes):
    """Each key with its annotation, the inherited ones too."""
    node = classes[typed_dict]
    inherited = [key for base in node.bases if base.id in classes for key in keys_of(base.id, classes)]
    return inherited + [(each.target.id, each.annotation) for each in node.body if isinstance(each, ast.AnnAssign)]


def arguments_of(function, classes):
    named = [(each.arg, each.annotation) for each in (*function.args.args, *function.args.kwonlyargs)]
    if function.args.kwarg is None:
        return named
    return named + keys_of(function.args.kwarg.annotation.slice.id, classes)


def parsed(text):
    body = ast.parse(text).body
    functions = [node for node in body if isinstance(node, ast.FunctionDef)]
    return functions, {node.name: node for node in body if isinstance(node, ast.ClassDef)}


def test_the_stub_has_the_arguments_that_the_functions_take_and_types_them_all():
    functions, classes = parsed(STUB.read_text(encoding="utf-8"))
    assert functions
    for node in functions:
        taken = inspect.signature(getattr(geointerp, node.name)).parameters
        arguments = arguments_of(node, classes)
        assert sorted(name for name, _ in arguments) == sorted(taken)
        positional = [name for name, each in taken.items() if each.kind is each.POSITIONAL_OR_KEYWORD]
        assert [each.arg for each in node.args.args] == positional
        assert not [name for name, annotation in arguments if "Any" in ast.unparse(annotation)]


def test_the_stub_spells_a_shared_option_once():
    assert STUB.read_text(encoding="utf-8").count("    threads: ") == 1


def test_a_method_can_take_a_commands_options_less_some_others():
    class Surface:
        def predict(self, at, **options) -> geointerp.Surface:
            """Predict."""

    tool = runpy.run_path(ROOT / "tools" / "build_stub.py")
    fitted = tool["option_names"](SampleOptions)
    method = tool["definition_of"](Surface.predict, PredictOptions, without=fitted, positional=("at",))
    _, classes = parsed(tool["stub"]([method]))
    names = [name for name, _ in arguments_of(classes["Surface"].body[0], classes)]
    assert names[:2] == ["self", "at"]
    assert set(names[1:]) == {each.name for each in PredictOptions.parameters()} - fitted


def test_importing_the_package_loads_nothing_else_and_a_star_loads_everything():
    code = "import sys, geointerp; assert not {'numpy', 'geointerp.commands'} & set(sys.modules)\n"
    code += "from geointerp import *; interpolate, sar_fill, Kriging, InputError"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_mypy_understands_a_script_outside_the_checkout(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    # On the path, the package counts as installed, so its py.typed is needed.
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "mypy",
            "--cache-dir",
            ROOT / ".mypy_cache" / "script",
            "--ignore-missing-imports",
            "script.py",
        ],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    for number, line in enumerate(SCRIPT.splitlines(), 1):
        said = " ".join(re.findall(rf"^script\.py:{number}: (.*)", done.stdout, re.MULTILINE))
        expected = line.partition("  # ")[2]
        assert expected in said if expected else not said, f"{line}\n{done.stdout}{done.stderr}"
