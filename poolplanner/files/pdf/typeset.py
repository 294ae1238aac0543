"""Fonts and text. What the font cannot print is spelled out as its code point, so that nothing vanishes."""

import unicodedata
from collections.abc import Iterable
from functools import cache
from xml.sax.saxutils import escape

from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from poolplanner.files.resources import resource

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"

for _name in (REGULAR, BOLD):
    pdfmetrics.registerFont(TTFont(_name, str(resource("fonts", f"{_name}.ttf"))))
pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD)

_BODY = ParagraphStyle(
    "body", fontName=REGULAR, fontSize=9, leading=12.5, spaceAfter=4, bulletFontName=REGULAR, bulletFontSize=9
)
_STYLES = {
    "body": _BODY,
    "title": ParagraphStyle("title", _BODY, fontName=BOLD, fontSize=18, leading=23, spaceAfter=6),
    "lead": ParagraphStyle("lead", _BODY, fontSize=11, leading=15, spaceAfter=8),
    "heading": ParagraphStyle(
        "heading", _BODY, fontName=BOLD, fontSize=12, leading=15, spaceBefore=12, spaceAfter=5
    ),
    "item": ParagraphStyle("item", _BODY, leftIndent=18, spaceAfter=3),
    "small": ParagraphStyle("small", _BODY, fontSize=7.5, leading=10, spaceBefore=3),
    "alarm": ParagraphStyle(
        "alarm",
        _BODY,
        fontName=BOLD,
        borderWidth=1.5,
        borderColor="black",
        borderPadding=5,
        backColor="#FFE0D6",
        leftIndent=6,
        rightIndent=6,
        spaceBefore=8,
        spaceAfter=14,
    ),
}


@cache
def _prints(letter: str) -> bool:
    # The font has Hebrew and Arabic letters, but they would come out unjoined and in reverse.
    one_way = unicodedata.bidirectional(letter) not in ("R", "AL") and unicodedata.category(letter) != "Cf"
    known = all(ord(letter) in pdfmetrics.getFont(font).face.charToGlyph for font in (REGULAR, BOLD))
    return known and one_way and ord(letter) <= 0xFFFF


def printable(text: str) -> str:
    return text if text.isascii() else "".join(c if _prints(c) else f"[U+{ord(c):04X}]" for c in text)


def glyph_warnings(names: Iterable[str]) -> list[str]:
    changed = [name for name in names if printable(name) != name]
    if not changed:
        return []
    return [
        f"The PDF's font cannot print every letter of {len(changed):,} of the ids and names. Those letters stand as "
        f'their Unicode numbers, as in "{printable(changed[0])}". The workbook has them as they are.'
    ]


def paragraph(text: str, style: str = "body", bullet: str | None = None) -> Paragraph:
    """`text` is never taken as markup."""
    return Paragraph(escape(printable(text)), _STYLES[style], bulletText=bullet)


def text_width(text: str, font: str, size: float) -> float:
    return float(pdfmetrics.stringWidth(text, font, size))


def wrapped(text: str, font: str, size: float, width: float) -> list[str]:
    """Printable lines no wider than `width`, broken at spaces where possible."""
    text = printable(text)
    if text_width(text, font, size) <= width:
        return [text]
    lines, line, used = [], "", 0.0
    for letter in text:
        step = text_width(letter, font, size)
        if line and used + step > width and letter != " ":
            head, space, tail = line.rpartition(" ")
            lines.append(head.rstrip() if space else line)
            line = tail if space else ""
            used = text_width(line, font, size)
        line, used = line + letter, used + step
    return [*lines, line]
