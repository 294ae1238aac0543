"""Readings that come from no file: typed in, corrected, excluded, or handed over by a script."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import replace
from numbers import Real

import numpy as np

from poolplanner.core.errors import InputError
from poolplanner.core.readouts.model import NON_DETECT
from poolplanner.files.readers.choices import AmbiguousError, Selection
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.results import Expected, read_results
from poolplanner.lab.bench.wells import Position, parse_place
from poolplanner.lab.run.entries import ONLY_TARGET, Edit, Entry, Import, Reading, Source
from poolplanner.lab.run.history import Event
from poolplanner.lab.run.panel import target_key
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.presentation.record import entry_sentence
from poolplanner.workflow.routing import which_round

Typed = float | str | None
Values = Mapping[str, Typed | Mapping[str, Typed]]


def position_in(round: Round, text: str, plate: str | None = None) -> Position | None:
    """The well that `text` names: a pool or control id, "Pools 2 B4", or B4 of `plate` or of the only plate."""
    text = text.strip()
    if name := text if text in round.positions else round.ids_by_key.get(text.casefold()):
        return round.positions[name]
    label, _, last_word = text.rpartition(" ")
    if (well := parse_place(last_word)) is None or not round.pool_format.holds(well):
        return None
    if label:
        named = (name for name in round.pool_plates if name.casefold() == " ".join(label.split()).casefold())
        return next((Position(name, well) for name in named), None)
    if plate is None and len(round.pool_plates) > 1:
        example = f"{round.pool_plates[-1]} {well}"
        raise InputError(
            f'Round {round.number} has several plates, so name the plate too, as in "{example}".'
        )
    return Position(plate or round.pool_plates[0], well)


def round_with(plan: Plan, wells: list[str], asked: int | None) -> Round:
    """The round that the user asked for, or else the only one that these wells can be of."""
    if asked is not None or len(plan.rounds) == 1:
        return plan.round(asked or 1)
    keys = {" ".join(well.split()).casefold() for well in wells}
    keys |= {key.rpartition(" ")[0] for key in keys}
    named = [r for r in plan.rounds if not keys.isdisjoint(map(str.casefold, (*r.pool_ids, *r.pool_plates)))]
    if len(named) == 1:
        return named[0]
    raise which_round(plan, "More than one round has such wells.")


def import_of(round: Round, values: Values) -> Import:
    """The import of values by pool id or by well. With a panel, each is a mapping by target."""
    readings: dict[str, dict[Position, Reading]] = {target: {} for target in round.targets}
    for key, given in values.items():
        if (position := position_in(round, str(key))) is None:
            raise InputError(f'Plan {round.id} has no pool, control or well "{key}".')
        by_target = given if isinstance(given, Mapping) else {ONLY_TARGET: given}
        for name, typed in by_target.items():
            target, value = _target(round, name), _value(round, position, typed)
            if not math.isnan(value) and readings[target].setdefault(position, Reading(value)).value != value:
                raise InputError(f"{position} is given twice, with different values.")
    if not any(position in round.well_ids for wells in readings.values() for position in wells):
        raise InputError(f"The values have no reading for any pool of plan {round.id}.")
    digest = hashlib.sha256(repr(readings).encode()).hexdigest()
    by_position = any(str(key).strip().casefold() not in round.ids_by_key for key in values)
    return Import((Source("Values from a script", digest),), readings, by_position)


def edit_of(round: Round, well: str, typed: Typed, target: str | None, reason: str) -> Edit:
    """The edit that gives this well a value or, with none, leaves it out: for every target, unless one is named."""
    position = position_in(round, well)
    if position not in round.well_ids:
        raise InputError(f'Round {round.number} has no pool or control "{well}".', field="well")
    assert position is not None
    if not reason.strip():
        raise InputError("Give the reason, which the report prints.", field="reason")
    name, reason = round.well_ids[position], " ".join(reason.split())
    if typed is None:
        return Edit("excluded", name, (_target(round, target),) if target else round.targets, None, reason)
    target, value = _target(round, target or ONLY_TARGET), _value(round, position, typed)
    if math.isnan(value):
        raise InputError(f'"{typed}" is no reading. To leave {name} out, exclude it.', field="value")
    had_one = name in round.readings_by_target[target].supplied_by
    return Edit("corrected" if had_one else "typed", name, (target,), value, reason)


def with_edit(plan: Plan, number: int, edit: Edit) -> Plan:
    round = plan.round(number)
    latest = [round.readings_by_target[target].supplied_by.get(edit.well_id) for target in edit.targets]
    if all(isinstance(e, Edit) and (e.value, e.reason) == (edit.value, edit.reason) for e in latest):
        return plan
    return plan.with_entry(number, edit).with_event(
        Event(edit.time, "edited", number, entry_sentence(round, edit))
    )


def entry_numbered(plan: Plan, number: int | None, undone: bool) -> tuple[Round, Entry]:
    """That entry, or the latest, of those that are or are not `undone`."""
    entries = [(round, entry) for round, entry in plan.entries if number in (None, entry.number)]
    if fitting := [(round, entry) for round, entry in entries if entry.undone == undone]:
        return fitting[-1]
    if number is None:
        raise InputError(f"The run has no import or edit to {'restore' if undone else 'undo'}.")
    if not entries:
        raise InputError(f"The run has no import or edit number {number}.")
    raise InputError(f"Number {number} is {'not undone' if undone else 'undone already'}.")


def with_undone(plan: Plan, number: int, entry: Entry, undone: bool, time: str) -> Plan:
    """The plan with this entry of round `number` out of force, or back in it."""
    round = plan.round(number)
    same = [place for place, old in enumerate(round.entries) if old.is_same(entry) and old.undone != undone]
    if not same:
        return plan
    entries = list(round.entries)
    entries[same[-1]] = replace(entries[same[-1]], undone=undone)
    event = Event(time, "undone" if undone else "restored", number, entry_sentence(round, entry))
    return plan.with_round(replace(round, entries=tuple(entries))).with_event(event)


def _target(round: Round, name: str) -> str:
    for target in round.targets:
        if target_key(target) == target_key(name):
            return target
    if name == ONLY_TARGET and len(round.targets) == 1:
        return round.targets[0]
    if not round.settings.panel:
        raise InputError(f'The plan has no panel, so a reading has no target "{name}".', field="target")
    problem = f'The panel has no target "{name}".' if name else "The panel has several targets."
    raise AmbiguousError(problem, "target", round.settings.panel.targets)


def _value(round: Round, position: Position, typed: object) -> float:
    """nan for no reading. None is a non-detect where the readout has those, as in the JSON of `read`."""
    model, name = round.settings.assay.model, round.well_ids.get(position, str(position))
    if typed is None:
        return NON_DETECT if model.has_non_detects else math.nan
    value = float(typed) if isinstance(typed, Real | np.bool_) else _as_in_a_cell(round, name, str(typed))
    if not math.isnan(value) and (fault := model.fault(value, round.most_aliquots.get(name))):
        raise InputError(f"{name}: {fault}.", field="value")
    return value


def _as_in_a_cell(round: Round, name: str, text: str) -> float:
    """Typed text means what it would in a results file."""
    if not text.strip():
        return math.nan
    document = Document.of("typed", f"Pool\tValue\nP1\t{' '.join(text.split())}\n".encode())
    expected = Expected(round.settings.assay.model.cell_scale)
    try:
        readings = read_results(document, Selection(), expected).plates[0].readings
    except InputError:
        raise InputError(f'{name}: "{text}" is not a reading of this assay.', field="value") from None
    return readings[0].value if readings else math.nan
