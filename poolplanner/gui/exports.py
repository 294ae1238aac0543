"""Choosing a file, writing a round or the calls to it, and what can be done with it then."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLocale, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from poolplanner.core.errors import InputError, RiskError
from poolplanner.core.progress import Progress
from poolplanner.gui import dialogs
from poolplanner.gui.equipment_dialog import EquipmentDialog, has_choices
from poolplanner.gui.printing import print_pdf
from poolplanner.gui.session import Session
from poolplanner.gui.widgets.basics import Banner, button, named
from poolplanner.presentation.names import file_name
from poolplanner.workflow.exporting import CALL_FORMATS, FORMATS
from poolplanner.workflow.run import Run

DOCUMENTS = {"xlsx": "plate map", "pdf": "protocol"}
"""The formats that are for people, with their words in a file's name. The rest are for machines."""

_Writer = Callable[[Run, Progress, bool], list[str]]


def paper_of(session: Session) -> str:
    countries = (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    paper = session.preferences.get("paper", "letter" if QLocale.system().territory() in countries else "a4")
    return "letter" if paper == "letter" else "a4"


def export_round(
    parent: QWidget, session: Session, kind: str, path: Path | None = None, *, then_print: bool = False
) -> None:
    """Of the round that is shown. The user is asked for the equipment, if any, and for a missing `path`."""
    plan, round, paper, format = session.plan, session.round, paper_of(session), FORMATS[kind]
    if plan is None or round is None:
        return

    def go_on() -> None:
        name = file_name(plan, format.suffix, DOCUMENTS.get(kind, kind), round.number)
        if (chosen := path or dialogs.choose_destination(parent, format.title, name)) is None:
            return

        def write(run: Run, progress: Progress, force: bool) -> list[str]:
            return run.export(chosen, kind, round=round.number, force=force, paper=paper, progress=progress)

        _export(parent, session, chosen, write, for_people=kind in DOCUMENTS, then_print=then_print)

    if has_choices(round, kind):
        EquipmentDialog(parent, session, kind, go_on).open()
    else:
        go_on()


def print_protocol(parent: QWidget, session: Session) -> None:
    """It is written beside the run's file and named after that, since two runs can have one name."""
    round, path = session.round, session.path
    if round is not None:
        which = f" round {round.number}" if round.is_retest else ""
        beside = path and path.with_name(f"{path.stem}{which} protocol.pdf")
        export_round(parent, session, "pdf", beside, then_print=True)


def export_the_calls(parent: QWidget, session: Session, kind: str) -> None:
    plan, calls, paper, format = session.plan, session.calls, paper_of(session), CALL_FORMATS[kind]
    if plan is None or calls is None:
        return
    name = file_name(plan, format.suffix, "report" if kind == "pdf" else "calls")
    if (path := dialogs.choose_destination(parent, format.title, name)) is None:
        return

    def write(run: Run, progress: Progress, force: bool) -> list[str]:
        return run.export_calls(path, decoder=calls.decoder, force=force, paper=paper, progress=progress)

    _export(parent, session, path, write, for_people=True, then_print=False)


def _export(
    parent: QWidget, session: Session, path: Path, write: _Writer, *, for_people: bool, then_print: bool
) -> None:
    def attempt(force: bool) -> None:
        session.start(
            f"Writing {path.name}", lambda run, progress: write(run, progress, force), done, refused
        )

    def done(warnings: list[str]) -> None:
        session.said.emit(f"Wrote {path}.")
        session.wrote.emit(path, for_people)
        if then_print:
            print_pdf(parent, session, path)
        if warnings:
            dialogs.tell(parent, f"{path.name} is written. Please note:", "\n\n".join(warnings))

    def refused(error: InputError) -> None:
        if not isinstance(error, RiskError):
            dialogs.report_failure(parent, error)
        elif dialogs.ask(parent, "Replace the file?", f"{error.risk} {dialogs.BACKUP_KEPT}", "Replace"):
            attempt(True)

    attempt(False)


class WrittenBanner(Banner):
    """The file that was written last. A worklist is not opened: Excel would alter its ids, and a script would run."""

    def __init__(self, session: Session, save: Callable[[], object]) -> None:
        self.save_button = button("Save the run…", save, "primary")
        self.open_button = button("Open", lambda: self._open(self._path))
        self.print_button = button("Print…", lambda: print_pdf(self, session, self._path))
        self.folder_button = button("Show the folder", lambda: self._open(self._path.parent))
        close = named(button("✕", self.dismiss), "Dismiss")
        super().__init__(self.save_button, self.open_button, self.print_button, self.folder_button, close)
        self._session, self._path = session, Path()
        self._round = 0
        session.wrote.connect(self._offer)
        session.replaced.connect(self.dismiss)
        session.changed.connect(self._follow)

    def dismiss(self) -> None:
        self.say("")

    def _follow(self) -> None:
        session = self._session
        self.save_button.setVisible(session.path is None and session.unsaved)
        if session.round is None or session.round.number != self._round:
            self.dismiss()

    def _offer(self, path: Path, for_people: bool) -> None:
        self._path = path.absolute()
        self.open_button.setVisible(for_people)
        self.print_button.setVisible(path.suffix.lower() == ".pdf")
        self.say(f"{path.name} is written.", "info")
        self._round = self._session.round.number if self._session.round else 0
        self._follow()

    def _open(self, path: Path) -> None:
        if not path.exists():
            self.say(f"{path} is no longer there.")
        elif not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
            self.say(f"No program on this computer opens {path}.")
