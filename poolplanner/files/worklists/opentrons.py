"""A Python protocol for the Opentrons OT-2 or Flex."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from poolplanner.files.atomic import atomic_write
from poolplanner.files.worklists.deck import Need, Stop, best_deck
from poolplanner.files.worklists.labels import run_caption, source_labels
from poolplanner.files.worklists.opentrons_script import SCRIPT
from poolplanner.files.worklists.opentrons_setup import (
    FLEX,
    Robot,
    air_gap_ul,
    choose_head,
    choose_pools,
    choose_source,
)
from poolplanner.files.worklists.opentrons_tips import PickUp, mixing_warnings, pick_ups_of, tip_warnings
from poolplanner.lab.bench.equipment import Equipment
from poolplanner.lab.bench.fit import source_need
from poolplanner.lab.bench.labware import Labware
from poolplanner.lab.bench.transfers import Pipetting, Strokes
from poolplanner.lab.bench.volumes import ROUNDING
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import pipetting_of
from poolplanner.presentation.instructions import (
    control_content,
    range_warnings,
    strip_warnings,
)
from poolplanner.words import listed


def write_opentrons(round_: Round, path: Path, robot: Robot, equipment: Equipment) -> list[str]:
    equipment, exchanged = _for_round(round_, equipment)
    work = pipetting_of(round_, equipment)
    channels = work.technique.channels
    pool_labware = choose_pools(work)
    head, draw = choose_head(robot, work)
    steps = Strokes(work, draw)
    pick_ups = pick_ups_of(round_, steps, robot, pool_labware)
    draws = Counter(pick_up.source for pick_up in pick_ups if pick_up.source)
    wasted = max(draws.values()) * draw.excess_ul
    source_labware, faults = choose_source(work, wasted)
    needed, arithmetic = source_need(work, source_labware, wasted)
    labels, renamed = source_labels(round_, lambda name: True)
    needs = [Need(each.batch, each.source and labels[each.source.plate]) for each in pick_ups]
    deck = best_deck(robot.slots, needs, channels, head.trash_tips)
    guess = _guess_warnings(equipment, source_labware, pool_labware)
    fullest = int(work.layout.pool_sizes.max()) * draw.aliquot_ul
    script = SCRIPT.format(
        plan_id=round_.id,
        metadata=_metadata(round_),
        robot=robot.name,
        pipette=head.load_name(channels),
        tips=head.tips,
        source_labware=source_labware,
        pool_labware=pool_labware,
        volume=draw.aliquot_ul,
        air_gap=air_gap_ul(draw),
        excess=draw.excess_ul,
        # A hanging drop must not reach the liquid.
        above=2 if fullest > pool_labware.capacity_ul / 2 else 0,
        source_plates=list(labels.values()),
        pool_plates=list(round_.pool_plates),
        plate_slots=deck.plates,
        tip_slots=list(deck.tip_slots),
        opening="pause" if guess else "comment",
        first_word=f"{run_caption(round_)}. The samples must be in {source_labware}, at least {needed:g} µL "
        f"each, and the pools go into {pool_labware}.",
        last_word=_last_word(round_),
        stops="".join(
            f"    {number}: {(_message(stop), stop.refill, list(map(tuple, stop.moves)))!a},\n"
            for number, stop in deck.stops.items()
        ),
        pick_ups=_pick_up_lines(round_, pick_ups),
        set_up=robot.set_up,
        configure=f"    pipette.configure_for_volume({draw.pipette.min_ul})\n" if robot is FLEX else "",
    )
    with atomic_write(path) as stream:
        stream.write(script.encode("ascii"))
    return (
        guess
        + exchanged
        + faults
        + _thirst_warnings(work, needed, arithmetic)
        + renamed
        + tip_warnings(steps, pick_ups)
        + mixing_warnings(work, pick_ups)
        + range_warnings(steps)
        + strip_warnings(steps)
    )


def _for_round(round_: Round, equipment: Equipment) -> tuple[Equipment, list[str]]:
    """A retest takes one channel, also in a run whose first round took eight."""
    named, heads = equipment.robot_pipette, equipment.heads
    if not (round_.is_retest and round_.settings.channels == 1 and heads and named == heads[0].multi):
        return equipment, []
    single = heads[0].single
    return replace(equipment, robot_pipette=single), [
        f"A retest takes one channel: mount {single}, not {named}."
    ]


def _pick_up_lines(round_: Round, pick_ups: list[PickUp]) -> str:
    sources = {plate: number for number, plate in enumerate(round_.source_plates)}
    pools = {plate: number for number, plate in enumerate(round_.pool_plates)}
    lines = (
        (
            each.source and (sources[each.source.plate], str(each.source.well)),
            [(pools[plate], str(well)) for plate, well in each.pools],
            each.mixing,
        )
        for each in pick_ups
    )
    return "".join(f"    {line!r},\n" for line in lines)


def _metadata(round_: Round) -> dict[str, str]:
    identity = round_.identity
    return {
        "protocolName": f"PoolPlanner {round_.id} {identity.name}".strip(),
        "description": run_caption(round_),
        **({"author": identity.operator} if identity.operator else {}),
    }


def _message(stop: Stop) -> str:
    swaps = "; ".join(f"put {move.arriving} in slot {move.slot}" for move in stop.moves)
    chores = "Refill every tip rack and empty the trash." if stop.refill else "Empty the trash."
    return f"{chores} Swap plates next, when asked: {swaps}." if swaps else chores


def _last_word(round_: Round) -> str:
    controls = [f"{each.id} in {each.position} ({control_content(round_, each)})" for each in round_.controls]
    by_hand = f" Fill the controls by hand: {listed(controls, 20)}." if controls else ""
    return f"Done.{by_hand} Then seal and shake the plates."


def _guess_warnings(equipment: Equipment, source: Labware, pools: Labware) -> list[str]:
    if equipment.source and equipment.pools:
        return []
    return [
        f"The protocol expects the samples in {source} ({source.height_mm:g} mm tall) and the pools in {pools} "
        f"({pools.height_mm:g} mm tall). What you have not named is a guess, and other labware would crash a tip or "
        f"draw air. Name yours, or check them before the run."
    ]


def _thirst_warnings(work: Pipetting, needed_ul: float, arithmetic: str) -> list[str]:
    """A lab that has not said what its samples hold goes by the protocol, which is worked out for the hand."""
    by_hand = work.technique.needed_ul(work.degree)
    if work.technique.volumes.available_ul is not None or needed_ul <= by_hand + ROUNDING:
        return []
    return [f"The robot needs more of a sample than the plan's {by_hand:g} µL: {arithmetic}."]
