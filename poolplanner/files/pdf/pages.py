"""A document with its name, its plan and its page numbers on every page."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from reportlab.lib.pagesizes import A4, LETTER
from reportlab.platypus import BaseDocTemplate, CondPageBreak, Flowable, Frame, PageTemplate, Spacer

from poolplanner.core.progress import Progress, silent
from poolplanner.files.atomic import atomic_write
from poolplanner.files.pdf.listing import listing
from poolplanner.files.pdf.typeset import BOLD, REGULAR, paragraph, text_width
from poolplanner.presentation.wording import RESEARCH_USE, Facts
from poolplanner.version import __version__

_PAPERS = {"a4": A4, "letter": LETTER}
_SIDE, _END = 42, 50


class Pages:
    """Collects the content in order, then writes it. `alarm` is printed at the top of every page."""

    def __init__(self, title: str, stamp: str, paper: str = "a4", alarm: str = "") -> None:
        self._title, self._stamp, self._alarm, self._size = title, stamp, alarm, _PAPERS[paper]
        self.width = self._size[0] - 2 * _SIDE
        self._story: list[Flowable] = [paragraph(title, "title")]

    def add(self, *flowables: Flowable) -> None:
        self._story += flowables

    def text(self, text: str, style: str = "body", bullet: str | None = None) -> None:
        self.add(paragraph(text, style, bullet))

    def heading(self, text: str, room: float = 90) -> None:
        """It starts a new page unless `room` is left for it and the start of what follows."""
        self.add(CondPageBreak(room), paragraph(text, "heading"))

    def table(
        self, rows: Sequence[Sequence[str]], shares: Sequence[float], bold: Collection[int] = ()
    ) -> None:
        self.add(listing(rows, shares, self.width, bold=bold))

    def facts(self, facts: Facts) -> None:
        """In two columns."""
        half = (len(facts) + 1) // 2
        rows = [(*left, *right) for left, right in zip(facts[:half], [*facts[half:], ("", "")], strict=False)]
        self.add(listing(rows, (3, 2, 3, 2), self.width, headed=False))

    def signatures(self, *roles: str) -> None:
        self.add(
            CondPageBreak(44 * len(roles)), Spacer(0, 4), *(_Signature(role, self.width) for role in roles)
        )

    def write(self, path: Path, progress: Progress = silent) -> None:
        width, height = self._size
        frame = Frame(_SIDE, _END, self.width, height - 2 * _END, 0, 0, 0, 0)
        remaining, total = self._story, len(self._story)

        def decorate(canvas: Any, document: BaseDocTemplate) -> None:
            progress(max(0.0, 1 - len(remaining) / total), f"Writing page {document.page}")
            canvas.setFont(BOLD, 8)
            canvas.drawString(_SIDE, height - 32, self._stamp)
            canvas.drawCentredString(width / 2, height - 32, self._alarm)
            canvas.setFont(REGULAR, 7.5)
            canvas.drawRightString(width - _SIDE, height - 32, self._title)
            canvas.drawString(_SIDE, 28, f"PoolPlanner {__version__}. {RESEARCH_USE}")
            canvas.drawRightString(
                width - _SIDE - text_width(" 0000", REGULAR, 7.5), 28, f"Page {document.page} of"
            )
            canvas.doForm("pagecount")

        with atomic_write(path) as stream:
            document = BaseDocTemplate(
                stream,
                pagesize=self._size,
                title=f"{self._title}, {self._stamp}",
                author="",
                creator="PoolPlanner",
                initialFontName=REGULAR,
                pageTemplates=[PageTemplate(frames=[frame], onPage=decorate)],
            )
            remaining.append(_PageCount(width - _SIDE - text_width("0000", REGULAR, 7.5)))
            document.build(remaining)


class _PageCount(Flowable):
    """Comes last, and fills in the form that every page's footer refers to."""

    _ZEROSIZE = True

    def __init__(self, left: float) -> None:
        super().__init__()
        self._left = left

    def wrap(self, width: float, room: float) -> tuple[float, float]:
        return 0, 0

    def drawOn(self, canvas: Any, *_: Any, **__: Any) -> None:
        canvas.beginForm("pagecount")
        canvas.setFont(REGULAR, 7.5)
        canvas.drawString(self._left, 28, str(canvas.getPageNumber()))
        canvas.endForm()


class _Signature(Flowable):
    def __init__(self, role: str, width: float) -> None:
        super().__init__()
        self._role, self.width, self.height = role, width, 38

    def draw(self) -> None:
        self.canv.setFont(REGULAR, 7.5)
        self.canv.setLineWidth(0.5)
        for label, start, end in ((self._role, 0, 0.36), ("Date", 0.4, 0.6), ("Signature", 0.64, 1)):
            self.canv.line(start * self.width, 11, end * self.width, 11)
            self.canv.drawString(start * self.width, 2, label)
