"""Plates, tube racks and rotors, drawn as they stand."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from poolplanner.files.pdf.blocks import CAPTION, Beside, Block
from poolplanner.files.pdf.typeset import (
    BLACK,
    GREY,
    LEAST_SIZE,
    PALE_BLUE,
    WHITE,
    Canvas,
    Colour,
    Style,
    clipped,
    draw_text,
    text_width,
)
from poolplanner.lab.bench.plates import PlateFormat
from poolplanner.lab.bench.wells import Well

_GAP, _TITLE_HEIGHT, _LABEL_HEIGHT = 8, 12, 8.5
_WELL = Style(LEAST_SIZE, narrow=True)
_LABEL = replace(_WELL, colour=GREY)
# A plate whose wells would be narrower than this, and than was asked for, is drawn in parts.
_NARROWEST = 20


class Mark(NamedTuple):
    """Text that does not fit its well shows its end, which is where ids differ, or else its `short` form."""

    text: str
    fill: Colour = PALE_BLUE
    heavy: bool = False
    short: str = ""


Plate = tuple[str, Mapping[Well, Mark]]
"""A title, and the wells that are in use."""


def plate_maps(
    plates: Iterable[Plate], form: PlateFormat, width: float, cell: tuple[float, float]
) -> list[Block]:
    """As many abreast as fit with wells of about the size `cell`."""
    margin = 0 if form.kind == "rotor" else max(text_width(name, _LABEL) for name in form.row_labels) + 3
    cuts = math.ceil(form.columns * min(cell[0], _NARROWEST) / (width - margin))
    rows, columns = math.ceil(form.rows / cuts), math.ceil(form.columns / cuts)
    abreast = max(1, int((width + _GAP) // (margin + columns * cell[0] + _GAP)))
    step = (width + _GAP) / abreast
    size = (step - _GAP - margin) / columns, cell[1]
    maps = []
    for title, marks in plates:
        for left in range(0, form.columns, columns):
            for top in range(0, form.rows, rows):
                down, across = range(form.rows)[top : top + rows], range(form.columns)[left : left + columns]
                if cuts == 1:
                    maps.append(_PlateMap(title, form, down, across, marks, margin, size))
                elif any(well.row in down and well.column in across for well in marks):
                    part = f"{title}, {Well(top, left)} to {Well(down[-1], across[-1])}".removeprefix(", ")
                    maps.append(_PlateMap(part, form, down, across, marks, margin, size))
    return [Beside(maps[first : first + abreast], step) for first in range(0, len(maps), abreast)]


def cell_for(names: Iterable[str], least: float = _NARROWEST) -> float:
    """The width of a well that shows these in full."""
    return max(least, *(text_width(name, _WELL) + 4 for name in names))


def id_marks(wells: Sequence[Well], ids: Sequence[str]) -> dict[Well, Mark]:
    """The short forms go without the words that all the ids begin or end with."""
    words = [re.findall(r"\W+|\w+", name) for name in ids]
    start, end = _shared(words), _shared([own[::-1] for own in words])
    before, after = "…" if start else "", "…" if end else ""
    short = (f"{before}{''.join(own[start : len(own) - end])}{after}" for own in words)
    return {well: Mark(name, short=own) for well, name, own in zip(wells, ids, short, strict=True)}


def _shared(lists: list[list[str]]) -> int:
    """How many first items all the lists have in common, short of the whole of the shortest."""
    return next((n for n, items in enumerate(zip(*lists, strict=False)) if len(set(items)) > 1), 0)


@dataclass(frozen=True)
class _PlateMap(Block):
    title: str
    form: PlateFormat
    rows: range
    columns: range
    marks: Mapping[Well, Mark]
    margin: float
    cell: tuple[float, float]

    @property
    def _labels(self) -> float:
        """The room above each row: a rotor's tubes all have their own numbers."""
        return _LABEL_HEIGHT + 4 if self.form.kind == "rotor" else 0

    @property
    def _head(self) -> float:
        return _LABEL_HEIGHT + (_TITLE_HEIGHT if self.title else 0)

    @property
    def height(self) -> float:
        return self._head - self._labels + len(self.rows) * (self.cell[1] + self._labels) + 5

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        (wide, high), form = self.cell, self.form
        room = self.margin + wide * len(self.columns)
        draw_text(canvas, left, top - 9, clipped(self.title, CAPTION, room), CAPTION)
        left, top = left + self.margin, top - self._head
        for across, name in enumerate(form.column_labels[self.columns.start : self.columns.stop]):
            draw_text(canvas, left + (across + 0.5) * wide, top + 1.5, name, _LABEL, 0.5)
        for down, row in enumerate(self.rows):
            bottom = top - high - down * (high + self._labels)
            if not self._labels:
                draw_text(canvas, left - 2, bottom + high / 2 - 2.5, form.row_labels[row], _LABEL, 1)
            for across, column in enumerate(self.columns):
                if (well := form.well_at(row, column)) is None:
                    continue
                if self._labels:
                    draw_text(canvas, left + (across + 0.5) * wide, bottom + high + 1, str(well), _LABEL, 0.5)
                self._well(canvas, left + across * wide, bottom, self.marks.get(well))

    def _well(self, canvas: Canvas, left: float, bottom: float, mark: Mark | None) -> None:
        wide, high = self.cell
        canvas.setStrokeGray(0.82 if mark is None else 0 if mark.heavy else 0.5)
        canvas.setLineWidth(1.1 if mark and mark.heavy else 0.35)
        canvas.setFillColorRGB(*(mark.fill if mark else WHITE))
        box = left + 0.6, bottom + 0.6, wide - 1.2, high - 1.2
        if self.form.kind == "plate":
            canvas.rect(*box, fill=1)
        else:
            canvas.roundRect(*box, min(wide, high) / 2 - 0.6, fill=1)
        if mark is None or not mark.text:
            return
        style, words = replace(_WELL, colour=WHITE if sum(mark.fill) < 1.6 else BLACK), mark.text
        if text_width(words, style) > wide - 2:
            words = clipped(mark.short or words, style, wide - 2, keep_end=True)
        draw_text(canvas, left + wide / 2, bottom + high / 2 - 2.5, words, style, 0.5)
