"""Format 1 of the plan file, and its translation to and from a `Plan`.

The settings, outcomes, studies and comparisons are stored field by field under their names in the code, so
renaming one of those fields needs a new format version and a migration.
"""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, FiniteFloat

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.core.limits import MAX_TRANSFERS, require_within
from poolplanner.core.outcome import Outcome, Study
from poolplanner.lab.bench.wells import Position, parse_well
from poolplanner.lab.run.controls import Control, ControlKind
from poolplanner.lab.run.pipetted import check_slip
from poolplanner.lab.run.placement import check_volumes, fingerprint
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.readings import NON_DETECT, Readings, ReadingScale, Source, reading_fault
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings
from poolplanner.lab.run.slips import Slip, SlipKind
from poolplanner.lab.run.strategy import Comparison

_Number = Annotated[int, Field(ge=1, le=2**31 - 1)]


class _Record(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)


class _Place(_Record):
    plate: str
    well: str

    def model_post_init(self, context: object) -> None:
        """A call into Python for each record lets the window's thread run while a large plan is checked."""

    def position(self) -> Position:
        if (well := parse_well(self.well)) is None:
            raise InputError(f'"{self.well}" is not a well')
        return Position(self.plate, well)


class _Sample(_Place):
    id: str
    barcode: str = ""


class _Pool(_Place):
    id: str
    samples: Annotated[list[_Number], Field(min_length=1)]


class _Control(_Place):
    id: str
    kind: ControlKind
    level: Annotated[int, Field(ge=0)]


class _Slip(_Record):
    kind: SlipKind
    sample: _Number
    pools: list[_Number]
    landed: _Place | None = None
    note: str = ""


class _Readings(_Record):
    values: dict[str, FiniteFloat | Literal["non-detect"]]
    flagged: dict[str, str]
    sources: tuple[Source, ...]
    notes: tuple[str, ...]


class PlanRecord(_Record):
    """Samples and pools are referred to by their place in their lists, counted from 1."""

    id: str
    settings: Settings
    own_design: bool
    source_plate_wells: int
    samples: list[_Sample]
    pools: Annotated[list[_Pool], Field(min_length=1)]
    controls: list[_Control]
    validation: Outcome | None
    study: Study | None
    comparison: Comparison | None
    exported: bool
    steps_done: Annotated[int, Field(ge=0)]
    deviations: list[_Slip]
    readings: _Readings | None
    scale: ReadingScale
    retest: "PlanRecord | None"

    def plan(self, first_round: Plan | None = None) -> Plan:
        """The plan, checked for everything that the rest of the program relies on."""
        barcodes = tuple(sample.barcode for sample in self.samples)
        samples = Samples(
            tuple(sample.id for sample in self.samples),
            tuple(sample.position() for sample in self.samples),
            barcodes if any(barcodes) else (),
            self.source_plate_wells,
        )
        plan = Plan(
            id=self.id,
            settings=self.settings,
            samples=samples,
            layout=_layout(self.pools, len(samples)),
            pool_ids=[pool.id for pool in self.pools],
            pool_positions=tuple(pool.position() for pool in self.pools),
            controls=tuple(Control(c.id, c.kind, c.position(), c.level) for c in self.controls),
            validation=self.validation,
            study=self.study,
            comparison=self.comparison,
            exported=self.exported,
            steps_done=self.steps_done,
            slips=tuple(map(_slip, self.deviations)),
            readings=_readings(self.readings) if self.readings else None,
            is_retest=first_round is not None,
            own_design=self.own_design,
        )
        plan = plan.with_scale(self.scale)
        _check(plan, first_round)
        return plan if self.retest is None else replace(plan, retest=self.retest.plan(plan))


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


def _slip(slip: _Slip) -> Slip:
    landed = None if slip.landed is None else slip.landed.position()
    return Slip(slip.kind, slip.sample - 1, tuple(pool - 1 for pool in slip.pools), landed, slip.note)


def _readings(stored: _Readings) -> Readings:
    values = {name: NON_DETECT if isinstance(value, str) else value for name, value in stored.values.items()}
    return Readings(values, stored.flagged, stored.sources, stored.notes)


def _check(plan: Plan, first_round: Plan | None) -> None:
    if fingerprint(plan, first_round.id if first_round else "") != plan.id:
        raise InputError(f"its samples, pools or wells are not those of plan {plan.id}")
    if any(
        c.position.plate not in plan.pool_plates or not plan.pool_format.holds(c.position.well)
        for c in plan.controls
    ):
        raise InputError("a control is not on the pool plates")
    if not all(plan.pool_format.holds(position.well) for position in plan.pool_positions):
        raise InputError(f"its pools do not fit plates of {plan.settings.plate} wells")
    if len(set(plan.well_ids.values())) < len(plan.pool_ids) + len(plan.controls):
        raise InputError("two pools or controls share a well or an id")
    check_volumes(plan)
    for slip in plan.slips:
        check_slip(plan, slip)
    known = set(plan.well_ids.values())
    for name, value in plan.readings.values.items() if plan.readings else ():
        # A slip may have been withdrawn since the import, so a count is not held against the pool's size.
        fault = (
            reading_fault(value, plan.settings.assay.readout, None)
            if name in known
            else "there is no such well"
        )
        if fault:
            raise InputError(f"the reading of {name}: {fault}")


def plan_record(plan: Plan) -> dict[str, object]:
    """What `PlanRecord` reads, as plain data."""

    def place(position: Position) -> dict[str, object]:
        return {"plate": position.plate, "well": str(position.well)}

    samples, readings = plan.samples, plan.readings
    barcodes = [{"barcode": code} if code else {} for code in samples.barcodes or [""] * len(samples)]
    return {
        "id": plan.id,
        "settings": asdict(plan.settings),
        "own_design": plan.own_design,
        "source_plate_wells": plan.source_format.size,
        "samples": [
            {"id": name, **place(position), **barcode}
            for name, position, barcode in zip(samples.ids, samples.positions, barcodes, strict=True)
        ],
        "pools": [
            {"id": name, **place(position), "samples": (plan.layout.samples_in(pool) + 1).tolist()}
            for pool, (name, position) in enumerate(zip(plan.pool_ids, plan.pool_positions, strict=True))
        ],
        "controls": [
            {"id": c.id, **place(c.position), "kind": c.kind, "level": c.level} for c in plan.controls
        ],
        "validation": plan.validation and asdict(plan.validation),
        "study": plan.study and asdict(plan.study),
        "comparison": plan.comparison and asdict(plan.comparison),
        "exported": plan.exported,
        "steps_done": plan.steps_done,
        "deviations": [
            {
                "kind": slip.kind,
                "sample": slip.sample + 1,
                "pools": [pool + 1 for pool in slip.pools],
                "landed": slip.landed and place(slip.landed),
                "note": slip.note,
            }
            for slip in plan.slips
        ],
        "readings": readings
        and {
            **asdict(readings),
            "values": {
                name: "non-detect" if math.isinf(value) else value for name, value in readings.values.items()
            },
        },
        "scale": asdict(plan.scale),
        "retest": plan.retest and plan_record(plan.retest),
    }
