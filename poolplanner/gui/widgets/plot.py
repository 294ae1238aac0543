"""Axes, lines and labels, which the charts are drawn with."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QSizePolicy, QWidget

from poolplanner.gui.theme import colours

_CENTRE = Qt.AlignmentFlag.AlignCenter
_PAD = 8


@dataclass(frozen=True)
class Axis:
    """`ticks` are values with their labels. Those that would touch the one before are left out."""

    title: str
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    logarithmic: bool = False

    def share(self, value: float) -> float:
        """How far along the axis this is, from 0 to 1."""
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def faded(colour: str, alpha: int) -> QColor:
    made = QColor(colour)
    made.setAlpha(alpha)
    return made


class Plot(QWidget):
    """A titled chart. Until it has `axes` it shows its `placeholder`."""

    def __init__(self, title: str) -> None:
        super().__init__(accessibleName=title)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(260, 170)
        self.axes: tuple[Axis, Axis] | None = None
        self.placeholder = ""
        self._taken: list[QRectF] = []

    def sizeHint(self) -> QSize:
        return QSize(360, 190)

    def draw_data(self, painter: QPainter) -> None:
        raise NotImplementedError

    def image(self) -> QImage:
        """The chart at twice its size on screen, for print."""
        image = QImage(self.size() * 2, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(2)
        image.fill(colours().surface)
        with QPainter(image) as painter:
            self._draw(painter)
        return image

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.text if self.hasFocus() else theme.line))
            painter.setBrush(QColor(theme.surface))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 8, 8)
            self._draw(painter)

    def area(self) -> QRectF:
        """The part between the axes."""
        metrics, ticks = self.fontMetrics(), self.axes[1].ticks if self.axes else ()
        line, widest = (
            metrics.height(),
            max((metrics.horizontalAdvance(text) for _, text in ticks), default=0),
        )
        return QRectF(self.rect()).adjusted(
            line + widest + 2 * _PAD, line + 2 * _PAD, -3 * _PAD, -2 * line - _PAD
        )

    def at(self, across: float, up: float) -> QPointF:
        assert self.axes is not None
        area = self.area()
        return area.bottomLeft() + QPointF(
            self.axes[0].share(across) * area.width(), -self.axes[1].share(up) * area.height()
        )

    def polygon(self, points: Iterable[tuple[float, float]]) -> QPolygonF:
        return QPolygonF([self.at(*point) for point in points])

    def rule(self, painter: QPainter, start: QPointF, end: QPointF) -> None:
        painter.setPen(QPen(QColor(colours().muted), 1, Qt.PenStyle.DashLine))
        painter.drawLine(start, end)

    def keep_clear(self, point: QPointF, radius: float) -> None:
        """No caption is put over this spot."""
        self._taken.append(QRectF(point.x() - radius, point.y() - radius, 2 * radius, 2 * radius))

    def caption(self, painter: QPainter, text: str, beside: QPointF, gap: float = 5) -> None:
        """On the first side of the point that is free, if any is."""
        width, height = painter.fontMetrics().horizontalAdvance(text) + 2, painter.fontMetrics().height()
        room = self.area().adjusted(0, -_PAD, 1.5 * _PAD, 0)
        for down in (-height / 2, -height - gap, gap):
            for across in (gap, -width - gap, -width / 2):
                box = QRectF(beside.x() + across, beside.y() + down, width, height)
                if (
                    room.contains(box)
                    and not box.contains(beside)
                    and not any(map(box.intersects, self._taken))
                ):
                    self._taken.append(box)
                    painter.setPen(QColor(colours().text))
                    painter.drawText(box, _CENTRE, text)
                    return

    def _draw(self, painter: QPainter) -> None:
        theme, line, bold, small = colours(), self.fontMetrics().height(), self.font(), self.font()
        bold.setWeight(QFont.Weight.DemiBold)
        small.setPointSizeF(0.92 * small.pointSizeF())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(bold)
        painter.setPen(QColor(theme.text))
        painter.drawText(QRectF(_PAD + 2, _PAD, self.width(), line), self.accessibleName())
        painter.setFont(small)
        painter.setPen(QColor(theme.muted))
        if self.axes is None:
            painter.drawText(
                self.rect().adjusted(20, 20, -20, -20), _CENTRE | Qt.TextFlag.TextWordWrap, self.placeholder
            )
            return
        self._draw_axes(painter, *self.axes)
        self._taken = []
        self.draw_data(painter)

    def _draw_axes(self, painter: QPainter, across: Axis, up: Axis) -> None:
        theme, area, metrics = colours(), self.area(), painter.fontMetrics()
        line, last = metrics.height(), QRectF()
        labels = []
        for value, text in across.ticks:
            x, width = self.at(value, up.low).x(), metrics.horizontalAdvance(text) + _PAD
            box = QRectF(x - width / 2, area.bottom() + 2, width, line)
            labels.append((text, box, QPointF(x, area.top()), QPointF(x, area.bottom())))
        for value, text in up.ticks:
            y, width = self.at(across.low, value).y(), metrics.horizontalAdvance(text) + _PAD
            box = QRectF(area.left() - width, y - line / 2, width, line)
            labels.append((text, box, QPointF(area.left(), y), QPointF(area.right(), y)))
        for text, box, start, end in labels:
            if not box.intersects(last):
                last = box
                painter.setPen(faded(theme.line, 110))
                painter.drawLine(start, end)
                painter.setPen(QColor(theme.muted))
                painter.drawText(box, _CENTRE, text)
        painter.drawPolyline([area.topLeft(), area.bottomLeft(), area.bottomRight()])
        painter.drawText(
            QRectF(area.left(), area.bottom() + line + 2, area.width(), line), _CENTRE, across.title
        )
        painter.save()
        painter.translate(_PAD, self.height())
        painter.rotate(-90)
        painter.drawText(QRectF(0, 0, self.height(), line), _CENTRE, up.title)
        painter.restore()
