"""Ways to type one input. Each has `value`, `setValue`, `valueChanged`, and `refused` for what is no value."""

import math
import re
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from poolplanner.files.readers.values import number
from poolplanner.gui.widgets.basics import column, combo, named, row

_HUGE = 1e15


class _Line(QLineEdit):
    """`valueChanged` comes when an edit is finished. Until then, `setValue` with the old value keeps the text."""

    valueChanged = Signal(object)
    refused = Signal(str)

    def __init__(self, blank: str = "") -> None:
        super().__init__(placeholderText=blank)
        self._value: Any = None
        self.editingFinished.connect(self._finish)

    def value(self) -> Any:
        return self._value

    def setValue(self, value: Any) -> None:
        if (value != self._value or not self.isModified()) and (text := self._shown(value)) != self.text():
            self.setText(text)
            self.setCursorPosition(0)
        self._value = value

    def _shown(self, value: Any) -> str:
        raise NotImplementedError

    def _parsed(self, text: str) -> Any:
        """Raises `ValueError` with what to tell the user."""
        raise NotImplementedError

    def _finish(self) -> None:
        if not self.isModified():
            return
        try:
            self._value = self._parsed(self.text().strip())
        except ValueError as error:
            self.refused.emit(str(error))
        else:
            self.setModified(False)
            self.valueChanged.emit(self._value)


class NumberEdit(_Line):
    """A unit of % shows a share as a percentage. It may be left empty if a `blank` text explains that."""

    def __init__(self, unit: str, whole: bool, blank: str) -> None:
        super().__init__(blank)
        self._unit, self._whole, self._optional = unit, whole, bool(blank)
        self._scale = 100 if unit == "%" else 1
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    def _shown(self, value: float | None) -> str:
        return "" if value is None else f"{value * self._scale:.12g}"

    def _parsed(self, text: str) -> float | None:
        text = text.removesuffix(self._unit).strip()
        if not text and self._optional:
            return None
        if (value := number(text, "point" if self._whole else "either")) is None:
            raise ValueError(f'"{text}" is not a number.' if text else "Type a number.")
        if value and not 1 / _HUGE <= abs(value) <= _HUGE:
            raise ValueError(f'"{text}" is too {"large" if abs(value) > 1 else "small"}.')
        if not self._whole:
            return float(f"{value / self._scale:.12g}")
        if value != math.floor(value):
            raise ValueError("Type a whole number.")
        return int(value)


class TextEdit(_Line):
    """Its value is None while it is empty."""

    def _shown(self, value: str | None) -> str:
        return value or ""

    def _parsed(self, text: str) -> str | None:
        return text or None


class WordsEdit(_Line):
    """Names with commas or spaces between them."""

    def _shown(self, value: tuple[str, ...]) -> str:
        return ", ".join(value)

    def _parsed(self, text: str) -> tuple[str, ...]:
        return tuple(re.findall(r"[^\s,;]+", text))


class NotesEdit(QPlainTextEdit):
    valueChanged = Signal(object)
    refused = Signal(str)

    def __init__(self, blank: str) -> None:
        super().__init__(placeholderText=blank, tabChangesFocus=True)
        self.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 12)
        self._value = ""

    def value(self) -> str:
        return self._value

    def setValue(self, value: str) -> None:
        if (value != self._value or not self.document().isModified()) and value != self.toPlainText():
            self.setPlainText(value)
        self._value = value

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if self.document().isModified():
            self.document().setModified(False)
            self._value = self.toPlainText()
            self.valueChanged.emit(self._value)


class Choice(QWidget):
    valueChanged = Signal(object)
    refused = Signal(str)

    def __init__(self, name: str, choices: Mapping[Any, str]) -> None:
        super().__init__()
        self._values, self.box = list(choices), combo(name)
        self.box.addItems(list(choices.values()))
        self.box.view().setMinimumWidth(max(map(self.fontMetrics().horizontalAdvance, choices.values())) + 40)
        self.box.activated.connect(lambda: self.valueChanged.emit(self.value()))
        self.setFocusProxy(self.box)
        self.setLayout(row(self.box))

    def value(self) -> Any:
        return self._values[self.box.currentIndex()]

    def setValue(self, value: Any) -> None:
        self.box.setCurrentIndex(self._values.index(value) if value in self._values else 0)


class AnalytesEdit(QWidget):
    """A line for each analyte, with its name and its targets, and an empty line for one more."""

    valueChanged = Signal(object)
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[tuple[TextEdit, TextEdit]] = []
        self._layout = column()
        self._layout.setSpacing(3)
        self.setLayout(self._layout)
        self._add_line()
        self.setFocusProxy(self.lines[0][0])

    def value(self) -> tuple[str, ...]:
        """Each is written NAME or NAME=TARGET,TARGET. Targets without a name go by the first of them."""
        found = []
        for name, targets in self.lines:
            listed = [part.strip() for part in re.split("[,;]", targets.value() or "") if part.strip()]
            if title := name.value() or next(iter(listed), ""):
                found.append(title if listed in ([], [title]) else f"{title}={','.join(listed)}")
        return tuple(found)

    def setValue(self, value: tuple[str, ...]) -> None:
        """Lines that say this already stay as they are, so that none moves under the cursor."""
        if value != self.value():
            while len(self.lines) < len(value):
                self._add_line()
            for place, (name, targets) in enumerate(self.lines):
                title, _, listed = value[place].partition("=") if place < len(value) else ("", "", "")
                name.setValue(title or None)
                targets.setValue(listed.replace(",", ", ") or None)
        if any(edit.value() for edit in self.lines[-1]):
            self._add_line()

    def _add_line(self) -> None:
        place = len(self.lines) + 1
        name = named(TextEdit("Another analyte" if self.lines else "Name, as Flu"), f"Analyte {place}")
        targets = named(TextEdit("Targets" if self.lines else "Targets, as M, NS"), f"Targets {place}")
        self._layout.addLayout(row(name, targets))
        if self.lines:
            self.setTabOrder(self.lines[-1][1], name)
            self.setTabOrder(name, targets)
        self.lines.append((name, targets))
        for edit in (name, targets):
            edit.valueChanged.connect(lambda: self.valueChanged.emit(self.value()))
