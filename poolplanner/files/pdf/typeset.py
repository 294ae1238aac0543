"""Measuring, wrapping and drawing text. A letter that no font has is spelled out, so that nothing vanishes."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from reportlab.pdfbase import pdfmetrics

from poolplanner.files.pdf.fonts import BOLD, REGULAR, Fonts, font_folders, is_east_asian

Canvas = Any
Colour = tuple[float, float, float]

BLACK, GREY, WHITE = (0.0, 0.0, 0.0), (0.32, 0.32, 0.32), (1.0, 1.0, 1.0)
RED, PALE_RED = (0.62, 0.07, 0.04), (1.0, 0.89, 0.85)
PALE_AMBER, PALE_BLUE, PALE_GREY = (1.0, 0.89, 0.62), (0.87, 0.93, 0.97), (0.9, 0.9, 0.9)
LEAST_SIZE = 7
"""No type is smaller, in points."""

fonts = Fonts(font_folders())

_CONTROL = re.compile(r"[\x00-\x1f\x7f]")


@dataclass(frozen=True)
class Style:
    """The bundled font is a wide one, so tables and plates set it `narrow`."""

    size: float = 9
    bold: bool = False
    colour: Colour = BLACK
    narrow: bool = False

    @property
    def leading(self) -> float:
        return (1.17 if self.narrow else 1.3) * self.size

    @property
    def stretch(self) -> float:
        return 0.9 if self.narrow else 1.0


def printable(text: str) -> str:
    text = _CONTROL.sub(" ", text)
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text)
    return "".join(c if font else f"[U+{ord(c):04X}]" for c, font in zip(text, fonts.of(text), strict=True))


def glyph_warnings(names: Iterable[str]) -> list[str]:
    """Call it before setting any text, so that the installed fonts are searched once for all the letters."""
    names = [unicodedata.normalize("NFC", _CONTROL.sub(" ", name)) for name in names if not name.isascii()]
    fonts.of("".join(names))
    if not (changed := [name for name in names if printable(name) != name]):
        return []
    warning = (
        f"The PDF cannot print every letter of {len(changed):,} of the ids and names. Those letters stand as their "
        f'Unicode numbers, as in "{printable(changed[0][:20])}". The workbook has them as they are.'
    )
    if any(is_east_asian(letter) and printable(letter) != letter for letter in set("".join(changed))):
        warning += " To print them, install a font such as Noto Sans CJK and start PoolPlanner again."
    return [warning]


def _runs(text: str, style: Style) -> list[tuple[str, str]]:
    """The stretches of the text that share a font, each with its font."""
    own, text = BOLD if style.bold else REGULAR, printable(text)
    if text.isascii():
        return [(own, text)]
    letters = groupby(zip(fonts.of(text), text, strict=True), key=lambda pair: pair[0] or REGULAR)
    return [(own if font == REGULAR else font, "".join(c for _, c in run)) for font, run in letters]


def text_width(text: str, style: Style) -> float:
    widths = (pdfmetrics.stringWidth(run, font, style.size) for font, run in _runs(text, style))
    return float(style.stretch * sum(widths))


def draw_text(canvas: Canvas, x: float, y: float, text: str, style: Style, align: float = 0) -> None:
    """`align` is the share of the text that stands left of `x`."""
    if not text:
        return
    pen = canvas.beginText(x - align * text_width(text, style) if align else x, y)
    pen.setFillColorRGB(*style.colour)
    pen.setHorizScale(100 * style.stretch)
    for font, run in _runs(text, style):
        pen.setFont(font, style.size)
        pen.textOut(run)
    canvas.drawText(pen)


def wrapped(text: str, style: Style, width: float) -> list[str]:
    """Lines no wider than `width`, broken at spaces unless a word is wider than that."""
    lines, space = [], text_width(" ", style)
    for paragraph in text.splitlines() or [""]:
        line, used = list[str](), -space
        for word in printable(paragraph).split(" "):
            wide = text_width(word, style)
            if line and used + space + wide > width + 0.01:
                lines.append(" ".join(line).rstrip())
                line, used = [], -space
            while wide > width + 0.01 and len(word) > 1:
                cut = max(1, _fitting(word, style, width))
                lines.append(word[:cut])
                word = word[cut:]
                wide = text_width(word, style)
            if line or word:
                line.append(word)
                used += space + wide
        lines.append(" ".join(line))
    return lines


def clipped(text: str, style: Style, width: float, *, keep_end: bool = False) -> str:
    """The text on one line, with "…" for what does not fit."""
    text = printable(text)
    if text_width(text, style) <= width:
        return text
    kept = _fitting(text[::-1] if keep_end else text, style, width - text_width("…", style))
    return f"…{text[len(text) - kept :]}" if keep_end else f"{text[:kept]}…"


def _fitting(text: str, style: Style, width: float) -> int:
    """How many of the first letters fit."""
    for count, letter in enumerate(text):
        if (width := width - text_width(letter, style)) < 0:
            return count
    return len(text)
