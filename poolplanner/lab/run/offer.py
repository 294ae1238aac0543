"""Plans to choose from."""

from dataclasses import dataclass

from poolplanner.lab.run.effort import effort
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.strategy import Comparison, Strategy, StrategyKey


@dataclass(frozen=True)
class Offer:
    """A comparison, and the plans behind its strategies. It is `complete` if no more are to be found."""

    comparison: Comparison
    plans: dict[StrategyKey, Plan]
    complete: bool = True


def strategy_of(key: StrategyKey, plan: Plan) -> Strategy:
    work = effort(plan)
    note = f"Pools of up to {work.dilution}."
    return Strategy(
        key,
        len(plan.pool_ids),
        work.plates,
        work.transfers,
        work.strokes,
        1,
        work.cost,
        plan.validation,
        note,
    )


def offer_of(plan: Plan) -> Offer:
    """This one plan, among the strategies that it was compared with, if any."""
    pools = plan.settings.pools
    key: StrategyKey = (
        "own" if isinstance(pools, int) else "theorem" if pools == "theorem" else plan.settings.decoder
    )
    own, compared = strategy_of(key, plan), plan.comparison or Comparison((), "")
    strategies = {strategy.key: strategy for strategy in compared.strategies} | {key: own}
    return Offer(Comparison(tuple(strategies.values()), compared.verdict), {key: plan}, complete=key == "own")
