"""Widgets beside each other where there is room, and under each other where there is not."""

from PySide6.QtCore import QEvent, QSize
from PySide6.QtWidgets import QBoxLayout, QLayout, QWidget

from poolplanner.gui.widgets.basics import GAP, row


class SideBySide(QWidget):
    def __init__(self, *widgets: QWidget) -> None:
        super().__init__()
        self._widgets, self._box = widgets, row(*widgets)
        self._box.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self.setLayout(self._box)

    def minimumSizeHint(self) -> QSize:
        return QSize(max(self._widths(), default=0), self._box.minimumSize().height())

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            fits = sum(width + GAP for width in self._widths()) - GAP <= self.width()
            self._box.setDirection(
                QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom
            )
            for number in range(len(self._widgets)):
                self._box.setStretch(number, fits)
        return super().event(event)

    def _widths(self) -> list[int]:
        shown = (widget for widget in self._widgets if not widget.isHidden())
        return [max(widget.minimumWidth(), widget.minimumSizeHint().width()) for widget in shown]
