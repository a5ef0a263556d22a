"""The lock satisfies pyproject.toml on every system and Python that set-up accepts."""

import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
from packaging.markers import Marker
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))  # neither tools nor qgis_plugin is an installed package

from qgis_plugin.build import locked  # noqa: E402
from tools.lock import EVERY_TARGET, PARTS, Target, marker_for  # noqa: E402

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def environment_of(target):
    platform, processor = target.system.split()
    return {"sys_platform": platform, "platform_machine": processor, "python_version": target.python}


def applying(lines, environment):
    requirements = map(Requirement, lines)
    return [each for each in requirements if not each.marker or each.marker.evaluate(environment)]


def versions_in(parts, environment):
    versions = {}
    for pin in applying([line for part in parts for line in locked(part.name)], environment):
        (specifier,) = pin.specifier
        assert specifier.operator == "==" and pin.name not in versions, pin
        versions[pin.name] = specifier.version
    return versions


def unmet(requirements, versions):
    found = [(each, versions.get(canonicalize_name(each.name))) for each in requirements]
    return [str(each) for each, version in found if version is None or version not in each.specifier]


@pytest.mark.parametrize("target", EVERY_TARGET, ids=" ".join)
def test_the_lock_satisfies_pyproject(target):
    environment = environment_of(target)
    for count, part in enumerate(PARTS, 1):
        extras = [line for extra in part.extras for line in PROJECT["optional-dependencies"][extra]]
        declared = applying([*PROJECT["dependencies"], *extras], environment)
        assert not unmet(declared, versions_in(PARTS[:count], environment)), "Run: make lock KEEP=1"


def test_the_lock_holds_what_its_own_libraries_need():
    """Set-up installs nothing else. Only the libraries that are installed here at their locked versions can say."""
    versions = versions_in(PARTS[:1], {})
    for library in metadata.distributions():
        if versions.get(canonicalize_name(library.name)) == library.version:
            assert not unmet(applying(library.requires or [], {"extra": ""}), versions), library.name


def test_pip_is_kept_from_the_numpy_that_crashes_on_windows():
    declared = applying(PROJECT["dependencies"], environment_of(Target("win32 amd64", "3.12")))
    numpy = [each for each in declared if each.name == "numpy"]
    allowed = [version for version in ("2.5.1", "2.5.2", "2.5.5") if not unmet(numpy, {"numpy": version})]
    assert allowed == ["2.5.1"]


@pytest.mark.parametrize("step", [2, 3, 4, 7])
def test_a_marker_holds_on_its_targets_alone(step):
    for targets in (set(EVERY_TARGET[::step]), set(EVERY_TARGET[: 2 * step])):
        marker = Marker(marker_for(targets))
        assert {target for target in EVERY_TARGET if marker.evaluate(environment_of(target))} == targets
