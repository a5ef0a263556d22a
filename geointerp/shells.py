"""Words quoted so that they can be pasted into this system's shell.

On Windows that is the Command Prompt. Its double quotes serve PowerShell too, unless they hold ``$``, a backtick, a
quote or a pair of percent signs, or end in a backslash.
"""

import os
import re
import shlex
from collections.abc import Iterable

# PowerShell cuts a bare word at a comma, and at a dot or a colon if it starts with one dash.
_BARE = re.compile(r"(?!-\D\w*[.:])[\w.:+/-]+")
_VARIABLE = re.compile("%.*%")
_NOT_FOR_POWERSHELL = re.compile(r'[$`“”„]|""|\\"|%.*%')


def quoted(word: str) -> str:
    """Return one word as this system's shell must be given it."""
    return for_command_prompt(word) if os.name == "nt" else shlex.quote(word)


def joined(words: Iterable[str]) -> str:
    """Return a command as this system's shell must be given it."""
    return " ".join(map(quoted, words))


def shells_for(command: str) -> str:
    """Return the names of the shells that read a ``joined`` command rightly; blank where there is no doubt."""
    if os.name != "nt":
        return ""
    if _NOT_FOR_POWERSHELL.search(command):
        return "the Command Prompt, and not PowerShell"
    return "the Command Prompt or PowerShell"


def for_command_prompt(word: str) -> str:
    """Return a word that passes unchanged through cmd.exe and then the C runtime, but for line breaks."""
    if _BARE.fullmatch(word):
        return word
    word = re.sub(r"[\r\n]+", " ", word)
    if not _VARIABLE.search(word):
        return _in_quotes(word)
    # cmd expands %NAME% even inside quotes. It leaves %"NAME"% alone, since no variable has quotes in its name.
    return "%".join(_in_quotes(piece) if piece else "" for piece in word.split("%"))


def _in_quotes(text: str) -> str:
    """A quote is doubled, since cmd would take ``\\"`` for the end. So are backslashes, where a quote follows them."""
    text = re.sub(r'(\\+)(?="|$)', r"\1\1", text)
    return '"' + text.replace('"', '""') + '"'
