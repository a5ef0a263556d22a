import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import geointerp

HEAD = "from geointerp.numerics.compiled import bare, inlined\n"


@pytest.mark.parametrize(
    ("edited", "old", "new", "answer"), [("inner", "+ 1", "+ 2", "50"), ("plain", "10", "20", "80")]
)
def test_a_kernel_is_renewed_when_something_that_it_uses_changes(tmp_path, edited, old, new, answer):
    package = tmp_path / "kernels"
    package.mkdir()
    sources = {
        "__init__": "",
        "plain": "FACTOR = 10\n",
        "inner": HEAD + "@inlined\ndef inner(x):\n    return x + 1\n",
        "middle": HEAD + "from kernels.inner import inner\n@bare\ndef middle(x):\n    return inner(x)\n",
        "outer": HEAD
        + "from kernels.middle import middle\nfrom kernels.plain import FACTOR\n"
        + "@bare\ndef outer(x):\n    return FACTOR * middle(x)\n",
    }
    for name, text in sources.items():
        (package / f"{name}.py").write_text(text)

    def run():
        code = "from kernels.outer import outer; print(outer(3), len(outer.stats.cache_hits))"
        return subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path, text=True).split()

    assert run() == ["40", "0"]
    assert run() == ["40", "1"]
    (package / f"{edited}.py").write_text(sources[edited].replace(old, new))
    assert run() == [answer, "0"]


@pytest.mark.parametrize(
    ("edited", "user"),
    [
        ("llvm/lanes", "numerics.cholesky"),
        ("lanes", "numerics.cholesky"),
        ("llvm/building", "numerics.kdtree"),
        ("llvm/vectors", "numerics.kdtree"),
        ("llvm/lookup", "variogram.covariance"),
        ("llvm/whitening", "numerics.whitening"),
    ],
)
def test_a_fingerprint_covers_the_llvm_that_a_kernel_uses(tmp_path, edited, user):
    package = tmp_path / "geointerp"
    shutil.copytree(Path(geointerp.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    code = f"import geointerp.{user}, geointerp.numerics.fingerprints as f; print(f.fingerprint('geointerp.{user}'))"

    def run():
        return subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path)

    before = run()
    with (package / "numerics" / f"{edited}.py").open("a") as source:
        source.write("# edited\n")
    assert run() != before


def test_a_later_numba_gets_no_shortcut_and_the_same_answer(tmp_path):
    (tmp_path / "sums.py").write_text(HEAD + "@bare\ndef total(x):\n    return x[0] + x[1]\n")

    def run(version):
        code = f"""
import numba, numpy
from geointerp.numerics.llvm import shortcuts
numba.__version__ = "{version}"
import importlib; importlib.reload(shortcuts)
from sums import total
print(total(numpy.array([1.5, 2])), "load_overload" in vars(total._cache))
"""
        return subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path, text=True).split()

    assert run("0.680.0") == run("1.2.0") == ["3.5", "False"]


def test_a_cached_kernel_can_make_arrays_and_serve_one_that_is_compiled_later(tmp_path):
    head = "import numpy\nfrom geointerp.numerics.compiled import kernel\n"
    (tmp_path / "first.py").write_text(head + "@kernel\ndef counts(n):\n    return numpy.arange(n) * 2\n")
    (tmp_path / "second.py").write_text(
        head + "from first import counts\n@kernel\ndef total(n):\n    return counts(n).sum()\n"
    )

    def run(code):
        code = f"from second import *; print(*counts(3), len(counts.stats.cache_hits), {code})"
        return subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path, text=True).split()

    assert run("0") == ["0", "2", "4", "0", "0"]
    assert run("total(4)") == run("total(4)") == ["0", "2", "4", "1", "12"]
