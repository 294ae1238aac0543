"""Plan format 2, and its translation to and from a `Plan`."""

from dataclasses import asdict, replace
from typing import Annotated, Any, Literal

from pydantic import Field

from poolplanner.core.errors import InputError
from poolplanner.core.outcome import Outcome, Study
from poolplanner.files.schema.records import (
    Number,
    Record,
    SlipRecord,
    Value,
    WellsRecord,
    check_rounds,
    position_of,
    slip_record,
    stored_value,
    value_of,
    wells_record,
)
from poolplanner.lab.run.entries import Edit, Entry, Import, Reading, Remap, Source
from poolplanner.lab.run.history import Event, Waiver
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.mixups import Mixup
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.readings import ReadingScale
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.strategy import Comparison


class _Flag(Record):
    flag: str


class _Replicates(Record):
    value: Value
    replicates: list[Value]


class _Entry(Record):
    number: Number
    time: str
    undone: bool

    @property
    def stamp(self) -> dict[str, Any]:
        return {"number": self.number, "time": self.time, "undone": self.undone}


class _Import(_Entry):
    """`readings` go by target, plate and well."""

    entry: Literal["import"]
    sources: tuple[Source, ...]
    by_position: bool
    target: str
    warnings: tuple[str, ...]
    remarks: tuple[str, ...]
    readings: dict[str, dict[str, dict[str, Value | _Replicates | _Flag]]]

    def made(self) -> Import:
        readings = {
            target: {
                position_of(plate, well): _reading(stored)
                for plate, wells in plates.items()
                for well, stored in wells.items()
            }
            for target, plates in self.readings.items()
        }
        return Import(
            self.sources, readings, self.by_position, self.target, self.warnings, self.remarks, **self.stamp
        )


class _Edit(_Entry):
    entry: Literal["edit"]
    kind: Literal["excluded", "corrected", "typed"]
    well_id: str
    targets: tuple[str, ...]
    value: Value | None
    reason: str

    def made(self) -> Edit:
        value = None if self.value is None else value_of(self.value)
        return Edit(self.kind, self.well_id, self.targets, value, self.reason, **self.stamp)


class _Remap(_Entry):
    entry: Literal["remap"]
    mixup: Mixup
    reason: str

    def made(self) -> Remap:
        return Remap(self.mixup, self.reason, **self.stamp)


class _Round(WellsRecord):
    salt: str
    former_ids: tuple[str, ...]
    slips: list[SlipRecord]
    entries: list[Annotated[_Import | _Edit | _Remap, Field(discriminator="entry")]]
    waiver: Waiver | None

    def round(self, number: int) -> Round:
        return replace(
            self.bare_round(number, self.salt),
            former_ids=self.former_ids,
            slips=tuple(slip.slip() for slip in self.slips),
            entries=tuple(entry.made() for entry in self.entries),
            waiver=self.waiver,
        )


class PlanRecord(Record):
    id: str
    identity: Identity
    history: tuple[Event, ...]
    scale: ReadingScale
    own_design: bool
    rounds: Annotated[list[_Round], Field(min_length=1)]
    validation: Outcome | None
    study: Study | None
    comparison: Comparison | None
    template: "PlanRecord | None"

    def plan(self) -> Plan:
        rounds = tuple(record.round(number) for number, record in enumerate(self.rounds, 1))
        check_rounds(rounds)
        if rounds[0].id != self.id:
            raise InputError(f"its first round is not that of plan {self.id}")
        evidence = self.validation, self.study, self.comparison
        template = None if self.template is None else self.template.plan()
        plan = Plan(rounds, *evidence, self.own_design, template, self.history)
        return plan.with_identity(self.identity).with_scale(self.scale)


def plan_record(plan: Plan) -> dict[str, object]:
    """What `PlanRecord` reads, as plain data."""
    return {
        "id": plan.id,
        "identity": asdict(plan.identity),
        "history": [asdict(event) for event in plan.history],
        "scale": asdict(plan.scale),
        "own_design": plan.own_design,
        "rounds": [_round_record(round) for round in plan.rounds],
        "validation": plan.validation and asdict(plan.validation),
        "study": plan.study and asdict(plan.study),
        "comparison": plan.comparison and asdict(plan.comparison),
        "template": plan.template and plan_record(plan.template),
    }


def _round_record(round: Round) -> dict[str, object]:
    return wells_record(round) | {
        "salt": round.salt,
        "former_ids": list(round.former_ids),
        "slips": [slip_record(slip) for slip in round.slips],
        "entries": [_entry_record(entry) for entry in round.entries],
        "waiver": round.waiver and asdict(round.waiver),
    }


def _entry_record(entry: Entry) -> dict[str, object]:
    if isinstance(entry, Import):
        readings: dict[str, dict[str, dict[str, object]]] = {target: {} for target in entry.readings}
        for target, wells in entry.readings.items():
            for (plate, well), reading in wells.items():
                readings[target].setdefault(plate, {})[str(well)] = _stored(reading)
        record = {"entry": "import", **asdict(replace(entry, readings={})), "readings": readings}
    elif isinstance(entry, Edit):
        record = {"entry": "edit", **asdict(entry), "value": entry.value and stored_value(entry.value)}
    else:
        record = {"entry": "remap", **asdict(entry)}
    # The checksum takes a list item by item, and JSON gives every tuple back as a list.
    return {key: list(value) if isinstance(value, tuple) else value for key, value in record.items()}


def _reading(stored: Value | _Replicates | _Flag) -> Reading:
    if isinstance(stored, _Flag):
        return Reading(None, stored.flag)
    if isinstance(stored, _Replicates):
        return Reading(value_of(stored.value), replicates=tuple(map(value_of, stored.replicates)))
    return Reading(value_of(stored))


def _stored(reading: Reading) -> object:
    if reading.value is None:
        return {"flag": reading.flag}
    value = stored_value(reading.value)
    return (
        {"value": value, "replicates": [*map(stored_value, reading.replicates)]}
        if reading.replicates
        else value
    )
