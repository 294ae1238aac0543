"""Questions, messages and file choosers. Their text is never taken as markup."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from poolplanner.core.errors import InputError
from poolplanner.files.userdata import log_failure
from poolplanner.gui.preferences import Preferences

RUNS = "Runs (*.poolplan);;All files (*)"
TABLES = "Tables (*.xlsx *.xls *.ods *.csv *.tsv *.txt);;All files (*)"
BACKUP_KEPT = "If you replace it, it is kept as a backup."


def ask(parent: QWidget, question: str, detail: str, *answers: str) -> str | None:
    """The answer that was chosen, or None for Cancel, which is what Enter and Escape do."""
    box = _box(parent, QMessageBox.Icon.Question, question, detail)
    buttons = {box.addButton(answer, QMessageBox.ButtonRole.AcceptRole): answer for answer in answers}
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.exec()
    box.deleteLater()
    return next((answer for button, answer in buttons.items() if button is box.clickedButton()), None)


def tell(
    parent: QWidget, heading: str, detail: str, icon: QMessageBox.Icon = QMessageBox.Icon.Information
) -> None:
    box = _box(parent, icon, heading, detail)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def report_failure(parent: QWidget, error: BaseException) -> None:
    if isinstance(error, InputError):
        tell(parent, "That did not work.", str(error), QMessageBox.Icon.Warning)
        return
    log = log_failure(error)
    # An error that comes back with every repaint must not bury the window in dialogs.
    if not any(
        box.isVisible() and box.icon() == QMessageBox.Icon.Critical
        for box in parent.findChildren(QMessageBox)
    ):
        detail = f"Your work is kept; save it and carry on.\n\n{error!r}" + (
            f"\n\nThe details are in {log}." if log else ""
        )
        tell(parent, "Something unexpected went wrong.", detail, QMessageBox.Icon.Critical)


def choose_files(parent: QWidget, title: str, kinds: str, *, several: bool = False) -> list[Path]:
    dialog = QFileDialog(_in_front(parent), title, Preferences().get("folder", ""), kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles if several else QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def choose_destination(parent: QWidget, title: str, name: str) -> Path | None:
    """Where to write a file of the kind that `name` suggests."""
    suffix = Path(name).suffix
    dialog = QFileDialog(_in_front(parent), title, Preferences().get("folder", ""), f"{title} (*{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix.removeprefix("."))
    dialog.selectFile(name)
    return next(iter(_chosen(dialog)), None)


def _chosen(dialog: QFileDialog) -> list[Path]:
    paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        Preferences().set(folder=str(paths[0].parent))
    return paths


def _box(parent: QWidget, icon: QMessageBox.Icon, heading: str, detail: str) -> QMessageBox:
    box = QMessageBox(icon, "PoolPlanner", f"{heading}\n\n{detail}", parent=_in_front(parent))
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def _in_front(parent: QWidget) -> QWidget:
    """Guided pipetting covers the window, and would cover its questions too."""
    modal = QApplication.activeModalWidget()
    return modal if modal is not None and modal.windowType() == Qt.WindowType.Window else parent
