"""The questions that a file raises, each with a list of its answers."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from poolplanner.files.readers.choices import AmbiguousError
from poolplanner.gui.widgets.basics import column, combo, holder, label, row


class Questions(QWidget):
    """Answered questions stay, so that a wrong answer can be put right. None is ever answered for the user."""

    answered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.pickers: dict[str, QComboBox] = {}
        self._lines = column()
        self.setLayout(self._lines)
        self.hide()

    @property
    def open(self) -> bool:
        return any(picker.currentIndex() < 0 for picker in self.pickers.values())

    def value(self) -> dict[str, str]:
        return {field: picker.currentData() for field, picker in self.pickers.items()}

    def ask(self, error: AmbiguousError) -> None:
        self._drop_from(error.field)
        picker = self.pickers[error.field] = combo(error.question)
        picker.setPlaceholderText("Choose…")
        picker.setMinimumContentsLength(min(44, max(map(len, error.choices.values()), default=10)))
        for value, description in error.choices.items():
            picker.addItem(description, value)
        picker.activated.connect(partial(self._answer, error.field))
        line = row(label(error.question), picker, margin=8)
        line.setStretch(0, 1)
        self._lines.addWidget(holder(line, "info"))
        self.show()
        picker.setFocus()

    def clear(self) -> None:
        self._drop_from(next(iter(self.pickers), ""))
        self.hide()

    def _answer(self, field: str, place: int) -> None:
        # Later questions may have other choices now.
        fields = list(self.pickers)
        self._drop_from(next(iter(fields[fields.index(field) + 1 :]), ""))
        self.answered.emit()

    def _drop_from(self, field: str) -> None:
        while field in self.pickers:
            if (frame := self.pickers.popitem()[1].parentWidget()) is not None:
                frame.hide()
                frame.deleteLater()
