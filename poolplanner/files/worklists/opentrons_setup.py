"""The pipette and the labware of an Opentrons protocol: those that the user named, or else a guess.

The robot's own simulator checks neither a pipette's range nor a well's capacity, so they are checked here.
"""

from dataclasses import dataclass

from poolplanner.core.errors import InputError
from poolplanner.lab.bench.catalogue import CATALOGUE, HEADS, Head
from poolplanner.lab.bench.equipment import labware_choices, pipette_choices
from poolplanner.lab.bench.fit import (
    pool_faults,
    refused_if,
    require_format,
    require_named_pipette,
    source_faults,
)
from poolplanner.lab.bench.labware import Labware
from poolplanner.lab.bench.plates import PlateFormat
from poolplanner.lab.bench.tips import Draw
from poolplanner.lab.bench.transfers import Pipetting
from poolplanner.words import listed


@dataclass(frozen=True)
class Robot:
    key: str
    name: str
    slots: tuple[str, ...]
    set_up: str = ""


OT2 = Robot("opentrons-ot2", "OT-2", tuple(str(slot) for slot in range(1, 12)))
FLEX = Robot(
    "opentrons-flex",
    "Flex",
    ("D1", "D2", "D3", "C1", "C2", "C3", "B1", "B2", "B3", "A1", "A2"),
    '    protocol.load_trash_bin("A3")\n',
)

# The plates that are guessed first, from the smallest wells up.
_COMMON = (
    "biorad_96_wellplate_200ul_pcr",
    "corning_96_wellplate_360ul_flat",
    "nest_96_wellplate_2ml_deep",
    "appliedbiosystemsmicroamp_384_wellplate_40ul",
    "corning_384_wellplate_112ul_flat",
)
_LEAST_AIR_GAP_UL = 2.0
_LONGEST_TIP_MM = 100


def air_gap_ul(draw: Draw) -> float:
    """The air that is drawn behind the liquid so that nothing drips, or 0 if a full tip has no room for it."""
    pipette = draw.pipette
    room = round(pipette.max_ul - draw.volume_ul(draw.aliquots), 6)
    return min(room, max(pipette.min_ul, _LEAST_AIR_GAP_UL)) if room >= pipette.min_ul else 0.0


def choose_head(robot: Robot, work: Pipetting) -> tuple[Head, Draw]:
    """The pipette that takes the fewest tips, is truest to the aliquot, and has room for an air gap."""
    technique, named = work.technique, work.technique.equipment.robot_pipette
    aliquot = technique.volumes.aliquot_ul
    heads = [h for h in technique.equipment.heads or HEADS if h.robot == robot.key]
    if not heads:
        raise InputError(
            f"{named} does not fit the {robot.name}. Name one of "
            f"{listed(list(pipette_choices(robot.key, technique.channels)))}.",
            field="robot_pipette",
        )
    require_named_pipette(technique)
    # The pipette that was named for the stepwise dispenses of a first round also serves a retest's single ones.
    kept = bool(named) and technique.tips == "per-sample"
    # Unless its own pipette is named, the robot draws no more at once than the plan's pipette does.
    wanted = work.degree if kept else work.draw.aliquots
    fitted = [(h, Draw.of(h.pipette, aliquot, wanted)) for h in heads if h.load_name(technique.channels)]
    able = [
        (h, draw)
        for h, draw in fitted
        if aliquot <= h.pipette.max_ul and (kept or draw.aliquots > 1 or not draw.below_range)
    ]
    least, most = min(h.pipette.min_ul for h, _ in fitted), max(h.pipette.max_ul for h, _ in fitted)
    if not able or (aliquot < least and not named):
        whose = named or f"the {robot.name}'s pipettes"
        raise InputError(
            f"An aliquot of {aliquot:g} µL is outside the range of {whose}, {least:g} to {most:g} µL. Plan with "
            f"another aliquot.",
            field="aliquot_ul",
        )
    return min(able, key=lambda e: (-e[1].aliquots, max(e[0].pipette.min_ul, aliquot), not air_gap_ul(e[1])))


def choose_source(work: Pipetting, wasted_ul: float) -> tuple[Labware, list[str]]:
    """The source labware and the warnings about it. `wasted_ul` is what a sample loses in tips at most."""
    named, volumes = work.technique.equipment.source, work.technique.volumes
    needed = volumes.needed_ul(work.degree)
    labware = _labware(
        named, work.source_format, "source_labware", volumes.available_ul or volumes.capacity_ul, needed
    )
    beyond_any_guess = needed > labware.capacity_ul
    warnings = refused_if(
        named or beyond_any_guess, source_faults(work, labware, wasted_ul), "source_labware"
    )
    if labware.height_mm > _LONGEST_TIP_MM:
        warnings.append(
            f"The tubes of {labware} are deeper than a tip is long, so the pipette itself goes into them. Fill "
            f"them less than 3 cm high, or it will carry one sample into the next."
        )
    return labware, warnings


def choose_pools(work: Pipetting) -> Labware:
    """A guess holds the pools if any labware does, so an overflow is refused either way."""
    volumes = work.technique.volumes
    needed = int(work.layout.pool_sizes.max()) * volumes.aliquot_ul
    labware = _labware(
        work.technique.equipment.pools, work.pool_format, "pool_labware", volumes.capacity_ul, needed
    )
    refused_if(labware, pool_faults(work, labware), "pool_labware")
    return labware


def _labware(
    named: Labware | None, plate: PlateFormat, field: str, wanted_ul: float, needed_ul: float
) -> Labware:
    known = [CATALOGUE[key] for key in labware_choices(plate.size, "opentrons")]
    if not known:
        raise InputError(
            f"Opentrons robots have no standard {plate.noun} of {plate.size} {plate.place_noun}s. Plan for plates "
            f"of 96 or 384 wells.",
            field="plate",
        )
    if named is not None:
        require_format(named, plate, field)
        if named not in known:
            raise InputError(
                f"Opentrons robots have no definition of {named}. Name one of {listed(list(map(str, known)), 12)}.",
                field=field,
            )
        return named
    holding = [item for item in known if item.capacity_ul >= needed_ul]
    common = [CATALOGUE[key] for key in _COMMON if CATALOGUE[key] in holding]
    guesses = (
        *(item for item in common if item.capacity_ul >= wanted_ul),
        *(item for item in holding if item.capacity_ul == wanted_ul),
        *reversed(common),
        *holding,
        max(known, key=lambda item: item.capacity_ul),
    )
    return guesses[0]
