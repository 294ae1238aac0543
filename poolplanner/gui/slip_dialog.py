"""Asking what went wrong at a step."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QRadioButton, QWidget

from poolplanner.core.errors import InputError
from poolplanner.gui.widgets.basics import Banner, column, combo
from poolplanner.lab.bench.wells import Position, parse_well
from poolplanner.lab.run.guidance import with_slip
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.slips import SlipKind
from poolplanner.lab.run.transfers import Steps

_KINDS: dict[SlipKind, str] = {
    "skipped": "S&kipped: this transfer was not made",
    "wrong_well": "&Wrong well: it went somewhere else",
    "empty_tube": "&Empty tube: nothing is left for this and the later transfers",
}


class SlipDialog(QDialog):
    """Once it is accepted, `plan` has the slip on record."""

    def __init__(self, parent: QWidget, plan: Round, steps: Steps) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Slip at step {plan.steps_done + 1:,}")
        self.plan, self._steps = plan, steps
        step = steps[plan.steps_done]
        self.kinds = {kind: QRadioButton(text) for kind, text in _KINDS.items()}
        self.samples, self.plate = combo("Sample"), combo("Plate")
        self.well, self.note, self.problem = QLineEdit(placeholderText="such as B4"), QLineEdit(), Banner()
        if len(step.transfers) > 1:
            self.samples.addItem("All of this stroke", [transfer.sample for transfer in step.transfers])
        for sample, _ in step.transfers:
            self.samples.addItem(plan.samples.ids[sample], [sample])
        self.plate.addItems(list(plan.pool_plates))
        self.plate.setCurrentText(step.destination.plate)
        form = QFormLayout()
        form.addRow("&Sample", self.samples)
        form.addRow("Went into &plate", self.plate)
        form.addRow(
            "We&ll under the first tip" if plan.settings.channels > 1 else "Went into we&ll", self.well
        )
        form.addRow("&Note", self.note)
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self._record)
        self.buttons.rejected.connect(self.reject)
        self.setLayout(column(*self.kinds.values(), form, self.problem, self.buttons, margin=16))
        self.kinds["skipped"].setChecked(True)
        for field in (self.plate, self.well):
            field.setEnabled(False)
            self.kinds["wrong_well"].toggled.connect(field.setEnabled)

    def _record(self) -> None:
        kind = next(kind for kind, choice in self.kinds.items() if choice.isChecked())
        well = parse_well(self.well.text())
        try:
            if kind == "wrong_well" and well is None:
                raise InputError("Type the well that it went into, such as B4.")
            landed = Position(self.plate.currentText(), well) if kind == "wrong_well" and well else None
            self.plan = with_slip(
                self.plan, self._steps, kind, self.samples.currentData(), landed, self.note.text().strip()
            )
        except InputError as error:
            self.problem.say(str(error), "error")
        else:
            self.accept()
