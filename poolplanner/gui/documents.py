"""New, Open, Save and their kin, with the questions that keep work from being lost."""

import datetime
from pathlib import Path

from PySide6.QtWidgets import QWidget

from poolplanner.core.errors import InputError, RiskError
from poolplanner.core.progress import Progress
from poolplanner.gui import dialogs
from poolplanner.gui.draft import Draft
from poolplanner.gui.session import Session
from poolplanner.gui.storage import Storage
from poolplanner.gui.tasks import in_background
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.names import file_name, run_name
from poolplanner.workflow.example import EXAMPLE_PLAN, EXAMPLE_RETEST
from poolplanner.workflow.recovery import Orphan, orphans
from poolplanner.workflow.run import Run
from poolplanner.workflow.runfile import ConflictError

_OPENING = "Opening the run"


class Documents:
    def __init__(self, window: QWidget, session: Session, storage: Storage) -> None:
        self._window, self._session, self._storage = window, session, storage

    def new(self) -> None:
        """It starts from the inputs of the last plan that was used."""
        if self.may_discard():
            self._session.begin(
                Draft.remembered(self._session.preferences.get("inputs", dict[str, object]()))
            )

    def proposed_identity(self) -> Identity:
        """For a new run: a name from the date and time, and the operator of the last one."""
        now = datetime.datetime.now()
        operator = self._session.preferences.get("operator", "")
        return Identity(run_name(now), operator, now.date().isoformat())

    def use(self, plan: Plan, draft: Draft, identity: Identity | None = None) -> bool:
        """Start a run of a plan that was made from `draft`, unless the user would rather keep the open one."""
        current = self._session.plan
        if current is not None and current.in_use and not self._may_replace(current):
            return False
        if identity is None:
            carried_over = current is not None and not current.in_use and current.identity.name
            identity = current.identity if current and carried_over else self.proposed_identity()
        self._session.adopt(in_background(Run.start, plan, identity), plan, draft)
        return True

    def begin(self, run: Run) -> bool:
        """Put a run that was made elsewhere in the open one's place, unless the user would rather keep that."""
        if not self.may_discard():
            return False
        self._session.begin(*in_background(_with_draft, run))
        return True

    def open(self, path: Path | None = None) -> None:
        if not self.may_discard():
            return
        if chosen := [path] if path else dialogs.choose_files(self._window, "Open a run", dialogs.RUNS):
            given_up = self._session.plan

            def opened(found: tuple[Draft, Run]) -> None:
                if self._session.plan is given_up or self.may_discard():
                    self._session.begin(*found)
                    self._remember()

            self._session.tasks.start(_OPENING, lambda _: _with_draft(Run.open(chosen[0])), opened)

    def open_example(self) -> None:
        def opened(found: tuple[Draft, Run]) -> None:
            self._session.begin(*found, dispensable=True)
            self._session.show_round(1)

        if self.may_discard():
            self._session.tasks.start(_OPENING, _example, opened)

    def save(self) -> bool:
        return self.save_as() if self._session.path is None else self.save_to(self._session.path)

    def save_as(self) -> bool:
        plan, path = self._session.plan, self._session.path
        if plan is None:
            return False
        chosen = dialogs.choose_destination(
            self._window, "Run", path.name if path else file_name(plan, ".poolplan")
        )
        return chosen is not None and self.save_to(chosen)

    def may_discard(self) -> bool:
        """Whether the open document may go, asking first if it has unsaved work."""
        if not self._session.unsaved:
            return True
        detail = (
            "Its file does not have what was done since the last save."
            if self._session.path
            else "Without its file, the run's results cannot be decoded."
        )
        answer = dialogs.ask(self._window, "Save the changes to this run?", detail, "Save", "Discard")
        return self.save() if answer == "Save" else answer == "Discard"

    def offer_recovery(self) -> bool:
        """Whether work that a crash left behind is being opened."""
        for orphan in in_background(orphans):
            name = orphan.origin or "a new run"
            detail = f"PoolPlanner stopped before {name} was saved. Cancel asks again next time."
            answer = dialogs.ask(self._window, "Recover unsaved work?", detail, "Recover", "Discard")
            if answer == "Recover":
                self._recover(orphan)
                return True
            if answer == "Discard":
                orphan.discard()
        return False

    def _recover(self, orphan: Orphan) -> None:
        def recovered(found: tuple[Draft, Run]) -> None:
            if self.may_discard():
                self._session.begin(*found)
                self._storage.take_over(orphan)
                if found[1].notes:
                    dialogs.tell(self._window, "The work is recovered.", "\n\n".join(found[1].notes))

        self._session.tasks.start(_OPENING, lambda _: _with_draft(orphan.recovered()), recovered)

    def _may_replace(self, current: Plan) -> bool:
        detail = (
            f"Plan {current.id} has been exported, pipetted or read. Plates made from it cannot be decoded with "
            f"another plan. The new plan starts without a file, so that a saved file of the old one stays."
        )
        agreed = dialogs.ask(self._window, "Replace a plan that is in use?", detail, "Replace it")
        return agreed is not None and self.may_discard()

    def save_to(self, path: Path, force: bool = False) -> bool:
        try:
            backup = self._storage.save(path, force)
        except RiskError as error:
            detail = f"{error.risk} {dialogs.BACKUP_KEPT}"
            agreed = dialogs.ask(self._window, "Replace another run?", detail, "Replace")
            return agreed is not None and self.save_to(path, True)
        except ConflictError as error:
            agreed = dialogs.ask(self._window, "The file has changed.", str(error), "Save as…")
            return agreed is not None and self.save_as()
        except InputError as error:
            dialogs.report_failure(self._window, error)
            return False
        self._remember()
        self._session.said.emit(
            f"Saved {path}." + (f" What was there is kept as {backup}." if backup else "")
        )
        return True

    def _remember(self) -> None:
        path, plan = self._session.path, self._session.plan
        assert path is not None and plan is not None
        self._session.preferences.remember_file(path, plan.identity.caption)


def _with_draft(run: Run) -> tuple[Draft, Run]:
    return Draft.of(run.plan), run


def _example(progress: Progress) -> tuple[Draft, Run]:
    run = Run.of(Run.open(EXAMPLE_PLAN).plan)
    run.import_results(EXAMPLE_RETEST)
    return _with_draft(run)
