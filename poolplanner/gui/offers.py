"""Finding the plans for a draft, and putting them into words, off the window's thread."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from PySide6.QtCore import QObject, Qt, Signal

from poolplanner.core.errors import InputError, Remedy
from poolplanner.core.progress import Progress, part
from poolplanner.gui.draft import Draft
from poolplanner.gui.tasks import Tasks
from poolplanner.lab.run.offer import Choice, Offer, key_of, offer_of, strategy_of
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.routine import template_of
from poolplanner.lab.run.strategy import StrategyKey
from poolplanner.presentation.cautions import plan_warnings, smaller_pools
from poolplanner.presentation.detection import detection_sentence
from poolplanner.presentation.strategies import explanation, summary
from poolplanner.presentation.wording import Facts, bench_facts, plan_remarks

_Tell = Callable[[Offer], None]
_SEARCH = "Finding plans"


def remarks_on(plan: Plan) -> str:
    """How weak a positive it finds, and what else sets it apart."""
    return " ".join(filter(None, [detection_sentence(plan.settings.assay, plan.layout), *plan_remarks(plan)]))


@dataclass(frozen=True, eq=False)
class Described:
    """A plan with all that the Plan step says of it. `key` is its card, which a quicker plan does not have."""

    plan: Plan
    key: StrategyKey | None
    sentence: str
    remarks: str
    warnings: list[str]
    facts: Facts
    remedies: tuple[Remedy, ...]

    @classmethod
    def of(cls, plan: Plan, key: StrategyKey | None) -> "Described":
        settings, size = plan.settings, smaller_pools(plan)
        return cls(
            plan,
            key,
            summary(strategy_of(key or key_of(settings), plan), settings.goal),
            remarks_on(plan),
            plan_warnings(plan),
            bench_facts(plan.first),
            ()
            if size is None or plan.own_design
            else ((f"Try pools of {size}", {"max_pool_size": size, "pools": None}),),
        )


@dataclass(frozen=True)
class Found:
    """What is known so far of the plans for `draft`."""

    draft: Draft
    offer: Offer
    choices: list[Choice] = field(default_factory=list)
    plans: list[Described] = field(default_factory=list)

    def updated(self, offer: Offer) -> "Found":
        """A plan that was described before is not described again, however long the search goes on."""
        known = {id(each.plan.first): each for each in self.plans}
        keyed: list[tuple[StrategyKey | None, Plan]] = [
            *offer.plans.items(),
            *((None, p) for p in offer.quicker),
        ]
        plans = [
            replace(known[id(plan.first)], plan=plan, key=key)
            if id(plan.first) in known
            else Described.of(plan, key)
            for key, plan in keyed
        ]
        return Found(self.draft, offer, offer.choices, plans)


class Offers(QObject):
    """`found` fills as a search goes on. `asked` is the draft that was last searched for, even in vain."""

    changed = Signal()
    _progressed = Signal(object, object)

    def __init__(self, tasks: Tasks, parent: QObject) -> None:
        super().__init__(parent)
        self._tasks, self._ticket = tasks, object()
        self.found: Found | None = None
        self.asked: Draft | None = None
        self.refusal: InputError | None = None
        self._progressed.connect(self._take_part, Qt.ConnectionType.QueuedConnection)

    @property
    def searching(self) -> bool:
        return self._tasks.is_running(_SEARCH)

    def stop(self) -> None:
        """What has been found stays."""
        if self.searching:
            self._tasks.cancel(_SEARCH)

    def forget(self) -> None:
        self.found = self.asked = self.refusal = None
        self.stop()

    def recall(self, draft: Draft, plan: Plan) -> None:
        """Offer a plan that was made from this draft, beside the figures that are stored with it."""
        self._start(draft, lambda progress, tell: _offer_of(_unused(plan), draft))

    def search(self, draft: Draft, known: Plan | None) -> None:
        self._start(draft, lambda progress, tell: _find(draft, known, progress, tell))

    def _start(self, draft: Draft, find: Callable[[Progress, _Tell], Offer]) -> None:
        self.asked, self.refusal = draft, None
        ticket = self._ticket = object()
        latest: Found | None = None

        def describe(offer: Offer) -> Found:
            nonlocal latest
            latest = (latest or Found(draft, offer)).updated(offer)
            return latest

        def tell(offer: Offer) -> None:
            self._progressed.emit(ticket, describe(offer))

        self._tasks.start(_SEARCH, lambda progress: describe(find(progress, tell)), self._take, self._refuse)

    def _take_part(self, ticket: object, found: Found) -> None:
        if ticket is self._ticket and self.searching:
            self._take(found)

    def _take(self, found: Found) -> None:
        self.found = found
        self.changed.emit()

    def _refuse(self, error: InputError) -> None:
        self.found, self.refusal = None, error
        self.changed.emit()


def _unused(plan: Plan) -> Plan:
    """Whatever is offered may start a new run, which must not inherit the readings of another."""
    return replace(template_of(replace(plan, template=None)), template=plan.template)


def _offer_of(plan: Plan, draft: Draft) -> Offer:
    offer = replace(offer_of(plan), complete=draft.fixes_layout)
    if plan.comparison is not None:
        return offer
    strategies = tuple(replace(each, note=explanation(plan)) for each in offer.comparison.strategies)
    return replace(offer, comparison=replace(offer.comparison, strategies=strategies))


def _find(draft: Draft, known: Plan | None, progress: Progress, tell: _Tell) -> Offer:
    from poolplanner.workflow.comparing import compare, with_frontier  # They load numba.
    from poolplanner.workflow.planning import make_plan, plan_design

    settings, samples, known = draft.settings(), draft.samples(), known and _unused(known)
    if draft.design is not None:
        plan = plan_design(settings, replace(draft.design, samples=samples), progress)
    elif draft.fixes_layout:
        plan = make_plan(settings, samples, progress)
    else:
        offer = compare(settings, samples, part(progress, 0, 0.7), known, tell)
        return with_frontier(offer, settings, samples, part(progress, 0.7, 1), tell)
    return _offer_of(plan, draft)
