"""Widgets that stand beside each other only where there is room."""

from PySide6.QtCore import QEvent, QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QLayout, QScrollArea, QTabBar, QWidget

from poolplanner.gui.widgets.basics import GAP, column, named, row, scrolling


class SideBySide(QWidget):
    """Where room is short, they stand under each other."""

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


class Panes(QWidget):
    """Two panes that scroll apart, the first of them `width` wide. Where room is short, they are tabs."""

    def __init__(self, panes: dict[str, QWidget], width: int) -> None:
        super().__init__()
        self._width, self.tabs = width, named(QTabBar(), "Panes")
        self._areas: list[QScrollArea] = [scrolling(pane) for pane in panes.values()]
        for title in panes:
            self.tabs.addTab(title)
        layout = column(self.tabs, row(*self._areas))
        layout.setSpacing(2)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self.setLayout(layout)
        self.tabs.currentChanged.connect(self._fold)

    def minimumSizeHint(self) -> QSize:
        return QSize(self._width, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fold()

    def _fold(self) -> None:
        narrow = self.width() < 2 * self._width + GAP
        self.tabs.setVisible(narrow)
        self._areas[0].setFixedWidth(self.width() if narrow else self._width)
        for number, area in enumerate(self._areas):
            area.setVisible(not narrow or number == self.tabs.currentIndex())
