"""The engine's words as a form's user should read them: labels for flags, and layer names for temporary copies."""

from __future__ import annotations

import re
from collections.abc import Mapping
from html import escape

from .catalog import Tool

_FLAG = re.compile(r"(?<![\w'\"-])--[a-z][a-z-]*[a-z]|(?<![\w'\"-])--[xy]\b")


class Wording:
    def __init__(self, tool: Tool, copies: Mapping[str, str] | None = None) -> None:
        self._labels = {option.flag: option.label for option in tool.options}
        self._copies = copies or {}

    def for_form(self, text: str) -> str:
        text = _FLAG.sub(lambda flag: f"“{self._labels[flag[0]]}”" if flag[0] in self._labels else flag[0], text)
        for file, layer in self._copies.items():
            text = text.replace(file, layer)
        return text


def tool_help(tool: Tool) -> str:
    """When to use the tool, and what its main inputs and outputs are."""
    wording = Wording(tool)
    main = [
        f"<p><b>{escape(option.label)}</b>: {escape(wording.for_form(option.help))}</p>"
        for option in tool.options
        if not option.advanced
    ]
    closing = (
        "<p>Rest the pointer on any parameter for its help. If QGIS reads a CSV, Excel or GeoEAS file badly, give it "
        "under Advanced as a <b>table file</b>.</p>"
    )
    return "".join([f"<p>{escape(tool.help)}</p>", *main, closing])
