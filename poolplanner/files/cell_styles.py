"""How the workbooks' cells look, and how much room their text takes."""

import math
import string
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

_LINE = Side(style="thin", color="B8C0C8")
_BOX, _RULE, _NO_BORDER = Border(_LINE, _LINE, _LINE, _LINE), Border(bottom=_LINE), Border()
_NAVY, _GREY, _AMBER = "0B4F7C", "505A64", "FFE9C2"

FONT = Font(name="Arial", size=10)
"""Every system has it, or a font with its widths. A unit of column width is one of its digits."""

_LETTERS = {
    **dict.fromkeys(string.digits + string.ascii_lowercase, 1.02),
    **dict.fromkeys(string.ascii_uppercase, 1.28),
    **dict.fromkeys(" ,.:;|/'()-Ifijlrt", 0.56),
    **dict.fromkeys("MWmw%@…☐✚", 1.7),
}
_BOLDER, _PADDING, _LINE_SPACING = 1.07, 1.0, 1.26


@dataclass(frozen=True)
class CellStyle:
    size: float = 10
    bold: bool = False
    colour: str = "000000"
    fill: str = ""
    border: Border = _NO_BORDER
    centred: bool = False
    wraps: bool = True

    def apply(self, cell: object) -> None:
        sides = ("center", "center") if self.centred else ("left", "top")
        traits = {
            "font": Font(name=FONT.name, size=self.size, bold=self.bold, color=self.colour),
            "fill": PatternFill("solid", fgColor=self.fill) if self.fill else PatternFill(),
            "border": self.border,
            "alignment": Alignment(*sides, wrap_text=self.wraps),
        }
        for name, trait in traits.items():
            setattr(cell, name, trait)

    def height(self, value: object, width: float) -> float:
        """In points, erring on the high side."""
        lines, room = 1, (width - _PADDING) * FONT.size / self.size / (_BOLDER if self.bold else 1)
        if self.wraps and isinstance(value, str) and (2 * len(value) > room or "\n" in value):
            lines = sum(_lines(paragraph, room) for paragraph in value.splitlines())
        return lines * self.size * _LINE_SPACING


STYLES = {
    "title": CellStyle(15, True, _NAVY, wraps=False),
    "heading": CellStyle(12, True, _NAVY, wraps=False),
    "note": CellStyle(colour=_GREY, wraps=False),
    "label": CellStyle(colour=_GREY),
    "prose": CellStyle(),
    "alarm": CellStyle(bold=True, colour="8A1C00", fill="FFE0D6"),
    "header": CellStyle(bold=True, colour="FFFFFF", fill=_NAVY),
    "body": CellStyle(border=_RULE),
    "list": CellStyle(9, border=_RULE),
    "long": CellStyle(9, wraps=False),
    "marked": CellStyle(bold=True, fill=_AMBER, border=_RULE),
    "entry": CellStyle(fill="FFFBE6", border=_BOX),
    "axis": CellStyle(bold=True, centred=True),
    "empty": CellStyle(border=_BOX),
    "well": CellStyle(fill="DDECF7", border=_BOX, centred=True),
    "control": CellStyle(bold=True, fill=_AMBER, border=_BOX, centred=True),
    "positive": CellStyle(bold=True, colour="FFFFFF", fill="9E120A", border=_BOX, centred=True),
}


def _length(text: str) -> float:
    """In digits' widths. East Asian letters take two."""
    return sum(_LETTERS.get(c) or (2 if unicodedata.east_asian_width(c) in "WF" else 1.2) for c in text)


def _lines(text: str, room: float) -> int:
    lines, used = 1, 0.0
    for length in map(_length, text.split(" ")):
        if used and used + length > room:
            lines, used = lines + 1, 0
        more = max(0, math.ceil(length / room) - 1)
        lines, used = lines + more, used + length - more * room + _LETTERS[" "]
    return lines


def width_for(texts: Iterable[str], least: float = 10, most: float = 40) -> float:
    """A column width that shows these without wrapping, even in bold, within limits."""
    return min(max(least, _BOLDER * max(map(_length, texts), default=0) + _PADDING + 0.1), most)
