"""A plate drawn as a plate, for the mouse and the keyboard."""

from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QAccessible,
    QAccessibleEvent,
    QColor,
    QFont,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from poolplanner.gui.theme import Colours, colours
from poolplanner.gui.widgets.basics import plain_tip
from poolplanner.lab.bench.plates import PLATE_FORMATS, PlateFormat
from poolplanner.lab.bench.wells import Well, row_name

_MOVES = {Qt.Key.Key_Up: (-1, 0), Qt.Key.Key_Down: (1, 0), Qt.Key.Key_Left: (0, -1), Qt.Key.Key_Right: (0, 1)}
_LEAST_TEXT = 7


class Look(NamedTuple):
    """How a used well is drawn. Controls are square, lit wells have a heavy ring and marked ones a broken one.

    `heat` is how much of the accent colour fills it; `about` is its tooltip and what a screen reader says.
    """

    text: str
    about: str
    heat: float = 0.15
    control: bool = False
    lit: bool = False
    marked: bool = False


class PlateView(QWidget):
    """Its value is the well under the cursor, which a click or an arrow key moves."""

    valueChanged = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__(accessibleName=name, focusPolicy=Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.looks: Mapping[Well, Look] = {}
        self._plate, self._cursor = PLATE_FORMATS[96], Well(0, 0)

    def show_plate(self, plate: PlateFormat, looks: Mapping[Well, Look]) -> None:
        self._plate, self.looks = plate, looks
        self.setValue(self._cursor if plate.holds(self._cursor) else Well(0, 0))

    def value(self) -> Well:
        return self._cursor

    def setValue(self, well: Well) -> None:
        self._cursor = well
        self.setAccessibleDescription(self._about(well))
        self.update()

    def centre_of(self, well: Well) -> QPointF:
        corner, pitch = self._geometry()
        return corner + QPointF((well.column + 0.5) * pitch, (well.row + 0.5) * pitch)

    def minimumSizeHint(self) -> QSize:
        return QSize(280, 200)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (move := _MOVES.get(Qt.Key(event.key()))) is not None:
            self._pick(Well(self._cursor.row + move[0], self._cursor.column + move[1]))
        elif event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._pick(self._cursor)
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pick(self._well_at(event.position()))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            well = self._well_at(QPointF(event.pos()))
            QToolTip.showText(
                event.globalPos(), plain_tip(self._about(well) if self._has(well) else ""), self
            )
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, plate, (corner, pitch) = colours(), self._plate, self._geometry()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.line))
            painter.setBrush(QColor(theme.surface))
            body = QRectF(corner.x(), corner.y(), plate.columns * pitch, plate.rows * pitch)
            painter.drawRoundedRect(body.adjusted(-self._rim(pitch), -self._rim(pitch), 4, 4), 8, 8)
            self._draw_guides(painter, theme, body, pitch)
            painter.setPen(QColor(theme.line))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            for well in plate.wells():
                if well not in self.looks:
                    painter.drawEllipse(self._box(corner, pitch, well))
            self._draw_wells(painter, theme, corner, pitch)
            if self.hasFocus():
                painter.setPen(QPen(QColor(theme.text), 1.5, Qt.PenStyle.DotLine))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(self._box(corner, pitch, self._cursor).adjusted(-2, -2, 2, 2))

    def _draw_guides(self, painter: QPainter, theme: Colours, body: QRectF, pitch: float) -> None:
        """The row letters and column numbers, stressed where a well is lit."""
        lit, rim = [well for well, look in self.looks.items() if look.lit], self._rim(pitch)
        every = 1 if pitch >= 13 else 2 if pitch >= 7 else 4

        def guide(box: QRectF, text: str, stressed: bool, place: int) -> None:
            if place % every == 0:
                painter.setFont(self._font(max(8, min(pitch * 0.42, rim * 0.7)), stressed))
                painter.setPen(QColor(theme.accent if stressed else theme.muted))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)

        for row in range(self._plate.rows):
            guide(
                QRectF(body.x() - rim, body.y() + row * pitch, rim, pitch),
                row_name(row),
                any(w.row == row for w in lit),
                row,
            )
        for column in range(self._plate.columns):
            box = QRectF(body.x() + column * pitch, body.y() - rim, pitch, rim)
            guide(box, str(column + 1), any(well.column == column for well in lit), column)

    def _draw_wells(self, painter: QPainter, theme: Colours, corner: QPointF, pitch: float) -> None:
        """Wells that look alike are drawn together, because changing the pen takes longer than drawing."""
        shapes: dict[Look, list[QRectF]] = {}
        texts: dict[tuple[int, bool], list[tuple[QRectF, str]]] = {}
        for well, look in self.looks.items():
            box, heat = self._box(corner, pitch, well), 1.0 if look.lit else round(20 * look.heat) / 20
            shapes.setdefault(look._replace(text="", about="", heat=heat), []).append(box)
            size = int(box.width() * min(0.36, 1.42 / max(len(look.text), 1)))
            if size >= _LEAST_TEXT:
                texts.setdefault((size, heat > 0.6), []).append((box, look.text))
        for look, boxes in shapes.items():
            tint = QColor(theme.accent)
            tint.setAlphaF(look.heat)
            painter.setBrush(tint)
            painter.setPen(_outline(look, theme, boxes[0].width()))
            for box in boxes:
                if look.control:
                    painter.drawRoundedRect(box, 3, 3)
                else:
                    painter.drawEllipse(box)
        for (size, dark), labels in texts.items():
            painter.setFont(self._font(size, False))
            painter.setPen(QColor(theme.on_accent if dark else theme.text))
            for box, text in labels:
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _font(self, pixels: float, bold: bool) -> QFont:
        font = self.font()
        font.setPixelSize(int(pixels))
        font.setBold(bold)
        return font

    @staticmethod
    def _rim(pitch: float) -> float:
        return max(16.0, 0.6 * pitch)

    @staticmethod
    def _box(corner: QPointF, pitch: float, well: Well) -> QRectF:
        return QRectF(
            corner.x() + (well.column + 0.06) * pitch,
            corner.y() + (well.row + 0.06) * pitch,
            0.88 * pitch,
            0.88 * pitch,
        )

    def _geometry(self) -> tuple[QPointF, float]:
        """The corner of well A1, and the distance between wells."""
        sides = (self.width() - 7, self._plate.columns), (self.height() - 7, self._plate.rows)
        pitch = max(1.0, min(min(room / (count + 0.6), (room - 16) / count) for room, count in sides))
        rim = self._rim(pitch)
        return QPointF((sides[0][0] - self._plate.columns * pitch + rim) / 2 + 1, rim + 1), pitch

    def _well_at(self, point: QPointF) -> Well:
        corner, pitch = self._geometry()
        return Well(int((point.y() - corner.y()) // pitch), int((point.x() - corner.x()) // pitch))

    def _has(self, well: Well) -> bool:
        return min(well) >= 0 and self._plate.holds(well)

    def _about(self, well: Well) -> str:
        return f"{well}: {self.looks[well].about if well in self.looks else 'empty'}"

    def _pick(self, well: Well) -> None:
        if self._has(well):
            self.setValue(well)
            QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.DescriptionChanged))
            self.valueChanged.emit(well)


def _outline(look: Look, theme: Colours, width: float) -> QPen:
    if look.marked:
        return QPen(QColor(theme.danger), max(1.5, width / 13), Qt.PenStyle.DashLine)
    if look.lit:
        return QPen(QColor(theme.text), max(1.5, width / 13))
    return QPen(QColor(theme.warm), 1.6) if look.control else QPen(QColor(theme.muted), 0.7)
