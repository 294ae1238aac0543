"""Recording what happened while a round was pipetted."""

from collections.abc import Sequence
from dataclasses import replace

from poolplanner.core.errors import InputError
from poolplanner.lab.run.history import Event
from poolplanner.lab.run.pipetted import with_slips
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.slips import Slip
from poolplanner.presentation.wording import slip_sentence
from poolplanner.words import listed
from poolplanner.workflow.editing import position_in


def round_of_slip(plan: Plan, sample: str, pools: Sequence[str], asked: int | None) -> Round:
    """The round that the user asked for, or else the first that has this sample and these pools."""
    if asked is not None:
        return plan.round(asked)
    rounds = (r for r in plan.rounds if r.samples.find(sample) is not None and set(pools) <= set(r.pool_ids))
    return next(rounds, plan.first)


def slip_of(round: Round, sample: str, pools: Sequence[str], into: str | None, note: str) -> Slip:
    """The slip of a sample that missed these `pools`, or all of its pools, and may have gone `into` a well."""
    if (number := round.samples.find(sample)) is None:
        raise InputError(f'Plan {round.id} has no sample "{sample}".')
    own = {round.pool_ids[pool]: pool for pool in round.layout.pools_of(number).tolist()}
    if wrong := [pool for pool in pools if pool not in own]:
        raise InputError(f'Sample "{sample}" goes into {listed(list(own), 30)}, not into {wrong[0]}.')
    missed = tuple(own[pool] for pool in dict.fromkeys(pools or own))
    if into is None:
        return Slip("skipped" if pools else "empty_tube", number, missed, None, note)
    if len(pools) != 1:
        raise InputError("--into takes a well such as B4, and needs exactly one --pool.")
    # The word is a well first: on a large plate, P3 is one as well as a pool's id.
    plate = round.pool_positions[missed[0]].plate
    if (landed := position_in(round, f"{plate} {into.strip()}") or position_in(round, into, plate)) is None:
        raise InputError(f'The pool plates have no well "{into}". --into takes a well such as B4.')
    return Slip("wrong_well", number, missed, landed, note)


def with_slips_changed(
    plan: Plan, number: int, added: Sequence[Slip], withdrawn: Sequence[Slip], time: str
) -> Plan:
    """The plan with these slips of round `number` recorded and those withdrawn, each in its history."""
    before = plan.round(number)
    kept = tuple(slip for slip in before.slips if slip not in withdrawn)
    after = with_slips(replace(before, slips=kept), added)
    texts = [f"Withdrawn: {slip_sentence(before, slip)}" for slip in before.slips if slip not in kept]
    texts += [slip_sentence(after, slip) for slip in after.slips if slip not in before.slips]
    if not texts:
        return plan
    events = (Event(time, "slip", number, text) for text in texts)
    return replace(plan.with_round(after), history=(*plan.history, *events))
