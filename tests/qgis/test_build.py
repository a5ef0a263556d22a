"""The zip meets the rules of QGIS's installer and of the public plugin repository. These tests need no QGIS."""

import ast
import configparser
import re
import sys
import zipfile
from pathlib import Path, PurePosixPath

import geointerp


def contents(path):
    with zipfile.ZipFile(path) as archive:
        return {PurePosixPath(name): archive.read(name).decode(errors="replace") for name in archive.namelist()}


def metadata(path):
    parser = configparser.ConfigParser()
    parser.read_string(contents(path)[PurePosixPath("geointerp_qgis/metadata.txt")])
    return parser["general"]


def test_one_folder_with_no_programs(plugin_zip):
    files, general = contents(plugin_zip), metadata(plugin_zip)
    assert {path.parts[0] for path in files} == {"geointerp_qgis"}
    assert {"LICENSE", general["icon"]} <= {path.name for path in files if len(path.parts) == 2}
    assert {path.parts[1] for path in files if path.suffix in (".png", ".gpkg", ".tif")} == {"help", "sample"}
    assert "supportsQt6" not in general
    assert plugin_zip.stat().st_size < 25e6
    assert general["version"] == geointerp.__version__ and "homepage" not in general


def test_every_link_of_the_help_leads_to_a_page(plugin_zip):
    files = {"/".join(path.parts[2:]): text for path, text in contents(plugin_zip).items() if path.parts[1] == "help"}
    assert "Fixed nugget" in files["tool-kriging.html"] and "--" not in files["tool-kriging.html"]
    for name in (name for name in files if name.endswith(".html")):
        for target in re.findall(r'(?:href|src)="([^":#]+)[#"]', files[name]):
            assert target in files, (name, target)


def test_the_library_is_whole(plugin_zip):
    package = Path(geointerp.__file__).parent
    source = {path.relative_to(package).parts for path in package.rglob("*.*") if "__pycache__" not in path.parts}
    assert {path.parts[3:] for path in contents(plugin_zip) if path.parts[1:3] == ("library", "geointerp")} == source


def test_addresses_are_settings(tmp_path):
    from qgis_plugin.build import build

    assert (
        metadata(build(tmp_path / "a.zip", {"tracker": "https://example.org/t"}))["tracker"] == "https://example.org/t"
    )


def test_the_plugin_needs_only_qgis_and_python_3_9(plugin_zip):
    imported = set()
    for path, text in contents(plugin_zip).items():
        if path.suffix == ".py" and "library" not in path.parts and path.name not in ("probe.py", "proof.py"):
            for node in ast.walk(ast.parse(text, feature_version=(3, 9))):
                if isinstance(node, ast.Import):
                    imported |= {alias.name for alias in node.names}
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    imported.add(node.module)
    assert {name.split(".")[0] for name in imported} - sys.stdlib_module_names == {"qgis", "processing"}
