"""Step 1: the inputs, and the strategies that they lead to."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.gui.documents import Documents
from poolplanner.gui.draft import Draft
from poolplanner.gui.pages.form import PlanForm
from poolplanner.gui.pages.page import VALIDATE, Page
from poolplanner.gui.session import Session
from poolplanner.gui.sources import Source
from poolplanner.gui.widgets.basics import (
    STRETCH,
    Banner,
    button,
    column,
    holder,
    label,
    row,
    scrolling,
)
from poolplanner.gui.widgets.cards import Cards
from poolplanner.gui.widgets.facts import FactsView
from poolplanner.lab.run.offer import Offer, offer_of
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.cautions import plan_warnings
from poolplanner.presentation.listings import comparison_notes
from poolplanner.presentation.wording import bench_facts, plan_sentence, tolerance_sentence
from poolplanner.words import counted

_SEARCH = "Finding plans"
# Larger searches take long enough that they wait to be asked for.
_MOST_SAMPLES_UNASKED = 2000


class PlanPage(Page):
    title = "Plan"

    def __init__(self, session: Session, documents: Documents) -> None:
        super().__init__(session)
        self._documents = documents
        self._offer: Offer | None = None
        self._offered_for: Draft | None = None
        self._asked_for: Draft | None = None
        self._refusal, self._described = "", ""
        self._timer = QTimer(self, singleShot=True, interval=400)
        self._timer.timeout.connect(self._search)
        self.form, self.cards, self.facts = PlanForm(session), Cards(), FactsView(2)
        self.sentence, self.verdict, self._tolerance = label(look="lead"), label(), label(look="muted")
        self.problem, self.warnings = Banner(), Banner()
        self.search_button = button("Find plans", self._search)
        self.use_button = button("", self._use, "primary")
        self._details = holder(
            column(
                self.cards,
                self.verdict,
                self.warnings,
                holder(column(self.facts, margin=10), "card"),
                self._tolerance,
            )
        )
        inputs = scrolling(self.form)
        inputs.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 46))
        inputs.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        results = scrolling(holder(column(self.sentence, self.problem, self._details, STRETCH)))
        self.arrange(row(inputs, results), STRETCH, self.search_button, self.use_button)
        self.form.checked.connect(self._show_offer)
        self.cards.valueChanged.connect(self._show_offer)
        session.tasks.changed.connect(self._show_offer)
        session.replaced.connect(self.forget)

    def missing(self) -> None:
        return None

    def status(self) -> str:
        return counted(len(self.session.plan.pool_ids), "pool") if self.session.plan else ""

    def take(self, sources: list[Source]) -> None:
        self.form.source.read(sources[0])

    def redraw(self) -> None:
        session, draft = self.session, self.session.draft
        if self._asked_for is not None and not draft.asks_the_same_as(self._asked_for):
            self._asked_for, self._refusal = None, ""
            session.tasks.cancel(_SEARCH)
        if session.plan is not None and not session.stale and not self._has_offer():
            self._take_offer(offer_of(session.plan), draft)
        self.form.refresh()
        wanted = not self._has_offer() and self._asked_for is None and not self.form.problem
        if wanted and draft.sample_count <= _MOST_SAMPLES_UNASKED:
            self._timer.start()

    def forget(self) -> None:
        self._timer.stop()
        self._offer = self._offered_for = self._asked_for = None
        self._refusal = ""

    def _has_offer(self) -> bool:
        return self._offered_for is not None and self.session.draft.asks_the_same_as(self._offered_for)

    def _search(self) -> None:
        self._timer.stop()
        if self.form.problem:
            return
        session, draft = self.session, self.session.draft
        known = None if session.stale else session.plan
        self._asked_for, self._refusal = draft, ""
        session.tasks.start(
            _SEARCH,
            lambda progress: _find(draft, known, progress),
            lambda offer: self._take_offer(offer, draft),
            self._refuse,
        )

    def _refuse(self, error: InputError) -> None:
        self._refusal = str(error)
        self.form.point_at(error)

    def _take_offer(self, offer: Offer, draft: Draft) -> None:
        self._offer, self._offered_for, self._asked_for, self._described = offer, draft, None, ""
        self.cards.show_strategies(offer.comparison.strategies, draft.settings().goal, offer.plans)
        self.verdict.setText("\n".join(comparison_notes(offer.comparison)))
        in_use = [key for key, plan in offer.plans.items() if self._is_in_use(plan)]
        self.cards.setValue(
            next(
                iter(
                    [
                        *in_use,
                        *(key for key in (draft.inputs["decoder"], "bayes") if key in offer.plans),
                        *offer.plans,
                    ]
                ),
                "",
            )
        )

    def _is_in_use(self, plan: Plan) -> bool:
        return self.session.uses(plan)

    def _chosen(self) -> Plan | None:
        if self._offer is None or not self._has_offer() or self.form.problem:
            return None
        return next((plan for key, plan in self._offer.plans.items() if key == self.cards.value()), None)

    def _show_offer(self) -> None:
        searching, plan = self.session.tasks.is_running(_SEARCH), self._chosen()
        offered = self._has_offer() and not self.form.problem
        self.problem.say(self.form.problem or self._refusal, "error")
        self._details.setVisible(offered)
        self.search_button.setEnabled(not searching and not self.form.problem)
        self.search_button.setText("Find the other plans" if offered else "Find plans")
        self.search_button.setVisible(not offered or (self._offer is not None and not self._offer.complete))
        self.use_button.setEnabled(plan is not None)
        self.use_button.setText(
            "Next: Validate" if plan is not None and self._is_in_use(plan) else "Use this plan"
        )
        for part in (self._tolerance, self.facts.parentWidget()):
            if part is not None:
                part.setVisible(plan is not None)
        if plan is None:
            self._described = ""
            self.warnings.say("")
            self.sentence.setText(
                "Correct the inputs to see the plans."
                if self.problem.text()
                else "No pooled plan keeps the promise with these inputs."
                if offered
                else "Looking for the fewest wells…"
                if searching
                else "Describe your samples and your assay, then choose Find plans."
            )
        elif self._described != self.cards.value():
            self._described = self.cards.value()
            self.sentence.setText(plan_sentence(plan))
            self.warnings.say(plan_warnings(plan))
            self.facts.setValue(bench_facts(plan))
            self._tolerance.setText(tolerance_sentence(plan.settings.goal))

    def _use(self) -> None:
        self.use_button.setFocus()  # Finishes an edit that is still open in the form.
        plan = self._chosen()
        if plan is None:
            return
        if not self._is_in_use(plan):
            draft = self.session.draft.changed(decoder=plan.settings.decoder, channels=plan.settings.channels)
            if not self._documents.use(plan, draft):
                return
            self.session.preferences.set(inputs=dict(self.session.draft.inputs))
        self.step_wanted.emit(VALIDATE)


def _find(draft: Draft, known: Plan | None, progress: Progress) -> Offer:
    from poolplanner.workflow.comparing import compare
    from poolplanner.workflow.planning import make_plan, plan_design

    if draft.design is not None:
        design = replace(draft.design, samples=draft.samples())
        return offer_of(plan_design(draft.settings(), design, progress))
    if draft.fixes_layout:
        return offer_of(make_plan(draft.settings(), draft.samples(), progress))
    return compare(draft.settings(), draft.samples(), progress, known)
