"""The menu bar and its shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from poolplanner.gui import dialogs
from poolplanner.gui.exports import export_round, export_the_calls, paper_of
from poolplanner.gui.manual import show_manual
from poolplanner.gui.run_dialogs import HistoryDialog, IdentityDialog
from poolplanner.gui.sources import from_clipboard
from poolplanner.gui.theme import THEMES, apply_theme
from poolplanner.presentation.wording import RESEARCH_USE
from poolplanner.version import __version__
from poolplanner.workflow.exporting import CALL_FORMATS, FORMATS

if TYPE_CHECKING:
    from poolplanner.gui.window import Window

_KEYS = QKeySequence.StandardKey
_STEPS = ("&Plan", "&Validate", "P&ipette", "&Results", "&Calls")
_EXPORT_KEYS = {"xlsx": "Ctrl+E", "pdf": "Ctrl+P"}
_ABOUT = f"""Plans, guides and decodes pooled assays. {RESEARCH_USE}

The pool count and the threshold decoder follow Hahn-Klimroth, Kaaser and Rau, "Efficient Approximate Recovery \
from Pooled Data Using Doubly Regular Pooling Schemes".

MIT licence. Built with Qt for Python (LGPL), PDFium and the DejaVu fonts."""


def add_menus(window: "Window") -> None:
    session, documents, go_to, take = window.session, window.documents, window.go_to, window.take
    bar = window.menuBar()
    _file_menu(bar.addMenu("&File"), window)

    edit = bar.addMenu("&Edit")
    for action, keys in (
        (session.history.createUndoAction(edit, "&Undo:"), _KEYS.Undo),
        (session.history.createRedoAction(edit, "&Redo:"), _KEYS.Redo),
    ):
        action.setShortcuts(keys)
        edit.addAction(action)
    edit.addSeparator()
    _add(edit, "&Copy", _copy, _KEYS.Copy)
    _add(edit, "&Paste samples or results", lambda: take(from_clipboard()), _KEYS.Paste)
    _add(edit, "&Find a sample", window.find_sample, _KEYS.Find)

    view = bar.addMenu("&View")
    for number, title in enumerate(_STEPS):
        _add(view, title, partial(go_to, number), f"Ctrl+{number + 1}")
    view.addSeparator()

    def choose_theme(name: str) -> None:
        session.preferences.set(theme=name)
        apply_theme(name)
        session.changed.emit()

    _choices(view.addMenu("&Theme"), THEMES, session.preferences.get("theme", "system"), choose_theme)

    helping = bar.addMenu("&Help")
    _add(helping, "&Manual", lambda: show_manual(window), "F1")
    _add(helping, "Open the &example", documents.open_example)
    _add(helping, "&About PoolPlanner", lambda: dialogs.tell(window, f"PoolPlanner {__version__}", _ABOUT))


def _file_menu(menu: QMenu, window: "Window") -> None:
    session, documents = window.session, window.documents
    _add(menu, "&New plan", documents.new, _KEYS.New)
    _add(menu, "New run &like this…", window.repeat, "Ctrl+Shift+N")
    _add(menu, "&Open…", documents.open, _KEYS.Open)
    recent = menu.addMenu("Open &recent")
    menu.addSeparator()
    need_plan = [
        _add(menu, "&Save", documents.save, _KEYS.Save),
        _add(menu, "Save &as…", documents.save_as, "Ctrl+Shift+S"),
        _add(menu, "Run &details…", lambda: IdentityDialog(window, session).open(), "Ctrl+I"),
        _add(menu, "&History…", lambda: HistoryDialog(window, session).open()),
    ]
    menu.addSeparator()
    plans, calls = menu.addMenu("&Export the plan"), menu.addMenu("Export the &calls")
    for kind, spec in FORMATS.items():
        need_plan.append(
            _add(
                plans,
                f"{spec.title}…",
                partial(export_round, window, session, kind),
                _EXPORT_KEYS.get(kind, ""),
            )
        )
    for kind, spec in CALL_FORMATS.items():
        _add(calls, f"{spec.title}…", partial(export_the_calls, window, session, kind))
    papers = {"a4": "&A4", "letter": "&Letter"}
    _choices(
        menu.addMenu("&Paper for PDFs"),
        papers,
        paper_of(session),
        lambda name: session.preferences.set(paper=name),
    )
    menu.addSeparator()
    _add(menu, "&Quit", window.close, "Ctrl+Q")

    def list_recent() -> None:
        recent.clear()
        for path, caption in session.preferences.recent_runs:
            title = f"{caption} – {path}" if caption else str(path)
            _add(recent, title.replace("&", "&&"), partial(documents.open, path))
        recent.setEnabled(not recent.isEmpty())

    def enable() -> None:
        for action in need_plan:
            action.setEnabled(session.plan is not None)
        calls.setEnabled(session.calls is not None)

    menu.aboutToShow.connect(list_recent)
    session.changed.connect(enable)
    enable()


def _add(
    menu: QMenu, title: str, work: Callable[[], object], keys: QKeySequence.StandardKey | str = ""
) -> QAction:
    action = menu.addAction(title)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: work())
    return action


def _choices(menu: QMenu, titles: dict[str, str], chosen: str, choose: Callable[[str], None]) -> None:
    group = QActionGroup(menu)
    for name, title in titles.items():
        action = group.addAction(_add(menu, title, partial(choose, name)))
        action.setCheckable(True)
        action.setChecked(name == chosen)


def _copy() -> None:
    """From whichever table or text box has the focus."""
    if copy := getattr(QApplication.focusWidget(), "copy", None):
        copy()
