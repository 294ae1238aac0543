"""Deciding what a retest holds, and adding it to a run."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from poolplanner.core.errors import InputError
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.history import Event
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.procedure import procedure_for
from poolplanner.lab.run.retest import open_retest, over_the_run, retest_round
from poolplanner.lab.run.round import Round
from poolplanner.presentation.instructions import dry_warnings, pipetting_warnings
from poolplanner.words import counted, listed


def planned_retest(plan: Plan, calls: Calls, samples: Sequence[str], include_positives: bool) -> Round:
    """The round that tests the uncertain samples of `calls` and these others, by id or barcode."""
    from poolplanner.core.rounds import next_layout  # It loads numba.

    added = calls.positive & include_positives
    # An inhibitor would spoil any pool that it went into.
    for name in (*samples, *calls.inhibitors):
        if (number := plan.samples.find(name)) is None:
            raise InputError(f'Plan {plan.id} has no sample "{name}".', field="sample")
        added[number] = True
    placed, alone = np.zeros((2, len(added)), bool)
    if (begun := open_retest(plan)) is not None:
        layout = over_the_run(plan, begun, begun.layout)
        placed, alone[layout.members[layout.pool_sizes[layout.member_pools] == 1]] = layout.degrees > 0, True
    layout = next_layout(
        procedure_for(plan.settings, plan.samples, plan.reading_assay),
        [over_the_run(plan, round, round.layout) for round in plan.rounds],
        [replace(each, retest=each.retest & ~placed) for each in calls.analytes.values() or [calls]],
        np.flatnonzero(added & ~alone).tolist(),
    )
    if layout.pool_count:
        return retest_round(plan, layout)
    if begun is None:
        hint = " To confirm the positives, include them." if calls.positive.any() else ""
        raise InputError(f"No sample needs a retest.{hint}")
    return begun


def with_retest(plan: Plan, round: Round, time: str) -> Plan:
    """The plan with this round, as long as that moves no well that the plan has."""
    old = plan.round(round.number) if round.number <= len(plan.rounds) else None
    if old is not None and old.answers_to(round.id):
        return plan
    if old is not None:
        if old.has_readings or not round.answers_to(old.id):
            raise InputError(f"Round {round.number} has been planned otherwise, or read, in the meantime.")
        happened = {
            name: getattr(old, name) for name in ("exported", "steps_done", "slips", "entries", "waiver")
        }
        round = replace(round, **happened)
    new_pools = range(len(old.pool_ids) if old else 0, len(round.pool_ids))
    added = [
        round.sample_ids[i] for i in sorted({i for pool in new_pools for i in round.layout.samples_in(pool)})
    ]
    detail = f"{counted(len(added), 'sample')} in {counted(len(new_pools), 'well')}: {listed(added, 12)}"
    round = replace(round, identity=plan.identity, scale=plan.scale)
    return plan.with_round(round).with_event(Event(time, "retested", round.number, detail))


def retest_warnings(plan: Plan, calls: Calls) -> list[str]:
    """What to know before pipetting the plan's last round, which was planned from `calls`."""
    warnings = []
    if not calls.reportable:
        warnings.append(
            "The calls that this retest follows from are not reportable. See to their warnings first."
        )
    return warnings + dry_warnings(plan.rounds) + pipetting_warnings(plan.last)
