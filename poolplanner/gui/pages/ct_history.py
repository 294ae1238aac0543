"""Taking the Cts of the lab's past positives from a file."""

from dataclasses import replace
from pathlib import Path
from statistics import median

from PySide6.QtWidgets import QInputDialog, QWidget

from poolplanner.core.errors import InputError
from poolplanner.files.readers.choices import AmbiguousError, Selection
from poolplanner.files.readers.ct_history import CtHistory, read_ct_history
from poolplanner.files.readers.document import Document
from poolplanner.gui import dialogs
from poolplanner.gui.session import Session
from poolplanner.gui.widgets.basics import button, column, label, plain_tip, row
from poolplanner.words import counted


class CtHistorySource(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.note = session, label(look="hint")
        self.load_button = button("Load…", self._choose, "small")
        self.clear_button = button("Clear", lambda: self._set(()), "small")
        self.load_button.setAccessibleName("Load the Cts of past positives")
        self.clear_button.setAccessibleName("Clear the Cts of past positives")
        line = row(label("Cts of past positives"), self.clear_button, self.load_button)
        line.setStretch(0, 1)
        layout = column(line, self.note)
        layout.setSpacing(1)
        self.setLayout(layout)

    def refresh(self) -> None:
        inputs = self._session.draft.inputs
        cts = inputs["ct_history"]
        self.clear_button.setVisible(bool(cts))
        if cts:
            text = (
                f"{counted(len(cts), 'Ct')} from {min(cts):.1f} to {max(cts):.1f}, median {median(cts):.1f}."
            )
        else:
            text = f"A file with a column Ct. Without it, {inputs['ct_low']:g} to {inputs['ct_high']:g} is assumed."
        self.note.setText(text)

    def _choose(self) -> None:
        for path in dialogs.choose_files(self, "Cts of past positives", dialogs.TABLES):
            self._read(path, Selection())

    def _read(self, path: Path, selection: Selection) -> None:
        def refused(error: InputError) -> None:
            if not isinstance(error, AmbiguousError):
                dialogs.report_failure(self, error)
                return
            answer, agreed = QInputDialog.getItem(
                self, "Cts of past positives", plain_tip(error.question), list(error.choices), editable=False
            )
            if agreed:
                self._read(path, replace(selection, **{error.field: answer}))

        self._session.tasks.start(
            f"Reading {path.name}",
            lambda _: read_ct_history(Document.open(path), selection),
            self._take,
            refused,
        )

    def _take(self, history: CtHistory) -> None:
        self._set(history.cts)
        if history.notes:
            dialogs.tell(self, "The Cts are loaded. Please check:", "\n\n".join(history.notes))

    def _set(self, cts: tuple[float, ...]) -> None:
        self._session.edit_draft(self._session.draft.changed(ct_history=cts), "Change the past Cts")
