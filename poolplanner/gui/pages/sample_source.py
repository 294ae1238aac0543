"""Taking the samples from a list, or samples and layout from a design."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from poolplanner.gui import dialogs
from poolplanner.gui.sample_list import Loaded, SampleListPreview
from poolplanner.gui.session import Session
from poolplanner.gui.sources import Source, from_clipboard, from_files
from poolplanner.gui.widgets.basics import STRETCH, button, column, label, plain_tip, row
from poolplanner.words import counted, listed

_DESIGN_TIP = "A pooling scheme of your own: a table of 0 and 1, or a list of each pool's samples."


class SampleSource(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.note = session, label(look="hint")
        self.list_button = button("Sample list…", partial(self._choose, design=False), "small")
        self.paste_button = button("Paste", lambda: self.read(from_clipboard()[0]), "small")
        self.design_button = button("Own design…", partial(self._choose, design=True), "small")
        self.clear_button = button("Clear", self._number, "small")
        self.paste_button.setAccessibleName("Paste a sample list")
        self.design_button.setToolTip(plain_tip(_DESIGN_TIP))
        self.clear_button.setAccessibleName("Number the samples instead")
        buttons, given = row(self.list_button, self.paste_button, self.design_button, STRETCH), row(self.note)
        buttons.setSpacing(6)
        given.addWidget(self.clear_button, alignment=Qt.AlignmentFlag.AlignTop)
        given.setStretchFactor(self.note, 1)
        layout = column(buttons, given)
        layout.setSpacing(2)
        self.setLayout(layout)

    def refresh(self) -> None:
        draft = self._session.draft
        samples = draft.given_samples
        self.clear_button.setVisible(samples is not None)
        if samples is None:
            self.note.setText("Without a list they are S1, S2, … down the columns.")
            return
        pools = f" in {counted(len(draft.design.pool_ids), 'pool')}" if draft.design else ""
        risks = " Their own risks are used." if samples.risks else ""
        self.note.setText(f"{listed(samples.ids, 2)}{pools}, from {draft.origin}.{risks}")

    def read(self, source: Source, *, design: bool = False) -> None:
        preview = SampleListPreview(self, self._session.tasks)
        preview.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        preview.taken.connect(self._take)
        preview.view.read(source, design=design)
        preview.open()

    def _take(self, found: Loaded) -> None:
        listed = None if found.design else found.samples
        draft = replace(self._session.draft, listed=listed, design=found.design, origin=found.origin)
        self._session.edit_draft(draft.changed(samples=len(found.samples)), "Load the samples")

    def _choose(self, *, design: bool) -> None:
        title = "Own design" if design else "Sample list"
        for source in from_files(dialogs.choose_files(self, title, dialogs.TABLES)):
            self.read(source, design=design)

    def _number(self) -> None:
        draft = self._session.draft
        numbered = replace(draft, listed=None, design=None, origin="")
        self._session.edit_draft(
            numbered.changed(pools=None) if draft.design else numbered, "Number the samples"
        )
