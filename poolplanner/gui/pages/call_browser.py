"""The calls in a table and on their source plates, and the wells behind each."""

from collections import Counter
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from poolplanner.core.progress import Progress
from poolplanner.gui.plate_looks import PlateLooks
from poolplanner.gui.session import Session
from poolplanner.gui.widgets.basics import column, combo, holder, label, named, row
from poolplanner.gui.widgets.calls_model import CallsModel, arranged, shown_columns
from poolplanner.gui.widgets.plates import PlatePicker
from poolplanner.gui.widgets.tables import SmallTable, Table
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.calls import Call, Calls
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.evidence import call_sentence, suspect_rows, wells_behind
from poolplanner.presentation.listings import Rows

_CALL_COLUMN, _SUSPECTS = 1, 2
_EXPLAINING = "Looking up the wells"


class CallBrowser(QWidget):
    """`retest_wanted` gives the samples that the user wants tested again."""

    retest_wanted = Signal(list)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._tasks = session.tasks
        self._shown: tuple[Plan, Calls] | None = None
        self._looks: PlateLooks | None = None
        self._plate_titles: list[str] = []
        self._wanted: int | None = None
        hint = "Search by id, barcode, well or call"
        self.search = named(QLineEdit(placeholderText=hint, clearButtonEnabled=True), "Search")
        self.analytes, self.model = combo("Analyte"), CallsModel()
        self.analytes.setMinimumContentsLength(14)
        self.table, self.plates = Table("Calls", self.model), PlatePicker("Tubes")
        self.plates.names.setMinimumContentsLength(24)
        self.plates.view.setMinimumHeight(170)
        self.reason, self.wells = label(), SmallTable("Wells behind the call", wrapping=-1)
        self.suspects, self.tabs = SmallTable("Suspect wells"), QTabWidget()
        self.tabs.addTab(holder(column(self.plates, margin=8)), "Source plate")
        self.tabs.addTab(self.wells, "Its wells")
        self.tabs.addTab(self.suspects, "")
        self.tabs.setTabVisible(_SUSPECTS, False)
        self.retest_action = QAction("Add to the retest", self.table)
        self.retest_action.triggered.connect(lambda: self.retest_wanted.emit(self.selected()))
        self.table.addAction(self.retest_action)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        side = column(self.tabs, self.reason)
        side.setStretch(0, 1)
        self.reason.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        halves = row(column(row(self.search, self.analytes), self.table), side)
        halves.setStretch(0, 3)
        halves.setStretch(1, 2)
        self.setLayout(halves)
        header = self.table.horizontalHeader()
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(_CALL_COLUMN, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._arrange)
        self.search.textChanged.connect(self._arrange)
        self.analytes.activated.connect(self._arrange)
        self.table.selectionModel().currentRowChanged.connect(self._explain)
        self.plates.picked.connect(self._pick)

    @property
    def analyte(self) -> str | None:
        """The one that is shown, or None for all together."""
        return self.analytes.currentText() if self.analytes.currentIndex() > 0 else None

    def selected(self) -> list[str]:
        """The selected samples, as the run knows them."""
        assert self._shown is not None
        return [self._shown[0].samples.key(self.model.samples[line]) for line in self.table.selected_rows()]

    def show_calls(self, plan: Plan, calls: Calls) -> None:
        if self._shown is None or self._shown[0].id != plan.id:
            self._looks, self._wanted = None, None
            self.search.clear()
        elif self.table.currentIndex().row() > 0:
            self._wanted = self.model.samples[self.table.currentIndex().row()]
        self._shown, names = (plan, calls), ["All analytes", *calls.analytes]
        if names != [self.analytes.itemText(place) for place in range(self.analytes.count())]:
            self.analytes.clear()
            self.analytes.addItems(names)
        self.tabs.setTabText(0, f"Source {plan.first.source_format.noun}")
        self.analytes.setVisible(len(calls.analytes) > 1)
        self.model.show(calls, [], [])  # No earlier call is shown under the new summary.
        self._arrange()

    def _own_calls(self) -> Calls:
        assert self._shown is not None
        return self._shown[1].analytes[self.analyte] if self.analyte else self._shown[1]

    def _arrange(self) -> None:
        if self._shown is None:
            return
        (plan, calls), own, header = self._shown, self._own_calls(), self.table.horizontalHeader()
        columns, search, known = shown_columns(plan, own), self.search.text(), self._looks
        sort_by = header.sortIndicatorSection()
        sort_by = sort_by if 0 <= sort_by < len(columns) else _CALL_COLUMN
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder

        def work(progress: Progress) -> tuple[list[int], PlateLooks, list[str], Rows]:
            samples = arranged(own, columns, sort_by, descending, search)
            return (
                samples,
                known or PlateLooks(plan.first),
                _plate_titles(plan, own),
                suspect_rows(plan, calls),
            )

        def show(found: tuple[list[int], PlateLooks, list[str], Rows]) -> None:
            samples, self._looks, self._plate_titles, suspects = found
            wanted, self._wanted = self._wanted, None
            self._show_suspects(suspects)
            self.model.show(own, columns, samples)
            self.table.fit_columns()
            self.table.selectRow(samples.index(wanted) if wanted is not None and wanted in samples else 0)
            self._explain()

        self._tasks.start("Sorting", work, show, quiet=True)

    def _show_suspects(self, rows: Rows) -> None:
        self.suspects.setValue(rows)
        self.tabs.setTabText(_SUSPECTS, f"Suspect wells ({len(rows) - 1})")
        self.tabs.setTabVisible(_SUSPECTS, len(rows) > 1)

    def _pick(self, position: Position) -> None:
        if self._looks is None or (sample := self._looks.sample_at.get(position)) is None:
            return
        if sample in self.model.samples:
            self.table.selectRow(self.model.samples.index(sample))
        else:
            self._wanted = sample
            self.search.clear()

    def _explain(self) -> None:
        if self._shown is None or self._looks is None:
            return
        (plan, calls), line, analyte = self._shown, self.table.currentIndex().row(), self.analyte
        sample = self.model.samples[line] if line >= 0 else None
        self.plates.show_plates(
            self._looks.source_plates,
            plan.first.source_format,
            partial(self._looks.called, calls=self._own_calls(), chosen=sample),
            [] if sample is None else [plan.samples.positions[sample].plate],
            self._plate_titles,
        )
        if sample is None:
            self._tasks.cancel(_EXPLAINING)
            self._show_wells(("No sample matches the search.", [[]]))
            return
        self.plates.view.setValue(plan.samples.positions[sample].well)
        self._tasks.start(
            _EXPLAINING,
            lambda _: (call_sentence(plan, calls, sample), wells_behind(plan, calls, sample, analyte)),
            self._show_wells,
            quiet=True,
        )

    def _show_wells(self, found: tuple[str, Rows]) -> None:
        self.reason.setText(found[0])
        self.wells.setValue(found[1])


def _plate_titles(plan: Plan, calls: Calls) -> list[str]:
    """Each source plate's name, with how many tubes are to be pulled from it."""
    notable = np.flatnonzero(calls.positive | calls.retest).tolist()
    counts = Counter((plan.samples.positions[sample].plate, calls.call(sample)) for sample in notable)

    def title(plate: str) -> str:
        words: dict[Call, str] = {"Positive": "positive", "Retest": "retest"}
        parts = [f"{counts[plate, call]} {word}" for call, word in words.items() if counts[plate, call]]
        return f"{plate}: {', '.join(parts) or 'all negative'}"

    return list(map(title, plan.first.source_plates))
