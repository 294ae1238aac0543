"""The open document: the draft, the plan, the calls, and the history of edits."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from poolplanner.gui.draft import Draft
from poolplanner.gui.preferences import Preferences
from poolplanner.gui.tasks import Tasks
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round


@dataclass(frozen=True, eq=False)
class State:
    """`basis` is the draft that `plan` was made from."""

    draft: Draft = field(default_factory=Draft)
    plan: Plan | None = None
    basis: Draft | None = None


class Session(QObject):
    """Pages read from it, change it through its methods, and redraw on `changed`."""

    changed = Signal()
    replaced = Signal()
    said = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.tasks, self.preferences, self.history = Tasks(self), Preferences(), QUndoStack(self)
        self.path: Path | None = None
        self._state = State()
        self._saved: Plan | None = None
        self._calls: tuple[Plan, Calls] | None = None
        self._shows_retest = False

    @property
    def draft(self) -> Draft:
        return self._state.draft

    @property
    def plan(self) -> Plan | None:
        return self._state.plan

    @property
    def round(self) -> Round | None:
        """The round being pipetted or read: the plan itself, or its retest."""
        return self.plan and (self.plan.last if self._shows_retest else self.plan.first)

    @property
    def calls(self) -> Calls | None:
        """The calls, while they are those of the plan's present readings."""
        if self._calls is None or self.plan is None or _evidence(self._calls[0]) != _evidence(self.plan):
            return None
        return self._calls[1]

    @property
    def stale(self) -> bool:
        """Whether the inputs have changed since the plan was made."""
        return self._state.basis is not None and not self.draft.asks_the_same_as(self._state.basis)

    @property
    def unsaved(self) -> bool:
        return self.plan is not None and self.plan is not self._saved

    def begin(
        self, draft: Draft, plan: Plan | None = None, path: Path | None = None, *, saved: bool = True
    ) -> None:
        """Put another document in this one's place."""
        self.tasks.cancel()
        self.history.clear()
        self.path, self._saved, self._calls = path, plan if saved else None, None
        self._shows_retest = plan is not None and len(plan.rounds) > 1
        self._state = State(draft, plan, draft if plan else None)
        self.replaced.emit()
        self.changed.emit()

    def edit_draft(self, draft: Draft, action: str = "Change an input") -> None:
        if draft != self.draft:
            self._edit(replace(self._state, draft=draft), action)

    def restore_inputs(self) -> None:
        self.edit_draft(self._state.basis or self.draft, "Restore the inputs")

    def adopt(self, plan: Plan) -> None:
        """Make this the document's plan. It must have been made from the draft."""
        draft = self.draft.changed(decoder=plan.settings.decoder, channels=plan.settings.channels)
        self._shows_retest = False
        self._edit(State(draft, plan, draft), "Use this plan")

    def edit_plan(self, plan: Plan, action: str) -> None:
        self._edit(replace(self._state, plan=plan), action)

    def record(self, plan: Plan) -> None:
        """Note something that happened at the bench. No undo can take that back, or reach past it."""
        self.history.clear()
        self.show(replace(self._state, plan=plan))

    def show(self, state: State) -> None:
        self._state = state
        self.changed.emit()

    def show_retest(self, shown: bool) -> None:
        self._shows_retest = shown
        self.changed.emit()

    def set_calls(self, plan: Plan, calls: Calls) -> None:
        self._calls = plan, calls
        self.changed.emit()

    def mark_saved(self, plan: Plan, path: Path) -> None:
        self.path, self._saved = path, plan
        self.changed.emit()

    def _edit(self, state: State, action: str) -> None:
        self.history.push(_Edit(self, self._state, state, action))


class _Edit(QUndoCommand):
    def __init__(self, session: Session, before: State, after: State, action: str) -> None:
        super().__init__(action)
        self._session, self._before, self._after = session, before, after

    def undo(self) -> None:
        self._session.show(self._before)

    def redo(self) -> None:
        self._session.show(self._after)


def _evidence(plan: Plan) -> tuple[object, ...]:
    """All that the calls depend on."""
    return tuple((r.id, r.settings, r.entries, r.slips, r.scale, r.steps_done) for r in plan.read_rounds)
