"""What to fetch and what to do, for the workbook, the protocol and guided pipetting."""

from collections.abc import Sequence

import numpy as np

from poolplanner.core.readouts.table import MODELS
from poolplanner.lab.bench.labware import Labware
from poolplanner.lab.bench.transfers import Step, Strokes
from poolplanner.lab.bench.volumes import ROUNDING
from poolplanner.lab.run.controls import Control
from poolplanner.lab.run.effort import effort
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import Steps, drawn_ul
from poolplanner.words import counted, listed

VALUE_HINTS = {name: model.hint for name, model in MODELS.items()}


def materials(round_: Round) -> list[str]:
    work, source, pools = effort(round_), round_.source_format, round_.pool_format
    equipment = round_.settings.equipment
    if pools.kind == "rotor":
        vessels = (
            f"{counted(work.wells, 'empty tube')} that hold at least {work.pool_ul:g} µL, and "
            f"{counted(work.plates, 'rotor')} of {pools.size} places"
        )
    else:
        vessels = (
            f"{counted(work.plates, 'empty plate')} of {pools.size} wells{_named(equipment.pool_labware)} that "
            f"hold at least {work.pool_ul:g} µL a well, with seals"
        )
    return [
        f"{counted(len(round_.samples), 'sample')} of at least {work.sample_ul:g} µL each, on "
        f"{counted(len(round_.source_plates), source.noun)} of {counted(source.size, source.place_noun)}"
        f"{_named(equipment.source_labware)}",
        vessels,
        f"{_pipette(Steps(round_))}, and {counted(work.tips, 'filter tip')}",
        f"Reagents to assay {counted(work.wells, pools.place_noun)}",
        *_control_materials(round_),
    ]


def _named(labware: str | None) -> str:
    return f" ({labware})" if labware else ""


def _pipette(steps: Strokes) -> str:
    draw = steps.draw
    kind = "An 8-channel" if steps.pipetting.technique.channels > 1 else "A single-channel"
    if not draw.stepwise:
        return f"{kind} pipette set to {draw.aliquot_ul:g} µL"
    return (
        f"{kind} pipette for {draw.pipette.range} that dispenses in steps of {draw.aliquot_ul:g} µL (its "
        f"multi-dispense mode)"
    )


def _control_materials(round_: Round) -> list[str]:
    if not round_.controls:
        return []
    positive, negative = np.sum([control_volumes(round_, control) for control in round_.controls], axis=0)
    return [
        f"For the controls, {negative:g} µL of known negative and {positive:g} µL of known positive material"
    ]


def control_volumes(round_: Round, control: Control) -> tuple[float, float]:
    """The µL of known positive and of known negative. Together they are as much as the largest pool."""
    aliquot, size = round_.settings.volumes.aliquot_ul, int(round_.layout.pool_sizes.max())
    return control.level * aliquot, max(0, size - control.level) * aliquot


def control_content(round_: Round, control: Control) -> str:
    """What to put in a control's well."""
    parts = zip(control_volumes(round_, control), ("positive", "negative"), strict=True)
    return " + ".join(f"{volume:g} µL of known {kind}" for volume, kind in parts if volume)


def procedure(round_: Round) -> list[str]:
    source, pools, names = round_.source_format, round_.pool_format, listed(round_.pool_plates, 4)
    if pools.kind == "rotor":
        label = f"Number the empty tubes like their places in {names}. Label their racks with plan id {round_.id}."
        assay = "Cap and mix the tubes, and assay each in the place of the rotor that has its number."
    else:
        label = f"Label the empty plates {names}, each with the plan id {round_.id}. Mark corner A1."
        assay = "Seal and mix the plates, and assay every filled well."
    return [
        label,
        f"Check the source {source.noun}s against their maps, and set them down with A1 at the top left.",
        f"Follow the pipetting list. {_pipetting(Steps(round_))}",
        "If you skip a transfer, hit a wrong well or find a tube empty, do not try to undo it. Note it, and "
        "record it in PoolPlanner under guided pipetting before you decode.",
        *([f"Fill the control {pools.place_noun}s as listed."] if round_.controls else []),
        assay,
        *_keeping(round_),
        f"Import the instrument's file into PoolPlanner, or type into the workbook's Results sheet "
        f"{round_.settings.assay.model.hint}. Leave a well that was not read empty.",
    ]


def _keeping(round_: Round) -> list[str]:
    if round_.number >= round_.settings.rounds:
        return []
    return [
        f"Close the source {round_.source_format.noun}s and keep them: the second round draws from them again."
    ]


def _pipetting(steps: Strokes) -> str:
    draw, multi = steps.draw, steps.pipetting.technique.channels > 1
    aliquot, rule = f"{draw.aliquot_ul:g} µL", "a tip that has touched a pool never goes back to a sample."
    place = steps.pipetting.pool_format.place_noun
    if multi:
        moves = (
            f"Each stroke moves {aliquot} from eight source wells to eight pool wells, with the first tip in the "
            f"well named. Source wells that the map shows as empty must be empty."
        )
    else:
        moves = f"Move {aliquot} from each sample into each of its {place}s."
    if not draw.stepwise:
        return f"{moves} Take a new tip for every transfer: {rule}"
    tip, each = ("new tips", "strip of samples") if multi else ("a new tip", "sample")
    again = (
        f" and again after {counted(draw.aliquots, place)}" if draw.aliquots < steps.pipetting.degree else ""
    )
    return (
        f"{moves} Take {tip} for each {each}{again}, and draw {aliquot} for each {place} plus {draw.excess_ul:g} µL. "
        f"Dispense from above, touching neither the liquid nor the wall, and throw the rest away with the tip. "
        f"If a tip does touch, replace it and draw again for the {place}s that are left: {rule}"
    )


def step_instruction(steps: Strokes, step: Step) -> str:
    """What the hand does at this step."""
    aliquot, multi = f"{steps.draw.aliquot_ul:g} µL", steps.pipetting.technique.channels > 1
    tip = "tips" if multi else "tip"
    if not steps.draw.stepwise:
        return f"New {tip}. Move {aliquot}."
    first = f"New {tip}. Draw {step.draw_ul:g} µL." if step.new_tip else f"Same {tip}."
    then = f"keep the {tip} for {step.left_in_tip} more" if step.left_in_tip else f"drop the {tip}"
    return f"{first} Dispense {aliquot} from above, and {then}."


def pipetting_warnings(round_: Round) -> list[str]:
    steps = Steps(round_)
    return extra_tip_warnings(steps) + range_warnings(steps) + strip_warnings(steps)


def extra_tip_warnings(steps: Strokes) -> list[str]:
    work, draw = steps.pipetting, steps.draw
    if work.technique.tips == "per-transfer" or draw.aliquots >= work.degree:
        return []
    tips, pipette = steps.workload.tips, draw.pipette
    whole = work.degree * draw.aliquot_ul + pipette.min_ul
    return [
        f"A pipette for {pipette.range} cannot hold a sample's whole draw: {work.degree} × "
        f"{draw.aliquot_ul:g} µL + {pipette.min_ul:g} µL to spare = {whole:g} µL. A used tip never goes back to a "
        f"sample, so this takes {counted(tips - steps.fewest_tips, 'extra tip')}, {tips:,} in all."
    ]


def range_warnings(steps: Strokes) -> list[str]:
    draw = steps.draw
    if not draw.below_range:
        return []
    return [
        f"Each dispense of {draw.aliquot_ul:g} µL is below the pipette's range of {draw.pipette.range}, so it will "
        f"be less exact. Check it by weighing, or use an aliquot of {draw.pipette.min_ul:g} µL or a tip per transfer."
    ]


def strip_warnings(steps: Strokes) -> list[str]:
    partial = [str(position) for position in steps.partial_sources()]
    if not partial:
        return []
    return [
        f"The samples fill only part of {counted(len(partial), '8-channel strip')} (from {listed(partial, 4)} "
        f"down). All eight tips are used there, so the other wells must be empty: whatever is in them would go "
        f"into the pools."
    ]


def dry_warnings(rounds: Sequence[Round], source: Labware | None = None) -> list[str]:
    """For the last of a run's `rounds`: the samples that the earlier ones have left too little of.

    It is no refusal, because a source well can be topped up between rounds.
    """
    *earlier, last = rounds
    volumes, source = last.settings.volumes, source or last.settings.equipment.source
    dead, most, holder = volumes.dead_ul, volumes.available_ul, "a sample has"
    if source is not None:
        dead = max(dead, source.dead_ul)
        if most is None or source.capacity_ul < most:
            most, holder = source.capacity_ul, f"{source} holds"
    if not earlier or most is None:
        return []
    now, before = drawn_ul(last), [drawn_ul(round_) for round_ in earlier]
    spent = {name: sum(drawn.get(name, 0.0) for drawn in before) for name in now}
    dry = [name for name in now if spent[name] + now[name] + dead > most + ROUNDING]
    if not dry:
        return []
    gone, wanted = spent[dry[0]], now[dry[0]]
    return [
        f"Over all rounds, {listed(dry)} may run dry: {gone:g} µL drawn before + {wanted:g} µL now + {dead:g} µL "
        f"dead volume = {gone + wanted + dead:g} µL, but {holder} {most:g} µL. Top them up first."
    ]
