"""The layout as it was really pipetted."""

from dataclasses import dataclass, replace

import numpy as np

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.slips import Slip


@dataclass(frozen=True)
class Pipetted:
    """`spoiled` holds the ids of wells whose readings must not be used: a pool with two aliquots of one
    sample, which the models do not cover, and a control that got a sample."""

    layout: Layout
    spoiled: frozenset[str]


def as_pipetted(plan: Plan) -> Pipetted:
    layout, count = plan.layout, plan.layout.sample_count
    if not plan.slips:
        return Pipetted(layout, frozenset())
    pool_at = {position: pool for pool, position in enumerate(plan.pool_positions)}
    missed = [pool * count + slip.sample for slip in plan.slips for pool in slip.pools]
    strayed = [pool_at[slip.landed] * count + slip.sample for slip in plan.slips if slip.landed in pool_at]
    planned = layout.member_pools.astype(np.int64) * count + layout.members
    every = np.concatenate((planned[~np.isin(planned, missed)], np.array(strayed, np.int64)))
    links, aliquots = np.unique(every, return_counts=True)
    landed = {slip.landed for slip in plan.slips}
    spoiled = {control.id for control in plan.controls if control.position in landed}
    if plan.settings.assay.readout != "binary":
        spoiled.update(plan.pool_ids[pool] for pool in links[aliquots > 1] // count)
    return Pipetted(
        Layout.from_pairs(count, layout.pool_count, links % count, links // count), frozenset(spoiled)
    )


def check_slip(plan: Plan, slip: Slip) -> None:
    """Refuse a slip that cannot have happened in this plan."""
    if not 0 <= slip.sample < len(plan.samples):
        raise InputError(f"A slip names sample {slip.sample + 1}, but the plan has {len(plan.samples)}.")
    name = plan.samples.ids[slip.sample]
    if not slip.pools or not set(slip.pools) <= set(plan.layout.pools_of(slip.sample).tolist()):
        raise InputError(f'A slip of sample "{name}" must name pools that this sample was to go into.')
    if (slip.kind == "wrong_well") != (slip.landed is not None):
        raise InputError(
            f'A slip of sample "{name}" names the well it went into if, and only if, that was wrong.'
        )
    if slip.landed is not None:
        if slip.landed.plate not in plan.pool_plates or not plan.pool_format.holds(slip.landed.well):
            raise InputError(f"The pool plates have no well {slip.landed}.")
        if slip.landed == plan.pool_positions[slip.pools[0]]:
            raise InputError(
                f'{slip.landed} is the right well for sample "{name}". Name the well it went into.'
            )


def with_slips(plan: Plan, slips: list[Slip]) -> Plan:
    """The plan with these slips on record. Each replaces what was recorded before about the same transfers."""
    recorded = list(plan.slips)
    for slip in slips:
        check_slip(plan, slip)
        recorded = [
            replace(old, pools=tuple(pool for pool in old.pools if pool not in slip.pools))
            if old.sample == slip.sample
            else old
            for old in recorded
        ] + [slip]
    return replace(plan, slips=tuple(slip for slip in recorded if slip.pools))
