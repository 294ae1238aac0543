"""Control wells and where they go."""

from dataclasses import dataclass
from typing import Literal

from poolplanner.core.assay import Readout
from poolplanner.lab.bench.plates import PlateFormat
from poolplanner.lab.bench.wells import Position, Well

ControlKind = Literal["negative", "positive", "standard"]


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

    @property
    def content(self) -> str:
        """What to put in the well."""
        if self.level == 0:
            return "known negative material, to the volume of a pool"
        aliquots = "1 aliquot" if self.level == 1 else f"{self.level} aliquots"
        return f"{aliquots} of known positive, topped up with negative to the volume of a pool"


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


def controls_for(plate_name: str, number: int, plate: PlateFormat, readout: Readout) -> list[Control]:
    """The controls of the `number`th pool plate.

    The first negative and the positive are in opposite corners, so a turned plate swaps them and both fail,
    whatever the pools read. The rest break the symmetry for the eye, and all of them but the first share
    one 8-channel strip.
    """

    def in_last_strip(steps_up: int) -> Position:
        return Position(plate_name, Well(plate.rows - 1 - steps_up * plate.channel_pitch, plate.columns - 1))

    controls = [
        Control(f"NEG-{number}a", "negative", Position(plate_name, Well(0, 0)), 0),
        Control(f"NEG-{number}b", "negative", in_last_strip(4 if readout == "signal" else 2), 0),
        Control(f"POS-{number}", "positive", in_last_strip(0), 1),
    ]
    if readout == "signal":
        controls.append(Control(f"STD2-{number}", "standard", in_last_strip(1), 2))
        controls.append(Control(f"STD4-{number}", "standard", in_last_strip(2), 4))
    return controls
