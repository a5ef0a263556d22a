"""Starts QGIS without a window, loads the installed plugin, and answers one JSON call a line."""

import json
import os
import sys
import traceback
from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication, QSettings


def start():
    profile = Path(os.environ["QGIS_CUSTOM_CONFIG_PATH"], "profiles", "default")
    QCoreApplication.setOrganizationName("QGIS")
    QCoreApplication.setApplicationName("QGIS3")
    QSettings.setDefaultFormat(QSettings.IniFormat)
    QSettings.setPath(QSettings.IniFormat, QSettings.UserScope, str(profile))
    application = QgsApplication([], True, str(profile))
    application.initQgis()
    sys.path += [f"{QgsApplication.pkgDataPath()}/python/plugins", str(profile / "python" / "plugins")]
    from processing.core.Processing import Processing

    Processing.initialize()
    import geointerp_qgis

    plugin = geointerp_qgis.classFactory(None)
    plugin.initProcessing()
    return application, plugin


def serve():
    import scenarios

    for line in sys.stdin:
        name, arguments, keywords = json.loads(line)
        try:
            answer = {"value": getattr(scenarios, name)(*arguments, **keywords)}
        except Exception:
            answer = {"traceback": traceback.format_exc()}
        print(json.dumps(answer, default=str), flush=True)


running = start()
serve()
os._exit(0)  # QGIS 3.22 may crash while Python tears it down
