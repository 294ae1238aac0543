"""The strategies as cards, one under the other."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLayout, QPushButton, QSizePolicy, QWidget

from poolplanner.core.assay import Goal
from poolplanner.gui.widgets.basics import STRETCH, button, column, label, plain_tip, row, set_look
from poolplanner.lab.run.offer import Offer
from poolplanner.lab.run.strategy import STRATEGY_NAMES, Strategy, StrategyKey
from poolplanner.presentation.strategies import GAINS
from poolplanner.words import counted, duration, measured

_OF_RUNS = " of runs right"
_FIRST_VIEW: tuple[StrategyKey, ...] = ("own", "two_rounds", "bayes", "grid", "dorfman", "individual")


class Cards(QWidget):
    """Its value is the key of the chosen strategy, if any. Cards keep their places while a search fills them.

    The less common strategies are shown on request, or while one is chosen or recommended.
    """

    valueChanged = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Strategies")
        self.cards = {key: Card(key) for key in dict.fromkeys((*_FIRST_VIEW, *STRATEGY_NAMES))}
        self._listed: set[StrategyKey] = set()
        self._recommended: StrategyKey | None = None
        self._all = False
        self.more_button = button("", self._toggle, "link")
        layout = column(*self.cards.values(), row(self.more_button, STRETCH))
        layout.setSpacing(3)
        self.setLayout(layout)
        for key, card in self.cards.items():
            card.clicked.connect(lambda _=False, key=key: self._choose(key))
        self._arrange()

    def show_offer(self, offer: Offer, goal: Goal, searching: bool) -> None:
        strategies = {strategy.key: strategy for strategy in offer.comparison.strategies}
        self._listed, self._recommended = {*strategies, *offer.pending}, offer.comparison.recommended
        for key in self._listed:
            if key in strategies:
                self.cards[key].show_strategy(strategies[key], goal, key == self._recommended)
            else:
                self.cards[key].show_pending(searching)
            findable = not offer.complete and key in strategies and strategies[key].wells is not None
            self.cards[key].setEnabled(key in offer.plans or findable)
        self._arrange()

    def value(self) -> StrategyKey | None:
        return next((key for key, card in self.cards.items() if card.isChecked()), None)

    def setValue(self, chosen: StrategyKey | None) -> None:
        for key, card in self.cards.items():
            card.setChecked(key == chosen)
        self._arrange()

    def _choose(self, key: StrategyKey) -> None:
        self.setValue(key)
        self.valueChanged.emit(key)

    def _toggle(self) -> None:
        self._all = not self._all
        self._arrange()

    def _arrange(self) -> None:
        rare = self._listed - {*_FIRST_VIEW, self._recommended, self.value()}
        for key, card in self.cards.items():
            card.setVisible(key in self._listed and (self._all or key not in rare))
        self.more_button.setVisible(bool(rare))
        self.more_button.setText("▾ Fewer strategies" if self._all else f"▸ Other strategies ({len(rare)})")


class Card(QPushButton):
    """A line of figures, over a line on what the lab gains or on why the strategy falls short."""

    def __init__(self, key: StrategyKey) -> None:
        super().__init__()
        self._key = key
        self.setCheckable(True)
        self.setProperty("look", "choice")
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.name, self.badge = (
            label(STRATEGY_NAMES[key], "heading"),
            label(look="badge", wrap=False),
        )
        self.wells, self.time = label(look="heading", wrap=False), label(wrap=False)
        self.success, self.note = label(wrap=False), label(look="hint")
        self._success = ""
        for each in (self.wells, self.time, self.success):
            each.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        figures = row(self.name, self.wells, self.time, self.success)
        figures.setStretchFactor(self.name, 1)
        reason = row(self.badge, self.note)
        reason.setStretchFactor(self.note, 1)
        reason.setAlignment(self.badge, Qt.AlignmentFlag.AlignTop)
        self._layout = column(figures, reason)
        self._layout.setContentsMargins(10, 5, 10, 5)
        self._layout.setSpacing(1)
        self._layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        self.setLayout(self._layout)
        self._labels = (self.name, self.badge, self.wells, self.time, self.success, self.note)
        for each in self._labels:
            each.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def show_pending(self, searching: bool) -> None:
        self._show(success="searching…" if searching else "not searched", note=GAINS[self._key])

    def show_strategy(self, strategy: Strategy, goal: Goal, recommended: bool) -> None:
        if strategy.wells is None:
            self._show(success="not possible", note=strategy.note)
            return
        kept, outcome = strategy.keeps_promise(goal), strategy.success
        note = GAINS[self._key] if kept else strategy.note
        self._show(
            "Recommended" if recommended else "",
            counted(strategy.wells, "well"),
            duration(strategy.minutes) if strategy.minutes else "",
            f"{'✔' if kept else '✖'} {measured(outcome.rate)}{_OF_RUNS}" if outcome else "not simulated",
            note if strategy.cost is None else f"{note} It costs {strategy.cost:,.0f}.",
        )
        set_look(self.success, "" if kept else "short")
        work = [counted(strategy.plates, "plate"), counted(strategy.transfers, "transfer")]
        self.setToolTip(plain_tip(f"{GAINS[self._key]}\n{strategy.note}\n{', '.join(work)}."))

    def sizeHint(self) -> QSize:
        return self._layout.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return QSize(self.fontMetrics().horizontalAdvance("0" * 42), 2 * self.fontMetrics().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        """The figures of all cards stand in columns, which are narrower where room is short."""
        width = self.fontMetrics().horizontalAdvance
        roomy = self.width() > width("0" * 80)
        self.success.setText(self._success if roomy else self._success.removesuffix(_OF_RUNS))
        self.success.setMinimumWidth(width(f"✔ 100.0%{_OF_RUNS}" if roomy else "✔ 100.0%"))
        self.time.setMinimumWidth(width("10 h 38 min"))

    def _show(
        self, badge: str = "", wells: str = "", time: str = "", success: str = "", note: str = ""
    ) -> None:
        for each, text in zip(self._labels[1:], (badge, wells, time, success, note), strict=True):
            each.setText(text)
        self.badge.setVisible(bool(badge))
        self._success = success
        set_look(self.success, "muted")
        self.setToolTip("")
        self.setAccessibleName(", ".join(each.text() for each in self._labels if each.text()))
        self._fit()
