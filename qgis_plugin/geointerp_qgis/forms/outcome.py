"""A finished tool's figures and plots, inside its form and under their own names in the results viewer."""

from __future__ import annotations

from base64 import b64decode
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QImage, QPixmap
from qgis.PyQt.QtWidgets import QTabWidget, QTextBrowser

from .. import borrowed
from ..reports import digest, pages_in, title_of

_MARGINS = 40


class OutcomeTab(QTextBrowser):
    def __init__(self, tabs: QTabWidget) -> None:
        super().__init__(tabs)
        self._tabs, self._width = tabs, 0
        self.setOpenLinks(False)
        self.anchorClicked.connect(QDesktopServices.openUrl)
        self.hide()

    def show_results(self, is_done: bool, results: dict[str, Any]) -> None:
        pages = pages_in(results) if is_done else []
        if not pages:
            self.clear()  # an earlier run's figures are not this one's
            return
        name_in_viewer(pages)
        self._width = self._tabs.width() - _MARGINS
        self.setHtml("".join(digest(page, self._width) for page in pages))
        if self._tabs.indexOf(self) < 0:
            self._tabs.addTab(self, "Results")
        self._tabs.setCurrentWidget(self)

    def loadResource(self, kind: int, address: QUrl) -> Any:
        """Qt would shrink a picture by dropping pixels, which makes its labels unreadable."""
        if address.scheme() != "data" and not address.isLocalFile():
            return None
        text = address.toString()
        content = Path(address.toLocalFile()).read_bytes() if address.isLocalFile() else b64decode(text.split(",")[1])
        width = round(self._width * self.devicePixelRatioF())
        return QPixmap.fromImage(
            QImage.fromData(content).scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        )


def name_in_viewer(pages: list[Path]) -> None:
    """The viewer lists a page by its output's label, so every report would be "Report"."""
    viewer = borrowed.results_list()
    if viewer is None:
        return
    for result in viewer.getResults():
        if Path(result.filename) in pages:
            result.name = title_of(Path(result.filename))
    viewer.resultAdded.emit()
