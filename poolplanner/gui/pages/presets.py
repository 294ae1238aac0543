"""Presets that fill in several inputs at once. Each box names the preset that the inputs agree with."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QInputDialog, QWidget

from poolplanner.core.errors import InputError
from poolplanner.gui import dialogs
from poolplanner.gui.draft import DEFAULT_INPUTS, known_inputs
from poolplanner.gui.inputs import ASSAY_INPUTS, ASSAY_PRESETS
from poolplanner.gui.session import Session
from poolplanner.gui.widgets.basics import button, combo, row
from poolplanner.lab.bench.labware import LABWARE, PIPETTES

Presets = Mapping[str, Mapping[str, Any]]
_DELETE = "Delete a saved preset…"


class PresetBox(QWidget):
    """Once the inputs have left the preset that was chosen, the box says that it was changed."""

    def __init__(self, session: Session, name: str, invitation: str, presets: Presets) -> None:
        super().__init__()
        self._session, self._invitation, self._chosen, self.names = session, invitation, "", combo(name)
        self._layout = row(self.names)
        self._layout.setStretch(0, 1)
        self.setLayout(self._layout)
        self.names.activated.connect(self._choose)
        session.replaced.connect(self._forget)
        self._list(presets)

    def refresh(self) -> None:
        inputs = self._session.draft.inputs
        agreeing = [
            name for name, own in self._presets.items() if all(inputs[k] == v for k, v in own.items())
        ]
        if agreeing and self._chosen not in agreeing:
            self._chosen = agreeing[-1]
        self.names.setPlaceholderText(f"{self._chosen} (changed)" if self._chosen else self._invitation)
        self.names.setCurrentIndex(list(self._presets).index(self._chosen) if agreeing else -1)

    def _forget(self) -> None:
        self._chosen = ""

    def _list(self, presets: Presets) -> None:
        self._presets = presets
        self.names.clear()
        self.names.addItems(list(presets))
        self.names.view().setMinimumWidth(max(map(self.fontMetrics().horizontalAdvance, presets)) + 40)
        self.refresh()

    def _choose(self, number: int) -> None:
        self._chosen = list(self._presets)[number]
        self._session.edit_draft(self._session.draft.changed(**self._presets[self._chosen]), "Use a preset")
        self.refresh()


class AssayPresets(PresetBox):
    """The built-in assays, and those that the user saved."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Assay preset", "Choose a preset…", ASSAY_PRESETS)
        self.save_button = button("Save…", self._save, "small")
        self.save_button.setAccessibleName("Save this assay as a preset")
        self._layout.addWidget(self.save_button)
        self._list_saved()

    def _saved(self) -> dict[str, Any]:
        return self._session.preferences.get("presets", dict[str, Any]())

    def _list_saved(self) -> None:
        """A preset that was saved before an input existed has that input's default."""
        saved = self._saved()
        whole = {name: DEFAULT_INPUTS | known_inputs(own) for name, own in (ASSAY_PRESETS | saved).items()}
        self._list({name: {key: own[key] for key in ASSAY_INPUTS} for name, own in whole.items()})
        if saved:
            self.names.addItem(_DELETE)

    def _choose(self, number: int) -> None:
        if number < len(self._presets):
            super()._choose(number)
            return
        saved = self._saved()
        doomed, agreed = QInputDialog.getItem(self, "Delete a preset", "Preset:", list(saved), editable=False)
        if agreed and doomed == self._chosen:
            self._forget()
        self._store({name: preset for name, preset in saved.items() if name != doomed or not agreed})

    def _save(self) -> None:
        name, agreed = QInputDialog.getText(self, "Save this assay", "Name of the preset:")
        if not agreed or not (name := name.strip()):
            return
        question = f'Replace the preset "{name}"?'
        if name not in self._saved() or dialogs.ask(self, question, "Its values are lost.", "Replace"):
            self._chosen, inputs = name, self._session.draft.inputs
            self._store(self._saved() | {name: {key: inputs[key] for key in ASSAY_INPUTS}})

    def _store(self, presets: dict[str, Any]) -> None:
        try:
            self._session.preferences.store(presets=presets)
        except InputError as error:
            dialogs.report_failure(self, error)
        self._list_saved()


class LabwarePresets(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        plates = {
            p.name: {"plate": p.wells, "capacity_ul": p.capacity_ul, "dead_ul": p.dead_ul} for p in LABWARE
        }
        pipettes = {p.name: {"pipette_min_ul": p.min_ul, "pipette_max_ul": p.max_ul} for p in PIPETTES}
        self.plates = PresetBox(session, "Plate preset", "Choose a plate…", plates)
        self.pipettes = PresetBox(session, "Pipette preset", "Choose a pipette…", pipettes)
        self.setLayout(row(self.plates, self.pipettes))

    def refresh(self) -> None:
        self.plates.refresh()
        self.pipettes.refresh()
