"""A run's name, operator and notes, to be typed."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from poolplanner.core.errors import InputError
from poolplanner.gui.widgets.basics import column
from poolplanner.gui.widgets.fields import Field, Input
from poolplanner.lab.run.identity import Identity

_INPUTS = (
    Input("name", "Run name", "It is printed on every page, sheet and worklist.", kind="text"),
    Input("operator", "Operator", "", kind="text"),
    Input("notes", "Notes", "", kind="notes", blank="Kit lot, instrument…"),
)


class IdentityEdit(QWidget):
    """Text that an identity cannot take stays in its box, with the reason, and changes nothing."""

    valueChanged = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._value = Identity()
        self.fields = {spec.name: Field(spec) for spec in _INPUTS}
        layout = column(*self.fields.values())
        layout.setSpacing(6)
        self.setLayout(layout)
        for name, each in self.fields.items():
            each.valueChanged.connect(partial(self._edit, name))

    def value(self) -> Identity:
        return self._value

    def setValue(self, identity: Identity) -> None:
        self._value = identity
        for name, each in self.fields.items():
            each.setValue(getattr(identity, name))
            each.set_error("")

    def _edit(self, name: str, text: str | None) -> None:
        try:
            self._value = replace(self._value, **{name: text or ""})
        except InputError as error:
            self.fields[name].set_error(str(error))
        else:
            self.fields[name].set_error("")
            self.valueChanged.emit(self._value)
