"""New, Open, Save and their kin, with the questions that keep work from being lost."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtWidgets import QWidget

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.gui import dialogs
from poolplanner.gui.draft import DEFAULT_INPUTS, Draft
from poolplanner.gui.session import Session
from poolplanner.gui.storage import Orphan, Storage
from poolplanner.lab.run.plan import Plan
from poolplanner.workflow.example import EXAMPLE_PLAN, EXAMPLE_RESULTS
from poolplanner.workflow.run import Run

_OPENING = "Opening the plan"


class Documents:
    def __init__(self, window: QWidget, session: Session, storage: Storage) -> None:
        self._window, self._session, self._storage = window, session, storage

    def new(self) -> None:
        """It starts from the inputs of the last plan that was used."""
        if not self.may_discard():
            return
        stored = self._session.preferences.get("inputs", dict[str, object]())
        draft = Draft()
        with suppress(InputError, TypeError):
            remembered = Draft(
                DEFAULT_INPUTS | {k: v for k, v in stored.items() if k in DEFAULT_INPUTS} | {"pools": None}
            )
            remembered.settings()
            draft = remembered
        self._session.begin(draft)

    def open(self, path: Path | None = None) -> None:
        if not self.may_discard():
            return
        kinds = "Plans (*.poolplan);;All files (*)"
        if chosen := [path] if path else dialogs.choose_files(self._window, "Open a plan", kinds):
            self._session.tasks.start(
                _OPENING, lambda _: _loaded(chosen[0]), lambda found: self._opened(*found, chosen[0])
            )

    def open_example(self) -> None:
        if self.may_discard():
            self._session.tasks.start(_OPENING, _example, lambda found: self._session.begin(*found))

    def save(self) -> bool:
        return self.save_as() if self._session.path is None else self._save_to(self._session.path)

    def save_as(self) -> bool:
        plan, path = self._session.plan, self._session.path
        if plan is None:
            return False
        chosen = dialogs.choose_destination(
            self._window, "Plan", path.name if path else f"{plan.id}.poolplan"
        )
        return chosen is not None and self._save_to(chosen)

    def may_discard(self) -> bool:
        """Whether the open document may go, asking first if it has unsaved work."""
        if not self._session.unsaved:
            return True
        detail = "Without its file, the plan's results cannot be decoded."
        answer = dialogs.ask(self._window, "Save the changes to this plan?", detail, "Save", "Discard")
        return self.save() if answer == "Save" else answer == "Discard"

    def offer_recovery(self) -> bool:
        """Whether work that a crash left behind is being opened."""
        for orphan in self._storage.orphans():
            name = orphan.origin or "a new plan"
            detail = f"PoolPlanner stopped before {name} was saved. Cancel asks again next time."
            answer = dialogs.ask(self._window, "Recover unsaved work?", detail, "Recover", "Discard")
            if answer == "Recover":
                self._recover(orphan)
                return True
            if answer == "Discard":
                orphan.discard()
        return False

    def _recover(self, orphan: Orphan) -> None:
        def recovered(found: tuple[Draft, Plan]) -> None:
            self._session.begin(*found, orphan.origin, saved=False)
            self._storage.take_over(orphan)

        self._session.tasks.start(_OPENING, lambda _: _loaded(orphan.copy), recovered)

    def _opened(self, draft: Draft, plan: Plan, path: Path) -> None:
        self._session.preferences.remember_file(path)
        self._session.begin(draft, plan, path)

    def _save_to(self, path: Path) -> bool:
        try:
            self._storage.save(path)
        except InputError as error:
            dialogs.report_failure(self._window, error)
            return False
        self._session.preferences.remember_file(path)
        self._session.said.emit(f"Saved {path}.")
        return True


def _loaded(path: Path) -> tuple[Draft, Plan]:
    from poolplanner.files.planfile import load

    plan = load(path)
    return Draft.of(plan), plan


def _example(progress: Progress) -> tuple[Draft, Plan]:
    draft, plan = _loaded(EXAMPLE_PLAN)
    run = Run.of(plan)
    run.import_results(EXAMPLE_RESULTS)
    return draft, run.plan
