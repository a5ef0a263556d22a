"""A Windows PC under Wine. ``.ci/wine`` installs what this needs, and names its folder in GEOINTERP_WINE.

The PC has two Pythons, both made from conda-forge's build. One is laid out as OSGeo4W lays out that of QGIS, and one as
python.org's installer does. Only QGIS has a C++ runtime. Nothing on it uses the network.
"""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[2]
sys.path.insert(0, str(ROOT))  # qgis_plugin is not an installed package

USER = "Ирина 测试"
WINDOWS = {"sys_platform": "win32", "platform_machine": "AMD64", "python_version": "3.12"}
# Wine asks for no Mono or Gecko and opens no debugger. Its own C++ runtime is hidden, and Microsoft's C runtime used.
OVERRIDES = "mscoree,mshtml,winedbg.exe,winemenubuilder.exe=;ucrtbase=n,b;msvcp140=n"
STANDARD_DLLS = ("ffi-*", "libbz2", "libcrypto-*", "libexpat", "liblzma", "libssl-*", "zlib")
OSGEO4W_START = """
import os
for folder in os.environ.get("PATH", "").split(";"):
    if os.path.isabs(folder) and os.path.isdir(folder):
        os.add_dll_directory(folder)
"""
# Wine 8 makes no link, and says that it has. Windows refuses links to most users.
NO_LINKS = """
import os
def symlink(*arguments, **keywords):
    raise OSError(22, "A required privilege is not held by the client", None, 1314)
os.symlink = symlink
"""


@dataclass(frozen=True)
class Computer:
    cache: Path

    @property
    def drive(self):
        return self.cache / "prefix" / "drive_c"

    @property
    def home(self):
        return self.drive / "users" / USER

    @property
    def qgis(self):
        return self.drive / "Program Files" / "QGIS 3"

    @property
    def qgis_python(self):
        return self.qgis / "apps" / "Python312" / "python.exe"

    @property
    def own_python(self):
        return self.drive / "Program Files" / "Python312" / "python.exe"

    @property
    def wheels(self):
        return self.cache / "wheels"

    def name(self, path):
        """Return Windows's name for a path."""
        name = f"C:/{path.relative_to(self.drive)}" if path.is_relative_to(self.drive) else f"Z:{path}"
        return name.replace("/", "\\")

    def environment(self):
        kept = {name: value for name, value in os.environ.items() if name.startswith(("PATH", "HOME", "OPENBLAS"))}
        wine = {"WINEPREFIX": str(self.cache / "prefix"), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": OVERRIDES}
        pip = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": self.name(self.wheels), "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
        return {**kept, **wine, **pip, "LC_ALL": "C.UTF-8"}

    def administer(self, *command, check=True):
        """Run one of Wine's own programs. What they leave running would hold a pipe open."""
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        subprocess.run(command, env=self.environment(), check=check, timeout=300, **streams)

    def run(self, *command, folder=None, status=0, timeout=1200, **variables):
        """Run a Windows program, and return all that it printed."""
        words = [self.name(word) if isinstance(word, Path) else word for word in command]
        done = subprocess.run(
            ["wine", *words], cwd=folder or self.home, env=self.environment() | variables, input="", timeout=timeout,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", errors="replace",
        )  # fmt: skip
        assert done.returncode == status, done.stdout[-20_000:]
        return done.stdout


def copy_python(source, folder):
    """Copy the interpreter, with the DLLs of its standard library other than SQLite's."""
    unwanted = shutil.ignore_patterns("_wmi.pyd", "__pycache__")  # Wine 8 cannot load the first
    for name in ("DLLs", "Lib"):
        shutil.copytree(source / name, folder / name, ignore=unwanted)
    with (folder / "Lib" / "shutil.py").open("a") as shutil_source:
        shutil_source.write('\nvars(_winapi).pop("CopyFile2", None)\n')  # Wine 8 lacks it
    for pattern in ("python*.exe", "python*.dll", "ucrtbase.dll", "vcruntime140*.dll", "zlib.dll"):
        for file in source.glob(pattern):
            shutil.copy(file, folder)
    for pattern in STANDARD_DLLS:
        for file in source.glob(f"Library/bin/{pattern}.dll"):
            shutil.copy(file, folder / "DLLs")


def install_pythons(computer):
    source = computer.cache / "python"
    own = computer.own_python.parent
    copy_python(source, own)
    shutil.copy(source / "Library/bin/sqlite3.dll", own / "DLLs")
    (own / "Lib" / "sitecustomize.py").write_text(NO_LINKS)
    copy_python(source, computer.qgis_python.parent)
    (computer.qgis_python.parent / "Lib/site-packages/sitecustomize.py").write_text(OSGEO4W_START)
    (computer.qgis / "bin").mkdir()
    for name in ("sqlite3.dll", "msvcp140.dll"):
        shutil.copy(source / "Library/bin" / name, computer.qgis / "bin")


def download_wheels(folder):
    """Fetch Windows's part of the lock with this system's pip, which knows the mirror but reads markers as Linux."""
    from qgis_plugin.build import locked

    requirements = [Requirement(line) for part in ("engine", "cluster", "dev") for line in locked(part)]
    pins = [f"{each.name}{each.specifier}" for each in requirements if not each.marker or each.marker.evaluate(WINDOWS)]
    pip = [sys.executable, "-m", "pip", "download", "--quiet", "--dest", folder, "--only-binary", ":all:"]
    pip += ["--platform", "win_amd64", "--python-version", WINDOWS["python_version"]]
    subprocess.run([*pip, "--no-deps", *pins], check=True)
    subprocess.run([*pip, "hatchling", "editables~=0.3"], check=True)  # for an editable install


@pytest.fixture(scope="session")
def computer():
    if not os.environ.get("GEOINTERP_WINE"):
        pytest.skip("`make wine` runs these")
    computer = Computer(Path(os.environ["GEOINTERP_WINE"]).resolve())
    download_wheels(computer.wheels)
    shutil.rmtree(computer.drive.parent, ignore_errors=True)
    computer.drive.parent.mkdir()
    computer.administer("wineserver", "--persistent")
    try:
        computer.administer("wineboot", "--init")
        computer.administer("winecfg", "-v", "win10")
        install_pythons(computer)
        computer.home.mkdir()
        yield computer
    finally:
        computer.administer("wineserver", "--kill", check=False)


@pytest.fixture(scope="session")
def profile(computer):
    return computer.home / "AppData/Roaming/QGIS/QGIS3/profiles/default"


@pytest.fixture(scope="session")
def set_up(computer, profile, tmp_path_factory):
    """The log of the plugin's set-up, run by QGIS's Python with the variables that QGIS's launcher sets."""
    from qgis_plugin.build import build

    plugins = profile / "python" / "plugins"
    with zipfile.ZipFile(build(tmp_path_factory.mktemp("dist") / "plugin.zip")) as archive:
        archive.extractall(plugins)
    printed = computer.run(
        computer.qgis_python,
        ROOT / "tests/set_up/driver.py",
        plugins,
        profile / "geointerp",
        json.dumps({"wheels": computer.name(computer.wheels)}),
        OSGEO4W_ROOT=computer.name(computer.qgis),
        QGIS_PREFIX_PATH=computer.name(computer.qgis / "apps" / "qgis"),
        PYTHONHOME=computer.name(computer.qgis_python.parent),
        WINEPATH=computer.name(computer.qgis / "bin"),
    )
    log = json.loads(printed.splitlines()[-1])
    assert log["error"] is None, "\n".join([*log["printed"][-40:], log["error"]])
    return log


@pytest.fixture(scope="session")
def engine(set_up, profile):
    """The folder of the engine that set-up made."""
    (folder,) = (profile / "geointerp").glob("engine-*")
    return folder
