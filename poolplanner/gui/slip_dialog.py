"""Asking what went wrong: at a step of guided pipetting, or with a sample at any time."""

from PySide6.QtWidgets import QDialogButtonBox, QLineEdit, QRadioButton, QWidget

from poolplanner.core.errors import InputError
from poolplanner.gui.forms import FormDialog
from poolplanner.gui.session import Session
from poolplanner.gui.widgets.basics import button, combo
from poolplanner.lab.bench.wells import Position, parse_place
from poolplanner.lab.run.guidance import advanced, with_slip
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.slips import SlipKind
from poolplanner.lab.run.transfers import Steps
from poolplanner.presentation.wording import slip_sentence


class _SlipDialog(FormDialog):
    """`which` lists what the slip can be of."""

    def __init__(self, parent: QWidget, session: Session, title: str, which: str, empty: str) -> None:
        super().__init__(parent, title, verb="Record")
        assert session.round is not None
        self._session, self._number = session, session.round.number
        self.kinds: dict[SlipKind, QRadioButton] = {
            "skipped": QRadioButton("S&kipped: this transfer was not made"),
            "wrong_well": QRadioButton("&Wrong well: it went somewhere else"),
            "empty_tube": QRadioButton(f"&Empty tube: {empty}"),
        }
        self.which, self.plate = combo(which), combo("Plate")
        self._example = session.round.pool_positions[-1].well
        self.well, self.note = QLineEdit(placeholderText=f"such as {self._example}"), QLineEdit(maxLength=300)
        self.plate.addItems(list(session.round.pool_plates))
        for choice in self.kinds.values():
            self.form.addRow(choice)
        self.form.addRow(which, self.which)
        self.form.addRow("Went into &plate", self.plate)
        self.form.addRow("Went into we&ll", self.well)
        self.form.addRow("&Note", self.note)
        self.kinds["skipped"].setChecked(True)
        for field in (self.plate, self.well):
            field.setEnabled(False)
            self.kinds["wrong_well"].toggled.connect(field.setEnabled)

    @property
    def _round(self) -> Round:
        assert self._session.plan is not None
        return self._session.plan.round(self._number)

    @property
    def _kind(self) -> SlipKind:
        return next(kind for kind, choice in self.kinds.items() if choice.isChecked())

    def _landed(self) -> Position | None:
        if self._kind != "wrong_well":
            return None
        if (well := parse_place(self.well.text())) is None:
            raise InputError(f"Type the well that it went into, such as {self._example}.")
        landed = Position(self.plate.currentText(), well)
        if not self._round.pool_format.holds(well):
            raise InputError(f"The pool plates have no well {landed}.")
        return landed


class StepSlipDialog(_SlipDialog):
    """It records the slip and moves on to the next step."""

    def __init__(self, parent: QWidget, session: Session, steps: Steps) -> None:
        assert session.round is not None
        self._steps, self._before = steps, session.round
        title, step = f"Slip at step {self._before.steps_done + 1:,}", steps[self._before.steps_done]
        super().__init__(parent, session, title, "Sample", "nothing is left for this and the later transfers")
        if len(step.transfers) > 1:
            self.which.addItem("All of this stroke", [transfer.sample for transfer in step.transfers])
        for sample, _ in step.transfers:
            self.which.addItem(self._before.samples.ids[sample], [sample])
        if self._before.settings.channels > 1:
            self.well.setPlaceholderText("the one under the first tip")
        self.plate.setCurrentText(step.destination.plate)

    def submit(self) -> None:
        before, steps, note = self._before, self._steps, self.note.text().strip()
        after = with_slip(before, steps, self._kind, self.which.currentData(), self._landed(), note)
        self._session.act(lambda run: run.record_pipetting(before, advanced(after, steps)))


class SampleSlipDialog(_SlipDialog):
    """For those who pipette from paper. `sample` counts among those of the round that is shown."""

    def __init__(self, parent: QWidget, session: Session, sample: int) -> None:
        round = session.round
        assert round is not None
        self._name = round.samples.key(sample)
        title = f"Slip with {round.samples.ids[sample]}"
        super().__init__(parent, session, title, "Pool", "it reached none of its pools")
        for pool in round.layout.pools_of(sample).tolist():
            self.which.addItem(f"{round.pool_ids[pool]} ({round.pool_positions[pool]})", round.pool_ids[pool])
        self.kinds["empty_tube"].toggled.connect(self.which.setDisabled)
        slips = [slip_sentence(round, slip) for slip in round.slips if slip.sample == sample]
        self.about.setText("\n".join(["On record:", *slips]))
        self.about.setVisible(bool(slips))
        self.withdraw_button = button("Withdraw its slips", self._withdraw)
        self.buttons.addButton(self.withdraw_button, QDialogButtonBox.ButtonRole.ResetRole)
        self.withdraw_button.setVisible(bool(slips))

    def submit(self) -> None:
        pools = [] if self._kind == "empty_tube" else [self.which.currentData()]
        landed, note = self._landed(), self.note.text().strip()
        into = None if landed is None else str(landed)
        self._session.act(
            lambda run: run.record_slip(self._name, pools, into=into, note=note, round=self._number)
        )

    def _withdraw(self) -> None:
        self._session.act(lambda run: run.record_slip(self._name, round=self._number, withdraw=True))
        self.accept()
