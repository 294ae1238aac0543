"""The same layout for another day's samples."""

from dataclasses import replace

import numpy as np

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.placement import completed
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.readings import ReadingScale
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.samples import Samples
from poolplanner.words import counted

_NEW_PLAN = "or make a new plan for these samples"


def template_of(plan: Plan) -> Plan:
    """The layout that `plan` was validated as, with nothing of what happened on its day."""
    if plan.template is not None:
        return plan.template
    bare = replace(plan.first, exported=False, steps_done=0, slips=(), entries=(), waiver=None)
    return replace(plan, rounds=(bare,), history=()).with_scale(ReadingScale())


def places_for(template: Plan, samples: Samples) -> list[int]:
    """For each sample, the template's sample whose pools it takes: by source well, else in order."""
    places = template.samples.positions
    if len(samples) > len(places):
        raise InputError(
            f"The layout of plan {template.id} has places for {counted(len(places), 'sample')}, but there are "
            f"{len(samples):,}. Split them into two runs, {_NEW_PLAN}.",
            field="samples",
        )
    if not samples.positions:
        return list(range(len(samples)))
    plates = _same_plates(template, samples)
    number_at = {position: number for number, position in enumerate(places)}
    chosen = []
    for name, (plate, well) in zip(samples.ids, samples.positions, strict=True):
        if (place := Position(plates[plate], well)) not in number_at:
            raise InputError(
                f'Sample "{name}" is in {plate} {well}, but the layout of plan {template.id} draws nothing from '
                f"{place}. Move the sample to a well that the layout uses, {_NEW_PLAN}.",
                field="samples",
            )
        chosen.append(number_at[place])
    return chosen


def _same_plates(template: Plan, samples: Samples) -> dict[str, str]:
    """Racks have new names every day, so those that the template does not know take its others in order."""
    known = template.first.source_plates
    given = list(dict.fromkeys(position.plate for position in samples.positions))
    if len(given) > len(known):
        raise InputError(
            f"The samples stand on {len(given)} plates, but the layout of plan {template.id} draws from "
            f"{len(known)}. Put them on {counted(len(known), 'plate')}, {_NEW_PLAN}.",
            field="samples",
        )
    others = (plate for plate in known if plate not in given)
    return {plate: plate if plate in known else next(others) for plate in given}


def repeated_round(old: Round, samples: Samples, places: list[int], identity: Identity, origin: str) -> Round:
    """The `old` round with `samples` in these `places`, its own controls and its own id."""
    positions = samples.positions or tuple(old.samples.positions[place] for place in places)
    owners, transfers = old.layout.transfers_of(np.array(places))
    layout = Layout.from_pairs(len(samples), len(old.pool_ids), owners, old.layout.sample_pools[transfers])
    filled = np.flatnonzero(layout.pool_sizes).tolist()
    round = Round(
        "",
        old.settings,
        replace(samples, positions=positions, plate=old.source_format.size),
        layout.without_empty_pools(),
        [old.pool_ids[pool] for pool in filled],
        tuple(old.pool_positions[pool] for pool in filled),
        (),
        identity=identity,
    )
    return completed(round, origin)
