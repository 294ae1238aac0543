"""The main window: the first screen, or a side bar with the five steps."""

from pathlib import Path

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QResizeEvent
from PySide6.QtWidgets import QApplication, QListWidget, QMainWindow, QStackedWidget

from poolplanner.files.resources import resource
from poolplanner.gui import dialogs
from poolplanner.gui.documents import Documents
from poolplanner.gui.exports import WrittenBanner, print_protocol
from poolplanner.gui.menus import add_menus
from poolplanner.gui.pages.calls import CallsPage
from poolplanner.gui.pages.page import CALLS, PIPETTE, PLAN, RESULTS, Page
from poolplanner.gui.pages.pipette import PipettePage
from poolplanner.gui.pages.plan import PlanPage
from poolplanner.gui.pages.results import ResultsPage
from poolplanner.gui.pages.start import StartPage
from poolplanner.gui.pages.validate import ValidatePage
from poolplanner.gui.repeating import new_run_like
from poolplanner.gui.session import Session
from poolplanner.gui.sources import Source, from_files
from poolplanner.gui.storage import Storage
from poolplanner.gui.theme import unstyled
from poolplanner.gui.widgets.basics import Banner, button, column, holder, named, row
from poolplanner.gui.widgets.status import StatusBar
from poolplanner.presentation.names import file_name

# In a narrower window, the side bar has only each step's number and sign.
_NARROW = 900
_USUAL_WIDEST, _STEP_MARGINS = "✔ 100.0% succeed", 46


class Window(QMainWindow):
    @unstyled()
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.setWindowIcon(QIcon(str(resource("icons", "poolplanner.png"))))
        self.session = session = Session(self)
        self.storage = Storage(session)
        self.documents = Documents(self, session, self.storage)
        self.start = StartPage(self.documents, session.preferences, self.windowIcon(), self.repeat)
        self.plan_page, self.validate_page = PlanPage(session, self.documents), ValidatePage(session)
        self.pipette_page, self.results_page = (
            PipettePage(session, self.storage, self.documents),
            ResultsPage(session),
        )
        self.calls_page = CallsPage(session)
        self.pages: list[Page] = [
            self.plan_page,
            self.validate_page,
            self.pipette_page,
            self.results_page,
            self.calls_page,
        ]
        self.steps, self.written = named(QListWidget(), "Steps"), WrittenBanner(session, self.documents.save)
        self.conflict = Banner(
            button("Save as…", self.documents.save_as),
            button("Open it again", lambda: self.documents.open(session.path)),
        )
        self.status = StatusBar(session.tasks)
        self._screens, self._closed = QStackedWidget(), False
        self._arrange()
        add_menus(self)
        session.changed.connect(self._refresh)
        session.replaced.connect(self._show_document)
        session.said.connect(self.status.say)
        session.tasks.failed.connect(self.report)
        self.storage.failed.connect(self.status.say)
        self._refresh()
        available = self.screen().availableSize()
        self.resize(min(1280, available.width()), min(800, available.height() - 40))
        self.restoreGeometry(QByteArray.fromBase64(session.preferences.get("geometry", "").encode()))

    def go_to(self, step: int) -> None:
        self.steps.setCurrentRow(step)

    def repeat(self, path: Path | None = None) -> None:
        """Start a new run like the one at `path`, or like the open one."""

        def begun(printing: bool) -> None:
            self.go_to(PIPETTE)
            if printing:
                print_protocol(self, self.session)

        new_run_like(self, self.session, self.documents, begun, path)

    def take(self, sources: list[Source]) -> None:
        """Tables are samples in the Plan step, and results in any later one."""
        if self._screens.currentIndex() == 0:
            self.documents.new()
        self.go_to(PLAN if self.session.plan is None or self.steps.currentRow() == PLAN else RESULTS)
        self.pages[self.steps.currentRow()].take(sources)

    def find_sample(self) -> None:
        """Among the calls if there are any to show, and else on the plates."""
        if self.steps.currentRow() not in (PIPETTE, CALLS):
            self.go_to(CALLS if self.session.calls else PIPETTE)
        self.pages[self.steps.currentRow()].find_sample()

    def open_when_free(self, path: Path) -> None:
        """For the system's request, which can come while a dialog is working on the open run."""
        if QApplication.activeModalWidget() is None:
            self.documents.open(path)
        else:
            QTimer.singleShot(200, self, lambda: self.open_when_free(path))

    def report(self, error: BaseException) -> None:
        self.storage.autosave()
        dialogs.report_failure(self, error)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._refresh()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        if paths and paths[0].suffix.lower() == ".poolplan":
            self.documents.open(paths[0])
        elif paths:
            self.take(from_files(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closed:
            return
        if not self.documents.may_discard():
            event.ignore()
            return
        self._closed = True
        self.session.preferences.set(geometry=bytes(self.saveGeometry().toBase64().data()).decode())
        self.plan_page.forget()
        self.session.tasks.shut_down()
        self.storage.close()

    def _arrange(self) -> None:
        stack = QStackedWidget()
        for page in self.pages:
            stack.addWidget(page)
            self.steps.addItem("")
            page.step_wanted.connect(self.go_to)
        self.steps.setObjectName("steps")
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.steps.currentRowChanged.connect(stack.setCurrentIndex)
        self.steps.currentRowChanged.connect(self.written.dismiss)
        main = column(self.conflict, stack, self.written)
        main.setSpacing(0)
        main.setStretchFactor(stack, 1)
        document = row(self.steps, main)
        document.setSpacing(0)
        self._screens.addWidget(self.start)
        self._screens.addWidget(holder(document))
        self.setCentralWidget(self._screens)
        self.setStatusBar(self.status)

    def _show_document(self) -> None:
        """A run that is under way opens where its work goes on."""
        plan, round = self.session.plan, self.session.round
        if (
            plan is None
            or round is None
            or not plan.in_use
            or not (self.session.path or self.session.unsaved)
        ):
            self.go_to(PLAN)
        else:
            self.go_to(CALLS if round.has_readings else PIPETTE)
        self._screens.setCurrentIndex(1)

    def _refresh(self) -> None:
        session = self.session
        marks = [
            _mark(page.status(), session.stale and number > PLAN) for number, page in enumerate(self.pages)
        ]
        narrow, width = self.width() < _NARROW, self.steps.fontMetrics().horizontalAdvance
        for number, (page, mark) in enumerate(zip(self.pages, marks, strict=True)):
            if (item := self.steps.item(number)) is not None:
                text = f"{number + 1}  {page.title}\n    {mark}"
                item.setText(f"{number + 1} {mark[0]}" if narrow else text)
                item.setToolTip(f"{page.title}: {mark}" if narrow else "")
                item.setData(Qt.ItemDataRole.AccessibleTextRole, text)
        widest = width("5 ✔") - 8 if narrow else max(width(f"    {mark}") for mark in (*marks, _USUAL_WIDEST))
        self.steps.setFixedWidth(widest + _STEP_MARGINS)
        self.conflict.say(session.conflict, "error")
        self.setWindowTitle(_title(session))
        self.setWindowModified(session.unsaved)


def _mark(status: str, stale: bool) -> str:
    """A status that does not begin with a sign of its own is of something done."""
    if stale:
        return "⚠ out of date"
    if not status:
        return "○ to do"
    return f"✔ {status}" if status[0].isalnum() else status


def _title(session: Session) -> str:
    plan, path = session.plan, session.path
    if plan is None:
        return "PoolPlanner[*]"
    name = plan.identity.name
    if path is not None and path.name != file_name(plan, path.suffix):
        name = f"{name} ({path.name})" if name else path.name
    # Qt puts the sign of unsaved work in the place of [*], unless that is doubled.
    return f"{(name or plan.id).replace('[*]', '[*][*]')}[*] – PoolPlanner"
