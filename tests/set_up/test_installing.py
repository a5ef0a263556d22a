"""The plugin's set-up on any system, with one tiny library in place of the scientific ones. It uses no network."""

import json
import os
import runpy
import shutil
import ssl
import subprocess
import sys
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import psutil
import pytest

PLUGIN = Path(__file__).parents[2] / "qgis_plugin" / "geointerp_qgis"
PYTHON = [sys._base_executable]
posix = pytest.mark.skipif(os.name != "posix", reason="needs a shell script or the openssl program")
# Each runs in the folder of the engines, where a test leaves files that tell it what to do.
PROOF = """
import os, sys, tiny
if os.path.exists("fail once"):
    os.remove("fail once")
    sys.exit("The test map is wrong.")
"""
WARM_UP = """
import os, subprocess, sys
if os.path.exists("slow"):
    waiting = "import os, time; open('pid', 'w').write(str(os.getpid())); os.rename('pid', 'started'); time.sleep(90)"
    subprocess.run([sys.executable, "-c", waiting])
"""
DISGUISED = """
import subprocess, sys
version, system, *words = sys.argv[1:]
if words[0] == "-c" and "python|" in words[1]:
    print(f"python|{version}|{system}|{version}")
else:
    sys.exit(subprocess.call([sys.executable, *words]))
"""


def wheel(folder, name, version, files):
    folder.mkdir(parents=True, exist_ok=True)
    about = {
        "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "RECORD": "",
    }
    files = files | {f"{name}-{version}.dist-info/{key}": text for key, text in about.items()}
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as archive:
        for path, text in files.items():
            member = zipfile.ZipInfo(path)
            member.external_attr = 0o100755 << 16
            archive.writestr(member, text)


class Profile:
    """A plugin whose library does nothing, and a folder with versions 1 and 2 of what it needs."""

    def __init__(self, folder):
        self.folder = folder
        self.home = folder / "geointerp"
        self.wheels = folder / "tiny"
        self.plugin = folder / "geointerp_qgis"
        self.home.mkdir(parents=True)
        shutil.copytree(PLUGIN / "engine", self.plugin / "engine", copy_function=shutil.copyfile)
        shutil.copyfile(PLUGIN / "catalog.py", self.plugin / "catalog.py")
        (self.plugin / "library/geointerp").mkdir(parents=True)
        (self.plugin / "library/geointerp/warmup.py").write_text(WARM_UP)
        (self.plugin / "engine/proof.py").write_text(PROOF)
        (self.plugin / "engine/probe.py").write_text("""print('{"version": "1", "interface": []}')""")
        (folder / "disguised.py").write_text(DISGUISED)
        for version in (1, 2):
            wheel(self.wheels, "tiny", version, {"tiny.py": f"version = {version}"})
        self.lock("tiny==1")

    def lock(self, requirement):
        library = {"version": "1", "interface": [], "fingerprint": requirement, "cluster_requirements": []}
        (self.plugin / "toolbox.json").write_text(json.dumps({"library": library | {"requirements": [requirement]}}))

    def python_that_says(self, version, system="linux x86_64"):
        return [*PYTHON, str(self.folder / "disguised.py"), version, system]

    def set_up(self, variables=None, *, driver=PYTHON, **options):
        options = {"pythons": [PYTHON], "wheels": self.wheels} | options
        environment = {
            name: value for name, value in os.environ.items() if not name.startswith(("PIP_", "UV_", "PYTHON"))
        }
        environment |= dict.fromkeys(("HOME", "USERPROFILE"), str(self.folder))
        environment |= {"PATH": os.defpath, "PIP_CONFIG_FILE": os.devnull, "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
        environment |= {"PIP_NO_INDEX": "1", "UV_OFFLINE": "1", **(variables or {})}
        words = [Path(__file__).with_name("driver.py"), self.folder, self.home, json.dumps(options, default=str)]
        done = subprocess.run([*driver, *words], env=environment, input=b"", capture_output=True)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def engines(self):
        return sorted(path.name for path in self.home.glob("engine-*") if path.is_dir())

    def files(self):
        return {path: path.read_bytes() for path in self.home.rglob("*") if path.is_file() and path.suffix != ".pyc"}


@pytest.fixture
def profile(tmp_path):
    return Profile(tmp_path / "Мой QGIS")


def installed_version(run):
    assert run["error"] is None, run
    return int(subprocess.check_output([run["python"], "-c", "import tiny; print(tiny.version)"], input=b""))


def test_it_prefers_3_12_and_goes_on_to_the_next_python_if_the_map_fails(profile):
    pythons = [profile.python_that_says(version) for version in ("3.14", "3.13", "3.12")]
    (profile.home / "fail once").touch()
    run = profile.set_up(pythons=pythons)
    assert [command.split(" linux")[0][-4:] for command in run["commands"] if " -m venv" in command] == ["3.12", "3.13"]
    assert "The test map is wrong" in run["warnings"][0]
    assert installed_version(run) == 1, "the lock's version, and not the newest"
    assert profile.engines() == ["engine-1"]


def test_a_python_that_the_lock_does_not_cover_is_refused(profile):
    covered = [("3.9",), ("3.15",), ("3.14", "darwin x86_64"), ("3.12", "win32 32-bit")]
    run = profile.set_up(pythons=[profile.python_that_says(*each) for each in covered])
    assert run["error"].startswith("Found no Python") and not run["commands"]
    for reason in ("it is Python 3.9", "it is Python 3.15", "locked for 3.11 to 3.13", "built for win32 32-bit"):
        assert reason in run["error"]


def test_the_old_engine_stays_whole_until_the_new_one_works_and_nothing_runs_in_it(profile):
    first = profile.set_up()
    assert not any(" -m venv" in command for command in profile.set_up()["commands"]), "it is up to date"
    before = profile.files()
    (profile.home / "fail once").touch()
    # As the open workbench does.
    waiting = [first["python"], "-c", "print(flush=True); input(); import tiny; print(tiny.version)"]
    with subprocess.Popen(waiting, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as workbench:
        workbench.stdout.readline()
        failed = profile.set_up(rebuild=True)
        assert "could not make a test map" in failed["error"] and "earlier engine is as it was" in failed["error"]
        assert profile.files() == before

        profile.lock("tiny==2")
        assert installed_version(profile.set_up()) == 2
        assert before.keys() <= profile.files().keys()
        assert workbench.communicate(b"\n")[0].strip() == b"1"
    (profile.home / "engine-7").mkdir()  # of a set-up that was killed
    assert installed_version(profile.set_up()) == 2
    assert profile.engines() == ["engine-2"]


def test_missing_wheels_leave_nothing(profile):
    profile.lock("tiny==3")
    assert "The libraries could not be installed" in profile.set_up()["error"]
    assert not list(profile.home.iterdir())


def test_cancel_ends_the_engines_own_children_and_leaves_nothing(profile):
    (profile.home / "slow").touch()
    assert profile.set_up(cancel_at=profile.home / "started")["error"] == "cancelled"
    pid = int((profile.home / "started").read_text())
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    assert sorted(path.name for path in profile.home.iterdir()) == ["slow", "started"]


@posix
def test_with_only_an_old_python_it_fetches_uv_and_has_it_trust_the_systems_certificates(profile, tmp_path):
    """This uv stands in for the real one, which would download a Python."""
    uv = f"""#!/bin/sh
echo "$UV_SYSTEM_CERTS $UV_NATIVE_TLS $* $UV_PYTHON_INSTALL_DIR" >>"{tmp_path}/asked"
for last; do :; done
[ "$1" = venv ] && exec "{PYTHON[0]}" -m venv --without-pip "$last"
exit 1
"""
    version = runpy.run_path(PLUGIN / "engine/targets.py")["UV_VERSION"]
    wheel(tmp_path / "uv", "uv", version, {f"uv-{version}.data/scripts/uv": uv})
    links = {"PIP_FIND_LINKS": str(tmp_path / "uv")}
    run = profile.set_up(links, pythons=[profile.python_that_says("3.9")], may_download_python=True)
    assert installed_version(run) == 1
    asked = (tmp_path / "asked").read_text().splitlines()[0]
    assert asked.startswith("1 1 venv") and "--python 3.12" in asked and asked.endswith("geointerp/python")


@posix
def test_pip_reaches_an_index_that_only_the_systems_store_trusts(profile, tmp_path):
    key = tmp_path / "key.pem"
    certificate = tmp_path / "company.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=company -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=profile.folder)) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        index = {"PIP_NO_INDEX": "0", "PIP_INDEX_URL": f"https://127.0.0.1:{server.server_port}", "PIP_RETRIES": "0"}
        # OpenSSL takes this file for the system's store.
        run = profile.set_up(index | {"SSL_CERT_FILE": str(certificate), "no_proxy": "127.0.0.1"}, wheels="")
        server.shutdown()
    assert installed_version(run) == 1


@pytest.mark.skipif("GEOINTERP_TEST_OSGEO4W" not in os.environ, reason="needs the folder of a QGIS for Windows")
def test_qgiss_own_python_serves_last_with_a_copy_of_its_sqlite(profile):
    root = Path(os.environ["GEOINTERP_TEST_OSGEO4W"])
    python = [str(next(root.glob("apps/Python3*/python.exe")))]
    launcher = {"OSGEO4W_ROOT": str(root), "PATH": str(root / "bin"), "PYTHONHOME": str(Path(python[0]).parent)}
    run = profile.set_up(launcher, driver=python, pythons=[python])
    assert "_sqlite3" in run["warnings"][0] and installed_version(run) == 1
    subprocess.run([run["python"], "-c", "import sqlite3"], input=b"", capture_output=True, check=True)


def test_an_earlier_plugin_s_engine_is_known_and_outlives_a_set_up(profile):
    earlier = profile.home / "engine"
    earlier.mkdir()
    (earlier / "geointerp-fingerprint.txt").write_text("of another version")
    profile.lock("tiny==9")
    assert profile.set_up()["error"].endswith("The earlier engine is as it was.")
    profile.lock("tiny==1")
    assert installed_version(profile.set_up()) == 1
    assert earlier.is_dir()


def test_a_record_that_cannot_be_read_costs_no_engine(profile):
    assert installed_version(profile.set_up()) == 1
    (profile.home / "engine.json").write_text("{")
    profile.lock("tiny==9")
    assert profile.set_up()["error"]
    assert profile.engines() == ["engine-1"]
