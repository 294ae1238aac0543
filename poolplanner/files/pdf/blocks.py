"""What a page is stacked from. Each block knows its height before it is drawn."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace

from poolplanner.files.pdf.typeset import (
    BLACK,
    GREY,
    PALE_RED,
    RED,
    Canvas,
    Colour,
    Style,
    draw_text,
    wrapped,
)

BODY, SMALL, CAPTION = Style(8.5), Style(7.5, colour=GREY), Style(8.5, bold=True, narrow=True)
TITLE, LEAD, HEADING = Style(16, bold=True), Style(10.5), Style(10.5, bold=True)
_BOX_PAD = 5


class Block(ABC):
    @property
    @abstractmethod
    def height(self) -> float:
        """With the space below it."""

    @abstractmethod
    def draw(self, canvas: Canvas, left: float, top: float) -> None: ...

    def split(self, room: float) -> "tuple[Block, Block] | None":
        """A first part that fits in `room`, and the rest. None if it stays in one piece."""
        return None


@dataclass(frozen=True)
class Text(Block):
    """`box` is the width of a frame around the lines, and `fill` its colour. A heading `leads` what follows."""

    lines: tuple[str, ...]
    style: Style
    above: float = 0
    below: float = 3
    bullet: str = ""
    indent: float = 0
    box: float = 0
    fill: Colour = PALE_RED
    leads: bool = False

    @property
    def _pad(self) -> float:
        return _BOX_PAD if self.box else 0

    @property
    def height(self) -> float:
        return self.above + len(self.lines) * self.style.leading + 2 * self._pad + self.below

    def split(self, room: float) -> tuple[Block, Block] | None:
        count = int((room - self.above - self.below - 2 * self._pad) // self.style.leading)
        if count < 3 or self.leads:
            return None
        return replace(self, lines=self.lines[:count]), replace(self, lines=self.lines[count:], bullet="")

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        top -= self.above
        if self.box:
            high = self.height - self.above - self.below
            canvas.setFillColorRGB(*self.fill)
            canvas.setStrokeColorRGB(*(RED if self.fill in (RED, PALE_RED) else GREY))
            canvas.setLineWidth(1)
            canvas.rect(left, top - high, self.box, high, fill=1)
        baseline = top - self._pad - self.style.size
        draw_text(canvas, left + self._pad, baseline, self.bullet, self.style)
        for number, line in enumerate(self.lines):
            draw_text(
                canvas,
                left + self._pad + self.indent,
                baseline - number * self.style.leading,
                line,
                self.style,
            )


def text(words: str, width: float, style: Style = BODY, bullet: str = "") -> Text:
    indent = 15 if bullet else 0
    lines = tuple(wrapped(words, style, width - indent))
    return Text(lines, style, below=2 if bullet else 3.5, bullet=bullet, indent=indent)


def heading(words: str, width: float, style: Style = HEADING) -> Text:
    return Text(tuple(wrapped(words, style, width)), style, above=0.55 * style.size, leads=True)


def boxed(words: str, width: float, style: Style = BODY, fill: Colour = PALE_RED) -> Text:
    return Text(tuple(wrapped(words, style, width - 2 * _BOX_PAD)), style, below=5, box=width, fill=fill)


@dataclass(frozen=True)
class Beside(Block):
    """Blocks side by side, each `step` right of the last."""

    blocks: Sequence[Block]
    step: float

    @property
    def height(self) -> float:
        return max(block.height for block in self.blocks)

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        for number, block in enumerate(self.blocks):
            block.draw(canvas, left + number * self.step, top)


@dataclass(frozen=True)
class Signatures(Block):
    roles: tuple[str, ...]
    width: float

    @property
    def height(self) -> float:
        return 40

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        share = (self.width + 20) / len(self.roles)
        canvas.setStrokeColorRGB(*BLACK)
        canvas.setLineWidth(0.5)
        for number, role in enumerate(self.roles):
            start = left + number * share
            canvas.line(start, top - 27, start + share - 20, top - 27)
            draw_text(canvas, start, top - 36, f"{role}: name, date and signature", SMALL)
