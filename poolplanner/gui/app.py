"""Starting and ending the program."""

import ctypes
import gc
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QEvent, QLibraryInfo, QTimer
from PySide6.QtGui import QFileOpenEvent, QFontDatabase
from PySide6.QtWidgets import QApplication

from poolplanner.files.resources import resource
from poolplanner.gui.preferences import Preferences
from poolplanner.gui.theme import apply_theme
from poolplanner.gui.window import Window


class Application(QApplication):
    """macOS does not pass a double-clicked file as an argument. It sends an event, before or after the start."""

    def __init__(self, arguments: list[str]) -> None:
        self._waiting: list[Path] = []
        self._open: Callable[[Path], object] = self._waiting.append
        super().__init__(arguments)

    def open_files_with(self, open: Callable[[Path], object]) -> None:
        """From now on, and for the last of those that were asked for so far."""
        self._open = open
        if self._waiting:
            open(self._waiting[-1])
            self._waiting.clear()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._open(Path(event.file()))
            return True
        return super().event(event)


def run(plan_file: Path | None) -> int:
    """Show the window until it is closed; the exit status."""
    application = prepared_application()
    window = Window()
    sys.excepthook = lambda kind, error, traceback: window.report(error)
    window.show()

    def begin() -> None:
        threading.Thread(target=warm_up, name="Compiling", daemon=True).start()
        if not window.documents.offer_recovery() and plan_file is not None:
            window.documents.open(plan_file)
        application.open_files_with(window.open_when_free)

    QTimer.singleShot(50, begin)
    status = application.exec()
    if threading.active_count() > 1:
        # All files are written by now. A compilation cannot be interrupted, nor may Python end under it.
        os._exit(status)
    return status


def load_x11_plugin() -> None:
    """Raises `OSError` with the name of a system library that is missing, where Qt itself would abort."""
    plugin = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms", "libqxcb.so")
    platform = os.environ.get("QT_QPA_PLATFORM") or (
        "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    )
    if platform == "xcb" and plugin.exists():
        ctypes.CDLL(str(plugin))


def prepared_application() -> Application:
    application = QApplication.instance() or Application(sys.argv[:1])
    assert isinstance(application, Application)
    application.setApplicationName("PoolPlanner")
    application.setDesktopFileName("poolplanner")
    application.setStyle("Fusion")
    for font in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
        QFontDatabase.addApplicationFont(
            str(resource("fonts", font))
        )  # For symbols that the system's font lacks.
    apply_theme(Preferences().get("theme", "system"))
    # Every event that Qt hands to Python waits for a busy worker to give way, by default for 5 ms.
    sys.setswitchinterval(0.0002)
    return application


def warm_up() -> None:
    """Load and compile what the first plan needs, while the user is still typing."""
    with suppress(Exception):  # Whatever fails here fails again, and is reported, when it is really needed.
        from poolplanner.workflow.warming import compile_kernels

        compile_kernels()
    # A full collection stops every thread, and the libraries' own objects would double its length.
    gc.freeze()
