"""Step 4: bringing in the readings."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QComboBox

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.files.readers.choices import AmbiguousError, Selection
from poolplanner.gui import dialogs
from poolplanner.gui.pages.page import CALLS, Page
from poolplanner.gui.pages.preview import Preview
from poolplanner.gui.session import Session
from poolplanner.gui.sources import Source, from_clipboard, from_files
from poolplanner.gui.widgets.basics import STRETCH, Banner, button, column, combo, empty, holder, label, row
from poolplanner.lab.run.plan import Plan
from poolplanner.words import counted
from poolplanner.workflow.run import Run

_READING = "Reading the results"


class ResultsPage(Page):
    title = "Results"
    has_rounds = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._sources: list[Source] = []
        self._selection = Selection()
        # The plan before and after the present files, so that another answer to a picker starts afresh.
        self._before: Plan | None = None
        self._after: Plan | None = None
        self._shown_round = ""
        self.pickers: dict[str, QComboBox] = {}
        self.problem, self.preview, self._questions = Banner(), Preview(session), column()
        self.open_button = button("Open a file…", self._choose)
        self.paste_button = button("Paste", lambda: self.take(from_clipboard()))
        self.clear_button = button("Remove the readings", self._clear)
        self.decode_button = button("Decode", lambda: self.step_wanted.emit(CALLS), "primary")
        invitation = label(
            "Drop the instrument's file or the filled-in workbook here, or paste cells from Excel. Several "
            "plates may come as several files."
        )
        drop = row(invitation, self.open_button, self.paste_button, margin=14)
        drop.setStretch(0, 1)
        body = column(holder(drop, "drop"), self._questions, self.problem, self.preview, STRETCH)
        body.setStretchFactor(self.preview, 100)
        self.arrange(body, self.clear_button, STRETCH, self.decode_button)
        session.tasks.changed.connect(self._enable)

    def status(self) -> str:
        plan = self.session.round
        return counted(len(plan.readings.values), "reading") if plan and plan.readings else ""

    def redraw(self) -> None:
        plan = self.session.round
        assert plan is not None
        if plan.id != self._shown_round:
            self._shown_round = plan.id
            self._reset([])
        self.preview.setVisible(plan.readings is not None)
        if plan.readings is not None:
            self.preview.show_round(plan)
        self._enable()

    def take(self, sources: list[Source]) -> None:
        if self.session.plan is not None and sources:
            self._reset(sources)
            self._read()

    def _enable(self) -> None:
        plan = self.session.round
        has_readings = plan is not None and plan.readings is not None
        undecided = any(picker.currentIndex() < 0 for picker in self.pickers.values())
        self.clear_button.setEnabled(has_readings)
        self.decode_button.setEnabled(
            has_readings and not undecided and not self.session.tasks.is_running(_READING)
        )

    def _choose(self) -> None:
        self.take(from_files(dialogs.choose_files(self, "Results", dialogs.TABLES, several=True)))

    def _reset(self, sources: list[Source]) -> None:
        self._sources = sources
        self._selection = Selection()
        self._before = None
        self._after = None
        self.pickers = {}
        empty(self._questions)
        self.problem.say("")

    def _read(self) -> None:
        session, sources, selection = self.session, self._sources, self._selection
        current = session.plan
        before = self._before if current is self._after else current
        assert before is not None
        retest = session.round is not None and session.round.is_retest

        def work(progress: Progress) -> Plan:
            run = Run.of(before)
            run.import_results(*(source() for source in sources), retest=retest, **vars(selection))
            return run.plan

        def done(plan: Plan) -> None:
            if session.plan is not current:
                self._read()  # The plan changed meanwhile.
                return
            self._before, self._after = before, plan
            self.problem.say("")
            session.edit_plan(plan, "Import results")
            if plan.rounds[1:] != before.rounds[1:]:
                session.show_retest(True)

        session.tasks.start(_READING, work, done, self._refuse)

    def _refuse(self, error: InputError) -> None:
        plan = self.session.round
        if not isinstance(error, AmbiguousError):
            kept = " The readings below are the earlier ones." if plan and plan.readings else ""
            self.problem.say(f"{error}{kept}", "error")
            return
        self.problem.say("")
        self._drop_pickers_from(error.field)
        picker = self.pickers[error.field] = combo(error.question)
        picker.setPlaceholderText("Choose…")
        picker.setMinimumContentsLength(min(50, max(map(len, error.choices.values()), default=10)))
        for value, description in error.choices.items():
            picker.addItem(description, value)
        picker.activated.connect(partial(self._answer, error.field))
        line = row(label(error.question), picker, margin=8)
        line.setStretch(0, 1)
        self._questions.addWidget(holder(line, "info"))
        picker.setFocus()

    def _answer(self, field: str, number: int) -> None:
        # Later questions may have other choices now.
        for later in list(self.pickers)[list(self.pickers).index(field) + 1 :][:1]:
            self._drop_pickers_from(later)
        self._selection = Selection(**{name: picker.currentData() for name, picker in self.pickers.items()})
        self._read()

    def _drop_pickers_from(self, field: str) -> None:
        while field in self.pickers:
            if (frame := self.pickers.popitem()[1].parentWidget()) is not None:
                frame.hide()
                frame.deleteLater()

    def _clear(self) -> None:
        whole, plan = self.session.plan, self.session.round
        assert whole is not None and plan is not None
        self._reset([])
        self.session.edit_plan(whole.with_round(replace(plan, entries=())), "Remove the readings")
