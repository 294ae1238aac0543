"""What each tip of an Opentrons protocol does, from its draw to the final mix."""

import math
from itertools import groupby
from typing import NamedTuple

from poolplanner.files.worklists.deck import pool_batches
from poolplanner.files.worklists.opentrons_setup import (
    Robot,
    air_gap_ul,
)
from poolplanner.lab.bench.labware import Labware
from poolplanner.lab.bench.transfers import Pipetting, Strokes
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.round import Round
from poolplanner.presentation.instructions import (
    extra_tip_warnings,
)
from poolplanner.words import counted

_MIXED_SHARE = 0.8
_LEAST_MIXES, _MOST_MIXES = 3, 10

_Mixing = tuple[int, int]


class PickUp(NamedTuple):
    """What one tip does. It mixes the last of its `pools` if it has a `mixing`: how often, and how much."""

    batch: tuple[str, ...]
    source: Position | None
    pools: list[Position]
    mixing: _Mixing | None = None


def pick_ups_of(round_: Round, steps: Strokes, robot: Robot, pool_labware: Labware) -> list[PickUp]:
    """In an order that finishes with the plates on the deck before it asks for others."""
    mixings = _mixings(steps, pool_labware)
    rank = {plate: number for number, plate in enumerate(round_.source_plates)}
    batches = pool_batches(round_.pool_plates, robot.slots)
    batch_of = {plate: number for number, batch in enumerate(batches) for plate in batch}
    moves = sorted(
        ((batch_of[step.destination.plate], step.source, step.destination) for step in steps),
        key=lambda move: (move[0], rank[move[1].plate]),
    )
    per_tip, pick_ups = steps.draw.aliquots, list[PickUp]()
    for number, in_batch in groupby(moves, lambda move: move[0]):
        batch, last_tip = batches[number], {}
        for source, from_source in groupby(in_batch, lambda move: move[1]):
            pools = [move[2] for move in from_source]
            for first in range(0, len(pools), per_tip):
                served = pools[first : first + per_tip]
                last_tip.update(dict.fromkeys(served, len(pick_ups)))
                pick_ups.append(PickUp(batch, source, served))
        for pool in filter(last_tip.__contains__, mixings):
            # A tip that goes into a pool goes nowhere else and must be empty, so one with an excess cannot mix.
            if not steps.draw.stepwise:
                pick_ups[last_tip[pool]] = pick_ups[last_tip[pool]]._replace(mixing=mixings[pool])
            else:
                pick_ups.append(PickUp(batch, None, [pool], mixings[pool]))
    return pick_ups


def _mixings(steps: Strokes, labware: Labware) -> dict[Position, _Mixing]:
    """For each pool or strip of pools: enough strokes to turn it over twice, and never so much as to draw air."""
    draw, mixings = steps.draw, {}
    for position, side_by_side in _sizes(steps.pipetting).items():
        least, most = min(side_by_side) * draw.aliquot_ul, max(side_by_side) * draw.aliquot_ul
        volume = math.floor(min(draw.pipette.max_ul, _MIXED_SHARE * least, least - labware.dead_ul))
        if max(side_by_side) > 1 and volume >= draw.pipette.min_ul:
            mixings[position] = (min(max(_LEAST_MIXES, math.ceil(2 * most / volume)), _MOST_MIXES), volume)
    return mixings


def _sizes(work: Pipetting) -> dict[Position, list[int]]:
    """By the well under the first tip, the aliquots in each pool that the pipette then reaches."""
    sizes: dict[Position, list[int]] = {}
    for (plate, well), size in zip(work.destinations, work.layout.pool_sizes.tolist(), strict=True):
        top = work.pool_format.strip_top(well) if work.technique.channels > 1 else well
        sizes.setdefault(Position(plate, top), []).append(size)
    return sizes


def tip_warnings(steps: Strokes, pick_ups: list[PickUp]) -> list[str]:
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


def mixing_warnings(work: Pipetting, pick_ups: list[PickUp]) -> list[str]:
    mixed = {each.pools[-1] for each in pick_ups if each.mixing}
    left = sum(size > 1 for top, sizes in _sizes(work).items() if top not in mixed for size in sizes)
    if not left:
        return []
    return [f"The robot leaves {counted(left, 'pool')} unmixed, as it would draw air. Shake the plates well."]
