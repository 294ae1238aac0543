"""Labels, buttons, banners and layouts in the house style."""

import html
from collections.abc import Callable, Mapping, Sequence
from typing import Literal, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

GAP = 10
STRETCH = None

Tone = Literal["info", "warning", "error"]
_Item = QWidget | QLayout | None
_Box = TypeVar("_Box", bound=QBoxLayout)
_Widget = TypeVar("_Widget", bound=QWidget)
_MOST_LINES = 6
_SIGNS = {"info": "ℹ", "warning": "⚠", "error": "✖"}


def set_look(widget: QWidget, look: str) -> None:
    """Choose among the looks that the theme's style sheet defines."""
    if widget.property("look") != look:
        widget.setProperty("look", look)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def named(widget: _Widget, name: str) -> _Widget:
    """The widget, with the name that a screen reader gives it."""
    widget.setAccessibleName(name)
    return widget


def label(text: str = "", look: str = "", *, wrap: bool = True) -> QLabel:
    """A label that shows its text as it is, even if that looks like markup."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setProperty("look", look)
    return made


def plain_tip(text: str) -> str:
    """Tooltips are always rich text, so users' text is escaped."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""


def button(text: str, action: Callable[[], object], look: str = "") -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.setProperty("look", look)
    made.clicked.connect(lambda: action())
    return made


def menu_button(text: str, actions: Mapping[str, Callable[[], object]], look: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setProperty("look", look)
    made.setProperty("menu", True)
    menu = QMenu(made)
    for title, action in actions.items():
        menu.addAction(title).triggered.connect(lambda _=False, action=action: action())
    made.setMenu(menu)
    return made


def combo(name: str) -> QComboBox:
    """A drop-down list that a long entry does not widen and a passing mouse wheel does not change."""
    made = named(_Combo(minimumContentsLength=10), name)
    made.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    made.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    return made


class _Combo(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def row(*items: _Item, margin: int = 0) -> QHBoxLayout:
    """`STRETCH` among the items takes up the spare room."""
    return _filled(QHBoxLayout(), items, margin)


def column(*items: _Item, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, margin)


def _filled(box: _Box, items: Sequence[_Item], margin: int) -> _Box:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(GAP)
    for item in items:
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QLayout):
            box.addLayout(item)
        else:
            box.addWidget(item)
    return box


def holder(layout: QLayout, look: str = "") -> QFrame:
    made = QFrame()
    made.setProperty("look", look)
    made.setLayout(layout)
    return made


def scrolling(content: QWidget) -> QScrollArea:
    """On a screen too small for the content, it scrolls and is not clipped."""
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def empty(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


class Banner(QFrame):
    """A message with a sign as well as a colour. It takes no room while it has nothing to say."""

    def __init__(self, *extras: QWidget, look: str = "") -> None:
        super().__init__()
        self._sign, self._text = label(look=look, wrap=False), label(look=look)
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = row(self._sign, self._text, *extras, margin=8)
        layout.setStretchFactor(self._text, 1)
        self.setLayout(layout)
        self.hide()

    def text(self) -> str:
        return self._text.text()

    def say(self, texts: str | Sequence[str], tone: Tone = "warning") -> None:
        lines = [texts] if isinstance(texts, str) else list(texts)
        if len(lines) > 1:
            lines = [f"•  {line}" for line in lines]
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES:] = [f"… and {len(lines) - _MOST_LINES} more, which the printouts list."]
        self._text.setText("\n".join(lines))
        self._sign.setText(_SIGNS[tone])
        self.setAccessibleName(f"{tone}: {self.text()}")
        set_look(self, tone)
        self.setVisible(bool(self.text()))
