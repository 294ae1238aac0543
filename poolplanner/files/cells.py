"""Writing formatted workbooks in which text always stays text."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from poolplanner.core.limits import require_within
from poolplanner.files.atomic import atomic_write
from poolplanner.files.seal import SEALED_KEYWORD, seal

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384

Value = str | float | None

_LINE = Side(style="thin", color="B8C0C8")
_BOX = Border(_LINE, _LINE, _LINE, _LINE)
_LEFT = Alignment(horizontal="left", vertical="top")
_WRAPPED = Alignment(horizontal="left", vertical="top", wrap_text=True)
_CENTRED = Alignment(horizontal="center", vertical="center", wrap_text=True)
_ESCAPE_LOOKALIKE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", fgColor=colour)


def _font(**traits: Any) -> Font:
    return Font(**{"name": "Calibri", "size": 11} | traits)


_STYLES: dict[str, dict[str, Any]] = {
    "title": {"font": _font(bold=True, size=15, color="0B4F7C")},
    "heading": {"font": _font(bold=True, size=12, color="0B4F7C")},
    "label": {"font": _font(color="505A64"), "alignment": _WRAPPED},
    "prose": {"alignment": _WRAPPED},
    "alarm": {"font": _font(bold=True, color="8A1C00"), "fill": _fill("FFE0D6"), "alignment": _WRAPPED},
    "header": {"font": _font(bold=True, color="FFFFFF"), "fill": _fill("0B4F7C"), "alignment": _LEFT},
    "body": {"border": Border(bottom=_LINE), "alignment": _WRAPPED},
    "marked": {
        "font": _font(bold=True),
        "fill": _fill("FFE9C2"),
        "border": Border(bottom=_LINE),
        "alignment": _WRAPPED,
    },
    "entry": {"fill": _fill("FFFBE6"), "border": _BOX},
    "axis": {"font": _font(bold=True), "alignment": _CENTRED},
    "empty": {"border": _BOX},
    "well": {"font": _font(size=9), "fill": _fill("DDECF7"), "border": _BOX, "alignment": _CENTRED},
    "control": {
        "font": _font(size=9, bold=True),
        "fill": _fill("FFE9C2"),
        "border": _BOX,
        "alignment": _CENTRED,
    },
}


# For the styles that wrap, how many letters fit in a unit of column width.
_LETTERS_PER_WIDTH = {"label": 1, "prose": 1, "body": 0.97, "alarm": 0.9, "marked": 0.87, "well": 1.1}
_TALLEST_ROW = 409


class SheetWriter:
    """A sheet that is written row by row, set up to print one page wide."""

    def __init__(
        self, book: Workbook, name: str, widths: Sequence[float], stamp: str, *, landscape: bool = False
    ) -> None:
        self.sheet = sheet = book.create_sheet(name)
        self.rows, self._widths = 0, widths
        self._cells: dict[tuple[int, str, bool], Any] = {}
        for column, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0
        sheet.page_setup.orientation = "landscape" if landscape else "portrait"
        sheet.page_margins.left = sheet.page_margins.right = 0.5
        sheet.oddHeader.left.text, sheet.oddHeader.right.text = stamp, name
        sheet.oddFooter.center.text = "Page &P of &N"

    def row(
        self, values: Sequence[Value], style: str | Sequence[str] = "body", height: float | None = None
    ) -> None:
        """`style` is one for the whole row, or one for each cell."""
        self.rows += 1
        require_within(self.rows, MOST_ROWS, "rows in one Excel sheet")
        styles = [style] * len(values) if isinstance(style, str) else style
        # LibreOffice does not fit a row to its wrapped text, but prints the text over the next row.
        lines = max(map(_lines, values, styles, self._widths), default=1)
        if height is not None or lines > 1:
            self.sheet.row_dimensions[self.rows].height = min(max(height or 0, 15 * lines), _TALLEST_ROW)
        self.sheet.append(
            [self._cell(c, value, s) for c, (value, s) in enumerate(zip(values, styles, strict=True))]
        )

    def header(self, titles: Sequence[str]) -> None:
        """The first row, which stays in view and is repeated on every printed page."""
        self.sheet.freeze_panes, self.sheet.print_title_rows = "A2", "1:1"
        self.row(titles, "header")

    def facts(self, heading: str, facts: Iterable[tuple[str, str]]) -> None:
        self.row([])
        self.row([heading], "heading")
        for fact in facts:
            self.row(fact, ("label", "prose"))

    def page_break(self) -> None:
        self.sheet.row_breaks.append(Break(id=self.rows))

    def _cell(self, column: int, value: Value, style: str) -> Any:
        # A row is written out at once, so the styled cells can serve again. Styling is what takes the time.
        is_text = isinstance(value, str)
        if (cell := self._cells.get((column, style, is_text))) is None:
            cell = self._cells[column, style, is_text] = WriteOnlyCell(self.sheet)
            for trait, setting in _STYLES[style].items():
                setattr(cell, trait, setting)
            cell.number_format = "@" if is_text and style not in ("prose", "alarm") else "General"
        if isinstance(value, str):
            cell.value = _ESCAPE_LOOKALIKE.sub("_x005F_", ILLEGAL_CHARACTERS_RE.sub(" ", value)) or None
            cell.data_type = "s"
        else:
            cell.value = value
        return cell


def _lines(value: Value, style: str, width: float) -> int:
    """How many lines a cell takes, erring on the high side."""
    if not isinstance(value, str) or len(value) < 0.85 * width or style not in _LETTERS_PER_WIDTH:
        return 1
    return len(textwrap.wrap(value, int(_LETTERS_PER_WIDTH[style] * width)))


@contextmanager
def new_workbook(path: Path) -> Iterator[Workbook]:
    with atomic_write(path) as stream:
        book = Workbook(write_only=True)
        book.properties.creator = "PoolPlanner"
        book.properties.keywords = SEALED_KEYWORD
        try:
            yield book
            book.save(stream)
            seal(stream)
        except BaseException:
            for sheet in book.worksheets:
                with suppress(Exception):
                    sheet.close()
            raise


def width_for(texts: Iterable[str], least: int = 10, most: int = 40) -> float:
    """A column width that shows these without wrapping, within limits."""
    return min(max(least, 1.15 * max(map(len, texts), default=0) + 2), most)
