"""The light and dark looks. Blue and orange stay apart for colour-blind eyes, and are never the only signal."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

THEMES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    side: str
    line: str
    text: str
    muted: str
    accent: str
    on_accent: str
    accent_soft: str
    warm: str
    warm_soft: str
    danger: str
    danger_soft: str


LIGHT = Colours(
    window="#F4F6F8",
    surface="#FFFFFF",
    side="#E7ECF1",
    line="#C6CED6",
    text="#18222C",
    muted="#55616D",
    accent="#0B69A8",
    on_accent="#FFFFFF",
    accent_soft="#DCEBF7",
    warm="#9A5B00",
    warm_soft="#FFF0D1",
    danger="#B3360B",
    danger_soft="#FFE3D8",
)
DARK = Colours(
    window="#191E24",
    surface="#232A32",
    side="#13171C",
    line="#434E5A",
    text="#E8EDF2",
    muted="#A3AFBB",
    accent="#62B4EE",
    on_accent="#0B1620",
    accent_soft="#23405A",
    warm="#F0B84E",
    warm_soft="#43361A",
    danger="#FF9A73",
    danger_soft="#4C2619",
)

_SHEET = Template("""
QLabel[look="title"] { font-size: 17pt; font-weight: 600; }
QLabel[look="lead"] { font-size: 12pt; }
QLabel[look="heading"] { font-weight: 600; }
QLabel[look="figure"] { font-size: 19pt; font-weight: 600; }
QLabel[look="giant"] { font-size: 28pt; font-weight: 700; }
QLabel[look="muted"] { color: $muted; }
QLabel[look="hint"] { color: $muted; font-size: 8.5pt; }
QLabel[look="short"] { color: $danger; }
QLabel[look="badge"] {
    background: $accent; color: $on_accent; font-size: 8.5pt; font-weight: 600; border-radius: 4px; padding: 0 5px;
}
QLabel[look="fault"] { color: $danger; font-size: 8.5pt; font-weight: 600; }
QFrame[look="card"] { background: $surface; border: 1px solid $line; border-radius: 8px; }
QFrame[look="info"] { background: $accent_soft; border-left: 4px solid $accent; border-radius: 4px; }
QFrame[look="warning"] { background: $warm_soft; border-left: 4px solid $warm; border-radius: 4px; }
QFrame[look="error"] { background: $danger_soft; border: 2px solid $danger; border-radius: 4px; }
QFrame[look="drop"] { border: 2px dashed $line; border-radius: 8px; }
QPushButton { background: $surface; border: 1px solid $line; border-radius: 6px; padding: 6px 14px; }
QPushButton:hover { border-color: $accent; }
QPushButton:focus { border: 2px solid $text; padding: 5px 13px; }
QPushButton:disabled { color: $muted; background: $window; }
QPushButton[look="small"] { padding: 3px 9px; }
QPushButton[look="small"]:focus { padding: 2px 8px; }
QPushButton[menu="true"] { padding-right: 26px; }
QPushButton::menu-indicator { subcontrol-position: right center; right: 8px; }
QPushButton[look="primary"]:enabled { background: $accent; color: $on_accent; font-weight: 600; }
QPushButton[look="link"] { border: 1px solid transparent; background: transparent; color: $accent; padding: 1px 4px; }
QPushButton[look="link"]:focus { border-color: $text; }
QPushButton[look="choice"] { border-radius: 8px; padding: 0; }
QPushButton[look="choice"]:checked { border: 2px solid $accent; background: $accent_soft; }
QPushButton[look="choice"]:checked:focus { border-color: $text; }
QPushButton[look="section"] {
    border: 1px solid transparent; background: transparent; font-weight: 600; text-align: left; padding: 4px 2px;
}
QPushButton[look="section"]:focus { border-color: $text; }
QLineEdit, QPlainTextEdit {
    background: $surface; border: 1px solid $line; border-radius: 4px; padding: 3px 5px;
}
QLineEdit:focus, QPlainTextEdit:focus { border-color: $accent; }
QLineEdit:disabled { color: $muted; background: $window; }
QLineEdit[look="fault"] { border: 2px solid $danger; padding: 2px 4px; }
QListWidget#steps { background: $side; border: none; border-radius: 0; padding: 10px 6px; outline: none; }
QListWidget#steps::item { padding: 9px 8px; margin: 2px 0; border-radius: 6px; border: 1px solid transparent; }
QListWidget#steps::item:selected { background: $accent; color: $on_accent; }
QListWidget#steps::item:focus { border-color: $text; }
QListWidget#recent::item { padding: 4px 6px; }
QTableView, QListWidget { background: $surface; border: 1px solid $line; border-radius: 4px; }
QHeaderView::section {
    background: $side; border: none; border-right: 1px solid $line; padding: 4px 6px; font-weight: 600;
}
QProgressBar { border: 1px solid $line; border-radius: 4px; background: $surface; max-height: 10px; }
QProgressBar::chunk { background: $accent; border-radius: 3px; }
QScrollArea { border: none; }
QAbstractScrollArea::corner { border: none; }
QStatusBar { background: $side; }
QStatusBar::item { border: none; }
QScrollBar { background: transparent; }
QScrollBar:vertical { width: 12px; }
QScrollBar:horizontal { height: 12px; }
QScrollBar::handle { background: $line; border-radius: 4px; margin: 2px; min-width: 24px; min-height: 24px; }
QScrollBar::handle:vertical { min-width: 0; }
QScrollBar::handle:horizontal { min-height: 0; }
QScrollBar::handle:hover { background: $muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
""")


def colours() -> Colours:
    """Those of the theme that is in use."""
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


@contextmanager
def unstyled() -> Iterator[None]:
    """For building many widgets. Under a style sheet, each is styled anew whenever a parent of it gets a parent."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    sheet = application.styleSheet()
    application.setStyleSheet("")
    try:
        yield
    finally:
        application.setStyleSheet(sheet)


def apply_theme(name: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if name == "dark" or (name != "light" and system_is_dark) else LIGHT
    role, palette = QPalette.ColorRole, QPalette(QColor(chosen.surface), QColor(chosen.window))
    for colour, roles in (
        (chosen.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (chosen.surface, (role.Base, role.Button, role.ToolTipBase)),
        (chosen.window, (role.Window, role.AlternateBase)),
        (chosen.accent, (role.Highlight, role.Accent, role.Link)),
        (chosen.on_accent, (role.HighlightedText,)),
        (chosen.muted, (role.PlaceholderText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(chosen.muted))
    application.setPalette(palette)
    application.setStyleSheet(_SHEET.substitute(asdict(chosen)))
