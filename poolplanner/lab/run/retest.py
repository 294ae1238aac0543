"""Putting a retest on plates: as a new round, or beside the wells of one that has no readings yet."""

from dataclasses import replace
from itertools import count, islice

import numpy as np

from poolplanner.core.layout import Layout
from poolplanner.lab.run.placement import completed, free_positions
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round


def open_retest(plan: Plan) -> Round | None:
    """The retest that samples can still be added to."""
    return plan.last if plan.last.is_retest and not plan.last.has_readings else None


def samples_of(plan: Plan, round: Round) -> list[int]:
    """Where each sample of this round stands among the run's."""
    if not round.is_retest:
        return list(range(len(plan.samples)))
    number_of = {name: number for number, name in enumerate(plan.samples.ids)}
    return [number_of[name] for name in round.samples.ids]


def over_the_run(plan: Plan, round: Round, layout: Layout) -> Layout:
    """A layout of this round's samples, as one of all the run's."""
    if not round.is_retest:
        return layout
    members = np.array(samples_of(plan, round))[layout.members]
    return Layout.from_pairs(len(plan.samples), layout.pool_count, members, layout.member_pools)


def retest_round(plan: Plan, layout: Layout) -> Round:
    """The round with these further pools of the run's samples. Wells that it already has stay as they are."""
    begun = open_retest(plan)
    chosen = [] if begun is None else samples_of(plan, begun)
    chosen = list(dict.fromkeys(chosen + np.flatnonzero(layout.degrees).tolist()))
    place = np.zeros(len(plan.samples), np.int64)
    place[chosen] = np.arange(len(chosen))
    samples = plan.samples.subset(chosen)
    if begun is None:
        no_pools = Layout.from_pairs(len(chosen), 0, [], [])
        settings = replace(plan.settings, channels=1)
        begun = Round("", settings, samples, no_pools, [], (), (), len(plan.rounds) + 1)
    before = begun.layout
    pools = before.pool_count + layout.pool_count
    round = replace(
        begun,
        settings=replace(begun.settings, pools=pools),
        samples=samples,
        layout=Layout.from_pairs(
            len(chosen),
            pools,
            np.concatenate((before.members, place[layout.members])),
            np.concatenate((before.member_pools, before.pool_count + layout.member_pools)),
        ),
        pool_ids=begun.pool_ids + _new_pool_ids(plan, layout.pool_count),
        pool_positions=(*begun.pool_positions, *islice(free_positions(begun), layout.pool_count)),
        former_ids=(*begun.former_ids, begun.id) if begun.id else (),
        identity=plan.identity,
        scale=plan.scale,
    )
    return completed(round, plan.round(round.number - 1).id)


def _new_pool_ids(plan: Plan, wanted: int) -> list[str]:
    """R1, R2 and so on through the rounds, so that a pool's id tells its round even beside a lab's own ids."""
    taken = {name.casefold() for round in plan.rounds for name in round.pool_ids}
    return list(islice((name for n in count(1) if (name := f"R{n}").casefold() not in taken), wanted))
