"""Prints what an engine can do. The engine's Python runs this file; QGIS never imports it."""

from __future__ import annotations

import json
from typing import Any


def describe() -> dict[str, Any]:
    from geointerp import __version__
    from geointerp.commands.catalog import TASKS

    try:
        from geointerp.workbench import PROTOCOL
    except ImportError:
        interface = []
    else:
        interface = [f"the workbench (protocol {PROTOCOL})"]
    for task in TASKS:
        for parameter in task.options.parameters():
            start = f"{task.command} {parameter.flag}"
            # The plugin leaves out a value that equals the default, so the defaults must agree too.
            interface.append(f"{start} ({parameter.kind}, default {parameter.default!r})")
            interface += [f"{start} {choice}" for choice in parameter.choices]
    return {"version": __version__, "interface": interface}


if __name__ == "__main__":
    print(json.dumps(describe()))
