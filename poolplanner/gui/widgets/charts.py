"""The charts of the Validate step."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from poolplanner.core.outcome import Histogram
from poolplanner.gui.theme import colours
from poolplanner.gui.widgets.plot import Axis, Plot, faded
from poolplanner.presentation.curve import Curve
from poolplanner.presentation.ticks import log_ticks
from poolplanner.words import percent

# Where a count of zero stands on the logarithmic axis.
_NONE = 0.5


class CurveChart(Plot):
    """Success against pools, with the band of its confidence bounds."""

    def __init__(self) -> None:
        super().__init__("Would fewer pools do?")
        self._curve: Curve | None = None

    def value(self) -> Curve | None:
        return self._curve

    def setValue(self, curve: Curve | None) -> None:
        self._curve, self.axes = curve, None
        if curve is not None:
            ticks = [(tick, f"{tick:,}") for tick in log_ticks(curve.low, curve.high, 8)]
            self.axes = (
                Axis("Pools", curve.low / 1.06, curve.high * 1.06, ticks, logarithmic=True),
                Axis("Runs right", 0, 1.04, [(step / 4, f"{25 * step}%") for step in range(5)]),
            )
            self.setAccessibleDescription(
                "; ".join(f"{p.pools} pools: {p.outcome.rate:.0%}" for p in curve.points)
            )
        self.update()

    def draw_data(self, painter: QPainter) -> None:
        assert self._curve is not None
        theme, curve, area = colours(), self._curve, self.area()
        band = [(p.pools, p.outcome.lower) for p in curve.points]
        band += [(p.pools, p.outcome.upper) for p in reversed(curve.points)]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(faded(theme.accent, 70))
        painter.drawPolygon(self.polygon(band))
        painter.setPen(QPen(QColor(theme.accent), 2))
        painter.drawPolyline(self.polygon((p.pools, p.outcome.rate) for p in curve.points))
        for point in curve.points:
            own, place = point.pools == curve.marks[0][0], self.at(point.pools, point.outcome.rate)
            radius = 6 if own else 3
            painter.setPen(QColor(theme.text if own else theme.accent))
            painter.setBrush(QColor(theme.warm if own else theme.accent))
            painter.drawEllipse(place, radius, radius)
            self.keep_clear(place, radius)
        level = self.at(curve.low, curve.asked).y()
        self.rule(painter, QPointF(area.left(), level), QPointF(area.right(), level))
        self.caption(painter, f"Asked for: {percent(curve.asked)}", QPointF(area.right() - 20, level + 16))
        for pools, text in curve.marks:
            self.rule(painter, self.at(pools, 0), self.at(pools, 1.04))
            self.caption(painter, text, self.at(pools, 0.14))


class ScoreChart(Plot):
    """Negatives are filled and positives outlined, so that colour is not needed to tell them apart."""

    def __init__(self) -> None:
        super().__init__("How clearly positives stand out")
        self._histogram: Histogram | None = None

    def value(self) -> Histogram | None:
        return self._histogram

    def setValue(self, histogram: Histogram | None) -> None:
        self._histogram, self.axes = histogram, None
        if histogram is not None:
            low, high = histogram.edges[0], histogram.edges[-1]
            most = max(10, *histogram.negatives, *histogram.positives)
            if (low, high) == (0, 1):
                ticks = [(step / 4, f"{25 * step}%") for step in range(5)]
            else:
                step = 10.0 ** math.floor(math.log10((high - low) / 2))
                multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
                ticks = [(step * times, f"{step * times:g}") for times in multiples]
            powers = [(10**power, f"{10**power:,}") for power in range(len(str(most)))]
            self.axes = (
                Axis(histogram.label, low, high, ticks),
                Axis("Simulated samples", _NONE, 3 * most, powers, logarithmic=True),
            )
        self.update()

    def draw_data(self, painter: QPainter) -> None:
        assert self._histogram is not None
        theme, histogram, area, metrics = colours(), self._histogram, self.area(), painter.fontMetrics()
        sides = (
            ("Truly negative", histogram.negatives, QPen(QColor(theme.accent), 1), faded(theme.accent, 110)),
            ("Truly positive", histogram.positives, QPen(QColor(theme.warm), 2.5), faded(theme.warm, 0)),
        )
        edges, foot = histogram.edges, self.at(histogram.threshold, _NONE)
        self.rule(painter, foot, QPointF(foot.x(), area.top()))
        for number, (name, counts, pen, fill) in enumerate(sides):
            steps = [(x, max(count, _NONE)) for i, count in enumerate(counts) for x in edges[i : i + 2]]
            left = area.right() - metrics.horizontalAdvance("Truly negative") - 44
            key = QRectF(left, area.top() + number * metrics.height() + 3, 12, metrics.height() - 6)
            painter.setPen(pen)
            painter.setBrush(fill)
            painter.drawPolygon(self.polygon([(edges[0], _NONE), *steps, (edges[-1], _NONE)]))
            painter.drawRect(key)
            self.caption(painter, name, QPointF(key.right(), key.center().y()))
        self.caption(painter, "Threshold", QPointF(foot.x(), area.top() + 2.8 * metrics.height()))
