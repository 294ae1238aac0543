"""Bringing readings into a run, without losing any that it has."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from poolplanner.core.errors import RiskError
from poolplanner.core.readouts.model import NON_DETECT
from poolplanner.files.readers.choices import Selection
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.results import Expected, read_results
from poolplanner.lab.bench.wells import Well
from poolplanner.lab.run.entries import Edit, Import, Reading
from poolplanner.lab.run.history import Event
from poolplanner.lab.run.panel import target_key
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.words import counted, listed
from poolplanner.workflow.matching import matched
from poolplanner.workflow.routing import by_round

# Two plates can read the same by chance if they have no more wells than the first, or fewer lit than the second.
_FEW_WELLS, _FEW_LIT = 24, 4


@dataclass(frozen=True)
class Imported:
    """What an import did. `warnings` name the earlier readings that it replaced."""

    round: int
    summary: str
    warnings: tuple[str, ...] = ()


def imports_of(
    plan: Plan, documents: Sequence[Document], selection: Selection, round: int | None, force: bool
) -> list[tuple[int, Import]]:
    """Each file's readings, with the number of their round."""
    scale = plan.settings.assay.model.cell_scale
    expected = Expected(scale, plan.first.pool_format, _expected_targets(plan.first))
    distinct = {(document.name, document.sha256): document for document in documents}
    files = [read_results(document, selection, expected) for document in distinct.values()]
    return [
        (number, entry)
        for number, own in by_round(plan, files, round).items()
        for entry in matched(plan.round(number), own, selection.plate, force)
    ]


def _expected_targets(round: Round) -> tuple[str, ...]:
    return round.targets if round.settings.panel else ()


def with_import(plan: Plan, number: int, entry: Import, force: bool) -> Plan:
    """The plan with `entry` in round `number`, or the same plan if the round stands on that import already."""
    round = plan.round(number)
    if _repeats_the_latest(round, entry):
        return plan
    changed = plan.with_entry(number, entry)
    if not force:
        for risk in (*_taken_twice(plan, round, entry), *_mixed_targets(changed, entry)):
            raise RiskError(risk)
    return changed.with_event(Event(entry.time, "imported", number, f"{entry.name}: {_extent(round, entry)}"))


def described(before: Plan, after: Plan, number: int) -> Imported:
    """What the imports between these two plans did, the last of them to round `number`."""
    known = {entry.number for _, entry in before.entries}
    new = [(round, e) for round, e in after.entries if e.number not in known and isinstance(e, Import)]
    summary = " ".join(f"{e.name}: {_extent(round, e)} of round {round.number}." for round, e in new)
    warnings = [text for round, entry in new for text in _replaced(before.round(round.number), round, entry)]
    return Imported(
        number, summary or "These readings were imported before, so nothing changed.", tuple(warnings)
    )


def _extent(round: Round, entry: Import) -> str:
    wells = {position for found in entry.readings.values() for position in found}
    return f"{len(wells.intersection(round.well_ids)):,} of the {counted(len(round.well_ids), 'well')}"


def _replaced(before: Round, after: Round, entry: Import) -> Iterator[str]:
    updated: dict[str, None] = {}
    edited: dict[str, None] = {}
    for target, old in before.readings_by_target.items():
        now = after.readings_by_target[target].supplied_by
        for name, source in old.supplied_by.items():
            if now[name].number == entry.number:
                updated[name] = None
                if isinstance(source, Edit):
                    edited[name] = None
    if updated:
        kept = {name for old in before.readings_by_target.values() for name in old.supplied_by} - {*updated}
        others = f" The other {len(kept):,} keep their readings." if kept else ""
        wells = f"{counted(len(updated), 'well')} of round {after.number}"
        yield f"{entry.name} updates {wells} that had a reading ({listed(list(updated))}).{others}"
    if edited:
        yield f"{entry.name} replaces what was typed in or excluded for {listed(list(edited))}."


def _repeats_the_latest(round: Round, entry: Import) -> bool:
    """Whether the last word of any file on these wells is this very file."""
    for old in reversed(round.entries):
        if isinstance(old, Import) and not old.undone:
            same_bytes = [source.sha256 for source in old.sources] == [entry.sources[0].sha256]
            if same_bytes and old.readings == entry.readings:
                return True
            if any(not wells.keys().isdisjoint(old.readings[t]) for t, wells in entry.readings.items()):
                return False
    return False


def _taken_twice(plan: Plan, round: Round, entry: Import) -> Iterator[str]:
    """A file that goes by position fits any plate, but it can have come from only one."""
    if not entry.by_position:
        return
    for other, old in plan.entries:
        if isinstance(old, Import) and not old.undone:
            for plate in sorted(old.plates):
                for new_plate in sorted(entry.plates - {plate}):
                    if _same_plate(old, plate, entry, new_plate, other.number == round.number):
                        yield (
                            f"{entry.name} cannot be {new_plate}: its readings are those of {plate}, from "
                            f"{old.name}. Check the file, or undo that import first."
                        )


def _same_plate(old: Import, old_plate: str, new: Import, new_plate: str, same_round: bool) -> bool:
    before, now = _wells(old, old_plate), _wells(new, new_plate)
    source = new.sources[0]
    same_part = [s for s in old.sources if (s.sha256, s.selection) == (source.sha256, source.selection)]
    if same_part and len(new.plates) == len(old.plates) == 1:
        return same_round or len(now) > _FEW_WELLS or same_part[0].name == source.name
    lit = sum(reading.value not in (None, 0, NON_DETECT) for reading in now.values())
    return len(now) > _FEW_WELLS and lit >= _FEW_LIT and before == now


def _wells(entry: Import, plate: str) -> dict[tuple[str, Well], Reading]:
    return {
        (target, position.well): reading
        for target, wells in entry.readings.items()
        for position, reading in wells.items()
        if position.plate == plate
    }


def _mixed_targets(plan: Plan, entry: Import) -> Iterator[str]:
    for old in (old for round in plan.rounds for old in round.imports):
        if entry.target and old.target and target_key(old.target) != target_key(entry.target):
            yield (
                f'{entry.name} is read on "{entry.target}", but {old.name} was read on "{old.target}", and readings '
                f'of different targets cannot be decoded together. Choose the target "{old.target}".'
            )
