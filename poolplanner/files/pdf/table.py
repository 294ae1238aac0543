"""Tables that size their columns to their text, stand several abreast where they fit, and run over pages."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from poolplanner.files.pdf.blocks import Block
from poolplanner.files.pdf.typeset import GREY, PALE_GREY, Canvas, Style, draw_text, text_width, wrapped

_PAD, _GAP, _BELOW = 2.2, 8, 5
# A row is cut into pieces of so many lines, so that each fits on a page.
_MOST_LINES = 40
# A table lower than this stays in one piece.
_LEAST_SPLIT = 130
_TALLEST_PAGE = 842


class _Row(NamedTuple):
    cells: tuple[tuple[str, ...], ...]
    styles: tuple[Style, ...]
    height: float


@dataclass(frozen=True)
class Look:
    """The table stands as many `abreast` as fit without wrapping, in the largest of the `sizes` that allows it.

    With `labels`, the first column names the rows. `spacing` is the space around a
    row's text; without any, there are no rules. The `bold` columns may count from the end.
    """

    abreast: Sequence[int] = (1,)
    sizes: Sequence[float] = (8,)
    labels: bool = False
    headed: bool = True
    spacing: float = 3
    bold: Collection[int] = ()


PLAIN, FACTS, LONG_FACTS = Look(), Look((2, 3), labels=True, headed=False), Look(labels=True, headed=False)


def table(
    rows: Sequence[Sequence[str]], width: float, look: Look = PLAIN, stressed: Collection[int] = ()
) -> Block:
    """`stressed` are the numbers of the rows to set in bold."""
    count, headed = len(rows[0]), look.headed

    def styles(size: float) -> list[tuple[Style, ...]]:
        plain, bold = Style(size, narrow=True), Style(size, bold=True, narrow=True)
        usual = [bold if c in look.bold or c - count in look.bold else plain for c in range(count)]
        if look.labels:
            usual[0] = replace(usual[0], colour=GREY)
        strong, body = (bold,) * count, tuple(usual)
        return [strong if n in stressed or (headed and n == 0) else body for n in range(len(rows))]

    units = [list(map(text_width, row, own)) for row, own in zip(rows, styles(1), strict=True)]
    words = [_longest_word(title, Style(1, True, narrow=True)) if headed else 0.0 for title in rows[0]]
    needs = [max(words[c], *(row[c] for row in units[headed:]), 0) for c in range(count)]
    choices = [(n, size) for n in sorted(look.abreast, reverse=True) for size in look.sizes]
    fitting = (c for c in choices if c[0] * (c[1] * sum(needs) + 2 * _PAD * count + _GAP) <= width + _GAP)
    abreast, size = next(fitting, (min(look.abreast), look.sizes[0]))
    wants = [max(pair) for pair in zip(needs, units[0], strict=True)]
    room = (width + _GAP) / abreast - _GAP - 2 * _PAD * count
    if look.labels and abreast == 1:
        wants[-1] += room
    widths = _shared(room, [[size * unit for unit in level] for level in (words, needs, wants)])
    laid_out = []
    for row, own, wide in zip(rows, styles(size), units, strict=True):
        cells = [
            (cell,) if size * unit <= space + 0.01 and "\n" not in cell else wrapped(cell, style, space)
            for cell, style, unit, space in zip(row, own, wide, widths, strict=True)
        ]
        for first in range(0, max(map(len, cells)), _MOST_LINES):
            piece = tuple(tuple(lines[first : first + _MOST_LINES]) for lines in cells)
            laid_out.append(_Row(piece, own, max(map(len, piece)) * own[0].leading + look.spacing))
    spans = tuple(wide + 2 * _PAD for wide in widths)
    return _Table(tuple(laid_out[:headed]), tuple(laid_out[headed:]), spans, abreast, look.spacing)


def _longest_word(text: str, style: Style) -> float:
    return max((text_width(word, style) for word in text.split()), default=0.0)


def _shared(room: float, levels: list[list[float]]) -> list[float]:
    """Widths that fill `room`. Every column reaches a level before any goes on, and the widest give way."""
    widths = [0.0] * len(levels[0])
    for level in levels:
        if sum(level) > room:
            low, high = 0.0, room
            while high - low > 0.01:
                cap = (low + high) / 2
                capped = [max(has, min(want, cap)) for has, want in zip(widths, level, strict=True)]
                low, high = (cap, high) if sum(capped) <= room else (low, cap)
            return [max(has, min(want, low)) for has, want in zip(widths, level, strict=True)]
        widths = level
    return [wide + (room - sum(widths)) / len(widths) for wide in widths]


@dataclass(frozen=True)
class _Table(Block):
    header: tuple[_Row, ...]
    rows: tuple[_Row, ...]
    widths: tuple[float, ...]
    abreast: int
    spacing: float

    def _filled(self, room: float) -> list[list[_Row]]:
        """The rows that fit, by the stack that each stands in."""
        stacks: list[list[_Row]] = [[]]
        used = 0.0
        for row in self.rows:
            if used + row.height > room + 0.01:
                if len(stacks) == self.abreast or row.height > room + 0.01:
                    break
                stacks.append([])
                used = 0.0
            stacks[-1].append(row)
            used += row.height
        return stacks

    @cached_property
    def _mean_stack(self) -> float:
        return sum(row.height for row in self.rows) / self.abreast

    @cached_property
    def _stacks(self) -> list[list[_Row]]:
        room = self._mean_stack
        while sum(map(len, stacks := self._filled(room))) < len(self.rows):
            room += 1
        return stacks

    @property
    def _frame(self) -> float:
        return sum(row.height for row in self.header) + _BELOW

    @cached_property
    def height(self) -> float:
        if self._mean_stack > _TALLEST_PAGE:  # It will be split, so its stacks need no balancing.
            return self._frame + self._mean_stack
        return self._frame + max(sum(row.height for row in stack) for stack in self._stacks)

    def split(self, room: float) -> tuple[Block, Block] | None:
        stacks = self._filled(room - self._frame - 1)
        count = sum(map(len, stacks))
        if not 0 < count < len(self.rows) or self.height < _LEAST_SPLIT or room < _LEAST_SPLIT / 2:
            return None
        return replace(self, rows=self.rows[:count]), replace(self, rows=self.rows[count:])

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        width = sum(self.widths)
        canvas.setLineWidth(0.3)
        canvas.setStrokeGray(0.7)
        for number, stack in enumerate(self._stacks):
            start, y = left + number * (width + _GAP), top
            for row in self.header:
                canvas.setFillColorRGB(*PALE_GREY)
                canvas.rect(start, y - row.height, width, row.height, stroke=0, fill=1)
            for row in (*self.header, *stack):
                x = start + _PAD
                for lines, style, wide in zip(row.cells, row.styles, self.widths, strict=True):
                    for place, line in enumerate(lines):
                        baseline = y - self.spacing / 2 - 0.94 * style.size - place * style.leading
                        draw_text(canvas, x, baseline, line, style)
                    x += wide
                y -= row.height
                if self.spacing:
                    canvas.line(start, y, start + width, y)
