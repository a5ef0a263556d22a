"""Processing's own form, with groups, true units, likely samples, and the results on a tab of their own."""

from __future__ import annotations

import weakref
from typing import Any

from qgis.core import Qgis, QgsMessageLog, QgsProcessingContext, QgsProject
from qgis.gui import QgsCollapsibleGroupBoxBasic
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QBoxLayout, QTabWidget, QVBoxLayout, QWidget
from qgis.utils import iface

from .. import borrowed, first_run, memory
from ..controls.base import about
from .fields import FieldPicker
from .outcome import OutcomeTab
from .units import show_units

_MORE_OUTPUTS = "More outputs"


def form_for(algorithm: Any, parent: Any) -> Any:
    """Return a tool's form; or None, which has QGIS make its usual one, if this QGIS builds its forms another way."""
    form_class = borrowed.form_class()
    if form_class is None:
        return None
    dialog = None
    try:
        dialog = form_class(algorithm.create(), parent=parent)
        _adapt(dialog)
    except (AttributeError, TypeError) as error:
        message = f"This QGIS shows its usual form for “{algorithm.displayName()}”, since: {error}"
        QgsMessageLog.logMessage(message, "geointerp", Qgis.MessageLevel.Info)
        # It may be half rearranged.
        if dialog is not None:
            sip.delete(dialog)
        return None
    return dialog


def _adapt(dialog: Any) -> None:
    """Make those of our changes that this QGIS's form has a place for."""
    panel = dialog.mainWidget()
    if isinstance(getattr(panel, "wrappers", None), dict):
        _rearrange(panel)
    if tabs := dialog.findChild(QTabWidget):
        dialog.outcome_tab = OutcomeTab(tabs)  # Qt keeps the widget, but not its Python half
        dialog.algorithmFinished.connect(dialog.outcome_tab.show_results)
    first_run.offer_set_up(dialog.messageBar())


def _rearrange(panel: Any) -> None:
    _group(panel.wrappers)
    _prefill(panel)
    # Weakly, since widget wrappers that outlive their panel crash QGIS when a layer is removed.
    reference = weakref.ref(panel)
    for wrapper in panel.wrappers.values():
        if about(wrapper.parameterDefinition()).get("kind") in ("points", "lattice", "raster", "crs"):
            wrapper.widgetValueHasChanged.connect(lambda _: show_units(getattr(reference(), "wrappers", {})))
    show_units(panel.wrappers)


def _prefill(panel: Any) -> None:
    """QGIS offers the active layer, which after a map is the map; and the first field, which is a key."""
    wrappers, context = panel.wrappers, QgsProcessingContext()
    context.setProject(QgsProject.instance())
    takes_samples = "INPUT" in wrappers and about(wrappers["INPUT"].parameterDefinition())["kind"] == "points"
    if takes_samples and (layer := memory.likely_samples(iface and iface.activeLayer())) is not None:
        wrappers["INPUT"].setParameterValue(layer, context)
    if "FIELD" in wrappers and wrappers["FIELD"].parameterDefinition().type() == "field":
        panel.field_picker = FieldPicker(panel)


def _group(wrappers: dict[str, Any]) -> None:
    """Replace the one list of advanced parameters by a folded box for each group."""
    groups: dict[str, list[Any]] = {}
    for wrapper in wrappers.values():
        definition = wrapper.parameterDefinition()
        is_advanced = definition.flags() & definition.Flag.FlagAdvanced
        if is_advanced and not (definition.isDestination() and definition.createByDefault()):
            title = _MORE_OUTPUTS if definition.isDestination() else about(definition)["group"]
            groups.setdefault(title, []).append(wrapper)
    inputs = [wrapper for title, members in groups.items() if title != _MORE_OUTPUTS for wrapper in members]
    if not inputs:
        return
    advanced = inputs[0].wrappedWidget().parentWidget()
    page = advanced.parentWidget()
    if not isinstance(layout := page.layout(), QBoxLayout):
        return
    for title, members in groups.items():
        # Before the stretch that ends the form, so that the main outputs come before all the folded boxes.
        layout.insertWidget(layout.count() - 1, _folded(title, members, page))
    advanced.hide()


def _folded(title: str, wrappers: list[Any], page: QWidget) -> QWidget:
    box, content = QgsCollapsibleGroupBoxBasic(title, page), QWidget()
    QVBoxLayout(box).addWidget(content)
    layout = QVBoxLayout(content)
    layout.setContentsMargins(0, 0, 0, 0)
    for wrapper in wrappers:
        for widget in (wrapper.wrappedLabel(), wrapper.wrappedWidget()):
            if widget is not None:
                layout.addWidget(widget)
                widget.show()
    box.setCollapsed(True)
    return box
