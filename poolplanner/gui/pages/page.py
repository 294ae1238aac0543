"""What the five steps have in common."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QStackedWidget, QWidget

from poolplanner.gui.run_dialogs import IdentityDialog
from poolplanner.gui.session import Session
from poolplanner.gui.sources import Source
from poolplanner.gui.widgets.basics import (
    STRETCH,
    Banner,
    button,
    column,
    combo,
    holder,
    label,
    named,
    row,
    scrolling,
)

PLAN, VALIDATE, PIPETTE, RESULTS, CALLS = range(5)


class Page(QWidget):
    """A title, a body that scrolls if it must, and a row of actions. It redraws only while it is in view."""

    step_wanted = Signal(int)
    title = ""
    has_rounds = False

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setAccessibleName(self.title)
        self.session = session
        self.stale_banner = Banner(button("Restore the inputs", session.restore_inputs))
        self.identity_button = named(
            button("", lambda: IdentityDialog(self, session).open(), "section"), "Run details"
        )
        self.identity_button.setToolTip("The run's name, operator, date and notes")
        self.rounds = combo("Round")
        self.rounds.activated.connect(lambda place: session.show_round(place + 1))
        self.empty_note = label(look="lead")
        self._way_out = button("", lambda: self.step_wanted.emit(self._missing_step), "primary")
        self.empty_note.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._missing_step, self._stack = PLAN, QStackedWidget()
        self._stack.addWidget(
            holder(column(STRETCH, self.empty_note, row(STRETCH, self._way_out, STRETCH), STRETCH))
        )
        layout = column(
            row(label(self.title, "title", wrap=False), STRETCH, self.identity_button, self.rounds),
            self.stale_banner,
            self._stack,
            margin=16,
        )
        layout.setStretchFactor(self._stack, 1)
        self.setLayout(layout)
        session.changed.connect(self.refresh)

    def arrange(self, body: QLayout, *actions: QWidget | None) -> None:
        self._stack.addWidget(holder(column(scrolling(holder(body)), row(*actions))))

    def missing(self) -> tuple[str, int] | None:
        """What has to be done before this step, and in which step."""
        return (
            None if self.session.plan else ("There is no plan yet. Make one, and choose Use this plan.", PLAN)
        )

    def status(self) -> str:
        """For the side bar: what has been done in this step, or nothing."""
        raise NotImplementedError

    def redraw(self) -> None:
        raise NotImplementedError

    def take(self, sources: list[Source]) -> None:
        """Read dropped or pasted tables, in a step that has a use for them."""

    def find_sample(self) -> None:
        """Put the cursor in the step's search field, if it has one."""

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _name_run(self) -> None:
        plan, metrics = self.session.plan, self.fontMetrics()
        caption = (plan.identity.name if plan else "") or "Name this run"
        shortened = metrics.elidedText(caption, Qt.TextElideMode.ElideRight, 36 * metrics.averageCharWidth())
        self.identity_button.setText(f"{shortened.replace('&', '&&')}  ✎")
        self.identity_button.setVisible(plan is not None)

    def _list_rounds(self) -> None:
        plan, shown = self.session.plan, self.session.round
        rounds = plan.rounds if plan is not None and self.has_rounds else ()
        if len(rounds) != self.rounds.count():
            self.rounds.clear()
            self.rounds.addItems([f"Round {round.number} of {len(rounds)}" for round in rounds])
        self.rounds.setVisible(len(rounds) > 1)
        self.rounds.setCurrentIndex(shown.number - 1 if shown else -1)

    def refresh(self) -> None:
        if not self.isVisible():
            return
        session, missing = self.session, self.missing()
        stale = (
            f"The inputs have changed. Steps 2 to 5 still show plan {session.plan.id}."
            if session.plan and session.stale
            else ""
        )
        self.stale_banner.say(stale)
        self._name_run()
        self._list_rounds()
        self._stack.setCurrentIndex(missing is None)
        if missing is None:
            self.redraw()
        else:
            self.empty_note.setText(missing[0])
            self._missing_step = missing[1]
            self._way_out.setText("Go to Plan" if missing[1] == PLAN else "Go to Results")
