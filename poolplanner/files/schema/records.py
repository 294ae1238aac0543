"""The parts of a round that every format version stores alike, and the checks on a stored round.

Settings, outcomes, studies and comparisons are stored field by field under their names in the code, so
renaming one of those fields needs a new format version and a migration.
"""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, FiniteFloat

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.core.limits import MAX_TRANSFERS, require_within
from poolplanner.core.readouts.model import NON_DETECT
from poolplanner.lab.bench.wells import Position, parse_place
from poolplanner.lab.run.controls import Control, ControlKind
from poolplanner.lab.run.entries import Edit, Import
from poolplanner.lab.run.pipetted import check_slip
from poolplanner.lab.run.placement import check_volumes, fingerprint
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings
from poolplanner.lab.run.slips import Slip, SlipKind

Number = Annotated[int, Field(ge=1, le=2**31 - 1)]
Value = FiniteFloat | Literal["non-detect"]


class Record(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)


class _Place(Record):
    plate: str
    well: str

    def model_post_init(self, context: object) -> None:
        """A call into Python for each record lets the window's thread run while a large plan is checked."""

    def position(self) -> Position:
        return position_of(self.plate, self.well)


class _Sample(_Place):
    id: str
    barcode: str = ""
    risk: FiniteFloat | None = None


class _Pool(_Place):
    id: str
    samples: Annotated[list[Number], Field(min_length=1)]


class _Control(_Place):
    id: str
    kind: ControlKind
    level: Annotated[int, Field(ge=0)]


class SlipRecord(Record):
    kind: SlipKind
    sample: Number
    pools: list[Number]
    landed: _Place | None = None
    note: str = ""

    def slip(self) -> Slip:
        landed = None if self.landed is None else self.landed.position()
        return Slip(self.kind, self.sample - 1, tuple(pool - 1 for pool in self.pools), landed, self.note)


class WellsRecord(Record):
    """Samples and pools are referred to by their place in their lists, counted from 1."""

    id: str
    settings: Settings
    source_plate_wells: int
    samples: list[_Sample]
    pools: Annotated[list[_Pool], Field(min_length=1)]
    controls: list[_Control]
    exported: bool
    steps_done: Annotated[int, Field(ge=0)]

    def bare_round(self, number: int, salt: str) -> Round:
        """The round without its slips and readings."""
        barcodes = tuple(sample.barcode for sample in self.samples)
        risks = tuple(sample.risk for sample in self.samples)
        samples = Samples(
            tuple(sample.id for sample in self.samples),
            tuple(sample.position() for sample in self.samples),
            barcodes if any(barcodes) else (),
            self.source_plate_wells,
            risks if any(risk is not None for risk in risks) else (),
        )
        return Round(
            id=self.id,
            settings=self.settings,
            samples=samples,
            layout=_layout(self.pools, len(samples)),
            pool_ids=[pool.id for pool in self.pools],
            pool_positions=tuple(pool.position() for pool in self.pools),
            controls=tuple(Control(c.id, c.kind, c.position(), c.level) for c in self.controls),
            number=number,
            salt=salt,
            exported=self.exported,
            steps_done=self.steps_done,
        )


def wells_record(round: Round) -> dict[str, object]:
    """What `WellsRecord` reads, as plain data."""
    samples = round.samples
    barcodes = [{"barcode": code} if code else {} for code in samples.barcodes or [""] * len(samples)]
    risks = [{"risk": risk} if risk else {} for risk in samples.risks or [None] * len(samples)]
    return {
        "id": round.id,
        "settings": asdict(round.settings),
        "source_plate_wells": round.source_format.size,
        "samples": [
            {"id": name, **_place(position), **barcode, **risk}
            for name, position, barcode, risk in zip(
                samples.ids, samples.positions, barcodes, risks, strict=True
            )
        ],
        "pools": [
            {"id": name, **_place(position), "samples": (round.layout.samples_in(pool) + 1).tolist()}
            for pool, (name, position) in enumerate(zip(round.pool_ids, round.pool_positions, strict=True))
        ],
        "controls": [
            {"id": c.id, **_place(c.position), "kind": c.kind, "level": c.level} for c in round.controls
        ],
        "exported": round.exported,
        "steps_done": round.steps_done,
    }


def slip_record(slip: Slip) -> dict[str, object]:
    return {
        "kind": slip.kind,
        "sample": slip.sample + 1,
        "pools": [pool + 1 for pool in slip.pools],
        "landed": slip.landed and _place(slip.landed),
        "note": slip.note,
    }


def _place(position: Position) -> dict[str, object]:
    return {"plate": position.plate, "well": str(position.well)}


def position_of(plate: str, name: str) -> Position:
    if (well := parse_place(name)) is None:
        raise InputError(f'"{name}" is not a well')
    return Position(plate, well)


def value_of(stored: Value) -> float:
    return NON_DETECT if isinstance(stored, str) else stored


def stored_value(value: float) -> Value:
    return "non-detect" if value == NON_DETECT else value


def _layout(pools: Sequence[_Pool], sample_count: int) -> Layout:
    require_within(sum(len(pool.samples) for pool in pools), MAX_TRANSFERS, "transfers")
    for pool in pools:
        if max(pool.samples) > sample_count or len(set(pool.samples)) < len(pool.samples):
            raise InputError(
                f"pool {pool.id} lists a sample twice, or one that is not among the {sample_count}"
            )
    members = np.concatenate([pool.samples for pool in pools]) - 1
    owners = np.repeat(np.arange(len(pools)), [len(pool.samples) for pool in pools])
    return Layout.from_pairs(sample_count, len(pools), members, owners)


def check_rounds(rounds: Sequence[Round]) -> None:
    """Refuse stored rounds that lack anything that the rest of the program relies on."""
    for round in rounds:
        _check_wells(round)
        for slip in round.slips:
            check_slip(round, slip)
        _check_entries(round)
    if strangers := {name for round in rounds[1:] for name in round.samples.ids} - {*rounds[0].samples.ids}:
        raise InputError(f'it retests "{min(strangers)}", which is not among its samples')


def _check_wells(round: Round) -> None:
    if fingerprint(round) != round.id:
        raise InputError(f"its samples, pools or wells are not those of plan {round.id}")
    if any(
        c.position.plate not in round.pool_plates or not round.pool_format.holds(c.position.well)
        for c in round.controls
    ):
        raise InputError("a control is not on the pool plates")
    if not all(round.pool_format.holds(position.well) for position in round.pool_positions):
        raise InputError(f"its pools do not fit plates of {round.settings.plate} wells")
    if len(round.positions) < len(round.pool_ids) + len(round.controls):
        raise InputError("two pools or controls share a well or an id")
    check_volumes(round)


def _check_entries(round: Round) -> None:
    values: list[tuple[object, float]] = []
    for entry in round.entries:
        if isinstance(entry, Import):
            wells = [item for found in entry.readings.values() for item in found.items()]
            values += [
                (position, value) for position, reading in wells if (value := reading.value) is not None
            ]
        elif isinstance(entry, Edit) and entry.well_id not in round.positions:
            raise InputError(f"the reading of {entry.well_id}: there is no such well")
        elif isinstance(entry, Edit) and entry.value is not None:
            values.append((entry.well_id, entry.value))
    for well, value in values:
        # A slip may have been withdrawn since the import, so a count is not held against the pool's size.
        if fault := round.settings.assay.model.fault(value):
            raise InputError(f"the reading of {well}: {fault}")
