"""A command that we print can be pasted: the real shell hands each word to a real program unchanged."""

import json
import os
import subprocess
import sys

import pytest

from geointerp.commands.options.mapping import MAP
from geointerp.commands.runner.repeating import command_line
from geointerp.remedies import CommandLine
from geointerp.shells import for_command_prompt, joined, shells_for

WORDS = [
    "depth>30", "a.gpkg|layername=x", "a&b", "x^2", "(a)", "a,b", "a;b=c", "", "two words", "поле 田", "-1.5", "50%",
    "%PATH%", "name LIKE '%a%'", '"soil type" = \'clay\' and "a">1', "C:\\My maps\\", 'a\\"b', "$HOME", "`a`", "!a!",
]  # fmt: skip


def received(text, folder):
    """Return the arguments that a program gets when ``text`` follows its name in the system's shell."""
    (folder / "echo.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    line = f"{joined([sys.executable, 'echo.py'])} {text}"
    done = subprocess.run(line, shell=True, cwd=folder, input=b"", capture_output=True, check=True)
    assert [path.name for path in folder.iterdir()] == ["echo.py"]
    return json.loads(done.stdout)


@pytest.mark.parametrize("word", WORDS)
def test_a_word_passes_through_the_shell(word, tmp_path):
    assert received(joined(["--where", word, "last"]), tmp_path) == ["--where", word, "last"]


@pytest.mark.parametrize("word", ["depth>30", '"a">1', "C:\\a&b", "%PATH%"])
def test_the_repeat_command_and_a_remedy_pass_through_the_shell(word, tmp_path):
    command = command_line(MAP, MAP.options(input="a.gpkg|layername=x", value="v", where=word))
    assert received(command, tmp_path) == ["geointerp", "map", "a.gpkg|layername=x", "--value", "v", "--where", word]
    assert received(CommandLine().spell("where", word), tmp_path) == ["--where", word]


@pytest.mark.parametrize(
    ("word", "expected"),
    [("zinc.tif", "zinc.tif"), ("-o", "-o"), ("depth>30", '"depth>30"'), ("1,2", '"1,2"'), ('"a">1', '"""a"">1"')],
)
def test_the_command_prompts_quotes(word, expected):
    assert for_command_prompt(word) == expected


@pytest.mark.skipif(os.name != "nt", reason="only Windows has two kinds of shell")
def test_powershell_is_named_only_where_it_reads_the_same():
    assert shells_for(joined(["--where", "depth>30"])) == "the Command Prompt or PowerShell"
    for word in ("$a", '"a">1', "C:\\My maps\\"):
        assert shells_for(joined(["--where", word])).endswith("not PowerShell")
