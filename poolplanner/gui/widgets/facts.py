"""Labels with their values."""

import math

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from poolplanner.gui.widgets.basics import GAP, empty, label
from poolplanner.presentation.wording import Facts

_LONGEST_UNWRAPPED = 24


class FactsView(QWidget):
    """In so many `columns`, or in fewer where room is short."""

    def __init__(self, columns: int) -> None:
        super().__init__()
        self._most_columns, self._columns, self._grid = columns, 0, QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(GAP)
        self._grid.setVerticalSpacing(3)
        self._grid.setSizeConstraint(QGridLayout.SizeConstraint.SetNoConstraint)
        self._facts: Facts = []

    def value(self) -> Facts:
        return self._facts

    def setValue(self, facts: Facts) -> None:
        if facts != self._facts:
            self._facts, self._columns = facts, 0
            self._flow()

    def minimumSizeHint(self) -> QSize:
        return QSize(self._column_width(), self._grid.minimumSize().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._flow()

    def _column_width(self) -> int:
        width = self.fontMetrics().horizontalAdvance
        names = [width(name) for name, _ in self._facts]
        values = [width(value[:_LONGEST_UNWRAPPED]) for _, value in self._facts]
        return max(names, default=0) + max(values, default=0) + 2 * GAP

    def _flow(self) -> None:
        columns = max(1, min(self._most_columns, self.width() // self._column_width()))
        if columns == self._columns:
            return
        self._columns = columns
        empty(self._grid)
        for number, (name, value) in enumerate(self._facts):
            across, down = divmod(number, math.ceil(len(self._facts) / columns))
            self._grid.addWidget(label(name, "muted", wrap=False), down, 2 * across)
            self._grid.addWidget(label(value, wrap=len(value) > _LONGEST_UNWRAPPED), down, 2 * across + 1)
        for across in range(self._most_columns):
            self._grid.setColumnStretch(2 * across + 1, across < columns)
