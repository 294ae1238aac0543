"""Slips at the bench."""

from dataclasses import dataclass
from typing import Literal

from poolplanner.lab.bench.wells import Position

SlipKind = Literal["skipped", "wrong_well", "empty_tube"]


@dataclass(frozen=True)
class Slip:
    """Sample number `sample` did not reach these `pools` (both counted from 0).

    After a `wrong_well` slip there is one pool, and `landed` is where the aliquot went instead: another
    pool, a control or an empty well.
    """

    kind: SlipKind
    sample: int
    pools: tuple[int, ...]
    landed: Position | None = None
    note: str = ""
