"""A plate, a rack or a rotor, for the mouse and the keyboard."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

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
from poolplanner.lab.bench.wells import Well

_MOVES = {Qt.Key.Key_Up: (-1, 0), Qt.Key.Key_Down: (1, 0), Qt.Key.Key_Left: (0, -1), Qt.Key.Key_Right: (0, 1)}
_LEAST_TEXT = 7


class Look(NamedTuple):
    """How a used well is drawn. Controls are square, lit wells full and ringed, and marked ones dashed.

    `heat` is how much of the theme's `colour` fills it. A `sign` takes the place of its text at any size.
    `about` is its tooltip and what a screen reader says.
    """

    text: str
    about: str
    heat: float = 0.15
    control: bool = False
    lit: bool = False
    marked: bool = False
    ringed: bool = False
    colour: Literal["accent", "danger", "warm", "muted"] = "accent"
    sign: str = ""


class PlateView(QWidget):
    """Its value is the well under the cursor, which a click or an arrow key moves. Enter activates it."""

    valueChanged = Signal(object)
    activated = Signal()

    def __init__(self, name: str) -> None:
        super().__init__(accessibleName=name, focusPolicy=Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.looks: Mapping[Well, Look] = {}
        self._plate, self._cursor = PLATE_FORMATS[96], Well(0, 0)

    def show_plate(self, plate: PlateFormat, looks: Mapping[Well, Look]) -> None:
        self._plate, self.looks = plate, looks
        self.setValue(self._cursor if plate.holds(self._cursor) else plate.wells()[0])

    def value(self) -> Well:
        return self._cursor

    def setValue(self, well: Well) -> None:
        self._cursor = well
        self.setAccessibleDescription(self._about(well))
        self.update()

    def centre_of(self, well: Well) -> QPointF:
        corner, pitch = self._geometry()
        return self._box(corner, pitch, well).center()

    def minimumSizeHint(self) -> QSize:
        return QSize(280, 200)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (move := _MOVES.get(Qt.Key(event.key()))) is not None:
            row, column = self._plate.cell(self._cursor)
            self._pick(self._plate.well_at(row + move[0], column + move[1]))
        elif event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._pick(self._cursor)
            if event.key() != Qt.Key.Key_Space and self._cursor in self.looks:
                self.activated.emit()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pick(self._well_at(event.position()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._pick(well := self._well_at(event.position()))
        if well in self.looks:
            self.activated.emit()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            well = self._well_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), plain_tip(self._about(well) if well else ""), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, plate, (corner, pitch) = colours(), self._plate, self._geometry()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.line))
            painter.setBrush(QColor(theme.surface))
            body = QRectF(corner.x(), corner.y(), plate.columns * pitch, plate.rows * pitch)
            painter.drawRoundedRect(body.adjusted(-self._left_rim(pitch), -self._rim(pitch), 4, 4), 8, 8)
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
        lit = [self._plate.cell(well) for well, look in self.looks.items() if look.lit or look.ringed]
        rim, left = self._rim(pitch), self._left_rim(pitch)
        every = 1 if pitch >= 13 else 2 if pitch >= 7 else 4

        def guide(box: QRectF, text: str, stressed: bool, place: int) -> None:
            if place % every == 0:
                painter.setFont(self._font(max(8, min(pitch * 0.42, rim * 0.7)), stressed))
                painter.setPen(QColor(theme.accent if stressed else theme.muted))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)

        for row, text in enumerate(self._plate.row_labels):
            box = QRectF(body.x() - left, body.y() + row * pitch, left, pitch)
            guide(box, text, any(cell[0] == row for cell in lit), row)
        for column, text in enumerate(self._plate.column_labels):
            box = QRectF(body.x() + column * pitch, body.y() - rim, pitch, rim)
            guide(box, text, any(cell[1] == column for cell in lit), column)

    def _draw_wells(self, painter: QPainter, theme: Colours, corner: QPointF, pitch: float) -> None:
        """Wells that look alike are drawn together, because changing the pen takes longer than drawing."""
        shapes: dict[Look, list[QRectF]] = {}
        texts: dict[tuple[int, bool], list[tuple[QRectF, str]]] = {}
        for well, look in self.looks.items():
            box, heat = self._box(corner, pitch, well), 1.0 if look.lit else round(20 * look.heat) / 20
            shapes.setdefault(look._replace(text="", about="", sign="", heat=heat), []).append(box)
            size = int(box.width() * min(0.36, 1.42 / max(len(look.text), 1)))
            size = int(0.6 * box.width()) if look.sign else size
            if size >= _LEAST_TEXT and (look.sign or look.text):
                texts.setdefault((size, heat > 0.6), []).append((box, look.sign or look.text))
        for look, boxes in shapes.items():
            tint = QColor(getattr(theme, look.colour))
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

    def _left_rim(self, pitch: float) -> float:
        return self._left_rims * self._rim(pitch)

    @property
    def _left_rims(self) -> float:
        """A rotor's rows are named by their tubes, as in 13–24."""
        return 2.8 if self._plate.kind == "rotor" else 1

    def _box(self, corner: QPointF, pitch: float, well: Well) -> QRectF:
        row, column = self._plate.cell(well)
        return QRectF(
            corner.x() + (column + 0.06) * pitch,
            corner.y() + (row + 0.06) * pitch,
            0.88 * pitch,
            0.88 * pitch,
        )

    def _geometry(self) -> tuple[QPointF, float]:
        """The corner of the first well, and the distance between wells."""
        width, columns = self.width() - 7, self._plate.columns
        sides = (width, columns, self._left_rims), (self.height() - 7, self._plate.rows, 1)
        fitting = (
            min(room / (count + 0.6 * rims), (room - 16 * rims) / count) for room, count, rims in sides
        )
        pitch = max(1.0, min(fitting))
        return QPointF((width - columns * pitch + self._left_rim(pitch)) / 2 + 1, self._rim(pitch) + 1), pitch

    def _well_at(self, point: QPointF) -> Well | None:
        corner, pitch = self._geometry()
        return self._plate.well_at(
            int((point.y() - corner.y()) // pitch), int((point.x() - corner.x()) // pitch)
        )

    def _about(self, well: Well) -> str:
        return f"{well}: {self.looks[well].about if well in self.looks else 'empty'}"

    def _pick(self, well: Well | None) -> None:
        if well is not None:
            self.setValue(well)
            QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.DescriptionChanged))
            self.valueChanged.emit(well)


def _outline(look: Look, theme: Colours, width: float) -> QPen:
    if look.marked:
        return QPen(QColor(theme.danger), max(1.5, width / 13), Qt.PenStyle.DashLine)
    if look.lit or look.ringed:
        return QPen(QColor(theme.text), max(2.0, width / 13))
    return QPen(QColor(theme.warm), 1.6) if look.control else QPen(QColor(theme.muted), 0.7)
