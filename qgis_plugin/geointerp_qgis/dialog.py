"""Processing's own dialog, with distances labelled in the unit that the engine will take them in.

QGIS labels a distance in the units of the input layer. The engine works in the output's CRS, and in metres where the
samples are in degrees.
"""

from __future__ import annotations

import weakref
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingContext, QgsProcessingParameters, QgsProject
from qgis.PyQt.QtCore import Q_ARG, QMetaObject, QVariant

_SETTING_THE_OUTPUT = ("LIKE", "TARGET_CRS")
_DESCRIBING_THE_INPUT = ("CRS", "INPUT_POINTS", "INPUT")
_IN_METRES = "EPSG:32631"  # any such CRS would do


def dialog_with_true_units(algorithm: Any, parent: Any) -> Any:
    """None, which has QGIS make its usual dialog, where this version of QGIS builds its dialogs otherwise."""
    try:
        from processing.gui.AlgorithmDialog import AlgorithmDialog
    except ImportError:
        return None
    dialog = AlgorithmDialog(algorithm.create(), parent=parent)
    # Weakly, since widget wrappers that outlive their panel crash QGIS when a layer is removed.
    panel = weakref.ref(dialog.mainWidget())
    for name, wrapper in getattr(panel(), "wrappers", {}).items():
        if name in (*_SETTING_THE_OUTPUT, *_DESCRIBING_THE_INPUT, "INPUT_FILE"):
            wrapper.widgetValueHasChanged.connect(lambda _: _show_units(panel()))
    _show_units(panel())
    return dialog


def _show_units(panel: Any) -> None:
    wrappers = getattr(panel, "wrappers", {})
    crs = _working_crs(wrappers)
    for wrapper in wrappers.values():
        if wrapper.parameterDefinition().type() == "distance":
            try:
                QMetaObject.invokeMethod(wrapper, "setUnitParameterValue", Q_ARG(QVariant, crs))
            except (RuntimeError, TypeError):
                return  # the slot is not public API; without it QGIS's own label stays


def _working_crs(wrappers: dict[str, Any]) -> QgsCoordinateReferenceSystem:
    """A CRS with the right unit, or an invalid one where no single unit is known."""
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    has_file = "INPUT_FILE" in wrappers and wrappers["INPUT_FILE"].parameterValue()
    for name in (*_SETTING_THE_OUTPUT, *(["CRS"] if has_file else _DESCRIBING_THE_INPUT)):
        if name not in wrappers:
            continue
        wrapper = wrappers[name]
        crs = QgsProcessingParameters.parameterAsCrs(wrapper.parameterDefinition(), wrapper.parameterValue(), context)
        if crs.isValid() and not crs.isGeographic():
            return crs
        if crs.isValid():
            # A map in degrees has its cell size in degrees, and its other distances in metres.
            return QgsCoordinateReferenceSystem("" if name in _SETTING_THE_OUTPUT else _IN_METRES)
    return QgsCoordinateReferenceSystem()
