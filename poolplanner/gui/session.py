"""The open document: the draft, the run, its calls, and what Undo can take back."""

import gc
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.gui.draft import Draft
from poolplanner.gui.preferences import Preferences
from poolplanner.gui.tasks import Tasks
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.entries import Entry
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.workflow.run import Run

_Result = TypeVar("_Result")
_LARGE_RUN = 20_000


class Session(QObject):
    """Pages read from it, ask the run for changes through `act` and `start`, and redraw on `changed`.

    `conflict` says what has become of the run's file, if it no longer holds the run. `wrote` gives an exported
    file, and whether it is for people.
    """

    changed = Signal()
    replaced = Signal()
    said = Signal(str)
    wrote = Signal(Path, bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.tasks, self.preferences, self.history = Tasks(self), Preferences(), QUndoStack(self)
        self.draft = Draft()
        self.run: Run | None = None
        self.conflict = ""
        self._basis: Draft | None = None
        self._offered: Plan | None = None
        self._dispensable: Plan | None = None
        self._calls: tuple[Plan, Calls] | None = None
        self._round = 1
        self._undo_swaps_runs = False
        self._announced: tuple[Plan | None, object] = None, None

    @property
    def plan(self) -> Plan | None:
        return self.run.plan if self.run else None

    @property
    def path(self) -> Path | None:
        return self.run.path if self.run else None

    @property
    def round(self) -> Round | None:
        """The round being pipetted or read."""
        plan = self.plan
        return None if plan is None else plan.round(min(self._round, len(plan.rounds)))

    @property
    def calls(self) -> Calls | None:
        """The calls, while they are those of the run's present readings."""
        plan = self.plan
        if self._calls is None or plan is None or _evidence(self._calls[0]) != _evidence(plan):
            return None
        return self._calls[1]

    @property
    def stale(self) -> bool:
        """Whether the inputs have changed since the plan was made."""
        return self._basis is not None and not self.draft.asks_the_same_as(self._basis)

    @property
    def unsaved(self) -> bool:
        """Whether the window holds anything that the run's file does not."""
        run = self.run
        return run is not None and (run.unsaved or bool(self.conflict)) and run.plan is not self._dispensable

    def uses(self, plan: Plan) -> bool:
        """Whether the run is of this plan. Its name gave it another id than the search did."""
        if self.plan is None:
            return False
        # An export may have named the labware since.
        equipped = replace(plan.settings, equipment=self.plan.settings.equipment)
        return plan.is_version_of(self._offered) or (plan.id, equipped) == (self.plan.id, self.plan.settings)

    def begin(self, draft: Draft, run: Run | None = None, *, dispensable: bool = False) -> None:
        """Put another document in this one's place. A `dispensable` run needs no saving until it is changed."""
        self.tasks.cancel()
        self.history.clear()
        self._dispensable = run.plan if run and dispensable else None
        self._undo_swaps_runs = False
        self._put(draft, run, draft if run else None, None)
        if run is not None and len(run.plan.samples) > _LARGE_RUN:
            gc.freeze()  # A full collection stops every thread, for longer the more samples it has to visit.
        self.replaced.emit()
        self.changed.emit()

    def edit_draft(self, draft: Draft, action: str = "Change an input") -> None:
        if draft != self.draft:
            undo, redo = partial(setattr, self, "draft", self.draft), partial(setattr, self, "draft", draft)
            redo()
            self.on_undo(action, undo, redo)
            self.changed.emit()

    def restore_inputs(self) -> None:
        self.edit_draft(self._basis or self.draft, "Restore the inputs")

    def adopt(self, run: Run, offered: Plan, draft: Draft) -> None:
        """Make this the document's run. It was started from `offered`, which was made from `draft`."""
        undo = partial(self._put, self.draft, self.run, self._basis, self._offered)
        redo = partial(self._put, draft, run, draft, offered)
        redo()
        self.on_undo("Use this plan", undo, redo)
        self._undo_swaps_runs = True
        self.changed.emit()

    def act(self, work: Callable[[Run], _Result], action: str = "") -> _Result:
        """Ask the run for a quick change. Undo takes back the imports and edits that it adds, as `action`."""
        assert self.run is not None
        run, before = self.run, self.run.plan
        result = work(run)
        self._acted(run, before, action)
        return result

    def start(
        self,
        name: str,
        work: Callable[[Run, Progress], _Result],
        done: Callable[[_Result], None],
        refused: Callable[[InputError], None] | None = None,
        action: str = "",
    ) -> None:
        """Like `act`, as a task. Nothing comes of it in the window if another run is open by then."""
        assert self.run is not None
        run, before = self.run, self.run.plan

        def finish(result: _Result) -> None:
            if run is self.run:
                self._acted(run, before, action)
                done(result)

        self.tasks.start(name, partial(work, run), finish, refused)

    def on_undo(self, action: str, undo: Callable[[], object], redo: Callable[[], object]) -> None:
        """Let Undo take back what has just been done."""
        self.history.push(_Done(self, action, undo, redo))

    def sync(self) -> None:
        """Tell the pages if the run or its file has changed since they were last told."""
        plan, file = self.plan, (self.path, self.unsaved, self.conflict)
        if plan is not self._announced[0] or file != self._announced[1]:
            self._announced = plan, file
            # Undo must not put aside a run that has left the program or holds readings.
            if self._undo_swaps_runs and plan is not None and plan.in_use:
                self._undo_swaps_runs = False
                self.history.clear()
            self.changed.emit()

    def show_round(self, number: int) -> None:
        self._round = number
        self.changed.emit()

    def set_calls(self, plan: Plan, calls: Calls) -> None:
        self._calls = plan, calls
        self.changed.emit()

    def _put(self, draft: Draft, run: Run | None, basis: Draft | None, offered: Plan | None) -> None:
        self.draft, self.run, self._basis, self._offered = draft, run, basis, offered
        self._round, self._calls, self.conflict = len(run.plan.rounds) if run else 1, None, ""

    def _acted(self, run: Run, before: Plan, action: str) -> None:
        self.sync()
        added = [entry for _, entry in run.plan.entries[len(before.entries) :]]
        if action and added:
            self.on_undo(
                action, partial(set_undone, run, added, True), partial(set_undone, run, added, False)
            )


class _Done(QUndoCommand):
    def __init__(
        self, session: Session, action: str, undo: Callable[[], object], redo: Callable[[], object]
    ) -> None:
        super().__init__(action)
        self._session, self._undo, self._redo, self._undone = session, undo, redo, False

    def undo(self) -> None:
        self._undo()
        self._undone = True
        self._session.said.emit(f"Undone: {self.text()}.")
        self._session.changed.emit()

    def redo(self) -> None:
        """Qt also calls this when the command is pushed, and by then it has been done."""
        if self._undone:
            self._redo()
            self._undone = False
            self._session.said.emit(f"Redone: {self.text()}.")
            self._session.changed.emit()


def set_undone(run: Run, entries: list[Entry], undone: bool) -> None:
    """Entries are looked up, because another program's save can change their numbers."""
    for wanted in entries:
        same = {entry.number: entry for _, entry in run.plan.entries if entry.is_same(wanted)}
        if same and (entry := same.get(wanted.number, same[max(same)])).undone != undone:
            run.undo(entry.number, restore=not undone)


def _evidence(plan: Plan) -> tuple[object, ...]:
    """All that the calls depend on."""
    rounds = [(r.id, r.settings, r.entries, r.slips, r.scale, r.steps_done, r.waiver) for r in plan.rounds]
    return plan.validation, *rounds
