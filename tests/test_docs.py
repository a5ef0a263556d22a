import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from geointerp.cli.main import build

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.fixture
def workplace(tmp_path, monkeypatch, sample_layers):
    shutil.copytree(sample_layers, tmp_path / "sample_layers")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        *(
            f"docs/{name}.md"
            for name in (
                "soil",
                "mining",
                "kriging",
                "maps",
                "domains",
                "trends",
                "covariates",
                "classes",
                "cokriging",
                "uncertainty",
                "sar",
                "drill-holes",
                "profiles",
                "cleaning",
                "zones",
                "planning",
                "simulation",
            )
        ),
    ],
)
def test_the_commands_on_the_sample_layers_run(page, workplace):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    commands = [shlex.split(line) for line in lines if line.startswith("geointerp ") and "sample_layers" in line]
    assert commands
    for _, *arguments in commands:
        done = CliRunner().invoke(build(), arguments, catch_exceptions=False)
        assert done.exit_code == 0, done.output
        assert done.stderr.count("Wrote ") >= arguments.count("-o")


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples_run(page, workplace):
    (workplace / "example.py").write_text("\n".join(blocks(page, "python")))
    runpy.run_path("example.py")
    assert (workplace / "zinc.tif").exists()


def test_the_reference_page_is_current():
    written = runpy.run_path(ROOT / "docs" / "build_reference.py")["reference"]()
    assert (ROOT / "docs" / "reference.md").read_text(encoding="utf-8") == written, "Run: make docs"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
