"""The record of a round's readings: every import and edit in order, of which none is ever dropped."""

from dataclasses import dataclass, replace
from typing import Literal

from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.mixups import Mixup

ONLY_TARGET = ""
"""The key of the readings in a run that names no analytes."""


@dataclass(frozen=True)
class Reading:
    """What one well reads for one target.

    A value is finite, but for a Ct non-detect, which is inf; yes/no readings are 1 and 0. A well that could
    not be read has no value and a `flag`: the instrument's word for it. A pool that was read in several
    wells has each one's value in `replicates`, and their consensus in `value`.
    """

    value: float | None
    flag: str = ""
    replicates: tuple[float, ...] = ()


@dataclass(frozen=True)
class Source:
    """A file that readings came from. `selection` says which part of it: sheet, column, target."""

    name: str
    sha256: str
    selection: str = ""


@dataclass(frozen=True, kw_only=True)
class _Entry:
    """Entries are numbered through the whole run, from 1. `time` is as in `Event`."""

    number: int = 0
    time: str = ""
    undone: bool = False

    def is_same(self, other: "_Entry") -> bool:
        """Whether both record the same act, whatever number each has and whether it was undone."""
        return replace(self, number=other.number, undone=other.undone) == other


@dataclass(frozen=True)
class Import(_Entry):
    """The readings of one file, by the panel's target and by the well that the file gives them.

    Wells that the plan leaves empty are kept too, since after a mix-up they hold pools. `by_position` says
    that only their wells tied the readings to pools, and no pool id. `target` is the file's own name for
    what was read, in a run with no analytes. Only readings from plan format 1 have more `sources` than one.
    """

    sources: tuple[Source, ...]
    readings: dict[str, dict[Position, Reading]]
    by_position: bool = False
    target: str = ""
    warnings: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return ", ".join(source.name for source in self.sources)

    @property
    def plates(self) -> set[str]:
        return {position.plate for wells in self.readings.values() for position in wells}


@dataclass(frozen=True)
class Edit(_Entry):
    """The technician's word on the pool or control `well_id`: a value, or None to leave it out."""

    kind: Literal["excluded", "corrected", "typed"]
    well_id: str
    targets: tuple[str, ...]
    value: float | None
    reason: str


@dataclass(frozen=True)
class Remap(_Entry):
    """The decision to decode as if `mixup` had happened."""

    mixup: Mixup
    reason: str = ""


Entry = Import | Edit | Remap
