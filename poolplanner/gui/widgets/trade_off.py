"""Wells against bench time, for the plans that keep the promise."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen

from poolplanner.gui.theme import colours
from poolplanner.gui.widgets.basics import plain_tip
from poolplanner.gui.widgets.plot import Axis, Plot
from poolplanner.lab.run.offer import Choice
from poolplanner.presentation.ticks import log_ticks
from poolplanner.words import counted, duration

_REACH = 22
# The frontier falls to the right, so a caption that is raised stays clear of it.
_ABOVE = QPointF(0, -6)
_ROUND_MINUTES = (1, 2, 3, 5, 10, 15, 20, 30, 45, *(60 * hours for hours in log_ticks(1, 10_000, 30)))
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Up: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Down: 1}


class TradeOffChart(Plot):
    """Its value is the number of the chosen one among `choices`, which a click or an arrow key changes.

    A choice that another beats in both wells and time is drawn hollow.
    """

    valueChanged = Signal(int)

    def __init__(self) -> None:
        super().__init__("Fewer wells, or less time? Click a plan")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.choices: Sequence[Choice] = ()
        self._chosen: int | None = None
        self._budget: float | None = None

    def show_choices(self, choices: Sequence[Choice], budget: float | None) -> None:
        self.choices, self._chosen, self._budget, self.axes = choices, None, budget, None
        if choices:
            minutes, wells = zip(*map(_place, choices), strict=True)
            soonest, latest = min(minutes) / 1.4, max(minutes) * 1.4
            fewest, most = min(wells) / 1.3, max(wells) * 1.25
            times = [(tick, duration(tick)) for tick in _ROUND_MINUTES if soonest <= tick <= latest]
            counts = [(tick, f"{tick:,}") for tick in log_ticks(fewest, most, 5) if fewest <= tick <= most]
            self.axes = (
                Axis("Time to pipette the first round", soonest, latest, times, logarithmic=True),
                Axis("Wells in all", fewest, most, counts, logarithmic=True),
            )
        self.update()

    def value(self) -> int | None:
        return self._chosen

    def setValue(self, number: int | None) -> None:
        self._chosen = number
        self.setAccessibleDescription("" if number is None else _about(self.choices[number]))
        self.update()

    def centre_of(self, number: int) -> QPointF:
        return self.at(*_place(self.choices[number]))

    def draw_data(self, painter: QPainter) -> None:
        assert self.axes is not None
        theme, (across, up) = colours(), self.axes
        painter.setPen(QPen(QColor(theme.accent), 1.2))
        painter.drawPolyline(self.polygon(_place(choice) for choice in self.choices if choice.on_frontier))
        for number, choice in enumerate(self.choices):
            chosen = number == self._chosen
            painter.setPen(QPen(QColor(theme.text if chosen else theme.accent), 1.5))
            painter.setBrush(
                QColor(theme.warm if chosen else theme.accent if choice.on_frontier else theme.surface)
            )
            radius = 7 if chosen else 4.5
            painter.drawEllipse(self.centre_of(number), radius, radius)
            self.keep_clear(self.centre_of(number), radius)
        if self._chosen is not None:
            self.caption(
                painter, _figures(self.choices[self._chosen]), self.centre_of(self._chosen) + _ABOVE, 10
            )
        for number, choice in enumerate(self.choices):
            if number != self._chosen:
                self.caption(painter, _name(choice), self.centre_of(number) + _ABOVE, 7)
        if self._budget is not None and across.low < self._budget < across.high:
            self.rule(painter, self.at(self._budget, up.low), top := self.at(self._budget, up.high))
            self.caption(painter, "Your time budget", top + QPointF(0, 8))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        number = self._nearest(event.position())
        self.setToolTip("" if number is None else plain_tip(_about(self.choices[number])))
        self.setCursor(Qt.CursorShape.ArrowCursor if number is None else Qt.CursorShape.PointingHandCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (number := self._nearest(event.position())) is not None:
            self._choose(number)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.choices or (step := _STEPS.get(Qt.Key(event.key()))) is None:
            super().keyPressEvent(event)
        else:
            self._choose(
                0 if self._chosen is None else min(max(self._chosen + step, 0), len(self.choices) - 1)
            )

    def _choose(self, number: int) -> None:
        self.setValue(number)
        self.valueChanged.emit(number)

    def _nearest(self, point: QPointF) -> int | None:
        distances = {n: (self.centre_of(n) - point).manhattanLength() for n in range(len(self.choices))}
        return min((n for n in distances if distances[n] <= _REACH), key=distances.__getitem__, default=None)


def _place(choice: Choice) -> tuple[float, float]:
    return max(1, choice.strategy.minutes), max(1, choice.strategy.mean_wells)


def _name(choice: Choice) -> str:
    known = {"dorfman": "Dorfman, ", "grid": "Grid, ", "individual": "Individual, "}
    return f"{known.get(choice.strategy.key, '')}{choice.strategy.wells:,}"


def _figures(choice: Choice) -> str:
    return f"{counted(choice.strategy.wells or 0, 'well')}, {duration(choice.strategy.minutes)}"


def _about(choice: Choice) -> str:
    return f"{choice.strategy.name}: {_figures(choice)}"
