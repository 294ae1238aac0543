"""Step 5: the calls, and the wells behind each."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from poolplanner.core.assay import DECODER_NAMES, DECODERS, Decoder
from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.gui.exports import export_the_calls
from poolplanner.gui.pages.page import PIPETTE, RESULTS, Page
from poolplanner.gui.session import Session
from poolplanner.gui.widgets.basics import (
    STRETCH,
    Banner,
    button,
    column,
    combo,
    holder,
    label,
    menu_button,
    named,
    row,
)
from poolplanner.gui.widgets.calls_model import CallsModel, arranged
from poolplanner.gui.widgets.tables import SmallTable, Table
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.presentation.evidence import suspect_rows, wells_behind
from poolplanner.presentation.listings import call_columns
from poolplanner.workflow.exporting import CALL_FORMATS

_DECODING = "Decoding"
_CALL_COLUMN = 1


class CallsPage(Page):
    title = "Calls"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._shown: Calls | None = None
        self._tried: tuple[Plan, Decoder] | None = None
        self._decoder_of = ""
        self.summary, self.alarms, self.notes = label(look="figure"), Banner(), Banner()
        self.search = named(
            QLineEdit(placeholderText="Search by id, barcode, well or call", clearButtonEnabled=True),
            "Search",
        )
        self.decoder = combo("Decoder")
        self.decoder.addItems([f"{DECODER_NAMES[name]} decoder" for name in DECODERS])
        self.decoder.setMinimumContentsLength(15)
        self.model = CallsModel()
        self.table = Table("Calls", self.model)
        self.wells = SmallTable("Wells behind the call")
        self.suspects = SmallTable("Suspect wells")
        self._wells_title, self._suspects_title = label(look="heading"), label(look="heading")
        exports = {
            f"{spec.title}…": partial(export_the_calls, self, session, kind)
            for kind, spec in CALL_FORMATS.items()
        }
        retests = {
            "The uncertain samples": partial(self._retest, False),
            "The positives too": partial(self._retest, True),
        }
        self.export_button = menu_button("Export", exports, "primary")
        self.retest_button = menu_button("Plan the retest", retests)
        self.retry_button = button("Decode", self._decode)
        tables = row(
            column(self.search, self.table),
            column(self._wells_title, self.wells, self._suspects_title, self.suspects),
        )
        tables.setStretch(0, 3)
        tables.setStretch(1, 2)
        self._tables = holder(tables)
        body = column(self.summary, self.alarms, self.notes, self._tables, STRETCH)
        body.setStretchFactor(self._tables, 100)
        self.arrange(body, self.decoder, self.retry_button, STRETCH, self.retest_button, self.export_button)
        header = self.table.horizontalHeader()
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(_CALL_COLUMN, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._arrange)
        self.search.textChanged.connect(self._arrange)
        self.decoder.activated.connect(self.redraw)
        self.table.selectionModel().currentRowChanged.connect(self._show_wells)
        session.tasks.changed.connect(self._enable)

    def missing(self) -> tuple[str, int] | None:
        plan = self.session.plan
        return (
            ("There are no readings yet. Import the instrument's file.", RESULTS)
            if plan and not plan.read_rounds
            else super().missing()
        )

    def status(self) -> str:
        calls = self.session.calls
        return "" if calls is None else calls.summary.split(",")[0] if calls.reportable else "⚠ do not report"

    def redraw(self) -> None:
        plan = self.session.plan
        assert plan is not None
        if self._decoder_of != plan.id:
            self._decoder_of = plan.id
            self.decoder.setCurrentIndex(DECODERS.index(plan.settings.decoder))
        self.decoder.setVisible(plan.settings.assay.adds_up)
        calls = self._calls()
        if calls is None and (
            self._tried is None or self._tried[0] is not plan or self._tried[1] != self._decoder()
        ):
            self._decode()
        elif calls is not None and calls is not self._shown:
            self._shown = calls
            self.summary.setText(calls.summary)
            self.alarms.say([notice.text for notice in calls.notices if notice.serious], "error")
            self.notes.say([notice.text for notice in calls.notices if not notice.serious])
            self._suspects_title.setText("Suspect wells" if calls.suspect_pools else "Suspect wells: none")
            self.suspects.setVisible(bool(calls.suspect_pools))
            self.suspects.setValue(suspect_rows(plan, calls))
            self.model.show(calls, call_columns(plan, calls), [])
            self._arrange()
        self._enable()

    def _decoder(self) -> Decoder:
        return DECODERS[self.decoder.currentIndex()]

    def _calls(self) -> Calls | None:
        calls = self.session.calls
        return calls if calls is not None and calls.decoder == self._decoder() else None

    def _enable(self) -> None:
        ready = self._calls() is not None
        self._tables.setVisible(ready)
        self.export_button.setEnabled(ready)
        self.retest_button.setEnabled(ready)
        decoding = self.session.tasks.is_running(_DECODING)
        self.retry_button.setVisible(not ready and not decoding)
        if not ready:
            self.summary.setText("Decoding…" if decoding else "No calls")

    def _decode(self) -> None:
        plan, decoder = self.session.plan, self._decoder()
        assert plan is not None
        self._tried, self._shown = (plan, decoder), None
        self.alarms.say("")
        self.notes.say("")

        def work(progress: Progress) -> Calls:
            from poolplanner.workflow.decoding import decode_plan

            return decode_plan(plan, decoder)

        self.session.tasks.start(_DECODING, work, partial(self._take_calls, plan), self._refuse)

    def _take_calls(self, plan: Plan, calls: Calls) -> None:
        self._tried = None
        self.session.set_calls(plan, calls)

    def _refuse(self, error: InputError) -> None:
        self.alarms.say(str(error), "error")

    def _arrange(self) -> None:
        plan, calls, header = self.session.plan, self._calls(), self.table.horizontalHeader()
        if plan is None or calls is None:
            return
        columns, search = call_columns(plan, calls), self.search.text()
        sort_by = min(header.sortIndicatorSection(), len(columns) - 1)
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder

        def show(samples: list[int]) -> None:
            self.model.show(calls, columns, samples)
            self.table.fit_columns()
            self.table.selectRow(0)
            self._show_wells()

        self.session.tasks.start(
            "Sorting", lambda _: arranged(calls, columns, sort_by, descending, search), show
        )

    def _show_wells(self) -> None:
        plan, calls, line = self.session.plan, self._calls(), self.table.currentIndex().row()
        if plan is None or calls is None or line < 0:
            self._wells_title.setText("No sample matches the search.")
            self.wells.setValue([[]])
            return
        sample = self.model.samples[line]
        self._wells_title.setText(f"The wells behind {plan.samples.ids[sample]}")
        self.wells.setValue(wells_behind(plan, calls, sample))

    def _retest(self, include_positives: bool) -> None:
        def done(round: Round) -> None:
            self.session.show_round(round.number)
            self.step_wanted.emit(PIPETTE)

        self.session.start(
            "Planning the retest", lambda run, _: run.add_round(include_positives=include_positives), done
        )
