"""The zip under the scan of QGIS's public plugin repository, where a finding of either tool blocks a version.

These tests need no QGIS. They run every rule of both tools but one, which is more than the repository enables.
"""

import json
import subprocess
import sys
import zipfile

import pytest

IMPORTS_SUBPROCESS = "B404"  # the repository has this rule off
STARTS_A_PROCESS = "B603"  # any process that is started without a shell; the repository lets an upload skip this rule


@pytest.fixture(scope="module")
def unpacked(plugin_zip, tmp_path_factory):
    folder = tmp_path_factory.mktemp("scanned")
    with zipfile.ZipFile(plugin_zip) as archive:
        archive.extractall(folder)
    return folder


def report_of(folder, tool, *arguments):
    """Return a tool's report on a folder. A tool that cannot run gives none, which must not pass for a clean one."""
    done = subprocess.run([sys.executable, "-m", tool, *arguments, "."], cwd=folder, capture_output=True, text=True)
    assert done.stdout.startswith("{"), done.stdout + done.stderr
    return json.loads(done.stdout)


def test_bandit_finds_only_that_the_engine_is_a_process(unpacked):
    options = ["--quiet", "--format=json", "--ignore-nosec", f"--skip={IMPORTS_SUBPROCESS}", "--recursive"]
    report = report_of(unpacked, "bandit", *options)
    assert report["errors"] == []
    assert len(report["metrics"].keys() - {"_totals"}) == len(list(unpacked.rglob("*.py")))
    findings = [each for each in report["results"] if each["test_id"] != STARTS_A_PROCESS]
    assert [f"{each['filename']}:{each['line_number']} {each['issue_text']}" for each in findings] == []


def test_detect_secrets_finds_nothing(unpacked):
    # To verify a finding, the tool would send it to the service that it seems to belong to.
    assert report_of(unpacked, "detect_secrets", "scan", "--no-verify", "--all-files")["results"] == {}


def test_nothing_is_hidden_from_the_scan(unpacked):
    assert list(unpacked.rglob(".*")) == []
    for path in unpacked.rglob("*.*"):
        content = path.read_bytes()
        assert b"# nosec" not in content and b"pragma: allowlist" not in content, path


def test_no_file_is_a_program(plugin_zip):
    programs = (".exe", ".dll", ".so", ".dylib", ".bat", ".sh", ".ps1", ".cmd")
    with zipfile.ZipFile(plugin_zip) as archive:
        for member in archive.infolist():
            assert not member.filename.lower().endswith(programs)
            assert not member.external_attr >> 16 & 0o111, member.filename
