"""The layout as it was really pipetted."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.slips import Slip


@dataclass(frozen=True)
class Pipetted:
    """`spoiled` holds the ids of wells whose readings must not be used: a pool with two aliquots of one
    sample, which the models do not cover, and a control that got a sample."""

    layout: Layout
    spoiled: frozenset[str]


def as_pipetted(round: Round) -> Pipetted:
    layout, count = round.layout, round.layout.sample_count
    if not round.slips:
        return Pipetted(layout, frozenset())
    pool_at = {position: pool for pool, position in enumerate(round.pool_positions)}
    missed = [pool * count + slip.sample for slip in round.slips for pool in slip.pools]
    strayed = [pool_at[slip.landed] * count + slip.sample for slip in round.slips if slip.landed in pool_at]
    planned = layout.member_pools.astype(np.int64) * count + layout.members
    every = np.concatenate((planned[~np.isin(planned, missed)], np.array(strayed, np.int64)))
    links, aliquots = np.unique(every, return_counts=True)
    landed = {slip.landed for slip in round.slips}
    spoiled = {control.id for control in round.controls if control.position in landed}
    if round.settings.assay.model.tells_amount:
        spoiled.update(round.pool_ids[pool] for pool in links[aliquots > 1] // count)
    return Pipetted(
        Layout.from_pairs(count, layout.pool_count, links % count, links // count), frozenset(spoiled)
    )


def check_slip(round: Round, slip: Slip) -> None:
    """Refuse a slip that cannot have happened in this round."""
    if not 0 <= slip.sample < len(round.samples):
        raise InputError(f"A slip names sample {slip.sample + 1}, but the plan has {len(round.samples)}.")
    name = round.samples.ids[slip.sample]
    if not slip.pools or not set(slip.pools) <= set(round.layout.pools_of(slip.sample).tolist()):
        raise InputError(f'A slip of sample "{name}" must name pools that this sample was to go into.')
    if (slip.kind == "wrong_well") != (slip.landed is not None):
        raise InputError(
            f'A slip of sample "{name}" names the well it went into if, and only if, that was wrong.'
        )
    if slip.landed is not None:
        if slip.landed.plate not in round.pool_plates or not round.pool_format.holds(slip.landed.well):
            raise InputError(f"The pool plates have no well {slip.landed}.")
        if slip.landed == round.pool_positions[slip.pools[0]]:
            raise InputError(
                f'{slip.landed} is the right well for sample "{name}". Name the well it went into.'
            )


def with_slips(round: Round, slips: Iterable[Slip]) -> Round:
    """The round with these slips on record.

    Of two slips about one transfer, the later stands if it corrects the earlier: it is of the same kind, or
    it says where the aliquot went. Otherwise the earlier stands, so an empty tube never hides a wrong well.
    """
    recorded = list(round.slips)
    for slip in slips:
        check_slip(round, slip)
        new = slip
        for place, old in enumerate(recorded):
            if old.sample == slip.sample and slip.kind in (old.kind, "wrong_well"):
                recorded[place] = _without(old, slip.pools)
            elif old.sample == slip.sample:
                new = _without(new, old.pools)
        recorded.append(new)
    return replace(round, slips=tuple(slip for slip in recorded if slip.pools))


def _without(slip: Slip, pools: tuple[int, ...]) -> Slip:
    return replace(slip, pools=tuple(pool for pool in slip.pools if pool not in pools))
