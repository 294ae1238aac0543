"""Choosing a file, and writing the plan or the calls to it."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QWidget

from poolplanner.core.errors import RiskError
from poolplanner.gui import dialogs
from poolplanner.gui.session import Session
from poolplanner.gui.tasks import in_background
from poolplanner.workflow.exporting import CALL_FORMATS, FORMATS, export_calls
from poolplanner.workflow.exporting import export_round as write_round
from poolplanner.workflow.overwriting import require_replaceable


def paper_of(session: Session) -> str:
    countries = (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    paper = session.preferences.get("paper", "letter" if QLocale.system().territory() in countries else "a4")
    return "letter" if paper == "letter" else "a4"


def export_round(parent: QWidget, session: Session, kind: str) -> None:
    whole, plan, paper = session.plan, session.round, paper_of(session)
    if whole is None or plan is None:
        return
    words = ["retest"] * plan.is_retest + [kind] * (kind not in ("xlsx", "pdf"))
    if (path := _destination(parent, session, FORMATS[kind].title, words, FORMATS[kind].suffix)) is None:
        return

    def done(warnings: list[str]) -> None:
        if (whole := session.plan) is not None:
            for current in whole.rounds:
                if current is not None and current.id == plan.id and not current.exported:
                    session.record(whole.with_round(replace(current, exported=True)))
        _announce(parent, session, path, warnings)

    session.tasks.start(
        f"Writing {path.name}",
        lambda progress: write_round(whole, plan.number, path, kind, paper=paper, progress=progress),
        done,
    )


def export_the_calls(parent: QWidget, session: Session, kind: str) -> None:
    plan, calls, paper = session.plan, session.calls, paper_of(session)
    if plan is None or calls is None:
        return
    if path := _destination(parent, session, CALL_FORMATS[kind].title, ["calls"], CALL_FORMATS[kind].suffix):
        session.tasks.start(
            f"Writing {path.name}",
            lambda progress: export_calls(plan, calls, path, paper=paper, progress=progress),
            lambda warnings: _announce(parent, session, path, warnings),
        )


def _destination(parent: QWidget, session: Session, title: str, words: list[str], suffix: str) -> Path | None:
    assert session.plan is not None
    name = "-".join([session.path.stem if session.path else session.plan.id, *words]) + suffix
    path = dialogs.choose_destination(parent, title, name)
    try:
        if path is not None:
            in_background(require_replaceable, session.plan, path, False)
    except RiskError as error:
        return path if dialogs.ask(parent, "Replace the file?", error.risk, "Replace") else None
    return path


def _announce(parent: QWidget, session: Session, path: Path, warnings: list[str]) -> None:
    session.said.emit(f"Wrote {path}.")
    if warnings:
        dialogs.tell(parent, f"{path.name} is written. Please note:", "\n\n".join(warnings))
