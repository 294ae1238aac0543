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
    """`repeat` starts a new run like the one in a file, or in one that is yet to be chosen."""

    def __init__(
        self,
        documents: Documents,
        preferences: Preferences,
        icon: QIcon,
        repeat: Callable[[Path | None], object],
    ) -> None:
        super().__init__()
        self.setAccessibleName("Start")
        self._preferences = preferences
        logo = label(wrap=False)
        logo.setPixmap(icon.pixmap(56))
        self.new_button = button("New plan", documents.new)
        self.open_button = button("Open…", documents.open)
        self.example_button = button("Try the example", documents.open_example)
        self.like_button = button("", lambda: repeat(self._selected()))
        self.resume_button = button("Open this run", lambda: documents.open(self._selected()))
        self.recent = named(QListWidget(), "Recent runs")
        self.recent.setObjectName("recent")
        self.recent.setFixedHeight(3 * (2 * self.fontMetrics().lineSpacing() + 8) + 16)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.itemActivated.connect(self.resume_button.click)
        self._no_recent = label("Runs that you save will be listed here.", "muted")
        actions = row(self.like_button, label(_ROUTINE, "hint"), self.resume_button)
        actions.setStretch(1, 1)
        content = column(
            row(logo, label("PoolPlanner", "giant", wrap=False), STRETCH),
            label(_PITCH, "lead"),
            row(self.new_button, self.open_button, self.example_button, STRETCH),
            label("Recent runs", "heading"),
            self.recent,
            self._no_recent,
            actions,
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
        self.recent.setVisible(bool(runs))
        self.resume_button.setVisible(bool(runs))
        self.like_button.setText("New run like this" if runs else "New run like an earlier one…")
        set_look(self.like_button, "primary" if runs else "")
        self._no_recent.setVisible(not runs)
        set_look(self.new_button, "" if runs else "primary")

    def _selected(self) -> Path | None:
        return Path(self.recent.currentItem().data(_PATH)) if self.recent.count() else None
