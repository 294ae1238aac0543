"""A document with its run, its plan and its page numbers on every page."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from reportlab import rl_config
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.pdfgen.canvas import Canvas

from poolplanner.core.errors import require_choice
from poolplanner.core.progress import Progress, silent
from poolplanner.files.atomic import atomic_write
from poolplanner.files.pdf.blocks import BODY, SMALL, TITLE, Block, Text, boxed, heading, text
from poolplanner.files.pdf.fonts import REGULAR
from poolplanner.files.pdf.table import PLAIN, Look, table
from poolplanner.files.pdf.typeset import RED, WHITE, Style, clipped, draw_text, text_width
from poolplanner.lab.run.identity import Identity
from poolplanner.presentation.wording import RESEARCH_USE
from poolplanner.version import __version__

# Binary streams are smaller than the default ASCII85 ones, and much quicker to write.
rl_config.useA85 = 0

_PAPERS = {"a4": A4, "letter": LETTER}
_SIDE, _TOP, _BOTTOM = 36, 48, 38
_STAMP = Style(8, bold=True, narrow=True)
_NOBODY = Identity()


class Pages:
    """Places the content in order, then writes it. `alarm` is a band across the top of every page."""

    def __init__(
        self, title: str, stamp: str, paper: str = "a4", identity: Identity = _NOBODY, alarm: str = ""
    ) -> None:
        require_choice(paper, "paper", "The paper", tuple(_PAPERS))
        self._title, self._stamp, self._identity, self._size = title, stamp, identity, _PAPERS[paper]
        self.width = self._size[0] - 2 * _SIDE
        self._alarm = [boxed(alarm, self.width, Style(12, True, WHITE), RED)] if alarm else []
        self._height = self._size[1] - _TOP - _BOTTOM - sum(band.height for band in self._alarm)
        self._pages: list[list[Block]] = [[]]
        self._section = ""
        self.text(title, TITLE)

    @property
    def count(self) -> int:
        return len(self._pages)

    @property
    def _room(self) -> float:
        return self._height - sum(block.height for block in self._pages[-1])

    def add(self, *blocks: Block) -> None:
        for block in blocks:
            while block.height > self._room:
                if (parts := block.split(self._room)) is not None:
                    self._pages[-1].append(parts[0])
                    block = parts[1]
                elif all(map(_leads, self._pages[-1])):
                    break
                self.turn()
                if self._section and not self._pages[-1] and not _leads(block):
                    self._pages[-1].append(heading(f"{self._section}, continued", self.width))
            self._pages[-1].append(block)
            if isinstance(block, Text) and block.leads:
                self._section = " ".join(block.lines)

    def turn(self) -> None:
        """Go on to a new page, and take along any heading that would be left behind."""
        page, taken = self._pages[-1], list[Block]()
        while page and _leads(page[-1]):
            taken.insert(0, page.pop())
        if page:
            self._pages.append([])
        self._pages[-1] += taken

    def together(self, *blocks: Block) -> None:
        """Add these, on a new page if that keeps them on one."""
        if self._room < sum(block.height for block in blocks) <= self._height:
            self.turn()
        self.add(*blocks)

    def add_first_fitting(self, choices: Iterable[Sequence[Block]], last_page: int) -> bool:
        """Add the first of the choices that ends by `last_page`. Whether there was one."""
        for blocks in choices:
            count, last, section = self.count, list(self._pages[-1]), self._section
            self.add(*blocks)
            if self.count <= last_page:
                return True
            self._pages[count - 1 :], self._section = [last], section
        return False

    def text(self, words: str, style: Style = BODY, bullet: str = "") -> None:
        self.add(text(words, self.width, style, bullet))

    def heading(self, words: str) -> None:
        self.add(heading(words, self.width))

    def table(
        self, rows: Sequence[Sequence[str]], look: Look = PLAIN, stressed: Collection[int] = ()
    ) -> None:
        self.add(table(rows, self.width, look, stressed))

    def write(self, path: Path, progress: Progress = silent) -> None:
        with atomic_write(path) as stream:
            canvas = Canvas(stream, self._size, initialFontName=REGULAR)
            canvas.setTitle(", ".join(filter(None, (self._title, self._identity.name, self._stamp))))
            canvas.setAuthor(self._identity.operator)
            canvas.setSubject("")
            canvas.setCreator("PoolPlanner")
            for number, blocks in enumerate(self._pages, 1):
                progress((number - 1) / self.count, f"Writing page {number}")
                self._margins(canvas, number)
                top = self._size[1] - _TOP
                for block in (*self._alarm, *blocks):
                    block.draw(canvas, _SIDE, top)
                    top -= block.height
                canvas.showPage()
            canvas.save()

    def _margins(self, canvas: Canvas, number: int) -> None:
        right, top, identity = _SIDE + self.width, self._size[1] - 29, self._identity
        about, small = f"{self._title}. {self._stamp}", replace(SMALL, narrow=True)
        # A long name gives way, and not the date or the operator.
        ends = [clipped(identity.operator, _STAMP, 110), identity.date]
        room = self.width - text_width(", ".join((about, *ends)), _STAMP) - 20
        caption = ", ".join(filter(None, (clipped(identity.name, _STAMP, room), *ends)))
        draw_text(canvas, _SIDE, top, caption, _STAMP)
        draw_text(canvas, right, top, about, _STAMP, 1)
        draw_text(
            canvas, _SIDE, top - 10, clipped("; ".join(identity.notes.splitlines()), small, self.width), small
        )
        canvas.setLineWidth(0.4)
        canvas.line(_SIDE, top - 14, right, top - 14)
        draw_text(canvas, _SIDE, 25, f"PoolPlanner {__version__}. {RESEARCH_USE}", small)
        draw_text(canvas, right, 25, f"Page {number} of {self.count}", small, 1)


def _leads(block: Block) -> bool:
    return isinstance(block, Text) and block.leads
