"""Putting a layout on plates."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Indices, Layout
from poolplanner.lab.bench.plates import plate_format
from poolplanner.lab.bench.wells import Position, Well
from poolplanner.lab.run.controls import Control, controls_for
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings


def plate_controls(settings: Settings, name: str = "", number: int = 1) -> list[Control]:
    """The controls of the `number`th pool plate, if the settings ask for any."""
    if not settings.controls:
        return []
    return controls_for(name, number, plate_format(settings.plate), settings.assay.readout)


def pool_wells(settings: Settings) -> list[Well]:
    """The wells of one plate that are free for pools, in the order they are filled."""
    plate = plate_format(settings.plate)
    taken = {control.position.well for control in plate_controls(settings)}
    groups = [[well] for well in plate.wells()] if settings.channels == 1 else plate.strips()
    return [well for group in groups if taken.isdisjoint(group) for well in group]


def plates_needed(wells: int, settings: Settings) -> int:
    return math.ceil(wells / len(pool_wells(settings)))


def source_strips(samples: Samples) -> tuple[Indices, Indices]:
    """For placed samples: the number of the 8-channel strip that each is in, and the channel that reaches it."""
    assert samples.plate is not None
    plate = plate_format(samples.plate)
    numbers: dict[tuple[str, Well], int] = {}
    strips = [numbers.setdefault((p.plate, plate.strip_top(p.well)), len(numbers)) for p in samples.positions]
    return np.array(strips, np.int32), np.array([plate.channel(p.well) for p in samples.positions], np.int32)


def place(
    settings: Settings, samples: Samples, layout: Layout, pool_ids: Sequence[str] = (), *, retest_of: str = ""
) -> Plan:
    """The plan that pipettes `layout`, checked against the volumes.

    An empty pool keeps its place on the plate, so that strips stay aligned, but is left out of the plan.
    `retest_of` is the id of the first round, if this is the second.
    """
    samples = samples.placed(settings.plate, settings.channels)
    plate_word, pool_letter = ("Retest", "R") if retest_of else ("Pools", "P")
    wells = pool_wells(settings)
    filled = np.flatnonzero(layout.pool_sizes).tolist()
    positions = tuple(Position(f"{plate_word} {i // len(wells) + 1}", wells[i % len(wells)]) for i in filled)
    ids = [pool_ids[i] for i in filled] if pool_ids else [f"{pool_letter}{i + 1}" for i in range(len(filled))]
    layout = layout.without_empty_pools()
    controls = tuple(
        control
        for number, name in enumerate(dict.fromkeys(p.plate for p in positions), 1)
        for control in plate_controls(settings, name, number)
    )
    if clash := {control.id for control in controls}.intersection(ids):
        raise InputError(f'The pool id "{min(clash)}" is the name of a control well. Rename that pool.')
    plan = Plan("", settings, samples, layout, ids, positions, controls, is_retest=bool(retest_of))
    check_volumes(plan)
    return replace(plan, id=fingerprint(plan, retest_of))


def check_volumes(plan: Plan) -> None:
    """Refuse a plan in which a pool overflows or a sample runs dry."""
    volumes, layout = plan.settings.volumes, plan.layout
    pool = int(layout.pool_sizes.argmax())
    if (size := int(layout.pool_sizes[pool])) > volumes.largest_pool:
        raise InputError(
            f"Pool {plan.pool_ids[pool]} in {plan.pool_positions[pool]} would overflow: "
            f"{volumes.overflow(size)} Use a smaller aliquot or a deeper plate.",
            field="aliquot_ul",
        )
    sample = int(layout.degrees.argmax())
    if volumes.most_aliquots is not None and (degree := int(layout.degrees[sample])) > volumes.most_aliquots:
        raise InputError(
            f'Sample "{plan.samples.ids[sample]}" in {plan.samples.positions[sample]} would run dry: '
            f"{volumes.shortfall(degree)} Use a smaller aliquot.",
            field="available_ul",
        )


def fingerprint(plan: Plan, retest_of: str) -> str:
    """The plan's id. Plan files are checked against it, so it is part of the file format."""
    samples, layout = plan.samples, plan.layout
    barcodes = samples.barcodes if any(samples.barcodes) else ()
    names = [retest_of, plan.settings.assay.readout, *samples.ids, *barcodes, *plan.pool_ids]
    names += map(str, (*samples.positions, *plan.pool_positions))
    digest = hashlib.sha256("\0".join(names).encode("utf-8", "replace"))
    digest.update(layout.pool_start.astype("<i4").tobytes() + layout.members.astype("<i4").tobytes())
    code = digest.hexdigest().upper()
    return f"PP-{code[:4]}-{code[4:8]}"
