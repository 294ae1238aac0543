"""Making a plan."""

import math
from dataclasses import replace

from poolplanner.core.bound import theorem_pools
from poolplanner.core.designs.family import Family
from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.core.progress import Progress, part, silent
from poolplanner.core.search import LEAST_TRIALS, find_layout
from poolplanner.core.simulation import Experiment
from poolplanner.core.streams import Stream
from poolplanner.lab.run.design import Design
from poolplanner.lab.run.placement import place, plates_needed, source_strips
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings

# A layout that the user fixed gets the runs that fit the first time, and none if the least exceed the second.
_QUICK_SECONDS, _LONGEST_SECONDS = 2.0, 45.0


def make_plan(settings: Settings, samples: Samples, progress: Progress = silent) -> Plan:
    """The plan for these samples, with as many pools as `settings.pools` says."""
    samples = samples.placed(settings.plate, settings.channels)
    family = family_for(settings, samples)
    if settings.pools == "validated":
        found = find_layout(
            family,
            settings.assay,
            settings.goal,
            settings.decoder,
            progress,
            lambda m: plates_needed(m, settings),
        )
        return replace(place(settings, samples, found.layout), validation=found.validation)
    progress(0.0, "Building the layout")
    return _validated(place(settings, samples, _fixed_layout(settings, family)), progress)


def plan_design(settings: Settings, design: Design, progress: Progress = silent) -> Plan:
    """The plan that pipettes the user's own layout."""
    if settings.channels > 1:
        raise InputError("An own design is pipetted with one channel, not eight.", field="channels")
    settings = replace(settings, pools=design.layout.pool_count, max_pool_size=design.largest_pool)
    plan = place(settings, design.samples, design.layout, design.pool_ids)
    return _validated(replace(plan, own_design=True), progress)


def family_for(settings: Settings, samples: Samples) -> Family:
    """The layouts that the pipette and the volumes allow for these placed samples."""
    limits = settings.pool_size_limit, settings.volumes.most_aliquots, settings.seed
    if settings.channels == 1:
        return Family.single_channel(len(samples), *limits)
    strips, channel_of = source_strips(samples)
    return Family(strips, channel_of, settings.channels, *limits)


def _fixed_layout(settings: Settings, family: Family) -> Layout:
    pools = settings.pools
    if not isinstance(pools, int):
        pools = theorem_pools(family.sample_count, settings.assay, settings.goal)
        pools = math.ceil(pools / settings.channels) * settings.channels
    try:
        return family.layout(pools)
    except InputError as error:
        if settings.pool_size_limit == settings.max_pool_size:
            raise
        limit = settings.volumes.overflow(settings.pool_size_limit + 1)
        raise InputError(f"{error} Larger pools would overflow: {limit}", field=error.field) from error


def _validated(plan: Plan, progress: Progress) -> Plan:
    settings = plan.settings
    experiment = Experiment(
        settings.assay, settings.goal, settings.decoder, (settings.seed, Stream.VALIDATION)
    )
    longest = experiment.affordable_trials(plan.layout, _LONGEST_SECONDS)
    if longest < LEAST_TRIALS or not plan.decodable:
        return plan
    least = min(max(LEAST_TRIALS, math.ceil(60 / settings.goal.delta)), longest)
    trials = max(
        least, min(2 * least, experiment.affordable_trials(plan.layout, _QUICK_SECONDS) // 1000 * 1000)
    )
    tally = experiment.run(plan.layout, trials, part(progress, 0.1, 1, "Validating"))
    return replace(plan, validation=tally.outcome())
