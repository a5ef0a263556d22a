"""The variogram with its handles, its directions, and its map. Every shape and figure comes from the engine."""

from __future__ import annotations

import math
from typing import Any

from qgis.PyQt.QtCore import QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QMouseEvent, QPainter, QPainterPath

from .chart import BLUE, GREEN, LEFT, ORANGE, PINK, RIGHT, Chart, dot, nearest, pen, shade, stretch
from .settings import MOST_RATIO, Model

_DIRECTION_COLOURS = (BLUE, GREEN, ORANGE, PINK)
_DRAGGED_DIGITS = 3
FIRST_RATIO = 0.5


def _highest(curves: list[dict[str, Any]]) -> float:
    return max((value for curve in curves for value in curve["semivariance"]), default=0)


def _draw_lags(chart: Chart, painter: QPainter, curve: dict[str, Any], colour: str, largest: float) -> list[QPointF]:
    """A dot's area grows with its pairs. One above the chart is drawn hollow on its edge."""
    top, most = chart.y_span[1], max(curve["pairs"], default=1)
    places = chart.places((x, min(y, top)) for x, y in zip(curve["distance"], curve["semivariance"]))
    for place, pairs, value in zip(places, curve["pairs"], curve["semivariance"]):
        radius = largest * (0.4 + 0.6 * math.sqrt(pairs / most))
        dot(painter, place, radius, *((colour,) if value <= top else (None, pen(colour))))
    return places


class VariogramChart(Chart):
    dragged = pyqtSignal(object)  # the model

    def __init__(self) -> None:
        super().__init__(
            "Variogram", "Drag a square: the nugget on the left, the range and the sill on the level. "
            "The numbers count the pairs of samples behind each dot.",
        )  # fmt: skip
        self.y_label = "Semivariance"
        self.model: Model | None = None
        self._grip: tuple[str, tuple[float, float], Model] | None = None

    def show_model(self, model: Model, shape: list[list[float]]) -> None:
        self.model, self._shape = model, shape
        self._frame()

    def show_lags(self, trial: dict[str, Any]) -> None:
        self._trial, self.is_ready = trial, True
        self._frame()

    def curve(self, reach: float) -> list[tuple[float, float]]:
        """The engine's shape, stretched to the model's nugget and sill and to this range."""
        if self.model is None:
            return []
        nugget, rise = self.model.nugget, self.model.sill - self.model.nugget
        points = [(reach * distance, nugget + rise * share) for distance, share in self._shape]
        return [*points, (max(self.x_span[1], points[-1][0]), points[-1][1])]

    def handles(self) -> dict[str, QPointF]:
        """One that lies beyond the chart waits at its edge."""
        if not (self.is_ready and (model := self.model)):
            return {}
        wanted = {"nugget": (0.0, model.nugget), "range": (model.range, model.sill)}
        if model.is_directional:
            wanted["across"] = (model.range * model.ratio, model.sill)
        return {name: self.at(min(x, self.x_span[1]), min(y, self.y_span[1])) for name, (x, y) in wanted.items()}

    def draw(self, painter: QPainter) -> None:
        if not (model := self.model):
            return
        self.trace(painter, [(x, model.sill) for x in self.x_span], pen(self.ink(0.35), dashed=True))
        reaches = (model.range, model.range * model.ratio)
        for curve, reach, colour, side in zip(self._curves(), reaches, (BLUE, ORANGE), (-1, 1)):
            self.trace(painter, [(reach, 0), (reach, model.sill)], pen(self.ink(0.35), dashed=True))
            self.trace(painter, self.curve(reach), pen(colour, 2))
            self._write_pairs(painter, _draw_lags(self, painter, curve, colour, 5), curve["pairs"], side)
        along = [(f"along {model.azimuth:g}°", BLUE), ("across", ORANGE)]
        self.draw_key(painter, along if model.is_directional else [("all directions", BLUE)])
        for name, place in self.handles().items():
            painter.setPen(pen(self.ink(), 1.5))
            painter.setBrush(QColor(ORANGE if name == "across" else BLUE))
            painter.drawRect(QRectF(place - QPointF(5.5, 5.5), place + QPointF(5.5, 5.5)))
            if name == "nugget":
                self.write(painter, place + QPointF(10, -1), "nugget", LEFT, self.ink())
            elif name == "range":
                foot = QPointF(place.x(), self.area().bottom() - 9)
                is_near_edge = foot.x() > self.area().right() - 50
                self.write(
                    painter, foot + QPointF(-4 if is_near_edge else 4, 0), "range", RIGHT if is_near_edge else LEFT
                )
                self.write(painter, QPointF(self.area().left() + 4, place.y() - 8), "sill", LEFT)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (name := self._under(event)) and self.model:
            self._grip = (name, self.value_at(QPointF(event.pos())), self.model)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is None:
            self.setCursor(Qt.CursorShape.SizeAllCursor if self._under(event) else Qt.CursorShape.ArrowCursor)
            return
        name, (x, y), start = self._grip
        now = self.value_at(QPointF(event.pos()))
        right, up = now[0] - x, now[1] - y
        if name == "nugget":
            changes = {"nugget": min(start.nugget + up, start.sill)}
        elif name == "across":
            changes = {"ratio": min(start.ratio + right / start.range, MOST_RATIO)}
        else:
            changes = {"range": max(start.range + right, self.x_span[1] / 200)}
            changes |= {"sill": max(start.sill + up, self.y_span[1] / 200)} if up else {}
        self.dragged.emit(start.changed(_DRAGGED_DIGITS, **changes))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None
        self._frame()

    def _under(self, event: QMouseEvent) -> str | None:
        handles = self.handles()
        found = nearest(list(handles.values()), QPointF(event.pos()))
        return None if found is None else list(handles)[found]

    def _curves(self) -> list[dict[str, Any]]:
        return self._trial["directions"][::2] if self.model and self.model.is_directional else [self._trial["lags"]]

    def _frame(self) -> None:
        """The axes hold still under a drag. Otherwise they take in the model, unless that would crush the lags."""
        if self.is_ready and self.model and self._grip is None:
            reach, usual = self._trial["reach"], _highest([self._trial["lags"]]) or self.model.sill
            self.x_span = (0, min(max(1.03 * reach, 1.1 * self.model.range), 2.5 * reach))
            self.y_span = (0, 1.15 * min(max(_highest(self._curves()), usual, self.model.sill), 2 * usual))
        self.update()

    def _write_pairs(self, painter: QPainter, places: list[QPointF], counts: list[int], side: int) -> None:
        free_from = -math.inf
        for place, count in zip(places, counts):
            text = f"{count / 1e6:.1f}M" if count >= 1e6 else f"{count / 1e3:.0f}k" if count >= 1e4 else str(count)
            half = painter.fontMetrics().horizontalAdvance(text) / 2 + 1
            if place.x() - half > free_from:
                free_from = place.x() + half
                self.write(painter, place + QPointF(0, 13 * side), text, colour=self.ink(0.65))


class Directions(Chart):
    def __init__(self) -> None:
        super().__init__("Directions", "The lags within 22.5° of four azimuths, and the model toward each.")
        self.y_label = "Semivariance"

    def show_lags(self, trial: dict[str, Any]) -> None:
        self._curves, self.is_ready = trial["directions"], True
        usual = max(_highest([trial["lags"]]), trial["lags"]["model"][-1][1])
        self.x_span = (0, 1.03 * trial["reach"])
        self.y_span = (0, 1.1 * min(max(_highest(self._curves), usual), 1.8 * usual) or 1)
        self.update()

    def draw(self, painter: QPainter) -> None:
        is_one_curve = self._curves[0]["model"] == self._curves[2]["model"]
        for curve, colour in zip(self._curves, _DIRECTION_COLOURS):
            self.trace(painter, curve["model"], pen(self.ink(0.3) if is_one_curve else colour, 1.3))
            _draw_lags(self, painter, curve, colour, 3.2)
        azimuths = [f"{curve['azimuth']:.0f}°" for curve in self._curves]
        self.draw_key(painter, list(zip(azimuths, _DIRECTION_COLOURS)))


class VariogramMap(Chart):
    has_axes = False
    dragged = pyqtSignal(object)  # the model

    def __init__(self) -> None:
        super().__init__(
            "Variogram map", "Semivariance by direction and distance, with north up and the model's range as a white "
            "line. Samples stay alike furthest along a dark valley. Drag to turn the model that way.",
        )  # fmt: skip
        self.x_span = self.y_span = (-1, 1)
        self.model: Model | None = None
        self.setCursor(Qt.CursorShape.CrossCursor)

    def show_model(self, model: Model) -> None:
        self.model = model
        self.update()

    def show_lags(self, trial: dict[str, Any]) -> None:
        self._map, self.is_ready = trial["map"], True
        self.update()

    def draw(self, painter: QPainter) -> None:
        sectors, area = self._map["semivariance"], self.area()
        span, angle = stretch(value for sector in sectors for value in sector), 180 / len(sectors)
        for turn, sector in enumerate(2 * sectors):
            for ring in reversed(range(len(sector))):
                colour = self.paper() if sector[ring] is None else shade(sector[ring], span)
                edge = (ring + 1) / len(sector)
                painter.setPen(pen(colour, 0.5))
                painter.setBrush(colour)
                # Qt counts sixteenths of a degree, anticlockwise from east.
                start = round(16 * (90 - (turn + 0.5) * angle))
                painter.drawPie(QRectF(self.at(-edge, edge), self.at(edge, -edge)), start, round(16 * angle))
        self.draw_ramp(painter, span)
        if self.model:
            self._draw_range(painter, self.model, area)

    def _draw_range(self, painter: QPainter, model: Model, area: QRectF) -> None:
        disc, radius = QPainterPath(), area.width() / 2
        disc.addEllipse(area)
        along = radius * model.range / self._map["reach"]
        painter.save()
        painter.setClipPath(disc)
        painter.translate(area.center())
        painter.rotate(model.azimuth)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for edge in (pen(QColor(0, 0, 0, 120), 3.5), pen("white", 1.5)):
            painter.setPen(edge)
            painter.drawEllipse(QPointF(0, 0), along * model.ratio, along)
            if model.is_directional:
                painter.drawLine(QPointF(0, -radius), QPointF(0, radius))
        painter.restore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.is_ready and self.model and event.buttons() & Qt.MouseButton.LeftButton:
            east, north = self.value_at(QPointF(event.pos()))
            ratio = self.model.ratio if self.model.is_directional else FIRST_RATIO
            self.dragged.emit(self.model.changed(azimuth=round(math.degrees(math.atan2(east, north))), ratio=ratio))
