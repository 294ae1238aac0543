"""Inputs with a label, a unit, a line of explanation, and their error in that line's place."""

from dataclasses import dataclass, field
from typing import Any, Literal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from poolplanner.core.readouts.table import readouts_with
from poolplanner.gui.widgets.basics import GAP, column, label, row, set_look
from poolplanner.gui.widgets.editors import AnalytesEdit, Choice, NotesEdit, NumberEdit, TextEdit, WordsEdit
from poolplanner.words import listed

Editor = NumberEdit | TextEdit | WordsEdit | NotesEdit | AnalytesEdit | Choice


@dataclass(frozen=True)
class Input:
    """It is of its `kind` unless it has `choices`. A unit of % shows a share as a percentage.

    `blank` says what an empty input means. A number without one may not be left empty.
    """

    name: str
    title: str
    hint: str
    unit: str = ""
    kind: Literal["number", "whole", "text", "words", "notes", "analytes"] = "number"
    blank: str = ""
    choices: dict[Any, str] = field(default_factory=dict)

    @property
    def readouts(self) -> tuple[str, ...]:
        """Those that it applies to."""
        return readouts_with(self.name)

    def summary(self, value: Any) -> str:
        """The value in a few words, for the heading of a closed section."""
        if self.choices:
            return self.choices.get(value, "")
        if isinstance(value, tuple):
            return listed([each.partition("=")[0] for each in value], 4)
        if self.kind not in ("number", "whole"):
            return " ".join(value.split())
        amount = f"{100 * value:.6g}%" if self.unit == "%" else f"{value:g} {self.unit}".strip()
        return f"{self.title.partition(',')[0]} {amount}"

    def editor(self) -> Editor:
        if self.choices:
            return Choice(self.title, self.choices)
        if self.kind == "analytes":
            return AnalytesEdit()
        if self.kind == "notes":
            return NotesEdit(self.blank)
        if self.kind == "words":
            return WordsEdit(self.blank)
        if self.kind == "text":
            return TextEdit(self.blank)
        return NumberEdit(self.unit, self.kind == "whole", self.blank)


class Field(QWidget):
    """`unreadable` is set while what is typed is no value at all."""

    valueChanged = Signal(object)
    refused = Signal()

    def __init__(self, spec: Input) -> None:
        super().__init__()
        self.spec, self.unreadable = spec, ""
        self.title, self.note, self.editor = label(spec.title), label(spec.hint, "hint"), spec.editor()
        self.title.setBuddy(self.editor)
        self.editor.setAccessibleName(spec.title)
        self.editor.valueChanged.connect(self._accept)
        self.editor.refused.connect(self._refuse)
        width = self.fontMetrics().horizontalAdvance
        box, unit_room = width("auto: 2000") + 22, width("samples")
        if isinstance(self.editor, AnalytesEdit | NotesEdit):
            layout = column(self.title, self.editor, self.note)
        else:
            line = row(self.title, self.editor)
            line.setStretch(0, 1)
            if isinstance(self.editor, NumberEdit):
                unit = label(spec.unit, "muted", wrap=False)
                unit.setFixedWidth(unit_room)
                line.addWidget(unit)
                self.editor.setFixedWidth(box)
            else:
                self.editor.setFixedWidth(box + unit_room + 5 * GAP)
            layout = column(line, self.note)
        layout.setSpacing(1)
        self.setLayout(layout)
        self.note.setHidden(not spec.hint)

    def value(self) -> Any:
        return self.editor.value()

    def setValue(self, value: Any) -> None:
        self.editor.setValue(value)
        if not (isinstance(self.editor, QLineEdit) and self.editor.isModified()):
            self.unreadable = ""

    def set_error(self, message: str, hint: str = "") -> None:
        """With no `message`, this `hint` is shown, or else the input's own."""
        error = self.unreadable or message
        text = f"⚠ {error}" if error else hint or self.spec.hint
        self.note.setText(text)
        self.note.setVisible(bool(text))
        (self.editor.focusProxy() or self.editor).setAccessibleDescription(text)
        set_look(self.note, "fault" if error else "hint")
        set_look(self.editor, "fault" if error else "")

    def _accept(self, value: object) -> None:
        self.unreadable = ""
        self.valueChanged.emit(value)

    def _refuse(self, message: str) -> None:
        self.unreadable = message
        self.set_error(message)
        self.refused.emit()
