"""Runs pip and uv, through the user's proxy and with the certificates that the system trusts."""

from __future__ import annotations

import os
import shutil
import ssl
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .home import python_in
from .process import Child, EngineError
from .pythons import Python, find_uv
from .targets import UV_VERSION

# A Python that cannot make an environment, as in QGIS for macOS, can still run the pip that it carries as a wheel.
_RUN_PIP = """
import glob, importlib.util, os, runpy, sys, sysconfig
if importlib.util.find_spec("pip") is None:
    import ensurepip
    bundled = os.path.join(os.path.dirname(ensurepip.__file__), "_bundled")
    for folder in filter(None, (bundled, sysconfig.get_config_var("WHEEL_PKG_DIR"))):
        sys.path[:0] = glob.glob(os.path.join(folder, "pip-*.whl"))
runpy.run_module("pip", run_name="__main__")
"""
# Unless told, uv trusts only its own list, which lacks a company's certificate. Earlier versions read the second name.
_SYSTEM_CERTIFICATES = {"UV_SYSTEM_CERTS": "1", "UV_NATIVE_TLS": "1"}


@dataclass(frozen=True)
class Sources:
    """Where set-up may get a Python and the libraries."""

    python: str = ""  # blank to look for one
    wheels: str = ""  # a folder, in place of the package index
    may_download_python: bool = False
    proxy: Mapping[str, str] = field(default_factory=dict)


class Fetcher:
    """Runs set-up's commands in the folder ``home``, and shows them in the log."""

    def __init__(self, feedback: Any, sources: Sources, home: Path) -> None:
        self._feedback = feedback
        self._sources = sources
        self._home = home
        self._variables = {**sources.proxy, **_SYSTEM_CERTIFICATES}
        self.printed: list[str] = []  # by the last command
        self.uv = None if sources.python else find_uv() or self._fetched_uv()

    def succeeds(self, command: list[str], variables: Mapping[str, str] | None = None) -> bool:
        """Run a command, and return whether it ended well."""
        self._feedback.pushCommandInfo(" ".join("pip" if word == _RUN_PIP else word for word in command))
        self.printed = []
        try:
            child = Child(command, self._home, {**(variables or {}), **self._variables})
        except EngineError as error:  # as for a uv that a policy blocks, after which pip is tried
            self._hear(str(error))
            return False
        return not child.follow(self._feedback, self._hear)

    def keep_pythons_here(self) -> None:
        """Have uv put the Pythons that it downloads in the profile. From then on it sees none of its others."""
        self._variables["UV_PYTHON_INSTALL_DIR"] = str(self._home / "python")

    def install_wheels(self, folder: Path, requirements: list[str]) -> bool:
        """Install exactly the locked ``requirements`` in the environment ``folder``, and return whether that worked.

        pip is tried after uv too, since uv does not read the mirror or the certificates that pip is set up with.
        """
        (folder / "requirements.txt").write_text("\n".join([*requirements, ""]), encoding="utf-8")
        python = python_in(folder)
        wanted = ["--no-deps", "--only-binary", ":all:", "-r", f"{folder.name}/requirements.txt"]
        if self._sources.wheels:
            wanted += ["--no-index", "--find-links", self._sources.wheels]
        if self.uv and self.succeeds([self.uv, "pip", "install", "--python", python, *wanted]):
            return True
        self.succeeds([python, "-m", "ensurepip"])
        # Python compiles a module when it is first used, and most never are.
        return self._pip_succeeds([python, "-m", "pip", "install", "--no-input", "--no-compile", *wanted])

    def fetch_uv(self, pythons: list[Python]) -> None:
        """Set ``uv``, by the pip of any Python, however old, so that pip's mirror and certificates apply."""
        self._feedback.setProgressText("Fetching uv, which can fetch a Python")
        wanted = ["install", "--no-input", "--upgrade", "--only-binary", ":all:", "--target", str(self._home / "uv")]
        for python in (each for each in pythons if each.version):
            # QGIS's own Python may find its SSL library only through QGIS's variables.
            for variables in ({}, dict(os.environ)):
                if self._pip_succeeds([*python.command, "-c", _RUN_PIP, *wanted, f"uv=={UV_VERSION}"], variables):
                    self.uv = self._fetched_uv()
                if self.uv:
                    return

    def _fetched_uv(self) -> str | None:
        return shutil.which("uv", path=os.pathsep.join(str(self._home / "uv" / name) for name in ("bin", "Scripts")))

    def _pip_succeeds(self, command: list[str], variables: Mapping[str, str] | None = None) -> bool:
        """Before version 24.2 pip trusts only its own list too, so it is given the system's if that fails."""
        if self.succeeds(command, variables):
            return True
        if not any("CERTIFICATE_VERIFY_FAILED" in line for line in self.printed):
            return False
        trusted = ssl.create_default_context().get_ca_certs(binary_form=True)
        if not trusted:
            return False
        with tempfile.TemporaryDirectory(prefix="geointerp-") as folder:
            bundle = Path(folder, "system.pem")
            bundle.write_text("".join(map(ssl.DER_cert_to_PEM_cert, trusted)), encoding="ascii")
            # pip lets these two variables overrule its own option.
            overruling = dict.fromkeys(("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"), str(bundle))
            return self.succeeds([*command, "--cert", str(bundle)], {**(variables or {}), **overruling})

    def _hear(self, line: str) -> None:
        self.printed.append(line)
        self._feedback.pushConsoleInfo(line)
