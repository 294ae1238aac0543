"""A Python protocol for the Opentrons OT-2 or Flex."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from poolplanner.core.errors import InputError
from poolplanner.files.atomic import atomic_write
from poolplanner.lab.run.effort import effort
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import Steps
from poolplanner.words import listed


class _Pipette(NamedTuple):
    single: str
    multi: str
    tips: str
    min_ul: float
    max_ul: float


@dataclass(frozen=True)
class Robot:
    name: str
    slots: tuple[str, ...]
    pipettes: tuple[_Pipette, ...]
    set_up: str = ""


OT2 = Robot(
    "OT-2",
    tuple(str(slot) for slot in range(1, 12)),
    (
        _Pipette("p20_single_gen2", "p20_multi_gen2", "opentrons_96_filtertiprack_20ul", 1, 20),
        _Pipette("p300_single_gen2", "p300_multi_gen2", "opentrons_96_filtertiprack_200ul", 20, 200),
        _Pipette("p300_single_gen2", "p300_multi_gen2", "opentrons_96_tiprack_300ul", 20, 300),
        _Pipette("p1000_single_gen2", "", "opentrons_96_filtertiprack_1000ul", 100, 1000),
    ),
)
FLEX = Robot(
    "Flex",
    ("D1", "D2", "D3", "C1", "C2", "C3", "B1", "B2", "B3", "A1", "A2"),
    (
        _Pipette("flex_1channel_50", "flex_8channel_50", "opentrons_flex_96_filtertiprack_50ul", 1, 50),
        _Pipette("flex_1channel_1000", "flex_8channel_1000", "opentrons_flex_96_filtertiprack_200ul", 5, 200),
        _Pipette(
            "flex_1channel_1000", "flex_8channel_1000", "opentrons_flex_96_filtertiprack_1000ul", 5, 1000
        ),
    ),
    '    protocol.load_trash_bin("A3")\n',
)

# By wells, the load names under their capacities in µL.
_PLATES = {
    96: {
        200: "biorad_96_wellplate_200ul_pcr",
        360: "corning_96_wellplate_360ul_flat",
        2000: "nest_96_wellplate_2ml_deep",
    },
    384: {40: "appliedbiosystemsmicroamp_384_wellplate_40ul", 112: "corning_384_wellplate_112ul_flat"},
}
_LEAST_TIP_RACKS = 2

_SCRIPT = '''\
"""Pools of plan {plan_id}, written by PoolPlanner. Every transfer takes a new tip."""

metadata = {{"protocolName": "PoolPlanner {plan_id}"}}
requirements = {{"robotType": "{robot}", "apiLevel": "2.16"}}

# Check these against your deck.
PIPETTE, MOUNT = "{pipette}", "left"
TIP_RACK = "{tips}"
SOURCE_LABWARE = "{source_labware}"
POOL_LABWARE = "{pool_labware}"

VOLUME_UL = {volume!r}
PICK_UPS_PER_RACK = {pick_ups}
SOURCE_SLOTS = {source_slots!r}
POOL_SLOTS = {pool_slots!r}
TIP_SLOTS = {tip_slots!r}
SOURCE_PLATES = {source_plates!a}
POOL_PLATES = {pool_plates!a}
LAST_WORD = {last_word!a}

# Source plate (its place in SOURCE_PLATES, from 0), source well, pool plate, pool well.
STEPS = [
{steps}]


class Slots:
    """Slots that plates take turns in: plate i goes into slot i modulo their number."""

    def __init__(self, protocol, labware, slots, plates):
        self.protocol, self.slots, self.plates, self.batch = protocol, slots, plates, 0
        self.labware = [protocol.load_labware(labware, slot, label=name) for slot, name in zip(slots, plates)]

    def well(self, plate, name):
        batch, place = divmod(plate, len(self.slots))
        if batch != self.batch:
            self.batch = batch
            incoming = zip(self.plates[batch * len(self.slots) :], self.slots)
            moves = "; ".join(f"put {{new}} in slot {{slot}}" for new, slot in incoming)
            self.protocol.pause(f"Swap plates: {{moves}}.")
        return self.labware[place][name]


def run(protocol):
{set_up}    sources = Slots(protocol, SOURCE_LABWARE, SOURCE_SLOTS, SOURCE_PLATES)
    pools = Slots(protocol, POOL_LABWARE, POOL_SLOTS, POOL_PLATES)
    racks = [protocol.load_labware(TIP_RACK, slot) for slot in TIP_SLOTS]
    pipette = protocol.load_instrument(PIPETTE, MOUNT, tip_racks=racks)
{configure}    for number, (source_plate, source_well, pool_plate, pool_well) in enumerate(STEPS):
        source, pool = sources.well(source_plate, source_well), pools.well(pool_plate, pool_well)
        if number and number % (PICK_UPS_PER_RACK * len(racks)) == 0:
            protocol.pause("Refill every tip rack and empty the trash.")
            pipette.reset_tipracks()
        pipette.pick_up_tip()
        pipette.aspirate(VOLUME_UL, source)
        pipette.dispense(VOLUME_UL, pool)
        pipette.drop_tip()
    protocol.comment(LAST_WORD)
'''


def write_opentrons(plan: Round, path: Path, robot: Robot) -> list[str]:
    """The robot's own simulator checks neither the pipette's range nor the wells' capacity, so this does."""
    volumes, work, multi = plan.settings.volumes, effort(plan), plan.settings.channels > 1
    pipette = _pipette(robot, volumes.aliquot_ul, multi)
    pool_labware = _labware(plan.pool_format.size, volumes.capacity_ul, work.pool_ul, _fullest_pool(plan))
    source_labware = _labware(
        plan.source_format.size,
        volumes.available_ul or volumes.capacity_ul,
        work.sample_ul,
        _busiest_sample(plan),
    )
    free = len(robot.slots) - _LEAST_TIP_RACKS
    pool_slots = min(len(plan.pool_plates), free - min(len(plan.source_plates), 2))
    source_slots = min(len(plan.source_plates), free - pool_slots)
    source_number = {name: number for number, name in enumerate(plan.source_plates)}
    pool_number = {name: number for number, name in enumerate(plan.pool_plates)}
    steps = [
        (
            source_number[s.source.plate],
            str(s.source.well),
            pool_number[s.destination.plate],
            str(s.destination.well),
        )
        for s in Steps(plan)
    ]
    # Finish with the plates on the deck before asking for others.
    steps.sort(key=lambda step: (step[2] // pool_slots, step[0] // source_slots))
    pick_ups = 12 if multi else 96
    controls = listed([f"{control.id} in {control.position}" for control in plan.controls], 20)
    script = _SCRIPT.format(
        plan_id=plan.id,
        robot=robot.name,
        pipette=pipette.multi if multi else pipette.single,
        tips=pipette.tips,
        source_labware=source_labware,
        pool_labware=pool_labware,
        volume=volumes.aliquot_ul,
        pick_ups=pick_ups,
        pool_slots=list(robot.slots[:pool_slots]),
        source_slots=list(robot.slots[pool_slots : pool_slots + source_slots]),
        tip_slots=list(robot.slots[pool_slots + source_slots :][: -(-len(steps) // pick_ups)]),
        source_plates=list(plan.source_plates),
        pool_plates=list(plan.pool_plates),
        last_word=f"Done. Fill the controls by hand: {controls}." if controls else "Done.",
        steps="".join(f"    {step!r},\n" for step in steps),
        set_up=robot.set_up,
        configure="    pipette.configure_for_volume(VOLUME_UL)\n" if robot is FLEX else "",
    )
    with atomic_write(path) as stream:
        stream.write(script.encode("ascii"))
    return [
        f"The protocol expects the samples in {source_labware} and the pools in {pool_labware}. Check them "
        f"before the run."
    ]


def _pipette(robot: Robot, volume: float, multi: bool) -> _Pipette:
    fitted = [pipette for pipette in robot.pipettes if pipette.multi or not multi]
    for pipette in fitted:
        if pipette.min_ul <= volume <= pipette.max_ul:
            return pipette
    raise InputError(
        f"An aliquot of {volume:g} µL is outside the range of the {robot.name}'s pipettes, {fitted[0].min_ul:g} to "
        f"{fitted[-1].max_ul:g} µL. Plan with another aliquot.",
        field="aliquot_ul",
    )


def _labware(wells: int, wanted_ul: float, needed_ul: float, arithmetic: str) -> str:
    if wells not in _PLATES:
        raise InputError(
            f"Opentrons robots have no standard plate of {wells} wells. Plan for 96 or 384.", field="plate"
        )
    plates = _PLATES[wells]
    capacity = next((volume for volume in plates if volume >= max(wanted_ul, needed_ul)), max(plates))
    if needed_ul > capacity:
        raise InputError(
            f"{arithmetic} = {needed_ul:g} µL, but {plates[capacity]} holds {capacity} µL. Plan with a "
            f"smaller aliquot.",
            field="aliquot_ul",
        )
    return plates[capacity]


def _fullest_pool(plan: Round) -> str:
    sizes = plan.layout.pool_sizes
    return (
        f"{plan.pool_positions[sizes.argmax()]} needs {sizes.max()} × {plan.settings.volumes.aliquot_ul:g} µL"
    )


def _busiest_sample(plan: Round) -> str:
    degrees, volumes = plan.layout.degrees, plan.settings.volumes
    return (
        f"{plan.samples.positions[degrees.argmax()]} needs {degrees.max()} × {volumes.aliquot_ul:g} µL + "
        f"{volumes.dead_ul:g} µL dead volume"
    )
