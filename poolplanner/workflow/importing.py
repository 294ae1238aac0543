"""Reading results, and matching them to a plan's wells."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from poolplanner.core.errors import InputError
from poolplanner.files.readers.blocks import Block, plate_number
from poolplanner.files.readers.choices import AmbiguousError, Selection
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.picking import pick_blocks, which_block
from poolplanner.files.readers.results import PlateResults, Reading, read_block
from poolplanner.lab.bench.plates import PlateFormat
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.readings import Readings, Source, reading_fault
from poolplanner.words import counted, listed


@dataclass(frozen=True)
class _Part:
    """A block of readings and the file that it is from."""

    document: Document
    results: PlateResults

    @property
    def by_pool(self) -> bool:
        return all(reading.pool for reading in self.results.readings)

    @property
    def name(self) -> str:
        return f"{self.document.name} ({self.results.block.description})"


def read_results(
    document: Document, selection: Selection, plate: PlateFormat | None = None
) -> list[PlateResults]:
    """The readings of each plate in a file, with no plan to hold them against."""
    blocks = pick_blocks(document, selection, None)
    _require_one_sheet(document, blocks)
    return [read_block(block, selection, None, plate) for block in blocks]


def import_results(
    plan: Plan, documents: Sequence[Document], selection: Selection, *, retest: bool = False
) -> Plan:
    """The plan with these readings, which replace any that it had of the same plates.

    They go to the retest round if `retest` says so, or if the files are plainly that round's.
    """
    if plan.retest is not None and (
        retest or all(_is_of(plan.retest, plan, d, selection) for d in documents)
    ):
        return replace(plan, retest=_imported(plan.retest, documents, selection))
    if retest:
        raise InputError("The plan has no retest round yet. Plan the retest first.")
    return _imported(plan, documents, selection)


def _is_of(retest: Plan, first: Plan, document: Document, selection: Selection) -> bool:
    if document.plan_id is not None:
        return document.plan_id == retest.id
    blocks = pick_blocks(document, selection, first.settings.assay.readout)
    pools = {entry.pool for block in blocks for entry in block.entries}
    return not pools.isdisjoint(retest.pool_ids) and pools.isdisjoint(first.pool_ids)


def _imported(plan: Plan, documents: Sequence[Document], selection: Selection) -> Plan:
    parts = [part for document in documents for part in _parts(plan, document, selection)]
    if not any(part.results.readings for part in parts):
        names = listed([document.name for document in documents])
        raise InputError(
            f"{names}: every value is empty, so there is nothing to decode. Fill in the readings first."
        )
    parts = [part for part in parts if part.results.readings]
    notes = [note for part in parts for note in part.results.notes]
    plates = _plates(plan, [part for part in parts if not part.by_pool], selection, notes)
    found: dict[str, tuple[_Part, Reading]] = {}
    for part in parts:
        for name, reading in _matched(plan, part, plates.get(id(part), ""), notes):
            other, first = found.setdefault(name, (part, reading))
            if first is not reading and (first.flag, str(first.value)) != (reading.flag, str(reading.value)):
                raise part.results.error(
                    reading, f"{name} already has another reading in {other.name}. Import one of them."
                )
    if found.keys().isdisjoint(plan.pool_ids):
        raise InputError(
            f"{parts[0].name} has no reading for any pool of plan {plan.id}. Check that it is the right file."
        )
    readings = Readings(
        {name: reading.value for name, (_, reading) in found.items() if not reading.flag},
        {name: reading.flag for name, (_, reading) in found.items() if reading.flag},
        tuple(_source(document, parts) for document in documents),
        tuple(notes),
    )
    return replace(plan, readings=_with_other_plates(plan, readings))


def _parts(plan: Plan, document: Document, selection: Selection) -> list[_Part]:
    if document.plan_id not in (None, plan.id):
        raise InputError(
            f"{document.name} belongs to another plan ({document.plan_id}), not to this one ({plan.id}). Open the "
            f"plan that it was exported from, or use this plan's workbook."
        )
    readout = plan.settings.assay.readout
    blocks = pick_blocks(document, selection, readout)
    if len(blocks) > 1 and not _are_plates(plan, blocks, selection):
        _require_one_sheet(document, blocks)
        raise which_block(f"{document.name} has several blocks of readings.", blocks)
    return [_Part(document, read_block(block, selection, readout, plan.pool_format)) for block in blocks]


def _require_one_sheet(document: Document, blocks: list[Block]) -> None:
    if len(sheets := dict.fromkeys(block.sheet.name for block in blocks)) > 1:
        raise AmbiguousError(f"{document.name} has readings on several sheets.", "sheet", sheets)


def _are_plates(plan: Plan, blocks: list[Block], selection: Selection) -> bool:
    """Whether these blocks can be different plates of the plan, and not several reads of one."""
    labels = [(block.sheet.name, block.plate) for block in blocks if block.plate]
    return (
        selection.plate is None and len(blocks) <= len(plan.pool_plates) and len(set(labels)) == len(labels)
    )


def _plates(plan: Plan, parts: list[_Part], selection: Selection, notes: list[str]) -> dict[int, str]:
    """The plan's plate for each part that goes by wells, under the part's `id`."""
    names = plan.pool_plates

    def named(*labels: str) -> str | None:
        numbers = (plate_number(label) for label in labels)
        return next((names[number - 1] for number in numbers if number and number <= len(names)), None)

    if selection.plate is not None:
        if (chosen := named(selection.plate)) is None:
            raise AmbiguousError(f'The plan has no plate "{selection.plate}".', "plate", names)
        return {id(part): chosen for part in parts}
    if len(names) == 1 or not parts:
        return {id(part): names[0] for part in parts}
    # Instruments call every plate "Plate 1", so that name counts only where it tells the parts apart.
    labels = (
        [part.results.block.plate for part in parts],
        [part.results.block.sheet.name for part in parts],
        [part.document.name for part in parts],
    )
    plates: Sequence[str | None] = ()
    for kind in labels:
        own_words = all(label.casefold().replace("_", " ").startswith(("pools", "retest")) for label in kind)
        if len({*map(named, kind)} - {None}) == len(parts) and (
            len(parts) > 1 or own_words or kind is labels[2]
        ):
            plates = [named(label) for label in kind]
            break
    if not plates and len(parts) == len(names):
        plates = names
        notes.append(
            "The plates were taken in the order given: "
            + listed([f"{p.name} as {n}" for p, n in zip(parts, names, strict=True)], 4)
            + "."
        )
    if not plates and len(parts) == 1:
        raise AmbiguousError(
            f"The plan has {len(names)} plates. Which of them is {parts[0].document.name}?", "plate", names
        )
    if not plates:
        raise InputError(
            f"The plan has {counted(len(names), 'plate')}, but these are {len(parts)} that do not say which they are. "
            f'Import them one at a time, or put the plate in each file\'s name, as in "{names[-1]}".'
        )
    return {id(part): plate or "" for part, plate in zip(parts, plates, strict=True)}


def _matched(plan: Plan, part: _Part, plate: str, notes: list[str]) -> list[tuple[str, Reading]]:
    """The part's readings under the ids of their pools and controls."""
    assay, results = plan.settings.assay, part.results
    position_of = {name: position for position, name in plan.well_ids.items()}
    spelled = {name.casefold(): name for name in position_of}
    matched, unused = [], []
    for reading in results.readings:
        if reading.pool:
            name = reading.pool if reading.pool in position_of else spelled.get(reading.pool.casefold())
            name = name or spelled.get(f"{plan.pool_ids[0][0]}{reading.pool}".casefold())
            if name is None:
                raise results.error(
                    reading, f'plan {plan.id} has no pool "{reading.pool}". Check that these are its results.'
                )
            if reading.well not in (None, position_of[name].well):
                problem = f"{name} is given in well {reading.well}, but plan {plan.id} has it in {position_of[name]}."
                raise results.error(reading, f"{problem} Check that these are its results.")
        else:
            assert reading.well is not None
            if not plan.pool_format.holds(reading.well):
                raise results.error(
                    reading, f"the plan's {plan.pool_format.size}-well plates have no well {reading.well}."
                )
            name = plan.well_ids.get(Position(plate, reading.well))
        if name is None:
            unused += [reading.name] if 0 < reading.value < math.inf and assay.readout != "signal" else []
        elif fault := reading_fault(reading.value, assay.readout, plan.most_aliquots.get(name)):
            where = f"{name} in well {position_of[name].well}"
            raise results.error(
                reading, f"{where}: {fault}. Correct it, or clear the cell to decode without that well."
            )
        else:
            matched.append((name, reading))
    if unused:
        notes.append(
            f"{part.document.name} shows target in {counted(len(unused), 'well')} that the plan leaves empty "
            f"({listed(unused)}). Check the plate and its orientation."
        )
    return matched


def _source(document: Document, parts: list[_Part]) -> Source:
    used = [part.results.block.description for part in parts if part.document is document]
    return Source(document.name, document.sha256, listed(used, 2))


def _with_other_plates(plan: Plan, new: Readings) -> Readings:
    old = plan.readings
    covered = {
        position.plate
        for position, name in plan.well_ids.items()
        if name in new.values or name in new.flagged
    }
    kept = {name for position, name in plan.well_ids.items() if position.plate not in covered}
    if old is None or kept.isdisjoint([*old.values, *old.flagged]):
        return new
    return Readings(
        {name: value for name, value in old.values.items() if name in kept} | new.values,
        {name: flag for name, flag in old.flagged.items() if name in kept} | new.flagged,
        tuple(dict.fromkeys(old.sources + new.sources)),
        tuple(dict.fromkeys(old.notes + new.notes)),
    )
