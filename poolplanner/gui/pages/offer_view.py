"""The right half of the Plan step: a recommendation, the strategies, and the chosen plan."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QWidget

from poolplanner.core.errors import Remedy
from poolplanner.gui.offers import Described, Found
from poolplanner.gui.widgets.basics import STRETCH, Banner, button, column, empty, holder, label, row
from poolplanner.gui.widgets.cards import Cards
from poolplanner.gui.widgets.facts import FactsView
from poolplanner.gui.widgets.trade_off import TradeOffChart
from poolplanner.lab.run.strategy import StrategyKey
from poolplanner.presentation.wording import tolerance_sentence


class OfferView(QWidget):
    """`picked` gives the plan that was clicked in the chart, and `remedied` the inputs of a way out."""

    picked = Signal(object)
    remedied = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._found: Found | None = None
        self.sentence, self.remarks, self.problem = label(look="lead"), label(), Banner()
        self.warnings, self._ways_out = Banner(), row()
        self.remedies: dict[str, QPushButton] = {}
        self.cards, self.chart, self.facts = Cards(), TradeOffChart(), FactsView(3)
        self.verdict, self._tolerance = label(look="muted"), label(look="muted")
        self._facts_card = holder(column(self.facts, margin=10), "card")
        details = column(
            self.cards, self.warnings, self.chart, self._facts_card, self.verdict, self._tolerance
        )
        details.setSpacing(6)
        self._details = holder(details)
        self.chart.setFixedHeight(13 * self.fontMetrics().height())
        layout = column(self.sentence, self.remarks, self.problem, self._ways_out, self._details, STRETCH)
        layout.setSpacing(6)
        layout.setContentsMargins(0, 0, 6, 0)
        self.setLayout(layout)
        self.chart.valueChanged.connect(self._pick)

    def show_nothing(self, sentence: str, problem: str = "", remedies: Sequence[Remedy] = ()) -> None:
        self._found = None
        self._offer(remedies)
        self.sentence.setText(sentence)
        self.problem.say(problem, "error")
        self.remarks.hide()
        self._details.hide()

    def show_found(
        self, found: Found, wanted: StrategyKey | None, chosen: Described | None, searching: bool
    ) -> None:
        """`chosen` is None while the `wanted` strategy has no plan."""
        settings, comparison = found.draft.settings(), found.offer.comparison
        self._found = found
        self.problem.say("")
        self._details.show()
        self.cards.show_offer(found.offer, settings.goal, searching)
        self.cards.setValue(chosen.key if chosen else wanted)
        self.verdict.setText(comparison.verdict)
        self.verdict.setVisible(bool(comparison.verdict))
        self._tolerance.setText(tolerance_sentence(settings.goal))
        self.chart.show_choices(found.choices, settings.max_minutes)
        self.chart.setVisible(len(found.choices) > 1)
        self._facts_card.setVisible(chosen is not None)
        # So that the cards stay under the mouse, whichever sentence stands above them.
        self.sentence.setMinimumHeight(2 * self.sentence.fontMetrics().lineSpacing() + 2)
        self.sentence.setText(_lead(found, wanted, chosen, searching))
        self.remarks.setText(chosen.remarks if chosen else "")
        self.remarks.setVisible(bool(self.remarks.text()))
        self.warnings.say(chosen.warnings if chosen else "")
        at_a_loss = chosen is None or not chosen.plan.validated
        self._offer((*(found.offer.remedies if at_a_loss else ()), *(chosen.remedies if chosen else ())))
        if chosen is not None:
            self.chart.setValue(next((n for n, c in enumerate(found.choices) if c.plan is chosen.plan), None))
            self.facts.setValue(chosen.facts)

    def _pick(self, number: int) -> None:
        assert self._found is not None
        plan = self._found.choices[number].plan
        self.picked.emit(next(each for each in self._found.plans if each.plan is plan))

    def _offer(self, remedies: Sequence[Remedy]) -> None:
        if list(dict(remedies)) == list(self.remedies):
            return
        empty(self._ways_out)
        self.remedies = {
            words: button(words, partial(self.remedied.emit, inputs)) for words, inputs in remedies
        }
        for each in self.remedies.values():
            self._ways_out.addWidget(each)
            each.show()
        self._ways_out.addStretch(1)


def _lead(found: Found, wanted: StrategyKey | None, chosen: Described | None, searching: bool) -> str:
    comparison, unfinished = found.offer.comparison, searching and bool(found.offer.pending)
    if chosen is None:
        if refused := next((s for s in comparison.strategies if s.key == wanted and s.wells is None), None):
            return f'"{refused.name}" is not possible with these inputs. Its card says why.'
        if searching:
            return "Looking for the fewest wells…"
        return (
            comparison.verdict
            if found.offer.complete
            else "The search was stopped. Choose a card, or search on."
        )
    if chosen.key is None or chosen.key != comparison.recommended:
        return chosen.sentence
    return f"{'Best so far' if unfinished else 'Recommended'}: {chosen.sentence}"
