"""Control wells, and what goes into them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from poolplanner.core.assay import Assay
from poolplanner.lab.bench.wells import Position

ControlKind = Literal["negative", "positive", "standard"]

_LOST_CONTROLS, _MOST_ALIQUOTS = 0.0101, 4


@dataclass(frozen=True)
class Control:
    """A well with known content: as much target as `level` positive aliquots would bring to a pool."""

    id: str
    kind: ControlKind
    position: Position
    level: int

    @property
    def name(self) -> str:
        return (
            f"Standard, {self.level} positives" if self.kind == "standard" else f"{self.kind.title()} control"
        )


@dataclass(frozen=True)
class ControlCheck:
    """How a control of round number `round` read on one `target`, which is "" in a run with no analytes.

    `reading` is nan if it has none, and `detail` says what was expected and found.
    """

    control: Control
    reading: float
    status: Literal["passed", "failed", "absent"]
    detail: str
    target: str = ""
    round: int = 1

    @property
    def label(self) -> str:
        return f"{self.control.id}, {self.target}" if self.target else self.control.id


def plate_controls(assay: Assay, number: int, pool_size: int, positions: Sequence[Position]) -> list[Control]:
    """The controls of the `number`th pool plate, one for each of `positions`, in the order of `kinds_for`."""
    level = _positive_level(assay, pool_size)
    names = [
        (f"NEG-{number}a", 0),
        (f"POS-{number}", level),
        (f"NEG-{number}b", 0),
        (f"POS-{number}b", level),
    ]
    names += [(f"STD{standard}-{number}", standard) for standard in _standards(assay)]
    each = zip(names, kinds_for(assay), positions, strict=False)
    return [Control(name, kind, position, level) for (name, level), kind, position in each]


def kinds_for(assay: Assay) -> list[ControlKind]:
    """A plate's controls, the most needed first."""
    kinds: list[ControlKind] = ["negative", "positive", "negative", "positive"]
    kinds.extend("standard" for _ in _standards(assay))
    return kinds


def _standards(assay: Assay) -> list[int]:
    """Where positives differ in strength, no standard could say what one of them reads."""
    return [level for level in assay.model.control_levels if level > 1 and assay.adds_up]


def _positive_level(assay: Assay, pool_size: int) -> int:
    """Enough aliquots that a sound control seldom fails, if a pool has room for them."""
    if assay.model.needs_calibration:
        return 1 if assay.adds_up else min(2, pool_size)
    enough = (n for n in range(1, _MOST_ALIQUOTS) if (1 - assay.sensitivity) ** n <= _LOST_CONTROLS)
    return min(next(enough, _MOST_ALIQUOTS), pool_size)
