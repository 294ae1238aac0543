"""The window in which the manual is read."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QListWidgetItem, QWidget

from poolplanner.files import manual
from poolplanner.files.manual import Place
from poolplanner.gui.widgets.basics import button, column, holder, label, named, row
from poolplanner.gui.widgets.manual_page import ManualPage
from poolplanner.words import counted

_PLACE = Qt.ItemDataRole.UserRole


def show_manual(window: QWidget) -> "Manual":
    """The window's one manual, where its reader left off."""
    shown = window.findChild(Manual) or Manual(window)
    shown.show()
    shown.raise_()
    shown.activateWindow()
    return shown


class Manual(QDialog):
    """The list at its side holds the contents or, during a search, what was found."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window, Qt.WindowType.Window)
        self.setWindowTitle("PoolPlanner manual")
        self._topics, self._visited = manual.topics(), list[Place]()
        self.page, self._heading = ManualPage(), label(look="muted")
        self.search = named(QLineEdit(placeholderText="Search", clearButtonEnabled=True), "Search the manual")
        self.entries = named(QListWidget(), "Contents")
        self.entries.setWordWrap(True)
        self.entries.setSpacing(3)
        self.entries.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.back_button = button("Back", self._back)
        side = holder(column(row(self.back_button, self.search), self._heading, self.entries))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 34))
        self.setLayout(row(side, self.page, margin=10))
        self.search.textChanged.connect(self._list)
        self.search.returnPressed.connect(self._next_entry)
        self.entries.currentItemChanged.connect(self._choose)
        self.entries.itemClicked.connect(self._choose)
        self.page.followed.connect(self.go_to)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Back, self, self._back)
        available = self.screen().availableSize()
        self.resize(min(1100, available.width()), min(760, available.height() - 60))
        self._list()
        self.go_to(Place(self._topics[0].path))
        self.search.setFocus()

    def go_to(self, place: Place) -> None:
        if self._visited[-1:] != [place]:
            self._visited.append(place)
        self.page.show_place(place, self.search.text().split())
        self.back_button.setEnabled(len(self._visited) > 1)
        self._mark_topic()

    def _back(self) -> None:
        if len(self._visited) > 1:
            self._visited.pop()
            self.go_to(self._visited[-1])

    def _list(self) -> None:
        query = self.search.text().strip()
        if query:
            entries = [(f"{hit.title}\n{hit.excerpt}", hit.place) for hit in manual.search(query)]
            self._heading.setText(f"Found in {counted(len(entries), 'section')}" if entries else "Not found")
        else:
            entries = [(topic.title, Place(topic.path)) for topic in self._topics]
            self._heading.setText("Contents")
        self.entries.blockSignals(True)
        self.entries.clear()
        for text, place in entries:
            QListWidgetItem(text, self.entries).setData(_PLACE, place)
        self.entries.blockSignals(False)
        self.page.highlight(query.split())
        self._mark_topic()

    def _mark_topic(self) -> None:
        if self._visited and not self.search.text().strip():
            paths, path = [topic.path for topic in self._topics], self._visited[-1].path
            self.entries.blockSignals(True)
            self.entries.setCurrentRow(paths.index(path) if path in paths else -1)
            self.entries.blockSignals(False)

    def _next_entry(self) -> None:
        if self.entries.count():
            self.entries.setCurrentRow((self.entries.currentRow() + 1) % self.entries.count())

    def _choose(self, item: QListWidgetItem | None) -> None:
        if item is not None:
            self.go_to(item.data(_PLACE))
