"""The strategies side by side."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from poolplanner.core.errors import InputError, NoPlanError
from poolplanner.core.progress import Progress, part, silent
from poolplanner.lab.run.offer import Offer, key_of, strategy_of
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings
from poolplanner.lab.run.strategy import STRATEGY_NAMES, Comparison, Strategy, StrategyKey, best_of
from poolplanner.presentation.strategies import explanation
from poolplanner.presentation.verdict import verdict
from poolplanner.workflow.planning import make_plan, searched
from poolplanner.workflow.time_budget import budgets

OnOffer = Callable[[Offer], None]

# The likeliest choices are searched for first.
_SEARCH_ORDER = ("bayes", "dorfman", "individual", "two_rounds", "grid", "threshold", "theorem")
_COMPARED = frozenset(("rounds", "strategy", "decoder"))
_MOST_QUICKER = 2
# A plan must be this much quicker than the last to be worth another search.
_QUICKER_BY = 0.8


def compare(
    settings: Settings,
    samples: Samples,
    progress: Progress = silent,
    known: Plan | None = None,
    on_offer: OnOffer = lambda offer: None,
) -> Offer:
    """Every strategy under the same assay and time budget. `on_offer` is given what is known so far.

    `known` is a plan for these samples, which is not searched for again if it is one of the strategies.
    """
    wanted = _wanted(settings)
    order = [key_of(settings), *_SEARCH_ORDER, *wanted]
    pending = sorted(wanted, key=order.index)
    found: dict[StrategyKey, Strategy] = {}
    plans: dict[StrategyKey, Plan] = {}
    remedies: dict[str, Mapping[str, object]] = {}

    def offer() -> Offer:
        strategies = [found[key] for key in wanted if key in found]
        best = best_of(strategies, settings.goal)
        text = verdict(strategies, settings.goal) if best or not pending else ""
        comparison = Comparison(tuple(strategies), text, best.key if best else None)
        compared = {
            key: replace(plan, comparison=None if pending else comparison) for key, plan in plans.items()
        }
        waiting = tuple(key for key in wanted if key in pending)
        return Offer(comparison, compared, not pending, waiting, remedies=tuple(remedies.items()))

    on_offer(offer())
    while pending:
        key, done = pending[0], len(found) / len(wanted)
        stage = part(progress, done, done + 1 / len(wanted), STRATEGY_NAMES[key])
        try:
            reusable = known is not None and known.settings == wanted[key] and known.template is None
            plan = known if known is not None and reusable else _plan(key, wanted[key], samples, stage)
            plans[key], found[key] = _explained(key, plan, stage)
        except InputError as error:
            found[key] = Strategy(key, note=str(error))
            if isinstance(error, NoPlanError) and key in ("bayes", "two_rounds"):
                # Other rounds and strategies have their own place in the comparison.
                remedies |= {words: inputs for words, inputs in error.remedies if inputs.keys() - _COMPARED}
        pending.pop(0)
        on_offer(offer())
    return offer()


def with_frontier(
    offer: Offer,
    settings: Settings,
    samples: Samples,
    progress: Progress = silent,
    on_offer: OnOffer = lambda offer: None,
) -> Offer:
    """The offer with plans that take more wells and less time than its regular ones."""
    keys: list[StrategyKey] = [key for key in ("two_rounds", "bayes") if key in offer.plans]
    for number, key in enumerate(keys):
        plan: Plan | None = offer.plans[key]
        for step in range(_MOST_QUICKER):
            done = (number + step / _MOST_QUICKER) / len(keys)
            stage = part(progress, done, done + 1 / _MOST_QUICKER / len(keys), "Looking for quicker plans")
            if plan is None or (plan := _quicker(key, plan, stage)) is None:
                break
            offer = replace(offer, quicker=(*offer.quicker, plan))
            on_offer(offer)
    return offer


def with_comparison(plan: Plan, progress: Progress = silent) -> Plan:
    return replace(plan, comparison=compare(plan.settings, plan.samples, progress, plan).comparison)


def _wanted(settings: Settings) -> dict[StrategyKey, Settings]:
    """Each strategy's settings, in the order of the comparison."""
    regular = replace(settings, pools="validated", decoder="bayes", strategy="regular", rounds=1)
    scored = replace(regular, decoder="threshold") if settings.assay.adds_up else regular
    wanted: dict[StrategyKey, Settings] = {
        "individual": replace(regular, strategy="individual"),
        "dorfman": replace(regular, strategy="dorfman", rounds=2),
        "grid": replace(regular, strategy="grid", rounds=2),
        "theorem": replace(scored, pools="theorem"),
        "threshold": replace(scored, pools="validated" if settings.assay.adds_up else "theorem"),
        "bayes": regular,
        "two_rounds": replace(regular, rounds=2),
    }
    if settings.channels > 1:
        wanted["single_channel"] = replace(regular, channels=1)
    return wanted


def _plan(key: StrategyKey, settings: Settings, samples: Samples, progress: Progress) -> Plan:
    if key in ("theorem", "threshold") and not settings.assay.adds_up:
        raise InputError("Does not cover this readout, whose readings do not add up.")
    if key in ("dorfman", "grid") and min(len(samples), settings.pool_size_limit) < 2:
        raise InputError("Needs pools of at least 2 samples.")
    return make_plan(settings, samples, progress)


def _explained(key: StrategyKey, plan: Plan, progress: Progress) -> tuple[Plan, Strategy]:
    """Individual testing that misses the promise gets the retest that the other strategies have."""
    retested = None
    if key == "individual" and plan.validation is not None and not plan.validated:
        retested = make_plan(replace(plan.settings, rounds=2), plan.samples, part(progress, 1, 1))
        if retested.validated:
            plan, retested = retested, None
    return plan, replace(strategy_of(key, plan), note=explanation(plan, retested))


def _quicker(key: StrategyKey, plan: Plan, progress: Progress) -> Plan | None:
    longest = _QUICKER_BY * strategy_of(key, plan).minutes
    shorter = [minutes for minutes in budgets(plan.settings, plan.samples) if minutes <= longest]
    if not shorter:
        return None
    return searched(replace(plan.settings, max_minutes=shorter[-1]), plan.samples, progress)
