"""The main window: the first screen, or a side bar with the five steps."""

from pathlib import Path

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QListWidget, QMainWindow, QStackedWidget

from poolplanner.files.resources import resource
from poolplanner.gui import dialogs
from poolplanner.gui.documents import Documents
from poolplanner.gui.menus import add_menus
from poolplanner.gui.pages.calls import CallsPage
from poolplanner.gui.pages.page import PIPETTE, PLAN, RESULTS, Page
from poolplanner.gui.pages.pipette import PipettePage
from poolplanner.gui.pages.plan import PlanPage
from poolplanner.gui.pages.results import ResultsPage
from poolplanner.gui.pages.start import StartPage
from poolplanner.gui.pages.validate import ValidatePage
from poolplanner.gui.session import Session
from poolplanner.gui.sources import Source, from_files
from poolplanner.gui.storage import Storage
from poolplanner.gui.widgets.basics import holder, named, row
from poolplanner.gui.widgets.status import StatusBar


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.setWindowIcon(QIcon(str(resource("icons", "poolplanner.png"))))
        self.session = session = Session(self)
        self.storage = Storage(session)
        self.documents = Documents(self, session, self.storage)
        self.start = StartPage(self.documents, session.preferences, self.windowIcon())
        self.plan_page, self.validate_page = PlanPage(session, self.documents), ValidatePage(session)
        self.pipette_page, self.results_page = PipettePage(session, self.storage), ResultsPage(session)
        self.calls_page = CallsPage(session)
        self.pages: list[Page] = [
            self.plan_page,
            self.validate_page,
            self.pipette_page,
            self.results_page,
            self.calls_page,
        ]
        self.steps = named(QListWidget(), "Steps")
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

    def take(self, sources: list[Source]) -> None:
        """Tables are samples in the Plan step, and results in any later one."""
        if self._screens.currentIndex() == 0:
            self.documents.new()
        self.go_to(PLAN if self.session.plan is None or self.steps.currentRow() == PLAN else RESULTS)
        self.pages[self.steps.currentRow()].take(sources)

    def report(self, error: BaseException) -> None:
        self.storage.autosave()
        dialogs.report_failure(self, error)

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
        self.steps.setFixedWidth(self.fontMetrics().horizontalAdvance("    ✔ 100.0% succeed") + 38)
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.steps.currentRowChanged.connect(stack.setCurrentIndex)
        document = row(self.steps, stack)
        document.setSpacing(0)
        self._screens.addWidget(self.start)
        self._screens.addWidget(holder(document))
        self.setCentralWidget(self._screens)
        self.setStatusBar(self.status)

    def _show_document(self) -> None:
        plan = self.session.round
        self.go_to(PIPETTE if plan is not None and plan.steps_done and plan.readings is None else PLAN)
        self._screens.setCurrentIndex(1)

    def _refresh(self) -> None:
        session = self.session
        for number, page in enumerate(self.pages):
            status = page.status()
            mark = (
                "⚠ out of date"
                if session.stale and number > PLAN
                else "○ to do"
                if not status
                else status
                if status[0] == "⚠"
                else f"✔ {status}"
            )
            if (item := self.steps.item(number)) is not None:
                item.setText(f"{number + 1}  {page.title}\n    {mark}")
        name = session.path.name if session.path else session.plan.id if session.plan else ""
        self.setWindowTitle(f"{name}[*] – PoolPlanner" if name else "PoolPlanner[*]")
        self.setWindowModified(session.unsaved)
