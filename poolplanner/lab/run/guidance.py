"""Working through the steps by hand: moving on, and recording what went wrong at a step."""

from collections.abc import Collection
from dataclasses import replace

from poolplanner.lab.bench.transfers import Step
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.pipetted import with_slips
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.slips import Slip, SlipKind
from poolplanner.lab.run.transfers import Steps


def slips_at(round_: Round, step: Step) -> list[Slip]:
    return [
        slip
        for slip in round_.slips
        if any(slip.sample == s and pool in slip.pools for s, pool in step.transfers)
    ]


def advanced(round_: Round, steps: Steps) -> Round:
    """The round after the current step, and after any that follow it and draw only from empty tubes."""
    done = min(round_.steps_done + 1, len(steps))
    empty = {(slip.sample, pool) for slip in round_.slips if slip.kind == "empty_tube" for pool in slip.pools}
    while done < len(steps) and empty.issuperset(steps[done].transfers):
        done += 1
    return replace(round_, steps_done=done)


def with_slip(
    round_: Round,
    steps: Steps,
    kind: SlipKind,
    samples: Collection[int],
    landed: Position | None = None,
    note: str = "",
) -> Round:
    """The round with a slip of these samples at the current step.

    An empty tube misses all its remaining pools. `landed` is the well under the first tip.
    """
    slips = []
    for sample, pool in steps[round_.steps_done].transfers:
        if sample not in samples:
            continue
        pools, well = [pool], landed
        if kind == "empty_tube":
            later = [steps[number] for number in steps.of_sample(sample) if number > round_.steps_done]
            pools += [t.pool for step in later for t in step.transfers if t.sample == sample]
        if landed is not None and round_.settings.channels > 1:
            channel = round_.pool_format.channel(round_.pool_positions[pool].well)
            well = Position(landed.plate, round_.pool_format.under_tip(landed.well, channel))
        slips.append(Slip(kind, sample, tuple(pools), well, note))
    return with_slips(round_, slips)


def without_slips_at(round_: Round, step: Step) -> Round:
    withdrawn = slips_at(round_, step)
    return replace(round_, slips=tuple(slip for slip in round_.slips if slip not in withdrawn))
