"""A part of a form that folds away."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from poolplanner.gui.widgets.basics import column, holder, label, named, row


class Section(QWidget):
    """While it is closed, a summary beside its title tells what has been set in it."""

    def __init__(self, title: str, widgets: Sequence[QWidget], opened: bool) -> None:
        super().__init__()
        content = column(*widgets, margin=8)
        content.setSpacing(6)
        self._title, self._body, self.summary = title, holder(content, "card"), ""
        self.toggle = named(QPushButton(), f"{title} section")
        self.toggle.setCheckable(True)
        self.toggle.setChecked(opened)
        self.toggle.setProperty("look", "section")
        self.toggle.toggled.connect(self._draw)
        self._aside = label(look="hint", wrap=False)
        self._aside.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._aside.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._aside.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.toggle.setLayout(row(self._aside))
        layout = column(self.toggle, self._body)
        layout.setSpacing(0)
        self.setLayout(layout)
        self._draw()

    def summarise(self, summary: str) -> None:
        self.summary = summary
        self.toggle.setAccessibleDescription(summary)
        self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._draw()

    def _draw(self) -> None:
        opened = self.toggle.isChecked()
        self.toggle.setText(f"{'▾' if opened else '▸'}  {self._title}")
        self._body.setVisible(opened)
        room = self.width() - round(1.2 * self.fontMetrics().horizontalAdvance(self.toggle.text())) - 12
        text = self._aside.fontMetrics().elidedText(self.summary, Qt.TextElideMode.ElideRight, room)
        self._aside.setText("" if opened else text)
