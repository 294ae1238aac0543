"""Taking the samples from a list, or samples and layout from a design."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QInputDialog, QWidget

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.files.readers.choices import AmbiguousError, Selection
from poolplanner.files.readers.design import is_design, read_design
from poolplanner.files.readers.sample_list import read_sample_list
from poolplanner.gui import dialogs
from poolplanner.gui.draft import Draft
from poolplanner.gui.session import Session
from poolplanner.gui.sources import Source, from_clipboard, from_files
from poolplanner.gui.widgets.basics import STRETCH, button, column, label, menu_button, plain_tip, row
from poolplanner.words import counted, listed


class SampleSource(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.note = session, label(look="hint")
        actions: dict[str, Callable[[], object]] = {
            "Sample list…": partial(self._choose, design=False),
            "Paste a sample list": lambda: self.read(from_clipboard()[0]),
            "Own design (0/1 layout)…": partial(self._choose, design=True),
        }
        self.load_button = menu_button("Load ids", actions)
        self._clear = button("Number them instead", self._number)
        layout = column(row(self.load_button, self._clear, STRETCH), self.note)
        layout.setSpacing(2)
        self.setLayout(layout)

    def refresh(self) -> None:
        draft = self._session.draft
        samples = draft.design.samples if draft.design else draft.listed
        self._clear.setVisible(samples is not None)
        if samples is None:
            self.note.setText("Without a list they are S1, S2, … down the columns.")
        else:
            self.note.setText(
                f"{counted(len(samples), 'sample')} from {draft.origin}: {listed(samples.ids, 3)}."
            )

    def read(self, source: Source, selection: Selection | None = None, *, design: bool = False) -> None:
        """A file that is plainly a design is taken as one."""
        chosen = selection or Selection()

        def work(progress: Progress) -> tuple[Draft, tuple[str, ...]]:
            document = source(by_spaces=False)
            if design or is_design(document):
                return Draft(design=read_design(document), origin=document.name), ()
            found = read_sample_list(document, chosen)
            return Draft(listed=found.samples, origin=document.name), found.notes

        def refused(error: InputError) -> None:
            if not isinstance(error, AmbiguousError):
                dialogs.report_failure(self, error)
                return
            answer, agreed = QInputDialog.getItem(
                self, "Sample list", plain_tip(error.question), list(error.choices), editable=False
            )
            if agreed:
                self.read(source, replace(chosen, **{error.field: answer}))

        self._session.tasks.start("Reading the samples", work, lambda found: self._take(*found), refused)

    def _take(self, found: Draft, notes: tuple[str, ...]) -> None:
        self._session.edit_draft(replace(found, inputs=self._session.draft.inputs), "Load the samples")
        if notes:
            dialogs.tell(self, "The samples are loaded. Please check:", "\n\n".join(notes))

    def _choose(self, *, design: bool) -> None:
        for source in from_files(
            dialogs.choose_files(self, "Own design" if design else "Sample list", dialogs.TABLES)
        ):
            self.read(source, design=design)

    def _number(self) -> None:
        draft = self._session.draft
        self._session.edit_draft(
            Draft(draft.inputs).changed(samples=draft.sample_count, pools=None), "Number the samples"
        )
