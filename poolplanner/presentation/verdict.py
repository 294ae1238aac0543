"""Which strategy wins, in words."""

from collections.abc import Sequence

from poolplanner.core.assay import Goal
from poolplanner.lab.run.strategy import Strategy
from poolplanner.words import counted, measured, percent


def verdict(strategies: Sequence[Strategy], goal: Goal) -> str:
    usable = [strategy for strategy in strategies if strategy.wells is not None]
    reliable = [strategy for strategy in usable if strategy.keeps_promise(goal)]
    if not reliable:
        return (
            f"No strategy was shown to succeed in {percent(1 - goal.delta)} of runs. Relax ε or δ, or "
            f"improve the assay."
        )
    best = min(reliable, key=_wells)
    sentences = [f"{best.name} keeps the promise with the fewest wells: {best.wells:,}."]
    fewest = min(usable, key=_wells)
    if _wells(fewest) < _wells(best):
        sentences.append(
            f"{fewest.name} needs only {counted(_wells(fewest), 'well')}{_caveat(fewest, goal)}."
        )
    easiest = min(usable, key=lambda strategy: strategy.strokes)
    if easiest.strokes < best.strokes:
        sentences.append(
            f"{easiest.name} takes less pipetting ({easiest.strokes:,} strokes against {best.strokes:,})"
            f"{_caveat(easiest, goal)}."
        )
    cheapest = min(usable, key=lambda strategy: strategy.cost or 0)
    if cheapest.cost is not None and best.cost is not None and cheapest.cost < best.cost:
        sentences.append(
            f"{cheapest.name} costs less ({cheapest.cost:,.2f} against {best.cost:,.2f}){_caveat(cheapest, goal)}."
        )
    by_key = {strategy.key: strategy for strategy in usable}
    if "single_channel" in by_key and "bayes" in by_key:
        single, multi = by_key["single_channel"], by_key["bayes"]
        sentences.append(
            f"Eight channels take {multi.wells:,} wells and {multi.strokes:,} strokes; one channel takes "
            f"{single.wells:,} wells and {single.strokes:,}."
        )
    return " ".join(sentences)


def _wells(strategy: Strategy) -> int:
    return strategy.wells or 0


def _caveat(strategy: Strategy, goal: Goal) -> str:
    if strategy.keeps_promise(goal):
        return ""
    if strategy.success is None:
        return ", but was not simulated"
    return f", but succeeded in {measured(strategy.success.rate)} of runs"
