"""The strategies side by side."""

import math
from dataclasses import replace

from poolplanner.core.baselines import best_group_size, dorfman_wells, simulate_baseline
from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress, part, silent
from poolplanner.lab.run.effort import bench_cost
from poolplanner.lab.run.offer import Offer, strategy_of
from poolplanner.lab.run.placement import plates_needed
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings
from poolplanner.lab.run.strategy import STRATEGY_NAMES, Comparison, Strategy, StrategyKey
from poolplanner.presentation.verdict import verdict
from poolplanner.workflow.planning import make_plan


def compare(
    settings: Settings, samples: Samples, progress: Progress = silent, known: Plan | None = None
) -> Offer:
    """`known` is a plan for these samples, which is not searched for again if it is one of the strategies."""
    bayes = replace(settings, pools="validated", decoder="bayes")
    strategies = [
        _individual(settings, len(samples), part(progress, 0, 0.03, "Individual testing")),
        _dorfman(settings, len(samples), part(progress, 0.03, 0.06, "Dorfman testing")),
    ]
    wanted: dict[StrategyKey, Settings] = {}
    if settings.assay.adds_up:
        wanted["theorem"] = replace(settings, pools="theorem", decoder="threshold")
        wanted["threshold"] = replace(bayes, decoder="threshold")
    else:
        note = "Does not cover this readout, whose readings do not add up."
        strategies += [Strategy("theorem", note=note), Strategy("threshold", note=note)]
    wanted["bayes"] = bayes
    if settings.channels > 1:
        wanted["single_channel"] = replace(bayes, channels=1)
    plans: dict[StrategyKey, Plan] = {}
    for number, (key, own) in enumerate(wanted.items()):
        stage = part(
            part(progress, 0.06, 1, STRATEGY_NAMES[key]), number / len(wanted), (number + 1) / len(wanted)
        )
        try:
            plans[key] = (
                known if known is not None and known.settings == own else make_plan(own, samples, stage)
            )
            strategies.append(strategy_of(key, plans[key]))
        except InputError as error:
            strategies.append(Strategy(key, note=str(error)))
    comparison = Comparison(tuple(strategies), verdict(strategies, settings.goal))
    return Offer(comparison, {key: replace(plan, comparison=comparison) for key, plan in plans.items()})


def with_comparison(plan: Plan, progress: Progress = silent) -> Plan:
    return replace(plan, comparison=compare(plan.settings, plan.samples, progress, plan).comparison)


def _individual(settings: Settings, count: int, progress: Progress) -> Strategy:
    plates = plates_needed(count, settings)
    success = simulate_baseline(count, None, settings.assay, settings.goal, settings.seed, progress)
    strokes, cost = math.ceil(count / settings.channels), bench_cost(settings, count, count, plates)
    return Strategy(
        "individual", count, plates, count, strokes, 1, cost, success, "Each sample is read once."
    )


def _dorfman(settings: Settings, count: int, progress: Progress) -> Strategy:
    assay = settings.assay
    if min(count, settings.pool_size_limit) < 2:
        return Strategy("dorfman", note="Needs pools of at least 2 samples.")
    size = best_group_size(count, assay.prevalence, settings.pool_size_limit)
    wells, groups = round(dorfman_wells(count, assay.prevalence, size)), math.ceil(count / size)
    second = max(0, wells - groups)
    plates = plates_needed(groups, settings) + plates_needed(second, settings)
    success = simulate_baseline(count, size, assay, settings.goal, settings.seed, progress)
    strokes = math.ceil(count / settings.channels) + second
    cost = bench_cost(settings, wells, count + second, plates)
    note = f"Groups of {size}, then each member of a positive group. Wells are an average."
    return Strategy("dorfman", wells, plates, count + second, strokes, 2, cost, success, note)
