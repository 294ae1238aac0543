"""Step 4: bringing in the readings."""

from typing import Any

from poolplanner.core.errors import InputError, RiskError
from poolplanner.core.progress import Progress
from poolplanner.files.readers.choices import AmbiguousError
from poolplanner.gui import dialogs
from poolplanner.gui.pages.page import CALLS, Page
from poolplanner.gui.pages.preview import Preview
from poolplanner.gui.run_dialogs import EntriesDialog
from poolplanner.gui.session import Session, set_undone
from poolplanner.gui.sources import Source, from_clipboard, from_files
from poolplanner.gui.widgets.basics import STRETCH, Banner, button, column, holder, label, row
from poolplanner.gui.widgets.questions import Questions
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
        # What the present files brought, which another answer to a question takes back.
        self._taken: list[Entry] = []
        self.force_button = button("Import it anyway", lambda: self._read(force=True))
        self.questions, self.problem, self.replaced = Questions(), Banner(self.force_button), Banner()
        self.preview = Preview(session)
        self.open_button = button("Open a file…", self._choose)
        self.paste_button = button("Paste", lambda: self.take(from_clipboard()))
        self.edit_button = button("", self.preview.edit_well)
        self.entries_button = button("", lambda: EntriesDialog(self, session).open())
        self.decode_button = button("Decode", lambda: self.step_wanted.emit(CALLS), "primary")
        invitation = label(
            "Drop the instrument's file or the filled-in workbook here, or paste cells from Excel. Several "
            "plates may come as several files."
        )
        drop = row(invitation, self.open_button, self.paste_button, margin=10)
        drop.setStretch(0, 1)
        body = column(
            holder(drop, "drop"), self.questions, self.problem, self.replaced, self.preview, STRETCH
        )
        body.setStretchFactor(self.preview, 100)
        self.arrange(body, self.edit_button, self.entries_button, STRETCH, self.decode_button)
        self.questions.answered.connect(self._read)
        self.rounds.activated.connect(self._forget)
        session.replaced.connect(self._forget)
        session.tasks.changed.connect(self._enable)

    def status(self) -> str:
        round = self.session.round
        if round is None or not round.has_readings:
            return ""
        read = {name for readings in round.readings_by_target.values() for name in readings.values}
        return f"{counted(len(read), 'well')} read"

    def redraw(self) -> None:
        plan, round = self.session.plan, self.session.round
        assert plan is not None and round is not None
        standing = [entry for _, entry in plan.entries if not entry.undone]
        if self._taken and not self._is_reading() and not any(map(self._taken[0].is_same, standing)):
            self._forget()
        self.preview.setVisible(round.has_readings)
        if round.has_readings:
            self.preview.show_round(plan, round)
        self.edit_button.setText("Edit a well…" if round.has_readings else "Type readings in…")
        self.entries_button.setText(f"Imports and edits ({len(plan.entries)})…")
        self.entries_button.setVisible(bool(plan.entries))
        self._enable()

    def take(self, sources: list[Source]) -> None:
        if self.session.plan is not None and sources:
            self._forget()
            self._sources = sources
            self._read()

    def _is_reading(self) -> bool:
        return self.session.tasks.is_running(_READING)

    def _enable(self) -> None:
        plan = self.session.plan
        ready = plan is not None and bool(plan.read_rounds)
        self.decode_button.setEnabled(ready and not self.questions.open and not self._is_reading())

    def _choose(self) -> None:
        self.take(from_files(dialogs.choose_files(self, "Results", dialogs.TABLES, several=True)))

    def _forget(self) -> None:
        self._sources, self._taken = [], []
        self.questions.clear()
        self.problem.say("")
        self.replaced.say("")
        self._enable()

    def _read(self, force: bool = False) -> None:
        sources, taken, self._taken = self._sources, self._taken, []
        answers: dict[str, Any] = self.questions.value()
        self.session.act(lambda run: set_undone(run, taken, True))

        def work(run: Run, progress: Progress) -> tuple[Imported, list[Entry]]:
            documents = [source() for source in sources]
            progress(0.5, _READING)
            known = len(run.plan.entries)
            imported = run.import_results(*documents, force=force, **answers)
            return imported, [entry for _, entry in run.plan.entries[known:]]

        self.session.start(_READING, work, self._show_import, self._refuse, "Import results")

    def _show_import(self, result: tuple[Imported, list[Entry]]) -> None:
        imported, self._taken = result
        self.problem.say("")
        self.replaced.say(imported.warnings if self._taken else imported.summary, "info")
        self.session.said.emit(imported.summary)
        self.session.show_round(imported.round)

    def _refuse(self, error: InputError) -> None:
        self.replaced.say("")
        if isinstance(error, AmbiguousError):
            self.problem.say("")
            self.questions.ask(error)
            return
        round, risky = self.session.round, isinstance(error, RiskError)
        kept = " The readings below are the earlier ones." if round and round.has_readings else ""
        self.force_button.setVisible(risky)
        self.problem.say(f"{error.risk if isinstance(error, RiskError) else error}{kept}", "error")
