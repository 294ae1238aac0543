"""What a run is called, and what was done to it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QPlainTextEdit, QWidget

from poolplanner.gui.forms import FormDialog
from poolplanner.gui.session import Session, set_undone
from poolplanner.gui.widgets.basics import STRETCH, button, column, label, row
from poolplanner.gui.widgets.tables import SmallTable
from poolplanner.lab.run.entries import Entry
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.record import entry_rows, history_rows


class IdentityDialog(FormDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        assert session.plan is not None
        about = f"These go on the printouts and worklists of plan {session.plan.id}. No well moves."
        super().__init__(parent, "Run details", about)
        self._session, self._before = session, session.plan.identity
        self.name, self.operator = QLineEdit(self._before.name), QLineEdit(self._before.operator)
        self.date = QLineEdit(self._before.date, placeholderText="such as 2026-01-31")
        self.notes = QPlainTextEdit(
            tabChangesFocus=True, placeholderText="Kit lot, instrument, anything else"
        )
        self.notes.setPlainText(self._before.notes)
        self.notes.setFixedHeight(5 * self.fontMetrics().lineSpacing())
        self.form.addRow("&Name", self.name)
        self.form.addRow("&Operator", self.operator)
        self.form.addRow("&Date", self.date)
        self.form.addRow("No&tes", self.notes)
        self.name.setFocus()

    def submit(self) -> None:
        typed = Identity(
            self.name.text(), self.operator.text(), self.date.text().strip(), self.notes.toPlainText()
        )
        # Only what was changed here, so that another window's change to the rest stands.
        changes = {name: text for name, text in vars(typed).items() if text != getattr(self._before, name)}
        self._session.act(lambda run: run.set_identity(**changes))
        if "operator" in changes:
            self._session.preferences.set(operator=typed.operator)


class _Listing(QDialog):
    """A table that follows the run."""

    def __init__(self, parent: QWidget, session: Session, title: str, about: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self.table = session, SmallTable(title, wrapping=3)
        self._actions = row(STRETCH, button("Close", self.accept))
        self.setLayout(column(label(about), self.table, self._actions, margin=16))
        available = self.screen().availableSize()
        self.resize(min(860, available.width() - 40), min(420, available.height() - 60))
        session.changed.connect(self._follow)

    def redraw(self, plan: Plan) -> None:
        raise NotImplementedError

    def _follow(self) -> None:
        if self._session.plan is not None:
            self.redraw(self._session.plan)


class HistoryDialog(_Listing):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, session, "History", "What was done to this run, as the report lists it.")
        self._follow()
        self.table.scrollToBottom()

    def redraw(self, plan: Plan) -> None:
        self.table.setValue(history_rows(plan))


class EntriesDialog(_Listing):
    def __init__(self, parent: QWidget, session: Session) -> None:
        about = (
            "Each updates the wells that it covers. One that is undone stays on record, and can be restored."
        )
        super().__init__(parent, session, "Imports and edits", about)
        self._entries: list[Entry] = []
        self.undo_button = button("&Undo", self._toggle)
        self._actions.insertWidget(0, self.undo_button)
        self.table.setSelectionMode(SmallTable.SelectionMode.SingleSelection)
        self.table.selectionModel().currentRowChanged.connect(self._name_button)
        self._follow()

    def redraw(self, plan: Plan) -> None:
        line = self.table.currentIndex().row()
        self._entries = [entry for _, entry in plan.entries]
        self.table.setValue(entry_rows(plan))
        self.table.selectRow(line if line >= 0 else len(self._entries) - 1)
        self._name_button()

    def _chosen(self) -> Entry | None:
        line = self.table.currentIndex().row()
        return self._entries[line] if line >= 0 else None

    def _name_button(self) -> None:
        entry = self._chosen()
        self.undo_button.setEnabled(entry is not None)
        self.undo_button.setText(
            "&Undo" if entry is None else f"{'&Restore' if entry.undone else '&Undo'} no. {entry.number}"
        )

    def _toggle(self) -> None:
        if (entry := self._chosen()) is not None:
            self._session.act(lambda run: set_undone(run, [entry], not entry.undone))
