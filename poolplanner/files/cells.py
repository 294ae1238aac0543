"""Writing workbooks in which text always stays text, and which print on few pages."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, zip_longest
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break

from poolplanner.core.errors import require_choice
from poolplanner.core.limits import require_within
from poolplanner.core.progress import Progress, silent
from poolplanner.files.atomic import atomic_write
from poolplanner.files.cell_styles import FONT, STYLES, width_for
from poolplanner.files.seal import SEALED_KEYWORD, seal
from poolplanner.lab.run.identity import Identity

__all__ = ["MOST_COLUMNS", "UPRIGHT_WIDTH", "Book", "SheetWriter", "Value", "new_workbook", "width_for"]

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384
UPRIGHT_WIDTH = 120
"""A sheet with more digits' widths across is printed on its side."""

Value = str | float | None

_ESCAPE_LOOKALIKE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_TALLEST_ROW = 409
# Excel's number for each paper, and its sides in points.
_PAPERS = {"a4": (9, 595, 842), "letter": (1, 612, 792)}
_SIDE_INCHES, _END_INCHES = 0.5, 0.65
_POINTS_PER_WIDTH = 5.55
# A long sheet is shrunk by no more than this to save pages, so that its 10 pt type prints at 7 pt or more.
_LEAST_SCALE = 0.7


class SheetWriter:
    """A sheet that is written row by row, and prints one page wide."""

    def __init__(self, sheet: Any, widths: Sequence[float], page: tuple[float, float]) -> None:
        self._sheet, self._widths, self._rows = sheet, widths, 0
        self._cells: dict[tuple[int, str, bool], Any] = {}
        for column, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        self._scale, self._page_height = min(1, page[0] / (_POINTS_PER_WIDTH * sum(widths))), page[1]
        self._height = self._header_height = self._page_start = 0.0
        self._own_breaks = False

    def row(
        self, values: Sequence[Value], style: str | Sequence[str] = "body", least_height: float = 0
    ) -> None:
        """`style` is one for the whole row, or one for each cell."""
        self._row(
            values, [style] * len(values) if isinstance(style, str) else style, self._widths, least_height
        )

    def _row(
        self, values: Sequence[Value], styles: Sequence[str], widths: Sequence[float], least: float = 0
    ) -> None:
        self._rows += 1
        require_within(self._rows, MOST_ROWS, "rows in one Excel sheet")
        # LibreOffice does not fit a row to its wrapped text, but prints the text over the next row.
        heights = [STYLES[s].height(v, w) for v, s, w in zip(values, styles, widths, strict=False)]
        height = min(max(least, *heights, 6), _TALLEST_ROW)
        self._sheet.row_dimensions[self._rows].height = height
        self._height += height
        self._sheet.append([self._cell(c, *pair) for c, pair in enumerate(zip(values, styles, strict=True))])
        del self._sheet.row_dimensions[self._rows]  # It is written, and a long sheet would keep thousands.

    def title(self, text: str) -> None:
        self.row([text], "title")

    def header(self, titles: Sequence[str]) -> None:
        """The first row, which stays in view and is repeated on every printed page."""
        self._sheet.freeze_panes, self._sheet.print_title_rows = "A2", "1:1"
        self.row(titles, "header")
        self._header_height = self._height

    def fact(self, label: str, value: str, style: str | None = None) -> None:
        """The value runs across all columns but the first."""
        self._row(
            (label, value), (style or "label", style or "prose"), (self._widths[0], sum(self._widths[1:]))
        )
        if len(self._widths) > 2:
            self._sheet.merged_cells.add(f"B{self._rows}:{get_column_letter(len(self._widths))}{self._rows}")

    def facts(self, heading: str, facts: Sequence[tuple[str, str]], *, paired: bool = False) -> None:
        """`paired` facts stand two abreast, on a sheet of four columns."""
        if facts:
            self.row([])
            self.row([heading], "heading")
        half = math.ceil(len(facts) / 2) if paired else len(facts)
        for left, right in zip_longest(facts[:half], facts[half:]):
            if right is None:
                self.fact(*left)
            else:
                self.row((*left, *right), ("label", "prose") * 2)

    @contextmanager
    def kept_together(self) -> Iterator[None]:
        """The rows written meanwhile start a new page unless they fit on the last."""
        rows, start, self._own_breaks = self._rows, self._height, True
        yield
        if rows and (self._height - self._page_start) * self._scale > 0.96 * self._page_height:
            self._sheet.row_breaks.append(Break(id=rows))
            self._page_start = start

    def print_only(self, columns: int) -> None:
        """The other columns are for the screen."""
        self._sheet.print_area = f"A1:{get_column_letter(columns)}{self._rows}"

    def add_filter(self) -> None:
        self._sheet.auto_filter.ref = f"A1:{get_column_letter(len(self._widths))}{self._rows}"

    def add_prompt(self, first_column: int, title: str, prompt: str) -> None:
        """A hint that shows in every cell under the header, from this column on."""
        cells = f"{get_column_letter(first_column + 1)}2:{get_column_letter(len(self._widths))}{self._rows}"
        hint = DataValidation(promptTitle=title, prompt=_legal(prompt), showInputMessage=True, sqref=cells)
        self._sheet.data_validations.append(hint)

    def finish(self) -> None:
        room = self._page_height / _LEAST_SCALE - self._header_height
        pages = math.ceil((self._height - self._header_height) / room)
        # Fitting to a number of pages would override the sheet's own breaks.
        self._sheet.page_setup.fitToHeight = 0 if self._own_breaks else min(max(1, pages), 32767)

    def _cell(self, column: int, value: Value, style: str) -> Any:
        # A row is written out at once, so the styled cells can serve again. Styling is what takes the time.
        is_text = isinstance(value, str)
        if (cell := self._cells.get((column, style, is_text))) is None:
            cell = self._cells[column, style, is_text] = WriteOnlyCell(self._sheet)
            STYLES[style].apply(cell)
            # Excel shows a long text in the text format as ####.
            cell.number_format = (
                "@" if is_text and style not in ("prose", "alarm", "list", "long") else "General"
            )
        if isinstance(value, str):
            cell.value = _ESCAPE_LOOKALIKE.sub("_x005F_", _legal(value)) or None
            cell.data_type = "s"
        else:
            cell.value = value
        return cell


class Book:
    """Every printed page has the run's `identity` and the `stamp` of its plan."""

    def __init__(self, stamp: str, identity: Identity, paper: str) -> None:
        require_choice(paper, "paper", "The paper", tuple(_PAPERS))
        self.workbook, self.sheets = Workbook(write_only=True), list[SheetWriter]()
        # openpyxl has no public way to set the default font, in which column widths are measured.
        self.workbook._fonts = IndexedList([FONT])
        self.workbook._named_styles["Normal"].font = FONT
        self._stamp, self._identity, self._paper = stamp, identity, paper
        self.workbook.properties.creator, self.workbook.properties.keywords = "PoolPlanner", SEALED_KEYWORD
        self.workbook.properties.title = _legal(", ".join(filter(None, (identity.name, stamp))))

    def sheet(self, name: str, widths: Sequence[float], *, landscape: bool = False) -> SheetWriter:
        sheet, (code, *sides), identity = (
            self.workbook.create_sheet(name),
            _PAPERS[self._paper],
            self._identity,
        )
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.paperSize = code
        sheet.page_setup.orientation = "landscape" if landscape else "portrait"
        margins = sheet.page_margins
        margins.left = margins.right = _SIDE_INCHES
        margins.top = margins.bottom = _END_INCHES
        margins.header = margins.footer = 0.35
        # Excel takes 255 characters in all for the header, and as many for the footer.
        who = (_margin_text(identity.name, 70), _margin_text(identity.operator, 40), identity.date)
        sheet.oddHeader.left.text, sheet.oddHeader.right.text = (
            ", ".join(filter(None, who)),
            f"{name}. {self._stamp}",
        )
        sheet.oddFooter.left.text, sheet.oddFooter.right.text = (
            _margin_text(identity.notes, 110),
            "Page &P of &N",
        )
        width, height = sides[::-1] if landscape else sides
        self.sheets.append(
            SheetWriter(sheet, widths, (width - 144 * _SIDE_INCHES, height - 144 * _END_INCHES))
        )
        return self.sheets[-1]

    def table(
        self,
        name: str,
        columns: Mapping[str, Sequence[Value]],
        progress: Progress = silent,
        *,
        screen_only: int = 0,
    ) -> None:
        """Each column is as wide as its text and its heading's longest word. The last `screen_only` do not print."""
        widths = [
            width_for(chain(title.split(), (str(value) for value in values if value is not None)), 5, 70)
            for title, values in columns.items()
        ]
        printed, count = len(widths) - screen_only, len(next(iter(columns.values())))
        sheet = self.sheet(name, widths, landscape=sum(widths[:printed]) > UPRIGHT_WIDTH)
        sheet.header(list(columns))
        styles = ["body"] * printed + ["long"] * screen_only
        for number, row in enumerate(zip(*columns.values(), strict=True)):
            if number % 500 == 0:
                progress(number / count, f"Writing the {name} sheet")
            sheet.row(row, styles)
        sheet.print_only(printed)


def _legal(text: str) -> str:
    return str(ILLEGAL_CHARACTERS_RE.sub(" ", text))


def _margin_text(text: str, most: int) -> str:
    """In a header or footer, & begins a command."""
    line = "; ".join(_legal(text).splitlines()).replace("&", "&&")
    return line if len(line) <= most else line[:most].rstrip("&") + "…"


@contextmanager
def new_workbook(path: Path, stamp: str, identity: Identity, paper: str = "a4") -> Iterator[Book]:
    book = Book(stamp, identity, paper)
    with atomic_write(path) as stream:
        try:
            yield book
            for sheet in book.sheets:
                sheet.finish()
            book.workbook.save(stream)
            seal(stream)
        except BaseException:
            for sheet in book.workbook.worksheets:
                with suppress(Exception):
                    sheet.close()
            raise
