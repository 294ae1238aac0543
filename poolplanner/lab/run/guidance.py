"""Working through the steps by hand: moving on, and recording what went wrong at a step."""

from collections.abc import Collection
from dataclasses import replace

from poolplanner.lab.bench.wells import Position, Well
from poolplanner.lab.run.pipetted import with_slips
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.slips import Slip, SlipKind
from poolplanner.lab.run.transfers import Step, Steps


def slips_at(plan: Plan, step: Step) -> list[Slip]:
    return [
        slip
        for slip in plan.slips
        if any(slip.sample == s and pool in slip.pools for s, pool in step.transfers)
    ]


def advanced(plan: Plan, steps: Steps) -> Plan:
    """The plan after the current step, and after any that follow it and draw only from empty tubes."""
    done = min(plan.steps_done + 1, len(steps))
    empty = {(slip.sample, pool) for slip in plan.slips if slip.kind == "empty_tube" for pool in slip.pools}
    while done < len(steps) and empty.issuperset(steps[done].transfers):
        done += 1
    return replace(plan, steps_done=done)


def with_slip(
    plan: Plan,
    steps: Steps,
    kind: SlipKind,
    samples: Collection[int],
    landed: Position | None = None,
    note: str = "",
) -> Plan:
    """The plan with a slip of these samples at the current step.

    An empty tube misses all its remaining pools. `landed` is the well under the first tip.
    """
    slips = []
    for sample, pool in steps[plan.steps_done].transfers:
        if sample not in samples:
            continue
        pools, well = [pool], landed
        if kind == "empty_tube":
            later = [steps[number] for number in steps.of_sample(sample) if number > plan.steps_done]
            pools += [t.pool for step in later for t in step.transfers if t.sample == sample]
        if landed is not None and plan.settings.channels > 1:
            rows = plan.pool_format.channel(plan.pool_positions[pool].well) * plan.pool_format.channel_pitch
            well = Position(landed.plate, Well(landed.well.row + rows, landed.well.column))
        slips.append(Slip(kind, sample, tuple(pools), well, note))
    return with_slips(plan, slips)


def without_slips_at(plan: Plan, step: Step) -> Plan:
    withdrawn = slips_at(plan, step)
    return replace(plan, slips=tuple(slip for slip in plan.slips if slip not in withdrawn))
