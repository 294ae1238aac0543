"""Making a plan."""

import math
from dataclasses import replace

from poolplanner.core.bound import theorem_pools
from poolplanner.core.designs.family import Family
from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.core.progress import Progress, part, silent
from poolplanner.core.search.advice import no_plan
from poolplanner.core.search.finding import classic_layout, find_layout, fixed_layout
from poolplanner.core.simulation import Experiment
from poolplanner.core.streams import Stream
from poolplanner.core.trials import LEAST_TRIALS, least_trials
from poolplanner.lab.run.design import Design
from poolplanner.lab.run.placement import place, plates_needed
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.procedure import procedure_for
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings
from poolplanner.workflow.families import family_for
from poolplanner.workflow.time_budget import over_budget, require_in_time
from poolplanner.workflow.warming import share_first_compile

# A layout that the user fixed gets the runs that fit the first time, and none if the least exceed the second.
_QUICK_SECONDS, _LONGEST_SECONDS = 2.0, 45.0


def make_plan(settings: Settings, samples: Samples, progress: Progress = silent) -> Plan:
    """The plan for these samples, by `settings.strategy` and with as many pools as `settings.pools` says."""
    share_first_compile()
    settings, samples = replace(settings, retest_care=1.0), samples.placed_for(settings)
    if settings.strategy == "regular" and settings.pools == "validated":
        if (plan := searched(settings, samples, progress)) is not None:
            return plan
        family = family_for(settings, samples)
        if family.max_strokes is not None and (error := over_budget(settings, samples, progress)):
            raise error
        raise no_plan(family, procedure_for(settings, samples))
    progress(0.0, "Building the layout")
    layout, care = _chosen_layout(settings, samples, part(progress, 0, 0.5))
    require_in_time(settings, samples, layout)
    return validated(place(replace(settings, retest_care=care), samples, layout), part(progress, 0.3, 1))


def searched(settings: Settings, samples: Samples, progress: Progress = silent) -> Plan | None:
    """The validated regular plan with the fewest wells for these placed samples, if there is one."""
    family, procedure = family_for(settings, samples), procedure_for(settings, samples)
    found = find_layout(family, procedure, progress, lambda pools: plates_needed(pools, settings))
    if found is None:
        return None
    plan = place(replace(settings, retest_care=found.candidate.care), samples, found.layout)
    return replace(plan, validation=found.validation)


def plan_design(settings: Settings, design: Design, progress: Progress = silent) -> Plan:
    """The plan that pipettes the user's own layout."""
    if settings.channels > 1:
        raise InputError("An own design is pipetted with one channel, not eight.", field="channels")
    settings = replace(settings, pools=design.layout.pool_count, max_pool_size=design.largest_pool)
    plan = place(settings, design.samples, design.layout, design.pool_ids)
    require_in_time(settings, plan.samples, plan.layout)
    return validated(replace(plan, own_design=True), progress)


def validated(plan: Plan, progress: Progress = silent) -> Plan:
    """The plan with one simulation of its layout as it is, unless it is too large for that or cannot be decoded."""
    settings = plan.settings
    experiment = Experiment(procedure_for(settings, plan.samples), (settings.seed, Stream.VALIDATION))
    longest = experiment.affordable_trials(plan.layout, _LONGEST_SECONDS)
    if longest < LEAST_TRIALS or not plan.decodable:
        return plan
    least = min(least_trials(settings.goal), longest)
    quick = experiment.affordable_trials(plan.layout, _QUICK_SECONDS) // 1000 * 1000
    tally = experiment.run(plan.layout, max(least, min(2 * least, quick)), part(progress, 0, 1, "Validating"))
    return replace(plan, validation=tally.outcome())


def _chosen_layout(settings: Settings, samples: Samples, progress: Progress) -> tuple[Layout, float]:
    """The layout that the strategy or the number of pools dictates, and the care of its planned retest."""
    if settings.strategy != "regular" and (settings.pools == "theorem" or settings.decoder == "threshold"):
        raise InputError(
            f"The theorem and its threshold decoder are for regular layouts, not for the {settings.strategy} "
            f"strategy. Leave one of them out.",
            field="strategy",
        )
    family, procedure = family_for(settings, samples), procedure_for(settings, samples)
    if not family.most_pools:
        family = replace(family, max_strokes=None, max_degree=1)  # Refused next, with the time that it takes.
    try:
        if isinstance(settings.pools, int):
            return fixed_layout(family, procedure, settings.pools, progress)
        if settings.pools == "theorem":
            return _theorem_layout(settings, replace(family, max_strokes=None)), 1.0
        return classic_layout(family, procedure, progress), 1.0
    except InputError as error:
        if settings.pool_size_limit == settings.max_pool_size:
            raise
        limit = settings.volumes.overflow(settings.pool_size_limit + 1)
        raise InputError(f"{error} Larger pools would overflow: {limit}", field=error.field) from error


def _theorem_layout(settings: Settings, family: Family) -> Layout:
    pools = theorem_pools(family.sample_count, settings.assay, settings.goal)
    return family.layout(math.ceil(pools / settings.channels) * settings.channels)
