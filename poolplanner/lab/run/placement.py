"""Putting a layout on plates."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Indices, Layout
from poolplanner.lab.bench.plates import plate_format
from poolplanner.lab.bench.wells import Position, Well
from poolplanner.lab.run.control_wells import SPARE_WELLS, filling_order, new_controls, pinned_wells
from poolplanner.lab.run.controls import kinds_for
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings


def control_count(settings: Settings) -> int:
    """The controls on each pool plate."""
    return len(pinned_wells(settings) or kinds_for(settings.assay)) if settings.controls else 0


def pool_wells(settings: Settings) -> list[Well]:
    """The wells of one plate that are free for pools, in the order they are filled."""
    wells = filling_order(settings)
    return wells[:-SPARE_WELLS] if settings.controls and not settings.control_wells else wells


def plates_needed(wells: int, settings: Settings) -> int:
    return math.ceil(wells / len(pool_wells(settings)))


def source_strips(samples: Samples) -> tuple[Indices, Indices]:
    """For placed samples: the number of the 8-channel strip that each is in, and the channel that reaches it."""
    assert samples.plate is not None
    plate = plate_format(samples.plate)
    numbers: dict[tuple[str, Well], int] = {}
    strips = [numbers.setdefault((p.plate, plate.strip_top(p.well)), len(numbers)) for p in samples.positions]
    return np.array(strips, np.int32), np.array([plate.channel(p.well) for p in samples.positions], np.int32)


def place(settings: Settings, samples: Samples, layout: Layout, pool_ids: Sequence[str] = ()) -> Plan:
    """The plan that pipettes `layout`, checked against the volumes.

    An empty pool keeps its place on the plate, so that strips stay aligned, but is left out of the plan.
    """
    wells = pool_wells(settings)
    filled = np.flatnonzero(layout.pool_sizes).tolist()
    positions = tuple(Position(plate_name(1, i // len(wells) + 1), wells[i % len(wells)]) for i in filled)
    ids = [pool_ids[i] for i in filled] if pool_ids else [f"P{i + 1}" for i in range(len(filled))]
    samples = samples.placed(settings.plate, settings.channels)
    return Plan((completed(Round("", settings, samples, layout.without_empty_pools(), ids, positions, ())),))


def plate_name(round_number: int, plate_number: int) -> str:
    prefix = {1: "Pools", 2: "Retest"}.get(round_number, f"Round {round_number} plate")
    return f"{prefix} {plate_number}"


def free_positions(round: Round) -> Iterator[Position]:
    """The wells that further pools of this round go into, in order, on as many plates as it takes."""
    wells = pool_wells(round.settings)
    for number in count(max(1, len(round.pool_plates))):
        plate = plate_name(round.number, number)
        yield from (place for well in wells if (place := Position(plate, well)) not in round.well_ids)


def completed(round: Round, origin: str = "") -> Round:
    """The round with controls on each plate that has none yet, and with its id, checked against the volumes.

    `origin` is the id of the round or the plan that this one follows from.
    """
    controls = round.controls + new_controls(round, origin)
    if clash := {control.id for control in controls}.intersection(round.pool_ids):
        raise InputError(f'The pool id "{min(clash)}" is the name of a control well. Rename that pool.')
    marks = [origin, round.identity.name, *round.settings.panel.targets, *(str(c.position) for c in controls)]
    salt = hashlib.sha256("\0".join(marks).encode("utf-8", "replace")).hexdigest()[:16]
    round = replace(round, controls=controls, salt=salt)
    check_volumes(round)
    return replace(round, id=fingerprint(round))


def check_volumes(plan: Round) -> None:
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


def fingerprint(plan: Round) -> str:
    """The plan's id. Plan files are checked against it, so it is part of the file format."""
    samples, layout = plan.samples, plan.layout
    barcodes = samples.barcodes if any(samples.barcodes) else ()
    names = [plan.salt, plan.settings.assay.readout, *samples.ids, *barcodes, *plan.pool_ids]
    names += map(str, (*samples.positions, *plan.pool_positions))
    digest = hashlib.sha256("\0".join(names).encode("utf-8", "replace"))
    digest.update(layout.pool_start.astype("<i4").tobytes() + layout.members.astype("<i4").tobytes())
    code = digest.hexdigest().upper()
    return f"PP-{code[:4]}-{code[4:8]}"
