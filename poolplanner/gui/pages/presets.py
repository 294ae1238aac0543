"""Presets that fill in several inputs at once."""

from typing import Any

from PySide6.QtWidgets import QInputDialog, QWidget

from poolplanner.core.errors import InputError
from poolplanner.gui import dialogs
from poolplanner.gui.draft import DEFAULT_INPUTS
from poolplanner.gui.inputs import ASSAY_PRESETS, SECTIONS
from poolplanner.gui.session import Session
from poolplanner.gui.widgets.basics import button, combo, row
from poolplanner.lab.bench.labware import LABWARE, PIPETTES

_ASSAY_INPUTS = [spec.name for spec in SECTIONS["Assay"]]
_DELETE = "Delete a saved preset…"


class AssayPresets(QWidget):
    """The built-in assays, and those that the user saved."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.names = session, combo("Assay preset")
        self.names.setPlaceholderText("Choose a preset…")
        self.save_button = button("Save…", self._save)
        self.save_button.setAccessibleName("Save this assay as a preset")
        layout = row(self.names, self.save_button)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.names.textActivated.connect(self._choose)
        self._list()

    def _saved(self) -> dict[str, Any]:
        return self._session.preferences.get("presets", dict[str, Any]())

    def _list(self) -> None:
        self.names.clear()
        self.names.addItems([*(ASSAY_PRESETS | self._saved()), *[_DELETE] * bool(self._saved())])
        self.names.setCurrentIndex(-1)

    def _choose(self, name: str) -> None:
        if name == _DELETE:
            doomed, agreed = QInputDialog.getItem(
                self, "Delete a preset", "Preset:", list(self._saved()), editable=False
            )
            self._store({key: preset for key, preset in self._saved().items() if key != doomed or not agreed})
            return
        preset = DEFAULT_INPUTS | (ASSAY_PRESETS | self._saved()).get(name, {})
        self._session.edit_draft(
            self._session.draft.changed(**{key: preset[key] for key in _ASSAY_INPUTS}), "Use a preset"
        )
        self.names.setCurrentIndex(-1)

    def _save(self) -> None:
        name, agreed = QInputDialog.getText(self, "Save this assay", "Name of the preset:")
        if not agreed or not (name := name.strip()):
            return
        if name not in self._saved() or dialogs.ask(
            self, f'Replace the preset "{name}"?', "Its values are lost.", "Replace"
        ):
            self._store(
                self._saved() | {name: {key: self._session.draft.inputs[key] for key in _ASSAY_INPUTS}}
            )

    def _store(self, presets: dict[str, Any]) -> None:
        try:
            self._session.preferences.store(presets=presets)
        except InputError as error:
            dialogs.report_failure(self, error)
        self._list()


class LabwarePresets(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.plates, self.pipettes = combo("Plate preset"), combo("Pipette preset")
        for box, title, presets in (
            (self.plates, "Choose a plate…", LABWARE),
            (self.pipettes, "Choose a pipette…", PIPETTES),
        ):
            box.setPlaceholderText(title)
            box.addItems([preset.name for preset in presets])
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 30)
        self.plates.activated.connect(self._choose_plate)
        self.pipettes.activated.connect(self._choose_pipette)
        self.setLayout(row(self.plates, self.pipettes))

    def _choose_plate(self, number: int) -> None:
        plate = LABWARE[number]
        self._fill(plate=plate.wells, capacity_ul=plate.capacity_ul, dead_ul=plate.dead_ul)

    def _choose_pipette(self, number: int) -> None:
        self._fill(pipette_min_ul=PIPETTES[number].min_ul, pipette_max_ul=PIPETTES[number].max_ul)

    def _fill(self, **values: float) -> None:
        self._session.edit_draft(self._session.draft.changed(**values), "Use a preset")
        self.plates.setCurrentIndex(-1)
        self.pipettes.setCurrentIndex(-1)
