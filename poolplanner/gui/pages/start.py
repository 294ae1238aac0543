"""The first screen."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from poolplanner.gui.documents import Documents
from poolplanner.gui.preferences import Preferences
from poolplanner.gui.widgets.basics import STRETCH, button, column, holder, label, named, row, scrolling


class StartPage(QWidget):
    def __init__(self, documents: Documents, preferences: Preferences, icon: QIcon) -> None:
        super().__init__()
        self.setAccessibleName("Start")
        self._documents, self._preferences = documents, preferences
        logo = label(wrap=False)
        logo.setPixmap(icon.pixmap(72))
        self.new_button = button("New plan", documents.new, "primary")
        self.open_button = button("Open…", documents.open)
        self.example_button = button("Try the example", documents.open_example)
        self.recent = named(QListWidget(), "Recent plans")
        self._no_recent = label("Plans that you save will be listed here.", "muted")
        self.recent.setMaximumHeight(200)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.itemActivated.connect(self._open)
        pitch = label(
            "Test many samples in few wells. PoolPlanner says how few will do and what to pipette, then "
            "reads the instrument's file and names the positives.",
            "lead",
        )
        content = column(
            row(logo, label("PoolPlanner", "giant", wrap=False), STRETCH),
            pitch,
            row(self.new_button, self.open_button, self.example_button, STRETCH),
            label("Recent plans", "heading"),
            self.recent,
            self._no_recent,
            margin=28,
        )
        content.setSpacing(16)
        card = holder(content, "card")
        card.setFixedWidth(600)
        self.setLayout(column(scrolling(holder(column(STRETCH, row(STRETCH, card, STRETCH), STRETCH)))))

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        self.recent.addItems([str(path) for path in self._preferences.recent_files])
        self.recent.setVisible(self.recent.count() > 0)
        self._no_recent.setVisible(self.recent.count() == 0)

    def _open(self, item: QListWidgetItem) -> None:
        self._documents.open(Path(item.text()))
