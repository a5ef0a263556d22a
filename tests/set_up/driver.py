"""Runs the plugin's own set-up, which needs no QGIS, and prints its log as JSON: driver.py PLUGINS HOME OPTIONS."""

import json
import sys
from pathlib import Path


class Log:
    """Takes what set-up says, and cancels it once the file ``cancel_at`` exists."""

    def __init__(self, cancel_at):
        self.heard = {"pushCommandInfo": [], "pushConsoleInfo": [], "pushWarning": [], "setProgressText": []}
        self._cancel_at = cancel_at

    def isCanceled(self):
        return bool(self._cancel_at) and Path(self._cancel_at).exists()

    def __getattr__(self, name):
        return self.heard.setdefault(name, []).append


def set_up(home, *, pythons=None, cancel_at=None, cluster=False, rebuild=False, **sources):
    """``pythons`` are the commands of the only Pythons on the computer; by default set-up looks for them."""
    from geointerp_qgis.engine import fetching, installing, process
    from geointerp_qgis.engine import pythons as search
    from geointerp_qgis.engine.home import Home

    if pythons is not None:
        search._candidates = lambda: pythons
    log = Log(cancel_at)
    outcome = {"python": None, "error": None}
    try:
        outcome["python"] = installing.install(
            log, Home(Path(home)), fetching.Sources(**sources), cluster=cluster, rebuild=rebuild
        )
    except (process.EngineError, process.Cancelled) as error:
        outcome["error"] = str(error) or "cancelled"
    names = {"commands": "pushCommandInfo", "printed": "pushConsoleInfo", "warnings": "pushWarning"}
    return outcome | {name: log.heard[method] for name, method in names.items()}


if __name__ == "__main__":
    sys.path.insert(0, sys.argv[1])
    print(json.dumps(set_up(sys.argv[2], **json.loads(sys.argv[3]))))
