"""Excluding a well, correcting it or typing it in."""

from PySide6.QtWidgets import QDialogButtonBox, QLineEdit, QRadioButton, QWidget

from poolplanner.core.errors import InputError
from poolplanner.gui.forms import FormDialog, reason_field
from poolplanner.gui.session import Session
from poolplanner.gui.widgets.basics import button, combo, label, named, row
from poolplanner.lab.run.round import Round
from poolplanner.presentation.heat import target_titles
from poolplanner.workflow.editing import position_in


class WellDialog(FormDialog):
    """It opens on the pool or control `well`, and on `target` where there are several."""

    def __init__(self, parent: QWidget, session: Session, well: str, target: str | None = None) -> None:
        assert session.round is not None
        super().__init__(parent, f"Edit a well of round {session.round.number}", verb="Record")
        self._session, self._number = session, session.round.number
        self.well = QLineEdit(well, placeholderText="A pool, a control or a well")
        self.now, self.targets, self.reason = label(look="muted"), combo("Target"), reason_field()
        self.typed, self.excluded = QRadioButton("It rea&ds"), QRadioButton("E&xclude it: decode without it")
        model = session.round.settings.assay.model
        hint = "A Ct, or Undetermined" if model.has_non_detects else "As in the instrument's file"
        self.value = named(QLineEdit(placeholderText=hint), "Reading")
        titles = target_titles(session.round)
        for key, title in titles.items():
            self.targets.addItem(title, key)
        self.targets.addItem("All targets", None)
        self.targets.setCurrentIndex(list(titles).index(target) if target in titles else 0)
        self.next_button = button("Record, and &next well", self._next)
        self.buttons.addButton(self.next_button, QDialogButtonBox.ButtonRole.ActionRole)
        self.form.addRow("&Well", self.well)
        self.form.addRow("", self.now)
        self.form.addRow("&Target", self.targets)
        self.form.addRow("", row(self.typed, self.value))
        self.form.addRow("", self.excluded)
        self.form.addRow("&Reason", self.reason)
        self.form.setRowVisible(self.targets, len(titles) > 1)
        self.typed.setChecked(True)
        self.typed.toggled.connect(self._switch)
        self.well.textChanged.connect(self._describe)
        self._describe()
        self.value.setFocus()

    @property
    def _round(self) -> Round:
        assert self._session.plan is not None
        return self._session.plan.round(self._number)

    def submit(self) -> None:
        value, target = self.value.text() if self.typed.isChecked() else None, self.targets.currentData()
        if value is not None and not value.strip():
            raise InputError("Type the reading, or choose to exclude the well.")
        if value is not None and target is None:
            raise InputError("A reading is of one target. Choose which.")
        sentence = self._session.act(
            lambda run: run.set_reading(
                self.well.text(), value, self.reason.text(), target=target, round=self._number
            ),
            "Exclude a well" if value is None else "Edit a well",
        )
        self._session.said.emit(sentence)

    def _switch(self, typed: bool) -> None:
        self.value.setEnabled(typed)
        if len(self._round.targets) > 1:
            # What spoils a well spoils it for every target.
            self.targets.setCurrentIndex(0 if typed else self.targets.count() - 1)

    def _named_well(self) -> str | None:
        try:
            position = position_in(self._round, self.well.text())
        except InputError:
            return None
        return self._round.well_ids.get(position) if position else None

    def _describe(self) -> None:
        round, name = self._round, self._named_well()
        if name is None:
            self.now.setText("This round has no such pool or control.")
            return
        readings = ", ".join(
            f"{target} {found.text(name, round.settings.assay.readout)}".strip()
            for target, found in round.readings_by_target.items()
        )
        self.now.setText(f"{name} in {round.positions[name]}: {readings}.")

    def _next(self) -> None:
        if not self.attempt():
            return
        names = list(self._round.positions)
        following = names[names.index(self._named_well() or "") + 1 :]
        if not following:
            self.accept()
            return
        self.well.setText(following[0])
        self.value.clear()
        self.value.setFocus()
