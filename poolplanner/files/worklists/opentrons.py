"""A Python protocol for the Opentrons OT-2 or Flex."""

import math
from collections import Counter
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from poolplanner.files.atomic import atomic_write
from poolplanner.files.worklists.deck import Need, Stop, best_deck, pool_batches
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
from poolplanner.lab.bench.equipment import Equipment
from poolplanner.lab.bench.labware import Labware
from poolplanner.lab.bench.transfers import Strokes
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import pipetting_of
from poolplanner.presentation.instructions import (
    control_content,
    extra_tip_warnings,
    range_warnings,
    strip_warnings,
)
from poolplanner.words import counted, listed

_MIXED_SHARE = 0.8
_LEAST_MIXES, _MOST_MIXES = 3, 10

_Mixing = tuple[int, int]


class _PickUp(NamedTuple):
    """What one tip does. It mixes the last of its `pools` if it has a `mixing`: how often, and how much."""

    batch: tuple[str, ...]
    source: Position | None
    pools: list[Position]
    mixing: _Mixing | None = None


def write_opentrons(round_: Round, path: Path, robot: Robot, equipment: Equipment) -> list[str]:
    equipment, exchanged = _for_round(round_, equipment)
    work = pipetting_of(round_, equipment)
    channels = work.technique.channels
    pool_labware = choose_pools(work)
    head, draw = choose_head(robot, work)
    steps = Strokes(work, draw)
    pick_ups = _pick_ups(round_, steps, robot, _mixings(steps, pool_labware))
    draws = Counter(pick_up.source for pick_up in pick_ups if pick_up.source)
    source_labware, faults = choose_source(work, max(draws.values()) * draw.excess_ul)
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
        first_word=f"{run_caption(round_)}. The samples must be in {source_labware}, and the pools go into "
        f"{pool_labware}.",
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
        + renamed
        + _tip_warnings(steps, pick_ups)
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


def _mixings(steps: Strokes, labware: Labware) -> dict[Position, _Mixing]:
    """For each pool or strip of pools: enough strokes to turn it over twice, and never so much as to draw air."""
    work, draw = steps.pipetting, steps.draw
    sizes: dict[Position, list[int]] = {}
    for (plate, well), size in zip(work.destinations, work.layout.pool_sizes.tolist(), strict=True):
        top = work.pool_format.strip_top(well) if work.technique.channels > 1 else well
        sizes.setdefault(Position(plate, top), []).append(size)
    mixings = {}
    for position, side_by_side in sizes.items():
        least, most = min(side_by_side) * draw.aliquot_ul, max(side_by_side) * draw.aliquot_ul
        volume = math.floor(min(draw.pipette.max_ul, _MIXED_SHARE * least, least - labware.dead_ul))
        if max(side_by_side) > 1 and volume >= draw.pipette.min_ul:
            mixings[position] = (min(max(_LEAST_MIXES, math.ceil(2 * most / volume)), _MOST_MIXES), volume)
    return mixings


def _pick_ups(round_: Round, steps: Strokes, robot: Robot, mixings: dict[Position, _Mixing]) -> list[_PickUp]:
    """In an order that finishes with the plates on the deck before it asks for others."""
    rank = {plate: number for number, plate in enumerate(round_.source_plates)}
    batches = pool_batches(round_.pool_plates, robot.slots)
    batch_of = {plate: number for number, batch in enumerate(batches) for plate in batch}
    moves = sorted(
        ((batch_of[step.destination.plate], step.source, step.destination) for step in steps),
        key=lambda move: (move[0], rank[move[1].plate]),
    )
    per_tip, pick_ups = steps.draw.aliquots, list[_PickUp]()
    for number, in_batch in groupby(moves, lambda move: move[0]):
        batch, last_tip = batches[number], {}
        for source, from_source in groupby(in_batch, lambda move: move[1]):
            pools = [move[2] for move in from_source]
            for first in range(0, len(pools), per_tip):
                served = pools[first : first + per_tip]
                last_tip.update(dict.fromkeys(served, len(pick_ups)))
                pick_ups.append(_PickUp(batch, source, served))
        for pool in filter(last_tip.__contains__, mixings):
            # A tip that goes into a pool goes nowhere else and must be empty, so one with an excess cannot mix.
            if not steps.draw.stepwise:
                pick_ups[last_tip[pool]] = pick_ups[last_tip[pool]]._replace(mixing=mixings[pool])
            else:
                pick_ups.append(_PickUp(batch, None, [pool], mixings[pool]))
    return pick_ups


def _pick_up_lines(round_: Round, pick_ups: list[_PickUp]) -> str:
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


def _tip_warnings(steps: Strokes, pick_ups: list[_PickUp]) -> list[str]:
    work, channels = steps.pipetting, steps.pipetting.technique.channels
    # The draw is cut short either by the robot's pipette or by that of the plan.
    by_the_plan = not work.technique.equipment.robot_pipette and steps.draw.aliquots == work.draw.aliquots
    warnings = extra_tip_warnings(Strokes(work) if by_the_plan else steps)
    mixing = channels * sum(each.source is None for each in pick_ups)
    if split := channels * len(pick_ups) - mixing - steps.workload.tips:
        warnings.append(
            f"The pool plates are not all on the deck at once, which takes {counted(split, 'extra tip')}."
        )
    if mixing:
        warnings.append(
            f"The final mix takes {counted(mixing, 'tip')} more, {channels * len(pick_ups):,} in all."
        )
    if not air_gap_ul(steps.draw):
        warnings.append(
            f"A full tip has no room for an air gap: it draws {steps.draw.volume_ul(steps.draw.aliquots):g} of its "
            f"{steps.draw.pipette.max_ul:g} µL. Watch for drips, or plan with a smaller aliquot."
        )
    return warnings
