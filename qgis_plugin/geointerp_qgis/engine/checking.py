"""Whether an engine fits the tools."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from .. import catalog
from .process import Child, EngineError


def fault_of(python: str, feedback: Any) -> str:
    """Return what is wrong with an engine, as the rest of a sentence; blank if nothing is. A later engine will do."""
    try:
        child = Child([python, str(Path(__file__).with_name("probe.py"))])
    except EngineError as error:
        return f"cannot be run ({str(error).rpartition(': ')[2].rstrip('.')})"
    status = child.follow(feedback)
    answers = [line for line in child.lines if line.startswith('{"version"')]
    if status or not answers:
        return f"cannot be run ({child.lines[-1] if child.lines else 'it gave no answer'})"
    found, needed = json.loads(answers[-1]), catalog.library()
    if _release(found["version"]) < _release(needed.version):
        return f"is out of date: it is version {found['version']}, and the plugin needs {needed.version}"
    if lacking := sorted(set(needed.interface) - set(found["interface"])):
        return f"is out of date: it lacks {lacking[0]}"
    return ""


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)[:3]]
