"""Plates drawn as plates."""

from collections.abc import Mapping
from typing import NamedTuple

from reportlab.platypus import Flowable

from poolplanner.files.pdf.typeset import BOLD, REGULAR, wrapped
from poolplanner.lab.bench.plates import PlateFormat
from poolplanner.lab.bench.wells import Well, row_name

# A larger plate is drawn in parts of this size, so that its wells stay legible.
_MOST_ROWS, _MOST_COLUMNS = 16, 24
_MARGIN, _SIZES = 15, (7.5, 6.5, 5.5, 4.8)


class Mark(NamedTuple):
    """`shade` runs from 0 (white) to 1 (black). `fallback` is printed where `text` does not fit."""

    text: str
    shade: float = 0.08
    heavy: bool = False
    fallback: str = "…"


def plate_maps(title: str, plate: PlateFormat, marks: Mapping[Well, Mark], width: float) -> list[Flowable]:
    parts = [
        (range(top, min(top + _MOST_ROWS, plate.rows)), range(left, min(left + _MOST_COLUMNS, plate.columns)))
        for left in range(0, plate.columns, _MOST_COLUMNS)
        for top in range(0, plate.rows, _MOST_ROWS)
    ]
    return [
        _PlateMap(
            title + f", {Well(rows[0], columns[0])} to {Well(rows[-1], columns[-1])}" * (len(parts) > 1),
            rows,
            columns,
            marks,
            width,
        )
        for rows, columns in parts
        if any(well.row in rows and well.column in columns for well in marks)
    ]


class _PlateMap(Flowable):
    def __init__(
        self, title: str, rows: range, columns: range, marks: Mapping[Well, Mark], width: float
    ) -> None:
        super().__init__()
        self._title = wrapped(title, BOLD, 10, width)
        self._rows = rows
        self._columns = columns
        self._marks = marks
        self._cell = (width - _MARGIN) / len(columns), (200 if len(rows) <= 8 else 272) / len(rows)
        self.width, self.height = width, self._cell[1] * len(rows) + _MARGIN + 13 * len(self._title)
        self.spaceBefore = 8

    def wrap(self, width: float, room: float) -> tuple[float, float]:
        return self.width, self.height

    def draw(self) -> None:
        canvas, (wide, high) = self.canv, self._cell
        top = high * len(self._rows)
        canvas.setFont(BOLD, 10)
        for number, line in enumerate(self._title):
            canvas.drawString(0, self.height - 10 - 13 * number, line)
        canvas.setFont(BOLD, 7)
        for place, column in enumerate(self._columns):
            canvas.drawCentredString(_MARGIN + (place + 0.5) * wide, top + 3, str(column + 1))
        for place, row in enumerate(self._rows):
            canvas.drawRightString(_MARGIN - 3, top - (place + 0.5) * high - 2.5, row_name(row))
        for across, column in enumerate(self._columns):
            for down, row in enumerate(self._rows):
                self._well(
                    _MARGIN + across * wide, top - (down + 1) * high, self._marks.get(Well(row, column))
                )

    def _well(self, left: float, bottom: float, mark: Mark | None) -> None:
        canvas, (wide, high) = self.canv, self._cell
        canvas.setStrokeGray(0.8 if mark is None else 0 if mark.heavy else 0.45)
        canvas.setLineWidth(1.3 if mark and mark.heavy else 0.4)
        canvas.setFillGray(1 - mark.shade if mark else 1)
        canvas.rect(left + 0.8, bottom + 0.8, wide - 1.6, high - 1.6, fill=1)
        if mark is None:
            return
        lines, size = self._fitted(mark.text) or self._fitted(mark.fallback) or ([], 1)
        canvas.setFillGray(1 if mark.shade > 0.5 else 0)
        canvas.setFont(REGULAR, size)
        for number, line in enumerate(lines):
            canvas.drawCentredString(
                left + wide / 2, bottom + high / 2 + ((len(lines) - 1) / 2 - number - 0.36) * size, line
            )

    def _fitted(self, text: str) -> tuple[list[str], float] | None:
        """The largest type in which the text takes one line or, failing that, fits at all."""
        wide, high = self._cell
        fitting = None
        for size in _SIZES:
            lines = wrapped(text, REGULAR, size, wide - 3)
            if len(lines) == 1:
                return lines, size
            if fitting is None and len(lines) * size <= high - 4:
                fitting = lines, size
        return fitting
