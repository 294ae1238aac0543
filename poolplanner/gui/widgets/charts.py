"""The charts of the Validate step. pyqtgraph is slow to import, so this module is loaded late."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from poolplanner.core.outcome import Histogram, Study
from poolplanner.gui.theme import colours
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.ticks import log_ticks
from poolplanner.words import percent


class Chart(pg.PlotWidget):
    def __init__(self, title: str) -> None:
        super().__init__(enableMenu=False)
        self._title = title
        self.setAccessibleName(title)
        self.setMinimumSize(280, 240)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setAntialiasing(True)
        self.getAxis("left").setWidth(self.fontMetrics().horizontalAdvance("1,000,000") + 20)
        self.getPlotItem().setContentsMargins(4, 4, 12, 4)

    def sizeHint(self) -> QSize:
        return QSize(400, 240)

    def show_curve(self, plan: Plan, study: Study) -> None:
        """Success against pools, on a logarithmic axis."""
        theme, goal, own = colours(), plan.settings.goal, len(plan.pool_ids)
        self._begin("Pools, m", "Successful runs")
        places = [math.log(point.pools) for point in study.curve]
        edges = [
            pg.PlotDataItem(places, [getattr(p.outcome, side) for p in study.curve])
            for side in ("lower", "upper")
        ]
        band = QColor(theme.accent)
        band.setAlpha(70)
        self.addItem(pg.FillBetweenItem(*edges, brush=band))
        rates = [point.outcome.rate for point in study.curve]
        self.plot(
            places,
            rates,
            pen=pg.mkPen(theme.accent, width=2),
            symbolSize=6,
            symbolBrush=theme.accent,
            symbolPen=None,
        )
        self._line(1 - goal.delta, 0, f"Asked for: {percent(1 - goal.delta)}", 0.9, [(1, 0), (1, 0)])
        self._line(math.log(own), 90, f"This plan: {own:,}", 0.08)
        counts = [own, *(point.pools for point in study.curve)]
        if plan.theorem_pools is not None:
            counts.append(plan.theorem_pools)
            self._line(math.log(plan.theorem_pools), 90, f"The theorem: {plan.theorem_pools:,}", 0.2)
        if plan.validation is not None:
            self.plot(
                [math.log(own)],
                [plan.validation.rate],
                symbol="d",
                symbolSize=15,
                symbolBrush=theme.warm,
                symbolPen=theme.text,
            )
        self.getAxis("bottom").setTicks(
            [[(math.log(tick), f"{tick:,}") for tick in log_ticks(min(counts), max(counts), 8)]]
        )
        self.getAxis("left").setTicks([[(step / 4, f"{25 * step}%") for step in range(5)]])
        self.setRange(
            xRange=(math.log(min(counts)) - 0.05, math.log(max(counts)) + 0.05),
            yRange=(0, 1.04),
            padding=0.02,
        )
        self.setAccessibleDescription(
            "; ".join(f"{p.pools} pools: {p.outcome.rate:.0%}" for p in study.curve)
        )

    def show_histogram(self, histogram: Histogram) -> None:
        """Negatives are filled and positives outlined, so that colour is not needed to tell them apart."""
        theme = colours()
        self._begin(histogram.label, "Samples")
        negatives, positives = (
            np.log10(np.maximum(counts, 0.5)) for counts in (histogram.negatives, histogram.positives)
        )
        floor, top = math.log10(0.5), max(negatives.max(), positives.max(), 1)
        fill = QColor(theme.accent)
        fill.setAlpha(110)
        legend = self.addLegend(offset=(-6, 2), labelTextColor=theme.text, verSpacing=-6)
        legend.setLabelTextColor(theme.text)
        edges = np.array(histogram.edges)
        self.plot(
            edges,
            negatives,
            stepMode="center",
            fillLevel=floor,
            brush=fill,
            pen=theme.accent,
            name="Truly negative",
        )
        self.plot(
            edges, positives, stepMode="center", pen=pg.mkPen(theme.warm, width=2.5), name="Truly positive"
        )
        self._line(histogram.threshold, 90, "Threshold", 0.7)
        self.getAxis("left").setTicks([[(power, f"{10**power:,}") for power in range(int(top) + 1)]])
        self.setRange(xRange=(edges[0], edges[-1]), yRange=(floor, top * 1.2), padding=0.02)

    def image(self) -> QImage:
        """The chart at twice its size on screen, for print."""
        image = QImage(self.size() * 2, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(2)
        image.fill(colours().surface)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.scene().render(painter, QRectF(self.rect()), QRectF(self.rect()))
        return image

    def _begin(self, across: str, up: str) -> None:
        theme = colours()
        self.clear()
        self.setBackground(theme.surface)
        self.setTitle(self._title, color=theme.text)
        for side, title in (("bottom", across), ("left", up)):
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setLabel(title)
            axis.setPen(theme.muted)
            axis.setTextPen(theme.muted)

    def _line(
        self, place: float, angle: int, text: str, along: float, anchors: list[tuple[int, int]] | None = None
    ) -> None:
        theme = colours()
        options = {"position": along, "color": theme.text, "anchors": anchors}
        self.addItem(
            pg.InfiniteLine(
                place, angle, pg.mkPen(theme.muted, style=Qt.PenStyle.DashLine), label=text, labelOpts=options
            )
        )
