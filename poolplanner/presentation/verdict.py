"""Which strategy wins, in words."""

from collections.abc import Sequence

from poolplanner.core.assay import Goal
from poolplanner.lab.run.strategy import Strategy, best_of
from poolplanner.words import counted, measured, percent


def verdict(strategies: Sequence[Strategy], goal: Goal) -> str:
    usable = [strategy for strategy in strategies if strategy.wells is not None]
    if (best := best_of(usable, goal)) is None:
        return (
            f"No strategy was shown to succeed in {percent(1 - goal.delta)} of runs. Accept more wrong calls "
            f"(ε) or more failed runs (δ), or improve the assay."
        )
    sentences = [_why_best(best, [each for each in usable if each.keeps_promise(goal)])]
    fewest = min(usable, key=_wells)
    if _wells(fewest) < _wells(best) and fewest.key != "single_channel":
        sentences.append(
            f"{_named(fewest)} needs only {counted(_wells(fewest), 'well')}{_caveat(fewest, goal)}."
        )
    at_once = best_of([each for each in usable if each.rounds == 1], goal)
    if best.rounds > 1 and at_once is not None:
        sentences.append(
            f"{_named(at_once)} needs no second round, and takes {counted(_wells(at_once), 'well')}."
        )
    easiest = min(usable, key=lambda strategy: strategy.strokes)
    if easiest.strokes < best.strokes:
        sentences.append(
            f"{_named(easiest)} takes less pipetting ({easiest.strokes:,} strokes against {best.strokes:,})"
            f"{_caveat(easiest, goal)}."
        )
    cheapest = min(usable, key=lambda strategy: strategy.cost or 0)
    if cheapest.cost is not None and best.cost is not None and cheapest.cost < best.cost:
        sentences.append(
            f"{_named(cheapest)} costs less ({cheapest.cost:,.2f} against {best.cost:,.2f})"
            f"{_caveat(cheapest, goal)}."
        )
    by_key = {strategy.key: strategy for strategy in usable}
    if "single_channel" in by_key and "bayes" in by_key:
        single, multi = by_key["single_channel"], by_key["bayes"]
        sentences.append(
            f"Eight channels take {multi.wells:,} wells and {multi.strokes:,} strokes in one round; one channel "
            f"takes {single.wells:,} wells and {single.strokes:,}."
        )
    return " ".join(sentences)


def _why_best(best: Strategy, reliable: Sequence[Strategy]) -> str:
    rivals = [each for each in reliable if each.key != "single_channel"]
    if best.cost is not None:
        nearly = "nearly " if any((each.cost or 0) < best.cost for each in rivals) else ""
        return f"{_named(best)} keeps the promise at {nearly}the lowest cost: {best.cost:,.2f}."
    nearly = "nearly " if any(_wells(each) < _wells(best) for each in rivals) else ""
    return f"{_named(best)} keeps the promise with {nearly}the fewest wells: {best.wells:,}."


def _named(strategy: Strategy) -> str:
    """The names that describe a plan need quotation marks to stand in a sentence."""
    return strategy.name if strategy.key in ("individual", "dorfman", "grid") else f'"{strategy.name}"'


def _wells(strategy: Strategy) -> int:
    return strategy.wells or 0


def _caveat(strategy: Strategy, goal: Goal) -> str:
    if strategy.keeps_promise(goal):
        return ""
    if strategy.success is None:
        return ", but was not simulated"
    return f", but succeeded in {measured(strategy.success.rate)} of runs"
