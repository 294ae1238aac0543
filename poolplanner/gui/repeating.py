"""A new run on the layout and validation of an earlier one, for the samples of today."""

from collections.abc import Callable
from itertools import chain, count
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDialog, QWidget

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.gui import dialogs
from poolplanner.gui.documents import Documents
from poolplanner.gui.draft import Draft
from poolplanner.gui.sample_list import Loaded, SampleListView
from poolplanner.gui.session import Session
from poolplanner.gui.sources import from_clipboard, from_files
from poolplanner.gui.widgets.basics import STRETCH, Banner, button, column, holder, label, row, scrolling
from poolplanner.gui.widgets.fields import Field, Input
from poolplanner.gui.widgets.flow import SideBySide
from poolplanner.gui.widgets.identity import IdentityEdit
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.samples import Samples
from poolplanner.presentation.names import file_name
from poolplanner.words import counted, percent
from poolplanner.workflow.run import Run

_OPENING, _LAYING_OUT = "Opening the run", "Laying out the run"
_COUNT = Input("samples", "Or, with no list, number", "", "samples", "whole", " ")


def new_run_like(
    window: QWidget,
    session: Session,
    documents: Documents,
    begun: Callable[[bool], None],
    path: Path | None = None,
) -> None:
    """Like the run at `path`, else the open one, else one to be chosen. `begun` is told whether to print."""

    def ask(model: Run) -> None:
        dialog = RepeatDialog(window, session, documents, model)
        dialog.begun.connect(begun)
        dialog.open()
        dialog.list_button.click()

    if path is None and session.run is not None:
        ask(session.run)
    elif chosen := [path] if path else dialogs.choose_files(window, "The run to repeat", dialogs.RUNS):
        session.tasks.start(_OPENING, lambda _: Run.open(chosen[0]), ask)


class RepeatDialog(QDialog):
    """The run is laid out as soon as there are samples, so that what is wrong with them is seen beside them.

    It is saved beside its model. `begun` comes once it is the window's run, with whether to print its protocol.
    """

    begun = Signal(bool)

    def __init__(self, window: QWidget, session: Session, documents: Documents, model: Run) -> None:
        super().__init__(window)
        self.setWindowTitle("New run like this")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAcceptDrops(True)
        self._session, self._documents, self._model = session, documents, model.plan
        self._folder = model.path.absolute().parent if model.path else None
        self._made: Run | None = None
        self._made_for = Identity()
        self.view, self.identity, self.count = SampleListView(session.tasks), IdentityEdit(), Field(_COUNT)
        self.outcome = Banner()
        destination = label(f"It is saved beside {model.path.name}." if model.path else "", "hint")
        self.identity.setValue(documents.proposed_identity())
        self.count.title.setWordWrap(False)
        self.list_button = button("Scan file or sample list…", self._choose)
        self.paste_button = button("Paste", lambda: self.view.read(from_clipboard()[0]))
        self.plan_button = button("Make a new plan instead", self._plan_anew)
        self.start_button = button("Start the run", lambda: self._start(printing=False))
        self.print_button = button(
            "Start and print the protocol", lambda: self._start(printing=True), "primary"
        )
        side = holder(column(self.identity, destination, STRETCH))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 38))
        samples = column(row(self.list_button, self.paste_button, STRETCH, self.count), self.view)
        body = holder(
            column(label(_about(model.plan), "lead"), self.outcome, SideBySide(holder(samples), side))
        )
        actions = row(
            self.plan_button, STRETCH, button("Cancel", self.reject), self.start_button, self.print_button
        )
        self.setLayout(column(scrolling(body), actions, margin=14))
        available = self.screen().availableSize()
        self.resize(min(980, available.width() - 20), min(560, available.height() - 60))
        self.view.valueChanged.connect(self._lay_out)
        self.count.valueChanged.connect(self._number)
        self.finished.connect(self._stop)
        self._lay_out()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        self.view.read(from_files(paths)[0])

    def _choose(self) -> None:
        for source in from_files(
            dialogs.choose_files(self, "Today's scan file or sample list", dialogs.TABLES)
        ):
            self.count.setValue(None)
            self.view.read(source)

    def _number(self, samples: int | None) -> None:
        try:
            if samples is not None:
                self.view.setValue(Loaded("The numbered list", Samples.numbered(samples)))
        except InputError as error:
            self.view.setValue(None)
            self._refuse(error)

    def _lay_out(self, then: Callable[[], None] | None = None) -> None:
        loaded, identity = self.view.value(), self.identity.value()
        self._session.tasks.cancel(_LAYING_OUT)
        self._show(None)
        if loaded is None:
            return

        def work(progress: Progress) -> Run:
            if loaded.design is not None:
                raise InputError(f"{loaded.origin} is a design. A run like this takes a list of samples.")
            return Run.create(like=self._model, samples=loaded.samples, progress=progress, **vars(identity))

        def done(run: Run) -> None:
            self._made_for = identity
            self._show(run)
            if then is not None:
                then()

        self.outcome.say("Laying out the run…", "info")
        self._session.tasks.start(_LAYING_OUT, work, done, self._refuse)

    def _show(self, run: Run | None) -> None:
        self._made = run
        self.outcome.say(
            [_fit(run.plan), *run.notes] if run else "", "info" if run and run.plan.validated else "warning"
        )
        self.plan_button.setVisible(run is not None and (bool(run.notes) or not run.plan.validated))
        for each in (self.start_button, self.print_button):
            each.setEnabled(run is not None)

    def _refuse(self, error: InputError) -> None:
        self.outcome.say(str(error), "error")
        self.plan_button.setVisible(self.view.value() is not None)

    def _start(self, *, printing: bool) -> None:
        self.setFocus()  # Finishes an edit that is still open.
        if (run := self._made) is None:
            return
        if self.identity.value() != self._made_for:  # The name goes into the controls and the id.
            self._lay_out(lambda: self._start(printing=printing))
        elif self._documents.begin(run):
            self.hide()
            saved = self._folder is not None and self._documents.save_to(_free_path(self._folder, run.plan))
            self.begun.emit((saved or self._documents.save_as()) and printing)
            self.accept()

    def _plan_anew(self) -> None:
        loaded = self.view.value()
        if loaded is not None and self._documents.may_discard():
            inputs = Draft.of(self._model).changed(samples=len(loaded.samples), pools=None).inputs
            listed = None if loaded.design else loaded.samples
            self._session.begin(Draft(inputs, listed, loaded.design, loaded.origin))
            self.accept()

    def _stop(self) -> None:
        self.view.stop()
        self._session.tasks.cancel(_LAYING_OUT)


def _free_path(folder: Path, plan: Plan) -> Path:
    paths = (
        folder / file_name(plan, ".poolplan", what) for what in chain([""], map("({})".format, count(2)))
    )
    return next(path for path in paths if not path.exists())


def _about(model: Plan) -> str:
    layout, assay = model.template or model, model.settings.assay
    return (
        f"The layout of {model.identity.name or f'plan {model.id}'}: up to "
        f"{counted(len(layout.samples), 'sample')} in {counted(len(layout.pool_ids), 'pool')}, "
        f"for {percent(assay.prevalence)} positives. Readout: {assay.model.title}."
    )


def _fit(plan: Plan) -> str:
    empty = len((plan.template or plan).samples) - len(plan.samples)
    places = f"leave {counted(empty, 'place')} empty" if empty else "fill the layout"
    return f"The samples {places}. The plan is {'validated' if plan.validated else 'not validated'}."
