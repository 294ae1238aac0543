"""Tables that work from the keyboard and copy to a spreadsheet."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView

from poolplanner.files.csvfile import spreadsheet_alters
from poolplanner.gui.tasks import in_background
from poolplanner.gui.widgets.basics import plain_tip

Index = QModelIndex | QPersistentModelIndex
TOP = QModelIndex()
_COPIED_AT_ONCE, _LONGEST_WITHOUT_TIP = 2000, 16
_MOST_WRAPPED = 100


class TextModel(QAbstractTableModel):
    """A table of text, whose subclasses say how many rows it has and what is in them."""

    headings: Sequence[str] = ()

    def cell(self, row: int, column: int) -> str:
        raise NotImplementedError

    def copied(self, row: int, column: int) -> str:
        """What goes on the clipboard. A spreadsheet would take 007 or =A1 for a number or a formula."""
        text = self.cell(row, column)
        return '="{}"'.format(text.replace('"', '""')) if spreadsheet_alters(text) else text

    def columnCount(self, parent: Index = TOP) -> int:
        return len(self.headings)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.ToolTipRole:
            text = self.cell(index.row(), index.column())
            return plain_tip(text) if len(text) > _LONGEST_WITHOUT_TIP else None
        return self.cell(index.row(), index.column()) if role == Qt.ItemDataRole.DisplayRole else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        shown = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self.headings[section] if shown and section < len(self.headings) else None


class Table(QTableView):
    def __init__(self, name: str, model: TextModel) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self._text = model
        model.setParent(self)
        self.setModel(model)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setStretchLastSection(True)
        # With the table's selection, each repaint of the header would ask about every selected row.
        header.setSelectionModel(QItemSelectionModel(model, header))
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)

    def fit_columns(self) -> None:
        """To the headings and the first rows."""
        model, metrics = self._text, self.fontMetrics()
        for column, heading in enumerate(model.headings):
            texts = [model.cell(row, column) for row in range(min(model.rowCount(), 40))]
            widest = max(
                [round(1.15 * metrics.horizontalAdvance(heading)) + 8, *map(metrics.horizontalAdvance, texts)]
            )
            self.setColumnWidth(column, min(widest + 16, 320))

    def selected_rows(self) -> list[int]:
        spans = [range(span.top(), span.bottom() + 1) for span in self.selectionModel().selection().toList()]
        return sorted({row for span in spans for row in span})

    def copy(self) -> None:
        """The selected rows, or all of them, with the headings. Edit > Copy calls it."""
        rows = self.selected_rows() or range(self._text.rowCount())
        text = self._as_text(rows) if len(rows) < _COPIED_AT_ONCE else in_background(self._as_text, rows)
        QGuiApplication.clipboard().setText(text)

    def _as_text(self, rows: Sequence[int]) -> str:
        model = self._text
        lines = [
            model.headings,
            *([model.copied(row, column) for column in range(len(model.headings))] for row in rows),
        ]
        return "".join("\t".join(line) + "\n" for line in lines)


class _Rows(TextModel):
    rows: Sequence[Sequence[str]] = ()

    def rowCount(self, parent: Index = TOP) -> int:
        return len(self.rows)

    def cell(self, row: int, column: int) -> str:
        return self.rows[row][column]


class SmallTable(Table):
    """A table of ready rows, the first of which is the headings. With `snug` it is as tall as they are.

    The column `wrapping` takes the room that the others leave, and its text runs over several lines.
    """

    def __init__(self, name: str, *, snug: bool = False, wrapping: int | None = None) -> None:
        self._rows, self._snug, self._wrapping = _Rows(), snug, wrapping
        super().__init__(name, self._rows)
        if wrapping is not None:
            self.setWordWrap(True)
            self.setTextElideMode(Qt.TextElideMode.ElideNone)
            self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
            self.horizontalHeader().setStretchLastSection(False)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._wrap()

    def _wrap(self) -> None:
        columns = range(self._rows.columnCount())
        if self._wrapping is not None and columns:
            wrapping = columns[self._wrapping]
            others = sum(self.columnWidth(column) for column in columns if column != wrapping)
            least = 14 * self.fontMetrics().averageCharWidth()
            self.setColumnWidth(wrapping, max(least, self.viewport().width() - others))
            for line in range(min(self._rows.rowCount(), _MOST_WRAPPED)):
                self.resizeRowToContents(line)

    def value(self) -> Sequence[Sequence[str]]:
        return [self._rows.headings, *self._rows.rows]

    def setValue(self, rows: Sequence[Sequence[str]]) -> None:
        self._rows.beginResetModel()
        self._rows.headings, self._rows.rows = rows[0], rows[1:]
        self._rows.endResetModel()
        self.fit_columns()
        self._wrap()
        if self._snug:
            self.setFixedHeight(len(rows) * self.verticalHeader().defaultSectionSize() + 8)
            self.setMinimumWidth(sum(map(self.horizontalHeader().sectionSizeHint, range(len(rows[0])))))
