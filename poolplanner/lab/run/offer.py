"""Plans to choose from."""

import math
from dataclasses import dataclass

import numpy as np

from poolplanner.core.errors import Remedy
from poolplanner.core.guessing import likely_pools
from poolplanner.lab.run.effort import bench_cost, effort
from poolplanner.lab.run.placement import plates_needed
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.settings import Settings
from poolplanner.lab.run.strategy import Comparison, Strategy, StrategyKey


@dataclass(frozen=True)
class Choice:
    """A validated plan. It is `on_frontier` unless another beats it in wells or time and loses in neither."""

    strategy: Strategy
    plan: Plan
    on_frontier: bool


@dataclass(frozen=True)
class Offer:
    """A comparison, and the plans behind its strategies. It is `complete` if no more are to be found.

    `pending` are the strategies that are still being searched for. `quicker` are plans with a tighter time
    budget than those of the comparison. `remedies` are changes that would let a search succeed which did not.
    """

    comparison: Comparison
    plans: dict[StrategyKey, Plan]
    complete: bool = True
    pending: tuple[StrategyKey, ...] = ()
    quicker: tuple[Plan, ...] = ()
    remedies: tuple[Remedy, ...] = ()

    @property
    def choices(self) -> list[Choice]:
        """Every validated plan, from the quickest to the slowest."""
        plans = [*self.plans.items(), *((key_of(plan.settings), plan) for plan in self.quicker)]
        pairs = [(strategy_of(key, plan), plan) for key, plan in plans if plan.validated]
        choices, fewest = [], math.inf
        for strategy, plan in sorted(pairs, key=lambda pair: (pair[0].minutes, pair[0].mean_wells)):
            choices.append(Choice(strategy, plan, strategy.mean_wells < fewest))
            fewest = min(fewest, strategy.mean_wells)
        return choices


def key_of(settings: Settings) -> StrategyKey:
    """The strategy that these settings ask for."""
    if isinstance(settings.pools, int):
        return "own"
    if settings.strategy != "regular":
        return settings.strategy
    if settings.pools == "theorem":
        return "theorem"
    return "two_rounds" if settings.rounds == 2 and settings.decoder == "bayes" else settings.decoder


def mean_wells(plan: Plan) -> float:
    """The pools of the first round, and the mean wells of a planned second one where that was simulated."""
    return len(plan.pool_ids) + (plan.validation.retest_wells if plan.validation else 0.0)


def strategy_of(key: StrategyKey, plan: Plan) -> Strategy:
    """A second round is pipetted with one channel, and counted with a tip for each transfer."""
    settings, work, outcome = plan.settings, effort(plan.first), plan.validation
    wells, often = mean_wells(plan), outcome.second_rounds if outcome else 0.0
    later_transfers = later_tips = round(outcome.retest_transfers) if outcome else 0
    if outcome and settings.rounds == 2 and settings.tips == "per-sample":
        later_tips = round(outcome.retests)
    later_plates = 0.0
    if often:
        later_plates = often * plates_needed(math.ceil((wells - len(plan.pool_ids)) / often), settings)
    plates = work.plates + round(later_plates)
    return Strategy(
        key,
        wells=round(wells),
        plates=plates,
        transfers=work.transfers + later_transfers,
        strokes=work.strokes + later_transfers,
        rounds=settings.rounds,
        cost=bench_cost(settings, round(wells), work.tips + later_tips, plates),
        success=outcome,
        note=f"Pools of up to {work.dilution}."
        if work.dilution > 1
        else "Each sample has a well of its own.",
        first_wells=len(plan.pool_ids),
        mean_wells=wells,
        second_rounds=often,
        minutes=work.minutes,
        tips=work.tips + later_tips,
    )


def offer_of(plan: Plan) -> Offer:
    """This one plan, among the strategies that it was compared with, if any."""
    key, compared = key_of(plan.settings), plan.comparison or Comparison((), "")
    strategies = {strategy.key: strategy for strategy in compared.strategies}
    if key not in strategies or strategies[key].success != plan.validation or not strategies[key].first_wells:
        strategies[key] = strategy_of(key, plan)
    comparison = Comparison(tuple(strategies.values()), compared.verdict, compared.recommended)
    return Offer(comparison, {key: plan}, complete=key == "own")


def pools_needed(plan: Plan, sample_count: int) -> int:
    """About how many pools a new plan with the same inputs would take for so many samples. Nothing is simulated."""
    settings, count = plan.settings, len(plan.samples)
    share = sample_count / count
    if settings.strategy == "regular":
        priors = plan.samples.priors(settings.assay.prevalence)
        prior = settings.assay.prevalence if priors is None else float(priors.mean())
        size = int(plan.layout.pool_sizes.max())
        new, old = (
            likely_pools(np.full(samples, prior), max(1, min(size, samples // 2)), settings.rounds)
            for samples in (sample_count, count)
        )
        share = new / old
    elif settings.strategy == "grid":
        share = max(share, math.sqrt(share))
    return min(sample_count, math.ceil(share * len(plan.pool_ids) / settings.channels) * settings.channels)
