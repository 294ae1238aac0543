"""The calls as a table that stays quick with 100,000 rows."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from poolplanner.gui.theme import colours
from poolplanner.gui.widgets.tables import TOP, Index, TextModel
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.listings import CallColumn, by_urgency, call_columns

_SIGNS = {"Positive": "✚ ", "Retest": "↻ ", "Negative": ""}
_DIGITS = re.compile(r"\d+")


class CallsModel(TextModel):
    """`samples` are those shown, in order."""

    def __init__(self) -> None:
        super().__init__()
        self.samples: list[int] = []
        self._columns: list[CallColumn] = []
        self._calls: Calls | None = None

    def show(self, calls: Calls, columns: list[CallColumn], samples: list[int]) -> None:
        self.beginResetModel()
        self._calls, self._columns, self.samples = calls, columns, samples
        self.headings = [column.title for column in columns]
        self.endResetModel()

    def rowCount(self, parent: Index = TOP) -> int:
        return len(self.samples)

    def cell(self, row: int, column: int) -> str:
        text = self._columns[column].text(self.samples[row])
        return _SIGNS[text] + text if self._columns[column].kind == "call" else text

    def copied(self, row: int, column: int) -> str:
        return (
            self._columns[column].text(self.samples[row])
            if self._columns[column].kind == "call"
            else super().copied(row, column)
        )

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != Qt.ItemDataRole.BackgroundRole or self._calls is None:
            return super().data(index, role)
        column = self._columns[index.column()]
        sample = self.samples[index.row()]
        call = column.text(sample) if column.kind == "call" else self._calls.call(sample)
        grounds = {"Positive": colours().danger_soft, "Retest": colours().warm_soft}
        return QColor(grounds[call]) if call in grounds else None


def shown_columns(plan: Plan, calls: Calls) -> list[CallColumn]:
    """Where the tube stands comes right after its call. An analyte's numbers show once it is chosen."""
    positions = plan.samples.positions
    columns = [
        column
        for column in call_columns(plan, calls)
        if not column.kind.startswith("source_") and (column.kind == "call" or not column.analyte)
    ]
    source = CallColumn("source", "Source well", lambda sample: str(positions[sample]))
    return [*columns[:2], source, *sorted(columns[2:], key=lambda column: column.kind == "best_estimate")]


def arranged(
    calls: Calls, columns: list[CallColumn], sort_by: int, descending: bool, search: str
) -> list[int]:
    """The samples that have `search` in a column of text, sorted by a column. S2 comes before S10."""
    samples, column = by_urgency(calls), columns[sort_by]
    if wanted := search.strip().casefold():
        searched = [each for each in columns if each.key in ("sample", "call", "barcode", "source")]
        samples = [s for s in samples if any(wanted in each.text(s).casefold() for each in searched)]
    if column.analyte:
        samples.sort(key=lambda sample: list(_SIGNS).index(column.text(sample)))
    elif column.kind != "call":
        keys: NDArray[Any]
        if column.decimals is None:
            keys = np.array(
                [_DIGITS.sub(lambda digits: digits[0].zfill(9), column.text(s).casefold()) for s in samples]
            )
        else:
            keys = np.array([column.value(s) for s in samples], np.float64)
        samples = np.array(samples, np.intp)[np.argsort(keys, kind="stable")].tolist()
    return samples[::-1] if descending else samples
