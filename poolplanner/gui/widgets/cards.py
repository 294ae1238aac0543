"""The strategies as cards side by side."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QButtonGroup, QGridLayout, QPushButton, QSizePolicy, QWidget

from poolplanner.core.assay import Goal
from poolplanner.gui.widgets.basics import STRETCH, column, empty, label, plain_tip
from poolplanner.lab.run.strategy import Strategy
from poolplanner.words import counted, measured


class Cards(QWidget):
    """Its value is the key of the chosen strategy. The cards wrap onto more rows where room is short."""

    valueChanged = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Strategies")
        self.cards: dict[str, QPushButton] = {}
        self._grid, self._group, self._across = QGridLayout(self), QButtonGroup(self), 0
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(8)
        self._group.buttonClicked.connect(lambda: self.valueChanged.emit(self.value()))

    def show_strategies(self, strategies: Sequence[Strategy], goal: Goal, usable: Collection[str]) -> None:
        for card in self.cards.values():
            self._group.removeButton(card)
        empty(self._grid)
        self.cards = {strategy.key: _Card(strategy, goal) for strategy in strategies}
        for key, card in self.cards.items():
            card.setEnabled(key in usable)
            self._group.addButton(card)
        self._across = 0
        self._flow()

    def value(self) -> str:
        return next((key for key, card in self.cards.items() if card.isChecked()), "")

    def setValue(self, key: str) -> None:
        if key in self.cards:
            self.cards[key].setChecked(True)

    def minimumSizeHint(self) -> QSize:
        return QSize(2 * self._card_width(), self._grid.minimumSize().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._flow()

    def _card_width(self) -> int:
        return self.fontMetrics().horizontalAdvance("100,000 transfers") + 30

    def _flow(self) -> None:
        fitting = max(2, self.width() // self._card_width())
        across = max(3, len(self.cards)) if fitting >= max(3, len(self.cards)) else min(fitting, 3)
        if across != self._across:
            self._across = across
            for number, card in enumerate(self.cards.values()):
                self._grid.addWidget(card, *divmod(number, across))
            for place in range(max(across, self._grid.columnCount())):
                self._grid.setColumnStretch(place, place < across)


class _Card(QPushButton):
    def __init__(self, strategy: Strategy, goal: Goal) -> None:
        super().__init__()
        self.setCheckable(True)
        self.setToolTip(plain_tip(strategy.note))
        self.setProperty("look", "choice")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        if strategy.wells is None:
            lines = [label("–", "figure"), label("Not possible here. The reason is below.", "muted")]
        else:
            facts = ["wells", counted(strategy.plates, "plate"), counted(strategy.transfers, "transfer")]
            facts += [counted(strategy.strokes, "stroke")] * (strategy.strokes != strategy.transfers)
            facts += [f"costs {strategy.cost:,.0f}"] if strategy.cost is not None else []
            sign = "✔" if strategy.keeps_promise(goal) else "✖"
            success = (
                f"{sign} {measured(strategy.success.rate)} succeed" if strategy.success else "not simulated"
            )
            lines = [
                label(f"{strategy.wells:,}", "figure"),
                label("\n".join(facts), "muted", wrap=False),
                label(success, "hint", wrap=False),
            ]
        name = label(strategy.name, "heading")
        name.setFixedHeight(2 * name.fontMetrics().lineSpacing() + 2)
        name.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._layout = column(name, *lines, STRETCH, margin=10)
        self._layout.setSpacing(2)
        self.setLayout(self._layout)
        self.setAccessibleName(", ".join(each.text().replace("\n", ", ") for each in (name, *lines)))
        for each in (name, *lines):
            each.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def sizeHint(self) -> QSize:
        return QSize(100, self._layout.sizeHint().height())
