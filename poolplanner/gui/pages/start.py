"""The first screen."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from poolplanner.gui.documents import Documents
from poolplanner.gui.preferences import Preferences
from poolplanner.gui.widgets.basics import (
    STRETCH,
    button,
    column,
    holder,
    label,
    named,
    row,
    scrolling,
    set_look,
)

_PATH = Qt.ItemDataRole.UserRole
_PITCH = (
    "Test many samples in few wells. PoolPlanner says how few will do and what to pipette, then reads the "
    "instrument's file and names the positives."
)
_ROUTINE = "The same layout and validation, for today's samples."


class StartPage(QWidget):
    """`repeat` starts a new run like the one in a file."""

    def __init__(
        self, documents: Documents, preferences: Preferences, icon: QIcon, repeat: Callable[[Path], object]
    ) -> None:
        super().__init__()
        self.setAccessibleName("Start")
        self._preferences = preferences
        logo = label(wrap=False)
        logo.setPixmap(icon.pixmap(56))
        self.new_button = button("New plan", documents.new)
        self.open_button = button("Open…", documents.open)
        self.example_button = button("Try the example", documents.open_example)
        self.like_button = button("New run like this", lambda: repeat(self._selected()), "primary")
        self.resume_button = button("Open this run", lambda: documents.open(self._selected()))
        self.recent = named(QListWidget(), "Recent runs")
        self.recent.setObjectName("recent")
        self.recent.setFixedHeight(3 * (2 * self.fontMetrics().lineSpacing() + 8) + 16)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.itemActivated.connect(self.resume_button.click)
        self._no_recent = label("Runs that you save will be listed here, to open or to repeat.", "muted")
        actions = row(self.like_button, label(_ROUTINE, "hint"), self.resume_button)
        actions.setStretch(1, 1)
        self._routine = holder(column(self.recent, actions))
        content = column(
            row(logo, label("PoolPlanner", "giant", wrap=False), STRETCH),
            label(_PITCH, "lead"),
            row(self.new_button, self.open_button, self.example_button, STRETCH),
            label("Recent runs", "heading"),
            self._routine,
            self._no_recent,
            margin=24,
        )
        content.setSpacing(14)
        card = holder(content, "card")
        card.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 82))
        self.setLayout(column(scrolling(holder(column(STRETCH, row(STRETCH, card, STRETCH), STRETCH)))))

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        for path, caption in (runs := self._preferences.recent_runs):
            QListWidgetItem(f"{caption or path.stem}\n{path}", self.recent).setData(_PATH, str(path))
        self.recent.setCurrentRow(0)
        self._routine.setVisible(bool(runs))
        self._no_recent.setVisible(not runs)
        set_look(self.new_button, "" if runs else "primary")

    def _selected(self) -> Path:
        return Path(self.recent.currentItem().data(_PATH))
