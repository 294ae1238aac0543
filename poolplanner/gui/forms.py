"""Small dialogs that ask for a few things, and stay open until the run has accepted them."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from poolplanner.core.errors import InputError
from poolplanner.gui.widgets.basics import Banner, column, label


class FormDialog(QDialog):
    """A subclass fills `form` and does its work in `submit`, whose refusal is shown in the dialog."""

    def __init__(self, parent: QWidget, title: str, about: str = "", verb: str = "OK") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.about, self.form, self.problem = label(about), QFormLayout(), Banner()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.ok_button = self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.ok_button.setProperty("look", "primary")
        self.ok_button.setDefault(True)
        self.buttons.accepted.connect(lambda: self.accept() if self.attempt() else None)
        self.buttons.rejected.connect(self.reject)
        self.setLayout(column(self.about, self.form, self.problem, self.buttons, margin=16))
        self.about.setVisible(bool(about))
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 64))

    def submit(self) -> None:
        raise NotImplementedError

    def attempt(self) -> bool:
        try:
            self.submit()
        except InputError as error:
            self.problem.say(str(error), "error")
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
            return False
        self.problem.say("")
        return True


class ReasonDialog(FormDialog):
    """Asks why, for the report, before it lets `act` happen."""

    def __init__(
        self, parent: QWidget, title: str, about: str, verb: str, act: Callable[[str], object]
    ) -> None:
        super().__init__(parent, title, about, verb)
        self._act, self.reason = act, reason_field()
        self.form.addRow("&Reason", self.reason)
        self.reason.setFocus()

    def submit(self) -> None:
        self._act(self.reason.text())


def reason_field() -> QLineEdit:
    return QLineEdit(placeholderText="The report prints it", maxLength=300)
