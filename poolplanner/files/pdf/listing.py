"""A table that runs over as many pages as it takes. reportlab's own is too slow for 10,000 rows."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from reportlab.platypus import Flowable

from poolplanner.files.pdf.typeset import BOLD, REGULAR, wrapped

_SIZE, _LEADING, _PAD = 8, 10, 2.5
_MOST_LINES = 40


class _Row(NamedTuple):
    """Tuples of text, unlike lists, cost the garbage collector nothing."""

    cells: tuple[tuple[str, ...], ...]
    font: str

    @property
    def height(self) -> float:
        return max(map(len, self.cells)) * _LEADING + 2 * _PAD


def listing(
    rows: Sequence[Sequence[str]],
    shares: Sequence[float],
    width: float,
    *,
    headed: bool = True,
    bold: Collection[int] = (),
) -> Flowable:
    """`shares` are the relative widths of the columns, and `bold` the numbers of the rows to stress."""
    widths = [share * width / sum(shares) for share in shares]
    laid_out = []
    for number, row in enumerate(rows):
        font = BOLD if number in bold or (headed and number == 0) else REGULAR
        cells = [wrapped(text, font, _SIZE, room - 2 * _PAD) for text, room in zip(row, widths, strict=True)]
        for first in range(0, max(map(len, cells)), _MOST_LINES):
            laid_out.append(_Row(tuple(tuple(lines[first : first + _MOST_LINES]) for lines in cells), font))
    return _Listing(laid_out[:headed], laid_out[headed:], widths)


class _Listing(Flowable):
    def __init__(self, header: list[_Row], rows: list[_Row], widths: list[float]) -> None:
        super().__init__()
        self._header, self._rows, self._widths = header, rows, widths
        self.spaceAfter = 6

    def _fitting(self, room: float) -> tuple[int, float]:
        """How many rows fit, and their height with that of the first that does not."""
        height = sum(row.height for row in self._header)
        for count, row in enumerate(self._rows):
            height += row.height
            if height > room:
                return count, height
        return len(self._rows), height

    def wrap(self, width: float, room: float) -> tuple[float, float]:
        self.height = self._fitting(room)[1]
        return sum(self._widths), self.height

    def split(self, width: float, room: float) -> list[Flowable]:
        count = self._fitting(room)[0]
        parts = (self._rows[:count], self._rows[count:]) if count else ()
        return [_Listing(self._header, rows, self._widths) for rows in parts]

    def draw(self) -> None:
        canvas, top, width = self.canv, self.height, sum(self._widths)
        text = canvas.beginText()
        canvas.setLineWidth(0.3)
        canvas.setStrokeGray(0.65)
        for row in self._header:
            canvas.setFillGray(0.9)
            canvas.rect(0, top - row.height, width, row.height, stroke=0, fill=1)
            canvas.setFillGray(0)
        for row in (*self._header, *self._rows):
            text.setFont(row.font, _SIZE, _LEADING)
            left = _PAD
            for lines, room in zip(row.cells, self._widths, strict=True):
                text.setTextOrigin(left, top - _PAD - _SIZE)
                for line in lines:
                    text.textLine(line)
                left += room
            top -= row.height
            canvas.line(0, top, width, top)
        canvas.drawText(text)
