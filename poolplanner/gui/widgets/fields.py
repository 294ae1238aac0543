"""Inputs with a label, a unit, a line of explanation, and their error in that line's place."""

import math
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from poolplanner.files.readers.values import number
from poolplanner.gui.widgets.basics import column, combo, label, row, set_look


@dataclass(frozen=True)
class Input:
    """A number unless it has `choices`. A unit of % shows a share as a percentage.

    An input with a `blank` text may be left empty, which that text explains. `readouts` are those that it
    applies to, if not all.
    """

    name: str
    title: str
    hint: str
    unit: str = ""
    whole: bool = False
    blank: str = ""
    choices: dict[Any, str] = field(default_factory=dict)
    readouts: tuple[str, ...] = ()


class NumberEdit(QLineEdit):
    """`valueChanged` comes when an edit is finished and is a number; `refused` when it is none."""

    valueChanged = Signal(object)
    refused = Signal(str)

    def __init__(self, spec: Input) -> None:
        super().__init__(placeholderText=spec.blank)
        self.setAccessibleName(spec.title)
        self.setAccessibleDescription(spec.hint)
        self._spec, self._scale = spec, 100 if spec.unit == "%" else 1
        self._value: float | None = None
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 11))
        self.editingFinished.connect(self._finish)

    def value(self) -> float | None:
        return self._value

    def setValue(self, value: float | None) -> None:
        if value != self._value or not self.isModified():
            self.setText("" if value is None else f"{value * self._scale:.12g}")
        self._value = value

    def _finish(self) -> None:
        if not self.isModified():
            return
        text = self.text().strip().removesuffix(self._spec.unit).strip()
        value = number(text, "point" if self._spec.whole else "either")
        if value is None and (text or not self._spec.blank):
            self.refused.emit("Type a number." if not text else f'"{text}" is not a number.')
        elif value is not None and self._spec.whole and value != math.floor(value):
            self.refused.emit("Type a whole number.")
        else:
            self.setModified(False)
            self._value = (
                None
                if value is None
                else int(value)
                if self._spec.whole
                else float(f"{value / self._scale:.12g}")
            )
            self.valueChanged.emit(self._value)


class Field(QWidget):
    """`unreadable` is set while what is typed is no number at all."""

    valueChanged = Signal(object)
    refused = Signal()

    def __init__(self, spec: Input) -> None:
        super().__init__()
        self.spec, self.unreadable = spec, ""
        self.title, self.note = label(spec.title), label(spec.hint, "hint")
        self.editor = combo(spec.title) if spec.choices else NumberEdit(spec)
        self.unit = label(spec.unit, "muted", wrap=False)
        self.unit.setFixedWidth(self.fontMetrics().horizontalAdvance("samples"))
        self.title.setBuddy(self.editor)
        if isinstance(self.editor, NumberEdit):
            self.editor.valueChanged.connect(self._accept)
            self.editor.refused.connect(self._refuse)
            line = row(self.title, self.editor, self.unit)
        else:
            self.editor.addItems(list(spec.choices.values()))
            self.editor.setAccessibleDescription(spec.hint)
            self.editor.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 11 + "samples") + 10)
            self.editor.activated.connect(self._choose)
            line = row(self.title, self.editor)
        line.setStretch(0, 1)
        layout = column(line, self.note)
        layout.setSpacing(1)
        self.setLayout(layout)

    def value(self) -> Any:
        if isinstance(self.editor, NumberEdit):
            return self.editor.value()
        return list(self.spec.choices)[self.editor.currentIndex()]

    def setValue(self, value: Any) -> None:
        if isinstance(self.editor, NumberEdit):
            self.editor.setValue(value)
            self.unreadable *= self.editor.isModified()
        else:
            self.editor.setCurrentIndex(
                list(self.spec.choices).index(value) if value in self.spec.choices else 0
            )

    def set_error(self, message: str) -> None:
        message = self.unreadable or message
        self.note.setText(f"⚠ {message}" if message else self.spec.hint)
        set_look(self.note, "fault" if message else "hint")
        set_look(self.editor, "fault" if message else "")

    def _choose(self) -> None:
        self.valueChanged.emit(self.value())

    def _accept(self, value: float | None) -> None:
        self.unreadable = ""
        self.valueChanged.emit(value)

    def _refuse(self, message: str) -> None:
        self.unreadable = message
        self.set_error(message)
        self.refused.emit()
