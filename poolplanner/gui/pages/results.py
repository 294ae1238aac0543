"""Step 4: bringing in the readings."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QComboBox

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.files.readers.choices import AmbiguousError
from poolplanner.gui import dialogs
from poolplanner.gui.pages.page import CALLS, Page
from poolplanner.gui.pages.preview import Preview
from poolplanner.gui.session import Session, set_undone
from poolplanner.gui.sources import Source, from_clipboard, from_files
from poolplanner.gui.widgets.basics import STRETCH, Banner, button, column, combo, empty, holder, label, row
from poolplanner.lab.run.entries import Entry
from poolplanner.words import counted
from poolplanner.workflow.importing import Imported
from poolplanner.workflow.run import Run

_READING = "Reading the results"


class ResultsPage(Page):
    title = "Results"
    has_rounds = True

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._sources: list[Source] = []
        self._selection: dict[str, Any] = {}
        self._taken: list[Entry] = []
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
        self._selection = {}
        self._taken = []
        self.pickers = {}
        empty(self._questions)
        self.problem.say("")

    def _read(self) -> None:
        session, sources, selection, taken = self.session, self._sources, self._selection, self._taken

        def work(run: Run, progress: Progress) -> tuple[Imported, list[Entry]]:
            set_undone(run, taken, True)
            known = len(run.plan.entries)
            imported = run.import_results(*(source() for source in sources), **selection)
            return imported, [entry for _, entry in run.plan.entries[known:]]

        def done(result: tuple[Imported, list[Entry]]) -> None:
            self._taken = result[1]
            self.problem.say("")
            session.show_round(result[0].round)

        session.start(_READING, work, done, self._refuse, "Import results")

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
        self._selection = {name: picker.currentData() for name, picker in self.pickers.items()}
        self._read()

    def _drop_pickers_from(self, field: str) -> None:
        while field in self.pickers:
            if (frame := self.pickers.popitem()[1].parentWidget()) is not None:
                frame.hide()
                frame.deleteLater()

    def _clear(self) -> None:
        round = self.session.round
        assert round is not None
        self._reset([])
        self.session.act(lambda run: set_undone(run, list(round.entries), True))
