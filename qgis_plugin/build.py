"""Write the zip for QGIS's "Install from ZIP": ``python -m qgis_plugin.build``."""

from __future__ import annotations

import argparse
import configparser
import hashlib
import io
import json
import zipfile
from dataclasses import asdict
from pathlib import Path

from qgis_plugin.geointerp_qgis.catalog import Library
from qgis_plugin.geointerp_qgis.engine.probe import describe
from qgis_plugin.manual import manual
from qgis_plugin.toolbox import tools

ROOT = Path(__file__).resolve().parent.parent
FOLDER = "geointerp_qgis"
_PUBLISHING = ("homepage", "tracker", "repository", "email")
_PACKED = {".py", ".pyi", ".typed", ".html", ".css", ".json", ".svg", ".txt"}
_SAMPLE = ("meuse.gpkg", "meuse_outline.gpkg", "meuse_river_distance.tif", "README.md")
_EPOCH = (2026, 1, 1, 0, 0, 0)  # so that the same source gives the same zip


def build(target: Path, publishing: dict[str, str] | None = None) -> Path:
    source = ROOT / "qgis_plugin" / FOLDER
    package = _files(ROOT / "geointerp")
    library = _library(package)
    members = {
        **_files(source),
        "LICENSE": (source / "LICENSE").read_bytes(),
        "metadata.txt": _metadata(source / "metadata.txt", {"version": library.version, **(publishing or {})}),
        "toolbox.json": json.dumps({"library": asdict(library), "tools": [*map(asdict, tools())]}).encode(),
        "requirements.txt": "\n".join([*library.requirements, ""]).encode(),
        "requirements-cluster.txt": "\n".join([*library.cluster_requirements, ""]).encode(),
        **{f"help/{name}": content for name, content in manual(ROOT / "docs", tools()).items()},
        **{f"sample/{name}": (ROOT / "sample_layers" / name).read_bytes() for name in _SAMPLE},
        "library/LICENSE": (ROOT / "LICENSE").read_bytes(),
        **{f"library/geointerp/{name}": content for name, content in package.items()},
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in sorted(members.items()):
            member = zipfile.ZipInfo(f"{FOLDER}/{name}", _EPOCH)
            member.external_attr = 0o100644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_bytes(packed.getvalue())
    return target


def _files(folder: Path) -> dict[str, bytes]:
    paths = sorted(path for path in folder.rglob("*") if path.suffix in _PACKED and "__pycache__" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def locked(part: str) -> list[str]:
    """Return the requirements that a file of the lock adds, without its comments and its options for pip."""
    lines = (ROOT / "locks" / f"{part}.txt").read_text(encoding="utf-8").splitlines()
    return [line for line in lines if not line.startswith(("#", "-"))]


def _library(package: dict[str, bytes]) -> Library:
    requirements = locked("engine")
    cluster_requirements = locked("cluster")
    digest = hashlib.sha256(repr((package, requirements, cluster_requirements)).encode())
    return Library(
        **describe(),
        fingerprint=f"{digest.name}:{digest.hexdigest()}",
        requirements=requirements,
        cluster_requirements=cluster_requirements,
    )


def _metadata(template: Path, settings: dict[str, str]) -> bytes:
    metadata = configparser.RawConfigParser()
    metadata.optionxform = str  # type: ignore[assignment,method-assign]
    metadata.read(template, encoding="utf-8")
    metadata["general"].update(settings)
    text = io.StringIO()
    metadata.write(text, space_around_delimiters=False)
    return text.getvalue().encode()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m qgis_plugin.build", description="Build the QGIS plugin's zip.")
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "dist" / f"{FOLDER}.zip")
    for name in _PUBLISHING:
        parser.add_argument(f"--{name}", help="for metadata.txt; the public plugin repository requires it")
    given = vars(parser.parse_args())
    print("Wrote", build(given["output"], {name: given[name] for name in _PUBLISHING if given[name]}))


if __name__ == "__main__":
    main()
