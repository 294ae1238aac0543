"""Choosing a file, and writing the plan or the calls to it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QWidget

from poolplanner.core.errors import InputError, RiskError
from poolplanner.core.progress import Progress
from poolplanner.gui import dialogs
from poolplanner.gui.documents import file_stem
from poolplanner.gui.session import Session
from poolplanner.workflow.exporting import CALL_FORMATS, FORMATS, Format
from poolplanner.workflow.run import Run

_Writer = Callable[[Run, Progress, Path, bool], list[str]]


def paper_of(session: Session) -> str:
    countries = (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    paper = session.preferences.get("paper", "letter" if QLocale.system().territory() in countries else "a4")
    return "letter" if paper == "letter" else "a4"


def export_round(parent: QWidget, session: Session, kind: str) -> None:
    round, paper = session.round, paper_of(session)
    if round is None:
        return
    words = [f"round{round.number}"] if round.is_retest else []
    if kind not in ("xlsx", "pdf"):
        words.append(kind)

    def write(run: Run, progress: Progress, path: Path, force: bool) -> list[str]:
        return run.export(path, kind, round=round.number, force=force, paper=paper, progress=progress)

    _export(parent, session, FORMATS[kind], words, write)


def export_the_calls(parent: QWidget, session: Session, kind: str) -> None:
    calls, paper = session.calls, paper_of(session)
    if calls is None:
        return

    def write(run: Run, progress: Progress, path: Path, force: bool) -> list[str]:
        return run.export_calls(path, decoder=calls.decoder, force=force, paper=paper, progress=progress)

    _export(parent, session, CALL_FORMATS[kind], ["calls"], write)


def _export(parent: QWidget, session: Session, format: Format, words: list[str], write: _Writer) -> None:
    name = "-".join([file_stem(session), *words]) + format.suffix
    if (path := dialogs.choose_destination(parent, format.title, name)) is None:
        return

    def attempt(force: bool) -> None:
        session.start(
            f"Writing {path.name}",
            lambda run, progress: write(run, progress, path, force),
            lambda warnings: _announce(parent, session, path, warnings),
            refused,
        )

    def refused(error: InputError) -> None:
        if not isinstance(error, RiskError):
            dialogs.report_failure(parent, error)
        elif dialogs.ask(
            parent, "Replace the file?", f"{error.risk} If you replace it, a backup is kept.", "Replace"
        ):
            attempt(True)

    attempt(False)


def _announce(parent: QWidget, session: Session, path: Path, warnings: list[str]) -> None:
    session.said.emit(f"Wrote {path}.")
    if warnings:
        dialogs.tell(parent, f"{path.name} is written. Please note:", "\n\n".join(warnings))
