"""Step 1: the inputs, and the strategies that they lead to."""

from collections.abc import Mapping

from PySide6.QtCore import QTimer

from poolplanner.core.errors import NoPlanError
from poolplanner.gui.documents import Documents
from poolplanner.gui.offers import Described, Found, Offers
from poolplanner.gui.pages.form import PlanForm
from poolplanner.gui.pages.offer_view import OfferView
from poolplanner.gui.pages.page import VALIDATE, Page
from poolplanner.gui.session import Session
from poolplanner.gui.sources import Source
from poolplanner.gui.widgets.basics import STRETCH, button, row
from poolplanner.gui.widgets.flow import Panes
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.strategy import StrategyKey
from poolplanner.words import counted

# Larger searches take long enough that they wait to be asked for.
MOST_SAMPLES_UNASKED = 2000


class PlanPage(Page):
    """The chosen plan is the one last clicked, else the run's, else the form's, else the recommended one."""

    title = "Plan"

    def __init__(self, session: Session, documents: Documents) -> None:
        super().__init__(session)
        self._documents, self.offers = documents, Offers(session.tasks, self)
        self._picked: StrategyKey | Round | None = None
        self._wish = session.draft.wish
        self._timer = QTimer(self, singleShot=True, interval=400)
        self._timer.timeout.connect(self._search)
        self.form, self.view = PlanForm(session, documents), OfferView()
        self.search_button = button("Find plans", self._search)
        self.use_button = button("", self._use, "primary")
        self.panes = Panes(
            {"Inputs": self.form, "Plans": self.view}, self.fontMetrics().horizontalAdvance("0" * 46)
        )
        self.arrange(row(self.panes), STRETCH, self.search_button, self.use_button)
        self.form.checked.connect(self._go_on)
        self.view.cards.valueChanged.connect(self._pick_card)
        self.view.picked.connect(self._pick_plan)
        self.view.remedied.connect(self._remedy)
        self.offers.changed.connect(self._show_offer)
        session.tasks.changed.connect(self._show_offer)
        session.replaced.connect(self.forget)

    def missing(self) -> None:
        return None

    def status(self) -> str:
        return counted(len(self.session.plan.pool_ids), "pool") if self.session.plan else ""

    def take(self, sources: list[Source]) -> None:
        self.form.source.read(sources[0])

    def redraw(self) -> None:
        draft, offers = self.session.draft, self.offers
        if offers.asked is not None and not draft.asks_the_same_as(offers.asked):
            self.forget()
        if draft.wish != self._wish:
            self._wish, self._picked = draft.wish, draft.wish
        self.form.refresh()

    def _go_on(self) -> None:
        """Once the form is checked: fetch the run's plan, or search as soon as the typing pauses."""
        session, draft, offers = self.session, self.session.draft, self.offers
        if offers.asked is None and session.plan is not None and not session.stale:
            offers.recall(draft, session.plan)
        elif offers.asked is None and not self.form.problem and draft.sample_count <= MOST_SAMPLES_UNASKED:
            self._timer.start()
        else:
            self._timer.stop()
        self._show_offer()

    def forget(self) -> None:
        self._timer.stop()
        self._picked, self._wish = None, self.session.draft.wish
        self.offers.forget()

    @property
    def chosen(self) -> Described | None:
        if (found := self._found()) is None:
            return None
        if self._picked is not None:
            return next(
                (p for p in found.plans if p.key == self._picked or p.plan.first is self._picked), None
            )
        if own := next((each for each in found.plans if self._is_the_runs(each)), None):
            return own
        if found.draft.fixes_layout:
            return next(iter(found.plans), None)
        wanted = self._wish or found.offer.comparison.recommended
        return next((each for each in found.plans if wanted is not None and each.key == wanted), None)

    def _found(self) -> Found | None:
        found = self.offers.found
        current = (
            found is not None and not self.form.problem and self.session.draft.asks_the_same_as(found.draft)
        )
        return found if current else None

    def _is_the_runs(self, described: Described) -> bool:
        return self.session.uses(described.plan) and not self.session.stale

    def _search(self) -> None:
        self._timer.stop()
        if not self.form.problem:
            self.offers.search(self.session.draft, None if self.session.stale else self.session.plan)

    def _pick_card(self, key: StrategyKey) -> None:
        """A card of a stored comparison has figures, but its plan must be found again."""
        self._picked = key
        if self.chosen is None and not self.offers.searching:
            self._search()
        self._show_offer()

    def _pick_plan(self, described: Described) -> None:
        self._picked = described.key or described.plan.first
        self._show_offer()

    def _remedy(self, inputs: Mapping[str, object]) -> None:
        self.session.edit_draft(self.session.draft.changed(**inputs), "Take the way out")

    def _show_offer(self) -> None:
        found, chosen = self._found(), self.chosen
        searching, refusal = self.offers.searching, self.offers.refusal
        if found is not None:
            wanted = self._picked if isinstance(self._picked, str) else self._wish
            self.view.show_found(found, wanted, chosen, searching)
        elif self.form.problem:
            self.view.show_nothing("Correct the inputs to see the plans.", self.form.problem)
        elif refusal:
            remedies = refusal.remedies if isinstance(refusal, NoPlanError) else ()
            self.view.show_nothing("There is no plan with these inputs.", str(refusal), remedies)
        elif searching or self._timer.isActive():
            self.view.show_nothing("Looking for the fewest wells…")
        else:
            self.view.show_nothing("Describe your samples and your assay, then choose Find plans.")
        if refusal and not self.form.problem:
            self.form.point_at(refusal)
        self.search_button.setEnabled(not self.form.problem)
        self.search_button.setText("Find plans" if found is None else "Find the other plans")
        self.search_button.setVisible(not searching and (found is None or not found.offer.complete))
        self.use_button.setEnabled(chosen is not None)
        in_use = chosen is not None and self._is_the_runs(chosen)
        self.use_button.setText("Next: Validate" if in_use else "Use this plan")

    def _use(self) -> None:
        self.use_button.setFocus()  # Finishes an edit that is still open in the form.
        if (chosen := self.chosen) is None:
            return
        if not self._is_the_runs(chosen):
            draft = self.session.draft.taking(chosen.plan)
            if not self._documents.use(chosen.plan, draft, self.form.next_identity()):
                return
            self.session.preferences.set(
                inputs=dict(draft.inputs), operator=self.form.identity.value().operator
            )
            self.form.propose_identity()
        self._picked, self._wish = None, self.session.draft.wish
        self.offers.stop()
        self.step_wanted.emit(VALIDATE)
