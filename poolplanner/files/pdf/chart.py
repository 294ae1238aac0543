"""Success against pools, legible in black and white."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from reportlab.graphics import renderPDF
from reportlab.graphics.shapes import Drawing, Line, Polygon, PolyLine, Rect, String
from reportlab.graphics.widgets.markers import makeMarker
from reportlab.lib import colors

from poolplanner.files.pdf.blocks import Block
from poolplanner.files.pdf.fonts import REGULAR
from poolplanner.files.pdf.typeset import Canvas, Style, text_width
from poolplanner.presentation.ticks import log_ticks

_LEFT, _BOTTOM, _TOP, _RIGHT = 30, 24, 14, 8
_DASHED, _DOTTED = (4, 3), (1, 2)


@dataclass(frozen=True)
class Series:
    """`marker` is one of reportlab's marker names."""

    label: str
    points: Sequence[tuple[float, float]]
    marker: str = "FilledCircle"
    colour: str = "#000000"


@dataclass(frozen=True)
class Figure(Block):
    drawing: Drawing

    @property
    def height(self) -> float:
        return float(self.drawing.height) + 3

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        renderPDF.draw(self.drawing, canvas, left, top - self.drawing.height)


class Chart(Drawing):
    """Shares from 0 to 1 against a logarithmic axis of pools."""

    def __init__(self, width: float, height: float, title: str, pools: Sequence[float]) -> None:
        super().__init__(width, height)
        self._low, self._high = min(pools) / 1.08, max(pools) * 1.08
        self._label(_LEFT, height - 9, title, "start", 8)
        self._label((width + _LEFT) / 2, 2, "Pools")
        for step in range(5):
            y = self._y(step / 4)
            self.add(Line(_LEFT, y, width - _RIGHT, y, strokeColor=colors.gainsboro, strokeWidth=0.4))
            self._label(_LEFT - 3, y - 2.5, f"{25 * step}%", "end")
        for tick in log_ticks(self._low, self._high, int(width // 45)):
            self.add(Line(self._x(tick), _BOTTOM, self._x(tick), _BOTTOM - 3, strokeWidth=0.5))
            self._label(self._x(tick), _BOTTOM - 11, f"{tick:,}")
        self.add(
            Rect(
                _LEFT,
                _BOTTOM,
                width - _LEFT - _RIGHT,
                height - _BOTTOM - _TOP,
                fillColor=None,
                strokeWidth=0.5,
            )
        )

    def band(self, bounds: Sequence[tuple[float, float, float]]) -> None:
        """Shade between each pool count's lower and upper bound."""
        outline = [(m, low) for m, low, _ in bounds] + [(m, high) for m, _, high in reversed(bounds)]
        self.add(Polygon(self._flat(outline), fillColor=colors.lightgrey, strokeColor=None))

    def series(self, series: Series, size: float = 3.5) -> None:
        colour = colors.HexColor(series.colour)
        if len(series.points) > 1:
            self.add(PolyLine(self._flat(series.points), strokeColor=colour, strokeWidth=0.8))
        for pools, share in series.points:
            self.add(_marker(series, self._x(pools), self._y(share), size))

    def level(self, share: float, label: str) -> None:
        y = self._y(share)
        self.add(Line(_LEFT, y, self.width - _RIGHT, y, strokeWidth=0.7, strokeDashArray=_DASHED))
        self._label(0.9 * self.width, y - 9 if share > 0.2 else y + 3, label, "end")

    def upright(self, pools: float, label: str, rank: int = 0) -> None:
        """Labels of different `rank` stand at different heights."""
        x = self._x(pools)
        self.add(Line(x, _BOTTOM, x, self.height - _TOP, strokeWidth=0.7, strokeDashArray=_DOTTED))
        right = x + 3 + text_width(label, Style(7)) < self.width - _RIGHT
        self._label(x + (3 if right else -3), _BOTTOM + 5 + 10 * rank, label, "start" if right else "end")

    def _x(self, pools: float) -> float:
        return float(
            _LEFT
            + math.log(pools / self._low) / math.log(self._high / self._low) * (self.width - _LEFT - _RIGHT)
        )

    def _y(self, share: float) -> float:
        return float(_BOTTOM + (0.02 + 0.95 * share) * (self.height - _BOTTOM - _TOP))

    def _flat(self, points: Sequence[tuple[float, float]]) -> list[float]:
        return [value for pools, share in points for value in (self._x(pools), self._y(share))]

    def _label(self, x: float, y: float, text: str, anchor: str = "middle", size: float = 7) -> None:
        self.add(String(x, y, text, fontName=REGULAR, fontSize=size, textAnchor=anchor))


def legend(width: float, entries: Sequence[Series]) -> Drawing:
    drawing, left = Drawing(width, 16), 6.0
    for entry in entries:
        drawing.add(_marker(entry, left, 8, 5))
        drawing.add(String(left + 7, 5.5, entry.label, fontName=REGULAR, fontSize=7.5))
        left += 24 + text_width(entry.label, Style(7.5))
    return drawing


def _marker(series: Series, x: float, y: float, size: float) -> object:
    marker = makeMarker(series.marker)
    marker.x, marker.y, marker.size, marker.strokeWidth = x, y, size, 0.6
    marker.strokeColor = colors.HexColor(series.colour)
    marker.fillColor = marker.strokeColor if series.marker.startswith("Filled") else None
    return marker
