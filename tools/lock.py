"""Write the files in ``locks``, which fix the version of every library on every system: ``make lock``.

The tests run on Linux with the oldest Python, so that target is resolved first. Every other target takes the same
versions, except where they have no wheel for it. The targets' answers are merged into files that pip reads anywhere.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from qgis_plugin.geointerp_qgis.engine.targets import TARGETS

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "locks"
Pins = dict[str, str]  # the version of each library


class Target(NamedTuple):
    """A system, and a version of Python on it."""

    system: str
    python: str


class Part(NamedTuple):
    """One file of the lock, which includes the file before it."""

    name: str
    extras: tuple[str, ...]
    subject: str


PARTS = (
    Part("engine", (), "The libraries that geointerp needs"),
    Part("cluster", ("cluster",), "What a Dask cluster adds"),
    Part("dev", ("cluster", "dev"), "What the tests and the linters add"),
)
TESTED = Target("linux x86_64", "3.11")
EVERY_TARGET = [Target(system, python) for system, versions in TARGETS.items() for python in sorted(versions)]
_UV_PLATFORMS = {
    "linux x86_64": "x86_64-manylinux_2_28",
    "linux aarch64": "aarch64-manylinux_2_28",
    "win32 amd64": "x86_64-pc-windows-msvc",
    "darwin arm64": "aarch64-apple-darwin",
    "darwin x86_64": "x86_64-apple-darwin",
}
_MACOS_VERSIONS = ("12.0", "13.0", "14.0", "15.0")
_PIN = re.compile(r"^([\w.-]+)==([^\s;]+)", re.MULTILINE)


class Unresolved(Exception):
    """No set of wheels satisfies pyproject.toml on a target. The message is uv's."""


def resolve(target: Target, extras: tuple[str, ...], preferred: Pins, macos: str) -> Pins:
    """Return versions that have wheels for the target: the preferred ones where possible, and else the newest."""
    uv = shutil.which("uv", path=Path(sys.executable).parent) or shutil.which("uv")
    if uv is None:
        sys.exit("Renewing the lock needs uv. Run: python -m pip install uv")
    command = [uv, "pip", "compile", "pyproject.toml", "--quiet", "--only-binary", ":all:", "--prerelease", "disallow"]
    command += ["--python", sys.executable, "--python-version", target.python]
    command += ["--python-platform", _UV_PLATFORMS[target.system]]
    command += [f"--extra={extra}" for extra in extras]
    variables = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": macos, "UV_SYSTEM_CERTS": "1"}
    with tempfile.TemporaryDirectory() as folder:
        # uv prefers the versions that it finds in the file which it is to write.
        answer = Path(folder, "pins.txt")
        answer.write_text("".join(f"{name}=={version}\n" for name, version in preferred.items()), encoding="utf-8")
        done = subprocess.run([*command, "-o", str(answer)], cwd=ROOT, env=variables, capture_output=True, text=True)
        if done.returncode:
            raise Unresolved(f"{target.system}, Python {target.python}:\n{done.stderr}")
        return dict(_PIN.findall(answer.read_text(encoding="utf-8")))


def resolve_parts(target: Target, preferred: Pins) -> dict[str, Pins]:
    """Return what each part adds on the target. A Mac's are for the oldest macOS that has wheels of them all."""
    for macos in _MACOS_VERSIONS:
        try:
            whole = resolve(target, PARTS[-1].extras, preferred, macos)
            break
        except Unresolved:
            if not target.system.startswith("darwin") or macos == _MACOS_VERSIONS[-1]:
                raise
    parts = {}
    earlier: set[str] = set()
    for part in PARTS:
        names = resolve(target, part.extras, whole, macos).keys() - earlier
        parts[part.name] = {name: whole[name] for name in names}
        earlier |= names
    notes = [f"{name} {version}" for name, version in whole.items() if preferred.get(name, version) != version]
    if target.system.startswith("darwin"):
        notes.insert(0, f"macOS {macos}")
    print(f"{target.system}, Python {target.python}:", ", ".join(notes) or "no other versions", flush=True)
    return parts


def marker_for(targets: set[Target]) -> str:
    """Return the environment marker that holds on these targets and on no other; blank if that is all of them."""
    if targets == set(EVERY_TARGET):
        return ""
    pythons = {target.python for target in targets}
    if targets == {target for target in EVERY_TARGET if target.python in pythons}:
        return _python_marker(pythons)
    clauses = []
    for system, versions in TARGETS.items():
        own = {target.python for target in targets if target.system == system}
        platform, processor = system.split()
        siblings = {target for target in EVERY_TARGET if target.system.startswith(platform)}
        clause = f"sys_platform == '{platform}'"
        # An x86-64 Python on Windows for ARM reports the ARM processor, so Windows is never told by its processor.
        if platform != "win32" and not siblings <= targets:
            clause += f" and platform_machine == '{processor}'"
        if own and own != set(versions):
            clause += f" and {_python_marker(own)}"
        if own:
            clauses.append(clause)
    return " or ".join(dict.fromkeys(clauses))


def _python_marker(versions: set[str]) -> str:
    tests = [f"python_version == '{version}'" for version in sorted(versions)]
    if len(tests) == 1:
        return tests[0]
    return f"({' or '.join(tests)})"


def merged(pins: dict[Target, Pins]) -> list[str]:
    """Return a line for each version of each library, with a marker unless every target has it."""
    users: dict[tuple[str, str], set[Target]] = defaultdict(set)
    for target, own in pins.items():
        for pin in own.items():
            users[pin].add(target)
    lines = []
    for (name, version), targets in sorted(users.items()):
        marker = marker_for(targets)
        lines.append(f"{name}=={version} ; {marker}" if marker else f"{name}=={version}")
    return lines


def _present_pins() -> Pins:
    """Return the newest locked version of each library, which is the tested one."""
    found = [pin for file in FOLDER.glob("*.txt") for pin in _PIN.findall(file.read_text(encoding="utf-8"))]
    return dict(sorted(found, key=lambda pin: [int(number) for number in re.findall(r"\d+", pin[1])]))


def main() -> None:
    """Resolve every target, and write the files only if all have an answer."""
    parser = argparse.ArgumentParser(prog="python -m tools.lock", description="Renew the files in locks.")
    parser.add_argument("--keep", action="store_true", help="keep the locked versions that pyproject.toml still allows")
    preferred = _present_pins() if parser.parse_args().keep else {}
    try:
        preferred |= resolve(TESTED, PARTS[-1].extras, preferred, _MACOS_VERSIONS[0])
        answers = {target: resolve_parts(target, preferred) for target in EVERY_TARGET}
    except Unresolved as error:
        sys.exit(f"The lock is unchanged, since there are no wheels for {error}")
    included: list[str] = []
    for part in PARTS:
        header = f"# {part.subject}, at the versions that are tested. Written by `make lock`."
        lines = merged({target: parts[part.name] for target, parts in answers.items()})
        text = "\n".join([header, "--only-binary :all:", *included, *lines, ""])
        (FOLDER / f"{part.name}.txt").write_text(text, encoding="utf-8", newline="\n")
        included = [f"-r {part.name}.txt"]


if __name__ == "__main__":
    main()
